//! The list of devices, and which of them a machine has.

use std::fmt;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::bootstrap::Bootstrap;
use super::options::Optional;
use super::{
    DriveType, clock, dz11, floppy, kw11p, massbus, mscp, paper, rk11, rl11, rom, serial,
    single_lines, tm11, ts11,
};

/// A kind of device that a machine may have. The console is not one, since every machine has it.
#[derive(Clone, Copy)]
pub struct DeviceKind(pub(super) &'static Registration);

impl DeviceKind {
    /// The line clock.
    pub const KW11_L: Self = Self(&clock::KW11_L);
    /// The paper tape reader.
    pub const READER: Self = Self(&paper::READER);
    /// The paper tape punch.
    pub const PUNCH: Self = Self(&paper::PUNCH);
    /// The line printer.
    pub const LP11: Self = Self(&paper::LP11);
    /// A second KL11 serial line.
    pub const SECOND_LINE: Self = Self(&serial::SECOND_LINE);
    /// RK05 disks.
    pub const RK11: Self = Self(&rk11::RK11);
    /// RL01 and RL02 disks.
    pub const RL11: Self = Self(&rl11::RL11);
    /// RP and RM disks, on an RH11 or an RH70 as the model requires.
    pub const RH: Self = Self(&massbus::RH);
    /// RA and RD disks, on a UDA50 or an RQDX3 as the model requires.
    pub const MSCP: Self = Self(&mscp::MSCP);
    /// RX01 floppies.
    pub const RX11: Self = Self(&floppy::RX11);
    /// RX02 floppies, of either density.
    pub const RX211: Self = Self(&floppy::RX211);
    /// Magtapes, on the controller that most systems know.
    pub const TM11: Self = Self(&tm11::TM11);
    /// Magtapes, on a second RH11 or RH70.
    pub const TM03: Self = Self(&massbus::TM03);
    /// One magtape, on a TS11 or a TSV05 as the model requires.
    pub const TS11: Self = Self(&ts11::TS11);
    /// TK50 cartridge tapes.
    pub const TMSCP: Self = Self(&mscp::TMSCP);
    /// Terminal lines, eight to a board.
    pub const DZ11: Self = Self(&dz11::DZ11);
    /// Dial-up terminal lines, one to a board.
    pub const DC11: Self = Self(&single_lines::DC11);
    /// Terminal lines, one to a board, from where the second line would be.
    pub const DL11: Self = Self(&single_lines::DL11);
    /// The programmable clock.
    pub const KW11_P: Self = Self(&kw11p::KW11_P);
    /// A ROM that asks which drive to boot.
    pub const BOOT_ROM: Self = Self(&rom::BOOT_ROM);

    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::KW11_L,
        Self::READER,
        Self::PUNCH,
        Self::LP11,
        Self::SECOND_LINE,
        Self::RK11,
        Self::RL11,
        Self::RH,
        Self::MSCP,
        Self::RX11,
        Self::RX211,
        Self::TM11,
        Self::TM03,
        Self::TS11,
        Self::TMSCP,
        Self::DZ11,
        Self::DC11,
        Self::DL11,
        Self::KW11_P,
        Self::BOOT_ROM,
    ];

    /// The kind with this [mnemonic](Self::mnemonic), in either case.
    pub fn with_mnemonic(text: &str) -> Option<Self> {
        let mut kinds = Self::ALL.iter().copied();
        kinds.find(|kind| kind.mnemonic().eq_ignore_ascii_case(text))
    }

    /// Its short name in a command file or a snapshot, such as `rk`. `Display` gives DEC's name.
    pub fn mnemonic(self) -> &'static str {
        self.0.mnemonic
    }

    /// Whether [`Config::new`](crate::Config::new) fits it.
    pub fn is_standard(self) -> bool {
        self.standard_slot().is_some()
    }

    /// The usual address of its first register.
    pub fn address(self) -> u16 {
        self.0.address
    }

    /// Its usual vector, or 0 if it has none or its driver chooses.
    pub fn vector(self) -> u16 {
        self.0.vector
    }

    /// How many drives it has.
    pub fn units(self) -> usize {
        self.0.units
    }

    /// What those drives take.
    pub fn drive_types(self) -> &'static [DriveType] {
        self.0.drives
    }

    /// How many terminal lines it can be given. The second serial line's one is not counted.
    pub fn most_lines(self) -> usize {
        self.0.most_lines
    }

    pub(super) fn standard_slot(self) -> Option<usize> {
        match self.0.place {
            Place::Standard(slot) => Some(slot),
            Place::Optional { .. } => None,
        }
    }
}

