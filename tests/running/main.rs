//! `bc11 run` and `bc11 boot`: tapes, command files, a.out files and disks.

mod assemble;
mod commands;
mod damage;
mod dialogues;
mod disks;
mod drives;
mod execution;
mod media;
mod media_systems;
mod memory;
mod outputs;
mod packs;
mod resuming;
mod root;
mod tapes;
mod unix;
mod waiting;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde::Deserialize;
use tempfile::TempDir;

/// What a run of `bc11` gave.
#[derive(Debug)]
struct Run {
    bytes: Vec<u8>,
    stdout: String,
    stderr: String,
    status: i32,
}

impl Run {
    #[track_caller]
    fn assert_refused(&self, cause: &str) {
        assert!(
            self.status != 0 && self.stderr.contains(cause),
            "{cause}: {self:?}"
        );
    }

    /// The value of a line of `--stats`.
    #[track_caller]
    fn stat(&self, name: &str) -> u64 {
        let value = self
            .stderr
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
        value
            .and_then(|value| value.parse().ok())
            .unwrap_or_else(|| panic!("no {name} in {self:?}"))
    }
}

/// A temporary folder holding these files.
fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

/// Where files have no modes, an a.out is executable as it is.
fn make_executable(path: &Path) {
    assert!(path.is_file());
    #[cfg(unix)]
    std::fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
}

#[track_caller]
fn contents(folder: impl AsRef<Path>, name: &str) -> Vec<u8> {
    std::fs::read(folder.as_ref().join(name)).unwrap()
}

/// `bc11` in a folder, with arguments that are separated by spaces.
fn command(folder: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bc11"));
    command
        .args(arguments.split_whitespace())
        .current_dir(folder);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn spawn(folder: impl AsRef<Path>, arguments: &str) -> Child {
    command(folder, arguments).spawn().unwrap()
}

fn bc11(folder: impl AsRef<Path>, arguments: &str, input: impl AsRef<[u8]>) -> Run {
    let mut child = spawn(&folder, arguments);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // A program need not read all of its input.
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    Run {
        stdout: String::from_utf8_lossy(&output.stdout).replace('\r', ""),
        stderr: String::from_utf8_lossy(&output.stderr).into(),
        status: output.status.code().expect("no signal"),
        bytes: output.stdout,
    }
}

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A program and what Seventh Edition bc printed for it. Where we differ, that is `original`.
#[derive(Deserialize)]
struct Case {
    name: String,
    #[serde(default)]
    args: Vec<String>,
    input: String,
    output: String,
    original: Option<String>,
}

/// Those of the files that are `wanted`, by name.
fn cases(wanted: impl Fn(&str) -> bool) -> Vec<Case> {
    #[derive(Deserialize)]
    struct File {
        case: Vec<Case>,
    }
    let files = std::fs::read_dir(project("tests/cases/v7")).unwrap();
    let files = files
        .map(Result::unwrap)
        .filter(|file| wanted(&file.file_name().to_string_lossy()));
    let texts = files.map(|file| std::fs::read_to_string(file.path()).unwrap());
    let cases: Vec<_> = texts
        .flat_map(|text| {
            toml::from_str::<File>(&text.replace("\r\n", "\n"))
                .unwrap()
                .case
        })
        .collect();
    assert!(cases.len() > 300);
    cases
}
