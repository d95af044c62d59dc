//! Parses values into a heap of their own, from which a store copies them.

use std::borrow::Cow;

use super::log::{Irregularity, Note};
use super::numbers::Number;
use super::scanner::{Fault, Scanner, is_break, is_name_byte};
use super::strings::Flaw;
use super::{hints, strings};
use crate::Dictionary;
use crate::store::{Cell, Heap, RecordId};
use crate::value::MAX_NESTING;

pub(super) struct Parameters<'d> {
    pub(super) dictionary: &'d Dictionary,
    /// An instance in it is an index into `mentions`.
    pub(super) heap: Heap,
    /// The number after each `#` that has been read.
    pub(super) mentions: Vec<u64>,
    /// The values of the lists that are open, innermost last.
    pub(super) pending: Vec<Cell>,
    /// What is wrong with the statement being read, although it has its values.
    pub(super) notes: Vec<Note>,
}

impl<'d> Parameters<'d> {
    pub(super) fn new(dictionary: &'d Dictionary) -> Self {
        let (heap, mentions, pending, notes) = Default::default();
        Self { dictionary, heap, mentions, pending, notes }
    }

    /// Forgets all about a statement.
    pub(super) fn clear(&mut self) {
        self.pending.clear();
        self.notes.clear();
    }

    #[inline]
    pub(super) fn mention(&mut self, number: u64) -> RecordId {
        self.mentions.push(number);
        RecordId::new(self.mentions.len() - 1)
    }

    /// One warning of a kind is enough for a statement.
    pub(super) fn irregular(&mut self, at: usize, kind: Irregularity) {
        // These stay before the errors, of which a long list may have one for each value.
        let known = self.notes.iter().map_while(|note| match *note {
            Note::Irregular(_, kind) => Some(kind),
            _ => None,
        });
        if !known.clone().any(|known| known == kind) {
            self.notes.insert(known.count(), Note::Irregular(at, kind));
        }
    }

