//! The host engine in slices, for a host without threads, clocks or files.

mod port;

use std::cell::RefCell;
use std::fmt;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use bc_core::{Status, Stream};

use crate::{BigInt, Decoder, Job, Language, Stopper};
use port::{MemoryPort, Shared};

/// Where a [`Calculator`] stands after a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// It has more to do.
    Running,
    /// It can do nothing until it gets input, the end of input, or an interrupt.
    Waiting,
    /// The run is over.
    Ended(Status),
}

/// A run of the host engine that computes only inside [`run`](Self::run), and never waits.
///
/// It uses no thread, clock or file, so a [`Source::File`](crate::Source::File) is reported as
/// missing: give a [`Source::Text`](crate::Source::Text). It parses on the caller's stack, and so
/// allows a nesting of 1,000. Output that is not taken ends the run once it passes 256 MB.
///
/// ```
/// use bc_core::{Dialect, Status, Stream};
/// use bc_native::{Activity, Calculator, Job, Language};
///
/// let mut calculator = Calculator::new(&Job::new(Language::Bc, &Dialect::GNU));
/// calculator.send(b"define f(x) {\n");
/// assert_eq!(calculator.run(1000), Activity::Waiting);
/// calculator.send(b"return 2^x\n}\nf(10)\n");
/// calculator.end_input();
/// assert_eq!(calculator.run(1000), Activity::Ended(Status::Success));
/// assert_eq!(calculator.take_output(), [(Stream::Output, b"1024\n".to_vec())]);
/// ```
pub struct Calculator {
    /// The interpreter, until it ends.
    engine: Option<Pin<Box<dyn Future<Output = Status>>>>,
    shared: Rc<RefCell<Shared>>,
    decoder: Decoder,
    activity: Activity,
}

impl Calculator {
    /// A run of `job` that has not yet started.
    pub fn new(job: &Job) -> Self {
        let shared = Rc::default();
        let port = MemoryPort::new(job, Rc::clone(&shared));
        let (dialect, settings) = (job.dialect, job.settings_at(false));
        let engine: Pin<Box<dyn Future<Output = Status>>> = match job.language {
            Language::Bc => Box::pin(bc_core::interpret_in_slices::<BigInt, _, _>(
                port, dialect, settings,
            )),
            Language::BcToDc => Box::pin(bc_core::compile_to_dc_in_slices(port, dialect, settings)),
            Language::Dc => Box::pin(bc_core::interpret_dc_in_slices::<BigInt, _, _>(
                port, dialect, settings,
            )),
        };
        Self {
            engine: Some(engine),
            shared,
            decoder: Decoder::new(),
            activity: Activity::Running,
        }
    }

    /// Adds to standard input, unless that has ended. The bytes may be cut anywhere, but an
    /// unfinished line or definition is read again after each wait, so large pieces are quicker.
    pub fn send(&mut self, bytes: &[u8]) {
        let mut text = Vec::new();
        self.decoder.push(bytes, &mut text);
        if !text.is_empty() {
            self.supply(&text);
        }
    }

    /// Ends standard input after what has been sent.
    pub fn end_input(&mut self) {
        let mut text = Vec::new();
        self.decoder.finish(&mut text);
        self.supply(&text);
        self.shared.borrow_mut().input.is_complete = true;
    }

    /// Acts as Ctrl-C does at a terminal: it stops the line that is running, or withdraws the one
    /// that is unfinished. The run goes on with the next.
    pub fn interrupt(&mut self) {
        let mut shared = self.shared.borrow_mut();
        if self.activity == Activity::Waiting {
            shared.is_read_interrupted = true;
            self.activity = Activity::Running;
        } else {
            shared.is_interrupted = true;
        }
    }

    /// Runs for at most `steps` steps, and at least one. A step of bc is a line, a call or a round
    /// of a loop, and one of dc is a command. One operation on huge numbers can make a step long.
    pub fn run(&mut self, steps: u64) -> Activity {
        if let (Some(engine), Activity::Running) = (&mut self.engine, self.activity) {
            self.shared.borrow_mut().steps = steps;
            let context = &mut Context::from_waker(Waker::noop());
            self.activity = match engine.as_mut().poll(context) {
                Poll::Ready(status) => {
                    self.engine = None;
                    Activity::Ended(status)
                }
                Poll::Pending if self.shared.borrow().is_dry => Activity::Waiting,
                Poll::Pending => Activity::Running,
            };
        }
        self.activity
    }

    /// The same, except that `stopper` breaks off even one huge operation, which fails as if it
    /// were interrupted. Such an operation gets a thread, so this is not for a host without them.
    pub fn run_until_stopped(&mut self, steps: u64, stopper: &Stopper) -> Activity {
        crate::integer::watch(Arc::clone(&stopper.0));
        let activity = self.run(steps);
        crate::integer::unwatch();
        activity
    }

    /// What has been written since the last call, in order. Neighbours are of different streams.
    pub fn take_output(&mut self) -> Vec<(Stream, Vec<u8>)> {
        self.shared.borrow_mut().take_output()
    }

    fn supply(&mut self, text: &[u8]) {
        let input = &mut self.shared.borrow_mut().input;
        if self.engine.is_some() && !input.is_complete {
            input.bytes.extend(text);
            self.activity = Activity::Running;
        }
    }
}

impl fmt::Debug for Calculator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Calculator"))
            .field("activity", &self.activity)
            .finish_non_exhaustive()
    }
}
