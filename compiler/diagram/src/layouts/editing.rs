//! Changes layouts.

use std::collections::BTreeMap;

use expressc_driver::{Compilation, Error};
use expressc_sema::{Model, SchemaId};
use expressc_syntax::ast::Ident;
use expressc_syntax::{Diagnostic, Name, Severity, Span, list};
use rayon::prelude::*;

use super::{Edit, LaidOut, Layouts, Leeway, Move, PageId, has_errors, key_of};
use super::{schemas_in_file_of, warnings};
use crate::connecting::Pushing;
use crate::editing::Editor;
use crate::graph::{self, Graph};
use crate::restoring::Restorer;
use crate::saved::{SavedSchema, record_as_is};
use crate::{Diagram, Level, codes};

/// A line that had no room may find some once the others are settled, so a layout is restored and
/// recorded until it stays the same, but at most this often.
const SETTLING_ROUNDS: usize = 4;

impl Layouts {
    /// Changes the layout of a chosen schema, and returns its new figures. Nothing is written.
    pub fn edit(
        &mut self,
        compilation: &Compilation,
        schema: SchemaId,
        edit: &Edit,
    ) -> Result<Diagram, Error> {
        if !has_name(compilation, schema) {
            return Err(Error::new("a schema needs a name to have a layout"));
        }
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
        let named = compilation.chosen.par_iter().filter(|&&schema| has_name(compilation, schema));
        let results = named.map(|&schema| {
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
            let schema = schema_with_box(compilation, request)?;
            by_schema.entry(schema).or_default().push(request.clone());
        }
        by_schema.into_iter().try_for_each(|(schema, moves)| {
            self.edit(compilation, schema, &Edit::Move(moves)).map(drop)
        })
    }

    /// An error for each layout file that saving would change or create, and for boxes that overlap.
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
        let saved =
            compilation.chosen.par_iter().filter(|&&it| self.saved(compilation, it).is_some());
        errors.par_extend(saved.flat_map_iter(|&schema| {
            warnings::overlap_errors(&compilation.model, schema, &self.draw(compilation, schema))
        }));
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

    /// Whether all the schemas that share the layout file of `schema` are chosen.
    fn has_whole_file(&self, compilation: &Compilation, schema: SchemaId) -> bool {
        let chosen =
            self.file_of.values().filter(|&index| Some(index) == self.file_of.get(&schema));
        chosen.count() >= schemas_in_file_of(compilation, schema).len()
    }

    pub(super) fn refuse_if_damaged(&self, schema: SchemaId) -> Result<(), Error> {
        match self.file(schema) {
            Some(file) if file.is_damaged => Err(Error::new(format!(
                "`{}` is damaged, so it is left as it is",
                file.path.display()
            ))
            .help("fix it, or lay out all its schemas again with `expressc layout --reset`")),
            _ => Ok(()),
        }
    }

    pub(super) fn store(
        &mut self,
        compilation: &Compilation,
        schema: SchemaId,
        saved: SavedSchema,
    ) {
        let Some(file) = self.file_of.get(&schema).map(|&index| &mut self.files[index]) else {
            return;
        };
        file.current.schemas.insert(key_of(compilation, schema), saved);
        file.is_damaged = false;
        self.diagnostics.retain(|fault| {
            fault.code == codes::STALE_LAYOUT
                || compilation.sources[fault.primary.span.file].path() != file.path
        });
    }

    fn edited(
        &self,
        compilation: &Compilation,
        schema: SchemaId,
        edit: &Edit,
    ) -> Result<(SavedSchema, Diagram), Error> {
        let mut stored = SavedSchema::default();
        if *edit != Edit::Reset || !self.has_whole_file(compilation, schema) {
            self.refuse_if_damaged(schema)?;
        }
        if *edit != Edit::Reset {
            stored = self.saved(compilation, schema).cloned().unwrap_or_default();
        }
        let model = &compilation.model;
        let leeway = Leeway { separates: *edit == Edit::Update, ..Leeway::USUAL };
        let mut laid = self.lay_out(compilation, schema, stored.clone(), leeway);
        let drawn = self.record(schema, &laid, &stored);
        let overfull_hints = laid.overfull_hints.clone();
        let mut saved = drawn.clone();
        let mut laid_from = Some(stored.clone());
        let pushing =
            if let Edit::Change(_, change) = edit { change.pushing() } else { Pushing::None };
        let mut leeway = Leeway { pushing, separates: false };
        if !matches!(edit, Edit::Save | Edit::Update | Edit::Reset) {
            self.apply(model, schema, edit, &mut laid, &mut saved)?;
            laid_from = None;
        }
        for _ in 0..SETTLING_ROUNDS {
            if laid_from.as_ref() != Some(&saved) {
                laid = self.lay_out(compilation, schema, saved.clone(), leeway);
                let recorded = self.record(schema, &laid, &saved);
                laid_from = Some(std::mem::replace(&mut saved, recorded));
                leeway.pushing = Pushing::None;
            }
        }
        if has_errors(model, schema) {
            saved = stored.merged(&drawn, saved);
            laid = self.lay_out(compilation, schema, saved.clone(), Leeway::USUAL);
        }
        laid.overfull_hints = overfull_hints;
        Ok((saved, self.diagram(compilation, schema, laid, None)))
    }

    /// Changes the pages of `laid`, and puts the level that it has changed into `saved`.
    fn apply(
        &self,
        model: &Model,
        schema: SchemaId,
        edit: &Edit,
        laid: &mut LaidOut,
        saved: &mut SavedSchema,
    ) -> Result<(), Error> {
        let name = model[schema].name.as_str();
        let hints = self.hints.of(schema);
        let renumbers = matches!(edit, Edit::Change(_, change) if change.renumbers());
        if (renumbers || *edit == Edit::Renumber) && has_errors(model, schema) {
            return Err(Error::new(format!("`{name}` has errors, so it keeps its numbers")));
        }
        let mut schemas = Editor { arrangement: &mut laid.schema_level, schema: name };
        let mut entities = Editor { arrangement: &mut laid.entity_level, schema: name };
        match edit {
            Edit::Move(moves) => {
                let (of_schemas, of_entities): (Vec<&Move>, Vec<&Move>) =
                    moves.iter().partition(|request| {
                        request.to.page.level == Level::Schema
                            || has_box(&schemas.arrangement.graph, &request.name)
                                && !has_box(&entities.arrangement.graph, &request.name)
                    });
                entities.move_boxes(&of_entities)?;
                if !of_schemas.is_empty() {
                    schemas.move_boxes(&of_schemas)?;
                    saved.schema_level = record_as_is(&laid.schema_level, &[]);
                }
            }
            Edit::Change(page @ PageId { level: Level::Schema, .. }, change) => {
                schemas.change(*page, change)?;
                saved.schema_level = record_as_is(&laid.schema_level, &[]);
            }
            Edit::Change(page, change) => entities.change(*page, change)?,
            &Edit::ResetPage(PageId { level: Level::Entity, number }) => {
                entities.check_page(number)?;
                let mut restorer = Restorer::new(std::mem::take(&mut laid.entity_level), &hints);
                restorer.reset_page(number);
                laid.entity_level = restorer.arrangement;
            }
            Edit::Renumber => entities.close_gaps(),
            Edit::ResetPage(_) => saved.schema_level.clear(),
            Edit::Save | Edit::Update | Edit::Reset => {}
        }
        saved.entity_level = record_as_is(&laid.entity_level, &hints);
        saved.titles = laid.entity_level.titles.clone();
        Ok(())
    }
}

/// After a syntax error, a schema may have a name that is not written in its file.
fn has_name(compilation: &Compilation, schema: SchemaId) -> bool {
    let Ident { name, span } = compilation.model[schema].syntax.name;
    compilation.sources[span.file].text()[span.range()].eq_ignore_ascii_case(name.as_str())
}

fn has_box(graph: &Graph, name: &str) -> bool {
    graph.all_nodes().any(|node| graph[node].name.eq_ignore_ascii_case(name))
}

/// The chosen schema that declares the box, or else the only one that shows it.
fn schema_with_box(compilation: &Compilation, request: &Move) -> Result<SchemaId, Error> {
    let model = &compilation.model;
    let name = request.name.as_str();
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
