//! Text to tokens (clause 7). The lexer reports what it cannot read and carries on.

mod foreign;
mod hyphenation;
mod raw;
mod references;
mod words;

use std::ops::Range;

use logos::Logos;

pub use self::hyphenation::explain_hyphenation;
use self::raw::Raw;
pub use self::words::is_name;
use crate::ast::Correction;
use crate::{
    Code, Diagnostic, Edition, FileId, Keyword, Name, Remark, RemarkKind, Span, Token, codes,
};

/// Past this many errors in one phase, a file is not EXPRESS and more would only hide the first.
pub(crate) const ERROR_LIMIT: usize = 100;

/// The help for `[1..2]` and `[1:*]`.
pub(crate) const BOUNDS: &str = "bounds are written `[1:3]`, or `[1:?]` for no upper limit";

/// A guess that spares the list of tokens most of its growing.
const BYTES_PER_TOKEN: usize = 6;

/// A token and the bytes that spell it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// The token.
    pub token: Token,
    /// The token's first byte.
    pub start: u32,
    /// One past its last byte.
    pub end: u32,
}

impl Lexeme {
    /// The bytes, for slicing the text.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// All that the lexer finds in a file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Tokens {
    /// The tokens, in order.
    pub lexemes: Vec<Lexeme>,
    /// The remarks, in order.
    pub remarks: Vec<Remark>,
    /// Lexical errors.
    pub diagnostics: Vec<Diagnostic>,
    /// The edits that give the tokens which were read as meant.
    pub(crate) corrections: Vec<Correction>,
    /// An unclosed remark swallowed the rest of the text.
    pub(crate) cut_short: bool,
}

/// Splits `text` into tokens and remarks.
pub fn tokenize(file: FileId, text: &str, edition: Edition) -> Tokens {
    tokenize_part(file, text, 0..text.len(), edition)
}

pub(crate) fn tokenize_part(
    file: FileId,
    text: &str,
    part: Range<usize>,
    edition: Edition,
) -> Tokens {
    let mut raw = Raw::lexer(&text[..part.end]);
    raw.bump(part.start);
    let mut lexer = Lexer {
        raw,
        file,
        edition,
        found: Tokens::default(),
        odd_space: None,
        has_reported_reference: false,
    };
    lexer.found.lexemes.reserve((part.len() / BYTES_PER_TOKEN).next_power_of_two());
    while let Some(raw) = lexer.raw.next() {
        if let Some(token) = lexer.token(raw) {
            let Span { start, end, .. } = lexer.span();
            lexer.found.lexemes.push(Lexeme { token, start, end });
        }
    }
    lexer.report_odd_spaces();
    lexer.found
}

/// The names of the schemas in `text`, found without parsing it or interning its other words.
pub fn schema_names(text: &str) -> Vec<Name> {
    let mut raw = Raw::lexer(text);
    let mut names = Vec::new();
    let mut after_keyword = false;
    while let Some(token) = raw.next() {
        let rest = raw.remainder();
        match token {
            Ok(Raw::RemarkStart) => raw.bump(raw::remark_length(rest).unwrap_or(rest.len())),
            Ok(Raw::TailRemark) => raw.bump(raw::line_length(rest)),
            Ok(Raw::Apostrophe) => raw.bump(raw::string_length(rest).unwrap_or(0)),
            Ok(Raw::Word) if std::mem::take(&mut after_keyword) => {
                names.push(Name::new(raw.slice()))
            }
            Ok(_) => after_keyword = raw.slice().eq_ignore_ascii_case(Keyword::Schema.as_str()),
            Err(()) => {}
        }
    }
    names
}

struct Lexer<'t> {
    raw: logos::Lexer<'t, Raw>,
    file: FileId,
    edition: Edition,
    found: Tokens,
    /// The first space that is not ASCII, and how many there are. They come in hundreds.
    odd_space: Option<(Span, usize)>,
    has_reported_reference: bool,
}

