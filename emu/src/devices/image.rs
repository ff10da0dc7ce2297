//! The bytes of a pack, kept sparsely.

use std::sync::{Arc, OnceLock};

const CHUNK: usize = 8192;

/// Where an image's bytes are until they are wanted, such as a file of the host's. It must go on
/// giving the same bytes, except where the image has been written.
pub trait Source: Send + Sync {
    /// Fills the buffer from this offset, or says why it cannot.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String>;
}

struct Backing {
    source: Arc<dyn Source>,
    length: usize,
    failure: OnceLock<String>,
}

/// A sequence of bytes that takes memory only where it has been given something other than zeros.
/// Copies share what they have in common. What lies beyond its end reads as zeros.
#[derive(Clone, Default)]
pub struct Image {
    length: usize,
    /// Where there is none, the bytes are the backing's, or else zeros.
    chunks: Arc<Vec<Option<Arc<[u8; CHUNK]>>>>,
    backing: Option<Arc<Backing>>,
}

impl Image {
    /// The size of the pieces that [`Self::pieces`] gives.
    pub const PIECE: usize = CHUNK;

    /// The first `length` bytes of a source, each read when it is wanted.
    pub fn on_demand(source: Arc<dyn Source>, length: usize) -> Self {
        let failure = OnceLock::new();
        Self {
            length,
            chunks: Arc::default(),
            backing: Some(Arc::new(Backing {
                source,
                length,
                failure,
            })),
        }
    }

    /// Its length in bytes: as far as it was given or has been written.
    pub fn len(&self) -> usize {
        self.length
    }

    /// Whether it has no length.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// About how many bytes of memory it takes, shared or not.
    pub fn memory_used(&self) -> usize {
        self.chunks.iter().flatten().count() * CHUNK + self.chunks.len() * size_of::<usize>()
    }

    /// Why its source could not be read, if that has ever happened. Those bytes read as zeros, so
    /// the host must not let the run go on.
    pub fn failure(&self) -> Option<&str> {
        Some(self.backing.as_ref()?.failure.get()?)
    }

    /// `count` bytes from an offset.
    pub fn read(&self, offset: usize, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        let stored = count.min(self.length.saturating_sub(offset));
        let (mut at, mut rest) = (offset, &mut bytes[..stored]);
        while !rest.is_empty() {
            let part;
            (part, rest) = rest.split_at_mut(rest.len().min(CHUNK - at % CHUNK));
            match (self.chunks.get(at / CHUNK), &self.backing) {
                (Some(Some(chunk)), _) => part.copy_from_slice(&chunk[at % CHUNK..][..part.len()]),
                (_, Some(backing)) => backing.read(at, part),
                _ => {}
            }
            at += part.len();
        }
        bytes
    }

    /// Replaces the bytes at an offset, or adds them, and says whether any was different.
    pub fn write(&mut self, offset: usize, bytes: &[u8]) -> bool {
        let (mut at, mut rest, mut changed) = (offset, bytes, false);
        while !rest.is_empty() {
            let part;
            (part, rest) = rest.split_at(rest.len().min(CHUNK - at % CHUNK));
            if self.read(at, part.len()) != part {
                self.chunk_mut(at / CHUNK)[at % CHUNK..][..part.len()].copy_from_slice(part);
                changed = true;
            }
            at += part.len();
            self.length = self.length.max(at);
        }
        changed
    }

    /// Adds bytes at the end.
    pub fn append(&mut self, bytes: &[u8]) {
        self.write(self.length, bytes);
    }

    /// Cuts it short, or lengthens it with zeros.
    pub fn resize(&mut self, length: usize) {
        if length < self.length {
            if !length.is_multiple_of(CHUNK) {
                self.chunk_mut(length / CHUNK)[length % CHUNK..].fill(0);
            }
            Arc::make_mut(&mut self.chunks).truncate(length.div_ceil(CHUNK));
            self.backing = self.backing.take().map(|old| {
                Arc::new(Backing {
                    source: old.source.clone(),
                    length: old.length.min(length),
                    failure: old.failure.clone(),
                })
            });
        }
        self.length = length;
    }

    /// The pieces that are not all zeros, in order, with their offsets.
    pub fn pieces(&self) -> impl Iterator<Item = (usize, Vec<u8>)> {
        let backed = self.backing.as_ref().map_or(0, |backing| backing.length);
        let is_stored = |at: usize| matches!(self.chunks.get(at / CHUNK), Some(Some(_)));
        (0..self.length)
            .step_by(CHUNK)
            .filter(move |&at| at < backed || is_stored(at))
            .map(|at| (at, self.read(at, CHUNK.min(self.length - at))))
            .filter(|(_, bytes)| bytes[..] != [0; CHUNK][..bytes.len()])
    }

    fn chunk_mut(&mut self, index: usize) -> &mut [u8; CHUNK] {
        let Self {
            chunks, backing, ..
        } = self;
        let chunks = Arc::make_mut(chunks);
        chunks.resize(chunks.len().max(index + 1), None);
        Arc::make_mut(chunks[index].get_or_insert_with(|| {
            let mut chunk = [0; CHUNK];
            if let Some(backing) = backing {
                backing.read(index * CHUNK, &mut chunk);
            }
            Arc::new(chunk)
        }))
    }
}

impl Backing {
    fn read(&self, offset: usize, buffer: &mut [u8]) {
        let count = buffer.len().min(self.length.saturating_sub(offset));
        if count > 0
            && let Err(cause) = self.source.read_at(offset as u64, &mut buffer[..count])
        {
            buffer.fill(0);
            self.failure.get_or_init(|| cause);
        }
    }
}

impl From<&[u8]> for Image {
    fn from(bytes: &[u8]) -> Self {
        let mut image = Self::default();
        image.append(bytes);
        image
    }
}
