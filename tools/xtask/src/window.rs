//! A command in a pseudo-terminal, and what it shows there.

use std::io::Write;
use std::process::Command;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::{Context, Result};
use portable_pty::{Child, CommandBuilder, PtySize, native_pty_system};
use wait4::Wait4;

/// The smallest window in which the panel and the terminal's case show whole, with a margin.
const COLUMNS: u16 = 122;
const ROWS: u16 = 46;
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Window {
    child: Box<dyn Child>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    terminal: vt100::Parser,
}

impl Window {
    /// Starts `bc11`, and waits until it has drawn itself.
    pub(crate) fn open(bc11: &Command) -> Result<Self> {
        Self::open_sized(bc11, COLUMNS, ROWS)
    }

    pub(crate) fn open_sized(bc11: &Command, columns: u16, rows: u16) -> Result<Self> {
        let mut command = CommandBuilder::new(bc11.get_program());
        command.args(bc11.get_args());
        command.env_clear();
        command.env("TERM", "xterm-256color");
        command.env("COLORTERM", "truecolor");
        let pty = native_pty_system().openpty(PtySize {
            rows,
            cols: columns,
            ..PtySize::default()
        })?;
        let mut reader = pty.master.try_clone_reader()?;
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        let mut window = Self {
            child: pty.slave.spawn_command(command)?,
            keyboard: pty.master.take_writer()?,
            output,
            terminal: vt100::Parser::new(rows, columns, 0),
        };
        window.expect("", "F1 help")?;
        Ok(window)
    }

    /// Types, and takes in output until `text` shows.
    pub(crate) fn expect(&mut self, keys: &str, text: &str) -> Result<()> {
        self.keyboard.write_all(keys.as_bytes())?;
        while !self.screen().contents().contains(text) {
            self.receive()
                .with_context(|| format!("bc11 never showed {text:?}"))?;
        }
        Ok(())
    }

    /// Takes in the next piece of output.
    pub(crate) fn receive(&mut self) -> Result<()> {
        self.terminal.process(&self.output.recv_timeout(PATIENCE)?);
        Ok(())
    }

    pub(crate) fn screen(&self) -> &vt100::Screen {
        self.terminal.screen()
    }

    /// Leaves by the menu, and gives the CPU seconds that the whole run took.
    pub(crate) fn close(mut self) -> Result<f64> {
        // The last key answers the question that a changed pack brings.
        self.keyboard.write_all(b"\x1dqn")?;
        let child = self.child.downcast_mut::<std::process::Child>();
        let usage = child.context("this needs Unix")?.wait4()?.rusage;
        Ok((usage.utime + usage.stime).as_secs_f64())
    }
}
