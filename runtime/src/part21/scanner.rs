//! Moves through the bytes of a file, a token at a time.
//!
//! Line breaks are no part of an exchange file, so one may fall inside any token.

use std::borrow::Cow;

use super::hints;

pub(super) const END: &str = "END-ISO-10303-21";

/// The most line-break bytes that are passed inside a token. These limits keep the search for the
/// next statement linear, whatever the file holds.
const LONGEST_BREAK: usize = 8;
const LONGEST_BROKEN_TOKEN: usize = 1024;
/// A message quotes at most this many bytes of an unexpected token, to stay on one line.
const LONGEST_QUOTE: usize = 40;

/// Text that breaks the grammar.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) at: usize,
    pub(super) message: String,
    /// The file ends too early.
    pub(super) is_truncation: bool,
}

impl Fault {
    pub(super) fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into(), is_truncation: false }
    }

    fn truncation(at: usize, message: impl Into<String>) -> Self {
        Self { is_truncation: true, ..Self::new(at, message) }
    }
}

pub(super) struct Scanner<'t> {
    pub(super) text: &'t [u8],
    pub(super) at: usize,
    /// A stretch with no `*/`, so that recovery does not search it again and again.
    no_comment_end: std::ops::Range<usize>,
}

impl<'t> Scanner<'t> {
    pub(super) fn at(text: &'t [u8], at: usize) -> Self {
        Self { text, at, no_comment_end: 0..0 }
    }

