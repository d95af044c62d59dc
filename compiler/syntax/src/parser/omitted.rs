//! The keywords whose omission could explain a failure.

use std::ops::Range;

use super::Input;
use super::blocks::{BLOCKS, is_closer};
use super::tokens::{SEMICOLON, is_comparison};
use crate::Keyword::{self, *};
use crate::{Diagnostic, Lexeme, Name, Symbol, Token, codes};

/// A keyword that may be missing.
#[derive(Clone, Copy)]
pub(super) struct Omission {
    pub(super) keyword: Keyword,
    /// The position of the token that it belongs before.
    pub(super) before: usize,
    /// A label such as `WR1` says that the line is meant for this clause, whatever follows it.
    pub(super) is_labelled: bool,
}

/// What could be missing before `line`, the tokens of `piece` in which the grammar failed.
///
/// Much that is faulty also reads as a rule, such as an attribute without its type. So WHERE and UNIQUE
/// are proposed only for a line that looks like one.
pub(super) fn candidates(piece: &[Lexeme], line: Range<usize>) -> Vec<Omission> {
    let Token::Keyword(opener) = piece[0].token else { return Vec::new() };
    let tokens = &piece[line.clone()];
    let labelled = label(tokens).and_then(clause_of_label);
    let has = |keyword| piece.iter().any(|lexeme| lexeme.token == Token::Keyword(keyword));
    let mut keywords = match opener {
        _ if line.start == 0 => Vec::new(),
        Entity if labelled.is_none() => vec![Derive, Inverse],
        Function | Procedure | Rule if has(EndLocal) => vec![Local],
        Function | Procedure | Rule if has(Local) => vec![EndLocal],
        _ => Vec::new(),
    };
    if matches!(opener, Entity | Type | Rule) && line.start > 0 {
        keywords.extend(labelled);
        keywords.extend((opener == Entity && lists_names(tokens)).then_some(Unique));
        keywords.extend((opener != Entity || tokens.iter().any(is_of_condition)).then_some(Where));
    }
    if tokens.is_empty() && piece.len() <= line.end + 1 {
        keywords = BLOCKS.iter().filter(|block| block.0 == opener).map(|block| block.1).collect();
    }
    let mut omissions = Vec::new();
    for keyword in keywords {
        let before = match keyword {
            Unique | Where => first_labelled(piece, line.start, keyword),
            _ => line.start,
        };
        omissions.push(Omission { keyword, before, is_labelled: labelled == Some(keyword) });
    }
    omissions
}

/// The name in `name : …`.
pub(super) fn label(line: &[Lexeme]) -> Option<Name> {
    match line {
        [Lexeme { token: Token::Name(name), .. }, colon, ..] => {
            (colon.token == Token::Symbol(Symbol::Colon)).then_some(*name)
        }
        _ => None,
    }
}

/// WHERE for a label such as `WR1`, and UNIQUE for one such as `UR1`.
#[doc(hidden)]
pub fn clause_of_label(label: Name) -> Option<Keyword> {
    let (letters, number) = label.lower().split_at_checked(2)?;
    let keyword =
        [("wr", Where), ("ur", Unique)].into_iter().find(|(start, _)| *start == letters)?.1;
    number.starts_with(|c: char| c.is_ascii_digit()).then_some(keyword)
}

/// `UR1: id;` reads as an attribute, so the clause may start some lines above the failure.
fn first_labelled(piece: &[Lexeme], mut start: usize, keyword: Keyword) -> usize {
    const LINE_LENGTH: usize = ["UR1", ":", "id", ";"].len();
    while let Some(previous) = start.checked_sub(LINE_LENGTH).filter(|&at| at > 0)
        && piece[previous - 1].token == SEMICOLON
        && label(&piece[previous..]).and_then(clause_of_label) == Some(keyword)
    {
        start = previous;
    }
    start
}

/// Whether a line is `label : a, b` or has `SELF\a.b` without a type.
fn lists_names(line: &[Lexeme]) -> bool {
    let listed = &line[if label(line).is_some() { 2 } else { 0 }..];
    let has = |symbol| listed.iter().any(|lexeme| lexeme.token == Token::Symbol(symbol));
    !has(Symbol::Colon) && has(Symbol::Comma) || label(line).is_some() && has(Symbol::Backslash)
}

fn is_of_condition(lexeme: &Lexeme) -> bool {
    is_comparison(lexeme.token)
        || matches!(lexeme.token, Token::Function(_) | Token::Keyword(Not | And | Or | Xor))
}

impl Omission {
    /// The keyword, and the semicolon of a closer unless that is there.
    pub(super) fn tokens(self, piece: &[Lexeme]) -> Vec<Token> {
        let has_semicolon = piece.get(self.before).is_some_and(|next| next.token == SEMICOLON);
        let semicolon = (is_closer(self.keyword) && !has_semicolon).then_some(SEMICOLON);
        std::iter::once(Token::Keyword(self.keyword)).chain(semicolon).collect()
    }

    /// `next` is the token after the piece.
    pub(super) fn error(
        self,
        input: Input<'_>,
        piece: &[Lexeme],
        next: Option<&Lexeme>,
    ) -> Diagnostic {
        let Self { keyword, before, .. } = self;
        let gap = input.span(&piece[before - 1]).at_end();
        let (at, place) = match piece.get(before).or(next) {
            Some(found) => (input.span(found), "before this"),
            None => (gap, "at the end of the file"),
        };
        let text = format!("{keyword}{}", if self.tokens(piece).len() > 1 { ";" } else { "" });
        let mut error =
            Diagnostic::new(codes::UNEXPECTED_TOKEN, at, format!("`{keyword}` is missing {place}"));
        // The line may as well be meant as an explicit attribute, without the value.
        if keyword != Derive {
            error = error.fix(format!("Add `{text}`"), gap, format!("\n{text}"));
        }
        let opener =
            BLOCKS.iter().find(|&&(_, closer)| closer == keyword).and_then(|&(opener, _)| {
                piece[..before].iter().rfind(|lexeme| lexeme.token == Token::Keyword(opener))
            });
        match (opener, keyword) {
            (Some(opener), _) => error.also(
                input.span(opener),
                format!("this `{}` is still open", &input.text[opener.range()]),
            ),
            (_, Derive) => error
                .label("this reads as a derived attribute")
                .note("an explicit attribute has no default value"),
            (_, Inverse) => error.label("this reads as an inverse attribute"),
            (_, Unique) => error.label("this reads as a uniqueness rule"),
            (_, Where) => error.label("this reads as a rule"),
            _ => error.label("this reads as a local variable"),
        }
    }
}
