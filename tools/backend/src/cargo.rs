//! Has cargo and rustc turn a crate into one module of LLVM IR.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::llvm::MODULE_START;
use crate::{Error, hints};

/// LLVM has no PDP-11, but this target has the same data model.
const TARGET: &str = "msp430-none-elf";
/// Cargo's own override for the place of the standard library's source.
const SOURCE_OVERRIDE: &str = "__CARGO_TESTS_ONLY_SRC_ROOT";

/// Cargo shows rustc's errors itself, and tells us only what it has made.
const SHOW_ERRORS: &str = "--message-format=json-render-diagnostics";

/// The package and the library of the runtime.
const RUNTIME_PACKAGE: &str = "bc11-runtime";
const RUNTIME_LIBRARY: &str = "pdp11";

/// One of the crates in a package.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// Its library.
    Library,
    /// A binary.
    Binary(String),
    /// A binary in `examples`.
    Example(String),
    /// An integration test.
    Test(String),
}

/// What a package's manifest says.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Package {
    /// Its name.
    pub name: String,
    /// Its crates, and whether `cargo test` tests each.
    pub targets: Vec<(Target, bool)>,
    /// The binary that `cargo run` would choose among several.
    pub default_run: Option<String>,
    /// Whether it depends on the runtime.
    pub uses_runtime: bool,
}

/// A `no_std` crate, and how to build it.
#[derive(Debug, Clone, Hash)]
pub struct Crate {
    manifest: PathBuf,
    package: Option<String>,
    features: Vec<String>,
    target_dir: Option<PathBuf>,
    opt_level: String,
    settings: Vec<String>,
    quiet: bool,
    target: Target,
    default_features: bool,
    all_features: bool,
    tests: bool,
    panic_handler: bool,
    line_tables: bool,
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
            target: Target::Library,
            default_features: true,
            all_features: false,
            tests: false,
            panic_handler: false,
            line_tables: false,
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

    /// Chooses another of the package's crates than its library.
    #[must_use]
    pub fn target(mut self, target: Target) -> Self {
        self.target = target;
        self
    }

    /// Says whether the default features are on, as they are at first.
    #[must_use]
    pub fn default_features(mut self, on: bool) -> Self {
        self.default_features = on;
        self
    }

    /// Turns on every feature.
    #[must_use]
    pub fn all_features(mut self, on: bool) -> Self {
        self.all_features = on;
        self
    }

    /// Builds the crate's `#[test]` functions, for the runtime's harness to run.
    #[must_use]
    pub fn tests(mut self, on: bool) -> Self {
        self.tests = on;
        self
    }

    /// Has a panic call the `#[panic_handler]`. Otherwise it calls `__abort`, and has no message.
    #[must_use]
    pub fn panic_handler(mut self, on: bool) -> Self {
        self.panic_handler = on;
        self
    }

    /// Keeps each instruction's place in the source, for [`Program::lines`](crate::Program::lines)
    /// and for refusals.
    #[must_use]
    pub fn line_tables(mut self, on: bool) -> Self {
        self.line_tables = on;
        self
    }

    /// Asks cargo about the package.
    pub fn describe(&self) -> Result<Package, Error> {
        let metadata = self.metadata()?;
        let manifest = self.manifest.canonicalize().ok();
        let is_chosen = |package: &&Value| match &self.package {
            Some(name) => package["name"] == name.as_str(),
            None => path(&package["manifest_path"]).canonicalize().ok() == manifest,
        };
        let is_default = |package: &&Value| {
            let defaults = items(&metadata["workspace_default_members"]);
            self.package.is_none() && defaults == [package["id"].clone()]
        };
        let packages = items(&metadata["packages"]).iter();
        let package = (packages.clone().find(is_chosen)).or(packages.clone().find(is_default));
        let Some(package) = package else {
            let names: Vec<_> = packages.filter_map(|it| it["name"].as_str()).collect();
            let names = names.join(", ");
            return Err(Error::Cargo(format!(
                "choose one of these packages: {names}"
            )));
        };
        let target = |target: &Value| {
            let name = target["name"].as_str()?.to_owned();
            let kind = match target["kind"][0].as_str()? {
                "bin" => Target::Binary(name),
                "example" => Target::Example(name),
                "test" => Target::Test(name),
                "bench" | "custom-build" | "proc-macro" => return None,
                _ => Target::Library,
            };
            Some((kind, target["test"] == true))
        };
        let mut dependencies = items(&package["dependencies"]).iter();
        Ok(Package {
            name: package["name"].as_str().unwrap_or_default().into(),
            targets: items(&package["targets"])
                .iter()
                .filter_map(target)
                .collect(),
            default_run: package["default_run"].as_str().map(String::from),
            uses_runtime: dependencies.any(|it| it["name"] == RUNTIME_PACKAGE),
        })
    }

