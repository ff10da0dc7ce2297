//! The module that the page opens with. It leaves out the reading of snapshots and of other
//! software, which is more than half of the `machine` module.

pub use bc11_web_room::*;
