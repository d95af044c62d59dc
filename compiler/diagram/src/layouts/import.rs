//! Finds the image maps beside schemas, and takes their layouts from those.

use std::collections::BTreeSet;

use expressc_driver::{Compilation, Error};
use expressc_sema::SchemaId;
use expressc_syntax::Diagnostic;

use super::{Layouts, PageId, key_of, schemas_in_file_of, warnings};
use crate::graph::Key;
use crate::importing::{ImageMap, import_entity_level, import_schema_level};
use crate::saved::record;
use crate::{Level, graph};

/// The highest N of `armexpgN.xml` that is looked for.
const MOST_PICTURES: usize = 400;

impl Layouts {
    /// Replaces the layout of each chosen schema that has STEPmod's image maps beside it by theirs.
    /// Returns what is wrong with the maps, and what could not be taken from them.
    pub fn import(&mut self, compilation: &mut Compilation) -> Result<Vec<Diagnostic>, Error> {
        let mut diagnostics = Vec::new();
        let mut has_maps = false;
        for schema in compilation.chosen.clone() {
            let reported = diagnostics.len();
            let maps = image_maps(compilation, schema, &mut diagnostics)?;
            let is_faulty = diagnostics[reported..].iter().any(Diagnostic::is_error);
            has_maps |= is_faulty || !maps.is_empty();
            if is_faulty || maps.is_empty() {
                continue;
            }
            self.refuse_if_damaged(schema)?;
            diagnostics.extend(self.import_maps(compilation, schema, &maps)?);
        }
        compilation.options.lints.apply(&mut diagnostics);
        if has_maps {
            Ok(diagnostics)
        } else {
            Err(Error::new("there is no image map to import")
                .help("they lie beside the schema, as `armexpg2.xml` lies beside `arm.exp`"))
        }
    }

    /// A level that the maps do not show keeps the layout that it has.
    fn import_maps(
        &mut self,
        compilation: &Compilation,
        schema: SchemaId,
        maps: &[ImageMap],
    ) -> Result<Vec<Diagnostic>, Error> {
        let model = &compilation.model;
        let name = compilation.model[schema].name;
        let graph = graph::of_schema(model, schema);
        let key = key_of(compilation, schema);
        let (entity_level, crowded) = import_entity_level(&graph, name.as_str(), maps);
        let entity_level = record(&entity_level, &[]);
        if entity_level.is_empty() && !maps.iter().all(ImageMap::is_schema_level) {
            return Err(Error::new(format!(
                "the image maps beside `{name}` show none of its declarations"
            ))
            .help(format!("their links must end like `#{name}.NAME`")));
        }
        let schema_level = import_schema_level(graph::of_interfaces(model, schema), maps);
        let schema_level = schema_level.map(|figures| record(&figures, &[]));
        let mut pages: Vec<PageId> =
            crowded.into_iter().map(|number| PageId { level: Level::Entity, number }).collect();
        if schema_level.is_none() && maps.iter().any(ImageMap::is_schema_level) {
            pages.insert(0, PageId { level: Level::Schema, number: 1 });
        }
        let mut warnings: Vec<Diagnostic> =
            pages.into_iter().map(|page| warnings::not_imported(model, schema, page)).collect();
        let mut saved = self.saved(compilation, schema).cloned().unwrap_or_default();
        if !entity_level.is_empty() {
            let declared: BTreeSet<Key> =
                graph.unique_nodes().map(|node| graph.key(node)).collect();
            let shown: BTreeSet<&Key> =
                maps.iter().flat_map(|map| map.declarations_of(&key)).collect();
            let gone = shown.into_iter().filter(|name| !declared.contains(name));
            let new = declared.iter().filter(|name| !entity_level.contains_key(name));
            warnings.extend(warnings::stale_maps(model, schema, gone, new));
            saved.entity_level = entity_level;
            saved.titles.clear();
        }
        saved.schema_level = schema_level.unwrap_or(saved.schema_level);
        self.store(compilation, schema, saved);
        Ok(warnings)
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
