//! Finds the files under a folder or manifest, and among them the file of a schema.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use expressc_syntax::{Name, schema_names};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::WalkDir;

use crate::file_names::has_extension;
use crate::listings::Listing;
use crate::manifest::{self, Manifest};
use crate::{Decoded, Encoding, Error, Unsaved, is_ignored};

/// How strongly a file's place says that it is the true copy of a schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Claim {
    None,
    /// `name/arm.exp` or `name/name.exp`.
    Folder,
    /// `name/arm.exp` or `name/name.exp` under `modules` or `resources`.
    Library,
    Manifest,
    /// Open in an editor.
    Edited,
}

/// The schema files under one input or library.
pub(crate) struct Tree {
    pub(crate) files: Vec<PathBuf>,
    /// All that the folders hold, if they were searched.
    pub(crate) listings: Vec<Listing>,
    pub(crate) manifest: Option<Manifest>,
    /// The schema that each file's place promises, in lower case, with the file. Inputs need this only
    /// if they have two copies of a schema.
    promised: OnceLock<FxHashMap<String, Vec<(Claim, PathBuf)>>>,
    /// The schemas really in the files. Filled only when no promise is kept, since that reads them all.
    declared: OnceLock<FxHashMap<Name, Vec<usize>>>,
}

/// The schema files that `inputs` name: each file itself, every `*.exp` under a folder, and what a manifest lists.
pub fn find_files(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let trees = inputs
        .iter()
        .map(|input| Tree::input(input, &Unsaved::default()))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(distinct_files(&trees).into_iter().map(Path::to_owned).collect())
}

/// The files of `trees`, each once however it is spelled.
pub(crate) fn distinct_files(trees: &[Tree]) -> Vec<&Path> {
    let mut seen = FxHashSet::default();
    let files = trees.iter().flat_map(|tree| &tree.files).map(PathBuf::as_path);
    files
        .filter(|file| {
            trees.len() == 1 || seen.insert(file.canonicalize().unwrap_or_else(|_| file.into()))
        })
        .collect()
}

impl Tree {
    /// A tree that must not be empty.
    pub(crate) fn input(root: &Path, unsaved: &Unsaved) -> Result<Self, Error> {
        let tree = Self::new(root, unsaved)?;
        if tree.files.is_empty() {
            return Err(Error::new(format!("`{}` holds no schema file", root.display()))
                .help("schema files end in `.exp`"));
        }
        Ok(tree)
    }

    pub(crate) fn new(root: &Path, unsaved: &Unsaved) -> Result<Self, Error> {
        let is_folder = unsaved.get(root).is_none()
            && root.metadata().map_err(|error| Error::io("read", root, &error))?.is_dir();
        if is_folder {
            let (files, listings) = walk(root)?;
            let tree = Self { listings, ..Self::of_files(files) };
            let mut manifests = manifest::FILE_NAMES.iter().map(|name| root.join(name));
            match manifests.find(|path| unsaved.is_file(path)) {
                Some(path) => tree.with_manifest(&path, unsaved),
                None => Ok(tree),
            }
        } else if manifest::could_be(root) {
            Self::of_files(Vec::new()).with_manifest(root, unsaved)
        } else {
            Ok(Self::of_files(vec![root.to_owned()]))
        }
    }

    fn with_manifest(mut self, path: &Path, unsaved: &Unsaved) -> Result<Self, Error> {
        let manifest = Manifest::read(path, unsaved)?;
        let mut known: FxHashSet<PathBuf> = self.files.iter().cloned().collect();
        let listed = manifest.entries.iter().map(|entry| entry.file.clone());
        self.files.extend(listed.filter(|file| known.insert(file.clone())));
        Ok(Self { manifest: Some(manifest), ..self })
    }

    pub(crate) fn of_files(files: Vec<PathBuf>) -> Self {
        let (listings, manifest, promised, declared) = Default::default();
        Self { files, listings, manifest, promised, declared }
    }

    /// The files that the manifest or their place makes those of `schema`.
    fn promises(&self, schema: Name) -> impl Iterator<Item = &(Claim, PathBuf)> {
        let promised = self.promised.get_or_init(|| {
            let mut promised: FxHashMap<String, Vec<(Claim, PathBuf)>> = FxHashMap::default();
            for file in &self.files {
                if let Some((name, claim)) = convention(file) {
                    promised.entry(name).or_default().push((claim, file.clone()));
                }
            }
            for entry in self.manifest.iter().flat_map(|manifest| &manifest.entries) {
                let files = promised.entry(entry.name.to_ascii_lowercase()).or_default();
                files.push((Claim::Manifest, entry.file.clone()));
            }
            promised
        });
        promised.get(schema.lower()).into_iter().flatten()
    }

