//! The `bc-native` command.

fn main() {}
