//! A round as rows of styled text.

use bc11_race::{Answer, Finish, Mark, Round};
use ratatui::style::{Color, Style};

use super::COLOURS;
use super::folding::fold;
use crate::view::status::wrap;
use crate::view::theme::*;

const AGREED: Color = Color::from_u32(0x7fdc9b);
/// The rows of a round other than its answers, if its entry and its mark are short.
const FIXED_ROWS: usize = 7;
/// Even unfolded, an answer has no more rows than this.
const MOST_ROWS: usize = 5000;

type Spans = Vec<(String, Style)>;

pub(super) enum Row {
    Across(Spans),
    Panes(Vec<Spans>),
}

/// The room that a round has.
pub(super) struct Shape {
    width: usize,
    pane_width: usize,
    entry_rows: usize,
    answer_rows: usize,
}

impl Shape {
    pub(super) fn new(width: u16, pane_width: u16, height: usize, is_folded: bool) -> Self {
        let limit = |rows: usize| if is_folded { rows.max(4) } else { MOST_ROWS };
        Self {
            width: width.saturating_sub(4).max(1).into(),
            pane_width: pane_width.saturating_sub(2).max(1).into(),
            entry_rows: limit(height / 2),
            answer_rows: limit(height.saturating_sub(FIXED_ROWS).min(12)),
        }
    }
}

fn span(text: impl Into<String>, style: impl Into<Style>) -> (String, Style) {
    (text.into(), style.into())
}

pub(super) fn rows_of(round: &Round, shape: &Shape) -> Vec<Row> {
    let mut rows = vec![Row::Across(Vec::new())];
    let (entry, answers) = (round.entry(), round.answers());
    let lines = folded(
        &entry,
        shape.width,
        shape.entry_rows,
        Style::new().fg(WHITE).bold(),
    );
    rows.extend(signed("> ", AMBER, lines));

    // Panes that agree with the first show the same part of their answers as it does.
    let focus = |answer: &Answer| answer.lit().or(answers[0].lit());
    let texts = answers.iter().map(|one| text_of(one, focus(one), shape));
    rows.extend(side_by_side(texts.collect()));
    let longest = answers.iter().map(Answer::time).max().unwrap_or(0).max(1);
    let is_narrow = |answer| cost_in_one_row(answer, shape.pane_width).is_none();
    let is_narrow = answers.iter().any(is_narrow);
    let costs = answers.iter().zip(COLOURS.iter().cycle());
    let costs = costs.map(|(one, colour)| cost_of(one, longest, colour.1, is_narrow, shape));
    rows.extend(side_by_side(costs.collect()));

    let (sign, colour) = match round.mark() {
        Mark::Agreed => ("= ", AGREED),
        Mark::Differed => ("≠ ", AMBER),
        _ => ("  ", LEGEND),
    };
    let sentences = round.sentences().into_iter().map(|one| (sign, one, colour));
    let hints = round.hints().iter().map(|one| ("  ", one.clone(), LEGEND));
    for (sign, sentence, colour) in sentences.chain(hints) {
        let lines = wrap(&sentence, shape.width as u16).into_iter();
        rows.extend(signed(
            sign,
            colour,
            lines.map(|line| vec![span(line, colour)]).collect(),
        ));
    }
    if round.mark() == Mark::Running {
        // The mark's row is kept free, so that nothing moves when it comes.
        rows.push(Row::Across(Vec::new()));
    }
    rows
}

/// Puts a sign before the first line, and indents the rest.
fn signed(sign: &str, colour: Color, lines: Vec<Spans>) -> impl Iterator<Item = Row> {
    lines.into_iter().enumerate().map(move |(index, mut line)| {
        let margin = if index == 0 { sign } else { "  " };
        line.insert(0, span(margin, Style::new().fg(colour).bold()));
        Row::Across(line)
    })
}

