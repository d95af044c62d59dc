//! Pairs up the interfaces and declarations of two versions of a schema.

use std::collections::BTreeMap;

use expressc_sema::ItemId;
use expressc_syntax::Name;
use expressc_syntax::ast::{Declaration, InterfaceKind};

use crate::declaration::{change, kind};
use crate::normal::Normal;
use crate::risk::Versions;
use crate::{Account, Action, Change, SchemaDiff, Side, paired, revision};

/// What a schema takes from another in one way.
enum Listing {
    Whole,
    /// The text of each item, by its name and its alias.
    Items(BTreeMap<(Name, Name), String>),
}

pub(crate) fn compare(
    account: &Account<'_>,
    name: Name,
    old: Option<Side<'_>>,
    new: Option<Side<'_>>,
) -> Option<SchemaDiff> {
    let mut changes = changed_interfaces(old, new);
    changes.extend(changed_declarations(old, new));
    let respelled = old.map(|old| Side { normal: Normal(Some(&account.spellings)), ..old });
    let mut revisions = changed_interfaces(respelled, new);
    revisions.extend(revision::of_declarations(account, respelled, new));
    let action = Action::between(&old, &new);
    if changes.is_empty() && revisions.is_empty() && action == Action::Modified {
        return None;
    }
    let [earlier_version, version] = [old, new].map(|side| side.and_then(version));
    Some(SchemaDiff { name, action, version, earlier_version, changes, revisions })
}

fn changed_interfaces(old: Option<Side<'_>>, new: Option<Side<'_>>) -> Vec<Change> {
    let mut changes = Vec::new();
    let pairs = paired(old.into_iter().flat_map(interfaces), new.into_iter().flat_map(interfaces));
    for ((kind, name), [before, after]) in pairs {
        let kind = if kind == InterfaceKind::Use { "USE_FROM" } else { "REFERENCE_FROM" };
        let mut add = |action, interfaced_items, is_breaking| {
            changes.push(Change {
                interfaced_items,
                is_breaking,
                ..Change::new(action, kind, name)
            });
        };
        if let Some(items) = surplus(after.as_ref(), before.as_ref()) {
            let is_breaking = old.zip(new).is_some_and(|(old, new)| brings_rules(old, new, name));
            add(Action::Added, items, is_breaking);
        }
        if let Some(items) = surplus(before.as_ref(), after.as_ref()) {
            add(Action::Deleted, items, !matches!(after, Some(Listing::Whole)));
        }
    }
    changes
}

/// The items that only `these` lists, if it takes anything else than `those`. A whole schema lists none.
fn surplus(these: Option<&Listing>, those: Option<&Listing>) -> Option<Vec<String>> {
    match (these?, those) {
        (Listing::Whole, Some(Listing::Whole)) => None,
        (Listing::Whole, _) => Some(Vec::new()),
        (Listing::Items(items), _) => {
            let is_shared =
                |key| matches!(those, Some(Listing::Items(other)) if other.contains_key(key));
            let own = items.iter().filter(|&(key, _)| !is_shared(key));
            let texts: Vec<String> = own.map(|(_, text)| text.clone()).collect();
            (!texts.is_empty()).then_some(texts)
        }
    }
}

fn changed_declarations(old: Option<Side<'_>>, new: Option<Side<'_>>) -> Vec<Change> {
    let versions = old.zip(new).map(|(old, new)| Versions { old, new, account: None });
    let pairs =
        paired(old.into_iter().flat_map(declarations), new.into_iter().flat_map(declarations));
    let changes = pairs.into_values().filter_map(|[before, after]| change(versions, before, after));
    changes.filter(|change| !change.is_empty()).collect()
}

/// Several specifications for one schema count as one.
fn interfaces(side: Side<'_>) -> BTreeMap<(InterfaceKind, Name), Listing> {
    let mut merged = BTreeMap::new();
    for interface in &side.syntax().interfaces {
        let key = (interface.kind, interface.schema.name);
        match merged.entry(key).or_insert(Listing::Items(BTreeMap::new())) {
            Listing::Items(items) if !interface.items.is_empty() => {
                for item in &interface.items {
                    let alias = item.alias.map(|alias| format!(" AS {alias}")).unwrap_or_default();
                    let text = format!("{}{alias}", item.name);
                    let name = side.normal.spelling(&item.name);
                    items.insert((name, item.alias.map_or(name, |alias| alias.name)), text);
                }
            }
            listing => *listing = Listing::Whole,
        }
    }
    merged
}

/// Whether `source` leads to global rules or subtype constraints in schemas that the old version did not reach.
fn brings_rules(old: Side<'_>, new: Side<'_>, source: Name) -> bool {
    let (before, after) = (&old.compilation.model, &new.compilation.model);
    let was_reached = |name: Name| {
        before.schema_named(name).is_some_and(|schema| before.reaches(old.schema, schema))
    };
    let reached =
        after.schema_named(source).into_iter().flat_map(|source| after.reached_schemas(source));
    let mut items = reached
        .filter(|&schema| !was_reached(after[schema].name))
        .flat_map(|schema| &after[schema].items);
    items.any(|&item| after.is_rule(item) || matches!(item, ItemId::Constraint(_)))
}

fn declarations(side: Side<'_>) -> impl Iterator<Item = ((Name, &'static str), &Declaration)> {
    side.syntax().declarations.iter().map(|it| ((it.name().name, kind(it)), it))
}

/// The object identifier is the version string, or else stands in a remark above the schema.
pub(crate) fn version(side: Side<'_>) -> Option<u32> {
    let syntax = side.syntax();
    let sources = &side.compilation.sources;
    let remarks = side.compilation.remarks(syntax.span.file).iter().rev();
    let above =
        remarks.filter(|remark| remark.span < syntax.span).map(|remark| sources.text(remark.span));
    let mut texts = syntax.version.as_deref().into_iter().chain(above);
    texts.find_map(|text| text.split_once("version(")?.1.split_once(')')?.0.trim().parse().ok())
}
