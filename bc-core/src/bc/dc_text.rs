//! `-c`: takes down the parser's operations as the dc commands that the original wrote.

use super::names::{self, Name, Names};
use super::problem::{Outcome, Problem};
use super::streams::{DialectRef, Severity, Streams};
use super::target::{Body, Local, Op, Signature, Target};
use crate::dialect::{Feature, Voice};
use crate::{Buffer, Port, Stream};

/// The registers of the function `a` and of the array `a`.
const FIRST_FUNCTION: u8 = 0x01;
const FIRST_ARRAY: u8 = 0xA1;

/// Introduces a register with a two-byte name.
const EXTENDED: u8 = 0xFF;

/// The registers that are free to hold bodies, in the order of their use.
const BODY_REGISTERS: [(u8, u8); 4] = [(b'0', b'Z'), (b'^', b'`'), (0x7B, 0xA0), (0xBB, 0xFE)];

/// What a register is for. Each use of a long name has a two-byte register of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Variable,
    Array,
    Function,
    Body,
}

pub(super) struct DcText<'a, P, D> {
    streams: Streams<'a, P, D>,
    names: Names,
    signature: Signature,
    code: Buffer<u8>,
    /// The owners of the two-byte registers.
    extended: Buffer<(Use, usize)>,
    next_label: usize,
    /// The labels below this belong to definitions.
    kept_labels: usize,
    /// Whether the next relation decides a branch.
    is_test: bool,
    /// Whether the line has had a `continue`, which needs a mark in its loop.
    continues: bool,
}

impl<'a, P: Port, D: DialectRef> DcText<'a, P, D> {
    pub(super) fn new(streams: Streams<'a, P, D>) -> Self {
        Self {
            streams,
            names: Names::default(),
            signature: Signature::default(),
            code: Buffer::new(),
            extended: Buffer::new(),
            next_label: 0,
            kept_labels: 0,
            is_test: false,
            continues: false,
        }
    }

    pub(super) fn finish(&mut self) {
        let has_newline = self.streams.has(Feature::FINAL_NEWLINE);
        let end = if has_newline { "q\n" } else { "q" };
        self.streams.write(Stream::Output, end);
    }

    fn text(&mut self, text: &str) -> Outcome {
        Ok(self.code.extend_from_slice(text.as_bytes())?)
    }

    fn count(&mut self, count: usize) -> Outcome {
        if count >= 10 {
            self.count(count / 10)?;
        }
        Ok(self.code.push(b'0' + (count % 10) as u8)?)
    }

    /// Writes `command` and then the register of a name or a label.
    fn register(&mut self, command: &str, purpose: Use, number: usize) -> Outcome {
        self.text(command)?;
        let byte = match purpose {
            Use::Body => body_register(number),
            _ if number == names::LAST => Some(b'.'),
            _ if number > names::LAST => None,
            Use::Variable => Some(b'a' + number as u8),
            Use::Array => Some(FIRST_ARRAY + number as u8),
            Use::Function => Some(FIRST_FUNCTION + number as u8),
        };
        if let Some(byte) = byte {
            return Ok(self.code.push(byte)?);
        }
        if !self.streams.has(Feature::EXTENSIONS) {
            return Err(Problem::TooManyBodies);
        }
        let owner = (purpose, number);
        let index =
            (self.extended.iter().position(|&other| other == owner)).unwrap_or(self.extended.len());
        // Neither byte may be zero.
        let high = u8::try_from(index / 255 + 1).map_err(|_| Problem::TooManyBodies)?;
        if index == self.extended.len() {
            self.extended.push(owner)?;
        }
        Ok((self.code).extend_from_slice(&[EXTENDED, high, (index % 255 + 1) as u8])?)
    }

    fn local(&mut self, command: &str, local: Local) -> Outcome {
        let purpose = if local.is_array() {
            Use::Array
        } else {
            Use::Variable
        };
        self.register(command, purpose, local.name)
    }

    /// Restores the locals.
    fn exit_code(&mut self) -> Outcome {
        let mut at = 0;
        while let Some(&local) = self.signature.locals.get(at) {
            self.local("L", local)?;
            self.text("s.")?;
            at += 1;
        }
        Ok(())
    }

    fn leave(&mut self, levels: usize, command: &str) -> Outcome {
        self.text(" ")?;
        self.count(levels)?;
        self.text(command)
    }