impl PartialEq for DeviceKind {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for DeviceKind {}

impl fmt::Display for DeviceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name)
    }
}

impl fmt::Debug for DeviceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for DeviceKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.mnemonic())
    }
}

impl<'de> Deserialize<'de> for DeviceKind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let unknown = || serde::de::Error::custom(format_args!("there is no device `{name}`"));
        Self::with_mnemonic(&name).ok_or_else(unknown)
    }
}

/// All that the rest of the emulator needs to know of a device. Nothing but its [`DeviceKind`]
/// refers to it, so a program that never names the kind does not carry the device's code.
#[derive(Clone, Copy)]
pub(super) struct Registration {
    pub(super) name: &'static str,
    pub(super) mnemonic: &'static str,
    pub(super) address: u16,
    pub(super) vector: u16,
    /// Its turn among the devices whose vectors follow one another from 300.
    pub(super) floating_rank: Option<u8>,
    pub(super) place: Place,
    pub(super) units: usize,
    pub(super) drives: &'static [DriveType],
    pub(super) most_lines: usize,
    pub(super) bootstrap: Option<Bootstrap>,
}

impl Registration {
    pub(super) const fn new(
        name: &'static str,
        mnemonic: &'static str,
        address: u16,
        vector: u16,
        place: Place,
    ) -> Self {
        Self {
            name,
            mnemonic,
            address,
            vector,
            floating_rank: None,
            place,
            units: 0,
            drives: &[],
            most_lines: 0,
            bootstrap: None,
        }
    }
}

pub(super) type Load =
    fn(&mut dyn erased_serde::Deserializer) -> erased_serde::Result<Box<dyn Optional>>;

/// Where a device's state is kept.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// In a field of `Devices`, which is this slot on the bus.
    Standard(usize),
    Optional {
        build: fn() -> Box<dyn Optional>,
        load: Load,
    },
}

impl Place {
    pub(super) const fn of<T: Optional + Default + DeserializeOwned>() -> Self {
        Self::Optional {
            build: || Box::new(T::default()),
            load: |stored| Ok(Box::new(erased_serde::deserialize::<T>(stored)?)),
        }
    }
}

/// The kinds that are fitted, as the differences from the standard machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredSet", into = "StoredSet")]
pub(crate) struct DeviceSet {
    /// A bit for each standard slot that is empty.
    removed: u8,
    /// By address, and then the gaps.
    options: [Option<DeviceKind>; DeviceKind::ALL.len()],
}

#[derive(Serialize, Deserialize)]
struct StoredSet {
    removed: u8,
    options: Vec<DeviceKind>,
}

impl From<StoredSet> for DeviceSet {
    fn from(stored: StoredSet) -> Self {
        Self::new(stored.removed, stored.options.into_iter())
    }
}

impl From<DeviceSet> for StoredSet {
    fn from(set: DeviceSet) -> Self {
        Self {
            removed: set.removed,
            options: set.options().collect(),
        }
    }
}

impl DeviceSet {
    pub(super) fn new(removed: u8, options: impl Iterator<Item = DeviceKind>) -> Self {
        let mut set = Self {
            removed,
            ..Self::default()
        };
        options.for_each(|kind| set.set(kind, true));
        set
    }

    pub(super) fn removed(self) -> u8 {
        self.removed
    }

    pub(super) fn options(self) -> impl Iterator<Item = DeviceKind> + Clone {
        self.options.into_iter().flatten()
    }

    pub(crate) fn contains(self, kind: DeviceKind) -> bool {
        match kind.standard_slot() {
            Some(slot) => self.removed & 1 << slot == 0,
            None => self.options.contains(&Some(kind)),
        }
    }

    pub(crate) fn set(&mut self, kind: DeviceKind, fitted: bool) {
        let has = |other: DeviceKind| match fitted && other.address() == kind.address() {
            true => other == kind,
            false => other != kind && self.contains(other),
        };
        let (mut removed, mut options) = (0, Vec::new());
        for &other in DeviceKind::ALL {
            match (other.standard_slot(), has(other)) {
                (Some(slot), false) => removed |= 1 << slot,
                (None, true) => options.push(other),
                _ => {}
            }
        }
        options.sort_unstable_by_key(|kind| kind.address());
        self.removed = removed;
        self.options = std::array::from_fn(|index| options.get(index).copied());
    }
}
