//! Each dialect of bc and dc on one page. Typed in order, a card's examples run without an error.

use bc11_session::LanguageCard;

/// The dialects that it holds for, an example, and its meaning.
type Row = (&'static [&'static str], &'static str, &'static str);

const ALL: &[&str] = &["v7", "ultrix", "bsd", "gnu", "modern"];
const OLD: &[&str] = &["v7", "ultrix"];
const NEW: &[&str] = &["bsd", "gnu", "modern"];

#[rustfmt::skip]
const BC: &[Row] = &[
    (ALL, "2^100 + 3*4 - 7%2", "numbers have any length"),
    (OLD, "scale = 20; 1/3", "places kept: 0 at first, 99 at most"),
    (NEW, "scale = 20; 1/3", "places kept: 0 at first"),
    (ALL, "sqrt(2); length(1.50); scale(1.50)", "root, digits, and decimal places"),
    (OLD, "x = 5; a[3] = x++", "a name is one small letter"),
    (NEW, "total = 5; list[3] = total++", "names, arrays, ++ and --"),
    (&["v7"], "x =+ 2; x =* 3; x = -1", "also =- =/ =% =^; x=-1 subtracts"),
    (&["ultrix"], "x += 2; x =* 3; x = -1", "both spellings; x=-1 subtracts"),
    (NEW, "x += 2; x *= 3", "also -= /= %= ^="),
    (OLD, ". + 1", "a point is the last number printed"),
    (NEW, "last + 1", "the last number printed"),
    (ALL, "obase = 16; 255; obase = 10", "print in another base"),
    (ALL, "ibase = 2; 101; ibase = A", "read in one; A is always ten"),
    (OLD, "if (x < 3) x", "<= > >= == != too; there is no else"),
    (NEW, "if (x < 3 || !x) 1 else 2", "also <= > >= == != &&"),
    (ALL, "while (x < 9) { x++; break }", "braces group statements"),
    (OLD, "for (i = 1; i <= 3; i++) i^2", "all three parts are needed"),
    (NEW, "for (i = 1; i <= 3; i++) i^2", "break and continue work here"),
    (OLD, "\"x is \"; x  /* a comment */", "a string prints as it stands"),
    (NEW, "print \"x is \", x, \"\\n\"  # comment", "print adds no newline"),
    (ALL, "define f(n) {", "a function; end the line here"),
    (ALL, "  auto r; r = n*n", "auto makes variables its own"),
    (ALL, "  return (r) }", "f(4) is now 16"),
    (&["gnu", "modern"], "define void z(*a[]) { a[0] = 0 }", "no value; the caller's own array"),
    (&["gnu"], "random(); limits", "and read() takes a number"),
    (&["modern"], "1e3; 7.9$; 3.141@2; abs(-1); irand(6)", "with -l, also r(x,2), p(x,y), pi(9)"),
    (ALL, "s(1); c(1); a(1); l(2); e(1)", "with -l: sin, cos, atan, log, exp"),
    (ALL, "quit", "or Ctrl-D"),
];

#[rustfmt::skip]
const DC: &[Row] = &[
    (ALL, "2 100 ^ p", "push numbers, operate, print the top"),
    (ALL, "_3 4 + p", "also - * / %; _ is the minus sign"),
    (OLD, "20 k 2 v p", "keep 20 places, 99 at most; a root"),
    (NEW, "20 k 2 v p", "keep 20 places; a square root"),
    (ALL, "d z f c", "copy, depth, print all, clear"),
    (ALL, "1.50 Z p 1.50 X p", "digits, and decimal places"),
    (ALL, "16 o 255 p A o", "print in another base"),
    (ALL, "2 i 101 p A i", "read in one; A is always ten"),
    (ALL, "5 sx lx p", "store in register x, and load it"),
    (ALL, "6 Sx Lx p", "use the register as a stack"),
    (ALL, "7 3 :a 3 ;a p", "store in an array, and load"),
    (ALL, "[hello] P", "print a string"),
    (ALL, "[d *] sq 4 lq x p", "run a string as a macro"),
    (ALL, "3 2 1 <q p", "run q if the top is less; > = !< too"),
    (NEW, "1 2 r n  # a comment", "swap; print with no newline"),
    (NEW, "17 5 ~ f", "quotient and remainder"),
    (&["gnu", "modern"], "0 k 2 99 7 | p", "a power's remainder"),
    (&["gnu"], "1 2 3 3 R f", "rotate the top three"),
    (&["bsd", "modern"], "1 2 R p", "drop the top"),
    (ALL, "q", "quit, or Ctrl-D"),
];

/// The card for a guest's title, such as `v7 bc`. A snapshot keeps no more of its job than that.
pub(crate) fn titled(title: &str) -> Option<LanguageCard> {
    let (dialect, command) = title.split_once(' ')?;
    let rows = if command == "dc" { DC } else { BC }.iter();
    let rows = rows.filter(|(dialects, ..)| dialects.contains(&dialect));
    let rows: Vec<_> = rows
        .map(|&(_, example, meaning)| (example, meaning))
        .collect();
    (!rows.is_empty()).then(|| LanguageCard::new(title, rows))
}
