//! The marks inside a paragraph.

use super::{Input, lines};
use crate::prose::{Inline, Style, single_spaced};

/// A mark that is never closed must not cost a search to the end.
const LONGEST_MARKED_TEXT: usize = 2000;

/// The marks of styles. Each has a single and a doubled form, except the last two.
const MARKS: [(char, Style); 6] = [
    ('*', Style::Strong),
    ('_', Style::Emphasis),
    ('`', Style::Code),
    ('#', Style::Highlight),
    ('~', Style::Subscript),
    ('^', Style::Superscript),
];

/// What Asciidoctor turns into arrows, dashes and signs. Here they stay, since `<=` and `--` are EXPRESS too.
const REPLACED: [&str; 9] = ["->", "=>", "<-", "<=", "--", "...", "(C)", "(R)", "(TM)"];

/// The pieces for some markup, and its length.
pub(super) type Markup = (Vec<Inline>, usize);

/// Where some markup would start.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    InWord,
    BetweenWords,
}

/// Reads text that stands inside some marks.
#[derive(Clone, Copy)]
pub(super) struct Reader<'r, 't> {
    pub(super) input: &'r Input<'t>,
    /// The styles around the text, which cannot start again inside it.
    pub(super) open: &'r [Style],
    pub(super) is_in_link: bool,
}

pub(super) fn parse(input: &Input<'_>, text: &str) -> Vec<Inline> {
    Reader { input, open: &[], is_in_link: false }.parse(text)
}

