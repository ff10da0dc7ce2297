//! The system calls that open files, and those that take a descriptor.

use std::collections::{BTreeSet, VecDeque};

use super::{DiskFile, FileId, Open};
use crate::unix::Unix;
use crate::unix::calls::{Reply, long};
use crate::unix::errno::Errno;
use crate::unix::process::Wait;
use crate::unix::root::{CHARACTER_DEVICE, REGULAR, Root, bare_status};
use crate::unix::signals::Signal;
use crate::{Stream, UnixPath};

/// The most that a V7 file can hold.
const LARGEST_FILE: u32 = 1_082_201_088;
/// In `dup`, this bit asks for the descriptor in R1.
const DUP_TO: u16 = 0o100;

pub(in crate::unix) const GET_MODES: u16 = (b't' as u16) << 8 | 8;
pub(in crate::unix) const SET_MODES: u16 = GET_MODES + 1;
const SET_MODES_NOW: u16 = GET_MODES + 2;
const CLOSE_ON_EXEC: u16 = (b'f' as u16) << 8 | 1;
const KEEP_ON_EXEC: u16 = CLOSE_ON_EXEC + 1;

impl Unix {
    /// Closes the files that no descriptor refers to any longer.
    pub(in crate::unix) fn release_files(&mut self) {
        let descriptors = self
            .processes()
            .flat_map(|process| process.descriptors.0.iter().flatten());
        let held: BTreeSet<FileId> = descriptors.map(|descriptor| descriptor.file).collect();
        self.files.open.retain(|id, _| held.contains(id));
    }

    fn file_id(&mut self, descriptor: u16) -> Result<FileId, Errno> {
        Ok(self.current.descriptors.get(descriptor)?.file)
    }

    fn free_descriptor(&self) -> Result<u16, Errno> {
        self.current
            .descriptors
            .free()
            .next()
            .ok_or(Errno::TooManyFiles)
    }

    /// `mode` is 0 to read, 1 to write and 2 for both.
    pub(in crate::unix) fn open(&mut self, name: u16, mode: u16) -> Result<Reply, Errno> {
        let (readable, writable) = (mode != 1, mode != 0);
        self.open_with(name, |root, path| {
            if !root.is_directory(&path)? {
                let file = root.open_file(&path, writable)?;
                Ok(Open::File(DiskFile::new(path, file, readable, writable)))
            } else if writable {
                Err(Errno::IsDirectory)
            } else {
                Ok(Open::Directory {
                    listing: root.listing(&path)?,
                    path,
                    offset: 0,
                })
            }
        })
    }

    pub(in crate::unix) fn create(&mut self, name: u16, mode: u16) -> Result<Reply, Errno> {
        let mode = mode & !self.current.umask;
        self.open_with(name, |root, path| {
            let file = root.create_file(&path, mode)?;
            Ok(Open::File(DiskFile::new(path, file, false, true)))
        })
    }

    fn open_with(
        &mut self,
        name: u16,
        on_disk: impl FnOnce(&mut Root, UnixPath) -> Result<Open, Errno>,
    ) -> Result<Reply, Errno> {
        let descriptor = self.free_descriptor()?;
        let file = match self.path(name)? {
            path if path.is_device("null") => Open::Null,
            path if path.is_device("tty") => Open::Console(Stream::Error),
            path => on_disk(&mut self.root, path)?,
        };
        self.current
            .descriptors
            .set(descriptor, self.files.add(file))
    }

    pub(in crate::unix) fn close(&mut self, descriptor: u16) -> Result<(), Errno> {
        self.current
            .descriptors
            .slot(descriptor)?
            .take()
            .ok_or(Errno::BadDescriptor)?;
        self.release_files();
        Ok(())
    }

    pub(in crate::unix) fn duplicate(
        &mut self,
        descriptor: u16,
        target: u16,
    ) -> Result<Reply, Errno> {
        let file = self.file_id(descriptor & !DUP_TO)?;
        let target = if descriptor & DUP_TO == 0 {
            self.free_descriptor()?
        } else {
            target
        };
        let reply = self.current.descriptors.set(target, file);
        self.release_files();
        reply
    }

    pub(in crate::unix) fn pipe(&mut self) -> Result<Reply, Errno> {
        let [from, to] = self.current.descriptors.free().take(2).collect::<Vec<_>>()[..] else {
            return Err(Errno::TooManyFiles);
        };
        let writer = self.files.new_id();
        let reader = self.files.add(Open::PipeReader {
            bytes: VecDeque::new(),
            writer,
        });
        self.files.open.insert(writer, Open::PipeWriter { reader });
        self.current.descriptors.set(from, reader)?;
        self.current.descriptors.set(to, writer)?;
        Ok(Reply::Pair(from, to))
    }

