//! The driver that has no screen of its own, and runs on the standard streams.

use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use bc11_session::{LineInput, send_keys};

use crate::raw_mode::RawMode;
use crate::{Console, Ending, Error, Served, Session, Speed, Stream, Telnet, Throttle};

/// Ctrl-], as in telnet.
const LEAVE: u8 = 0o35;
/// Piped input is read this far ahead of the guest.
const READ_AHEAD: usize = 1 << 16;
/// Time for input that is already in the pipe to be read, so that such a run is repeatable.
const FIRST_INPUT: Duration = Duration::from_millis(20);
/// A snapshot takes in this much of the input, unless the pipe falls silent, or only trickles.
const SAVED_INPUT: usize = 16 << 20;
const SILENT_PIPE: Duration = Duration::from_millis(500);
const LONGEST_SAVE: Duration = Duration::from_secs(5);
const STILL_SERVING: &str =
    "Standard input has ended. The machine runs on for telnet, until it halts or you stop it.";

/// Runs a session on the standard streams until it ends, and prints its notes on standard error.
///
/// On a terminal the keyboard is raw, and Ctrl-] leaves. A closed output pipe ends the run, quietly
/// unless it [writes files](Session::writes_files). A standard error that fails does not end it.
/// It is for the caller to print the ending's explanation.
pub fn run_plain(session: &mut dyn Session, speed: Speed) -> Result<Ending, Error> {
    run_plain_serving(session, speed, None)
}

/// The same, with the lines beside the console [served](Telnet::listen) at an address. While they
/// are, by this or by a command file, the end of standard input does not end the run.
pub fn run_plain_serving(
    session: &mut dyn Session,
    speed: Speed,
    address: Option<&str>,
) -> Result<Ending, Error> {
    let (driver, mut notes) = (thread::current(), Vec::new());
    let mut telnet = Telnet::new(move || driver.unpark());
    if let Some(address) = address {
        notes.push(telnet.listen(Served::FurtherLines, address)?);
    }
    // Nobody is on the lines that a snapshot had connected.
    for line in session.lines().iter().filter(|line| line.is_connected) {
        session.tell_line(line.id, &LineInput::HangUp);
    }
    print_notes(notes, Console::Pipe);
    match drive(session, speed, Console::of_stdin(), telnet) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe && session.writes_files() => Ok(Ending {
            status: 1,
            explanation: Some("standard output was closed, so the run was cut short and its files may be unfinished".into()),
        }),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Ending::default()),
        result => result.map_err(Error::Console),
    }
}

fn drive(
    session: &mut dyn Session,
    speed: Speed,
    console: Console,
    mut telnet: Telnet,
) -> io::Result<Ending> {
    let _raw = (console == Console::Terminal)
        .then(RawMode::enter)
        .transpose()?;
    let mut input = Some(read_stdin());
    let mut throttle = Throttle::new(speed);
    let mut delay = Some(FIRST_INPUT);
    let (mut has_ended, mut has_warned) = (false, false);
    loop {
        if console == Console::Pipe && session.is_about_to_save() {
            send_the_rest(session, &mut input)?;
        }
        let wanted =
            console == Console::Terminal || delay.is_none() || session.pending_input() < READ_AHEAD;
        if input.is_none() && delay.is_none() && !telnet.is_listening() {
            return Ok(Ending::starved());
        }
        match receive(input.as_ref().filter(|_| wanted), &telnet, delay) {
            Ok(bytes) if console == Console::Pipe => session.send(&bytes?),
            Ok(keys) => {
                let keys = keys?;
                if keys.contains(&LEAVE) {
                    io::stdout().write_all(b"\r\n")?;
                    return Ok(Ending::default());
                }
                send_keys(session, &keys);
            }
            Err(TryRecvError::Empty) => {}
            Err(TryRecvError::Disconnected) => input = None,
        }
        let is_over = input.is_none() && !telnet.is_listening();
        if !std::mem::replace(&mut has_ended, is_over) && is_over {
            session.end_input();
        }
        let progress = session.run(throttle.budget());
        print_output(session, console)?;
        delay = throttle.delay(session.machine().now(), &progress);
        for outcome in telnet.follow_requests(session) {
            match outcome {
                Ok(note) => print_notes([note], console),
                Err(error) => {
                    return Ok(Ending {
                        status: 1,
                        explanation: Some(error.to_string()),
                    });
                }
            }
        }
        let output = session.take_line_output();
        for (line, input) in telnet.exchange(session, &output) {
            session.tell_line(line, &input);
            // A guest that has a clock is due soon enough, and its time should not gain by keys.
            delay = delay.or(Some(Duration::ZERO));
        }
        if let Some(ending) = progress.ending(session.machine()) {
            return Ok(ending);
        }
        if input.is_none() && telnet.is_listening() && !std::mem::replace(&mut has_warned, true) {
            print_notes([STILL_SERVING.into()], console);
        }
    }
}

fn send_the_rest(session: &mut dyn Session, input: &mut Option<Receiver<Chunk>>) -> io::Result<()> {
    let start = Instant::now();
    while let Some(chunks) = input
        .as_ref()
        .filter(|_| session.pending_input() < SAVED_INPUT && start.elapsed() < LONGEST_SAVE)
    {
        match chunks.recv_timeout(SILENT_PIPE) {
            Ok(bytes) => session.send(&bytes?),
            Err(RecvTimeoutError::Timeout) => break,
            Err(RecvTimeoutError::Disconnected) => {
                session.end_input();
                *input = None;
            }
        }
    }
    Ok(())
}

fn print_output(session: &mut dyn Session, console: Console) -> io::Result<()> {
    for output in session.take_output() {
        match output.stream {
            Stream::Out => {
                let mut stdout = io::stdout().lock();
                stdout.write_all(&output.bytes)?;
                stdout.flush()?;
            }
            // The answers must not be lost with the complaints.
            Stream::Error => _ = io::stderr().write_all(&output.bytes),
        }
    }
    print_notes(session.take_notes(), console);
    Ok(())
}

fn print_notes(notes: impl IntoIterator<Item = String>, console: Console) {
    let newline = if console == Console::Terminal {
        "\r\n"
    } else {
        "\n"
    };
    for note in notes {
        _ = write!(io::stderr(), "{}{newline}", note.replace('\n', newline));
    }
}

type Chunk = io::Result<Vec<u8>>;

fn read_stdin() -> Receiver<Chunk> {
    let (sender, receiver) = mpsc::sync_channel(1);
    let driver = thread::current();
    thread::spawn(move || {
        let mut buffer = vec![0; READ_AHEAD];
        loop {
            let chunk = match io::stdin().read(&mut buffer) {
                Ok(0) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map(|length| buffer[..length].to_vec()),
            };
            if sender.send(chunk).is_err() {
                return;
            }
            driver.unpark();
        }
        drop(sender);
        driver.unpark();
    });
    receiver
}

/// Waits for standard input or for telnet, each of which unparks this thread.
fn receive(
    input: Option<&Receiver<Chunk>>,
    telnet: &Telnet,
    patience: Option<Duration>,
) -> Result<Chunk, TryRecvError> {
    let start = Instant::now();
    loop {
        let received = input.map_or(Err(TryRecvError::Empty), Receiver::try_recv);
        if !matches!(received, Err(TryRecvError::Empty)) || telnet.has_work() {
            return received;
        }
        match patience.map(|patience| patience.saturating_sub(start.elapsed())) {
            Some(Duration::ZERO) => return received,
            Some(left) => thread::park_timeout(left),
            None => thread::park(),
        }
    }
}
