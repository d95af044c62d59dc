//! Pieces of messages: lists of names, and the name that was probably meant.

/// `a`, `a and b`, or `a, b and c`.
pub(crate) fn list(names: &[&str], conjunction: &str) -> String {
    match names.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// The start of `text`, with `…` in place of what is past so many characters.
pub(crate) fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// The candidate that differs from `name` by the fewest letters, if those are few.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let limit = (name.len() / 4).clamp(1, 3);
    let near = candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(name, candidate, limit)?, candidate)));
    near.min().map(|(_, candidate)| candidate)
}

/// `; did you mean NAME?`, or nothing.
pub(crate) fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    closest(name, candidates).map(|meant| format!("; did you mean {meant}?")).unwrap_or_default()
}

/// The letters to add, drop, replace or swap, whatever their case. `None` past `limit`.
fn distance(from: &str, to: &str, limit: usize) -> Option<usize> {
    if from.len().abs_diff(to.len()) > limit {
        return None;
    }
    let (from, to) = (from.as_bytes(), to.as_bytes());
    let is_same = |i: usize, j: usize| from[i].eq_ignore_ascii_case(&to[j]);
    // Three rows of the table of distances between prefixes.
    let mut last: Vec<usize> = (0..=to.len()).collect();
    let (mut before_last, mut row) = (last.clone(), last.clone());
    for i in 0..from.len() {
        row[0] = i + 1;
        for j in 0..to.len() {
            let replaced = last[j] + usize::from(!is_same(i, j));
            row[j + 1] = replaced.min(last[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && is_same(i, j - 1) && is_same(i - 1, j) {
                row[j + 1] = row[j + 1].min(before_last[j - 1] + 1);
            }
        }
        if row.iter().all(|&edits| edits > limit) {
            return None;
        }
        (before_last, last, row) = (last, row, before_last);
    }
    last.last().copied().filter(|&edits| edits <= limit)
}
