//! Which items are in the view from a schema, and why (clause 11.4).
//!
//! A schema can name only some items, but it needs all that those are made of, and it must obey the rules
//! that are about them. So the view starts as the visible items, and grows in two ways until it stays the same:
//!
//! 1. An item brings what its declaration names, but not its subtypes or the members of its select.
//! 2. A select, a subtype constraint or a global rule joins when what it is about is there.
//!
//! ```text
//! SCHEMA yard; USE FROM dock (crane);                       visible: crane
//!
//! ENTITY crane SUPERTYPE OF (gantry); hook : load;          1 brings load, but not gantry
//! TYPE lifter = SELECT (crane, winch);                      2 brings lifter, but not winch
//! RULE few FOR (crane); … is_busy(…) …                      2 brings few, and then 1 brings is_busy
//! RULE paired FOR (crane, winch);                           waits for winch, which never comes
//! ```

use expressc_syntax::{Span, ast};
use rustc_hash::FxHashMap;

use super::{ItemId, Model, Route, SchemaId, TypeBody, Visible};

/// Why an item is in a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// The root can name it.
    Visible(Route),
    /// This other item brought it along.
    Implicit(ItemId),
}

type Presences = FxHashMap<ItemId, Presence>;

/// For each item, the selects, subtype constraints and rules that are about it.
type ItemsAbout = FxHashMap<ItemId, Vec<ItemId>>;

impl Model {
    /// The items in the view from `root`.
    pub(crate) fn presences(&self, root: SchemaId) -> Presences {
        let mut visible = self.visible_by_any_route(root);
        visible.sort_unstable_by_key(|visible| (visible.item, visible.route));
        visible.dedup_by_key(|visible| visible.item);
        let mut queue: Vec<ItemId> = visible.iter().map(|visible| visible.item).collect();
        let mut presences: Presences = visible
            .into_iter()
            .map(|Visible { item, route, .. }| (item, Presence::Visible(route)))
            .collect();
        // A rule that has lost the entities that it is for may be about any.
        for rule in self.detached(root).filter(|&item| self.is_rule(item)) {
            if let Some(&first) = queue.first() {
                presences.entry(rule).or_insert(Presence::Implicit(first));
            }
        }
        let about = self.items_about(root);
        // Each item with the one that brings it.
        let mut waiting: Vec<(ItemId, ItemId)> = Vec::new();
        let mut next = 0;
        while let Some(&item) = queue.get(next) {
            next += 1;
            let mut brought: Vec<_> =
                self.needs(item).into_iter().map(|needed| (needed, item)).collect();
            waiting.extend(about.get(&item).into_iter().flatten().map(|&other| (other, item)));
            if next == queue.len() {
                brought
                    .extend(waiting.extract_if(.., |&mut (other, _)| {
                        self.may_join(other, &presences, &about)
                    }));
            }
            for (other, bringer) in brought {
                presences.entry(other).or_insert_with(|| {
                    queue.push(other);
                    Presence::Implicit(bringer)
                });
            }
        }
        presences
    }

    /// The items in the view from `root` that it cannot name, in order.
    pub(super) fn implicit_items(&self, root: SchemaId) -> Vec<ItemId> {
        let implicit = self
            .presences(root)
            .into_iter()
            .filter(|(_, why)| matches!(why, Presence::Implicit(_)));
        let mut items: Vec<ItemId> = implicit.map(|(item, _)| item).collect();
        items.sort_unstable();
        items
    }

    /// Whether `item`, which is about something in the view, has all else that it waits for.
    fn may_join(&self, item: ItemId, presences: &Presences, about: &ItemsAbout) -> bool {
        match item {
            ItemId::Algorithm(rule) => self[rule]
                .populations()
                .iter()
                .all(|&entity| presences.contains_key(&entity.into())),
            // Its rules could bring whole schemas of functions and entities, so it waits until it can
            // be the type of some value. The published long forms leave such selects out too.
            ItemId::Type(select)
                if self[select].base().is_none() && !self[select].syntax.where_rules.is_empty() =>
            {
                about.get(&item).into_iter().flatten().any(|outer| presences.contains_key(outer))
            }
            _ => true,
        }
    }

    /// The selects, subtype constraints and rules in the schemas that `root` reaches, by what they are
    /// about.
    fn items_about(&self, root: SchemaId) -> ItemsAbout {
        let mut about = ItemsAbout::default();
        for &item in self.reached_schemas(root).flat_map(|schema| &self[schema].items) {
            let mut add = |subject: ItemId| about.entry(subject).or_default().push(item);
            match item {
                ItemId::Type(id) if let TypeBody::Select(select) = &self[id].body => {
                    select.items.iter().for_each(|&member| add(member.into()));
                }
                ItemId::Constraint(id) => {
                    self[id].entity.iter().for_each(|&entity| add(entity.into()))
                }
                ItemId::Algorithm(id) => {
                    self[id].populations().iter().for_each(|&entity| add(entity.into()))
                }
                _ => {}
            }
        }
        about
    }

    /// The items that a declaration names, except its subtypes and select members.
    fn needs(&self, item: ItemId) -> Vec<ItemId> {
        let (nested, excepted): (&[ItemId], Option<Span>) = match item {
            ItemId::Constraint(_) => return Vec::new(),
            ItemId::Entity(id) => {
                (&[], self[id].syntax.supertype_of.as_ref().map(|subtypes| subtypes.span))
            }
            ItemId::Type(id) if let ast::TypeBody::Select(select) = &self[id].syntax.body => {
                (&[], select.items.first().map(|first| first.span.to(select.span)))
            }
            ItemId::Algorithm(id) => (&self[id].items, None),
            _ => (&[], None),
        };
        let named = self.items_named_in(self.span(item));
        let needed = named.filter(|&(at, _)| !excepted.is_some_and(|span| span.contains(at)));
        let mut needs: Vec<ItemId> =
            nested.iter().copied().chain(needed.map(|(_, other)| other)).collect();
        needs
            .extend(self.items_named_in_skipped_bodies(item).iter().flat_map(|named| named.iter()));
        needs
    }
}
