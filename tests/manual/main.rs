//! Runs the commands that the README and the manual show, and follows their links.
#![cfg(unix)]

mod pages;
#[allow(dead_code, reason = "the terminal's own tests use more of it")]
#[path = "../terminal/pty.rs"]
mod pty;
mod tutorial;

use std::path::Path;
use std::process::{Command, Stdio};

use pages::{Block, Page};
use pty::{F1, Pty, bc11_command};

const COMMANDS: [&str; 5] = ["bc11", "bc-native", "dc-native", "cargo", "$"];

/// Its own test follows it step by step, with rust-src and SIMH.
const BUILDING: &str = "docs/building.md";

fn blocks(language: &str) -> Vec<Block> {
    let pages = Page::all().into_iter();
    let blocks = pages.flat_map(|page| page.blocks());
    blocks
        .filter(|block| block.language == language && !block.needs_media && block.page != BUILDING)
        .collect()
}

/// Runs a line in `sh`, and gives both of its streams.
fn shell(line: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_bc11")).parent().unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {line}")])
        .env_clear()
        .env("PATH", format!("{}:/usr/bin:/bin", binaries.display()))
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    String::from_utf8_lossy(&output.stdout).replace('\r', "")
}

#[test]
fn transcripts_show_what_is_printed() {
    let transcripts = blocks("console");
    assert!(transcripts.len() > 5);
    for block in transcripts {
        let folder = tempfile::tempdir().unwrap();
        let text = format!("\n{}", block.text);
        for exchange in text.split("\n$ ").skip(1) {
            let (line, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let printed = shell(line, folder.path());
            // A last line of three dots stands for the rest.
            let (shown, printed) = match shown.trim_end().strip_suffix("...") {
                Some(start) => (start, printed.get(..start.len()).unwrap_or(&printed)),
                None => (shown.trim_end(), printed.trim_end()),
            };
            assert_eq!(printed, shown, "{}: {line}", block.page);
        }
    }
}

#[test]
fn other_commands_open_a_window_or_are_run_by_ci() {
    let ci = [".ci/run", ".ci/release", ".ci/web"]
        .map(pages::read)
        .concat();
    for block in blocks("sh") {
        for line in block.text.lines() {
            let line = line.split(" #").next().unwrap().trim();
            let words = shlex::split(line).unwrap();
            if words[0] != "bc11" {
                // CI gives the same words, and may add options or real values for the capitals.
                let is_value = |word: &str| word.bytes().all(|byte| byte.is_ascii_uppercase());
                let fixed: Vec<_> = line.split(' ').take_while(|word| !is_value(word)).collect();
                assert!(ci.contains(&fixed.join(" ")), "{}: {line}", block.page);
                continue;
            }
            let folder = tempfile::tempdir().unwrap();
            let arguments: Vec<_> = words[1..].iter().map(String::as_str).collect();
            let mut command = bc11_command(&arguments);
            command.cwd(folder.path());
            println!("{}: {line}", block.page);
            let mut window = Pty::ready(command);
            window.send(format!("{F1}q"));
            assert_eq!(window.finish(), 0, "{}: {line}", block.page);
        }
    }
}

#[test]
fn no_command_hides_in_another_kind_of_block() {
    for block in [blocks(""), blocks("text")].concat() {
        let lines = block
            .text
            .lines()
            .filter(|line| !line.contains("[OPTIONS]"));
        let first_words = lines.filter_map(|line| line.split(' ').next());
        let commands: Vec<_> = first_words.filter(|word| COMMANDS.contains(word)).collect();
        assert!(commands.is_empty(), "{}: {}", block.page, block.text);
    }
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let (pages, readme) = (Page::all(), pages::read("README.md"));
    for page in &pages {
        assert!(
            page.name == "README.md" || readme.contains(&page.name),
            "{}",
            page.name
        );
        for link in page.links() {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.name.clone().into(),
                _ => Path::new(&page.name).with_file_name(file),
            };
            assert!(
                pages::root().join(&target).exists(),
                "{}: {link}",
                page.name
            );
            let anchors = || Page::named(target.to_str().unwrap()).anchors();
            assert!(
                anchor.is_empty() || anchors().contains(&anchor.to_owned()),
                "{}: {link}",
                page.name
            );
        }
    }
}
