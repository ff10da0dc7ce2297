//! The files that `compare` reads: programs, folders of them, and accepted differences.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use bc_native::Source;
use bc11_compare::{Accepted, Program};

const TYPING_NOTE: &str = "\
compare is reading a program from the keyboard, and will run it after Ctrl-D.
To see every machine's answer as you type each line, use `bc11 race`.";

/// What follows a program's name, less its extension, in the name of its expected output.
const EXPECTED: [&str; 3] = [".out", ".expected", "_results.txt"];
const DATA: &str = ".in";

pub(super) struct Case {
    pub(super) program: Program,
    pub(super) expected: Option<Vec<u8>>,
    pub(super) is_in_folder: bool,
}

pub(super) fn has_folder(sources: &[Source]) -> bool {
    sources
        .iter()
        .any(|source| matches!(source, Source::File(path) if path.is_dir()))
}

/// A program for each file, or for standard input if nothing is named. `-e` lines begin each.
pub(super) fn read(sources: &[Source], together: bool, dc: bool) -> anyhow::Result<Vec<Case>> {
    let lone = |name: String, text| Case {
        program: Program::new(name, text),
        expected: None,
        is_in_folder: false,
    };
    let lone_file = |path: &Path| read_file(path).map(|(name, text)| lone(name, text));
    let (mut prelude, mut cases) = (Vec::new(), Vec::new());
    for source in sources {
        match source {
            Source::Expressions(lines) => prelude.extend(lines),
            Source::File(path) if path.is_dir() => {
                ensure!(
                    !together,
                    "--together takes files, and {} is a folder",
                    path.display()
                );
                cases.extend(read_folder(path, dc)?);
            }
            Source::File(path) => {
                cases.push(lone_file(path)?);
                note_files_beside(path);
            }
            _ => {}
        }
    }
    if cases.is_empty() {
        cases.push(match prelude.is_empty() {
            true => lone_file(Path::new("-"))?,
            false => lone("-e".to_owned(), Vec::new()),
        });
    }
    if together {
        let parts = cases
            .into_iter()
            .map(|case| (case.program.name, case.program.text));
        let (names, texts): (Vec<_>, Vec<_>) = parts.unzip();
        cases = vec![lone(names.join(" "), texts.join(&b'\n'))];
    }
    for case in &mut cases {
        case.program.text.splice(..0, prelude.iter().copied());
    }
    Ok(cases)
}

fn name_beside(program: &Path, ending: &str) -> OsString {
    let mut name = program.with_extension("").into_os_string();
    name.push(ending);
    name
}

/// Whoever names a test of a folder may think that it is held to its expected output.
fn note_files_beside(program: &Path) {
    let endings = EXPECTED.into_iter().chain([DATA]);
    let mut paths = endings.map(|ending| PathBuf::from(name_beside(program, ending)));
    if let Some(path) = paths.find(|path| path != program && path.is_file()) {
        crate::complain(&format_args!(
            "warning: {} is used only if you name its folder",
            path.display()
        ));
    }
}

fn read_folder(folder: &Path, dc: bool) -> anyhow::Result<Vec<Case>> {
    let extensions: &[&str] = if dc { &["dc"] } else { &["bc", "b"] };
    let mut cases = Vec::new();
    let files = files_in(folder)?;
    // Files from Windows may be named in any case, and must not be passed over here.
    let in_any_case: HashMap<_, _> = (files.iter())
        .map(|path| (path.as_os_str().to_ascii_lowercase(), path))
        .collect();
    for path in &files {
        let beside = |ending: &str| {
            let name = name_beside(path, ending);
            let other = in_any_case.get(&name.to_ascii_lowercase());
            let exact = Some(PathBuf::from(name)).filter(|path| path.is_file());
            exact.or_else(|| other.map(|&path| path.clone()))
        };
        let expected = EXPECTED.into_iter().find_map(beside);
        let is = |wanted: &str| {
            path.extension()
                .is_some_and(|it| it.eq_ignore_ascii_case(wanted))
        };
        if extensions.iter().copied().any(is) || is("txt") && expected.is_some() {
            let contents = |path: PathBuf| read_file(&path).map(|(_, text)| text);
            let (name, text) = read_file(path)?;
            let mut program = Program::new(name, text);
            program.data = beside(DATA).map(contents).transpose()?;
            cases.push(Case {
                program,
                expected: expected.map(contents).transpose()?.map(without_returns),
                is_in_folder: true,
            });
        }
    }
    ensure!(
        !cases.is_empty(),
        "{}: the folder has no .{} file",
        folder.display(),
        extensions[0]
    );
    Ok(cases)
}

/// A checkout on Windows may have changed the line ends.
fn without_returns(mut text: Vec<u8>) -> Vec<u8> {
    let lines = || text.split_inclusive(|&byte| byte == b'\n');
    if lines().all(|line| line.ends_with(b"\r\n") || !line.ends_with(b"\n")) {
        text.retain(|&byte| byte != b'\r');
    }
    text
}

/// The files in a folder and those below it, by name. It follows no link to a folder.
fn files_in(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let name = || folder.display().to_string();
        for entry in folder.read_dir().with_context(name)? {
            let entry = entry.with_context(name)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().with_context(name)?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}

pub(super) fn read_accepted(path: &Path) -> anyhow::Result<Accepted> {
    let (name, text) = read_file(path)?;
    Accepted::parse(&String::from_utf8_lossy(&text)).context(name)
}

fn read_file(path: &Path) -> anyhow::Result<(String, Vec<u8>)> {
    const LARGEST: u64 = 256 << 20;
    let (name, reader): (String, io::Result<Box<dyn Read>>) = if path == Path::new("-") {
        if io::stdin().is_terminal() {
            crate::complain(&TYPING_NOTE);
        }
        ("stdin".to_owned(), Ok(Box::new(io::stdin())))
    } else {
        (
            path.display().to_string(),
            std::fs::File::open(path).map(|file| Box::new(file) as _),
        )
    };
    let mut bytes = Vec::new();
    reader
        .and_then(|reader| reader.take(LARGEST).read_to_end(&mut bytes))
        .with_context(|| name.clone())?;
    ensure!(
        (bytes.len() as u64) < LARGEST,
        "{name}: a program to compare must be under 256 MB"
    );
    Ok((name, bc_native::Decoder::decode(&bytes)))
}
