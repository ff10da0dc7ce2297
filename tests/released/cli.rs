//! `bc11-cli`, as released.

use bc11_cli::main;
use std::process::ExitCode;

const _: fn() -> ExitCode = main;
