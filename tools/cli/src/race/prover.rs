//! Looks for the reason of a difference on a thread, with the witnesses of `compare`.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::Duration;

use bc_native::Job;
use bc11_compare::{Comparison, Participant};
use bc11_race::{Case, Prover, Reason};

use crate::compare::witnesses;

/// How long a witness may take on each run of a proof, as in `compare`.
const TIMEOUT: Duration = Duration::from_secs(10);

/// Makes an entrant's witness, on the thread that uses it.
pub(super) type MakeWitness = Arc<dyn Fn(&Job) -> anyhow::Result<Participant> + Send + Sync>;

pub(super) struct ThreadProver {
    job: Job,
    /// One for each entrant.
    makers: Vec<MakeWitness>,
    result: Option<Receiver<Reason>>,
}

impl ThreadProver {
    pub(super) fn new(job: Job, makers: Vec<MakeWitness>) -> Self {
        Self {
            job,
            makers,
            result: None,
        }
    }
}

impl Prover for ThreadProver {
    fn begin(&mut self, case: Case) {
        let (job, make) = (self.job.clone(), Arc::clone(&self.makers[case.entrant]));
        let (sender, result) = mpsc::channel();
        self.result = Some(result);
        // If the thread or the witness cannot start, the sender is dropped, and nothing is proved.
        drop(thread::Builder::new().spawn(move || {
            if let Ok(other) = make(&job) {
                let comparison = Comparison::new(job, witnesses::host(), vec![other], TIMEOUT);
                _ = sender.send(case.prove(&comparison));
            }
        }));
    }

    fn poll(&mut self) -> Option<Reason> {
        match self.result.as_ref()?.try_recv() {
            Err(TryRecvError::Empty) => None,
            result => Some(result.unwrap_or(Reason::Unknown)),
        }
    }
}
