//! The schemas that a file names.

use expressc_diff::Account;
use expressc_module::spellings;
use expressc_runtime::written::{Edit, FileText, Token, quoted};
use expressc_sema::{Model, SchemaId};

const LONG_FORM: &str = "_LF";

/// The schema that a file calls `name`.
pub(crate) fn schema_named(model: &Model, name: &str) -> Option<SchemaId> {
    spellings(name).into_iter().find_map(|name| model.schema_named(name))
}

/// The one of the schemas named that interfaces the others, or else the first.
pub(crate) fn root(model: &Model, names: &[&str]) -> Option<SchemaId> {
    let named: Vec<SchemaId> = names.iter().filter_map(|name| schema_named(model, name)).collect();
    let imports_all = |&&root: &&SchemaId| named.iter().all(|&other| model.reaches(root, other));
    named.iter().find(imports_all).or(named.first()).copied()
}

/// The edits to FILE_SCHEMA, and to the headings of DATA sections. The file goes from one of the `roots` to the other.
pub(crate) fn edits(account: &Account<'_>, roots: [SchemaId; 2], file: &FileText<'_>) -> Vec<Edit> {
    let (mut parser, mut edits) = (file.parser(), Vec::new());
    for record in file.headings(&mut parser) {
        let identifiers = match &*record.keyword {
            "FILE_SCHEMA" => record.list.elements.first(),
            "DATA" => record.list.elements.get(1),
            _ => None,
        };
        let Some(Token::List(list)) = identifiers.and_then(|it| parser.token(it)) else { continue };
        let is_only = list.elements.len() == 1;
        for element in list.elements {
            let Some(Token::String(old)) = parser.token(&element) else { continue };
            let new = identifier(account, roots, &old, is_only).filter(|new| *new != old);
            edits.extend(new.map(|new| Edit { old: element.span, new: quoted(&new).into() }));
        }
    }
    edits
}

/// What takes the place of `NAME` or `NAME { … }`, if it must change.
fn identifier(
    account: &Account<'_>,
    [root, new_root]: [SchemaId; 2],
    written: &str,
    is_only: bool,
) -> Option<String> {
    let (old, new) = (&account.old.model, &account.new.model);
    let (name, object) = written.split_at(written.find('{').unwrap_or(written.len()));
    let name = name.trim().trim_end_matches('.').to_ascii_uppercase();
    let before = schema_named(old, &name).or(is_only.then_some(root))?;
    let after = if before == root { new_root } else { account.schema(before)? };
    let version =
        new[after].syntax.version.as_deref().filter(|it| !object.is_empty() && it.starts_with('{'));
    let is_same_name = schema_named(new, &name) == Some(after);
    if is_same_name && (version.is_none() || version == old[before].syntax.version.as_deref()) {
        return None;
    }
    let mut new_name = if is_same_name { name.clone() } else { new[after].name.upper() };
    if name.ends_with(LONG_FORM)
        && !old[before].name.upper().ends_with(LONG_FORM)
        && !new_name.ends_with(LONG_FORM)
    {
        new_name += LONG_FORM;
    }
    Some(version.map_or(new_name.clone(), |version| format!("{new_name} {version}")))
}
