//! Doc comments, in which the text of a schema's author is never markup or a doctest.

use expressc_driver::{split_link, without_markup};
use expressc_sema::Damage;
use proc_macro2::TokenStream;
use quote::quote;

const DAMAGED: &str =
    "**Damaged:** the schema has errors here, and what depends on them is not evaluated.";

/// Stands for a link while the text around it is escaped. It is of Unicode's private use area.
const LINK_MARK: char = '\u{e000}';

/// The paragraphs of one doc comment, in Markdown.
#[derive(Default)]
pub(super) struct Doc(Vec<String>);

impl Doc {
    pub(super) fn line(text: impl Into<String>) -> Self {
        Self(vec![text.into()])
    }

    /// Adds a paragraph of our own.
    pub(super) fn and(mut self, text: impl Into<String>) -> Self {
        self.0.push(text.into());
        self
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn then(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    /// Puts text of our own before the first paragraph.
    pub(super) fn led_by(mut self, lead: &str) -> Self {
        self.0.first_mut().into_iter().for_each(|first| first.insert_str(0, lead));
        self
    }

    /// Adds a tagged remark. `path` gives the Rust item for the target of a link, if there is one.
    pub(super) fn remark(&mut self, text: &str, path: impl Fn(&str) -> Option<String>) {
        let text = text.replace(LINK_MARK, " ");
        let (mut marked, mut links, mut rest) = (String::new(), Vec::new(), text.as_str());
        while let Some(at) = rest.find('<') {
            marked.push_str(&rest[..at]);
            rest = &rest[at..];
            if let Some((target, label, after)) = split_link(rest)
                && let Some(path) = path(target.trim())
            {
                let label: Vec<_> = label.split_whitespace().map(escaped).collect();
                links.push(format!("[{}]({path})", label.join(" ")));
                marked.push(LINK_MARK);
                rest = after;
            } else {
                marked.push('<');
                rest = &rest[1..];
            }
        }
        self.prose(&without_markup(&(marked + rest)));
        if let Some(paragraph) = self.0.last_mut().filter(|_| !links.is_empty()) {
            let after_pieces = links.iter().map(String::as_str).chain([""]);
            *paragraph =
                paragraph.split(LINK_MARK).zip(after_pieces).flat_map(<[&str; 2]>::from).collect();
        }
    }

    /// Adds a user's text.
    pub(super) fn prose(&mut self, text: &str) {
        if !text.trim().is_empty() {
            self.0.push(text.trim().lines().map(escaped).collect::<Vec<String>>().join("\n"));
        }
    }

    /// Adds a declaration as it is written, with `summary` first unless a remark has given one.
    pub(super) fn declared(self, summary: String, text: &str) -> Self {
        let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(3.max(longest_run + 1));
        let described = if self.0.is_empty() { self.and(summary) } else { self };
        described.and(format!("{fence}text\n{text}\n{fence}"))
    }

    /// Adds the reasons for the first few of `damage`.
    pub(super) fn damaged<'d>(mut self, damage: impl Iterator<Item = &'d Damage>) -> Self {
        const SHOWN: usize = 5;
        let mut reasons: Vec<&str> = damage.map(|damage| &*damage.reason).collect();
        reasons.dedup();
        if !reasons.is_empty() {
            self.0.push(DAMAGED.into());
        }
        reasons.into_iter().take(SHOWN).for_each(|reason| self.prose(&reason.replace('`', "'")));
        self
    }

    pub(super) fn lines(&self) -> Vec<String> {
        // rustc refuses the characters that change the direction of text.
        let is_unsafe = |c: char| {
            c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        };
        let line = |line: &str| format!(" {}", line.replace(is_unsafe, " ")).trim_end().to_owned();
        self.0.join("\n\n").lines().map(line).collect()
    }
}

impl quote::ToTokens for Doc {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let lines = self.lines();
        tokens.extend(quote!(#(#[doc = #lines])*));
    }
}

/// `line` with a backslash before each character that Markdown would take for markup.
fn escaped(line: &str) -> String {
    let line = line.trim();
    let mut escaped = String::with_capacity(line.len());
    let number_length = line.len() - line.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    for (at, c) in line.char_indices() {
        let is_markup = match c {
            '_' => {
                !(line[..at].ends_with(char::is_alphanumeric)
                    && line[at + 1..].starts_with(char::is_alphanumeric))
            }
            '!' => line[at + 1..].starts_with(LINK_MARK),
            ':' => line[at..].starts_with("://"),
            // These start a list or underline a heading.
            '-' | '+' | '=' | '.' | ')' => at == number_length,
            _ => "\\`*[]<>#&|~".contains(c),
        };
        if is_markup {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
