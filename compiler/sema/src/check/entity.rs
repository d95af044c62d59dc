//! Entities: names, redeclarations and inverses (clause 9.2).

use expressc_syntax::Diagnostic;
use expressc_syntax::ast::{self, Abstractness, AggregateKind};

use super::specialisation::Specialisation;
use super::written_type::{self, Usage};
use super::{Body, duplicates};
use crate::codes;
use crate::model::*;

pub(super) fn check(model: &Model, id: EntityId, findings: &mut Findings) {
    let Entity { syntax, attributes, .. } = &model[id];
    let usage = if syntax.abstractness == Abstractness::Entity {
        Usage::AbstractAttribute
    } else {
        Usage::Attribute
    };
    let mut declared = model.parts(id.into());
    for (position, &attribute) in attributes.iter().enumerate() {
        let (line, name) =
            (model.attribute_syntax(attribute), model.attribute_name_syntax(attribute));
        if let AttributeKind::Inverse { of } = model[attribute].kind {
            findings.diagnostics.extend(check_inverse(model, attribute, of));
        }
        if model[attribute].place_in_line == 0 {
            written_type::check(&line.ty, &model[attribute].ty, usage, findings);
        }
        if name.attribute.entity.is_none() || name.renamed.is_some() {
            declared.push(model[attribute].name);
            findings.diagnostics.extend(check_new_name(model, attribute));
        }
        if let Some(original) = model[attribute].redeclares {
            let twice = || check_redeclared_once(model, attribute, &attributes[..position]);
            findings
                .diagnostics
                .extend(twice().or_else(|| check_redeclaration(model, attribute, original)));
        }
    }
    findings.diagnostics.extend(duplicates(model, id.into(), declared));
}

pub(super) fn check_expressions(
    model: &Model,
    id: EntityId,
    rules: &[ast::WhereRule],
    findings: &mut Findings,
) {
    let Entity { home, attributes, .. } = &model[id];
    Body::check(model, *home, Some(NamedType::Entity(id)), findings, |body| {
        for &attribute in
            attributes.iter().filter(|&&attribute| model[attribute].place_in_line == 0)
        {
            let line = model.attribute_syntax(attribute);
            body.bounds(&line.ty);
            if let ast::AttributeKind::Derived(value) = &line.kind {
                body.expect_declared(value, &model[attribute].ty, line.ty.span);
            }
        }
        body.where_rules(rules);
    });
}

fn check_new_name(model: &Model, attribute: AttributeId) -> Option<Diagnostic> {
    let Attribute { name, owner, redeclares, .. } = model[attribute];
    if model.attributes_named[&name.name].len() == 1 {
        return None;
    }
    let mut supertypes = model[owner].supertypes.iter();
    let inherited =
        supertypes.find_map(|&supertype| model.find_attributes(supertype, name.name).pop())?;
    let supertype = model[model[inherited].owner].name;
    let message = format!("`{}` already inherits an attribute `{name}`", model[owner].name);
    let error = Diagnostic::new(codes::INHERITED_NAME, name.span, message)
        .also(model[inherited].name.span, format!("from `{supertype}`"));
    if redeclares.is_some() {
        return Some(error.help("choose another name after RENAMED"));
    }
    let declarer = model.visibility(model[owner].home.schema, model[inherited].owner);
    let Some(declarer) =
        declarer.filter(|_| check_redeclaration(model, attribute, inherited).is_none())
    else {
        return Some(error.help("choose another name"));
    };
    let redeclaration = format!("SELF\\{}.{name}", declarer.name);
    let help = format!("to narrow it, write `{redeclaration}`; a new attribute needs another name");
    Some(error.help(help).fix("Redeclare the attribute", name.span, redeclaration))
}

fn check_redeclared_once(
    model: &Model,
    attribute: AttributeId,
    earlier: &[AttributeId],
) -> Option<Diagnostic> {
    let first =
        earlier.iter().find(|&&other| model[other].redeclares == model[attribute].redeclares)?;
    let name = model[attribute].name;
    let message =
        format!("`{name}` is redeclared twice in `{}`", model[model[attribute].owner].name);
    Some(
        Diagnostic::new(codes::DUPLICATE_NAME, name.span, message)
            .also(model[*first].name.span, "first here"),
    )
}

