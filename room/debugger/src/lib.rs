//! The debugger and the profiler of bc11: lines of text in, lines of text out.
//!
//! A [`Debuggee`] is a session under both. Its driver runs it in slices, gives it commands or a
//! [`Script`] of them, and carries out each command's [`Effect`]. An [`Overview`] is what a
//! debugger's pane shows, and a [`LiveView`] what can be seen of a machine while it runs.

mod debuggee;
mod debugger;
mod live_view;
mod overview;
mod profile;
mod script;
mod timeline;
mod tools;
mod units;

pub use debuggee::Debuggee;
pub use debugger::{Effect, command_name, printable};
pub use live_view::LiveView;
pub use overview::{Code, CodeLine, Overview, Register};
pub use script::Script;
pub use units::duration;
