//! The macros, which Rust puts at the crate's root.

/// Prints on standard output.
#[macro_export]
macro_rules! print {
    ($($argument:tt)*) => {
        $crate::io::print($crate::io::Output::Standard, ::core::format_args!($($argument)*), "")
    };
}

/// Prints a line on standard output.
#[macro_export]
macro_rules! println {
    () => { $crate::print!("\n") };
    ($($argument:tt)*) => {
        $crate::io::print($crate::io::Output::Standard, ::core::format_args!($($argument)*), "\n")
    };
}

/// Prints on standard error.
#[macro_export]
macro_rules! eprint {
    ($($argument:tt)*) => {
        $crate::io::print($crate::io::Output::Error, ::core::format_args!($($argument)*), "")
    };
}

/// Prints a line on standard error.
#[macro_export]
macro_rules! eprintln {
    () => { $crate::eprint!("\n") };
    ($($argument:tt)*) => {
        $crate::io::print($crate::io::Output::Error, ::core::format_args!($($argument)*), "\n")
    };
}

/// Prints each expression and its value on standard error, with its place, and gives the value back.
#[macro_export]
macro_rules! dbg {
    () => {
        $crate::eprintln!("[{}:{}:{}]", ::core::file!(), ::core::line!(), ::core::column!())
    };
    // A `let` would drop the expression's temporaries too soon.
    ($expression:expr $(,)?) => {
        match $expression {
            value => {
                let label = ::core::concat!(
                    "[", ::core::file!(), ":", ::core::line!(), ":", ::core::column!(), "] ",
                    ::core::stringify!($expression),
                );
                $crate::eprintln!("{label} = {:#?}", &value);
                value
            }
        }
    };
    ($($expression:expr),+ $(,)?) => { ($($crate::dbg!($expression)),+) };
}

/// [`core::arch::asm!`] for PDP-11 assembly, which it hides from LLVM's own assembler.
#[cfg(target_arch = "msp430")]
#[macro_export]
#[allow_internal_unstable(asm_experimental_arch)]
macro_rules! asm {
    (@lines [$($line:literal)*] $next:literal $(, $($rest:tt)*)?) => {
        $crate::asm!(@lines [$($line)* $next] $($($rest)*)?)
    };
    (@lines [$($line:literal)*] $($operand:tt)*) => {
        ::core::arch::asm!(".ifdef pdp11", $($line,)* ".endif", $($operand)*)
    };
    ($($all:tt)+) => { $crate::asm!(@lines [] $($all)+) };
}
