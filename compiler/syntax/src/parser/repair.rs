//! Changes the tokens of a faulty piece, so that the grammar gets past its first failure.
//!
//! The grammar only says where it is stuck, which may be far from the cause and tells nothing of what
//! to keep. So likely edits are tried on the tokens, and the piece is parsed again. An edit that gets
//! the parser well past the failure names the cause, and lets the rest of the piece be read:
//!
//! ```text
//! ENTITY lock; rise : REAL;  WR1: rise > 0;  WR2: rise <;  END_ENTITY;
//!                                      ^ stuck: WHERE before this line gets past it
//!                                                       ^ stuck: `?` stands in for the condition
//! ```
//!
//! That gives two errors, and an entity with its attribute, one rule and one rule without a value.
//! Edits that lose nothing are tried first. Inserted tokens have no width.

use std::ops::Range;

use super::blocks::shapes_block;
use super::failure::Failure;
use super::omitted::{self, Omission};
use super::spelling::misspelled_keyword;
use super::tokens::{SEMICOLON, inserted, lost_attributes};
use super::{Input, parentheses};
use crate::Keyword::{self, *};
use crate::{Lexeme, Span, Symbol, Token};

/// The tokens after one edit.
pub(super) struct Repair {
    pub(super) lexemes: Vec<Lexeme>,
    pub(super) edit: Edit,
}

pub(super) enum Edit {
    /// A semicolon goes here.
    Semicolon(Span),
    /// A semicolon would do here, but so would each of `others`, with another meaning.
    /// `?` stands in for both lines at `placeholder`, if they are rules.
    UnclearGap {
        at: Span,
        others: Vec<&'static str>,
        placeholder: Option<Span>,
    },
    Keyword(Omission),
    /// The name here is meant as this keyword.
    Spelling(Span, Keyword),
    /// Comparisons that AND or OR join are put in parentheses.
    Parentheses,
    /// `?` stands in for the expression here, or for the attributes of a UNIQUE rule.
    Placeholder(Span),
    /// A line of an entity is left out.
    Removal,
}

pub(super) fn repair(input: Input<'_>, piece: &[Lexeme], failure: &Failure) -> Option<Repair> {
    let stuck = Stuck { input, piece, index: failure.index(piece) };
    let semicolon = failure.expected.has(";").then(|| stuck.insert_semicolon()).flatten();
    semicolon
        .or_else(|| stuck.respell_keyword())
        .or_else(|| stuck.insert_keyword())
        .or_else(|| stuck.insert_parentheses())
        .or_else(|| stuck.replace_expression())
        .or_else(|| stuck.remove_line())
}

/// A piece, and the position of the token that the grammar could not take.
struct Stuck<'a> {
    input: Input<'a>,
    piece: &'a [Lexeme],
    index: usize,
}

