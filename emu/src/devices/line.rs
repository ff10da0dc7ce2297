//! The far end of a terminal line on a DZ11, DC11 or DL11.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::{MICROSECOND, MILLISECOND};
use crate::device::{Nanos, Unibus};

/// About 9600 baud, which every driver can keep up with.
pub(super) const RECEIVING_TIME: Nanos = MILLISECOND;
pub(super) const SENDING_TIME: Nanos = 50 * MICROSECOND;
const OUTPUT_LIMIT: usize = 1 << 16;

/// A terminal line. It never overruns: input waits in a queue until the guest has read the byte
/// before. When 64 KB of output wait, the run stops with [`Stop::Device`](crate::Stop::Device), and
/// the transmitter is busy until they are taken.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Line {
    pub(super) input: VecDeque<u8>,
    output: Vec<u8>,
    pub(super) connected: bool,
    pub(super) open: bool,
}

impl Line {
    /// Plugs a terminal in or pulls it out, which the guest sees as the carrier. A line starts
    /// without one, and what is sent to it then is lost.
    pub fn set_connected(&mut self, connected: bool) {
        self.connected = connected;
    }

    /// Whether a terminal is plugged in.
    pub fn is_connected(&self) -> bool {
        self.connected
    }

    /// Whether the guest has the line in use: its receiver is on, or it has raised DTR.
    pub fn is_open(&self) -> bool {
        self.open
    }

    /// Queues bytes for the guest.
    pub fn send(&mut self, bytes: &[u8]) {
        self.input.extend(bytes);
    }

    /// How many bytes have yet to reach the receiver.
    pub fn pending_input(&self) -> usize {
        self.input.len()
    }

    /// Drops them.
    pub fn discard_input(&mut self) {
        self.input.clear();
    }

    /// Takes what the guest has written, all eight bits of it.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    pub(super) fn is_backed_up(&self) -> bool {
        self.output.len() >= OUTPUT_LIMIT
    }

    pub(super) fn transmit(&mut self, byte: u8, bus: &mut Unibus) {
        // A guest may write on without waiting for the transmitter.
        if self.connected && self.output.len() < 2 * OUTPUT_LIMIT {
            self.output.push(byte);
        }
        if self.is_backed_up() {
            bus.call_host();
        }
    }
}
