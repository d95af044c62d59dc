//! Puts in the parentheses that `a > 0 AND b > 0` lacks.

use super::tokens::{inserted, is_comparison};
use crate::Keyword::*;
use crate::Symbol::*;
use crate::{Lexeme, Token};

/// `piece` with each comparison around position `index` in parentheses, and where that expression then
/// ends. Nothing unless AND, OR or XOR stands between any two of them.
pub(super) fn around_comparisons(piece: &[Lexeme], index: usize) -> Option<(Vec<Lexeme>, usize)> {
    if !is_comparison(piece.get(index)?.token) {
        return None;
    }
    let (before, start) = scan_to_edge(piece, (0..index).rev(), -1);
    let (after, end) = scan_to_edge(piece, index..piece.len(), 1);
    let (mut start, end) = (start? + 1, end?);
    let mut comparisons = 0;
    let mut operands = Vec::new();
    for at in before.into_iter().rev().chain(after).chain([end]) {
        match piece[at].token {
            Token::Keyword(Not) if at == start => start += 1,
            token if at == end || matches!(token, Token::Keyword(And | Or | Xor)) => {
                match std::mem::take(&mut comparisons) {
                    0 => {}
                    1 => operands.push(start..at),
                    _ => return None,
                }
                start = at + 1;
            }
            token => comparisons += usize::from(is_comparison(token)),
        }
    }
    let mut lexemes = piece.to_vec();
    for operand in operands.iter().rev().take(MOST_PAIRS) {
        lexemes = inserted(&lexemes, operand.end, &[Token::Symbol(CloseParen)]);
        lexemes = inserted(&lexemes, operand.start, &[Token::Symbol(OpenParen)]);
    }
    Some((lexemes, end + 2 * operands.len()))
}

/// Each pair costs a copy of the piece, and nobody forgets more than this many.
const MOST_PAIRS: usize = 64;

/// Goes through `positions` to the edge of the expression. Returns those that lie in no brackets of
/// their own, and the edge. `direction` is 1 forwards and -1 backwards.
fn scan_to_edge(
    piece: &[Lexeme],
    positions: impl Iterator<Item = usize>,
    direction: isize,
) -> (Vec<usize>, Option<usize>) {
    let mut depth = 0;
    let mut found = Vec::new();
    for at in positions {
        match piece[at].token {
            Token::Symbol(OpenParen | OpenBracket | OpenBrace) => depth += direction,
            Token::Symbol(CloseParen | CloseBracket | CloseBrace) => depth -= direction,
            Token::Symbol(Semicolon) => return (found, Some(at)),
            _ if depth > 0 => {}
            Token::Symbol(Colon | Comma | Assign | Bar)
            | Token::Keyword(If | Then | While | Until | Where) => return (found, Some(at)),
            _ => found.push(at),
        }
        if depth < 0 {
            return (found, Some(at));
        }
    }
    (found, None)
}
