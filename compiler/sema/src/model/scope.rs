//! Which names each schema sees (clauses 10 and 11).
//!
//! A whole-schema USE copies nothing. A schema keeps only the names that it declares or lists, and
//! sees the rest through the set of schemas that its whole-schema USEs reach.

use std::collections::VecDeque;

use expressc_syntax::ast::{Ident, InterfaceKind};
use expressc_syntax::{Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Home, ItemId, Model, SchemaId};
use crate::graph::Reach;

/// How a schema comes to see an item, strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Route {
    /// The schema declares the item.
    Local,
    /// Through USE FROM.
    Use,
    /// Through REFERENCE FROM only.
    Reference,
}

/// An item as one schema sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visible {
    /// The name that the schema has for it.
    pub name: Name,
    /// The item.
    pub item: ItemId,
    /// How it gets there.
    pub route: Route,
}

/// A name that a schema declares or lists.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(crate) name: Ident,
    pub(crate) item: ItemId,
    pub(crate) route: Route,
}

/// A schema that an error has left short of one name or more.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LostNames {
    pub(crate) schema: SchemaId,
    /// The primary place of the error.
    pub(crate) cause: Span,
}

#[derive(Debug, Default)]
pub(crate) struct Scopes {
    pub(crate) schemas_named: FxHashMap<Name, SchemaId>,
    /// By schema.
    pub(crate) bindings: Vec<FxHashMap<Name, Binding>>,
    /// For each name, the schemas that pass a binding of it on to whoever USEs them, in order.
    pub(crate) exporters: FxHashMap<Name, Vec<(SchemaId, ItemId)>>,
    /// The names that AS gives each item somewhere.
    pub(crate) aliases: FxHashMap<ItemId, Vec<Name>>,
    /// By schema, the targets of its whole-schema REFERENCEs.
    pub(crate) whole_references: Vec<Vec<SchemaId>>,
    /// Over whole-schema USEs.
    pub(crate) uses: Reach,
    /// Over all interfaces.
    pub(crate) reaches: Reach,
    /// The schemas that an error has left short of names that nobody knows.
    pub(crate) incomplete: Vec<LostNames>,
    /// The schemas in which listing each name failed.
    pub(crate) lost: FxHashMap<Name, Vec<LostNames>>,
    /// The first of each two declarations of one name in one schema.
    pub(crate) declared_twice: FxHashSet<ItemId>,
    /// The names that a schema lists for a second item, with the place of that error.
    pub(crate) contested: FxHashMap<(SchemaId, Name), Span>,
}

impl Model {
    /// The schema of a name.
    pub fn schema_named(&self, name: Name) -> Option<SchemaId> {
        self.scopes.schemas_named.get(&name).copied()
    }

    /// The item that `name` stands for at the top level of `schema`.
    pub fn lookup(&self, schema: SchemaId, name: Name) -> Option<ItemId> {
        match self.binding(schema, name) {
            Some(binding) => Some(binding.item),
            None => {
                self.exports(schema, name).next().or_else(|| self.referenced_whole(schema, name))
            }
        }
    }

    /// The item that `name` stands for at `home`, where the declarations of algorithms come first.
    pub(crate) fn lookup_at(&self, home: Home, name: Name) -> Option<ItemId> {
        let mut nested =
            self.enclosing_algorithms(home).flat_map(|algorithm| &self[algorithm].items);
        nested
            .find(|&&item| self.name(item) == name)
            .copied()
            .or_else(|| self.lookup(home.schema, name))
    }

    /// The algorithms around `home`, innermost first.
    pub fn enclosing_algorithms(&self, home: Home) -> impl Iterator<Item = super::AlgorithmId> {
        std::iter::successors(home.algorithm, |&algorithm| self[algorithm].home.algorithm)
    }

    /// How `schema` sees `item`, if it can name it. Of several names, the one at home is preferred.
    pub fn visibility(&self, schema: SchemaId, item: impl Into<ItemId>) -> Option<Visible> {
        self.visibilities(schema, item.into()).next()
    }

    /// Every name under which `schema` sees `item`.
    pub(crate) fn visibilities(
        &self,
        schema: SchemaId,
        item: ItemId,
    ) -> impl Iterator<Item = Visible> {
        let aliases = self.scopes.aliases.get(&item).into_iter().flatten().copied();
        let names = std::iter::once(self.name(item)).chain(aliases);
        names.filter_map(move |name| {
            self.visible(schema, name).filter(|visible| visible.item == item)
        })
    }