    /// Reads `KEYWORD(a, b)`, pushes the values onto `pending`, and counts them.
    #[inline]
    pub(super) fn record<'t>(
        &mut self,
        scanner: &mut Scanner<'t>,
        expected: &str,
    ) -> Result<(Cow<'t, str>, usize), Fault> {
        scanner.peek();
        let (at, keyword) = (scanner.at, scanner.keyword(expected)?);
        self.check_case(at, keyword.as_bytes());
        Ok((keyword, self.list(scanner, 0)?))
    }

    #[inline]
    pub(super) fn check_case(&mut self, at: usize, token: &[u8]) {
        // Only the lower-case letters of a token have both of these bits.
        if token.iter().fold(0, |bits, byte| bits | byte & byte >> 1) & 0x20 != 0 {
            self.irregular(at, Irregularity::LowerCase);
        }
    }

    /// Pushes the values of `(a, b)` onto `pending`, and counts them.
    pub(super) fn list(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<usize, Fault> {
        scanner.expect(b'(')?;
        check_depth(scanner, depth)?;
        let start = self.pending.len();
        while !scanner.eat(b')') {
            if self.pending.len() > start && !scanner.eat(b',') {
                return Err(scanner.unexpected("`,` or `)`"));
            }
            let value = self.value(scanner, depth)?;
            self.pending.push(value);
        }
        Ok(self.pending.len() - start)
    }

    /// Makes one list of the last `count` pending values.
    pub(super) fn close(&mut self, count: usize) -> Cell {
        let start = self.pending.len() - count;
        let list = self.heap.list(&self.pending[start..]);
        self.pending.truncate(start);
        list
    }

    #[inline]
    pub(super) fn value(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Cell, Fault> {
        match scanner.peek() {
            Some(b'#') => Ok(Cell::instance(self.mention(scanner.instance_number()?))),
            Some(b'0'..=b'9' | b'+' | b'-') => match scanner.plain_number() {
                Some(Number::Integer(integer)) => Ok(self.heap.integer(integer)),
                Some(Number::Real(real)) => Ok(Cell::real(real)),
                None => self.number(scanner),
            },
            Some(symbol @ (b'$' | b'*')) => {
                scanner.at += 1;
                Ok(if symbol == b'$' { Cell::UNSET } else { Cell::DERIVED })
            }
            Some(b'(') => self.list(scanner, depth + 1).map(|count| self.close(count)),
            Some(b'\'') => self.string(scanner),
            Some(b'.') => self.item(scanner),
            Some(b'"') => self.binary(scanner),
            Some(b'@' | b'<') if hints::misplaced_text(scanner.rest()).is_none() => {
                Err(Fault::new(
                    scanner.at,
                    "the value instances and resources of edition 3 are not supported",
                ))
            }
            _ => self.typed(scanner, depth),
        }
    }

    fn string(&mut self, scanner: &mut Scanner<'_>) -> Result<Cell, Fault> {
        let at = scanner.at;
        let (text, flaws) = strings::decode(scanner.string()?);
        for flaw in flaws {
            match flaw {
                Flaw::Irregular(kind) => self.irregular(at, kind),
                Flaw::Malformed(message) => self.notes.push(Note::Error(Fault::new(at, message))),
            }
        }
        Ok(self.heap.string(&text))
    }

    fn item(&mut self, scanner: &mut Scanner<'_>) -> Result<Cell, Fault> {
        let at = scanner.at;
        match scanner.enclosed(is_name_byte) {
            Some(item) if item.starts_with(|first: char| !first.is_ascii_digit()) => {
                self.check_case(at, item.as_bytes());
                Ok(self.heap.item(&item, self.dictionary))
            }
            _ => Err(Fault::new(
                at,
                "expected an enumeration item such as `.NAME.`, or a real such as `0.5`",
            )),
        }
    }

    fn binary(&mut self, scanner: &mut Scanner<'_>) -> Result<Cell, Fault> {
        let at = scanner.at;
        let digits = scanner.enclosed(|byte| byte.is_ascii_hexdigit() || is_break(byte));
        let Some(bits) = digits.as_deref().and_then(strings::decode_binary) else {
            let message = "expected a binary such as `\"0FF\"`; strings take apostrophes";
            return Err(Fault::new(at, message));
        };
        self.check_case(at, &scanner.text[at..scanner.at]);
        Ok(self.heap.binary(&bits))
    }

    fn typed(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Cell, Fault> {
        let at = scanner.at;
        let keyword = scanner.keyword("a value")?;
        if scanner.peek().is_some_and(|next| b",).".contains(&next)) {
            let message = hints::not_finite(keyword.as_bytes()).map_or_else(
                || {
                    format!(
                        "`{keyword:.40}` is not a value; a string takes apostrophes, and an item dots"
                    )
                },
                String::from,
            );
            return Err(Fault::new(at, message));
        }
        self.check_case(at, keyword.as_bytes());
        let count = self.list(scanner, depth + 1).map_err(|fault| {
            // As in `nan(ind)`.
            hints::not_finite(keyword.as_bytes()).map_or(fault, |cause| Fault::new(at, cause))
        })?;
        if count != 1 {
            let message = format!("the typed value {keyword:.80}(…) must hold exactly one value");
            return Err(Fault::new(at, message));
        }
        let inner = self.pending.pop().unwrap_or(Cell::UNSET);
        Ok(self.heap.typed(&keyword, inner, self.dictionary))
    }

    fn number(&mut self, scanner: &mut Scanner<'_>) -> Result<Cell, Fault> {
        let at = scanner.at;
        let text = scanner
            .take_while(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'E' | b'e'));
        if !matches!(scanner.rest().first(), Some(b',' | b')'))
            && let Some(cause) = hints::not_finite(&scanner.text[at..])
        {
            return Err(Fault::new(at, cause));
        }
        let fault = |problem: &str| Fault::new(at, format!("`{text:.40}` {problem}"));
        let after_digits = text[1..].bytes().find(|byte| !byte.is_ascii_digit());
        if after_digits.is_none() && text.ends_with(|last: char| last.is_ascii_digit()) {
            let integer = text.parse().map_err(|_| fault("does not fit in 64 bits"))?;
            return Ok(self.heap.integer(integer));
        }
        let real: f64 = text.parse().map_err(|_| fault("is not a number"))?;
        if !real.is_finite() {
            return Err(fault("is too large for a 64-bit real"));
        }
        if after_digits != Some(b'.') {
            self.notes.push(Note::Error(fault("needs a decimal point before its exponent")));
        } else if matches!(text.as_bytes(), [b'+' | b'-', b'.', ..]) {
            self.irregular(at, Irregularity::NoLeadingDigit);
        }
        self.check_case(at, text.as_bytes());
        Ok(Cell::real(real))
    }
}

/// The list that has just been opened must not be nested too deeply.
pub(super) fn check_depth(scanner: &Scanner<'_>, depth: usize) -> Result<(), Fault> {
    if depth > MAX_NESTING {
        let message = format!("lists are nested more than {MAX_NESTING} deep, which is the limit");
        return Err(Fault::new(scanner.at - 1, message));
    }
    Ok(())
}
