//! `bc11 demo`: a tour that types itself. Every answer and time in it is computed as it plays.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::task::Poll;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use bc_core::Dialect;
use bc_native::{Job, Stopper};
use bc11_emu::{Model, Nanos};
use bc11_guest::Guest;
use bc11_host::{Session, Speed, read_file};
use bc11_race::Race;
use bc11_screen::Kiosk;
use bc11_session::Wiring;
use bc11_stage::{HostAnswer, Stage, Supplies, TOURS};
use bc11_ui::Opening;
use clap::builder::PossibleValuesParser;

use crate::front::{self, Front};
use crate::pack_writes::PackWrites;
use crate::race::{self, Field};

/// A VT100's usual line. Without a limit, a page of digits would appear all at once.
const BAUD: u32 = 9600;
/// The window stands still while the host engine runs a line that the PDP-11 has already answered.
const HOST_TIME: Duration = Duration::from_secs(2);
/// Not an option, which anyone could read in the list of processes.
const PHRASE: &str = "BC11_KIOSK_PHRASE";

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// A tour's file, a program in bc or dc, or one of our tours: introduction, inside or history
    #[arg(value_name = "FILE", default_value = TOURS[0].0)]
    tour: PathBuf,
    /// Play the tour over and over, until a key is pressed
    #[arg(long = "loop")]
    repeat: bool,
    /// Loop, let visitors type, and let no key leave or write a file. To end it, send SIGTERM, or
    /// set BC11_KIOSK_PHRASE and type F1, q and that phrase
    #[arg(long, conflicts_with_all = ["record", "debug", "debug_script", "profile"])]
    kiosk: bool,
    /// How long a kiosk waits for an idle visitor, before it starts afresh
    #[arg(long, value_name = "SECONDS", default_value_t = 60, requires = "kiosk", value_parser = clap::value_parser!(u32).range(1..))]
    idle: u32,
    /// The dialect, for a file that does not start a machine of its own
    #[arg(long, env = "BC_DIALECT", default_value = Dialect::V7.name, value_parser = dialects())]
    dialect: String,
    /// Load the math library, for such a file
    #[arg(short = 'l', long)]
    mathlib: bool,
    /// Add the genuine Seventh Edition bc and dc to the tour's races, from a folder, a pack or the V7 tape
    #[arg(long, value_name = "DIR")]
    v7_root: Option<PathBuf>,
    /// Look for mistakes in the tour, and play nothing
    #[arg(long)]
    check: bool,
    /// Print the tour's file, to copy and change, and play nothing
    #[arg(long)]
    print: bool,
    #[command(flatten)]
    front: Front,
}

fn dialects() -> PossibleValuesParser {
    PossibleValuesParser::new(Dialect::EVERY.iter().map(|dialect| dialect.name))
}

pub(crate) fn main(mut options: Options) -> Result<u8> {
    let (name, bytes) = find(&options.tour)?;
    if options.print {
        crate::print(&bytes)?;
        return Ok(0);
    }
    let file = bc11_stage::read(&name, &bytes, &options.dialect, options.mathlib)?;
    let folder = options.tour.parent().unwrap_or(Path::new("")).into();
    let v7_root = options.v7_root.take();
    let stage = Rc::new(Stage::new(Host { folder, v7_root }));
    let (tour, mut session) = if options.kiosk {
        file.prepare_kiosk(stage, kiosk(options.idle)?)?
    } else {
        file.prepare(stage, options.repeat)?
    };
    if options.check {
        return Ok(0);
    }
    let room = &mut options.front.room;
    room.speed.get_or_insert(Speed::Times(1.0));
    room.baud.get_or_insert(BAUD);
    room.panel = !room.no_panel;
    front::drive_from(
        Opening::Tour(tour),
        session.as_mut(),
        &options.front,
        PackWrites::Nowhere,
    )
}

/// Gives a tour's name and its text. A file wins over one of ours.
fn find(path: &Path) -> Result<(String, Vec<u8>)> {
    let ours = TOURS.iter().find(|(name, _)| Path::new(name) == path);
    if let Some((name, text)) = ours.filter(|_| !path.is_file()) {
        return Ok((format!("{name}.tour"), text.as_bytes().into()));
    }
    let names: Vec<_> = TOURS.iter().map(|&(name, _)| name).collect();
    let name = path.display().to_string();
    ensure!(
        path.exists(),
        "{name}: there is no such file, and our own tours are {}",
        names.join(", ")
    );
    Ok((name, read_file(path)?))
}

fn kiosk(idle: u32) -> Result<Kiosk> {
    let kiosk = Kiosk::new(Duration::from_secs(idle.into()));
    let Some(phrase) = std::env::var_os(PHRASE).filter(|phrase| !phrase.is_empty()) else {
        return Ok(kiosk);
    };
    let phrase = phrase
        .to_str()
        .filter(|phrase| !phrase.contains(char::is_control));
    Ok(kiosk.with_phrase(phrase.with_context(|| format!("{PHRASE} is not one line of text"))?))
}

struct Host {
    /// The tour's own.
    folder: PathBuf,
    v7_root: Option<PathBuf>,
}

impl Supplies for Host {
    fn guest(&self, job: &Job) -> Result<Box<dyn Session>, String> {
        let guest = Guest::new(job, Wiring::Terminal, Model::PDP11_70);
        Ok(Box::new(guest.map_err(|error| error.to_string())?))
    }

    fn pack(&self, path: &str) -> Result<Vec<u8>, String> {
        let path = self.folder.join(path);
        // Reading anything else could block.
        if !path.is_file() {
            return Err(format!("{}: there is no such file", path.display()));
        }
        read_file(&path).map_err(|error| error.to_string())
    }

    fn on_host(&self, job: &Job, line: &str) -> Poll<HostAnswer> {
        let (start, input) = (Instant::now(), format!("{line}\n"));
        let run = bc_native::capture(job, input.as_bytes(), Some(HOST_TIME), &Stopper::default());
        let time = start.elapsed();
        Poll::Ready((!run.stopped).then_some((run.output, time.as_nanos() as Nanos)))
    }

    fn race(
        &self,
        now: Duration,
        job: &Job,
        dialects: &[&'static Dialect],
    ) -> Result<Race, String> {
        let mut field = Field::default();
        field.dialects = dialects.into();
        // Bell Labs' programs speak only their own dialect.
        field.v7_root = self.v7_root.clone().filter(|_| job.dialect == &Dialect::V7);
        race::assemble(now, job, &field, Speed::Max).map_err(|error| format!("{error:#}"))
    }
}
