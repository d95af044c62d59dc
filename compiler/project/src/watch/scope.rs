//! Which folders to watch, and what a notice about a path in them means. All paths here are absolute.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use expressc_driver::{find_files, is_ignored};
use notify::EventKind;
use notify::event::ModifyKind;

use super::Watched;
use crate::FileKind;

/// How much of a folder is watched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// All that is below it.
    Whole,
    /// Only what it holds itself.
    Top,
}

pub(super) struct Scope {
    /// The inputs and libraries that are folders.
    trees: BTreeSet<PathBuf>,
    /// The other inputs and libraries, which are files or do not exist, and `expressc.toml`.
    named_files: BTreeSet<PathBuf>,
    /// The folders of schema files outside `trees`, to which a name, a manifest or a link leads.
    folders: BTreeSet<PathBuf>,
    input_files: BTreeSet<PathBuf>,
    /// The schema files of the inputs and of the libraries.
    schema_files: BTreeSet<PathBuf>,
    outputs: Vec<PathBuf>,
}

/// What a notice about one path calls for.
#[derive(Default)]
pub(super) struct Effect {
    /// The path is a source file.
    pub(super) is_source: bool,
    /// Files or folders have come or gone, so the scope and its watches are out of date.
    pub(super) needs_renewal: bool,
    /// A schema may be in another file than before.
    pub(super) needs_rescan: bool,
}

impl Scope {
    pub(super) fn of(watched: &Watched, working_folder: &Path) -> Self {
        let [inputs, libraries, config_files, outputs] =
            [&watched.inputs, &watched.libraries, &watched.config_files, &watched.outputs].map(
                |paths| paths.iter().map(|path| working_folder.join(path)).collect::<Vec<_>>(),
            );
        let roots = inputs.iter().chain(&libraries).chain(&config_files);
        let (trees, named_files): (BTreeSet<PathBuf>, BTreeSet<PathBuf>) =
            roots.map(|root| absolute(root)).partition(|root| root.is_dir());
        let (inputs, libraries) = (files_of(&inputs), files_of(&libraries));
        let input_files: BTreeSet<PathBuf> = inputs.iter().map(|file| absolute(file)).collect();
        let mut schema_files = input_files.clone();
        schema_files.extend(libraries.iter().map(|file| absolute(file)));
        // A schema file that is a link has its mapping and its layout beside the link.
        let beside_inputs = inputs.iter().map(|file| absolute(&file.with_file_name(".")));
        let folders = schema_files
            .iter()
            .filter_map(|file| file.parent().map(Path::to_owned))
            .chain(beside_inputs)
            .filter(|folder| !trees.iter().any(|tree| is_visible_below(tree, folder)))
            .collect();
        let outputs = outputs.iter().map(|output| absolute(output)).collect();
        Self { trees, named_files, folders, input_files, schema_files, outputs }
    }

    /// No folder comes twice, since a second watch of a folder replaces the first.
    pub(super) fn watched_folders(&self) -> BTreeMap<PathBuf, Depth> {
        // Editors replace a file rather than change it, and tools replace whole folders. Only the
        // folder above sees that.
        let above = self.roots().filter_map(|root| root.ancestors().skip(1).find(|up| up.is_dir()));
        let single: BTreeSet<&Path> = above
            .chain(self.folders.iter().map(PathBuf::as_path))
            .filter(|folder| folder.read_dir().is_ok())
            .filter(|folder| !self.trees.iter().any(|tree| folder.starts_with(tree)))
            .collect();
        let outermost = self
            .trees
            .iter()
            .filter(|tree| !tree.ancestors().skip(1).any(|ancestor| self.trees.contains(ancestor)));
        let whole = outermost.map(|tree| (tree.clone(), Depth::Whole));
        whole.chain(single.into_iter().map(|folder| (folder.to_owned(), Depth::Top))).collect()
    }

    pub(super) fn has_same_schema_files(&self, other: &Self) -> bool {
        self.schema_files == other.schema_files
    }

    pub(super) fn effect_of(&self, kind: EventKind, path: &Path) -> Effect {
        let came_or_went = match kind {
            EventKind::Access(_) => return Effect::default(),
            EventKind::Modify(change) => matches!(change, ModifyKind::Name(_)),
            _ => true,
        };
        if self.named_files.contains(path) && !path.is_dir() {
            return self.effect_of_source(path);
        }
        if came_or_went && self.roots().any(|root| root.starts_with(path)) {
            return Effect { is_source: false, needs_renewal: true, needs_rescan: true };
        }
        let is_output = self.outputs.iter().any(|output| path.starts_with(output));
        if !self.covers(path) || (is_output && !has_extension(path, &["exp"])) {
            return Effect::default();
        }
        if FileKind::of(path).is_some() && !path.is_dir() {
            return self.effect_of_source(path);
        }
        let held_schemas = self.schema_files.iter().any(|file| file.starts_with(path));
        let needs_renewal = came_or_went && (held_schemas || path.is_dir());
        // Another folder may have taken its place, with files of the same names.
        Effect { is_source: false, needs_renewal, needs_rescan: came_or_went && held_schemas }
    }

    fn effect_of_source(&self, file: &Path) -> Effect {
        let is_manifest = has_extension(file, &["yaml", "yml"])
            && (self.named_files.contains(file) || file.file_stem() == Some("schemas".as_ref()));
        let is_known = self.schema_files.contains(file);
        let is_schema = is_known || has_extension(file, &["exp"]);
        Effect {
            is_source: true,
            needs_renewal: is_manifest || (is_schema && is_known != file.is_file()),
            // The compiler remembers which schemas each file of a library declares.
            needs_rescan: is_manifest || (is_schema && !self.input_files.contains(file)),
        }
    }

    fn roots(&self) -> impl Iterator<Item = &PathBuf> {
        self.trees.iter().chain(&self.named_files).chain(&self.folders)
    }

    fn covers(&self, path: &Path) -> bool {
        let beside = path.parent().filter(|&folder| self.folders.contains(folder));
        let mut folders = self.trees.iter().map(PathBuf::as_path).chain(beside);
        folders.any(|folder| is_visible_below(folder, path))
    }
}

/// One by one, so that a root that cannot be read does not hide the others. The compiler reports it.
fn files_of(roots: &[PathBuf]) -> Vec<PathBuf> {
    roots.chunks(1).flat_map(|root| find_files(root).unwrap_or_default()).collect()
}

/// The search for schemas leaves out hidden files and folders, such as `.git` and editors' locks.
fn is_visible_below(folder: &Path, path: &Path) -> bool {
    path.strip_prefix(folder).is_ok_and(|below| !below.iter().any(is_ignored))
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted))
}

/// `path` as notices spell it: without links, as far as it exists.
pub fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let resolved = whole.ancestors().find_map(|ancestor| {
        let mut resolved = ancestor.canonicalize().ok()?;
        resolved.extend(whole.strip_prefix(ancestor).ok()?);
        Some(resolved)
    });
    resolved.unwrap_or(whole)
}
