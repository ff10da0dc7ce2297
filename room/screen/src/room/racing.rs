//! A tour's race, which has a screen of its own.

use bc11_emu::terminal::{Kind, Terminal};

use super::Room;

impl Room<'_> {
    /// Starts the race, or lets it run on. Gives the verdict, once it is over.
    pub(super) fn run_race(&mut self, text: &str) -> Option<String> {
        let (now, speed) = (self.now, self.runner.speed());
        let tour = self.tour.as_mut()?;
        if tour.head.contest.is_none() {
            let (_, launch) = tour.launch_before(tour.head.position)?;
            match tour.launcher.as_ref()?.race(now, launch, text) {
                Ok(contest) => tour.head.contest = Some(contest),
                Err(cause) => {
                    self.abandon_tour(&cause);
                    return None;
                }
            }
            (tour.head.race_screen, tour.head.has_shown) = (Some(Terminal::new(Kind::Vt100)), true);
            tour.clearings += 1;
        }
        let head = &mut *tour.head;
        let contest = head.contest.as_mut()?;
        let due = contest.advance(now, speed);
        (head.race_screen.as_mut()?).write(contest.draw().as_bytes());
        head.due = due.unwrap_or(now);
        Some(head.contest.take_if(|_| due.is_none())?.verdict())
    }
}
