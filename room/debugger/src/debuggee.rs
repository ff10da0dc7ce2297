//! A session under the debugger and the profiler.

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::Result;
use bc11_emu::{Budget, Machine};
use bc11_session::{Progress, Session};

use crate::debugger::{Debugger, Effect, Inspector};
use crate::profile::Profile;
use crate::timeline::{Held, Timeline};
use crate::tools::Tools;
use crate::{Code, LiveView, Overview, Script};

/// A session under the debugger, and under the profiler if that is asked for.
pub struct Debuggee<'a> {
    session: Timeline<'a>,
    debugger: Debugger,
    script: Script,
    profile: Option<Profile>,
    tools: &'static Tools,
}

impl<'a> Debuggee<'a> {
    /// For a session that its owner will look at afterwards.
    pub fn borrowing(session: &'a mut dyn Session) -> Self {
        Self::new(Held::Borrowed(session), &Tools::ALL)
    }

    /// For a session that lasts as long as this does, or until it is replaced.
    pub fn owning(session: Box<dyn Session>) -> Self {
        Self::new(Held::Owned(session), &Tools::ALL)
    }

    /// One that only runs and steps, for a program that must be small. It refuses commands and
    /// [`Self::take_over`], keeps no history or profile, and gives an empty overview and live view.
    pub fn plain(session: Box<dyn Session>) -> Self {
        Self::new(Held::Owned(session), &Tools::NONE)
    }

    fn new(session: Held<'a>, tools: &'static Tools) -> Self {
        Self {
            session: Timeline::new(session),
            debugger: Debugger::default(),
            script: Script::default(),
            profile: None,
            tools,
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
        (self.tools.session)(&self.session)
    }

    /// The session, for its input and output. To run it, use [`Self::run`].
    pub fn session_mut(&mut self) -> &mut dyn Session {
        (self.tools.session_mut)(&mut self.session)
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
        (self.tools.run)(self, budget)
    }

    pub(crate) fn run_plainly(&mut self, budget: Budget) -> Progress {
        self.debugger.run_plainly(self.session.held_mut(), budget)
    }

    pub(crate) fn run_watched(&mut self, budget: Budget) -> Progress {
        self.debugger.run(
            &mut self.session,
            budget,
            |session, budget| match &mut self.profile {
                Some(profile) => profile.run(session, budget),
                None => session.run(budget),
            },
        )
    }

    /// Prepares to run until something stops the machine.
    pub fn resume(&mut self) {
        self.debugger.resume(&mut self.session);
    }

    /// Prepares to run one instruction.
    pub fn step(&mut self) {
        self.debugger.step(&mut self.session, 1, false);
    }

    /// Forgets all breakpoints and watchpoints, from the next [`Self::resume`] or step.
    pub fn delete_all(&mut self) {
        self.debugger.delete_all();
    }

    /// Keeps a history from now on, if none is being kept, so that commands can go back to here.
    pub fn start_history(&mut self) {
        (self.tools.start_history)(&mut self.session);
    }

    /// Drops the history and its cost. If the machine is in the past, that becomes the present.
    pub fn end_history(&mut self) {
        (self.tools.end_history)(&mut self.session);
    }

    /// While there is a history: how many bytes of output had been written at the earliest moment
    /// that it reaches, and how many by the moment that the machine is at. Both count from
    /// [`Self::start_history`], and include what had not been taken by then.
    pub fn printed(&self) -> Option<Range<u64>> {
        self.session.printed()
    }

    /// Gives the session all the piped input that has been sent, as a snapshot needs. If some came
    /// after the moment that the machine has gone back to, that moment becomes the present.
    pub fn take_in_piped_input(&mut self) {
        self.session.take_in_piped_input();
    }

    /// Whether the machine has gone back, so that running repeats what it has done before.
    pub fn is_in_past(&self) -> bool {
        self.session.is_in_past()
    }

    /// Obeys a command. Its answer goes to the log.
    pub fn execute(&mut self, command: &str) -> Result<Effect> {
        (self.tools.execute)(&mut self.debugger, &mut self.session, command)
    }

    /// Obeys the script's next command, if there is one. A command that fails ends the script.
    pub fn execute_script(&mut self) -> Option<Result<Effect>> {
        self.script
            .next(|command| (self.tools.execute)(&mut self.debugger, &mut self.session, command))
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
        (self.tools.report_place)(&mut self.debugger, &self.session);
    }

    /// The registers, the stack and the calls in progress.
    pub fn overview(&self) -> Overview {
        (self.tools.overview)(&self.debugger, &self.session)
    }

    /// The data space, the calls in progress and the latest instructions.
    pub fn live_view(&self) -> LiveView {
        (self.tools.live_view)(&self.session)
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
        (self.tools.take_over)(&mut self.session)
    }

    /// Instructions and time by function, if there is a profile.
    pub fn profile_report(&self) -> Option<String> {
        self.profile
            .as_ref()
            .map(|profile| profile.report(self.session()))
    }
}
