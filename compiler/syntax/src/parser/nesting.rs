//! Refuses nesting so deep that a recursive pass could run out of stack.

use super::Input;
use crate::Keyword::*;
use crate::Symbol::*;
use crate::{Diagnostic, Lexeme, Token, codes};

/// How deep brackets, statements and aggregate types may each nest.
pub const NESTING_LIMIT: usize = 256;

pub(super) fn check(input: Input<'_>, piece: &[Lexeme]) -> Option<Diagnostic> {
    if piece.len() <= NESTING_LIMIT {
        return None;
    }
    let mut brackets = 0_usize;
    let mut statements = 0_usize;
    let mut algorithms = 0_usize;
    let mut aggregates = 0_usize;
    for lexeme in piece {
        let deeper = match lexeme.token {
            Token::Symbol(OpenParen | OpenBracket | OpenBrace) => {
                Some((&mut brackets, "expressions"))
            }
            Token::Keyword(If | Case | Repeat | Alias | Begin) => {
                Some((&mut statements, "statements"))
            }
            Token::Keyword(Function | Procedure | Rule) => Some((&mut algorithms, "algorithms")),
            Token::Keyword(Aggregate | Array | Bag | List | Set) => {
                Some((&mut aggregates, "aggregate types"))
            }
            _ => None,
        };
        if let Some((depth, what)) = deeper {
            *depth += 1;
            if *depth > NESTING_LIMIT {
                let message =
                    format!("{what} are nested more than {NESTING_LIMIT} deep, which is the limit");
                let error = Diagnostic::new(codes::TOO_DEEP, input.span(lexeme), message);
                return Some(error.help("move an inner part into a function or a type of its own"));
            }
        }
        match lexeme.token {
            Token::Symbol(CloseParen | CloseBracket | CloseBrace) => {
                brackets = brackets.saturating_sub(1)
            }
            Token::Keyword(EndIf | EndCase | EndRepeat | EndAlias | End) => {
                statements = statements.saturating_sub(1)
            }
            Token::Keyword(EndFunction | EndProcedure) => algorithms = algorithms.saturating_sub(1),
            Token::Symbol(Semicolon) => aggregates = 0,
            _ => {}
        }
    }
    None
}
