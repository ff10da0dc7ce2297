//! What a session tells an operator's console.

use bc11_emu::devices::{DeviceKind, DriveType};

/// A drive that has a pack, a floppy or a tape in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DriveStatus {
    /// Its name in a command, such as `rp0`.
    pub name: String,
    /// The type of what is in it.
    pub drive: DriveType,
    /// The name of the image's file, without the folder.
    pub file: String,
    /// Whether it refuses to write.
    pub is_locked: bool,
    /// Whether it has changes that are in no file and no snapshot.
    pub is_changed: bool,
    /// In bytes: where a tape's head is, or where a disk's last transfer ended.
    pub position: u64,
    /// In bytes: the size of a disk, or how much of a tape is recorded.
    pub capacity: u64,
    /// How many times it has been read.
    pub reads: u64,
    /// How many times it has been written.
    pub writes: u64,
}

/// A command's wish that terminals should be able to connect by telnet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListenRequest {
    /// The DZ11, DC11 or DL11 whose lines they get. `None` is the console.
    pub device: Option<DeviceKind>,
    /// The one line that they get, if it is not any that is free.
    pub line: Option<u8>,
    /// `PORT` or `HOST:PORT`, as it was written. A bare port means loopback.
    pub address: String,
}
