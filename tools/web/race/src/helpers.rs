//! What the other two workers do.

use std::time::Duration;

use bc11_race::{
    CalculatorLane, Case, Lane, LaneState, Reason, comparison_with_genuine, comparison_with_guest,
};
use bc11_session::{OutputQueue, Stream};
use bc11_web_job::{NamedFile, PageJob};
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::{bytes_of, genuine_files, now, text_of};

/// What has been printed is passed on this often.
const SLICE: Duration = Duration::from_millis(30);

/// The host engine.
#[wasm_bindgen]
pub struct HostRunner {
    lane: CalculatorLane,
    time: Duration,
}

#[wasm_bindgen]
impl HostRunner {
    /// One that has had no entry.
    #[wasm_bindgen(constructor)]
    pub fn new(job: &PageJob) -> Result<HostRunner, String> {
        Ok(Self {
            lane: CalculatorLane::new(&job.check()?),
            time: Duration::ZERO,
        })
    }

    /// Gives it an entry.
    pub fn send(&mut self, text: &str) {
        self.lane.send(&bytes_of(text));
        self.time = Duration::ZERO;
    }

    /// Runs for a moment, and gives the `News`.
    pub fn slice(&mut self) -> String {
        let (start, mut printed) = (now(), OutputQueue::default());
        let mut state = LaneState::Behind;
        while state == LaneState::Behind && now() < start + SLICE {
            state = self.lane.advance(0, &mut printed).state;
        }
        self.time += now() - start;
        let outputs = printed.take();
        let [output, errors] = [Stream::Out, Stream::Error].map(|stream| {
            let pieces = outputs.iter().filter(|piece| piece.stream == stream);
            pieces
                .map(|piece| text_of(&piece.bytes))
                .collect::<String>()
        });
        let state = match state {
            LaneState::Behind => "working",
            LaneState::Waiting => "waiting",
            _ => "ended",
        };
        json!([state, output, errors, self.time.as_secs_f64()]).to_string()
    }
}

/// Carries out an order to prove, against `tape` or else the genuine `files`. Gives the kind of the
/// reason and its words.
#[wasm_bindgen]
pub fn prove(
    job: &PageJob,
    texts: Vec<String>,
    tape: Option<Vec<u8>>,
    files: Vec<NamedFile>,
) -> Result<Vec<String>, String> {
    let job = job.check()?;
    let comparison = match tape {
        Some(tape) => comparison_with_guest(&job, &tape).map_err(|error| error.to_string())?,
        None => comparison_with_genuine(&job, genuine_files(&job, &files)?),
    };
    let mut texts = texts.iter().map(|text| bytes_of(text));
    let outputs = [(); 2].map(|()| texts.next().unwrap_or_default());
    let (kind, words) = match Case::new(1, texts.collect(), outputs).prove(&comparison) {
        Reason::Documented(words) => ("documented", words),
        Reason::Resembles(words) => ("resembles", words),
        Reason::TooLarge => ("too_large", String::new()),
        _ => ("unknown", String::new()),
    };
    Ok(vec![kind.into(), words])
}
