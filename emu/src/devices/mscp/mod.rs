//! The controllers that speak DEC's Mass Storage Control Protocol: a UDA50 or an RQDX3 for disks,
//! and a TUK50 or a TQK50 for tapes.
//!
//! The host and the controller exchange messages through two rings in memory. `port` keeps the
//! rings, and `disks` and `tapes` answer the commands.

mod bootstrap;
mod disks;
mod message;
mod port;
mod tapes;

use super::Pack;
use crate::device::{Nanos, Unibus};
pub(super) use disks::MSCP;
use message::Message;
pub(super) use tapes::TMSCP;

const UNITS: usize = 4;

/// The drives of one class, and what they make of a command.
trait Server {
    const ADDRESS: u16;
    /// The number by which messages name the class.
    const CONNECTION: u16;
    /// The controller's model numbers, on a Unibus and on a Q-bus.
    const MODELS: [u16; 2];

    /// Carries out a command about a drive, and turns it into the answer. Gives the time taken.
    fn obey(&mut self, message: &mut Message, bus: &mut Unibus) -> Nanos;
    /// The message that tells the host of a drive that has just been loaded.
    fn announce(&self, unit: usize) -> Option<Message>;
    /// Takes a drive off line.
    fn release(&mut self, unit: usize);
    fn bay(&self, unit: usize) -> Option<&Option<Pack>>;
    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>>;
}
