//! Plays a tour's steps, each when the machine and the audience are ready for it.

use std::time::Duration;

use bc11_debugger::{Debuggee, printable};
use bc11_session::{Computer, Ending, Speed};

use super::Room;
use crate::tour::{Facts, Playhead, Step, View, fill_in};
use crate::{Command, Launch, Opening, PanelChoice, Tour, TourCommand, TourState};

/// Even flat out, a tour leaves time to see it go by.
const MOST_HURRY: f64 = 50.0;
/// The pauses between keys, in milliseconds. Nobody types evenly.
const RHYTHM: [u64; 7] = [55, 90, 60, 120, 45, 75, 100];
const BEFORE_LINE: Duration = Duration::from_millis(700);
const AFTER_CAPTION: Duration = Duration::from_millis(1500);
const READING_A_CHARACTER: Duration = Duration::from_millis(45);
const AROUND_COMMAND: Duration = Duration::from_millis(1500);
const AFTER_CHAPTER: Duration = Duration::from_millis(4000);
/// A booted system never says that it is waiting. It is taken to be, after such a silence.
const QUIET: Duration = Duration::from_millis(400);
/// After such a silence, the text that is waited for is not going to come.
const PATIENCE: Duration = Duration::from_secs(120);

/// How soon another engine is asked again for its answer.
const RETRY: Duration = Duration::from_millis(30);

/// The ways into the code that plays tours. Only a tour holds them, so a program that makes none,
/// such as the module that a browser waits for, is linked without that code.
pub(crate) struct Player {
    play: fn(&mut Room),
    pub(super) present: fn(&mut Room, TourCommand),
    pub(super) hand_over: fn(&mut Room),
    pub(super) start_afresh: fn(&mut Room),
}

impl Player {
    pub(crate) const USUAL: Self = Self {
        play: |room| room.play_step(),
        present: |room, command| room.obey_presenter(command),
        hand_over: |room| room.hand_over(),
        start_afresh: |room| room.start_afresh(),
    };
}

