//! A kernel for one Seventh Edition process, loaded with it from one paper tape.
//!
//! It runs at priority 7 and takes interrupts only while it waits, so nothing in it is re-entered.
//! Its long loops poll the keyboard instead, lest one key overwrite another.
//! `docs/kernel.md` describes the switches and the job tape.
#![no_std]
#![cfg_attr(target_arch = "msp430", feature(asm_experimental_arch))]

mod calls;
mod console;
mod hardware;
mod line;
#[cfg_attr(not(feature = "unmapped"), path = "memory/mapped.rs")]
#[cfg_attr(feature = "unmapped", path = "memory/unmapped.rs")]
mod memory;
mod process;
mod reader;
mod traps;

use console::Console;
use hardware::{SOFTWARE_SWITCHES, SWITCHES, Switch};
use line::Line;
use reader::Reader;
use traps::Frame;

/// All that the kernel remembers. It lies outside the tape's addresses, and starts as zeros.
#[repr(C)]
struct Kernel {
    /// What the process has asked to happen on Ctrl-C, in the terms of `signal`.
    interrupt_action: u16,
    reader: Reader,
    console: Console,
    line: Line,
}

impl Kernel {
    /// Sets up the machine, and fills `frame` so that returning from it starts the process.
    fn boot(&mut self, frame: &mut Frame) {
        self.console
            .start(SWITCHES.read_or(SOFTWARE_SWITCHES.read()));
        let entry = process::load(&mut self.console);
        if self.console.is_set(Switch::JobTape) {
            self.arguments_from_tape();
        } else {
            self.arguments_from_switches();
        }
        frame.start(entry, process::push_arguments(self.line.text()));
        self.line.clear();
    }

    fn arguments_from_tape(&mut self) {
        while let Some(length @ 1..) = self.reader.record(reader::Wanted::Arguments, u16::MAX) {
            for _ in 0..length {
                self.line.push(self.reader.byte());
            }
        }
    }

    fn arguments_from_switches(&mut self) {
        self.line.extend(b"bc\0");
        if self.console.is_set(Switch::Library) {
            self.line.extend(b"-l\0");
        }
        if Reader::has_tape() {
            self.line.extend(b"tape\0");
        }
    }

    /// Ends the run after a trap that no correct program causes.
    fn fault(&mut self) -> ! {
        self.console
            .complain(b"\nthe program stopped on a processor trap\n");
        self.exit(hardware::FAULT)
    }

    fn exit(&mut self, status: u16) -> ! {
        self.console.drain();
        loop {
            hardware::halt_with(status, 0);
        }
    }
}

/// Never linked, since the back end turns each panic into a trap.
#[cfg(target_arch = "msp430")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        hardware::halt_with(hardware::FAULT, 0);
    }
}
