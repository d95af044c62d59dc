//! The open documents, and the projects that they belong to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expressc_driver::{Compilation, Compiler, Config, Error, SourceFile, find_files};
use expressc_mapping::Mappings;

use crate::analysis::{Analysis, Reach, is_companion};
use crate::protocol::{Change, Columns};
use crate::{Configure, uri};

pub(crate) struct Document {
    /// As the client spells it.
    pub(crate) uri: String,
    pub(crate) version: Option<i64>,
    pub(crate) source: SourceFile,
    /// The key of its project.
    project: PathBuf,
}

/// The schemas that are compiled together: those under one `expressc.toml`, or else in one folder.
pub(crate) struct Project {
    compiler: Compiler,
    pub(crate) config: Config,
    folder: PathBuf,
    /// What the settings name, or else the folder's schema files that are not in a library.
    inputs: Vec<PathBuf>,
    /// Nothing if the documents have changed since.
    compilation: Option<Arc<Analysis>>,
}

pub(crate) struct Workspace<'a> {
    configure: Configure<'a>,
    pub(crate) folders: Vec<PathBuf>,
    /// From the client's settings.
    pub(crate) libraries: Vec<PathBuf>,
    pub(crate) documents: BTreeMap<PathBuf, Document>,
    projects: BTreeMap<PathBuf, Project>,
    /// What went wrong with settings or files since the last look, for the user to see.
    pub(crate) troubles: Vec<String>,
}

impl<'a> Workspace<'a> {
    pub(crate) fn new(configure: Configure<'a>) -> Self {
        Self {
            configure,
            folders: Vec::new(),
            libraries: Vec::new(),
            documents: BTreeMap::new(),
            projects: BTreeMap::new(),
            troubles: Vec::new(),
        }
    }

    pub(crate) fn open(&mut self, uri: String, version: Option<i64>, text: String) {
        let path = uri::to_path(&uri);
        self.close(&path);
        let source = buffer(&path, text);
        let project = self.project_for(&path);
        self.documents.insert(path.clone(), Document { uri, version, source, project });
        self.propagate(&path);
    }

    pub(crate) fn change(
        &mut self,
        path: &Path,
        version: Option<i64>,
        changes: Vec<Change>,
        columns: Columns,
    ) {
        let Some(document) = self.documents.get_mut(path) else { return };
        for Change { range, text } in changes {
            let mut whole = document.source.text().to_owned();
            let [start, end] = range.map_or([0, whole.len()], |range| {
                [range.start, range.end].map(|it| columns.offset(&document.source, it))
            });
            whole.replace_range(start..end.max(start), &text);
            document.source = buffer(path, whole);
        }
        document.version = version;
        self.propagate(path);
    }

    pub(crate) fn close(&mut self, path: &Path) {
        if self.documents.remove(path).is_some() {
            self.propagate(path);
        }
    }

    /// Tells every project, since one may have another's file in a library.
    fn propagate(&mut self, path: &Path) {
        for project in self.projects.values_mut() {
            project.compiler.edit(
                path,
                self.documents.get(path).map(|document| document.source.text().to_owned()),
            );
            project.compilation = None;
        }
    }

    /// Reads the settings and the lists of files again.
    pub(crate) fn reload(&mut self) {
        self.projects.clear();
        for path in self.documents.keys().cloned().collect::<Vec<_>>() {
            let project = self.project_for(&path);
            self.documents.entry(path).and_modify(|document| document.project = project);
        }
        self.open_folders();
    }

    /// Starts the projects of the workspace folders that have settings, before any file is open.
    pub(crate) fn open_folders(&mut self) {
        for folder in
            self.folders.clone().iter().filter(|folder| folder.join(Config::FILE_NAME).is_file())
        {
            self.start_project(folder);
        }
    }

    fn project_for(&mut self, path: &Path) -> PathBuf {
        let parent = path.parent().filter(|_| path.is_absolute());
        let configured = parent
            .and_then(|it| it.ancestors().find(|folder| folder.join(Config::FILE_NAME).is_file()));
        // A file that was reached by a jump stays with the project that reached it.
        let borrower = || {
            self.projects.values().find(|it| {
                it.compiler.options().libraries.iter().any(|library| path.starts_with(library))
            })
        };
        let enclosing =
            || self.folders.iter().find(|folder| path.starts_with(folder) || parent.is_none());
        let folder = configured
            .or_else(|| Some(&borrower()?.folder))
            .or_else(|| Some(enclosing()?))
            .or(parent)
            .unwrap_or(Path::new(""))
            .to_owned();
        self.start_project(&folder);
        folder
    }

    fn start_project(&mut self, folder: &Path) {
        if self.projects.contains_key(folder) {
            return;
        }
        let mut note = |error: Error| self.troubles.push(error.to_string());
        let config = Config::find(folder).map_err(&mut note).unwrap_or_default();
        let mut options = (self.configure)(&config).map_err(&mut note).unwrap_or_default();
        options.libraries.extend(self.libraries.iter().cloned());
        for paths in [&mut options.inputs, &mut options.libraries] {
            paths.retain(|path| {
                path.metadata().map_err(|error| note(Error::io("read", path, &error))).is_ok()
            });
            for path in paths {
                *path = uri::canonical(path);
            }
        }
        // Every open file is checked, whatever a build would leave out.
        options.schemas.clear();
        let mut inputs = std::mem::take(&mut options.inputs);
        if inputs.is_empty() {
            inputs = schema_files(folder);
            inputs
                .retain(|file| !options.libraries.iter().any(|library| file.starts_with(library)));
        }
        let mut compiler = Compiler::new(options);
        for (path, document) in &self.documents {
            compiler.edit(path, Some(document.source.text().to_owned()));
        }
        self.projects.insert(
            folder.to_owned(),
            Project { compiler, config, folder: folder.to_owned(), inputs, compilation: None },
        );
    }

