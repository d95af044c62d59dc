//! The patterns that logos matches. [`super::Lexer`] turns them into tokens.

use logos::Logos;

use crate::Symbol;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0B\x0C]+")]
pub(super) enum Raw {
    #[regex("[A-Za-z][A-Za-z0-9_]*")]
    Word,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r"[0-9]+\.[0-9]*([eE][+-]?[0-9]+)?")]
    Real,
    #[regex(r"\.[0-9]+([eE][+-]?[0-9]+)?")]
    RealWithoutDigit,
    #[regex("[0-9]+[eE][+-]?[0-9]+")]
    RealWithoutPoint,
    #[regex("%[0-9]*")]
    Binary,
    #[token("'")]
    Apostrophe,
    #[token("\"")]
    Quote,
    #[token("(*")]
    RemarkStart,
    #[token("*)")]
    RemarkEnd,
    #[token("--")]
    TailRemark,
    #[token(";", |_| Symbol::Semicolon)]
    #[token(":", |_| Symbol::Colon)]
    #[token(",", |_| Symbol::Comma)]
    #[token(".", |_| Symbol::Dot)]
    #[token("\\", |_| Symbol::Backslash)]
    #[token("?", |_| Symbol::Question)]
    #[token("|", |_| Symbol::Bar)]
    #[token("||", |_| Symbol::DoubleBar)]
    #[token("(", |_| Symbol::OpenParen)]
    #[token(")", |_| Symbol::CloseParen)]
    #[token("[", |_| Symbol::OpenBracket)]
    #[token("]", |_| Symbol::CloseBracket)]
    #[token("{", |_| Symbol::OpenBrace)]
    #[token("}", |_| Symbol::CloseBrace)]
    #[token("+", |_| Symbol::Plus)]
    #[token("-", |_| Symbol::Minus)]
    #[token("*", |_| Symbol::Star)]
    #[token("**", |_| Symbol::DoubleStar)]
    #[token("/", |_| Symbol::Slash)]
    #[token(":=", |_| Symbol::Assign)]
    #[token("=", |_| Symbol::Equal)]
    #[token("<>", |_| Symbol::NotEqual)]
    #[token("<", |_| Symbol::Less)]
    #[token(">", |_| Symbol::Greater)]
    #[token("<=", |_| Symbol::LessOrEqual)]
    #[token(">=", |_| Symbol::GreaterOrEqual)]
    #[token(":=:", |_| Symbol::Same)]
    #[token(":<>:", |_| Symbol::NotSame)]
    #[token("<*", |_| Symbol::DrawnFrom)]
    Symbol(Symbol),
}

/// The length of `rest` up to its first line end.
pub(super) fn line_length(rest: &str) -> usize {
    memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())
}

/// The length of what follows `(*` up to and with the matching `*)`. Remarks nest.
pub(super) fn remark_length(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let mut depth = 1_usize;
    let mut at = 0;
    while depth > 0 {
        let star = at + memchr::memchr(b'*', &bytes[at..])?;
        if star > at && bytes[star - 1] == b'(' {
            (depth, at) = (depth + 1, star + 1);
        } else if bytes.get(star + 1) == Some(&b')') {
            (depth, at) = (depth - 1, star + 2);
        } else {
            at = star + 1;
        }
    }
    Some(at)
}

/// The length of what follows an apostrophe up to and with the one that closes the string on its line.
pub(super) fn string_length(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let mut at = 0;
    loop {
        at += memchr::memchr3(b'\'', b'\n', b'\r', &bytes[at..])?;
        match (bytes[at], bytes.get(at + 1)) {
            (b'\'', Some(b'\'')) => at += 2,
            (b'\'', _) => return Some(at + 1),
            _ => return None,
        }
    }
}

/// The length of what follows an apostrophe, if a line end has broken the string: its first line does
/// not end a statement, and the next apostrophe comes soon, on a line that has one too many.
pub(super) fn broken_string_length(rest: &str) -> Option<usize> {
    const MOST_LINES: usize = 4;
    let mut start = 0;
    for line in rest.split_inclusive('\n').take(MOST_LINES) {
        if start > 0 && line.contains('\'') {
            let code = line.split("--").next().unwrap_or_default();
            let is_odd = code.matches('\'').count() % 2 == 1;
            return is_odd.then(|| Some(start + string_length(line)?)).flatten();
        }
        if unclosed_string_length(line) < line.trim_end().len() {
            return None;
        }
        start += line.len();
    }
    None
}

/// How much of the rest of its `line` an unclosed string takes: not the `;` or THEN that ends the line.
pub(super) fn unclosed_string_length(line: &str) -> usize {
    let code = line.split("--").next().unwrap_or_default().trim_end();
    let before_then = code
        .len()
        .checked_sub(" THEN".len())
        .filter(|&at| code.get(at..).is_some_and(|end| end.eq_ignore_ascii_case(" THEN")));
    code.find(';').filter(|_| code.ends_with(';')).or(before_then).unwrap_or(line.len())
}
