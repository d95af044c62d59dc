//! `expressc.toml`

use std::path::{Path, PathBuf};

use expressc_syntax::Edition;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::Spanned;

use crate::{Error, LintLevels, Options, SourceFile, Unsaved};

/// The settings of a project. The default is that of a folder with no `expressc.toml`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {
    /// What to compile, with paths that work from where the search began.
    pub options: Options,
    /// Where `build` writes.
    pub output: Option<PathBuf>,
    source: Option<SourceFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(default)]
    inputs: Vec<String>,
    #[serde(default)]
    libraries: Vec<String>,
    #[serde(default)]
    schemas: Vec<String>,
    edition: Option<Spanned<IgnoredAny>>,
    encoding: Option<Spanned<String>>,
    output: Option<String>,
    #[serde(default, rename = "keep-going", alias = "keep_going")]
    keep_going: bool,
    #[serde(default)]
    lints: LintLevels,
    // Read by the commands that they belong to.
    #[serde(rename = "convert")]
    _convert: Option<IgnoredAny>,
    #[serde(rename = "diagram")]
    _diagram: Option<IgnoredAny>,
    #[serde(rename = "fmt")]
    _fmt: Option<IgnoredAny>,
    #[serde(rename = "migrate")]
    _migrate: Option<IgnoredAny>,
    #[serde(rename = "rust")]
    _rust: Option<IgnoredAny>,
    #[serde(rename = "validate")]
    _validate: Option<IgnoredAny>,
}

impl Config {
    /// The name of the file.
    pub const FILE_NAME: &str = "expressc.toml";

    /// Reads the nearest `expressc.toml` in or above `folder`, where the empty path is the working folder.
    pub fn find(folder: &Path) -> Result<Self, Error> {
        Self::find_with(folder, &Unsaved::default())
    }

    /// Like [`Config::find`], with `unsaved` laid over the disk.
    #[doc(hidden)]
    pub fn find_with(folder: &Path, unsaved: &Unsaved) -> Result<Self, Error> {
        let absolute = std::path::absolute(folder.join("."))
            .map_err(|error| Error::io("find", folder, &error))?;
        let Some((levels, found)) = absolute
            .ancestors()
            .enumerate()
            .find(|(_, ancestor)| unsaved.is_file(&ancestor.join(Self::FILE_NAME)))
        else {
            return Ok(Self::default());
        };
        let base: PathBuf = if folder.is_absolute() {
            found.into()
        } else {
            folder.iter().chain(std::iter::repeat_n("..".as_ref(), levels)).collect()
        };
        Self::read(&base, unsaved)
    }

    fn read(base: &Path, unsaved: &Unsaved) -> Result<Self, Error> {
        let path = base.join(Self::FILE_NAME);
        let decoded = unsaved.read(&path, None).map_err(|cause| cause.into_error(&path))?;
        let text = decoded.text.trim_end_matches('\u{1A}').to_owned();
        let source = SourceFile::new(path, text);
        let written: Written =
            toml::from_str(source.text()).map_err(|error| toml_error(&source, &error))?;
        let edition = written.edition.map(|number| edition(&source, &number)).transpose()?;
        let encoding = written.encoding.map(|label| {
            label.get_ref().parse().map_err(|cause| source.error_at(label.span().start, cause))
        });
        // A project moves between Windows and other systems.
        let resolve = |path: &String| base.join(path.replace('\\', "/"));
        let mut options = Options {
            inputs: written.inputs.iter().map(resolve).collect(),
            libraries: written.libraries.iter().map(resolve).collect(),
            schemas: written.schemas,
            edition: edition.unwrap_or_default(),
            encoding: encoding.transpose()?,
            keep_going: written.keep_going,
            ..Options::default()
        };
        options.lints.set_together(&written.lints);
        Ok(Self { options, output: written.output.as_ref().map(resolve), source: Some(source) })
    }

    /// The file, if there is one.
    pub fn source(&self) -> Option<&SourceFile> {
        self.source.as_ref()
    }

    /// The table `[name]`, or the default if there is none.
    pub fn section<T: DeserializeOwned + Default>(&self, name: &str) -> Result<T, Error> {
        let Some(source) = &self.source else { return Ok(T::default()) };
        let read = || {
            let mut root = toml::de::DeTable::parse(source.text())?;
            let section = root.get_mut().remove(name).map(toml::de::ValueDeserializer::from);
            section.map_or_else(|| Ok(T::default()), T::deserialize)
        };
        read().map_err(|error| toml_error(source, &error))
    }
}

/// The number may be in quotes.
fn edition(source: &SourceFile, written: &Spanned<IgnoredAny>) -> Result<Edition, Error> {
    match source.text().get(written.span()).unwrap_or_default().trim_matches(['"', '\'']) {
        "1" => Ok(Edition::First),
        "2" => Ok(Edition::Second),
        other => {
            let message = format!("the edition is 1 or 2, not {other}");
            Err(source.error_at(written.span().start, message))
        }
    }
}

fn toml_error(source: &SourceFile, error: &toml::de::Error) -> Error {
    source.error_at(error.span().map_or(0, |span| span.start), error.message().trim())
}
