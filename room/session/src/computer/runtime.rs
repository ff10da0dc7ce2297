//! What a tape that was built with our Rust runtime can be told, and how it says that it has ended.

use bc11_emu::Machine;

use super::Computer;
use crate::{Ending, Error, Wiring};

/// The tape has the letters of `Rust` here, and then two words for us to fill in.
const SIGNATURE: [(u32, u16); 2] = [(0o400, 0o072522), (0o402, 0o072163)];
const IS_PIPED: u32 = 0o404;
const FIRST_SP: u32 = 0o406;
/// The letters of `exit`, which are in R1 and R2 at the last halt.
const EXIT: [u16; 2] = [0o074145, 0o072151];

const STACK_TOP: usize = 0o157400;
/// The arguments take room from the stack.
const MOST_ARGUMENT_BYTES: usize = 1024;

/// The ending, if the machine has halted because such a program exited.
pub(super) fn ending(machine: &Machine) -> Option<Ending> {
    ([1, 2].map(|number| machine.register(number)) == EXIT).then(|| Ending {
        status: machine.register(0) as u8,
        explanation: None,
    })
}

impl Computer {
    /// Whether the tape was built with our runtime, which can be given arguments.
    pub fn takes_arguments(&self) -> bool {
        let holds = |&(address, word)| self.machine.peek(address) == Some(word);
        SIGNATURE.iter().all(holds)
    }

    /// Makes such a program a plain filter, if it has pipes in place of a terminal.
    pub(super) fn greet_runtime(&mut self) {
        if !self.takes_arguments() {
            return;
        }
        self.typist.serve_runtime();
        if self.outbox.wiring == Wiring::Pipe {
            self.eight_bit = self.machine.poke(IS_PIPED, 1).is_ok();
        }
    }

    /// Gives such a tape its arguments, before it runs. They begin with its name, and are laid on
    /// the stack as Unix lays them.
    pub fn set_arguments(&mut self, arguments: &[&[u8]]) -> Result<(), Error> {
        let refusal = |cause: &str| Error::Machine(cause.into());
        if !self.takes_arguments() {
            return Err(refusal("this tape takes no arguments"));
        }
        let list = 2 * (arguments.len() + 2);
        let strings: usize = arguments.iter().map(|text| text.len() + 1).sum();
        let size = (list + strings).next_multiple_of(2);
        if size > MOST_ARGUMENT_BYTES {
            let cause = format!("the arguments need {size} bytes, and {MOST_ARGUMENT_BYTES} fit");
            return Err(refusal(&cause));
        }
        let start = STACK_TOP - size;
        let (mut words, mut strings) = (vec![arguments.len() as u16], Vec::new());
        for text in arguments {
            words.push((start + list + strings.len()) as u16);
            strings.extend(text.iter().chain(&[0]));
        }
        words.push(0);
        let pair = |bytes: &[u8]| u16::from_le_bytes([bytes[0], *bytes.get(1).unwrap_or(&0)]);
        words.extend(strings.chunks(2).map(pair));
        let places = (start as u32..).step_by(2).zip(words);
        for (address, word) in places.chain([(FIRST_SP, start as u16)]) {
            let stored = self.machine.poke(address, word);
            stored.map_err(|_| refusal("this tape needs 56 KB of memory"))?;
        }
        Ok(())
    }
}
