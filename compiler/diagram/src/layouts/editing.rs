//! Changes layouts.

use std::collections::BTreeMap;

use expressc_driver::{Compilation, Error};
use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, Name, Severity, Span, list};
use rayon::prelude::*;

use super::{Edit, Layouts, Move, PageId, key_of, schemas_in_file_of, warnings};
use crate::graph::{self, Graph};
use crate::saved::{FARTHEST, ImageMap, LAST_PAGE, Pushing, Restorer, SavedLevel, SavedSchema};
use crate::saved::{apply_moves, import_entity_level, import_schema_level, record};
use crate::{Diagram, Level, codes};

/// A line that had no room may find some once the others are settled, so a layout is restored and
/// recorded until it stays the same, but at most this often.
const SETTLING_ROUNDS: usize = 4;
/// The highest N of `armexpgN.xml` that is looked for.
const MOST_PICTURES: usize = 400;

impl Layouts {
    /// Changes the layout of a chosen schema, and returns its new figures. Nothing is written.
    pub fn edit(
        &mut self,
        compilation: &Compilation,
        schema: SchemaId,
        edit: &Edit,
    ) -> Result<Diagram, Error> {
        let (saved, diagram) = self.edited(compilation, schema, edit)?;
        self.store(compilation, schema, saved);
        Ok(diagram)
    }

    /// Makes the same edit to every chosen schema, and returns the warnings about the new figures.
    pub fn edit_all(
        &mut self,
        compilation: &Compilation,
        edit: &Edit,
    ) -> Result<Vec<Diagnostic>, Error> {
        let results = compilation.chosen.par_iter().map(|&schema| {
            self.edited(compilation, schema, edit)
                .map(|(saved, diagram)| (schema, saved, diagram.warnings))
        });
        let mut all = Vec::new();
        for (schema, saved, warnings) in results.collect::<Result<Vec<_>, Error>>()? {
            self.store(compilation, schema, saved);
            all.extend(warnings);
        }
        Ok(all)
    }

    /// Makes each move in the chosen schema that has its box.
    pub fn move_boxes(&mut self, compilation: &Compilation, moves: &[Move]) -> Result<(), Error> {
        let mut by_schema: BTreeMap<SchemaId, Vec<Move>> = BTreeMap::new();
        for request in moves {
            by_schema
                .entry(schema_with_box(compilation, request)?)
                .or_default()
                .push(request.clone());
        }
        by_schema.into_iter().try_for_each(|(schema, moves)| {
            self.edit(compilation, schema, &Edit::Move(moves)).map(drop)
        })
    }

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

    /// An error for each layout file that saving would change or create.
    pub fn out_of_date(&self, compilation: &Compilation) -> Result<Vec<Diagnostic>, Error> {
        let mut updated = self.clone();
        updated.edit_all(compilation, &Edit::Save)?;
        let mut errors = Vec::new();
        for schema in updated.changed_files(compilation) {
            let Some(file) = self.file(schema) else { continue };
            let name = file.path.display();
            let (span, message) = match file.source {
                Some(source) => (Span::new(source, 0..0), format!("`{name}` is not up to date")),
                None => {
                    (compilation.model[schema].syntax.name.span, format!("there is no `{name}`"))
                }
            };
            let mut error =
                Diagnostic::new(codes::STALE_LAYOUT, span, message).help("run `expressc layout`");
            error.severity = Severity::Error;
            errors.push(error);
        }
        Ok(errors)
    }

    /// One schema of each layout file that the edits so far have changed.
    pub fn changed_files(&self, compilation: &Compilation) -> Vec<SchemaId> {
        let mut schemas: Vec<SchemaId> =
            compilation.chosen.iter().copied().filter(|&schema| self.is_changed(schema)).collect();
        schemas.sort_by_key(|schema| self.file_of[schema]);
        schemas.dedup_by_key(|schema| self.file_of[schema]);
        schemas
    }

    fn refuse_if_damaged(&self, schema: SchemaId) -> Result<(), Error> {
        match self.file(schema) {
            Some(file) if file.is_damaged => Err(Error::new(format!(
                "`{}` is damaged, so it is left as it is",
                file.path.display()
            ))
            .help("mend it, or lay out afresh with `expressc layout --reset`")),
            _ => Ok(()),
        }
    }

    fn store(&mut self, compilation: &Compilation, schema: SchemaId, saved: SavedSchema) {
        let Some(file) = self.file_of.get(&schema).map(|&index| &mut self.files[index]) else {
            return;
        };
        let present = schemas_in_file_of(compilation, schema);
        file.current.schemas.retain(|name, _| present.contains(name));
        file.current.schemas.insert(key_of(compilation, schema), saved);
        file.is_damaged = false;
        self.diagnostics
            .retain(|fault| compilation.sources[fault.primary.span.file].path() != file.path);
    }

