//! `bc11 demo`: a tour that types itself. Every answer and time in it is computed as it plays.

use std::time::Instant;

use bc_native::{Job, Language, Stopper};
use bc11_emu::{Model, Nanos};
use bc11_guest::Guest;
use bc11_host::Speed;
use bc11_session::Wiring;
use bc11_tours::{BAUD, SUM, introduction};
use bc11_ui::{Opening, Tour};

use crate::front::{self, Front};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// Play the tour over and over, until a key is pressed
    #[arg(long = "loop")]
    repeat: bool,
    #[command(flatten)]
    front: Front,
}

pub(crate) fn main(mut options: Options) -> anyhow::Result<u8> {
    let room = &mut options.front.room;
    room.speed.get_or_insert(Speed::Times(1.0));
    room.baud.get_or_insert(BAUD);
    room.panel = !room.no_panel;
    let mut guest = Guest::new(&job(), Wiring::Terminal, Model::PDP11_70)?;
    let tour = Tour::new(introduction(sum_on_host), options.repeat).suggesting("2^100");
    front::drive_from(Opening::Tour(tour), &mut guest, &options.front)
}

fn job() -> Job {
    Job::new(Language::Bc, &bc_core::Dialect::V7)
}

fn sum_on_host() -> Option<(Vec<u8>, Nanos)> {
    let (start, input) = (Instant::now(), format!("{SUM}\n"));
    let native = bc_native::capture(&job(), input.as_bytes(), None, &Stopper::default());
    Some((native.output, start.elapsed().as_nanos() as Nanos))
}
