//! A session under the debugger and the profiler.

use std::collections::VecDeque;

use anyhow::Result;
use bc11_emu::{Budget, Machine};
use bc11_session::{Computer, Progress, Session, Wiring};

use crate::debugger::{Debugger, Effect, Inspector};
use crate::profile::Profile;
use crate::{Code, Overview, Script};

enum Held<'a> {
    Borrowed(&'a mut dyn Session),
    Owned(Box<dyn Session>),
}

impl Held<'_> {
    fn get_mut(&mut self) -> &mut dyn Session {
        match self {
            Self::Borrowed(session) => *session,
            Self::Owned(session) => session.as_mut(),
        }
    }
}

/// A session under the debugger, and under the profiler if that is asked for.
pub struct Debuggee<'a> {
    session: Held<'a>,
    debugger: Debugger,
    script: Script,
    profile: Option<Profile>,
}

impl<'a> Debuggee<'a> {
    /// For a session that its owner will look at afterwards.
    pub fn borrowing(session: &'a mut dyn Session) -> Self {
        Self::new(Held::Borrowed(session))
    }

    /// For a session that lasts as long as this does, or until it is replaced.
    pub fn owning(session: Box<dyn Session>) -> Self {
        Self::new(Held::Owned(session))
    }

    fn new(session: Held<'a>) -> Self {
        Self {
            session,
            debugger: Debugger::default(),
            script: Script::default(),
            profile: None,
        }
    }

    /// Sets the commands that [`Self::execute_script`] obeys.
    pub fn set_script(&mut self, script: Script) {
        self.script = script;
    }

    /// Counts every instruction from now on, for [`Self::profile_report`].
    pub fn start_profile(&mut self) {
        self.profile = Some(Profile::default());
    }

    /// The session.
    pub fn session(&self) -> &dyn Session {
        match &self.session {
            Held::Borrowed(session) => *session,
            Held::Owned(session) => session.as_ref(),
        }
    }

    /// The session, for its input and output. To run it, use [`Self::run`].
    pub fn session_mut(&mut self) -> &mut dyn Session {
        self.session.get_mut()
    }

    /// The session's machine.
    pub fn machine(&self) -> &Machine {
        self.session().machine()
    }

    /// The session's machine, for switches and deposits.
    pub fn machine_mut(&mut self) -> &mut Machine {
        self.session_mut().machine_mut()
    }

    /// Runs a slice. The end of a step is a pause, as a breakpoint is.
    pub fn run(&mut self, budget: Budget) -> Progress {
        self.debugger.run(
            self.session.get_mut(),
            budget,
            |session, budget| match &mut self.profile {
                Some(profile) => profile.run(session, budget),
                None => session.run(budget),
            },
        )
    }

    /// Prepares to run until something stops the machine.
    pub fn resume(&mut self) {
        self.debugger.resume(self.session.get_mut().machine_mut());
    }

    /// Prepares to run one instruction.
    pub fn step(&mut self) {
        let machine = self.session.get_mut().machine_mut();
        self.debugger.step(machine, 1, false);
    }

    /// Forgets all breakpoints and watchpoints, from the next [`Self::resume`] or step.
    pub fn delete_all(&mut self) {
        self.debugger.delete_all();
    }

    /// Obeys a command. Its answer goes to the log.
    pub fn execute(&mut self, command: &str) -> Result<Effect> {
        self.debugger.execute(self.session.get_mut(), command)
    }

    /// Obeys the script's next command, if there is one. A command that fails ends the script.
    pub fn execute_script(&mut self) -> Option<Result<Effect>> {
        self.script
            .next(|command| self.debugger.execute(self.session.get_mut(), command))
    }

    /// Whether the script has commands left.
    pub fn has_script(&self) -> bool {
        !self.script.is_finished()
    }

    /// The commands and their answers, oldest line first.
    pub fn log(&self) -> &VecDeque<String> {
        self.debugger.log()
    }

    /// Empties the log, for a driver that prints it.
    pub fn take_log(&mut self) -> VecDeque<String> {
        self.debugger.take_log()
    }

    /// Adds lines to the log.
    pub fn say(&mut self, text: impl AsRef<str>) {
        self.debugger.say(text);
    }

    /// Says in the log where the machine is.
    pub fn report_place(&mut self) {
        self.debugger.report(Inspector::new(self.session.get_mut()));
    }

    /// The registers, the stack and the calls in progress.
    pub fn overview(&self) -> Overview {
        Overview::new(&self.debugger, Inspector::new(self.session()))
    }

    /// The program, to disassemble.
    pub fn code(&self) -> Code<'_> {
        Code {
            debugger: &self.debugger,
            inspector: Inspector::new(self.session()),
        }
    }

    /// Makes the machine a bare computer's. After the START switch it runs the operator's program,
    /// which the session that loaded it knows nothing of.
    pub fn take_over(&mut self) -> Result<()> {
        if self.session().kind() != Computer::KIND {
            let computer =
                Computer::with_machine(self.machine().clone(), "toggled in", Wiring::Terminal)?;
            self.session = Held::Owned(Box::new(computer));
        }
        Ok(())
    }

    /// Instructions and time by function, if there is a profile.
    pub fn profile_report(&self) -> Option<String> {
        self.profile
            .as_ref()
            .map(|profile| profile.report(self.session()))
    }
}
