//! The projects that the open documents belong to, and their analyses.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expressc_driver::{Compilation, Compiler, Config, Error, SourceFile, find_files};
use expressc_mapping::Mappings;
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

use crate::analysis::{Analysis, Reach, is_companion};
use crate::client_paths::ClientPaths;
use crate::columns::Columns;
use crate::documents::{Address, Document, Documents};
use crate::{Configure, uri};

/// The schemas that are compiled together: those under one `expressc.toml`, or else in one folder.
pub(crate) struct Project {
    pub(crate) compiler: Compiler,
    pub(crate) config: Config,
    /// What the settings name, or else the folder's schema files that are not in a library.
    inputs: Vec<PathBuf>,
    /// Nothing if the documents have changed since.
    analysis: Option<Arc<Analysis>>,
}

pub(crate) struct Workspace<'a> {
    configure: Configure<'a>,
    /// The client's folders, each with its canonical path.
    pub(crate) folders: Vec<(Uri, PathBuf)>,
    /// From the client's settings.
    pub(crate) libraries: Vec<PathBuf>,
    pub(crate) documents: Documents,
    client_paths: ClientPaths,
    /// By folder.
    pub(crate) projects: BTreeMap<PathBuf, Project>,
    /// What went wrong with settings or files since the last look, for the user to see.
    pub(crate) failures: Vec<String>,
}

/// A text that stands in for the file at a path, for one analysis.
pub(crate) type TrialText = (PathBuf, String);

impl<'a> Workspace<'a> {
    pub(crate) fn new(configure: Configure<'a>) -> Self {
        Self {
            configure,
            folders: Vec::new(),
            libraries: Vec::new(),
            documents: Documents::default(),
            client_paths: ClientPaths::default(),
            projects: BTreeMap::new(),
            failures: Vec::new(),
        }
    }

    pub(crate) fn add_folder(&mut self, folder: Uri) {
        if let Some(path) = uri::to_path(&folder.0) {
            self.client_paths.add_folder(&folder.0);
            self.folders.push((folder, uri::canonical(&path)));
        }
    }

    pub(crate) fn remove_folder(&mut self, folder: &Uri) {
        let removed = uri::to_path(&folder.0).map(|path| uri::canonical(&path));
        self.folders.retain(|(_, path)| Some(path) != removed.as_ref());
    }

    /// Returns whether the document is a source.
    pub(crate) fn open(&mut self, item: TextDocumentItem) -> bool {
        let Some(address) = Address::of(&item.uri) else { return false };
        if let Some((folder, _)) = item.uri.0.rsplit_once('/') {
            self.client_paths.add_folder(folder);
        }
        self.close(&item.uri);
        let (project, path) = (self.project_for(&address), address.path.clone());
        self.documents.add(Document { item, address, project });
        self.propagate(&path);
        true
    }

    /// Returns the URI under which the document was opened, if it was.
    pub(crate) fn change(
        &mut self,
        edit: DidChangeTextDocumentParams,
        columns: Columns,
    ) -> Option<Uri> {
        let address = Address::of(&edit.text_document.text_document_identifier.uri)?;
        let mut document = self.documents.remove(&address)?;
        edit.content_changes.into_iter().for_each(|change| document.apply(change, columns));
        document.item.version = edit.text_document.version;
        let (uri, path) = (document.item.uri.clone(), document.address.path.clone());
        self.documents.add(document);
        self.propagate(&path);
        Some(uri)
    }

    pub(crate) fn close(&mut self, uri: &Uri) {
        if let Some(closed) = Address::of(uri).and_then(|address| self.documents.remove(&address)) {
            self.propagate(&closed.address.path);
        }
    }

    /// Tells every project, since one may have another's file in a library.
    fn propagate(&mut self, path: &Path) {
        for project in self.projects.values_mut() {
            project.compiler.edit(path, self.documents.text_at(path));
            project.analysis = None;
        }
    }