    pub(in crate::unix) fn read(
        &mut self,
        descriptor: u16,
        buffer: u16,
        count: u16,
    ) -> Result<Reply, Errno> {
        let id = self.file_id(descriptor)?;
        let count = usize::from(count);
        let ready = self.files.pipe_is_ready(id);
        let bytes = match self.files.get(id)? {
            Open::Console(_) if !self.tty.can_read() => return Ok(Reply::Block(Wait::Input)),
            Open::Console(_) => self.tty.read(count),
            Open::Null => Vec::new(),
            Open::File(file) if file.readable => {
                let (mut bytes, offset) = (vec![0; count], file.offset);
                let length = file.handle()?.read_at(&mut bytes, offset.into())?;
                bytes.truncate(length);
                file.offset = offset.saturating_add(length as u32);
                bytes
            }
            Open::Directory {
                listing, offset, ..
            } => {
                let bytes: Vec<u8> = listing
                    .iter()
                    .skip(*offset as usize)
                    .take(count)
                    .copied()
                    .collect();
                *offset += bytes.len() as u32;
                bytes
            }
            Open::PipeReader { .. } if !ready => return Ok(Reply::Block(Wait::Pipe(id))),
            Open::PipeReader { bytes, .. } => bytes.drain(..count.min(bytes.len())).collect(),
            Open::File(_) | Open::PipeWriter { .. } => return Err(Errno::BadDescriptor),
        };
        self.store(buffer, &bytes)?;
        Ok(Reply::Word(bytes.len() as u16))
    }

    pub(in crate::unix) fn write(
        &mut self,
        descriptor: u16,
        buffer: u16,
        count: u16,
    ) -> Result<Reply, Errno> {
        let id = self.file_id(descriptor)?;
        let bytes = self.bytes(buffer, count)?.to_vec();
        let ready = self.files.pipe_is_ready(id);
        match self.files.get(id)? {
            Open::Console(stream) => self.tty.write(*stream, &bytes),
            Open::Null => {}
            Open::File(file) if file.writable => {
                let (start, end) = (file.offset, file.offset.saturating_add(count.into()));
                if end > LARGEST_FILE {
                    return Err(Errno::FileTooLarge);
                }
                file.handle_to_write(&self.root)?
                    .write_at(&bytes, start.into())?;
                file.offset = end;
            }
            Open::PipeWriter { .. } if !ready => return Ok(Reply::Block(Wait::Pipe(id))),
            &mut Open::PipeWriter { reader } => {
                let Ok(Open::PipeReader { bytes: pipe, .. }) = self.files.get(reader) else {
                    self.current.signals.post(Signal::PIPE);
                    return Err(Errno::BrokenPipe);
                };
                pipe.extend(bytes);
            }
            Open::File(_) | Open::Directory { .. } | Open::PipeReader { .. } => {
                return Err(Errno::BadDescriptor);
            }
        }
        Ok(Reply::Word(count))
    }

    /// `whence` is 0 for the start, 1 for here and 2 for the end.
    pub(in crate::unix) fn seek(
        &mut self,
        descriptor: u16,
        distance: i32,
        whence: u16,
    ) -> Result<Reply, Errno> {
        let id = self.file_id(descriptor)?;
        let (end, offset) = match self.files.get(id)? {
            Open::File(file) => (file.handle()?.metadata()?.length as u32, &mut file.offset),
            Open::Directory {
                listing, offset, ..
            } => (listing.len() as u32, offset),
            Open::Null => return Ok(Reply::Pair(0, 0)),
            _ => return Err(Errno::IllegalSeek),
        };
        let base = *[0, *offset, end]
            .get(usize::from(whence))
            .ok_or(Errno::Invalid)?;
        *offset = base.checked_add_signed(distance).ok_or(Errno::Invalid)?;
        let [high, low] = long(*offset);
        Ok(Reply::Pair(high, low))
    }

    pub(in crate::unix) fn file_status(
        &mut self,
        descriptor: u16,
        buffer: u16,
    ) -> Result<(), Errno> {
        let id = self.file_id(descriptor)?;
        let status = match self.files.get(id)? {
            Open::File(file) => {
                let handle = file.handle()?;
                self.root.status_of_open(handle)?
            }
            Open::Directory { path, .. } => self.root.status(path)?,
            Open::Console(_) | Open::Null => bare_status(CHARACTER_DEVICE | 0o666, 0),
            Open::PipeReader { bytes, .. } => bare_status(REGULAR, bytes.len() as u16),
            Open::PipeWriter { .. } => bare_status(REGULAR, 0),
        };
        self.store_words(buffer, &status)
    }

    /// The `ioctl` call.
    pub(in crate::unix) fn control(
        &mut self,
        descriptor: u16,
        request: u16,
        buffer: u16,
    ) -> Result<(), Errno> {
        let descriptor = self.current.descriptors.get(descriptor)?;
        if let CLOSE_ON_EXEC | KEEP_ON_EXEC = request {
            descriptor.close_on_exec = request == CLOSE_ON_EXEC;
            return Ok(());
        }
        let on_console = matches!(self.files.get(descriptor.file)?, Open::Console(_));
        let modes = self
            .tty
            .modes()
            .filter(|_| on_console)
            .ok_or(Errno::NotTerminal)?;
        match request {
            GET_MODES => self.store(buffer, &modes),
            SET_MODES | SET_MODES_NOW => {
                let modes = self
                    .bytes(buffer, modes.len() as u16)?
                    .try_into()
                    .map_err(|_| Errno::Fault)?;
                self.tty.set_modes(modes);
                Ok(())
            }
            _ => Err(Errno::NotTerminal),
        }
    }
}
