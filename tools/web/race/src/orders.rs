//! The lane and the prover that stand for other workers.

use std::cell::RefCell;
use std::rc::Rc;

use bc11_race::{Case, Lane, LaneState, Prover, Reason, Report};
use bc11_session::OutputQueue;
use serde_json::{Value, json};

use crate::text_of;

/// What is on its way to the other workers, and what has come back.
#[derive(Default)]
pub(crate) struct Mailbox {
    pub(crate) orders: Vec<Value>,
    /// The numbers of the latest orders. A reply to an earlier one is too late.
    pub(crate) host_ticket: u32,
    pub(crate) proof_ticket: u32,
    pub(crate) printed: OutputQueue,
    pub(crate) report: Option<Report>,
    pub(crate) reason: Option<Reason>,
}

pub(crate) struct RemoteHost(pub(crate) Rc<RefCell<Mailbox>>);

impl RemoteHost {
    fn order(&self, kind: &str, text: &[u8]) {
        let mailbox = &mut *self.0.borrow_mut();
        (mailbox.printed, mailbox.report) = (OutputQueue::default(), None);
        mailbox.host_ticket += 1;
        let order = json!({ "kind": kind, "ticket": mailbox.host_ticket, "text": text_of(text) });
        mailbox.orders.push(order);
    }
}

impl Lane for RemoteHost {
    fn restart(&mut self, entries: &[&[u8]]) {
        self.order("restart", &entries.concat());
    }

    fn send(&mut self, entry: &[u8]) {
        self.order("send", entry);
    }

    fn advance(&mut self, _: u64, printed: &mut OutputQueue) -> Report {
        let mailbox = &mut *self.0.borrow_mut();
        for output in mailbox.printed.take() {
            printed.push(output.stream, &output.bytes);
        }
        (mailbox.report.take()).unwrap_or(Report::new(LaneState::Working, None))
    }

    fn stop(&mut self) {
        self.order("stop", &[]);
    }
}

pub(crate) struct RemoteProver {
    pub(crate) mailbox: Rc<RefCell<Mailbox>>,
    /// The place of the genuine bc, if it runs.
    pub(crate) genuine: Option<usize>,
}

impl Prover for RemoteProver {
    fn begin(&mut self, case: Case) {
        let mailbox = &mut *self.mailbox.borrow_mut();
        mailbox.reason = None;
        mailbox.proof_ticket += 1;
        let texts = case.outputs.iter().chain(&case.programs);
        mailbox.orders.push(json!({
            "kind": "prove",
            "ticket": mailbox.proof_ticket,
            "isGenuine": self.genuine == Some(case.entrant),
            "texts": texts.map(|bytes| text_of(bytes)).collect::<Vec<_>>(),
        }));
    }

    fn poll(&mut self) -> Option<Reason> {
        self.mailbox.borrow_mut().reason.take()
    }
}
