//! The commands that go back in time.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use bc11_session::Session;

use super::commands::count;
use super::{Debugger, Effect, Goal, Inspector};
use crate::timeline::Timeline;

fn instructions(count: u64) -> String {
    format!("{count} instruction{}", if count == 1 { "" } else { "s" })
}

fn extent(timeline: &Timeline) -> Result<(Range<u64>, &'static str, usize)> {
    timeline.extent().context("no history is being kept")
}

impl Debugger {
    pub(super) fn back(&mut self, timeline: &mut Timeline, text: &str) -> Result<Effect> {
        let (wanted, here) = (count(text, 1)?, timeline.machine().instructions());
        self.prepare_to_go_back(timeline)?;
        timeline.go_back_to(here.saturating_sub(wanted));
        let gone = here.saturating_sub(timeline.machine().instructions());
        if gone < wanted {
            let (gone, beginning) = (instructions(gone), extent(timeline)?.1);
            self.say(format!("went back only {gone}: {beginning} here"));
        }
        self.report_divergence(timeline);
        self.report(Inspector::new(timeline));
        Ok(Effect::Rewound)
    }

    pub(super) fn reverse_continue(&mut self, timeline: &mut Timeline, _: &str) -> Result<Effect> {
        self.prepare_to_go_back(timeline)?;
        let stop = timeline.go_back_to_pause(|session, stop| {
            self.point_hit(stop, Inspector::new(session)).is_some()
        });
        self.report_divergence(timeline);
        let inspector = Inspector::new(timeline);
        match stop {
            Some(stop) => self.explain(stop, inspector),
            None => self.say(format!(
                "no breakpoint or watchpoint was met, back to where {}",
                extent(timeline)?.1
            )),
        }
        self.report(inspector);
        Ok(Effect::Rewound)
    }

    pub(super) fn history(&mut self, timeline: &mut Timeline, _: &str) -> Result<Effect> {
        let (reach, beginning, bytes) = extent(timeline)?;
        let here = timeline.machine().instructions();
        self.say(format!(
            "{} back to where {beginning}\n{} forward to the present\n{} KB in use",
            instructions(here - reach.start),
            instructions(reach.end - here),
            bytes.div_ceil(1024)
        ));
        Ok(Effect::None)
    }

    fn prepare_to_go_back(&mut self, timeline: &mut Timeline) -> Result<()> {
        let (reach, beginning, _) = extent(timeline)?;
        ensure!(
            reach.start < timeline.machine().instructions(),
            "cannot go back: {beginning} here"
        );
        self.aim(Goal::None, timeline);
        Ok(())
    }

    pub(super) fn report_divergence(&mut self, timeline: &mut Timeline) {
        if timeline.take_divergence() {
            self.say("the run did not repeat itself, so its history ends here; has a file that it read changed?");
        }
    }
}
