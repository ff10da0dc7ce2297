//! Tours in a page. The page fetches their images and packs, and runs the host engine for them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use bc_core::Dialect;
use bc_job::{Job, Language};
use bc11_emu::formats::Tape;
use bc11_emu::{Model, Nanos};
use bc11_guest::Guest;
use bc11_race::{Entrant, Lane, LaneState, Race, Report};
use bc11_screen::{Kiosk, Opening};
use bc11_session::{OutputQueue, Session, Speed, Stream, Wiring};
use bc11_stage::{HostAnswer, Stage, Supplies, TOURS};
use bc11_web_job::NamedFile;
use bc11_web_room::{MachineRoom, message};
use wasm_bindgen::prelude::*;

const FAREWELL: &str = "The keyboard is yours. F4 gives it back to the tour.";

/// A line for the host engine, with its language, its dialect, and whether it has the library.
type Question = (&'static str, &'static str, bool, String);

/// What has passed between a tour and the page.
#[derive(Default)]
struct Exchange {
    /// The first file that the tour asked for in vain, and whether that is a pack.
    missing: Option<(String, bool)>,
    question: Option<Question>,
    /// The question's number, which its answer must have.
    number: u32,
    is_taken: bool,
    answer: Option<HostAnswer>,
}

thread_local! {
    /// A worker has one room, and so one tour.
    static EXCHANGE: RefCell<Exchange> = RefCell::default();
}

fn language_of(job: &Job) -> &'static str {
    match job.language {
        Language::Bc => "bc",
        Language::BcToDc => "bc-c",
        Language::Dc => "dc",
    }
}

fn ask_host(job: &Job, line: &str) -> Poll<HostAnswer> {
    let library = job.settings.math_library;
    let question = Some((language_of(job), job.dialect.name, library, line.into()));
    EXCHANGE.with_borrow_mut(|exchange| {
        if exchange.question != question {
            (exchange.question, exchange.answer, exchange.is_taken) = (question, None, false);
            exchange.number += 1;
        }
        let answer = exchange.answer.take();
        exchange.question.take_if(|_| answer.is_some());
        answer.map_or(Poll::Pending, Poll::Ready)
    })
}

/// The host engine in a race of one line.
struct HostLane {
    job: Job,
    line: Option<String>,
}

impl Lane for HostLane {
    fn restart(&mut self, _: &[&[u8]]) {
        self.line = None;
    }

    fn send(&mut self, entry: &[u8]) {
        self.line = Some(String::from_utf8_lossy(entry).trim_end().into());
    }

    fn advance(&mut self, _: Nanos, printed: &mut OutputQueue) -> Report {
        match self.line.as_ref().map(|line| ask_host(&self.job, line)) {
            None => Report::new(LaneState::Waiting, Some(0)),
            Some(Poll::Pending) => Report::new(LaneState::Working, None),
            Some(Poll::Ready(None)) => {
                Report::new(LaneState::Died("it gave no answer".into()), None)
            }
            Some(Poll::Ready(Some((output, time)))) => {
                printed.push(Stream::Out, &output);
                self.line = None;
                Report::new(LaneState::Waiting, Some(time))
            }
        }
    }
}

/// Images and packs, by name.
struct Shelf(BTreeMap<(String, bool), Vec<u8>>);

impl Shelf {
    fn get(&self, name: String, is_pack: bool) -> Result<&[u8], String> {
        let key = (name, is_pack);
        self.0.get(&key).map(Vec::as_slice).ok_or_else(|| {
            let cause = format!("{} has not come with the tour", key.0);
            EXCHANGE.with_borrow_mut(|exchange| exchange.missing = Some(key));
            cause
        })
    }

    fn image(&self, job: &Job, ending: &str) -> Result<&[u8], String> {
        let (language, dialect) = (language_of(job), job.dialect.name);
        if job.language == Language::BcToDc && !job.dialect.has_dc_output() {
            return Err(format!("no image does this in the {dialect} dialect"));
        }
        let name = format!("{language}-{dialect}.{ending}");
        self.get(name.replace(&format!("-{}", Dialect::V7.name), ""), false)
    }
}

