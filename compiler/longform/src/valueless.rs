//! Replaces by `?` the expressions that pruning has left without a value.
//!
//! A short form may read an attribute of some subtype or select member that the view lacks. That gives `?`
//! for any data, but in one closed schema it is an error. The checker itself finds these places.

use expressc_format::{Style, format_parsed};
use expressc_sema::{Source, analyze, codes};
use expressc_syntax::{Diagnostic, Edition, FileId, Lexeme, Span, Symbol, Token, parse, tokenize};

use crate::invalid::Invalid;

/// Replacing one expression can uncover another around it.
const ROUNDS: usize = 8;

pub(crate) struct Finished {
    pub(crate) text: String,
    /// The first error that cannot be corrected.
    pub(crate) invalid: Option<Invalid>,
}

/// Replaces the expressions without a value and formats, as far as that goes.
pub(crate) fn finish(mut draft: String, edition: Edition, style: Style) -> Finished {
    for _ in 0..ROUNDS {
        let (file, mut errors) = parse(FileId::default(), &draft, edition);
        let sources: Vec<Source> =
            file.schemas.iter().map(|syntax| Source::new(syntax.clone(), false)).collect();
        // Most drafts have none, so the formatter does not wait for the checker.
        let (formatted, faults) = rayon::join(
            || errors.is_empty().then(|| format_parsed(&draft, edition, style)),
            move || analyze(&sources).1,
        );
        errors.extend(faults.into_iter().filter(Diagnostic::is_error));
        let spans: Vec<Span> = errors.iter().filter_map(expression_without_value).collect();
        if spans.is_empty() {
            let invalid = errors.first().map(|error| Invalid::new(error, &draft, &file, edition));
            return match formatted {
                Some(Ok(text)) => Finished { text, invalid },
                Some(Err(refusal)) => {
                    Finished { text: draft, invalid: Some(Invalid::of_whole(refusal.to_string())) }
                }
                None => Finished { text: draft, invalid },
            };
        }

        let lexemes = tokenize(FileId::default(), &draft, edition).lexemes;
        let mut edits: Vec<(Span, &str)> = spans
            .into_iter()
            .map(|span| assignment_to(span, &lexemes).map_or((span, "?"), |whole| (whole, "")))
            .collect();
        edits.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        edits.dedup_by(|(inner, _), (outer, _)| outer.contains(*inner));
        for (span, text) in edits.into_iter().rev() {
            draft.replace_range(span.range(), text);
        }
    }
    Finished {
        text: draft,
        invalid: Some(Invalid::of_whole(
            "its expressions still have errors after all corrections".into(),
        )),
    }
}

/// The assignment, without its semicolon, whose target starts with `value`. It could change nothing.
fn assignment_to(value: Span, lexemes: &[Lexeme]) -> Option<Span> {
    let rest = &lexemes[lexemes.partition_point(|lexeme| lexeme.start < value.end)..];
    let mut depth = 0;
    let past_qualifiers = rest.iter().find(|lexeme| {
        match lexeme.token {
            Token::Symbol(Symbol::OpenBracket) => depth += 1,
            Token::Symbol(Symbol::CloseBracket) if depth > 0 => depth -= 1,
            Token::Symbol(Symbol::Dot | Symbol::Backslash) | Token::Name(_) => {}
            _ => return depth == 0,
        }
        false
    })?;
    if past_qualifiers.token != Token::Symbol(Symbol::Assign) {
        return None;
    }
    let semicolon = rest.iter().find(|lexeme| lexeme.token == Token::Symbol(Symbol::Semicolon))?;
    Some(Span { end: semicolon.start, ..value })
}

/// The expression that `error` shows to have no value.
fn expression_without_value(error: &Diagnostic) -> Option<Span> {
    let other = error.secondary.first().map(|label| label.span);
    if [codes::UNKNOWN_ATTRIBUTE, codes::INVALID_QUALIFIER].contains(&error.code) {
        other.map(|value| value.to(error.primary.span))
    } else if error.code == codes::INVALID_OPERANDS {
        other
    } else {
        (error.code == codes::TYPE_MISMATCH).then_some(error.primary.span)
    }
}
