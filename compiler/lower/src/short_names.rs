//! The short names that modules give their entities, which Part 21 allows in place of the long ones.

use expressc_runtime::dictionary as rt;
use expressc_sema::SchemaId;
use rayon::prelude::*;

use crate::Lowering;

impl Lowering<'_> {
    pub(crate) fn short_names(&self) -> Vec<(String, rt::NamedType)> {
        self.schemas.par_iter().flat_map_iter(|&schema| self.short_names_of(schema)).collect()
    }

    /// The short names of the entities that a schema can name.
    fn short_names_of(&self, schema: SchemaId) -> Vec<(String, rt::NamedType)> {
        let names =
            self.compilation.short_names(schema).into_iter().filter_map(|(short, entity)| {
                Some((short, self.named_type(self.model.lookup(schema, entity)?)?))
            });
        names.collect()
    }
}
