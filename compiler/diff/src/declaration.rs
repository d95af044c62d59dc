//! Compares two versions of one declaration: part by part, and then the order of what both have.

use std::collections::HashSet;

use expressc_syntax::Name;
use expressc_syntax::ast::{AlgorithmKind, AttributeKind, Declaration, Ident, Loss, TypeBody};

use crate::parts::{Part, parts};
use crate::risk::{Risk, Versions};
use crate::{Action, Change, Detail, Side, paired};

/// What happened to a declaration that at least one version has. That may be nothing.
pub(crate) fn change(
    versions: Option<Versions<'_>>,
    before: Option<&Declaration>,
    after: Option<&Declaration>,
) -> Option<Change> {
    let named = after.or(before)?;
    let mut change = Change::new(Action::between(&before, &after), kind(named), named.name().name);
    change.is_breaking = match (versions, before, after) {
        (Some(versions), Some(before), Some(after)) => {
            change.details = compare(versions, before, after);
            change.details.iter().any(|detail| detail.is_breaking)
        }
        (Some(versions), None, Some(added)) => versions.adding_breaks(added),
        (_, before, _) => matches!(before, Some(Declaration::Entity(_) | Declaration::Type(_))),
    };
    Some(change)
}

/// The kind of a declaration, in the words of change files.
pub(crate) fn kind(declaration: &Declaration) -> &'static str {
    match declaration {
        Declaration::Constant(_) => "CONSTANT",
        Declaration::Entity(_) => "ENTITY",
        Declaration::Type(_) => "TYPE",
        Declaration::SubtypeConstraint(_) => "SUBTYPE_CONSTRAINT",
        Declaration::Algorithm(algorithm) => match algorithm.kind {
            AlgorithmKind::Function(_) => "FUNCTION",
            AlgorithmKind::Procedure => "PROCEDURE",
            AlgorithmKind::Rule(_) => "RULE",
        },
    }
}

fn compare(versions: Versions<'_>, old: &Declaration, new: &Declaration) -> Vec<Detail> {
    if has_syntax_error(versions.old, old) || has_syntax_error(versions.new, new) {
        return Vec::from_iter(as_text(versions, old, new));
    }
    let keyed = |part| (Part::key(&part), part);
    let pairs = paired(
        parts(versions.old, old).into_iter().map(keyed),
        parts(versions.new, new).into_iter().map(keyed),
    );
    let changes = pairs.into_values().filter_map(|[old, new]| part_change(versions, old, new));
    let orders = orders(versions.old, old).into_iter().zip(orders(versions.new, new));
    changes.chain(orders.filter_map(|(old, new)| reordering(&old, &new))).collect()
}

fn has_syntax_error(side: Side<'_>, declaration: &Declaration) -> bool {
    let mut losses = side.syntax().slips.iter().map(|mistake| mistake.loss);
    losses.any(
        |loss| matches!(loss, Loss::Value(at) | Loss::Parts(at) if declaration.span().contains(at)),
    )
}

/// A part that could not be read would seem to be deleted.
fn as_text(versions: Versions<'_>, old: &Declaration, new: &Declaration) -> Option<Detail> {
    let old = versions.old.compilation.sources.on_one_line(old.span());
    let new = versions.new.compilation.sources.on_one_line(new.span());
    (old != new).then(|| Detail {
        action: Action::Modified,
        part: "text with a syntax error".into(),
        old: Some(old),
        new: Some(new),
        is_breaking: true,
        to: None,
    })
}

fn part_change(
    versions: Versions<'_>,
    old: Option<Part<'_>>,
    new: Option<Part<'_>>,
) -> Option<Detail> {
    if old.as_ref().map(|part| &part.form) == new.as_ref().map(|part| &part.form) {
        return None;
    }
    let [old_risk, new_risk] = [&old, &new].map(|part| part.as_ref().map(|part| part.risk));
    Some(Detail {
        action: Action::between(&old, &new),
        part: new.as_ref().or(old.as_ref())?.label.clone(),
        is_breaking: versions.breaks(old_risk, new_risk),
        old: old.and_then(|part| part.shown),
        new: new.and_then(|part| part.shown),
        to: None,
    })
}

/// A list whose order has a meaning.
struct Order {
    label: &'static str,
    names: Vec<Name>,
    risk: Risk<'static>,
}

fn orders(side: Side<'_>, declaration: &Declaration) -> Vec<Order> {
    let order = |label, names: &[Ident], risk| Order {
        label,
        names: names.iter().map(|ident| side.normal.spelling(ident)).collect(),
        risk,
    };
    match declaration {
        Declaration::Entity(entity) => {
            let slots: Vec<Ident> = entity
                .attributes
                .iter()
                .filter(|line| matches!(line.kind, AttributeKind::Explicit { .. }))
                .flat_map(|line| &line.names)
                .filter(|name| name.attribute.entity.is_none())
                .map(|name| name.attribute.name)
                .collect();
            vec![
                order("order of attributes", &slots, Risk::Layout),
                order("order of supertypes", &entity.subtype_of, Risk::Layout),
            ]
        }
        Declaration::Type(ty) => match &ty.body {
            TypeBody::Enumeration(list) if !list.extensible && list.based_on.is_none() => {
                vec![order("order of items", &list.items, Risk::Harmless)]
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn reordering(old: &Order, new: &Order) -> Option<Detail> {
    let shared = |order: &Order, other: &Order| -> Vec<Name> {
        let other: HashSet<&Name> = other.names.iter().collect();
        order.names.iter().copied().filter(|name| other.contains(name)).collect()
    };
    let text =
        |names: &[Name]| names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(", ");
    let (before, after) = (shared(old, new), shared(new, old));
    (before != after).then(|| Detail {
        action: Action::Modified,
        part: old.label.into(),
        old: Some(text(&before)),
        new: Some(text(&after)),
        is_breaking: matches!(old.risk, Risk::Layout),
        to: None,
    })
}
