//! The presenter's hold on a tour: its keys, its chapters, and who has the keyboard.

use bc11_session::Speed;

use super::Room;
use crate::keys::CONTROL_C;
use crate::tour::{Rush, Step, View};
use crate::{Command, Key, Tour, TourCommand, TourState};

impl Room<'_> {
    /// Says whether the key was for the tour.
    pub(super) fn tour_key(&mut self, key: Key, was_in_help: bool) -> bool {
        let Some(tour) = &self.tour else { return false };
        if let Some(choice) = tour.head.choice {
            self.chapter_key(key, choice, tour.chapters().count().max(1));
            return true;
        }
        let is_users = self.is_at_debugger_prompt() && self.has_user_stopped(&tour.head);
        let has_keyboard = self.is_touring() && !is_users && !self.panel.has_keyboard;
        // Screen editors need these as the keypad's PF2 to PF4.
        let has_function_keys = has_keyboard || !self.line.terminal.has_application_keypad();
        let command = match key {
            Key::Char('c') if was_in_help => TourCommand::ToggleChapters,
            Key::Char('k') if was_in_help => TourCommand::ToggleKeyboard,
            _ if was_in_help => return false,
            Key::F(2) if has_function_keys => TourCommand::ToggleChapters,
            Key::F(3) if has_function_keys => TourCommand::TogglePause,
            Key::F(4) if has_function_keys => TourCommand::ToggleKeyboard,
            _ if !has_keyboard => return false,
            Key::Right | Key::PageDown => TourCommand::Next,
            Key::Left | Key::PageUp => TourCommand::Back,
            Key::Up => TourCommand::ToggleChapters,
            Key::Down => TourCommand::TogglePause,
            Key::F(_) | Key::Control(']') => return false,
            _ => {
                // A visitor simply begins to type, and would not miss the first digit.
                let is_kept = tour.kiosk.is_some() && matches!(key, Key::Char('!'..='~'));
                self.interrupt_tour();
                if is_kept && self.runner.is_running() {
                    self.guest_key(key, false);
                }
                return true;
            }
        };
        self.present(command);
        true
    }

    fn chapter_key(&mut self, key: Key, choice: usize, count: usize) {
        let choice = match key {
            Key::Up | Key::Left | Key::PageUp => Some((choice + count - 1) % count),
            Key::Down | Key::Right | Key::PageDown => Some((choice + 1) % count),
            Key::Home => Some(0),
            Key::End => Some(count - 1),
            Key::Enter => return self.present(TourCommand::Chapter(choice)),
            Key::Char(digit @ '1'..='9') => {
                return self.present(TourCommand::Chapter(digit as usize - '1' as usize));
            }
            _ => None,
        };
        self.with_head(|head| head.choice = choice);
    }

    pub(super) fn present(&mut self, command: TourCommand) {
        if let Some(tour) = &self.tour {
            (tour.player.present)(self, command);
        }
    }

    pub(super) fn obey_presenter(&mut self, command: TourCommand) {
        let Some(tour) = &mut self.tour else { return };
        let (chapter, state, end) = (tour.chapter(), tour.head.state, tour.steps.len());
        let [before, after] = [chapter.saturating_sub(1), chapter + 1]
            .map(|chapter| tour.chapters().nth(chapter).map_or(end, |(place, _)| place));
        match (command, state) {
            (TourCommand::ToggleChapters, _) => {
                tour.head.choice = tour.head.choice.is_none().then_some(chapter);
            }
            (TourCommand::Next, TourState::Held)
            | (TourCommand::TogglePause, TourState::Held | TourState::Paused) => {
                tour.head.state = TourState::Playing;
            }
            (TourCommand::TogglePause, TourState::Playing) => tour.head.state = TourState::Paused,
            (TourCommand::TogglePause | TourCommand::ToggleKeyboard, TourState::Yielded) => {
                let position = match tour.launcher {
                    _ if tour.head.position == end => 0,
                    Some(_) => tour.head.position,
                    None => tour.chapters().nth(chapter).map_or(0, |(place, _)| place),
                };
                self.go_to(position);
            }
            (TourCommand::ToggleKeyboard, _) => self.interrupt_tour(),
            (TourCommand::Next, _) => self.go_to(after),
            (TourCommand::Back, _) => self.go_to(before),
            (TourCommand::Chapter(chapter), _) => {
                let place = tour.chapters().nth(chapter).map(|(place, _)| place);
                place.into_iter().for_each(|place| self.go_to(place));
            }
        }
    }

    pub(super) fn begin_again(&mut self) {
        if self.is_kiosk() {
            self.restart_kiosk();
        } else {
            self.replay_to(0);
        }
    }

    /// Plays from a step, with the machine as it would be had every earlier step been played.
    fn go_to(&mut self, target: usize) {
        self.end_rush();
        let Some(tour) = &self.tour else { return };
        let ahead = tour.steps.get(tour.head.position..target);
        let starts = |step: &Step| matches!(step, Step::Start(_));
        let is_ahead = ahead.is_some_and(|steps| !steps.iter().any(starts));
        if is_ahead && self.is_touring() && !self.has_user_stopped(&tour.head) {
            self.with_head(|head| (head.state, head.choice) = (TourState::Playing, None));
            self.rush_to(target);
        } else {
            self.replay_to(target);
        }
    }

    /// The same on a fresh machine, which has nothing of what the user may have typed.
    fn replay_to(&mut self, target: usize) {
        self.restore_users_line();
        self.set(&Step::View(View::Usual));
        let Some(tour) = &self.tour else { return };
        let matters = |step: &&Step| step.uses_machine() || matches!(step, Step::Start(_));
        let is_mid_chapter = !matches!(
            tour.steps.get(target),
            Some(Step::Chapter(_) | Step::Start(_))
        );
        let (from, launch) = match tour.steps[target..].iter().find(matters) {
            Some(Step::Start(launch)) if !is_mid_chapter => (target.max(1), Some(launch)),
            _ => match tour.launch_before(target) {
                Some((place, launch)) => (place + 1, Some(launch)),
                None => (target, None),
            },
        };
        let launch = launch.cloned();
        let settings = tour.steps[..from].iter().filter(|step| step.is_setting());
        let settings: Vec<_> = settings.cloned().collect();
        if let Some(launch) = launch {
            if self.launch(&launch, false).is_none() {
                return;
            }
        } else {
            self.close_debugger();
            self.interrupt_line();
        }
        let Some(tour) = &mut self.tour else { return };
        *tour.head = Default::default();
        tour.head.listen(self.now, 0);
        tour.move_to(from);
        self.messages.dismiss_notice();
        settings.iter().for_each(|step| self.set(step));
        self.rush_to(target);
    }

    pub(super) fn rush_to(&mut self, target: usize) {
        let (now, speed, baud) = (self.now, self.runner.speed(), self.line.baud);
        let Some(tour) = &mut self.tour else { return };
        let is_pressing = matches!(tour.next_step(), Some(Step::Press(_)));
        let head = &mut tour.head;
        head.read_at = now;
        if !is_pressing && head.typed == 0 {
            head.due = now;
        }
        if head.position >= target {
            head.has_shown = false;
            return;
        }
        head.rush = Some(Rush {
            target,
            speed,
            baud,
        });
        self.command(Command::SetSpeed(Speed::Max));
        self.command(Command::SetBaud(None));
    }

    /// Gives the step that it was making for.
    pub(super) fn end_rush(&mut self) -> Option<usize> {
        let rush = self.tour.as_mut()?.head.rush.take()?;
        self.command(Command::SetSpeed(rush.speed));
        self.command(Command::SetBaud(rush.baud));
        Some(rush.target)
    }

    /// The tour may be in the middle of a line, a definition or a calculation.
    pub(super) fn interrupt_tour(&mut self) {
        self.interrupt_line();
        self.end_tour();
    }

    /// A program that has yet to ask for a line would die of it, and which key interrupts a booted
    /// system is not known.
    fn interrupt_line(&mut self) {
        if self.runner.is_running() && self.typing.has_prompt {
            self.type_keys(&[CONTROL_C]);
        }
    }

    /// Hands the keyboard to the user, if the tour has it.
    pub(super) fn end_tour(&mut self) {
        if let Some(tour) = self.tour.as_ref().filter(|_| self.is_touring()) {
            (tour.player.hand_over)(self);
        }
    }

    pub(super) fn hand_over(&mut self) {
        self.tour.iter_mut().for_each(Tour::end_race);
        self.restore_users_line();
        self.with_head(|head| (head.state, head.choice) = (TourState::Yielded, None));
        self.revive_program();
        if let Some(tour) = &self.tour {
            self.show_notice(tour.farewell());
        }
    }
}
