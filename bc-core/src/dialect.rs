//! The five languages that have been called bc, each as a value.

use crate::number::Rules;
use crate::{Exit, Stream};

bitflags::bitflags! {
    /// What a dialect allows, and how it behaves where dialects differ.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Feature: u32 {
        /// Names have one letter, and two letters choose a keyword.
        const SHORT_WORDS = 1;
        /// Each digit is a token, and a backslash deletes the next character.
        const DIGIT_TOKENS = 1 << 1;
        /// `=+` and its kin.
        const OLD_ASSIGNMENT = 1 << 2;
        /// `+=` and its kin.
        const NEW_ASSIGNMENT = 1 << 3;
        /// dc shows through: `_5`, `~x`, and `break` or `return` anywhere.
        const DC_EXTRAS = 1 << 4;
        /// `else`, `print`, `continue`, `last`, `#`, Boolean operators, relations as values, empty
        /// parts of `for`, `return` without parentheses, and `{` on the line after `define`.
        const EXTENSIONS = 1 << 5;
        /// A name may begin with `_`.
        const LEADING_UNDERSCORE = 1 << 6;
        /// The continuation line of a number may be indented.
        const INDENTED_DIGITS = 1 << 7;
        /// `G` to `Z` are digits.
        const ALL_DIGITS = 1 << 8;
        /// `halt`, `read`, `random`, `limits`, `warranty` and `history`; `last` can be assigned.
        const BUILT_INS = 1 << 9;
        /// Void functions and arrays by reference. Locals must differ and arguments are counted.
        const SIGNATURES = 1 << 10;
        /// A body may start on the next line, and a function's on the line of its brace.
        const FREE_LAYOUT = 1 << 11;
        /// `1<2<3` groups to the left.
        const CHAINED_RELATIONS = 1 << 12;
        /// `-s` and `-w` apply.
        const POSIX_MODES = 1 << 13;
        /// A subscript is evaluated once, before the value that is stored at it.
        const SUBSCRIPT_FIRST = 1 << 14;
        /// `&&` and `||` give 1 for true, and not the last operand evaluated.
        const BOOLEAN_RESULTS = 1 << 15;
        /// As values, `a<b` and `a<=b` evaluate `b` first.
        const RIGHT_OPERAND_FIRST = 1 << 16;
        /// The constants of a function are read in the ibase of its call.
        const IBASE_OF_CALL = 1 << 17;
        /// Any exponent with a scale draws a warning, even if its fraction is zero.
        const WARNS_OF_EXPONENT_SCALE = 1 << 18;
        /// The input ending inside a comment or a string is a failure of the run.
        const OPEN_END_FAILS = 1 << 19;
        /// `-c` is available.
        const DC_OUTPUT = 1 << 20;
        /// `-c` output ends with a newline.
        const FINAL_NEWLINE = 1 << 21;
        /// `-`, `!`, `&&` and `||` on nothing but assignments make a statement that prints nothing.
        const SILENT_ASSIGNMENTS = 1 << 22;
        /// A call that names a library function when it is read keeps it, whatever is defined later.
        const LASTING_LIBRARY_CALLS = 1 << 23;
        /// The sign of a new `ibase` or `obase` is ignored.
        const UNSIGNED_BASES = 1 << 24;
        /// `1e3`, `$`, `@`, `<<` and `>>`, and the arithmetic of `number::strict`.
        const POINT_OPERATORS = 1 << 25;
        /// Strings are values.
        const STRING_VALUES = 1 << 26;
        /// `abs`, `rand` and their kin, `seed`, `stream`, and the length of an array. `void` is a
        /// keyword only after `define`; `random`, `warranty` and `history` are names.
        const MORE_BUILT_INS = 1 << 27;
        /// A variable is read when its operator or call runs, after any later operand.
        const LATE_LOADS = 1 << 28;
        /// `else` or a body may come any number of lines later. In a file, so may a subscript.
        const DISTANT_ELSE = 1 << 29;
        /// `-l` adds the extended library, `read()` takes an expression, and `-g` applies.
        const COMPILES_ON_DEMAND = 1 << 30;
        /// `!` binds as tightly as a minus sign, and `&&` and `||` evaluate both operands.
        const EAGER_BOOLEANS = 1 << 31;
    }
}

