//! A place where the grammar could not go on.

use std::convert::Infallible;
use std::ops::Range;

use lalrpop_util::ParseError;

use super::expected::Expected;
use crate::{Lexeme, Token};

pub(super) struct Failure {
    /// The offending token, or `None` at the end of the piece.
    found: Option<Lexeme>,
    pub(super) expected: Expected,
    /// What the parser gave up in order to resume.
    skipped: Range<u32>,
}

impl Failure {
    pub(super) fn new(error: ParseError<u32, Token, Infallible>, skipped: Range<u32>) -> Self {
        let (found, expected) = match error {
            ParseError::UnrecognizedToken { token, expected } => (Some(token), expected),
            ParseError::UnrecognizedEof { expected, .. } => (None, expected),
            ParseError::ExtraToken { token } => (Some(token), Vec::new()),
            ParseError::InvalidToken { .. } => (None, Vec::new()),
        };
        let found = found.map(|(start, token, end)| Lexeme { token, start, end });
        Self { found, expected: Expected::new(&expected), skipped }
    }

    /// The position of the offending token, which is the length of the piece at its end.
    pub(super) fn index(&self, piece: &[Lexeme]) -> usize {
        let Some(found) = self.found else { return piece.len() };
        // Inserted tokens have no width, so several may start at one place.
        let first = piece.partition_point(|lexeme| lexeme.start < found.start);
        first + piece[first..].iter().position(|lexeme| *lexeme == found).unwrap_or(0)
    }

    /// The tokens that the parser gave up.
    pub(super) fn skipped<'p>(&self, piece: &'p [Lexeme]) -> &'p [Lexeme] {
        let before = |offset| piece.partition_point(|lexeme| lexeme.start < offset);
        piece.get(before(self.skipped.start)..before(self.skipped.end)).unwrap_or_default()
    }
}
