//! Settings, and the files that have been read under them.

use std::path::{Path, PathBuf};

use expressc_driver::{
    Compilation, Compiler, Config, Error, Level, Lints, Needs, Options, with_deep_stack,
};
use expressc_sema::Detail;
use expressc_syntax::Name;

use crate::watch::Watched;
use crate::{Analysis, Extent};

/// Some schemas with all that belongs to them.
pub struct Project {
    config: Config,
    pub(crate) options: Options,
    pub(crate) compiler: Compiler,
}

/// What schemas are compiled for. That decides which of their diagnostics are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Output made from whole views, such as a crate or a long form.
    Output,
    /// Figures, which take only names from libraries.
    Figures,
    /// The answer to a question, which warnings would bury.
    Answer,
    /// Work on data, for which no lint about a schema counts, even if it is denied.
    Data,
    /// A comparison of versions. Only what keeps one from being read is an error, so it needs no library.
    Comparison,
    /// A copy of their text, which needs no library.
    Copy,
}

impl Project {
    /// A project for one run. `options` usually come from [`Overrides::options`](crate::Overrides::options).
    pub fn new(config: Config, options: Options) -> Self {
        Self { compiler: Compiler::for_one_run(options.clone()), config, options }
    }

    /// A project that is asked again and again, and parses only the files that have changed meanwhile.
    pub fn live(config: Config, options: Options) -> Self {
        Self { compiler: Compiler::new(options.clone()), config, options }
    }

    /// The `expressc.toml` of the project.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// What it compiles.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Takes other settings, and keeps the files that they do not affect.
    pub fn reconfigure(&mut self, config: Config, options: Options) {
        (self.config, self.options) = (config, options);
    }

    /// Replaces the inputs.
    pub fn set_inputs(&mut self, inputs: Vec<PathBuf>) {
        self.options.inputs = inputs;
    }

    /// Makes `text` stand in for a schema, a manifest or a file beside them, which need not exist.
    /// With `None` it goes back to the disk.
    pub fn edit(&mut self, path: &Path, text: Option<String>) {
        self.compiler.edit(path, text);
    }

    /// Forgets which files and schemas the libraries hold.
    pub fn rescan(&mut self) {
        self.compiler.rescan();
    }

    /// The names of all schemas in the libraries, sorted, once something has been compiled.
    pub fn library_schemas(&self) -> Vec<Name> {
        self.compiler.library_schemas()
    }

    /// The files and folders on which its results depend.
    pub fn watched(&self) -> Watched {
        Watched::new(&self.config, &self.options)
    }

    /// Compiles the schemas, and reads nothing beside them. Their mistakes are diagnostics, not an `Err`.
    pub fn compile(&mut self, purpose: Purpose) -> Result<Compilation, Error> {
        self.compile_in(
            if purpose == Purpose::Figures { Detail::Names } else { Detail::Everything },
            purpose,
        )
    }

    fn compile_in(&mut self, detail: Detail, purpose: Purpose) -> Result<Compilation, Error> {
        let mut options = self.options.clone();
        options.detail = detail;
        match purpose {
            Purpose::Output => {}
            Purpose::Figures => options.needs = Needs::Names,
            Purpose::Answer => options.lints.set(Lints::WARNINGS, Level::Allow),
            Purpose::Data | Purpose::Copy => options.lints = Lints::silent(),
            Purpose::Comparison => {
                options.lints = Lints::silent();
                // Only one of the versions need have a schema that is asked for.
                options.schemas.clear();
            }
        }
        self.compiler.set_options(options);
        let mut compilation = self.compiler.compile()?;
        if matches!(purpose, Purpose::Comparison | Purpose::Copy) {
            compilation
                .diagnostics
                .retain(|error| !expressc_sema::codes::ALL.contains(&error.code));
        }
        Ok(compilation)
    }

    /// Compiles the schemas, and reads and checks what lies beside them. A site or a crate needs
    /// [`Detail::Everything`].
    pub fn analyse(&mut self, extent: &Extent, detail: Detail) -> Result<Analysis, Error> {
        let compilation = self.compile_in(detail, Purpose::Output)?;
        with_deep_stack(|| Analysis::new(compilation, &self.config, extent))
    }
}
