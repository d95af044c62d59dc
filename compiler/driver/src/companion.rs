//! Finds and decodes the files beside schemas, for the readers of `expressc_module`.

use std::path::{Path, PathBuf};

use expressc_module::{Folders, SchemaFiles};
use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, FileId, Name, Remark, Span};

use crate::encoding::guess_warning;
use crate::{Compilation, Decoded, Error, Original, SourceFile, TextFile, Unreadable};

/// Finds what the remarks of a compilation say about each declaration.
pub type Descriptions<'c> = expressc_module::Descriptions<'c, Compilation>;

impl Compilation {
    /// The file that holds a schema.
    pub fn path_of(&self, schema: SchemaId) -> &Path {
        self.sources[self.model[schema].syntax.span.file].path()
    }

    /// The file beside that of `schema` with the first of `names` that there is, in any letter case.
    pub fn find_beside(&self, schema: SchemaId, names: &[&str]) -> Option<PathBuf> {
        let path = self.path_of(schema);
        let folder = path.parent()?;
        Some(folder.join(self.listings.find(folder, names)?))
    }

    /// The names of the files beside that of `schema` that end in `suffix`, without it.
    #[doc(hidden)]
    pub fn stems_beside(&self, schema: SchemaId, suffix: &str) -> Vec<String> {
        let folder = self.path_of(schema).parent();
        folder.map(|folder| self.listings.stems(folder, suffix)).unwrap_or_default()
    }

    /// The short names that the module of `schema` gives to entities, each with the entity's own name.
    #[doc(hidden)]
    pub fn short_names(&self, schema: SchemaId) -> Vec<(String, Name)> {
        expressc_module::short_names(self, schema, |path| Some(self.read_text(path).ok()?.text))
    }

    /// The text of any file of the project, as the editor has it or else as the disk does.
    #[doc(hidden)]
    pub fn read_text(&self, path: &Path) -> Result<Decoded, Unreadable> {
        self.unsaved.read(path, self.options.encoding)
    }

    /// Reads a file again in order to rewrite it. It is a conflict if the file differs from the one among
    /// the sources, or if it exists and none was read.
    #[doc(hidden)]
    pub fn reopen(&self, path: &Path) -> Result<TextFile, Error> {
        let file = match TextFile::read_or_new(path, self.options.encoding) {
            Err(Unreadable::NotText(_)) => TextFile::blank(Original::read(path)?),
            other => other.map_err(|cause| cause.into_error(path))?,
        };
        let latest = self.sources.iter().filter(|(_, source)| source.path() == path).last();
        match latest.map(|(_, source)| source.text()) == file.exists().then(|| file.text()) {
            true => Ok(file),
            false => Err(Error::conflict(path)),
        }
    }

    /// Runs `work`, which reads files beside the schemas and rewrites them, again while someone else changes
    /// them first. Each attempt reads them again.
    #[doc(hidden)]
    pub fn retry_on_conflict<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let schema_files = self.sources.clone();
        crate::retry_on_conflict(|| {
            self.sources = schema_files.clone();
            self.listings.forget();
            work(self)
        })
    }

    /// Adds the file at `path` to the sources and gives its text to `parse`.
    /// A fault in the file, or a failure to read it, goes to `diagnostics`, and then there is no result.
    pub fn read_companion<T>(
        &mut self,
        path: &Path,
        diagnostics: &mut Vec<Diagnostic>,
        parse: impl FnOnce(FileId, &str) -> Result<T, Box<Diagnostic>>,
    ) -> Result<Option<T>, Error> {
        let Some(file) = self.sources.find(path).or_else(|| self.add_source(path, diagnostics))
        else {
            return Ok(None);
        };
        Ok(parse(file, self.sources[file].text()).map_err(|fault| diagnostics.push(*fault)).ok())
    }

    fn add_source(&mut self, path: &Path, diagnostics: &mut Vec<Diagnostic>) -> Option<FileId> {
        match self.read_text(path) {
            Ok(mut decoded) => {
                let file =
                    self.sources.add(SourceFile::new(path, std::mem::take(&mut decoded.text)));
                diagnostics.extend(decoded.warnings(file));
                if decoded.is_guess {
                    diagnostics.extend(guessed(file, self.sources[file].text()));
                }
                Some(file)
            }
            Err(unreadable) => {
                let file = self.sources.add(SourceFile::new(path, String::new()));
                diagnostics.push(unreadable.reported(path, file));
                None
            }
        }
    }
}

impl SchemaFiles for Compilation {
    fn model(&self) -> &Model {
        &self.model
    }

    fn file_ids(&self) -> impl Iterator<Item = FileId> {
        self.sources.iter().map(|(id, _)| id)
    }

    fn text(&self, file: FileId) -> &str {
        self.sources[file].text()
    }

    fn remarks(&self, file: FileId) -> &[Remark] {
        self.remarks(file)
    }
}

impl Folders for Compilation {
    type Error = Error;

    fn path_of(&self, schema: SchemaId) -> &Path {
        self.path_of(schema)
    }

    fn shares_file(&self, schema: SchemaId, name: &str) -> bool {
        let schemas = self.schemas_in(self.model[schema].syntax.span.file);
        schemas.iter().any(|other| other.name.name.as_str().eq_ignore_ascii_case(name))
    }

    fn find_beside(&self, schema: SchemaId, names: &[&str]) -> Option<PathBuf> {
        self.find_beside(schema, names)
    }

    fn find_shared(&self, schema: SchemaId, name: &str) -> Option<PathBuf> {
        dunce::canonicalize(self.path_of(schema).with_file_name("../../basic").join(name)).ok()
    }

    fn load(
        &mut self,
        path: &Path,
        findings: &mut Vec<Diagnostic>,
    ) -> Result<Option<FileId>, Error> {
        self.read_companion(path, findings, |file, _| Ok(file))
    }
}

/// The text of these files is published, so a wrong guess would be too.
fn guessed(file: FileId, text: &str) -> Option<Diagnostic> {
    let (at, first) = text.char_indices().find(|(_, c)| !c.is_ascii())?;
    Some(guess_warning("this", Span::new(file, at..at + first.len_utf8())))
}
