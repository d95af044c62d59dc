//! Runs the phases.

use std::path::Path;

use expressc_sema::codes::HOUSE_STYLE;
use expressc_sema::{Detail, Model, analyze_in, lint, lint_remark_tags};
use expressc_syntax::{Diagnostic, Name, closest};
use rustc_hash::FxHashSet;

use crate::advice::{Advisor, Catalogue};
use crate::files::{Depth, Files};
use crate::library::Library;
use crate::listings::Listings;
use crate::load::{Loaded, Loader};
use crate::outlines::Outlined;
use crate::tree::Tree;
use crate::{Compilation, Error, Options, Unsaved, codes, compilation, relevance, with_deep_stack};

/// Compiles once. Faults in the schemas are not an `Err`, but diagnostics in the result.
///
/// ```no_run
/// use expressc_driver::{MessageFormat, Options, Reporter, compile};
///
/// let mut options = Options::default();
/// options.inputs.push("modules/widget".into());
/// options.libraries.push("stepmod/data".into());
/// let compilation = compile(&options)?;
/// let reporter = Reporter::new(MessageFormat::Human, false);
/// for diagnostic in &compilation.diagnostics {
///     eprint!("{}", reporter.render(&compilation.sources, diagnostic));
/// }
/// # Ok::<(), expressc_driver::Error>(())
/// ```
pub fn compile(options: &Options) -> Result<Compilation, Error> {
    Compiler::for_one_run(options.clone()).compile()
}

/// The names of all schemas in the libraries of `options`, sorted. Nothing is compiled.
pub fn library_schemas(options: &Options) -> Result<Vec<Name>, Error> {
    Ok(declared_names(&list_libraries(options, &Unsaved::default())?, options))
}

fn list_libraries(options: &Options, unsaved: &Unsaved) -> Result<Vec<Library>, Error> {
    options.libraries.iter().map(|path| Library::new(path, unsaved)).collect()
}

fn declared_names(libraries: &[Library], options: &Options) -> Vec<Name> {
    let declared =
        libraries.iter().flat_map(|library| library.tree().declared(options.encoding).keys());
    let mut names: Vec<Name> = declared.copied().collect();
    names.sort();
    names.dedup();
    names
}

/// Compiles again and again, reading and parsing only the files that have changed.
pub struct Compiler {
    options: Options,
    files: Files,
    libraries: Option<Vec<Library>>,
    catalogue: Option<Catalogue>,
}

impl Compiler {
    /// A compiler that has read nothing yet.
    pub fn new(options: Options) -> Self {
        let mut files = Files::default();
        files.watches_disk = true;
        Self::with_files(options, files)
    }

    /// A compiler that reads each file once, and so saves asking the system when it was changed.
    #[doc(hidden)]
    pub fn for_one_run(options: Options) -> Self {
        Self::with_files(options, Files::default())
    }

    fn with_files(options: Options, files: Files) -> Self {
        Self { options, files, libraries: None, catalogue: None }
    }

    /// The settings.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Replaces the settings, and forgets only what depends on those that differ.
    #[doc(hidden)]
    pub fn set_options(&mut self, options: Options) {
        let old = std::mem::replace(&mut self.options, options);
        let reads_alike =
            (old.edition, old.encoding) == (self.options.edition, self.options.encoding);
        if !reads_alike {
            self.files.forget_contents();
        }
        if !reads_alike || old.libraries != self.options.libraries {
            self.rescan();
        }
    }

    /// Replaces the inputs.
    pub fn set_inputs(&mut self, inputs: Vec<std::path::PathBuf>) {
        self.options.inputs = inputs;
    }

    /// Makes `text` stand in for the file at `path`, which need not exist, or with `None` goes back to the disk.
    pub fn edit(&mut self, path: &Path, text: Option<String>) {
        self.files.edit(path, text.as_deref());
        let mut manifests = self.libraries.iter().flatten().filter_map(Library::manifest);
        if manifests.any(|manifest| manifest.path() == path) {
            self.rescan();
        }
    }

    /// Forgets which files and schemas the libraries hold.
    pub fn rescan(&mut self) {
        (self.libraries, self.catalogue) = (None, None);
    }

    /// The names of all schemas in the libraries, sorted.
    pub fn library_schemas(&self) -> Vec<Name> {
        declared_names(self.libraries.as_deref().unwrap_or_default(), &self.options)
    }

    /// The names of all schemas in the inputs and libraries, found without parsing them.
    #[doc(hidden)]
    pub fn schema_names(&mut self) -> Result<Vec<Name>, Error> {
        let Self { options, files, libraries, .. } = self;
        let mut names =
            declared_names(libraries.insert(list_libraries(options, &files.unsaved)?), options);
        for path in &options.inputs {
            names.extend(Tree::input(path, &files.unsaved)?.declared(options.encoding).keys());
        }
        Ok(names)
    }

    /// See [`compile`].
    pub fn compile(&mut self) -> Result<Compilation, Error> {
        with_deep_stack(|| {
            let inputs = self.list_inputs()?;
            let was_listed = self.libraries.is_some();
            let depth = self.depth_of_libraries();
            let mut loaded = self.load(&inputs, depth)?;
            // A file may have gone since the libraries were listed.
            if was_listed && !loaded.unreadable.is_empty() {
                self.rescan();
                loaded = self.load(&inputs, depth)?;
            }
            self.check_chosen(&loaded)?;
            let outlined =
                Outlined { sources: self.files.sources.clone(), edition: self.options.edition };
            let whole = (depth == Depth::Outline).then(|| Box::new(outlined.clone()) as _);
            let (mut model, mut found) = analyze_in(self.detail(), &loaded.schemas, whole);
            if depth == Depth::Outline
                && !found.is_empty()
                && outlined.misleads(&model, &loaded.input_files)
            {
                loaded = self.load(&inputs, Depth::Whole)?;
                (model, found) = analyze_in(self.detail(), &loaded.schemas, None);
            }
            loaded.diagnostics.extend(found);
            Ok(self.check(model, loaded, inputs))
        })
    }

