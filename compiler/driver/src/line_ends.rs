//! Gives text with plain line ends those of the file that it replaces.

use similar::{Algorithm, DiffOp, capture_diff_slices};

/// Gives `formatted` the line ends that most lines of `original` have.
pub fn with_line_ends_of(original: &str, formatted: String) -> String {
    match commonest_line_end(original) {
        "\n" => formatted,
        line_end => formatted.replace('\n', line_end),
    }
}

/// `edited`, in which each line that `original` has too ends as it does there. The other lines get the
/// commonest line end. So a file with mixed line ends differs only where it was edited.
pub(crate) fn with_kept_line_ends(original: &str, edited: &str) -> String {
    let old = lines(original);
    let commonest = commonest_line_end(original);
    if old.iter().all(|line| line.end.is_empty() || line.end == commonest) {
        return edited.replace('\n', commonest);
    }
    let mut new = lines(edited);
    let changes = capture_diff_slices(Algorithm::Patience, &contents(&old), &contents(&new));
    for line in new.iter_mut().filter(|line| !line.end.is_empty()) {
        line.end = commonest;
    }
    for change in changes {
        let DiffOp::Equal { old_index, new_index, len } = change else { continue };
        for (line, before) in new[new_index..][..len].iter_mut().zip(&old[old_index..]) {
            if !line.end.is_empty() && !before.end.is_empty() {
                line.end = before.end;
            }
        }
    }
    new.iter().flat_map(|line| [line.content, line.end]).collect()
}

fn commonest_line_end(text: &str) -> &'static str {
    let count = |byte: u8| memchr::memchr_iter(byte, text.as_bytes()).count();
    let returns = count(b'\r');
    let feeds = count(b'\n');
    let both = if returns == 0 { 0 } else { text.matches("\r\n").count() };
    let kinds = [(returns - both, "\r"), (both, "\r\n"), (feeds - both, "\n")];
    kinds.into_iter().max_by_key(|&(lines, _)| lines).map_or("\n", |(_, line_end)| line_end)
}

struct Line<'t> {
    content: &'t str,
    /// Empty for a last line that has none.
    end: &'t str,
}

fn lines(mut text: &str) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let (content, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        let (end, rest) =
            rest.split_at(if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) });
        lines.push(Line { content, end });
        text = rest;
    }
    lines
}

fn contents<'t>(lines: &[Line<'t>]) -> Vec<&'t str> {
    lines.iter().map(|line| line.content).collect()
}

#[cfg(test)]
mod tests {
    use super::with_kept_line_ends;

    #[test]
    fn only_new_lines_get_the_commonest_end() {
        assert_eq!(with_kept_line_ends("a\rb", "a\nb\nc\n"), "a\rb\rc\r");
        let edited = with_kept_line_ends("a\r\nb\nc\r\nd", "new\na\nb\nnew\nc\nd\n");
        assert_eq!(edited, "new\r\na\r\nb\nnew\r\nc\r\nd\r\n");
    }
}
