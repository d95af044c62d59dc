//! The marks inside a paragraph.

use super::{Source, lines};
use crate::prose::{Inline, Style, single_spaced};

/// A mark that is never closed must not cost a search to the end.
const LONGEST_MARKED_TEXT: usize = 2000;

/// Each has a single and a doubled form, except the last two.
const MARKS: [(char, Style); 6] = [
    ('*', Style::Strong),
    ('_', Style::Emphasis),
    ('`', Style::Code),
    ('#', Style::Highlight),
    ('~', Style::Subscript),
    ('^', Style::Superscript),
];

/// The pieces for some markup, and its length.
pub(super) type Markup = (Vec<Inline>, usize);

/// Reads text that stands inside some marks.
#[derive(Clone, Copy)]
pub(super) struct Reader<'r, 't> {
    pub(super) source: &'r Source<'t>,
    /// The styles around the text, which cannot start again inside it.
    pub(super) open: &'r [Style],
    pub(super) is_in_link: bool,
}

pub(super) fn parse(source: &Source<'_>, text: &str) -> Vec<Inline> {
    Reader { source, open: &[], is_in_link: false }.parse(text)
}

impl Reader<'_, '_> {
    pub(super) fn parse(self, text: &str) -> Vec<Inline> {
        let (mut pieces, mut copied, mut at) = (Vec::new(), 0, 0);
        while let Some(next) = text[at..].chars().next() {
            let rest = &text[at..text.floor_char_boundary(at + LONGEST_MARKED_TEXT)];
            let is_in_word = text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
            let Some((markup, length)) = self.markup(rest, is_in_word) else {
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
    fn markup(self, text: &str, is_in_word: bool) -> Option<Markup> {
        match text.chars().next()? {
            '\\' => escaped(&text[1..]),
            '\n' => {
                let line = text[1..].lines().next()?;
                lines::is_comment(line.trim()).then(|| (Vec::new(), 1 + line.len()))
            }
            ' ' if text.starts_with(" +\n") => Some((vec![Inline::LineBreak], 2)),
            '&' => character_reference(text),
            '{' => self.attribute_reference(text).or_else(|| term_reference(text)),
            '"' | '\'' => self.quoted(text),
            '+' => self.passthrough(text, is_in_word),
            '<' => self.cross_reference(text),
            '[' => self.inline_anchor(text).or_else(|| self.with_role(text)),
            'a'..='z' if !is_in_word => self.web_link(text).or_else(|| self.inline_macro(text)),
            _ => self.marked(text, is_in_word),
        }
    }

    fn marked(self, text: &str, is_in_word: bool) -> Option<Markup> {
        let (style, inside, length) = self.between_marks(text, is_in_word)?;
        Some((vec![self.styled(style, inside)], length))
    }

    /// The style and the content of the marked text that `text` starts with, and its length.
    fn between_marks(self, text: &str, is_in_word: bool) -> Option<(Style, &str, usize)> {
        let &(mark, style) = MARKS.iter().find(|(mark, _)| text.starts_with(*mark))?;
        let is_script = matches!(style, Style::Subscript | Style::Superscript);
        let mark = &text[..if !is_script && text[1..].starts_with(mark) { 2 } else { 1 }];
        // Names are full of underscores, so not even two of them mark anything inside a word.
        let needs_whole_words = !is_script && (mark.len() == 1 || style == Style::Emphasis);
        let is_taken = |open: &Style| [style, Style::Code].contains(open);
        if self.open.iter().any(is_taken) || needs_whole_words && is_in_word {
            return None;
        }
        let rest = &text[mark.len()..];
        let inside = &rest[..closing_mark(rest, mark, needs_whole_words)?];
        let has_outer_blanks =
            inside.trim() != inside && (mark.len() == 1 || inside.trim().is_empty());
        let is_phrase = is_script && inside.contains(char::is_whitespace);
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
        let (_, inside, length) = self.between_marks(marked, false)?;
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
    fn passthrough(self, text: &str, is_in_word: bool) -> Option<Markup> {
        let mark = ["+++", "++", "+"].into_iter().find(|mark| text.starts_with(mark))?;
        let (inside, after) = text[mark.len()..].split_once(mark)?;
        let is_apart = !is_in_word && !after.starts_with(char::is_alphanumeric);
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
        let end = text[1..].find(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c))? + 1;
        let name = Some(&text[1..end]).filter(|_| text[end..].starts_with('}'))?;
        let defined = self.source.attributes.borrow().get(name).copied();
        Some((vec![Inline::text(defined.or_else(|| built_in_attribute(name))?)], end + 1))
    }
}

fn plain(text: &str) -> Option<Inline> {
    (!text.is_empty()).then(|| Inline::Text(single_spaced(text)))
}

/// What follows a backslash, if that takes its meaning away.
fn escaped(text: &str) -> Option<Markup> {
    let opener =
        ["<<", "[[", "stem:", "image:", "http"].into_iter().find(|start| text.starts_with(start));
    let mark = text.get(..1).filter(|first| "*_`#~^+{&|]".contains(first));
    opener.or(mark).map(|written| (vec![Inline::text(written)], 1 + written.len()))
}

/// Where in `text` the `mark` stands that ends it. One in a formula or a link does not count.
fn closing_mark(text: &str, mark: &str, needs_whole_words: bool) -> Option<usize> {
    let mut skipped_brackets = vec![("stem:[", "]"), ("pass:c[", "]`"), ("<<", ">>")];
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