    /// What `name` stands for at the top level of `schema`, and how it gets there.
    pub fn visible(&self, schema: SchemaId, name: Name) -> Option<Visible> {
        let item = self.lookup(schema, name)?;
        let route = match self.binding(schema, name).map(|binding| binding.route) {
            Some(route @ (Route::Local | Route::Use)) => route,
            _ if self.exports(schema, name).any(|used| used == item) => Route::Use,
            _ => Route::Reference,
        };
        Some(Visible { name, item, route })
    }

    /// Everything that `schema` can name, sorted by name. Where two whole-schema interfaces clash,
    /// both items are here.
    pub fn visible_items(&self, schema: SchemaId) -> Vec<Visible> {
        let mut all = self.visible_by_any_route(schema);
        all.sort_by_key(|visible| (visible.name, visible.item, visible.route));
        all.dedup_by_key(|visible| (visible.name, visible.item));
        all
    }

    /// Everything that `schema` can name, once for each way in which it gets there, in no order.
    pub(crate) fn visible_by_any_route(&self, schema: SchemaId) -> Vec<Visible> {
        let mut all: Vec<Visible> =
            self.bindings(schema).map(|binding| binding.seen_through(binding.route)).collect();
        all.extend(self.used_bindings(schema).map(|binding| binding.seen_through(Route::Use)));
        for &referenced in &self.scopes.whole_references[schema.index()] {
            let own = self.bindings(referenced).filter(|binding| self.is_referable(binding));
            let offered = own.chain(self.used_bindings(referenced));
            all.extend(offered.map(|binding| binding.seen_through(Route::Reference)));
        }
        all
    }

    /// Whether a chain of interfaces, possibly empty, leads from `from` to `to`.
    pub fn reaches(&self, from: SchemaId, to: SchemaId) -> bool {
        self.scopes.reaches.from(from.index()).contains(to.index())
    }

    /// A number that is greater than that of any schema which `schema` reaches, except that the
    /// schemas of one cycle of interfaces share it.
    pub fn dependency_rank(&self, schema: SchemaId) -> usize {
        self.scopes.reaches.rank(schema.index())
    }

    /// `schema` and all that it reaches through interfaces, in order of id.
    pub fn reached_schemas(&self, schema: SchemaId) -> impl Iterator<Item = SchemaId> {
        self.scopes.reaches.from(schema.index()).iter().map(SchemaId::new)
    }

    /// A shortest chain of interfaces that makes `item` visible in `schema`: each step is an interface's
    /// kind and its target, and the last target declares the item. Empty for a local item.
    pub fn interface_chain(
        &self,
        schema: SchemaId,
        item: ItemId,
    ) -> Option<Vec<(InterfaceKind, SchemaId)>> {
        let home = self.home(item).schema;
        let mut came_from: FxHashMap<SchemaId, (SchemaId, InterfaceKind)> = FxHashMap::default();
        let mut queue = VecDeque::from([schema]);
        let mut seen = FxHashSet::from_iter([schema]);
        while let Some(at) = queue.pop_front().filter(|_| !seen.contains(&home)) {
            for interface in &self[at].interfaces {
                let lists_item = interface
                    .items
                    .as_ref()
                    .is_none_or(|items| items.iter().any(|&(_, listed)| listed == item));
                let carries_item = match interface.kind {
                    InterfaceKind::Use => item.as_named_type().is_some(),
                    InterfaceKind::Reference => at == schema,
                };
                if lists_item && carries_item && seen.insert(interface.schema) {
                    came_from.insert(interface.schema, (at, interface.kind));
                    queue.push_back(interface.schema);
                }
            }
        }
        let steps =
            std::iter::successors(Some(home), |at| came_from.get(at).map(|&(from, _)| from));
        let mut chain: Vec<_> = steps.filter_map(|at| Some((came_from.get(&at)?.1, at))).collect();
        chain.reverse();
        seen.contains(&home).then_some(chain)
    }

    pub(crate) fn binding(&self, schema: SchemaId, name: Name) -> Option<&Binding> {
        self.scopes.bindings[schema.index()].get(&name)
    }

