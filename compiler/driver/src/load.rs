//! Chooses the schemas to compile: the inputs, and whatever they reach in the libraries.

use std::path::Path;
use std::sync::Arc;

use expressc_sema::Source;
use expressc_syntax::{Diagnostic, FileId, Name, Span, ast};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::files::{Depth, Files};
use crate::library::{Candidate, Library, Place};
use crate::tree::{Claim, Tree, distinct_files};
use crate::{Options, codes};

/// The schemas of one compilation.
#[derive(Default)]
pub(crate) struct Loaded {
    /// The chosen schemas come first.
    pub(crate) schemas: Vec<Source>,
    pub(crate) chosen: usize,
    pub(crate) input_files: Vec<FileId>,
    /// The files of libraries that were needed, and could not be read.
    pub(crate) unreadable: Vec<FileId>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Loader<'a> {
    pub(crate) options: &'a Options,
    pub(crate) files: &'a mut Files,
    pub(crate) inputs: &'a [Tree],
    pub(crate) libraries: &'a [Library],
    pub(crate) depth_of_libraries: Depth,
}

/// The copies of one schema at one level of precedence.
type Copies = Vec<(Claim, Arc<ast::Schema>)>;

impl Loader<'_> {
    pub(crate) fn load(&mut self) -> Loaded {
        let mut loaded = Loaded {
            input_files: self.files.load(&distinct_files(self.inputs), Depth::Whole, self.options),
            ..Loaded::default()
        };
        let mut in_inputs: FxHashMap<Name, Vec<Arc<ast::Schema>>> = FxHashMap::default();
        let mut wanted: Vec<Name> =
            self.options.schemas.iter().map(|name| Name::new(name)).collect();
        for schema in
            loaded.input_files.iter().flat_map(|id| &self.files.parsed[id.index()].syntax.schemas)
        {
            in_inputs.entry(schema.name.name).or_default().push(schema.clone());
            if self.options.schemas.is_empty() {
                wanted.push(schema.name.name);
            }
        }
        let mut seen = FxHashSet::default();
        wanted.retain(|&name| seen.insert(name));
        let mut wanted = self.add(wanted, &mut in_inputs, &mut loaded);
        loaded.chosen = loaded.schemas.len();
        while !wanted.is_empty() {
            wanted.retain(|&name| seen.insert(name));
            wanted = self.add(wanted, &mut in_inputs, &mut loaded);
        }
        self.add_syntax_errors(&mut loaded);
        loaded
    }

    /// Adds the schemas called `names`, and returns the names of those that they interface.
    fn add(
        &mut self,
        names: Vec<Name>,
        in_inputs: &mut FxHashMap<Name, Vec<Arc<ast::Schema>>>,
        loaded: &mut Loaded,
    ) -> Vec<Name> {
        let elsewhere = names.iter().copied().filter(|name| !in_inputs.contains_key(name));
        let mut in_libraries = self.search_libraries(elsewhere.collect(), &mut loaded.unreadable);
        let mut interfaced = Vec::new();
        for name in names {
            let (chosen, in_library) = match in_inputs.remove(&name) {
                Some(mut schemas) if schemas.len() == 1 => (schemas.pop(), false),
                Some(schemas) => {
                    let copies =
                        schemas.into_iter().map(|schema| (self.claim(&schema), schema)).collect();
                    (self.choose(copies, &mut loaded.diagnostics), false)
                }
                None => {
                    let copies = in_libraries.remove(&name).unwrap_or_default();
                    (self.choose(copies, &mut loaded.diagnostics), true)
                }
            };
            if let Some(syntax) = chosen {
                interfaced.extend(syntax.interfaces.iter().map(|interface| interface.schema.name));
                loaded.schemas.push(Source::new(syntax, in_library));
            }
        }
        interfaced
    }

    /// The copies of each of `names` in the first library that has it.
    fn search_libraries(
        &mut self,
        mut names: Vec<Name>,
        unreadable: &mut Vec<FileId>,
    ) -> FxHashMap<Name, Copies> {
        let mut found: FxHashMap<Name, Copies> = FxHashMap::default();
        for library in self.libraries {
            for place in Place::IN_ORDER {
                self.search(library, place, &names, &mut found, unreadable);
                names.retain(|name| !found.contains_key(name));
            }
        }
        found
    }

    /// Reads the files that `place` gives for each of `names`, and adds the copies that they really hold to `found`.
    fn search(
        &mut self,
        library: &Library,
        place: Place,
        names: &[Name],
        found: &mut FxHashMap<Name, Copies>,
        unreadable: &mut Vec<FileId>,
    ) {
        let mut candidates: Vec<(Name, Candidate)> = Vec::new();
        for &name in names {
            let files = library.candidates(name, place, self.options.encoding);
            candidates.extend(files.into_iter().map(|file| (name, file)));
        }
        let paths: Vec<&Path> = candidates.iter().map(|(_, file)| file.path.as_path()).collect();
        let ids = self.files.load(&paths, self.depth_of_libraries, self.options);
        for ((name, file), id) in candidates.into_iter().zip(ids) {
            let parsed = &self.files.parsed[id.index()];
            unreadable.extend(parsed.read_failure().map(|_| id));
            for schema in parsed.syntax.schemas.iter().filter(|schema| schema.name.name == name) {
                found.entry(name).or_default().push((file.claim, schema.clone()));
            }
        }
    }

    /// How strongly a schema among the inputs claims to be the true copy.
    fn claim(&self, schema: &ast::Schema) -> Claim {
        let path = self.path_of(schema);
        if self.files.is_edited(path) {
            return Claim::Edited;
        }
        let claims = self.inputs.iter().map(|tree| tree.claim(path, schema.name.name));
        claims.max().unwrap_or(Claim::None)
    }

    /// The copy with the strongest claim. A tie is an error, after which the first copy stands in.
    fn choose(
        &self,
        copies: Copies,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Arc<ast::Schema>> {
        let strongest = copies.iter().map(|&(claim, _)| claim).max()?;
        let mut rivals =
            copies.into_iter().filter(|&(claim, _)| claim == strongest).map(|(_, schema)| schema);
        let first = rivals.next()?;
        if let Some(second) = rivals.find(|other| !self.is_link_to(other, &first)) {
            let places = match first.span.file == second.span.file {
                true => format!("twice in `{}`", self.path_of(&first).display()),
                false => format!(
                    "in both `{}` and `{}`",
                    self.path_of(&first).display(),
                    self.path_of(&second).display()
                ),
            };
            let message = format!("the schema `{}` is declared {places}", first.name);
            diagnostics.push(
                Diagnostic::new(codes::DUPLICATE_SCHEMA, second.name.span, message)
                    .also(first.name.span, "also declared here")
                    .help(
                        "remove one; or keep the true copy at `<module>/arm.exp`, \
                         `<module>/mim.exp` or `<schema>/<schema>.exp`",
                    ),
            );
        }
        Some(first)
    }

    fn path_of(&self, schema: &ast::Schema) -> &Path {
        self.files.sources[schema.span.file].path()
    }

    /// Whether the two were read from one file under two paths. A link is not a second copy.
    fn is_link_to(&self, other: &ast::Schema, first: &ast::Schema) -> bool {
        let target = |schema: &ast::Schema| self.path_of(schema).canonicalize().ok();
        other.span.file != first.span.file
            && target(other).is_some_and(|file| Some(file) == target(first))
    }

    /// Adds the syntax errors in the schemas compiled, and between the schemas of an input file.
    fn add_syntax_errors(&self, loaded: &mut Loaded) {
        let compiled: FxHashSet<_> =
            loaded.schemas.iter().map(|source| source.syntax.span).collect();
        let inputs: FxHashSet<FileId> =
            loaded.input_files.iter().chain(&loaded.unreadable).copied().collect();
        let mut files: Vec<FileId> =
            compiled.iter().map(|span| span.file).chain(inputs.iter().copied()).collect();
        files.sort_unstable();
        files.dedup();
        for parsed in files.into_iter().map(|id| &self.files.parsed[id.index()]) {
            for diagnostic in &parsed.diagnostics {
                let at = diagnostic.primary.span;
                let matters = match schema_of_error(&parsed.syntax.schemas, at) {
                    Some(schema) => compiled.contains(&schema),
                    None => inputs.contains(&at.file),
                };
                if matters {
                    loaded.diagnostics.push(diagnostic.clone());
                }
            }
        }
    }
}

/// The text of the schema that a syntax error at `at` belongs to. A damaged one may have lost its end.
fn schema_of_error(schemas: &[Arc<ast::Schema>], at: Span) -> Option<Span> {
    let after = schemas.partition_point(|schema| schema.span.start <= at.start);
    let schema = schemas[..after].last()?;
    (schema.damaged || at.start <= schema.span.end).then_some(schema.span)
}
