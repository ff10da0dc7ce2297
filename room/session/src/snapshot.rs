//! Snapshots: a session and its terminal, compressed, behind a version and a checksum.

use bc11_emu::terminal::Terminal;
use rmp_serde::config::BytesMode;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files::LARGEST_SNAPSHOT;
use crate::text::printable;
use crate::{Error, LineId, Session};

pub(crate) const MAGIC: &[u8; 8] = b"bc11snap";
/// A field may be dropped, or added with `#[serde(default)]`, without raising this.
const VERSION: u32 = 1;
/// Room for three RP06 packs without a zero in them.
const LARGEST_STATE: usize = 512 << 20;
const HEADER: usize = 16;
const DEEPEST_STATE: usize = 64;
/// Most of a machine is zeros, which even the quickest level makes little of.
const COMPRESSION: u8 = 1;

/// A run, frozen.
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
        Ok(Self::from_parts(
            session.kind().to_owned(),
            session.save()?,
            terminal,
        ))
    }

    /// Holds a state that has already been saved.
    pub fn from_parts(kind: String, state: Vec<u8>, terminal: Option<Terminal>) -> Self {
        Self {
            kind,
            state,
            terminal,
            input_read: None,
            further_terminals: Vec::new(),
        }
    }

    /// A session's state, for [`Session::save`]: MessagePack, with the names of the fields.
    pub fn encode(state: &impl Serialize) -> Result<Vec<u8>, Error> {
        let mut serializer = rmp_serde::Serializer::new(Vec::new())
            .with_struct_map()
            .with_bytes(BytesMode::ForceIterables);
        state
            .serialize(&mut serializer)
            .map_err(|error| Error::Unsavable(error.to_string()))?;
        Ok(serializer.into_inner())
    }

    /// Reads what [`Self::encode`] wrote.
    pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
        let mut deserializer = rmp_serde::Deserializer::from_read_ref(bytes);
        deserializer.set_max_depth(DEEPEST_STATE);
        T::deserialize(&mut deserializer).map_err(unusable)
    }

    /// The bytes of a snapshot file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let contents = Self::encode(self)?;
        let body = miniz_oxide::deflate::compress_to_vec(&contents, COMPRESSION);
        if contents.len() > LARGEST_STATE || (HEADER + body.len()) as u64 > LARGEST_SNAPSHOT {
            return Err(Error::Unsavable("it is too large to be read back".into()));
        }
        let checksum = crc32(&body);
        Ok([
            &MAGIC[..],
            &VERSION.to_le_bytes(),
            &checksum.to_le_bytes(),
            &body,
        ]
        .concat())
    }

    /// Reads a snapshot file's bytes, and refuses one that is damaged or of another version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::decode(&Self::unpack(bytes).map_err(Error::Snapshot)?)
    }

    fn unpack(bytes: &[u8]) -> Result<Vec<u8>, String> {
        let damaged = |how: &str| format!("the snapshot is damaged: {how}");
        let rest = bytes
            .strip_prefix(MAGIC)
            .ok_or("this is not a bc11 snapshot")?;
        let word = |bytes| {
            let (word, rest) =
                <[u8]>::split_first_chunk(bytes).ok_or_else(|| damaged("it is cut short"))?;
            Ok::<_, String>((u32::from_le_bytes(*word), rest))
        };
        let (version, rest) = word(rest)?;
        if version != VERSION {
            return Err(format!(
                "the snapshot's format is version {version}, and this bc11 reads version {VERSION}"
            ));
        }
        let (checksum, body) = word(rest)?;
        if checksum != crc32(body) {
            return Err(damaged("its checksum is wrong"));
        }
        let contents = miniz_oxide::inflate::decompress_to_vec_with_limit(body, LARGEST_STATE);
        contents.map_err(|error| damaged(&error.to_string()))
    }
}

/// The tables of `crc32fast` would be a twentieth of what a page must load.
fn crc32(bytes: &[u8]) -> u32 {
    if cfg!(target_family = "wasm") {
        crc32_by_bits(bytes)
    } else {
        crc32fast::hash(bytes)
    }
}

fn crc32_by_bits(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !(bytes.iter()).fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

fn unusable(cause: impl ToString) -> Error {
    Error::State(printable(&cause.to_string()))
}

#[cfg(test)]
mod tests {
    use bc11_emu::terminal::Kind;

    use super::*;

    fn sample() -> Snapshot {
        let mut terminal = Terminal::new(Kind::Vt100);
        terminal.write(b"\x1b[1mhalf a \x1b[2;");
        Snapshot {
            kind: "machine".into(),
            state: (0..200).collect(),
            terminal: Some(terminal),
            input_read: None,
            further_terminals: Vec::new(),
        }
    }

    #[test]
    fn a_browser_finds_the_same_checksum() {
        let bytes: Vec<u8> = (0..=255).collect();
        assert_eq!(crc32_by_bits(&bytes), crc32fast::hash(&bytes));
    }

    #[test]
    fn every_changed_bit_and_every_cut_is_refused() {
        let bytes = sample().to_bytes().unwrap();
        assert_eq!(Snapshot::from_bytes(&bytes).unwrap(), sample());
        for bit in 0..8 * bytes.len() {
            let mut changed = bytes.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            let cause = match bit / 8 {
                0..8 => "not a bc11 snapshot",
                8..12 => "this bc11 reads version 1",
                _ => "checksum is wrong",
            };
            assert!(
                Snapshot::from_bytes(&changed)
                    .unwrap_err()
                    .to_string()
                    .contains(cause),
                "bit {bit}"
            );
            assert!(
                Snapshot::from_bytes(&bytes[..bit / 8]).is_err(),
                "{} bytes",
                bit / 8
            );
        }
    }

    #[test]
    fn a_saved_structure_may_lose_a_field_and_gain_one() {
        #[derive(Serialize)]
        struct Before {
            dropped: Vec<u8>,
            kept: u16,
        }
        #[derive(Debug, Deserialize, PartialEq)]
        struct After {
            #[serde(default)]
            added: bool,
            kept: u32,
        }
        let (dropped, added) = (vec![200; 9], false);
        let bytes = Snapshot::encode(&Before { dropped, kept: 7 }).unwrap();
        assert_eq!(
            Snapshot::decode::<After>(&bytes).unwrap(),
            After { added, kept: 7 }
        );
    }
}
