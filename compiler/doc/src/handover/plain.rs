//! Schemas without their annotations, as a standard publishes them for computers to read.

use std::path::Path;

use expressc_driver::{Compilation, Error, Output, portable_name};
use expressc_module::Role;
use expressc_syntax::FileId;

use super::{Copies, folder_of, schemas_by_file};
use crate::texts::is_annotation;

/// A copy in `folder` of each file with a chosen schema, without its tagged remarks.
pub fn plain_schemas(compilation: &Compilation, folder: &Path) -> Result<Output, Error> {
    let mut copies = Copies::default();
    for schemas in schemas_by_file(compilation) {
        let (first, source) = (&compilation.model[schemas[0]], compilation.path_of(schemas[0]));
        let bytes = compilation
            .reopen(source)?
            .edited(&without_annotations(compilation, first.syntax.span.file))?;
        let stem = Role::of(first.name).map_or(first.name.lower(), Role::file_stem);
        let copy = format!("{}/{}.exp", folder_of(compilation, schemas[0]), portable_name(stem));
        copies.add(copy, source, bytes)?;
    }
    let mut output = Output::new(folder, "strip");
    copies.add_to(&mut output, folder).map_err(|error| error.help("name another folder"))?;
    Ok(output)
}

fn without_annotations(compilation: &Compilation, file: FileId) -> String {
    let text = compilation.sources[file].text();
    let (mut plain, mut copied) = (String::new(), 0);
    for remark in compilation.remarks(file) {
        if !remark
            .tag(text)
            .is_some_and(|(tag, _)| is_annotation(&compilation.model, tag, remark.span))
        {
            continue;
        }
        let range = remark.span.range();
        plain.push_str(&text[copied..range.start]);
        let after = text[range.end..].trim_start_matches([' ', '\t']);
        copied = text.len() - after.len();
        if after.is_empty() || after.starts_with('\n') {
            // It ends its line. The blanks and the empty lines before it go with it.
            plain.truncate(plain.trim_end().len());
        } else if !plain.is_empty() && !plain.ends_with(char::is_whitespace) {
            plain.push(' ');
        }
    }
    plain.push_str(&text[copied..]);
    // An annotation at the top leaves the line breaks behind it.
    if text.starts_with('\n') { plain } else { plain.trim_start_matches('\n').into() }
}
