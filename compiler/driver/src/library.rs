//! Finds the file of a schema in a library, and looks at as little of the library as it can.
//!
//! A checkout of the STEP modules has thousands of folders, and one module reaches some of them. So at
//! first only the folders `modules` and `resources` are listed, and a file is looked for where the
//! convention puts it. The whole library is searched only for a schema that is not there.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use expressc_syntax::Name;
use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use crate::manifest::{self, Manifest};
use crate::tree::{Claim, Tree, is_collection};
use crate::{Encoding, Error, Unsaved, is_ignored};

pub(crate) struct Library {
    root: PathBuf,
    /// The folders of modules and resources, by their names in lower case. Empty if a manifest comes first.
    folders: FxHashMap<String, Vec<PathBuf>>,
    whole: OnceLock<Tree>,
}

/// Where to look for a schema.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// At its conventional path under `modules` or `resources`.
    Convention,
    /// Wherever a manifest or the name of a file promises it.
    Promise,
    /// In all files.
    Anywhere,
}

impl Place {
    /// Each costs more than the one before, and finds only weaker claims.
    pub(crate) const IN_ORDER: [Self; 3] = [Self::Convention, Self::Promise, Self::Anywhere];
}

/// A file that may hold a schema.
pub(crate) struct Candidate {
    pub(crate) path: PathBuf,
    pub(crate) claim: Claim,
}

impl Library {
    pub(crate) fn new(root: &Path, unsaved: &Unsaved) -> Result<Self, Error> {
        let has_manifest =
            manifest::FILE_NAMES.iter().any(|name| unsaved.is_file(&root.join(name)));
        let folders = if has_manifest { FxHashMap::default() } else { conventional_folders(root) };
        let whole =
            if folders.is_empty() { Tree::new(root, unsaved)?.into() } else { OnceLock::new() };
        Ok(Self { root: root.to_owned(), folders, whole })
    }

    /// All its schema files.
    pub(crate) fn tree(&self) -> &Tree {
        // Its folder could be listed a moment ago.
        let list = || {
            Tree::new(&self.root, &Unsaved::default())
                .unwrap_or_else(|_| Tree::of_files(Vec::new()))
        };
        self.whole.get_or_init(list)
    }

    pub(crate) fn manifest(&self) -> Option<&Manifest> {
        self.whole.get()?.manifest.as_ref()
    }

    /// The files at `place` that may hold `schema`, in order.
    pub(crate) fn candidates(
        &self,
        schema: Name,
        place: Place,
        code_page: Option<Encoding>,
    ) -> Vec<Candidate> {
        let mut paths = match place {
            Place::Convention => return self.conventional_files(schema),
            Place::Promise => self.tree().promised_files(schema),
            Place::Anywhere => self.tree().declaring_files(schema, code_page),
        };
        paths.sort_unstable();
        paths.dedup();
        let candidate = |path: &Path| Candidate {
            path: path.to_owned(),
            claim: self.tree().claim(path, schema),
        };
        paths.into_iter().map(candidate).collect()
    }

    fn conventional_files(&self, schema: Name) -> Vec<Candidate> {
        let mut paths = Vec::new();
        for (folder, stem) in expressc_module::places_of(schema) {
            let folders = self.folders.get(folder).into_iter().flatten();
            paths.extend(folders.map(|folder| folder.join(format!("{stem}.exp"))));
        }
        // Where a folder lacks the file, it may have it in other letters.
        if !paths.iter().all(|path| path.is_file()) {
            return Vec::new();
        }
        paths.sort_unstable();
        paths.into_iter().map(|path| Candidate { path, claim: Claim::Library }).collect()
    }
}

/// All that the folders `modules` and `resources` under `root` hold. None of that is opened.
fn conventional_folders(root: &Path) -> FxHashMap<String, Vec<PathBuf>> {
    let mut folders: FxHashMap<String, Vec<PathBuf>> = FxHashMap::default();
    let entries = WalkDir::new(root).follow_links(true).into_iter();
    let mut entries =
        entries.filter_entry(|entry| entry.depth() == 0 || !is_ignored(entry.file_name()));
    while let Some(entry) = entries.next() {
        let Some(collection) =
            entry.ok().filter(|it| it.file_type().is_dir() && is_collection(it.file_name()))
        else {
            continue;
        };
        entries.skip_current_dir();
        let path = collection.path().strip_prefix(".").unwrap_or(collection.path());
        for name in path.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name()) {
            let paths = folders.entry(name.to_string_lossy().to_ascii_lowercase()).or_default();
            paths.push(path.join(name));
        }
    }
    folders
}
