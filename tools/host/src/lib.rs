//! Connects an emulated PDP-11 to the host's files, pipes and clock.
