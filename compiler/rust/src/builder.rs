//! The entry point for build scripts.

use std::fmt;
use std::path::{Path, PathBuf};

use expressc_driver::{Encoding, MessageFormat, Options, Output, Reporter};
use expressc_syntax::Edition;

use crate::generate::mapping::embedded_mappings;
use crate::generate::{self, NOTICE, Settings};

/// Generates a module for each schema in `inputs` that no other interfaces. See the [crate] page.
pub fn compile(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), Error> {
    inputs.into_iter().fold(Builder::new(), Builder::input).compile()
}

/// [`compile`] with options.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    options: Options,
    encoding: Option<String>,
    only: Vec<String>,
    has_serde_feature: bool,
    folder: Option<PathBuf>,
}

impl Builder {
    /// A builder with no inputs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a schema file, or a folder to search for `*.exp`.
    pub fn input(mut self, path: impl AsRef<Path>) -> Self {
        self.options.inputs.push(path.as_ref().into());
        self
    }

    /// Adds a library, of which only the schemas reached are compiled.
    pub fn library(mut self, path: impl AsRef<Path>) -> Self {
        self.options.libraries.push(path.as_ref().into());
        self
    }

    /// Gives this schema a module, in place of the inputs that no other interfaces.
    pub fn schema(mut self, name: impl Into<String>) -> Self {
        self.options.schemas.push(name.into());
        self
    }

    /// Limits typed access to these entities and what they need.
    pub fn only(mut self, entities: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.only.extend(entities.into_iter().map(Into::into));
        self
    }

    /// Derives the traits of `serde` when your crate's feature `serde` is on. That feature must turn on
    /// your own dependency on `serde` with `derive`, and `expressc-runtime/serde`.
    pub fn serde_feature(mut self) -> Self {
        self.has_serde_feature = true;
        self
    }

    /// Frees the words that edition 2 of EXPRESS reserved.
    pub fn first_edition(mut self) -> Self {
        self.options.edition = Edition::First;
        self
    }

    /// Generates all that can be generated in spite of errors, which Cargo then shows as warnings.
    pub fn keep_going(mut self) -> Self {
        self.options.keep_going = true;
        self
    }

    /// Names the code page of files that are not Unicode, such as `windows-1251`.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// Writes `mod.rs` and its modules into this folder, in place of `$OUT_DIR/express`.
    pub fn out_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.folder = Some(folder.as_ref().into());
        self
    }

    /// Generates the code, and tells Cargo of any warnings and of the files to watch.
    #[expect(clippy::print_stdout, reason = "that is how a build script talks to Cargo")]
    pub fn compile(mut self) -> Result<(), Error> {
        let folder = self
            .folder
            .or_else(|| Some(PathBuf::from(std::env::var_os("OUT_DIR")?).join("express")));
        let folder = folder.ok_or_else(|| {
            Error(
                "OUT_DIR is not set: call this from build.rs, or name a folder with `out_dir`"
                    .into(),
            )
        })?;
        let encoding = self.encoding.map(|label| label.parse::<Encoding>()).transpose();
        self.options.encoding = encoding.map_err(|error| Error(error.to_string()))?;

        // A folder is watched as a whole, since a new file in it may change the result.
        let watch = |path: &Path| println!("cargo::rerun-if-changed={}", path.display());
        self.options.inputs.iter().chain(&self.options.libraries).for_each(|path| watch(path));
        let mut compilation = expressc_driver::compile(&self.options).map_err(Error::fatal)?;
        let mappings =
            embedded_mappings(&mut compilation, &Default::default()).map_err(Error::fatal)?;
        compilation.sources.iter().for_each(|(_, file)| watch(file.path()));

        let has_failed = compilation.has_errors() && !self.options.keep_going;
        let format = if has_failed { MessageFormat::Human } else { MessageFormat::Short };
        let reporter = Reporter::new(format, false);
        let messages: String = compilation
            .diagnostics
            .iter()
            .map(|it| reporter.render(&compilation.sources, it))
            .collect();
        if has_failed {
            return Err(Error(messages));
        }
        messages.lines().for_each(|line| println!("cargo::warning={line}"));

        let settings = Settings {
            only: &self.only,
            has_serde_feature: self.has_serde_feature,
            mappings: &mappings,
        };
        let modules = generate::modules(&compilation, settings).map_err(Error::fatal)?;
        let mut output = Output::new(folder, "rust");
        output.add("mod.rs", format!("// {NOTICE}\n\n{}", modules.declarations));
        modules.files.into_iter().for_each(|(name, contents)| output.add(name, contents));
        output.write().map_err(Error::fatal)
    }
}

/// Why no code was generated. `Debug` gives the readable report too, since `main` prints that.
pub struct Error(String);

impl Error {
    fn fatal(error: expressc_driver::Error) -> Self {
        Self(Reporter::default().render_error(&error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the schemas could not be compiled\n\n{self}")
    }
}

impl std::error::Error for Error {}