fn side_by_side(panes: Vec<Vec<Spans>>) -> impl Iterator<Item = Row> {
    let height = panes.iter().map(Vec::len).max().unwrap_or(0);
    let mut panes: Vec<_> = panes.into_iter().map(Vec::into_iter).collect();
    (0..height).map(move |_| {
        Row::Panes((panes.iter_mut().map(|pane| pane.next().unwrap_or_default())).collect())
    })
}

fn gap(width: usize) -> Spans {
    vec![span(format!("{:^width$}", "· · ·"), FAINT)]
}

fn folded(text: &str, width: usize, most: usize, style: Style) -> Vec<Spans> {
    let rows = fold(text, width, most, None).into_iter();
    rows.map(|row| row.map_or_else(|| gap(width), |row| vec![span(&text[row], style)]))
        .collect()
}

fn text_of(answer: &Answer, focus: Option<usize>, shape: &Shape) -> Vec<Spans> {
    let (text, width) = (answer.text(), shape.pane_width);
    let light = Style::new().fg(BLACK).bg(AMBER).bold();
    let mut lit = answer.lit();
    let mut rows = Vec::new();
    for row in fold(&text, width, shape.answer_rows, focus) {
        let Some(row) = row else {
            rows.push(gap(width));
            continue;
        };
        // Where an answer's line stops short, the blank after it is lit.
        let ends_line = text[row.end..]
            .chars()
            .next()
            .is_none_or(|next| next == '\n');
        let is_here = |at: &mut usize| row.contains(at) || *at == row.end && ends_line;
        rows.push(match lit.take_if(is_here) {
            None => vec![span(&text[row], PHOSPHOR)],
            Some(at) => {
                let mut rest = text[at..row.end].chars();
                let (before, first) = (&text[row.start..at], rest.next().unwrap_or(' '));
                vec![
                    span(before, PHOSPHOR),
                    span(first, light),
                    span(rest.as_str(), PHOSPHOR),
                ]
            }
        });
    }
    rows.extend(lit.map(|_| vec![span(" ", light)]));
    let style = Style::new().fg(ROSE_LIT);
    rows.extend(folded(&answer.messages(), width, shape.answer_rows, style));
    rows
}

/// What follows the clock, if the two fit in one row.
fn cost_in_one_row(answer: &Answer, width: usize) -> Option<String> {
    let Some(count) = answer.count() else {
        return Some(String::new());
    };
    let room = width.checked_sub(answer.clock().chars().count())?;
    let wordings = [" instructions", " instr."].map(|unit| format!(" {count}{unit}"));
    let wording = wordings.into_iter().find(|text| text.len() <= room)?;
    Some(format!("{wording:>room$}"))
}

/// A bar as long as the machine's share of the slowest one's time, its clock, and its count.
fn cost_of(
    answer: &Answer,
    longest: u64,
    ink: Color,
    is_narrow: bool,
    shape: &Shape,
) -> Vec<Spans> {
    let width = shape.pane_width;
    let length = (answer.time() as f64 / longest as f64 * width as f64).round() as usize;
    let bar = match answer.finish() {
        Finish::Absent => String::new(),
        _ if length == 0 => "╸".into(),
        _ => "━".repeat(length),
    };
    let style = match answer.finish() {
        Finish::Running => Style::new().fg(AMBER),
        Finish::Done | Finish::Ended => Style::new().fg(WHITE).bold(),
        _ => Style::new().fg(ROSE_LIT),
    };
    let mut rows = vec![vec![span(bar, ink)], vec![span(answer.clock(), style)]];
    if !is_narrow {
        rows[1].extend(cost_in_one_row(answer, width).map(|count| span(count, FAINT)));
    } else if let Some(count) = answer.count() {
        let wordings = [" instructions", " instr."].map(|unit| format!("{count}{unit}"));
        let wording = wordings.into_iter().find(|text| text.len() <= width);
        rows.push(vec![span(wording.unwrap_or(count), FAINT)]);
    }
    rows
}