    /// Writes out the code from `start`, and forgets it.
    fn flush(&mut self, start: usize) {
        let code = self.code.get(start..).unwrap_or(&[]);
        self.streams.port.write_all(Stream::Output, code);
        self.code.truncate(start);
    }

    /// Writes the code from `start` on a line of its own, as a macro stored in a register.
    fn store_macro(&mut self, opening: &str, start: usize, purpose: Use, number: usize) -> Outcome {
        self.register("]s", purpose, number)?;
        self.text("\n")?;
        self.streams.write(Stream::Output, opening);
        self.flush(start);
        Ok(())
    }

    /// A relation. dc compares the top of the stack with what is under it, so each is mirrored.
    fn relation(&mut self, op: Op) -> Outcome {
        let is_test = core::mem::take(&mut self.is_test);
        self.text(match (op, is_test) {
            (Op::Less, true) => ">",
            (Op::LessOrEqual, true) => "!<",
            (Op::Greater, true) => "<",
            (Op::GreaterOrEqual, true) => "!>",
            (Op::Equal, true) => "=",
            (_, true) => "!=",
            (Op::Less, false) => "r(",
            (Op::LessOrEqual, false) => "r{",
            (Op::Greater, false) => "(",
            (Op::GreaterOrEqual, false) => "{",
            (Op::Equal, false) => "G",
            (_, false) => "GN",
        })
    }
}

fn body_register(mut label: usize) -> Option<u8> {
    for (first, last) in BODY_REGISTERS {
        let count = usize::from(last - first) + 1;
        if label < count {
            return Some(first + label as u8);
        }
        label -= count;
    }
    None
}

