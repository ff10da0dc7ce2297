//! The project's chores: `cargo xtask --help` lists them.

mod bench;
mod images;
mod picture;
mod web;
mod window;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Chore {
    /// Race the guest, the emulator and bc-native against their peers (needs simh and GNU bc)
    Bench(bench::Options),
    /// Rebuild the PDP-11 images from their sources (needs rust-src)
    Images(images::Options),
    /// Show where a guest program spends its time on an 11/70 (needs rust-src)
    Profile(images::profile::Options),
    /// Make one of the README's pictures from a run of bc11
    Picture(picture::Options),
    /// Build the site in target/web, and the same as one file, bc11.html (needs the wasm32 target)
    Web(web::Options),
}

fn main() -> anyhow::Result<ExitCode> {
    if let Some(status) = images::stand_in_for_rustc()? {
        return Ok(status);
    }
    match Chore::parse() {
        Chore::Bench(options) => bench::run(&options)?,
        Chore::Images(options) => images::run(&options)?,
        Chore::Profile(options) => images::profile::run(&options)?,
        Chore::Picture(options) => picture::run(&options)?,
        Chore::Web(options) => web::run(&options)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// The top of the checkout that `cargo xtask` was run in, which a copied binary was not built in.
fn root() -> PathBuf {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR");
    Path::new(&manifest.unwrap_or(env!("CARGO_MANIFEST_DIR").into())).join("../..")
}
