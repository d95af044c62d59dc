//! The tokens of a reference path.

use expressc_module::{Text, Word};
use expressc_sema::Model;
use expressc_syntax::Name;
use logos::Logos;

use super::{Arrow, Comparison, GroupKind, LiteralKind};

/// Stands for an editor's cursor. It is a private character, so no real path has it.
pub(crate) const CURSOR: char = '\u{E000}';

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
// Blanks, the mark of a continued line, and comments.
#[logos(skip r"[\s\\]")]
#[logos(skip(r"--[^\n]*", allow_greedy = true))]
#[logos(subpattern name = r"[A-Za-z][A-Za-z0-9_]*|<<express:[^<>]*>>")]
// One letter or a number, which tells an index from a section in square brackets.
#[logos(subpattern index = r"\[([a-z]|[0-9]+)\]")]
pub(super) enum Token {
    #[regex(r"(?&name)(\.[ \t\r\n]*(?&name)( ?(?&index))*|(?&index)*)")]
    Term,
    /// `<Schema.name>`, or else a section that holds `entity.attribute`.
    #[regex(r"<[A-Za-z][A-Za-z0-9_]*(\.[A-Za-z][A-Za-z0-9_]*){1,2}>")]
    ShortLink,
    #[regex(r"'([^']|'')*'", |_| LiteralKind::String)]
    #[regex(r"[+-]?[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?", |_| LiteralKind::Number)]
    #[regex(r"\.[A-Za-z0-9_]+\.", |_| LiteralKind::Item)]
    Literal(LiteralKind),
    #[regex(r"/[A-Za-z_]+ ?\([^)]*\)/")]
    Template,
    #[token("<=", |_| Arrow::Subtype)]
    #[token("=>", |_| Arrow::Supertype)]
    #[token("->", |_| Arrow::Refers)]
    #[token("<-", |_| Arrow::ReferredBy)]
    #[token("*>", |_| Arrow::ExtendedBy)]
    #[token("<*", |_| Arrow::Extends)]
    #[token("=", |_| Arrow::EQUALS)]
    #[regex("<>|!=", |_| Arrow::Compares(Comparison::NotEqual))]
    #[token(">=", |_| Arrow::Compares(Comparison::GreaterOrEqual))]
    Arrow(Arrow),
    #[token("{", |_| GroupKind::Constraint)]
    #[token("[", |_| GroupKind::AllOf)]
    #[token("(", |_| GroupKind::OneOf)]
    #[token("<", |_| GroupKind::OneOrMore)]
    Open(GroupKind),
    #[token("}", |_| GroupKind::Constraint)]
    #[token("]", |_| GroupKind::AllOf)]
    #[token(")", |_| GroupKind::OneOf)]
    #[token(">", |_| GroupKind::OneOrMore)]
    Close(GroupKind),
    #[token("|")]
    Bar,
    #[token("!")]
    Not,
    #[token("*")]
    Star,
    /// The label of an alternative: `#1:`
    #[regex(r"#[0-9]+[a-z]?(, ?#[0-9]+[a-z]?)* ?:?")]
    Label,
    /// What `aimelt` may say in place of a name. `PATH` is also the name of an entity, so it is a term.
    #[regex(r"\$PATH|\$IDENTICAL_MAPPING|IDENTICAL[ \t\r\n]+MAPPING")]
    #[regex(r"NO[ \t\r\n]+MAPPING[ \t\r\n]+EXTENSION[ \t\r\n]+PROVIDED")]
    Phrase,
    #[token("\u{E000}")]
    Cursor,
    /// Anything else.
    Unexpected,
}

/// Settles the tokens that mean two things.
pub(super) fn tokens<'t>(text: &'t Text, model: &Model) -> Vec<(Token, Word<'t>)> {
    let mut tokens: Vec<(Token, Word<'t>)> = Vec::new();
    for (token, range) in Token::lexer(text.as_str()).spanned() {
        let (token, word) = (token.unwrap_or(Token::Unexpected), text.whole().slice(range));
        if token == Token::Literal(LiteralKind::Number)
            && let [.., (Token::Term, _), (before, _)] = &mut tokens[..]
            && let Some(comparison) = as_comparison(*before)
        {
            *before = Token::Arrow(Arrow::Compares(comparison));
        }
        let end = word.as_str().len();
        match token {
            Token::ShortLink if is_link(word, model) => tokens.push((Token::Term, word)),
            Token::ShortLink => tokens.extend([
                (Token::Open(GroupKind::OneOrMore), word.slice(0..1)),
                (Token::Term, word.slice(1..end - 1)),
                (Token::Close(GroupKind::OneOrMore), word.slice(end - 1..end)),
            ]),
            _ => tokens.push((token, word)),
        }
    }
    tokens
}

/// What `token` means between a name and a number.
fn as_comparison(token: Token) -> Option<Comparison> {
    match token {
        Token::Open(GroupKind::OneOrMore) => Some(Comparison::Less),
        Token::Close(GroupKind::OneOrMore) => Some(Comparison::Greater),
        Token::Arrow(Arrow::Subtype) => Some(Comparison::LessOrEqual),
        _ => None,
    }
}

/// A section is never all of a text, and never starts with a schema or has two dots.
fn is_link(word: Word<'_>, model: &Model) -> bool {
    let first = word.names().next().and_then(|first| Name::existing(first.as_str()));
    word.text().as_str().trim() == word.as_str()
        || word.names().count() > 2
        || first.is_some_and(|name| model.schema_named(name).is_some())
}
