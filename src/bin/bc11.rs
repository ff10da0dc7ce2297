//! The `bc11` command.

fn main() {}
