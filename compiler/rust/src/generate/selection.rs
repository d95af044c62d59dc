//! What gets typed access: everything, or some entities and what they need.

use expressc_runtime::dictionary::{
    AttributeKind, Dictionary, EntityId, NamedType, Type, TypeBody,
};
use rustc_hash::FxHashMap;

/// How much is generated for an entity.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Depth {
    /// The handle and its upcasts.
    Handle,
    /// The handle, its upcasts, its accessors and the `New…` struct.
    Full,
}

pub(super) struct Selection(FxHashMap<NamedType, Depth>);

impl Selection {
    /// The entities that explicit attributes name are needed in full, to make an instance. Those
    /// that are only members of a select, or only computed, would bring in most of a schema.
    pub(super) fn new(
        dictionary: &Dictionary,
        wanted: impl IntoIterator<Item = NamedType>,
    ) -> Self {
        let mut chosen = FxHashMap::default();
        let mut pending: Vec<_> = wanted.into_iter().map(|ty| (ty, Depth::Full)).collect();
        while let Some((ty, depth)) = pending.pop() {
            if chosen.get(&ty).is_some_and(|&known| known >= depth) {
                continue;
            }
            chosen.insert(ty, depth);
            match ty {
                NamedType::Entity(entity) => {
                    pending.extend(
                        dictionary[entity]
                            .supertypes
                            .iter()
                            .map(|&supertype| (NamedType::Entity(supertype), depth)),
                    );
                    for attribute in dictionary[entity]
                        .attributes
                        .iter()
                        .map(|&attribute| &dictionary[attribute])
                        .filter(|_| depth == Depth::Full)
                    {
                        let depth = if matches!(attribute.kind, AttributeKind::Explicit(_)) {
                            Depth::Full
                        } else {
                            Depth::Handle
                        };
                        pending.extend(named(&attribute.ty).map(|ty| (ty, depth)));
                    }
                }
                NamedType::Defined(id) => match &dictionary[id].body {
                    TypeBody::Underlying(underlying) => {
                        pending.extend(named(underlying).map(|ty| (ty, depth)))
                    }
                    TypeBody::Select(_) => pending
                        .extend(dictionary.leaves(id).iter().map(|&leaf| (leaf, Depth::Handle))),
                    TypeBody::Enumeration(_) => {}
                },
            }
        }
        Self(chosen)
    }

    pub(super) fn has(&self, ty: NamedType) -> bool {
        self.0.contains_key(&ty)
    }

    pub(super) fn is_full(&self, entity: EntityId) -> bool {
        self.0.get(&NamedType::Entity(entity)) == Some(&Depth::Full)
    }

    /// Whether generated code can name a type.
    pub(super) fn covers(&self, ty: &Type) -> bool {
        named(ty).is_none_or(|named| self.has(named))
    }
}

/// The entity or defined type inside the aggregates of a type.
pub(super) fn named(ty: &Type) -> Option<NamedType> {
    match ty {
        Type::Entity(entity) => Some(NamedType::Entity(*entity)),
        Type::Defined(ty) => Some(NamedType::Defined(*ty)),
        Type::Aggregate(aggregate) => named(&aggregate.element),
        _ => None,
    }
}
