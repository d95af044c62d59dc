//! Definitions and references.

use expressc_project::Analysis;
use expressc_sema::Target;
use lsp_types::{DocumentHighlight, ReferenceParams};
use serde_json::{Value, json};

use super::{Answer, Query, Session};
use crate::occurrences::{self, Occurrence, Role};
use crate::protocol::read;
use crate::workspace::Reach;

pub(super) fn definition(session: &mut Session<'_>, query: &Query) -> Answer {
    let target = query.occurrence().map(|occurrence| occurrence.target);
    let declared =
        target.and_then(|target| occurrences::declaration(&query.analysis.model, target));
    Ok(json!(declared.map(|span| [session.location(&query.analysis, span)])))
}

pub(super) fn references(session: &mut Session<'_>, query: &Query) -> Answer {
    let ReferenceParams { context, .. } = read(query.params.clone())?;
    let Some((whole, origin)) = in_whole_project(session, query) else { return Ok(Value::Null) };
    let wanted = uses(&whole, origin.target).into_iter().filter(|found| match found.role {
        Role::Declaration => context.include_declaration,
        role => role != Role::Label,
    });
    Ok(wanted.map(|found| json!(session.location(&whole, found.span))).collect())
}

pub(super) fn highlights(session: &mut Session<'_>, query: &Query) -> Answer {
    let (analysis, Some(origin)) = (&query.analysis, query.occurrence()) else {
        return Ok(Value::Null);
    };
    let ranges = occurrences::in_file(analysis, query.file)
        .into_iter()
        .filter(|found| occurrences::are_same(&analysis.model, found.target, origin.target))
        .map(|found| session.range(analysis, found.span));
    Ok(ranges.map(|range| json!(DocumentHighlight { range, kind: None })).collect())
}

/// An analysis of all that is in the project's folder, and the occurrence asked about in it.
pub(super) fn in_whole_project(
    session: &mut Session<'_>,
    query: &Query,
) -> Option<(Analysis, Occurrence)> {
    let whole = session.workspace.analyse_with(&query.project, &[], Reach::Folder)?;
    let origin = occurrences::at(&whole, whole.sources.find(&query.path)?, query.offset)?;
    Some((whole, origin))
}

/// Every occurrence of `target`, in order.
pub(super) fn uses(analysis: &Analysis, target: Target) -> Vec<Occurrence> {
    let all = analysis.sources.iter().flat_map(|(file, _)| occurrences::in_file(analysis, file));
    all.filter(|occurrence| occurrences::are_same(&analysis.model, occurrence.target, target))
        .collect()
}
