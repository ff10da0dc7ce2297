//! Main memory, and the 11/70's map from Unibus addresses into it.

use serde::{Deserialize, Serialize};

use crate::device::{BusTimeout, Write};

/// Where the I/O page lies. Inside the crate every physical address has 22 bits.
pub(crate) const IO_PAGE: u32 = 0o17_760_000;
/// Where the Unibus appears in the 11/70's physical address space.
pub(crate) const UNIBUS_WINDOW: u32 = 0o17_000_000;

#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub(crate) struct Memory {
    pub(crate) words: Box<[[u8; 2]]>,
    pub(crate) unibus_map: [u32; 32],
    pub(crate) unibus_map_on: bool,
}

impl Memory {
    /// Zeroed memory of `size` bytes, which must end below the Unibus window. The host commits no
    /// page that the guest leaves untouched.
    pub(crate) fn new(size: u32) -> Self {
        Self {
            words: vec![[0; 2]; size as usize / 2].into_boxed_slice(),
            unibus_map: [0; 32],
            unibus_map_on: false,
        }
    }

    pub(crate) fn size(&self) -> u32 {
        self.bytes().len() as u32
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.words.as_flattened()
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        self.words.as_flattened_mut()
    }

    /// The word that holds the byte at `address`.
    pub(crate) fn word(&self, address: u32) -> Result<u16, BusTimeout> {
        let word = self.words.get(address as usize / 2).ok_or(BusTimeout)?;
        Ok(u16::from_le_bytes(*word))
    }

    pub(crate) fn write(&mut self, address: u32, write: Write) -> Result<(), BusTimeout> {
        let old = self.word(address)?;
        self.words[address as usize / 2] = write.onto(old).to_le_bytes();
        Ok(())
    }

    /// Where a processor's access ends up: one to the Unibus window comes back through the map.
    /// With memory right up to the window it is closed, or systems that size memory by probing
    /// would run on into it and clear themselves.
    #[inline]
    pub(crate) fn through_window(&self, address: u32) -> u32 {
        if address < UNIBUS_WINDOW || !self.unibus_map_on || self.size() == UNIBUS_WINDOW {
            return address;
        }
        let mapped = self.map_unibus(address).ok();
        mapped.filter(|&to| to < self.size()).unwrap_or(address)
    }

    /// The physical address that an 18-bit Unibus address reaches.
    pub(crate) fn map_unibus(&self, address: u32) -> Result<u32, BusTimeout> {
        let address = address & 0o777_777;
        match address >> 13 {
            31 => Err(BusTimeout),
            page if self.unibus_map_on => {
                let base = self.unibus_map[page as usize];
                Ok(base.wrapping_add(address & 0o17_777) & 0o17_777_777)
            }
            _ => Ok(address),
        }
    }
}

/// Memory in a snapshot: its trailing zeros are left out.
#[derive(Serialize, Deserialize)]
struct Stored {
    size: u32,
    contents: Vec<u8>,
    unibus_map: [u32; 32],
    unibus_map_on: bool,
}

impl From<Memory> for Stored {
    fn from(memory: Memory) -> Self {
        let bytes = memory.bytes();
        let used = bytes.iter().rposition(|&byte| byte != 0);
        Self {
            size: memory.size(),
            contents: bytes[..used.map_or(0, |last| last + 1)].to_vec(),
            unibus_map: memory.unibus_map,
            unibus_map_on: memory.unibus_map_on,
        }
    }
}

impl TryFrom<Stored> for Memory {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        if stored.size > UNIBUS_WINDOW || stored.contents.len() > stored.size as usize & !1 {
            return Err("the memory's size is impossible");
        }
        let mut memory = Self::new(stored.size);
        memory.bytes_mut()[..stored.contents.len()].copy_from_slice(&stored.contents);
        memory.unibus_map = stored.unibus_map;
        memory.unibus_map_on = stored.unibus_map_on;
        Ok(memory)
    }
}
