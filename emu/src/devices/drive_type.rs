//! The types of drive, and their sizes.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::DeviceKind;

/// A kind of drive, and so of pack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "these are DEC's names, and `capacity` gives each size"
)]
pub enum DriveType {
    Rk05,
    Rl01,
    Rl02,
    Rx01,
    Rx02,
    Rm03,
    Rp04,
    Rp05,
    Rm80,
    Rp06,
    Rm05,
    Rp07,
    Rx50,
    Rx33,
    Rd51,
    Rd31,
    Rd52,
    Rd32,
    Rd53,
    Ra80,
    Rd54,
    Ra60,
    Ra70,
    Ra81,
    Ra82,
    Rrd40,
    Ra71,
    Ra72,
    Ra90,
    Ra92,
    Ra73,
    /// A reel or a cartridge for any of the tape drives, in SIMH's `.tap` format.
    Magtape,
}

/// A disk's shape. MSCP disks keep some of it for spares, so they hold less than it comes to.
#[derive(Clone, Copy)]
struct Geometry {
    cylinders: u16,
    heads: u16,
    sectors: u16,
    blocks: u32,
}

impl DriveType {
    /// Every type, by controller, and smallest first on each.
    pub const ALL: &[Self] = &[
        Self::Rk05,
        Self::Rl01,
        Self::Rl02,
        Self::Rx01,
        Self::Rx02,
        Self::Rm03,
        Self::Rp04,
        Self::Rp05,
        Self::Rm80,
        Self::Rp06,
        Self::Rm05,
        Self::Rp07,
        Self::Rx50,
        Self::Rx33,
        Self::Rd51,
        Self::Rd31,
        Self::Rd52,
        Self::Rd32,
        Self::Rd53,
        Self::Ra80,
        Self::Rd54,
        Self::Ra60,
        Self::Ra70,
        Self::Ra81,
        Self::Ra82,
        Self::Rrd40,
        Self::Ra71,
        Self::Ra72,
        Self::Ra90,
        Self::Ra92,
        Self::Ra73,
        Self::Magtape,
    ];

    /// The size of a full pack in bytes. A magtape's is 512 MB, far more than a real one held.
    pub const fn capacity(self) -> usize {
        self.geometry().blocks as usize * self.sector_bytes()
    }

    /// The controller that usually takes it. For a magtape that is the TM11.
    pub fn controller(self) -> DeviceKind {
        let mut kinds = DeviceKind::ALL.iter().copied();
        let first = kinds.find(|kind| kind.drive_types().contains(&self));
        first.expect("every type has a controller")
    }

    /// The bytes on one track.
    pub const fn track_bytes(self) -> usize {
        self.sectors() as usize * self.sector_bytes()
    }

    pub(super) const fn cylinders(self) -> u16 {
        self.geometry().cylinders
    }

    /// Tracks on a cylinder.
    pub(super) const fn heads(self) -> u16 {
        self.geometry().heads
    }

    /// Sectors on a track.
    pub(super) const fn sectors(self) -> u16 {
        self.geometry().sectors
    }

    pub(super) const fn sector_bytes(self) -> usize {
        match self {
            Self::Rx01 => 128,
            Self::Rl01 | Self::Rl02 | Self::Rx02 => 256,
            _ => 512,
        }
    }

    const fn geometry(self) -> Geometry {
        const fn whole(cylinders: u16, heads: u16, sectors: u16) -> Geometry {
            let blocks = cylinders as u32 * heads as u32 * sectors as u32;
            part(cylinders, heads, sectors, blocks)
        }
        const fn part(cylinders: u16, heads: u16, sectors: u16, blocks: u32) -> Geometry {
            Geometry {
                cylinders,
                heads,
                sectors,
                blocks,
            }
        }
        match self {
            Self::Rk05 => whole(203, 2, 12),
            Self::Rl01 => whole(256, 2, 40),
            Self::Rl02 => whole(512, 2, 40),
            Self::Rx01 | Self::Rx02 => whole(77, 1, 26),
            Self::Rm03 => whole(823, 5, 32),
            Self::Rp04 | Self::Rp05 => whole(411, 19, 22),
            Self::Rm80 => whole(559, 14, 31),
            Self::Rp06 => whole(815, 19, 22),
            Self::Rm05 => whole(823, 19, 32),
            Self::Rp07 => whole(630, 32, 50),
            Self::Rx50 => whole(80, 1, 10),
            Self::Rx33 => whole(80, 2, 15),
            Self::Rd51 => part(306, 4, 18, 21_600),
            Self::Rd31 => part(615, 4, 17, 41_560),
            Self::Rd52 => part(512, 8, 17, 60_480),
            Self::Rd32 => part(820, 6, 17, 83_236),
            Self::Rd53 => part(1024, 8, 17, 138_672),
            Self::Ra80 => part(546, 14, 31, 237_212),
            Self::Rd54 => part(1225, 15, 17, 311_200),
            Self::Ra60 => part(1600, 6, 42, 400_176),
            Self::Ra70 => part(1507, 11, 33, 547_041),
            Self::Ra81 => part(1258, 14, 51, 891_072),
            Self::Ra82 => part(1435, 15, 57, 1_216_665),
            Self::Rrd40 => whole(10_400, 1, 128),
            Self::Ra71 => part(1921, 14, 51, 1_367_310),
            Self::Ra72 => part(1921, 20, 51, 1_953_300),
            Self::Ra90 => part(2656, 13, 69, 2_376_153),
            Self::Ra92 => part(3101, 13, 73, 2_940_951),
            Self::Ra73 => part(2667, 21, 70, 3_920_490),
            Self::Magtape => part(1, 1, 1, 1 << 20),
        }
    }
}

impl fmt::Display for DriveType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut name = format!("{self:?}");
        match self {
            Self::Magtape => name.make_ascii_lowercase(),
            _ => name.make_ascii_uppercase(),
        }
        f.pad(&name)
    }
}