    /// Reads the settings and the lists of files again.
    pub(crate) fn reload(&mut self) {
        self.projects.clear();
        for item in std::mem::take(&mut self.documents).into_items() {
            self.open(item);
        }
        // A folder with settings is checked before any of its files is open.
        for (_, folder) in self.folders.clone().iter().filter(|(_, folder)| has_settings(folder)) {
            self.start_project(folder);
        }
    }

    /// The folder of the project of an open document, or of the one that a file on disk would have.
    pub(crate) fn project_for(&mut self, address: &Address) -> PathBuf {
        if let Some(document) = self.documents.named(address) {
            return document.project.clone();
        }
        let above = address.folders();
        let mut of_client = self.folders.iter().map(|(_, folder)| folder);
        let folder = (above.iter().find(|folder| has_settings(folder)))
            .or_else(|| self.project_with_library_file(&address.path))
            .or_else(|| of_client.find(|folder| above.is_empty() || above.contains(folder)))
            .or(above.first())
            .cloned()
            .unwrap_or_default();
        self.start_project(&folder);
        folder
    }

    /// A file that was reached by a jump stays with the project that reached it.
    fn project_with_library_file(&self, path: &Path) -> Option<&PathBuf> {
        let mut projects = self.projects.iter();
        let found =
            projects.find(|(_, project)| is_in_any(path, &project.compiler.options().libraries));
        found.map(|(folder, _)| folder)
    }

    fn start_project(&mut self, folder: &Path) {
        if self.projects.contains_key(folder) {
            return;
        }
        let config = self.unless_failed(Config::find(folder)).unwrap_or_default();
        let mut options = self.unless_failed((self.configure)(&config)).unwrap_or_default();
        options.libraries.extend(self.libraries.iter().cloned());
        options.libraries = self.existing(&options.libraries);
        // Every open file is checked, whatever a build would leave out.
        options.schemas.clear();
        let mut inputs = self.existing(&std::mem::take(&mut options.inputs));
        if inputs.is_empty() {
            inputs = schema_files(folder);
            inputs.retain(|file| !is_in_any(&uri::canonical(file), &options.libraries));
        }
        let mut compiler = Compiler::new(options);
        for document in self.documents.iter() {
            compiler.edit(&document.address.path, Some(document.source_text().to_owned()));
        }
        self.projects
            .insert(folder.to_owned(), Project { compiler, config, inputs, analysis: None });
    }

    /// The canonical paths of those in `written` that exist. The others are reported.
    fn existing(&mut self, written: &[PathBuf]) -> Vec<PathBuf> {
        let mut found = Vec::new();
        for path in written {
            let metadata = path.metadata().map_err(|error| Error::io("read", path, &error));
            if self.unless_failed(metadata).is_some() {
                found.push(self.client_paths.add_setting(path));
            }
        }
        found
    }

