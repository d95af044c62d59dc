//! The compiler's diagnostics in the protocol's form.

use std::collections::BTreeMap;

use expressc_driver::Compilation;
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity};

use super::Session;

/// The diagnostics of every project, by the URI of their file.
pub(crate) fn diagnostics(session: &mut Session<'_>) -> BTreeMap<String, Vec<Diagnostic>> {
    let mut all: BTreeMap<String, Vec<Diagnostic>> = BTreeMap::new();
    for analysis in session.workspace.analyses() {
        let mut own: BTreeMap<String, Vec<Diagnostic>> = BTreeMap::new();
        for diagnostic in &analysis.diagnostics {
            let uri = session.uri(&analysis, diagnostic.primary.span.file);
            own.entry(uri.0).or_default().push(convert(session, &analysis, diagnostic));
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
