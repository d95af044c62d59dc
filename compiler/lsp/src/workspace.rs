//! The projects that the open documents belong to, and their analyses.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expressc_driver::{Config, Error, Location, Options, Unsaved, find_files};
use expressc_module::Role;
use expressc_project::{Analysis, Detail, Extent, FileKind, Project};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

use crate::client_paths::ClientPaths;
use crate::columns::Columns;
use crate::documents::{Address, Document, Documents, is_schema};
use crate::{Configure, uri};

/// In a project with more folders of schemas, an edit has only the open ones checked beyond their schemas.
const MOST_FOLDERS_FOR_EACH_EDIT: usize = 24;

/// The schemas that are compiled together: those under one `expressc.toml`, or else in one folder.
pub(crate) struct OpenProject {
    pub(crate) project: Project,
    /// What the settings name, or else the folder's schema files that are not in a library.
    inputs: Vec<PathBuf>,
    /// Nothing if the documents have changed since.
    analysis: Option<Arc<Analysis>>,
    /// In a large project, the last analysis of all its folders. It gives the diagnostics of those that
    /// are not open.
    pub(crate) whole_analysis: Option<Arc<Analysis>>,
    pub(crate) settings_errors: Vec<Error>,
    /// What kept the last analysis from being made, or from following the settings.
    pub(crate) analysis_error: Option<Error>,
}

/// The settings of a project, as far as they can be followed.
struct Settings {
    config: Config,
    options: Options,
    errors: Vec<Error>,
}

