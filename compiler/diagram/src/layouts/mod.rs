//! The layouts of a project: its page hints, and the layout files beside its schemas.

mod editing;
mod edits;
mod hints;
mod import;
mod orphans;
mod update;
mod warnings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use expressc_driver::{Compilation, Config, Error, SourceFile};
use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, FileId};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use self::edits::{Edit, Move, PageId, Position};
use self::hints::Hints;
pub use self::update::{Update, Updated};
use crate::connecting::Pushing;
use crate::graph::{self, Key};
use crate::page::Arrangement;
use crate::restoring::Restorer;
use crate::saved::{
    LayoutFile, Renames, SavedLevel, SavedSchema, apply_renames, find_renames, record,
};
use crate::{Diagram, automatic};

/// The page hints of `expressc.toml`, and the layout files beside the chosen schemas.
#[derive(Clone, Debug)]
pub struct Layouts {
    hints: Hints,
    files: Vec<File>,
    /// The index in `files` for each chosen schema.
    file_of: FxHashMap<SchemaId, usize>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
struct File {
    path: PathBuf,
    /// One of the chosen schemas in the file beside it.
    schema: SchemaId,
    /// Nothing if there is no such file.
    source: Option<FileId>,
    /// What the file says. Nothing if it is absent or damaged.
    stored: Option<LayoutFile>,
    /// What it says with the edits since.
    current: LayoutFile,
    is_damaged: bool,
}

/// The figures of several schemas.
#[derive(Debug, Default)]
pub struct Diagrams(BTreeMap<SchemaId, Diagram>);

impl Diagrams {
    /// The figures of one schema.
    pub fn get(&self, schema: SchemaId) -> Option<&Diagram> {
        self.0.get(&schema)
    }

    /// Adds or replaces the figures of one schema.
    pub fn insert(&mut self, schema: SchemaId, diagram: Diagram) {
        self.0.insert(schema, diagram);
    }

    /// The warnings of all.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.values().flat_map(|diagram| &diagram.warnings).cloned().collect()
    }
}

impl FromIterator<(SchemaId, Diagram)> for Diagrams {
    fn from_iter<I: IntoIterator<Item = (SchemaId, Diagram)>>(diagrams: I) -> Self {
        Self(diagrams.into_iter().collect())
    }
}

/// Both levels of a diagram, laid out.
struct LaidOut {
    schema_level: Arrangement,
    entity_level: Arrangement,
    overfull_hints: Vec<usize>,
    renames: Renames,
}

/// What may move while a layout is brought up to date.
#[derive(Clone, Copy)]
struct Leeway {
    pushing: Pushing,
    /// Whether boxes that overlap are moved apart.
    separates: bool,
}

impl Leeway {
    const USUAL: Self = Self { pushing: Pushing::NewLines, separates: false };
}

impl Layouts {
    /// Reads the hints and the layout files. Faults in the files go to [`Layouts::diagnostics`].
    pub fn read(config: &Config, compilation: &mut Compilation) -> Result<Self, Error> {
        let hints = Hints::read(config, compilation)?;
        let mut layouts = Self {
            hints,
            files: Vec::new(),
            file_of: FxHashMap::default(),
            diagnostics: Vec::new(),
        };
        let mut indexes: FxHashMap<PathBuf, usize> = FxHashMap::default();
        for schema in compilation.chosen.clone() {
            let usual = compilation.path_of(schema).with_extension("layout.toml");
            let index = *indexes.entry(usual.clone()).or_insert(layouts.files.len());
            layouts.file_of.insert(schema, index);
            if index < layouts.files.len() {
                continue;
            }
            let name = usual.file_name().and_then(|name| name.to_str());
            let found = name.and_then(|name| compilation.find_beside(schema, &[name]));
            let mut file = File::absent(found.clone().unwrap_or(usual), schema);
            if let Some(path) = found {
                file.stored = compilation.read_companion(
                    &path,
                    &mut layouts.diagnostics,
                    |source, text| {
                        file.source = Some(source);
                        LayoutFile::parse(source, text)
                    },
                )?;
                file.is_damaged = file.stored.is_none();
            }
            file.current = file.stored.clone().unwrap_or_default();
            layouts.files.push(file);
        }
        layouts.reassign_orphans(compilation);
        layouts.diagnostics.extend(layouts.orphan_warnings(compilation));
        compilation.options.lints.apply(&mut layouts.diagnostics);
        Ok(layouts)
    }

