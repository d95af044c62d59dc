//! The lint group `publish`: what keeps a module that compiles from being ready to publish.

mod citations;
mod identifiers;
mod unwritten;

use expressc_module::{Module, Modules, Role};
use expressc_sema::{ItemId, Model, NamedType, SchemaId, TypeBody, TypeId};
use expressc_syntax::Diagnostic;
use rustc_hash::FxHashSet;

pub use self::unwritten::STUB_LINTS;
use crate::codes;
use crate::texts::Texts;

pub(crate) fn check(texts: &Texts<'_>, modules: &Modules) -> Vec<Diagnostic> {
    let (compilation, model) = (texts.compilation, &texts.compilation.model);
    let is_wanted = |code| compilation.options.lints.is_on(code);
    let mut findings = Vec::new();
    for &schema in &compilation.chosen {
        if STUB_LINTS.into_iter().any(is_wanted) {
            findings.extend(unwritten::check(texts, schema));
        }
        if is_wanted(codes::WRONG_IDENTIFIER) {
            findings.extend(identifiers::check(texts, schema));
        }
        if is_wanted(codes::UNFILLED_SELECT) {
            findings.extend(
                model[schema].items.iter().filter_map(|&item| unfilled_select(model, item)),
            );
        }
        if is_wanted(codes::BARE_CITATION) {
            findings.extend(citations::untitled_origins(texts, schema));
        }
        findings.extend(mixed_levels(model, schema));
    }
    for module in modules.iter() {
        findings.extend(no_mapping(model, module).into_iter().chain(citations::bare_ids(module)));
    }
    findings
}

fn unfilled_select(model: &Model, item: ItemId) -> Option<Diagnostic> {
    let ItemId::Type(ty) = item else { return None };
    let is_select = matches!(model[ty].body, TypeBody::Select(_));
    if !is_select || model.damage_to(ty).is_some() || has_member(model, ty) {
        return None;
    }
    let message = format!("the select `{}` stays empty", model[ty].name);
    let warning = Diagnostic::new(codes::UNFILLED_SELECT, model.ident(item).span, message);
    Some(
        warning
            .label("no schema that was compiled gives it a member")
            .note("no attribute of this type can have a value"),
    )
}

/// Whether `select`, a base, an extension or a select in any of them lists something that is not a select.
fn has_member(model: &Model, select: TypeId) -> bool {
    let (mut pending, mut seen) = (vec![select], FxHashSet::default());
    while let Some(ty) = pending.pop() {
        let TypeBody::Select(_) = &model[ty].body else { return true };
        if !seen.insert(ty) {
            continue;
        }
        pending.extend(&model[ty].extensions);
        for base in model.bases(ty) {
            let TypeBody::Select(body) = &model[base].body else { continue };
            for &member in &body.items {
                let NamedType::Type(inner) = member else { return true };
                pending.push(inner);
            }
        }
    }
    false
}

fn mixed_levels(model: &Model, schema: SchemaId) -> Vec<Diagnostic> {
    let Some(role) = Role::of(model[schema].name) else { return Vec::new() };
    let interfaced = model[schema].syntax.interfaces.iter().map(|interface| interface.schema);
    let others = interfaced.filter(|name| Role::of(name.name).is_some_and(|other| other != role));
    let warnings = others.map(|name| {
        let (message, other) = match role {
            Role::Mim => (format!("a MIM interfaces the ARM `{name}`"), Role::Arm),
            Role::Arm => (format!("an ARM interfaces the MIM `{name}`"), Role::Mim),
        };
        Diagnostic::new(codes::MIXED_LEVELS, name.span, message)
            .note("only the mapping ties an ARM to a MIM")
            .help(format!("interface `{}`", role.schema_name(other.module_of(name.name.as_str()))))
    });
    warnings.collect()
}

fn no_mapping(model: &Model, module: &Module) -> Option<Diagnostic> {
    let arm = &model[module.arm?];
    let needs_one = arm.items.iter().any(|item| match *item {
        ItemId::Type(ty) => model[ty].base().is_some(),
        other => matches!(other, ItemId::Entity(_)),
    });
    (needs_one && module.mapping.is_none()).then(|| {
        let message =
            format!("the module `{}` has no mapping, so all of its ARM is unmapped", module.name);
        Diagnostic::new(codes::NO_MAPPING, arm.syntax.header, message)
            .help("`expressc mapping --add` starts one")
    })
}
