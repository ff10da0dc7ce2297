//! Lines served by telnet, on loopback and at ports that the host chooses.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use bc11_emu::devices::DeviceKind;
use bc11_host::{Served, Session, Telnet};
use bc11_session::{LineId, LineInput};
use tempfile::TempDir;

use crate::operator::echo_pack;
use crate::stepper::bare_machine;

const PATIENCE: Duration = Duration::from_secs(60);

struct Server {
    child: Child,
    first_note: String,
    _folder: TempDir,
}

impl Server {
    fn start(arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("echo.dsk"), echo_pack()).unwrap();
        let commands = "set dz enabled\nset dz lines=8\natt dz 0\natt rk0 echo.dsk\nboot rk0\n";
        std::fs::write(folder.path().join("echo.ini"), commands).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_bc11"));
        command.args(arguments).current_dir(&folder);
        command.stdin(Stdio::null()).stdout(Stdio::null());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut notes = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        let first_note = notes.find(|it| it.as_ref().unwrap().contains("telnet"));
        Self {
            first_note: first_note.unwrap().unwrap(),
            child,
            _folder: folder,
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn call(advice: &str) -> TcpStream {
    let (_, port) = advice.split_once("telnet 127.0.0.1 ").expect(advice);
    let stream = TcpStream::connect(("127.0.0.1", port.parse().unwrap())).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream
}

/// Gives all that has come, up to the first `end`.
fn read_through(stream: &mut TcpStream, end: &str) -> String {
    let mut bytes = Vec::new();
    while !bytes.ends_with(end.as_bytes()) {
        let mut byte = [0];
        let outcome = stream.read_exact(&mut byte);
        assert!(outcome.is_ok(), "no {end:?} in {}", bytes.escape_ascii());
        bytes.extend(byte);
    }
    bytes.escape_ascii().to_string()
}

#[test]
fn callers_get_a_line_each_after_standard_input_has_ended() {
    for arguments in [
        &["boot", "echo.dsk", "--telnet", "0"][..],
        &["run", "echo.ini"],
    ] {
        let server = Server::start(arguments);
        let mut callers = Vec::new();
        for line in 0..8 {
            let mut caller = call(&server.first_note);
            let greeting = read_through(&mut caller, "\r\n\r\n");
            assert!(
                greeting.starts_with(r"\xff\xfb\x01\xff\xfb\x03"),
                "{greeting}"
            );
            assert!(greeting.contains(&format!("on dz{line}.")), "{greeting}");
            callers.push(caller);
        }
        read_through(&mut call(&server.first_note), "All lines are busy.\r\n");
        callers[0].write_all(b"one\r\0.").unwrap();
        callers[1].write_all(b"two\r\n.").unwrap();
        assert_eq!(read_through(&mut callers[0], "."), r"one\r\x00.");
        assert_eq!(read_through(&mut callers[1], "."), r"two\r\x00.");

        callers[1].shutdown(std::net::Shutdown::Write).unwrap();
        callers[1].read_to_end(&mut Vec::new()).unwrap();
        let mut next = call(&server.first_note);
        read_through(&mut next, "on dz1.\r\n\r\n");
        next.write_all(b"again").unwrap();
        assert_eq!(read_through(&mut next, "again"), "again");
    }
}

#[test]
fn a_line_can_have_a_port_of_its_own() {
    let mut computer = bare_machine();
    for command in [
        "att dz line=0,0",
        "att dz line=3,0",
        "att dz line=200,0",
        "att dz 0",
    ] {
        computer.operate(command).unwrap();
    }
    let mut telnet = Telnet::new(|| {});
    let mut ports = telnet.follow_requests(&mut computer);
    let mut callers = Vec::new();
    for greeting in ["on dz1.", "does not have that line.", "on dz3.", "on dz0."] {
        let mut caller = call(&ports.pop().unwrap().unwrap());
        caller.set_nonblocking(true).unwrap();
        let start = Instant::now();
        while caller.peek(&mut [0]).is_err() {
            assert!(start.elapsed() < PATIENCE);
            telnet.exchange(&computer, &[]);
        }
        telnet.exchange(&computer, &[]);
        caller.set_nonblocking(false).unwrap();
        read_through(&mut caller, greeting);
        callers.push(caller);
    }
}

#[test]
fn a_port_that_cannot_be_had_is_named() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    for (address, cause) in [(&*port, "the port is in use"), ("70000", "expected PORT")] {
        let mut server = Server::start(&["boot", "echo.dsk", "--telnet", address]);
        let note = &server.first_note;
        assert!(note.contains(&format!("{address}: {cause}")), "{note}");
        assert_eq!(server.child.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn a_caller_that_floods_and_never_reads_is_made_to_wait_and_then_missed() {
    let (mut computer, line) = (bare_machine(), LineId::Further(DeviceKind::DZ11, 0));
    computer.operate("set dz enabled").unwrap();
    let mut telnet = Telnet::new(|| {});
    let mut caller = Some(call(&telnet.listen(Served::FurtherLines, "0").unwrap()));
    caller.as_ref().unwrap().set_nonblocking(true).unwrap();
    let (start, mut is_held) = (Instant::now(), false);
    loop {
        assert!(start.elapsed() < PATIENCE);
        let is_blocked = (caller.as_mut()).is_some_and(|it| it.write(&[b'x'; 1 << 16]).is_err());
        let output = Vec::from_iter((!is_held).then(|| (line, vec![b'y'; 1 << 16])));
        for (line, input) in telnet.exchange(&computer, &output) {
            computer.tell_line(line, &input);
            match input {
                LineInput::Hold(holds) => is_held = holds,
                LineInput::HangUp => return assert!(caller.is_none()),
                _ => {}
            }
        }
        let pending = computer.lines()[0].pending_input;
        assert!(pending < 1 << 17);
        caller.take_if(|_| is_blocked && is_held && pending >= 1 << 16 && !telnet.has_work());
    }
}
