//! A race within a tour, drawn in panes on a VT100 of its own.

use std::fmt::Write;
use std::time::Duration;

use bc11_race::{Answer, Race};
use bc11_screen::{Command, Contest, Event};
use bc11_session::Speed;

const COLUMNS: usize = 79;
/// With the heading and a caption, this fits in a window of 24 rows.
const ANSWER_ROWS: usize = 13;
/// The rows, counted from 1, of the rule under the heading and of the answers' first.
const RULE_ROW: usize = 6;
const FIRST_ROW: usize = RULE_ROW + 1;
const BOLD: &str = "\x1b[1m";
const REVERSE: &str = "\x1b[7m";
const PLAIN: &str = "\x1b[m";

/// A race of one line.
pub(crate) struct Panes {
    race: Race,
    line: String,
}

impl Panes {
    pub(crate) fn new(mut race: Race, line: &str) -> Result<Self, String> {
        race.enter(line.as_bytes());
        if race.queued() == 0 {
            return Err("a race takes whole statements, on one line".into());
        }
        let line = line.into();
        Ok(Self { race, line })
    }
}

impl Contest for Panes {
    fn advance(&mut self, now: Duration, speed: Speed) -> Option<Duration> {
        (self.race).handle(now, Event::Command(Command::SetSpeed(speed)));
        self.race.advance(now);
        (!self.race.is_idle()).then(|| self.race.next_due().unwrap_or(now))
    }

    fn draw(&self) -> String {
        let (entrants, round) = (self.race.entrants(), self.race.rounds().back());
        let pitch = (COLUMNS + 2) / entrants.len();
        let width = pitch - 2;
        let mut screen = format!("\x1b[H\x1b[2J{:.COLUMNS$}", self.line);
        let mut last_row = FIRST_ROW;
        for (index, entrant) in entrants.iter().enumerate() {
            let answer = round.map(|round| &round.answers()[index]);
            let count = answer
                .and_then(Answer::count)
                .map(|count| format!("{count} instructions"));
            let heading = [
                format!("{BOLD}{:.width$}{PLAIN}", entrant.name()),
                // A VT100 has no micro sign.
                format!(
                    "{:.width$}",
                    answer
                        .map(Answer::clock)
                        .unwrap_or_default()
                        .replace('µ', "u")
                ),
                format!("{:.width$}", count.unwrap_or_default()),
                format!("\x1b(0{}\x1b(B", "q".repeat(width)),
            ];
            let rows = heading
                .into_iter()
                .chain(answer.map_or(Vec::new(), |answer| rows_of(answer, width)));
            for (row, text) in (RULE_ROW - 3..).zip(rows) {
                _ = write!(screen, "\x1b[{row};{}H{text}", index * pitch + 1);
                last_row = last_row.max(row);
            }
        }
        // A window that is short of rows shows those around the cursor.
        screen + &format!("\x1b[{last_row};80H")
    }

    fn verdict(&self) -> String {
        let sentences = self.race.rounds().back().map(|round| round.sentences());
        sentences.unwrap_or_default().join(" ")
    }
}

/// The end of an answer, or the part around the first character that differs, which is lit.
fn rows_of(answer: &Answer, width: usize) -> Vec<String> {
    let text = answer.text().into_owned() + &answer.messages();
    let (mut rows, mut column, mut lit_row) = (vec![String::new()], 0, None);
    for (at, character) in text.char_indices().chain([(text.len(), '\n')]) {
        let is_lit = answer.lit() == Some(at);
        if column == width && (character != '\n' || is_lit) {
            rows.push(String::new());
            column = 0;
        }
        let last = rows.len() - 1;
        let glyph = match character {
            ' '..='~' => character,
            '\n' => ' ',
            _ => '?',
        };
        if is_lit {
            _ = write!(rows[last], "{REVERSE}{glyph}{PLAIN}");
            lit_row = Some(last);
        } else if character != '\n' {
            rows[last].push(glyph);
        }
        column += 1;
        if character == '\n' {
            rows.push(String::new());
            column = 0;
        }
    }
    while rows.pop_if(|row| row.is_empty()).is_some() {}
    let latest = rows.len().saturating_sub(ANSWER_ROWS);
    let first = lit_row.map_or(latest, |row| {
        row.saturating_sub(ANSWER_ROWS / 2).min(latest)
    });
    rows.into_iter().skip(first).take(ANSWER_ROWS).collect()
}
