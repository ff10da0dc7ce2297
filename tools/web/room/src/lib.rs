//! The browser's adapter: the room, behind calls that a worker can pass on from the page.
//!
//! Structures go to the page as JSON, whose types are in `page/types.d.ts`. The page fetches each
//! image when it is wanted, so none is linked in.

mod batch;
mod controls;
mod empty;
mod frame;
mod journal;
mod live;
mod moving;
mod opening;
mod room;
mod storing;
mod touring;

pub use batch::{BatchResult, run_batch};
pub use room::MachineRoom;

/// An error as the page gets it.
pub fn message(error: impl ToString) -> String {
    error.to_string()
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("structures of text and numbers")
}
