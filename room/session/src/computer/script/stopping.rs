//! Passes control between the commands and the machine.

use bc11_emu::{Breakpoint, Stop};
use serde::{Deserialize, Serialize};

use super::flow::Frame;
use crate::computer::LOOK_INTERVAL;
use crate::explain::{explain_endless_wait, instruction_at};
use crate::{Computer, Ending, Error, Progress, Stream, Wiring};

/// What `break` has set.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Break {
    pub(super) address: u16,
    /// The machine stops when it has come here so many times more.
    pub(super) count: u64,
    pub(super) actions: Vec<String>,
    pub(super) is_temporary: bool,
    pub(super) line: usize,
}

impl Break {
    fn breakpoint(&self) -> Breakpoint {
        Breakpoint {
            address: self.address,
            mode: None,
        }
    }
}

impl Computer {
    pub(super) fn proceed(&mut self) -> Result<Result<u64, Progress>, Error> {
        let Some(script) = &mut self.script else {
            return Ok(Ok(u64::MAX));
        };
        if let Some(end) = script.running_until {
            if script.is_extended {
                (script.dialogue).prepare(&mut self.machine.devices_mut().console);
                self.arm_breaks();
            }
            return Ok(Ok(end.saturating_sub(self.machine.instructions())));
        }
        let mut text = String::new();
        let obeyed = self.obey_next(&mut text);
        self.print(&text);
        obeyed?;
        let is_watched = self.outbox.wiring == Wiring::Terminal;
        let script = self.script();
        if script.running_until.is_some() || !script.frames.iter().all(Frame::is_finished) {
            return Ok(Err(Progress::Running));
        }
        // SIMH would prompt, and many a file leaves the booting to its user.
        let awaits_operator =
            script.is_extended && !script.has_run && !script.has_quit && is_watched;
        let status = script.status;
        if script.is_background || awaits_operator {
            (script.running_until, script.is_background) = (Some(u64::MAX), true);
        }
        Ok(Err(match script.is_background {
            true if awaits_operator && !std::mem::replace(&mut script.has_run, true) => {
                let advice = "The command file has ended without starting the machine. The operator's console can boot it.";
                Progress::Halted(Ending {
                    status,
                    explanation: Some(advice.into()),
                })
            }
            true => Progress::Running,
            false => Progress::Exited(Ending {
                status,
                explanation: None,
            }),
        }))
    }

    /// A debugger sets the machine's breakpoints too, and knows nothing of ours.
    fn arm_breaks(&mut self) {
        let breaks = self.script.iter().flat_map(|script| &script.breaks);
        let armed = self.machine.breakpoints();
        let missing = breaks
            .map(Break::breakpoint)
            .filter(|it| !armed.contains(it));
        let missing: Vec<_> = missing.collect();
        if !missing.is_empty() {
            self.machine.set_breakpoints(&[armed, &missing].concat());
        }
    }

    pub(super) fn clear_breaks(&mut self, is_cleared: impl Fn(&Break) -> bool) {
        let mut armed = self.machine.breakpoints().to_vec();
        for cleared in self.script().breaks.extract_if(.., |it| is_cleared(it)) {
            armed.retain(|it| *it != cleared.breakpoint());
        }
        self.machine.set_breakpoints(&armed);
    }

