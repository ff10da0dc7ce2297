//! Starts the machines that a tour asks for.

use std::path::PathBuf;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use bc_core::Dialect;
use bc_job::{Job, Language};
use bc11_emu::{Model, Nanos};
use bc11_race::Race;
use bc11_screen::{Contest, Launch, Launcher, duration};
use bc11_session::{Computer, MemoryFiles, Session, Setup, Wiring};

use crate::contest::Panes;

/// What the host engine printed, and the time that it took, unless it failed.
pub type HostAnswer = Option<(Vec<u8>, Nanos)>;

/// What only a front end can get.
pub trait Supplies {
    /// Our image for a job, at a terminal, and with no files.
    fn guest(&self, job: &Job) -> Result<Box<dyn Session>, String>;

    /// The bytes of a pack that came with the tour.
    fn pack(&self, path: &str) -> Result<Vec<u8>, String>;

    /// What a fresh host engine makes of a line. It is asked until it is ready.
    fn on_host(&self, job: &Job, line: &str) -> Poll<HostAnswer>;

    /// A race between these dialects, or without any between the host engine and the PDP-11.
    fn race(&self, now: Duration, job: &Job, dialects: &[&'static Dialect])
    -> Result<Race, String>;
}

/// The launcher for tours of bc and dc. Its packs are copies in memory.
pub struct Stage<S>(S);

impl<S: Supplies> Stage<S> {
    /// A stage with these supplies.
    pub fn new(supplies: S) -> Self {
        Self(supplies)
    }

    fn boot(&self, names: &[String]) -> Result<Computer, String> {
        let (files, mut paths) = (MemoryFiles::new(), Vec::new());
        for name in names {
            let path = PathBuf::from(name);
            (files.insert(&path, &self.0.pack(name)?)).map_err(|error| error.to_string())?;
            paths.push(path);
        }
        let (first, others) = paths.split_first().ok_or("there is no pack to boot")?;
        let setup = Setup::new(Model::PDP11_70, Wiring::Terminal);
        Computer::with_disks(first, others, &setup, Arc::new(files))
            .map_err(|error| error.to_string())
    }
}

/// The job that the words after `start` name, such as `gnu bc -l`.
fn job_of(words: &str) -> Result<Job, String> {
    let mut job = Job::new(Language::Bc, &Dialect::V7);
    job.quiet = true;
    for word in words.to_ascii_lowercase().split_whitespace() {
        match (word, Dialect::named(word)) {
            (_, Some(dialect)) => job.dialect = dialect,
            ("bc", _) => {}
            ("dc", _) => job.language = Language::Dc,
            ("-c", _) => job.language = Language::BcToDc,
            ("-l", _) => job.settings.math_library = true,
            _ => {
                let names = Dialect::EVERY.iter().map(|dialect| dialect.name);
                let dialects = names.collect::<Vec<_>>().join(", ");
                return Err(format!(
                    "`{word:.40}` is not one of {dialects}, bc, dc, -l, -c"
                ));
            }
        }
    }
    Ok(job)
}

fn program_of(launch: &Launch) -> Result<Job, String> {
    match launch {
        Launch::Program(words) => job_of(words),
        _ => Err("a booted system has nothing to race with".into()),
    }
}

impl<S: Supplies> Launcher for Stage<S> {
    fn launch(&self, launch: &Launch) -> Result<Box<dyn Session>, String> {
        match launch {
            Launch::Program(words) => self.0.guest(&job_of(words)?),
            Launch::Packs(names) => Ok(Box::new(self.boot(names)?)),
            _ => Err("this kind of machine is not known here".into()),
        }
    }

    fn compare(&self, launch: &Launch, line: &str, answer: &str, time: Nanos) -> Option<String> {
        let Poll::Ready(on_host) = self.0.on_host(&program_of(launch).ok()?, line) else {
            return None;
        };
        let digits = answer.chars().filter(char::is_ascii_digit).count();
        let time = duration(time);
        Some(match on_host {
            None => {
                format!("{digits} digits in {time} on the PDP-11. This computer gave no answer.")
            }
            Some((output, host_time)) if output == answer.as_bytes() => format!(
                "The same {digits} digits on both: {time} on the PDP-11, {} on this computer.",
                duration(host_time)
            ),
            Some((output, _)) => format!(
                "They differ! This computer says {:.200}",
                String::from_utf8_lossy(&output).trim().replace('\n', " ")
            ),
        })
    }

    fn race(&self, now: Duration, launch: &Launch, text: &str) -> Result<Box<dyn Contest>, String> {
        let (mut job, mut dialects, mut line) = (program_of(launch)?, Vec::new(), text);
        if let Some(rest) = text.strip_prefix("between ") {
            let names;
            (names, line) = (rest.split_once(':')).ok_or("a colon must follow the dialects")?;
            for name in names.split([',', ' ']).filter(|name| !name.is_empty()) {
                let dialect = Dialect::named(name);
                dialects.push(dialect.ok_or_else(|| format!("`{name:.40}` is not a dialect"))?);
            }
            if !(2..=Dialect::EVERY.len()).contains(&dialects.len()) {
                return Err(format!(
                    "a race is between 2 to {} dialects",
                    Dialect::EVERY.len()
                ));
            }
            job.dialect = dialects[0];
        }
        let race = self.0.race(now, &job, &dialects)?;
        Ok(Box::new(Panes::new(race, line.trim())?))
    }
}
