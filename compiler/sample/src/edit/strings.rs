//! Finds strings that have a part, match a pattern, or add up to another.

use expressc_runtime::Value;
use expressc_runtime::dictionary::{Operator, Step};

use super::Editor;
use super::goal::Goal;
use super::terms::{Frame, Term};
use crate::values::{number, text};

impl<'d> Editor<'_, 'd> {
    /// `whole[first]` or `whole[first:last]`
    pub(super) fn want_substring(&mut self, whole: &Term<'d>, step: &'d Step, frame: &Frame<'d>, goal: &Goal) -> bool {
        let (Step::Index(first) | Step::Range(first, _)) = step else { return false };
        let start = number(&self.evaluate(first, frame)).and_then(|first| (first as usize).checked_sub(1));
        let Some(start) = start.filter(|&start| self.spend(start).is_some()) else { return false };
        let part = match goal {
            Goal::Compare(Operator::Equal | Operator::Same, part) if let Some(part) = text(part) => part.to_owned(),
            _ => char::from(b'a' + self.random.below(26) as u8).to_string(),
        };
        let old = whole.value();
        let old = text(&old).unwrap_or_default();
        let before = old.chars().chain(std::iter::repeat('x')).take(start);
        let new = before.chain(part.chars()).chain(old.chars().skip(start + part.chars().count()));
        self.want(whole, &Goal::equal(&Value::String(new.collect())))
    }

    /// One part takes all that the others do not give. Another that is in the way becomes empty.
    pub(super) fn want_concatenation(&mut self, parts: &[Term<'d>], whole: &str) -> bool {
        self.any_of(0..parts.len(), |editor, open| {
            let mut rest = whole;
            for position in (0..open).chain((open + 1..parts.len()).rev()) {
                let value = parts[position].value();
                let own = text(&value).unwrap_or_default();
                match if position < open { rest.strip_prefix(own) } else { rest.strip_suffix(own) } {
                    Some(shorter) => rest = shorter,
                    None if editor.want(&parts[position], &Goal::equal(&Value::String(String::new()))) => {}
                    None => return false,
                }
            }
            editor.want(&parts[open], &Goal::equal(&Value::String(rest.into())))
        })
    }

    /// `VALUE(digits) operator bound`
    pub(super) fn want_numeral(&mut self, digits: &Term<'d>, operator: Operator, bound: f64) -> bool {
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
