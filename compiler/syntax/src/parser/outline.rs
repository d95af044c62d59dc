//! Leaves the statements and the WHERE conditions out of a declaration, before the grammar sees it.
//!
//! Those are most of a library's tokens, and checking a module needs few of them.
//!
//! ```text
//! ENTITY a; x : REAL; WHERE wr1 : f(x) > 0; END_ENTITY;    ENTITY a; x : REAL; WHERE wr1 : ?; END_ENTITY;
//! FUNCTION f (x : REAL) : REAL; RETURN (x); END_FUNCTION;  FUNCTION f (x : REAL) : REAL; ; END_FUNCTION;
//! ```
//!
//! A mistake in what is left out must cost no more than its own rule or algorithm. So a declaration is
//! parsed whole if its rules hold anything that could belong to another clause.

use super::blocks::shapes_block;
use super::omitted::label;
use super::tokens::SEMICOLON;
use crate::Keyword::*;
use crate::{Lexeme, Symbol, Token};

/// The tokens of `piece` without its bodies. Nothing if it has none, or must be parsed whole.
pub(super) fn without_bodies(piece: &[Lexeme]) -> Option<Vec<Lexeme>> {
    let (inside, end) = piece.split_at(piece.len().checked_sub(2)?);
    let Token::Keyword(opener) = inside.first()?.token else { return None };
    let rules = || inside.iter().position(|lexeme| lexeme.token == Token::Keyword(Where));
    let (head, rules) = match opener {
        Entity | Type => rules().map(|at| (at, at))?,
        Rule => (head_length(inside)?, rules()?),
        Function | Procedure => (head_length(inside)?, inside.len()),
        _ => return None,
    };
    let mut outline = inside[..head].to_vec();
    // The last semicolon stands for all statements.
    outline.extend(inside.get(head..rules)?.last());
    if let Some((keyword, lines)) = inside[rules..].split_first() {
        outline.push(*keyword);
        for line in lines.split_inclusive(|lexeme| lexeme.token == SEMICOLON) {
            add_rule(line, &mut outline)?;
        }
    }
    outline.extend(end);
    Some(outline)
}

/// How many tokens of an algorithm come before its statements. Nothing if it declares anything but variables.
fn head_length(algorithm: &[Lexeme]) -> Option<usize> {
    let mut depth = 0;
    let mut length = None;
    for (at, lexeme) in algorithm.iter().enumerate().skip(1) {
        match lexeme.token {
            Token::Symbol(Symbol::OpenParen) => depth += 1,
            Token::Symbol(Symbol::CloseParen) => depth -= 1,
            SEMICOLON if depth == 0 && length.is_none() => length = Some(at + 1),
            Token::Keyword(EndLocal) => length = Some(at + 2),
            Token::Keyword(Constant | Entity | Type | Function | Procedure | SubtypeConstraint) => {
                return None;
            }
            _ => {}
        }
    }
    length.filter(|&length| length <= algorithm.len())
}

/// Adds the rule `line`, with `?` for its condition.
fn add_rule(line: &[Lexeme], outline: &mut Vec<Lexeme>) -> Option<()> {
    let (semicolon, rule) = line.split_last()?;
    let (label, condition) = rule.split_at(if label(rule).is_some() { 2 } else { 0 });
    let is_of_other_clause = |lexeme: &Lexeme| match lexeme.token {
        Token::Keyword(keyword) => shapes_block(keyword) || keyword == For,
        token => matches!(token, Token::Invalid | Token::Symbol(Symbol::Assign)),
    };
    if condition.iter().any(is_of_other_clause) {
        return None;
    }
    let (start, end) = (condition.first()?.start, condition.last()?.end);
    outline.extend(label);
    outline.extend([Lexeme { token: Token::Symbol(Symbol::Question), start, end }, *semicolon]);
    Some(())
}
