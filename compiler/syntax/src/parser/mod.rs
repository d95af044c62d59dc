//! Tokens to a syntax tree.
//!
//! The tokens are cut into top-level pieces, which the grammar parses one by one. So no error reaches
//! past its declaration, and the parts of a large file can be parsed at the same time.

mod advice;
mod assemble;
mod blocks;
mod build;
mod expected;
mod failure;
mod losses;
mod nesting;
mod omitted;
mod outline;
mod parentheses;
mod recovery;
mod repair;
mod salvage;
mod spelling;
mod split;
mod syntax_error;
#[cfg(test)]
mod tests;
mod tokens;

lalrpop_util::lalrpop_mod!(
    #[allow(
        clippy::all,
        clippy::unwrap_used,
        unreachable_pub,
        private_interfaces,
        reason = "generated code"
    )]
    grammar,
    "/parser/grammar.rs"
);

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use self::build::Builder;
use self::failure::Failure;
pub use self::nesting::NESTING_LIMIT;
pub use self::omitted::clause_of_label;
use self::recovery::{Recovered, Recovery};
use crate::ast::{Correction, Declaration, File, Ident, Interface, Loss};
use crate::lexer::{ERROR_LIMIT, Lexeme, tokenize_part};
use crate::{Diagnostic, Edition, FileId, Remark, Span, codes};

/// Parses a file. Whatever is wrong with it, the tree holds all that could be read.
///
/// ```
/// use expressc_syntax::{Edition, FileId, parse};
///
/// let text = "SCHEMA s; ENTITY tool; size REAL; END_ENTITY; END_SCHEMA;";
/// let (file, errors) = parse(FileId::default(), text, Edition::Second);
/// assert_eq!(file.schemas[0].declarations[0].name().name.as_str(), "tool");
/// assert_eq!(errors.len(), 1);
/// ```
pub fn parse(file: FileId, text: &str, edition: Edition) -> (File, Vec<Diagnostic>) {
    parse_file(Input { file, text, edition, is_outline: false })
}

/// Like [`parse`], but most algorithms get one null statement, and most WHERE rules the condition `?`.
/// The errors in those parts are not found. [`parse_declaration`] gives one declaration whole.
#[doc(hidden)]
pub fn parse_outline(file: FileId, text: &str, edition: Edition) -> (File, Vec<Diagnostic>) {
    parse_file(Input { file, text, edition, is_outline: true })
}

/// The top-level declaration at `span` in `text`, as [`parse`] gives it.
#[doc(hidden)]
pub fn parse_declaration(text: &str, span: Span, edition: Edition) -> Option<Declaration> {
    let input = Input { file: span.file, text, edition, is_outline: false };
    match input.parse_part(span.range()).pieces.into_iter().next()? {
        Piece::Declaration(declaration) => Some(declaration),
        _ => None,
    }
}

fn parse_file(input: Input<'_>) -> (File, Vec<Diagnostic>) {
    let Input { file, text, .. } = input;
    let parts = split::parts(text);
    // Parts differ in cost, so each is a task of its own that an idle core can take.
    let mut parsed: Vec<Parsed> =
        parts.into_par_iter().with_max_len(1).map(|part| input.parse_part(part)).collect();
    // The cuts are guesses. One inside a remark or a function causes an error, so trust only a clean run.
    if parsed.len() > 1 && parsed.iter().any(|part| !part.diagnostics.is_empty()) {
        parsed = vec![input.parse_part(0..text.len())];
    }
    let mut whole = Parsed::default();
    whole.pieces.reserve_exact(parsed.iter().map(|part| part.pieces.len()).sum());
    for mut part in parsed {
        whole.pieces.append(&mut part.pieces);
        whole.remarks.append(&mut part.remarks);
        whole.diagnostics.append(&mut part.diagnostics);
        whole.losses.append(&mut part.losses);
        whole.corrections.append(&mut part.corrections);
        whole.cut_short = part.cut_short;
    }
    let mut schemas = assemble::schemas(whole.pieces, whole.cut_short, &mut whole.diagnostics);
    whole.diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span);
    losses::record(&mut schemas, &whole.losses, &whole.corrections, &whole.diagnostics);
    let schemas = schemas.into_iter().map(Arc::new).collect();
    (File { id: file, schemas, remarks: whole.remarks }, whole.diagnostics)
}

/// A top-level part of a file: one declaration, interface or CONSTANT block, or the start or end
/// of a schema. In this module, `piece` also names the tokens of one.
pub(crate) enum Piece {
    SchemaStart {
        name: Ident,
        version: Option<Box<str>>,
        span: Span,
    },
    /// The start of a schema whose name was reported as missing.
    NamelessSchema(Span),
    SchemaEnd(Span),
    Interface(Box<Interface>),
    Constants {
        constants: Vec<Declaration>,
        span: Span,
        damaged: bool,
    },
    Declaration(Declaration),
    /// Text that was reported, and may have declared or interfaced anything.
    Unreadable(Span),
    /// Text that was reported and holds no name, such as a second `END_ENTITY;`.
    ExtraEnd(Span),
}

