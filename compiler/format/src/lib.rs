//! Lays out EXPRESS text in the house style of the STEP modules, losing nothing.
//!
//! The printer walks the tokens rather than the tree. It writes each token and remark once and in
//! order, and chooses only the space between them.

mod blocks;
mod files;
mod spacing;
#[cfg(test)]
mod tests;
mod wrap;
mod writer;

use std::fmt;
use std::str::FromStr;

pub use expressc_driver::with_line_ends_of;
use expressc_syntax::{Diagnostic, Edition, FileId, Token, Tokens, parse, tokenize};
use serde::Deserialize;

#[doc(hidden)]
pub use self::files::{Formatted, Formatter, Unformatted};
use self::writer::Writer;

/// How to lay text out. This is also the `[fmt]` table of `expressc.toml`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Style {
    /// The column that lines stay within, unless a token or a remark is too long for it.
    pub width: u16,
    /// The letter case of reserved words.
    pub keyword_case: KeywordCase,
}

impl Default for Style {
    fn default() -> Self {
        Self { width: 100, keyword_case: KeywordCase::Upper }
    }
}

/// The letter case of reserved words.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum KeywordCase {
    /// `END_ENTITY`
    Upper,
    /// `end_entity`
    Lower,
    /// As written.
    Preserve,
}

impl FromStr for KeywordCase {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(text))
            .map_err(|error| error.to_string())
    }
}

/// Why text was left as it is.
#[derive(Debug)]
#[non_exhaustive]
pub enum Refusal {
    /// The text has these syntax errors.
    Syntax(Vec<Diagnostic>),
    /// The result would not have the same tokens and remarks, which is a fault in the formatter.
    Unfaithful,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(errors) => write!(
                f,
                "it has a syntax error: {}",
                errors.first().map_or("", |error| &error.message)
            ),
            Self::Unfaithful => f.write_str(
                "formatting would change more than its layout, which is a fault in expressc",
            ),
        }
    }
}

/// Formats `text`, whose lines end in `\n`, and verifies that only its layout has changed.
///
/// ```
/// use expressc_syntax::{Edition, FileId};
///
/// let text = "schema s; end_schema;";
/// let tidy = expressc_format::format(FileId::default(), text, Edition::Second, Default::default());
/// assert!(tidy.is_ok_and(|tidy| tidy.starts_with("SCHEMA s;\n")));
/// ```
pub fn format(file: FileId, text: &str, edition: Edition, style: Style) -> Result<String, Refusal> {
    let ((_, errors), tokens) =
        rayon::join(|| parse(file, text, edition), || tokenize(file, text, edition));
    if !errors.is_empty() {
        return Err(Refusal::Syntax(errors));
    }
    lay_out(file, text, &tokens, edition, style)
}

/// Like [`format()`], for a caller that has just parsed `text` without an error.
pub fn format_parsed(text: &str, edition: Edition, style: Style) -> Result<String, Refusal> {
    let file = FileId::default();
    lay_out(file, text, &tokenize(file, text, edition), edition, style)
}

fn lay_out(
    file: FileId,
    text: &str,
    tokens: &Tokens,
    edition: Edition,
    style: Style,
) -> Result<String, Refusal> {
    let mut writer = Writer::new(text, tokens, style);
    writer.file();
    let formatted = writer.finish();
    let is_faithful =
        contents(text, tokens).eq(contents(&formatted, &tokenize(file, &formatted, edition)));
    if is_faithful { Ok(formatted) } else { Err(Refusal::Unfaithful) }
}

/// What formatting must not change.
#[derive(PartialEq)]
enum Content<'t> {
    /// A token, with its spelling unless it is a reserved word.
    Token(Token, &'t str),
    Remark {
        tokens_before: usize,
        text: &'t str,
    },
}

fn contents<'t>(text: &'t str, tokens: &'t Tokens) -> impl Iterator<Item = Content<'t>> {
    let lexemes = tokens.lexemes.iter().map(|lexeme| {
        let spelling = if spacing::is_reserved(lexeme.token) { "" } else { &text[lexeme.range()] };
        Content::Token(lexeme.token, spelling)
    });
    let remarks = tokens.remarks.iter().map(|remark| Content::Remark {
        tokens_before: tokens.lexemes.partition_point(|it| it.start < remark.span.start),
        text: &text[remark.span.range()],
    });
    lexemes.chain(remarks)
}
