//! Breakpoints and watchpoints.
//!
//! Their addresses are left out of the translation cache, so only accesses near them reach the
//! code that checks for them.

use std::ops::Range;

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
    /// The virtual addresses that hold a breakpoint.
    pub(crate) fn breakpoints_in(&self, mode: Mode) -> impl Iterator<Item = Range<u32>> {
        let points = self
            .breakpoints
            .iter()
            .filter(move |point| applies(point.mode, mode));
        points.map(|point| u32::from(point.address)..u32::from(point.address) + 1)
    }

    /// The virtual addresses that are watched. A watchpoint that wraps round gives two ranges.
    pub(crate) fn watchpoints_in(&self, mode: Mode) -> impl Iterator<Item = Range<u32>> {
        const TOP: u32 = 1 << 16;
        let points = self
            .watchpoints
            .iter()
            .filter(move |point| applies(point.mode, mode));
        points.flat_map(|point| {
            let start = u32::from(point.address);
            let end = start + u32::from(point.length.max(1));
            [start..end.min(TOP), 0..end.saturating_sub(TOP)]
        })
    }

    pub(crate) fn breaks(&self, mode: Mode, address: u16) -> bool {
        self.breakpoints_in(mode)
            .any(|range| range.contains(&address.into()))
    }

    /// Whether this access to the `length` bytes from `address` is watched.
    pub(crate) fn watches(&self, mode: Mode, address: u16, length: u16, write: bool) -> bool {
        self.watchpoints.iter().any(|point| {
            applies(point.mode, mode)
                && if write { point.write } else { point.read }
                && (point.address.wrapping_sub(address) < length
                    || address.wrapping_sub(point.address) < point.length)
        })
    }
}

fn applies(only: Option<Mode>, mode: Mode) -> bool {
    only.is_none_or(|only| only == mode)
}