impl<'a, P: Port, D: DialectRef> Target<'a> for DcText<'a, P, D> {
    type Port = P;
    type Dialect = D;

    const VERBATIM: bool = true;

    fn streams(&mut self) -> &mut Streams<'a, P, D> {
        &mut self.streams
    }

    fn names(&mut self) -> &mut Names {
        &mut self.names
    }

    fn signature(&mut self) -> &mut Signature {
        &mut self.signature
    }

    fn here(&self) -> usize {
        self.code.len()
    }

    fn emit(&mut self, op: Op, argument: usize) -> Outcome {
        let text = match (op, argument) {
            _ if op.is_relation() => return self.relation(op),
            (Op::Load, names::SCALE) => "K",
            (Op::Load, names::IBASE) => "I",
            (Op::Load, names::OBASE) => "O",
            (Op::Store, names::SCALE) => "k",
            (Op::Store, names::IBASE) => "i",
            (Op::Store, names::OBASE) => "o",
            (Op::Load, _) => return self.register("l", Use::Variable, argument),
            (Op::Store, _) => return self.register("s", Use::Variable, argument),
            (Op::PopVariable, _) => return self.register("L", Use::Variable, argument),
            (Op::PushVariable, _) => return self.register("S", Use::Variable, argument),
            (Op::LoadElement, _) => return self.register(";", Use::Array, argument),
            (Op::StoreElement, _) => return self.register(":", Use::Array, argument),
            (Op::PassArray, _) => return self.register("l", Use::Array, argument),
            (Op::Call, _) => return self.register("l", Use::Function, argument),
            (Op::Branch, _) => return self.register("", Use::Body, argument),
            (Op::And, _) => return self.register("d0!=", Use::Body, argument),
            (Op::Or, _) => return self.register("d0=", Use::Body, argument),
            (Op::Break, _) => return self.leave(argument, "Q"),
            (Op::Continue, _) => {
                self.continues = true;
                return self.leave(argument, "J");
            }
            (Op::Return, _) => {
                self.exit_code()?;
                return self.leave(argument, "Q");
            }
            (Op::Test, _) => {
                self.is_test = true;
                ""
            }
            (Op::Arguments, _) => "x",
            (Op::Add, _) => "+",
            (Op::Subtract | Op::Negate, _) => "-",
            (Op::Multiply, _) => "*",
            (Op::Divide, _) => "/",
            (Op::Remainder, _) => "%",
            (Op::Power, _) => "^",
            (Op::Not, _) => "N",
            (Op::Sqrt, _) => "v",
            (Op::Length, _) => "Z",
            (Op::ScaleOf, _) => "X",
            (Op::Print, _) => "ps.",
            (Op::PrintItem, _) => "ds.n",
            (Op::Discard, _) => "s.",
            (Op::Zero, 0) => "0",
            (Op::Zero | Op::Minus, _) => " 0",
            (Op::Duplicate, _) => "d",
            (Op::Increment, _) => "1+",
            (Op::Decrement, _) => "1-",
            _ => return Err(Problem::Unsupported),
        };
        self.text(text)
    }

    fn literal(&mut self, op: Op, text: &[u8]) -> Outcome {
        if op == Op::Constant {
            self.text(" ")?;
            return Ok(self.code.extend_from_slice(text)?);
        }
        self.text("[")?;
        for &byte in text {
            if self.streams.has(Feature::EXTENSIONS) && matches!(byte, b'[' | b']' | b'\\') {
                self.text("\\")?;
            }
            self.code.push(byte)?;
        }
        self.text(if op == Op::Text { "]P" } else { "]n" })
    }

    fn repeat(&mut self, from: usize, to: usize) -> Outcome {
        Ok(self.code.repeat_span(from, to)?)
    }

    fn remove(&mut self, from: usize, to: usize) {
        self.code.remove_span(from, to);
    }

    fn label(&mut self) -> Outcome<usize> {
        self.next_label += 1;
        Ok(self.next_label - 1)
    }

    fn close(&mut self, body: Body, start: usize, label: usize) -> Outcome {
        match body {
            Body::Round if self.continues => self.text("M"),
            Body::Round => Ok(()),
            Body::Operand(_) => self.store_macro("[R", start, Use::Body, label),
            // The two branches are written together.
            Body::Then => {
                self.register("]s", Use::Body, label)?;
                self.text("\n[")
            }
            Body::Else(first) => {
                self.store_macro("[", first, Use::Body, label)?;
                self.register("e", Use::Body, label)?;
                self.text(" ")
            }
            Body::If | Body::Loop => {
                self.store_macro("[", start, Use::Body, label)?;
                self.text(" ")
            }
        }
    }

    fn undefine(&mut self, _: Name) {}

    fn define(&mut self) -> Outcome {
        let body = self.here();
        for at in (0..self.signature.locals.len()).rev() {
            if let Some(&local) = self.signature.locals.get(at) {
                let is_auto = at >= self.signature.parameters;
                self.local(if is_auto { "0S" } else { "S" }, local)?;
            }
        }
        self.repeat(0, body)?;
        self.exit_code()?;
        self.text("0 1Q")?;
        self.store_macro("[", body, Use::Function, self.signature.name)?;
        self.streams.write(Stream::Output, "\n");
        self.kept_labels = self.next_label;
        Ok(())
    }

    fn is_void(&self, _: Name) -> bool {
        false
    }

    fn run(&mut self) {
        self.flush(0);
        self.streams.write(Stream::Output, "\n");
        if let Err(error) = self.streams.port.check() {
            self.streams.report_text(Severity::Error, error.into(), b"");
        }
    }

    fn reset(&mut self) {
        self.code.clear();
        self.signature.locals.clear();
        self.next_label = self.kept_labels;
        (self.is_test, self.continues) = (false, false);
    }

    /// The originals left it to dc to print their complaints.
    fn report(&mut self, severity: Severity, problem: Problem, subject: &[u8]) {
        let streams = &mut self.streams;
        if !matches!(problem, Problem::Syntax | Problem::IllegalCharacter) {
            return streams.report_text(severity, problem, subject);
        }
        if !streams.note(severity, problem) {
            return;
        }
        streams.write(Stream::Output, "c[");
        if let Voice::Dc(_) = streams.dialect.voice {
            streams.write_old_syntax_error();
            return streams.write(Stream::Output, "]pc\n");
        }
        streams.write_prefix(Stream::Output);
        let subject = match subject {
            b"[" => b"\\[",
            b"]" => b"\\]",
            b"\\" => b"\\\\",
            _ => subject,
        };
        streams.write_message(Stream::Output, problem.message().as_bytes(), subject);
        streams.write(Stream::Output, "]ec");
    }

    fn dropped(&mut self) {
        if let Err(problem) = self.text("c") {
            self.streams.report_text(Severity::Error, problem, b"");
        }
    }
}
