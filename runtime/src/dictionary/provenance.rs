//! Which versions of which schemas a dictionary was made from. Generated crates store it last.

use super::codec::{Codec, records, variants};
use super::{AlgorithmId, ConstantId, Dictionary, EntityId, TypeId};

records! {
    Provenance {
        /// The root, and every schema that it reaches.
        schemas: Vec<SchemaVersion>,
    }

    SchemaVersion {
        name: String,
        /// A digest of its USE FROM and REFERENCE FROM specifications.
        interfaces: u64,
        /// All that it declares at its top level, whether or not the view has it.
        declarations: Vec<DeclarationVersion>,
    }

    DeclarationVersion {
        name: String,
        /// A digest of its tokens, so remarks, layout and letter case do not count.
        digest: u64,
        /// What it is in this dictionary.
        item: Option<Item>,
    }
}

variants! {
    #[derive(Copy)]
    Item {
        0 Entity(entity: EntityId),
        1 Type(ty: TypeId),
        2 Constant(constant: ConstantId),
        3 Algorithm(algorithm: AlgorithmId),
    }
}

impl Dictionary {
    #[doc(hidden)]
    pub fn with_provenance(mut self, provenance: Provenance) -> Self {
        self.provenance = Some(provenance);
        self
    }
}
