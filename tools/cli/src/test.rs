//! `bc11 build --test`: runs each `#[test]` on a machine of its own, since a panic ends a program.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bc11_backend::{Crate, Package, Target};
use bc11_emu::Model;
use bc11_emu::formats::Aout;
use bc11_host::{Computer, Console, Session, Setup, Unix, run_captured};

use crate::build::Options;
use crate::failure::DebugFiles;

/// A test that runs for longer is taken to be stuck. An 11/70 would need most of an hour.
const MOST_INSTRUCTIONS: u64 = 2_000_000_000;
/// The status of `cargo test` after a failure.
const FAILED: u8 = 101;

/// The settings of a profile that `cargo test` turns on.
const CHECKS: [&str; 2] = ["overflow-checks", "debug-assertions"];

/// What the words after `--` ask for.
#[derive(Default)]
struct Selection {
    filters: Vec<String>,
    exact: bool,
    only_ignored: bool,
    include_ignored: bool,
    show_output: bool,
    only_list: bool,
}

impl Selection {
    fn of(options: &Options) -> Result<Self> {
        let mut selection = Self::default();
        for word in &options.arguments {
            match &*word.to_string_lossy() {
                "--exact" => selection.exact = true,
                "--ignored" => selection.only_ignored = true,
                "--include-ignored" => selection.include_ignored = true,
                "--list" => selection.only_list = true,
                "--nocapture" | "--no-capture" | "--show-output" => selection.show_output = true,
                word if word.starts_with('-') => bail!("the tests take no option `{word}`"),
                word => selection.filters.push(word.into()),
            }
        }
        Ok(selection)
    }

    fn includes(&self, test: &Test) -> bool {
        let fits = |part: &String| test.name == *part || !self.exact && test.name.contains(part);
        (self.filters.is_empty() || self.filters.iter().any(fits))
            && (test.ignored || !self.only_ignored)
    }
}

struct Test {
    number: usize,
    name: String,
    ignored: bool,
    /// What the message of its panic must hold, if it should panic.
    panic: Option<String>,
}

/// A crate's tests, built.
struct Harness {
    bytes: Vec<u8>,
    is_a_out: bool,
    files: DebugFiles,
}

struct Outcome {
    /// None if it was stopped.
    status: Option<u8>,
    panicked: bool,
    stdout: String,
    stderr: String,
    /// What we have to add.
    explanation: String,
}

impl Harness {
    fn run(&self, arguments: &[&[u8]]) -> Result<Outcome> {
        let (model, console) = (Model::PDP11_70, Console::Pipe);
        let mut session: Box<dyn Session> = if self.is_a_out {
            Box::new(Unix::new(
                model,
                &Aout::parse(&self.bytes)?,
                arguments,
                None,
                console,
            )?)
        } else {
            let setup = Setup::new(model, console);
            let mut computer = Computer::with_tape(Path::new("tests"), &self.bytes, &setup)?;
            computer.set_arguments(arguments)?;
            Box::new(computer)
        };
        let run = run_captured(&mut *session, b"", MOST_INSTRUCTIONS);
        let machine = session.machine();
        // The session also gives up on a program that waits for ever, and calls that a success.
        let ending = run.ending.filter(|_| !machine.is_waiting());
        let cause = match &ending {
            Some(ending) => ending.explanation.clone(),
            None => Some("the test did not finish".into()),
        };
        let status = ending.map(|ending| ending.status);
        let failure = status.and_then(|status| self.files.explain(machine, status));
        let explanation = cause.into_iter().chain(failure);
        Ok(Outcome {
            status,
            panicked: status.is_some_and(|status| self.files.has_panicked(machine, status)),
            stdout: String::from_utf8_lossy(&run.stdout).into(),
            stderr: String::from_utf8_lossy(&run.stderr).into(),
            explanation: explanation.map(|text| text + "\n").collect(),
        })
    }

    fn list(&self) -> Result<Vec<Test>> {
        let run = self.run(&[b"tests"])?;
        ensure!(
            run.status == Some(0),
            "cannot list the tests: {}{}",
            run.stderr,
            run.explanation
        );
        let fields: Vec<_> = run.stdout.split_terminator('\0').collect();
        let test = |(number, &[flags, name, message]): (usize, &[&str; 3])| Test {
            number,
            name: name.into(),
            ignored: flags.contains('i'),
            panic: flags.contains('p').then(|| message.into()),
        };
        Ok(fields.as_chunks().0.iter().enumerate().map(test).collect())
    }

