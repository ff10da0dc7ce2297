//! How much of its data space the guest uses, read from its own records.

use bc11_emu::{Mode, Space};
use bc11_images::HEAP_STATISTICS;
use bc11_session::Session;

/// The heap's figures, in bytes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MemoryUse {
    in_use: u16,
    /// The most that has been in use.
    pub peak: u16,
    /// Its size.
    pub capacity: u16,
}

impl MemoryUse {
    /// `None` for a program that is not ours, or has yet to start.
    pub fn of(session: &dyn Session) -> Option<Self> {
        let address = session.symbols(Mode::User)?.named(HEAP_STATISTICS)?.address;
        let word = |offset| {
            session
                .machine()
                .peek_virtual(Mode::User, Space::Data, address.checked_add(offset)?)
        };
        session
            .machine()
            .instructions_in(Mode::User)
            .checked_sub(1)?;
        Some(Self {
            in_use: word(0)?,
            peak: word(2)?,
            capacity: word(4)?,
        })
        .filter(|memory| memory.capacity > 0)
    }

    pub(crate) fn free(&self) -> u16 {
        self.capacity.saturating_sub(self.in_use)
    }
}
