//! Error recovery: reads a piece that has errors, and gives one diagnostic for each.
//!
//! # The problem
//!
//! The grammar stops at the first token that it cannot take. But one mistake should give one
//! message, the next mistake should be found in the same run, and the rest of the declaration
//! should be kept. If it were lost, each use of it would be an error too.
//!
//! # The idea
//!
//! [`split`] has already cut the tokens into pieces, about one for each declaration, so an error
//! stays inside its piece. A piece is short, and can be parsed many times. Only a piece that fails
//! comes here, and [`Recovery::run`] takes it through three steps, the most exact one first:
//!
//! 1. **Repair.** [`repair()`] tries likely edits at the first failure, such as a missing `;` or
//!    keyword. It may also put `?` for a faulty expression, or drop a line of an entity. An edit is
//!    accepted if the grammar then gets past the failure. This is repeated until no failure is
//!    left or no edit helps, at most [`REPAIR_LIMIT`] times.
//! 2. **Skip.** At each failure that is left, the grammar skips to the next semicolon. Once it has
//!    skipped a keyword that opens or closes a block, it no longer knows which block it is in. So
//!    the failures after that are not reported.
//! 3. **Salvage.** [`salvage::lines_without_errors`] closes the blocks that are still open and
//!    parses once more. If that fails too, [`salvage::piece`] keeps only the declared name.
//!
//! [`SyntaxError`] puts a failure into words. At the end, [`super::losses`] records in the schema
//! what was lost, so that the checker does not report what only follows from the loss.
//!
//! # An example
//!
//! ```text
//! 1  FUNCTION depth (x : REAL) : REAL;
//! 2    x := x * 2
//! 3    x := x +;
//! 4    RETURN (x);
//! 5  END_FUNCTION;
//! ```
//!
//! The grammar fails at the first `x` of line 3. With a `;` after line 2 it gets further, so that
//! repair is the first error, and it loses nothing. The grammar now fails at the `;` of line 3.
//! No edit helps, so this is the second error, and the line is skipped. Salvage gives a function
//! `depth` with lines 2 and 4. It is marked as damaged, so calls of it give no further errors.

use super::blocks::{self, shapes_block};
use super::failure::Failure;
use super::repair::{Edit, Repair, repair};
use super::spelling::{misspelled_keyword, not_a_keyword};
use super::syntax_error::SyntaxError;
use super::{ERROR_LIMIT, Input, Piece, salvage, split};
use crate::ast::Correction;
use crate::{Diagnostic, Keyword, Lexeme, Span, Token, codes, list};

/// Each repair costs a few more parses of its piece.
const REPAIR_LIMIT: usize = 16;

/// If `lexemes` start with a misspelled opener, as in `ENTTY a`, puts the keyword in its place.
pub(super) fn correct_opener(
    input: Input<'_>,
    lexemes: &mut [Lexeme],
) -> Option<(Diagnostic, Correction)> {
    let [word @ Lexeme { token: Token::Name(name), .. }, next, ..] = *lexemes else { return None };
    let keyword = misspelled_keyword(name.as_str())?;
    let meant = Lexeme { token: Token::Keyword(keyword), ..word };
    split::opener(&[meant, next], 0)?;
    lexemes[0] = meant;
    let at = input.span(&word);
    Some((not_a_keyword(input, at, keyword), Correction::new(at, keyword.as_str())))
}

/// What was made of a piece.
pub(super) struct Recovered {
    pub(super) piece: Piece,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) corrections: Vec<Correction>,
    /// The expressions for which `?` stands in.
    pub(super) placeholders: Vec<Span>,
    /// Whether anything else is lost.
    pub(super) has_lost_parts: bool,
}

impl Recovered {
    /// A stand-in for text that `error` kept from being parsed at all.
    pub(super) fn unread(piece: Piece, error: Diagnostic) -> Self {
        let (corrections, placeholders) = Default::default();
        Self { piece, diagnostics: vec![error], corrections, placeholders, has_lost_parts: true }
    }
}

pub(super) struct Recovery<'a> {
    input: Input<'a>,
    lexemes: Vec<Lexeme>,
    /// The token after the piece.
    next: Option<Lexeme>,
    /// An unclosed remark has swallowed what follows the piece, and is the error for that.
    is_cut_short: bool,
    diagnostics: Vec<Diagnostic>,
    /// The reserved words reported as names. Each is one error, however often it is used.
    misused: Vec<Token>,
    placeholders: Vec<Span>,
    respellings: Vec<Correction>,
    has_lost_parts: bool,
}

impl<'a> Recovery<'a> {
    pub(super) fn new(
        input: Input<'a>,
        piece: &[Lexeme],
        next: Option<Lexeme>,
        is_cut_short: bool,
    ) -> Self {
        Self {
            input,
            lexemes: piece.to_vec(),
            next,
            is_cut_short,
            diagnostics: Vec::new(),
            misused: Vec::new(),
            placeholders: Vec::new(),
            respellings: Vec::new(),
            has_lost_parts: is_cut_short,
        }
    }

