//! A race on the bare streams: lines in, and a transcript out.

use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use bc11_race::{Condition, Race, Request, Transcript};
use bc11_text::Decoder;

use super::SavedFile;

/// How soon Ctrl-C is noticed while nothing runs.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
const LONGEST_LINE: u64 = 1 << 20;

pub(super) fn run(
    race: &mut Race,
    mut file: Option<SavedFile>,
    mut transcript: Transcript,
    is_typed: bool,
) -> Result<u8> {
    let mut stdout = io::stdout().lock();
    let interrupted = Arc::new(AtomicBool::new(false));
    if is_typed {
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&interrupted))?;
        let names: Vec<_> = race.entrants().iter().map(|one| one.name()).collect();
        let names = names.join(", ");
        writeln!(
            stdout,
            "Each line goes to: {names}. Ctrl-C stops them, and Ctrl-D leaves."
        )?;
    }
    let (origin, lines) = (Instant::now(), read_lines());
    // A machine is restarted only once after each round, since it may not start at all.
    let (mut restarted_after, mut has_ended) = (0, false);
    loop {
        if interrupted.swap(false, Ordering::Relaxed) {
            race.interrupt();
            writeln!(stdout)?;
        }
        race.advance(origin.elapsed());
        stdout.write_all(transcript.take(race).as_bytes())?;
        stdout.flush()?;
        if let Some(file) = &mut file {
            file.update(race)?;
        }
        if let Some(notice) = race.take_notice() {
            bail!(notice);
        }
        if race.take_request() == Some(Request::Leave) {
            return Ok(u8::from(!is_typed && race.has_differed()));
        }
        let finished = race.history().len();
        if finished > restarted_after && !race.has_quit() && race.has_entrant(Condition::Dead) {
            race.restart_dead();
        }
        restarted_after = finished;
        if let Some(due) = race.next_due() {
            thread::sleep(due.saturating_sub(origin.elapsed()));
        } else if !has_ended {
            match lines.recv_timeout(WATCH_INTERVAL) {
                Ok(line) => race.enter(&line.context("cannot read standard input")?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    has_ended = true;
                    race.end_input();
                }
            }
        }
    }
}

/// Decoded lines. It reads no further ahead than one, so that Ctrl-C can drop what was typed ahead.
fn read_lines() -> Receiver<io::Result<Vec<u8>>> {
    let (sender, lines) = mpsc::sync_channel(0);
    thread::spawn(move || {
        let (mut decoder, mut text) = (Decoder::new(), Vec::new());
        let mut stdin = io::stdin().lock();
        loop {
            let mut bytes = Vec::new();
            let read = (&mut stdin)
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut bytes);
            match read {
                Ok(0) => decoder.finish(&mut text),
                Ok(_) => decoder.push(&bytes, &mut text),
                Err(error) => return drop(sender.send(Err(error))),
            }
            if text.len() as u64 >= LONGEST_LINE {
                let error = io::Error::other("a line to race must be under 1 MB");
                return drop(sender.send(Err(error)));
            }
            let whole = match text.iter().rposition(|&byte| byte == b'\n') {
                _ if bytes.is_empty() => text.len(),
                newline => newline.map_or(0, |newline| newline + 1),
            };
            if sender.send(Ok(text.drain(..whole).collect())).is_err() || bytes.is_empty() {
                return;
            }
        }
    });
    lines
}
