//! Which command comes next: files that call files, labels, conditions and action lists.

use std::collections::VecDeque;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::command::{Command, Flow};
use super::source::{Line, Source, refusal};
use super::words::{actions, first_word};
use super::{Failure, Script};
use crate::{Computer, Error, SECOND};

const DEEPEST: usize = 20;
/// So many commands with no instruction run between them are an endless loop.
const MOST_JUMPS: u32 = 100_000;

/// A file that is being obeyed, or a `call` within one.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Frame {
    pub(super) path: PathBuf,
    pub(super) lines: Vec<Line>,
    pub(super) next: usize,
    /// The first is the file's name.
    pub(super) arguments: Vec<String>,
    /// They come before the next line.
    pub(super) actions: VecDeque<Line>,
    pub(super) traps_errors: bool,
    on_error: Option<Vec<String>>,
    has_if_failed: bool,
}

impl Frame {
    pub(super) fn new(path: PathBuf, lines: Vec<Line>, arguments: &[String]) -> Self {
        let name = path.to_string_lossy().into_owned();
        Self {
            arguments: [&[name], arguments].concat(),
            path,
            lines,
            ..Self::default()
        }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.actions.is_empty() && self.next >= self.lines.len()
    }

    /// Puts commands ahead of all others.
    pub(super) fn insert(&mut self, actions: Vec<String>, number: usize) {
        for text in actions.into_iter().rev() {
            self.actions.push_front(Line { number, text });
        }
    }

    fn finish(&mut self) {
        self.actions.clear();
        self.next = self.lines.len();
    }

    fn go_to(&mut self, label: &str) -> Result<(), String> {
        let label = first_word(label.trim_start_matches(':')).0;
        let is_it = |line: &Line| {
            let name = line.text.strip_prefix(':');
            name.is_some_and(|name| first_word(name.trim_start()).0.eq_ignore_ascii_case(label))
        };
        let found = self.lines.iter().position(is_it);
        let end = label
            .eq_ignore_ascii_case("eof")
            .then_some(self.lines.len());
        self.next = found
            .or(end)
            .ok_or(format!("there is no label `{label}`"))?;
        self.actions.clear();
        Ok(())
    }
}

impl Script {
    /// The next command, and whether it is as it was written, with its variables still in it.
    fn next_line(&mut self) -> Option<(Line, bool)> {
        while self.frames.len() > 1 && self.frame().is_finished() {
            self.frames.pop();
        }
        let frame = self.frame();
        if let Some(action) = frame.actions.pop_front() {
            return Some((action, false));
        }
        let line = frame.lines.get(frame.next)?.clone();
        frame.next += 1;
        Some((line, true))
    }
}

impl Computer {
    /// Obeys the next command, if there is one, and adds to `text` what it prints.
    pub(super) fn obey_next(&mut self, text: &mut String) -> Result<(), Error> {
        let seconds = self.machine.now() / SECOND;
        let script = self.script();
        let Some((line, is_raw)) = script.next_line() else {
            return Ok(());
        };
        script.line = line.number;
        let arguments = script.frame().arguments.clone();
        let substituted = match is_raw && script.is_extended {
            true => script.variables.substitute(&line.text, &arguments, seconds),
            false => Ok(line.text.clone()),
        };
        let obeyed = substituted
            .map_err(Failure::from)
            .and_then(|it| match it.trim() {
                "" => Ok(()),
                comment if comment.starts_with([';', '#']) => Ok(()),
                command => self.obey(Command::parse(command)?, text),
            });
        let Err(cause) = obeyed else {
            return Ok(());
        };
        let frame = self.script().frame();
        let error = match cause.downcast::<Error>() {
            // Those of a file that `do` has read name their own lines.
            Ok(error) if matches!(*error, Error::Command { .. } | Error::Commands(_)) => *error,
            Ok(error) => refusal(&frame.path, line.number, &line.text, &error.to_string()),
            Err(cause) => refusal(&frame.path, line.number, &line.text, &cause.to_string()),
        };
        // An error in the handler itself would never end.
        let is_handling = |handler: &Vec<String>| !is_raw && handler.contains(&line.text);
        match frame
            .on_error
            .clone()
            .filter(|it| frame.traps_errors && !is_handling(it))
        {
            Some(handler) => frame.insert(handler, line.number),
            None => return Err(error),
        }
        self.warn(format!("`on error` takes over after this: {error}"));
        Ok(())
    }

    pub(super) fn steer(&mut self, flow: Flow) -> Result<(), Failure> {
        let line = self.script().line;
        if matches!(flow, Flow::Do(_) | Flow::Call(_) | Flow::Goto(_)) {
            self.count_jump()?;
        }
        match flow {
            Flow::Do(words) => {
                let (name, arguments) = words.split_first().ok_or("the name is missing")?;
                let mut path = self.find(name.as_ref());
                if !self.files.exists(&path) {
                    let other = self.find(format!("{name}.sim").as_ref());
                    path = Some(other)
                        .filter(|it| self.files.exists(it))
                        .unwrap_or(path);
                }
                self.raise_barrier("the command file read another");
                let source = Source::read(&path, &self.files.read(&path)?)?;
                self.reserve(&path)?;
                self.script().is_extended = true;
                self.enter(Frame::new(path, source.lines, arguments))?;
                self.reserve_scripted_packs()?;
            }
            Flow::Call(words) => {
                let (label, arguments) = words.split_first().ok_or("the name is missing")?;
                let caller = self.script().frame();
                let mut frame = Frame::new(caller.path.clone(), caller.lines.clone(), arguments);
                frame.go_to(label)?;
                self.enter(frame)?;
            }
            Flow::Goto(label) => self.script().frame().go_to(&label)?,
            Flow::Return => self.script().frame().finish(),
            Flow::Shift => {
                let arguments = &mut self.script().frame().arguments;
                if arguments.len() > 1 {
                    arguments.remove(1);
                }
            }
            Flow::If(text) => {
                let (holds, rest) = self.test(&text)?;
                let frame = self.script().frame();
                frame.has_if_failed = !holds;
                if holds {
                    frame.insert(actions(rest), line);
                }
            }
            Flow::Else(actions) => {
                let frame = self.script().frame();
                if std::mem::take(&mut frame.has_if_failed) {
                    frame.insert(actions, line);
                }
            }
            Flow::Assert(text) if self.test(&text)?.0 => {}
            Flow::Assert(_) => return Err("the assertion failed".into()),
            Flow::OnError(handler) => {
                self.script().frame().on_error = Some(handler).filter(|it| !it.is_empty());
            }
            Flow::Quit(status) => {
                let script = self.script();
                script.frames.clear();
                script.status = status.unwrap_or(script.status);
                (script.has_quit, script.is_background) = (true, false);
            }
        }
        Ok(())
    }

    fn enter(&mut self, frame: Frame) -> Result<(), String> {
        let frames = &mut self.script().frames;
        if frames.len() >= DEEPEST {
            return Err(format!("`do` and `call` nest at most {DEEPEST} deep"));
        }
        frames.push(frame);
        Ok(())
    }

    fn count_jump(&mut self) -> Result<(), String> {
        let instructions = self.machine.instructions();
        let script = self.script();
        let (since, count) = script.jumps;
        let count = if since == instructions {
            count.saturating_add(1)
        } else {
            0
        };
        script.jumps = (instructions, count);
        if count > MOST_JUMPS {
            // A handler could only go round again.
            script
                .frames
                .iter_mut()
                .for_each(|it| it.traps_errors = false);
            return Err("the commands go round and round without running the machine".into());
        }
        Ok(())
    }
}
