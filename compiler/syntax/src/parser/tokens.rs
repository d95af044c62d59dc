//! Tokens that recovery puts in. They have no width, since the text does not have them.

use crate::{Lexeme, Name, Symbol, Token};

pub(super) const SEMICOLON: Token = Token::Symbol(Symbol::Semicolon);

/// `piece` with `tokens` before position `index`.
pub(super) fn inserted(piece: &[Lexeme], index: usize, tokens: &[Token]) -> Vec<Lexeme> {
    let at = index.checked_sub(1).map_or(piece[0].start, |previous| piece[previous].end);
    let new = tokens.iter().map(|&token| Lexeme { token, start: at, end: at });
    piece[..index].iter().copied().chain(new).chain(piece[index..].iter().copied()).collect()
}

/// Stands in for the attributes of a UNIQUE rule that cannot be read, and is left out of the tree.
/// No text spells this name.
pub(super) fn lost_attributes() -> Name {
    Name::new("?")
}
