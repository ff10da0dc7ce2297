//! `bc11-ui`, as released.

use bc11_emu::Nanos;
use bc11_emu::terminal::{Kind, Terminal};
use bc11_host::{Ending, Session, Speed};
use bc11_ui::{Opening, Options, Scene, Tour, duration, run};
use std::fmt::Debug;
use std::path::PathBuf;

const _: fn(Options) -> Option<Kind> = |it| it.terminal;
const _: fn(Options) -> Option<u32> = |it| it.baud;
const _: fn(Options) -> Option<Speed> = |it| it.speed;
const _: fn(Options) -> bool = |it| it.panel;
const _: fn(Options) -> bool = |it| it.no_panel;
const _: fn(Options) -> bool = |it| it.plain;
const _: fn(Options) -> bool = |it| it.debug;
const _: fn(Options) -> Option<PathBuf> = |it| it.debug_script;
const _: fn(Options) -> bool = |it| it.profile;
const _: fn(Options) -> Option<PathBuf> = |it| it.record;
const _: fn(&Options) -> Speed = Options::speed;
const _: fn(&Options) -> bool = Options::has_window;
implements!(Options: Clone + Default + Send + Sync + clap::Args + clap::FromArgMatches + Debug);

const _: fn(&str, &str) -> Scene = Scene::new;
const _: fn(Scene, Kind, u32) -> Scene = Scene::on;
fn scene_then(this: Scene, comment: impl Fn(&str, Nanos) -> String + 'static) -> Scene {
    Scene::then(this, comment)
}

const _: fn(Vec<Scene>, bool) -> Tour = Tour::new;

const _: fn(Nanos) -> String = duration;

const _: fn(String) -> Opening = Opening::Greeting;
const _: fn(Box<Terminal>) -> Opening = Opening::Resumed;
const _: fn(Tour) -> Opening = Opening::Tour;
const _: &[Opening] = &[Opening::Blank];
implements!(Opening: Default);

const _: fn(&mut dyn Session, &Options, Opening) -> anyhow::Result<Ending> = run;
