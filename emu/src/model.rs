//! The processor models, as values: code asks what a model does, never which one it is.

use std::fmt;
use std::str::FromStr;

use bitflags::bitflags;
use serde::{Deserialize, Serialize};

use crate::device::Backplane;
use crate::devices::{DeviceKind, DeviceSet};
use crate::timing::Timing;

bitflags! {
    /// What a processor has, and how it behaves where the family disagrees.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Features: u32 {
        /// SOB, SXT, XOR, MARK and RTT.
        const EXTENDED = 1;
        /// MUL, DIV, ASH and ASHC.
        const EIS = 1 << 1;
        /// Memory management, user mode, MFPI and MTPI.
        const MMU = 1 << 2;
        /// Supervisor mode, D space, MMR1 and MMR3.
        const FULL_MMU = 1 << 3;
        /// SPL, PIRQ and the second register set.
        const SYSTEM = 1 << 4;
        /// 22-bit mapping, and the MMR3 that turns it on.
        const WIDE_MEMORY = 1 << 5;
        /// MTPS and MFPS.
        const PS_MOVES = 1 << 6;
        const FP11 = 1 << 7;
        const FIS = 1 << 8;
        /// A source register is read after the destination's address has been formed.
        const LATE_SOURCE = 1 << 9;
        /// JMP and JSR through (R)+ land on the stepped value.
        const JUMP_AFTER_STEP = 1 << 10;
        /// JMP and JSR to a register trap to 10, and HALT outside kernel mode to 4: the reverse
        /// of the smaller models.
        const JUMP_TO_REGISTER_RESERVED = 1 << 11;
        const SWAB_KEEPS_V = 1 << 12;
        /// A store to the PSW can change T, and the T that counts is the one before an instruction.
        const EARLY_TRACE = 1 << 13;
        /// Interrupts and stack warnings outrank a trace trap, which does not end a WAIT.
        const TRACE_LAST = 1 << 14;
        /// Writes through SP are checked against the stack limit register, and may be fatal.
        /// Without this, decrements of SP are checked against 400.
        const RED_ZONE = 1 << 15;
        /// A fault while pushing a trap's frame saves the handler's PSW, not the program's.
        const LOSES_PSW = 1 << 16;
        /// Such a fault saves the handler's PC, and a failed fetch leaves the PC advanced.
        const EAGER_PC = 1 << 17;
        /// An autoincrement happens only once the access through it has succeeded.
        const STEP_AFTER_ACCESS = 1 << 18;
        /// One more instruction runs after the one that makes a device request an interrupt.
        const LATE_GRANT = 1 << 19;
        /// MFPI has set the flags even if its push aborts.
        const FLAGS_BEFORE_PUSH = 1 << 20;
        /// A fault on the kernel's stack starts an emergency stack. Without this, it halts.
        const EMERGENCY_STACK = 1 << 21;
        /// The access codes that trap, MMR0's record of a trap, and the microbreak register.
        const MMU_TRAPS = 1 << 22;
        /// The Unibus map, and the 11/70's size, serial number and memory error registers.
        const UNIBUS_MAP = 1 << 23;
        /// The CPU error and cache registers.
        const CACHE = 1 << 24;
        /// A Q-bus and MFPT, and neither console switches nor the MMU's maintenance mode.
        const MICROPROCESSOR = 1 << 25;
        /// A word at an odd address is the word below it, and no fault.
        const IGNORES_ODD = 1 << 26;
        /// CSM, TSTSET and WRTLCK, and a PDR's bit for bypassing the cache.
        const INTERLOCKS = 1 << 27;
    }
}

const FAMILY: Features = Features::EXTENDED.union(Features::EIS).union(Features::MMU);
const KB11: Features = FAMILY
    .union(Features::FULL_MMU)
    .union(Features::SYSTEM)
    .union(Features::FP11)
    .union(Features::JUMP_TO_REGISTER_RESERVED)
    .union(Features::TRACE_LAST)
    .union(Features::MMU_TRAPS)
    .union(Features::EMERGENCY_STACK)
    .union(Features::RED_ZONE);
const LSI: Features = FAMILY
    .union(Features::MICROPROCESSOR)
    .union(Features::WIDE_MEMORY)
    .union(Features::PS_MOVES)
    .union(Features::LATE_SOURCE)
    .union(Features::EMERGENCY_STACK)
    .union(Features::FP11);

