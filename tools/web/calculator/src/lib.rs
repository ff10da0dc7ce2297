//! The module that the page opens with. It leaves out the debugger, and the reading of snapshots
//! and of other software, which are most of the `machine` module.

pub use bc11_web_room::*;
