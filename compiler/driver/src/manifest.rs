//! `schemas.yml`, which says where the schemas of a library are.

use std::path::{Path, PathBuf};

use expressc_syntax::{FileId, Span};

use crate::yaml::{self, Node, Value};
use crate::{Decoded, Error, SourceFile};

pub(crate) const FILE_NAMES: [&str; 2] = ["schemas.yml", "schemas.yaml"];

/// The schemas that the manifest at `path` lists, and their files.
pub(crate) fn read(path: &Path) -> Result<Vec<(String, PathBuf)>, Error> {
    let decoded = Decoded::read(path, None).map_err(|cause| cause.into_error(path))?;
    let source = SourceFile::new(path, decoded.text);
    let root = yaml::parse(FileId::default(), source.text())
        .map_err(|error| fault(&source, error.primary.span, &error.message))?;
    let base = written_path(&source, &root)?.unwrap_or_default();
    let folder = path.parent().unwrap_or(Path::new("")).join(base);
    let mut listed = Vec::new();
    match root.get("schemas").map(|schemas| &schemas.value) {
        Some(Value::Map(entries)) => {
            for (key, entry) in entries {
                let name = key.text().unwrap_or_default();
                let default = has_only_path(entry).then(|| PathBuf::from(format!("{name}.exp")));
                listed.push((name.to_owned(), file_of(&source, &folder, entry, default)?));
            }
        }
        Some(Value::List(entries)) => {
            for entry in entries {
                let name = entry.get("id").and_then(Node::text).unwrap_or_default();
                listed.push((name.to_owned(), file_of(&source, &folder, entry, None)?));
            }
        }
        _ => {
            let message = "a manifest needs the key `schemas`, with a map or a list";
            return Err(fault(&source, root.span, message));
        }
    }
    Ok(listed)
}

/// Whether `entry` is empty, or has no key other than `path`.
fn has_only_path(entry: &Node) -> bool {
    match &entry.value {
        Value::Map(keys) => keys.iter().all(|(key, _)| key.text() == Some("path")),
        other => matches!(other, Value::Null),
    }
}

/// The file in `folder` that `entry` names, or else `default`.
fn file_of(
    source: &SourceFile,
    folder: &Path,
    entry: &Node,
    default: Option<PathBuf>,
) -> Result<PathBuf, Error> {
    let Some(written) = written_path(source, entry)?.or(default) else {
        return Err(fault(source, entry.span, "this entry has no `path`"));
    };
    let file = folder.join(written);
    Ok(file.strip_prefix(".").unwrap_or(&file).components().collect())
}

/// The value of the key `path` in `node`, if it has one.
fn written_path(source: &SourceFile, node: &Node) -> Result<Option<PathBuf>, Error> {
    let Some(written) = node.get("path").filter(|path| !matches!(path.value, Value::Null)) else {
        return Ok(None);
    };
    let text =
        written.text().ok_or_else(|| fault(source, written.span, "a `path` must be text"))?;
    expanded(text)
        .map(Some)
        .map_err(|name| fault(source, written.span, &format!("`{name}` is not set")))
}

fn fault(source: &SourceFile, at: Span, message: &str) -> Error {
    source.error_at(at.range().start, message)
}

/// A path with a leading `~`, `$NAME` or `${NAME}` replaced as a shell would. Fails with the one that is not set.
fn expanded(written: &str) -> Result<PathBuf, String> {
    let written = written.replace('\\', "/");
    let (first, rest) = written.split_once('/').unwrap_or((&written, ""));
    let start = match first.strip_prefix('$') {
        Some(name) => std::env::var_os(name.trim_matches(['{', '}'])).map(PathBuf::from),
        None if first == "~" => std::env::home_dir(),
        None => return Ok(written.into()),
    };
    Ok(start.ok_or(first)?.join(rest))
}
