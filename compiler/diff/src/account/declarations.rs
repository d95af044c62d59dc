//! Pairs up schemas, and then their declarations.

use std::mem::discriminant;

use expressc_driver::{Compilation, Error};
use expressc_module::Role;
use expressc_sema::{ItemId, Model, SchemaId, Target};
use expressc_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Account;
use super::hints::{ResolvedHints, Subject};
use crate::Side;
use crate::likeness::{Evidence, Outline, find_renamed_schema, find_renames};
use crate::parts::{Part, parts};

impl Account<'_> {
    pub(super) fn pair_schemas(&mut self, hints: &ResolvedHints<'_>) -> Result<(), Error> {
        let (old, new) = (&self.old.model, &self.new.model);
        let same_named = old.schemas().filter_map(|it| Some((it, new.schema_named(old[it].name)?)));
        self.schemas.extend(same_named);
        if let (&[before], &[after]) = (&self.old.chosen[..], &self.new.chosen[..]) {
            self.schemas.entry(before).or_insert(after);
        }
        for &(subject, rename) in &hints.renames {
            let Subject::Schema(schema) = subject else { continue };
            let unknown = || rename.unknown("schema", new.schemas().map(|it| new[it].name));
            self.schemas.insert(schema, new.schema_named(rename.new_name()).ok_or_else(unknown)?);
        }
        let taken: FxHashSet<SchemaId> = self.schemas.values().copied().collect();
        let added: Vec<SchemaId> = new.schemas().filter(|it| !taken.contains(it)).collect();
        for schema in old.schemas() {
            if !self.schemas.contains_key(&schema) {
                self.schemas
                    .extend(self.successor(schema, &added).map(|successor| (schema, successor)));
            }
        }
        Ok(())
    }

    /// The one of the `added` schemas, of the same role, that `schema` has become.
    fn successor(&self, schema: SchemaId, added: &[SchemaId]) -> Option<SchemaId> {
        let (old, new) = (&self.old.model, &self.new.model);
        let names: Vec<Name> = old[schema].items.iter().map(|&it| old.name(it)).collect();
        let role = Role::of(old[schema].name);
        let candidates = added.iter().copied().filter(|&it| Role::of(new[it].name) == role);
        find_renamed_schema(&names, new, candidates, Evidence::Conclusive)
    }

    pub(super) fn pair_declarations(&mut self, hints: &ResolvedHints<'_>) -> Result<(), Error> {
        let (old, new) = (&self.old.model, &self.new.model);
        for &(subject, rename) in &hints.renames {
            let Subject::Item(item) = subject else { continue };
            let name = rename.new_name();
            let anywhere = declarations(new);
            let mut named = anywhere.filter(|&it| new.name(it) == name && is_same_kind(item, it));
            if let Some(now) = self.visible(item, name).or_else(|| named.next()) {
                self.items.insert(item, now);
            }
        }
        // An ARM and its MIM may share the old name, and only one of them need have the new.
        for &(subject, rename) in &hints.renames {
            let is_met = |(other, by): &(Subject, &super::Rename)| {
                by.old == rename.old
                    && matches!(other, Subject::Item(it) if self.items.contains_key(it))
            };
            if let Subject::Item(item) = subject
                && !hints.renames.iter().any(is_met)
            {
                return Err(
                    rename.unknown(old.kind_name(item), declarations(new).map(|it| new.name(it)))
                );
            }
        }
        let renamed: Vec<ItemId> =
            declarations(old).filter(|it| self.items.contains_key(it)).collect();
        for item in declarations(old).filter(|item| !renamed.contains(item)) {
            if let Some(now) = self.visible(item, old.name(item)) {
                self.pair(item, now);
            }
        }
        renamed.into_iter().for_each(|item| self.pair(item, self.items[&item]));
        self.pair_moved();
        old.schemas().for_each(|schema| self.pair_renamed(schema, hints));
        Ok(())
    }

    fn pair(&mut self, old: ItemId, new: ItemId) {
        self.items.insert(old, new);
        let is_at_home =
            self.schema(self.old.model.home(old).schema) == Some(self.new.model.home(new).schema);
        if is_at_home && self.old.model.name(old) == self.new.model.name(new) {
            self.earlier_items.insert(new, old);
        }
        self.earlier_items.entry(new).or_insert(old);
    }

    /// What the schema of `item` now calls `name`, if that is of the same kind.
    fn visible(&self, item: ItemId, name: Name) -> Option<ItemId> {
        let new = &self.new.model;
        let schema = self.schema(self.old.model.home(item).schema)?;
        // No scope holds the name of a rule or of a subtype constraint.
        let own = || new[schema].items.iter().copied().find(|&it| new.name(it) == name);
        let found = if self.old.model.is_listable(item) { new.lookup(schema, name) } else { own() };
        found.filter(|&found| is_same_kind(item, found))
    }

    /// Pairs what has left one schema with the one thing of that name that is new in another.
    fn pair_moved(&mut self) {
        let (old, new) = (&self.old.model, &self.new.model);
        let key = |model: &Model, item| {
            let role = Role::of(model[model.home(item).schema].name).map(Role::file_stem);
            (model.name(item), model.kind_name(item), role)
        };
        let mut added: FxHashMap<_, Vec<ItemId>> = FxHashMap::default();
        for item in declarations(new).filter(|item| !self.earlier_items.contains_key(item)) {
            added.entry(key(new, item)).or_default().push(item);
        }
        for item in declarations(old) {
            if let (None, Some(&[now])) =
                (self.item(item), added.get(&key(old, item)).map(Vec::as_slice))
            {
                self.pair(item, now);
            }
        }
    }

    fn pair_renamed(&mut self, schema: SchemaId, hints: &ResolvedHints<'_>) {
        let (old, new) = (&self.old.model, &self.new.model);
        let Some(successor) = self.schema(schema) else { return };
        let mut gone = old[schema].items.clone();
        gone.retain(|&it| self.item(it).is_none() && !hints.dropped.contains(&Subject::Item(it)));
        let mut added = new[successor].items.clone();
        added.retain(|&item| self.earlier_item(item).is_none());
        if gone.is_empty() || added.is_empty() {
            return;
        }
        let before = outlines(self.old, &gone, |user| self.item(user).map(|now| new.name(now)));
        let after =
            outlines(self.new, &added, |user| self.earlier_item(user).map(|_| new.name(user)));
        for (from, to) in find_renames(&before, &after, Evidence::Conclusive) {
            self.pair(gone[from], added[to]);
        }
    }
}

