//! One module for each thing that the server can do.

mod completion;
mod diagnostics;
mod fixes;
mod formatting;
mod hover;
mod kind;
mod mapping_completion;
mod navigation;
mod rename;
mod semantic_tokens;
mod symbols;

use std::path::PathBuf;
use std::sync::Arc;

use expressc_driver::Compilation;
use expressc_format::with_line_ends_of;
use expressc_project::Analysis;
use expressc_syntax::{FileId, Span};
use lsp_server::ErrorCode;
use lsp_types::{
    CompletionOptions, DocumentSymbolParams, Location, Position, Range, ServerCapabilities,
    TextDocumentPositionParams, TextDocumentSyncKind, TextDocumentSyncOptions, TextEdit, Uri,
    WorkspaceFoldersServerCapabilities, WorkspaceOptions,
};
use serde_json::Value;

pub(crate) use self::diagnostics::diagnostics;
pub(crate) use self::fixes::edit_of_command;
use crate::client::Client;
use crate::columns::Positions;
use crate::documents::{Address, Document, is_schema};
use crate::occurrences::{self, Occurrence};
use crate::protocol::{Refusal, read};
use crate::workspace::Workspace;

pub(crate) struct Session<'a> {
    pub(crate) workspace: Workspace<'a>,
    pub(crate) client: Client,
}

type Answer = Result<Value, Refusal>;
type Feature = fn(&mut Session<'_>, &Query) -> Answer;

/// A request about one file.
struct Query {
    params: Value,
    path: PathBuf,
    /// The folder of the file's project.
    project: PathBuf,
    analysis: Arc<Analysis>,
    file: FileId,
    /// The position asked about, if any, or else the start.
    offset: usize,
}

pub(crate) fn capabilities(client: &Client) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        save: Some(true.into()),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities::new(Some(true), Some(true.into()));
    let trigger_characters = Some(vec![".".into(), "\\".into()]);
    ServerCapabilities {
        position_encoding: Some(client.columns.encoding()),
        text_document_sync: Some(sync.into()),
        workspace: Some(WorkspaceOptions {
            workspace_folders: Some(folders),
            ..Default::default()
        }),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        document_highlight_provider: Some(true.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions { trigger_characters, ..Default::default() }),
        rename_provider: Some(rename::provider(client)),
        document_symbol_provider: Some(true.into()),
        workspace_symbol_provider: Some(true.into()),
        semantic_tokens_provider: Some(semantic_tokens::options().into()),
        document_formatting_provider: Some(true.into()),
        code_action_provider: Some(fixes::provider(client)),
        execute_command_provider: fixes::commands(client),
        ..Default::default()
    }
}

pub(crate) fn answer(session: &mut Session<'_>, method: &str, params: Value) -> Answer {
    if method == "workspace/symbol" {
        return Ok(symbols::in_workspace(session, &read(params)?));
    }
    let (feature, uri, position) = if let Some(feature) = feature_at_position(method) {
        let TextDocumentPositionParams { text_document, position } = read(params.clone())?;
        (feature, text_document.uri, position)
    } else if let Some(feature) = feature_of_document(method) {
        let DocumentSymbolParams { text_document, .. } = read(params.clone())?;
        (feature, text_document.uri, Position::default())
    } else {
        let message = format!("`{method}` is not supported");
        return Err(Refusal::new(ErrorCode::MethodNotFound, message));
    };
    let Some(query) = Query::new(session, &uri, position, params) else { return Ok(Value::Null) };
    match method {
        _ if is_schema(&query.path) => feature(session, &query),
        "textDocument/completion" => mapping_completion::complete(session, &query),
        // These are left to the editor's own support for YAML, TOML and XML.
        "textDocument/documentSymbol"
        | "textDocument/semanticTokens/full"
        | "textDocument/formatting" => Ok(Value::Null),
        _ => feature(session, &query),
    }
}

fn feature_at_position(method: &str) -> Option<Feature> {
    Some(match method {
        "textDocument/definition" => navigation::definition,
        "textDocument/references" => navigation::references,
        "textDocument/documentHighlight" => navigation::highlights,
        "textDocument/hover" => hover::hover,
        "textDocument/completion" => completion::complete,
        "textDocument/prepareRename" => rename::prepare,
        "textDocument/rename" => rename::rename,
        _ => return None,
    })
}

fn feature_of_document(method: &str) -> Option<Feature> {
    Some(match method {
        "textDocument/documentSymbol" => symbols::in_document,
        "textDocument/semanticTokens/full" => semantic_tokens::full,
        "textDocument/formatting" => formatting::document,
        "textDocument/codeAction" => fixes::actions,
        _ => return None,
    })
}

impl Query {
    /// Nothing if no project holds the file.
    fn new(
        session: &mut Session<'_>,
        uri: &Uri,
        position: Position,
        params: Value,
    ) -> Option<Self> {
        let address = Address::of(uri)?;
        let project = session.workspace.project_for(&address);
        let analysis = session.workspace.analysis(&project)?;
        let open = session.workspace.documents.named(&address);
        let path = open.map_or(address.path, |document| document.address.path.clone());
        let file = analysis.sources.find(&path)?;
        let offset = session.positions(&analysis, file).offset(position);
        Some(Self { params, path, project, analysis, file, offset })
    }

    fn text(&self) -> &str {
        self.analysis.sources[self.file].text()
    }

    fn occurrence(&self) -> Option<Occurrence> {
        occurrences::at(&self.analysis, self.file, self.offset)
    }
}

impl Session<'_> {
    fn document(&self, compilation: &Compilation, file: FileId) -> Option<&Document> {
        self.workspace.documents.at(compilation.sources[file].path())
    }

    fn positions<'c>(&self, compilation: &'c Compilation, file: FileId) -> Positions<'c> {
        let has_mark = self.document(compilation, file).is_some_and(Document::has_mark);
        Positions { source: &compilation.sources[file], columns: self.client.columns, has_mark }
    }

    fn range(&self, compilation: &Compilation, span: Span) -> Range {
        self.positions(compilation, span.file).range(span)
    }

    fn uri(&self, compilation: &Compilation, file: FileId) -> Uri {
        self.workspace.uri(compilation.sources[file].path())
    }

    fn location(&self, compilation: &Compilation, span: Span) -> Location {
        Location { uri: self.uri(compilation, span.file), range: self.range(compilation, span) }
    }

    /// `text` gets the line ends of the document.
    fn text_edit(&self, compilation: &Compilation, span: Span, text: &str) -> TextEdit {
        let new_text = match self.document(compilation, span.file) {
            Some(open) if text.contains('\n') => with_line_ends_of(&open.item.text, text.into()),
            _ => text.into(),
        };
        TextEdit { range: self.range(compilation, span), new_text }
    }
}
