//! `cargo xtask picture`: runs `bc11` in a pseudo-terminal, and draws what it shows for the README.

mod svg;

use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use portable_pty::{CommandBuilder, PtySize, native_pty_system};

const COLUMNS: u16 = 122;
const ROWS: u16 = 45;
const PICTURE: &str = "docs/machine-room.svg";
const PATIENCE: Duration = Duration::from_secs(60);

/// The last line is still being worked on when the picture is taken, so that the lamps glow.
const TYPED: &str = "\
2^1279 - 1\r\
scale = 130; 4*a(1)\r\
define f(n) {\r  if (n < 2) return (1)\r  return (n * f(n - 1))\r}\r\
f(52)\r\
obase = 8; 2^22 - 1\r\
obase = 10; scale = 2000; e(1)\r";

pub(crate) fn run() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
    let cargo = std::env::var_os("CARGO").unwrap_or("cargo".into());
    let bc11 = ["--package", "bc11", "--bin", "bc11"];
    let built = Command::new(&cargo).current_dir(&root).arg("build").args(bc11).status()?;
    ensure!(built.success(), "bc11 did not build");

    let mut command = CommandBuilder::new(cargo);
    command.cwd(&root);
    command.args(["run", "--quiet"]);
    command.args(bc11);
    command.args(["--", "-l", "--dialect", "v7", "--speed", "real"]);
    command.env_remove("NO_COLOR");
    command.env("TERM", "xterm-256color");
    command.env("COLORTERM", "truecolor");
    let size = PtySize { rows: ROWS, cols: COLUMNS, ..PtySize::default() };
    let pty = native_pty_system().openpty(size)?;
    let mut child = pty.slave.spawn_command(command)?;
    let mut keyboard = pty.master.take_writer()?;
    let window = watch(pty.master.try_clone_reader()?, &mut keyboard);
    child.kill()?;
    std::fs::write(root.join(PICTURE), svg::draw(window?.screen()))?;
    println!("wrote {PICTURE}");
    Ok(())
}

fn watch(mut output: Box<dyn Read + Send>, keyboard: &mut dyn Write) -> Result<vt100::Parser> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = output.read(&mut buffer) {
            let _ = sender.send(buffer[..count].to_vec());
        }
    });
    let mut window = vt100::Parser::new(ROWS, COLUMNS, 0);
    let mut wait_for = |text: &str, more_frames: usize| -> Result<()> {
        let mut sightings = 0;
        while sightings <= more_frames {
            window.process(&receiver.recv_timeout(PATIENCE).with_context(|| format!("bc11 never showed {text:?}"))?);
            sightings += usize::from(window.screen().contents().contains(text));
        }
        Ok(())
    };
    wait_for("F1 help", 0)?;
    keyboard.write_all(TYPED.as_bytes())?;
    wait_for("e(1)", 20)?;
    Ok(window)
}
