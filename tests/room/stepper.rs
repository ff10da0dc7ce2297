//! Drives a debugger without a room, in slices of random lengths.

use std::sync::Arc;

use bc11_debugger::{Debuggee, Effect};
use bc11_emu::{Budget, Model};
use bc11_session::{Computer, MemoryFiles, Progress, Session, Setup, Wiring};
use fastrand::Rng;

pub(crate) fn bare_machine() -> Computer {
    let mut setup = Setup::new(Model::PDP11_70, Wiring::Terminal);
    setup.config = setup.config.with_memory(56 << 10);
    Computer::bare(&setup, Arc::new(MemoryFiles::new())).unwrap()
}

pub(crate) struct Stepper {
    pub(crate) debuggee: Debuggee<'static>,
    pub(crate) random: Rng,
    /// What has been printed, up to the moment that the machine is at.
    pub(crate) output: Vec<u8>,
    /// Makes a line for a program that waits for one.
    pub(crate) typist: fn(&mut Rng) -> String,
}

impl Stepper {
    pub(crate) fn new(session: impl Session + 'static, seed: u64) -> Self {
        let mut debuggee = Debuggee::owning(Box::new(session));
        debuggee.start_history();
        Self {
            debuggee,
            random: Rng::with_seed(seed),
            output: Vec::new(),
            typist: |_| panic!("the program waits for input"),
        }
    }

    pub(crate) fn count(&self) -> u64 {
        self.debuggee.machine().instructions()
    }

    /// Obeys commands, one to a line, and gives the last one's answer or error.
    pub(crate) fn obey(&mut self, commands: &str) -> String {
        let mut answer = String::new();
        for command in commands.lines() {
            match self.debuggee.execute(command) {
                Ok(Effect::Run) => self.run(),
                Ok(Effect::Rewound) => {
                    self.collect_output();
                    self.output
                        .truncate(self.debuggee.printed().unwrap().end as usize);
                }
                Ok(_) => {}
                Err(error) => self.debuggee.say(format!("{error:#}")),
            }
            answer = Vec::from(self.debuggee.take_log())[1..].join("\n");
            assert!(!answer.contains("did not repeat"), "{command}: {answer}");
        }
        answer
    }

    fn run(&mut self) {
        for _ in 0..1_000_000 {
            let progress = self
                .debuggee
                .run(Budget::time(self.random.u64(1..8_000_000)));
            self.collect_output();
            match progress {
                Progress::Running | Progress::Idle { until: Some(_) } => {}
                Progress::Idle { until: None } => {
                    let line = (self.typist)(&mut self.random);
                    self.debuggee.session_mut().send(line.as_bytes());
                }
                _ => return,
            }
        }
        panic!("it never stopped");
    }

    fn collect_output(&mut self) {
        let session = self.debuggee.session_mut();
        session.take_notes();
        self.output
            .extend(session.take_output().into_iter().flat_map(|it| it.bytes));
    }
}
