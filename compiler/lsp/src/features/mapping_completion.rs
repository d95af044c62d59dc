//! The steps and names that could stand at the cursor in a mapping.

use expressc_mapping::Completion;
use expressc_sema::{Model, Tagged};
use expressc_syntax::Span;
use lsp_types::{CompletionItem, CompletionList};
use serde_json::json;

use super::completion::ranked_item;
use super::kind::{Kind, item_detail};
use super::{Answer, Query, Session};

pub(super) fn complete(session: &mut Session<'_>, query: &Query) -> Answer {
    let analysis = &*query.analysis;
    let text = query.text();
    let mut modules = analysis.mappings.modules().iter();
    let arm = modules.find_map(|module| {
        module.arm.filter(|&arm| analysis.path_of(arm).parent() == query.path.parent())
    });
    let start = text[..query.offset]
        .trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_.".contains(c))
        .len();
    let typed = Span::new(query.file, start..query.offset);
    let completions =
        arm.map(|arm| analysis.mappings.completions(analysis, arm, typed)).unwrap_or_default();
    let items = completions.into_iter().enumerate().map(|(rank, Completion { text, target })| {
        let (kind, detail) = describe(&analysis.model, target);
        let text_edit = Some(session.text_edit(analysis, typed, &text).into());
        CompletionItem { text_edit, ..ranked_item(&session.client, rank, text, kind, detail) }
    });
    // What is offered depends on whether a dot has been typed.
    Ok(json!(CompletionList { is_incomplete: true, items: items.collect(), ..Default::default() }))
}

fn describe(model: &Model, target: Option<Tagged>) -> (Kind, String) {
    match target {
        Some(Tagged::Item(item)) => (Kind::of(model, item), item_detail(model, item)),
        Some(Tagged::Attribute(id)) => (Kind::Attribute, model.display(&model[id].ty).to_string()),
        Some(Tagged::Part(ty, _)) => (Kind::EnumerationItem, model.name(ty).to_string()),
        _ => (Kind::Keyword, "keyword".into()),
    }
}
