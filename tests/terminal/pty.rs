//! A command running in a pseudo-terminal, and the window that a person would be looking at.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

pub(crate) const F1: &str = "\x1bOP";
pub(crate) const F5: &str = "\x1b[15~";
pub(crate) const F6: &str = "\x1b[17~";
pub(crate) const F7: &str = "\x1b[18~";
pub(crate) const F8: &str = "\x1b[19~";
pub(crate) const F9: &str = "\x1b[20~";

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
    /// The line settings before the command began.
    settings: String,
}

fn size(columns: u16, rows: u16) -> PtySize {
    PtySize {
        rows,
        cols: columns,
        ..PtySize::default()
    }
}

/// `bc11`, unaffected by the environment of whoever runs the tests.
pub(crate) fn bc11_command(arguments: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_bc11"));
    command.args(arguments);
    command.env_clear();
    command.env("TERM", "xterm-256color");
    command
}

impl Pty {
    /// `bc11` in a window of 80 by 24, once it has drawn itself.
    pub(crate) fn bc11(arguments: &[&str]) -> Self {
        Self::ready(bc11_command(arguments))
    }

    pub(crate) fn bc11_in(directory: &Path, arguments: &[&str]) -> Self {
        let mut command = bc11_command(arguments);
        command.cwd(directory);
        Self::ready(command)
    }

    pub(crate) fn ready(command: CommandBuilder) -> Self {
        let mut pty = Self::spawn(command, 80, 24);
        pty.wait_for("11/70");
        pty
    }

    pub(crate) fn spawn(command: CommandBuilder, columns: u16, rows: u16) -> Self {
        let pair = native_pty_system().openpty(size(columns, rows)).unwrap();
        let settings = format!("{:?}", pair.master.get_termios());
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
            window: vt100::Parser::new(rows, columns, 0),
            bytes: Vec::new(),
            settings,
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

    #[track_caller]
    pub(crate) fn wait_for(&mut self, text: &str) {
        self.wait_until(|pty| pty.text().contains(text));
    }

    /// Types, and waits for the answer to show.
    #[track_caller]
    pub(crate) fn expect(&mut self, keys: &str, text: &str) {
        self.send(keys);
        self.wait_for(text);
    }

    pub(crate) fn resize(&mut self, columns: u16, rows: u16) {
        self.window.screen_mut().set_size(rows, columns);
        self.master.resize(size(columns, rows)).unwrap();
    }

    /// Clicks so many rows below the start of a legend.
    pub(crate) fn click(&mut self, legend: &str, below: usize) {
        let text = self.text();
        let (row, line) = text
            .lines()
            .enumerate()
            .find(|(_, line)| line.contains(legend))
            .unwrap();
        let column = line[..line.find(legend).unwrap()].chars().count();
        let place = format!("\x1b[<0;{};{}", column + 1, row + below + 1);
        self.send(format!("{place}M{place}m"));
    }

    pub(crate) fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    }

    /// Whether the line settings are those from before the command began.
    pub(crate) fn has_first_settings(&self) -> bool {
        format!("{:?}", self.master.get_termios()) == self.settings
    }

    /// Waits for a change that prints nothing.
    #[track_caller]
    pub(crate) fn poll_until(&self, done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < PATIENCE, "timed out");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    pub(crate) fn is_stopped(&self) -> bool {
        let id = self.child.process_id().unwrap().to_string();
        let stat = std::fs::read_to_string(format!("/proc/{id}/stat"));
        stat.map(|stat| stat.contains(") T ")).unwrap_or_else(|_| {
            let ps = std::process::Command::new("ps")
                .args(["-o", "stat=", "-p", &id])
                .output();
            ps.unwrap().stdout.contains(&b'T')
        })
    }

    /// Puts text in the window, as a shell would.
    pub(crate) fn scribble(&mut self, text: &str) {
        self.window.process(text.as_bytes());
    }

    /// Waits for the command to end, checks that it left the terminal as it was, and gives its status.
    #[track_caller]
    pub(crate) fn finish(&mut self) -> u32 {
        let start = Instant::now();
        while self.receive(start) {}
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(screen.bgcolor(), vt100::Color::Default);
        assert_eq!(format!("{:?}", self.master.get_termios()), self.settings);
        self.child.wait().unwrap().exit_code()
    }

    /// What was printed after the window closed, which stays in the host's scrollback.
    pub(crate) fn left_behind(&self) -> String {
        let all = String::from_utf8_lossy(&self.bytes);
        all.rsplit_once("\x1b[?25h")
            .unwrap()
            .1
            .replace("\r\n", "\n")
    }

    pub(crate) fn screen(&self) -> &vt100::Screen {
        self.window.screen()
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
