//! The short names that a module gives its entities, which Part 21 allows in place of the long ones.

use std::path::Path;

use expressc_sema::SchemaId;
use expressc_syntax::{FileId, Name};

use crate::modules::DOCUMENT_FILE;
use crate::{Folders, xml};

/// Each short name in capitals, with the name of its entity. `read` gives the text of a file.
/// Mistakes in the file are left for [`Modules::read`](crate::Modules::read) to report.
pub fn short_names(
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
