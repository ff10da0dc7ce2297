//! Has cargo and rustc turn a crate into one module of LLVM IR.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Error;

/// LLVM has no PDP-11, but this target has the same data model.
const TARGET: &str = "msp430-none-elf";
/// Cargo's own override for the place of the standard library's source.
const SOURCE_OVERRIDE: &str = "__CARGO_TESTS_ONLY_SRC_ROOT";

/// A `no_std` library crate, and how to build it.
#[derive(Debug, Clone)]
pub struct Crate {
    manifest: PathBuf,
    package: Option<String>,
    features: Vec<String>,
    target_dir: Option<PathBuf>,
    opt_level: String,
    settings: Vec<String>,
    quiet: bool,
}

impl Crate {
    /// The crate with this folder or `Cargo.toml`.
    pub fn new(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        Self {
            manifest: if path.is_file() {
                path.into()
            } else {
                path.join("Cargo.toml")
            },
            package: None,
            features: Vec::new(),
            target_dir: None,
            opt_level: "z".into(),
            settings: Vec::new(),
            quiet: false,
        }
    }

    /// Chooses one package of a workspace.
    #[must_use]
    pub fn package(mut self, name: impl Into<String>) -> Self {
        self.package = Some(name.into());
        self
    }

    /// Turns on cargo features.
    #[must_use]
    pub fn features(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.features.extend(names.into_iter().map(Into::into));
        self
    }

    /// Sets cargo's target folder. Crates that share one also share a build of `core` and `alloc`.
    #[must_use]
    pub fn target_dir(mut self, path: impl Into<PathBuf>) -> Self {
        self.target_dir = Some(path.into());
        self
    }

    /// Sets rustc's optimisation level: `z` (the default), `s`, `1`, `2` or `3`.
    #[must_use]
    pub fn opt_level(mut self, level: impl Into<String>) -> Self {
        self.opt_level = level.into();
        self
    }

    /// Adds a `KEY=VALUE` setting for cargo's `--config`.
    #[must_use]
    pub fn config(mut self, setting: impl Into<String>) -> Self {
        self.settings.push(setting.into());
        self
    }

    /// Hides cargo's progress. Warnings and errors go to standard error either way.
    #[must_use]
    pub fn quiet(mut self, quiet: bool) -> Self {
        self.quiet = quiet;
        self
    }

    /// Compiles the crate and all that it uses to one optimised module of LLVM IR.
    pub fn emit_ir(&self) -> Result<String, Error> {
        let path = self.build()?;
        fs::read_to_string(&path).map_err(io_error("read", path.as_os_str()))
    }

    /// The MSP430 object file that LLVM itself makes of that IR, to measure our code against.
    pub fn emit_msp430_object(&self) -> Result<Vec<u8>, Error> {
        let path = self.build()?.with_extension("o");
        fs::read(&path).map_err(io_error("read", path.as_os_str()))
    }