    fn edited(
        &self,
        compilation: &Compilation,
        schema: SchemaId,
        edit: &Edit,
    ) -> Result<(SavedSchema, Diagram), Error> {
        let model = &compilation.model;
        let mut saved = SavedSchema::default();
        if *edit != Edit::Reset {
            self.refuse_if_damaged(schema)?;
            saved = self.saved(compilation, schema).cloned().unwrap_or_default();
        }
        let mut laid = self.lay_out(compilation, schema, saved.clone(), Pushing::NewLines);
        let mut settled = saved;
        let mut saved = self.record(schema, &laid, !settled.schema_level.is_empty());
        let overfull_hints = laid.overfull_hints.clone();
        match edit {
            Edit::Save | Edit::Reset => {}
            Edit::Move(moves) => {
                moves.iter().try_for_each(check_range)?;
                let name = model[schema].name.as_str();
                let (of_schemas, of_entities): (Vec<&Move>, Vec<&Move>) =
                    moves.iter().partition(|request| {
                        let is_schema = has_box(&laid.schema_level.graph, &request.name);
                        request.to.page.level == Level::Schema
                            || is_schema && !has_box(&laid.entity_level.graph, &request.name)
                    });
                if !of_schemas.is_empty() {
                    saved.schema_level = record(&laid.schema_level, &[]);
                }
                apply_moves(&laid.schema_level, &mut saved.schema_level, name, &of_schemas)?;
                apply_moves(&laid.entity_level, &mut saved.entity_level, name, &of_entities)?;
            }
            Edit::ResetPage(PageId { level: Level::Schema, .. }) => saved.schema_level.clear(),
            &Edit::ResetPage(PageId { number, .. }) => {
                if !laid.entity_level.pages.contains_key(&number) {
                    return Err(Error::new(format!(
                        "`{}` has no page {number}",
                        model[schema].name
                    )));
                }
                let (graph, hints) = (graph::of_schema(model, schema), self.hints.of(schema));
                let mut restorer = Restorer::new(&graph, &hints, saved.entity_level);
                restorer.reset_page(number);
                saved.entity_level = restorer.saved;
            }
            Edit::Renumber => renumber(&mut saved.entity_level),
        }
        for _ in 0..SETTLING_ROUNDS {
            if settled != saved {
                laid = self.lay_out(compilation, schema, saved.clone(), Pushing::None);
                let recorded = self.record(schema, &laid, !saved.schema_level.is_empty());
                settled = std::mem::replace(&mut saved, recorded);
            }
        }
        laid.overfull_hints = overfull_hints;
        Ok((saved, self.diagram(compilation, schema, laid, true, None)))
    }
}

fn check_range(request: &Move) -> Result<(), Error> {
    let is_near = [request.to.x, request.to.y].iter().all(|at| (-FARTHEST..=FARTHEST).contains(at));
    if is_near && (1..=LAST_PAGE).contains(&request.to.page.number) {
        return Ok(());
    }
    Err(Error::new(format!("the place for `{}` is far off any page", request.name))
        .help("a page is about 780 wide and 1030 high"))
}

fn renumber(saved: &mut SavedLevel) {
    let mut pages: Vec<usize> = saved.values().map(|saved| saved.page).collect();
    pages.sort_unstable();
    pages.dedup();
    for saved in saved.values_mut() {
        (saved.page, saved.number) = (pages.partition_point(|&page| page <= saved.page), None);
        saved.lines.values_mut().for_each(|line| line.number = None);
    }
}

fn has_box(graph: &Graph, name: &str) -> bool {
    graph.all_nodes().any(|node| graph[node].name.eq_ignore_ascii_case(name))
}

/// The chosen schema that declares the box, or else the only one that shows it.
fn schema_with_box(compilation: &Compilation, request: &Move) -> Result<SchemaId, Error> {
    let (model, name) = (&compilation.model, request.name.as_str());
    if let [only] = compilation.chosen[..] {
        return Ok(only);
    }
    let chosen = || compilation.chosen.iter().copied();
    let mut found: Vec<SchemaId> =
        chosen().filter(|&schema| declares(model, schema, name)).collect();
    if found.is_empty() {
        found.extend(chosen().filter(|&schema| {
            has_box(&graph::of_schema(model, schema), name)
                || has_box(&graph::of_interfaces(model, schema), name)
        }));
    }
    match found[..] {
        [schema] => Ok(schema),
        [] => Err(Error::new(format!("no figure has a box named `{name}`"))),
        _ => {
            let names =
                found.iter().take(4).map(|&schema| format!("`--schema {}`", model[schema].name));
            Err(Error::new(format!("several schemas have a box named `{name}`"))
                .help(format!("choose one, such as {}", list(names, "or"))))
        }
    }
}

/// Whether `path` is the schema, or `item`, `schema.item` or `item.attribute` for one of its items.
fn declares(model: &Model, schema: SchemaId, path: &str) -> bool {
    let first = Name::existing(path.split('.').next().unwrap_or(path));
    first.is_some_and(|name| {
        model[schema].name == name
            || model[schema].items.iter().any(|&item| model.name(item) == name)
    })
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
