//! One module for each thing that the server can do.

mod completion;
mod diagnostics;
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
use expressc_syntax::{FileId, Span};
use lsp_server::ErrorCode;
use serde_json::{Value, json};

pub(crate) use self::diagnostics::diagnostics;
use crate::analysis::{Analysis, is_companion};
use crate::occurrences::{self, Occurrence};
use crate::protocol::{Columns, Params, Range, Refusal};
use crate::uri;
use crate::workspace::Workspace;

/// What the client said it can do.
#[derive(Default)]
pub(crate) struct Client {
    pub(crate) columns: Columns,
    pub(crate) registers_watchers: bool,
}

pub(crate) struct Session<'a> {
    pub(crate) workspace: Workspace<'a>,
    pub(crate) client: Client,
}

type Answer = Result<Value, Refusal>;

/// A request about one file.
struct Query {
    params: Params,
    path: PathBuf,
    /// The key of the file's project.
    project: PathBuf,
    compilation: Arc<Analysis>,
    file: FileId,
    /// The position asked about, if any, or else the start.
    offset: usize,
}

pub(crate) fn capabilities(columns: Columns) -> Value {
    json!({
        "positionEncoding": columns.name(),
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": [".", "\\"] },
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "semanticTokensProvider": { "legend": semantic_tokens::legend(), "full": true },
        "documentFormattingProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
    })
}

pub(crate) fn answer(session: &mut Session<'_>, method: &str, params: Value) -> Answer {
    type Feature = fn(&mut Session<'_>, &Query) -> Answer;
    let (feature, needs_position): (Feature, _) = match method {
        "workspace/symbol" => {
            return Ok(symbols::in_workspace(session, &Params::read(params)?.query));
        }
        "textDocument/definition" => (navigation::definition, true),
        "textDocument/references" => (navigation::references, true),
        "textDocument/documentHighlight" => (navigation::highlights, true),
        "textDocument/hover" => (hover::hover, true),
        "textDocument/completion" => (completion::complete, true),
        "textDocument/prepareRename" => (rename::prepare, true),
        "textDocument/rename" => (rename::rename, true),
        "textDocument/documentSymbol" => (symbols::in_document, false),
        "textDocument/semanticTokens/full" => (semantic_tokens::full, false),
        "textDocument/formatting" => (formatting::document, false),
        "textDocument/codeAction" => (diagnostics::fixes, false),
        _ => {
            return Err(Refusal::new(
                ErrorCode::MethodNotFound,
                format!("`{method}` is not supported"),
            ));
        }
    };
    let params = Params::read(params)?;
    let path = match &params.text_document {
        Some(document) if params.position.is_some() || !needs_position => {
            uri::to_path(&document.uri)
        }
        _ => {
            let message = "the document or the position is missing";
            return Err(Refusal::new(ErrorCode::InvalidParams, message));
        }
    };
    let project = session.workspace.key_of(&path);
    let Some(compilation) = session.workspace.compilation(&project) else { return Ok(Value::Null) };
    let Some(file) = compilation.file_at(&path) else { return Ok(Value::Null) };
    let source = &compilation.sources[file];
    let offset =
        params.position.map_or(0, |position| session.client.columns.offset(source, position));
    let feature = match method {
        _ if !is_companion(&path) => feature,
        "textDocument/completion" => mapping_completion::complete,
        // These are left to the editor's own support for YAML and XML.
        "textDocument/documentSymbol"
        | "textDocument/semanticTokens/full"
        | "textDocument/formatting" => {
            return Ok(Value::Null);
        }
        _ => feature,
    };
    feature(session, &Query { params, path, project, compilation, file, offset })
}

impl Query {
    fn text(&self) -> &str {
        self.compilation.sources[self.file].text()
    }

    fn occurrence(&self) -> Option<Occurrence> {
        occurrences::at(&self.compilation, self.file, self.offset)
    }
}

impl Session<'_> {
    fn range(&self, compilation: &Compilation, span: Span) -> Range {
        self.client.columns.range(&compilation.sources[span.file], span)
    }

    fn uri(&self, compilation: &Compilation, file: FileId) -> String {
        self.workspace.uri(compilation.sources[file].path())
    }

    fn location(&self, compilation: &Compilation, span: Span) -> Value {
        json!({ "uri": self.uri(compilation, span.file), "range": self.range(compilation, span) })
    }

    fn text_edit(&self, compilation: &Compilation, span: Span, text: &str) -> Value {
        json!({ "range": self.range(compilation, span), "newText": text })
    }
}
