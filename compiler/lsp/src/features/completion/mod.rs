//! The names that could stand at the cursor.

mod repair;
mod site;
mod wanted;

use std::ops::Range;

use expressc_syntax::{Keyword, Lexeme, Name, Span, Symbol, Token, Tokens, tokenize};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use self::site::Site;
use super::kind::Kind;
use super::{Answer, Query, Session};
use crate::analysis::Reach;

struct Candidate {
    name: &'static str,
    kind: Kind,
    detail: String,
}

impl Candidate {
    fn new(name: &'static str, kind: Kind, detail: impl ToString) -> Self {
        Self { name, kind, detail: detail.to_string() }
    }
}

pub(super) fn complete(session: &mut Session<'_>, query: &Query) -> Answer {
    let mut seen = FxHashSet::from_iter([Name::new(repair::PLACEHOLDER)]);
    let mut candidates = candidates(session, query).unwrap_or_default();
    candidates.retain(|candidate| seen.insert(Name::new(candidate.name)));
    let items = candidates.into_iter().enumerate().map(|(rank, candidate)| {
        json!({
            "label": candidate.name,
            "kind": candidate.kind.completion_number(),
            "detail": candidate.detail,
            "sortText": format!("{rank:06}"),
        })
    });
    Ok(json!({ "isIncomplete": false, "items": items.collect::<Value>() }))
}

fn candidates(session: &mut Session<'_>, query: &Query) -> Option<Vec<Candidate>> {
    let (text, edition) = (query.text(), query.compilation.options.edition);
    let word = word_at(text, query.offset);
    let tokens = tokenize(query.file, text, edition);
    let before = tokens_before(text, &tokens, word.start)?;
    let repaired = [(query.path.clone(), repair::finish(text, word.clone(), before, edition))];
    let model = &session
        .workspace
        .compile_with(&query.project, &repaired, Reach::Schemas)?
        .compilation
        .model;
    let site = Site { model, before, at: Span::new(query.file, word.start..word.start) };
    Some(match before.last().map(|lexeme| lexeme.token) {
        Some(Token::Symbol(Symbol::Dot)) => site.after_dot(),
        Some(Token::Symbol(Symbol::Backslash)) => site.after_backslash(),
        Some(Token::Keyword(Keyword::From)) => {
            site.after_from(session.workspace.project(&query.project)?.compiler().library_schemas())
        }
        _ => {
            site.in_interface().or_else(|| site.in_declaration()).unwrap_or_else(|| site.in_scope())
        }
    })
}

fn word_at(text: &str, offset: usize) -> Range<usize> {
    let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let start = text[..offset].trim_end_matches(is_part).len();
    start..text.len() - text[offset..].trim_start_matches(is_part).len()
}

/// The tokens ahead of `offset`, unless that lies in a remark or a literal.
fn tokens_before<'t>(text: &str, tokens: &'t Tokens, offset: usize) -> Option<&'t [Lexeme]> {
    let before = &tokens.lexemes[..tokens.lexemes.partition_point(|it| it.range().start < offset)];
    let is_in_remark = !text[..offset].ends_with("*)")
        && tokens.remarks.iter().any(|it| it.span.range().contains(&offset.saturating_sub(1)));
    let is_in_literal = before.last().is_some_and(|last| {
        last.range().end > offset || last.token == Token::Real && last.range().end == offset
    });
    (!is_in_remark && !is_in_literal).then_some(before)
}
