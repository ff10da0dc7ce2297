//! Recalls earlier lines by typing them again. The guest still does all echo and editing.

const KILL_LINE: u8 = 0o25;
const LINE_LIMIT: usize = 1000;

/// Follows what is typed, as the guest's line editor does.
#[derive(Default)]
pub(crate) struct Recall {
    lines: Vec<Vec<u8>>,
    current: Vec<u8>,
    /// The recalled line's place, and what had been typed before the first recall.
    browsing: Option<(usize, Vec<u8>)>,
}

impl Recall {
    pub(crate) fn observe(&mut self, typed: &[u8]) {
        for &byte in typed {
            match byte {
                b'\r' | b'\n' => self.enter(),
                0o10 | 0o177 => drop(self.current.pop()),
                0o3 | KILL_LINE => (self.current, self.browsing) = (Vec::new(), None),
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

    /// What has been typed of the present line.
    pub(crate) fn line(&self) -> &[u8] {
        &self.current
    }

    /// The keys that replace the present line by the one before it.
    pub(crate) fn earlier(&mut self) -> Vec<u8> {
        let place = self
            .browsing
            .as_ref()
            .map_or(self.lines.len(), |(place, _)| *place);
        let Some(place) = place.checked_sub(1) else {
            return Vec::new();
        };
        self.browsing.get_or_insert((place, self.current.clone())).0 = place;
        self.replace(self.lines[place].clone())
    }

    /// The keys that replace the present line by the one after it.
    pub(crate) fn later(&mut self) -> Vec<u8> {
        let Some((place, draft)) = self.browsing.take() else {
            return Vec::new();
        };
        let Some(line) = self.lines.get(place + 1) else {
            return self.replace(draft);
        };
        self.browsing = Some((place + 1, draft));
        self.replace(line.clone())
    }

    fn replace(&mut self, line: Vec<u8>) -> Vec<u8> {
        let kill = (!self.current.is_empty()).then_some(KILL_LINE);
        self.current = line;
        kill.into_iter()
            .chain(self.current.iter().copied())
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_back_as_edited_and_the_draft_is_kept() {
        let mut recall = Recall::default();
        recall.observe(b"1+2\x7f3\r\rjunk\x152^8\r2^8\rdra");
        assert_eq!(recall.later(), b"");
        assert_eq!(recall.earlier(), b"\x152^8");
        assert_eq!(recall.earlier(), b"\x151+3");
        assert_eq!(recall.earlier(), b"");
        assert_eq!(recall.later(), b"\x152^8");
        assert_eq!(recall.later(), b"\x15dra");
    }
}
