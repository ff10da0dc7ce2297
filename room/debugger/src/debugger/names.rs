//! Symbols' names, made fit to read.

/// Text without control characters. A name from a file must not command the host's terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}

/// A Rust path without its generic arguments and traits: `<a::B<C> as D>::e::<F>` is `a::B::e`.
pub(crate) fn plain_name(name: &str) -> String {
    let mut plain = String::new();
    // For each open bracket, whether what now follows it is left out.
    let mut brackets: Vec<bool> = Vec::new();
    let mut previous = ' ';
    for (at, character) in name.char_indices() {
        let hidden = brackets.last() == Some(&true);
        match character {
            '<' => {
                let is_arguments = previous == ':' || previous.is_alphanumeric();
                if !hidden && plain.ends_with("::") {
                    plain.truncate(plain.len() - 2);
                }
                brackets.push(hidden || is_arguments);
            }
            '>' if previous != '-' => drop(brackets.pop()),
            ' ' if name[at..].starts_with(" as ") && brackets.pop().is_some() => {
                brackets.push(true);
            }
            _ if hidden => {}
            _ => plain.push(character),
        }
        previous = character;
    }
    printable(&plain)
}

#[cfg(test)]
mod tests {
    #[test]
    fn generics_and_traits_are_left_out() {
        for (name, plain) in [
            ("_main", "_main"),
            ("<a::B<c::D<u8>>>::grow::<<E as F>::g>", "a::B::grow"),
            (
                "<a::B<C> as d::E<F>>::g::{closure#0}",
                "a::B::g::{closure#0}",
            ),
            ("a::b::<fn() -> u8>::c", "a::b::c"),
            ("table of <&[u8] as A>::b", "table of &[u8]::b"),
            ("a>\x1b<", "a?"),
        ] {
            assert_eq!(super::plain_name(name), plain);
        }
    }
}
