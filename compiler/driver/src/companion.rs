//! Finds and decodes the files beside schemas, for the readers of `expressc_module`.

use std::path::{Path, PathBuf};

use expressc_module::{Folders, SchemaFiles};
use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, FileId, Remark, Span};

use crate::encoding::guess_warning;
use crate::{Compilation, Decoded, Encoding, Error, SourceFile, Unreadable};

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

    /// The text of a file beside the schemas, with all that is needed to save it again as it was.
    #[doc(hidden)]
    pub fn decode_companion(&self, path: &Path) -> Result<Decoded, Unreadable> {
        decode(path, self.options.encoding)
    }

    /// Adds the file at `path` to the sources and gives its text to `parse`.
    /// A fault in the file goes to `diagnostics`, and then there is no result.
    pub fn read_companion<T>(
        &mut self,
        path: &Path,
        diagnostics: &mut Vec<Diagnostic>,
        parse: impl FnOnce(FileId, &str) -> Result<T, Box<Diagnostic>>,
    ) -> Result<Option<T>, Error> {
        let known = self.sources.iter().find(|(_, source)| source.path() == path).map(|(id, _)| id);
        let file = match known {
            Some(file) => file,
            None => match decode(path, self.options.encoding) {
                Ok(decoded) => {
                    let file = self.sources.add(SourceFile::new(path, decoded.text.clone()));
                    diagnostics.extend(decoded.warnings(file));
                    if decoded.is_guess {
                        diagnostics.extend(guessed(file, self.sources[file].text()));
                    }
                    file
                }
                Err(unreadable) => {
                    let file = self.sources.add(SourceFile::new(path, String::new()));
                    diagnostics.push(unreadable.into_diagnostic(path, file)?);
                    return Ok(None);
                }
            },
        };
        Ok(parse(file, self.sources[file].text()).map_err(|fault| diagnostics.push(*fault)).ok())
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

/// An XML file may name its own code page.
fn decode(path: &Path, code_page: Option<Encoding>) -> Result<Decoded, Unreadable> {
    let guess = Decoded::read(path, None);
    let declared = match &guess {
        Ok(decoded) if !decoded.is_guess => return guess,
        Ok(decoded) => declared_code_page(&decoded.text),
        Err(_) => None,
    };
    declared.or(code_page).map_or(guess, |code_page| Decoded::read(path, Some(code_page)))
}

/// As in `<?xml version="1.0" encoding="windows-1251"?>`. Unicode is known from the bytes.
fn declared_code_page(text: &str) -> Option<Encoding> {
    let declaration = text.strip_prefix("<?xml")?.split_once("?>")?.0;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    name.parse().ok().filter(|_| !name.to_ascii_lowercase().starts_with("utf"))
}

/// The text of these files is published, so a wrong guess would be too.
fn guessed(file: FileId, text: &str) -> Option<Diagnostic> {
    let (at, first) = text.char_indices().find(|(_, c)| !c.is_ascii())?;
    Some(guess_warning("this", Span::new(file, at..at + first.len_utf8())))
}
