//! A program as a tour: its comments are the captions, and the rest is typed.

use bc11_screen::{TourError, TourFile};

const LONGEST_NAME: usize = 50;

/// As much of a language as it takes to find its comments.
#[derive(Clone, Copy)]
pub(crate) struct Marks {
    string: [char; 2],
    has_block_comments: bool,
    /// The commands after which any character, even `#`, names a register.
    takes_register: &'static str,
}

pub(crate) const BC: Marks = Marks {
    string: ['"', '"'],
    has_block_comments: true,
    takes_register: "",
};

pub(crate) const DC: Marks = Marks {
    string: ['[', ']'],
    has_block_comments: false,
    takes_register: "slSL:;<>=",
};

/// A line of code, with the comments that begin on it.
#[derive(Default)]
struct Line {
    number: usize,
    code: String,
    comments: Vec<String>,
    /// How many braces are open at its start.
    depth: usize,
}

/// Gives the lines of a tour, each with the number of the line that it was made from.
pub(crate) fn steps(
    name: &str,
    text: &str,
    marks: Marks,
) -> Result<Vec<(usize, String)>, TourError> {
    let mut lines = split(text, marks)
        .map_err(|(line, what)| TourError::new(name, line, format!("this {what} never ends")))?;
    if text.starts_with("#!") {
        lines.remove(0);
    }
    let (mut steps, mut follows_gap) = (Vec::new(), true);
    // Neighbouring lines of comment make one caption.
    let is_remark = |line: &Line| line.code.trim().is_empty() && !line.comments.is_empty();
    for group in lines.chunk_by(|one, next| is_remark(one) && is_remark(next)) {
        let line = &group[0];
        let comments = group.iter().flat_map(|line| &line.comments);
        let words: Vec<_> = comments.flat_map(|comment| words_of(comment)).collect();
        let mut add = |step: String| steps.push((line.number, step));
        if follows_gap && is_remark(line) && line.depth == 0 && !words.is_empty() {
            add(format!("chapter {}", chapter_name(&words)));
        }
        for caption in fill(&words, TourFile::LONGEST_CAPTION / 2) {
            add(format!("say {}", caption.replace('{', "{{")));
        }
        if !line.code.trim().is_empty() {
            add(format!("type {}", line.code));
        }
        follows_gap = line.code.trim().is_empty();
    }
    Ok(steps)
}

/// The error is the line and the kind of whatever is left open.
fn split(text: &str, marks: Marks) -> Result<Vec<Line>, (usize, &'static str)> {
    let (mut lines, mut rest, mut depth) = (Vec::new(), text, 0_usize);
    let (mut number, mut strings, mut string_began) = (1, 0_usize, 0);
    let new_line = |number, depth| Line {
        number,
        depth,
        ..Line::default()
    };
    let mut line = new_line(number, depth);
    while let Some(character) = rest.chars().next() {
        let here = rest;
        rest = &rest[character.len_utf8()..];
        match character {
            '\n' => {
                number += 1;
                lines.push(std::mem::replace(
                    &mut line,
                    new_line(number, depth + strings),
                ));
                continue;
            }
            _ if strings > 0 && character == marks.string[1] => strings -= 1,
            _ if character == marks.string[0] => {
                string_began = if strings == 0 { number } else { string_began };
                strings += 1;
            }
            _ if strings > 0 => {}
            '#' => {
                let (comment, after) = rest.split_at(rest.find('\n').unwrap_or(rest.len()));
                line.comments.push(comment.into());
                rest = after;
                continue;
            }
            '/' if marks.has_block_comments && here.starts_with("/*") => {
                let (comment, after) = here[2..].split_once("*/").ok_or((number, "comment"))?;
                number += comment.matches('\n').count();
                line.comments.push(comment.into());
                rest = after;
                line.code.extend((!line.code.is_empty()).then_some(' '));
                continue;
            }
            '{' if marks.has_block_comments => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            _ if marks.takes_register.contains(character) && rest.starts_with(['#', '[']) => {
                line.code += &here[..2];
                rest = &rest[1..];
                continue;
            }
            '\x0c' => continue,
            _ => {}
        }
        line.code.push(character);
    }
    if strings > 0 {
        return Err((string_began, "string"));
    }
    lines.push(line);
    Ok(lines)
}

/// Without the stars and rules that decorate a comment.
fn words_of(comment: &str) -> impl Iterator<Item = &str> {
    let lines = comment
        .lines()
        .map(|line| line.trim().trim_matches(['*', '#']));
    let lines = lines.filter(|line| line.contains(char::is_alphanumeric));
    lines.flat_map(str::split_whitespace)
}

/// Joins words into pieces of at most so many characters.
fn fill(words: &[&str], most: usize) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    for word in words {
        match pieces.last_mut() {
            Some(piece) if piece.chars().count() + word.chars().count() < most => {
                *piece += &format!(" {word}");
            }
            _ => pieces.push(format!("{word:.most$}")),
        }
    }
    pieces
}

/// The first sentence, or as much of it as fits in a list.
fn chapter_name(words: &[&str]) -> String {
    let end = words
        .iter()
        .position(|word| word.ends_with(['.', ':', '?', '!']));
    let pieces = fill(
        &words[..end.map_or(words.len(), |end| end + 1)],
        LONGEST_NAME,
    );
    let more = if pieces.len() > 1 { "..." } else { "" };
    format!("{}{more}", pieces[0].trim_end_matches(['.', ':']))
}