/// How much input runs at a time, and how much a syntax error drops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recovery {
    /// Each statement runs alone. An error drops it, and parsing resumes inside its block.
    Statement,
    /// Lines run whole. An error drops all up to the next newline; stray characters are skipped.
    Line,
    /// Lines run whole. An error drops all up to a newline outside any braces.
    Block,
    /// Each statement runs alone. Any error drops all up to the next newline.
    Reset,
}

/// What an arithmetic error does to the running program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aftermath {
    /// If dc would have an operand left over, that is the result; otherwise the run is abandoned.
    LeftOver,
    /// The result is zero, or there is none and the program goes on after the simple statement.
    GoOn,
    /// The run is abandoned.
    Abandon,
}

/// What becomes of a scale or base that is out of range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ranges {
    /// Such a scale is refused, but any integer is a base.
    AnyBase,
    /// The old value stays.
    Refuse,
    /// The nearest limit is stored.
    Clamp,
}

/// The form of messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Voice {
    /// dc's bare phrases on this stream, and `syntax error on line 1, teletype` on standard output.
    Dc(Stream),
    /// `bc: stdin:1: divide by zero`
    Prefixed,
    /// `(standard_in) 1: syntax error` and `Runtime error (func=f, at=stdin:1): Divide by zero`
    Labelled,
    /// `Math error: divide by 0` and then the place, with an exit status for each class of error.
    Classed,
}

/// One bc language. Code asks a dialect what it allows, never which one it is.
///
/// The entry points take any `Copy` type that dereferences to a `Dialect`. A host passes
/// `&Dialect`; an image passes a type without fields whose `deref` returns a constant, and the
/// compiler then drops the code of the other dialects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    /// Its name on the command line.
    pub name: &'static str,
    /// How it reads, cuts and prints numbers.
    pub numbers: Rules,
    pub(crate) features: Feature,
    pub(crate) recovery: Recovery,
    pub(crate) aftermath: Aftermath,
    pub(crate) ranges: Ranges,
    pub(crate) voice: Voice,
    pub(crate) max_ibase: u8,
    /// The largest obase is two to this power, less one.
    pub(crate) obase_bits: u8,
    pub(crate) max_scale: u32,
    pub(crate) max_subscript: u32,
}

impl Dialect {
    /// Seventh Edition Unix (1979).
    pub const V7: Self = Self {
        name: "v7",
        numbers: Rules::V7,
        features: Feature::SHORT_WORDS
            .union(Feature::DIGIT_TOKENS)
            .union(Feature::OLD_ASSIGNMENT)
            .union(Feature::DC_EXTRAS)
            .union(Feature::DC_OUTPUT),
        recovery: Recovery::Statement,
        aftermath: Aftermath::LeftOver,
        ranges: Ranges::AnyBase,
        voice: Voice::Dc(Stream::Output),
        max_ibase: 0,
        obase_bits: 0,
        max_scale: 99,
        max_subscript: 2047,
    };

    /// DEC's Ultrix-32 4.2.
    pub const ULTRIX: Self = Self {
        name: "ultrix",
        features: (Self::V7.features)
            .union(Feature::NEW_ASSIGNMENT)
            .union(Feature::FINAL_NEWLINE),
        voice: Voice::Dc(Stream::Error),
        ..Self::V7
    };

    /// OpenBSD.
    pub const BSD: Self = Self {
        name: "bsd",
        numbers: Rules::BSD,
        features: Feature::NEW_ASSIGNMENT
            .union(Feature::EXTENSIONS)
            .union(Feature::LEADING_UNDERSCORE)
            .union(Feature::INDENTED_DIGITS)
            .union(Feature::RIGHT_OPERAND_FIRST)
            .union(Feature::OPEN_END_FAILS)
            .union(Feature::UNSIGNED_BASES)
            .union(Feature::DC_OUTPUT),
        recovery: Recovery::Line,
        aftermath: Aftermath::GoOn,
        ranges: Ranges::Refuse,
        voice: Voice::Prefixed,
        max_ibase: 16,
        obase_bits: 32,
        max_scale: u32::MAX,
        max_subscript: 2048,
    };

