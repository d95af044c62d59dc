//! The lint group `publish`: what keeps a module that compiles from being ready to publish.

use expressc_driver::Level;
use expressc_module::{Module, Modules, Role, Source};
use expressc_sema::{ItemId, Model, NamedType, SchemaId, Tagged, TypeBody, TypeId};
use expressc_syntax::{Code, Diagnostic, Name, Span};
use rustc_hash::FxHashSet;

use crate::codes;
use crate::designation::{self, Designation};
use crate::texts::{Texts, labelled_rules};

pub(crate) fn check(texts: &Texts<'_>, modules: &Modules) -> Vec<Diagnostic> {
    let (compilation, model) = (texts.compilation, &texts.compilation.model);
    let is_wanted = |code: Code| compilation.options.lints.level(code) != Level::Allow;
    let mut findings = Vec::new();
    for &schema in &compilation.chosen {
        if is_wanted(codes::UNDESCRIBED) {
            findings.extend(model[schema].items.iter().flat_map(|&item| undescribed(texts, item)));
        }
        if is_wanted(codes::WRONG_IDENTIFIER) {
            findings.extend(wrong_identifier(texts, schema));
        }
        if is_wanted(codes::UNFILLED_SELECT) {
            findings.extend(
                model[schema].items.iter().filter_map(|&item| unfilled_select(model, item)),
            );
        }
        findings.extend(mixed_levels(model, schema));
    }
    for module in modules.iter() {
        findings.extend(no_mapping(model, module).into_iter().chain(bare_citations(module)));
    }
    findings
}

/// The item, its attributes and its labelled rules.
fn undescribed(texts: &Texts<'_>, item: ItemId) -> Vec<Diagnostic> {
    let model = &texts.compilation.model;
    let name = model.name(item);
    let schema = model[model.home(item).schema].name;
    let mut warnings = Vec::new();
    if texts.description(Tagged::Item(item), Some(model.span(item))).is_empty() {
        warnings.push(no_description(schema, name.as_str(), model.ident(item).span));
    }
    if let ItemId::Entity(entity) = item {
        for &attribute in &model[entity].attributes {
            let (own, written) = (model[attribute].name, model.attribute_syntax(attribute).span);
            if texts.description(Tagged::Attribute(attribute), Some(written)).is_empty() {
                warnings.push(no_description(schema, &format!("{name}.{own}"), own.span));
            }
        }
    }
    for (label, written) in labelled_rules(model, item) {
        if texts.description(Tagged::Part(item, label.name), Some(written)).is_empty() {
            warnings.push(no_description(schema, &format!("{name}.{label}"), label.span));
        }
    }
    warnings
}

fn no_description(schema: Name, path: &str, at: Span) -> Diagnostic {
    Diagnostic::new(codes::UNDESCRIBED, at, format!("`{path}` has no description"))
        .help(format!("add a remark `(*\"{schema}.{path}\" … *)`"))
}

fn wrong_identifier(texts: &Texts<'_>, schema: SchemaId) -> Vec<Diagnostic> {
    let own = &texts.compilation.model[schema];
    let (role, part) =
        (Role::of(own.name), texts.designation(schema).map(|designation| designation.part));
    let version = texts.identifying_number(schema, "version");
    let derived = part.zip(version).zip(role).map(|((part, version), role)| {
        designation::schema_identifier(part, version, own.name, role)
    });
    let Some((identifier, at)) = texts.object_identifier(schema) else {
        let message = format!("`{}` has no object identifier, and none can be derived", own.name);
        let is_lacking = role.is_some() && part.zip(version).is_none();
        return Vec::from_iter(is_lacking.then(|| {
            identifier_warning(own.syntax.header, message, derived.as_deref()).help(
                "write one after the schema's name, or give `part` and `version` in `module.xml`",
            )
        }));
    };
    let mut faults = Vec::new();
    for (name, expected) in [("part", part), ("version", version)] {
        match (designation::arc(identifier, name), expected) {
            (Some(written), Some(expected)) if written != expected => {
                faults
                    .push(format!("says {name} {written}, but the document is {name} {expected}"));
            }
            (None, _) if role.is_some() => faults.push(format!("has no `{name}(…)`")),
            _ => {}
        }
    }
    let last = designation::arcs(identifier)
        .last()
        .filter(|(name, _)| !["part", "version"].contains(name));
    let (name, number) = designation::schema_arc(own.name, role.unwrap_or(Role::Arm));
    match last {
        Some((written, _)) if !written.replace('_', "-").eq_ignore_ascii_case(&name) => {
            faults.push(format!("names `{written}`, but the schema is `{}`", own.name));
        }
        Some((_, written)) if role.is_some() && written != number => {
            faults.push(format!("ends in ({written}), but this schema of a module has ({number})"));
        }
        _ => {}
    }
    let messages = faults.into_iter().map(|fault| format!("this object identifier {fault}"));
    messages.map(|message| identifier_warning(at, message, derived.as_deref())).collect()
}

/// `derived` is the identifier that follows from the part and the version of the module.
fn identifier_warning(at: Span, message: String, derived: Option<&str>) -> Diagnostic {
    let warning = Diagnostic::new(codes::WRONG_IDENTIFIER, at, message);
    match derived {
        Some(identifier) => warning.help(format!("the module has it as `{identifier}`")),
        None => warning,
    }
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

/// Whether it, a base, an extension or a select in any of them lists something that is not a select.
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
    let imports = model[schema].syntax.interfaces.iter().map(|interface| interface.schema);
    let others = imports.filter(|import| Role::of(import.name).is_some_and(|other| other != role));
    let warnings = others.map(|import| {
        let (message, other) = match role {
            Role::Mim => (format!("a MIM imports the ARM `{import}`"), Role::Arm),
            Role::Arm => (format!("an ARM imports the MIM `{import}`"), Role::Mim),
        };
        Diagnostic::new(codes::MIXED_LEVELS, import.span, message)
            .note("only the mapping ties an ARM to a MIM")
            .help(format!("import `{}`", role.schema_name(other.module_of(import.name.as_str()))))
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

fn bare_citations(module: &Module) -> Vec<Diagnostic> {
    let documents = module.document.iter();
    let citations = documents
        .flat_map(|document| document.normative_references.iter().chain(&document.bibliography));
    let warnings = citations.filter_map(|citation| {
        let Source::Shared(id) = &citation.source else { return None };
        let message = format!("the citation `{}` is shown without a title", id.as_str());
        let warning = Diagnostic::new(codes::BARE_CITATION, id.span(), message);
        let help =
            "write it out here, or keep the module in a checkout that has the folder `basic`";
        Designation::find(id.as_str()).is_none().then(|| warning.help(help))
    });
    warnings.collect()
}
