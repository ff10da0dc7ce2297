//! Starts a command of ours and collects what it does.

use std::io::{Read, Write};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// Only a hang takes this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    Host,
    Pdp11,
}

impl Engine {
    pub(crate) const BOTH: [Self; 2] = [Self::Host, Self::Pdp11];

    pub(crate) fn bc(self, dialect: &str) -> Command {
        let mut command = clean(match self {
            Self::Host => env!("CARGO_BIN_EXE_bc-native"),
            Self::Pdp11 => env!("CARGO_BIN_EXE_bc11"),
        });
        command.args(["--dialect", dialect]);
        command
    }

    pub(crate) fn dc(self, dialect: &str) -> Command {
        let mut command = match self {
            Self::Host => clean(env!("CARGO_BIN_EXE_dc-native")),
            Self::Pdp11 => clean(env!("CARGO_BIN_EXE_bc11")),
        };
        command.args((self == Self::Pdp11).then_some("dc"));
        command.args(["--dialect", dialect]);
        command
    }
}

/// A command on pipes, without the variables that would change how bc behaves.
pub(crate) fn clean(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    for name in [
        "BC_DIALECT",
        "BC_ENV_ARGS",
        "BC_LINE_LENGTH",
        "DC_ENV_ARGS",
        "POSIXLY_CORRECT",
    ] {
        command.env_remove(name);
    }
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// Feeds `input` to `command` and waits for its end. One that hangs is killed.
pub(crate) fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    finish(command.spawn().expect("the command starts"), input.as_ref())
}

pub(crate) fn finish(mut child: Child, input: &[u8]) -> Output {
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let (closed, closing) = mpsc::channel::<()>();
    thread::scope(|scope| {
        // The command may rightly end before it has read everything.
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input)));
        let stdout = scope.spawn(|| read_all(stdout));
        let stderr = scope.spawn(|| {
            let _closed = closed;
            read_all(stderr)
        });
        if closing.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            child.kill().unwrap();
        }
        let status = child.wait().unwrap();
        Output {
            status,
            stdout: stdout.join().unwrap(),
            stderr: stderr.join().unwrap(),
        }
    })
}

fn read_all(pipe: Option<impl Read>) -> Vec<u8> {
    let mut bytes = Vec::new();
    if let Some(mut pipe) = pipe {
        pipe.read_to_end(&mut bytes).unwrap();
    }
    bytes
}

pub(crate) fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
