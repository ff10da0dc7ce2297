//! Replays the recorded cases.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde::Deserialize;

use crate::command::{Engine, run, text};

#[derive(Deserialize)]
struct CaseFile {
    case: Vec<Case>,
}

/// An input, and whichever parts of the result are known.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Case {
    name: String,
    pub(crate) input: String,
    #[serde(default)]
    pub(crate) args: Vec<String>,
    #[serde(default)]
    pub(crate) env: BTreeMap<String, String>,
    /// Written into the working folder.
    #[serde(default)]
    pub(crate) files: BTreeMap<String, String>,
    /// Standard output, byte for byte.
    output: Option<String>,
    /// How `output` becomes bytes, if not as UTF-8.
    encoding: Option<Encoding>,
    /// What the original printed, where we differ on purpose.
    pub(crate) original: Option<String>,
    pub(crate) status: Option<i32>,
    /// Something reaches standard error.
    #[serde(default)]
    pub(crate) error: bool,
    /// Standard error contains this, in any case.
    #[serde(default)]
    mentions: String,
}

#[derive(Deserialize)]
enum Encoding {
    #[serde(rename = "latin-1")]
    Latin1,
}

impl Case {
    pub(crate) fn run(&self, mut command: Command) -> Output {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in &self.files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        run(
            command
                .args(&self.args)
                .envs(&self.env)
                .current_dir(&folder),
            &self.input,
        )
    }

    pub(crate) fn expected_output(&self) -> Option<Vec<u8>> {
        let output = self.output.as_ref()?;
        Some(match self.encoding {
            Some(Encoding::Latin1) => output.chars().map(|c| u8::try_from(c).unwrap()).collect(),
            None => output.clone().into_bytes(),
        })
    }

    /// How `result` departs from the case, if it does.
    pub(crate) fn fault(&self, result: &Output) -> Option<String> {
        let errors = text(&result.stderr);
        let wanted = if result.status.code().is_none() || errors.contains("panicked at") {
            "no crash".to_owned()
        } else if let Some(output) = self
            .expected_output()
            .filter(|output| *output != result.stdout)
        {
            format!("the output {:?}", text(&output))
        } else if self.error && errors.is_empty() {
            "a message".to_owned()
        } else if !errors.to_lowercase().contains(&self.mentions) {
            format!("a message with {:?}", self.mentions)
        } else if let Some(status) = self
            .status
            .filter(|&status| Some(status) != result.status.code())
        {
            format!("status {status}")
        } else {
            return None;
        };
        Some(format!("wanted {wanted}\n  got {result:?}"))
    }
}

/// Tries each case of a folder with `fault`, and fails with the names of all that have one.
pub(crate) fn check_folder(folder: &str, mut fault: impl FnMut(&Case) -> Option<String>) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/cases")
        .join(folder);
    let (mut count, mut faults) = (0, Vec::new());
    for entry in fs::read_dir(path).unwrap() {
        let path = entry.unwrap().path();
        // Git may check the file out with CR LF. A case writes a real CR as an escape.
        let text = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let file: CaseFile =
            toml::from_str(&text).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        for case in file.case {
            count += 1;
            let (file, name) = (path.file_name().unwrap().display(), &case.name);
            faults.extend(fault(&case).map(|fault| format!("{folder}/{file}, {name:?}: {fault}")));
        }
    }
    assert!(count > 0, "{folder} has no cases");
    assert!(
        faults.is_empty(),
        "{} of {count} differ:\n{}",
        faults.len(),
        faults.join("\n")
    );
}

fn replay(engine: Engine, folder: &str, dialect: &str) {
    check_folder(folder, |case| {
        let command = if folder.starts_with("dc-") {
            engine.dc(dialect)
        } else {
            engine.bc(dialect)
        };
        case.fault(&case.run(command))
    });
}

macro_rules! folders {
    ($($test:ident: $folder:literal in $dialect:literal,)*) => {
        mod host {
            $(#[test] fn $test() { super::replay(super::Engine::Host, $folder, $dialect) })*
        }
        mod pdp11 {
            $(#[test] fn $test() { super::replay(super::Engine::Pdp11, $folder, $dialect) })*
        }
    };
}

folders! {
    v7: "v7" in "v7",
    ultrix: "ultrix" in "ultrix",
    bsd: "bsd" in "bsd",
    gnu: "gnu" in "gnu",
    dc_v7: "dc-v7" in "v7",
    dc_bsd: "dc-bsd" in "bsd",
    dc_ultrix: "dc-ultrix" in "ultrix",
    dc_gnu: "dc-gnu" in "gnu",
    modern: "modern" in "modern",
    dc_modern: "dc-modern" in "modern",
    typed_v7: "typed" in "v7",
    typed_ultrix: "typed" in "ultrix",
    typed_bsd: "typed" in "bsd",
    typed_gnu: "typed" in "gnu",
}
