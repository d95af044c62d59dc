//! The mapping and the change files of a module, under the names and in the YAML that Metanorma reads.

use std::path::PathBuf;

use expressc_driver::{Compilation, Error, Original};
use expressc_module::{Modules, YamlFile, yaml_files};
use expressc_sema::SchemaId;

/// One file for the folder of a module or a resource.
#[derive(Debug)]
pub(super) struct HandedFile {
    pub(super) name: String,
    /// The file that it is copied or converted from.
    pub(super) source: PathBuf,
    pub(super) bytes: Vec<u8>,
}

/// The files that go with `schema`, whose copy is called `stem`. A file that is all there is to hand over keeps its
/// bytes. What `module.xml` holds is converted.
pub(super) fn of_schema(
    compilation: &Compilation,
    modules: &Modules,
    schema: SchemaId,
    stem: &str,
) -> Result<Vec<HandedFile>, Error> {
    let files = yaml_files(compilation, modules, schema, stem).into_iter();
    let files = files.map(|YamlFile { name, source, converted }| {
        let source = compilation.sources[source].path().to_owned();
        let bytes = match converted {
            Some(text) => text.into_bytes(),
            None => Original::read(&source)?.bytes().unwrap_or_default().to_vec(),
        };
        Ok(HandedFile { name, source, bytes })
    });
    files.collect()
}
