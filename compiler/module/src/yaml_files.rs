//! The mapping and the histories of a module as the YAML files of the EXPRESS Language Foundation's layout.

use expressc_sema::SchemaId;
use expressc_syntax::FileId;
use serde_json::{Map, Value};

use crate::history::{self, MAPPING_CHANGES};
use crate::mapping::is_xml;
use crate::yaml::write::block_map;
use crate::{MAPPING_FILES, Modules, Role, SchemaFiles, Version};

/// One file of that layout.
#[derive(Debug)]
pub struct YamlFile {
    /// Its usual name.
    pub name: String,
    /// The file that has its content.
    pub source: FileId,
    /// Its text, unless `source` has all of it in YAML already.
    pub converted: Option<String>,
}

/// The files that go with `schema`, if its own file is called `stem`. Those of a whole module go with its ARM.
pub fn yaml_files(
    files: &impl SchemaFiles,
    modules: &Modules,
    schema: SchemaId,
    stem: &str,
) -> Vec<YamlFile> {
    let name = files.model()[schema].name;
    let own =
        changes(files, format!("{stem}.changes.yaml"), name.as_str(), modules.history(schema));
    let mut found = Vec::from_iter(own);
    let Some(module) = modules.of(schema).filter(|it| it.arm.or(it.mim) == Some(schema)) else {
        return found;
    };
    if let Some(table) = &module.mapping {
        let source = table.start.file;
        let converted = is_xml(files.text(source)).then(|| document(table.to_yaml()));
        found.push(YamlFile { name: MAPPING_FILES[0].into(), source, converted });
    }
    let (history, whole) = (&module.history, module.name.to_lowercase());
    let long_form = |role: Role| format!("{}_LF", role.schema_name(module.name));
    for (name, subject, versions) in [
        ("changes.yaml", &whole, &history.general),
        (MAPPING_CHANGES[0], &whole, &history.mapping),
        ("arm_lf.changes.yaml", &long_form(Role::Arm), &history.arm_long_form),
        ("mim_lf.changes.yaml", &long_form(Role::Mim), &history.mim_long_form),
    ] {
        found.extend(changes(files, name.into(), subject, versions));
    }
    found
}

/// Nothing if there are no `versions`. Those from `module.xml` come last.
fn changes(
    files: &impl SchemaFiles,
    name: String,
    subject: &str,
    versions: &[Version],
) -> Option<YamlFile> {
    let source = versions.last()?.number.span().file;
    let converted =
        is_xml(files.text(source)).then(|| document(history::to_yaml(subject, versions)));
    Some(YamlFile { name, source, converted })
}

fn document(root: Map<String, Value>) -> String {
    format!("---\n{}", block_map(&root))
}
