//! An earlier version of a project: other files, or its own as a git revision has them.

mod git;

use std::path::{Path, PathBuf};

use expressc_driver::{Compilation, Config, Error, Options, SourceFile, Sources};
use tempfile::TempDir;

use self::git::Revision;
use crate::{Overrides, Project, Purpose};

const GIT: &str = "git:";

/// A project to compare another with.
pub struct Earlier {
    /// The earlier version, with the settings of the later one.
    project: Project,
    place: Place,
}

enum Place {
    Files(PathBuf),
    Checkout {
        revision: Revision,
        /// It has the shape of the repository, and is removed with this.
        folder: TempDir,
        /// `git:REV`
        label: PathBuf,
    },
}

impl Earlier {
    /// `old` is an input, or `git:REV` for the inputs and libraries of `later` at that revision.
    pub fn new(old: &Path, config: &Config, later: &Overrides) -> Result<Self, Error> {
        let Some(name) = old.to_str().and_then(|old| old.strip_prefix(GIT)) else {
            if let Err(error) = old.metadata() {
                let help = format!("for a revision in git, write `{GIT}{}`", old.display());
                return Err(Error::io("read", old, &error).help(help));
            }
            let options =
                Overrides { inputs: vec![old.into()], ..later.clone() }.options(config)?;
            return Ok(Self {
                project: Project::new(config.clone(), options),
                place: Place::Files(old.into()),
            });
        };
        let mut options = later.options(config)?;
        let inside = options.inputs.first().or(options.libraries.first());
        let revision = Revision::find(name, inside.map_or(Path::new("."), PathBuf::as_path))?;
        let folder = tempfile::Builder::new().prefix("expressc").tempdir();
        let folder =
            folder.map_err(|error| Error::io("write in", &std::env::temp_dir(), &error))?;
        check_out(&revision, &mut options, folder.path())?;
        let place = Place::Checkout { revision, folder, label: old.into() };
        Ok(Self { project: Project::new(config.clone(), options), place })
    }

    /// Compiles its schemas. It need not have those that were asked for by name.
    pub fn compile(&mut self, purpose: Purpose) -> Result<Compilation, Error> {
        let outcome = self.project.compile(purpose);
        let mut options = self.project.options().clone();
        if outcome.is_ok() || std::mem::take(&mut options.schemas).is_empty() {
            return outcome;
        }
        self.project.reconfigure(self.project.config().clone(), options);
        self.project.compile(purpose)
    }

    /// The sources of `compilation` under the names that messages should give them.
    pub fn sources(&self, compilation: &Compilation) -> Sources {
        let mut sources = Sources::default();
        for (_, file) in compilation.sources.iter() {
            let path = match &self.place {
                Place::Checkout { folder, label, .. }
                    if let Ok(path) = file.path().strip_prefix(folder) =>
                {
                    label.join(path)
                }
                _ => file.path().into(),
            };
            sources.add(SourceFile::new(path, file.text().into()));
        }
        sources
    }

    /// What it had in place of the change file at `path`, if that is known. A revision without it had no history.
    pub fn change_file(&self, path: &Path, compilation: &Compilation) -> Option<PathBuf> {
        match &self.place {
            Place::Checkout { revision, folder, .. } => Some(
                folder
                    .path()
                    .join(revision.relative(&path.with_file_name("."))?)
                    .join(path.file_name()?),
            ),
            Place::Files(_) => {
                let folder = |schema| compilation.path_of(schema).with_file_name("");
                let (&first, others) = compilation.chosen.split_first()?;
                let own = folder(first).join(path.file_name()?);
                let is_other_file = own.canonicalize().ok()? != path.canonicalize().ok()?;
                (is_other_file && others.iter().all(|&it| folder(it) == folder(first)))
                    .then_some(own)
            }
        }
    }

    /// What a document calls it. That holds no absolute path.
    pub fn name(&self) -> String {
        match &self.place {
            Place::Checkout { label, .. } => label.to_string_lossy()[GIT.len()..].into(),
            Place::Files(path) if path.is_absolute() => {
                path.file_name().unwrap_or_default().to_string_lossy().into()
            }
            Place::Files(path) => path.to_string_lossy().into(),
        }
    }
}

/// Points `options` to copies in `folder`. An input that the revision lacks is left out. A library that it
/// lacks, or an input outside the repository, stays as it is today.
fn check_out(revision: &Revision, options: &mut Options, folder: &Path) -> Result<(), Error> {
    for library in &mut options.libraries {
        if let Some(copy) = revision.copy(library, folder)?.filter(|copy| copy.exists()) {
            *library = copy;
        }
    }
    let (first, mut inputs) = (options.inputs.first().cloned(), Vec::new());
    for input in std::mem::take(&mut options.inputs) {
        inputs.extend(
            revision
                .copy(&input, folder)?
                .map_or(Some(input), |copy| copy.exists().then_some(copy)),
        );
    }
    if let Some(first) = first.filter(|_| inputs.is_empty()) {
        let message =
            format!("the revision `{}` has no schema at `{}`", revision.name, first.display());
        return Err(Error::new(message)
            .help("if it has moved since, check the revision out and name that folder"));
    }
    options.inputs = inputs;
    Ok(())
}
