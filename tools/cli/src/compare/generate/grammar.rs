//! What each dialect allows. This repeats the core's own table on purpose: a program written from
//! that table could not show that it is wrong.

#[derive(Clone, Copy)]
pub(super) struct Grammar {
    /// `=+`, `_5`, `~x`, and any integer as a base.
    pub(super) seventh_edition: bool,
    /// `+=`.
    pub(super) new_assignments: bool,
    /// Long names, `else`, `print`, `continue`, `last`, `#`, and Boolean operators.
    pub(super) extended: bool,
    /// Void functions, reference arrays, `halt`, and input bases to 36.
    pub(super) gnu: bool,
    pub(super) for_original: bool,
    pub(super) max_scale: u32,
    /// The most digits before the point in a variable.
    pub(super) max_digits: u32,
}

impl Grammar {
    pub(super) fn of(dialect: &str, for_original: bool) -> Self {
        let seventh_edition = matches!(dialect, "v7" | "ultrix");
        let (max_scale, max_digits) = match (seventh_edition, for_original) {
            (true, true) => (24, 40),
            (true, false) => (99, 80),
            (false, _) => (110, 80),
        };
        Self {
            seventh_edition,
            new_assignments: dialect != "v7",
            extended: !seventh_edition,
            gnu: dialect == "gnu",
            for_original,
            max_scale,
            max_digits,
        }
    }

    /// The witness is a bc or dc of 1979, with its many defects.
    pub(super) fn is_fragile(self) -> bool {
        self.seventh_edition && self.for_original
    }
}
