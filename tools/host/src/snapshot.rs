//! Snapshots as files.

use std::path::Path;

use bc11_emu::terminal::Terminal;
use bc11_session::contents::is_snapshot;
use bc11_session::{InFile, LineId};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::output_file::write_private;
use crate::{Error, Session, read_file};

/// A run, frozen: a [`bc11_session::Snapshot`] that can be written to a file and read from one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// Which kind of session it was: see [`Session::kind`].
    pub kind: String,
    /// What [`Session::save`] gave.
    pub state: Vec<u8>,
    /// The emulated terminal, if the run had one.
    pub terminal: Option<Terminal>,
    /// How many bytes of piped input the run had been given, if its driver counted them.
    #[serde(default)]
    pub input_read: Option<u64>,
    /// The terminals on the lines beside the console, each with whether it had been typed on.
    #[serde(default)]
    pub further_terminals: Vec<(LineId, Terminal, bool)>,
}

impl Snapshot {
    /// Captures a session, which carries on undisturbed.
    pub fn new(session: &dyn Session, terminal: Option<Terminal>) -> Result<Self, Error> {
        bc11_session::Snapshot::new(session, terminal).map(Self::from)
    }

    /// Writes the file whole or not at all. It replaces an older snapshot, but no other file.
    pub fn write(&self, path: &Path) -> Result<(), Error> {
        write_snapshot(
            path,
            &bc11_session::Snapshot::from(self.clone()).to_bytes()?,
        )
    }

    /// Reads a file, and refuses one that is damaged or of another version.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let snapshot = bc11_session::Snapshot::from_bytes(&read_file(path)?);
        snapshot.map(Self::from).in_file(path)
    }

    /// A session's state, for [`Session::save`]: MessagePack, with the names of the fields.
    pub fn encode(state: &impl Serialize) -> Result<Vec<u8>, Error> {
        bc11_session::Snapshot::encode(state)
    }

    /// Reads what [`Self::encode`] wrote.
    pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
        bc11_session::Snapshot::decode(bytes)
    }
}

/// [`Snapshot::write`], for a snapshot that is already bytes.
pub fn write_snapshot(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let objection = |old: &[u8]| (!is_snapshot(old)).then_some("is not a snapshot");
    write_private(path, bytes, objection).in_file(path)
}

impl From<bc11_session::Snapshot> for Snapshot {
    fn from(snapshot: bc11_session::Snapshot) -> Self {
        Self {
            kind: snapshot.kind,
            state: snapshot.state,
            terminal: snapshot.terminal,
            input_read: snapshot.input_read,
            further_terminals: snapshot.further_terminals,
        }
    }
}

impl From<Snapshot> for bc11_session::Snapshot {
    fn from(snapshot: Snapshot) -> Self {
        let mut converted = Self::from_parts(snapshot.kind, snapshot.state, snapshot.terminal);
        converted.input_read = snapshot.input_read;
        converted.further_terminals = snapshot.further_terminals;
        converted
    }
}

#[cfg(test)]
mod tests {
    use bc11_emu::terminal::Kind;

    use super::*;

    fn sample() -> Snapshot {
        Snapshot {
            kind: "machine".into(),
            state: (0..200).collect(),
            terminal: Some(Terminal::new(Kind::Vt100)),
            input_read: Some(5),
            further_terminals: Vec::new(),
        }
    }

    #[test]
    fn only_a_snapshot_is_replaced_and_nothing_is_left_beside_it() {
        let directory = tempfile::tempdir().unwrap();
        let [path, pack] = ["saved", "pack"].map(|name| directory.path().join(name));
        Snapshot {
            terminal: None,
            ..sample()
        }
        .write(&path)
        .unwrap();
        sample().write(&path).unwrap();
        assert_eq!(Snapshot::read(&path).unwrap(), sample());
        std::fs::write(&pack, "precious").unwrap();
        assert!(
            sample()
                .write(&pack)
                .unwrap_err()
                .to_string()
                .contains("left alone")
        );
        assert_eq!(std::fs::read(&pack).unwrap(), b"precious");
        assert_eq!(directory.path().read_dir().unwrap().count(), 2);
    }
}
