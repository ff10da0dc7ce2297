//! The console of a bare machine.
//!
//! A terminal needs echo, editing and carriage returns. When `bc11` has pipes in its place it says
//! so, and then bytes pass as they are, and standard error goes to the second serial line.

use core::slice;

use crate::io::Output;

const KEYBOARD: *mut u16 = 0o177560 as _;
const PRINTER: *mut u16 = 0o177564 as _;
const SECOND_PRINTER: *mut u16 = 0o176504 as _;
const DONE: u16 = 0o200;

const CONTROL_C: u8 = 0o3;
const CONTROL_D: u8 = 0o4;
const BACKSPACE: u8 = 0o10;
const CONTROL_U: u8 = 0o25;
const DELETE: u8 = 0o177;
/// The exit status that a shell reports for death by Ctrl-C.
const INTERRUPTED: u8 = 128 + 2;

// An interrupt that comes just before the WAIT must not be slept through, so the handler skips it.
core::arch::global_asm!(
    r"
.ifdef pdp11_tape
__wait_for_key:
        bit  #0o200, @#0o177776 ; At this priority the keyboard cannot interrupt.
        bne  2f
        mov  #3f, @#0o60
        mov  #0o340, @#0o62
        mov  __idle_lamps, r0
        mov  #0o100, @#0o177560
1:      wait
2:      clr  @#0o177560
        rts  pc
3:      cmp  (sp), #1b
        bne  4f
        mov  #2b, (sp)
4:      rti
.endif"
);

unsafe extern "C" {
    /// Returns after any interrupt, or at once.
    safe fn __wait_for_key();
    safe static __is_piped: u16;
}

/// Waits afterwards too, so that a halt cannot cut the last character off.
fn put(printer: *mut u16, byte: u8) {
    // SAFETY: every PDP-11 has a console, and `bc11` has the second line.
    unsafe {
        while printer.read_volatile() & DONE == 0 {}
        printer.add(1).write_volatile(byte.into());
        while printer.read_volatile() & DONE == 0 {}
    }
}

fn show(byte: u8) {
    if byte == b'\n' {
        put(PRINTER, b'\r');
    }
    put(PRINTER, byte);
}

fn next_key() -> u8 {
    // SAFETY: every PDP-11 has a console.
    unsafe {
        while KEYBOARD.read_volatile() & DONE == 0 {
            __wait_for_key();
        }
        KEYBOARD.add(1).read_volatile() as u8
    }
}

pub(super) unsafe extern "C" fn write(output: Output, bytes: *const u8, length: usize) -> bool {
    // SAFETY: the caller passes a slice's parts.
    for &byte in unsafe { slice::from_raw_parts(bytes, length) } {
        match output {
            _ if __is_piped == 0 => show(byte),
            Output::Standard => put(PRINTER, byte),
            Output::Error => put(SECOND_PRINTER, byte),
        }
    }
    true
}

pub(super) unsafe extern "C" fn read(buffer: *mut u8, length: usize) -> usize {
    // SAFETY: the caller passes a slice's parts.
    let line = unsafe { slice::from_raw_parts_mut(buffer, length) };
    if __is_piped == 0 {
        read_typed(line)
    } else {
        read_piped(line)
    }
}

fn read_typed(line: &mut [u8]) -> usize {
    let mut length = 0;
    while let Some(slot) = line.get_mut(length) {
        // The top bit is parity.
        let key = match next_key() & 0o177 {
            b'\r' => b'\n',
            key => key,
        };
        match key {
            CONTROL_C => super::exit(INTERRUPTED),
            CONTROL_D => break,
            BACKSPACE | DELETE | CONTROL_U => {
                let count = if key == CONTROL_U {
                    length
                } else {
                    length.min(1)
                };
                length -= count;
                (0..count).for_each(|_| b"\x08 \x08".iter().copied().for_each(show));
            }
            b'\n' | b'\t' | b' '.. => {
                show(key);
                *slot = key;
                length += 1;
                if key == b'\n' {
                    break;
                }
            }
            _ => {}
        }
    }
    length
}

/// `bc11` sends Ctrl-D and then 0 for the end of the input, and Ctrl-D twice for that byte itself.
fn read_piped(line: &mut [u8]) -> usize {
    static ENDED: crate::interrupt::Shared<bool> = crate::interrupt::Shared::new(false);
    if ENDED.get() {
        return 0;
    }
    for (index, slot) in line.iter_mut().enumerate() {
        *slot = next_key();
        match *slot {
            b'\n' => return index + 1,
            CONTROL_D if next_key() != CONTROL_D => {
                ENDED.set(true);
                return index;
            }
            _ => {}
        }
    }
    line.len()
}
