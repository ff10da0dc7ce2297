//! The system calls, with the Seventh Edition's numbers and conventions, and its one signal.

use crate::hardware::{self, Switch};
use crate::reader::{Reader, Wanted};
use crate::traps::Frame;
use crate::{Kernel, memory, process};

const INDIRECT: u8 = 0;
const EXIT: u8 = 1;
const READ: u8 = 3;
const WRITE: u8 = 4;
const OPEN: u8 = 5;
const CLOSE: u8 = 6;
const BREAK: u8 = 17;
const SIGNAL: u8 = 48;

const STANDARD_INPUT: u16 = 0;
const STANDARD_ERROR: u16 = 2;
/// The descriptor of the one file that can be open.
const TAPE_FILE: u16 = 3;

const SIGINT: u16 = 2;
const DEFAULT_ACTION: u16 = 0;
const CARRY: u16 = 1;

#[derive(Clone, Copy)]
#[repr(u16)]
enum Errno {
    NoSuchFile = 2,
    Interrupted = 4,
    Io = 5,
    NoMemory = 12,
    Invalid = 22,
}

impl Kernel {
    /// Serves the TRAP that the process has just run. Arguments come only in the indirect form.
    pub(crate) fn system_call(&mut self, frame: &mut Frame) {
        let mut number = memory::instruction(frame.pc.wrapping_sub(2)) as u8;
        let mut call = 0;
        if number == INDIRECT {
            call = memory::instruction(frame.pc);
            frame.pc = frame.pc.wrapping_add(2);
            number = process::word(call) as u8;
        }
        let first = process::word(call.wrapping_add(2));
        let second = process::word(call.wrapping_add(4));
        let result = match number {
            EXIT => self.exit(frame.r0 & 0o377),
            READ => self.read(frame.r0, first, second),
            WRITE => self.write(frame.r0, first, second),
            OPEN => self.open(),
            CLOSE => Ok(0),
            BREAK if first <= memory::HIGHEST_BREAK => Ok(0),
            BREAK => Err(Errno::NoMemory),
            SIGNAL if first == SIGINT => Ok(core::mem::replace(&mut self.interrupt_action, second)),
            _ => Err(Errno::Invalid),
        };
        frame.psw &= !CARRY;
        frame.r0 = result.unwrap_or_else(|errno| {
            frame.psw |= CARRY;
            errno as u16
        });
    }

    /// Acts on a Ctrl-C, on the way back to the process.
    pub(crate) fn deliver_interrupt(&mut self, frame: &mut Frame) {
        if !core::mem::take(&mut self.console.interrupted) {
            return;
        }
        self.line.clear();
        if !self.console.is_set(Switch::Batch) {
            self.console.show_all(b"^C\n");
        }
        match self.interrupt_action {
            DEFAULT_ACTION => self.exit(hardware::INTERRUPTED),
            ignored if ignored & 1 != 0 => {}
            // Unix would forget the handler here, and so let a quick second Ctrl-C end the process.
            handler => {
                process::push(&mut frame.sp, frame.psw);
                process::push(&mut frame.sp, frame.pc);
                frame.pc = handler;
            }
        }
    }

    /// Opens whatever is next on the tape: the files are there in the order of the arguments.
    fn open(&mut self) -> Result<u16, Errno> {
        if self.console.is_set(Switch::JobTape) {
            self.reader
                .record(Wanted::NextFile, 0)
                .ok_or(Errno::NoSuchFile)?;
        }
        Ok(TAPE_FILE)
    }

    fn read(&mut self, file: u16, buffer: u16, most: u16) -> Result<u16, Errno> {
        let typed = file == STANDARD_INPUT && !self.console.is_set(Switch::Batch);
        let in_records = self.console.is_set(Switch::JobTape);
        let mut available = most;
        if typed {
            self.line
                .fill(&mut self.console)
                .ok_or(Errno::Interrupted)?;
        } else if in_records {
            let wanted = match file {
                STANDARD_INPUT => Wanted::StandardInput,
                _ => Wanted::FileText,
            };
            available = self.reader.record(wanted, most).ok_or_else(|| {
                self.console.poll();
                if self.console.interrupted {
                    Errno::Interrupted
                } else {
                    Errno::Io
                }
            })?;
        }
        let mut count = 0;
        while count < available {
            let byte = if typed {
                self.console.poll();
                self.line.take()
            } else if in_records {
                Some(self.reader.byte())
            } else {
                // Blank tape is the leader and the trailer.
                core::iter::from_fn(Reader::frame).find(|&frame| frame != 0)
            };
            let Some(byte) = byte else { break };
            memory::set_byte(buffer.wrapping_add(count), byte);
            count += 1;
        }
        Ok(count)
    }

    fn write(&mut self, file: u16, buffer: u16, count: u16) -> Result<u16, Errno> {
        for offset in 0..count {
            if self.console.interrupted {
                return Err(Errno::Interrupted);
            }
            let byte = memory::byte(buffer.wrapping_add(offset));
            self.console.write(file == STANDARD_ERROR, byte);
        }
        Ok(count)
    }
}