    /// Whether the test passes, and all that there is to show of it.
    fn judge(&self, test: &Test) -> Result<(bool, String)> {
        let run = self.run(&[b"tests", test.number.to_string().as_bytes()])?;
        // The line before the message gives its place.
        let message = run
            .stderr
            .rsplit("panicked at ")
            .next()
            .and_then(|it| it.split_once('\n'));
        let message = message.unwrap_or_default().1;
        let fault = match (&test.panic, run.status) {
            (None, Some(0)) => None,
            (None, Some(status)) if run.explanation.is_empty() => {
                Some(format!("the test ended with status {status}\n"))
            }
            (Some(_), Some(0)) => Some("the test did not panic, as it should\n".into()),
            (Some(wanted), _) if run.panicked => {
                (!message.contains(wanted)).then(|| format!("the message should hold {wanted:?}\n"))
            }
            _ => Some(String::new()),
        };
        let passes = fault.is_none();
        let notes = fault.map(|fault| run.explanation + &fault);
        Ok((
            passes,
            run.stdout + &run.stderr + &notes.unwrap_or_default(),
        ))
    }

    /// Reports as `cargo test` does, and says whether all passed.
    fn run_all(&self, selection: &Selection) -> Result<bool> {
        let say = |text: String| crate::print(text.as_bytes());
        let (chosen, others): (Vec<_>, Vec<_>) = self
            .list()?
            .into_iter()
            .partition(|test| selection.includes(test));
        if selection.only_list {
            let names = chosen.iter().map(|test| format!("{}: test\n", test.name));
            say(names.collect())?;
            return Ok(true);
        }
        let plural = if chosen.len() == 1 { "" } else { "s" };
        say(format!("\nrunning {} test{plural}\n", chosen.len()))?;
        let (mut passed, mut failed, mut ignored, mut details) = (0, 0, 0, String::new());
        for test in &chosen {
            say(format!("test {} ... ", test.name))?;
            if test.ignored && !selection.only_ignored && !selection.include_ignored {
                ignored += 1;
                say("ignored\n".into())?;
                continue;
            }
            let (passes, printed) = self.judge(test)?;
            *(if passes { &mut passed } else { &mut failed }) += 1;
            say(format!("{}\n", verdict(passes)))?;
            if !passes || selection.show_output && !printed.is_empty() {
                details += &format!("\n---- {} ----\n{printed}", test.name);
            }
        }
        say(format!(
            "{details}\ntest result: {}. {passed} passed; {failed} failed; {ignored} ignored; {} filtered out\n\n",
            verdict(failed == 0),
            others.len()
        ))?;
        Ok(failed == 0)
    }
}

fn verdict(passes: bool) -> &'static str {
    if passes { "ok" } else { "FAILED" }
}

pub(crate) fn main(options: &Options, source: &Crate, package: &Package) -> Result<u8> {
    ensure!(
        package.uses_runtime,
        "--test needs the runtime, `bc11-runtime`, among the crate's dependencies or dev-dependencies; `bc11 new` makes a crate that has a copy"
    );
    let selection = Selection::of(options)?;
    let tested = package.targets.iter().filter(|(_, is_tested)| *is_tested);
    let targets: Vec<Target> = match options.named_target() {
        Some(target) => vec![target],
        None => tested.map(|(target, _)| target.clone()).collect(),
    };
    targets.first().context("the package has nothing to test")?;
    // The tests are optimised, so that they fit, but check what `cargo test` would.
    let check = |source: Crate, key| {
        source.config(format!(
            "profile.bench.package.{:?}.{key}=true",
            package.name
        ))
    };
    let source = CHECKS.into_iter().fold(source.clone(), check);
    let mut all_pass = true;
    for target in targets {
        let source = source
            .clone()
            .target(target)
            .tests(true)
            .panic_handler(true);
        let (program, bytes) = options.build(&source)?;
        let harness = Harness {
            bytes,
            is_a_out: options.a_out,
            files: DebugFiles::new(program.symbols, Some(program.lines)),
        };
        all_pass &= harness.run_all(&selection)?;
    }
    Ok(if all_pass { 0 } else { FAILED })
}