/// The outlines of `unmatched`, in order, and then of their users that `shared_name` knows.
fn outlines(
    compilation: &Compilation,
    unmatched: &[ItemId],
    shared_name: impl Fn(ItemId) -> Option<Name>,
) -> Vec<Outline> {
    let model = &compilation.model;
    let outline = |item: ItemId, name: Name, kind: Option<&str>| {
        let side = Side::new(compilation, model.home(item).schema);
        let declaration = model.declaration(item);
        let clues = parts(side, &declaration).into_iter().map(Part::into_clue).collect();
        Outline { name: name.to_string(), kind: kind.map(String::from), clues }
    };
    let wanted: FxHashSet<ItemId> = unmatched.iter().copied().collect();
    let is_user = |&user: &ItemId| {
        let mut targets = model.references_in(model.span(user)).iter().map(|it| it.target);
        targets.any(|target| matches!(target, Target::Item(item) if wanted.contains(&item)))
    };
    let own = unmatched.iter().map(|&it| outline(it, model.name(it), Some(model.kind_name(it))));
    let users = declarations(model).filter(is_user);
    own.chain(users.filter_map(|user| Some(outline(user, shared_name(user)?, None)))).collect()
}

/// What the schemas declare at their top level.
pub(super) fn declarations(model: &Model) -> impl Iterator<Item = ItemId> + '_ {
    model.schemas().flat_map(|schema| &model[schema].items).copied()
}

fn is_same_kind(old: ItemId, new: ItemId) -> bool {
    discriminant(&old) == discriminant(&new)
}