impl Lexer<'_> {
    /// The token for a match, which this may lengthen. Remarks give none.
    #[inline]
    fn token(&mut self, raw: Result<Raw, ()>) -> Option<Token> {
        let Ok(raw) = raw else { return self.foreign_character() };
        match raw {
            Raw::Symbol(symbol) => Some(Token::Symbol(symbol)),
            Raw::Word if self.word_goes_on() => Some(self.foreign_word()),
            Raw::Word => Some(self.word()),
            Raw::Integer => Some(Token::Integer),
            Raw::Real => Some(Token::Real),
            Raw::RealWithoutDigit | Raw::RealWithoutPoint => Some(self.malformed_real()),
            Raw::Binary => Some(self.binary()),
            Raw::Apostrophe => Some(self.string()),
            Raw::Quote => Some(self.encoded_string()),
            Raw::RemarkStart => self.embedded_remark(),
            Raw::TailRemark => self.tail_remark(),
            Raw::RemarkEnd => self.stray_remark_end(),
        }
    }

    fn stray_remark_end(&mut self) -> Option<Token> {
        let error = self
            .error(codes::STRAY_REMARK_END, "`*)` closes no remark")
            .note("a standard puts `*)` before each listing and `(*` after it, to hide its prose");
        // Without it, a remark that has lost its start would become part of the schema.
        self.report(match self.found.lexemes.is_empty() {
            true => error.help("delete it, and the `(*` after the last listing").fix(
                "Delete `*)`",
                self.span(),
                "",
            ),
            false => error.help("add the `(*` that it closes, or delete it"),
        });
        None
    }

    fn word(&mut self) -> Token {
        match words::classify(self.raw.slice(), self.edition) {
            Token::Keyword(Keyword::End) => {
                Token::Keyword(self.closer_in_two_words().unwrap_or(Keyword::End))
            }
            token => token,
        }
    }

    /// Reads `END ENTITY;` as `END_ENTITY;`. A lone END is always followed by its semicolon.
    #[cold]
    fn closer_in_two_words(&mut self) -> Option<Keyword> {
        let rest = self.raw.remainder();
        let second = rest.trim_start_matches([' ', '\t', '-']);
        let after = second.trim_start_matches(words::is_name_part);
        let word = &second[..second.len() - after.len()];
        let is_joined = |closer: &&Keyword| {
            closer.as_str().strip_prefix("END_").is_some_and(|end| end.eq_ignore_ascii_case(word))
        };
        let closer = *Keyword::ALL.iter().find(is_joined)?;
        if rest.trim_start().starts_with("--")
            || !after.trim_start_matches([' ', '\t']).starts_with([';', '\n', '\r'])
        {
            return None;
        }
        self.raw.bump(rest.len() - after.len());
        let error =
            self.error(codes::UNEXPECTED_TOKEN, format!("`{}` is not a keyword", self.raw.slice()));
        self.report(error.suggest(Some(closer)));
        self.found.corrections.push(Correction::new(self.span(), closer.as_str()));
        Some(closer)
    }

    fn embedded_remark(&mut self) -> Option<Token> {
        let rest = self.raw.remainder();
        let length = raw::remark_length(rest).unwrap_or_else(|| {
            let error = self.error(codes::UNCLOSED_REMARK, "this remark is never closed");
            self.report(
                error
                    .label("it runs to the end of the file")
                    .note("remarks nest: each `(*` needs its own `*)`"),
            );
            self.found.cut_short = true;
            rest.len()
        });
        self.remark(RemarkKind::Embedded, length)
    }

    fn tail_remark(&mut self) -> Option<Token> {
        self.remark(RemarkKind::Tail, raw::line_length(self.raw.remainder()))
    }

    fn remark(&mut self, kind: RemarkKind, length: usize) -> Option<Token> {
        self.raw.bump(length);
        self.found.remarks.push(Remark { kind, span: self.span() });
        None
    }

    fn string(&mut self) -> Token {
        let rest = self.raw.remainder();
        if let Some(length) = raw::string_length(rest) {
            self.raw.bump(length);
            return Token::String;
        }
        let line = &rest[..raw::line_length(rest)];
        if line.contains(foreign::is_curly_quote) {
            return self.curly_string();
        }
        if let Some(length) = raw::broken_string_length(rest) {
            self.raw.bump(length);
            let error =
                self.error(codes::UNCLOSED_STRING, "this string runs over the end of its line");
            self.report(error.help("close it on each line, and join the parts with `+`"));
            return Token::Invalid;
        }
        self.raw.bump(raw::unclosed_string_length(line));
        self.report_unclosed_string();
        Token::Invalid
    }

    /// An apostrophe may be lost anywhere on the line, so nothing else that is found there counts.
    fn report_unclosed_string(&mut self) {
        let before = &self.raw.source()[..self.raw.span().start];
        let line = &before[before.rfind(['\n', '\r']).map_or(0, |end| end + 1)..];
        let error =
            self.error(codes::UNCLOSED_STRING, "this string is not closed on its line").help(
                "end it with `'`; write `''` for an apostrophe inside it, and join lines with `+`",
            );
        let Some(first) = line.find('\'') else { return self.report(error) };
        let first = (before.len() - line.len() + first) as u32;
        while self.found.diagnostics.pop_if(|earlier| earlier.primary.span.start > first).is_some()
        {
        }
        self.report(error.note("the apostrophe may also be missing earlier on this line"));
    }

    fn encoded_string(&mut self) -> Token {
        let rest = self.raw.remainder();
        let end = rest.find(['"', '\n', '\r']).unwrap_or(rest.len());
        if !rest[end..].starts_with('"') {
            self.raw.bump(end);
            self.report(
                self.error(codes::UNCLOSED_STRING, "this encoded string is not closed on its line"),
            );
            return Token::Invalid;
        }
        self.raw.bump(end + 1);
        let digits = &rest[..end];
        if decode_string(digits).is_none() {
            self.report(self.malformed_encoded_string(digits));
        }
        Token::EncodedString
    }

    fn malformed_encoded_string(&self, digits: &str) -> Diagnostic {
        let message = "an encoded string needs eight hexadecimal digits for each character";
        let error = self.error(codes::MALFORMED_LITERAL, message);
        // A word such as "face" is hexadecimal only by chance.
        if digits.contains('0') && digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return error.note(
                "each group of eight is the number of an ISO 10646 character, as in \"000000E9\"",
            );
        }
        let plain = format!("'{}'", digits.replace('\'', "''"));
        let help = format!("plain text goes between apostrophes: {plain}");
        error.help(help).fix("Use apostrophes", self.span(), plain)
    }

    fn binary(&mut self) -> Token {
        let digits = &self.raw.slice()[1..];
        if digits.is_empty() || digits.bytes().any(|digit| digit > b'1') {
            let error = self.error(
                codes::MALFORMED_LITERAL,
                "a binary literal is `%` and one or more of `0` and `1`",
            );
            self.report(error.note("the remainder of a division is written `MOD`"));
            return Token::Invalid;
        }
        Token::Binary
    }

    fn malformed_real(&mut self) -> Token {
        let text = self.raw.slice();
        if self.raw.source()[..self.raw.span().start].ends_with('.') {
            let error = self.error(codes::MALFORMED_LITERAL, "`..` is not part of EXPRESS");
            self.report(error.help(BOUNDS));
            return Token::Invalid;
        }
        let (message, corrected) = match text.find(['e', 'E']) {
            Some(exponent) if !text.starts_with('.') => (
                "a real literal needs a decimal point",
                format!("{}.0{}", &text[..exponent], &text[exponent..]),
            ),
            _ => ("a real literal needs a digit before the decimal point", format!("0{text}")),
        };
        self.report(self.error(codes::MALFORMED_LITERAL, message).suggest(Some(corrected)));
        Token::Invalid
    }

    fn span(&self) -> Span {
        Span::new(self.file, self.raw.span())
    }

    fn error(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.span(), message)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let diagnostic = match self.found.diagnostics.len() {
            ..ERROR_LIMIT => diagnostic,
            ERROR_LIMIT => self.error(
                codes::TOO_MANY_ERRORS,
                format!(
                    "after {ERROR_LIMIT} errors, faulty characters from here on are not reported"
                ),
            ),
            _ => return,
        };
        self.found.diagnostics.push(diagnostic);
    }
}

/// The characters that the digits of an encoded string stand for.
pub(crate) fn decode_string(digits: &str) -> Option<String> {
    if digits.is_empty()
        || !digits.len().is_multiple_of(8)
        || !digits.bytes().all(|byte| byte.is_ascii_hexdigit())
    {
        return None;
    }
    let character = |at| char::from_u32(u32::from_str_radix(&digits[at..at + 8], 16).ok()?);
    (0..digits.len()).step_by(8).map(character).collect()
}
