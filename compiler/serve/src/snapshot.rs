//! One good state of the sources. A page is made, and its figures are drawn, only when asked for.

use std::path::{Path, PathBuf};

use expressc_diagram::{Diagram, Diagrams, Edit, Layouts, Level};
use expressc_doc::Companions;
use expressc_driver::{Compilation, Compiler, Config, Error, Sources};
use expressc_mapping::Mappings;
use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, Name};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::layout_file::{LayoutFile, Refusal};
use crate::protocol::{Action, LayoutState, Warning};
use crate::watch::absolute;

/// What came of compiling.
pub(crate) struct Attempt {
    pub(crate) sources: Sources,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// `None` where `expressc doc` would write no site.
    pub(crate) snapshot: Option<Snapshot>,
}

pub(crate) struct Snapshot {
    compilation: Compilation,
    mappings: Mappings,
    companions: Companions,
    layouts: Layouts,
    /// Those drawn so far.
    diagrams: Diagrams,
    /// One for each file that holds a chosen schema, whether or not it exists.
    layout_files: FxHashMap<PathBuf, LayoutFile>,
}

impl Snapshot {
    pub(crate) fn attempt(compiler: &mut Compiler, config: &Config) -> Result<Attempt, Error> {
        let mut compilation = compiler.compile()?;
        let mappings = Mappings::read(&mut compilation)?;
        let mut diagnostics = [&compilation.diagnostics[..], mappings.diagnostics()].concat();
        let keeps_going = compilation.options.keep_going;
        if !keeps_going && (compilation.has_errors() || mappings.has_unreadable()) {
            return Ok(Attempt { sources: compilation.sources, diagnostics, snapshot: None });
        }
        let companions = Companions::new(&compilation, mappings.modules())?;
        let layouts = Layouts::read(config, &mut compilation)?;
        let beside = [companions.diagnostics(), layouts.diagnostics()].concat();
        let has_site = keeps_going || !beside.iter().any(Diagnostic::is_error);
        diagnostics.extend(beside);
        let sources = compilation.sources.clone();
        let (diagrams, layout_files) = (Diagrams::default(), layout_files(&compilation, &layouts));
        let snapshot = Self { compilation, mappings, companions, layouts, diagrams, layout_files };
        Ok(Attempt { sources, diagnostics, snapshot: has_site.then_some(snapshot) })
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

    /// The file of the site that has this name, and the layouts of the figures on it.
    pub(crate) fn file(&mut self, name: &str) -> Option<(Vec<u8>, Vec<LayoutState>)> {
        let mut schemas = expressc_doc::schemas_on(&self.compilation.model, name);
        schemas.retain(|schema| self.compilation.chosen.contains(schema));
        let mut undrawn = schemas.clone();
        undrawn.retain(|&schema| self.diagrams.get(schema).is_none());
        self.draw(&undrawn);
        let Self { compilation, mappings, companions, diagrams, .. } = &*self;
        let bytes = expressc_doc::file(compilation, mappings, companions, diagrams, name)?;
        Some((bytes, schemas.into_iter().filter_map(|schema| self.layout_state(schema)).collect()))
    }

    /// Changes the layout file and the figures, or else neither.
    pub(crate) fn edit(&mut self, schema: &str, action: Action) -> Result<(), Refusal> {
        let schema = Name::existing(schema)
            .and_then(|name| self.compilation.model.schema_named(name))
            .filter(|schema| self.compilation.chosen.contains(schema))
            .ok_or_else(|| Error::new(format!("no schema named `{schema}` has figures here")))?;
        match action {
            Action::Move { level, moves } => {
                let moves = moves.into_iter().map(|box_move| box_move.at(level)).collect();
                self.apply(schema, &Edit::Move(moves))
            }
            Action::Reset { level, page } => self.apply(schema, &Edit::ResetPage(level.page(page))),
            Action::Undo => self.restore(schema, LayoutFile::undo),
            Action::Redo => self.restore(schema, LayoutFile::redo),
        }
    }

    fn apply(&mut self, schema: SchemaId, edit: &Edit) -> Result<(), Refusal> {
        let mut layouts = self.layouts.clone();
        let diagram = layouts.edit(&self.compilation, schema, edit)?;
        self.layout_file(schema)?.save(layouts.text(schema))?;
        self.layouts = layouts;
        self.diagrams.insert(schema, diagram);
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
        self.layouts.set_text(&mut self.compilation, schema, text.as_deref());
        // The step may have been an edit of another schema in the same file.
        let mut affected = self.compilation.chosen.clone();
        affected.retain(|&other| {
            self.layouts.path(other) == self.layouts.path(schema)
                && self.diagrams.get(other).is_some()
        });
        self.draw(&affected);
        Ok(())
    }

    fn layout_file(&mut self, schema: SchemaId) -> Result<&mut LayoutFile, Error> {
        let file = self.layout_files.get_mut(self.layouts.path(schema));
        file.ok_or_else(|| Error::new("this schema has no layout file"))
    }

    fn draw(&mut self, schemas: &[SchemaId]) {
        if schemas.is_empty() {
            return;
        }
        let (compilation, layouts) = (&self.compilation, &self.layouts);
        // The page will need the references for its links, and they take about as long.
        let (drawn, ()): (Vec<Diagram>, ()) = rayon::join(
            || schemas.par_iter().map(|&schema| layouts.draw(compilation, schema)).collect(),
            || compilation.model.prepare_references(),
        );
        for (&schema, diagram) in schemas.iter().zip(drawn) {
            self.diagrams.insert(schema, diagram);
        }
    }

    fn layout_state(&self, schema: SchemaId) -> Option<LayoutState> {
        let (model, diagram) = (&self.compilation.model, self.diagrams.get(schema)?);
        let file = self.layout_files.get(self.layouts.path(schema))?;
        Some(LayoutState {
            schema: model[schema].name.lower(),
            file: file.path().file_name()?.to_string_lossy().into_owned(),
            can_undo: file.can_undo(),
            can_redo: file.can_redo(),
            warnings: diagram.warnings.iter().map(|found| warning(model, diagram, found)).collect(),
        })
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

fn warning(model: &Model, diagram: &Diagram, diagnostic: &Diagnostic) -> Warning {
    let figure = diagram.figures.iter().find(|figure| {
        figure.level == Level::Entity
            && figure.declarations().any(|item| model.span(item).contains(diagnostic.primary.span))
    });
    Warning { message: diagnostic.message.clone(), page: figure.map(|figure| figure.number) }
}
