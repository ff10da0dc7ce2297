//! Signals, and the processor traps that become them.

use std::fmt;

use bc11_emu::isa::Op;
use bc11_emu::{Nanos, Trap};
use serde::{Deserialize, Serialize};

use super::Unix;
use super::calls::Reply;
use super::errno::Errno;
use super::process::State;
use crate::explain::{describe, instruction_at};
use crate::{Ending, SECOND};

const NAMES: [&str; 16] = [
    "hangup",
    "interrupt",
    "quit",
    "illegal instruction",
    "trace or breakpoint trap",
    "IOT trap (abort)",
    "EMT trap",
    "floating-point exception",
    "killed",
    "bus error",
    "memory fault",
    "bad system call",
    "broken pipe",
    "alarm",
    "terminated",
    "unassigned",
];
const T_BIT: u16 = 0o20;

/// A signal's number, 1 to 16.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Signal(u16);

impl Signal {
    pub(super) const INTERRUPT: Self = Self(2);
    pub(super) const QUIT: Self = Self(3);
    const ILLEGAL: Self = Self(4);
    const TRACE: Self = Self(5);
    const IOT: Self = Self(6);
    const EMT: Self = Self(7);
    const FLOATING: Self = Self(8);
    const KILL: Self = Self(9);
    const BUS: Self = Self(10);
    const MEMORY: Self = Self(11);
    pub(super) const BAD_CALL: Self = Self(12);
    pub(super) const PIPE: Self = Self(13);
    const ALARM: Self = Self(14);

    fn new(number: u16) -> Result<Self, Errno> {
        (1..=16)
            .contains(&number)
            .then_some(Self(number))
            .ok_or(Errno::Invalid)
    }

    fn index(self) -> usize {
        usize::from(self.0 - 1)
    }

    /// Whether V7 would dump core for it.
    fn is_crash(self) -> bool {
        matches!(self.0, 3..=8 | 10..=12)
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "signal {}, {}", self.0, NAMES[self.index()])
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Signals {
    /// 0 ends the process, an odd value ignores the signal, and any other is a handler's address.
    actions: [u16; 16],
    pending: u16,
}

impl Signals {
    pub(super) fn post(&mut self, signal: Signal) {
        if self.actions[signal.index()] & 1 == 0 {
            self.pending |= 1 << signal.index();
        }
    }

    pub(super) fn are_pending(&self) -> bool {
        self.pending != 0
    }

    /// A new program keeps the ignored signals ignored.
    pub(super) fn forget_handlers(&mut self) {
        self.actions = self.actions.map(|action| action & 1);
    }

    /// The `signal` call.
    pub(super) fn set_action(&mut self, number: u16, action: u16) -> Result<Reply, Errno> {
        let signal = Signal::new(number)?;
        if signal == Signal::KILL {
            return Err(Errno::Invalid);
        }
        self.pending &= !(1 << signal.index());
        Ok(Reply::Word(std::mem::replace(
            &mut self.actions[signal.index()],
            action,
        )))
    }

    /// The next signal and its action. A handler serves once, unless it is for 4 or 5.
    fn take(&mut self) -> Option<(Signal, u16)> {
        let signal = Signal::new(self.pending.trailing_zeros() as u16 + 1).ok()?;
        self.pending &= !(1 << signal.index());
        let action = self.actions[signal.index()];
        if signal != Signal::ILLEGAL && signal != Signal::TRACE {
            self.actions[signal.index()] = 0;
        }
        Some((signal, action))
    }
}

impl Unix {
    pub(super) fn signal_all(&mut self, signal: Signal) {
        self.processes_mut()
            .for_each(|process| process.signals.post(signal));
    }

    pub(super) fn kill(&mut self, pid: u16, number: u16) -> Result<(), Errno> {
        let signal = (number != 0).then(|| Signal::new(number)).transpose()?;
        let mut found = Err(Errno::NoProcess);
        for process in self
            .processes_mut()
            .filter(|process| [0, u16::MAX, process.pid].contains(&pid))
        {
            signal.inspect(|&signal| process.signals.post(signal));
            found = Ok(());
        }
        found
    }

    /// The `alarm` call, which answers with the seconds that the last alarm still had to go.
    pub(super) fn set_alarm(&mut self, seconds: u16) -> Reply {
        let now = self.machine.now();
        let alarm = (seconds != 0).then(|| now.saturating_add(Nanos::from(seconds) * SECOND));
        let last = std::mem::replace(&mut self.current.alarm, alarm);
        Reply::Word(last.map_or(0, |time| time.saturating_sub(now).div_ceil(SECOND) as u16))
    }

    pub(super) fn ring_alarms(&mut self) {
        let now = self.machine.now();
        for process in self.processes_mut() {
            if process.alarm.take_if(|time| *time <= now).is_some() {
                process.signals.post(Signal::ALARM);
            }
        }
    }

    pub(super) fn fault(&mut self, trap: Trap) {
        let signal = match trap {
            Trap::Mmu if self.grow_stack(self.machine.register(6)) => {
                self.machine.back_up();
                return;
            }
            Trap::Mmu => Signal::MEMORY,
            // Every C program starts with SETD, whether or not the machine has floating point.
            Trap::Reserved
                if instruction_at(&self.machine, self.machine.last_instruction()).words
                    == [Op::Setd.bits()] =>
            {
                return;
            }
            Trap::Reserved => Signal::ILLEGAL,
            Trap::Bpt | Trap::Trace => Signal::TRACE,
            Trap::Iot => Signal::IOT,
            Trap::Emt => Signal::EMT,
            Trap::FloatingPoint => Signal::FLOATING,
            _ => Signal::BUS,
        };
        self.current.signals.post(signal);
        self.deliver_signal();
    }

    /// Acts on one pending signal. A handler is entered like an interrupt routine.
    pub(super) fn deliver_signal(&mut self) {
        if self.current.state != State::Running {
            return;
        }
        let Some((signal, handler)) = self.current.signals.take() else {
            return;
        };
        if handler == 0 {
            return self.die(signal);
        }
        let sp = self.machine.register(6).wrapping_sub(4);
        let psw = self.machine.psw();
        self.grow_stack(sp);
        if self.store_words(sp, &[self.machine.pc(), psw]).is_err() {
            return self.die(Signal::MEMORY);
        }
        self.machine.set_register(6, sp);
        self.machine.set_psw(psw & !T_BIT);
        self.machine.set_pc(handler);
    }

    fn die(&mut self, signal: Signal) {
        let name = self
            .program()
            .map_or("the program", |program| &program.name);
        let explanation = signal
            .is_crash()
            .then(|| describe(&self.machine, format!("{name} ended by {signal}")));
        self.exit(
            signal.0,
            Ending {
                status: 128 + signal.0 as u8,
                explanation,
            },
        );
    }
}
