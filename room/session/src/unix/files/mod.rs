//! Open files, pipes and descriptors.

mod calls;
mod disk_file;

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

pub(super) use self::calls::{GET_MODES, SET_MODES};
use super::calls::Reply;
use super::errno::Errno;
use super::root::Root;
use crate::{Error, Files, Stream, UnixPath};
use disk_file::{DiskFile, StandIns};

const DESCRIPTORS: usize = 20;
/// A writer waits while a pipe holds this much.
const PIPE_BYTES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct FileId(u64);

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Descriptor {
    file: FileId,
    close_on_exec: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Descriptors([Option<Descriptor>; DESCRIPTORS]);

impl Descriptors {
    fn slot(&mut self, number: u16) -> Result<&mut Option<Descriptor>, Errno> {
        self.0
            .get_mut(usize::from(number))
            .ok_or(Errno::BadDescriptor)
    }

    fn get(&mut self, number: u16) -> Result<&mut Descriptor, Errno> {
        self.slot(number)?.as_mut().ok_or(Errno::BadDescriptor)
    }

    /// The lowest descriptors that are not in use.
    fn free(&self) -> impl Iterator<Item = u16> {
        (0..)
            .zip(&self.0)
            .filter(|(_, slot)| slot.is_none())
            .map(|(number, _)| number)
    }

    fn set(&mut self, number: u16, file: FileId) -> Result<Reply, Errno> {
        *self.slot(number)? = Some(Descriptor {
            file,
            close_on_exec: false,
        });
        Ok(Reply::Word(number))
    }

    pub(super) fn close_on_exec(&mut self) {
        for slot in &mut self.0 {
            slot.take_if(|descriptor| descriptor.close_on_exec);
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
enum Open {
    /// Reads standard input, and writes to this stream.
    Console(Stream),
    Null,
    File(DiskFile),
    Directory {
        path: UnixPath,
        listing: Vec<u8>,
        offset: u32,
    },
    PipeReader {
        bytes: VecDeque<u8>,
        writer: FileId,
    },
    PipeWriter {
        reader: FileId,
    },
}

/// Every open file. Descriptors that `dup` or `fork` made share one, and so its offset.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct FileTable {
    open: BTreeMap<FileId, Open>,
    opened: u64,
}

impl FileTable {
    pub(super) fn open_standard_streams(&mut self) -> Descriptors {
        let mut descriptors = Descriptors::default();
        for (slot, stream) in
            descriptors
                .0
                .iter_mut()
                .zip([Stream::Out, Stream::Out, Stream::Error])
        {
            *slot = Some(Descriptor {
                file: self.add(Open::Console(stream)),
                close_on_exec: false,
            });
        }
        descriptors
    }

    /// Opens the files again, after a snapshot.
    pub(super) fn reopen(&mut self, root: &Root, files: &dyn Files) -> Result<(), Error> {
        let mut stand_ins = StandIns::new();
        self.open.values_mut().try_for_each(|open| match open {
            Open::File(file) => file.reopen(root, files, &mut stand_ins),
            _ => Ok(()),
        })
    }

    fn new_id(&mut self) -> FileId {
        self.opened = self.opened.wrapping_add(1);
        FileId(self.opened)
    }

    fn add(&mut self, file: Open) -> FileId {
        let id = self.new_id();
        self.open.insert(id, file);
        id
    }

    fn get(&mut self, id: FileId) -> Result<&mut Open, Errno> {
        self.open.get_mut(&id).ok_or(Errno::BadDescriptor)
    }

    /// Whether a transfer at this end of a pipe would finish at once.
    pub(super) fn pipe_is_ready(&self, end: FileId) -> bool {
        match self.open.get(&end) {
            Some(Open::PipeReader { bytes, writer }) => {
                !bytes.is_empty() || !self.open.contains_key(writer)
            }
            Some(Open::PipeWriter { reader }) => match self.open.get(reader) {
                Some(Open::PipeReader { bytes, .. }) => bytes.len() < PIPE_BYTES,
                _ => true,
            },
            _ => true,
        }
    }
}
