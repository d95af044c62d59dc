//! The short names that modules give their entities, which Part 21 allows in place of the long ones.

use expressc_driver::{Decoded, xml};
use expressc_runtime::dictionary as rt;
use expressc_sema::SchemaId;
use expressc_syntax::{FileId, Name};
use rayon::prelude::*;

use crate::Lowering;

impl Lowering<'_> {
    pub(crate) fn short_names(&self) -> Vec<(String, rt::NamedType)> {
        let each = self.schemas.par_iter().filter_map(|&schema| self.short_names_of(schema));
        each.flatten_iter().collect()
    }

    /// Those of the entities that a schema can name. `check` reports the faults of the file.
    fn short_names_of(&self, schema: SchemaId) -> Option<Vec<(String, rt::NamedType)>> {
        let path = self.compilation.find_beside(schema, &["module.xml"])?;
        let text = Decoded::read(&path, self.compilation.options.encoding).ok()?.text;
        let document = text.contains("<shortname").then(|| xml::parse(FileId::default(), &text))?;
        let document = document.ok()?;
        let elements = document.descendants().filter(|node| node.has_tag_name("shortname"));
        let names = elements.filter_map(|element| {
            let entity = Name::existing(element.attribute("entity")?.trim())?;
            let item = self.model.lookup(schema, entity)?;
            let short = element.attribute("name")?.trim().to_ascii_uppercase();
            Some((short, self.named_type(item)?))
        });
        Some(names.collect())
    }
}