    fn unless_failed<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| self.failures.push(error.to_string())).ok()
    }

    /// Every project as its documents now stand.
    pub(crate) fn analyses(&mut self) -> Vec<Arc<Analysis>> {
        let folders: Vec<PathBuf> = self.projects.keys().cloned().collect();
        folders.iter().filter_map(|folder| self.analysis(folder)).collect()
    }

    /// The project in `folder` as its documents now stand.
    pub(crate) fn analysis(&mut self, folder: &Path) -> Option<Arc<Analysis>> {
        if self.projects.get(folder)?.analysis.is_none() {
            let analysis = self.analyse_with(folder, &[], Reach::OpenModules)?;
            self.projects.get_mut(folder)?.analysis = Some(Arc::new(analysis));
        }
        self.projects.get(folder)?.analysis.clone()
    }

    /// Analyses the project in `folder` as if its files held the texts of `trials`.
    pub(crate) fn analyse_with(
        &mut self,
        folder: &Path,
        trials: &[TrialText],
        reach: Reach,
    ) -> Option<Analysis> {
        let inputs = self.inputs(folder, reach).filter(|inputs| !inputs.is_empty())?;
        let compiler = &mut self.projects.get_mut(folder)?.compiler;
        compiler.set_inputs(inputs);
        for (path, text) in trials {
            compiler.edit(path, Some(text.clone()));
        }
        let result = compiler.compile().or_else(|_| {
            // A file may have gone since the libraries were listed.
            compiler.rescan();
            compiler.compile()
        });
        for (path, _) in trials {
            compiler.edit(path, self.documents.text_at(path));
        }
        let compilation = self.unless_failed(result)?;
        Some(self.with_mappings(compilation, trials, reach))
    }

    fn inputs(&self, folder: &Path, reach: Reach) -> Option<Vec<PathBuf>> {
        let mut inputs = Vec::new();
        for document in self.documents.iter().filter(|document| document.project == folder) {
            let path = &document.address.path;
            // An open mapping stands for the schemas beside it.
            match path.parent().filter(|_| is_companion(path)) {
                Some(module) => inputs.extend(schema_files_of_module(module)),
                None => inputs.push(path.clone()),
            }
        }
        // Which of two copies of a schema is reported must not depend on which was edited last.
        inputs.sort();
        inputs
            .extend(self.projects.get(folder)?.inputs.iter().filter(|path| path.exists()).cloned());
        if reach == Reach::Folder {
            inputs.extend(schema_files(folder));
        }
        Some(inputs)
    }

    fn with_mappings(
        &mut self,
        mut compilation: Compilation,
        trials: &[TrialText],
        reach: Reach,
    ) -> Analysis {
        // The first source with a path is the one that is read.
        let open = self.documents.iter().rev().map(|open| (&open.address.path, open.source_text()));
        let texts = trials.iter().map(|(path, text)| (path, text.as_str())).chain(open);
        for (path, text) in texts.filter(|(path, _)| is_companion(path)) {
            if compilation.sources.iter().all(|(_, source)| source.path() != path) {
                compilation.sources.add(SourceFile::new(path, text.to_owned()));
            }
        }
        let read = Mappings::read_where(&mut compilation, &|module| self.reaches(reach, module));
        let mappings = self.unless_failed(read).unwrap_or_default();
        compilation.diagnostics.extend_from_slice(mappings.diagnostics());
        Analysis { compilation, mappings }
    }

    /// Whether the files beside the schemas in `folder` are read.
    fn reaches(&self, reach: Reach, folder: &Path) -> bool {
        match reach {
            Reach::Schemas => false,
            Reach::OpenModules => {
                self.documents.iter().any(|open| open.address.path.parent() == Some(folder))
            }
            Reach::Folder => true,
        }
    }

    /// Whether the file at `path` is the author's to change, in the project in `folder`.
    pub(crate) fn owns(&self, folder: &Path, path: &Path) -> bool {
        let linked_from = self.documents.at(path).map(|open| open.address.folders());
        !path.is_absolute()
            || path.starts_with(folder)
            || linked_from.is_some_and(|folders| folders.iter().any(|above| above == folder))
            || self.projects.get(folder).is_some_and(|project| is_in_any(path, &project.inputs))
    }

    /// The URI under which the client knows a file.
    pub(crate) fn uri(&self, path: &Path) -> Uri {
        let open = self.documents.at(path).map(|document| document.item.uri.clone());
        open.unwrap_or_else(|| self.client_paths.uri(path))
    }
}

fn has_settings(folder: &Path) -> bool {
    folder.join(Config::FILE_NAME).is_file()
}

fn is_in_any(path: &Path, folders: &[PathBuf]) -> bool {
    folders.iter().any(|folder| path.starts_with(folder))
}

fn schema_files(folder: &Path) -> Vec<PathBuf> {
    find_files(&[folder.to_owned()]).unwrap_or_default()
}

fn schema_files_of_module(folder: &Path) -> Vec<PathBuf> {
    let files = ["arm.exp", "mim.exp"].map(|name| folder.join(name));
    files.into_iter().filter(|file| file.is_file()).collect()
}
