//! Tokens that recovery looks for or puts in. One that is put in has no width, since the text lacks it.

use crate::{Keyword, Lexeme, Name, Symbol, Token};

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

pub(super) fn is_comparison(token: Token) -> bool {
    use Symbol::*;
    matches!(
        token,
        Token::Symbol(Equal | NotEqual | Less | Greater | LessOrEqual | GreaterOrEqual)
            | Token::Symbol(Same | NotSame)
            | Token::Keyword(Keyword::In | Keyword::Like)
    )
}