impl Stuck<'_> {
    /// The position of the first failure in `lexemes`, if they have one.
    fn next_failure(&self, lexemes: &[Lexeme]) -> Option<usize> {
        let attempt = self.input.attempt(lexemes);
        attempt.builder.failures.first().map(|failure| failure.index(lexemes))
    }

    fn gets_past(&self, lexemes: &[Lexeme], index: usize) -> bool {
        self.next_failure(lexemes).is_none_or(|failure| failure > index)
    }

    fn insert_semicolon(&self) -> Option<Repair> {
        let end = self.piece[self.index.checked_sub(1)?].end;
        let gap = |found: &Lexeme| &self.input.text[end as usize..found.start as usize];
        if self.piece.get(self.index).is_some_and(|found| !gap(found).contains(['\n', '\r'])) {
            return None;
        }
        let lexemes = inserted(self.piece, self.index, &[SEMICOLON]);
        if !self.gets_past(&lexemes, self.index + 2) {
            return None;
        }
        let at = Span { file: self.input.file, start: end, end };
        let others = self.other_readings();
        if others.is_empty() {
            return Some(Repair { lexemes, edit: Edit::Semicolon(at) });
        }
        let (lexemes, placeholder) = match self.replace_expression() {
            Some(Repair { lexemes, edit: Edit::Placeholder(span) }) => (lexemes, Some(span)),
            _ => (lexemes, None),
        };
        Some(Repair { lexemes, edit: Edit::UnclearGap { at, others, placeholder } })
    }

    /// What else, in place of a semicolon, would join the line before the failure to the next.
    fn other_readings(&self) -> Vec<&'static str> {
        let joiners = [
            (Token::Keyword(Or), "an operator"),
            (Token::Symbol(Symbol::Comma), "`,`"),
            (Token::Symbol(Symbol::Colon), "`:`"),
            (Token::Symbol(Symbol::Assign), "`:=`"),
        ];
        let end = self.semicolon_from(self.index);
        let fitting = joiners.into_iter().filter(|&(token, _)| {
            end < self.piece.len()
                && self.gets_past(&inserted(self.piece, self.index, &[token]), end + 1)
        });
        let returns_value = self.piece[self.index - 1].token == Token::Keyword(Return)
            && matches!(self.piece.get(self.index), Some(Lexeme { token: Token::Name(_), .. }));
        let others = fitting.map(|(_, words)| words);
        others.chain(returns_value.then_some("a value in parentheses")).collect()
    }

    /// A misspelled `END_IF;` reads as a call, so the failure may come long after it.
    fn respell_keyword(&self) -> Option<Repair> {
        const MOST_TRIED: usize = 4;
        let suspects = (1..self.piece.len().min(self.index + 1)).rev().filter_map(|at| {
            let Token::Name(name) = self.piece[at].token else { return None };
            let starts_failing_line = at + 1 >= self.index && self.piece[at - 1].token == SEMICOLON;
            let word = if starts_failing_line { name.upper() } else { name.to_string() };
            Some((at, misspelled_keyword(&word).filter(|&keyword| shapes_block(keyword))?))
        });
        suspects.take(MOST_TRIED).find_map(|(at, keyword)| {
            let mut lexemes = self.piece.to_vec();
            lexemes[at].token = Token::Keyword(keyword);
            let edit = Edit::Spelling(self.input.span(&lexemes[at]), keyword);
            self.gets_past(&lexemes, self.semicolon_from(self.index))
                .then_some(Repair { lexemes, edit })
        })
    }

    /// Of the keywords that make the failing line and the next one right, the one that gets furthest.
    fn insert_keyword(&self) -> Option<Repair> {
        let line = self.line();
        let next_line_end = self.semicolon_from(line.end + 1);
        let attempts = omitted::candidates(self.piece, line).into_iter().filter_map(|omission| {
            let tokens = omission.tokens(self.piece);
            let lexemes = inserted(self.piece, omission.before, &tokens);
            let reach = self.next_failure(&lexemes).unwrap_or(usize::MAX);
            let repair = Repair { lexemes, edit: Edit::Keyword(omission) };
            let is_past = reach > next_line_end + tokens.len()
                || omission.is_labelled && reach > self.line().end + tokens.len();
            is_past.then_some((std::cmp::Reverse(reach), repair))
        });
        attempts.min_by_key(|&(reach, _)| reach).map(|(_, repair)| repair)
    }

    fn insert_parentheses(&self) -> Option<Repair> {
        let (lexemes, end) = parentheses::around_comparisons(self.piece, self.index)?;
        self.gets_past(&lexemes, end).then_some(Repair { lexemes, edit: Edit::Parentheses })
    }

    /// In a WHERE or UNIQUE rule, a derived attribute or a constant.
    fn replace_expression(&self) -> Option<Repair> {
        let line = self.line();
        let tokens = &self.piece[line.clone()];
        let clause = self.clause(line.start)?;
        let start = match clause {
            Unique if !self.is_unique_rule(&line) => return None,
            Where | Unique if omitted::label(tokens).is_some() => line.start + 2,
            Where | Unique => line.start,
            Derive | Constant => {
                let is_assign = |lexeme: &Lexeme| lexeme.token == Token::Symbol(Symbol::Assign);
                line.start + tokens.iter().position(is_assign)? + 1
            }
            _ => return None,
        };
        let terminator = self.piece.get(line.end)?;
        if self.index < start || tokens.iter().any(may_shape_block) {
            return None;
        }
        let span = match &self.piece[start..line.end] {
            [] => self.input.span(&self.piece[start - 1]).at_end(),
            expression => self.input.span_of(expression),
        };
        let token = if clause == Unique {
            Token::Name(lost_attributes())
        } else {
            Token::Symbol(Symbol::Question)
        };
        let mut lexemes = self.piece.to_vec();
        lexemes.splice(start..line.end, [Lexeme { token, start: span.start, end: span.end }]);
        if terminator.token != SEMICOLON {
            lexemes = inserted(&lexemes, start + 1, &[SEMICOLON]);
        }
        self.gets_past(&lexemes, start + 2)
            .then_some(Repair { lexemes, edit: Edit::Placeholder(span) })
    }

    /// Whether `line`, which follows UNIQUE, is no attribute that stands in the wrong place.
    fn is_unique_rule(&self, line: &Range<usize>) -> bool {
        !self.piece[line.clone()].iter().any(|lexeme| match lexeme.token {
            Token::Keyword(keyword) => !matches!(keyword, SelfValue | And | Or),
            token => token == Token::Symbol(Symbol::Assign),
        })
    }

    /// The grammar would take the UNIQUE in `a : SET OF UNIQUE b;` for the start of a clause.
    fn remove_line(&self) -> Option<Repair> {
        let line = self.line();
        let is_in_body = self.piece[0].token == Token::Keyword(Entity) && line.start > 0;
        let is_whole = self.piece.get(line.end).is_some_and(|last| last.token == SEMICOLON);
        let tokens = &self.piece[line.clone()];
        let is_attribute = omitted::label(tokens).is_some()
            && !tokens
                .iter()
                .any(|lexeme| lexeme.token != Token::Keyword(Unique) && may_shape_block(lexeme));
        if !(is_in_body && is_whole && is_attribute) {
            return None;
        }
        let lexemes = [&self.piece[..line.start], &self.piece[line.end + 1..]].concat();
        self.gets_past(&lexemes, line.start).then_some(Repair { lexemes, edit: Edit::Removal })
    }

    /// The tokens around the failure that lie between two semicolons or keywords of clauses.
    fn line(&self) -> Range<usize> {
        let is_boundary = |at: usize| match self.piece[at].token {
            Token::Keyword(Unique) => at == 0 || self.piece[at - 1].token == SEMICOLON,
            Token::Keyword(Derive | Inverse | Where | Local | Constant) => true,
            Token::Keyword(EndEntity | EndType | EndRule | EndConstant) => true,
            token => token == SEMICOLON,
        };
        let start = (0..self.index).rfind(|&at| is_boundary(at)).map_or(0, |at| at + 1);
        let end = (self.index..self.piece.len()).find(|&at| is_boundary(at));
        start..end.unwrap_or(self.piece.len())
    }

    fn semicolon_from(&self, start: usize) -> usize {
        (start..self.piece.len())
            .find(|&at| self.piece[at].token == SEMICOLON)
            .unwrap_or(self.piece.len())
    }

    /// The keyword of the clause or block that the line at `start` stands in.
    fn clause(&self, start: usize) -> Option<Keyword> {
        self.piece[..start]
            .windows(2)
            .rev()
            .map(|pair| (pair[0].token, pair[1].token))
            .find_map(|pair| match pair {
                (Token::Keyword(Of | Optional), _) => None,
                (_, Token::Keyword(keyword)) if shapes_block(keyword) => Some(keyword),
                _ => None,
            })
            .or((self.piece[0].token == Token::Keyword(Constant)).then_some(Constant))
    }
}

/// Whether leaving `lexeme` out could change which block the later lines belong to.
fn may_shape_block(lexeme: &Lexeme) -> bool {
    match lexeme.token {
        Token::Keyword(keyword) => shapes_block(keyword),
        Token::Name(name) => misspelled_keyword(name.as_str()).is_some_and(shapes_block),
        _ => false,
    }
}
