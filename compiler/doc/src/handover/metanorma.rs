//! Hands the figures to Metanorma: under its file names, with numbered links, and with the `__expressg`
//! remarks that say where each number leads.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use expressc_diagram::{Destination, Diagrams, Figure, Level};
use expressc_driver::{Compilation, Error, Original, Output, Rewrite, TextFile, portable_name};
use expressc_module::{Modules, Role, YamlFile, module_name, yaml_files};
use expressc_sema::SchemaId;

use super::figure_remarks::{with_remarks, written_anchors};
use super::{Copies, folder_of, schemas_by_file};
use crate::Companions;
use crate::figure_names::FigureAnchor;
use crate::texts::FIGURES_TAG;

/// Ends each figure. A file without it is someone's own work.
const SIGNATURE: &str = "<!-- Drawn by expressc, which may replace this file. -->\n";

/// The figures of the chosen schemas, and their files with the remarks for them.
pub struct Metanorma<'c> {
    compilation: &'c Compilation,
    diagrams: &'c Diagrams,
}

/// Where the figures go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    OutputFolder,
    BesideSources,
}

struct SchemaFile {
    source: Original,
    /// The text of the source, with the remarks.
    bytes: Vec<u8>,
    /// One for each chosen schema in the file.
    figures: Vec<SchemaFigures>,
}

struct SchemaFigures {
    schema: SchemaId,
    /// How the names of their files start.
    prefix: String,
    svgs: Vec<String>,
}

/// The anchors of figures. A figure keeps the one that it has, since prose may refer to that.
struct Anchors<'c> {
    compilation: &'c Compilation,
    /// Read when a figure of the schema is first asked for.
    written: RefCell<BTreeMap<SchemaId, Vec<Option<String>>>>,
}

impl Anchors<'_> {
    fn id(&self, figure: FigureAnchor) -> String {
        let mut written = self.written.borrow_mut();
        let written = written
            .entry(figure.schema)
            .or_insert_with(|| written_anchors(self.compilation, figure.schema));
        written.get(figure.position).cloned().flatten().unwrap_or_else(|| {
            let mut id = figure.id(&self.compilation.model);
            while written.iter().flatten().any(|taken| *taken == id) {
                id.push('a');
            }
            id
        })
    }
}

impl<'c> Metanorma<'c> {
    /// Prepares the export. Nothing is read or written yet.
    pub fn new(compilation: &'c Compilation, diagrams: &'c Diagrams) -> Self {
        Self { compilation, diagrams }
    }

    fn files(&self, place: Place) -> Result<Vec<SchemaFile>, Error> {
        let anchors = &Anchors { compilation: self.compilation, written: RefCell::default() };
        let by_file = schemas_by_file(self.compilation);
        by_file.map(|schemas| SchemaFile::new(anchors, self.diagrams, &schemas, place)).collect()
    }

    /// How many figures there are.
    pub fn figure_count(&self) -> usize {
        let diagrams = self.compilation.chosen.iter().filter_map(|&it| self.diagrams.get(it));
        diagrams.map(|diagram| diagram.figures.len()).sum()
    }

    /// A folder in `folder` for each module or resource: its figures, its schemas, the pictures that their
    /// remarks show, its mapping and its change files.
    pub fn output(
        &self,
        folder: &Path,
        modules: &Modules,
        companions: &Companions,
    ) -> Result<Output, Error> {
        let mut output = Output::new(folder, "metanorma");
        let mut copies = Copies::default();
        for file in self.files(Place::OutputFolder)? {
            let own = folder_of(self.compilation, file.figures[0].schema);
            let stem = portable_name(&file.figures[0].prefix);
            file.named_figures().for_each(|(name, svg)| output.add(format!("{own}/{name}"), svg));
            for SchemaFigures { schema, .. } in &file.figures {
                for YamlFile { name, source, converted } in
                    yaml_files(self.compilation, modules, *schema, &stem)
                {
                    let source = self.compilation.sources[source].path();
                    let bytes = match converted {
                        Some(text) => text.into_bytes(),
                        None => Original::read(source)?.bytes().unwrap_or_default().to_vec(),
                    };
                    copies.add(format!("{own}/{name}"), source, bytes)?;
                }
                for image in companions.images().filter(|image| image.is_beside(*schema)) {
                    copies.add(
                        format!("{own}/{}", image.name),
                        &image.path,
                        image.bytes.clone(),
                    )?;
                }
            }
            copies.add(format!("{own}/{stem}.exp"), file.source.path(), file.bytes)?;
        }
        copies
            .add_to(&mut output, folder)
            .map_err(|error| error.help("name another folder, or use `--in-place`"))?;
        Ok(output)
    }

    /// Writes beside the sources. A figure from elsewhere that is in the way is kept with `.orig` added to
    /// its name, and those names are returned.
    pub fn write_in_place(&self) -> Result<Vec<PathBuf>, Error> {
        let (mut rewrite, mut kept) = (Rewrite::default(), Vec::new());
        for file in self.files(Place::BesideSources)? {
            kept.extend(file.add_figures(&mut rewrite)?);
            rewrite.replace(file.source, file.bytes);
        }
        rewrite.commit().map(|_| kept)
    }
}

