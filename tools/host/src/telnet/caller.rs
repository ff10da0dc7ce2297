//! One connection. Nothing here waits, and what is kept for it is bounded both ways.

use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use bc11_session::{LineId, LineInput};
use mio::net::TcpStream;

use super::protocol::{OFFER, PROBE, Protocol};

/// Nothing more is read while so much waits for the guest. TCP then makes the caller wait.
const READ_AHEAD: usize = 1 << 16;
const LONGEST_READ: usize = 1 << 14;
/// With so much waiting for the caller, its line is held.
const HOLD_AT: usize = 1 << 16;
/// The console cannot be held, so a caller that falls this far behind is cut off.
const MOST_OUTGOING: usize = 4 << 20;
const PROBE_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Caller {
    pub(super) line: LineId,
    stream: TcpStream,
    protocol: Protocol,
    outgoing: Vec<u8>,
    is_held: bool,
    probed_at: Instant,
    /// Reading stopped short of the end, and the host will not tell of the rest again.
    pub(super) has_unread: bool,
}

impl Caller {
    pub(super) fn new(stream: TcpStream, line: LineId) -> Self {
        // Only the echo would be slower without it.
        _ = stream.set_nodelay(true);
        Self {
            line,
            stream,
            protocol: Protocol::new(),
            outgoing: OFFER.into(),
            is_held: false,
            probed_at: Instant::now(),
            has_unread: true,
        }
    }

    pub(super) fn print(&mut self, bytes: &[u8]) {
        self.protocol.send(bytes, &mut self.outgoing);
    }

    /// Whether there is more to read, and room for it beside so much `pending` input.
    pub(super) fn can_read(&self, pending: usize) -> bool {
        self.has_unread && pending < READ_AHEAD && self.outgoing.len() < MOST_OUTGOING / 2
    }

    /// Reads and writes what it can, and tells the line. An error means that the call is over.
    pub(super) fn exchange(
        &mut self,
        pending: usize,
        mut tell: impl FnMut(LineInput),
    ) -> io::Result<()> {
        if self.can_read(pending) {
            let keys = self.read()?;
            if !keys.is_empty() {
                tell(LineInput::Keys(keys));
            }
        } else if self.has_unread && self.probed_at.elapsed() > PROBE_INTERVAL {
            // The end of the call would be behind all that has not been read.
            self.probed_at = Instant::now();
            self.outgoing
                .extend(self.outgoing.is_empty().then_some(PROBE).iter().flatten());
        }
        self.flush()?;
        let is_behind = self.outgoing.len() >= HOLD_AT;
        if std::mem::replace(&mut self.is_held, is_behind) != is_behind {
            tell(LineInput::Hold(is_behind));
        }
        Ok(())
    }

    fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut buffer = [0; LONGEST_READ];
        let length = match self.stream.read(&mut buffer) {
            Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
            Ok(length) => length,
            Err(error) if error.kind() == ErrorKind::Interrupted => 0,
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                self.has_unread = false;
                0
            }
            Err(error) => return Err(error),
        };
        Ok(self.protocol.receive(&buffer[..length], &mut self.outgoing))
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        while !self.outgoing.is_empty() {
            match self.stream.write(&self.outgoing) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(length) => drop(self.outgoing.drain(..length)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) => return Err(error),
            }
        }
        if self.outgoing.len() > MOST_OUTGOING {
            return Err(ErrorKind::OutOfMemory.into());
        }
        Ok(())
    }
}
