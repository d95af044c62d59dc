//! Finds strings that have a part, match a pattern, or add up to another.

use expressc_runtime::Value;
use expressc_runtime::dictionary::{Operator, Step};

use super::Editor;
use super::goal::Goal;
use super::terms::{Frame, Term};
use crate::values::{number, text};

impl<'d> Editor<'_, 'd> {
    /// `whole[first]` or `whole[first:last]`
    pub(super) fn want_substring(
        &mut self,
        whole: &Term<'d>,
        step: &'d Step,
        frame: &Frame<'d>,
        goal: &Goal,
    ) -> bool {
        let (Step::Index(first) | Step::Range(first, _)) = step else { return false };
        let start =
            number(&self.evaluate(first, frame)).and_then(|first| (first as usize).checked_sub(1));
        let Some(start) = start.filter(|&start| self.spend(start).is_some()) else { return false };
        let part = match goal {
            Goal::Compare(Operator::Equal | Operator::Same, part)
                if let Some(part) = text(part) =>
            {
                part.to_owned()
            }
            _ => char::from(b'a' + self.random.below(26) as u8).to_string(),
        };
        let old = whole.value();
        let old = text(&old).unwrap_or_default();
        let before = old.chars().chain(std::iter::repeat('x')).take(start);
        let new = before.chain(part.chars()).chain(old.chars().skip(start + part.chars().count()));
        self.want(whole, &Goal::equal(&Value::String(new.collect())))
    }

    /// Cuts `whole` at the literals among the parts, and gives each other part its piece.
    pub(super) fn want_concatenation(&mut self, parts: &[Term<'d>], whole: &str) -> bool {
        let (mut rest, history) = (whole, self.draft.history);
        for (position, part) in parts.iter().enumerate() {
            let value = part.value();
            let own = text(&value).unwrap_or_default();
            let end = match parts.get(position + 1) {
                None => Some(rest.len()),
                Some(next) if next.is_literal() && !part.is_literal() => {
                    text(&next.value()).and_then(|literal| rest.find(literal))
                }
                Some(_) if rest.starts_with(own) => Some(own.len()),
                Some(_) => Some(rest.floor_char_boundary(self.random.below(rest.len() + 1))),
            };
            let Some((piece, after)) = end.map(|end| rest.split_at(end)) else { break };
            if piece != own && !self.want(part, &Goal::equal(&Value::String(piece.into()))) {
                break;
            }
            rest = after;
        }
        self.draft.history != history
    }

    /// `VALUE(digits) operator bound`
    pub(super) fn want_numeral(
        &mut self,
        digits: &Term<'d>,
        operator: Operator,
        bound: f64,
    ) -> bool {
        let number = self.number_that(operator, bound, bound.fract() == 0.0);
        self.want(digits, &Goal::equal(&Value::String(number.to_string())))
    }
}

/// A string that a pattern of LIKE matches.
pub(super) fn text_like(pattern: &str) -> String {
    let (mut text, mut symbols) = (String::new(), pattern.chars());
    while let Some(symbol) = symbols.next() {
        match symbol {
            '@' | '?' | '$' | '*' | '&' => text.push('a'),
            '^' => text.push('A'),
            '#' => text.push('1'),
            '\\' => text.extend(symbols.next()),
            '!' => text.push(if symbols.next() == Some('-') { '_' } else { '-' }),
            other => text.push(other),
        }
    }
    text
}
