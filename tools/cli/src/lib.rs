//! The bc11 command.
