//! `bc-core`, as released.

use bc_core::{
    Buffer, Dialect, Error, Extensions, Limits, Port, Result, Settings, Source, Status, Stream,
    compile_to_dc, interpret, interpret_dc, number,
};
use std::cmp::Ordering;
use std::fmt::{Binary, Debug, LowerHex, Octal, UpperHex};
use std::ops::{
    BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Deref, Not, Sub, SubAssign,
};

use crate::Outsider;

const _: isize = <Outsider as number::Integer>::MAX_WORD;

fn library_exact<I: number::Integer>(
    function: number::library::Function,
    x: &mut number::Number<I>,
    order: &number::Number<I>,
    scale: usize,
) -> Result<()> {
    number::library::exact::<I>(function, x, order, scale)
}

const _: usize = number::library::SCALE;

const _: fn(number::library::Function) = |it| match it {
    number::library::Function::Sine
    | number::library::Function::Cosine
    | number::library::Function::Arctangent
    | number::library::Function::Logarithm
    | number::library::Function::Exponential
    | number::library::Function::Bessel => {}
};
const _: [number::library::Function; 6] = number::library::Function::ALL;
const fn function_name(this: number::library::Function) -> u8 {
    number::library::Function::name(this)
}
const fn function_arity(this: number::library::Function) -> usize {
    number::library::Function::arity(this)
}
implements!(number::library::Function: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

impl<I: number::Integer> number::library::Redefinitions<I> for Outsider {
    fn has(&self, _: number::library::Function) -> bool {
        match *self {}
    }
    fn call(
        &mut self,
        _: number::library::Function,
        _: &mut number::Number<I>,
        _: usize,
    ) -> Result<()> {
        match *self {}
    }
}
const _: Option<&dyn number::library::Redefinitions<Outsider>> = None;

fn library_call<I: number::Integer>(
    function: number::library::Function,
    x: &mut number::Number<I>,
    order: &number::Number<I>,
    scale: usize,
    rules: number::Rules,
    program: &mut impl number::library::Redefinitions<I>,
) -> Result<()> {
    number::library::call::<I>(function, x, order, scale, rules, program)
}

fn portable_set<I: number::Integer>(n: &mut I, value: usize) -> Result<()> {
    number::portable::set::<I>(n, value)
}

fn portable_power<I: number::Integer>(n: &mut I, exponent: usize) -> Result<()> {
    number::portable::power::<I>(n, exponent)
}

fn portable_root<I: number::Integer>(n: &mut I) -> Result<()> {
    number::portable::root::<I>(n)
}

const _: fn(u8) -> u8 = number::portable::digit_value;

fn portable_read_digits<I: number::Integer>(
    n: &mut I,
    text: &[u8],
    base: &I,
    highest: u8,
) -> Result<()> {
    number::portable::read_digits::<I>(n, text, base, highest)
}

fn portable_write_radix<I: number::Integer>(
    n: &I,
    base: &I,
    group: usize,
    out: number::Sink<'_>,
) -> Result<()> {
    number::portable::write_radix::<I>(n, base, group, out)
}

const fn number_new<I: number::Integer>(integer: I, scale: usize) -> number::Number<I> {
    number::Number::new(integer, scale)
}
fn number_small<I: number::Integer>(value: i16) -> number::Number<I> {
    number::Number::small(value)
}
fn number_set<I: number::Integer>(this: &mut number::Number<I>, value: usize) -> Result<()> {
    number::Number::set(this, value)
}
fn number_try_clone<I: number::Integer>(this: &number::Number<I>) -> Result<number::Number<I>> {
    number::Number::try_clone(this)
}
const fn number_integer<I: number::Integer>(this: &number::Number<I>) -> &I {
    number::Number::integer(this)
}
fn number_into_integer<I: number::Integer>(this: number::Number<I>) -> I {
    number::Number::into_integer(this)
}
const fn number_scale<I: number::Integer>(this: &number::Number<I>) -> usize {
    number::Number::scale(this)
}
fn number_is_zero<I: number::Integer>(this: &number::Number<I>) -> bool {
    number::Number::is_zero(this)
}
fn number_is_negative<I: number::Integer>(this: &number::Number<I>) -> bool {
    number::Number::is_negative(this)
}
fn number_rescale<I: number::Integer>(this: &mut number::Number<I>, scale: usize) -> Result<()> {
    number::Number::rescale(this, scale)
}
fn number_truncate<I: number::Integer>(this: &mut number::Number<I>) -> Result<()> {
    number::Number::truncate(this)
}
fn number_has_fraction<I: number::Integer>(this: &number::Number<I>) -> Result<bool> {
    number::Number::has_fraction(this)
}
fn number_compare<I: number::Integer>(
    this: &number::Number<I>,
    other: &number::Number<I>,
) -> Result<Ordering> {
    number::Number::compare(this, other)
}
fn number_negate<I: number::Integer>(this: &mut number::Number<I>) -> Result<()> {
    number::Number::negate(this)
}
fn number_add<I: number::Integer>(
    this: &mut number::Number<I>,
    other: &number::Number<I>,
) -> Result<()> {
    number::Number::add(this, other)
}
fn number_subtract<I: number::Integer>(
    this: &mut number::Number<I>,
    other: &number::Number<I>,
) -> Result<()> {
    number::Number::subtract(this, other)
}
fn number_multiply<I: number::Integer>(
    this: &mut number::Number<I>,
    other: &number::Number<I>,
    precision: number::Precision,
) -> Result<()> {
    number::Number::multiply(this, other, precision)
}
fn number_divide<I: number::Integer>(
    this: &mut number::Number<I>,
    divisor: &number::Number<I>,
    precision: number::Precision,
) -> Result<()> {
    number::Number::divide(this, divisor, precision)
}
fn number_remainder<I: number::Integer>(
    this: &mut number::Number<I>,
    divisor: &number::Number<I>,
    precision: number::Precision,
) -> Result<()> {
    number::Number::remainder(this, divisor, precision)
}
fn number_sqrt<I: number::Integer>(
    this: &mut number::Number<I>,
    precision: number::Precision,
    rules: number::Rules,
) -> Result<()> {
    number::Number::sqrt(this, precision, rules)
}
fn number_length<I: number::Integer>(
    this: &number::Number<I>,
    precision: number::Precision,
    rules: number::Rules,
) -> Result<usize> {
    number::Number::length(this, precision, rules)
}
fn number_power<I: number::Integer>(
    this: &mut number::Number<I>,
    exponent: &number::Number<I>,
    precision: number::Precision,
    rules: number::Rules,
) -> Result<()> {
    number::Number::power(this, exponent, precision, rules)
}
fn number_read<I: number::Integer>(
    this: &mut number::Number<I>,
    text: &[u8],
    ibase: &I,
    rules: number::Rules,
) -> Result<()> {
    number::Number::read(this, text, ibase, rules)
}

const _: fn(usize, bool) -> number::Precision =
    |scale, v7_rounding| number::Precision { scale, v7_rounding };
implements!(number::Precision: Clone + Copy + Default + Eq + PartialEq + Send + Sync + Debug);

impl number::Integer for Outsider {
    const MAX_SCALE: usize = 0;

    fn small(_: i16) -> Self {
        unreachable!("there is no such value")
    }
    fn try_clone(&self) -> Result<Self> {
        match *self {}
    }
    fn magnitude(&self) -> Option<usize> {
        match *self {}
    }
    fn sign(&self) -> Ordering {
        match *self {}
    }
    fn compare(&self, _: &Self) -> Ordering {
        match *self {}
    }
    fn digits(&self) -> usize {
        match *self {}
    }
    fn negate(&mut self) -> Result<()> {
        match *self {}
    }
    fn add(&mut self, _: &Self) -> Result<()> {
        match *self {}
    }
    fn subtract(&mut self, _: &Self) -> Result<()> {
        match *self {}
    }
    fn multiply(&mut self, _: &Self) -> Result<()> {
        match *self {}
    }
    fn div_rem(&mut self, _: &Self, _: &mut Self) -> Result<()> {
        match *self {}
    }
    fn shift_up(&mut self, _: usize) -> Result<()> {
        match *self {}
    }
    fn shift_down(&mut self, _: usize) -> Result<()> {
        match *self {}
    }
    fn write_decimal(&self, _: number::Sink<'_>) -> Result<()> {
        match *self {}
    }
    fn poll() -> Result<()> {
        unreachable!("there is no such value")
    }
}
const _: fn(&Outsider) -> Option<isize> = number::Integer::as_word;
const _: fn(isize) -> Outsider = number::Integer::from_word;
const _: fn(&Outsider) -> bool = number::Integer::is_zero;
const _: fn(&Outsider) -> bool = number::Integer::is_negative;
const _: fn(&mut Outsider, usize) -> Result<()> = number::Integer::set;
const _: fn(&mut Outsider, &Outsider) -> Result<()> = number::Integer::divide;
const _: fn(&mut Outsider, &Outsider) -> Result<()> = number::Integer::remainder;
const _: fn(&mut Outsider, &Outsider, usize) -> bool = number::Integer::multiply_and_shift;
const _: fn(&mut Outsider, usize, &Outsider) -> bool = number::Integer::shift_and_divide;
const _: fn(&mut Outsider, usize) -> Result<()> = number::Integer::power;
const _: fn(&mut Outsider) -> Result<()> = number::Integer::root;
const _: fn(&mut Outsider, &[u8], &Outsider, u8) -> Result<()> = number::Integer::read_digits;
const _: fn(&Outsider, &Outsider, usize, number::Sink<'_>) -> Result<()> =
    number::Integer::write_radix;
const _: fn(
    number::library::Function,
    &mut number::Number<Outsider>,
    &number::Number<Outsider>,
    usize,
) -> Result<()> = number::Integer::exact_function;

fn sink<'a>(it: number::Sink<'a>) -> &'a mut dyn FnMut(&[u8]) -> Result<()> {
    it
}