    /// Compiles the crate and all that it uses to one optimised module of LLVM IR.
    ///
    /// rustc leaves `compiler_builtins` out of that. If the crate has floats, which need it, its
    /// module comes first.
    pub fn emit_ir(&self) -> Result<String, Error> {
        let read =
            |path: &Path| fs::read_to_string(path).map_err(io_error("read", path.as_os_str()));
        let (path, artifacts) = self.build()?;
        let program = read(&path)?;
        let mut words = program.split([' ', '(', ',']);
        if !words.any(|word| matches!(word, "float" | "double")) {
            return Ok(program);
        }
        let builtins = library_named("compiler_builtins", &artifacts)?;
        let stem = builtins.file_stem().unwrap_or_default().to_string_lossy();
        let name = format!("{}.ll", stem.trim_start_matches("lib"));
        let builtins = read(&builtins.with_file_name(name))?;
        Ok(format!("{builtins}{MODULE_START}'program'\n{program}"))
    }

    /// The MSP430 object file that LLVM itself makes of a library's IR, to measure our code against.
    pub fn emit_msp430_object(&self) -> Result<Vec<u8>, Error> {
        let path = self.build()?.0.with_extension("o");
        fs::read(&path).map_err(io_error("read", path.as_os_str()))
    }

    /// Runs cargo, and returns the path of the IR and what cargo says it made.
    fn build(&self) -> Result<(PathBuf, Vec<Value>), Error> {
        let metadata = self.metadata()?;
        require_rust_src()?;
        let folder = ["build_directory", "target_directory"]
            .into_iter()
            .find_map(|key| metadata[key].as_str())
            .ok_or_else(|| Error::Cargo("`cargo metadata` names no build folder".into()))?;
        let folder = Path::new(folder).join(TARGET);
        let no_ir = || Error::Cargo(format!("it left no LLVM IR in {}", folder.display()));
        if self.target == Target::Library && !self.tests {
            let artifacts = self.artifacts(&["--emit=llvm-ir,obj".into()])?;
            let library = artifacts.last().map(|last| path(&last["filenames"][0]));
            let library =
                library.ok_or_else(|| Error::Cargo("it left no static library".into()))?;
            let contents = fs::read(library).map_err(io_error("read", library.as_os_str()))?;
            let ir =
                search(&folder, &|path| ir_beside_copy_of(&contents, path)).ok_or_else(no_ir)?;
            return Ok((ir, artifacts));
        }
        // Nothing is linked, so there is no file to find the IR by. It gets a name of our own, which
        // no other build has.
        let mut hasher = DefaultHasher::new();
        (self, self.manifest.canonicalize().ok()).hash(&mut hasher);
        let ending = format!("-{:016x}", hasher.finish());
        let mut options = vec![OsString::from(format!("-Cextra-filename={ending}"))];
        if self.tests {
            // With this option rustc does nothing, so only the dependencies are built.
            let dependencies = self.artifacts(&["--version".into()])?;
            let runtime = library_named(RUNTIME_LIBRARY, &dependencies)?;
            // Debug assertions would bring in the standard library's own, which take much room.
            options.push("-Zub-checks=no".into());
            options.push(OsString::from_iter([
                "--extern=test=".as_ref(),
                runtime.as_os_str(),
            ]));
        }
        let (artifacts, ending) = (self.artifacts(&options)?, ending + ".ll");
        let ir = search(&folder, &|path| {
            path.to_string_lossy()
                .ends_with(&ending)
                .then(|| path.into())
        });
        Ok((ir.ok_or_else(no_ir)?, artifacts))
    }

    /// Builds with these options for rustc, and gives cargo's message about each thing that it made.
    fn artifacts(&self, options: &[OsString]) -> Result<Vec<Value>, Error> {
        let mut cargo = self.command();
        cargo.args([SHOW_ERRORS, "--"]).args(options);
        match output(cargo.stderr(Stdio::inherit())) {
            Ok(printed) => {
                let mut messages = messages(&printed);
                messages.retain(|message| message["reason"] == "compiler-artifact");
                Ok(messages)
            }
            Err(Error::Cargo(said)) => Err(Error::Cargo(said + &self.hints(options))),
            Err(error) => Err(error),
        }
    }

