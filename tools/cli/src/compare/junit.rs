//! The report for a CI service, as JUnit XML.

use std::fmt::Write;
use std::path::Path;

use bc11_compare::{Comparison, Finding, Survey, Verdict};
use bc11_host::OutputFile;

use super::{DIFFERENT, SAME, report, status_of};

pub(super) struct Junit {
    file: OutputFile,
    cases: String,
    /// The cases that passed, that failed, and that met trouble: indexed by exit status.
    counts: [u64; 3],
}

impl Junit {
    pub(super) fn new(path: &Path) -> anyhow::Result<Self> {
        let objection = |start: &[u8]| {
            let is_report = start.is_empty() || start.trim_ascii_start().starts_with(b"<");
            (!is_report).then_some("is not an XML report")
        };
        Ok(Self {
            file: OutputFile::new(path, objection)?,
            cases: String::new(),
            counts: [0; 3],
        })
    }

    /// Adds a program, with its part of the report and the exit status that it calls for.
    pub(super) fn add(&mut self, finding: &Finding, status: u8, text: &str) {
        let message = escape(&report::describe(finding.verdict));
        let body = match status {
            SAME if finding.verdict == Verdict::Same => String::new(),
            SAME => format!("<system-out>{}</system-out>", escape(text)),
            DIFFERENT => format!("<failure message=\"{message}\">{}</failure>", escape(text)),
            _ => format!("<error message=\"{message}\">{}</error>", escape(text)),
        };
        self.add_case(&finding.program.name, status, &body);
    }

    /// The programs that agreed are one case, and each finding is another.
    pub(super) fn add_survey(&mut self, comparison: &Comparison, survey: &Survey) {
        let agreed = survey.count(Verdict::Same);
        let text = format!(
            "<system-out>{agreed} agreed, from seed {}</system-out>",
            survey.seed
        );
        if agreed > 0 {
            self.add_case("generated programs", SAME, &text);
        }
        for (&index, finding) in &survey.findings {
            let text = report::example(comparison, survey, index, finding);
            self.add(finding, status_of(finding.verdict, false), &text);
        }
    }

    fn add_case(&mut self, name: &str, status: u8, body: &str) {
        self.counts[usize::from(status)] += 1;
        let name = escape(name);
        _ = writeln!(
            self.cases,
            "  <testcase classname=\"bc11 compare\" name=\"{name}\">{body}</testcase>"
        );
    }

    pub(super) fn finish(mut self) -> anyhow::Result<()> {
        let [passed, failures, errors] = self.counts;
        let tests = passed + failures + errors;
        let document = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <testsuite name=\"bc11 compare\" tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\">\n\
             {}</testsuite>\n",
            self.cases
        );
        Ok(self.file.write(document.as_bytes())?)
    }
}

/// XML has no way to hold most control characters, so they are spelt out.
fn escape(text: &str) -> String {
    let lines: Vec<String> = text
        .split('\n')
        .map(|line| report::printable(line.as_bytes()))
        .collect();
    let signs = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
    ];
    let text = lines
        .join("\n")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    signs
        .into_iter()
        .fold(text, |text, (sign, name)| text.replace(sign, name))
}
