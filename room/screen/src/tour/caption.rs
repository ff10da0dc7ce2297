//! Fills in a caption's blanks, such as `{time}`, from what has just happened.

use bc11_debugger::duration;
use bc11_emu::Nanos;

/// Of a longer answer, a caption has only the start.
const LONGEST_ANSWER: usize = 60;

/// What came of the last line.
#[derive(Default)]
pub(crate) struct Facts {
    pub(crate) answer: String,
    pub(crate) time: Nanos,
    pub(crate) instructions: u64,
    pub(crate) free_memory: Option<u32>,
}

impl Facts {
    fn named(&self, name: &str) -> Option<String> {
        Some(match name {
            "answer" => self.brief_answer(),
            "digits" => {
                with_commas(self.answer.matches(|c: char| c.is_ascii_digit()).count() as u64)
            }
            "time" => duration(self.time),
            "instructions" => with_commas(self.instructions),
            "free" => (self.free_memory).map_or("?".into(), |free| with_commas(free.into())),
            _ => return None,
        })
    }

    fn brief_answer(&self) -> String {
        let joined = self.answer.replace("\\\n", "");
        let line = joined.split_whitespace().collect::<Vec<_>>().join(" ");
        match line.char_indices().nth(LONGEST_ANSWER) {
            Some((end, _)) => format!("{}...", &line[..end]),
            None => line,
        }
    }
}

fn with_commas(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1000), number % 1000),
    }
}

/// `{{` is a brace. The error names a blank that does not exist.
pub(crate) fn fill_in(mut caption: &str, facts: &Facts) -> Result<String, String> {
    let mut text = String::new();
    while let Some((before, rest)) = caption.split_once('{') {
        text += before;
        if let Some(rest) = rest.strip_prefix('{') {
            text.push('{');
            caption = rest;
            continue;
        }
        let (name, rest) = (rest.split_once('}')).ok_or("a `{` is not closed; `{{` is a brace")?;
        text += &facts.named(name).ok_or_else(|| {
            format!(
                "a caption can have {{answer}}, {{digits}}, {{time}}, {{instructions}} and {{free}}, but not {{{name}}}; `{{{{` is a brace"
            )
        })?;
        caption = rest;
    }
    Ok(text + caption)
}