impl Reader<'_, '_> {
    pub(super) fn parse(self, text: &str) -> Vec<Inline> {
        let (mut pieces, mut copied, mut at) = (Vec::new(), 0, 0);
        while let Some(next) = text[at..].chars().next() {
            let rest = &text[at..text.floor_char_boundary(at + LONGEST_MARKED_TEXT)];
            let start = match text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_') {
                true => Start::InWord,
                false => Start::BetweenWords,
            };
            let Some((markup, length)) = self.markup(rest, start) else {
                at += next.len_utf8();
                continue;
            };
            pieces.extend(plain(&text[copied..at]).into_iter().chain(markup));
            (at, copied) = (at + length, at + length);
        }
        pieces.extend(plain(&text[copied..]));
        pieces
    }

    /// `text` in one more style.
    pub(super) fn styled(self, style: Style, text: &str) -> Inline {
        let open = [self.open, &[style]].concat();
        Inline::Styled(style, Reader { open: &open, ..self }.parse(text))
    }

    /// The markup that `text` starts with.
    fn markup(self, text: &str, start: Start) -> Option<Markup> {
        match text.chars().next()? {
            '\\' => self.escaped(&text[1..]),
            '\n' => {
                let line = text[1..].lines().next()?;
                lines::is_comment(line.trim()).then(|| (Vec::new(), 1 + line.len()))
            }
            ' ' if text.starts_with(" +\n") => Some((vec![Inline::LineBreak], 2)),
            '&' => character_reference(text),
            '{' => self.attribute_reference(text).or_else(|| term_reference(text)),
            '"' | '\'' => self.quoted(text),
            '+' => self.passthrough(text, start),
            '<' => self.cross_reference(text).or_else(|| self.web_link_in_angles(text)),
            '[' => self.inline_anchor(text).or_else(|| self.with_role(text)),
            'a'..='z' if start == Start::BetweenWords => {
                self.web_link(text).or_else(|| self.inline_macro(text))
            }
            _ => self.marked(text, start),
        }
    }

    /// The markup after a backslash, as plain text. Where none follows, the backslash is text itself.
    fn escaped(self, text: &str) -> Option<Markup> {
        let literal = |written: &str| vec![Inline::Text(single_spaced(written))];
        // In `\\__a__`, each mark has a backslash.
        if let Some(marked) = text.strip_prefix('\\') {
            let (.., length) = self.between_marks(marked, Start::BetweenWords)?;
            return Some((literal(&marked[..length]), 2 + length));
        }
        let first = text.chars().next().filter(|first| !first.is_whitespace())?;
        let length = if MARKS.iter().any(|&(mark, _)| mark == first) {
            // The mark that would close this one may lie beyond the style in which the backslash stands.
            let onward = self.input.rest_of_paragraph(text, LONGEST_MARKED_TEXT);
            Reader { open: &[], ..self }.between_marks(onward, Start::BetweenWords).map(|_| 1)?
        } else if REPLACED.iter().any(|it| text.starts_with(it)) || attribute_name(text).is_some() {
            1
        } else {
            self.markup(text, Start::BetweenWords)?.1
        };
        Some((literal(&text[..length]), 1 + length))
    }

    fn marked(self, text: &str, start: Start) -> Option<Markup> {
        let (style, inside, length) = self.between_marks(text, start)?;
        Some((vec![self.styled(style, inside)], length))
    }

    /// The style and the content of the marked text that `text` starts with, and its length.
    fn between_marks(self, text: &str, start: Start) -> Option<(Style, &str, usize)> {
        let &(mark, style) = MARKS.iter().find(|(mark, _)| text.starts_with(*mark))?;
        let is_doubled = !is_script(style) && text[1..].starts_with(mark);
        let doubled = is_doubled.then(|| self.after_mark(text.split_at(2), style, start));
        // In `__a_`, the second underscore is text.
        doubled.flatten().or_else(|| self.after_mark(text.split_at(1), style, start))
    }

    fn after_mark<'m>(
        self,
        (mark, rest): (&str, &'m str),
        style: Style,
        start: Start,
    ) -> Option<(Style, &'m str, usize)> {
        // Names are full of underscores, so not even two of them mark anything inside a word.
        let needs_whole_words = !is_script(style) && (mark.len() == 1 || style == Style::Emphasis);
        let is_taken = |open: &Style| [style, Style::Code].contains(open);
        if self.open.iter().any(is_taken) || needs_whole_words && start == Start::InWord {
            return None;
        }
        let inside = &rest[..closing_mark(rest, mark, needs_whole_words)?];
        let has_outer_blanks =
            inside.trim() != inside && (mark.len() == 1 || inside.trim().is_empty());
        let is_phrase = is_script(style) && inside.contains(char::is_whitespace);
        (!inside.is_empty() && !has_outer_blanks && !is_phrase).then_some((
            style,
            inside,
            inside.len() + 2 * mark.len(),
        ))
    }

    /// `[underline]#text#`
    fn with_role(self, text: &str) -> Option<Markup> {
        let end = text[1..].find(|c: char| !c.is_ascii_alphabetic() && !"-.".contains(c))? + 1;
        let marked = text[end..].strip_prefix(']').filter(|rest| rest.starts_with('#'))?;
        let (_, inside, length) = self.between_marks(marked, Start::BetweenWords)?;
        let open = [self.open, &[Style::Highlight]].concat();
        let content = Reader { open: &open, ..self }.parse(inside);
        let pieces = match text[1..end].trim_start_matches('.') {
            "underline" => vec![Inline::Styled(Style::Underline, content)],
            "strike" | "line-through" => vec![Inline::Styled(Style::Deleted, content)],
            _ => content,
        };
        Some((pieces, end + 1 + length))
    }

    /// Curved quotes: `` "`text`" ``.
    fn quoted(self, text: &str) -> Option<Markup> {
        let (closer, quotes) =
            if text.starts_with('"') { ("`\"", ["“", "”"]) } else { ("`'", ["‘", "’"]) };
        let inside = text[1..].strip_prefix('`')?.split_once(closer)?.0;
        let [open, close] = quotes.map(|quote| vec![Inline::text(quote)]);
        Some(([open, self.parse(inside), close].concat(), inside.len() + 4))
    }

    /// `+text+`, with up to three signs, in which nothing is markup.
    fn passthrough(self, text: &str, start: Start) -> Option<Markup> {
        let mark = ["+++", "++", "+"].into_iter().find(|mark| text.starts_with(mark))?;
        let (inside, after) = text[mark.len()..].split_once(mark)?;
        let is_apart = start == Start::BetweenWords && !after.starts_with(char::is_alphanumeric);
        // In prose, `(+1 or -1)+` is far more often arithmetic.
        let is_plain_word =
            mark.len() > 1 || !inside.contains(' ') || self.open.contains(&Style::Code);
        if inside.is_empty() || inside.trim() != inside || !is_apart || !is_plain_word {
            return None;
        }
        let piece = if mark.len() == 3 { self.passed(inside) } else { Inline::text(inside) };
        Some((vec![piece], inside.len() + 2 * mark.len()))
    }

    /// `{name}`
    fn attribute_reference(self, text: &str) -> Option<Markup> {
        let name = attribute_name(text)?;
        let defined = self.input.attributes.borrow().get(name).cloned();
        let value = defined.or_else(|| built_in_attribute(name).map(String::from))?;
        Some((vec![Inline::Text(value)], name.len() + 2))
    }
}