#[derive(Default)]
struct Parsed {
    pieces: Vec<Piece>,
    remarks: Vec<Remark>,
    diagnostics: Vec<Diagnostic>,
    /// What errors have cost, each with the place at or after which its error stands.
    losses: Vec<(Span, Loss)>,
    corrections: Vec<Correction>,
    cut_short: bool,
}

impl Parsed {
    /// Adds a piece that has errors, and whose text is at `span`.
    fn add(&mut self, span: Span, mut recovered: Recovered) {
        self.losses.extend(recovered.placeholders.iter().map(|&at| (at, Loss::Value(at))));
        if recovered.has_lost_parts {
            let losses = losses::of_piece(&recovered.piece);
            self.losses.extend(losses.into_iter().map(|loss| (span, loss)));
        }
        self.pieces.push(recovered.piece);
        self.diagnostics.append(&mut recovered.diagnostics);
        self.corrections.append(&mut recovered.corrections);
    }
}

/// The text of one file, and how to read it.
#[derive(Clone, Copy)]
struct Input<'t> {
    file: FileId,
    text: &'t str,
    edition: Edition,
    is_outline: bool,
}

impl<'t> Input<'t> {
    fn parse_part(self, part: Range<usize>) -> Parsed {
        let mut tokens = tokenize_part(self.file, self.text, part, self.edition);
        let mut parsed = Parsed {
            remarks: tokens.remarks,
            corrections: tokens.corrections,
            cut_short: tokens.cut_short,
            ..Parsed::default()
        };
        let mut rest = &mut tokens.lexemes[..];
        while !rest.is_empty() {
            if parsed.diagnostics.len() >= ERROR_LIMIT {
                let message =
                    format!("after {ERROR_LIMIT} errors, the rest of this file is skipped");
                let error = Diagnostic::new(codes::TOO_MANY_ERRORS, self.span(&rest[0]), message);
                let span = self.span_of(rest);
                parsed.add(span, Recovered::unread(Piece::Unreadable(span), error));
                break;
            }
            if let Some((error, correction)) = recovery::correct_opener(self, rest) {
                parsed.diagnostics.push(error);
                parsed.corrections.push(correction);
            }
            let (piece, after) = rest.split_at_mut(split::piece_length(rest));
            self.parse_piece(piece, after.first().copied(), &mut parsed);
            rest = after;
        }
        parsed.diagnostics.extend(tokens.diagnostics);
        parsed
    }

    /// `next` is the token after the piece.
    fn parse_piece(self, piece: &[Lexeme], next: Option<Lexeme>, parsed: &mut Parsed) {
        let span = self.span_of(piece);
        if let Some(error) = nesting::check(self, piece) {
            return parsed.add(span, Recovered::unread(salvage::piece(self, piece), error));
        }
        if self.is_outline
            && let Some(outline) = outline::without_bodies(piece)
            && let Attempt { piece: Some(piece), builder } = self.attempt(&outline)
            && builder.failures.is_empty()
            && builder.diagnostics.is_empty()
        {
            return parsed.pieces.push(piece);
        }
        match self.attempt(piece) {
            Attempt { piece: Some(piece), mut builder } if builder.failures.is_empty() => {
                parsed.pieces.push(piece);
                parsed.diagnostics.append(&mut builder.diagnostics);
            }
            Attempt { builder, .. } => {
                let recovery = Recovery::new(self, piece, next, parsed.cut_short && next.is_none());
                parsed.add(span, recovery.run(builder.failures));
            }
        }
    }

    /// Runs the grammar once.
    fn attempt(self, piece: &[Lexeme]) -> Attempt<'t> {
        Attempt::new(Builder::new(self.file, self.text), piece)
    }

    /// Runs the grammar once, and marks what it builds as having lost some parts.
    fn attempt_damaged(self, piece: &[Lexeme]) -> Attempt<'t> {
        Attempt::new(Builder::for_damaged(self.file, self.text), piece)
    }

    fn span(self, lexeme: &Lexeme) -> Span {
        Span { file: self.file, start: lexeme.start, end: lexeme.end }
    }

    /// `lexemes` is never empty.
    fn span_of(self, lexemes: &[Lexeme]) -> Span {
        self.span(&lexemes[0]).to(self.span(&lexemes[lexemes.len() - 1]))
    }
}

/// One run of the grammar over one piece.
struct Attempt<'t> {
    piece: Option<Piece>,
    builder: Builder<'t>,
}

impl<'t> Attempt<'t> {
    fn new(mut builder: Builder<'t>, piece: &[Lexeme]) -> Self {
        let tokens = piece.iter().map(|lexeme| Ok((lexeme.start, lexeme.token, lexeme.end)));
        let result = grammar::PieceParser::new().parse(&mut builder, tokens);
        let piece =
            result.map_err(|error| builder.failures.push(Failure::new(error, 0..u32::MAX))).ok();
        Self { piece, builder }
    }
}
