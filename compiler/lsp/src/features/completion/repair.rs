//! Finishes the half-typed text at the cursor, so that the checker can say what is in scope there.
//!
//! `WR1: SIZEOF(QUERY(b <* boats | b.` does not parse, so nothing knows the type of `b`. A name is put
//! at the cursor, and then each of a few endings is tried, first alone and then after the closing
//! brackets. Here `b.name_being_typed));` parses, and the checker finds the type of `b` as usual.

use expressc_syntax::ast::Schema;
use expressc_syntax::{Edition, FileId, Keyword, Lexeme, Symbol, Token, parse};

/// Stands for the name being typed.
pub(super) const PLACEHOLDER: &str = "name_being_typed";

/// What may be missing after the name, once its brackets are closed.
const ENDINGS: [&str; 9] = [
    "",
    ";",
    " : REAL;",
    " := ?;",
    " THEN",
    " THEN ; END_IF;",
    " OF END_CASE;",
    "; ; END_REPEAT;",
    " TO 1; ; END_REPEAT;",
];

/// What an entity, a type or an algorithm that was only just opened lacks.
const DECLARATION_ENDINGS: [&str; 4] =
    ["; END_ENTITY;", "; END_TYPE;", "; END_FUNCTION;", "; END_RULE;"];

/// `text` with a name in place of `word`, and the ending that leaves the fewest syntax errors.
/// `before` holds the tokens ahead of the word.
pub(super) fn finish(
    text: &str,
    word: std::ops::Range<usize>,
    before: &[Lexeme],
    edition: Edition,
) -> String {
    let closers = closers(before);
    let closed =
        ENDINGS.iter().chain(&DECLARATION_ENDINGS).map(|ending| format!("{closers}{ending}"));
    let mut least_cost = usize::MAX;
    let mut best = String::new();
    for ending in ENDINGS.map(String::from).into_iter().chain(closed) {
        let candidate =
            format!("{}{PLACEHOLDER}{ending}{}", &text[..word.start], &text[word.end..]);
        let (file, errors) = parse(FileId::default(), &candidate, edition);
        let is_damaged = file.schemas.iter().any(|schema| is_damaged_at(schema, word.start));
        // Damage at the cursor decides only between equal numbers of errors.
        let cost = 2 * errors.len() + usize::from(is_damaged);
        if cost < least_cost {
            (least_cost, best) = (cost, candidate);
        }
        if cost == 0 {
            break;
        }
    }
    best
}

fn is_damaged_at(schema: &Schema, offset: usize) -> bool {
    let mut declarations = schema.declarations.iter();
    let holder = declarations.find(|declaration| declaration.span().range().contains(&offset));
    holder.map_or(schema.damaged, |declaration| declaration.is_damaged())
}

/// The tokens since the last semicolon.
pub(super) fn last_line(before: &[Lexeme]) -> &[Lexeme] {
    let mut lines = before.rsplit(|lexeme| lexeme.token == Token::Symbol(Symbol::Semicolon));
    lines.next().unwrap_or_default()
}

/// The text that closes every bracket opened since the last semicolon.
fn closers(before: &[Lexeme]) -> String {
    let mut open = Vec::new();
    let mut previous = Token::Invalid;
    for lexeme in last_line(before) {
        match lexeme.token {
            Token::Symbol(Symbol::OpenParen) if previous == Token::Keyword(Keyword::Query) => {
                open.push(" | TRUE)")
            }
            Token::Symbol(Symbol::OpenParen) => open.push(")"),
            Token::Symbol(Symbol::OpenBracket) => open.push("]"),
            Token::Symbol(Symbol::OpenBrace) => open.push(" < 0}"),
            Token::Symbol(Symbol::Bar) => {
                if let Some(closer) = open.last_mut() {
                    *closer = ")";
                }
            }
            Token::Symbol(Symbol::CloseParen | Symbol::CloseBracket | Symbol::CloseBrace) => {
                open.truncate(open.len().saturating_sub(1))
            }
            _ => {}
        }
        previous = lexeme.token;
    }
    open.into_iter().rev().collect()
}
