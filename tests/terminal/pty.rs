//! A command running in a pseudo-terminal, and the window that a person would be looking at.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Reached only by a failing test, so it allows for a very busy machine.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Pty {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    window: vt100::Parser,
    /// All that the command has written.
    pub(crate) bytes: Vec<u8>,
}

fn size(columns: u16, rows: u16) -> PtySize {
    PtySize {
        rows,
        cols: columns,
        ..PtySize::default()
    }
}

impl Pty {
    pub(crate) fn spawn(command: CommandBuilder, columns: u16, rows: u16) -> Self {
        let pair = native_pty_system().openpty(size(columns, rows)).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        Self {
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            child,
            output,
            window: vt100::Parser::new(rows, columns, 100_000),
            bytes: Vec::new(),
        }
    }

    pub(crate) fn send(&mut self, keys: impl AsRef<[u8]>) {
        self.keyboard.write_all(keys.as_ref()).unwrap();
    }

    /// Takes in more output. False once the command has closed the terminal.
    #[track_caller]
    fn receive(&mut self, start: Instant) -> bool {
        match self
            .output
            .recv_timeout(PATIENCE.saturating_sub(start.elapsed()))
        {
            Ok(bytes) => {
                self.window.process(&bytes);
                self.bytes.extend(bytes);
                true
            }
            Err(mpsc::RecvTimeoutError::Disconnected) => false,
            Err(_) => panic!("timed out, showing:\n{}", self.text()),
        }
    }

    #[track_caller]
    pub(crate) fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(
                self.receive(start),
                "ended early, showing:\n{}",
                self.text()
            );
        }
    }

    pub(crate) fn text(&self) -> String {
        let rows: Vec<String> = self.window.screen().rows(0, u16::MAX).collect();
        rows.iter()
            .map(|row| format!("{}\n", row.trim_end()))
            .collect()
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}
