//! Names a file as the client would, though the server knows it by its canonical path.
//!
//! If the client's folder `/link` is a link to `/real`, then the file
//! `/real/mim.exp` must be `file:///link/mim.exp` in an answer. Or else the editor
//! opens it a second time. So each folder that the client names is kept with its URI, and a file is
//! named from the nearest such folder above it. That also keeps the client's letter case and drive.

use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use rustc_hash::FxHashMap;

use crate::uri::{self, canonical};

/// The URI, without a final slash, for each canonical path. The first that was seen stays.
#[derive(Default)]
pub(crate) struct ClientPaths(FxHashMap<PathBuf, String>);

impl ClientPaths {
    /// Notes the folder at `uri`, and those above it.
    pub(crate) fn add_folder(&mut self, uri: &str) {
        let mut folder = uri.trim_end_matches('/');
        while let Some((parent, name)) = folder.rsplit_once('/')
            && !name.is_empty()
            && let Some(path) = uri::to_path(&format!("{folder}/"))
        {
            self.0.entry(canonical(&path)).or_insert_with(|| folder.to_owned());
            folder = parent;
        }
    }

    /// Notes an input or a library as the settings write it, and returns its canonical path.
    pub(crate) fn add_setting(&mut self, written: &Path) -> PathBuf {
        let resolved = canonical(written);
        let plain = without_dots(written);
        if plain != resolved && canonical(&plain) == resolved {
            let uri = self.uri(&plain).0;
            self.0.entry(resolved.clone()).or_insert(uri);
        }
        resolved
    }

    pub(crate) fn uri(&self, path: &Path) -> Uri {
        let from_known = path.ancestors().find_map(|folder| {
            Some(uri::join(self.0.get(folder)?, path.strip_prefix(folder).ok()?))
        });
        from_known.unwrap_or_else(|| uri::from_path(path))
    }
}

/// `path` made absolute, with each `..` taking away the name before it.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_default().components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    plain
}
