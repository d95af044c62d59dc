//! Finds declarations by the names that data and strings give them.

use super::{AttributeId, Declarations, Dictionary, EntityId, NamedType, Names, Role, TypeId};
use crate::hash::Map;

pub(super) struct NameIndex {
    keywords: Map<String, NamedType>,
    schemas: Map<String, u32>,
    /// The types that some schema knows by each name.
    unqualified: Map<String, Vec<NamedType>>,
}

impl NameIndex {
    pub(super) fn new(declarations: &Declarations, aliases: &[(String, NamedType)]) -> Self {
        let entities = (0..).map(|id| NamedType::Entity(EntityId(id)));
        let types = (0..).map(|id| NamedType::Defined(TypeId(id)));
        let all = (entities.zip(declarations.entities.iter().map(|entity| &entity.names)))
            .chain(types.zip(declarations.types.iter().map(|ty| &ty.names)));

        let (mut keywords, mut unqualified) = (Map::default(), Map::<_, Vec<_>>::default());
        for (ty, names) in all.clone() {
            if let Some(keyword) = &names.keyword {
                keywords.insert(keyword.clone(), ty);
            }
            for (name, _) in &names.qualified {
                unqualified.entry(name.clone()).or_default().push(ty);
            }
        }
        for (alias, ty) in aliases {
            keywords.entry(alias.clone()).or_insert(*ty);
        }
        // Data written against a long form has the name from before any AS.
        for (ty, names) in all {
            if names
                .keyword
                .as_ref()
                .is_some_and(|keyword| !keyword.eq_ignore_ascii_case(&names.declared))
            {
                keywords.entry(names.declared.to_ascii_uppercase()).or_insert(ty);
            }
        }
        Self {
            keywords,
            unqualified,
            schemas: declarations.schemas.iter().cloned().zip(0..).collect(),
        }
    }
}

impl Dictionary {
    pub(crate) fn names(&self, ty: NamedType) -> &Names {
        match ty {
            NamedType::Entity(entity) => &self[entity].names,
            NamedType::Defined(ty) => &self[ty].names,
        }
    }

    /// The name of a type in Part 21.
    #[doc(hidden)]
    pub fn keyword(&self, ty: NamedType) -> &str {
        let names = self.names(ty);
        names.keyword.as_ref().unwrap_or(&names.declared)
    }

    pub(crate) fn named(&self, keyword: &str) -> Option<&NamedType> {
        let keywords = &self.names.keywords;
        keywords.get(keyword).or_else(|| keywords.get(&keyword.to_ascii_uppercase()))
    }

    /// The entity that Part 21 calls `keyword`, in any letter case.
    #[doc(hidden)]
    pub fn entity_named(&self, keyword: &str) -> Option<EntityId> {
        match self.named(keyword)? {
            NamedType::Entity(entity) => Some(*entity),
            NamedType::Defined(_) => None,
        }
    }

    /// The defined type that Part 21 calls `keyword`, in any letter case.
    #[doc(hidden)]
    pub fn type_named(&self, keyword: &str) -> Option<TypeId> {
        match self.named(keyword)? {
            NamedType::Defined(ty) => Some(*ty),
            NamedType::Entity(_) => None,
        }
    }

    /// The type that TYPEOF calls `SCHEMA.NAME`, in any letter case, as IFC4X3 needs.
    #[doc(hidden)]
    pub fn qualified_type(&self, text: &str) -> Option<NamedType> {
        let text = text.to_ascii_uppercase();
        let (schema, name) = text.split_once('.')?;
        let schema = self.names.schemas.get(schema)?;
        self.names.unqualified.get(name)?.iter().copied().find(|&ty| {
            let mut known = self.names(ty).qualified.iter();
            known.any(|(known, schemas)| known == name && schemas.contains(schema))
        })
    }

    /// Whether it is the dictionary of a schema, or of one that interfaces it.
    #[doc(hidden)]
    pub fn has_schema(&self, name: &str) -> bool {
        self.names.schemas.contains_key(&name.to_ascii_uppercase())
    }

    /// Every `SCHEMA.NAME` of a type.
    pub(crate) fn qualified_names(&self, ty: NamedType) -> impl Iterator<Item = String> {
        self.names(ty).qualified.iter().flat_map(move |(name, schemas)| {
            let schemas = schemas.iter().map(|&schema| &self.declarations.schemas[schema as usize]);
            schemas.map(move |schema| format!("{schema}.{name}"))
        })
    }

    /// The role that USEDIN calls `SCHEMA.ENTITY.ATTRIBUTE`, in any letter case.
    #[doc(hidden)]
    pub fn role(&self, text: &str) -> Option<Role> {
        let (entity, name) = text.rsplit_once('.')?;
        let NamedType::Entity(entity) = self.qualified_type(entity)? else {
            return None;
        };
        let attribute = self.attribute_named(&self[entity].lineage, name)?;
        Some(Role { entity, attribute })
    }

    /// The first declaration of the attribute that the last of `entities` to have one calls `name`.
    pub(crate) fn attribute_named(&self, entities: &[EntityId], name: &str) -> Option<AttributeId> {
        let attributes = entities.iter().rev().flat_map(|&entity| &self[entity].attributes);
        let mut attributes = attributes.map(|&attribute| &self[attribute]);
        attributes
            .find(|attribute| attribute.name.eq_ignore_ascii_case(name))
            .map(|attribute| attribute.origin)
    }
}
