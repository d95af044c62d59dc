//! The named types that a value belongs to.

use super::{Dictionary, EntityId, NamedType, TypeId};

/// A set of entities and defined types, one bit each.
#[derive(Debug, Default)]
pub(crate) struct TypeSet {
    words: Vec<u64>,
}

#[inline]
fn bit(ty: NamedType) -> usize {
    match ty {
        NamedType::Entity(entity) => entity.index() * 2,
        NamedType::Defined(ty) => ty.index() * 2 + 1,
    }
}

impl TypeSet {
    #[inline]
    pub(crate) fn contains(&self, ty: NamedType) -> bool {
        self.has_bit(bit(ty))
    }

    #[inline]
    fn has_bit(&self, bit: usize) -> bool {
        self.words.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    fn insert(&mut self, ty: NamedType) {
        let bit = bit(ty);
        self.words.resize(self.words.len().max(bit / 64 + 1), 0);
        self.words[bit / 64] |= 1 << (bit % 64);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = NamedType> {
        let words = (0..self.words.len()).filter(|&word| self.words[word] != 0);
        words.flat_map(|word| word * 64..(word + 1) * 64).filter(|&bit| self.has_bit(bit)).map(
            |bit| match bit % 2 {
                0 => NamedType::Entity(EntityId(bit as u32 / 2)),
                _ => NamedType::Defined(TypeId(bit as u32 / 2)),
            },
        )
    }
}

impl Dictionary {
    /// The given types, and every select that admits one of them.
    pub(super) fn with_selects(&self, types: impl Iterator<Item = NamedType>) -> TypeSet {
        let mut set = TypeSet::default();
        let mut pending: Vec<_> = types.collect();
        while let Some(ty) = pending.pop() {
            if !set.contains(ty) {
                set.insert(ty);
                let selects = self.listed_by.get(&ty).into_iter().flatten();
                pending.extend(selects.copied().map(NamedType::Defined));
            }
        }
        set
    }

    /// Whether a value of a defined type is also one of `other`.
    #[doc(hidden)]
    pub fn belongs_to(&self, ty: TypeId, other: NamedType) -> bool {
        self.type_set(ty).contains(other)
    }

    /// The types that a value of a defined type belongs to.
    pub(crate) fn type_set(&self, ty: TypeId) -> &TypeSet {
        self.type_sets[ty.index()]
            .get_or_init(|| self.with_selects(self.chain(ty).map(NamedType::Defined)))
    }
}
