//! Writes copies of the sources in the forms that ISO's editors ask for, in a folder for each module or resource.

mod figure_remarks;
mod metanorma;
mod module_files;
mod plain;

use std::collections::BTreeMap;
use std::path::Path;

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

/// Adds `bytes` as the file `copy` of the output in `folder`, unless that is the `source` itself.
fn add_copy(
    output: &mut Output,
    folder: &Path,
    copy: &str,
    source: &Path,
    bytes: &[u8],
) -> Result<(), Error> {
    let target = folder.join(copy).canonicalize().ok();
    if target.is_some() && target == source.canonicalize().ok() {
        return Err(Error::new(format!("the copy of `{}` would replace it", source.display())));
    }
    output.add(copy, bytes);
    Ok(())
}
