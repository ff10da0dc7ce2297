//! The machines that a tour asks for, and who provides them.

use std::time::Duration;

use bc11_emu::Nanos;
use bc11_session::{Session, Speed};

/// A machine that a tour asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Launch {
    /// The words after `start`, which mean something only to the [`Launcher`].
    Program(String),
    /// The packs after `boot`. Each path is relative, and stays within the tour's folder.
    Packs(Vec<String>),
}

/// What a tour needs, and the room knows nothing of.
pub trait Launcher {
    /// A fresh machine at a terminal, or why there is none. A tour may come from anyone, so the
    /// session must have no way to write a file.
    fn launch(&self, launch: &Launch) -> Result<Box<dyn Session>, String>;

    /// Runs a line on another engine, and gives a caption that compares the result with the
    /// machine's `answer`, which took it `time`. With `None`, it is asked again shortly.
    fn compare(&self, launch: &Launch, line: &str, answer: &str, time: Nanos) -> Option<String>;

    /// Fresh machines like this one, about to race. `text` is what follows the word `race`.
    fn race(&self, now: Duration, launch: &Launch, text: &str) -> Result<Box<dyn Contest>, String>;
}

/// A race, which a tour shows in the place of its terminal.
pub trait Contest {
    /// Runs up to `now`. Gives the time at which to go on, unless it is over.
    fn advance(&mut self, now: Duration, speed: Speed) -> Option<Duration>;

    /// What to send a VT100, for it to show all of the race as that stands.
    fn draw(&self) -> String;

    /// How it came out, as a caption.
    fn verdict(&self) -> String;
}
