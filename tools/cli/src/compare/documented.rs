//! Recognises the deliberate differences that `docs/dialects.md` lists.

use bc_native::Job;

use super::shrink::Evidence;
use super::trial::Program;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Difference {
    Limits,
}

impl Difference {
    pub(super) fn description(self) -> &'static str {
        "`limits` describes the engine that runs it"
    }
}

pub(super) fn may_excuse_engines(program: &Program) -> bool {
    String::from_utf8_lossy(&program.text).contains("limits")
}

pub(super) fn find(_job: &Job, _is_ours: bool, evidence: &Evidence) -> Option<Difference> {
    (evidence.program.text.trim_ascii() == b"limits").then_some(Difference::Limits)
}