    /// The project of an open document, or the one that a file on disk would have.
    pub(crate) fn key_of(&mut self, path: &Path) -> PathBuf {
        match self.documents.get(path) {
            Some(document) => document.project.clone(),
            None => self.project_for(path),
        }
    }

    pub(crate) fn keys(&self) -> Vec<PathBuf> {
        self.projects.keys().cloned().collect()
    }

    pub(crate) fn project(&self, key: &Path) -> Option<&Project> {
        self.projects.get(key)
    }

    /// The project as its documents now stand.
    pub(crate) fn compilation(&mut self, key: &Path) -> Option<Arc<Analysis>> {
        if self.projects.get(key)?.compilation.is_none() {
            let analysis = self.compile_with(key, &[], Reach::OpenModules)?;
            self.projects.get_mut(key)?.compilation = Some(Arc::new(analysis));
        }
        self.projects.get(key)?.compilation.clone()
    }

    /// Compiles as if the files in `trials` held those texts.
    pub(crate) fn compile_with(
        &mut self,
        key: &Path,
        trials: &[(PathBuf, String)],
        reach: Reach,
    ) -> Option<Analysis> {
        let project = self.projects.get_mut(key)?;
        let open = self.documents.iter().filter(|(_, document)| document.project == key);
        // An open mapping stands for the schemas beside it.
        let open = open.flat_map(|(path, _)| match path.parent().filter(|_| is_companion(path)) {
            Some(folder) => schema_files_of_module(folder),
            None => vec![path.clone()],
        });
        let mut inputs: Vec<PathBuf> =
            open.chain(project.inputs.iter().filter(|path| path.exists()).cloned()).collect();
        inputs.extend(if reach == Reach::Folder {
            schema_files(&project.folder)
        } else {
            Vec::new()
        });
        if inputs.is_empty() {
            return None;
        }
        project.compiler.set_inputs(inputs);
        for (path, text) in trials {
            project.compiler.edit(path, Some(text.clone()));
        }
        let result = project.compiler.compile().or_else(|_| {
            // A file may have gone since the libraries were listed.
            project.compiler.rescan();
            project.compiler.compile()
        });
        for (path, _) in trials {
            project.compiler.edit(
                path,
                self.documents.get(path).map(|document| document.source.text().to_owned()),
            );
        }
        let compilation = result.map_err(|error| self.troubles.push(error.to_string())).ok()?;
        Some(self.with_mappings(compilation, trials, reach))
    }

    fn with_mappings(
        &mut self,
        mut compilation: Compilation,
        trials: &[(PathBuf, String)],
        reach: Reach,
    ) -> Analysis {
        // The first source with a path is the one that is read.
        let buffers = self.documents.iter().map(|(path, document)| (path, document.source.text()));
        let texts = trials.iter().map(|(path, text)| (path, text.as_str())).chain(buffers);
        for (path, text) in texts.filter(|(path, _)| is_companion(path)) {
            if compilation.sources.iter().all(|(_, source)| source.path() != path) {
                compilation.sources.add(SourceFile::new(path, text.to_owned()));
            }
        }
        let is_wanted = |folder: &Path| match reach {
            Reach::Schemas => false,
            Reach::OpenModules => self.documents.keys().any(|path| path.parent() == Some(folder)),
            Reach::Folder => true,
        };
        let read = Mappings::read_where(&mut compilation, &is_wanted);
        let mappings =
            read.map_err(|error| self.troubles.push(error.to_string())).unwrap_or_default();
        compilation.diagnostics.extend_from_slice(mappings.diagnostics());
        Analysis { compilation, mappings }
    }

    /// The URI under which the client knows a file.
    pub(crate) fn uri(&self, path: &Path) -> String {
        self.documents
            .get(path)
            .map_or_else(|| uri::from_path(path), |document| document.uri.clone())
    }
}

impl Project {
    pub(crate) fn compiler(&self) -> &Compiler {
        &self.compiler
    }

    /// Whether the author can change the file at `path`.
    pub(crate) fn owns(&self, path: &Path) -> bool {
        !path.is_absolute()
            || path.starts_with(&self.folder)
            || self.inputs.iter().any(|input| path.starts_with(input))
    }
}

/// A byte order mark that the client left in becomes a space, so that columns stay as the client counts them.
fn buffer(path: &Path, text: String) -> SourceFile {
    SourceFile::new(
        path,
        text.strip_prefix('\u{FEFF}').map(|rest| format!(" {rest}")).unwrap_or(text),
    )
}

fn schema_files(folder: &Path) -> Vec<PathBuf> {
    find_files(&[folder.to_owned()]).unwrap_or_default()
}

fn schema_files_of_module(folder: &Path) -> Vec<PathBuf> {
    let files = ["arm.exp", "mim.exp"].map(|name| folder.join(name));
    files.into_iter().filter(|file| file.is_file()).collect()
}
