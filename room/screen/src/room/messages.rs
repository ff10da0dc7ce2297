//! The sentences beside the terminal, and how long each stays.

use std::time::Duration;

use bc11_debugger::printable;

const NOTICE_TIME: Duration = Duration::from_secs(6);
const HINTS_KEPT: usize = 2;

pub(super) struct Messages {
    /// With the time at which it goes.
    notice: Option<(String, Duration)>,
    /// These two stay until the next line is entered, so that they can be read while typing it.
    pub(super) greeting: Option<String>,
    pub(super) hints: Vec<String>,
}

impl Messages {
    pub(super) fn new(greeting: Option<String>) -> Self {
        Self {
            notice: None,
            greeting,
            hints: Vec::new(),
        }
    }

    pub(super) fn notice(&self) -> Option<&str> {
        self.notice.as_ref().map(|(text, _)| text.as_str())
    }

    pub(super) fn notify(&mut self, now: Duration, text: String) {
        self.notice = Some((text, now + NOTICE_TIME));
    }

    pub(super) fn dismiss_notice(&mut self) {
        self.notice = None;
    }

    pub(super) fn add_hint(&mut self, hint: &str) {
        if self.hints.len() == HINTS_KEPT {
            self.hints.remove(0);
        }
        self.hints.push(printable(&hint.replace('\n', " ")));
    }

    pub(super) fn dismiss_advice(&mut self) {
        self.greeting = None;
        self.hints.clear();
    }

    pub(super) fn due(&self) -> Option<Duration> {
        self.notice.as_ref().map(|(_, until)| *until)
    }

    /// Says whether the notice went.
    pub(super) fn expire(&mut self, now: Duration) -> bool {
        self.notice.take_if(|(_, until)| *until <= now).is_some()
    }
}
