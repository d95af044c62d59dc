//! Doc comments, from the schema's remarks and text.

use expressc_driver::{Compilation, Descriptions, without_markup};
use expressc_sema::{Damage, Tagged};
use expressc_syntax::Span;
use proc_macro2::TokenStream;
use quote::quote;

const DAMAGED: &str =
    "**Damaged:** the schema has errors here, and what depends on them is not evaluated.";

/// The remarks that describe something.
pub(crate) struct Remarks<'c>(Descriptions<'c>);

impl<'c> Remarks<'c> {
    pub(crate) fn new(compilation: &'c Compilation) -> Self {
        Self(Descriptions::new(compilation))
    }

    /// The remarks tagged for `subject`, or else the untagged ones that touch its text at `span`:
    /// on the lines just above it, and after it on its last line.
    pub(super) fn about(&self, subject: Tagged, span: Span) -> Doc {
        let mut doc = self.tagged(subject);
        if doc.0.is_empty() {
            doc.prose(&self.0.touching(span).join("\n"));
        }
        doc
    }

    pub(super) fn tagged(&self, subject: Tagged) -> Doc {
        let mut doc = Doc::default();
        for remark in self.0.tagged(subject) {
            if matches!(remark.block, None | Some("__note" | "__example")) {
                doc.prose(&without_markup(remark.text));
            }
        }
        doc
    }
}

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

    /// Adds a user's text, so that none of it is markup or a doctest.
    fn prose(&mut self, text: &str) {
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
