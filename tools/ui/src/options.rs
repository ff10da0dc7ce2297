//! The options that every command which runs the machine has in common.

use std::path::PathBuf;

use bc11_debugger::{Debuggee, Script};
use bc11_emu::terminal::Kind;
use bc11_host::{Console, Session, Speed, decode_text, read_file};
use bc11_screen::{PanelChoice, Settings, TERMINALS};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::record::Recorder;

fn terminal_parser() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(TERMINALS.iter().map(|(name, _)| name)).map(|given| {
        let found = TERMINALS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&given));
        found.map_or(Kind::default(), |&(_, kind)| kind)
    })
}

/// How a run is shown, paced and watched.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(about = None, long_about = None, next_help_heading = "The machine room")]
#[group(skip)]
#[non_exhaustive]
pub struct Options {
    /// The terminal to emulate [default: vt100]
    #[arg(long, value_parser = terminal_parser(), ignore_case = true)]
    pub terminal: Option<Kind>,
    /// Print no faster than a line of this many bits a second, from 110 up
    #[arg(long, value_name = "RATE", value_parser = clap::value_parser!(u32).range(110..=10_000_000))]
    pub baud: Option<u32>,
    /// How fast the machine runs: real, a factor such as 10x, or max [default: max]
    #[arg(long)]
    pub speed: Option<Speed>,
    /// Show the front panel even in a small window, and let the mouse work its switches
    #[arg(long, overrides_with = "no_panel")]
    pub panel: bool,
    /// Hide the front panel even in a large window
    #[arg(long)]
    pub no_panel: bool,
    /// Use the host's terminal as a bare console, for screen readers and logs
    #[arg(long, conflicts_with_all = ["terminal", "panel", "debug", "live"])]
    pub plain: bool,
    /// Show the live view: memory, running functions and instructions
    #[arg(long)]
    pub live: bool,
    /// Start in the debugger, before the first instruction
    #[arg(long)]
    pub debug: bool,
    /// Obey the debugger commands in FILE, from before the first instruction
    #[arg(long, value_name = "FILE")]
    pub debug_script: Option<PathBuf>,
    /// Afterwards, list instructions and time by function on standard error
    #[arg(long)]
    pub profile: bool,
    /// Record the run in FILE: an animated .svg, a self-playing .html, or else an asciicast
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Serve a system's terminal lines by telnet, on loopback unless an address is given
    #[arg(long, value_name = "[ADDRESS:]PORT")]
    pub telnet: Option<String>,
}

impl Options {
    /// The speed to start at. Without a window, only the machine's own time can pace a baud rate.
    pub fn speed(&self) -> Speed {
        let paces_line = self.baud.is_some() && !self.has_window();
        self.speed.unwrap_or(if paces_line {
            Speed::Times(1.0)
        } else {
            Speed::Max
        })
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.terminal = self.terminal;
        settings.baud = self.baud;
        settings.speed = self.speed();
        settings.panel = match (self.panel, self.no_panel) {
            (true, _) => PanelChoice::Shown,
            (_, true) => PanelChoice::Hidden,
            _ => PanelChoice::Automatic,
        };
        settings.live_view = self.live;
        settings.debug = self.debug || self.debug_script.is_some();
        settings
    }

    pub(crate) fn debuggee<'a>(
        &self,
        session: &'a mut dyn Session,
    ) -> anyhow::Result<Debuggee<'a>> {
        let mut debuggee = Debuggee::borrowing(session);
        if let Some(path) = &self.debug_script {
            let name = path.display().to_string();
            debuggee.set_script(Script::parse(&name, &decode_text(&read_file(path)?))?);
        }
        if self.profile {
            debuggee.start_profile();
        }
        Ok(debuggee)
    }

    pub(crate) fn recorder(
        &self,
        session: &dyn Session,
        size: (u16, u16),
    ) -> anyhow::Result<Option<Recorder>> {
        let create = |path| Recorder::create(path, size, &session.status().title);
        self.record.as_deref().map(create).transpose()
    }

    /// Whether the run will be shown in the emulated terminal, and not on the bare streams.
    pub fn has_window(&self) -> bool {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        !self.plain && !is_dumb && Console::of_stdin() == Console::Terminal
    }
}
