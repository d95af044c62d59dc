//! Writes tokens and remarks in order, and keeps count of the column.

use expressc_syntax::{Token, Tokens};

use crate::spacing::{self, TokenLayouts, columns, line_ends_before};
use crate::{KeywordCase, Style};

pub(crate) const INDENT: usize = 2;
const END_OF_FILE: char = '\u{1A}';

/// What to do about blank lines before a new line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blank {
    Never,
    /// One, where the author left any.
    Keep,
    /// One, whether or not the author left any.
    Always,
}

impl Blank {
    /// Whether a blank line goes where the author left so many `line_ends`.
    fn applies(self, line_ends: usize) -> bool {
        self == Self::Always || self == Self::Keep && line_ends > 1
    }

    /// What applies to the next lines, once there has been a blank one.
    fn once_given(self) -> Self {
        if self == Self::Always { Self::Keep } else { self }
    }
}

/// A request that the next token start a line.
#[derive(Clone, Copy)]
pub(crate) struct Break {
    pub(crate) indent: usize,
    /// Remarks above an `END_…` still belong to the block.
    pub(crate) remark_indent: usize,
    pub(crate) blank: Blank,
}

pub(crate) struct Writer<'t> {
    text: &'t str,
    tokens: &'t Tokens,
    pub(crate) layouts: TokenLayouts,
    style: Style,
    out: String,
    column: usize,
    /// The position of the next token.
    pub(crate) next: usize,
    /// Whether the space and the remarks before the next token are written.
    is_ready: bool,
}

impl<'t> Writer<'t> {
    pub(crate) fn new(text: &'t str, tokens: &'t Tokens, style: Style) -> Self {
        let layouts = TokenLayouts::new(text, tokens);
        let out = String::with_capacity(text.len() + text.len() / 4);
        Self { text, tokens, layouts, style, out, column: 0, next: 0, is_ready: false }
    }

    pub(crate) fn finish(mut self) -> String {
        self.remarks(0, Blank::Keep);
        if !self.out.is_empty() {
            self.out.push('\n');
        }
        let last_remark = self.tokens.remarks.last().map_or(0, |remark| remark.span.end as usize);
        self.out.extend(
            self.text[last_remark..].trim_end().ends_with(END_OF_FILE).then_some(END_OF_FILE),
        );
        self.out
    }

    /// The token at `position`, or the invalid token past the end.
    pub(crate) fn token(&self, position: usize) -> Token {
        self.tokens.lexemes.get(position).map_or(Token::Invalid, |lexeme| lexeme.token)
    }

    pub(crate) fn limit(&self) -> usize {
        self.style.width.into()
    }

    /// The column where the next token would start if no line were broken before it.
    pub(crate) fn next_column(&self) -> usize {
        self.column + usize::from(!self.is_ready && self.layouts.get(self.next).is_spaced)
    }

    /// Starts a line for the next token.
    pub(crate) fn break_line(&mut self, Break { indent, remark_indent, blank }: Break) {
        let start = self.tokens.lexemes[self.next].start;
        let remarks = &self.tokens.remarks[self.layouts.remarks_before(self.next)];
        let has_blank = remarks
            .iter()
            .map(|remark| remark.span.start)
            .chain([start])
            .any(|at| line_ends_before(self.text, at) > 1);
        let blank = self.remarks(remark_indent, if has_blank { blank.once_given() } else { blank });
        self.new_line(indent, blank.applies(line_ends_before(self.text, start)));
        self.is_ready = true;
    }

    /// Continues on a new line at `indent`.
    pub(crate) fn wrap_line(&mut self, indent: usize) {
        if !self.is_ready {
            self.break_line(Break { indent, remark_indent: indent, blank: Blank::Never });
        }
    }

    /// Writes what goes before the next token, and returns its column. A remark may force a new line at `indent`.
    pub(crate) fn begin_token(&mut self, indent: usize) -> usize {
        let layout = self.layouts.get(self.next);
        if layout.starts_line {
            self.wrap_line(indent);
        } else if !std::mem::replace(&mut self.is_ready, true) && layout.is_spaced {
            self.remarks(indent, Blank::Never);
            self.write(" ");
        }
        self.column
    }

    /// Writes the next token.
    pub(crate) fn put(&mut self, indent: usize) {
        self.begin_token(indent);
        let lexeme = self.tokens.lexemes[self.next];
        let start = self.out.len();
        self.write(&self.text[lexeme.range()]);
        match self.style.keyword_case {
            KeywordCase::Upper if spacing::is_reserved(lexeme.token) => {
                self.out[start..].make_ascii_uppercase()
            }
            KeywordCase::Lower if spacing::is_reserved(lexeme.token) => {
                self.out[start..].make_ascii_lowercase()
            }
            _ => {}
        }
        (self.next, self.is_ready) = (self.next + 1, false);
    }

    /// Writes the tokens before `end` on one line, as far as remarks allow.
    pub(crate) fn put_until(&mut self, end: usize, indent: usize) {
        while self.next < end {
            self.put(indent);
        }
    }

    /// Writes the remarks before the next token. One that started a line still does, and one that did
    /// not stays behind what it followed. Returns what still applies of `blank`.
    fn remarks(&mut self, indent: usize, mut blank: Blank) -> Blank {
        for remark in &self.tokens.remarks[self.layouts.remarks_before(self.next)] {
            match line_ends_before(self.text, remark.span.start) {
                0 => self.write(" "),
                line_ends => {
                    self.new_line(indent, blank.applies(line_ends));
                    blank = blank.once_given();
                }
            }
            let text = &self.text[remark.span.range()];
            self.write(text);
            if let Some((_, last_line)) = text.rsplit_once('\n') {
                self.column = columns(last_line);
            }
        }
        blank
    }

    fn new_line(&mut self, indent: usize, is_after_blank: bool) {
        if !self.out.is_empty() {
            self.out.push_str(if is_after_blank { "\n\n" } else { "\n" });
        }
        self.out.extend(std::iter::repeat_n(' ', indent));
        self.column = indent;
    }

    fn write(&mut self, text: &str) {
        self.out.push_str(text);
        self.column += columns(text);
    }
}