    /// Advice on a build that has failed. Cargo either shows errors or hands them over, so it must
    /// fail once more.
    fn hints(&self, options: &[OsString]) -> String {
        let mut cargo = self.command();
        cargo.args(["--message-format=json", "--offline", "--"]);
        let printed = cargo.args(options).output().map(|output| output.stdout);
        let messages = messages(&String::from_utf8_lossy(&printed.unwrap_or_default()));
        let hints = hints::for_errors(&messages).into_iter();
        hints.map(|hint| format!("\nhint: {hint}")).collect()
    }

    fn metadata(&self) -> Result<Value, Error> {
        if !self.manifest.is_file() {
            return Err(Error::MissingManifest(self.manifest.clone()));
        }
        let mut cargo = self.cargo("metadata");
        for setting in &self.settings {
            cargo.args(["--config", setting]);
        }
        let metadata = output(cargo.args(["--no-deps", "--format-version=1"]))?;
        Ok(serde_json::from_str(&metadata).unwrap_or_default())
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
        // A binary must be "linked", and `rustc -V --` is a command that every user has and that
        // ignores its arguments. Only a flag for every crate reaches `compiler_builtins`.
        let mut flags = OsString::from("--emit=llvm-ir\x1f-Clinker=");
        flags.push(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        flags.push("\x1f-Zpre-link-args=-V --");
        // This outranks every other source of flags, configuration files included.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags);
        cargo.env("RUSTC_BOOTSTRAP", "1");
        cargo
    }

    /// The command that builds.
    fn command(&self) -> Command {
        let mut cargo = self.cargo("rustc");
        match &self.target {
            Target::Library if self.tests => cargo.arg("--lib"),
            Target::Library => cargo.args(["--lib", "--crate-type=staticlib"]),
            Target::Binary(name) => cargo.args(["--bin", name]),
            Target::Example(name) => cargo.args(["--example", name]),
            Target::Test(name) => cargo.args(["--test", name]),
        };
        if self.tests {
            // To `cargo rustc` this means the release profile, with tests.
            cargo.args(["--profile=bench", "-Zpanic-abort-tests"]);
        } else {
            cargo.arg("--release");
        }
        cargo.args(["--target", TARGET]);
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
            format!("opt-level={level}").as_str(),
            "lto='fat'",
            "codegen-units=1",
            if self.panic_handler {
                "panic='abort'"
            } else {
                "panic='immediate-abort'"
            },
            if self.line_tables {
                "debug='line-tables-only'"
            } else {
                "debug=false"
            },
            "incremental=false",
        ] {
            cargo
                .arg("--config")
                .arg(format!("profile.release.{setting}"));
        }
        if self.panic_handler {
            // A panic's place is in the program, where the host's whole path would only take room.
            cargo.args([
                "-Ztrim-paths",
                "--config=profile.release.trim-paths='macro'",
            ]);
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
        cargo.args((!self.default_features).then_some("--no-default-features"));
        cargo.args(self.all_features.then_some("--all-features"));
        cargo
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn path(text: &Value) -> &Path {
    Path::new(text.as_str().unwrap_or_default())
}

fn messages(printed: &str) -> Vec<Value> {
    let parse = |line| serde_json::from_str(line).ok();
    printed.lines().filter_map(parse).collect()
}

/// The `rlib` of a dependency.
fn library_named<'a>(name: &str, artifacts: &'a [Value]) -> Result<&'a Path, Error> {
    let named = artifacts.iter().filter(|it| it["target"]["name"] == name);
    let mut files = named.map(|it| path(&it["filenames"][0]));
    let is_for_us = |file: &&Path| file.iter().any(|part| part == TARGET);
    let library = files.find(is_for_us);
    library.ok_or_else(|| Error::Cargo(format!("it built no library called `{name}`")))
}

/// The first thing that `look` finds from a file in the build folder, whose layout is cargo's own affair.
fn search(folder: &Path, look: &dyn Fn(&Path) -> Option<PathBuf>) -> Option<PathBuf> {
    fs::read_dir(folder).ok()?.find_map(|entry| {
        let entry = entry.ok()?;
        if entry.file_type().ok()?.is_dir() {
            search(&entry.path(), look)
        } else {
            look(&entry.path())
        }
    })
}

/// Cargo reports only a copy of the static library. Beside the original, `libSTEM.a`, rustc has left
/// `STEM.ll`.
fn ir_beside_copy_of(library: &[u8], file: &Path) -> Option<PathBuf> {
    let stem = file
        .file_name()?
        .to_str()?
        .strip_prefix("lib")?
        .strip_suffix(".a")?;
    let ir = file.with_file_name(format!("{stem}.ll"));
    (ir.is_file() && fs::read(file).ok()? == library).then_some(ir)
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
