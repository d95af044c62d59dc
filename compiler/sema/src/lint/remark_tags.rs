//! Remark tags that describe nothing (clause 7.1.6.3).

use expressc_syntax::{Diagnostic, Name, Span, ast, closest};

use crate::codes;
use crate::model::*;

/// Warns of the tags in `file`, whose source is `text`, that name no declaration.
pub fn lint_remark_tags(model: &Model, file: &ast::File, text: &str) -> Vec<Diagnostic> {
    let is_undamaged = |schema: &std::sync::Arc<ast::Schema>| {
        !schema.damaged && !schema.declarations.iter().any(ast::Declaration::is_damaged)
    };
    let mut tags = file.remarks.iter().filter_map(|remark| remark.tag(text)).peekable();
    if tags.peek().is_none() || !file.schemas.iter().all(is_undamaged) {
        return Vec::new();
    }
    // One quoted word, as in `--"green" is the default`, is more likely prose than a tag.
    let dangling = tags.filter(|&(tag, span)| {
        (tag.contains('.') || model.schema_at(span).is_none())
            && model.resolve_tag(tag, span).is_none()
    });
    dangling
        .map(|(tag, span)| {
            let message = format!("the remark tag \"{tag}\" names no declaration");
            Diagnostic::new(codes::DANGLING_TAG, span, message)
                .note("its text will not appear in the documentation")
                .suggest(near_tag(model, tag, span))
        })
        .collect()
}

/// The tag with its first faulty step replaced by a near miss.
#[doc(hidden)]
pub fn near_tag(model: &Model, tag: &str, at: Span) -> Option<String> {
    let mut steps: Vec<&str> = tag.split('.').collect();
    let resolve =
        |length: usize| model.resolve_tag(&steps[..length].join("."), at).map(|(target, _)| target);
    let resolved = (1..steps.len()).take_while(|&length| resolve(length).is_some()).count();
    let names: Vec<Name> = match resolve(resolved) {
        None => model.schemas.iter().map(|schema| schema.name).collect(),
        Some(Tagged::Schema(schema)) => {
            model[schema].items.iter().map(|&item| model.name(item)).collect()
        }
        Some(Tagged::Item(ItemId::Entity(entity))) => {
            model[entity].attributes.iter().map(|&attribute| model[attribute].name.name).collect()
        }
        Some(Tagged::Item(item)) => model.parts(item).iter().map(|part| part.name).collect(),
        Some(_) => return None,
    };
    steps[resolved] = closest(steps[resolved], names.iter().map(|name| name.as_str()))?;
    Some(steps.join("."))
}