    /// When the machine stops, the command file goes on, after a message like SIMH's.
    pub(super) fn conclude(&mut self, progress: Progress, stop: Stop) -> Progress {
        let (pc, instructions) = (self.machine.pc(), self.machine.instructions());
        let has_looked = std::mem::take(&mut self.has_looked);
        let progress = match progress {
            Progress::Running if has_looked => self.heed_missing_device(),
            progress => progress,
        };
        if self.script.is_none() {
            return progress;
        }
        let progress = self.converse(progress, has_looked);
        self.warn_of_changes();
        let script = self.script();
        let has_commands = !script.is_background || !script.frames.iter().all(Frame::is_finished);
        let reached = script.breaks.iter_mut().find(|it| it.address == pc);
        let reason = match (progress, reached) {
            (Progress::Paused(Stop::Breakpoint), Some(reached)) if reached.count > 1 => {
                reached.count -= 1;
                return Progress::Running;
            }
            (Progress::Paused(Stop::Breakpoint), Some(reached)) => {
                let Break { actions, line, .. } = reached.clone();
                if script.is_background && actions.is_empty() {
                    return Progress::Paused(stop);
                }
                script.frame().insert(actions, line);
                self.clear_breaks(|it| it.is_temporary && it.address == pc);
                "Breakpoint".into()
            }
            (progress, _) if !has_commands => return progress,
            (Progress::Halted(ending), _) => {
                script.status |= ending.status;
                self.notes.extend(ending.explanation);
                match stop {
                    Stop::Budget | Stop::Device => "Missing device".into(),
                    stop => stop.to_string(),
                }
            }
            (progress, _) if script.running_until.is_none() => return progress,
            _ if script.running_until <= Some(instructions) => "Step expired".into(),
            (Progress::Exited(_), _) => {
                if let Some(rule) = script.dialogue.awaited() {
                    let warning = format!("the program never printed \"{}\"", rule.text);
                    script.line = rule.line;
                    self.warn(warning);
                }
                "Input ended".into()
            }
            (progress, _) => return progress,
        };
        self.script().running_until = None;
        let next = instruction_at(&self.machine, pc).to_string().to_uppercase();
        self.print(&format!("\n{reason}, PC: {pc:06o} ({next})\n"));
        Progress::Running
    }

    /// Halts a program that does nothing but trap on a device that is not there.
    fn heed_missing_device(&self) -> Progress {
        const LOOKS_BETWEEN: u64 = 16;
        let is_due = (self.machine.now() / LOOK_INTERVAL).is_multiple_of(LOOKS_BETWEEN);
        match is_due
            .then(|| explain_endless_wait(&self.machine))
            .flatten()
        {
            None => Progress::Running,
            explanation => Progress::Halted(Ending {
                status: 1,
                explanation,
            }),
        }
    }

    /// Stops for a rule that has matched, and keeps time going while the dialogue has a use for it.
    fn converse(&mut self, progress: Progress, has_looked: bool) -> Progress {
        let now = self.machine.now();
        let Some(script) = self.script.as_mut().filter(|script| script.is_extended) else {
            return progress;
        };
        let is_stopped = matches!(progress, Progress::Halted(_) | Progress::Paused(_));
        if let Some((rule, groups)) = script.dialogue.take_match(now, has_looked) {
            for (number, group) in groups.into_iter().enumerate() {
                _ = (script.variables).set(format!("_EXPECT_MATCH_GROUP_{number}"), group);
            }
            script.frame().actions.clear();
            script.frame().insert(rule.actions, rule.line);
            script.running_until = None;
            return if is_stopped {
                progress
            } else {
                Progress::Running
            };
        }
        let is_busy = script.dialogue.is_busy();
        if is_busy && has_looked {
            let console = &mut self.machine.devices_mut().console;
            let typed = script.dialogue.type_key(console, now);
            self.typist.break_silence();
            self.watch.disturb();
            // The time until the next key is the guest's, to deal with this one.
            if typed && matches!(progress, Progress::Idle { .. }) {
                return Progress::Running;
            }
        }
        match progress {
            // Nothing else would make the time pass.
            Progress::Idle { until: None } if is_busy => self.machine.pass_time(LOOK_INTERVAL),
            Progress::Idle { until: Some(_) } if is_busy || script.dialogue.can_hurry(now) => {}
            _ => return progress,
        }
        Progress::Running
    }

    /// A file that was written for SIMH counts on its packs being changed, so its user must learn
    /// otherwise before the work is done.
    fn warn_of_changes(&mut self) {
        let script = self.script();
        if script.is_extended && !script.is_background && !self.packs.writes {
            for name in self.packs.changed() {
                self.warn(format!(
                    "{name} is being changed only in memory; with --write (for `resume`, --write-packs), changes reach a file"
                ));
            }
        }
    }

    fn print(&mut self, text: &str) {
        self.outbox.write_text(Stream::Out, text.as_bytes());
    }
}