    /// GNU bc 1.07.1.
    pub const GNU: Self = Self {
        name: "gnu",
        numbers: Rules::GNU,
        features: Feature::NEW_ASSIGNMENT
            .union(Feature::EXTENSIONS)
            .union(Feature::ALL_DIGITS)
            .union(Feature::BUILT_INS)
            .union(Feature::SIGNATURES)
            .union(Feature::FREE_LAYOUT)
            .union(Feature::CHAINED_RELATIONS)
            .union(Feature::POSIX_MODES)
            .union(Feature::SUBSCRIPT_FIRST)
            .union(Feature::BOOLEAN_RESULTS)
            .union(Feature::SILENT_ASSIGNMENTS)
            .union(Feature::IBASE_OF_CALL)
            .union(Feature::LASTING_LIBRARY_CALLS)
            .union(Feature::WARNS_OF_EXPONENT_SCALE),
        recovery: Recovery::Block,
        aftermath: Aftermath::Abandon,
        ranges: Ranges::Clamp,
        voice: Voice::Labelled,
        max_ibase: 36,
        obase_bits: 31,
        max_scale: i32::MAX as u32,
        max_subscript: (1 << 24) - 1,
    };

    /// gavinhoward/bc 7.2.0, which is the bc of macOS and FreeBSD.
    pub const MODERN: Self = Self {
        name: "modern",
        numbers: Rules::MODERN,
        features: (Self::GNU.features)
            .difference(Feature::BOOLEAN_RESULTS)
            .difference(Feature::SILENT_ASSIGNMENTS)
            .difference(Feature::IBASE_OF_CALL)
            .difference(Feature::LASTING_LIBRARY_CALLS)
            .difference(Feature::WARNS_OF_EXPONENT_SCALE)
            .union(Feature::INDENTED_DIGITS)
            .union(Feature::POINT_OPERATORS)
            .union(Feature::STRING_VALUES)
            .union(Feature::MORE_BUILT_INS)
            .union(Feature::LATE_LOADS)
            .union(Feature::DISTANT_ELSE)
            .union(Feature::COMPILES_ON_DEMAND)
            .union(Feature::EAGER_BOOLEANS),
        recovery: Recovery::Reset,
        ranges: Ranges::Refuse,
        voice: Voice::Classed,
        obase_bits: 0,
        ..Self::GNU
    };

    /// Every dialect, oldest first.
    pub const EVERY: &'static [&'static Self] = &[
        &Self::V7,
        &Self::ULTRIX,
        &Self::BSD,
        &Self::GNU,
        &Self::MODERN,
    ];

    /// The four dialects before `modern`. [`EVERY`](Self::EVERY) has them all.
    pub const ALL: [&'static Self; 4] = [&Self::V7, &Self::ULTRIX, &Self::BSD, &Self::GNU];

    /// The dialect of this name, in any case.
    pub fn named(name: &str) -> Option<&'static Self> {
        let mut dialects = Self::EVERY.iter().copied();
        dialects.find(|dialect| dialect.name.eq_ignore_ascii_case(name))
    }

    /// Whether the first error ends a run at which nobody is typing.
    pub const fn stops_at_errors(&self) -> bool {
        matches!(self.recovery, Recovery::Reset)
    }

    /// How a run ends when a file, an option or the output is at fault.
    #[inline(always)]
    pub const fn fatal_exit(&self) -> Exit {
        match self.voice {
            Voice::Classed => Exit::FatalError,
            _ => Exit::Failure,
        }
    }

    /// Whether [`compile_to_dc`](crate::compile_to_dc) can translate it.
    pub const fn has_dc_output(&self) -> bool {
        self.has(Feature::DC_OUTPUT)
    }

    /// Unlike `contains`, this is inlined even when optimising for size, so that it folds.
    #[inline(always)]
    pub(crate) const fn has(&self, feature: Feature) -> bool {
        self.features.0.0 & feature.0.0 != 0
    }
}
