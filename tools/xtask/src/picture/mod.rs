//! `cargo xtask picture`: runs `bc11` in a pseudo-terminal, and draws what it shows for the README.

mod svg;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::window::Window;

/// The last line is still being worked on when the picture is taken, so that the lamps glow.
const TYPED: &str = "\
2^1279 - 1\r\
scale = 60; 4*a(1)\r\
define f(n) {\r  if (n < 2) return (1)\r  return (n * f(n - 1))\r}\r\
f(52)\r\
obase = 8; 2^22 - 1\r\
obase = 10; length(f(3000))\r";

/// A quotient that the Seventh Edition gets wrong, and the largest prime known in mid-1952.
const RACED: &str = "1982842116/9954\r2^1279 - 1\r";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Draw the race, and not the machine room
    #[arg(long)]
    race: bool,
    /// Give the genuine bc a pane in the race, as the committed picture does
    #[arg(long, value_name = "DIR", requires = "race")]
    v7_root: Option<PathBuf>,
    /// Where to put it, from the project's root [default: in docs]
    file: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let root = crate::root();
    let target = root.join("target");
    let built = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--bin", "bc11", "--target-dir"])
        .arg(&target)
        .current_dir(&root)
        .status()?;
    ensure!(built.success(), "bc11 did not build");

    let mut bc11 = Command::new(target.join("debug/bc11"));
    let (window, usual) = match options.race {
        true => (
            race(&mut bc11, options.v7_root.as_deref())?,
            "docs/race.svg",
        ),
        false => (machine_room(&mut bc11)?, "docs/machine-room.svg"),
    };
    let file = options.file.as_deref().unwrap_or(Path::new(usual));
    std::fs::write(root.join(file), svg::draw(window.screen()))?;
    window.close()?;
    println!("wrote {}", file.display());
    Ok(())
}

fn machine_room(bc11: &mut Command) -> Result<Window> {
    let mut window = Window::open(bc11.args(["-l", "--speed", "real"]))?;
    window.expect(TYPED, "f(3000))")?;
    window.expect("", " s on a real")?;
    for _ in 0..20 {
        window.receive()?;
    }
    Ok(window)
}

fn race(bc11: &mut Command, v7_root: Option<&Path>) -> Result<Window> {
    bc11.arg("race");
    if let Some(root) = v7_root {
        bc11.arg("--v7-root").arg(std::path::absolute(root)?);
    }
    let mut window = Window::open_sized(bc11, 110, 28)?;
    window.expect(RACED, "> 2^1279")?;
    window.expect("", "Ctrl-D leave")?;
    window.expect("scale = 99; sqrt(2)", "sqrt(2)")?;
    Ok(window)
}
