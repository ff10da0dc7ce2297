//! Follows the tables of the tutorial, key by key. Its other commands are run with the rest.

use crate::pages;
use crate::pty::{F5, F6, F7, F8, Pty};

/// Text between backquotes is typed, and the words around it name keys.
fn keys(cell: &str) -> String {
    let named = |word| match word {
        "Return" => "\r",
        "F5" => F5,
        "F6" => F6,
        "F7" => F7,
        "F8" => F8,
        "Ctrl-D" => "\x04",
        _ => panic!("{word} is no key"),
    };
    let parts = cell.split('`').enumerate();
    parts
        .map(|(index, part)| match index % 2 {
            0 => part.split_whitespace().map(named).collect(),
            _ => part.to_owned(),
        })
        .collect()
}

#[test]
fn each_step_shows_what_the_tutorial_says() {
    let mut window = Pty::bc11(&[]);
    let mut steps = 0;
    for line in pages::read("docs/tutorial.md").lines() {
        if let Some(instruction) = line.strip_prefix("Press ") {
            window.send(keys(instruction.split(' ').next().unwrap()));
        } else if let ["", typed, shown, _, ""] =
            line.split('|').map(str::trim).collect::<Vec<_>>()[..]
            && let Some(shown) = shown
                .strip_prefix('`')
                .and_then(|rest| rest.strip_suffix('`'))
        {
            assert!(!window.text().contains(shown), "it shows already: {line}");
            window.expect(&keys(typed), shown);
            steps += 1;
        }
    }
    assert!(steps > 15);
    assert_eq!(window.finish(), 0);
}
