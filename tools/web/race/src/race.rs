//! The race itself, with its PDP-11s.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use bc_job::{Decoder, Source};
use bc11_race::{Entrant, LaneState, Race, Reason, Report};
use bc11_screen::{Command, Event};
use bc11_session::Stream;
use bc11_web_job::{NamedFile, PageJob};
use wasm_bindgen::prelude::*;

use crate::orders::{Mailbox, RemoteHost, RemoteProver};
use crate::{bytes_of, frame, genuine_files, now};

/// The worker reads its messages at least this often.
const LONGEST_RUN: Duration = Duration::from_millis(12);

/// A race, and what the page has yet to learn of it.
#[wasm_bindgen]
pub struct PageRace {
    race: Race,
    mailbox: Rc<RefCell<Mailbox>>,
    /// The first round that the page has not had in its final state.
    unsent: usize,
    is_over: bool,
}

#[wasm_bindgen]
impl PageRace {
    /// Each job has its tape as its one file. One job races the host engine, and several race each
    /// other. With any `genuine` files, Bell Labs' programs join in.
    #[wasm_bindgen(constructor)]
    pub fn new(jobs: Vec<PageJob>, genuine: Vec<NamedFile>) -> Result<PageRace, String> {
        let jobs = jobs.iter().map(PageJob::check);
        let jobs = jobs.collect::<Result<Vec<_>, _>>()?;
        let first = jobs.first().ok_or("a race needs a job")?;
        let (mailbox, mut entrants) = (Rc::default(), Vec::new());
        for job in &jobs {
            let Source::Text { bytes, .. } = &job.sources[0] else {
                return Err("a job lacks its tape".into());
            };
            let guest = Entrant::guest_from_tape(job, bytes).map_err(|error| error.to_string())?;
            match jobs.len() {
                1 => entrants.extend([Entrant::host(job, RemoteHost(Rc::clone(&mailbox))), guest]),
                _ => entrants.push(guest.named_by_dialect()),
            }
        }
        let mut prover = RemoteProver {
            mailbox: Rc::clone(&mailbox),
            genuine: None,
        };
        let mut absence = None;
        if !genuine.is_empty() {
            let enter = |files| Entrant::genuine(first, files).map_err(|error| error.to_string());
            match genuine_files(first, &genuine).and_then(enter) {
                Ok(entrant) => {
                    prover.genuine = Some(entrants.len());
                    entrants.push(entrant);
                }
                Err(cause) => absence = Some(format!("Bell Labs' program cannot race: {cause}.")),
            }
        }
        let mut race = Race::new(now(), entrants, Default::default()).with_prover(prover);
        absence.into_iter().for_each(|notice| race.notify(notice));
        Ok(Self {
            race,
            mailbox,
            unsent: 0,
            is_over: false,
        })
    }

    /// Races whole lines, in any encoding that a file may have.
    pub fn enter(&mut self, text: &[u8]) {
        if !self.is_over {
            self.race.take_notice();
            self.race.enter(&Decoder::decode(text));
        }
    }

    /// Races the lines of an earlier race again. What was said at the start stays on show.
    pub fn repeat(&mut self, text: &[u8]) {
        self.race.enter(text);
    }

    /// Sets the speed: `real`, `max`, or a factor.
    #[wasm_bindgen(js_name = setSpeed)]
    pub fn set_speed(&mut self, speed: &str) {
        if let Ok(speed) = speed.parse() {
            let event = Event::Command(Command::SetSpeed(speed));
            self.race.handle(now(), event);
        }
    }

    /// Stops every machine, and takes the line back.
    pub fn stop(&mut self) {
        self.race.interrupt();
    }

    /// Restarts the machines that have died or ended.
    #[wasm_bindgen(js_name = restartDead)]
    pub fn restart_dead(&mut self) {
        self.is_over = false;
        self.race.take_notice();
        self.race.restart_dead();
    }

    /// The lines so far.
    pub fn program(&self) -> Vec<u8> {
        self.race.program()
    }

    /// The name of a file for them, and the command that compares it.
    pub fn saving(&self) -> Vec<String> {
        vec![self.race.file_name().into(), self.race.compare_command()]
    }

    /// Takes the host engine's `News`. Any other state than its three is why its worker failed.
    pub fn hear(&mut self, ticket: u32, state: &str, output: &str, errors: &str, seconds: f64) {
        let mailbox = &mut *self.mailbox.borrow_mut();
        if ticket != mailbox.host_ticket {
            return;
        }
        mailbox.printed.push(Stream::Out, &bytes_of(output));
        mailbox.printed.push(Stream::Error, &bytes_of(errors));
        let state = match state {
            "working" => return,
            "waiting" => LaneState::Waiting,
            "ended" => LaneState::Ended,
            cause => LaneState::Died(cause.into()),
        };
        mailbox.report = Some(Report::new(state, Some((seconds * 1e9) as u64)));
    }

    /// Takes what [`prove`](crate::prove) gave.
    pub fn proved(&mut self, ticket: u32, kind: &str, words: String) {
        let mailbox = &mut *self.mailbox.borrow_mut();
        if ticket == mailbox.proof_ticket {
            mailbox.reason = Some(match kind {
                "documented" => Reason::Documented(words),
                "resembles" => Reason::Resembles(words),
                "too_large" => Reason::TooLarge,
                _ => Reason::Unknown,
            });
        }
    }

    /// Runs for a moment. Gives the milliseconds until it should run again, if it should.
    pub fn run(&mut self) -> Option<f64> {
        let start = now();
        loop {
            self.race.advance(now());
            if self.race.take_request().is_some() {
                self.is_over = true;
                self.race
                    .notify("The program has ended. Restart goes on from the line before.");
            }
            let delay = self.race.next_due()?.saturating_sub(now());
            let has_orders = !self.mailbox.borrow().orders.is_empty();
            if !delay.is_zero() || has_orders || now() > start + LONGEST_RUN {
                return Some(delay.as_secs_f64() * 1e3);
            }
        }
    }

    /// The `Order`s since the last call, if there are any.
    pub fn orders(&mut self) -> Option<String> {
        let orders = std::mem::take(&mut self.mailbox.borrow_mut().orders);
        (!orders.is_empty()).then(|| serde_json::Value::from(orders).to_string())
    }

    /// A `RaceFrame`, if anything has changed since the last.
    pub fn frame(&mut self) -> Option<String> {
        (self.race.take_changed()).then(|| frame::of(&self.race, &mut self.unsent).to_string())
    }
}