    /// What is wrong with the layout files. Figures that are drawn despite an error ignore that file.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The layout file of a chosen schema, whether or not it exists.
    pub fn path(&self, schema: SchemaId) -> &Path {
        self.file(schema).map_or(Path::new(""), |file| &file.path)
    }

    /// The text that the layout file of a chosen schema should have, after the edits so far.
    pub fn text(&self, schema: SchemaId) -> String {
        self.file(schema).map(|file| file.current.to_string()).unwrap_or_default()
    }

    /// Whether the edits so far have changed what the layout file of a chosen schema says.
    pub fn is_changed(&self, schema: SchemaId) -> bool {
        self.file(schema).is_some_and(|file| file.stored.as_ref() != Some(&file.current))
    }

    /// Takes `text` as what the layout file of a chosen schema says, or `None` as there being no file.
    pub fn set_text(
        &mut self,
        compilation: &mut Compilation,
        schema: SchemaId,
        text: Option<&str>,
    ) {
        let Some(file) = self.file_of.get(&schema).map(|&index| &mut self.files[index]) else {
            return;
        };
        let sources = &mut compilation.sources;
        self.diagnostics.retain(|fault| sources[fault.primary.span.file].path() != file.path);
        file.source = text.map(|text| {
            sources.add(SourceFile::new(&file.path, text.trim_start_matches('\u{FEFF}').into()))
        });
        let parsed = file.source.map(|source| LayoutFile::parse(source, sources[source].text()));
        file.stored =
            parsed.and_then(|parsed| parsed.map_err(|fault| self.diagnostics.push(*fault)).ok());
        file.is_damaged = text.is_some() && file.stored.is_none();
        file.current = file.stored.clone().unwrap_or_default();
        self.reassign_orphans(compilation);
    }

    /// Draws a schema as its layout file and the page hints say.
    pub fn draw(&self, compilation: &Compilation, schema: SchemaId) -> Diagram {
        let saved = self.saved(compilation, schema);
        let laid =
            self.lay_out(compilation, schema, saved.cloned().unwrap_or_default(), Leeway::USUAL);
        let stale = saved.and_then(|saved| {
            let mut now = self.record(schema, &laid, saved);
            if has_errors(&compilation.model, schema) {
                now = saved.merged(&now, now.clone());
            }
            warnings::stale(compilation, schema, self.path(schema), [saved, &now], &laid.renames)
        });
        self.diagram(compilation, schema, laid, stale)
    }

    /// Adds the chosen schemas that `diagrams` lacks. `on_drawn` is called after each.
    pub fn draw_rest(
        &self,
        compilation: &Compilation,
        diagrams: &mut Diagrams,
        on_drawn: &(dyn Fn() + Sync),
    ) {
        let rest = compilation.chosen.par_iter().filter(|&&schema| diagrams.get(schema).is_none());
        let drawn =
            rest.map(|&schema| (schema, self.draw(compilation, schema))).inspect(|_| on_drawn());
        diagrams.0.extend(drawn.collect::<Vec<_>>());
    }

    /// Draws the chosen schemas that have a layout or a hint. Only there can an author have made a mistake.
    pub fn draw_guided(&self, compilation: &Compilation) -> Diagrams {
        let guided = compilation.chosen.par_iter().filter(|&&schema| {
            self.saved(compilation, schema).is_some() || !self.hints.of(schema).is_empty()
        });
        Diagrams(guided.map(|&schema| (schema, self.draw(compilation, schema))).collect())
    }

    fn file(&self, schema: SchemaId) -> Option<&File> {
        Some(&self.files[*self.file_of.get(&schema)?])
    }