/// What a request needs to know of a project.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// The inputs, and nothing beside them.
    Schemas,
    /// All that is in the project's folder, so that every user of a name is there.
    Folder,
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
    pub(crate) projects: BTreeMap<PathBuf, OpenProject>,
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
        if let Some(earlier) = self.documents.remove(&address) {
            self.propagate(&earlier.address.path);
        }
        let project = self.project_for(&address);
        let path = address.path.clone();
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
        let uri = document.item.uri.clone();
        let path = document.address.path.clone();
        self.documents.add(document);
        self.propagate(&path);
        Some(uri)
    }

    pub(crate) fn close(&mut self, uri: &Uri) {
        if let Some(closed) = Address::of(uri).and_then(|address| self.documents.remove(&address)) {
            self.propagate(&closed.address.path);
            self.projects.values_mut().for_each(|open| open.whole_analysis = None);
        }
    }

    /// Tells every project, since one may have another's file in a library.
    fn propagate(&mut self, path: &Path) {
        for open in self.projects.values_mut() {
            open.project.edit(path, self.documents.text_at(path));
            open.analysis = None;
        }
        if FileKind::of(path) == Some(FileKind::Settings) {
            let below: Vec<PathBuf> = self.projects.keys().cloned().collect();
            for folder in below.iter().filter(|folder| folder.starts_with(path.with_file_name("")))
            {
                self.follow_settings(folder);
            }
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
            projects.find(|(_, project)| is_in_any(path, &project.project.options().libraries));
        found.map(|(folder, _)| folder)
    }

    fn start_project(&mut self, folder: &Path) {
        if self.projects.contains_key(folder) {
            return;
        }
        let mut project = Project::live(Config::default(), Options::default());
        for document in self.documents.iter() {
            project.edit(&document.address.path, Some(document.source_text().to_owned()));
        }
        let open = OpenProject {
            project,
            inputs: Vec::new(),
            analysis: None,
            whole_analysis: None,
            settings_errors: Vec::new(),
            analysis_error: None,
        };
        self.projects.insert(folder.to_owned(), open);
        self.follow_settings(folder);
    }

    fn follow_settings(&mut self, folder: &Path) {
        let Settings { config, options, mut errors } = self.settings(folder);
        // A message box for each key that is pressed would keep the author from typing.
        let file = folder.join(Config::FILE_NAME);
        if self.documents.at(&file).is_some() {
            for error in errors.iter_mut().filter(|error| error.place().is_none()) {
                *error = error.clone().at(&file, Location { line: 1, column: 1 });
            }
        }
        errors.iter().for_each(|error| self.announce(error));
        let Some(open) = self.projects.get_mut(folder) else { return };
        open.inputs.clone_from(&options.inputs);
        open.project.reconfigure(config, options);
        (open.settings_errors, open.analysis, open.whole_analysis) = (errors, None, None);
    }

    fn settings(&mut self, folder: &Path) -> Settings {
        let mut unsaved = Unsaved::default();
        let mut errors = Vec::new();
        for document in self.documents.iter().filter(|document| !is_schema(&document.address.path))
        {
            unsaved.set(&document.address.path, Some(document.source_text()));
        }
        let config = Config::find_with(folder, &unsaved)
            .map_err(|error| errors.push(error))
            .unwrap_or_default();
        let mut options =
            (self.configure)(&config).map_err(|error| errors.push(error)).unwrap_or_default();
        options.libraries.extend(self.libraries.iter().cloned());
        options.libraries = self.existing(&options.libraries, &mut errors);
        // Every open file is checked, whatever a build would leave out.
        options.schemas.clear();
        options.inputs = self.existing(&options.inputs, &mut errors);
        if options.inputs.is_empty() {
            options.inputs = schema_files(folder);
            options.inputs.retain(|file| !is_in_any(&uri::canonical(file), &options.libraries));
        }
        Settings { config, options, errors }
    }

    /// The canonical paths of those in `written` that exist. The others go to `errors`.
    fn existing(&mut self, written: &[PathBuf], errors: &mut Vec<Error>) -> Vec<PathBuf> {
        let mut found = Vec::new();
        for path in written {
            match path.metadata() {
                Ok(_) => found.push(self.client_paths.add_setting(path)),
                Err(error) => errors.push(Error::io("read", path, &error)),
            }
        }
        found
    }

    /// Tells the user of `error`, unless it is marked in a document that is open.
    fn announce(&mut self, error: &Error) {
        if error.place().is_none_or(|(path, _)| self.documents.at(path).is_none()) {
            self.failures.push(error.to_string());
        }
    }

    /// Every project as its documents now stand.
    pub(crate) fn analyses(&mut self) -> Vec<Arc<Analysis>> {
        let folders: Vec<PathBuf> = self.projects.keys().cloned().collect();
        folders.iter().filter_map(|folder| self.analysis(folder)).collect()
    }

    /// The project in `folder` as its documents now stand.
    pub(crate) fn analysis(&mut self, folder: &Path) -> Option<Arc<Analysis>> {
        if self.projects.get(folder)?.analysis.is_none() {
            let inputs = self.inputs(folder)?;
            let open_folders = self.open_folders();
            let open = self.projects.get_mut(folder)?;
            open.analysis_error = open.analyse(inputs, open_folders).err();
            open.analysis_error.clone().inspect(|error| self.announce(error));
        }
        self.projects.get(folder)?.analysis.clone()
    }

    /// The folders of the open documents.
    pub(crate) fn open_folders(&self) -> Vec<PathBuf> {
        let paths =
            self.documents.iter().filter_map(|open| Some(open.address.path.parent()?.to_owned()));
        paths.collect()
    }

    /// Analyses the project in `folder` as if its files held the texts of `trials`.
    pub(crate) fn analyse_with(
        &mut self,
        folder: &Path,
        trials: &[TrialText],
        reach: Reach,
    ) -> Option<Analysis> {
        let mut inputs = self.inputs(folder)?;
        if reach == Reach::Folder {
            inputs.extend(schema_files(folder));
        }
        let project = &mut self.projects.get_mut(folder)?.project;
        project.set_inputs(inputs);
        for (path, text) in trials {
            project.edit(path, Some(text.clone()));
        }
        let result = match reach {
            Reach::Schemas => project.analyse(&Extent::Schemas, Detail::Types),
            Reach::Folder => project.analyse(&Extent::Uses, Detail::Everything),
        };
        for (path, _) in trials {
            project.edit(path, self.documents.text_at(path));
        }
        result.inspect_err(|error| self.announce(error)).ok()
    }

    /// Nothing if there is nothing to compile.
    fn inputs(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        let mut inputs = Vec::new();
        for document in self.documents.iter().filter(|document| document.project == folder) {
            let path = &document.address.path;
            match FileKind::of(path) {
                None | Some(FileKind::Schema) => inputs.push(path.clone()),
                // An open mapping stands for the schemas beside it.
                Some(FileKind::Companion) => {
                    let beside = Role::BOTH.map(|role| path.with_file_name(role.file_name()));
                    inputs.extend(beside.into_iter().filter(|file| file.is_file()));
                }
                Some(_) => {}
            }
        }
        // Which of two copies of a schema is reported must not depend on which was edited last.
        inputs.sort();
        inputs
            .extend(self.projects.get(folder)?.inputs.iter().filter(|path| path.exists()).cloned());
        Some(inputs).filter(|inputs| !inputs.is_empty())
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

impl OpenProject {
    fn analyse(&mut self, inputs: Vec<PathBuf>, open_folders: Vec<PathBuf>) -> Result<(), Error> {
        self.project.set_inputs(inputs);
        let extent = match self.whole_analysis {
            Some(_) => Extent::Folders(open_folders),
            None => Extent::Everything,
        };
        let analysis = Arc::new(self.project.analyse(&extent, Detail::Names)?);
        let folders: BTreeSet<_> =
            analysis.chosen.iter().map(|&schema| analysis.path_of(schema).parent()).collect();
        if folders.len() > MOST_FOLDERS_FOR_EACH_EDIT {
            self.whole_analysis.get_or_insert_with(|| analysis.clone());
        }
        self.analysis = Some(analysis.clone());
        analysis.settings_error.clone().map_or(Ok(()), Err)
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
