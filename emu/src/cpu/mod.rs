//! The processor.
//!
//! Instructions run in one of two ways, with the same results. `execute` is the general path, which
//! knows every fault and quirk; `fast` handles the plain cases, and declines the rest.

mod alu;
mod decode;
mod eis;
mod execute;
pub(crate) mod fast;
mod float;
mod late;
mod memo;
mod operand;
mod psw;
mod registers;
mod run;
mod tlb;
mod traps;

use serde::{Deserialize, Serialize};

pub use self::psw::{Flags, Mode};
pub use self::tlb::Offsets;
use crate::bus::Bus;
use crate::debug::Hooks;
use crate::device::Nanos;
use crate::fp11::Fp11;
use crate::mmu::Mmu;
use crate::model::{Config, ConfigError, Features};
use crate::stop::{Stop, Trap};
use crate::timing::Timing;

pub(crate) const SP: usize = 6;
pub(crate) const PC: usize = 7;

/// How many instruction addresses a snapshot holds.
const HISTORY: usize = 32;
const REPORTED_HISTORY: usize = 16;

/// Time and counts stay below this, so that sums of them cannot overflow in centuries of running.
const COUNTER_LIMIT: u64 = 1 << 62;

/// An abort or an instruction's own trap travels by `?` to the run loop.
type Outcome<T = ()> = Result<T, Trap>;

/// The processor, and through its bus the rest of the machine.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Cpu {
    pub(crate) config: Config,
    /// The registers that the PSW selects.
    pub(crate) r: [u16; 8],
    pub(crate) other_set: [u16; 6],
    /// By mode. The current mode's is stale: it is in `r`.
    stack_pointers: [u16; 4],
    /// The PSW without its condition codes.
    status: u16,
    flags: psw::Flags,
    due: traps::Due,
    pub(crate) waiting: bool,
    idle_reported: bool,
    pub(crate) catch_user_traps: bool,
    stack_limit: u16,
    pirq: u16,
    maintenance: registers::Maintenance,
    pub(crate) switches: u32,
    pub(crate) display: u16,
    pub(crate) now: Nanos,
    pub(crate) instructions: u64,
    pub(crate) by_mode: [u64; 4],
    /// Instruction addresses, indexed by the count of instructions before each.
    history: [u16; HISTORY],
    pub(crate) mmu: Mmu,
    pub(crate) fp11: Fp11,
    pub(crate) bus: Bus,
    #[serde(skip)]
    pub(crate) features: Features,
    #[serde(skip)]
    pub(crate) tlb: tlb::Tlb,
    #[serde(skip)]
    pub(crate) fast: fast::Shared,
    #[serde(skip)]
    pub(crate) hooks: Hooks,
    #[serde(skip)]
    on_abort: operand::OnAbort,
    /// Ends the run at the next instruction boundary.
    #[serde(skip)]
    stop: Option<Stop>,
}

impl Cpu {
    pub(crate) fn new(config: Config) -> Result<Self, ConfigError> {
        Ok(Self {
            features: config.features()?,
            config,
            r: [0; _],
            other_set: [0; _],
            stack_pointers: [0; _],
            status: psw::PRIORITY,
            flags: psw::Flags::from_bits(0),
            due: traps::Due::default(),
            waiting: false,
            idle_reported: false,
            catch_user_traps: false,
            stack_limit: 0,
            pirq: 0,
            maintenance: registers::Maintenance::default(),
            switches: 0,
            display: 0,
            now: 0,
            instructions: 0,
            by_mode: [0; _],
            history: [0; _],
            mmu: Mmu::default(),
            fp11: Fp11::default(),
            bus: Bus::new(config),
            tlb: tlb::Tlb::default(),
            fast: fast::Shared::default(),
            hooks: Hooks::default(),
            on_abort: operand::OnAbort::Nothing,
            stop: None,
        })
    }

    /// Checks a state that has just been deserialised, and rebuilds what was not stored.
    pub(crate) fn revive(&mut self) -> Result<(), String> {
        self.features = self.config.features().map_err(|error| error.to_string())?;
        self.bus.backplane = self.config.model.backplane();
        self.config.devices = self.bus.devices.fitted();
        if self.bus.memory.size() != self.config.memory {
            return Err("the memory's size is not that of the configuration".into());
        }
        let counters = self
            .by_mode
            .into_iter()
            .chain([self.now, self.instructions]);
        if counters.max() > Some(COUNTER_LIMIT) {
            return Err("the time or an instruction count is impossible".into());
        }
        Ok(())
    }

    #[inline(always)]
    fn has(&self, features: Features) -> bool {
        self.features.contains(features)
    }

    #[inline(always)]
    fn timing(&self) -> &'static Timing {
        self.config.model.timing
    }

    fn spend(&mut self, time: u32) {
        self.now += Nanos::from(time);
    }

    pub(crate) fn pass_time(&mut self, time: Nanos) {
        let limit = COUNTER_LIMIT.max(self.now);
        self.now = self.now.saturating_add(time).min(limit);
    }

    /// Forgets a WAIT, and the traps that were due.
    pub(crate) fn abandon_pending(&mut self) {
        self.due = traps::Due::default();
        self.mmu.trap_due = false;
        (self.waiting, self.idle_reported) = (false, false);
    }

    pub(crate) fn last_instruction(&self) -> u16 {
        self.history[self.instructions.wrapping_sub(1) as usize % HISTORY]
    }

    pub(crate) fn history(&self) -> Vec<u16> {
        let counts = self.instructions.saturating_sub(REPORTED_HISTORY as u64)..self.instructions;
        counts.map(|n| self.history[n as usize % HISTORY]).collect()
    }
}
