//! The documents that the client has open.

use std::path::{Path, PathBuf};

use expressc_project::FileKind;
use lsp_types::{TextDocumentContentChangeEvent as Change, TextDocumentItem, Uri};

use crate::columns::{BYTE_ORDER_MARK, Columns};
use crate::uri::{self, canonical};

/// Where a document is. One that was never saved has its URI for both paths.
#[derive(Clone)]
pub(crate) struct Address {
    /// The path as the client names it.
    pub(crate) named: PathBuf,
    /// The canonical path, by which the compiler knows it.
    pub(crate) path: PathBuf,
}

impl Address {
    /// Nothing for what is no source. Above all that is another version of a file, such as the `git:`
    /// document of a comparison, which would declare its schemas a second time.
    pub(crate) fn of(Uri(uri): &Uri) -> Option<Self> {
        if uri.starts_with("untitled:") {
            return Some(Self { named: uri.into(), path: uri.into() });
        }
        let named = uri::to_path(uri)?;
        Some(Self { path: canonical(&named), named })
    }

    /// The canonical paths of the folders above it, by way of its name and then of its links' targets.
    pub(crate) fn folders(&self) -> Vec<PathBuf> {
        if !self.named.is_absolute() {
            return Vec::new();
        }
        let by_name = self.named.ancestors().skip(1).map(canonical);
        by_name.chain(self.path.ancestors().skip(1).map(Path::to_owned)).collect()
    }
}

/// Whether the file at `path` holds EXPRESS. An editor may open a schema under any name.
pub(crate) fn is_schema(path: &Path) -> bool {
    FileKind::of(path).is_none_or(|kind| kind == FileKind::Schema)
}

pub(crate) struct Document {
    /// Just as the client has it, with its line ends and any byte order mark.
    pub(crate) item: TextDocumentItem,
    pub(crate) address: Address,
    /// The folder of its project.
    pub(crate) project: PathBuf,
}

impl Document {
    /// What the compiler reads.
    pub(crate) fn source_text(&self) -> &str {
        self.item.text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.item.text)
    }

    pub(crate) fn has_mark(&self) -> bool {
        self.item.text.starts_with(BYTE_ORDER_MARK)
    }

    pub(crate) fn apply(&mut self, change: Change, columns: Columns) {
        let text = &mut self.item.text;
        match change {
            Change::TextDocumentContentChangeWholeDocument(whole) => *text = whole.text,
            Change::TextDocumentContentChangePartial(part) => {
                let start = columns.offset(text, part.range.start);
                let end = columns.offset(text, part.range.end);
                text.replace_range(start..end.max(start), &part.text);
            }
        }
    }
}

/// The one edited last comes last. If a file is open under two names, that one counts.
#[derive(Default)]
pub(crate) struct Documents(Vec<Document>);

impl Documents {
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &Document> {
        self.0.iter()
    }

    pub(crate) fn at(&self, path: &Path) -> Option<&Document> {
        self.0.iter().rfind(|document| document.address.path == path)
    }

    pub(crate) fn text_at(&self, path: &Path) -> Option<String> {
        self.at(path).map(|document| document.source_text().to_owned())
    }

    pub(crate) fn named(&self, address: &Address) -> Option<&Document> {
        self.0.iter().find(|document| document.address.named == address.named)
    }

    pub(crate) fn version_of(&self, uri: &str) -> Option<i32> {
        self.0.iter().find(|document| document.item.uri.0 == uri).map(|found| found.item.version)
    }

    pub(crate) fn add(&mut self, document: Document) {
        self.0.push(document);
    }

    pub(crate) fn remove(&mut self, address: &Address) -> Option<Document> {
        let index = self.0.iter().position(|document| document.address.named == address.named)?;
        Some(self.0.remove(index))
    }

    pub(crate) fn into_items(self) -> impl Iterator<Item = TextDocumentItem> {
        self.0.into_iter().map(|document| document.item)
    }
}
