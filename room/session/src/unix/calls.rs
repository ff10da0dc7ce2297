//! System calls: how their arguments arrive, which function serves each, and how they answer.

use bc11_emu::isa::Op;
use bc11_emu::{Mode, Space};
use serde::{Deserialize, Serialize};

use super::Unix;
use super::errno::Errno;
use super::process::{State, Wait};
use super::signals::Signal;
use crate::{Ending, MILLISECOND, SECOND, UnixPath};

const CARRY: u16 = 1;
const TICKS_PER_SECOND: u64 = 60;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum Name {
    Exit,
    Fork,
    Read,
    Write,
    Open,
    Close,
    Wait,
    Creat,
    Link,
    Unlink,
    Exec,
    Chdir,
    Time,
    Mknod,
    Chmod,
    Break,
    Stat,
    Seek,
    Getpid,
    Getid,
    Alarm,
    Fstat,
    Pause,
    Utime,
    Stty,
    Gtty,
    Access,
    Ftime,
    Kill,
    Dup,
    Pipe,
    Times,
    Signal,
    Ioctl,
    Umask,
    /// Means nothing without a kernel, and succeeds.
    Ignored,
    /// Would reach beyond the process and its files.
    Forbidden,
}

/// A call's name, how many arguments it takes from R0 and R1, and how many follow its TRAP.
fn entry(number: u16) -> Option<(Name, usize, usize)> {
    Some(match number {
        1 => (Name::Exit, 1, 0),
        2 => (Name::Fork, 0, 0),
        3 => (Name::Read, 1, 2),
        4 => (Name::Write, 1, 2),
        5 => (Name::Open, 0, 2),
        6 => (Name::Close, 1, 0),
        7 => (Name::Wait, 0, 0),
        8 => (Name::Creat, 0, 2),
        9 => (Name::Link, 0, 2),
        10 => (Name::Unlink, 0, 1),
        11 => (Name::Exec, 0, 2),
        12 => (Name::Chdir, 0, 1),
        13 => (Name::Time, 0, 0),
        14 => (Name::Mknod, 0, 3),
        15 => (Name::Chmod, 0, 2),
        16 => (Name::Ignored, 0, 3), // chown
        17 => (Name::Break, 0, 1),
        18 => (Name::Stat, 0, 2),
        19 => (Name::Seek, 1, 3),
        20 => (Name::Getpid, 0, 0),
        21 | 52 => (Name::Forbidden, 0, 3),      // mount, phys
        22 | 51 | 61 => (Name::Forbidden, 0, 1), // umount, acct, chroot
        0 | 23 | 34 | 36 | 38 | 39 | 46 => (Name::Ignored, 0, 0), // setuid, nice, sync, setgid
        24 | 47 => (Name::Getid, 0, 0),
        25 => (Name::Forbidden, 0, 0), // stime
        26 => (Name::Forbidden, 1, 3), // ptrace
        27 => (Name::Alarm, 1, 0),
        28 => (Name::Fstat, 1, 1),
        29 => (Name::Pause, 0, 0),
        30 => (Name::Utime, 0, 2),
        31 => (Name::Stty, 1, 1),
        32 => (Name::Gtty, 1, 1),
        33 => (Name::Access, 0, 2),
        35 => (Name::Ftime, 0, 1),
        37 => (Name::Kill, 1, 1),
        41 => (Name::Dup, 2, 0),
        42 => (Name::Pipe, 0, 0),
        43 => (Name::Times, 0, 1),
        44 => (Name::Ignored, 0, 4), // profil
        48 => (Name::Signal, 0, 2),
        53 => (Name::Ignored, 0, 1), // lock
        54 => (Name::Ioctl, 0, 3),
        56 => (Name::Forbidden, 0, 4), // mpx
        59 => (Name::Exec, 0, 3),
        60 => (Name::Umask, 0, 1),
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Call {
    name: Name,
    arguments: [u16; 4],
}

pub(super) enum Reply {
    /// Success, with the registers as they are.
    Nothing,
    Word(u16),
    /// R0 and R1.
    Pair(u16, u16),
    Block(Wait),
}

/// A long as the PDP-11's C keeps it: the high word first.
pub(super) fn long(value: u32) -> [u16; 2] {
    [(value >> 16) as u16, value as u16]
}

impl Unix {
    /// The current process has executed a TRAP.
    pub(super) fn system_call(&mut self) {
        self.machine.set_psw(self.machine.psw() & !CARRY);
        match self.decode_call() {
            Some(call) => self.attempt(call),
            None => {
                self.answer(Err(Errno::Invalid));
                self.current.signals.post(Signal::BAD_CALL);
            }
        }
    }

    /// Reads the call and steps over its arguments. Call 0 points to another, in data space.
    fn decode_call(&mut self) -> Option<Call> {
        let pc = self.machine.pc();
        let text = |index: usize| {
            let address = pc.wrapping_sub(2).wrapping_add(2 * index as u16);
            self.machine
                .peek_virtual(Mode::User, Space::Instruction, address)
        };
        let indirect = if text(0)? & 0o77 == 0 {
            Some(text(1)?)
        } else {
            None
        };
        let word = |index: usize| match indirect {
            Some(address) => self.word(address.wrapping_add(2 * index as u16)).ok(),
            None => text(index),
        };
        let instruction = word(0).filter(|word| word & !0o377 == Op::Trap.bits());
        let decoded = instruction.and_then(|word| entry(word & 0o77)).and_then(
            |(name, in_registers, following)| {
                let mut arguments = [0; 4];
                arguments[..in_registers]
                    .copy_from_slice(&self.machine.registers()[..in_registers]);
                for index in 0..following {
                    arguments[in_registers + index] = word(1 + index)?;
                }
                Some((Call { name, arguments }, following as u16))
            },
        );
        let skipped = if indirect.is_some() { 1 } else { decoded?.1 };
        self.machine.set_pc(pc.wrapping_add(2 * skipped));
        Some(decoded?.0)
    }

    /// Finishes a blocked call whose need has been met, or which a signal has cut short.
    pub(super) fn resume_call(&mut self) {
        if let State::Blocked(_, call) = self.current.state {
            self.current.state = State::Running;
            if self.current.signals.are_pending() {
                self.answer(Err(Errno::Interrupted));
            } else {
                self.attempt(call);
            }
        }
    }

    fn attempt(&mut self, call: Call) {
        match self.serve(call) {
            Ok(Reply::Block(wait)) => self.current.state = State::Blocked(wait, call),
            result => self.answer(result),
        }
    }

    fn answer(&mut self, result: Result<Reply, Errno>) {
        match result {
            Ok(Reply::Nothing | Reply::Block(_)) => {}
            Ok(Reply::Word(r0)) => self.machine.set_register(0, r0),
            Ok(Reply::Pair(r0, r1)) => {
                self.machine.set_register(0, r0);
                self.machine.set_register(1, r1);
            }
            Err(errno) => {
                self.machine.set_register(0, errno as u16);
                self.machine.set_psw(self.machine.psw() | CARRY);
            }
        }
    }

    fn serve(&mut self, call: Call) -> Result<Reply, Errno> {
        let [a, b, c, d] = call.arguments;
        let time = self.time_of_day();
        self.root.set_time(time);
        let [time_high, time_low] = long(time);
        match call.name {
            Name::Exit => self.exit(
                a << 8,
                Ending {
                    status: a as u8,
                    explanation: None,
                },
            ),
            Name::Fork => return self.fork(),
            Name::Wait => return self.wait(),
            Name::Exec => self.exec(a, b, c)?,
            Name::Break => self.set_break(a)?,
            Name::Getpid => return Ok(Reply::Pair(self.current.pid, self.current.parent)),
            Name::Getid => return Ok(Reply::Pair(0, 0)),

            Name::Signal => return self.current.signals.set_action(a, b),
            Name::Kill => self.kill(a, b)?,
            Name::Alarm => return Ok(self.set_alarm(a)),
            Name::Pause => return Ok(Reply::Block(Wait::Signal)),

            Name::Open => return self.open(a, b),
            Name::Creat => return self.create(a, b),
            Name::Close => self.close(a)?,
            Name::Read => return self.read(a, b, c),
            Name::Write => return self.write(a, b, c),
            Name::Seek => return self.seek(a, (u32::from(b) << 16 | u32::from(c)) as i32, d),
            Name::Dup => return self.duplicate(a, b),
            Name::Pipe => return self.pipe(),
            Name::Fstat => self.file_status(a, b)?,
            Name::Ioctl => self.control(a, b, c)?,
            Name::Gtty => self.control(a, super::files::GET_MODES, b)?,
            Name::Stty => self.control(a, super::files::SET_MODES, b)?,

            Name::Stat => {
                let status = self.root.status(&self.path(a)?)?;
                self.store_words(b, &status)?;
            }
            Name::Access => self.root.access(&self.path(a)?, b)?,
            Name::Chdir => self.current.directory = self.root.directory(self.path(a)?)?,
            Name::Chmod => self.root.set_mode(&self.path(a)?, b)?,
            Name::Utime => {
                let modified = u32::from(self.word(b.wrapping_add(4))?) << 16
                    | u32::from(self.word(b.wrapping_add(6))?);
                self.root.set_modified(&self.path(a)?, modified)?;
            }
            Name::Mknod => self
                .root
                .make_directory(&self.path(a)?, b & !self.current.umask)?,
            // V7's mkdir and rmdir make and remove `.` and `..` themselves.
            Name::Link if is_dot_entry(&self.string(b)?) => {}
            Name::Unlink if is_dot_entry(&self.string(a)?) => {}
            Name::Link => self.root.link(&self.path(a)?, &self.path(b)?)?,
            Name::Unlink => self.root.unlink(&self.path(a)?)?,
            Name::Umask => {
                return Ok(Reply::Word(std::mem::replace(
                    &mut self.current.umask,
                    a & 0o777,
                )));
            }

            Name::Time => return Ok(Reply::Pair(time_high, time_low)),
            Name::Ftime => {
                let milliseconds = (self.machine.now() % SECOND / MILLISECOND) as u16;
                self.store_words(a, &[time_high, time_low, milliseconds, 0, 0])?;
            }
            Name::Times => {
                let [own, children] = self
                    .current
                    .times
                    .map(|time| long((time / (SECOND / TICKS_PER_SECOND)) as u32));
                self.store_words(a, [own, long(0), children, long(0)].as_flattened())?;
            }
            Name::Ignored => {}
            Name::Forbidden => return Err(Errno::NotPermitted),
        }
        Ok(Reply::Nothing)
    }

    /// The file named by the string at `address`.
    pub(super) fn path(&self, address: u16) -> Result<UnixPath, Errno> {
        Ok(self.current.directory.join(&self.string(address)?))
    }

    fn time_of_day(&self) -> u32 {
        self.started
            .wrapping_add((self.machine.now() / SECOND) as u32)
    }
}

fn is_dot_entry(name: &[u8]) -> bool {
    name.ends_with(b"/.") || name.ends_with(b"/..")
}
