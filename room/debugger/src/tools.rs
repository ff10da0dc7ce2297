//! The ways from a [`Debuggee`] into the debugger's code. A program that makes only plain ones, such
//! as the module that a browser waits for, is linked without that code.

use anyhow::{Result, bail};
use bc11_emu::{Budget, Mode};
use bc11_session::{Computer, DataMap, Progress, Session, Wiring};

use crate::debugger::{Debugger, Effect, Inspector};
use crate::timeline::{Held, Timeline};
use crate::{Debuggee, LiveView, Overview};

pub(crate) struct Tools {
    pub(crate) session: for<'t> fn(&'t Timeline) -> &'t dyn Session,
    pub(crate) session_mut: for<'t> fn(&'t mut Timeline) -> &'t mut dyn Session,
    pub(crate) run: fn(&mut Debuggee, Budget) -> Progress,
    pub(crate) start_history: fn(&mut Timeline),
    pub(crate) end_history: fn(&mut Timeline),
    pub(crate) execute: fn(&mut Debugger, &mut Timeline, &str) -> Result<Effect>,
    pub(crate) report_place: fn(&mut Debugger, &Timeline),
    pub(crate) overview: fn(&Debugger, &Timeline) -> Overview,
    pub(crate) live_view: fn(&Timeline) -> LiveView,
    pub(crate) take_over: fn(&mut Timeline) -> Result<()>,
}

impl Tools {
    pub(crate) const ALL: Self = Self {
        session: |timeline| timeline,
        session_mut: |timeline| timeline,
        run: |debuggee, budget| debuggee.run_watched(budget),
        start_history: |timeline| timeline.start_history(),
        end_history: |timeline| timeline.end_history(),
        execute: |debugger, timeline, command| debugger.execute(timeline, command),
        report_place: |debugger, timeline| debugger.report(Inspector::new(timeline)),
        overview: |debugger, timeline| Overview::new(debugger, Inspector::new(timeline)),
        live_view: |timeline| LiveView::new(timeline),
        take_over,
    };

    pub(crate) const NONE: Self = Self {
        session: |timeline| timeline.held(),
        session_mut: |timeline| timeline.held_mut(),
        run: |debuggee, budget| debuggee.run_plainly(budget),
        start_history: |_| {},
        end_history: |_| {},
        execute: |_, _, _| bail!("there is no debugger here"),
        report_place: |_, _| {},
        overview: |_, _| Overview::default(),
        live_view: |_| LiveView {
            map: DataMap::new(Mode::Kernel),
            map_title: String::new(),
            calls: Vec::new(),
            instructions: Vec::new(),
            count: 0,
            is_waiting: false,
        },
        take_over: |_| bail!("no other program can be started here"),
    };
}

fn take_over(timeline: &mut Timeline) -> Result<()> {
    if timeline.kind() != Computer::KIND {
        let machine = timeline.machine().clone();
        let computer = Computer::with_machine(machine, "toggled in", Wiring::Terminal)?;
        *timeline = Timeline::new(Held::Owned(Box::new(computer)));
    }
    Ok(())
}
