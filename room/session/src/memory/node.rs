//! One file or folder in memory.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Metadata, OpenFile};

/// A guest can fill the volume, but not the host's memory.
const CAPACITY: u64 = 256 << 20;
/// No host has this device, so the files in a snapshot from one are never taken for ours.
const DEVICE: u64 = u64::MAX;

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What all the nodes of a tree share.
#[derive(Debug, Default)]
pub(super) struct Volume {
    pub(super) time: AtomicU32,
    used: AtomicU64,
    made: AtomicU64,
}

#[derive(Debug)]
pub(super) struct Node {
    volume: Arc<Volume>,
    metadata: Mutex<Metadata>,
    bytes: Mutex<Vec<u8>>,
}

impl Node {
    /// An empty one, which has yet to be given a name.
    pub(super) fn new(volume: &Arc<Volume>, is_folder: bool, mode: u16) -> Arc<Self> {
        Arc::new(Self {
            volume: volume.clone(),
            metadata: Mutex::new(Metadata {
                identity: (DEVICE, volume.made.fetch_add(1, Relaxed)),
                is_folder,
                mode,
                // A folder's own `.` counts.
                links: is_folder.into(),
                length: 0,
                times: [volume.time.load(Relaxed); 3],
            }),
            bytes: Mutex::default(),
        })
    }

    pub(super) fn facts(&self) -> MutexGuard<'_, Metadata> {
        lock(&self.metadata)
    }

    pub(super) fn is_folder(&self) -> bool {
        self.facts().is_folder
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        lock(&self.bytes).clone()
    }

    pub(super) fn clear(&self) {
        let bytes = std::mem::take(&mut *lock(&self.bytes));
        self.volume.used.fetch_sub(bytes.len() as u64, Relaxed);
        self.note_write(0);
    }

    fn note_write(&self, length: usize) {
        let mut facts = self.facts();
        facts.length = length as u64;
        facts.times[1..].fill(self.volume.time.load(Relaxed));
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        self.clear();
    }
}

impl OpenFile for Node {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let bytes = lock(&self.bytes);
        let rest = &bytes[offset.min(bytes.len() as u64) as usize..];
        let count = rest.len().min(buffer.len());
        buffer[..count].copy_from_slice(&rest[..count]);
        Ok(count)
    }

    fn write_at(&self, new: &[u8], offset: u64) -> io::Result<()> {
        if new.is_empty() {
            return Ok(());
        }
        let mut bytes = lock(&self.bytes);
        let end = offset.saturating_add(new.len() as u64);
        let growth = end.saturating_sub(bytes.len() as u64);
        if growth > CAPACITY.saturating_sub(self.volume.used.load(Relaxed)) {
            return Err(ErrorKind::StorageFull.into());
        }
        self.volume.used.fetch_add(growth, Relaxed);
        let length = bytes.len() + growth as usize;
        bytes.resize(length, 0);
        bytes[offset as usize..end as usize].copy_from_slice(new);
        self.note_write(length);
        Ok(())
    }

    fn metadata(&self) -> io::Result<Metadata> {
        Ok(self.facts().clone())
    }
}
