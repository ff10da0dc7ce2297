//! The host engine on a thread, so that one huge operation holds up nothing and can be stopped.

use std::sync::mpsc::{self, Receiver, Sender, SyncSender, TryRecvError};
use std::thread;
use std::time::Instant;

use bc_native::{Job, Stopper};
use bc11_emu::Nanos;
use bc11_race::{CalculatorLane, Lane, LaneState, Report};
use bc11_session::{Output, OutputQueue};

/// How many pieces of output may wait, so that endless printing cannot use up the memory.
const BACKLOG: usize = 256;
const STACK_BYTES: usize = 8 << 20;

/// What a slice printed, and the engine's state and time after it.
type News = (Vec<Output>, LaneState, Nanos);

/// A thread with an engine. Dropping it stops the engine.
struct Worker {
    entries: Sender<Vec<u8>>,
    news: Receiver<News>,
    stopper: Stopper,
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stopper.stop();
    }
}

pub(super) struct HostLane {
    job: Job,
    worker: Option<Worker>,
}

impl HostLane {
    pub(super) fn new(job: &Job) -> Self {
        Self {
            job: job.clone(),
            worker: None,
        }
    }
}

impl Lane for HostLane {
    fn restart(&mut self, history: &[&[u8]]) {
        let (entries, inbox) = mpsc::channel();
        let (outbox, news) = mpsc::sync_channel(BACKLOG);
        let (job, stopper) = (self.job.clone(), Stopper::default());
        self.worker = Some(Worker {
            entries,
            news,
            stopper: stopper.clone(),
        });
        // If it cannot start, its channels close, and the lane is reported dead.
        let thread = thread::Builder::new().stack_size(STACK_BYTES);
        drop(thread.spawn(move || work(&job, &stopper, &inbox, &outbox)));
        self.send(&history.concat());
    }

    fn send(&mut self, entry: &[u8]) {
        if let Some(worker) = &self.worker {
            drop(worker.entries.send(entry.to_vec()));
        }
    }

    fn advance(&mut self, _: Nanos, printed: &mut OutputQueue) -> Report {
        for _ in 0..BACKLOG {
            let (outputs, state, time) = match self.worker.as_ref().map(|one| one.news.try_recv()) {
                Some(Ok(news)) => news,
                Some(Err(TryRecvError::Empty)) => return Report::new(LaneState::Working, None),
                _ => return Report::new(LaneState::Died("its thread has ended".into()), None),
            };
            for output in outputs {
                printed.push(output.stream, &output.bytes);
            }
            if state != LaneState::Behind {
                return Report::new(state, Some(time));
            }
        }
        Report::new(LaneState::Behind, None)
    }

    fn stop(&mut self) {
        self.worker = None;
    }
}

/// Its clock runs only while the engine does.
fn work(job: &Job, stopper: &Stopper, inbox: &Receiver<Vec<u8>>, outbox: &SyncSender<News>) {
    let mut engine = CalculatorLane::new(job).with_stopper(stopper.clone());
    for entry in inbox {
        engine.send(&entry);
        let (mut state, mut time) = (LaneState::Behind, 0);
        while state == LaneState::Behind {
            let (start, mut printed) = (Instant::now(), OutputQueue::default());
            state = engine.advance(0, &mut printed).state;
            time += start.elapsed().as_nanos() as Nanos;
            let outputs = printed.take();
            let is_news = !outputs.is_empty() || state != LaneState::Behind;
            if stopper.is_stopped()
                || is_news && outbox.send((outputs, state.clone(), time)).is_err()
            {
                return;
            }
        }
    }
}
