//! Keeps the checkout's path out of the images.
//!
//! Cargo gives rustc a `-C metadata` that depends on where the sources lie. It reaches every
//! mangled name, and through their order it can change what LLVM does. So cargo is told to run
//! rustc through this program, which puts in a constant.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

/// The cargo setting that makes this program rustc's wrapper.
pub(super) fn wrapper_setting() -> Result<String> {
    let program = env::current_exe().context("cannot find this program")?;
    Ok(format!("build.rustc-wrapper={program:?}"))
}

/// If cargo has called this program in place of rustc, runs rustc and returns its status.
pub(crate) fn stand_in_for_rustc() -> Result<Option<ExitCode>> {
    let mut arguments = env::args_os().skip(1);
    let is_rustc = |program: &OsString| Path::new(program).file_stem() == Some("rustc".as_ref());
    let Some(rustc) = arguments.next().filter(is_rustc) else {
        return Ok(None);
    };
    let pinned = arguments.map(|argument| {
        if argument.as_encoded_bytes().starts_with(b"metadata=") {
            "metadata=bc11".into()
        } else {
            argument
        }
    });
    let status = Command::new(rustc).args(pinned).status();
    let succeeded = status.context("cannot run rustc")?.success();
    Ok(Some(ExitCode::from(u8::from(!succeeded))))
}
