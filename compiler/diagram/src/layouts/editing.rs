//! Changes layouts.

use std::collections::BTreeMap;

use expressc_driver::{Compilation, Error};
use expressc_sema::{Model, SchemaId};
use expressc_syntax::ast::Ident;
use expressc_syntax::{Diagnostic, Name, Severity, Span, list};
use rayon::prelude::*;

use super::schemas_in_file_of;
use super::{Edit, Laid, Layouts, Move, PageId, has_errors, key_of};
use crate::graph::{self, Graph};
use crate::saved::{FARTHEST, LAST_PAGE, Pushing, Restorer, SavedLevel, SavedSchema};
use crate::saved::{apply_moves, record};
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
            by_schema
                .entry(schema_with_box(compilation, request)?)
                .or_default()
                .push(request.clone());
        }
        by_schema.into_iter().try_for_each(|(schema, moves)| {
            self.edit(compilation, schema, &Edit::Move(moves)).map(drop)
        })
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
        let mut laid = self.lay_out(compilation, schema, stored.clone(), Pushing::NewLines);
        let drawn = self.record(schema, &laid, &stored);
        let overfull_hints = laid.overfull_hints.clone();
        let mut saved = drawn.clone();
        match edit {
            Edit::Save | Edit::Reset => {}
            Edit::Move(moves) => move_boxes(&laid, &mut saved, model[schema].name, moves)?,
            &Edit::ResetPage(page) => self.reset_page(model, schema, &mut saved, page)?,
            Edit::Renumber if has_errors(model, schema) => {
                let name = model[schema].name;
                return Err(Error::new(format!("`{name}` has errors, so it keeps its numbers")));
            }
            Edit::Renumber => renumber(&mut saved.entity_level),
        }
        let mut laid_from = stored.clone();
        for _ in 0..SETTLING_ROUNDS {
            if laid_from != saved {
                laid = self.lay_out(compilation, schema, saved.clone(), Pushing::None);
                let recorded = self.record(schema, &laid, &saved);
                laid_from = std::mem::replace(&mut saved, recorded);
            }
        }
        if has_errors(model, schema) {
            saved = stored.merged(&drawn, saved);
            laid = self.lay_out(compilation, schema, saved.clone(), Pushing::NewLines);
        }
        laid.overfull_hints = overfull_hints;
        Ok((saved, self.diagram(compilation, schema, laid, true, None)))
    }

    fn reset_page(
        &self,
        model: &Model,
        schema: SchemaId,
        saved: &mut SavedSchema,
        PageId { level, number }: PageId,
    ) -> Result<(), Error> {
        if level == Level::Schema {
            saved.schema_level.clear();
            return Ok(());
        }
        if saved.entity_level.values().all(|saved| saved.page != number) {
            return Err(Error::new(format!("`{}` has no page {number}", model[schema].name)));
        }
        let (graph, hints) = (graph::of_schema(model, schema), self.hints.of(schema));
        let mut restorer = Restorer::new(&graph, &hints, std::mem::take(&mut saved.entity_level));
        restorer.reset_page(number);
        saved.entity_level = restorer.saved;
        Ok(())
    }
}

/// Changes `saved`, which is the record of `laid`.
fn move_boxes(
    laid: &Laid,
    saved: &mut SavedSchema,
    schema: Name,
    moves: &[Move],
) -> Result<(), Error> {
    moves.iter().try_for_each(check_range)?;
    let (of_schemas, of_entities): (Vec<&Move>, Vec<&Move>) = moves.iter().partition(|request| {
        request.to.page.level == Level::Schema
            || has_box(&laid.schema_level.graph, &request.name)
                && !has_box(&laid.entity_level.graph, &request.name)
    });
    if !of_schemas.is_empty() {
        saved.schema_level = record(&laid.schema_level, &[]);
    }
    apply_moves(&laid.schema_level, &mut saved.schema_level, schema.as_str(), &of_schemas)?;
    apply_moves(&laid.entity_level, &mut saved.entity_level, schema.as_str(), &of_entities)
}

/// After a syntax error, a schema may have a name that is not written in its file.
fn has_name(compilation: &Compilation, schema: SchemaId) -> bool {
    let Ident { name, span } = compilation.model[schema].syntax.name;
    compilation.sources[span.file].text()[span.range()].eq_ignore_ascii_case(name.as_str())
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