fn check_redeclaration(
    model: &Model,
    attribute: AttributeId,
    original: AttributeId,
) -> Option<Diagnostic> {
    use AttributeKind::*;
    let new = &model[attribute];
    let old = &model[original];
    let name = model.attribute_name_syntax(attribute).attribute.name;
    let written = &model.attribute_syntax(attribute).ty;
    let old_written = &model.attribute_syntax(original).ty;
    let change = match (old.kind, new.kind) {
        (Explicit { optional: false }, Explicit { optional: true }) => {
            Some(("mandatory", "OPTIONAL"))
        }
        (Explicit { .. }, Explicit { .. } | Derived)
        | (Derived, Derived)
        | (Inverse { .. }, Inverse { .. }) => None,
        (from, to) => Some((kind_name(from), kind_name(to))),
    };
    if let Some((from, to)) = change {
        let message = format!("`{name}` is {from}, and cannot be redeclared as {to}");
        let error = Diagnostic::new(codes::CHANGED_ATTRIBUTE_KIND, name.span, message);
        return Some(
            error
                .also(old.name.span, "declared here")
                .note("whatever holds for a supertype must hold for its subtypes"),
        );
    }
    let misfit =
        Specialisation::new(model, model[new.owner].home.schema).check(&new.ty, &old.ty).err()?;
    let code = if misfit.is_doubtful { codes::OUTSIDE_DOMAIN } else { codes::NOT_A_SPECIALISATION };
    let message = format!("the new type of `{name}` does not narrow its inherited type");
    let error = Diagnostic::new(code, written.span, message)
        .label(misfit.reason)
        .also(old_written.span, "the inherited type");
    Some(if misfit.is_doubtful {
        error.help("add it to the select, or interface an extension that does")
    } else {
        error
    })
}

fn kind_name(kind: AttributeKind) -> &'static str {
    match kind {
        AttributeKind::Explicit { .. } => "explicit",
        AttributeKind::Derived => "derived",
        AttributeKind::Inverse { .. } => "inverse",
    }
}

fn check_inverse(
    model: &Model,
    inverse: AttributeId,
    of: Option<AttributeId>,
) -> Option<Diagnostic> {
    let line = model.attribute_syntax(inverse);
    let owner = model[inverse].owner;
    let referrer = match &model[inverse].ty {
        Type::Aggregate(aggregate)
            if matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag) =>
        {
            &aggregate.element
        }
        other => other,
    };
    if !matches!(referrer, Type::Entity(_) | Type::Generic(_)) {
        let message = "the type of an inverse attribute must be an entity, or a SET or BAG of one";
        return Some(Diagnostic::new(codes::INVALID_INVERSE, line.ty.span, message));
    }
    let (of, ast::AttributeKind::Inverse(ast::AttributeRef { name, .. })) = (of?, &line.kind)
    else {
        return None;
    };
    if !model.is_explicit(model[of].origin) {
        let message = format!(
            "`{name}` is {}, and only an explicit attribute can be inverted",
            kind_name(model[of].kind)
        );
        return Some(
            Diagnostic::new(codes::INVALID_INVERSE, name.span, message)
                .also(model[of].name.span, "declared here"),
        );
    }
    let (targets, is_open) = referred_types(model, model[owner].home.schema, &model[of].ty);
    let entities = || targets.iter().filter_map(Type::as_entity);
    if model[owner].incomplete
        || entities().any(|target| model.is_subtype(owner, target))
        || targets.iter().any(Type::is_generic)
    {
        return None;
    }
    let owner_name = model[owner].name;
    let (code, message) = if entities().any(|target| model.is_subtype(target, owner)) {
        (
            codes::NARROW_INVERSE,
            format!("`{name}` can refer only to some subtypes of `{owner_name}`"),
        )
    } else if is_open {
        (
            codes::OUTSIDE_DOMAIN,
            format!("`{name}` cannot refer to `{owner_name}` unless its select is extended"),
        )
    } else {
        (codes::INVALID_INVERSE, format!("`{name}` can never refer to `{owner_name}`"))
    };
    Some(
        Diagnostic::new(code, name.span, message)
            .also(model.attribute_syntax(of).ty.span, "its type"),
    )
}

/// What `ty` holds through selects and aggregates, and whether one of the selects is extensible.
fn referred_types(model: &Model, schema: SchemaId, ty: &Type) -> (Vec<Type>, bool) {
    let mut found = Vec::new();
    let mut is_open = false;
    let mut pending = vec![ty.innermost().clone()];
    let mut next = 0;
    while let Some(ty) = pending.get(next) {
        let Expansion { leaves, extensible } = Specialisation::new(model, schema).expand(ty);
        is_open |= !extensible.is_empty();
        next += 1;
        for leaf in leaves {
            match leaf {
                Type::Aggregate(_) if !pending.contains(leaf.innermost()) => {
                    pending.push(leaf.innermost().clone())
                }
                _ => found.push(leaf),
            }
        }
    }
    (found, is_open)
}
