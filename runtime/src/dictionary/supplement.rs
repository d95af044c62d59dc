//! What a stored dictionary may say after its declarations and gaps. Release 0.1.0 wrote none, and ignores it.

use super::codec::{Codec, records, variants};
use super::{AlgorithmId, AttributeId, Dictionary, EntityId, NamedType, TypeId};

records! {
    #[derive(Default)]
    Supplement {
        /// Other upper-case names that data may use: short names, and those of a long form.
        aliases: Vec<(String, NamedType)>,
        /// Each enumeration that is BASED_ON another, with the first of its bases. Sorted.
        enumeration_roots: Vec<(TypeId, TypeId)>,
        /// The names of variables by slot, for explanations. Sorted.
        variable_names: Vec<(CodeOwner, Vec<String>)>,
        /// Whether any code has HIBOUND or LOBOUND.
        reads_bounds: bool,
    }
}

variants! {
    /// A declaration whose expressions number their variables together.
    #[derive(Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
    CodeOwner {
        0 Entity(entity: EntityId),
        1 Type(ty: TypeId),
        2 Attribute(attribute: AttributeId),
        3 Algorithm(algorithm: AlgorithmId),
    }
}

impl Dictionary {
    /// The names of the variables of a declaration by slot, as far as they are known.
    #[doc(hidden)]
    pub fn variable_names(&self, owner: CodeOwner) -> &[String] {
        let Some(Supplement { variable_names: all, .. }) = &self.supplement else { return &[] };
        all.binary_search_by_key(&owner, |&(known, _)| known).map_or(&[], |at| &all[at].1)
    }

    /// Only HIBOUND and LOBOUND can see the bounds of a list, set or bag. A schema without them is
    /// spared a copy of each aggregate that is assigned to a variable with other bounds.
    #[inline]
    pub(crate) fn reads_bounds(&self) -> bool {
        self.supplement.as_ref().is_none_or(|supplement| supplement.reads_bounds)
    }

    /// Whether an item of one type may be an item of the other: one renames or extends the other,
    /// or both do so to a third.
    pub(crate) fn share_items(&self, a: TypeId, b: TypeId) -> bool {
        let Some(Supplement { enumeration_roots: roots, .. }) = &self.supplement else {
            return true;
        };
        let root = |ty| {
            let ty = self.chain(ty).last().unwrap_or(ty);
            roots.binary_search_by_key(&ty, |&(known, _)| known).map_or(ty, |at| roots[at].1)
        };
        a == b || root(a) == root(b)
    }
}
