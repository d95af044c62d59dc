//! Interfaces that add nothing.

use expressc_syntax::ast::{Ident, InterfaceKind};
use expressc_syntax::{Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use super::own_schemas;
use crate::codes;
use crate::model::*;

/// Warns of a schema, or an item of one, that is interfaced twice in the same way.
pub(super) fn repeated(model: &Model) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for schema in own_schemas(model) {
        let mut first = FxHashMap::default();
        for interface in &model[schema].interfaces {
            let source = model[interface.schema].name;
            let listed = interface.items.iter().flatten().map(|(written, item)| {
                (Some((written.local_name().name, *item)), written.name.span)
            });
            for (item, span) in
                listed.chain(interface.items.is_none().then_some((None, interface.span)))
            {
                let earlier =
                    *first.entry((interface.kind, interface.schema, item)).or_insert(span);
                if earlier != span {
                    let message = item
                        .map_or(format!("`{source}` is interfaced twice"), |(name, _)| {
                            format!("`{name}` is interfaced twice from `{source}`")
                        });
                    warnings.push(
                        Diagnostic::new(codes::REPEATED_INTERFACE, span, message)
                            .also(earlier, "first here"),
                    );
                }
            }
            if interface.schema == schema {
                let message = format!("`{source}` interfaces itself");
                warnings.push(Diagnostic::new(codes::REPEATED_INTERFACE, interface.span, message));
            }
        }
    }
    warnings
}

/// What another whole-schema USE already brings. Standards do this on purpose, to name their sources.
pub(super) fn redundant(model: &Model) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for schema in own_schemas(model) {
        for interface in &model[schema].interfaces {
            if interface.is_whole(InterfaceKind::Use) {
                let cover = whole_uses(model, schema).find(|other| {
                    model.uses_whole(other.schema, interface.schema)
                        && !model.uses_whole(interface.schema, other.schema)
                });
                let name = model[interface.schema].name;
                warnings.extend(cover.map(|cover| already_interfaced(name, interface.span, cover)));
            }
            for (written, item) in interface.items.iter().flatten() {
                let Ident { name, span } = written.local_name();
                let cover = whole_uses(model, schema)
                    .find(|other| model.exports(other.schema, name).any(|export| export == *item));
                warnings.extend(cover.map(|cover| already_interfaced(name, span, cover)));
            }
        }
    }
    warnings
}

/// The whole-schema USEs of `schema`, except those that lead back to it: they may bring things only
/// through the interface in question.
fn whole_uses(model: &Model, schema: SchemaId) -> impl Iterator<Item = &Interface> {
    model[schema].interfaces.iter().filter(move |interface| {
        interface.is_whole(InterfaceKind::Use) && !model.uses_whole(interface.schema, schema)
    })
}

fn already_interfaced(name: Name, at: Span, cover: &Interface) -> Diagnostic {
    Diagnostic::new(codes::REDUNDANT_INTERFACE, at, format!("`{name}` is already interfaced"))
        .also(cover.span, "through this")
}
