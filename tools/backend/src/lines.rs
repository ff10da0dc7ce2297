//! Line tables: which line of the source each instruction came from.
//!
//! A table is text. A line that starts with `"` is the next of its numbered strings. Any other is
//! an octal address, and then the source line and each call through which it was inlined, as
//! `FUNCTION:FOLDER:FILE:LINE`, of which the first three are strings' numbers:
//!
//! ```text
//! bc11 line table
//! "hello::main
//! "/src/hello
//! "src/main.rs
//! 001234 0:1:2:24
//! ```

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use bc11_emu::symbols::SourceLines;

const HEADING: &str = "bc11 line table";
/// What the path of the standard library's source ends in.
const LIBRARY: &str = "library";

/// A line of a function.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SourceLine {
    /// The function's demangled name.
    pub function: String,
    folder: String,
    file: String,
    /// It counts from 1. Code that belongs to no one line has 0.
    pub line: u32,
}

impl SourceLine {
    pub(crate) fn new(function: String, folder: String, file: String, line: u32) -> Self {
        // `src/lib.rs` alone would not tell `core`'s from the user's.
        let path = Path::new(&folder).join(&file);
        let is_root = |folder: &&Path| folder.ends_with(Path::new("rust").join(LIBRARY));
        let root = path.ancestors().find(is_root).and_then(Path::parent);
        let (folder, file) = match root.and_then(|root| Some((root, path.strip_prefix(root).ok()?)))
        {
            Some((root, rest)) => (root.display().to_string(), rest.display().to_string()),
            None => (folder, file),
        };
        Self {
            function,
            folder,
            file,
            line,
        }
    }

    /// Whether it is in the standard library or the runtime.
    fn is_borrowed(&self) -> bool {
        Path::new(&self.file).starts_with(LIBRARY) && Path::new(&self.folder).ends_with("rust")
            || self.function.trim_start_matches('<').starts_with("pdp11::")
    }

    /// Of a line and the calls that inlined it, the innermost that is the user's, or else the last.
    pub(crate) fn most_telling(lines: &[Self]) -> Option<&Self> {
        lines
            .iter()
            .find(|line| !line.is_borrowed())
            .or(lines.last())
    }

    fn path(&self) -> PathBuf {
        Path::new(&self.folder).join(&self.file)
    }
}

/// As `src/main.rs:24`.
impl fmt::Display for SourceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => f.write_str(&self.file),
            line => write!(f, "{}:{line}", self.file),
        }
    }
}

/// The source of a program's instructions. [`Display`](fmt::Display) writes the text form.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LineTable {
    /// By rising address. Each holds until the next.
    rows: Vec<(u16, Vec<SourceLine>)>,
    texts: HashMap<PathBuf, Vec<String>>,
}

impl LineTable {
    /// Rows must come by rising address.
    pub(crate) fn push(&mut self, address: u16, lines: Vec<SourceLine>) {
        self.rows.pop_if(|last| last.0 == address);
        if self.rows.last().map_or(&[][..], |last| &last.1) != lines {
            self.rows.push((address, lines));
        }
    }

    /// Reads the text form.
    pub fn parse(text: &str) -> Option<Self> {
        let mut lines = text.trim_start_matches('\u{feff}').lines();
        lines.next().filter(|&first| first == HEADING)?;
        let (mut strings, mut table) = (Vec::new(), Self::default());
        for line in lines.filter(|line| !line.trim().is_empty()) {
            if let Some(string) = line.strip_prefix('"') {
                strings.push(string);
                continue;
            }
            let source_line = |word: &str| {
                let mut numbers = word.split(':').map(|digits| digits.parse::<u32>().ok());
                let mut string = || Some((*strings.get(numbers.next()?? as usize)?).to_owned());
                let (function, folder, file) = (string()?, string()?, string()?);
                Some(SourceLine::new(function, folder, file, numbers.next()??))
            };
            let mut words = line.split_whitespace();
            let address = u16::from_str_radix(words.next()?, 8).ok()?;
            table
                .rows
                .push((address, words.map(source_line).collect::<Option<_>>()?));
        }
        table.rows.is_sorted_by_key(|row| row.0).then_some(table)
    }

    /// The line of the instruction at `address`, and then each call through which it was inlined.
    pub fn at(&self, address: u16) -> &[SourceLine] {
        let after = self.rows.partition_point(|row| row.0 <= address);
        self.rows[..after].last().map_or(&[], |row| &row.1)
    }

