//! Definitions and references.

use expressc_sema::Target;
use serde_json::{Value, json};

use super::{Answer, Query, Session};
use crate::analysis::{Analysis, Reach};
use crate::occurrences::{self, Occurrence, Role};

pub(super) fn definition(session: &mut Session<'_>, query: &Query) -> Answer {
    let declared = query
        .occurrence()
        .and_then(|it| occurrences::declaration(&query.compilation.model, it.target));
    Ok(declared.map_or(Value::Null, |span| json!([session.location(&query.compilation, span)])))
}

pub(super) fn references(session: &mut Session<'_>, query: &Query) -> Answer {
    let Some((wide, origin)) = widen(session, query) else { return Ok(Value::Null) };
    let wanted = uses(&wide, origin.target).into_iter().filter(|found| match found.role {
        Role::Declaration => query.params.context.include_declaration,
        role => role != Role::Label,
    });
    Ok(wanted.map(|found| session.location(&wide, found.span)).collect())
}

pub(super) fn highlights(session: &mut Session<'_>, query: &Query) -> Answer {
    let (compilation, Some(origin)) = (&query.compilation, query.occurrence()) else {
        return Ok(Value::Null);
    };
    let same = occurrences::in_file(compilation, query.file)
        .into_iter()
        .filter(|it| occurrences::are_same(&compilation.model, it.target, origin.target));
    Ok(same.map(|it| json!({ "range": session.range(compilation, it.span) })).collect())
}

/// An analysis of all that is in the project's folder, and the occurrence asked about in it.
pub(super) fn widen(session: &mut Session<'_>, query: &Query) -> Option<(Analysis, Occurrence)> {
    let wide = session.workspace.compile_with(&query.project, &[], Reach::Folder)?;
    let origin = occurrences::at(&wide, wide.file_at(&query.path)?, query.offset)?;
    Some((wide, origin))
}

/// Every occurrence of `target`, in order.
pub(super) fn uses(analysis: &Analysis, target: Target) -> Vec<Occurrence> {
    let all = analysis.sources.iter().flat_map(|(file, _)| occurrences::in_file(analysis, file));
    all.filter(|occurrence| occurrences::are_same(&analysis.model, occurrence.target, target))
        .collect()
}
