//! Where a program's symbol map and line table are kept.
//!
//! `hello.lda` and `hello.out` would both have `hello.map`. The one built last has that name, and
//! the other's becomes `hello.lda.map` or `hello.out.map`. The same goes for `.lines`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bc11_backend::{LineTable, Program};
use bc11_emu::symbols::SymbolMap;

struct Kind {
    extension: &'static str,
    what: &'static str,
    /// Other linkers' files have the same extensions.
    is_ours: fn(&Path) -> bool,
}

const MAP: Kind = Kind {
    extension: "map",
    what: "symbol map",
    is_ours: |path| read_map(path).is_some(),
};
const LINES: Kind = Kind {
    extension: "lines",
    what: "line table",
    is_ours: |path| read_lines(path).is_some(),
};

impl Kind {
    fn usual(&self, program: &Path) -> PathBuf {
        program.with_extension(self.extension)
    }

    fn set_aside(&self, program: &Path) -> PathBuf {
        program.with_added_extension(self.extension)
    }

    /// Frees the usual name for `program`.
    fn make_way(&self, program: &Path) -> Result<()> {
        let (usual, stale) = (self.usual(program), self.set_aside(program));
        let twin = [("lda", "out"), ("out", "lda")]
            .into_iter()
            .find(|(own, _)| program.extension().is_some_and(|it| it == *own))
            .map(|(_, other)| program.with_extension(other))
            .filter(|twin| twin.is_file());
        if let Some(kept) = twin.map(|twin| self.set_aside(&twin))
            && usual.is_file()
            && !kept.exists()
        {
            fs::rename(&usual, &kept).with_context(|| kept.display().to_string())?;
        }
        if stale != usual && (self.is_ours)(&stale) {
            fs::remove_file(&stale).with_context(|| stale.display().to_string())?;
        }
        Ok(())
    }
}

fn read(path: &Path) -> Option<String> {
    String::from_utf8(bc11_host::read_file(path.is_file().then_some(path)?).ok()?).ok()
}

fn read_map(path: &Path) -> Option<SymbolMap> {
    read(path)?.parse().ok()
}

fn read_lines(path: &Path) -> Option<LineTable> {
    LineTable::parse(&read(path)?)
}

pub(crate) fn map_beside(program: &Path) -> Option<SymbolMap> {
    read_map(&MAP.set_aside(program)).or_else(|| read_map(&MAP.usual(program)))
}

/// The table, with the text of the sources that are still there.
pub(crate) fn lines_beside(program: &Path) -> Option<LineTable> {
    let mut lines =
        read_lines(&LINES.set_aside(program)).or_else(|| read_lines(&LINES.usual(program)))?;
    lines.read_sources(|path| {
        read(
            path.extension()
                .filter(|&end| end == "rs")
                .and(Some(path))?,
        )
    });
    Some(lines)
}

/// Writes a program and its two files, and gives the map's path.
pub(crate) fn write(file: &Path, bytes: &[u8], program: &Program) -> Result<PathBuf> {
    for kind in [MAP, LINES] {
        let (path, what) = (kind.usual(file), kind.what);
        let shown = path.display();
        ensure!(file != path, "{shown} is the name that the {what} needs");
        ensure!(
            !path.is_file() || (kind.is_ours)(&path),
            "{shown}: it exists and is not one of our {what}s, so it is left alone"
        );
    }
    bc11_host::write_file(file, bytes)?;
    for (kind, text) in [
        (MAP, program.symbols.to_string()),
        (LINES, program.lines.to_string()),
    ] {
        kind.make_way(file)?;
        bc11_host::write_file(&kind.usual(file), text.as_bytes())?;
    }
    Ok(MAP.usual(file))
}
