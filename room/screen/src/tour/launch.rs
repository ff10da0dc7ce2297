//! The machines that a tour asks for, and who provides them.

use bc11_emu::Nanos;
use bc11_session::Session;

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
    /// machine's `answer`, which took it `time`.
    fn compare(&self, launch: &Launch, line: &str, answer: &str, time: Nanos) -> String;
}
