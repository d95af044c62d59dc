//! Quick fixes.

use expressc_driver::Compilation;
use expressc_sema::codes::UNKNOWN_NAME;
use expressc_syntax::{Diagnostic, Fix, Span};
use lsp_server::ErrorCode;
use lsp_types::{
    ApplyWorkspaceEditParams, CodeAction, CodeActionKind, CodeActionOptions, CodeActionParams,
    CodeActionProvider, CodeActionResponse, Command, ExecuteCommandOptions, ExecuteCommandParams,
    Range, WorkspaceEdit,
};
use serde_json::json;

use super::{Answer, Query, Session, diagnostics};
use crate::client::Client;
use crate::protocol::{Refusal, read};

/// For a client that takes only commands. Its argument is the edit.
const APPLY_FIX: &str = "expressc.applyFix";

pub(super) fn provider(client: &Client) -> CodeActionProvider {
    if !client.takes_action_literals {
        return client.applies_edits.into();
    }
    let code_action_kinds = Some(vec![CodeActionKind::QuickFix]);
    CodeActionOptions { code_action_kinds, ..Default::default() }.into()
}

pub(super) fn commands(client: &Client) -> Option<ExecuteCommandOptions> {
    (client.applies_edits && !client.takes_action_literals)
        .then(|| ExecuteCommandOptions { commands: vec![APPLY_FIX.into()], ..Default::default() })
}

pub(crate) fn edit_of_command(
    params: ExecuteCommandParams,
) -> Result<ApplyWorkspaceEditParams, Refusal> {
    if params.command != APPLY_FIX {
        let message = format!("there is no command `{}`", params.command);
        return Err(Refusal::new(ErrorCode::InvalidParams, message));
    }
    let edit = read(params.arguments.into_iter().flatten().next().unwrap_or_default())?;
    Ok(ApplyWorkspaceEditParams { edit, ..Default::default() })
}

pub(super) fn actions(session: &mut Session<'_>, query: &Query) -> Answer {
    let CodeActionParams { range, context, .. } = read(query.params.clone())?;
    // The empty kind is the one that all others are part of.
    let is_ours =
        |kind: &CodeActionKind| matches!(kind, CodeActionKind::QuickFix | CodeActionKind::Empty);
    let mut actions = Vec::new();
    if context.only.is_none_or(|kinds| kinds.iter().any(is_ours)) {
        let diagnostics = query.analysis.diagnostics.iter();
        for diagnostic in diagnostics.filter(|found| is_at(session, query, found, range)) {
            let fixes = diagnostic.fixes.iter();
            actions
                .extend(fixes.filter_map(|fix| action(session, &query.analysis, diagnostic, fix)));
        }
    }
    Ok(json!(actions))
}

/// Whether any label of `diagnostic` touches `asked`.
fn is_at(session: &Session<'_>, query: &Query, diagnostic: &Diagnostic, asked: Range) -> bool {
    let spans = diagnostic.secondary.iter().chain([&diagnostic.primary]).map(|label| label.span);
    spans
        .filter(|span| span.file == query.file)
        .map(|span| session.range(&query.analysis, span))
        .any(|range| asked.start <= range.end && range.start <= asked.end)
}

/// Nothing if the client has no way to apply it.
fn action(
    session: &Session<'_>,
    compilation: &Compilation,
    diagnostic: &Diagnostic,
    fix: &Fix,
) -> Option<CodeActionResponse> {
    let places = places(compilation, diagnostic, fix).into_iter();
    let edits = places.map(|span| session.text_edit(compilation, span, &fix.replacement)).collect();
    let changes = Some([(session.uri(compilation, fix.span.file), edits)].into());
    let title = fix.title.clone();
    let edit = WorkspaceEdit { changes, ..Default::default() };
    if !session.client.takes_action_literals {
        let arguments = Some(vec![json!(edit)]);
        let command = Command { title, command: APPLY_FIX.into(), arguments, ..Default::default() };
        return session.client.applies_edits.then_some(command.into());
    }
    Some(CodeActionResponse::CodeAction(CodeAction {
        title,
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(vec![diagnostics::convert(session, compilation, diagnostic)]),
        edit: Some(edit),
        ..Default::default()
    }))
}

/// An unknown name is reported once, with its other uses as labels, and a correction corrects them all.
fn places(compilation: &Compilation, diagnostic: &Diagnostic, fix: &Fix) -> Vec<Span> {
    let mut places = vec![fix.span];
    if diagnostic.code == UNKNOWN_NAME && fix.span == diagnostic.primary.span {
        let written = compilation.sources.text(fix.span);
        let labelled = diagnostic.secondary.iter().map(|label| label.span);
        places.extend(labelled.filter(|&span| {
            span.file == fix.span.file
                && compilation.sources.text(span).eq_ignore_ascii_case(written)
        }));
    }
    places
}