impl SchemaFile {
    /// `schemas` are the chosen ones of one file.
    fn new(
        anchors: &Anchors<'_>,
        diagrams: &Diagrams,
        schemas: &[SchemaId],
        place: Place,
    ) -> Result<Self, Error> {
        let compilation = anchors.compilation;
        let (model, source) = (&compilation.model, compilation.path_of(schemas[0]));
        let file = TextFile::read(source, compilation.options.encoding)
            .map_err(|error| error.into_error(source))?;
        let refusal = |reason: &str| {
            Error::new(format!("cannot add remarks to `{}`: {reason}", source.display()))
        };
        let module = module_name(model, schemas[0]);
        let mut text = file.text().to_owned();
        let mut figures: Vec<SchemaFigures> = Vec::new();
        for &schema in schemas {
            let own = model[schema].name;
            // The short name is only safe in a folder that one module has to itself.
            let short = Role::of(own).map(Role::file_stem).filter(|&stem| match place {
                Place::BesideSources => {
                    source.file_stem().is_some_and(|own| own.eq_ignore_ascii_case(stem))
                }
                Place::OutputFolder => module_name(model, schema) == module,
            });
            let prefix = short.filter(|&short| figures.iter().all(|taken| taken.prefix != short));
            let prefix = prefix.unwrap_or(own.lower());
            let drawn = diagrams.get(schema).map_or(&[][..], |diagram| &diagram.figures);
            let (svgs, remarks): (Vec<_>, Vec<_>) = (0..drawn.len())
                .map(|position| export(anchors, FigureAnchor { schema, position }, drawn, prefix))
                .unzip();
            text = with_remarks(
                &text,
                &format!("{own}.{FIGURES_TAG}"),
                &remarks,
                compilation.options.edition,
            )
            .ok_or_else(|| refusal("a remark or a string in it is never closed"))?;
            figures.push(SchemaFigures { schema, prefix: prefix.to_owned(), svgs });
        }
        Ok(Self { source: file.original().clone(), bytes: file.edited(&text)?, figures })
    }

    fn named_figures(&self) -> impl Iterator<Item = (String, &str)> {
        self.figures.iter().flat_map(|SchemaFigures { prefix, svgs, .. }| {
            svgs.iter()
                .enumerate()
                .map(move |(position, svg)| (file_name(prefix, position), svg.as_str()))
        })
    }

    /// Puts the figures beside the source, and removes those of an earlier run that has had more.
    /// Returns the copies that it makes of figures from elsewhere.
    fn add_figures(&self, rewrite: &mut Rewrite) -> Result<Vec<PathBuf>, Error> {
        let beside = |name: String| Original::read(&self.source.path().with_file_name(name));
        let mut kept = Vec::new();
        for (name, svg) in self.named_figures() {
            let old = beside(name)?;
            if let Some(theirs) = old.bytes().filter(|bytes| !has_signature(bytes)) {
                let backup = old.path().with_extension("svg.orig");
                if backup.exists() {
                    return Err(Error::in_the_way(&backup));
                }
                rewrite.replace(Original::absent(&backup), theirs);
                kept.push(backup);
            }
            rewrite.replace(old, svg);
        }
        for SchemaFigures { prefix, svgs, .. } in &self.figures {
            let later =
                (svgs.len()..).map_while(|position| beside(file_name(prefix, position)).ok());
            later
                .take_while(|old| old.bytes().is_some_and(has_signature))
                .for_each(|old| rewrite.remove(old));
        }
        Ok(kept)
    }
}

fn file_name(prefix: &str, position: usize) -> String {
    format!("{prefix}expg{}.svg", position + 1)
}

fn has_signature(figure: &[u8]) -> bool {
    figure.trim_ascii_end().ends_with(SIGNATURE.trim_end().as_bytes())
}

/// The SVG of one of `figures`, and its remark.
fn export(
    anchors: &Anchors<'_>,
    anchor: FigureAnchor,
    figures: &[Figure],
    prefix: &str,
) -> (String, String) {
    let (model, entries) = (&anchors.compilation.model, RefCell::new(Vec::new()));
    let svg = figures[anchor.position].svg(&|destination| {
        let mut entries = entries.borrow_mut();
        let (target, number) =
            (target(anchors, anchor.schema, figures, destination)?, entries.len() + 1);
        entries.push(format!("* <<{target}>>; {number}\n"));
        Some(number.to_string())
    });
    let (schema, id) = (model[anchor.schema].name, anchors.id(anchor));
    let (file, entries) = (file_name(prefix, anchor.position), entries.into_inner().concat());
    let remark = format!(
        "(*\"{schema}.{FIGURES_TAG}\"\n[[{id}]]\n[.svgmap]\n====\nimage::{file}[]\n\n{entries}====\n*)"
    );
    (svg + SIGNATURE, remark)
}

/// What a box in one of the `figures` of `schema` links to.
fn target(
    anchors: &Anchors<'_>,
    schema: SchemaId,
    figures: &[Figure],
    destination: Destination,
) -> Option<String> {
    let model = &anchors.compilation.model;
    let position = match destination {
        Destination::Item(item) => return Some(format!("express:{}", model.qualified_name(item))),
        Destination::Page(number) => figures
            .iter()
            .position(|figure| figure.level == Level::Entity && figure.number == number)?,
        // A module's box leads to its next figure, and that of a resource to its text.
        Destination::Schema(other) => {
            let is_module = Role::of(model[other].name).is_some();
            if is_module && other != schema {
                return Some(anchors.id(FigureAnchor { schema: other, position: 0 }));
            }
            match figures.iter().position(|figure| figure.level == Level::Entity) {
                Some(position) if is_module => position,
                _ => return Some(format!("express:{}", model[other].name)),
            }
        }
        _ => return None,
    };
    Some(anchors.id(FigureAnchor { schema, position }))
}
