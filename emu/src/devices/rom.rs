//! A boot ROM. Started at 173000, it asks for a drive on the console, and boots it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::DeviceKind;
use super::bootstrap::Code;
use super::kind::{Place, Registration};
use crate::device::{Backplane, Device, Interrupt, Nanos, Unibus, Write};
use crate::isa::Op;
use crate::isa::Operand::{
    Absolute, Deferred, Immediate, Increment, IncrementDeferred, Register, Relative,
};

pub(super) static BOOT_ROM: Registration =
    Registration::new("boot ROM", "rom", DIALOGUE.start, 0, Place::of::<Rom>());

/// DEC's M9312 has the first of these ranges, and the end of the second.
const DIALOGUE: Range<u16> = 0o173000..0o174000;
const BOOTSTRAPS: Range<u16> = 0o163000..0o166000;
const KEYBOARD: u16 = 0o177560;
const PRINTER: u16 = 0o177564;
const STACK: u16 = 0o2000;

/// Its words are saved, since a machine may be saved while it runs them.
#[derive(Clone, Serialize, Deserialize)]
struct Rom {
    dialogue: Vec<u16>,
    bootstraps: Vec<u16>,
}

impl Default for Rom {
    fn default() -> Self {
        let mut code = Code::new(BOOTSTRAPS.start);
        let mut drives = Vec::new();
        for kind in DeviceKind::ALL {
            if let Some(bootstrap) = kind.0.bootstrap {
                drives
                    .extend([bootstrap.dec_name, kind.mnemonic()].map(|name| (name, code.here())));
                bootstrap.write(&mut code, kind.address());
            }
        }
        let dialogue = dialogue(&drives);
        debug_assert!(code.here() <= BOOTSTRAPS.end && dialogue.here() <= DIALOGUE.end);
        Self {
            dialogue: dialogue.words,
            bootstraps: code.words,
        }
    }
}

/// Reads a line such as `DK1` or `rk1`, and jumps to that name's bootstrap with the unit in R0.
fn dialogue(drives: &[(&str, u16)]) -> Code {
    let mut code = Code::new(DIALOGUE.start);
    code.emit(Op::Jmp, [Absolute(0)]);

    let names = code.here();
    for (name, entry) in drives {
        let letters = name.bytes().map(|letter| letter.to_ascii_uppercase());
        let name = letters.fold(0, |word, letter| word << 8 | u16::from(letter));
        code.words.extend([name, *entry]);
    }
    code.words.push(0);
    let prompt = code.here();
    let text = b"\r\nBoot which drive (such as RK0, RP0 or TM0)? \0\0"
        .as_chunks()
        .0;
    code.words
        .extend(text.iter().copied().map(u16::from_le_bytes));

    // Prints R2.
    let print = Relative(code.here());
    code.emit(Op::Tstb, [Absolute(PRINTER)]);
    code.emit(Op::Bpl, [print]);
    code.emit(Op::Movb, [Register(2), Absolute(PRINTER + 2)]);
    code.emit(Op::Rts, [Register(7)]);

    let start = code.here();
    code.words[1] = start;
    code.emit(Op::Mov, [Immediate(STACK), Register(6)]);
    // A controller that is not fitted traps, and the question is asked again.
    code.emit(Op::Mov, [Immediate(start), Absolute(4)]);
    code.emit(Op::Mov, [Immediate(0o340), Absolute(6)]);
    code.emit(Op::Mov, [Immediate(prompt), Register(3)]);
    code.emit(Op::Movb, [Increment(3), Register(2)]);
    let next_letter = Relative(code.here());
    code.emit(Op::Jsr, [Register(7), print]);
    code.emit(Op::Movb, [Increment(3), Register(2)]);
    code.emit(Op::Bne, [next_letter]);

    // The last two letters gather in R3, and the last digit in R0.
    code.emit(Op::Clr, [Register(0)]);
    code.emit(Op::Clr, [Register(3)]);
    let next_key = Relative(code.here());
    code.emit(Op::Tstb, [Absolute(KEYBOARD)]);
    code.emit(Op::Bpl, [next_key]);
    code.emit(Op::Movb, [Absolute(KEYBOARD + 2), Register(2)]);
    code.emit(Op::Bic, [Immediate(!0o177), Register(2)]);
    code.emit(Op::Jsr, [Register(7), print]);
    code.emit(Op::Cmp, [Register(2), Immediate(b'A'.into())]);
    code.unless(Op::Bcs, |code| {
        code.emit(Op::Bic, [Immediate(0o40), Register(2)]);
        code.emit(Op::Swab, [Register(3)]);
        code.emit(Op::Clrb, [Register(3)]);
        code.emit(Op::Bis, [Register(2), Register(3)]);
        code.emit(Op::Br, [next_key]);
    });
    code.emit(Op::Cmp, [Register(2), Immediate(b'0'.into())]);
    code.unless(Op::Bcs, |code| {
        code.emit(Op::Mov, [Register(2), Register(0)]);
        code.emit(Op::Bic, [Immediate(!7), Register(0)]);
    });
    code.emit(Op::Cmp, [Register(2), Immediate(b' '.into())]);
    code.emit(Op::Bcc, [next_key]);

    code.emit(Op::Mov, [Immediate(names - 2), Register(4)]);
    let next_name = Relative(code.here());
    code.emit(Op::Tst, [Increment(4)]);
    code.emit(Op::Tst, [Deferred(4)]);
    code.emit(Op::Beq, [Relative(start)]);
    code.emit(Op::Cmp, [Increment(4), Register(3)]);
    code.emit(Op::Bne, [next_name]);
    code.emit(Op::Mov, [Immediate(b'\n'.into()), Register(2)]);
    code.emit(Op::Jsr, [Register(7), print]);
    code.emit(Op::Reset, []);
    code.emit(Op::Jmp, [IncrementDeferred(4)]);
    code
}

impl Device for Rom {
    fn registers(&self) -> Range<u16> {
        BOOTSTRAPS.start..DIALOGUE.end
    }

    fn answers(&self, offset: u16, _: Backplane) -> bool {
        let address = BOOTSTRAPS.start + offset;
        BOOTSTRAPS.contains(&address) || DIALOGUE.contains(&address)
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        let (words, offset) = match (BOOTSTRAPS.start + offset).checked_sub(DIALOGUE.start) {
            Some(offset) => (&self.dialogue, offset),
            None => (&self.bootstraps, offset),
        };
        words.get(usize::from(offset / 2)).copied().unwrap_or(0)
    }

    fn write(&mut self, _: u16, _: Write, _: &mut Unibus) {}

    fn reset(&mut self, _: &mut Unibus) {}

    fn interrupt(&self) -> Option<Interrupt> {
        None
    }

    fn acknowledge(&mut self) {}

    fn deadline(&self) -> Option<Nanos> {
        None
    }

    fn service(&mut self, _: &mut Unibus) {}
}
