//! Puts arguments and variables in the place of `%1` and `%NAME%`.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

const MOST_VARIABLES: usize = 1000;
/// How much longer than it was written a line may become.
const MOST_GROWTH: usize = 1 << 14;

/// The host's environment is not among them, so a file does the same wherever it runs.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Variables {
    /// By their names in capitals.
    values: BTreeMap<String, String>,
    /// When the machine was switched on, in seconds since 1970.
    pub(super) time_of_day: u32,
}

impl Variables {
    pub(super) fn set(&mut self, name: String, value: String) -> Result<(), String> {
        if self.values.len() >= MOST_VARIABLES && !self.values.contains_key(&name) {
            return Err(format!("there may be at most {MOST_VARIABLES} variables"));
        }
        self.values.insert(name, value);
        Ok(())
    }

    /// Its value, when the machine has run for so many seconds.
    pub(super) fn get(&self, name: &str, seconds: u64) -> Option<String> {
        let name = name.to_ascii_uppercase();
        let own = self.values.get(&name).cloned();
        own.or_else(|| built_in(&name, u64::from(self.time_of_day) + seconds))
    }

    /// `arguments` begins with the file's own name.
    pub(super) fn substitute(
        &self,
        line: &str,
        arguments: &[String],
        seconds: u64,
    ) -> Result<String, String> {
        let argument = |digit: u8| arguments.get(usize::from(digit - b'0')).map_or("", |it| it);
        let (mut text, mut rest) = (String::new(), line);
        while let Some((before, after)) = rest.split_once('%') {
            let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == '_';
            let name = &after[..after.find(|it| !is_in_name(it)).unwrap_or(after.len())];
            let (value, length) = match *after.as_bytes() {
                [b'%', ..] => ("%".into(), 1),
                [b'*', ..] => (arguments.get(1..).unwrap_or_default().join(" "), 1),
                [digit @ b'0'..=b'9', ..] => (argument(digit).into(), 1),
                [b'~', ..]
                    if let Some(at) = after.bytes().take(6).position(|it| it.is_ascii_digit()) =>
                {
                    (
                        part_of(argument(after.as_bytes()[at]), &after[1..at]),
                        at + 1,
                    )
                }
                _ if !name.is_empty() && after[name.len()..].starts_with('%') => {
                    (self.get(name, seconds).unwrap_or_default(), name.len() + 1)
                }
                _ => ("%".into(), 0),
            };
            text = text + before + &value;
            rest = &after[length..];
            if text.len() > line.len() + MOST_GROWTH {
                return Err("the line's variables make it too long".into());
            }
        }
        Ok(text + rest)
    }
}

/// As in `%~p0`: the `p`ath of a file's folder, its `n`ame, and its e`x`tension.
fn part_of(file: &str, letters: &str) -> String {
    let (folder, name) = file.split_at(file.rfind(['/', '\\']).map_or(0, |at| at + 1));
    let stem = Path::new(name).file_stem().map_or(0, |stem| stem.len());
    let (stem, extension) = name.split_at_checked(stem).unwrap_or((name, ""));
    let parts = [('p', folder), ('n', stem), ('x', extension)].into_iter();
    let is_whole = letters.is_empty() || letters.contains('f');
    let wanted = parts.filter(|&(letter, _)| is_whole || letters.contains(letter));
    wanted.map(|(_, part)| part).collect()
}

fn built_in(name: &str, time: u64) -> Option<String> {
    const MONTHS: &str = "JanFebMarAprMayJunJulAugSepOctNovDec";
    let (year, month, day) = date(time / 86_400);
    let (hour, minute, second) = (time / 3600 % 24, time / 60 % 60, time % 60);
    // For systems that know only the last century. The calendar repeats every 28 years.
    let old_year = year - 28 * year.saturating_sub(1999).div_ceil(28);
    let two_digits = |number: u64| format!("{:02}", number % 100);
    Some(match name {
        "DATE" => format!("{year}-{month:02}-{day:02}"),
        "TIME" => format!("{hour:02}:{minute:02}:{second:02}"),
        "DATE_YYYY" => year.to_string(),
        "DATE_19XX_YYYY" => old_year.to_string(),
        "DATE_YY" => two_digits(year),
        "DATE_19XX_YY" => two_digits(old_year),
        "DATE_MM" => two_digits(month),
        "DATE_MMM" => MONTHS[3 * (month as usize - 1)..][..3].into(),
        "DATE_DD" => two_digits(day),
        "TIME_HH" => two_digits(hour),
        "TIME_MM" => two_digits(minute),
        "TIME_SS" => two_digits(second),
        "SIM_NAME" => "PDP-11".into(),
        "SIM_MAJOR" => "4".into(),
        _ => return None,
    })
}

/// The year, month and day, from the days since 1970.
fn date(mut days: u64) -> (u64, u64, u64) {
    let (mut year, mut month) = (1970_u64, 1);
    loop {
        let is_leap =
            year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if days < length {
            return (year, month, days + 1);
        }
        days -= length;
        (year, month) = (year + month / 12, month % 12 + 1);
    }
}
