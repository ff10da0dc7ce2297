//! The host engine for the page. It has a worker to itself, which Stop terminates, so a line may
//! take as long as it likes.

use bc_native::{Activity, Calculator};
use bc11_web_job::PageJob;
use wasm_bindgen::prelude::*;

/// An answer is cut off after this much, so that endless output cannot use up the memory.
const LONGEST_ANSWER: usize = 16 << 20;
const STEPS: u64 = 1000;

/// A run of the host engine, a line at a time.
#[wasm_bindgen]
pub struct HostEngine(Calculator);

#[wasm_bindgen]
impl HostEngine {
    /// A run that has yet to read its files.
    #[wasm_bindgen(constructor)]
    pub fn new(job: &PageJob) -> Result<HostEngine, String> {
        let mut job = job.check()?;
        job.hints = false;
        Ok(Self(Calculator::new(&job)))
    }

    /// Runs until more input is wanted, and gives both streams as a terminal would show them.
    pub fn answer(&mut self, input: &[u8]) -> Vec<u8> {
        self.0.send(input);
        let mut answer = Vec::new();
        loop {
            let activity = self.0.run(STEPS);
            for (_, bytes) in self.0.take_output() {
                answer.extend(bytes);
            }
            if activity != Activity::Running {
                return answer;
            }
            if answer.len() > LONGEST_ANSWER {
                self.0.interrupt();
            }
        }
    }

    /// Stands in for a line that was stopped: withdraws whatever is unfinished, which counts as a
    /// line in later messages.
    pub fn skip(&mut self) {
        self.0.interrupt();
        self.answer(&[]);
    }
}

/// The name of the verdict on the two engines' answers to a line.
#[wasm_bindgen]
pub fn verdict(host: &[u8], guest: &[u8], guest_has_finished: bool) -> String {
    let verdict = bc11_compare::weigh_answers(host, guest, guest_has_finished);
    verdict.name().into()
}
