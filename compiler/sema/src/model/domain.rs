//! What selects and enumerations hold (clause 8.4), given which extensions count.

use expressc_syntax::Name;
use expressc_syntax::ast::Ident;
use rustc_hash::FxHashSet;

use super::{Model, NamedType, SchemaId, Type, TypeBody, TypeId};

/// One member of a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member<Item> {
    /// The entity, type or enumeration item.
    pub item: Item,
    /// The first type to list it: the type itself, a base or an extension.
    pub listed_by: TypeId,
}

/// A type with its defined types and selects looked through.
pub(crate) struct Expansion {
    /// What a value can be: simple types, entities, enumerations and aggregates.
    pub(crate) leaves: Vec<Type>,
    /// The extensible selects passed on the way.
    pub(crate) extensible: Vec<TypeId>,
}

impl Model {
    /// `ty` and then each type that it is BASED_ON, nearest first.
    pub fn bases(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |&ty| self[ty].base())
    }

    /// `ty` and then each defined type that it only renames, nearest first.
    pub fn underlying_chain(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |&ty| match self[ty].body {
            TypeBody::Underlying(Type::Defined(underlying)) => Some(underlying),
            _ => None,
        })
    }

    /// The last of [`Model::underlying_chain`]: the type that says what the values are.
    pub fn fundamental(&self, ty: TypeId) -> TypeId {
        self[ty].fundamental
    }

    /// Whether `ty` is a select, or renames one.
    pub fn is_select(&self, ty: TypeId) -> bool {
        matches!(self[self.fundamental(ty)].body, TypeBody::Select(_))
    }

    /// Whether `ty` is an enumeration, or renames one.
    pub fn is_enumeration(&self, ty: TypeId) -> bool {
        matches!(self[self.fundamental(ty)].body, TypeBody::Enumeration(_))
    }

    /// The nearest of `ty` and its bases that is marked GENERIC_ENTITY.
    pub(crate) fn generic_entity_base(&self, ty: TypeId) -> Option<TypeId> {
        let is_marked =
            |body: &TypeBody| matches!(body, TypeBody::Select(select) if select.generic_entity);
        self.bases(ty).find(|&base| is_marked(&self[base].body))
    }

    /// Whether `extension` adds its items in `schema`, which it does if `schema` reaches its home.
    pub(crate) fn counts_in(&self, schema: SchemaId, extension: TypeId) -> bool {
        self.reaches(schema, self[extension].home.schema)
    }

    /// The types whose lists make up the domain of `ty`: its bases from the top, itself, and the
    /// extensions that `counts` admits.
    pub(crate) fn contributors(&self, ty: TypeId, counts: &dyn Fn(TypeId) -> bool) -> Vec<TypeId> {
        let ty = self.fundamental(ty);
        let mut types: Vec<TypeId> = self.bases(ty).collect();
        types.reverse();
        let mut next = types.len() - 1;
        while let Some(&base) = types.get(next) {
            types.extend(self[base].extensions.iter().filter(|&&extension| counts(extension)));
            next += 1;
        }
        types
    }

    pub(crate) fn select_members(
        &self,
        ty: TypeId,
        counts: &dyn Fn(TypeId) -> bool,
    ) -> Vec<Member<NamedType>> {
        self.members(
            ty,
            counts,
            |item| item,
            |body| match body {
                TypeBody::Select(select) => &select.items,
                _ => &[],
            },
        )
    }

    pub(crate) fn enumeration_members(
        &self,
        ty: TypeId,
        counts: &dyn Fn(TypeId) -> bool,
    ) -> Vec<Member<Name>> {
        self.members(
            ty,
            counts,
            |item: Ident| item.name,
            |body| match body {
                TypeBody::Enumeration(enumeration) => &enumeration.items,
                _ => &[],
            },
        )
    }

    fn members<Listed: Copy, Item: Copy + Eq + std::hash::Hash>(
        &self,
        ty: TypeId,
        counts: &dyn Fn(TypeId) -> bool,
        item: fn(Listed) -> Item,
        list: fn(&TypeBody) -> &[Listed],
    ) -> Vec<Member<Item>> {
        let mut seen = FxHashSet::default();
        let listed = |listed_by: TypeId| {
            list(&self[listed_by].body)
                .iter()
                .map(move |&written| Member { item: item(written), listed_by })
        };
        let members = self.contributors(ty, counts).into_iter().flat_map(listed);
        members.filter(|member| seen.insert(member.item)).collect()
    }

    /// Looks through defined types and selects, with the extensions that `counts` admits.
    pub(crate) fn expand(&self, ty: &Type, counts: &dyn Fn(TypeId) -> bool) -> Expansion {
        let mut leaves = Vec::new();
        let mut extensible = Vec::new();
        let mut pending = vec![ty.clone()];
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            let Type::Defined(id) = ty else {
                leaves.push(ty);
                continue;
            };
            match &self[id].body {
                _ if !seen.insert(id) => {}
                TypeBody::Underlying(underlying) => pending.push(underlying.clone()),
                TypeBody::Enumeration(_) => leaves.push(ty),
                TypeBody::Select(select) => {
                    extensible.extend(select.extensible.then_some(id));
                    let members = self.select_members(id, counts);
                    pending.extend(members.iter().rev().map(|member| Type::from(member.item)));
                    leaves.extend(self.has_lost_items(id).then_some(Type::UNKNOWN));
                }
            }
        }
        Expansion { leaves, extensible }
    }

    /// Whether an error has cost a select or an enumeration its base or one of its items.
    #[doc(hidden)]
    pub fn has_lost_items(&self, ty: TypeId) -> bool {
        use expressc_syntax::ast::TypeBody::{Enumeration, Select};
        self.bases(ty).any(|ty| match (&self[ty].syntax.body, &self[ty].body) {
            (Enumeration(_) | Select(_), _) if self[ty].syntax.damaged => true,
            _ if self.is_declared_twice(ty.into()) => true,
            (Select(written), TypeBody::Select(select))
                if written.items.len() != select.items.len() =>
            {
                true
            }
            (Select(written) | Enumeration(written), _) => {
                written.based_on.is_some() != self[ty].base().is_some()
            }
            _ => false,
        })
    }
}