/// A member of the PDP-11 family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Model {
    number: u8,
    address_bits: u8,
    pub(crate) psw_mask: u16,
    pub(crate) features: Features,
    pub(crate) timing: &'static Timing,
}

impl Model {
    /// The first PDP-11: the basic instruction set and 56 KB.
    pub const PDP11_20: Self = Self {
        number: 20,
        address_bits: 16,
        psw_mask: 0o000_377,
        features: Features::LATE_SOURCE
            .union(Features::JUMP_AFTER_STEP)
            .union(Features::SWAB_KEEPS_V)
            .union(Features::EARLY_TRACE),
        timing: &Timing::KA11,
    };
    /// The F-11 chips on a Q-bus: much like an 11/34, with 22-bit addresses.
    pub const PDP11_23: Self = Self {
        number: 23,
        address_bits: 22,
        psw_mask: 0o170_777,
        features: LSI.union(Features::IGNORES_ODD),
        timing: &Timing::KDF11,
    };
    /// Kernel and user modes, 248 KB, MTPS and MFPS, and an optional FP11.
    pub const PDP11_34: Self = Self {
        number: 34,
        address_bits: 18,
        psw_mask: 0o170_377,
        features: FAMILY
            .union(Features::PS_MOVES)
            .union(Features::STEP_AFTER_ACCESS)
            .union(Features::LOSES_PSW)
            .union(Features::FP11),
        timing: &Timing::KD11E,
    };
    /// With its EIS, stack limit and memory management options: 248 KB, and an optional FIS.
    pub const PDP11_40: Self = Self {
        number: 40,
        address_bits: 18,
        psw_mask: 0o170_377,
        features: FAMILY
            .union(Features::FIS)
            .union(Features::FLAGS_BEFORE_PUSH)
            .union(Features::LATE_GRANT)
            .union(Features::LATE_SOURCE)
            .union(Features::EMERGENCY_STACK)
            .union(Features::RED_ZONE),
        timing: &Timing::KD11A,
    };
    /// Three modes, separate I and D space, 248 KB, and an optional FP11.
    pub const PDP11_45: Self = Self {
        number: 45,
        address_bits: 18,
        psw_mask: 0o174_377,
        features: KB11
            .union(Features::FLAGS_BEFORE_PUSH)
            .union(Features::LOSES_PSW)
            .union(Features::EAGER_PC),
        timing: &Timing::KB11A,
    };
    /// The 11/45's processor with 22-bit addresses and the Unibus map.
    pub const PDP11_70: Self = Self {
        number: 70,
        address_bits: 22,
        psw_mask: 0o174_377,
        features: KB11
            .union(Features::WIDE_MEMORY)
            .union(Features::UNIBUS_MAP)
            .union(Features::CACHE),
        timing: &Timing::KB11C,
    };
    /// The J-11 chip on a Q-bus: nearly all that an 11/70 has.
    pub const PDP11_73: Self = Self {
        number: 73,
        address_bits: 22,
        psw_mask: 0o174_777,
        features: LSI
            .union(Features::FULL_MMU)
            .union(Features::SYSTEM)
            .union(Features::CACHE)
            .union(Features::INTERLOCKS)
            .union(Features::JUMP_TO_REGISTER_RESERVED),
        timing: &Timing::KDJ11,
    };
    /// Every model, by number.
    pub const ALL: &[Self] = &[
        Self::PDP11_20,
        Self::PDP11_23,
        Self::PDP11_34,
        Self::PDP11_40,
        Self::PDP11_45,
        Self::PDP11_70,
        Self::PDP11_73,
    ];

    /// The most memory that it can address, in bytes.
    pub fn max_memory(self) -> u32 {
        self.io_page().min(crate::memory::UNIBUS_WINDOW)
    }

    /// The physical address of its I/O page: the top 8 KB of its address space.
    pub fn io_page(self) -> u32 {
        (1 << self.address_bits) - 0o20_000
    }

    /// Whether its instruction times are derived from another model's rather than documented.
    pub fn timing_is_estimate(self) -> bool {
        self.timing.estimate
    }

    /// Whether it has memory management and user mode.
    pub fn has_mmu(self) -> bool {
        self.features.contains(Features::MMU)
    }

