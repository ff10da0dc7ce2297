//! `bc11-emu`, as released.

use bc11_emu::{
    Breakpoint, Budget, Config, ConfigError, Fp11, Lamps, LoadError, Machine, Mode, Model, Nanos,
    NoSuchAddress, Page, Space, Stop, Trap, Watchpoint, devices, formats, isa, symbols, terminal,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::{Binary, Debug, Display, LowerHex, Octal, UpperHex};
use std::hash::Hash;
use std::iter::{DoubleEndedIterator, ExactSizeIterator};
use std::ops::{
    BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Range, Sub, SubAssign,
};
use std::str::FromStr;

const _: fn(&mut devices::LineClock, u8) = devices::LineClock::set_hertz;
implements!(devices::LineClock: Clone + Default + Send + Sync + Serialize + DeserializeOwned);

const _: &[devices::DriveType] = &[
    devices::DriveType::Rk05,
    devices::DriveType::Rl01,
    devices::DriveType::Rl02,
];
const _: &[devices::DriveType] = devices::DriveType::ALL;
const fn drive_type_capacity(this: devices::DriveType) -> usize {
    devices::DriveType::capacity(this)
}
implements!(devices::DriveType: Clone + Copy + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug + Display);

const _: fn(devices::DriveType, usize) -> devices::MountError =
    |drive, bytes| devices::MountError::TooLarge { drive, bytes };
const _: fn(devices::DriveType, usize) -> devices::MountError =
    |drive, unit| devices::MountError::NoSuchUnit { drive, unit };
implements!(devices::MountError: Clone + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: fn(devices::DriveType, Vec<u8>) -> Result<devices::Pack, devices::MountError> =
    devices::Pack::new;
const _: fn(&devices::Pack) -> devices::DriveType = devices::Pack::drive;
const _: fn(&devices::Pack) -> &[u8] = devices::Pack::image;
const _: fn(&devices::Pack) -> bool = devices::Pack::is_write_locked;
const _: fn(&mut devices::Pack, bool) = devices::Pack::set_write_locked;
const _: fn(&mut devices::Pack) = devices::Pack::report_writes;
const _: fn(&mut devices::Pack) -> Vec<Range<usize>> = devices::Pack::take_writes;
implements!(devices::Pack: Clone + Send + Sync + Serialize + DeserializeOwned);

const _: fn(&mut devices::Printer) = devices::Printer::attach;
const _: fn(&mut devices::Printer) -> Vec<u8> = devices::Printer::take_output;
implements!(devices::Printer: Clone + Send + Sync + Serialize + DeserializeOwned);

const _: fn(&mut devices::TapeReader, Vec<u8>) = devices::TapeReader::mount;
const _: fn(&mut devices::TapeReader, &[u8]) = devices::TapeReader::append;
const _: fn(&devices::TapeReader) -> usize = devices::TapeReader::remaining;
const _: fn(&mut devices::TapeReader, Nanos) = devices::TapeReader::set_character_time;
implements!(devices::TapeReader: Clone + Default + Send + Sync + Serialize + DeserializeOwned);

const _: fn(&mut devices::SerialLine, &[u8]) = devices::SerialLine::send;
const _: fn(&mut devices::SerialLine) = devices::SerialLine::send_break;
const _: fn(&devices::SerialLine) -> usize = devices::SerialLine::pending_input;
const _: fn(&mut devices::SerialLine) = devices::SerialLine::discard_input;
const _: fn(&mut devices::SerialLine) -> Vec<u8> = devices::SerialLine::take_output;
const _: fn(&mut devices::SerialLine, usize) = devices::SerialLine::set_output_limit;
const _: fn(&mut devices::SerialLine, Nanos) = devices::SerialLine::set_character_time;
const _: fn(&mut devices::SerialLine, Nanos) = devices::SerialLine::set_interrupt_spacing;
const _: fn(&mut devices::SerialLine, Option<u32>) = devices::SerialLine::set_baud;
const _: fn(&devices::SerialLine, Nanos) -> bool = devices::SerialLine::is_polled;
const _: fn(&devices::SerialLine, Nanos) -> bool = devices::SerialLine::is_listening;
implements!(devices::SerialLine: Clone + Send + Sync + Serialize + DeserializeOwned);

const _: fn(devices::Devices) -> devices::SerialLine = |it| it.console;
const _: fn(devices::Devices) -> devices::SerialLine = |it| it.second_line;
const _: fn(devices::Devices) -> devices::LineClock = |it| it.clock;
const _: fn(devices::Devices) -> devices::TapeReader = |it| it.reader;
const _: fn(devices::Devices) -> devices::Printer = |it| it.punch;
const _: fn(devices::Devices) -> devices::Printer = |it| it.printer;
const _: fn(&mut devices::Devices, usize, devices::Pack) -> Result<(), devices::MountError> =
    devices::Devices::mount;
const _: fn(&mut devices::Devices, devices::DriveType, usize) -> Option<&mut devices::Pack> =
    devices::Devices::pack_mut;
const _: fn(&devices::Devices) -> bool = devices::Devices::are_at_rest;
implements!(devices::Devices: Clone + Default + Send + Sync + Serialize + DeserializeOwned);

const _: fn(
    formats::Layout,
    Vec<u8>,
    Vec<u8>,
    u16,
    u16,
    Vec<formats::AoutSymbol>,
) -> formats::Aout = |layout, text, data, bss, entry, symbols| formats::Aout {
    layout,
    text,
    data,
    bss,
    entry,
    symbols,
};
const _: fn(&[u8]) -> Result<formats::Aout, formats::AoutError> = formats::Aout::parse;
const _: fn(&formats::Aout) -> Result<Vec<u8>, formats::AoutError> = formats::Aout::to_bytes;
const _: fn(&formats::Aout) -> usize = formats::Aout::data_address;
const _: fn(&formats::Aout) -> usize = formats::Aout::end;
implements!(formats::Aout: Clone + Eq + PartialEq + Send + Sync + Debug);

const _: fn(usize, usize) -> formats::AoutError =
    |needed, found| formats::AoutError::Truncated { needed, found };
const _: &[formats::AoutError] = &[formats::AoutError::Magic, formats::AoutError::TooLarge];
implements!(formats::AoutError: Clone + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: fn(String, u16, u16) -> formats::AoutSymbol =
    |name, kind, value| formats::AoutSymbol { name, kind, value };
const _: fn(&formats::AoutSymbol) -> bool = formats::AoutSymbol::is_text;
implements!(formats::AoutSymbol: Clone + Eq + PartialEq + Send + Sync + Debug);

const _: &[formats::Layout] = &[
    formats::Layout::Plain,
    formats::Layout::Pure,
    formats::Layout::Separate,
];
const _: fn(&[u8]) -> Option<formats::Layout> = formats::Layout::of;
implements!(formats::Layout: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: fn(u16, Vec<u8>) -> formats::Block = |address, data| formats::Block { address, data };
implements!(formats::Block: Clone + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Vec<formats::Block>, Option<u16>) -> formats::Tape =
    |blocks, start| formats::Tape { blocks, start };
const _: fn(&[u8]) -> Result<formats::Tape, formats::TapeError> = formats::Tape::parse;
const _: fn(&formats::Tape) -> Vec<u8> = formats::Tape::to_bytes;
implements!(formats::Tape: Clone + Default + Eq + PartialEq + Send + Sync + Debug);

const _: fn(usize) -> formats::TapeError = |offset| formats::TapeError::Torn { offset };
const _: fn(usize, usize) -> formats::TapeError =
    |offset, length| formats::TapeError::Length { offset, length };
const _: fn(usize, u16) -> formats::TapeError =
    |offset, address| formats::TapeError::Checksum { offset, address };
const _: &[formats::TapeError] = &[formats::TapeError::NoBlocks, formats::TapeError::NoEnd];
implements!(formats::TapeError: Clone + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: fn(isa::Disassembly) -> u16 = |it| it.address;
const _: fn(isa::Disassembly) -> Vec<u16> = |it| it.words;
const _: fn(isa::Disassembly) -> Option<isa::Instruction> = |it| it.instruction;
const _: fn(&isa::Disassembly) -> u16 = isa::Disassembly::next;
const _: fn(&isa::Disassembly) -> String = isa::Disassembly::listing;
implements!(isa::Disassembly: Clone + Eq + PartialEq + Send + Sync + Debug + Display);

fn isa_disassemble(address: u16, read: impl FnMut(u16) -> Option<u16>) -> isa::Disassembly {
    isa::disassemble(address, read)
}

implements!(isa::EncodeError: Clone + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: &[isa::Op] = &[
    isa::Op::Halt,
    isa::Op::Wait,
    isa::Op::Rti,
    isa::Op::Bpt,
    isa::Op::Iot,
    isa::Op::Reset,
    isa::Op::Rtt,
    isa::Op::Jmp,
    isa::Op::Rts,
    isa::Op::Spl,
    isa::Op::Swab,
    isa::Op::Jsr,
    isa::Op::Mark,
    isa::Op::Sob,
    isa::Op::Emt,
    isa::Op::Trap,
    isa::Op::Nop,
    isa::Op::Clc,
    isa::Op::Clv,
    isa::Op::Clz,
    isa::Op::Cln,
    isa::Op::Sec,
    isa::Op::Sev,
    isa::Op::Sez,
    isa::Op::Sen,
    isa::Op::Ccc,
    isa::Op::Scc,
    isa::Op::Cfl,
    isa::Op::Sfl,
    isa::Op::Br,
    isa::Op::Bne,
    isa::Op::Beq,
    isa::Op::Bge,
    isa::Op::Blt,
    isa::Op::Bgt,
    isa::Op::Ble,
    isa::Op::Bpl,
    isa::Op::Bmi,
    isa::Op::Bhi,
    isa::Op::Blos,
    isa::Op::Bvc,
    isa::Op::Bvs,
    isa::Op::Bcc,
    isa::Op::Bcs,
    isa::Op::Clr,
    isa::Op::Clrb,
    isa::Op::Com,
    isa::Op::Comb,
    isa::Op::Inc,
    isa::Op::Incb,
    isa::Op::Dec,
    isa::Op::Decb,
    isa::Op::Neg,
    isa::Op::Negb,
    isa::Op::Adc,
    isa::Op::Adcb,
    isa::Op::Sbc,
    isa::Op::Sbcb,
    isa::Op::Tst,
    isa::Op::Tstb,
    isa::Op::Ror,
    isa::Op::Rorb,
    isa::Op::Rol,
    isa::Op::Rolb,
    isa::Op::Asr,
    isa::Op::Asrb,
    isa::Op::Asl,
    isa::Op::Aslb,
    isa::Op::Mfpi,
    isa::Op::Mfpd,
    isa::Op::Mtpi,
    isa::Op::Mtpd,
    isa::Op::Sxt,
    isa::Op::Mtps,
    isa::Op::Mfps,
    isa::Op::Mov,
    isa::Op::Movb,
    isa::Op::Cmp,
    isa::Op::Cmpb,
    isa::Op::Bit,
    isa::Op::Bitb,
    isa::Op::Bic,
    isa::Op::Bicb,
    isa::Op::Bis,
    isa::Op::Bisb,
    isa::Op::Add,
    isa::Op::Sub,
    isa::Op::Mul,
    isa::Op::Div,
    isa::Op::Ash,
    isa::Op::Ashc,
    isa::Op::Xor,
    isa::Op::Fadd,
    isa::Op::Fsub,
    isa::Op::Fmul,
    isa::Op::Fdiv,
    isa::Op::Cfcc,
    isa::Op::Setf,
    isa::Op::Seti,
    isa::Op::Setd,
    isa::Op::Setl,
    isa::Op::Ldfps,
    isa::Op::Stfps,
    isa::Op::Stst,
    isa::Op::Clrf,
    isa::Op::Tstf,
    isa::Op::Absf,
    isa::Op::Negf,
    isa::Op::Mulf,
    isa::Op::Modf,
    isa::Op::Addf,
    isa::Op::Ldf,
    isa::Op::Subf,
    isa::Op::Cmpf,
    isa::Op::Stf,
    isa::Op::Divf,
    isa::Op::Stexp,
    isa::Op::Stcfi,
    isa::Op::Stcfd,
    isa::Op::Ldexp,
    isa::Op::Ldcif,
    isa::Op::Ldcdf,
];
const fn op_bits(this: isa::Op) -> u16 {
    isa::Op::bits(this)
}
const _: fn(u16) -> Option<isa::Op> = isa::Op::of;
const _: fn(&str) -> Option<isa::Op> = isa::Op::named;
implements!(isa::Op: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Debug + Display + Hash);

const _: fn(u8) -> isa::Operand = isa::Operand::Register;
const _: fn(u8) -> isa::Operand = isa::Operand::Deferred;
const _: fn(u8) -> isa::Operand = isa::Operand::Increment;
const _: fn(u8) -> isa::Operand = isa::Operand::IncrementDeferred;
const _: fn(u8) -> isa::Operand = isa::Operand::Decrement;
const _: fn(u8) -> isa::Operand = isa::Operand::DecrementDeferred;
const _: fn(u8, u16) -> isa::Operand = isa::Operand::Index;
const _: fn(u8, u16) -> isa::Operand = isa::Operand::IndexDeferred;
const _: fn(u16) -> isa::Operand = isa::Operand::Immediate;
const _: fn(u16) -> isa::Operand = isa::Operand::Absolute;
const _: fn(u16) -> isa::Operand = isa::Operand::Relative;
const _: fn(u16) -> isa::Operand = isa::Operand::RelativeDeferred;
const _: fn(u8) -> isa::Operand = isa::Operand::Accumulator;
const _: fn(u16) -> isa::Operand = isa::Operand::Number;
const _: fn(isa::Operand) = |it| match it {
    isa::Operand::Register(..)
    | isa::Operand::Deferred(..)
    | isa::Operand::Increment(..)
    | isa::Operand::IncrementDeferred(..)
    | isa::Operand::Decrement(..)
    | isa::Operand::DecrementDeferred(..)
    | isa::Operand::Index(..)
    | isa::Operand::IndexDeferred(..)
    | isa::Operand::Immediate(..)
    | isa::Operand::Absolute(..)
    | isa::Operand::Relative(..)
    | isa::Operand::RelativeDeferred(..)
    | isa::Operand::Accumulator(..)
    | isa::Operand::Number(..) => {}
};
const _: fn(isa::Operand) -> Option<u16> = isa::Operand::address;
implements!(isa::Operand: Clone + Copy + Eq + PartialEq + Send + Sync + Debug + Hash);

const _: fn(isa::Op, Vec<isa::Operand>) -> isa::Instruction =
    |op, operands| isa::Instruction { op, operands };
fn instruction_text_with_names(
    this: &isa::Instruction,
    name: impl Fn(u16) -> Option<String>,
) -> String {
    isa::Instruction::text_with_names(this, name)
}
const _: fn(&isa::Instruction, u16, &mut Vec<u16>) -> Result<(), isa::EncodeError> =
    isa::Instruction::encode;
fn instruction_new(op: isa::Op, operands: impl Into<Vec<isa::Operand>>) -> isa::Instruction {
    isa::Instruction::new(op, operands)
}
implements!(isa::Instruction: Clone + Eq + PartialEq + Send + Sync + Debug + Display + Hash);

const _: fn(symbols::Section) = |it| match it {
    symbols::Section::Text | symbols::Section::Data => {}
};
implements!(symbols::Section: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Debug);

const _: fn(symbols::Symbol) -> String = |it| it.name;
const _: fn(symbols::Symbol) -> symbols::Section = |it| it.section;
const _: fn(symbols::Symbol) -> u16 = |it| it.address;
const _: fn(symbols::Symbol) -> u16 = |it| it.size;
const _: fn(symbols::Symbol) -> Option<u16> = |it| it.stack;
const _: fn(symbols::Symbol) -> Vec<(u16, u16)> = |it| it.frame_depths;
fn symbol_new(
    name: impl Into<String>,
    section: symbols::Section,
    address: u16,
    size: u16,
) -> symbols::Symbol {
    symbols::Symbol::new(name, section, address, size)
}
const _: fn(&symbols::Symbol, u16) -> Option<u16> = symbols::Symbol::frame_depth;
implements!(symbols::Symbol: Clone + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Vec<symbols::Symbol>) -> symbols::SymbolMap = symbols::SymbolMap::new;
const _: fn(&symbols::SymbolMap) -> &[symbols::Symbol] = symbols::SymbolMap::symbols;
const _: for<'s> fn(&'s symbols::SymbolMap, &str) -> Option<&'s symbols::Symbol> =
    symbols::SymbolMap::named;
const _: fn(&symbols::SymbolMap, symbols::Section, u16) -> Option<&symbols::Symbol> =
    symbols::SymbolMap::containing;
fn symbol_map_backtrace(
    this: &symbols::SymbolMap,
    pc: u16,
    sp: u16,
    read: impl Fn(u16) -> Option<u16>,
) -> Vec<u16> {
    symbols::SymbolMap::backtrace(this, pc, sp, read)
}
implements!(symbols::SymbolMap: Clone + Default + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug + Display + FromStr);

implements!(symbols::SymbolMapError: Clone + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: fn(u8) -> terminal::Key = terminal::Key::Function;
const _: fn(u8) -> terminal::Key = terminal::Key::Keypad;
const _: &[terminal::Key] = &[
    terminal::Key::Return,
    terminal::Key::Up,
    terminal::Key::Down,
    terminal::Key::Right,
    terminal::Key::Left,
    terminal::Key::Enter,
];
implements!(terminal::Key: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: terminal::Attributes = terminal::Attributes::BOLD;
const _: terminal::Attributes = terminal::Attributes::UNDERLINE;
const _: terminal::Attributes = terminal::Attributes::BLINK;
const _: terminal::Attributes = terminal::Attributes::REVERSE;
const _: terminal::Attributes = terminal::Attributes::OVERSTRUCK;
const fn attributes_empty() -> terminal::Attributes {
    terminal::Attributes::empty()
}
const fn attributes_all() -> terminal::Attributes {
    terminal::Attributes::all()
}
const fn attributes_bits(this: &terminal::Attributes) -> u8 {
    terminal::Attributes::bits(this)
}
const fn attributes_from_bits(bits: u8) -> Option<terminal::Attributes> {
    terminal::Attributes::from_bits(bits)
}
const fn attributes_from_bits_truncate(bits: u8) -> terminal::Attributes {
    terminal::Attributes::from_bits_truncate(bits)
}
const fn attributes_from_bits_retain(bits: u8) -> terminal::Attributes {
    terminal::Attributes::from_bits_retain(bits)
}
const _: fn(&str) -> Option<terminal::Attributes> = terminal::Attributes::from_name;
const fn attributes_is_empty(this: &terminal::Attributes) -> bool {
    terminal::Attributes::is_empty(this)
}
const fn attributes_is_all(this: &terminal::Attributes) -> bool {
    terminal::Attributes::is_all(this)
}
const fn attributes_intersects(this: &terminal::Attributes, other: terminal::Attributes) -> bool {
    terminal::Attributes::intersects(this, other)
}
const fn attributes_contains(this: &terminal::Attributes, other: terminal::Attributes) -> bool {
    terminal::Attributes::contains(this, other)
}
const _: fn(&mut terminal::Attributes, terminal::Attributes) = terminal::Attributes::insert;
const _: fn(&mut terminal::Attributes, terminal::Attributes) = terminal::Attributes::remove;
const _: fn(&mut terminal::Attributes, terminal::Attributes) = terminal::Attributes::toggle;
const _: fn(&mut terminal::Attributes, terminal::Attributes, bool) = terminal::Attributes::set;
const fn attributes_intersection(
    this: terminal::Attributes,
    other: terminal::Attributes,
) -> terminal::Attributes {
    terminal::Attributes::intersection(this, other)
}
const fn attributes_union(
    this: terminal::Attributes,
    other: terminal::Attributes,
) -> terminal::Attributes {
    terminal::Attributes::union(this, other)
}
const fn attributes_difference(
    this: terminal::Attributes,
    other: terminal::Attributes,
) -> terminal::Attributes {
    terminal::Attributes::difference(this, other)
}
const fn attributes_symmetric_difference(
    this: terminal::Attributes,
    other: terminal::Attributes,
) -> terminal::Attributes {
    terminal::Attributes::symmetric_difference(this, other)
}
const fn attributes_complement(this: terminal::Attributes) -> terminal::Attributes {
    terminal::Attributes::complement(this)
}
const fn attributes_iter(
    this: &terminal::Attributes,
) -> bitflags::iter::Iter<terminal::Attributes> {
    terminal::Attributes::iter(this)
}
const fn attributes_iter_names(
    this: &terminal::Attributes,
) -> bitflags::iter::IterNames<terminal::Attributes> {
    terminal::Attributes::iter_names(this)
}
implements!(terminal::Attributes: Clone + Copy + Default + Eq + Extend<terminal::Attributes> + FromIterator<terminal::Attributes> + IntoIterator + PartialEq + Send + Sync + Binary + Debug + LowerHex + Octal + UpperHex + BitAnd + BitAndAssign + BitOr + BitOrAssign + BitXor + BitXorAssign + Not + Sub + SubAssign);

const _: fn(terminal::Cell) -> char = terminal::Cell::glyph;
const _: fn(terminal::Cell) -> terminal::Attributes = terminal::Cell::attributes;
implements!(terminal::Cell: Clone + Copy + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(&terminal::Line, usize) -> terminal::Cell = terminal::Line::cell;
const _: fn(&terminal::Line) -> terminal::LineSize = terminal::Line::size;
const _: fn(&terminal::Line) -> String = terminal::Line::text;
implements!(terminal::Line: Clone + Default + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(terminal::LineSize) = |it| match it {
    terminal::LineSize::Single
    | terminal::LineSize::DoubleWidth
    | terminal::LineSize::DoubleTop
    | terminal::LineSize::DoubleBottom => {}
};
implements!(terminal::LineSize: Clone + Copy + Default + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: usize = terminal::ROWS;

const _: &[terminal::Kind] = &[
    terminal::Kind::Vt100,
    terminal::Kind::Vt52,
    terminal::Kind::Teletype,
    terminal::Kind::Decwriter,
];
const _: fn(terminal::Kind) -> &'static str = terminal::Kind::name;
const _: fn(terminal::Kind) -> bool = terminal::Kind::is_paper;
implements!(terminal::Kind: Clone + Copy + Default + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(&terminal::Terminal, terminal::Key) -> Vec<u8> = terminal::Terminal::key;
const _: fn(terminal::Kind) -> terminal::Terminal = terminal::Terminal::new;
const _: fn(&mut terminal::Terminal, terminal::Kind) = terminal::Terminal::change_to;
const _: fn(&mut terminal::Terminal, &[u8]) = terminal::Terminal::write;
const _: fn(&mut terminal::Terminal) -> Vec<u8> = terminal::Terminal::take_replies;
const _: fn(&mut terminal::Terminal) -> bool = terminal::Terminal::take_bell;
const _: fn(&terminal::Terminal) -> terminal::Kind = terminal::Terminal::kind;
const _: fn(&terminal::Terminal) -> usize = terminal::Terminal::columns;
const _: fn(&terminal::Terminal) -> (usize, usize) = terminal::Terminal::cursor;
const _: fn(&terminal::Terminal, usize) -> &terminal::Line = terminal::Terminal::row;
fn terminal_scrollback(
    this: &terminal::Terminal,
) -> impl ExactSizeIterator<Item = &terminal::Line> + DoubleEndedIterator {
    terminal::Terminal::scrollback(this)
}
const _: fn(&terminal::Terminal) -> u64 = terminal::Terminal::lines_scrolled;
const _: fn(&terminal::Terminal) -> bool = terminal::Terminal::is_reversed;
const _: fn(&terminal::Terminal) -> bool = terminal::Terminal::has_application_keypad;
const _: fn(&terminal::Terminal) -> [bool; 4] = terminal::Terminal::leds;
const _: fn(&terminal::Terminal) -> String = terminal::Terminal::transcript;
implements!(terminal::Terminal: Clone + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(Mode) = |it| match it {
    Mode::Kernel | Mode::Supervisor | Mode::Unassigned | Mode::User => {}
};
implements!(Mode: Clone + Copy + Eq + PartialEq + Send + Sync + Debug + Hash);

const _: fn(u16, Option<Mode>) -> Breakpoint = |address, mode| Breakpoint { address, mode };
implements!(Breakpoint: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: fn(u16, u16, Option<Mode>, bool, bool) -> Watchpoint =
    |address, length, mode, read, write| Watchpoint {
        address,
        length,
        mode,
        read,
        write,
    };
implements!(Watchpoint: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

fn nanos(it: Nanos) -> u64 {
    it
}

const _: fn(Fp11) -> [u64; 6] = |it| it.accumulators;
const _: fn(Fp11) -> u16 = |it| it.status;
const _: fn(Fp11) -> u16 = |it| it.error_code;
const _: fn(Fp11) -> u16 = |it| it.error_address;
implements!(Fp11: Clone + Default + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(Lamps) -> u32 = |it| it.address;
const _: fn(Lamps) -> u16 = |it| it.virtual_address;
const _: fn(Lamps) -> u16 = |it| it.data;
const _: fn(Lamps) -> Mode = |it| it.mode;
const _: fn(Lamps) -> Space = |it| it.space;
const _: fn(Lamps) -> bool = |it| it.waiting;
const _: fn(Lamps) -> u8 = |it| it.address_bits;
const _: fn(Lamps) -> bool = |it| it.address_error;
implements!(Lamps: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

implements!(LoadError: Clone + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: fn(&mut Machine, &formats::Tape) -> Result<(), LoadError> = Machine::load_tape;
const _: fn(&mut Machine, devices::DriveType, u8) -> Result<(), LoadError> = Machine::boot;
const _: fn(&Machine) -> &[u8] = Machine::memory;
const _: fn(&mut Machine) -> &mut [u8] = Machine::memory_mut;
const _: fn(&Machine, u32) -> Option<u16> = Machine::peek;
const _: fn(&mut Machine, u32, u16) -> Result<(), NoSuchAddress> = Machine::poke;
const _: fn(&Machine, Mode, Space, u16) -> Option<u32> = Machine::translate;
const _: fn(&Machine, Mode, Space, u16) -> Option<u16> = Machine::peek_virtual;
const _: fn(&mut Machine, Mode, Space, u16, u16) -> Result<(), NoSuchAddress> =
    Machine::poke_virtual;
const _: fn(&Machine, Mode, Space, usize) -> Page = Machine::page;
const _: fn(&mut Machine, Mode, Space, usize, Page) = Machine::set_page;
const _: fn(&Machine) -> [u16; 4] = Machine::mmr;
const _: fn(&Machine) -> u32 = Machine::switches;
const _: fn(&mut Machine, u32) = Machine::set_switches;
const _: fn(&Machine) -> u16 = Machine::display;
const _: fn(&Machine) -> Lamps = Machine::lamps;
const _: fn(&mut Machine, &[Breakpoint]) = Machine::set_breakpoints;
const _: fn(&mut Machine, &[Watchpoint]) = Machine::set_watchpoints;
const _: fn(&Machine) -> Vec<u16> = Machine::history;
const _: fn(&Machine) -> [u16; 8] = Machine::registers;
const _: fn(&Machine, usize) -> u16 = Machine::register;
const _: fn(&mut Machine, usize, u16) = Machine::set_register;
const _: fn(&Machine) -> u16 = Machine::pc;
const _: fn(&mut Machine, u16) = Machine::set_pc;
const _: fn(&Machine) -> u16 = Machine::psw;
const _: fn(&mut Machine, u16) = Machine::set_psw;
const _: fn(&Machine) -> Mode = Machine::mode;
const _: fn(&Machine, Mode) -> u16 = Machine::stack_pointer;
const _: fn(&mut Machine, Mode, u16) = Machine::set_stack_pointer;
const _: fn(&Machine, usize, usize) -> u16 = Machine::banked_register;
const _: fn(&mut Machine, usize, usize, u16) = Machine::set_banked_register;
const _: fn(&Machine) -> &Fp11 = Machine::floating_point;
const _: fn(&mut Machine) -> &mut Fp11 = Machine::floating_point_mut;
const _: fn(Config) -> Result<Machine, ConfigError> = Machine::new;
const _: fn(&Machine) -> Config = Machine::config;
const _: fn(&mut Machine, Budget) -> Stop = Machine::run;
const _: fn(&mut Machine) -> Stop = Machine::step;
const _: fn(&mut Machine) = Machine::reset;
const _: fn(&mut Machine, u16) = Machine::start;
const _: fn(&mut Machine, Nanos) = Machine::pass_time;
const _: fn(&Machine) -> Nanos = Machine::now;
const _: fn(&Machine) -> u64 = Machine::instructions;
const _: fn(&Machine, Mode) -> u64 = Machine::instructions_in;
const _: fn(&Machine) -> bool = Machine::is_waiting;
const _: fn(&Machine) -> &devices::Devices = Machine::devices;
const _: fn(&mut Machine) -> &mut devices::Devices = Machine::devices_mut;
const _: fn(&mut Machine, bool) = Machine::catch_user_traps;
const _: fn(&Machine) -> u16 = Machine::last_instruction;
const _: fn(&mut Machine) = Machine::back_up;
implements!(Machine: Clone + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(u32) -> NoSuchAddress = NoSuchAddress;
implements!(NoSuchAddress: Clone + Copy + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: fn(u16, u16) -> Page = |par, pdr| Page { par, pdr };
implements!(Page: Clone + Copy + Default + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(Space) = |it| match it {
    Space::Instruction | Space::Data => {}
};
implements!(Space: Clone + Copy + Eq + PartialEq + Send + Sync + Debug + Hash);

const _: fn(Config) -> Model = |it| it.model;
const _: fn(Config) -> u32 = |it| it.memory;
const _: fn(Config) -> bool = |it| it.floating_point;
const _: fn(Model) -> Config = Config::new;
const _: fn(Config, u32) -> Config = Config::with_memory;
const _: fn(Config, bool) -> Config = Config::with_floating_point;
implements!(Config: Clone + Copy + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(String) -> ConfigError = ConfigError::UnknownModel;
const _: fn(Model, u32) -> ConfigError = |model, memory| ConfigError::Memory { model, memory };
const _: fn(Model) -> ConfigError = ConfigError::NoFloatingPoint;
implements!(ConfigError: Clone + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: Model = Model::PDP11_20;
const _: Model = Model::PDP11_34;
const _: Model = Model::PDP11_40;
const _: Model = Model::PDP11_45;
const _: Model = Model::PDP11_70;
const _: &[Model] = Model::ALL;
const _: fn(Model) -> u32 = Model::max_memory;
const _: fn(Model) -> u32 = Model::io_page;
const _: fn(Model) -> bool = Model::timing_is_estimate;
const _: fn(Model) -> bool = Model::has_mmu;
const _: fn(Model) -> bool = Model::has_split_spaces;
implements!(Model: Clone + Copy + Eq + PartialEq + Send + Sync + TryFrom<String> + Serialize + DeserializeOwned + Debug + Display + FromStr);

const _: Budget = Budget::UNLIMITED;
const fn budget_instructions(count: u64) -> Budget {
    Budget::instructions(count)
}
const fn budget_time(time: Nanos) -> Budget {
    Budget::time(time)
}
const fn budget_instruction_limit(this: Budget) -> u64 {
    Budget::instruction_limit(this)
}
const fn budget_time_limit(this: Budget) -> Nanos {
    Budget::time_limit(this)
}
const fn budget_and_instructions(this: Budget, count: u64) -> Budget {
    Budget::and_instructions(this, count)
}
const fn budget_and_time(this: Budget, time: Nanos) -> Budget {
    Budget::and_time(this, time)
}
implements!(Budget: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Trap) -> Stop = Stop::DoubleFault;
const _: fn(u16) -> Stop = |vector| Stop::TrapLoop { vector };
const _: fn(Option<Nanos>) -> Stop = |until| Stop::Idle { until };
const _: fn(u16, bool) -> Stop = |address, write| Stop::Watchpoint { address, write };
const _: fn(Trap) -> Stop = Stop::UserTrap;
const _: &[Stop] = &[Stop::Budget, Stop::Halt, Stop::Device, Stop::Breakpoint];
implements!(Stop: Clone + Copy + Eq + PartialEq + Send + Sync + Debug + Display);

const _: &[Trap] = &[
    Trap::OddAddress,
    Trap::Timeout,
    Trap::Mmu,
    Trap::Illegal,
    Trap::Reserved,
    Trap::Bpt,
    Trap::Iot,
    Trap::Emt,
    Trap::Trap,
    Trap::Trace,
    Trap::YellowStack,
    Trap::RedStack,
    Trap::FloatingPoint,
];
const _: fn(Trap) -> u16 = Trap::vector;
implements!(Trap: Clone + Copy + Eq + PartialEq + Send + Sync + Debug + Display);
