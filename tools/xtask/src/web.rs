//! `cargo xtask web`: compiles the WebAssembly modules, and has `tools/web/site` do the rest.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

const TARGET: &str = "wasm32-unknown-unknown";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Then serve the site on this computer alone. Port 0 is any free one
    #[arg(long, value_name = "PORT", num_args = 0..=1, default_missing_value = "1170")]
    serve: Option<u16>,
    /// Keep the modules of the last build, and take up only changes to the page
    #[arg(long)]
    page_only: bool,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let root = crate::root();
    // A target folder each, so that the two build side by side.
    let folder = root.join("target/web-build");
    let cargo = |verb: &str, target_folder: &str| {
        let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        command.current_dir(root.join("tools/web")).arg(verb);
        command.arg("--target-dir").arg(folder.join(target_folder));
        command
    };
    let mut builds = Vec::new();
    if !options.page_only {
        let mut modules = cargo("build", "modules");
        modules.args(["--release", "--target", TARGET]);
        modules.args(["--workspace", "--exclude=bc11-site"]);
        find_standard_library(&mut modules)?;
        builds.push(modules.spawn());
    }
    builds.push(cargo("build", "site").arg("--package=bc11-site").spawn());
    let statuses: Vec<_> = builds.into_iter().map(|build| build?.wait()).collect();
    for status in statuses {
        let succeeded = status.context("cannot run cargo")?.success();
        ensure!(succeeded, "the build failed");
    }
    let mut site = cargo("run", "site");
    site.args(["--quiet", "--package=bc11-site", "--"]);
    site.arg(&root)
        .arg(folder.join("modules").join(TARGET).join("release"))
        .args(options.serve.map(|port| port.to_string()));
    ensure!(site.status()?.success(), "the site's builder failed");
    Ok(())
}

/// Uses the target's standard library where it is installed, and otherwise builds it from source.
fn find_standard_library(cargo: &mut Command) -> Result<()> {
    let libraries = ask_rustc(&["--print", "target-libdir", "--target", TARGET])?;
    if libraries.is_dir() {
        return Ok(());
    }
    let source = match std::env::var_os("__CARGO_TESTS_ONLY_SRC_ROOT") {
        Some(source) => source.into(),
        None => ask_rustc(&["--print", "sysroot"])?.join("lib/rustlib/src/rust/library"),
    };
    ensure!(
        source.is_dir(),
        "Rust's standard library for WebAssembly is missing. Install it with\n\n    \
         rustup target add {TARGET}\n\nor install its source, rust-src"
    );
    cargo
        .env("RUSTC_BOOTSTRAP", "1")
        .arg("-Zbuild-std=std,panic_abort");
    Ok(())
}

fn ask_rustc(arguments: &[&str]) -> Result<PathBuf> {
    let rustc = std::env::var_os("RUSTC").unwrap_or("rustc".into());
    let output = Command::new(rustc).args(arguments).output();
    let answer = String::from_utf8(output.context("cannot run rustc")?.stdout)?;
    Ok(Path::new(answer.trim_end()).into())
}
