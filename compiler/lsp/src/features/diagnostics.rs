//! The compiler's diagnostics in the protocol's form.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expressc_driver::codes::CANNOT_RUN;
use expressc_driver::{Compilation, Error};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Position, Range, Uri,
};

use super::Session;

/// The diagnostics of every project, by the URI of their file.
pub(crate) fn diagnostics(session: &mut Session<'_>) -> BTreeMap<String, Vec<Diagnostic>> {
    let mut all: BTreeMap<String, Vec<Diagnostic>> = BTreeMap::new();
    let folders: Vec<PathBuf> = session.workspace.projects.keys().cloned().collect();
    for folder in folders {
        let mut own: BTreeMap<String, Vec<Diagnostic>> = BTreeMap::new();
        for (uri, diagnostic) in of_project(session, &folder) {
            own.entry(uri.0).or_default().push(diagnostic);
        }
        // Of two projects that share a file, the one for which it is an input has more to say.
        for (uri, diagnostics) in own {
            let known = all.entry(uri).or_default();
            if diagnostics.len() > known.len() {
                *known = diagnostics;
            }
        }
    }
    all
}

fn of_project(session: &mut Session<'_>, folder: &Path) -> Vec<(Uri, Diagnostic)> {
    let current = session.workspace.analysis(folder);
    let Some(open) = session.workspace.projects.get(folder) else { return Vec::new() };
    let mut found = Vec::new();
    if let Some(analysis) = &current {
        found.extend(analysis.diagnostics.iter().map(|it| with_uri(session, analysis, it)));
    }
    if let Some((whole, current)) = open.whole_analysis.as_ref().zip(current)
        && !Arc::ptr_eq(whole, &current)
    {
        let read = session.workspace.open_folders();
        let beside_schemas = &whole.diagnostics[whole.compilation.diagnostics.len()..];
        let elsewhere = beside_schemas.iter().filter(|diagnostic| {
            let path = whole.sources[diagnostic.primary.span.file].path();
            !read.iter().any(|folder| path.parent() == Some(folder))
        });
        found.extend(elsewhere.map(|it| with_uri(session, whole, it)));
    }
    let errors = open.settings_errors.iter().chain(&open.analysis_error);
    found.extend(errors.filter_map(|error| of_settings(session, error)));
    found
}

fn with_uri(
    session: &Session<'_>,
    compilation: &Compilation,
    diagnostic: &expressc_syntax::Diagnostic,
) -> (Uri, Diagnostic) {
    let uri = session.uri(compilation, diagnostic.primary.span.file);
    (uri, convert(session, compilation, diagnostic))
}

/// A mistake in a file of settings, which is marked from its place to the end of that line.
fn of_settings(session: &Session<'_>, error: &Error) -> Option<(Uri, Diagnostic)> {
    let (path, location) = error.place()?;
    let start = Position::new(location.line as u32 - 1, location.column as u32 - 1);
    let diagnostic = Diagnostic {
        range: Range::new(start, Position::new(start.line + 1, 0)),
        severity: Some(DiagnosticSeverity::Error),
        code: Some(CANNOT_RUN.id().into()),
        source: Some("expressc".into()),
        message: error.text().into(),
        ..Diagnostic::default()
    };
    Some((session.workspace.uri(path), diagnostic))
}

pub(super) fn convert(
    session: &Session<'_>,
    compilation: &Compilation,
    diagnostic: &expressc_syntax::Diagnostic,
) -> Diagnostic {
    let lines = [&diagnostic.message, &diagnostic.primary.message]
        .into_iter()
        .chain(&diagnostic.notes)
        .filter(|line| !line.is_empty());
    let related = diagnostic.secondary.iter().map(|label| DiagnosticRelatedInformation {
        location: session.location(compilation, label.span),
        message: label.message.clone(),
    });
    let severity =
        if diagnostic.is_error() { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
    Diagnostic {
        range: session.range(compilation, diagnostic.primary.span),
        severity: Some(severity),
        code: Some(diagnostic.code.id().into()),
        source: Some("expressc".into()),
        message: lines.map(String::as_str).collect::<Vec<_>>().join("\n").into(),
        related_information: session.client.shows_related_places.then(|| related.collect()),
        ..Diagnostic::default()
    }
}