impl Supplies for Shelf {
    fn guest(&self, job: &Job) -> Result<Box<dyn Session>, String> {
        let tape = Tape::parse(self.image(job, "lda")?).map_err(message)?;
        let symbols = String::from_utf8_lossy(self.image(job, "map")?);
        let guest = Guest::from_tape(job, Wiring::Terminal, Model::PDP11_70, &tape);
        Ok(Box::new(
            guest
                .map_err(message)?
                .with_symbols(&symbols)
                .with_journal(job),
        ))
    }

    fn pack(&self, path: &str) -> Result<Vec<u8>, String> {
        self.get(path.into(), true).map(Vec::from)
    }

    fn on_host(&self, job: &Job, line: &str) -> Poll<HostAnswer> {
        ask_host(job, line)
    }

    fn race(
        &self,
        now: Duration,
        job: &Job,
        dialects: &[&'static Dialect],
    ) -> Result<Race, String> {
        let guest =
            |job: &Job| Entrant::guest_from_tape(job, self.image(job, "lda")?).map_err(message);
        let mut entrants = Vec::new();
        if dialects.is_empty() {
            // The page's host engine does not tell its messages from its output.
            let lane = HostLane {
                job: job.clone(),
                line: None,
            };
            entrants = vec![Entrant::outside("host", job, lane), guest(job)?];
        }
        for &dialect in dialects {
            let mut job = job.clone();
            job.dialect = dialect;
            entrants.push(guest(&job)?.named_by_dialect());
        }
        Ok(Race::new(now, entrants, Speed::Max))
    }
}

/// The text of one of our own tours.
#[wasm_bindgen(js_name = ownTour)]
pub fn own_tour(name: &str) -> Option<Vec<u8>> {
    let found = TOURS.iter().find(|(known, _)| *known == name);
    found.map(|(_, text)| text.as_bytes().into())
}

/// Plays a tour, in a kiosk if that has a time for which a visitor may be `idle`, in seconds.
///
/// If it needs a file that it was not given, nothing changes, and it gives JSON: the file's name,
/// whether that is a pack, and the mistake to report if the file cannot be had.
#[wasm_bindgen(js_name = playTour)]
pub fn play_tour(
    room: &mut MachineRoom,
    tour: &NamedFile,
    images: Vec<NamedFile>,
    packs: Vec<NamedFile>,
    dialect: &str,
    library: bool,
    idle: Option<u32>,
) -> Result<Option<String>, String> {
    let file = bc11_stage::read(&tour.name(), &tour.bytes(), dialect, library).map_err(message)?;
    let files = images.iter().map(|image| (image, false));
    let files = files.chain(packs.iter().map(|pack| (pack, true)));
    let files = files.map(|(file, is_pack)| ((file.name(), is_pack), file.bytes()));
    let stage = Rc::new(Stage::new(Shelf(files.collect())));
    let prepared = match idle {
        Some(idle) => file.prepare_kiosk(stage, Kiosk::new(Duration::from_secs(idle.into()))),
        None => file.prepare(stage, false),
    };
    match (
        prepared,
        EXCHANGE.with_borrow_mut(|exchange| exchange.missing.take()),
    ) {
        (Ok((tour, session)), _) => room.begin(session, Opening::Tour(tour.ending_with(FAREWELL))),
        (Err(error), None) => return Err(message(error)),
        (Err(error), Some((name, is_pack))) => {
            return Ok(serde_json::to_string(&(name, is_pack, message(error))).ok());
        }
    }
    Ok(None)
}

/// What the tour wants of the host engine, once, as JSON: a number, and the question.
#[wasm_bindgen(js_name = takeQuestion)]
pub fn take_question() -> Option<String> {
    EXCHANGE.with_borrow_mut(|exchange| {
        let question = exchange.question.as_ref().filter(|_| !exchange.is_taken)?;
        exchange.is_taken = true;
        serde_json::to_string(&(exchange.number, question)).ok()
    })
}

/// Gives the tour the host engine's output, or none if it failed.
#[wasm_bindgen(js_name = answerQuestion)]
pub fn answer_question(number: u32, output: Option<Vec<u8>>, milliseconds: f64) {
    EXCHANGE.with_borrow_mut(|exchange| {
        if exchange.number == number {
            exchange.answer = Some(output.map(|output| (output, (milliseconds * 1e6) as Nanos)));
        }
    });
}
