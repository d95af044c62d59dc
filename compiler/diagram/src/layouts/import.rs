//! Finds the image maps beside schemas, and takes their layouts from those.

use expressc_driver::{Compilation, Error};
use expressc_sema::SchemaId;
use expressc_syntax::Diagnostic;

use super::{Layouts, PageId, schemas_in_file_of, warnings};
use crate::saved::{ImageMap, SavedSchema, import_entity_level, import_schema_level};
use crate::{Level, graph};

/// The highest N of `armexpgN.xml` that is looked for.
const MOST_PICTURES: usize = 400;

impl Layouts {
    /// Replaces the layout of each chosen schema that has STEPmod's image maps beside it by theirs.
    /// Returns what is wrong with the maps, and what could not be taken from them.
    pub fn import(&mut self, compilation: &mut Compilation) -> Result<Vec<Diagnostic>, Error> {
        let (mut diagnostics, mut has_maps) = (Vec::new(), false);
        for schema in compilation.chosen.clone() {
            let reported = diagnostics.len();
            let maps = image_maps(compilation, schema, &mut diagnostics)?;
            let is_faulty = diagnostics[reported..].iter().any(Diagnostic::is_error);
            has_maps |= is_faulty || !maps.is_empty();
            if is_faulty || maps.is_empty() {
                continue;
            }
            self.refuse_if_damaged(schema)?;
            let model = &compilation.model;
            let (entity_level, crowded) = import_entity_level(
                &graph::of_schema(model, schema),
                model[schema].name.as_str(),
                &maps,
            );
            let schema_level = import_schema_level(&graph::of_interfaces(model, schema), &maps);
            let mut pages: Vec<PageId> =
                crowded.into_iter().map(|number| PageId { level: Level::Entity, number }).collect();
            if schema_level.is_none() && maps.iter().any(ImageMap::is_schema_level) {
                pages.insert(0, PageId { level: Level::Schema, number: 1 });
            }
            diagnostics
                .extend(pages.into_iter().map(|page| warnings::not_imported(model, schema, page)));
            self.store(
                compilation,
                schema,
                SavedSchema { entity_level, schema_level: schema_level.unwrap_or_default() },
            );
        }
        compilation.options.lints.apply(&mut diagnostics);
        if has_maps {
            Ok(diagnostics)
        } else {
            Err(Error::new("there is no image map to import")
                .help("they lie beside the schema, as `armexpg2.xml` lies beside `arm.exp`"))
        }
    }
}

/// Reads `armexpg1.xml`, `armexpg2.xml`, … beside `arm.exp`, and the like for other files.
fn image_maps(
    compilation: &mut Compilation,
    schema: SchemaId,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<ImageMap>, Error> {
    let name = compilation.model[schema].name.as_str();
    let stem =
        compilation.path_of(schema).file_stem().map(|stem| stem.to_string_lossy().into_owned());
    let stem =
        stem.filter(|_| schemas_in_file_of(compilation, schema).len() == 1).unwrap_or(name.into());
    let mut maps = Vec::new();
    for number in 1..=MOST_PICTURES {
        let names = [&stem, name].map(|prefix| format!("{prefix}expg{number}.xml"));
        if let Some(path) = compilation.find_beside(schema, &[&names[0], &names[1]]) {
            maps.extend(compilation.read_companion(&path, diagnostics, |file, text| {
                ImageMap::parse(file, text, name, number)
            })?);
        }
    }
    Ok(maps)
}
