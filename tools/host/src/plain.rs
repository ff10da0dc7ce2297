//! The driver that has no screen of its own, and runs on the standard streams.

use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use bc11_session::send_keys;

use crate::raw_mode::RawMode;
use crate::{Console, Ending, Error, Session, Speed, Stream, Throttle};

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

/// Runs a session on the standard streams until it ends, and prints its notes on standard error.
///
/// On a terminal the keyboard is raw, and Ctrl-] leaves. A closed output pipe ends the run, quietly
/// unless it [writes files](Session::writes_files). A standard error that fails does not end it.
/// It is for the caller to print the ending's explanation.
pub fn run_plain(session: &mut dyn Session, speed: Speed) -> Result<Ending, Error> {
    match drive(session, speed, Console::of_stdin()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe && session.writes_files() => Ok(Ending {
            status: 1,
            explanation: Some("standard output was closed, so the run was cut short and its files may be unfinished".into()),
        }),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Ending::default()),
        result => result.map_err(Error::Console),
    }
}

fn drive(session: &mut dyn Session, speed: Speed, console: Console) -> io::Result<Ending> {
    let _raw = (console == Console::Terminal)
        .then(RawMode::enter)
        .transpose()?;
    let mut input = Some(read_stdin());
    let mut throttle = Throttle::new(speed);
    let mut delay = Some(FIRST_INPUT);
    loop {
        if console == Console::Pipe && session.is_about_to_save() {
            send_the_rest(session, &mut input)?;
        }
        let wanted =
            console == Console::Terminal || delay.is_none() || session.pending_input() < READ_AHEAD;
        match input
            .as_ref()
            .filter(|_| wanted)
            .map(|input| receive(input, delay))
        {
            Some(Ok(bytes)) if console == Console::Pipe => session.send(&bytes?),
            Some(Ok(keys)) => {
                let keys = keys?;
                if keys.contains(&LEAVE) {
                    io::stdout().write_all(b"\r\n")?;
                    return Ok(Ending::default());
                }
                send_keys(session, &keys);
            }
            Some(Err(RecvTimeoutError::Timeout)) => {}
            Some(Err(RecvTimeoutError::Disconnected)) => {
                session.end_input();
                input = None;
            }
            None => match delay {
                Some(delay) => thread::sleep(delay),
                None => return Ok(Ending::starved()),
            },
        }
        let progress = session.run(throttle.budget());
        print_output(session, console)?;
        delay = throttle.delay(session.machine().now(), &progress);
        if let Some(ending) = progress.ending(session.machine()) {
            return Ok(ending);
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
    let newline = if console == Console::Terminal {
        "\r\n"
    } else {
        "\n"
    };
    for note in session.take_notes() {
        _ = write!(io::stderr(), "{}{newline}", note.replace('\n', newline));
    }
    Ok(())
}

type Chunk = io::Result<Vec<u8>>;

fn read_stdin() -> Receiver<Chunk> {
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::spawn(move || {
        let mut buffer = vec![0; READ_AHEAD];
        loop {
            let chunk = match io::stdin().read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map(|length| buffer[..length].to_vec()),
            };
            if sender.send(chunk).is_err() {
                return;
            }
        }
    });
    receiver
}

fn receive(input: &Receiver<Chunk>, patience: Option<Duration>) -> Result<Chunk, RecvTimeoutError> {
    match patience {
        // Even a timeout of zero gives up the processor, which a running guest cannot afford.
        Some(Duration::ZERO) => input.try_recv().map_err(|error| match error {
            mpsc::TryRecvError::Empty => RecvTimeoutError::Timeout,
            mpsc::TryRecvError::Disconnected => RecvTimeoutError::Disconnected,
        }),
        Some(patience) => input.recv_timeout(patience),
        None => Ok(input.recv()?),
    }
}
