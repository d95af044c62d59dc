//! Measures and wraps text.

use std::sync::OnceLock;

use crate::geometry::{Size, size};

pub(crate) const FONT_SIZE: i32 = 11;
pub(crate) const LINE_HEIGHT: i32 = 13;
/// From the top of a line of text to its baseline.
pub(crate) const BASELINE: i32 = 10;
/// More lines than any real name needs. Cutting there is what lets every box fit a page.
const MOST_LINES: usize = 10;

/// Lines of text, and the room that they take.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    pub(crate) lines: Vec<String>,
    pub(crate) size: Size,
}

impl Text {
    pub(crate) const NONE: &'static Self = &Self { lines: Vec::new(), size: size(0, 0) };

    pub(crate) fn new(lines: Vec<String>) -> Self {
        let widest = lines.iter().map(|line| width(line)).max().unwrap_or(0);
        Self { size: size(widest, lines.len() as i32 * LINE_HEIGHT), lines }
    }

    /// Breaks at each newline, and then into lines of about equal length that are at most `limit` wide.
    pub(crate) fn wrapped(text: &str, limit: i32) -> Self {
        let mut lines: Vec<String> = text.lines().flat_map(|line| balanced(line, limit)).collect();
        if lines.len() > MOST_LINES {
            lines.truncate(MOST_LINES - 1);
            lines.push("…".into());
        }
        Self::new(lines)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }
}

/// How hard text is wrapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    Loose,
    Tight,
}

impl Wrap {
    pub(crate) const BOTH: [Self; 2] = [Self::Loose, Self::Tight];
}

/// One text that can be wrapped in both ways, for the layout to choose from. Most are never needed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wrapped {
    whole: String,
    /// The widest line for each [`Wrap`].
    limits: [i32; 2],
    texts: [OnceLock<Text>; 2],
}

impl Wrapped {
    pub(crate) fn new(text: &str, loose: i32, tight: i32) -> Self {
        Self { whole: text.into(), limits: [loose, tight], texts: Default::default() }
    }

    /// A text whose lines stay as they are.
    pub(crate) fn fixed(text: Text) -> Self {
        let whole = text.lines.join("\n");
        Self { whole, limits: [i32::MAX; 2], texts: [text.into(), OnceLock::new()] }
    }

    /// Wrapped to another `limit`, unless that would cut a word in two.
    pub(crate) fn within(&self, limit: i32) -> Option<Text> {
        let fits = |line: &str| {
            words(line, i32::MAX).iter().all(|word| width(word.text) + 1 < limit - FONT_SIZE)
        };
        self.whole.lines().all(fits).then(|| Text::wrapped(&self.whole, limit))
    }

    pub(crate) fn get(&self, wrap: Wrap) -> &Text {
        let loose = self.texts[0].get_or_init(|| Text::wrapped(&self.whole, self.limits[0]));
        if wrap == Wrap::Loose || loose.size.width <= self.limits[1] {
            return loose;
        }
        self.texts[1].get_or_init(|| Text::wrapped(&self.whole, self.limits[1]))
    }
}

fn balanced(text: &str, limit: i32) -> Vec<String> {
    if width(text) <= limit {
        return vec![text.into()];
    }
    // `schema.item` reads best with each name whole.
    if let Some(dot) = text.find('.').filter(|&dot| dot + 1 < text.len() && !text.contains(' ')) {
        return [balanced(&text[..=dot], limit), balanced(&text[dot + 1..], limit)].concat();
    }
    // So does a label with its name whole.
    let halves = text.rmatch_indices(' ').map(|(space, _)| [&text[..space], &text[space + 1..]]);
    let wider = |halves: &[&str; 2]| width(halves[0]).max(width(halves[1]));
    if let Some(halves) = halves
        .take(8)
        .min_by_key(wider)
        .filter(|halves| wider(halves) <= limit && !halves[0].contains(','))
    {
        return halves.map(Into::into).into();
    }
    let words = words(text, limit);
    let count = fill(&words, limit).count();
    let mut even = (width(text) / count as i32..limit).step_by(6);
    let limit = even.find(|&limit| fill(&words, limit).count() <= count).unwrap_or(limit);
    let lines =
        fill(&words, limit).map(|line| line.iter().map(|word| word.text).collect::<String>());
    lines.map(|line| line.trim_end().into()).collect()
}

