//! What goes between two tokens on one line, and how wide that makes a run of tokens.

use std::ops::Range;

use expressc_syntax::Keyword::{self, *};
use expressc_syntax::Symbol::*;
use expressc_syntax::{Remark, RemarkKind, Token, Tokens};

/// `Style::width` is a `u16`, and sums of this number do not overflow.
const WIDER_THAN_ANY_LINE: usize = 1 << 20;

/// What the printer needs to know about one token.
#[derive(Clone, Copy, Default)]
pub(crate) struct TokenLayout {
    /// Whether a space goes before it on one line.
    pub(crate) is_spaced: bool,
    /// Whether a remark before it ends the line.
    pub(crate) starts_line: bool,
    /// For an opening bracket, the position of the closing one; for any other token, its own.
    pub(crate) closing_bracket: u32,
    /// The position of the first remark after the token before.
    first_remark: u32,
    /// Where it starts and ends if the whole file stood on one line.
    start: u32,
    end: u32,
    /// How many tokens up to this one start a line.
    line_starts: u32,
}

/// A layout for each token, and one for the end of the file.
pub(crate) struct TokenLayouts(Vec<TokenLayout>);

impl TokenLayouts {
    pub(crate) fn new(text: &str, Tokens { lexemes, remarks, .. }: &Tokens) -> Self {
        let mut layouts: Vec<TokenLayout> = Vec::with_capacity(lexemes.len() + 2);
        // Each open bracket, and whether the colons inside it go without spaces.
        let mut open: Vec<(usize, bool)> = Vec::new();
        let mut layout = TokenLayout::default();
        let mut next_remark = 0;
        let mut omits_next_space = true;
        for (position, lexeme) in lexemes.iter().enumerate() {
            let previous =
                position.checked_sub(1).map_or(Token::Invalid, |before| lexemes[before].token);
            let is_tight_colon = lexeme.token == Token::Symbol(Colon)
                && (open.last().is_some_and(|&(_, tight)| tight)
                    || matches!(previous, Token::Keyword(Generic | GenericEntity | Aggregate)));
            layout.is_spaced = !omits_next_space
                && !is_tight_colon
                && !has_no_space_before(previous, lexeme.token);
            omits_next_space = is_tight_colon || has_no_space_after(previous, lexeme.token);
            layout.first_remark = next_remark as u32;
            layout.closing_bracket = position as u32;
            layout.starts_line = false;
            layout.start = layout.end;
            while let Some(remark) =
                remarks.get(next_remark).filter(|remark| remark.span.start < lexeme.start)
            {
                layout.starts_line |= ends_line(text, remark);
                layout.start += 1 + columns(&text[remark.span.range()]) as u32;
                (layout.is_spaced, next_remark) = (true, next_remark + 1);
            }
            layout.start += u32::from(layout.is_spaced);
            layout.end = layout.start + columns(&text[lexeme.range()]) as u32;
            layout.line_starts += u32::from(layout.starts_line);
            match lexeme.token {
                Token::Symbol(OpenBracket) => {
                    open.push((position, ends_operand(previous) || takes_bounds(previous)))
                }
                Token::Symbol(OpenParen | OpenBrace) => open.push((position, false)),
                Token::Symbol(CloseParen | CloseBracket | CloseBrace) => {
                    if let Some((opener, _)) = open.pop() {
                        layouts[opener].closing_bracket = position as u32;
                    }
                }
                _ => {}
            }
            layouts.push(layout);
        }
        layouts.extend(
            [next_remark, remarks.len()]
                .map(|first| TokenLayout { first_remark: first as u32, ..layout }),
        );
        Self(layouts)
    }

    pub(crate) fn get(&self, position: usize) -> TokenLayout {
        self.0[position]
    }

    /// Takes the space from before the colon after a rule label.
    pub(crate) fn tighten(&mut self, position: usize) {
        self.0[position].is_spaced = !self.remarks_before(position).is_empty();
    }

    /// The positions of the remarks just before a token.
    pub(crate) fn remarks_before(&self, position: usize) -> Range<usize> {
        self.0[position].first_remark as usize..self.0[position + 1].first_remark as usize
    }

    /// How wide `tokens` are on one line. More than any line, if a remark among them forbids that.
    pub(crate) fn width(&self, tokens: &Range<usize>) -> usize {
        if tokens.is_empty() {
            return 0;
        }
        let (first, last) = (self.0[tokens.start], self.0[tokens.end - 1]);
        if last.line_starts > first.line_starts {
            WIDER_THAN_ANY_LINE
        } else {
            (last.end - first.start) as usize
        }
    }
}

pub(crate) fn columns(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

/// How many line ends stand in the blank text before `offset`. The start of the file counts as one.
pub(crate) fn line_ends_before(text: &str, offset: u32) -> usize {
    let before = &text.as_bytes()[..offset as usize];
    let filled = before.iter().rposition(|&byte| !byte.is_ascii_whitespace() && byte != 0x0B);
    before[filled.map_or(0, |at| at + 1)..].iter().filter(|&&byte| byte == b'\n').count()
        + usize::from(filled.is_none())
}

/// Whether the token after `remark` must go on a new line.
fn ends_line(text: &str, remark: &Remark) -> bool {
    remark.kind == RemarkKind::Tail
        || line_ends_before(text, remark.span.start) > 0
        || text[remark.span.range()].contains('\n')
}

pub(crate) fn is_reserved(token: Token) -> bool {
    matches!(token, Token::Keyword(_) | Token::Function(_) | Token::Procedure(_))
}

/// Whether a `+`, `-` or `[` after `token` applies to it.
pub(crate) fn ends_operand(token: Token) -> bool {
    match token {
        Token::Keyword(keyword) => {
            matches!(keyword, SelfValue | True | False | Unknown | Pi | ConstE)
        }
        Token::Symbol(symbol) => {
            matches!(symbol, CloseParen | CloseBracket | CloseBrace | Question)
        }
        _ => true,
    }
}

fn takes_bounds(token: Token) -> bool {
    matches!(token, Token::Keyword(Array | Bag | List | Set))
}

fn has_no_space_before(previous: Token, token: Token) -> bool {
    match token {
        // A CASE arm may be the null statement.
        Token::Symbol(Semicolon) => previous != Token::Symbol(Colon),
        Token::Symbol(Comma | Dot | Backslash | CloseParen | CloseBracket | CloseBrace) => true,
        Token::Symbol(OpenBracket) => ends_operand(previous),
        Token::Symbol(OpenParen) => {
            matches!(
                previous,
                Token::Name(_)
                    | Token::Function(_)
                    | Token::Procedure(_)
                    | Token::Keyword(Query | Keyword::String | Binary | Real)
            )
        }
        _ => false,
    }
}

fn has_no_space_after(previous: Token, token: Token) -> bool {
    match token {
        Token::Symbol(Plus | Minus) => !ends_operand(previous),
        Token::Symbol(symbol) => {
            matches!(symbol, Dot | Backslash | OpenParen | OpenBracket | OpenBrace)
        }
        _ => false,
    }
}
