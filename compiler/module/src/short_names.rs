//! The short names that a module gives its entities, which Part 21 allows in place of the long ones.

use std::path::Path;

use expressc_sema::SchemaId;
use expressc_syntax::{Edition, FileId, Name, Remark, is_name};

use crate::modules::DOCUMENT_FILE;
use crate::{Folders, module_schemas, without_markup, xml};

/// The end of the tag of the remark that lists them.
pub const SHORT_NAMES_TAG: &str = "__short_names";

/// Each short name in capitals, with the name of its entity, from `module.xml` and from the schema's remarks.
/// `read` gives the text of a file. Mistakes are left for [`Modules::read`](crate::Modules::read) to report.
pub fn short_names(
    files: &impl Folders,
    schema: SchemaId,
    read: impl FnOnce(&Path) -> Option<String>,
) -> Vec<(String, Name)> {
    [in_document(files, schema, read), in_remarks(files, schema)].concat()
}

/// A table in any notation has the name of an entity, and in the next cell its short name.
fn in_remarks(files: &impl Folders, schema: SchemaId) -> Vec<(String, Name)> {
    let (model, mut names) = (files.model(), Vec::new());
    let (file, tag) =
        (model[schema].syntax.span.file, format!("{}.{SHORT_NAMES_TAG}", model[schema].name));
    // The document of a module is that of its ARM, and its short names are those of its MIM.
    let siblings =
        module_schemas(model, schema).into_iter().flatten().flatten().filter(|&it| it != schema);
    let tags = siblings
        .map(|it| (model[it].syntax.span.file, format!("{}.{SHORT_NAMES_TAG}", model[it].name)));
    for (file, tag) in tags.chain([(file, tag)]) {
        let text = files.text(file);
        let is_wanted = |remark: &&Remark| {
            remark.tag(text).is_some_and(|(own, _)| own.eq_ignore_ascii_case(&tag))
        };
        for remark in files.remarks(file).iter().filter(is_wanted) {
            let table = without_markup(remark.body(text));
            let cells: Vec<_> = table
                .split(['|', ',', '\n'])
                .map(|cell| cell.trim().trim_matches('`'))
                .filter(|it| !it.is_empty())
                .collect();
            let declared = |cell: &str| {
                Name::existing(cell).filter(|&name| model.lookup(schema, name).is_some())
            };
            names.extend(cells.windows(2).filter_map(|pair| {
                let is_short = is_name(pair[1], Edition::First) && declared(pair[1]).is_none();
                Some((pair[1].to_ascii_uppercase(), declared(pair[0]).filter(|_| is_short)?))
            }));
        }
    }
    names
}

fn in_document(
    files: &impl Folders,
    schema: SchemaId,
    read: impl FnOnce(&Path) -> Option<String>,
) -> Vec<(String, Name)> {
    let text = files.find_beside(schema, &[DOCUMENT_FILE]).and_then(|path| read(&path));
    let text = text.filter(|text| text.contains("<shortname")).unwrap_or_default();
    let Ok(document) = xml::parse(FileId::default(), &text) else { return Vec::new() };
    let elements = document.descendants().filter(|node| node.has_tag_name("shortname"));
    let names = elements.filter_map(|element| {
        let entity = Name::existing(element.attribute("entity")?.trim())?;
        Some((element.attribute("name")?.trim().to_ascii_uppercase(), entity))
    });
    names.collect()
}
