//! Breakpoints and watchpoints.
//!
//! Their addresses are left out of the translation cache, so only accesses near them reach the
//! code that checks for them.

use crate::cpu::Mode;

/// Stops the machine before it runs the instruction at a virtual address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Breakpoint {
    /// The instruction's address.
    pub address: u16,
    /// The mode that it applies in, or `None` for all.
    pub mode: Option<Mode>,
}

/// Stops the machine after an instruction or trap that touches a range of virtual addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Watchpoint {
    /// The first byte.
    pub address: u16,
    /// How many bytes.
    pub length: u16,
    /// The mode whose addresses these are, or `None` for all.
    pub mode: Option<Mode>,
    /// Whether reads stop.
    pub read: bool,
    /// Whether writes stop.
    pub write: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Hooks {
    pub(crate) breakpoints: Vec<Breakpoint>,
    pub(crate) watchpoints: Vec<Watchpoint>,
    /// The PC and instruction count of the last breakpoint stop, which the next run steps over.
    pub(crate) reported: Option<(u16, u64)>,
}

impl Hooks {
    pub(crate) fn is_empty(&self) -> bool {
        self.breakpoints.is_empty() && self.watchpoints.is_empty()
    }

    /// Whether a breakpoint lies in the `length` bytes from `address`.
    pub(crate) fn breaks(&self, mode: Mode, address: u16, length: u16) -> bool {
        self.breakpoints.iter().any(|point| {
            point.mode.is_none_or(|only| only == mode)
                && point.address.wrapping_sub(address) < length
        })
    }

    /// Whether this access to the `length` bytes from `address` is watched.
    pub(crate) fn watches(&self, mode: Mode, address: u16, length: u16, write: bool) -> bool {
        self.watchpoints.iter().any(|point| {
            point.mode.is_none_or(|only| only == mode)
                && if write { point.write } else { point.read }
                && (point.address.wrapping_sub(address) < length
                    || address.wrapping_sub(point.address) < point.length)
        })
    }
}
