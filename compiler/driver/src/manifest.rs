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
    let fault = |at: Span, message: &str| source.error_at(at.range().start, message);
    let root = yaml::parse(FileId::default(), source.text())
        .map_err(|error| fault(error.primary.span, &error.message))?;
    let text_of = |node: &Node| match node.get("path") {
        Some(written) if !matches!(written.value, Value::Null) => {
            let text =
                written.text().ok_or_else(|| fault(written.span, "a `path` must be text"))?;
            expanded(text)
                .map(Some)
                .map_err(|name| fault(written.span, &format!("`{name}` is not set")))
        }
        _ => Ok(None),
    };
    let folder = path.parent().unwrap_or(Path::new("")).join(text_of(&root)?.unwrap_or_default());
    let listed = |name: Option<&Node>, entry: &Node, has_default: bool| {
        let name = name.and_then(Node::text).unwrap_or_default();
        let is_empty = match &entry.value {
            Value::Map(keys) => keys.iter().all(|(key, _)| key.text() == Some("path")),
            other => matches!(other, Value::Null),
        };
        let default = (has_default && is_empty).then(|| PathBuf::from(format!("{name}.exp")));
        let written = text_of(entry)?.or(default);
        let file =
            folder.join(written.ok_or_else(|| fault(entry.span, "this entry has no `path`"))?);
        Ok((name.to_owned(), file.strip_prefix(".").unwrap_or(&file).components().collect()))
    };
    match root.get("schemas").map(|schemas| &schemas.value) {
        Some(Value::Map(entries)) => {
            entries.iter().map(|(name, entry)| listed(Some(name), entry, true)).collect()
        }
        Some(Value::List(entries)) => {
            entries.iter().map(|entry| listed(entry.get("id"), entry, false)).collect()
        }
        _ => Err(fault(root.span, "a manifest needs the key `schemas`, with a map or a list")),
    }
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
