//! What the readers need from a compilation.

use std::path::{Path, PathBuf};

use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, FileId, Remark};

/// Compiled schemas and their text.
pub trait SchemaFiles: Sync {
    /// Every schema reached.
    fn model(&self) -> &Model;

    /// The files read so far.
    fn file_ids(&self) -> impl Iterator<Item = FileId>;

    /// The text of a file.
    fn text(&self, file: FileId) -> &str;

    /// The remarks of a schema file, in order.
    fn remarks(&self, file: FileId) -> &[Remark];
}

/// The folders in which the schemas lie.
pub trait Folders: SchemaFiles {
    /// A failure to read that is no fault of a file's content.
    type Error;

    /// The file that holds a schema.
    fn path_of(&self, schema: SchemaId) -> &Path;

    /// Whether the file that holds `schema` declares a schema called `name`, compiled or not.
    fn shares_file(&self, schema: SchemaId, name: &str) -> bool;

    /// The file beside that of `schema` with the first of `names` that there is, in any letter case.
    fn find_beside(&self, schema: SchemaId, names: &[&str]) -> Option<PathBuf>;

    /// The file `basic/<name>` of the STEPmod checkout in which the module of `schema` lies.
    fn find_shared(&self, schema: SchemaId, name: &str) -> Option<PathBuf>;

    /// Decodes a file. If it is not text, the fault goes to `findings` and there is no id.
    fn load(
        &mut self,
        path: &Path,
        findings: &mut Vec<Diagnostic>,
    ) -> Result<Option<FileId>, Self::Error>;
}