    pub(super) fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    /// Moves to the next token, past spaces, comments and print directives, and gives its first byte.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        match *self.text.get(self.at)? {
            ..=b' ' | b'/' | b'\\' => self.pass_separators(),
            byte => Some(byte),
        }
    }

    fn pass_separators(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                b' ' | b'\t'..=b'\r' | 0x1a => self.at += 1,
                b'/' if self.skip_comment() => {}
                b'\\' if self.skip_print_directive() => {}
                byte => return Some(byte),
            }
        }
    }

    /// The first offset from `at` that is no line break.
    #[inline]
    fn past_breaks(&self, at: usize) -> usize {
        let rest = self.text.get(at..).unwrap_or_default();
        at + rest.iter().take(LONGEST_BREAK).take_while(|byte| is_break(byte)).count()
    }

    /// Where `word` ends if it stands at `at`, in any letter case.
    fn end_of(&self, word: &[u8], at: usize) -> Option<usize> {
        word.iter().try_fold(at, |at, letter| {
            let at = self.past_breaks(at);
            self.text.get(at)?.eq_ignore_ascii_case(letter).then_some(at + 1)
        })
    }

    fn skip_comment(&mut self) -> bool {
        let Some(start) = self.end_of(b"/*", self.at) else { return false };
        let from =
            if self.no_comment_end.contains(&start) { self.no_comment_end.end } else { start };
        let mut stars = (from..self.text.len()).filter(|&at| self.text[at] == b'*');
        let found = stars.find_map(|star| Some((star, self.end_of(b"*/", star)?)));
        self.no_comment_end = start..found.map_or(self.text.len(), |(star, _)| star);
        self.at = found.map_or(self.at, |(_, end)| end);
        found.is_some()
    }

    /// `\N\` and `\F\` ask a printer for a new line or page.
    fn skip_print_directive(&mut self) -> bool {
        let end = self.end_of(b"\\N\\", self.at).or_else(|| self.end_of(b"\\F\\", self.at));
        self.at = end.unwrap_or(self.at);
        end.is_some()
    }

    #[inline]
    pub(super) fn eat(&mut self, symbol: u8) -> bool {
        let found = self.peek() == Some(symbol);
        self.at += usize::from(found);
        found
    }

    #[inline]
    pub(super) fn expect(&mut self, symbol: u8) -> Result<(), Fault> {
        if self.eat(symbol) { Ok(()) } else { Err(self.missing(symbol)) }
    }

    #[cold]
    fn missing(&mut self, symbol: u8) -> Fault {
        self.unexpected(&format!("`{}`", char::from(symbol)))
    }

    fn end_of_word(&mut self, word: &str) -> Option<usize> {
        self.peek();
        let end = self.end_of(word.as_bytes(), self.at)?;
        (!self.text.get(end).is_some_and(is_name_byte)).then_some(end)
    }

    /// Whether the next token is `word`, in any letter case.
    pub(super) fn sees(&mut self, word: &str) -> bool {
        self.end_of_word(word).is_some()
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        let end = self.end_of_word(word);
        self.at = end.unwrap_or(self.at);
        end.is_some()
    }

    /// The ASCII bytes from here that satisfy `wanted`.
    #[inline]
    pub(super) fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> Cow<'t, str> {
        self.finish_token(self.at, wanted)
    }

    /// The token from `start`, which goes on for as long as its bytes satisfy `wanted`.
    #[inline]
    fn finish_token(&mut self, start: usize, wanted: impl Fn(&u8) -> bool) -> Cow<'t, str> {
        let mut is_broken = false;
        loop {
            self.at += self.rest().iter().take_while(|byte| wanted(byte)).count();
            if !self.rest().first().is_some_and(is_break) {
                break;
            }
            let next = self.past_breaks(self.at);
            if next - start > LONGEST_BROKEN_TOKEN || !self.text.get(next).is_some_and(&wanted) {
                break;
            }
            (self.at, is_broken) = (next, true);
        }
        let token = str::from_utf8(&self.text[start..self.at]).unwrap_or_default();
        if is_broken { token.replace(['\r', '\n'], "").into() } else { token.into() }
    }

    /// The text between the delimiter here and the next one.
    pub(super) fn enclosed(&mut self, wanted: impl Fn(&u8) -> bool) -> Option<Cow<'t, str>> {
        let delimiter = *self.rest().first()?;
        self.at += 1;
        let inside = self.take_while(wanted);
        self.at = self.end_of(&[delimiter], self.at)?;
        Some(inside)
    }

    /// The name of an entity or a type. A user-defined one starts with `!`.
    pub(super) fn keyword(&mut self, expected: &str) -> Result<Cow<'t, str>, Fault> {
        if !matches!(self.peek(), Some(b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!')) {
            return Err(self.unexpected(expected));
        }
        self.at += 1;
        Ok(self.finish_token(self.at - 1, is_name_byte))
    }

    /// `#12`
    #[inline]
    pub(super) fn instance_number(&mut self) -> Result<u64, Fault> {
        self.plain_instance_number().map_or_else(|| self.unusual_instance_number(), Ok)
    }

    fn unusual_instance_number(&mut self) -> Result<u64, Fault> {
        if !self.eat(b'#') {
            return Err(self.unexpected("an instance such as `#1=…;`"));
        }
        let at = self.at - 1;
        let message = match &*self.take_while(u8::is_ascii_digit) {
            "" if self.rest().first().is_some_and(is_name_byte) => {
                "the constant names of edition 3 are not supported"
            }
            "" => "expected a number after `#`",
            digits => match digits.parse() {
                Ok(number) => return Ok(number),
                Err(_) => "the instance number does not fit in 64 bits",
            },
        };
        Err(Fault::new(at, message))
    }

    /// The bytes between the apostrophes of the string that starts here.
    pub(super) fn string(&mut self) -> Result<&'t [u8], Fault> {
        let start = self.at + 1;
        let mut end = start;
        while let Some(offset) =
            self.text[end..].iter().position(|byte| matches!(byte, b'\'' | b'\\'))
        {
            end += offset;
            if self.text[end] == b'\\' {
                end = self.end_of_escape(end);
            } else if let Some(after_pair) = self.end_of(b"'", end + 1) {
                end = after_pair;
            } else {
                self.at = end + 1;
                return Ok(&self.text[start..end]);
            }
        }
        Err(Fault::truncation(self.at, "the file ends inside this string"))
    }

    /// Where to look on for the end of a string, after the backslash at `at`.
    fn end_of_escape(&self, at: usize) -> usize {
        let (mut bytes, mut ends, mut next) = ([0; 6], [at + 1; 6], at);
        for (byte, end) in bytes.iter_mut().zip(&mut ends) {
            next = self.past_breaks(next);
            *byte = self.text.get(next).copied().unwrap_or(0);
            next = self.text.len().min(next + 1);
            *end = next;
        }
        let length = match bytes {
            [_, b'\\', ..] => 2,
            // `\S\` takes any one character, though some writers double an apostrophe even there.
            [_, b'S', b'\\', b'\'', b'\'', after] if !matches!(after, b',' | b')') => 5,
            [_, b'S', b'\\', ..] | [_, b'P', b'A'..=b'I', b'\\', ..] => 4,
            [_, b'X', b'0' | b'2' | b'4', b'\\', ..] => 4,
            [_, b'N' | b'F', b'\\', ..] => 3,
            _ => 1,
        };
        ends[length - 1]
    }

    #[cold]
    pub(super) fn unexpected(&mut self, expected: &str) -> Fault {
        self.peek();
        match self.rest() {
            [] => {
                Fault::truncation(self.at, format!("the file ends where {expected} should follow"))
            }
            [b'/', b'*', ..] => Fault::truncation(self.at, "the file ends inside this comment"),
            rest if let Some(cause) = hints::misplaced_text(rest) => Fault::new(self.at, cause),
            rest => {
                let length =
                    rest.iter().take(LONGEST_QUOTE).take_while(|byte| is_name_byte(byte)).count();
                let start = String::from_utf8_lossy(&rest[..rest.len().min(LONGEST_QUOTE)]);
                let found: String = start.chars().take(length.max(1)).flat_map(visible).collect();
                Fault::new(self.at, format!("expected {expected}, found `{found}`"))
            }
        }
    }

    #[inline]
    pub(super) fn at_section_end(&mut self) -> bool {
        match self.peek() {
            Some(b'#') => false,
            Some(_) => ["ENDSEC", "DATA", END].iter().any(|word| self.sees(word)),
            None => true,
        }
    }

    /// Passes `#12=`, or some of what is there in its place.
    pub(super) fn eat_instance_start(&mut self) -> bool {
        self.peek() == Some(b'#') && self.instance_number().is_ok() && self.eat(b'=')
    }

    /// Moves to the next instance, or to the end of the section.
    pub(super) fn recover_to_instance(&mut self) {
        self.recover(|scanner| scanner.at_section_end() || scanner.resembles_instance());
    }

    /// Passes `#12=`, or the start of an instance that has lost just its `#`, its number or its `=`.
    fn resembles_instance(&mut self) -> bool {
        let has_hash = self.eat(b'#');
        let has_number = !self.take_while(u8::is_ascii_digit).is_empty();
        let marks = [has_hash, has_number, self.eat(b'=')].into_iter().filter(|&mark| mark).count();
        marks == 3 || marks == 2 && (self.eat(b'(') || self.keyword("").is_ok() && self.eat(b'('))
    }

    /// Moves from the start of a statement that cannot be read to the next one that `starts` accepts.
    ///
    /// Strings are not looked at, because a lost apostrophe turns them inside out.
    pub(super) fn recover(&mut self, starts: impl Fn(&mut Self) -> bool) {
        let is_boundary = |byte: &u8| matches!(byte, b';' | b'\n' | b'\r');
        while let Some(offset) = self.rest().iter().position(is_boundary) {
            self.at += offset + 1;
            self.peek();
            let candidate = self.at;
            let found = starts(self);
            self.at = candidate;
            if found {
                return;
            }
        }
        self.at = self.text.len();
    }
}

fn visible(character: char) -> Vec<char> {
    if character.is_ascii_graphic() {
        vec![character]
    } else {
        character.escape_unicode().collect()
    }
}

pub(super) fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

pub(super) fn is_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}
