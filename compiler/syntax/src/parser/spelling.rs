//! Names that are misspelled keywords.

use super::Input;
use crate::{Diagnostic, Keyword, Lexeme, Span, Token, closest, codes};

/// A shorter word in capitals is near to some keyword by chance.
const SHORTEST_WORD: usize = 4;
/// A word that needs more edits to become a keyword is taken for a name.
const MOST_EDITS: usize = 2;

/// An error if `word` is a name that looks like a keyword.
pub(super) fn misspelling(input: Input<'_>, word: &Lexeme) -> Option<Diagnostic> {
    let Token::Name(name) = word.token else { return None };
    Some(not_a_keyword(input, input.span(word), misspelled_keyword(name.as_str())?))
}

pub(super) fn not_a_keyword(input: Input<'_>, at: Span, meant: Keyword) -> Diagnostic {
    let message = format!("`{}` is not a keyword", &input.text[at.range()]);
    Diagnostic::new(codes::UNEXPECTED_TOKEN, at, message).suggest(Some(meant))
}

/// The keyword that `word` was meant to be, if it looks like one.
pub(super) fn misspelled_keyword(word: &str) -> Option<Keyword> {
    let is_in_capitals =
        word.len() >= SHORTEST_WORD && !word.contains(|c: char| c.is_ascii_lowercase());
    let is_closer = word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("end"));
    let nearest = closest(word, Keyword::ALL.iter().map(|keyword| keyword.as_str()))?;
    let is_near = strsim::osa_distance(&word.to_ascii_uppercase(), nearest) <= MOST_EDITS;
    let keyword = Keyword::ALL.iter().copied().find(|keyword| keyword.as_str() == nearest);
    keyword.filter(|_| (is_in_capitals || is_closer) && is_near)
}
