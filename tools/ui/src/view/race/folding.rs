//! Wraps an answer to its pane, and leaves out what there is no room for.

use std::ops::Range;

/// The rows from the one that holds `offset`. A huge answer is never wrapped as a whole.
fn rows_from(text: &str, width: usize, offset: usize) -> impl Iterator<Item = Range<usize>> {
    let offset = text.floor_char_boundary(offset);
    let line = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    let mut start = text.floor_char_boundary(offset - (offset - line) % width);
    std::iter::from_fn(move || {
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let row = rest.chars().take(width).take_while(|&one| one != '\n');
        let length: usize = row.map(char::len_utf8).sum();
        let range = start..start + length;
        start = range.end + usize::from(rest[length..].starts_with('\n'));
        Some(range)
    })
}

/// At most `most` rows of `text`, which is at least 4. If it has more, they are the first, `None`
/// for a gap, and those around `focus` or else the last.
pub(super) fn fold(
    text: &str,
    width: usize,
    most: usize,
    focus: Option<usize>,
) -> Vec<Option<Range<usize>>> {
    let mut rows: Vec<_> = rows_from(text, width, 0).take(most + 1).map(Some).collect();
    if rows.len() <= most {
        return rows;
    }
    let is_early = |row: &Range<usize>| focus.is_some_and(|focus| focus < row.end);
    if rows[most - 2].as_ref().is_some_and(is_early) {
        rows.truncate(most - 1);
        rows.push(None);
        return rows;
    }
    rows.truncate((most - 2) / 2);
    rows.push(None);
    let room = most - rows.len();
    let focus = focus.unwrap_or(text.len()).min(text.len());
    let from = focus.saturating_sub(room * (width + 1));
    let mut around: Vec<_> = rows_from(text, width, from)
        .take_while(|row| row.start <= focus)
        .collect();
    let is_cut = around.last().is_some_and(|row| row.end + 1 < text.len());
    around.drain(..around.len().saturating_sub(room - usize::from(is_cut)));
    rows.extend(around.into_iter().map(Some));
    rows.extend(is_cut.then_some(None));
    rows
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_ends_and_the_difference_stay_in_view() {
        let long = "aaabbbcccdddeeefffggghhhi\n";
        for (text, focus, shown) in [
            ("123\n\n4567é\n", None, "123||456|7é"),
            (long, None, "aaa|bbb|~|ggg|hhh|i"),
            (long, Some(7), "aaa|bbb|ccc|ddd|eee|~"),
            (long, Some(19), "aaa|bbb|~|fff|ggg|~"),
            (long, Some(24), "aaa|bbb|~|ggg|hhh|i"),
            ("1\n2\n3\n4\n5\n6\n7\n8\n", None, "1|2|~|6|7|8"),
        ] {
            let rows = super::fold(text, 3, 6, focus).into_iter();
            let rows: Vec<_> = rows.map(|row| row.map_or("~", |row| &text[row])).collect();
            assert_eq!(rows.join("|"), shown, "{text:?} {focus:?}");
        }
    }
}