    fn saved(&self, compilation: &Compilation, schema: SchemaId) -> Option<&SavedSchema> {
        self.file(schema)?.current.schemas.get(&key_of(compilation, schema))
    }

    fn lay_out(
        &self,
        compilation: &Compilation,
        schema: SchemaId,
        mut saved: SavedSchema,
        leeway: Leeway,
    ) -> LaidOut {
        let model = &compilation.model;
        let hints = self.hints.of(schema);
        let restore = |graph, saved: &mut SavedLevel, hints| {
            let renames = find_renames(&graph, saved);
            apply_renames(saved, &renames);
            (Restorer::of_file(graph, saved, hints), renames)
        };
        let interfaces = graph::of_interfaces(model, schema);
        let schema_level = if saved.schema_level.is_empty() {
            automatic::schema_level(interfaces)
        } else {
            let (mut restorer, _) = restore(interfaces, &mut saved.schema_level, &[]);
            restorer.restore(leeway.pushing, leeway.separates);
            restorer.arrangement
        };
        let graph = graph::of_schema(model, schema);
        if saved.entity_level.is_empty() {
            let (mut entity_level, overfull_hints) = automatic::entity_level(graph, &hints);
            entity_level.titles = saved.titles;
            return LaidOut { schema_level, entity_level, overfull_hints, renames: Renames::new() };
        }
        let (mut restorer, renames) = restore(graph, &mut saved.entity_level, &hints);
        restorer.arrangement.titles = saved.titles;
        restorer.apply_new_hints(&saved.entity_level);
        restorer.restore(leeway.pushing, leeway.separates);
        let Restorer { arrangement: entity_level, overfull_hints, .. } = restorer;
        LaidOut { schema_level, entity_level, overfull_hints, renames }
    }

    /// The schema level is left out if it was automatic `before`.
    fn record(&self, schema: SchemaId, laid: &LaidOut, before: &SavedSchema) -> SavedSchema {
        let is_automatic = before.schema_level.is_empty();
        SavedSchema {
            entity_level: record(&laid.entity_level, &self.hints.of(schema)),
            schema_level: if is_automatic {
                SavedLevel::new()
            } else {
                record(&laid.schema_level, &[])
            },
            titles: laid.entity_level.titles.clone(),
        }
    }

    fn diagram(
        &self,
        compilation: &Compilation,
        schema: SchemaId,
        laid: LaidOut,
        stale: Option<Diagnostic>,
    ) -> Diagram {
        let model = &compilation.model;
        let mut warnings = self.hints.warnings(model, schema, &laid.overfull_hints);
        warnings.extend(stale);
        let title = model[schema].name.to_string();
        let diagram =
            Diagram::new(title, laid.schema_level, laid.entity_level, laid.overfull_hints);
        warnings.extend(warnings::of_figures(model, schema, &diagram));
        compilation.options.lints.apply(&mut warnings);
        Diagram { warnings, ..diagram }
    }
}

impl File {
    fn absent(path: PathBuf, schema: SchemaId) -> Self {
        let current = LayoutFile::default();
        Self { path, schema, source: None, stored: None, current, is_damaged: false }
    }
}

/// Whether the figures of `schema` may lack something, or show marks of damage.
fn has_errors(model: &Model, schema: SchemaId) -> bool {
    let syntax = &model[schema].syntax;
    syntax.damaged || model.damage_in(syntax.span).next().is_some()
}

/// Whether the file of `schema` has an error, which may have cost it a schema or the name of one.
fn may_hide_schemas(compilation: &Compilation, schema: SchemaId) -> bool {
    let file = compilation.model[schema].syntax.span.file;
    compilation.diagnostics.iter().any(|found| found.is_error() && found.primary.span.file == file)
}

fn key_of(compilation: &Compilation, schema: SchemaId) -> Key {
    Key::new(compilation.model[schema].name.as_str())
}

fn schemas_in_file_of(compilation: &Compilation, schema: SchemaId) -> Vec<Key> {
    let schemas = compilation.schemas_in(compilation.model[schema].syntax.span.file);
    schemas.iter().map(|schema| Key::new(schema.name.name.as_str())).collect()
}
