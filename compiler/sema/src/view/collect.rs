//! Implicit interfaces: what the visible items bring along (clause 11.4).

use expressc_syntax::Span;
use expressc_syntax::ast;
use rustc_hash::FxHashMap;

use super::Presence;
use crate::model::*;

pub(super) fn collect(model: &Model, root: SchemaId) -> FxHashMap<ItemId, Presence> {
    let followers = followers(model, root);
    let mut presence: FxHashMap<ItemId, Presence> = FxHashMap::default();
    let mut queue = Vec::new();
    let mut visible = model.visible_items(root);
    visible.sort_by_key(|visible| (visible.item, visible.route));
    visible.dedup_by_key(|visible| visible.item);
    for Visible { item, route, .. } in visible {
        presence.insert(item, Presence::Visible(route));
        queue.push(item);
    }
    // A rule that has lost the entities that it is for may be about any.
    for rule in model.detached(root).filter(|&item| model.is_rule(item)) {
        if let Some(&first) = queue.first() {
            presence.entry(rule).or_insert(Presence::Implicit(first));
        }
    }
    let (mut next, mut waiting) = (0, Vec::new());
    while let Some(&item) = queue.get(next) {
        next += 1;
        let mut brought: Vec<_> =
            needs(model, item).into_iter().map(|needed| (needed, item)).collect();
        waiting
            .extend(followers.get(&item).into_iter().flatten().map(|&follower| (follower, item)));
        if next == queue.len() {
            let is_present = |item: ItemId| presence.contains_key(&item);
            brought.extend(waiting.extract_if(.., |&mut (follower, _)| match follower {
                ItemId::Algorithm(rule) => {
                    model[rule].populations().iter().all(|&it| is_present(it.into()))
                }
                // Its rules could bring whole schemas of functions and entities, so it waits until it can
                // be the type of some value. The published long forms leave such selects out too.
                ItemId::Type(select)
                    if model[select].base().is_none()
                        && !model[select].syntax.where_rules.is_empty() =>
                {
                    followers.get(&follower).into_iter().flatten().any(|&outer| is_present(outer))
                }
                _ => true,
            }));
        }
        for (other, bringer) in brought {
            presence.entry(other).or_insert_with(|| {
                queue.push(other);
                Presence::Implicit(bringer)
            });
        }
    }
    presence
}

/// For each item, the selects, subtype constraints and rules of reached schemas that are about it.
fn followers(model: &Model, root: SchemaId) -> FxHashMap<ItemId, Vec<ItemId>> {
    let mut followers: FxHashMap<ItemId, Vec<ItemId>> = FxHashMap::default();
    for &item in model.reached_schemas(root).flat_map(|schema| &model[schema].items) {
        let mut follow = |leader: ItemId| followers.entry(leader).or_default().push(item);
        match item {
            ItemId::Type(id) => {
                if let TypeBody::Select(select) = &model[id].body {
                    for &member in &select.items {
                        follow(member.into());
                    }
                }
            }
            ItemId::Constraint(id) => {
                if let Some(entity) = model[id].entity {
                    follow(entity.into());
                }
            }
            ItemId::Algorithm(id) => {
                for &entity in model[id].populations() {
                    follow(entity.into());
                }
            }
            ItemId::Entity(_) | ItemId::Constant(_) => {}
        }
    }
    followers
}

/// The items that a declaration names, except its subtypes and select members.
fn needs(model: &Model, item: ItemId) -> Vec<ItemId> {
    let mut needed = Vec::new();
    let mut excepted: Option<Span> = None;
    match item {
        ItemId::Constraint(_) => return needed,
        ItemId::Entity(id) => {
            excepted = model[id].syntax.supertype_of.as_ref().map(|expression| expression.span)
        }
        ItemId::Type(id) => {
            if let ast::TypeBody::Select(select) = &model[id].syntax.body {
                excepted = select.items.first().map(|first| first.span.to(select.span));
            }
        }
        ItemId::Algorithm(id) => needed.extend(&model[id].items),
        ItemId::Constant(_) => {}
    }
    let named = model.items_named_in(model.span(item));
    needed.extend(
        named
            .filter(|&(at, _)| !excepted.is_some_and(|span| span.contains(at)))
            .map(|(_, other)| other),
    );
    needed
}
