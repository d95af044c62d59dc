//! A diff as change files, in the form that the EXPRESS Language Foundation's JSON Schema gives.

use std::path::Path;

use expressc_driver::{
    Compilation, Encoding, Error, Rewrite, SourceFile, Sources, TextFile, retry_on_conflict,
};
use expressc_module::{versions_in, with_version};
use expressc_syntax::{Diagnostic, FileId};
use serde_json::{Map, Value};

use crate::{Action, Change, Detail, Diff, SchemaDiff};

/// What came of adding a version to a change file.
#[derive(Debug)]
#[doc(hidden)]
pub enum Addition {
    /// The file has it now.
    Added,
    /// The file had it already.
    Known,
    /// The file has these errors, and is left as it is.
    Malformed(Sources, Vec<Diagnostic>),
}

/// Why a version cannot be added to a change file.
enum Refusal {
    /// The file has errors.
    Malformed(Vec<Diagnostic>),
    /// It tells of that version of that schema already.
    Taken(&'static str, u32),
    /// Its layout is one that cannot be added to.
    Layout,
}

impl Diff {
    /// A change file for each schema, as the documents of one YAML stream.
    pub fn to_yaml(&self) -> String {
        let documents = self.schemas.iter().map(|schema| {
            let version = block_list(&[schema.to_version(schema.version_after(None))]);
            format!("---\nschema: {}\nversions:\n{version}", scalar(&schema.name.as_str().into()))
        });
        documents.collect()
    }

    /// Leaves only the schemas that the change file at `path` goes with, if its name says which those are.
    #[doc(hidden)]
    pub fn keep_for(&mut self, path: &Path, new: &Compilation) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let stem = name.split(".changes.").next().unwrap_or_default();
        let is_beside = |&schema: &_| {
            new.path_of(schema).file_stem().is_some_and(|own| own.eq_ignore_ascii_case(stem))
        };
        let mut meant: Vec<_> = new.chosen.iter().copied().filter(is_beside).collect();
        let folder = |path: &Path| path.with_file_name(".").canonicalize().ok();
        if meant.iter().any(|&schema| folder(new.path_of(schema)) == folder(path)) {
            meant.retain(|&schema| folder(new.path_of(schema)) == folder(path));
        }
        let names: Vec<_> = meant.into_iter().map(|schema| new.model[schema].name).collect();
        self.schemas.retain(|schema| names.is_empty() || names.contains(&schema.name));
    }

    /// Adds the changes to the change file at `path`, which need not exist, and keeps what it has.
    #[doc(hidden)]
    pub fn add_to(&self, path: &Path, code_page: Option<Encoding>) -> Result<Addition, Error> {
        let refusal =
            |reason: &str| Error::new(format!("cannot add to `{}`: {reason}", path.display()));
        retry_on_conflict(|| {
            let old =
                TextFile::read_or_new(path, code_page).map_err(|cause| cause.into_error(path))?;
            let mut sources = Sources::default();
            let file = sources.add(SourceFile::new(path, old.text().to_owned()));
            let mut rewrite = Rewrite::default();
            match self.with_versions(file, old.text()) {
                Ok(text) => rewrite.edit(&old, &text)?,
                Err(Refusal::Malformed(errors)) => return Ok(Addition::Malformed(sources, errors)),
                Err(Refusal::Taken(schema, number)) => {
                    return Err(refusal(&format!("it has another version {number} of `{schema}`"))
                        .help(
                            "raise the version in the object identifier, or use `--as-version`",
                        ));
                }
                Err(Refusal::Layout) => {
                    return Err(refusal("its layout leaves no place for a version")
                        .help("paste in what `--format yaml` prints"));
                }
            }
            Ok(if rewrite.commit()?.is_empty() { Addition::Known } else { Addition::Added })
        })
    }

    /// The change file `source`, with one more version for each schema that does not have it yet.
    fn with_versions(&self, file: FileId, source: &str) -> Result<String, Refusal> {
        let mut text = source.to_owned();
        for schema in &self.schemas {
            let name = schema.name.as_str();
            let known = versions_in(file, source, name).map_err(Refusal::Malformed)?;
            let last = known.iter().map(|version| version.number).max();
            let number = schema.version_after(last);
            let version = schema.to_version(number);
            let (flow, block) = (flow(&version), block_list(&[version]));
            let new = versions_in(file, &format!("versions:\n{block}"), name).unwrap_or_default();
            // A second run must not tell the same again.
            let earlier =
                known.iter().find(|version| Some(version.number) == schema.version.or(last));
            if earlier.zip(new.first()).is_some_and(|(earlier, new)| earlier.changes == new.changes)
            {
                continue;
            }
            if known.iter().any(|version| version.number == number) {
                return Err(Refusal::Taken(name, number));
            }
            text = with_version(&text, name, &block, &flow).ok_or(Refusal::Layout)?;
        }
        Ok(text)
    }
}

