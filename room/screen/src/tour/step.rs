//! What a tour is made of.

use std::rc::Rc;
use std::time::Duration;

use bc11_emu::Nanos;
use bc11_emu::terminal::Kind;
use bc11_session::Speed;

use super::Launch;

pub(crate) type Comment = Rc<dyn Fn(&str, Nanos) -> String>;

/// One thing that a tour does. A setting of `None` is the user's own.
#[derive(Clone)]
pub(crate) enum Step {
    Chapter(String),
    /// A caption, with blanks to [fill in](super::fill_in).
    Say(String),
    /// A caption that a program makes of the last answer.
    Comment(Comment),
    /// A caption that says what the launcher's other engine makes of this line, just typed.
    Compare(String),
    /// Ends with a caption that says how it came out.
    Race(String),
    Type(String),
    Press(u8),
    Wait(String),
    Pause(Duration),
    Hold,
    Terminal(Option<Kind>),
    Baud(Option<Option<u32>>),
    Speed(Option<Speed>),
    View(View),
    Debug(String),
    Start(Launch),
}

/// What shows beside the terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    Usual,
    Terminal,
    Panel,
    Debugger,
}

impl Step {
    /// Whether it matters which machine is running.
    pub(crate) fn uses_machine(&self) -> bool {
        matches!(
            self,
            Self::Type(_)
                | Self::Race(_)
                | Self::Press(_)
                | Self::Wait(_)
                | Self::Debug(_)
                | Self::View(View::Debugger)
        )
    }

    /// Whether its effect outlasts the machine.
    pub(crate) fn is_setting(&self) -> bool {
        let sets = matches!(
            self,
            Self::Terminal(_) | Self::Baud(_) | Self::Speed(_) | Self::View(_)
        );
        sets && !self.uses_machine()
    }
}