    fn bindings(&self, schema: SchemaId) -> impl Iterator<Item = &Binding> {
        self.scopes.bindings[schema.index()].values()
    }

    /// What a whole-schema USE of `schema` brings.
    fn used_bindings(&self, schema: SchemaId) -> impl Iterator<Item = &Binding> {
        let bindings = self.used_whole(schema).flat_map(move |used| self.bindings(used));
        bindings.filter(|binding| binding.is_exported())
    }

    /// `schema` and those that it reaches through whole-schema USEs.
    pub(crate) fn used_whole(&self, schema: SchemaId) -> impl Iterator<Item = SchemaId> {
        self.scopes.uses.from(schema.index()).iter().map(SchemaId::new)
    }

    pub(crate) fn uses_whole(&self, from: SchemaId, to: SchemaId) -> bool {
        self.scopes.uses.from(from.index()).contains(to.index())
    }

    /// The entities and types that `schema` declares or USEs as `name`, with repetitions.
    pub(crate) fn exports(&self, schema: SchemaId, name: Name) -> impl Iterator<Item = ItemId> {
        let used = self.scopes.uses.from(schema.index());
        let exporters = self.scopes.exporters.get(&name).map_or(&[][..], Vec::as_slice);
        let extent = used.extent();
        let nearby = &exporters
            [exporters.partition_point(|(exporter, _)| exporter.index() < extent.start)..];
        let nearby = nearby.iter().take_while(move |(exporter, _)| exporter.index() < extent.end);
        nearby.filter(|(exporter, _)| used.contains(exporter.index())).map(|&(_, item)| item)
    }

    /// What another schema gets when it asks `schema` for `name`.
    pub(crate) fn offered(&self, schema: SchemaId, name: Name) -> Option<ItemId> {
        let own = self.binding(schema, name).filter(|binding| self.is_referable(binding));
        own.map(|binding| binding.item).or_else(|| self.exports(schema, name).next())
    }

    fn referenced_whole(&self, schema: SchemaId, name: Name) -> Option<ItemId> {
        self.scopes.whole_references[schema.index()]
            .iter()
            .find_map(|&referenced| self.offered(referenced, name))
    }

    pub(crate) fn is_referable(&self, binding: &Binding) -> bool {
        binding.route != Route::Reference && self.is_listable(binding.item)
    }

    /// Whether a use of `item` may be meant for another declaration of its name, which is reported.
    pub(crate) fn is_declared_twice(&self, item: ItemId) -> bool {
        self.scopes.declared_twice.contains(&item)
    }

    /// Whether an error already reported may be why `schema` does not see `name`.
    pub(crate) fn may_have_lost(&self, schema: SchemaId, name: Name) -> bool {
        self.cause_of_loss(schema, name).is_some()
    }

    /// The primary place of that error.
    pub(crate) fn cause_of_loss(&self, schema: SchemaId, name: Name) -> Option<Span> {
        let listed = self.scopes.lost.get(&name).into_iter().flatten();
        let mut losses = listed.chain(&self.scopes.incomplete);
        losses.find(|loss| self.takes_names_from(schema, loss.schema)).map(|loss| loss.cause)
    }

    /// The place of an error that has cost `schema` some listed item, which may be an enumeration.
    pub(crate) fn cause_of_any_loss(&self, schema: SchemaId) -> Option<Span> {
        let losses = self.scopes.lost.values().flatten();
        losses
            .filter(|loss| self.takes_names_from(schema, loss.schema))
            .map(|loss| loss.cause)
            .min()
    }

    /// Whether `schema` is `source`, or sees its names through whole-schema interfaces.
    pub(crate) fn takes_names_from(&self, schema: SchemaId, source: SchemaId) -> bool {
        let referenced = &self.scopes.whole_references[schema.index()];
        std::iter::once(&schema).chain(referenced).any(|&user| self.uses_whole(user, source))
    }
}

impl Binding {
    fn seen_through(&self, route: Route) -> Visible {
        Visible { name: self.name.name, item: self.item, route }
    }

    /// Whether a whole-schema USE passes it on.
    pub(crate) fn is_exported(&self) -> bool {
        self.route != Route::Reference && self.item.as_named_type().is_some()
    }
}
