//! Writes copies of the sources in the forms that ISO's editors ask for, in a folder for each module or resource.

mod figure_remarks;
mod metanorma;
mod plain;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use expressc_driver::{Compilation, Error, Output, portable_name};
use expressc_module::module_name;
use expressc_sema::SchemaId;
use expressc_syntax::FileId;

pub use self::metanorma::Metanorma;
pub use self::plain::plain_schemas;

/// The chosen schemas of each file.
fn schemas_by_file(compilation: &Compilation) -> impl Iterator<Item = Vec<SchemaId>> {
    let mut by_file: BTreeMap<FileId, Vec<SchemaId>> = BTreeMap::new();
    for &schema in &compilation.chosen {
        by_file.entry(compilation.model[schema].syntax.span.file).or_default().push(schema);
    }
    by_file.into_values()
}

/// The folder for the copy of a file that starts with `schema`.
fn folder_of(compilation: &Compilation, schema: SchemaId) -> String {
    let model = &compilation.model;
    portable_name(
        &module_name(model, schema).unwrap_or(model[schema].name.as_str()).to_ascii_lowercase(),
    )
}

/// The files of an output folder that are made from an author's files.
#[derive(Default)]
struct Copies(BTreeMap<String, (PathBuf, Vec<u8>)>);

impl Copies {
    /// One source may be added twice, as when two schemas show one picture.
    fn add(&mut self, name: String, source: &Path, bytes: Vec<u8>) -> Result<(), Error> {
        if let Some((other, _)) = self.0.get(&name).filter(|(_, known)| *known != bytes) {
            let (source, other) = (source.display(), other.display());
            let error =
                Error::new(format!("`{source}` and `{other}` would both be copied to `{name}`"));
            return Err(error.help("choose one of their schemas with `--schema`"));
        }
        self.0.insert(name, (source.to_owned(), bytes));
        Ok(())
    }

    /// Fails if one of them would replace its own source in `folder`.
    fn add_to(self, output: &mut Output, folder: &Path) -> Result<(), Error> {
        for (name, (source, bytes)) in self.0 {
            let target = folder.join(&name).canonicalize().ok();
            if target.is_some() && target == source.canonicalize().ok() {
                return Err(Error::new(format!(
                    "the copy of `{}` would replace it",
                    source.display()
                )));
            }
            output.add(name, bytes);
        }
        Ok(())
    }
}
