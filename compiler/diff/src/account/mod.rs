//! What became of each schema, declaration and attribute: kept, renamed, moved or gone.
//!
//! Each level is settled before the one inside it, and in one order: what the author has said, then
//! equal names, then what `likeness` recognises among the rest.

mod attributes;
mod declarations;
mod hints;
mod spellings;

use expressc_driver::{Compilation, Error};
use expressc_sema::{AttributeId, ItemId, SchemaId, TypeId};
use expressc_syntax::Name;
use rustc_hash::FxHashMap;

pub use self::hints::{Hints, Rename, Subject, subjects};
pub(crate) use self::spellings::Spellings;
use crate::Side;
use crate::normal::Normal;
use crate::parts::{attribute_form, parts};

/// The counterparts in a new version of what an old one declares.
pub struct Account<'c> {
    /// The earlier version.
    pub old: &'c Compilation,
    /// The later version.
    pub new: &'c Compilation,
    schemas: FxHashMap<SchemaId, SchemaId>,
    items: FxHashMap<ItemId, ItemId>,
    earlier_items: FxHashMap<ItemId, ItemId>,
    /// Between first declarations. One that has moved down may now be in several subtypes.
    attributes: FxHashMap<AttributeId, Vec<AttributeId>>,
    /// The new names of renamed items, by the old type that lists them.
    enumeration_items: FxHashMap<(TypeId, Name), Name>,
    pub(crate) spellings: Spellings,
}

impl<'c> Account<'c> {
    /// Pairs up the two versions. Fails only if a hint names nothing.
    pub fn new(old: &'c Compilation, new: &'c Compilation, hints: &Hints) -> Result<Self, Error> {
        let mut account = Self {
            old,
            new,
            schemas: FxHashMap::default(),
            items: FxHashMap::default(),
            earlier_items: FxHashMap::default(),
            attributes: FxHashMap::default(),
            enumeration_items: FxHashMap::default(),
            spellings: Spellings::default(),
        };
        let hints = hints.resolve(&old.model)?;
        account.pair_schemas(&hints)?;
        account.pair_declarations(&hints)?;
        account.spellings = Spellings::new(&account);
        account.pair_attributes(&hints)?;
        account.pair_enumeration_items(&hints)?;
        account.spellings = Spellings::new(&account);
        Ok(account)
    }

    /// What an old schema has become.
    pub fn schema(&self, old: SchemaId) -> Option<SchemaId> {
        self.schemas.get(&old).copied()
    }

    /// What a new schema was.
    pub fn earlier_schema(&self, new: SchemaId) -> Option<SchemaId> {
        self.old.model.schemas().find(|&old| self.schema(old) == Some(new))
    }

    /// What an old declaration has become.
    pub fn item(&self, old: impl Into<ItemId>) -> Option<ItemId> {
        self.items.get(&old.into()).copied()
    }

    /// What a new declaration was. Of several that were merged into it, that is the one with its name.
    pub fn earlier_item(&self, new: impl Into<ItemId>) -> Option<ItemId> {
        self.earlier_items.get(&new.into()).copied()
    }

    /// The first declarations of what an old attribute has become.
    pub fn attribute(&self, old: AttributeId) -> &[AttributeId] {
        self.attributes.get(&self.old.model[old].origin).map_or(&[], Vec::as_slice)
    }

    /// The name of an old attribute in the new version.
    pub fn attribute_name(&self, old: AttributeId) -> Name {
        let own = &self.old.model[old];
        let first = &self.old.model[self.old.model[old].origin];
        let new = self.attribute(old).first().filter(|_| own.name.name == first.name.name);
        new.map_or(own.name.name, |&new| self.new.model[new].name.name)
    }

    /// Whether two attributes are declared alike, but for renames.
    pub fn is_same_attribute(&self, old: AttributeId, new: AttributeId) -> bool {
        let (before, after) = (&self.old.model, &self.new.model);
        attribute_form(self.old_side(before[old].owner.into()), before.attribute_syntax(old))
            == attribute_form(self.new_side(after[new].owner.into()), after.attribute_syntax(new))
    }

    /// The name in the new version of an item that the old enumeration `ty` lists.
    pub fn enumeration_item(&self, ty: TypeId, item: Name) -> Name {
        self.enumeration_items.get(&(ty, item)).copied().unwrap_or(item)
    }

    /// What findings now call the rule, constraint or attribute that they called `name` in the view from
    /// the old schema `root`. A rule that says the same under another label or in a supertype is followed.
    pub fn finding_name(&self, root: SchemaId, name: &str) -> Option<String> {
        let (old, new) = (&self.old.model, &self.new.model);
        let (owner, part) = name.split_once('.').unwrap_or((name, ""));
        let owner = Name::existing(owner)?;
        let label = Name::existing(part);
        let mut declared = old.reached_schemas(root).flat_map(|schema| &old[schema].items);
        let item = *declared.find(|&&item| old.name(item) == owner)?;
        if let (ItemId::Entity(entity), Some(label)) = (item, label)
            && let Some(&attribute) = old.find_attributes(entity, label).first()
            && old[attribute].origin == attribute
        {
            let now = &new[*self.attribute(attribute).first()?];
            return Some(format!("{}.{}", new[now.owner].name, now.name));
        }
        let now = self.item(item)?;
        Some(match label.and_then(|label| self.same_rule(item, label, now)) {
            Some((owner, label)) => format!("{}.{label}", new.name(owner)),
            None if part.is_empty() => new.name(now).to_string(),
            None => format!("{}.{part}", new.name(now)),
        })
    }

    /// The rule of `now` or of a supertype that says what the rule `label` of `item` said.
    fn same_rule(&self, item: ItemId, label: Name, now: ItemId) -> Option<(ItemId, Name)> {
        let rules = |side: Side<'_>, item| -> Vec<(Name, String)> {
            let declaration = side.compilation.model.declaration(item);
            let parts = parts(side, &declaration).into_iter();
            parts.filter_map(|part| Some((part.rule_label?, part.form))).collect()
        };
        let (_, form) =
            rules(self.old_side(item), item).into_iter().find(|rule| rule.0 == label)?;
        let owners = match now {
            ItemId::Entity(entity) => {
                self.new.model[entity].lineage.iter().rev().map(|&it| it.into()).collect()
            }
            other => vec![other],
        };
        owners.into_iter().find_map(|owner| {
            let same = rules(self.new_side(owner), owner).into_iter().filter(|rule| rule.1 == form);
            Some((owner, same.min_by_key(|rule| rule.0 != label)?.0))
        })
    }

    /// The schema of an old declaration, read with the names of the new version.
    pub(crate) fn old_side(&self, item: ItemId) -> Side<'_> {
        let schema = self.old.model.home(item).schema;
        Side { compilation: self.old, schema, normal: Normal(Some(&self.spellings)) }
    }

    pub(crate) fn new_side(&self, item: ItemId) -> Side<'_> {
        Side::new(self.new, self.new.model.home(item).schema)
    }
}
