//! The `dc-native` command.

fn main() {}