    /// Runs cargo, and returns the path of the IR.
    fn build(&self) -> Result<PathBuf, Error> {
        if !self.manifest.is_file() {
            return Err(Error::MissingManifest(self.manifest.clone()));
        }
        require_rust_src()?;
        let messages = output(self.command().stderr(Stdio::inherit()))?;
        let library = messages
            .lines()
            .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok())
            .filter(|message| message["reason"] == "compiler-artifact")
            .filter_map(|message| message["filenames"][0].as_str().map(PathBuf::from))
            .next_back();
        let library = library.ok_or_else(|| Error::Cargo("it left no static library".into()))?;
        let contents = fs::read(&library).map_err(io_error("read", library.as_os_str()))?;
        let folder = self.build_folder()?.join(TARGET);
        ir_beside_copy_of(&contents, &folder)
            .ok_or_else(|| Error::Cargo(format!("it left no LLVM IR in {}", folder.display())))
    }

    /// Asks cargo where it keeps the files that it does not report.
    fn build_folder(&self) -> Result<PathBuf, Error> {
        let mut cargo = self.cargo("metadata");
        for setting in &self.settings {
            cargo.args(["--config", setting]);
        }
        let metadata = output(cargo.args(["--no-deps", "--format-version=1"]))?;
        let metadata: serde_json::Value = serde_json::from_str(&metadata).unwrap_or_default();
        let folder = ["build_directory", "target_directory"]
            .into_iter()
            .find_map(|key| metadata[key].as_str());
        folder
            .map(PathBuf::from)
            .ok_or_else(|| Error::Cargo("`cargo metadata` names no build folder".into()))
    }

    /// A subcommand, with the settings that decide where files go.
    fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = tool("CARGO", "cargo");
        cargo
            .arg(subcommand)
            .arg("--manifest-path")
            .arg(&self.manifest);
        if let Some(folder) = &self.target_dir {
            cargo.env("CARGO_TARGET_DIR", folder);
        }
        // This outranks every other source of flags, configuration files included.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", "");
        cargo.env("RUSTC_BOOTSTRAP", "1");
        cargo
    }

    fn command(&self) -> Command {
        let mut cargo = self.cargo("rustc");
        cargo.args(["--lib", "--crate-type=staticlib", "--release"]);
        cargo.args([
            "--message-format=json-render-diagnostics",
            "--target",
            TARGET,
        ]);
        cargo.args([
            "-Zbuild-std=core,alloc",
            "-Zbuild-std-features=optimize_for_size",
        ]);
        cargo.arg("-Zpanic-immediate-abort");
        let level = match self.opt_level.parse::<u8>() {
            Ok(number) => number.to_string(),
            Err(_) => format!("{:?}", self.opt_level),
        };
        for setting in [
            &format!("opt-level={level}"),
            "lto='fat'",
            "codegen-units=1",
            "panic='immediate-abort'",
            "debug=false",
            "incremental=false",
        ] {
            cargo
                .arg("--config")
                .arg(format!("profile.release.{setting}"));
        }
        for setting in &self.settings {
            cargo.args(["--config", setting]);
        }
        if let Some(package) = &self.package {
            cargo.args(["--package", package]);
        }
        if self.quiet {
            cargo.arg("--quiet");
        }
        cargo.arg(format!("--features={}", self.features.join(",")));
        cargo.args(["--", "--emit=llvm-ir,obj"]);
        cargo
    }
}

/// Cargo reports only a copy of the static library. The original, `libSTEM.a`, lies somewhere in
/// the build folder, whose layout is cargo's own affair, and rustc has left `STEM.ll` beside it.
fn ir_beside_copy_of(library: &[u8], folder: &Path) -> Option<PathBuf> {
    fs::read_dir(folder).ok()?.find_map(|entry| {
        let entry = entry.ok()?;
        if entry.file_type().ok()?.is_dir() {
            return ir_beside_copy_of(library, &entry.path());
        }
        let name = entry.file_name().into_string().ok()?;
        let stem = name.strip_prefix("lib")?.strip_suffix(".a")?;
        let ir = folder.join(format!("{stem}.ll"));
        (ir.is_file() && fs::read(entry.path()).ok()? == library).then_some(ir)
    })
}

/// A Rust tool, without the settings that a surrounding cargo or the user's shell would pass down.
fn tool(variable: &str, default: &str) -> Command {
    const INHERITED: [&str; 8] = [
        "CARGO_BUILD_",
        "CARGO_INCREMENTAL",
        "CARGO_PROFILE_",
        "CARGO_TARGET_",
        "CARGO_UNSTABLE_",
        "RUSTC_WORKSPACE_WRAPPER",
        "RUSTC_WRAPPER",
        "RUSTFLAGS",
    ];
    let mut command = Command::new(std::env::var_os(variable).unwrap_or(default.into()));
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if text != "CARGO_BUILD_JOBS" && INHERITED.iter().any(|start| text.starts_with(start)) {
            command.env_remove(name);
        }
    }
    command
}

fn require_rust_src() -> Result<(), Error> {
    let library = match std::env::var_os(SOURCE_OVERRIDE) {
        Some(path) => PathBuf::from(path),
        None => {
            let sysroot = output(tool("RUSTC", "rustc").args(["--print", "sysroot"]))?;
            Path::new(sysroot.trim()).join("lib/rustlib/src/rust/library")
        }
    };
    if library.join("core").is_dir() {
        Ok(())
    } else {
        Err(Error::MissingRustSrc(library))
    }
}

fn output(command: &mut Command) -> Result<String, Error> {
    let program = OsString::from(command.get_program());
    let output = command.output().map_err(io_error("run", &program))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let said = if said.is_empty() {
            "see the errors above"
        } else {
            said.trim()
        };
        return Err(Error::Cargo(said.into()));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn io_error(verb: &str, object: &OsStr) -> impl FnOnce(std::io::Error) -> Error {
    let action = format!("{verb} {}", object.display());
    |cause| Error::Io { action, cause }
}