    /// How strongly `file` claims to be the file of `schema`.
    pub(crate) fn claim(&self, file: &Path, schema: Name) -> Claim {
        let claims = self.promises(schema).filter(|(_, promised)| promised == file);
        claims.map(|&(claim, _)| claim).max().unwrap_or(Claim::None)
    }

    /// The files whose place promises `schema`.
    pub(crate) fn promised_files(&self, schema: Name) -> Vec<&Path> {
        self.promises(schema).map(|(_, file)| file.as_path()).collect()
    }

    /// The files that declare `schema`.
    pub(crate) fn declaring_files(&self, schema: Name, code_page: Option<Encoding>) -> Vec<&Path> {
        let positions = self.declared(code_page).get(&schema).into_iter().flatten();
        positions.map(|&position| &*self.files[position]).collect()
    }

    pub(crate) fn declared(&self, code_page: Option<Encoding>) -> &FxHashMap<Name, Vec<usize>> {
        if let Some(declared) = self.declared.get() {
            return declared;
        }
        // One file that cannot be read is no reason to refuse the rest of a library.
        let names = |file: &PathBuf| {
            Decoded::read(file, code_page).map_or(Vec::new(), |decoded| schema_names(&decoded.text))
        };
        let mut declared: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        for (position, names) in
            self.files.par_iter().map(names).collect::<Vec<_>>().into_iter().enumerate()
        {
            for name in names {
                declared.entry(name).or_default().push(position);
            }
        }
        self.declared.get_or_init(|| declared)
    }
}

/// The schema files under `root`, and the names of all files in each folder.
fn walk(root: &Path) -> Result<(Vec<PathBuf>, Vec<Listing>), Error> {
    let is_hidden = |entry: &walkdir::DirEntry| entry.depth() > 0 && is_ignored(entry.file_name());
    let (mut files, mut listings) = (Vec::new(), FxHashMap::<OsString, Vec<OsString>>::default());
    for entry in
        WalkDir::new(root).follow_links(true).into_iter().filter_entry(|entry| !is_hidden(entry))
    {
        match entry {
            Ok(entry) if entry.file_type().is_file() => {
                let path = entry.path().strip_prefix(".").unwrap_or(entry.path());
                let folder = path.parent().unwrap_or(path);
                listings.entry(folder.into()).or_default().push(entry.file_name().to_owned());
                files.extend(has_extension(path, "exp").then(|| path.to_owned()));
            }
            Ok(_) => {}
            Err(error) => match (error.path(), error.io_error()) {
                (Some(path), Some(cause)) if error.depth() == 0 => {
                    return Err(Error::io("read", path, cause));
                }
                // Whoever reads it will report it, and the other files are still compiled.
                (Some(path), Some(_)) if may_hide_schemas(path) => {
                    files.push(path.strip_prefix(".").unwrap_or(path).to_owned());
                }
                _ => {}
            },
        }
    }
    files.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok((files, listings.into_iter().collect()))
}

/// Whether it matters that `path` cannot be read. A file that has gone meanwhile does not, nor does a link
/// that leads nowhere, unless it stands for a schema file.
fn may_hide_schemas(path: &Path) -> bool {
    !path.file_name().is_some_and(is_ignored)
        && if path.is_symlink() { has_extension(path, "exp") } else { path.exists() }
}

/// Whether a folder of this name holds one folder for each module or resource.
pub(crate) fn is_collection(name: &OsStr) -> bool {
    name.eq_ignore_ascii_case("modules") || name.eq_ignore_ascii_case("resources")
}

/// The schema that STEPmod's layout puts at `file`.
fn convention(file: &Path) -> Option<(String, Claim)> {
    // `arm.exp` in the working folder has a folder too.
    let absolute = file.parent()?.file_name().is_none().then(|| file.canonicalize().ok()).flatten();
    let file = absolute.as_deref().unwrap_or(file);
    let lower = |name: Option<&OsStr>| Some(name?.to_str()?.to_ascii_lowercase());
    let stem = lower(file.file_stem())?;
    let folder = lower(file.parent()?.file_name())?;
    let outer = lower(file.parent()?.parent()?.file_name());
    let claim = if outer.is_some_and(|outer| is_collection(outer.as_ref())) {
        Claim::Library
    } else {
        Claim::Folder
    };
    Some((expressc_module::schema_at(&folder, &stem)?, claim))
}