    /// Whether it has separate instruction and data spaces, and supervisor mode.
    pub fn has_split_spaces(self) -> bool {
        self.features.contains(Features::FULL_MMU)
    }

    /// Whether its devices are on a Q-bus rather than a Unibus. Such a model has no console
    /// switches or lights for a program to use.
    pub fn has_qbus(self) -> bool {
        self.features.contains(Features::MICROPROCESSOR)
    }

    pub(crate) fn backplane(self) -> Backplane {
        if self.has_qbus() {
            Backplane::Qbus
        } else if self.features.contains(Features::UNIBUS_MAP) {
            Backplane::MappedUnibus
        } else {
            Backplane::Unibus
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("11/{}", self.number))
    }
}

impl FromStr for Model {
    type Err = ConfigError;

    /// Accepts `11/70` or `70`.
    fn from_str(name: &str) -> Result<Self, ConfigError> {
        let number = name.strip_prefix("11/").unwrap_or(name).parse();
        let found = Self::ALL.iter().find(|model| number == Ok(model.number));
        found
            .copied()
            .ok_or_else(|| ConfigError::UnknownModel(name.to_owned()))
    }
}

impl From<Model> for String {
    fn from(model: Model) -> Self {
        model.to_string()
    }
}

impl TryFrom<String> for Model {
    type Error = ConfigError;

    fn try_from(name: String) -> Result<Self, ConfigError> {
        name.parse()
    }
}

/// What to build a [`Machine`](crate::Machine) from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Config {
    /// The processor.
    pub model: Model,
    /// Bytes of memory: a whole number of kilobytes, up to [`Model::max_memory`].
    pub memory: u32,
    /// Whether the model's floating point option is fitted: FIS on the 11/40, otherwise the FP11.
    pub floating_point: bool,
    #[serde(default)]
    pub(crate) devices: DeviceSet,
}

const FLOATING_POINT: Features = Features::FP11.union(Features::FIS);

impl Config {
    /// The model with all the memory that it takes, floating point if it can have it, and the
    /// [standard](DeviceKind::is_standard) devices.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            memory: model.max_memory(),
            floating_point: model.features.intersects(FLOATING_POINT),
            devices: DeviceSet::default(),
        }
    }

    /// The same with `bytes` of memory.
    #[must_use]
    pub fn with_memory(mut self, bytes: u32) -> Self {
        self.memory = bytes;
        self
    }

    /// The same with or without the floating point option.
    #[must_use]
    pub fn with_floating_point(mut self, fitted: bool) -> Self {
        self.floating_point = fitted;
        self
    }

    /// The same with or without a device. It takes the place of any other at its address, as the
    /// TS11 does of the TM11.
    #[must_use]
    pub fn with_device(mut self, kind: DeviceKind, fitted: bool) -> Self {
        self.devices.set(kind, fitted);
        self
    }

    /// The same with the devices of another configuration.
    #[must_use]
    pub fn with_devices_of(mut self, other: Self) -> Self {
        self.devices = other.devices;
        self
    }

    /// Whether a device is fitted.
    pub fn has_device(self, kind: DeviceKind) -> bool {
        self.devices.contains(kind)
    }

    /// What this machine has, if it can be built.
    pub(crate) fn features(self) -> Result<Features, ConfigError> {
        let Self { model, memory, .. } = self;
        if memory == 0 || memory % 1024 != 0 || memory > model.max_memory() {
            Err(ConfigError::Memory { model, memory })
        } else if !self.floating_point {
            Ok(model.features - FLOATING_POINT)
        } else if model.features.intersects(FLOATING_POINT) {
            Ok(model.features)
        } else {
            Err(ConfigError::NoFloatingPoint(model))
        }
    }
}

/// A machine that cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// No model has this name.
    #[error("there is no model `{0}`: choose 11/20, 11/23, 11/34, 11/40, 11/45, 11/70 or 11/73")]
    UnknownModel(String),
    /// The model cannot have this much memory.
    #[error(
        "an {model} takes from 1 to {} whole KB of memory, not {memory} bytes",
        model.max_memory() / 1024
    )]
    Memory {
        /// The model asked for.
        model: Model,
        /// The bytes asked for.
        memory: u32,
    },
    /// The model has no floating point option.
    #[error("an {0} has no floating point option")]
    NoFloatingPoint(Model),
}
