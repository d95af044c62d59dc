//! `schemas.yml`, which says where the schemas of a library are.

use std::path::{Path, PathBuf};

use expressc_syntax::{Diagnostic, FileId, Span};

use crate::file_names::has_extension;
use crate::yaml::{self, Node, Value};
use crate::{Error, SourceFile, Sources, Unsaved};

pub(crate) const FILE_NAMES: [&str; 2] = ["schemas.yml", "schemas.yaml"];

/// Whether a file that is named as an input or a library is read as a manifest.
pub(crate) fn could_be(path: &Path) -> bool {
    has_extension(path, "yml") || has_extension(path, "yaml")
}

pub(crate) struct Manifest {
    source: SourceFile,
    pub(crate) entries: Vec<Entry>,
}

pub(crate) struct Entry {
    /// The name of the schema.
    pub(crate) name: String,
    pub(crate) file: PathBuf,
    written: Span,
}

impl Manifest {
    pub(crate) fn read(path: &Path, unsaved: &Unsaved) -> Result<Self, Error> {
        let decoded = unsaved.read(path, None).map_err(|cause| cause.into_error(path))?;
        let source = SourceFile::new(path, decoded.text);
        let root = yaml::parse(FileId::default(), source.text())
            .map_err(|error| fault(&source, error.primary.span, &error.message))?;
        let base = written_path(&source, &root)?.unwrap_or_default();
        let folder = path.parent().unwrap_or(Path::new("")).join(base);
        let mut entries = Vec::new();
        match root.get("schemas").map(|schemas| &schemas.value) {
            Some(Value::Map(nodes)) => {
                for (key, node) in nodes {
                    let name = key.text().unwrap_or_default().to_owned();
                    let default = has_only_path(node).then(|| PathBuf::from(format!("{name}.exp")));
                    let file = file_of(&source, &folder, node, default)?;
                    let written = node.get("path").unwrap_or(key).span;
                    entries.push(Entry { name, file, written });
                }
            }
            Some(Value::List(nodes)) => {
                for node in nodes {
                    let name = node.get("id").and_then(Node::text).unwrap_or_default().to_owned();
                    let file = file_of(&source, &folder, node, None)?;
                    let written = node.get("path").unwrap_or(node).span;
                    entries.push(Entry { name, file, written });
                }
            }
            _ => {
                let message = "a manifest needs the key `schemas`, with a map or a list";
                return Err(fault(&source, root.span, message));
            }
        }
        Ok(Self { source, entries })
    }

    pub(crate) fn path(&self) -> &Path {
        self.source.path()
    }

    /// Moves `failure`, which says that a file cannot be read, to the line that lists the file.
    pub(crate) fn claim(&self, failure: &mut Diagnostic, sources: &mut Sources) {
        let unreadable = sources[failure.primary.span.file].path();
        let Some(entry) = self.entries.iter().find(|entry| entry.file == unreadable) else {
            return;
        };
        let file = sources.find(self.path()).unwrap_or_else(|| {
            sources.add(SourceFile::new(self.path(), self.source.text().to_owned()))
        });
        failure.primary.span = Span { file, ..entry.written };
        failure.primary.message = "the manifest lists it here".into();
    }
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
