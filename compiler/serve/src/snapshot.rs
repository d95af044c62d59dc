//! One good state of the sources. A page is made, and its figures are drawn, only when asked for.

use std::path::{Path, PathBuf};

use expressc_diagram::{Diagram, Edit, Layouts, PageId};
use expressc_driver::{Compilation, Error};
use expressc_project::Analysis;
use expressc_project::watch::absolute;
use expressc_sema::SchemaId;
use expressc_syntax::Name;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::layout_file::{LayoutFile, Refusal};
use crate::protocol::{Action, Status};
use crate::view::{Subject, View};

pub(crate) struct Snapshot {
    analysis: Analysis,
    /// One for each file that holds a chosen schema, whether or not it exists.
    layout_files: FxHashMap<PathBuf, LayoutFile>,
}

impl Snapshot {
    pub(crate) fn new(analysis: Analysis) -> Self {
        Self { layout_files: layout_files(&analysis.compilation, &analysis.layouts), analysis }
    }

    /// The layout files with something to undo or redo.
    pub(crate) fn history(&self) -> Vec<LayoutFile> {
        let edited = self.layout_files.values().filter(|file| file.can_undo() || file.can_redo());
        edited.cloned().collect()
    }

    /// Takes over what can be undone in each layout file that is still as it is in `earlier`.
    pub(crate) fn inherit_history(&mut self, earlier: Vec<LayoutFile>) {
        for old in earlier {
            if let Some(new) = self.layout_files.get_mut(old.path()) {
                new.inherit_history(old);
            }
        }
    }

    /// Whether `path`, which is absolute, is a layout file that holds just what the figures show.
    pub(crate) fn is_current_layout(&self, path: &Path) -> bool {
        self.layout_files.values().any(|file| {
            file.path().file_name() == path.file_name()
                && (file.can_undo() || file.can_redo())
                && absolute(file.path()) == path
                && file.is_current()
        })
    }

    /// The file of the site that has this name.
    pub(crate) fn file(&mut self, name: &str) -> Option<Vec<u8>> {
        let mut schemas = expressc_doc::schemas_on(&self.analysis.compilation.model, name);
        schemas.retain(|schema| self.analysis.compilation.chosen.contains(schema));
        schemas.retain(|&schema| self.analysis.diagrams.get(schema).is_none());
        self.draw(&schemas);
        let Analysis { compilation, mappings, companions, diagrams, .. } = &self.analysis;
        expressc_doc::file(compilation, mappings, companions, diagrams, name)
    }

    /// What the editor shows with one figure. Without such a schema it is a figure of the first.
    pub(crate) fn view(
        &mut self,
        schema: &str,
        page: Option<PageId>,
        status: &Status,
    ) -> Option<View> {
        let schema = self.chosen(schema).or(self.analysis.compilation.chosen.first().copied())?;
        if self.analysis.diagrams.get(schema).is_none() {
            self.draw(&[schema]);
        }
        let Analysis { compilation, layouts, diagrams, .. } = &self.analysis;
        let diagram = diagrams.get(schema)?;
        let file = self.layout_files.get(layouts.path(schema))?;
        let subject = Subject { compilation, schema, diagram, file };
        View::new(&subject, page, &self.analysis.current_diagnostics(), status)
    }

    fn chosen(&self, name: &str) -> Option<SchemaId> {
        let Compilation { model, chosen, .. } = &self.analysis.compilation;
        model.schema_named(Name::existing(name)?).filter(|schema| chosen.contains(schema))
    }

    /// Changes the layout file and the figures, or else neither.
    pub(crate) fn edit(&mut self, schema: &str, action: Action) -> Result<(), Refusal> {
        let schema = self
            .chosen(schema)
            .ok_or_else(|| Error::new(format!("no schema named `{schema}` has figures here")))?;
        match action {
            Action::Move { level, moves } => {
                let moves = moves.into_iter().map(|box_move| box_move.at(level)).collect();
                self.apply(schema, &Edit::Move(moves))
            }
            Action::Reset { level, page } => self.apply(schema, &Edit::ResetPage(level.page(page))),
            Action::Change { level, page, change } => {
                self.apply(schema, &Edit::Change(level.page(page), change))
            }
            Action::Save => self.apply(schema, &Edit::Update),
            Action::Undo => self.restore(schema, LayoutFile::undo),
            Action::Redo => self.restore(schema, LayoutFile::redo),
        }
    }

    fn apply(&mut self, schema: SchemaId, edit: &Edit) -> Result<(), Refusal> {
        let mut layouts = self.analysis.layouts.clone();
        let diagram = layouts.edit(&self.analysis.compilation, schema, edit)?;
        self.layout_file(schema)?.save(layouts.text(schema))?;
        self.analysis.layouts = layouts;
        self.analysis.diagrams.insert(schema, diagram);
        Ok(())
    }

    fn restore(
        &mut self,
        schema: SchemaId,
        step: fn(&mut LayoutFile) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let file = self.layout_file(schema)?;
        step(file)?;
        let text = file.text().map(str::to_owned);
        self.analysis.layouts.set_text(&mut self.analysis.compilation, schema, text.as_deref());
        // The step may have been an edit of another schema in the same file.
        let mut affected = self.analysis.compilation.chosen.clone();
        affected.retain(|&other| {
            self.analysis.layouts.path(other) == self.analysis.layouts.path(schema)
                && self.analysis.diagrams.get(other).is_some()
        });
        self.draw(&affected);
        Ok(())
    }

    fn layout_file(&mut self, schema: SchemaId) -> Result<&mut LayoutFile, Error> {
        let file = self.layout_files.get_mut(self.analysis.layouts.path(schema));
        file.ok_or_else(|| Error::new("this schema has no layout file"))
    }

    fn draw(&mut self, schemas: &[SchemaId]) {
        if schemas.is_empty() {
            return;
        }
        let compilation = &self.analysis.compilation;
        let layouts = &self.analysis.layouts;
        // The page will need the references for its links, and they take about as long.
        let (drawn, ()): (Vec<Diagram>, ()) = rayon::join(
            || schemas.par_iter().map(|&schema| layouts.draw(compilation, schema)).collect(),
            || compilation.model.prepare_references(),
        );
        for (&schema, diagram) in schemas.iter().zip(drawn) {
            self.analysis.diagrams.insert(schema, diagram);
        }
    }
}

fn layout_files(compilation: &Compilation, layouts: &Layouts) -> FxHashMap<PathBuf, LayoutFile> {
    let texts: FxHashMap<&Path, &str> =
        compilation.sources.iter().map(|(_, source)| (source.path(), source.text())).collect();
    let code_page = compilation.options.encoding;
    let paths = compilation.chosen.iter().map(|&schema| layouts.path(schema));
    paths
        .map(|path| (path.to_owned(), LayoutFile::new(path, texts.get(path).copied(), code_page)))
        .collect()
}
