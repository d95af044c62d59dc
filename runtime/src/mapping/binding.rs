//! A specification with its names looked up in an ARM, and in the schema of some MIM data.

use super::{
    AttributeMapping, AttributeName, AttributePath, EntityMapping, MimAttribute, MimType,
    Specification,
};
use crate::dictionary::{AttributeId, Class, EntityId, Member, NamedType, Role, Type};
use crate::hash::Map;
use crate::{Dictionary, Value};

pub(super) struct Binding<'s> {
    pub(super) specification: &'s Specification,
    pub(super) arm: &'s Dictionary,
    pub(super) mim: &'s Dictionary,
    /// What the schema of the data lacks is `None`, and no value fits it.
    pub(super) types: Vec<Option<NamedType>>,
    pub(super) attributes: Vec<Option<Role>>,
    /// In the order of the specification.
    pub(super) entities: Vec<(EntityId, &'s EntityMapping)>,
    /// By the entity that has the entries, and the first declaration of the attribute.
    mappings: Map<(EntityId, AttributeId), &'s AttributeMapping>,
    tables: Map<AttributeId, &'s [(String, String)]>,
    /// For each entry, the ARM type that it asserts.
    assertions: Vec<Option<NamedType>>,
}

impl<'s> Binding<'s> {
    pub(super) fn new(
        specification: &'s Specification,
        arm: &'s Dictionary,
        mim: &'s Dictionary,
    ) -> Self {
        let entities =
            specification.entities.iter().filter_map(|it| Some((arm.entity_named(&it.name)?, it)));
        let entities: Vec<_> = entities.collect();
        let mappings = entities.iter().flat_map(|&(entity, mapping)| {
            mapping
                .attributes
                .iter()
                .filter_map(move |it| Some(((entity, it.name.role_in(arm)?.attribute), it)))
        });
        let tables = specification
            .tables
            .iter()
            .filter_map(|(name, rows)| Some((name.role_in(arm)?.attribute, &rows[..])));
        let mut assertions = vec![None; specification.entries.len()];
        for path in specification
            .entities
            .iter()
            .flat_map(|it| &it.attributes)
            .flat_map(|it| &it.alternatives)
        {
            assertions[path.entry.0] =
                path.assertion.as_ref().and_then(|name| arm.named(name).copied());
        }
        Self {
            assertions,
            specification,
            arm,
            mim,
            types: specification.types.iter().map(|name| mim.named(name).copied()).collect(),
            attributes: specification.attributes.iter().map(|name| name.role_in(mim)).collect(),
            mappings: mappings.collect(),
            tables: tables.collect(),
            entities,
        }
    }

    pub(super) fn ty(&self, ty: MimType) -> Option<NamedType> {
        self.types[ty.0]
    }

    pub(super) fn role(&self, attribute: MimAttribute) -> Option<Role> {
        self.attributes[attribute.0]
    }

    /// The entries for an attribute that the nearest entity of an ARM class has.
    pub(super) fn mapping(
        &self,
        class: &Class,
        origin: AttributeId,
    ) -> Option<&'s AttributeMapping> {
        class
            .entities
            .iter()
            .rev()
            .find_map(|&entity| self.mappings.get(&(entity, origin)).copied())
    }

    pub(super) fn table(&self, origin: AttributeId) -> &'s [(String, String)] {
        self.tables.get(&origin).copied().unwrap_or_default()
    }

    pub(super) fn assertion(&self, path: &AttributePath) -> Option<NamedType> {
        self.assertions[path.entry.0]
    }

    /// Whether a simple value has a defined type. One without the name of a type has that of its attribute.
    pub(super) fn is_of_type(&self, value: &Value, wanted: NamedType) -> bool {
        let NamedType::Defined(wanted) = wanted else { return false };
        let Value::Typed(keyword, _) = value else { return true };
        self.mim.type_named(keyword).is_some_and(|own| self.mim.builds_on(own, wanted))
    }
}

impl AttributeName {
    /// The entity, and the first declaration of the attribute.
    pub fn role_in(&self, dictionary: &Dictionary) -> Option<Role> {
        let entity = dictionary.entity_named(&self.entity)?;
        Some(Role {
            entity,
            attribute: dictionary.attribute_named(&dictionary[entity].lineage, &self.attribute)?,
        })
    }
}

/// What an attribute of a class takes, under all its redeclarations.
pub(super) struct Slot<'d> {
    /// For each declaration, the type of the value or of one element. The narrowest is last.
    pub(super) types: Vec<&'d Type>,
    pub(super) is_aggregate: bool,
    /// Whether it needs a value, or an aggregate an element.
    pub(super) is_mandatory: bool,
    pub(super) is_optional: bool,
}

impl<'d> Slot<'d> {
    pub(super) fn of(dictionary: &'d Dictionary, member: &Member) -> Self {
        let declarations = || member.declarations.iter().map(|&id| &dictionary[id]);
        let aggregates: Vec<_> =
            declarations().filter_map(|it| dictionary.aggregate_type(&it.ty)).collect();
        let is_optional = declarations().all(|it| it.kind.is_optional());
        let may_be_empty =
            !aggregates.is_empty() && aggregates.iter().all(|it| it.low.known() == Some(0));
        Self {
            types: declarations()
                .map(|it| dictionary.aggregate_type(&it.ty).map_or(&it.ty, |it| &it.element))
                .collect(),
            is_aggregate: !aggregates.is_empty(),
            is_mandatory: !is_optional && !may_be_empty,
            is_optional,
        }
    }

    pub(super) fn narrowest(&self) -> &'d Type {
        self.types[self.types.len() - 1]
    }

    pub(super) fn admits(&self, class: &Class) -> bool {
        self.types.iter().all(|ty| match **ty {
            Type::Entity(entity) => class.is(entity),
            Type::Defined(select) => class.belongs_to(NamedType::Defined(select)),
            _ => matches!(ty, Type::GenericEntity | Type::Generic),
        })
    }
}

impl Dictionary {
    /// Whether some entities of a class exclude each other. That one of them needs a subtype is not held against it.
    pub(super) fn has_rivals(&self, class: &Class) -> bool {
        let alone = |leaf| self.illegalities(self.simple_class(leaf));
        class.leaves.len() > 1
            && self.illegalities(class).iter().any(|illegal| {
                !class
                    .leaves
                    .iter()
                    .flat_map(|&leaf| alone(leaf))
                    .any(|own| own.message == illegal.message)
            })
    }
}
