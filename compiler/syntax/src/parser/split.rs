//! Finds where top-level pieces begin and end, also when their text is faulty.

use std::ops::Range;

use super::tokens::SEMICOLON;
use crate::Keyword::{self, *};
use crate::{Lexeme, Token};

/// Large enough to be worth a task of its own, and small enough to keep all cores busy.
const PART_SIZE: usize = 32 * 1024;
/// A top-level declaration is indented no more than this.
const DEEPEST_INDENT: usize = 16;

/// Cuts a large text before lines that seem to open a declaration.
pub(super) fn parts(text: &str) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    let mut start = 0;
    while let Some(rest) = text.as_bytes().get(start + PART_SIZE..) {
        let line_starts = memchr::memchr_iter(b'\n', rest).map(|at| start + PART_SIZE + at + 1);
        let Some(cut) = line_starts
            .into_iter()
            .find(|&at| follows_blank_line(text, at) && opens_declaration(&text.as_bytes()[at..]))
        else {
            break;
        };
        parts.push(start..cut);
        start = cut;
    }
    parts.push(start..text.len());
    parts
}

/// A function that is nested in another rarely follows a blank line.
fn follows_blank_line(text: &str, at: usize) -> bool {
    let before = &text.as_bytes()[..at];
    before.ends_with(b"\n\n") || before.ends_with(b"\n\r\n")
}

fn opens_declaration(line: &[u8]) -> bool {
    let indent =
        line.iter().take(DEEPEST_INDENT).take_while(|&&byte| byte == b' ' || byte == b'\t').count();
    let code = &line[indent..];
    ["ENTITY ", "TYPE ", "FUNCTION ", "RULE "].into_iter().any(|word| {
        code.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    })
}

/// How many of `lexemes`, at least one, belong to the piece that they start with.
pub(super) fn piece_length(lexemes: &[Lexeme]) -> usize {
    let closer = match opener(lexemes, 0) {
        Some(Function | Procedure | Rule) => return algorithm_length(lexemes),
        Some(Entity) => Some(EndEntity),
        Some(Type) => Some(EndType),
        Some(Constant) => Some(EndConstant),
        Some(SubtypeConstraint) => Some(EndSubtypeConstraint),
        Some(_) => None,
        None => {
            return (1..lexemes.len())
                .find(|&at| opener(lexemes, at).is_some())
                .unwrap_or(lexemes.len());
        }
    };
    for (at, lexeme) in lexemes.iter().enumerate().skip(1) {
        match lexeme.token {
            SEMICOLON if closer.is_none() => return at + 1,
            Token::Keyword(keyword) if Some(keyword) == closer => {
                return past_semicolon(lexemes, at);
            }
            Token::Keyword(_) if opener(lexemes, at).is_some() => return at,
            _ => {}
        }
    }
    lexemes.len()
}

/// Declarations nest in an algorithm only before its statements. A later one shows a missing end.
fn algorithm_length(lexemes: &[Lexeme]) -> usize {
    let mut depth = 1_usize;
    let mut may_nest = true;
    // If nothing ends it and it has no statements, what seemed nested in it only follows it.
    let mut first_nested = None;
    for (at, lexeme) in lexemes.iter().enumerate().skip(1) {
        let Token::Keyword(keyword) = lexeme.token else { continue };
        match keyword {
            EndFunction | EndProcedure | EndRule if depth == 1 => {
                return past_semicolon(lexemes, at);
            }
            EndFunction | EndProcedure | EndRule => (depth, may_nest) = (depth - 1, true),
            Return | If | Repeat | Case | Begin | Alias => {
                may_nest = false;
                first_nested = first_nested.filter(|_| depth > 1);
            }
            _ => match opener(lexemes, at) {
                Some(Schema | EndSchema | Use | Reference) => return first_nested.unwrap_or(at),
                Some(_) if !may_nest => return first_nested.unwrap_or(at),
                Some(Constant) | None => {}
                Some(nested) => {
                    first_nested.get_or_insert(at);
                    depth += usize::from(matches!(nested, Function | Procedure | Rule));
                }
            },
        }
    }
    first_nested.unwrap_or(lexemes.len())
}

fn past_semicolon(lexemes: &[Lexeme], at: usize) -> usize {
    let is_semicolon = |at: usize| lexemes.get(at).is_some_and(|next| next.token == SEMICOLON);
    // In `END_ENTITY name;` the name is one fault, not the start of something else.
    if is_semicolon(at + 1) {
        at + 2
    } else if is_semicolon(at + 2) && opener(lexemes, at + 1).is_none() {
        at + 3
    } else {
        at + 1
    }
}

/// The keyword at `at` if it opens a piece, which it does not in a mistake such as `type : STRING;`.
pub(super) fn opener(lexemes: &[Lexeme], at: usize) -> Option<Keyword> {
    let Token::Keyword(keyword) = lexemes[at].token else { return None };
    let next = lexemes.get(at + 1).map(|next| next.token);
    let opens = match keyword {
        EndSchema => true,
        Schema | Use | Reference | Constant | Entity | Type | Function | Procedure | Rule
        | SubtypeConstraint => !matches!(next, Some(Token::Symbol(_))),
        _ => false,
    };
    opens.then_some(keyword)
}