    /// `failures` are those of the piece as it is written.
    pub(super) fn run(mut self, mut failures: Vec<Failure>) -> Recovered {
        let input = self.input;
        for _ in 0..REPAIR_LIMIT {
            let Some(failure) = failures.first() else { break };
            let Some(repair) = repair(input, &self.lexemes, failure) else { break };
            self.accept(repair, failure);
            failures = input.attempt(&self.lexemes).builder.failures;
        }
        self.report_skips(&failures);
        self.has_lost_parts |= !failures.is_empty();

        let mut attempt = match self.has_lost_parts {
            true => input.attempt_damaged(&self.lexemes),
            false => input.attempt(&self.lexemes),
        };
        if (1..ERROR_LIMIT).contains(&failures.len())
            && matches!(attempt.piece, None | Some(Piece::Declaration(_)))
        {
            attempt.piece = salvage::lines_without_errors(input, &self.lexemes).or(attempt.piece);
        }
        self.diagnostics.append(&mut attempt.builder.diagnostics);
        let mut corrections = std::mem::take(&mut self.respellings);
        corrections.extend(self.lexemes.iter().filter_map(|lexeme| self.correction(lexeme)));
        Recovered {
            piece: attempt.piece.unwrap_or_else(|| salvage::piece(input, &self.lexemes)),
            corrections,
            diagnostics: self.diagnostics,
            placeholders: self.placeholders,
            has_lost_parts: self.has_lost_parts,
        }
    }

    fn correction(&self, lexeme: &Lexeme) -> Option<Correction> {
        let text = match lexeme.token {
            _ if lexeme.start < lexeme.end => return None,
            Token::Keyword(keyword) => keyword.as_str(),
            Token::Symbol(symbol) => symbol.as_str(),
            _ => return None,
        };
        Some(Correction::new(self.input.span(lexeme), text))
    }

    fn accept(&mut self, Repair { lexemes, edit }: Repair, failure: &Failure) {
        let is_cut_off = self.is_cut_short && failure.index(&self.lexemes) == self.lexemes.len();
        match edit {
            _ if is_cut_off => {}
            Edit::Semicolon(at) => {
                let message = "expected `;` at the end of this line";
                let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, at, message);
                self.diagnostics.push(error.label("add `;` here").fix("Add `;`", at, ";"));
            }
            Edit::UnclearGap { at, others, placeholder } => {
                let message = format!(
                    "expected {} at the end of this line",
                    list(["`;`"].iter().chain(&others), "or")
                );
                let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, at, message);
                self.diagnostics.push(
                    error.help("add `;` only if the next line is not meant to go on with this one"),
                );
                self.placeholders.extend(placeholder);
                self.has_lost_parts |= placeholder.is_none();
            }
            Edit::Keyword(omission) => {
                self.diagnostics.push(omission.error(
                    self.input,
                    &self.lexemes,
                    self.next.as_ref(),
                ));
                // The line may be meant as an explicit attribute, and the file may have lost its end.
                self.has_lost_parts |= omission.keyword == Keyword::Derive || self.next.is_none();
            }
            Edit::Spelling(at, keyword) => {
                self.diagnostics.push(not_a_keyword(self.input, at, keyword));
                self.respellings.push(Correction::new(at, keyword.as_str()));
            }
            Edit::Parentheses => self.report(failure),
            Edit::Placeholder(span) => {
                self.report(failure);
                self.placeholders.push(span);
            }
            Edit::Removal => {
                self.report(failure);
                self.has_lost_parts = true;
            }
        }
        self.lexemes = lexemes;
    }

    /// Reports the failures after which the grammar resumed, for as long as it resumed in the same block.
    fn report_skips(&mut self, failures: &[Failure]) {
        for (earlier, failure) in failures.iter().take(ERROR_LIMIT).enumerate() {
            // An earlier error may be the loss of this block's opener.
            let up_to_failure = self.lexemes.get(..=failure.index(&self.lexemes));
            if earlier == 0 || !up_to_failure.is_some_and(blocks::closes_nothing) {
                self.report(failure);
            }
            let leaves_block =
                failure.skipped(&self.lexemes).iter().any(|lexeme| match lexeme.token {
                    Token::Keyword(keyword) => shapes_block(keyword),
                    Token::Name(name) => misspelled_keyword(name.as_str()).is_some(),
                    token => token == Token::Invalid,
                });
            if leaves_block || self.syntax_error(failure).is_in_endless_locals() {
                break;
            }
        }
    }

    fn report(&mut self, failure: &Failure) {
        let syntax_error = self.syntax_error(failure);
        let is_reported = match self.lexemes.get(syntax_error.index) {
            Some(found) => {
                found.token == Token::Invalid || syntax_error.is_on_line_of_unclosed_string()
            }
            None => self.is_cut_short,
        };
        let error = match syntax_error.reserved_word().copied() {
            _ if is_reported => return,
            Some(word) if self.misused.contains(&word.token) => return,
            Some(word) => {
                let error = syntax_error.reserved(&word);
                self.misused.push(word.token);
                error
            }
            None => syntax_error.unexpected(),
        };
        self.diagnostics.push(error);
    }

    fn syntax_error<'s>(&'s self, failure: &'s Failure) -> SyntaxError<'s> {
        let index = failure.index(&self.lexemes);
        let found = self.lexemes.get(index).or(self.next.as_ref());
        SyntaxError {
            input: self.input,
            piece: &self.lexemes,
            index,
            found,
            expected: &failure.expected,
        }
    }
}
