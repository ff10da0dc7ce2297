//! A session under the debugger and the profiler.

use anyhow::Result;
use bc11_emu::{Budget, Machine};
use bc11_host::{Computer, Console, Progress, Session};

use crate::Options;
use crate::debugger::{Debugger, Effect, Inspector};
use crate::profile::Profile;
use crate::script::Script;

/// The session that was started, and what has taken over its machine, if anything has.
pub(crate) struct Sessions<'a> {
    first: &'a mut dyn Session,
    successor: Option<Computer>,
}

impl Sessions<'_> {
    fn current(&mut self) -> &mut dyn Session {
        match &mut self.successor {
            Some(computer) => computer,
            None => self.first,
        }
    }
}

pub(crate) struct Engine<'a> {
    sessions: Sessions<'a>,
    pub(crate) debugger: Debugger,
    pub(crate) script: Script,
    profile: Option<Profile>,
}

impl<'a> Engine<'a> {
    pub(crate) fn new(session: &'a mut dyn Session, options: &Options) -> Result<Self> {
        let script = options
            .debug_script
            .as_deref()
            .map(Script::read)
            .transpose()?;
        Ok(Self {
            sessions: Sessions {
                first: session,
                successor: None,
            },
            debugger: Debugger::default(),
            script: script.unwrap_or_default(),
            profile: options.profile.then(Profile::default),
        })
    }

    pub(crate) fn session(&self) -> &dyn Session {
        match &self.sessions.successor {
            Some(computer) => computer,
            None => self.sessions.first,
        }
    }

    pub(crate) fn session_mut(&mut self) -> &mut dyn Session {
        self.sessions.current()
    }

    pub(crate) fn machine(&self) -> &Machine {
        self.session().machine()
    }

    pub(crate) fn machine_mut(&mut self) -> &mut Machine {
        self.session_mut().machine_mut()
    }

    pub(crate) fn run(&mut self, budget: Budget) -> Progress {
        self.debugger.run(
            self.sessions.current(),
            budget,
            |session, budget| match &mut self.profile {
                Some(profile) => profile.run(session, budget),
                None => session.run(budget),
            },
        )
    }

    /// Prepares to run freely, or for one instruction.
    pub(crate) fn prepare(&mut self, single_step: bool) {
        let machine = self.sessions.current().machine_mut();
        if single_step {
            self.debugger.step(machine, 1, false);
        } else {
            self.debugger.resume(machine);
        }
    }

    pub(crate) fn execute(&mut self, command: &str) -> Result<Effect> {
        self.debugger.execute(self.sessions.current(), command)
    }

    /// Obeys the script's next command, if there is one.
    pub(crate) fn execute_script(&mut self) -> Option<Result<Effect>> {
        self.script
            .next(|command| self.debugger.execute(self.sessions.current(), command))
    }

    pub(crate) fn report_place(&mut self) {
        self.debugger
            .report(Inspector::new(self.sessions.current()));
    }

    /// After the START switch the machine is no longer bc's or an a.out's, but the operator's.
    pub(crate) fn take_over(&mut self) -> Result<()> {
        if self.session().kind() != Computer::KIND {
            let computer =
                Computer::with_machine(self.machine().clone(), "toggled in", Console::Terminal)?;
            self.sessions.successor = Some(computer);
        }
        Ok(())
    }

    pub(crate) fn profile_report(&self) -> Option<String> {
        self.profile
            .as_ref()
            .map(|profile| profile.report(self.session()))
    }
}
