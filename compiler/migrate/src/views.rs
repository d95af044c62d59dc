//! One schema in both versions, with the account and the decisions in the terms of their dictionaries.

use std::sync::Arc;

use expressc_diff::{Account, Subject};
use expressc_driver::{Compilation, Error};
use expressc_lower::Lowering;
use expressc_runtime::Dictionary;
use expressc_runtime::dictionary::{AttributeId, Class, EntityId, NamedType, TypeId};
use expressc_sema::{self as sema, ItemId, SchemaId};
use expressc_syntax::Name;
use rustc_hash::FxHashMap;

use crate::decisions::Settled;
use crate::values::literal;

pub(crate) struct View<'c> {
    pub(crate) lowering: Lowering<'c>,
    pub(crate) dictionary: Arc<Dictionary>,
}

impl<'c> View<'c> {
    fn new(compilation: &'c Compilation, root: SchemaId) -> Self {
        let lowering = Lowering::new(compilation, root);
        Self { dictionary: lowering.dictionary().into(), lowering }
    }

    pub(crate) fn root(&self) -> SchemaId {
        self.lowering.view.root()
    }

    fn entity(&self, item: ItemId) -> Option<EntityId> {
        if let NamedType::Entity(id) = self.lowering.named_type(item)? { Some(id) } else { None }
    }

    fn attribute(&self, attribute: sema::AttributeId) -> Option<AttributeId> {
        self.lowering.attributes.binary_search(&attribute).ok().map(|at| AttributeId(at as u32))
    }

    /// The entity and the attribute that `subject` names, if it is an attribute in this view.
    fn slot(&self, subject: Subject) -> Option<Slot> {
        let Subject::Attribute(entity, attribute) = subject else { return None };
        Some(Slot { entity: self.entity(entity)?, attribute: self.attribute(attribute)? })
    }
}

/// An attribute in the instances of one entity, which declares or inherits it.
#[derive(Clone, Copy)]
struct Slot {
    entity: EntityId,
    attribute: AttributeId,
}

impl Slot {
    fn is(self, class: &Class, attribute: AttributeId) -> bool {
        self.attribute == attribute && class.is(self.entity)
    }
}

/// What has become of an item of an enumeration.
pub(crate) struct ItemFate {
    /// In upper case. The new enumeration may lack it.
    pub(crate) name: String,
    pub(crate) may_be_dropped: bool,
}

pub(crate) struct Views<'c> {
    pub(crate) account: &'c Account<'c>,
    pub(crate) old: View<'c>,
    pub(crate) new: View<'c>,
    /// The new type for each old one.
    types: FxHashMap<NamedType, NamedType>,
    dropped: Vec<Subject>,
    inlined: Vec<Slot>,
    defaults: Vec<(Slot, String)>,
}

impl<'c> Views<'c> {
    pub(crate) fn new(
        account: &'c Account<'c>,
        settled: &Settled,
        [old, new]: [SchemaId; 2],
    ) -> Result<Self, Error> {
        let (old, new) =
            rayon::join(|| View::new(account.old, old), || View::new(account.new, new));
        let mut defaults = Vec::new();
        for (subject, default) in &settled.defaults {
            let Some(slot) = new.slot(*subject) else { continue };
            let ty = &new.lowering.model[new.lowering.attributes[slot.attribute.index()]].ty;
            let text = literal(&new.dictionary, &default.value, &new.dictionary[slot.attribute].ty);
            let refusal = || {
                let value = &default.value;
                let name = &default.attribute;
                let ty = new.lowering.model.display(ty);
                Error::new(format!("`{value}` is not a value for `{name}`, whose type is {ty}"))
                    .help(
                        "write it as Part 21 does: 4, 2.5, 'text', .ITEM., #12, (1,2) or TYPE(2.5)",
                    )
            };
            defaults.push((slot, text.ok_or_else(refusal)?));
        }
        let entities = old.dictionary.entities().map(|(id, _)| NamedType::Entity(id));
        let named = entities.chain(old.dictionary.types().map(|(id, _)| NamedType::Defined(id)));
        let types =
            named.filter_map(|ty| Some((ty, counterpart(account, [&old, &new], ty)?))).collect();
        let inlined = settled.inlined.iter().filter_map(|&subject| old.slot(subject)).collect();
        Ok(Self { account, types, dropped: settled.dropped.clone(), inlined, defaults, old, new })
    }

    pub(crate) fn entity(&self, old: EntityId) -> Option<EntityId> {
        if let NamedType::Entity(new) = self.types.get(&NamedType::Entity(old))? {
            Some(*new)
        } else {
            None
        }
    }

    pub(crate) fn defined_type(&self, old: TypeId) -> Option<TypeId> {
        self.types.get(&NamedType::Defined(old))?.defined()
    }

    pub(crate) fn attributes(&self, old: AttributeId) -> impl Iterator<Item = AttributeId> {
        let now = self.account.attribute(self.old.lowering.attributes[old.index()]);
        now.iter().filter_map(|&attribute| self.new.attribute(attribute))
    }

    /// The fate of each item of an old enumeration, by its name in upper case.
    pub(crate) fn items(&self, old: TypeId) -> FxHashMap<String, ItemFate> {
        let members =
            self.old.lowering.view.enumeration_domain(self.old.lowering.types[old.index()]);
        let fate = |ty, item: Name| ItemFate {
            name: self.account.enumeration_item(ty, item).upper(),
            may_be_dropped: self.dropped.contains(&Subject::EnumerationItem(ty, item)),
        };
        members.iter().map(|it| (it.item.upper(), fate(it.listed_by, it.item))).collect()
    }

    pub(crate) fn may_drop_type(&self, old: NamedType) -> bool {
        self.dropped.contains(&Subject::Item(self.old.lowering.item(old)))
    }

    pub(crate) fn may_drop_values(&self, old: &Class, attribute: AttributeId) -> bool {
        self.dropped.iter().filter_map(|&it| self.old.slot(it)).any(|slot| slot.is(old, attribute))
    }

    pub(crate) fn is_inlined(&self, old: &Class, attribute: AttributeId) -> bool {
        self.inlined.iter().any(|slot| slot.is(old, attribute))
    }

    /// The default of an attribute. The one given for the nearest entity wins, and then the first.
    pub(crate) fn default(&self, new: &Class, attribute: AttributeId) -> Option<&str> {
        let given = self.defaults.iter().rev().filter(|(slot, _)| slot.is(new, attribute));
        Some(&given.max_by_key(|(slot, _)| self.new.dictionary[slot.entity].lineage.len())?.1)
    }
}

/// Data knows a type by its keyword, whichever schema declares it.
fn counterpart(
    account: &Account<'_>,
    [old, new]: [&View<'_>; 2],
    ty: NamedType,
) -> Option<NamedType> {
    let keyword = old.dictionary.keyword(ty);
    let namesake = || match ty {
        NamedType::Entity(_) => new.dictionary.entity_named(keyword).map(NamedType::Entity),
        NamedType::Defined(_) => new.dictionary.type_named(keyword).map(NamedType::Defined),
    };
    account
        .item(old.lowering.item(ty))
        .and_then(|item| new.lowering.named_type(item))
        .or_else(namesake)
}
