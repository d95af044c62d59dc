//! Compares declarations as the account pairs them up, so that renames and moves show as such.

use expressc_sema::{AttributeId, EntityId, ItemId, NamedType, TypeBody, TypeId};

use crate::risk::Versions;
use crate::{Account, Action, Change, Detail, Side, declaration};

/// What happened to the declarations that one schema had or has, in order of name.
pub(crate) fn of_declarations(
    account: &Account<'_>,
    old: Option<Side<'_>>,
    new: Option<Side<'_>>,
) -> Vec<Change> {
    let (before, after) = (&account.old.model, &account.new.model);
    let versions = old.zip(new).map(|(old, new)| Versions { old, new, account: Some(account) });
    let mut changes = Vec::new();
    for &item in old.iter().flat_map(|old| &before[old.schema].items) {
        let change = match account.item(item) {
            None => declaration::change(versions, Some(&before.declaration(item)), None),
            Some(now) if new.is_some_and(|new| new.schema == after.home(now).schema) => {
                between(account, item, now)
            }
            Some(now) => Some(departure(account, item, now, new)),
        };
        changes.extend(change.map(|it| Change { items: [Some(item), account.item(item)], ..it }));
    }
    for &item in new.iter().flat_map(|new| &after[new.schema].items) {
        let earlier = account.earlier_item(item);
        let change = match earlier.map(|it| (it, before.home(it).schema)) {
            None => declaration::change(versions, None, Some(&after.declaration(item))),
            Some((_, home)) if old.is_some_and(|old| old.schema == home) => None,
            Some((earlier, home)) => between(account, earlier, item).map(|change| Change {
                action: if change.old_name.is_some() { Action::Renamed } else { Action::Moved },
                moved_from: Some(before[home].name),
                ..change
            }),
        };
        changes.extend(change.map(|change| Change { items: [earlier, Some(item)], ..change }));
    }
    changes.retain(|change| !change.is_empty());
    changes.sort_by_key(|change| (change.name, change.kind));
    changes
}

/// A declaration that is now in another schema, which tells what else happened to it.
fn departure(account: &Account<'_>, item: ItemId, now: ItemId, new: Option<Side<'_>>) -> Change {
    let (before, after) = (&account.old.model, &account.new.model);
    let kind = declaration::kind(&before.declaration(item));
    let is_still_known = new.is_some_and(|new| new.lookup(before.name(item)) == Some(now));
    Change {
        moved_to: Some(after[after.home(now).schema].name),
        is_breaking: item.as_named_type().is_some() && !is_still_known,
        ..Change::new(Action::Moved, kind, before.name(item))
    }
}

fn between(account: &Account<'_>, item: ItemId, now: ItemId) -> Option<Change> {
    let (before, after) = (&account.old.model, &account.new.model);
    let versions = Versions {
        old: account.old_side(item),
        new: account.new_side(now),
        account: Some(account),
    };
    let mut change = declaration::change(
        Some(versions),
        Some(&before.declaration(item)),
        Some(&after.declaration(now)),
    )?;
    match (item, now) {
        (ItemId::Entity(entity), ItemId::Entity(now)) => {
            for &attribute in
                before[entity].attributes.iter().filter(|&&it| before[it].origin == it)
            {
                follow_attribute(account, attribute, now, &mut change.details);
            }
        }
        (ItemId::Type(ty), _) if let TypeBody::Enumeration(list) = &before[ty].body => {
            for item in &list.items {
                let name = account.enumeration_item(ty, item.name);
                if name != item.name {
                    let renamed = detail(Action::Renamed, format!("item {item}"), name.to_string());
                    change.details.push(Detail { is_breaking: true, ..renamed });
                }
            }
        }
        _ => {}
    }
    change.is_breaking = change.details.iter().any(|detail| detail.is_breaking);
    if before.name(item) != after.name(now) {
        (change.action, change.old_name) = (Action::Renamed, Some(before.name(item)));
        change.is_breaking |= is_written_in_data(account, item);
    }
    Some(change)
}

/// Part 21 names entities, and the defined types that a select lists.
fn is_written_in_data(account: &Account<'_>, item: ItemId) -> bool {
    let model = &account.old.model;
    let ItemId::Type(ty) = item else { return matches!(item, ItemId::Entity(_)) };
    let is_listed = |ty: TypeId| {
        let lists = |it: TypeId| matches!(&model[it].body, TypeBody::Select(list) if list.items.contains(&NamedType::Type(ty)));
        model.types().any(lists)
    };
    !matches!(model[ty].body, TypeBody::Select(_)) && model.underlying_chain(ty).any(is_listed)
}

/// Tells of an attribute that is renamed, or that has left the entity which is now `entity`.
fn follow_attribute(
    account: &Account<'_>,
    attribute: AttributeId,
    entity: EntityId,
    details: &mut Vec<Detail>,
) {
    let model = &account.new.model;
    let name = account.old.model[attribute].name.name;
    let part = format!("attribute {name}");
    let new_name = account.attribute_name(attribute);
    let owners: Vec<EntityId> =
        account.attribute(attribute).iter().map(|&it| model[it].owner).collect();
    if new_name != name {
        details.push(detail(Action::Renamed, part.clone(), new_name.to_string()));
    }
    if owners.is_empty() || owners.contains(&entity) {
        return;
    }
    let label = format!("attribute {new_name}");
    details.retain(|it| it.action != Action::Deleted || !it.part.eq_ignore_ascii_case(&label));
    let relation = if model.is_subtype(entity, owners[0]) { "supertype" } else { "subtype" };
    let names: Vec<_> = owners.iter().map(|&owner| model[owner].name.as_str()).collect();
    let moved = detail(Action::Moved, part, format!("{relation} {}", names.join(", ")));
    details.push(Detail { is_breaking: account.old.model.is_explicit(attribute), ..moved });
}

fn detail(action: Action, part: String, to: String) -> Detail {
    Detail { action, part, old: None, new: None, to: Some(to), is_breaking: false }
}
