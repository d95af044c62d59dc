//! The keywords that open and close blocks, and the closing of blocks that a fault has left open.

use super::tokens::SEMICOLON;
use crate::Keyword::{self, *};
use crate::{Lexeme, Symbol, Token};

/// Each opener with its closer. Those that stand inside others come first.
pub(super) const BLOCKS: [(Keyword, Keyword); 13] = [
    (If, EndIf),
    (Repeat, EndRepeat),
    (Case, EndCase),
    (Alias, EndAlias),
    (Begin, End),
    (Local, EndLocal),
    (Constant, EndConstant),
    (Entity, EndEntity),
    (Type, EndType),
    (SubtypeConstraint, EndSubtypeConstraint),
    (Function, EndFunction),
    (Procedure, EndProcedure),
    (Rule, EndRule),
];

/// Whether `keyword` opens, divides or closes a block.
pub(super) fn shapes_block(keyword: Keyword) -> bool {
    matches!(keyword, Then | Else | Derive | Inverse | Unique | Where | EndSchema)
        || BLOCKS.iter().any(|&(opener, closer)| keyword == opener || keyword == closer)
}

pub(super) fn is_closer(keyword: Keyword) -> bool {
    BLOCKS.iter().any(|&(_, closer)| closer == keyword)
}

/// Whether the last of `lexemes` is the closer of a block that none of them opens.
pub(super) fn closes_nothing(lexemes: &[Lexeme]) -> bool {
    let last = lexemes.last().map(|last| last.token);
    let count =
        |keyword| lexemes.iter().filter(|lexeme| lexeme.token == Token::Keyword(keyword)).count();
    let block = BLOCKS.iter().find(|&&(_, closer)| last == Some(Token::Keyword(closer)));
    // A bare END is more likely the first half of another closer.
    block.is_some_and(|&(opener, closer)| closer != End && count(closer) > count(opener))
}

/// `piece` with each line and block that it leaves open closed by tokens of no width.
///
/// The grammar can then skip just the faulty lines, and an editor keeps the rest of the declaration.
pub(super) fn closed(piece: &[Lexeme]) -> Vec<Lexeme> {
    let mut closing = Closing { lexemes: Vec::with_capacity(piece.len()), awaited: Vec::new() };
    for (at, &lexeme) in piece.iter().enumerate() {
        let next = piece.get(at + 1).map(|next| next.token);
        match lexeme.token {
            // Before a colon it is meant as a name.
            Token::Keyword(keyword) if next != Some(Token::Symbol(Symbol::Colon)) => {
                closing.keyword(keyword, lexeme);
            }
            _ => closing.lexemes.push(lexeme),
        }
    }
    closing.close_down_to(0);
    closing.end_line();
    closing.lexemes
}

struct Closing {
    lexemes: Vec<Lexeme>,
    /// The closers of the open blocks, innermost last.
    awaited: Vec<Keyword>,
}

impl Closing {
    fn keyword(&mut self, keyword: Keyword, lexeme: Lexeme) {
        let previous = self.lexemes.last().map(|previous| previous.token);
        if let Some(depth) = self.awaited.iter().rposition(|&closer| closer == keyword) {
            self.close_down_to(depth + 1);
            self.awaited.pop();
            self.end_body(keyword);
        } else if let Some(&(_, closer)) = BLOCKS.iter().find(|&&(opener, _)| opener == keyword) {
            // A CASE arm starts after its label, not on a line of its own.
            if previous != Some(Token::Symbol(Symbol::Colon)) {
                self.end_line();
            }
            self.awaited.push(closer);
        } else if matches!(keyword, Derive | Inverse | Where | Else | Return)
            && previous != Some(Token::Symbol(Symbol::Colon))
            || keyword == Unique && !matches!(previous, Some(Token::Keyword(Of | Optional)))
        {
            self.end_line();
        }
        self.lexemes.push(lexeme);
    }

    fn close_down_to(&mut self, depth: usize) {
        for closer in self.awaited.split_off(depth).into_iter().rev() {
            self.end_body(closer);
            self.insert(Token::Keyword(closer));
        }
    }

    /// Gives a block what it must have before `closer`.
    fn end_body(&mut self, closer: Keyword) {
        self.end_line();
        let has_where = || self.lexemes.iter().any(|lexeme| lexeme.token == Token::Keyword(Where));
        match closer {
            EndFunction | EndRepeat | EndAlias => self.insert(SEMICOLON),
            EndRule if !has_where() => {
                self.insert(Token::Keyword(Where));
                self.insert(SEMICOLON);
            }
            _ => {}
        }
    }

    fn end_line(&mut self) {
        let is_boundary = |token| matches!(token, SEMICOLON | Token::Keyword(If | Then));
        let mut backwards = self.lexemes.iter().rev().map(|lexeme| lexeme.token);
        if backwards.find(|&token| is_boundary(token)) == Some(Token::Keyword(If)) {
            self.insert(Token::Keyword(Then));
        }
        if self.lexemes.last().is_some_and(|last| last.token != SEMICOLON) {
            self.insert(SEMICOLON);
        }
    }

    fn insert(&mut self, token: Token) {
        let at = self.lexemes.last().map_or(0, |last| last.end);
        self.lexemes.push(Lexeme { token, start: at, end: at });
    }
}
