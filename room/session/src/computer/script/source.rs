//! A command file's text, checked before any of it runs.

use std::path::Path;

use bc11_text::decode_text;
use serde::{Deserialize, Serialize};

use super::command::{Command, Flow};
use crate::Error;

/// How much of a bad line is quoted.
const QUOTED: usize = 80;
/// A file with more is no command file, and the rest would only hide the first.
const MOST_ERRORS: usize = 20;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Line {
    pub(super) number: usize,
    pub(super) text: String,
}

pub(super) struct Source {
    pub(super) lines: Vec<Line>,
    /// Whether it has a command that the first release lacked.
    pub(super) is_extended: bool,
}

impl Source {
    /// Reports all that is wrong at once. A line with a variable in it cannot be judged yet.
    pub(super) fn read(path: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let text = decode_text(bytes).replace("\r\n", "\n");
        let (mut lines, mut errors, mut impossible) = (Vec::new(), Vec::new(), Vec::new());
        let (mut is_extended, mut has_jumps, mut is_reachable) = (false, false, true);
        for (number, text) in (1..).zip(text.split(['\n', '\r'])) {
            // Editors from CP/M to DOS end a file with Ctrl-Z.
            let text = text.trim_matches(|character: char| {
                character.is_whitespace() || matches!(character, '\u{feff}' | '\x1a')
            });
            is_reachable |= has_jumps && text.starts_with(':');
            if text.is_empty() || text.starts_with([';', '#']) || !is_reachable {
                continue;
            }
            let command = check(text);
            is_extended |= !command.as_ref().is_ok_and(Command::is_basic);
            has_jumps |= mentions_jump(text);
            match command {
                Err(_) if has_variable(text) => {}
                Err(cause) => errors.push((number, refusal(path, number, text, &cause))),
                Ok(Command::Impossible(cause)) => {
                    impossible.push((number, refusal(path, number, text, &cause)));
                }
                Ok(Command::Flow(Flow::Quit(_) | Flow::Return)) => is_reachable = false,
                Ok(_) => {}
            }
            if errors.len() == MOST_ERRORS {
                break;
            }
            let text = text.into();
            lines.push(Line { number, text });
        }
        // A menu may offer what we lack beside what we have.
        if !has_jumps {
            errors.extend(impossible.into_iter().take(MOST_ERRORS));
            errors.sort_by_key(|&(number, _)| number);
        }
        let mut errors: Vec<_> = errors.into_iter().map(|(_, error)| error).collect();
        match errors.len() {
            0 => Ok(Self { lines, is_extended }),
            1 => Err(errors.remove(0)),
            _ => Err(Error::Commands(errors)),
        }
    }
}

fn check(text: &str) -> Result<Command, String> {
    let command = Command::parse(text)?;
    for action in command.actions() {
        Command::parse(action).map_err(|cause| format!("in `{action}`: {cause}"))?;
    }
    Ok(command)
}

fn has_variable(text: &str) -> bool {
    let begins_one =
        |it: &str| it.starts_with(|it: char| it.is_alphanumeric() || "*~_".contains(it));
    text.split('%').skip(1).any(begins_one)
}

/// A jump may be anywhere in a list of actions.
fn mentions_jump(text: &str) -> bool {
    let mut words = text.split(|it: char| !it.is_ascii_alphabetic());
    words.any(|word| word.eq_ignore_ascii_case("goto") || word.eq_ignore_ascii_case("call"))
}

pub(super) fn refusal(path: &Path, line: usize, text: &str, cause: &str) -> Error {
    let printable = |text: &str, length| {
        let characters = text.chars().take(length);
        (characters.map(|it| if it.is_control() { ' ' } else { it })).collect()
    };
    Error::Command {
        path: path.into(),
        line,
        text: printable(text, QUOTED),
        cause: printable(cause, 4 * QUOTED),
    }
}
