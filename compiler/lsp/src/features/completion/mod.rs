//! The names that could stand at the cursor.

mod cursor;
mod repair;
mod wanted;

use std::ops::Range;

use expressc_syntax::{Keyword, Lexeme, Name, Span, Symbol, Token, Tokens, tokenize};
use lsp_types::{CompletionItem, CompletionList};
use rustc_hash::FxHashSet;
use serde_json::json;

use self::cursor::Cursor;
use super::kind::Kind;
use super::{Answer, Query, Session};
use crate::client::Client;
use crate::workspace::Reach;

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
    let items =
        candidates.into_iter().enumerate().map(|(rank, Candidate { name, kind, detail })| {
            ranked_item(&session.client, rank, name.into(), kind, detail)
        });
    Ok(json!(CompletionList { items: items.collect(), ..Default::default() }))
}

/// An item that the client sorts by `rank`.
pub(super) fn ranked_item(
    client: &Client,
    rank: usize,
    label: String,
    kind: Kind,
    detail: String,
) -> CompletionItem {
    CompletionItem {
        label,
        kind: Some(kind.as_completion(&client.completion_kinds)),
        detail: Some(detail),
        sort_text: Some(format!("{rank:06}")),
        ..Default::default()
    }
}

fn candidates(session: &mut Session<'_>, query: &Query) -> Option<Vec<Candidate>> {
    let text = query.text();
    let edition = query.analysis.options.edition;
    let word = word_at(text, query.offset);
    let tokens = tokenize(query.file, text, edition);
    let before = tokens_before(text, &tokens, word.start)?;
    let repaired = [(query.path.clone(), repair::finish(text, word.clone(), before, edition))];
    let analysis = session.workspace.analyse_with(&query.project, &repaired, Reach::Schemas)?;
    let at = Span::new(query.file, word.start..word.start);
    let cursor = Cursor { model: &analysis.model, before, at };
    Some(match before.last().map(|lexeme| lexeme.token) {
        Some(Token::Symbol(Symbol::Dot)) => cursor.after_dot(),
        Some(Token::Symbol(Symbol::Backslash)) => cursor.after_backslash(),
        Some(Token::Keyword(Keyword::From)) => cursor
            .after_from(session.workspace.projects.get(&query.project)?.project.library_schemas()),
        _ => cursor
            .in_interface()
            .or_else(|| cursor.in_declaration())
            .unwrap_or_else(|| cursor.in_scope()),
    })
}

fn word_at(text: &str, offset: usize) -> Range<usize> {
    let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let start = text[..offset].trim_end_matches(is_part).len();
    start..text.len() - text[offset..].trim_start_matches(is_part).len()
}

/// The tokens ahead of `offset`, unless that lies in a remark or a literal.
fn tokens_before<'t>(text: &str, tokens: &'t Tokens, offset: usize) -> Option<&'t [Lexeme]> {
    let before =
        &tokens.lexemes[..tokens.lexemes.partition_point(|lexeme| lexeme.range().start < offset)];
    let is_in_remark = !text[..offset].ends_with("*)")
        && tokens
            .remarks
            .iter()
            .any(|remark| remark.span.range().contains(&offset.saturating_sub(1)));
    let is_in_literal = before.last().is_some_and(|last| {
        last.range().end > offset || last.token == Token::Real && last.range().end == offset
    });
    (!is_in_remark && !is_in_literal).then_some(before)
}
