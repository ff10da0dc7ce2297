//! `bc11 new`: a crate that prints a greeting, with its own copy of the runtime.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use pdp11::source;

/// The folder, within the new crate, that holds the runtime.
const RUNTIME: &str = "pdp11";

/// Names that cargo refuses, or that would hide a crate that the program needs.
const RESERVED: [&str; 10] = [
    "alloc",
    "build",
    "core",
    "deps",
    "examples",
    "incremental",
    "std",
    "test",
    RUNTIME,
    source::PACKAGE,
];

const MAIN: &str = r#"#![no_std]

use pdp11::prelude::*;

fn main() {
    println!("Hello from the PDP-11!");
}
"#;

const IGNORED: &str = "/target\n*.lda\n*.lines\n*.map\n*.out\n";

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// The folder to make. Its last part is the crate's name
    #[arg(value_name = "NAME")]
    folder: PathBuf,
}

pub(crate) fn main(Options { folder }: &Options) -> Result<u8> {
    let shown = folder.display();
    ensure!(
        fs::symlink_metadata(folder).is_err(),
        "{shown} exists already, and is left alone"
    );
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    ensure!(
        name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)),
        "`{name}` cannot be a crate's name: start with a letter, and use letters, digits, `-` and `_`"
    );
    ensure!(
        !RESERVED.contains(&&*name),
        "`{name}` is taken by Rust or by the runtime"
    );
    let manifest = format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\n{} = {{ path = \"{RUNTIME}\" }}\n\n[workspace]\n",
        source::PACKAGE
    );
    let own = [
        ("Cargo.toml", &*manifest),
        ("src/main.rs", MAIN),
        (".gitignore", IGNORED),
    ];
    let runtime = [("Cargo.toml", source::MANIFEST)];
    for (root, files) in [
        (folder, &own[..]),
        (&folder.join(RUNTIME), &runtime),
        (&folder.join(RUNTIME), source::FILES),
    ] {
        for (path, text) in files {
            let path = root.join(path);
            fs::create_dir_all(path.parent().unwrap_or(root))
                .and_then(|()| fs::write(&path, text))
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    let quoted = shown.to_string();
    let quoted = shlex::try_quote(&quoted)?;
    crate::print(format!("Made {shown}. To run it: bc11 build {quoted} --run\n").as_bytes())?;
    Ok(0)
}