    /// Takes the text of each source file that `read` can give, for a debugger to show.
    pub fn read_sources(&mut self, read: impl Fn(&Path) -> Option<String>) {
        for line in self
            .rows
            .iter()
            .filter_map(|row| SourceLine::most_telling(&row.1))
        {
            self.texts.entry(line.path()).or_insert_with_key(|path| {
                let text = read(path).unwrap_or_default();
                text.lines().map(String::from).collect()
            });
        }
    }
}

impl SourceLines for LineTable {
    fn describe(&self, address: u16) -> Option<(String, Option<&str>)> {
        let line = SourceLine::most_telling(self.at(address))?;
        let text = || {
            self.texts
                .get(&line.path())?
                .get((line.line as usize).checked_sub(1)?)
        };
        Some((line.to_string(), text().map(|text| text.trim())))
    }

    fn find(&self, file: &str, wanted: u32) -> Result<Vec<u16>, String> {
        let (ending, wanted) = (Path::new(file), wanted.max(1));
        let ending = ending.strip_prefix(".").unwrap_or(ending);
        // Each line in a file of that name, with its address and the calls that inlined it.
        let mut found = Vec::new();
        for (address, lines) in &self.rows {
            let named = lines
                .iter()
                .enumerate()
                .filter(|(_, line)| line.path().ends_with(ending));
            found.extend(named.map(|(at, line)| (line, *address, &lines[at + 1..])));
        }
        if found.iter().any(|found| !found.0.is_borrowed()) {
            found.retain(|found| !found.0.is_borrowed());
        }
        let (first, ..) = found
            .first()
            .ok_or(format!("no code is from a file called `{file}`"))?;
        if let Some((other, ..)) = found.iter().find(|found| found.0.path() != first.path()) {
            let [first, other] = [first, other].map(|line| line.path());
            return Err(format!(
                "`{file}` could be {} or {}",
                first.display(),
                other.display()
            ));
        }
        let later = found
            .iter()
            .map(|found| found.0.line)
            .filter(|&line| line >= wanted);
        let nearest = later
            .min()
            .ok_or(format!("`{file}` has no code at or after line {wanted}"))?;
        // The first address in each copy of the line.
        let (mut copies, mut addresses) = (Vec::new(), Vec::new());
        for &(line, address, calls) in found.iter().filter(|found| found.0.line == nearest) {
            if !copies.contains(&(line, calls)) {
                copies.push((line, calls));
                addresses.push(address);
            }
        }
        addresses.dedup();
        Ok(addresses)
    }
}

impl fmt::Display for LineTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADING}")?;
        let mut numbers = HashMap::new();
        for (address, lines) in &self.rows {
            let mut row = format!("{address:06o}");
            for line in lines {
                row.push(' ');
                for string in [&line.function, &line.folder, &line.file] {
                    if !numbers.contains_key(string) {
                        numbers.insert(string, numbers.len());
                        writeln!(f, "\"{}", string.replace(char::is_control, "?"))?;
                    }
                    row += &format!("{}:", numbers[string]);
                }
                row += &line.line.to_string();
            }
            writeln!(f, "{row}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: &str = "bc11 line table\n\"demo::main\n\"/demo\n\"src/main.rs\n001000 0:1:2:3\n\
        \"core::cmp::max\n\"/lib/rust\n\"library/core/src/cmp.rs\n\"demo::top\n\
        001004 3:4:5:90 6:1:2:9 0:1:2:4\n001010 6:1:2:9 0:1:2:4\n001020 6:1:2:9 0:1:2:5\n001030\n";

    #[test]
    fn a_table_names_the_users_line_and_finds_each_copy_of_it() {
        let mut table = LineTable::parse(TABLE).unwrap();
        assert_eq!(table.to_string(), TABLE);
        table.read_sources(|_| Some("\n\n  three\n".into()));
        assert_eq!(
            table.describe(0o1002),
            Some(("src/main.rs:3".into(), Some("three")))
        );
        assert_eq!(table.describe(0o1004), Some(("src/main.rs:9".into(), None)));
        assert_eq!(
            (table.describe(0o776), table.describe(0o1030)),
            (None, None)
        );
        assert_eq!(table.find("main.rs", 6), Ok(vec![0o1004, 0o1020]));
        assert_eq!(table.find("src/main.rs", 4), Ok(vec![0o1004]));
        assert_eq!(table.find("./src/main.rs", 4), Ok(vec![0o1004]));
        assert!(table.find("main.rs", 10).is_err() && table.find("ain.rs", 1).is_err());
        assert_eq!(LineTable::parse(&TABLE.replace("0:1:2:3", "0:1:7:3")), None);
    }
}
