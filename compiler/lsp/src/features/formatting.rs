//! Formats a document as `expressc fmt` would.

use expressc_format::{Refusal as Unformatted, Style, format};
use expressc_syntax::Span;
use serde_json::{Value, json};

use super::{Answer, Query, Refusal, Session};

pub(super) fn document(session: &mut Session<'_>, query: &Query) -> Answer {
    let style = match session.workspace.projects.get(&query.project) {
        Some(open) => open.project.config().section("fmt").map_err(Refusal::failed)?,
        None => Style::default(),
    };
    let text = query.text();
    let formatted = match format(query.file, text, query.analysis.options.edition, style) {
        Ok(formatted) if formatted == text => return Ok(json!([])),
        Ok(formatted) => formatted,
        // The diagnostics say why, and formatting on save should not show a message each time.
        Err(Unformatted::Syntax(_)) => return Ok(Value::Null),
        Err(refusal) => return Err(Refusal::failed(refusal)),
    };
    let whole = Span::new(query.file, 0..text.len());
    Ok(json!([session.text_edit(&query.analysis, whole, &formatted)]))
}
