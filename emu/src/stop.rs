//! How long a run may last, and why it ended.

use std::fmt;

use crate::device::Nanos;

/// A limit on one call of [`Machine::run`](crate::Machine::run), counted from its start.
///
/// How a program is cut into runs changes nothing that it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub(crate) instructions: u64,
    pub(crate) time: Nanos,
}

impl Budget {
    /// No limit.
    pub const UNLIMITED: Self = Self {
        instructions: u64::MAX,
        time: Nanos::MAX,
    };

    /// Exactly `count` instructions, those that trap included.
    pub const fn instructions(count: u64) -> Self {
        Self::UNLIMITED.and_instructions(count)
    }

    /// Until the first instruction boundary after `time` has passed in the machine.
    pub const fn time(time: Nanos) -> Self {
        Self::UNLIMITED.and_time(time)
    }

    /// The most instructions that it allows.
    pub const fn instruction_limit(self) -> u64 {
        self.instructions
    }

    /// The most time that it allows.
    pub const fn time_limit(self) -> Nanos {
        self.time
    }

    /// The same, but also at most `count` instructions.
    #[must_use]
    pub const fn and_instructions(mut self, count: u64) -> Self {
        if count < self.instructions {
            self.instructions = count;
        }
        self
    }

    /// The same, but also at most `time`.
    #[must_use]
    pub const fn and_time(mut self, time: Nanos) -> Self {
        if time < self.time {
            self.time = time;
        }
        self
    }
}

/// Why a run ended. After any of these, running again carries on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The budget is spent.
    Budget,
    /// A HALT instruction in kernel mode. The PC is just past it.
    Halt,
    /// This fault struck while the processor was entering a trap, and it could not recover.
    DoubleFault(Trap),
    /// Traps or interrupts follow one another endlessly, with no instruction between them.
    TrapLoop {
        /// The vector of the last.
        vector: u16,
    },
    /// The processor is in WAIT and no device is busy, so the host may sleep.
    Idle {
        /// When the clock next ticks; running again skips to then. With `None`, only input from
        /// the host can wake the machine.
        until: Option<Nanos>,
    },
    /// A device has something for the host, or needs something from it.
    Device,
    /// The PC is at a breakpoint, whose instruction has not run.
    Breakpoint,
    /// The last instruction touched a watched address.
    Watchpoint {
        /// The virtual address.
        address: u16,
        /// Whether it was written rather than read.
        write: bool,
    },
    /// A trap in user mode, caught by
    /// [`Machine::catch_user_traps`](crate::Machine::catch_user_traps).
    UserTrap(Trap),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Budget => f.write_str("the run's budget is spent"),
            Self::Halt => f.write_str("HALT instruction"),
            Self::DoubleFault(trap) => write!(f, "double fault: {trap} while entering a trap"),
            Self::TrapLoop { vector } => {
                write!(f, "endless traps through vector {vector:03o}")
            }
            Self::Idle { .. } => f.write_str("waiting for an interrupt"),
            Self::Device => f.write_str("a device needs the host"),
            Self::Breakpoint => f.write_str("breakpoint"),
            Self::Watchpoint { address, write } => {
                let verb = if *write { "written" } else { "read" };
                write!(f, "watchpoint: {address:06o} was {verb}")
            }
            Self::UserTrap(trap) => write!(f, "{trap} in user mode"),
        }
    }
}

/// An exception that the processor raises itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trap {
    /// A word at an odd address.
    OddAddress,
    /// Neither memory nor a device answered.
    Timeout,
    /// Memory management refused an access, or was asked to report one.
    Mmu,
    /// An instruction that traps to 4: HALT outside kernel mode or a jump to a register, by model.
    Illegal,
    /// An instruction that traps to 10, such as one that the model lacks.
    Reserved,
    /// The BPT instruction.
    Bpt,
    /// The IOT instruction.
    Iot,
    /// The EMT instruction.
    Emt,
    /// The TRAP instruction, which is Unix's system call.
    Trap,
    /// The T bit.
    Trace,
    /// The kernel stack has passed its limit.
    YellowStack,
    /// The kernel stack is unusable.
    RedStack,
    /// A floating point exception.
    FloatingPoint,
}

impl Trap {
    /// The address of its handler's PC and PSW.
    pub fn vector(self) -> u16 {
        match self {
            Self::OddAddress | Self::Timeout | Self::Illegal => 0o4,
            Self::YellowStack | Self::RedStack => 0o4,
            Self::Reserved => 0o10,
            Self::Bpt | Self::Trace => 0o14,
            Self::Iot => 0o20,
            Self::Emt => 0o30,
            Self::Trap => 0o34,
            Self::FloatingPoint => 0o244,
            Self::Mmu => 0o250,
        }
    }
}

impl fmt::Display for Trap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::OddAddress => "odd address",
            Self::Timeout => "bus time-out",
            Self::Mmu => "memory management fault",
            Self::Illegal => "illegal instruction",
            Self::Reserved => "reserved instruction",
            Self::Bpt => "BPT instruction",
            Self::Iot => "IOT instruction",
            Self::Emt => "EMT instruction",
            Self::Trap => "TRAP instruction",
            Self::Trace => "trace trap",
            Self::YellowStack => "stack overflow",
            Self::RedStack => "fatal stack error",
            Self::FloatingPoint => "floating point exception",
        })
    }
}