    fn list_inputs(&self) -> Result<Vec<Tree>, Error> {
        if self.options.inputs.is_empty() && self.options.schemas.is_empty() {
            return Err(Error::new("there is nothing to compile")
                .help("name a file or folder, or list `inputs` in an expressc.toml"));
        }
        self.options.inputs.iter().map(|path| Tree::input(path, &self.files.unsaved)).collect()
    }

    /// A schema that is chosen by name may be in a library, and then all of it is needed.
    fn detail(&self) -> Detail {
        if self.options.schemas.is_empty() { self.options.detail } else { Detail::Everything }
    }

    /// A compiler that keeps its files parses them whole, once, since a later run may need more.
    fn depth_of_libraries(&self) -> Depth {
        if self.files.watches_disk || self.detail() == Detail::Everything {
            Depth::Whole
        } else {
            Depth::Outline
        }
    }

    fn load(&mut self, inputs: &[Tree], depth_of_libraries: Depth) -> Result<Loaded, Error> {
        let Self { options, files, libraries, .. } = self;
        if libraries.is_none() {
            *libraries = Some(list_libraries(options, &files.unsaved)?);
        }
        let libraries = libraries.as_deref().unwrap_or_default();
        Ok(Loader { options, files, inputs, libraries, depth_of_libraries }.load())
    }

    /// Fails if a schema that the options name is not there, unless a file that cannot be read may hold it.
    fn check_chosen(&self, loaded: &Loaded) -> Result<(), Error> {
        if loaded.diagnostics.iter().any(|diagnostic| diagnostic.code == codes::CANNOT_RUN) {
            return Ok(());
        }
        let is_found = |name: &&String| {
            loaded.schemas[..loaded.chosen]
                .iter()
                .any(|source| source.syntax.name.name == Name::new(name))
        };
        if let Some(missing) = self.options.schemas.iter().find(|name| !is_found(name)) {
            let in_inputs = loaded
                .input_files
                .iter()
                .flat_map(|id| &self.files.parsed[id.index()].syntax.schemas);
            let known = in_inputs.map(|schema| schema.name.name).chain(self.library_schemas());
            let error = Error::new(format!(
                "there is no schema named `{missing}` among the inputs or libraries"
            ));
            return Err(error.suggest(closest(missing, known.map(Name::as_str))));
        }
        Ok(())
    }

    /// Adds the lints, and makes the diagnostics those that the author should see.
    fn check(
        &mut self,
        model: Model,
        Loaded { schemas, chosen, input_files, mut diagnostics, .. }: Loaded,
        inputs: Vec<Tree>,
    ) -> Compilation {
        let mut sources = self.files.sources.clone();
        let lints = &self.options.lints;
        diagnostics.extend(lint(&model, &|code| lints.is_on(code)));
        if lints.is_on(HOUSE_STYLE) {
            diagnostics.extend(expressc_module::misplaced_capitals(&model));
        }
        let compiled: FxHashSet<_> = schemas.iter().map(|source| source.syntax.span).collect();
        let own_files: FxHashSet<_> = input_files.into_iter().collect();
        for &id in &own_files {
            let file = &self.files.parsed[id.index()].syntax;
            if file.schemas.iter().all(|schema| compiled.contains(&schema.span)) {
                diagnostics.extend(lint_remark_tags(&model, file, self.files.sources[id].text()));
            }
        }
        diagnostics.retain(|diagnostic| {
            diagnostic.is_error() || own_files.contains(&diagnostic.primary.span.file)
        });
        let chosen: Vec<_> = model.schemas().take(chosen).collect();
        let roots = compilation::roots(&model, &self.options, &chosen);
        relevance::drop_unneeded(&model, &roots, self.options.needs, &mut diagnostics);
        lints.apply(&mut diagnostics);
        let order = |found: &Diagnostic| {
            (!own_files.contains(&found.primary.span.file), found.primary.span, found.code)
        };
        diagnostics.sort_by(|a, b| order(a).cmp(&order(b)).then_with(|| a.message.cmp(&b.message)));
        let libraries = self.libraries.as_deref().unwrap_or_default();
        Advisor {
            model: &model,
            sources: &sources,
            options: &self.options,
            libraries,
            catalogue: &mut self.catalogue,
        }
        .improve(&mut diagnostics);
        for failure in diagnostics.iter_mut().filter(|found| found.code == codes::CANNOT_RUN) {
            let manifests = inputs
                .iter()
                .flat_map(|tree| &tree.manifest)
                .chain(libraries.iter().filter_map(Library::manifest));
            manifests.for_each(|manifest| manifest.claim(failure, &mut sources));
        }
        let unsaved = self.files.unsaved.clone();
        Compilation {
            options: self.options.clone(),
            sources,
            model,
            diagnostics,
            chosen,
            parsed: self.files.parsed.clone(),
            listings: Listings::new(
                inputs.into_iter().flat_map(|tree| tree.listings),
                unsaved.clone(),
            ),
            unsaved,
        }
    }
}