impl SchemaDiff {
    fn version_after(&self, last: Option<u32>) -> u32 {
        let next = last.map(|last| last.saturating_add(1));
        self.version.or(next).unwrap_or(if self.action == Action::Added { 1 } else { 2 })
    }

    fn to_version(&self, number: u32) -> Value {
        let lists = [
            (Action::Added, "additions"),
            (Action::Modified, "modifications"),
            (Action::Deleted, "deletions"),
        ];
        let lists = lists.map(|(action, key)| {
            let changes = self.changes.iter().filter(|change| change.action == action);
            (key, changes.map(item).collect())
        });
        without_empty_lists([("version", number.into())].into_iter().chain(lists))
    }
}

fn item(change: &Change) -> Value {
    let warning = change.is_breaking.then(|| "Existing data may no longer be valid.".to_owned());
    without_empty_lists([
        ("type", change.kind.to_string().into()),
        ("name", change.name.as_str().into()),
        ("interfaced_items", change.interfaced_items.iter().map(ToString::to_string).collect()),
        ("description", change.details.iter().map(sentence).chain(warning).collect()),
    ])
}

fn sentence(detail: &Detail) -> String {
    match (detail.action, &detail.old, &detail.new) {
        (Action::Modified, Some(old), Some(new)) => {
            format!("Changed {} from {} to {}.", detail.part, as_code(old), as_code(new))
        }
        (Action::Modified, ..) => format!("Changed {}.", detail.part),
        (Action::Added, ..) => format!("Added {}.", detail.part),
        (Action::Deleted, ..) => format!("Deleted {}.", detail.part),
    }
}

/// EXPRESS text in AsciiDoc, where some of it would be markup.
fn as_code(text: &str) -> String {
    let has_markup = ["[[", "<<", ":[", "://"].iter().any(|markup| text.contains(markup))
        || text.contains(['{', '&', '`'])
        || text
            .split(['+', '\\'])
            .skip(1)
            .any(|rest| !rest.starts_with(|c: char| c == ' ' || c.is_alphabetic()))
        || text.split(' ').any(|word| word.matches('+').count() > 1);
    if has_markup { format!("`pass:c[{}]`", text.replace(']', "\\]")) } else { format!("`{text}`") }
}

fn without_empty_lists(pairs: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    let pairs =
        pairs.into_iter().filter(|(_, value)| value.as_array().is_none_or(|list| !list.is_empty()));
    Value::Object(pairs.map(|(key, value)| (key.to_owned(), value)).collect())
}

fn block_list(items: &[Value]) -> String {
    let mut text = String::new();
    for item in items {
        let lines = item.as_object().map_or_else(|| scalar(item), block_map);
        for (index, line) in lines.lines().enumerate() {
            text.extend([if index == 0 { "- " } else { "  " }, line, "\n"]);
        }
    }
    text
}

fn block_map(pairs: &Map<String, Value>) -> String {
    let lines = pairs.iter().map(|(key, value)| match value {
        Value::Array(items) => format!("{key}:\n{}", block_list(items)),
        _ => format!("{key}: {}\n", scalar(value)),
    });
    lines.collect()
}

fn scalar(value: &Value) -> String {
    const SPECIAL: [&str; 9] = ["null", "yes", "no", "on", "off", "y", "n", "true", "false"];
    let is_plain = |text: &&str| {
        !SPECIAL.iter().any(|word| word.eq_ignore_ascii_case(text))
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    value.as_str().filter(is_plain).map_or_else(|| flow(value), String::from)
}

/// `value` as JSON, which is YAML too once the characters are escaped that only JSON allows raw.
fn flow(value: &Value) -> String {
    let is_forbidden = |character| {
        matches!(
            character,
            '\u{7F}'..='\u{9F}' | '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}'
        )
    };
    let mut text = String::new();
    for character in value.to_string().chars() {
        match is_forbidden(character) {
            true => text += &format!("\\u{:04x}", u32::from(character)),
            false => text.push(character),
        }
    }
    text
}
