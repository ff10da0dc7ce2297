//! `cargo xtask picture`: runs `bc11` in a pseudo-terminal, and draws what it shows for the README.

mod svg;

use std::path::Path;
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

pub(crate) fn run(file: &Path) -> Result<()> {
    let root = crate::root();
    let target = root.join("target");
    let built = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--bin", "bc11", "--target-dir"])
        .arg(&target)
        .current_dir(&root)
        .status()?;
    ensure!(built.success(), "bc11 did not build");

    let mut bc11 = Command::new(target.join("debug/bc11"));
    let mut window = Window::open(bc11.args(["-l", "--speed", "real"]))?;
    window.expect(TYPED, "f(3000))")?;
    window.expect("", " s on a real")?;
    for _ in 0..20 {
        window.receive()?;
    }
    std::fs::write(root.join(file), svg::draw(window.screen()))?;
    window.close()?;
    println!("wrote {}", file.display());
    Ok(())
}