struct Word<'t> {
    text: &'t str,
    /// In thousandths of the font size, with any space at its end.
    advance: i32,
}

/// The parts that a line may end after. One that no line could hold is cut anywhere.
fn words(text: &str, limit: i32) -> Vec<Word<'_>> {
    let mut words: Vec<Word<'_>> = Vec::new();
    let mut start = 0;
    let mut previous = ' ';
    for (at, c) in text.char_indices().take(MOST_LINES * 100) {
        let is_break = matches!(previous, '_' | ' ' | '.')
            || previous.is_ascii_lowercase() && c.is_ascii_uppercase();
        let end = at + c.len_utf8();
        match words.last_mut() {
            Some(word) if !is_break && units(word.advance) < limit - FONT_SIZE => {
                *word = Word { text: &text[start..end], advance: word.advance + advance(c) };
            }
            _ => {
                start = at;
                words.push(Word { text: &text[at..end], advance: advance(c) });
            }
        }
        previous = c;
    }
    words
}

/// The words of each line, as many as fit.
fn fill<'w, 't>(mut words: &'w [Word<'t>], limit: i32) -> impl Iterator<Item = &'w [Word<'t>]> {
    std::iter::from_fn(move || {
        let mut taken = words.first()?.advance;
        let further = words[1..].iter().take_while(|word| {
            let space = if word.text.ends_with(' ') { advance(' ') } else { 0 };
            let fits = units(taken) + units(word.advance - space) <= limit;
            taken += word.advance;
            fits
        });
        let line;
        (line, words) = words.split_at(1 + further.count());
        Some(line)
    })
}

pub(crate) fn width(line: &str) -> i32 {
    units(line.chars().map(advance).sum())
}

fn units(advance: i32) -> i32 {
    (advance * FONT_SIZE + 999) / 1000
}

/// The advance of a character in Arial, in thousandths of the font size.
fn advance(c: char) -> i32 {
    match c {
        '\'' => 191,
        'i' | 'j' | 'l' => 222,
        ' ' | '!' | ',' | '.' | '/' | ':' | ';' | 'I' | '[' | '\\' | ']' | 'f' | 't' => 278,
        '(' | ')' | '-' | 'r' => 333,
        '*' => 389,
        'J' | 'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' => 500,
        '+' | '<' | '=' | '>' => 584,
        'F' | 'T' | 'Z' => 611,
        '&' | 'A' | 'B' | 'E' | 'K' | 'P' | 'S' | 'V' | 'X' | 'Y' => 667,
        'C' | 'D' | 'H' | 'N' | 'R' | 'U' | 'w' => 722,
        'G' | 'O' | 'Q' => 778,
        'M' | 'm' => 833,
        'W' => 944,
        '0'..='9' | 'a'..='z' | 'L' | '_' | '?' => 556,
        _ => 1015,
    }
}

#[cfg(test)]
mod tests {
    use super::Text;

    #[test]
    fn names_break_after_underscores_into_even_lines() {
        let text = Text::wrapped("versioned_action_request_relationship", 170);
        assert_eq!(text.lines, ["versioned_action_", "request_relationship"]);
    }

    #[test]
    fn a_qualified_name_breaks_at_its_dot_first() {
        let text = Text::wrapped("geometry_schema.geometric_representation_item", 200);
        assert_eq!(text.lines, ["geometry_schema.", "geometric_representation_item"]);
    }

    #[test]
    fn camel_case_breaks_before_a_capital() {
        let text = Text::wrapped("IfcRelConnectsStructuralActivity", 120);
        assert_eq!(text.lines, ["IfcRelConnects", "StructuralActivity"]);
    }

    #[test]
    fn no_name_outgrows_its_limit() {
        let text = Text::wrapped(&"W".repeat(5000), 100);
        assert!(text.size.width <= 100 && text.lines.len() == 10, "{text:?}");
    }
}
