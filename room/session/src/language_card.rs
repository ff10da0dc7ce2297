//! A language on one page.

/// A summary of the language that a program reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LanguageCard {
    /// What the language is called.
    pub name: String,
    /// Each is something to type, and what it does. Neither has more than 38 characters.
    pub rows: Vec<(&'static str, &'static str)>,
}

impl LanguageCard {
    /// A card of at most 19 rows, which is what fits on a terminal.
    pub fn new(name: &str, rows: Vec<(&'static str, &'static str)>) -> Self {
        let name = name.into();
        Self { name, rows }
    }
}