impl Room<'_> {
    /// Whether a tour has the keyboard.
    pub(super) fn is_touring(&self) -> bool {
        (self.tour.as_ref()).is_some_and(|tour| tour.head.state != TourState::Yielded)
    }

    pub(super) fn with_head(&mut self, change: impl FnOnce(&mut Playhead)) {
        if let Some(tour) = &mut self.tour {
            change(&mut tour.head);
        }
    }

    /// Whether it is the user who has stopped the machine, by a switch or in the debugger.
    pub(super) fn has_user_stopped(&self, head: &Playhead) -> bool {
        let is_tours = head.has_program_ended || (head.has_debugger && self.debugger.is_open);
        !self.runner.is_running() && !is_tours
    }

    pub(super) fn tour_due(&self) -> Option<Duration> {
        self.step_due().into_iter().chain(self.kiosk_due()).min()
    }

    /// Most steps wait until the guest wants a key, and its answer is all printed.
    fn step_due(&self) -> Option<Duration> {
        let tour = self.tour.as_ref()?;
        let head = &tour.head;
        let plays = head.state == TourState::Playing || head.rush.is_some();
        if !plays || head.choice.is_some() || self.has_user_stopped(head) || self.exit.has_begun() {
            return None;
        }
        let is_still = self.runner.waits_for_input() || !self.runner.is_running();
        let ready_at = match tour.next_step() {
            Some(Step::Press(_)) => Duration::ZERO,
            _ if self.line.due().is_some() => return None,
            _ if is_still || head.has_heard => Duration::ZERO,
            Some(Step::Wait(_)) => head.heard_at + PATIENCE,
            _ if self.session().kind() != Computer::KIND => return None,
            _ if head.typed > 0 => Duration::ZERO,
            _ => head.heard_at + QUIET,
        };
        Some(ready_at.max(head.due))
    }

    pub(super) fn play_tour(&mut self) {
        if let Some(tour) = &self.tour {
            (tour.player.play)(self);
        }
    }

    fn play_step(&mut self) {
        if self.kiosk_due().is_some_and(|due| due <= self.now) {
            return self.restart_kiosk();
        }
        if self.step_due().is_none_or(|due| due > self.now) {
            return;
        }
        self.view.has_changed = true;
        // A step sees, and changes, the settings that will hold after the rush.
        let target = self.end_rush();
        let (now, hurry) = (self.now, self.hurry(target.is_some()));
        let Some(tour) = &mut self.tour else { return };
        if let Some(kiosk) = tour.kiosk.as_mut().filter(|_| tour.head.contest.is_none()) {
            kiosk.played_at = now;
        }
        let (step, position) = (tour.next_step().cloned(), tour.head.position);
        if !std::mem::replace(&mut tour.head.has_led_in, true) {
            tour.head.due = lead_in(step.as_ref(), &tour.head, now, hurry);
        } else if let Some(step) = step {
            if let Some(pause) = self.perform(&step, target.is_some(), hurry)
                && let Some(tour) = &mut self.tour
            {
                tour.move_to(position + 1);
                tour.head.due = now + pause.div_f64(hurry);
            }
        } else if tour.repeat {
            return self.begin_again();
        } else {
            return self.end_tour();
        }
        if let Some(target) = target.filter(|_| self.is_touring()) {
            self.rush_to(target);
        }
    }

    /// What the pauses are divided by.
    fn hurry(&self, is_rushing: bool) -> f64 {
        match self.runner.speed() {
            _ if is_rushing => f64::INFINITY,
            Speed::Times(factor) if factor < MOST_HURRY => factor.max(1.0),
            _ => MOST_HURRY,
        }
    }

    /// Gives the pause after the step, unless that is unfinished.
    fn perform(&mut self, step: &Step, is_rushing: bool, hurry: f64) -> Option<Duration> {
        if step.uses_machine() && !matches!(step, Step::Wait(_)) {
            self.revive_program();
        }
        let tour = self.tour.as_mut()?;
        let is_comment = matches!(
            step,
            Step::Say(_) | Step::Pause(_) | Step::Hold | Step::Race(_)
        );
        if is_rushing || !is_comment {
            tour.end_race();
        }
        match step {
            // Nothing later depends on these, and they take time.
            Step::Race(_) | Step::Compare(_) if is_rushing => {}
            Step::Race(text) => {
                let verdict = self.run_race(text)?;
                return self.say(&verdict, hurry);
            }
            Step::Chapter(_) => (tour.head.caption, tour.head.has_shown) = (String::new(), false),
            Step::Say(_) | Step::Comment(_) | Step::Compare(_) => {
                tour.head.due = self.now + RETRY;
                return self.say(&self.compose(step)?, hurry);
            }
            Step::Type(line) => return self.type_line(line.as_bytes(), is_rushing, hurry),
            Step::Press(key) => {
                self.listen();
                self.type_keys(&[*key]);
            }
            Step::Wait(_) if tour.head.has_heard => {}
            Step::Wait(text) => {
                self.abandon_tour(&format!("`{text}` was never printed"));
                return None;
            }
            Step::Pause(pause) => return Some(*pause),
            // Nobody is there to say when.
            Step::Hold if tour.kiosk.is_some() || is_rushing => return Some(AFTER_CHAPTER),
            Step::Hold => {
                (tour.head.state, tour.head.has_shown) = (TourState::Held, false);
                tour.head.read_at = self.now;
            }
            Step::Debug(line) => {
                (tour.head.has_debugger, tour.head.has_shown) = (true, true);
                self.debug(line);
                return Some(AROUND_COMMAND);
            }
            Step::Start(launch) => self.launch(launch, true)?,
            Step::Terminal(_) | Step::Baud(_) | Step::Speed(_) | Step::View(_) => self.set(step),
        }
        Some(Duration::ZERO)
    }

    fn say(&mut self, caption: &str, hurry: f64) -> Option<Duration> {
        let reading = AFTER_CAPTION + READING_A_CHARACTER * caption.len() as u32;
        let head = &mut self.tour.as_mut()?.head;
        head.read_at = self.now + reading.div_f64(hurry);
        (head.caption, head.has_shown) = (printable(caption), true);
        Some(AFTER_CAPTION)
    }

    fn compose(&self, step: &Step) -> Option<String> {
        let tour = self.tour.as_ref()?;
        let (answer, time) = (tour.head.answer(), self.runner.stopwatch.shown.unwrap_or(0));
        match step {
            Step::Comment(comment) => Some(comment(answer, time)),
            Step::Compare(line) => {
                let (_, launch) = tour.launch_before(tour.head.position)?;
                tour.launcher.as_ref()?.compare(launch, line, answer, time)
            }
            Step::Say(caption) => {
                let instructions = self.debuggee.machine().instructions();
                let facts = Facts {
                    answer: answer.into(),
                    time,
                    instructions: instructions.saturating_sub(tour.head.instructions_before),
                    free_memory: self.session().status().free_memory,
                };
                Some(fill_in(caption, &facts).unwrap_or_else(|cause| cause))
            }
            _ => None,
        }
    }

    fn type_line(&mut self, line: &[u8], is_rushing: bool, hurry: f64) -> Option<Duration> {
        if self.is_at_debugger_prompt() {
            self.close_debugger();
        }
        let head = &mut self.tour.as_mut()?.head;
        head.has_shown = true;
        let rest = &line[head.typed..];
        if rest.is_empty() {
            self.listen();
            self.type_keys(b"\r");
            return Some(Duration::ZERO);
        }
        // A booted system takes a line at once only when it likes, and the echo would be late.
        let is_bare = self.debuggee.session().kind() == Computer::KIND;
        let keys = &rest[..if is_rushing && !is_bare {
            rest.len()
        } else {
            1
        }];
        head.typed += keys.len();
        let pause = Duration::from_millis(RHYTHM[head.typed % RHYTHM.len()]);
        head.due = self.now + pause.div_f64(if is_bare { hurry.min(4.0) } else { hurry });
        self.type_keys(keys);
        None
    }

    fn listen(&mut self) {
        let (now, instructions) = (self.now, self.debuggee.machine().instructions());
        self.with_head(|head| head.listen(now, instructions));
    }

    /// Obeys a step that changes a setting, and remembers the user's own.
    pub(super) fn set(&mut self, step: &Step) {
        let Some(tour) = &mut self.tour else { return };
        let usual = &mut tour.head.usual;
        let command = match *step {
            Step::Terminal(kind) => {
                swap(&mut usual.terminal, self.line.terminal.kind(), kind).map(Command::SetTerminal)
            }
            Step::Baud(baud) => swap(&mut usual.baud, self.line.baud, baud).map(Command::SetBaud),
            Step::Speed(speed) => {
                swap(&mut usual.speed, self.runner.speed(), speed).map(Command::SetSpeed)
            }
            Step::View(View::Debugger) => {
                tour.head.has_debugger = true;
                Some(Command::OpenDebugger)
            }
            Step::View(view) => {
                let choice = match view {
                    View::Panel => Some(PanelChoice::Shown),
                    View::Terminal => Some(PanelChoice::Hidden),
                    _ => None,
                };
                let choice = swap(&mut usual.panel, self.panel.choice, choice);
                if std::mem::take(&mut tour.head.has_debugger) {
                    self.debuggee.delete_all();
                    self.debuggee.resume();
                    self.close_debugger();
                }
                choice.map(Command::SetPanel)
            }
            _ => None,
        };
        command
            .into_iter()
            .for_each(|command| self.command(command));
    }

    /// Gives the user's terminal, baud rate and speed back.
    pub(super) fn restore_users_line(&mut self) {
        self.end_rush();
        for step in [Step::Terminal(None), Step::Baud(None), Step::Speed(None)] {
            self.set(&step);
        }
    }

    /// Puts a fresh machine in the place of this one. If there is none, the tour stops.
    pub(super) fn launch(&mut self, launch: &Launch, keeps_text: bool) -> Option<()> {
        let launched = self.tour.as_ref()?.launcher.as_ref()?.launch(launch);
        let session = launched
            .inspect_err(|cause| self.abandon_tour(cause))
            .ok()?;
        let mut tour = self.tour.take()?;
        let opening = if keeps_text {
            let mut terminal = self.line.settled();
            // Whatever modes the last program set go with it.
            terminal.change_to(terminal.kind());
            if terminal.cursor().1 > 0 {
                terminal.write(b"\r\n");
            }
            Opening::Resumed(Box::new(terminal))
        } else {
            tour.clearings += 1;
            Opening::Blank
        };
        let events = std::mem::take(&mut self.events);
        self.replace(self.now, Debuggee::owning(session), opening);
        (tour.head.has_debugger, tour.head.has_program_ended) = (false, false);
        tour.head.listen(self.now, 0);
        (self.events, self.tour) = (events, Some(tour));
        Some(())
    }

    /// Whether the tour can go on without its program.
    pub(super) fn tour_outlasts_program(&self) -> bool {
        self.is_touring() && (self.tour.as_ref()).is_some_and(|tour| tour.launcher.is_some())
    }

    pub(super) fn note_end_of_program(&mut self, ending: Ending) {
        self.runner.stop();
        self.with_head(|head| head.has_program_ended = true);
        if let Some(explanation) = ending.explanation {
            self.show_notice(printable(&explanation));
        }
    }

    /// Starts the program again, if it has ended.
    pub(super) fn revive_program(&mut self) {
        let ended = |tour: &&mut Tour| tour.head.has_program_ended;
        if let Some(tour) = self.tour.as_mut().filter(ended) {
            tour.head.has_program_ended = false;
            if let Some((_, launch)) = tour.launch_before(tour.head.position) {
                let launch = launch.clone();
                self.launch(&launch, true);
            }
        }
    }

    pub(super) fn abandon_tour(&mut self, cause: &str) {
        self.end_tour();
        self.touch_kiosk();
        self.show_notice(printable(&format!("The tour has stopped: {cause}.")));
    }
}

/// When the audience is ready for a step, or for the end.
fn lead_in(step: Option<&Step>, head: &Playhead, now: Duration, hurry: f64) -> Duration {
    let after = |pause: Duration| now + pause.div_f64(hurry);
    match step {
        Some(Step::Chapter(_)) if !head.has_shown => now,
        Some(Step::Chapter(_)) | None => after(AFTER_CHAPTER).max(head.read_at),
        Some(Step::Say(_) | Step::Comment(_) | Step::Compare(_) | Step::Race(_)) => head.read_at,
        Some(Step::Type(_)) => after(BEFORE_LINE),
        Some(Step::Debug(_)) => after(AROUND_COMMAND),
        // However great the hurry, what the key interrupts must have begun.
        Some(Step::Press(_)) => after(AROUND_COMMAND).max(now + QUIET),
        _ => now,
    }
}

/// The setting to change to, if any: the `wanted` one, or else the user's.
fn swap<T>(usual: &mut Option<T>, present: T, wanted: Option<T>) -> Option<T> {
    if wanted.is_none() {
        return usual.take();
    }
    usual.get_or_insert(present);
    wanted
}