const _: fn(number::Printer) -> usize = |it| it.line_length;
const _: fn(number::Printer) -> bool = |it| it.leading_zero;
const _: usize = number::Printer::LINE_LENGTH;
const fn printer_new(line_length: usize, leading_zero: bool) -> number::Printer {
    number::Printer::new(line_length, leading_zero)
}
const _: fn(&mut number::Printer, &[u8], number::Rules, number::Sink<'_>) -> Result<()> =
    number::Printer::text;
fn printer_number<I: number::Integer>(
    this: &mut number::Printer,
    number: &number::Number<I>,
    obase: &I,
    rules: number::Rules,
    out: number::Sink<'_>,
) -> Result<()> {
    number::Printer::number::<I>(this, number, obase, rules, out)
}
implements!(number::Printer: Clone + Send + Sync + Debug);

const _: number::Rules = number::Rules::PAIRED_OUTPUT;
const _: number::Rules = number::Rules::SCALED_ZERO;
const _: number::Rules = number::Rules::SHARED_COLUMN;
const _: number::Rules = number::Rules::LOWERED_DIGITS;
const _: number::Rules = number::Rules::SHORT_FRACTIONS;
const _: number::Rules = number::Rules::SIGNIFICANT_LENGTH;
const _: number::Rules = number::Rules::SMALL_EXPONENTS;
const _: number::Rules = number::Rules::WORD_EXPONENTS;
const _: number::Rules = number::Rules::ROOT_OF_ZERO_KEEPS_SCALE;
const _: number::Rules = number::Rules::BARE_ROOT_OF_ONE;
const _: number::Rules = number::Rules::BERKELEY_LIBRARY;
const _: number::Rules = number::Rules::BERKELEY_HABITS;
const fn rules_empty() -> number::Rules {
    number::Rules::empty()
}
const fn rules_all() -> number::Rules {
    number::Rules::all()
}
const fn rules_bits(this: &number::Rules) -> u16 {
    number::Rules::bits(this)
}
const fn rules_from_bits(bits: u16) -> Option<number::Rules> {
    number::Rules::from_bits(bits)
}
const fn rules_from_bits_truncate(bits: u16) -> number::Rules {
    number::Rules::from_bits_truncate(bits)
}
const fn rules_from_bits_retain(bits: u16) -> number::Rules {
    number::Rules::from_bits_retain(bits)
}
const _: fn(&str) -> Option<number::Rules> = number::Rules::from_name;
const fn rules_is_empty(this: &number::Rules) -> bool {
    number::Rules::is_empty(this)
}
const fn rules_is_all(this: &number::Rules) -> bool {
    number::Rules::is_all(this)
}
const fn rules_intersects(this: &number::Rules, other: number::Rules) -> bool {
    number::Rules::intersects(this, other)
}
const fn rules_contains(this: &number::Rules, other: number::Rules) -> bool {
    number::Rules::contains(this, other)
}
const _: fn(&mut number::Rules, number::Rules) = number::Rules::insert;
const _: fn(&mut number::Rules, number::Rules) = number::Rules::remove;
const _: fn(&mut number::Rules, number::Rules) = number::Rules::toggle;
const _: fn(&mut number::Rules, number::Rules, bool) = number::Rules::set;
const fn rules_intersection(this: number::Rules, other: number::Rules) -> number::Rules {
    number::Rules::intersection(this, other)
}
const fn rules_union(this: number::Rules, other: number::Rules) -> number::Rules {
    number::Rules::union(this, other)
}
const fn rules_difference(this: number::Rules, other: number::Rules) -> number::Rules {
    number::Rules::difference(this, other)
}
const fn rules_symmetric_difference(this: number::Rules, other: number::Rules) -> number::Rules {
    number::Rules::symmetric_difference(this, other)
}
const fn rules_complement(this: number::Rules) -> number::Rules {
    number::Rules::complement(this)
}
const fn rules_iter(this: &number::Rules) -> bitflags::iter::Iter<number::Rules> {
    number::Rules::iter(this)
}
const fn rules_iter_names(this: &number::Rules) -> bitflags::iter::IterNames<number::Rules> {
    number::Rules::iter_names(this)
}
const _: number::Rules = number::Rules::V7;
const _: number::Rules = number::Rules::BSD;
const _: number::Rules = number::Rules::GNU;
implements!(number::Rules: Clone + Copy + Eq + Extend<number::Rules> + FromIterator<number::Rules> + IntoIterator + PartialEq + Send + Sync + Binary + Debug + LowerHex + Octal + UpperHex + BitAnd + BitAndAssign + BitOr + BitOrAssign + BitXor + BitXorAssign + Not + Sub + SubAssign);

fn call_compile_to_dc<P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Status {
    compile_to_dc::<P, D>(port, dialect, settings)
}

fn call_interpret<I: number::Integer, P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Status {
    interpret::<I, P, D>(port, dialect, settings)
}

const fn buffer_new<T>() -> Buffer<T> {
    Buffer::new()
}
fn buffer_reserve<T>(this: &mut Buffer<T>, additional: usize) -> Result<()> {
    Buffer::reserve(this, additional)
}
fn buffer_push<T>(this: &mut Buffer<T>, item: T) -> Result<()> {
    Buffer::push(this, item)
}
fn buffer_insert<T>(this: &mut Buffer<T>, index: usize, item: T) -> Result<()> {
    Buffer::insert(this, index, item)
}
fn buffer_extend_from_slice<T>(this: &mut Buffer<T>, items: &[T]) -> Result<()>
where
    T: Copy,
{
    Buffer::extend_from_slice(this, items)
}
fn buffer_grow_to<T>(this: &mut Buffer<T>, len: usize, fill: impl FnMut() -> T) -> Result<()> {
    Buffer::grow_to(this, len, fill)
}
fn buffer_pop<T>(this: &mut Buffer<T>) -> Option<T> {
    Buffer::pop(this)
}
fn buffer_truncate<T>(this: &mut Buffer<T>, len: usize) {
    Buffer::truncate(this, len)
}
fn buffer_clear<T>(this: &mut Buffer<T>) {
    Buffer::clear(this)
}

fn call_interpret_dc<I: number::Integer, P: Port, D: Deref<Target = Dialect> + Copy>(
    port: &mut P,
    dialect: D,
    settings: &Settings,
) -> Status {
    interpret_dc::<I, P, D>(port, dialect, settings)
}

const _: fn(Dialect) -> &'static str = |it| it.name;
const _: fn(Dialect) -> number::Rules = |it| it.numbers;
const _: Dialect = Dialect::V7;
const _: Dialect = Dialect::ULTRIX;
const _: Dialect = Dialect::BSD;
const _: Dialect = Dialect::GNU;
const _: [&Dialect; 4] = Dialect::ALL;
const fn dialect_has_dc_output(this: &Dialect) -> bool {
    Dialect::has_dc_output(this)
}
implements!(Dialect: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: &[Error] = &[
    Error::OutOfMemory,
    Error::TooLarge,
    Error::Interrupted,
    Error::DivideByZero,
    Error::NegativeRoot,
    Error::ExponentTooBig,
    Error::FractionalExponent,
    Error::CallsTooDeep,
    Error::NestedTooDeep,
    Error::Io,
];
const _: fn(Error) -> &'static str = Error::message;
implements!(Error: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

fn result<T, E>(it: Result<T, E>) -> Result<T, E> {
    it
}

const _: fn(usize, usize, usize, usize) -> Limits = |calls, nesting, digits, line| Limits {
    calls,
    nesting,
    digits,
    line,
};
implements!(Limits: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

impl Port for Outsider {
    fn limits(&self) -> Limits {
        match *self {}
    }
    fn next_source(&mut self) -> Result<Option<Source>> {
        match *self {}
    }
    fn file_name(&self) -> &[u8] {
        match *self {}
    }
    fn read(&mut self) -> Result<Option<u8>> {
        match *self {}
    }
    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        match *self {}
    }
    fn write(&mut self, _: Stream, _: u8) {
        match *self {}
    }
    fn check(&mut self) -> Result<()> {
        match *self {}
    }
}
const _: fn(&mut Outsider, Stream, &[u8]) = Port::write_all;
const _: Option<&dyn Port> = None;

const _: &[Source] = &[Source::Expressions, Source::File, Source::StandardInput];
implements!(Source: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Stream) = |it| match it {
    Stream::Output | Stream::Error => {}
};
implements!(Stream: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Extensions) = |it| match it {
    Extensions::Allow | Extensions::Warn | Extensions::Refuse => {}
};
implements!(Extensions: Clone + Copy + Default + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Settings) -> bool = |it| it.math_library;
const _: fn(Settings) -> Extensions = |it| it.extensions;
const _: fn(Settings) -> bool = |it| it.leading_zero;
const _: fn(Settings) -> Option<usize> = |it| it.line_length;
const _: fn(Settings) -> bool = |it| it.exit_on_error;
const _: fn(Settings) -> bool = |it| it.v7_rounding;
const fn settings_new() -> Settings {
    Settings::new()
}
implements!(Settings: Clone + Copy + Default + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Status) = |it| match it {
    Status::Success | Status::Failure => {}
};
implements!(Status: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);