/// The name in the `{name}` that `text` starts with.
fn attribute_name(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('{')?;
    let end = inside.find(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c))?;
    (end > 0 && inside[end..].starts_with('}')).then(|| &inside[..end])
}

fn is_script(style: Style) -> bool {
    matches!(style, Style::Subscript | Style::Superscript)
}

fn plain(text: &str) -> Option<Inline> {
    (!text.is_empty()).then(|| Inline::Text(single_spaced(text)))
}

/// Where in `text` the `mark` stands that ends it. One in a formula or a link does not count.
fn closing_mark(text: &str, mark: &str, needs_whole_words: bool) -> Option<usize> {
    let mut skipped_brackets =
        vec![("stem:[", "]"), ("math:[", "]"), ("pass:c[", "]`"), ("<<", ">>")];
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() {
        if let Some(index) =
            skipped_brackets.iter().position(|(open, _)| bytes[at..].starts_with(open.as_bytes()))
        {
            match text[at..].find(skipped_brackets[index].1) {
                Some(length) => at += length,
                None => drop(skipped_brackets.remove(index)),
            }
        } else if bytes[at..].starts_with(mark.as_bytes()) && !text[..at].ends_with('\\') {
            let joins_word = text[at + mark.len()..].starts_with(char::is_alphanumeric);
            if !(needs_whole_words && joins_word) {
                return Some(at);
            }
        }
        at += 1;
    }
    None
}

/// Metanorma's `{{term}}` or `{{term,what is shown}}`.
fn term_reference(text: &str) -> Option<Markup> {
    let inside = text.strip_prefix("{{")?.split_once("}}")?.0;
    let is_words = inside.starts_with(char::is_alphabetic) && !inside.contains(['{', '}']);
    is_words.then(|| {
        (vec![Inline::text(lines::split_label(inside).1.unwrap_or(inside))], inside.len() + 4)
    })
}

/// `&deg;`, `&#176;` or `&#xB0;`
fn character_reference(text: &str) -> Option<Markup> {
    let end = text[1..].find(|c: char| !c.is_ascii_alphanumeric() && c != '#')? + 1;
    let written = text.get(..=end).filter(|written| written.ends_with(';'))?;
    let meant = html_escape::decode_html_entities(written);
    (meant != written).then(|| (vec![Inline::text(meant)], written.len()))
}

fn built_in_attribute(name: &str) -> Option<&'static str> {
    Some(match name {
        "blank" | "empty" => "",
        "sp" => " ",
        "nbsp" => "\u{A0}",
        "zwsp" => "\u{200B}",
        "wj" => "\u{2060}",
        "apos" => "'",
        "quot" => "\"",
        "lsquo" => "‘",
        "rsquo" => "’",
        "ldquo" => "“",
        "rdquo" => "”",
        "deg" => "°",
        "plus" => "+",
        "vbar" => "|",
        "amp" => "&",
        "lt" => "<",
        "gt" => ">",
        "startsb" => "[",
        "endsb" => "]",
        "caret" => "^",
        "asterisk" => "*",
        "tilde" => "~",
        "backslash" => "\\",
        "backtick" => "`",
        "two-colons" => "::",
        "cpp" => "C++",
        _ => return None,
    })
}
