//! Names, modes and open files on a Unix host, which has all that V7 asks for.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;

use bc11_session::{Metadata, OpenFile, UnixPath};
use cap_std::fs::{MetadataExt, OpenOptions, OpenOptionsExt, Permissions, PermissionsExt};

pub(super) use super::superuser::insist;
use super::{Folder, host_path, parent};

pub(super) fn host_name(name: &[u8]) -> Option<&OsStr> {
    Some(OsStr::from_bytes(name))
}

impl Folder {
    pub(super) fn describe(
        &self,
        _: &UnixPath,
        found: &cap_std::fs::Metadata,
    ) -> io::Result<Metadata> {
        Ok(convert(found))
    }

    pub(super) fn wrap(&self, file: File, _: &UnixPath) -> io::Result<HostFile> {
        Ok(file.into())
    }

    pub(super) fn create_with(
        &self,
        path: &UnixPath,
        mode: u16,
        options: &mut OpenOptions,
    ) -> io::Result<HostFile> {
        Ok(self.open_with(path, options.mode(mode.into()))?.into())
    }

    pub(super) fn change_mode(&self, path: &UnixPath, mode: u16) -> io::Result<()> {
        let path = host_path(path)?;
        self.act(&[parent(&path)], |dir| {
            dir.set_permissions(&path, Permissions::from_mode(mode.into()))
        })
    }
}

fn convert(found: &cap_std::fs::Metadata) -> Metadata {
    let mut metadata = Metadata::default();
    metadata.identity = (found.dev(), found.ino());
    metadata.is_folder = found.is_dir();
    metadata.mode = found.mode() as u16 & 0o777;
    metadata.links = found.nlink();
    metadata.length = found.len();
    metadata.times = [found.atime(), found.mtime(), found.ctime()].map(|time| time as u32);
    metadata
}

pub(crate) struct HostFile(File);

impl From<File> for HostFile {
    fn from(file: File) -> Self {
        Self(file)
    }
}

impl OpenFile for HostFile {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.0.read_at(buffer, offset)
    }

    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        self.0.write_all_at(bytes, offset)
    }

    fn metadata(&self) -> io::Result<Metadata> {
        Ok(convert(&cap_std::fs::Metadata::from_file(&self.0)?))
    }
}
