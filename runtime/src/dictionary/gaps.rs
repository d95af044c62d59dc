//! What errors in the schema have left unknown. Data is given no verdict there.

use super::codec::{Codec, records};
use super::{Class, Dictionary, EntityId, Type, TypeId};

records! {
    /// Stored after the declarations. Release 0.1.0 wrote none.
    #[derive(Default)]
    Gaps {
        /// The entities whose Part 21 values cannot be matched with attributes, in order.
        unknown_slots: Vec<EntityId>,
        /// The selects and enumerations that may admit more than they list, in order.
        unknown_domains: Vec<TypeId>,
        /// An interfaced schema is not available, so an unknown keyword may be right.
        lacks_entities: bool,
    }
}

impl Gaps {
    #[inline]
    fn is_empty(&self) -> bool {
        self.unknown_slots.is_empty() && self.unknown_domains.is_empty() && !self.lacks_entities
    }
}

impl Dictionary {
    #[doc(hidden)]
    pub fn with_gaps(mut self, gaps: Gaps) -> Self {
        self.gaps = gaps;
        self
    }

    pub(crate) fn has_unknown_slots(&self, entity: EntityId) -> bool {
        self.gaps.unknown_slots.binary_search(&entity).is_ok()
    }

    pub(crate) fn has_unknown_domain(&self, ty: &Type) -> bool {
        matches!(ty, Type::Defined(ty) if self.gaps.unknown_domains.binary_search(ty).is_ok())
    }

    pub(crate) fn lacks_entities(&self) -> bool {
        self.gaps.lacks_entities
    }

    /// Whether any instance can be one of which nothing is certain.
    #[inline]
    #[doc(hidden)]
    pub fn has_gaps(&self) -> bool {
        !self.gaps.is_empty()
    }
}

impl Class {
    /// Why the values of an instance cannot be read or changed, if that is so.
    pub(crate) fn gap(&self, dictionary: &Dictionary) -> Option<String> {
        self.has_unknown_slots.then(|| {
            let name = self.name(dictionary);
            format!("an error in the schema leaves the attributes of {name} unknown")
        })
    }
}
