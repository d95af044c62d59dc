//! Breaks a run of tokens that is too long for its line, at its loosest operators first.
//!
//! Operands line up under the first one. What follows `:=` or the bar of a QUERY hangs from `base`,
//! the column of the enclosing operand, so that nested queries do not drift off the page.

use std::ops::Range;

use expressc_syntax::Keyword::*;
use expressc_syntax::Symbol::*;
use expressc_syntax::Token;

use crate::spacing::ends_operand;
use crate::writer::{INDENT, Writer};

/// The places to break after, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Separator {
    Semicolon,
    Control,
    Assign,
    Bar,
    DrawnFrom,
    Comma,
    Comparison,
    Sum,
    Product,
}

/// How far right of `base` a list may start and still count as lined up with it.
const SHORT_NAME: usize = 12;

impl Writer<'_> {
    /// Writes the tokens before `end`, leaving room for `trailing` more columns on the last line.
    pub(crate) fn wrap(&mut self, end: usize, base: usize, trailing: usize) {
        if self.next == end {
            return;
        }
        let start = self.begin_token(base + INDENT);
        if self.fits(&(self.next..end), trailing) && !self.has_list(end) {
            return self.put_until(end, base + INDENT);
        }
        match self.loosest_separator(end) {
            Some(separator) => self.chain(separator, end, start, base, trailing),
            None => self.words(end, base, trailing),
        }
    }

    /// Writes a list in brackets with each item on a line.
    pub(crate) fn column_list(&mut self, base: usize, trailing: usize) {
        let close = self.layouts.get(self.next).closing_bracket as usize;
        self.put(base + INDENT);
        let start = self.begin_token(base + INDENT);
        for item in self.operands(Separator::Comma, close) {
            self.wrap_line(start);
            self.wrap(item.end, start, if item.end == close { trailing + 1 } else { 1 });
            self.put(start);
        }
    }

    pub(crate) fn fits(&self, tokens: &Range<usize>, trailing: usize) -> bool {
        self.next_column() + self.layouts.width(tokens) + trailing <= self.limit()
    }

    /// The positions before `end` that are not inside brackets opened from here on.
    pub(crate) fn top_level(&self, end: usize) -> impl Iterator<Item = usize> {
        let after =
            |&position: &usize| Some(self.layouts.get(position).closing_bracket as usize + 1);
        std::iter::successors(Some(self.next), move |position| {
            (*position < end).then(|| after(position)).flatten()
        })
        .take_while(move |&position| position < end)
    }

    fn chain(
        &mut self,
        separator: Separator,
        end: usize,
        start: usize,
        base: usize,
        trailing: usize,
    ) {
        let hangs = matches!(
            separator,
            Separator::Control | Separator::Assign | Separator::Bar | Separator::DrawnFrom
        );
        let indent = match separator {
            Separator::DrawnFrom => base + 2 * INDENT,
            _ if hangs => base + INDENT,
            _ => start,
        };
        let operands = self.operands(separator, end);
        let is_logical = |operand: &Range<usize>| {
            matches!(self.token(operand.end), Token::Keyword(And | Or | Xor | AndOr))
        };
        let is_stacked = matches!(separator, Separator::Semicolon | Separator::Bar)
            || operands[..operands.len() - 1].iter().any(is_logical);
        let mut was_broken = false;
        for (number, operand) in operands.iter().enumerate() {
            let after = if operand.end == end {
                trailing
            } else {
                1 + self.layouts.width(&(operand.end..operand.end + 1))
            };
            let needs = self.layouts.width(operand) + after;
            let is_tail = separator == Separator::Comparison && operand.len() == 1;
            let starts_line = number > 0
                && match separator {
                    _ if is_stacked || self.layouts.get(operand.start).starts_line => true,
                    _ if self.fits(operand, after) => was_broken && !is_tail && !hangs,
                    // What needs several lines anyway may as well start here.
                    _ if hangs => {
                        indent + needs <= self.limit()
                            || self.next_column() > indent + 2 * SHORT_NAME
                    }
                    _ => true,
                };
            if starts_line {
                self.wrap_line(indent);
            }
            // The operand of `… = 0` keeps room for the rest, which would look lost on a line of its own.
            let rest = self.layouts.width(&(operand.end..end)) + 1 + trailing;
            let after = if separator == Separator::Comparison
                && operand.end + 2 == end
                && rest <= 2 * SHORT_NAME
            {
                rest
            } else {
                after
            };
            was_broken = !self.fits(operand, after);
            let inner_base = if hangs && !starts_line {
                if separator == Separator::DrawnFrom { base + INDENT } else { base }
            } else {
                indent
            };
            self.wrap(operand.end, inner_base, after);
            if operand.end < end {
                self.put(indent);
            }
        }
    }

    /// Writes tokens that no operator joins: a call, a qualified name, or the words of a header.
    fn words(&mut self, end: usize, base: usize, trailing: usize) {
        let first = self.next;
        while self.next < end {
            let close = self.layouts.get(self.next).closing_bracket as usize;
            if close > self.next {
                // What follows a bracket stays on its last line, as far as the next chance to break.
                let next_break = (close + 1..end).find(|&position| {
                    self.may_break_before(position)
                        || self.token(position) == Token::Symbol(OpenParen)
                });
                // The result of a function stays with its last parameter.
                let next_break =
                    next_break.filter(|_| self.token(close + 1) != Token::Symbol(Colon));
                let rest = self.layouts.width(&(close..next_break.unwrap_or(end)));
                let trailing = if next_break.is_none() { trailing } else { 0 };
                self.bracket(close, base, rest.min(self.limit() / 2) + trailing);
                continue;
            }
            if self.next > first && self.may_break_before(self.next) {
                let word_end = (self.next + 1..end).find(|&position| {
                    self.may_break_before(position)
                        || self.layouts.get(position).closing_bracket as usize > position
                });
                if !self
                    .fits(&(self.next..word_end.unwrap_or(end)), word_end.map_or(trailing, |_| 0))
                    && self.next_column() > base + 2 * INDENT
                {
                    self.wrap_line(base + INDENT);
                }
            }
            self.put(base + INDENT);
        }
    }

    fn may_break_before(&self, position: usize) -> bool {
        match self.token(position) {
            Token::Symbol(symbol) => matches!(symbol, Dot | Backslash),
            _ => self.layouts.get(position).is_spaced,
        }
    }

    fn bracket(&mut self, close: usize, base: usize, trailing: usize) {
        let is_call = self.next > 0
            && !self.layouts.get(self.next).is_spaced
            && ends_operand(self.token(self.next - 1));
        if self.opens_list(self.next) {
            let items = self.widest_word(close);
            if self.next_column() + items + trailing > self.limit()
                && self.next_column() > base + SHORT_NAME
            {
                self.wrap_line(base + INDENT);
            }
            return self.column_list(base, trailing.saturating_sub(1));
        }
        self.put(base + INDENT);
        let is_far = is_call
            && self.next_column() > base + SHORT_NAME
            && !self.fits(&(self.next..close), trailing);
        // Arguments too wide to line up here start on the next line instead.
        let separator = self
            .loosest_separator(close)
            .filter(|&separator| is_far && separator != Separator::Bar);
        if separator.is_some_and(|separator| {
            self.operands(separator, close)
                .iter()
                .any(|operand| !self.fits(operand, if operand.end == close { trailing } else { 1 }))
        }) {
            self.wrap_line(base + INDENT);
            self.wrap(close, base + INDENT, trailing);
        } else {
            self.wrap(close, base, trailing);
        }
        self.put(base + INDENT);
    }

    /// The width of the widest token in the bracket that opens at the next token.
    fn widest_word(&self, close: usize) -> usize {
        let widths =
            (self.next..close).map(|position| self.layouts.width(&(position..position + 1)));
        widths.max().unwrap_or(0) + 1
    }

    /// House style gives each subtype in a ONEOF or TOTAL_OVER a line of its own.
    fn opens_list(&self, position: usize) -> bool {
        position > 0 && matches!(self.token(position - 1), Token::Keyword(OneOf | TotalOver))
    }

    fn has_list(&self, end: usize) -> bool {
        (self.next + 1..end).any(|position| self.opens_list(position))
    }

    fn separator(&self, position: usize) -> Option<Separator> {
        Some(match self.token(position) {
            Token::Symbol(Semicolon) => Separator::Semicolon,
            Token::Keyword(To | By | While | Until) => Separator::Control,
            Token::Symbol(Assign) => Separator::Assign,
            Token::Symbol(Bar) => Separator::Bar,
            Token::Symbol(DrawnFrom) => Separator::DrawnFrom,
            Token::Symbol(Comma) => Separator::Comma,
            // The `=` of a TYPE is no comparison.
            Token::Symbol(Equal)
                if position > 1 && self.token(position - 2) == Token::Keyword(Type) =>
            {
                return None;
            }
            Token::Symbol(
                Equal | NotEqual | Less | Greater | LessOrEqual | GreaterOrEqual | Same | NotSame,
            )
            | Token::Keyword(In | Like) => Separator::Comparison,
            Token::Symbol(Plus | Minus) if !ends_operand(self.token(position - 1)) => return None,
            Token::Symbol(Plus | Minus) | Token::Keyword(Or | Xor | AndOr) => Separator::Sum,
            Token::Symbol(Star | Slash | DoubleBar | DoubleStar)
            | Token::Keyword(Div | Mod | And) => Separator::Product,
            _ => return None,
        })
    }

    fn loosest_separator(&self, end: usize) -> Option<Separator> {
        self.top_level(end).filter_map(|position| self.separator(position)).min()
    }

    /// The runs between the separators of one kind.
    fn operands(&self, separator: Separator, end: usize) -> Vec<Range<usize>> {
        let ends = self
            .top_level(end)
            .filter(|&position| self.separator(position) == Some(separator))
            .chain([end]);
        ends.scan(self.next, |start, end| Some(std::mem::replace(start, end + 1)..end)).collect()
    }
}
