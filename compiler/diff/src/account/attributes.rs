//! Pairs up the attributes of entities, and the items of enumerations.

use expressc_driver::Error;
use expressc_sema::{AttributeId, EntityId, ItemId, Model};
use expressc_syntax::Name;
use rustc_hash::FxHashSet;

use super::Account;
use super::hints::{ResolvedHints, Subject, subjects};
use crate::Side;
use crate::likeness::{Clue, Evidence, Outline, Weight, find_renames};
use crate::parts::{Part, attribute_form, parts};

impl Account<'_> {
    fn entity(&self, old: impl Into<ItemId>) -> Option<EntityId> {
        if let ItemId::Entity(new) = self.item(old)? { Some(new) } else { None }
    }

    pub(super) fn pair_attributes(&mut self, hints: &ResolvedHints<'_>) -> Result<(), Error> {
        let (old, new) = (&self.old.model, &self.new.model);
        for &(subject, rename) in &hints.renames {
            let Subject::Attribute(entity, attribute) = subject else { continue };
            let Some(now) = self.entity(entity) else { continue };
            let found = self.near(now, rename.new_name());
            if found.is_empty() {
                let known = new.declared_attributes(now).map(|it| new[it].name.name);
                return Err(rename.unknown("such attribute as", known));
            }
            self.attributes.entry(attribute).or_default().extend(found);
        }
        let mut taken: FxHashSet<AttributeId> =
            self.attributes.values().flatten().copied().collect();
        let pairs: Vec<_> = old.entities().filter_map(|it| Some((it, self.entity(it)?))).collect();
        for &(entity, now) in &pairs {
            for attribute in own_attributes(old, entity) {
                if !self.attributes.contains_key(&attribute) {
                    let mut found = self.same_named(attribute, now);
                    found.retain(|it| !taken.contains(it));
                    self.attributes.insert(attribute, found);
                }
            }
        }
        taken.extend(self.attributes.values().flatten());
        for (entity, now) in pairs {
            let is_dropped = |attribute| {
                hints
                    .dropped
                    .iter()
                    .any(|it| matches!(*it, Subject::Attribute(_, id) if id == attribute))
            };
            let gone = own_attributes(old, entity)
                .filter(|&it| self.attribute(it).is_empty() && !is_dropped(it));
            let added = own_attributes(new, now)
                .filter(|&it| !taken.contains(&it) && !self.was_inherited(it, entity));
            self.pair_renamed_attributes([entity, now], [gone.collect(), added.collect()]);
        }
        Ok(())
    }

    /// Whether the old `entity` inherited an attribute with the name of this new one.
    fn was_inherited(&self, attribute: AttributeId, entity: EntityId) -> bool {
        !self.old.model.find_attributes(entity, self.new.model[attribute].name.name).is_empty()
    }

    fn same_named(&self, attribute: AttributeId, now: EntityId) -> Vec<AttributeId> {
        let (old, new) = (&self.old.model, &self.new.model);
        let name = old[attribute].name.name;
        let owner = old[attribute].owner;
        if let Some(own) = own_attributes(new, now).find(|&it| new[it].name.name == name) {
            return vec![own];
        }
        // An attribute of that name that a supertype or a subtype had before is another one.
        let mut found = self.near(now, name);
        found.retain(|&it| match self.earlier_item(new[it].owner) {
            Some(ItemId::Entity(before))
                if old.is_subtype(owner, before) || old.is_subtype(before, owner) =>
            {
                own_attributes(old, before).all(|it| old[it].name.name != name)
            }
            _ => true,
        });
        found
    }

    /// The attributes called `name` that a new entity has, or else that its subtypes declare.
    fn near(&self, entity: EntityId, name: Name) -> Vec<AttributeId> {
        let new = &self.new.model;
        if let Some(&found) = new.find_attributes(entity, name).last() {
            return vec![new[found].origin];
        }
        let below = new.entities().filter(|&it| new.is_subtype(it, entity));
        below
            .flat_map(|it| own_attributes(new, it))
            .filter(|&it| new[it].name.name == name)
            .collect()
    }

    fn pair_renamed_attributes(
        &mut self,
        [entity, now]: [EntityId; 2],
        [gone, added]: [Vec<AttributeId>; 2],
    ) {
        if gone.is_empty() || added.is_empty() {
            return;
        }
        let before = outlines(self.old_side(entity.into()), entity, &gone);
        let after = outlines(self.new_side(now.into()), now, &added);
        for (from, to) in find_renames(&before, &after, Evidence::Conclusive) {
            self.attributes.insert(gone[from], vec![added[to]]);
        }
    }

    /// An item has no structure, so only the author can tell a renamed one from another.
    pub(super) fn pair_enumeration_items(
        &mut self,
        hints: &ResolvedHints<'_>,
    ) -> Result<(), Error> {
        let new = &self.new.model;
        for &(subject, rename) in &hints.renames {
            let Subject::EnumerationItem(ty, item) = subject else { continue };
            if let Some(now) = self.item(ty) {
                subjects(new, &format!("{}.{}", new.name(now), rename.new_name()), "new")?;
            }
            self.enumeration_items.insert((ty, item), rename.new_name());
        }
        Ok(())
    }
}

/// The attributes that `entity` declares and does not only redeclare.
fn own_attributes(model: &Model, entity: EntityId) -> impl Iterator<Item = AttributeId> + '_ {
    let is_own = |&it: &AttributeId| model.attribute_name_syntax(it).attribute.entity.is_none();
    model[entity].attributes.iter().copied().filter(is_own)
}

/// The outlines of the `unmatched` attributes, in order, and then that of the entity, whose rules use
/// them.
///
/// A rename keeps the type. It is known by its place only where no other attribute of that type has
/// come or gone, since attributes are also reordered.
fn outlines(side: Side<'_>, entity: EntityId, unmatched: &[AttributeId]) -> Vec<Outline> {
    let model = &side.compilation.model;
    let form = |&attribute: &AttributeId| attribute_form(side, model.attribute_syntax(attribute));
    let forms: Vec<String> = unmatched.iter().map(form).collect();
    let mut outlines = Vec::new();
    let mut previous = String::new();
    for attribute in own_attributes(model, entity) {
        let name = model[attribute].name.to_string();
        let Some(at) = unmatched.iter().position(|&it| it == attribute) else {
            previous = side.normal.name(&model[attribute].name);
            continue;
        };
        let mut clues = Vec::new();
        if forms.iter().filter(|&it| *it == forms[at]).count() == 1 {
            let role = format!("after {previous}");
            let weight = Weight::Strong;
            clues.push(Clue {
                role,
                text: String::new(),
                role_weight: weight,
                text_weight: weight,
                use_weight: weight,
            });
        }
        outlines.push(Outline { name, kind: Some(forms[at].clone()), clues });
    }
    let declaration = model.declaration(entity);
    let rules = parts(side, &declaration).into_iter().filter(|part| part.rule_label.is_some());
    outlines.push(Outline {
        name: "SELF".into(),
        kind: None,
        clues: rules.map(Part::into_clue).collect(),
    });
    outlines
}
