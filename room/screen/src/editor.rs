//! Recalls and edits lines by typing them again. The guest still does all echo and erasing.

use serde::{Deserialize, Serialize};

use crate::Key;

const KILL_LINE: u8 = 0o25;
const RUBOUT: u8 = 0o177;
const LINE_LIMIT: usize = 1000;

/// Follows what is typed, as the guest's line editor does. Its methods give the keys for the guest.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Editor {
    lines: Vec<Vec<u8>>,
    current: Vec<u8>,
    /// How many characters lie to the right of the user's cursor. The guest's is always at the end.
    behind: usize,
    /// The recalled line's place, and what had been typed before the first recall.
    browsing: Option<(usize, Vec<u8>)>,
}

impl Editor {
    /// What has been typed of the present line.
    pub fn line(&self) -> &[u8] {
        &self.current
    }

    /// Forgets the present line, and keeps the earlier ones.
    pub fn abandon_line(&mut self) {
        (self.current, self.behind, self.browsing) = (Vec::new(), 0, None);
    }

    /// How many characters lie to the right of the cursor.
    pub fn behind(&self) -> usize {
        self.behind
    }

    /// Types at the cursor: what follows it is rubbed out first, and typed again afterwards.
    pub fn type_keys(&mut self, typed: &[u8]) -> Vec<u8> {
        let is_edit = |byte: &u8| matches!(byte, 0o10 | b'\t' | b' '..);
        let edits = typed.iter().take_while(|byte| is_edit(byte)).count();
        let (edits, rest) = typed.split_at(edits);
        let tail = if edits.is_empty() { 0 } else { self.behind };
        let tail = self.current[self.current.len() - tail..].to_vec();
        let keys = [&vec![RUBOUT; tail.len()], edits, &tail, rest].concat();
        if !rest.is_empty() {
            self.behind = 0;
        }
        self.observe(&keys);
        keys
    }

    /// `None` if the key is not one that moves, recalls or deletes forwards.
    pub fn press(&mut self, key: Key) -> Option<Vec<u8>> {
        match key {
            Key::Up => return Some(self.earlier().unwrap_or_default()),
            Key::Down => return Some(self.later().unwrap_or_default()),
            Key::Left => self.behind = self.current.len().min(self.behind + 1),
            Key::Right => self.behind = self.behind.saturating_sub(1),
            Key::Home => self.behind = self.current.len(),
            Key::End => self.behind = 0,
            Key::Delete if self.behind > 0 => {
                self.behind -= 1;
                return Some(self.type_keys(&[RUBOUT]));
            }
            _ => return None,
        }
        Some(Vec::new())
    }

    /// Takes a key for a command line of the room's own. Return gives the line.
    pub(crate) fn edit(&mut self, key: Key) -> Option<String> {
        if key == Key::Enter {
            let line = String::from_utf8_lossy(&self.current).into_owned();
            self.type_keys(b"\r");
            return Some(line);
        }
        if self.press(key).is_none() {
            self.type_keys(key.byte().as_slice());
        }
        None
    }

    fn observe(&mut self, keys: &[u8]) {
        for &byte in keys {
            match byte {
                b'\r' | b'\n' => self.enter(),
                0o10 | RUBOUT => drop(self.current.pop()),
                0o3 | 0o4 | KILL_LINE => self.abandon_line(),
                b'\t' | b' '.. => self.current.push(byte),
                _ => {}
            }
        }
    }

    fn enter(&mut self) {
        self.browsing = None;
        let line = std::mem::take(&mut self.current);
        if !line.trim_ascii().is_empty() && self.lines.last() != Some(&line) {
            if self.lines.len() == LINE_LIMIT {
                self.lines.remove(0);
            }
            self.lines.push(line);
        }
    }

    fn earlier(&mut self) -> Option<Vec<u8>> {
        let browsed = self.browsing.as_ref().map(|(place, _)| *place);
        let place = browsed.unwrap_or(self.lines.len()).checked_sub(1)?;
        self.browsing.get_or_insert((place, self.current.clone())).0 = place;
        Some(self.replace(self.lines[place].clone()))
    }

    fn later(&mut self) -> Option<Vec<u8>> {
        let (place, draft) = self.browsing.take()?;
        let Some(line) = self.lines.get(place + 1) else {
            return Some(self.replace(draft));
        };
        self.browsing = Some((place + 1, draft));
        Some(self.replace(line.clone()))
    }

    fn replace(&mut self, line: Vec<u8>) -> Vec<u8> {
        let kill = (!self.current.is_empty()).then_some(KILL_LINE);
        (self.current, self.behind) = (line, 0);
        [kill.as_slice(), &self.current].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_back_as_edited_and_the_draft_is_kept() {
        let mut editor = Editor::default();
        editor.type_keys(b"1+2\x7f3\r\rjunk\x152^8\r2^8\rdra");
        for (key, sent) in [
            (Key::Down, ""),
            (Key::Up, "\x152^8"),
            (Key::Up, "\x151+3"),
            (Key::Up, ""),
            (Key::Down, "\x152^8"),
            (Key::Down, "\x15dra"),
        ] {
            assert_eq!(editor.press(key).unwrap(), sent.as_bytes());
        }
    }

    #[test]
    fn the_guest_is_left_with_the_line_that_the_user_made() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut editor, mut guest) = (Editor::default(), Editor::default());
        let (mut line, mut cursor) = (Vec::new(), 0_usize);
        for letter in (b'a'..=b'z').cycle().take(2000) {
            let keys = match random.u8(..6) {
                0 => {
                    cursor = cursor.saturating_sub(1);
                    editor.press(Key::Left).unwrap()
                }
                1 => {
                    cursor = line.len().min(cursor + 1);
                    editor.press(Key::Right).unwrap()
                }
                2 => {
                    line.drain(cursor.saturating_sub(1)..cursor);
                    cursor = cursor.saturating_sub(1);
                    editor.type_keys(&[RUBOUT])
                }
                3 if cursor < line.len() => {
                    line.remove(cursor);
                    editor.press(Key::Delete).unwrap()
                }
                _ => {
                    line.insert(cursor, letter);
                    cursor += 1;
                    editor.type_keys(&[letter])
                }
            };
            guest.observe(&keys);
            assert_eq!(guest.line(), line);
            assert_eq!(editor.behind(), line.len() - cursor);
        }
    }
}
