//! Finds and reads the files in the folder of some schemas.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use expressc_sema::SchemaId;
use expressc_syntax::{Diagnostic, FileId, Span};

use super::{DOCUMENT_FILE, MAPPING_FILES, Module, Modules};
use crate::history::yaml::Changes;
use crate::keys::unread;
use crate::shared::{self, SharedList};
use crate::{
    Document, Element, Folders, History, Role, Table, Version, codes, descriptions, history,
    mapping, module_name, module_schemas,
};

impl Modules {
    /// Reads the files beside `schemas`.
    pub fn read<F: Folders>(files: &mut F, schemas: &[SchemaId]) -> Result<Self, F::Error> {
        let mut placed: Vec<_> =
            schemas.iter().map(|&schema| (files.path_of(schema).parent(), schema)).collect();
        placed.sort_by_key(|&(folder, _)| folder);
        let groups = placed.chunk_by(|a, b| a.0 == b.0);
        let folders: Vec<Vec<SchemaId>> =
            groups.map(|group| group.iter().map(|&(_, schema)| schema).collect()).collect();
        let mut modules = Self::default();
        for schemas in &folders {
            let mut reader = Reader { files, modules: &mut modules, findings: Vec::new() };
            reader.read_folder(schemas)?;
            let Reader { mut findings, .. } = reader;
            // An author cannot correct a library.
            if schemas.iter().all(|&schema| files.model()[schema].in_library) {
                findings.retain(Diagnostic::is_error);
            }
            modules.diagnostics.extend(findings);
        }
        Ok(modules)
    }

    /// Reads the mapping of another module, if it lies beside that module's ARM. Its faults are for
    /// its own authors.
    pub fn import_mapping<F: Folders>(
        &mut self,
        files: &mut F,
        arm: SchemaId,
    ) -> Result<(), F::Error> {
        if self.mapping(arm).is_some() || self.imported_mappings.contains_key(&arm) {
            return Ok(());
        }
        let mut reader = Reader { files, modules: self, findings: Vec::new() };
        let mut table = None;
        if reader.owner(&[arm]).is_some() {
            table = match reader.load(arm, &MAPPING_FILES)? {
                Some(file) => Table::from_yaml(file, reader.files.text(file), &mut reader.findings),
                None => {
                    reader.module_xml(arm)?.and_then(|root| Table::from_xml(&root, &mut Vec::new()))
                }
            };
        }
        let error = reader.findings.iter().find(|finding| finding.is_error());
        let error = error.map(|error| (arm, error.primary.span));
        self.import_errors.extend(error);
        self.imported_mappings.insert(arm, table.map(Arc::new));
        Ok(())
    }
}

/// Reads one folder.
struct Reader<'a, F> {
    files: &'a mut F,
    modules: &'a mut Modules,
    findings: Vec<Diagnostic>,
}

impl<F: Folders> Reader<'_, F> {
    fn read_folder(&mut self, schemas: &[SchemaId]) -> Result<(), F::Error> {
        // A file may go with several schemas.
        let (mut descriptions, mut changes) = (BTreeMap::new(), BTreeMap::new());
        for &schema in schemas {
            let stem = self.files.path_of(schema).file_stem().unwrap_or_default().to_string_lossy();
            let names = [&*format!("{stem}_descriptions.xml"), "descriptions.xml"];
            if let Some(path) = self.files.find_beside(schema, &names) {
                descriptions.entry(path).or_insert(schema);
            }
            let names = [&*format!("{stem}.changes.yaml"), &*format!("{stem}.changes.yml")];
            if let Some(path) = self.files.find_beside(schema, &names) {
                changes.entry(path).or_insert_with(Vec::new).push(schema);
            }
        }
        for (path, schema) in descriptions {
            self.read_descriptions(&path, schema)?;
        }
        for (path, schemas) in changes {
            self.read_schema_changes(&path, &schemas)?;
        }
        match self.owner(schemas) {
            Some(schema) => self.read_module(schema)?,
            None => self.report_unowned_mapping(schemas)?,
        }
        for &schema in schemas {
            let versions = self.modules.history(schema);
            self.findings.extend(history::check::of_schema(self.files.model(), schema, versions));
        }
        Ok(())
    }

    /// A schema of the module that the files of this folder belong to: the one in `arm.exp` or
    /// `mim.exp`, or else the only one.
    fn owner(&self, schemas: &[SchemaId]) -> Option<SchemaId> {
        let model = self.files.model();
        let mut parts = schemas.to_vec();
        parts.retain(|&schema| Role::of(model[schema].name).is_some());
        let first = *parts.first()?;
        if self.files.find_beside(first, &["arm.exp"]).is_some() {
            return self.schema_in(&parts, "arm.exp").or_else(|| self.schema_in(&parts, "mim.exp"));
        }
        let mut arms = parts.clone();
        arms.retain(|&schema| Role::of(model[schema].name) == Some(Role::Arm));
        match (&arms[..], &parts[..]) {
            ([only], _) | (_, [only]) => Some(*only),
            _ => None,
        }
    }

    /// The first of `schemas` whose file is called `name`.
    fn schema_in(&self, schemas: &[SchemaId], name: &str) -> Option<SchemaId> {
        schemas.iter().copied().find(|&schema| {
            let path = self.files.find_beside(schema, &[name]);
            path.is_some_and(|path| path == self.files.path_of(schema))
        })
    }

    fn load(&mut self, schema: SchemaId, names: &[&str]) -> Result<Option<FileId>, F::Error> {
        let Some(path) = self.files.find_beside(schema, names) else { return Ok(None) };
        self.files.load(&path, &mut self.findings)
    }

    fn parse_xml(&mut self, file: Option<FileId>) -> Option<Element> {
        let root = Element::parse(file?, self.files.text(file?));
        let root = root.map_err(|error| self.findings.push(*error)).ok()?;
        let targets = root.descendants().into_iter().filter_map(|element| match &*element.name {
            "ext_description" => Some(element.attribute("linkend")?.whole().trim()),
            _ => element.express_target(),
        });
        self.modules.mentions.extend(targets.map(|target| target.span()));
        Some(root)
    }

    fn module_xml(&mut self, schema: SchemaId) -> Result<Option<Element>, F::Error> {
        let file = self.load(schema, &[DOCUMENT_FILE])?;
        Ok(self.parse_xml(file))
    }

    fn changes(&mut self, file: Option<FileId>) -> Vec<Changes> {
        let Some(file) = file else { return Vec::new() };
        history::yaml::read(file, self.files.text(file), &mut self.findings)
    }

    fn read_descriptions(&mut self, path: &Path, schema: SchemaId) -> Result<(), F::Error> {
        let file = self.files.load(path, &mut self.findings)?;
        let Some(root) = self.parse_xml(file) else { return Ok(()) };
        let model = self.files.model();
        for description in descriptions::read(&root, model, &mut self.findings) {
            let name = description.schema_name();
            let is_left_out = model.resolve_tag(name, root.span).is_none()
                && self.files.shares_file(schema, name);
            self.findings.extend(description.lost_text(model).filter(|_| !is_left_out));
            let Modules { described, descriptions, .. } = self.modules;
            if let Some(subject) = description.subject {
                described.entry(subject).or_default().push(descriptions.len());
            }
            descriptions.push((schema, description));
        }
        Ok(())
    }

    /// `schemas` are those of the one file that the change file goes with.
    fn read_schema_changes(&mut self, path: &Path, schemas: &[SchemaId]) -> Result<(), F::Error> {
        let file = self.files.load(path, &mut self.findings)?;
        for Changes { subject, versions } in self.changes(file) {
            let model = self.files.model();
            let name = subject.as_ref().map(|subject| subject.whole().trim());
            for &schema in schemas {
                if name.is_none_or(|name| {
                    name.as_str().eq_ignore_ascii_case(model[schema].name.as_str())
                }) {
                    self.modules
                        .histories
                        .entry(schema)
                        .or_default()
                        .extend(versions.iter().cloned());
                }
            }
            if let Some(name) =
                name.filter(|name| !self.files.shares_file(schemas[0], name.as_str()))
            {
                let own = model[schemas[0]].name;
                let warning = unread(name.span(), format!("the history of `{name}`"));
                self.findings
                    .push(warning.label(format!("this file goes with `{own}`")).suggest(Some(own)));
            }
        }
        Ok(())
    }

    fn read_module(&mut self, schema: SchemaId) -> Result<(), F::Error> {
        let model = self.files.model();
        let (Some(name), Some([arm, mim])) =
            (module_name(model, schema), module_schemas(model, schema))
        else {
            return Ok(());
        };
        let is_own = !model[schema].in_library;
        let mut module =
            Module { name, arm, mim, document: None, mapping: None, history: History::default() };
        let root = self.module_xml(schema)?;
        if let Some(root) = root.as_ref().filter(|root| root.name != "mapping_table") {
            self.read_document(&mut module, root);
        }
        if let Some(document) = &mut module.document {
            self.resolve_ids(schema, document)?;
        }
        if is_own {
            module.mapping = self.read_mapping(schema, root.as_ref())?.map(Arc::new);
        }
        let History { general, mapping, arm_long_form, mim_long_form } = &mut module.history;
        for (names, versions) in [
            (["changes.yaml", "changes.yml"], general),
            (history::MAPPING_CHANGES, mapping),
            (["arm_lf.changes.yaml", "arm_lf.changes.yml"], arm_long_form),
            (["mim_lf.changes.yaml", "mim_lf.changes.yml"], mim_long_form),
        ] {
            let file = self.load(schema, &names)?;
            let in_file = self.changes(file).into_iter().flat_map(|changes| changes.versions);
            let in_xml = std::mem::replace(versions, in_file.collect());
            add_versions_from_xml(versions, in_xml, &mut self.findings);
            self.findings.extend(history::check::numbers(versions));
        }
        for schema in arm.into_iter().chain(mim) {
            self.modules.positions.entry(schema).or_insert(self.modules.modules.len());
        }
        self.modules.modules.push(module);
        Ok(())
    }

    fn read_document(&mut self, module: &mut Module, root: &Element) {
        let named = root.attribute("name").map(|name| name.whole().trim());
        if let Some(other) = named.filter(|name| !name.as_str().eq_ignore_ascii_case(module.name)) {
            let warning = unread(other.span(), format!("the document of the module `{other}`"));
            let own = module.name.to_lowercase();
            self.findings.push(
                warning.label(format!("it lies beside the module `{own}`")).suggest(Some(own)),
            );
            return;
        }
        module.document = Some(Document::read(root, &mut self.findings));
        let histories = history::xml::read(root, &mut self.findings);
        module.history = histories.module;
        for (schema, in_xml) in [(module.arm, histories.arm), (module.mim, histories.mim)] {
            if let Some(schema) = schema {
                add_versions_from_xml(
                    self.modules.histories.entry(schema).or_default(),
                    in_xml,
                    &mut self.findings,
                );
            }
        }
    }

    /// The faults of the shared lists are not the module's.
    fn resolve_ids(&mut self, schema: SchemaId, document: &mut Document) -> Result<(), F::Error> {
        let paths = shared::FILES.map(|name| self.files.find_shared(schema, name));
        for path in paths.iter().flatten() {
            if !self.modules.shared_lists.contains_key(path) {
                let file = self.files.load(path, &mut Vec::new())?;
                let root = file.and_then(|file| Element::parse(file, self.files.text(file)).ok());
                let list = root.as_ref().map(SharedList::new).unwrap_or_default();
                self.modules.shared_lists.insert(path.clone(), list);
            }
        }
        let lists: Vec<_> =
            paths.iter().flatten().map(|path| &self.modules.shared_lists[path]).collect();
        shared::resolve(document, &lists);
        Ok(())
    }

    fn read_mapping(
        &mut self,
        schema: SchemaId,
        root: Option<&Element>,
    ) -> Result<Option<Table>, F::Error> {
        if self.files.find_beside(schema, &MAPPING_FILES).is_none() {
            return Ok(root.and_then(|root| Table::from_xml(root, &mut self.findings)));
        }
        let tables =
            root.into_iter().flat_map(mapping::xml::tables).filter(|table| !table.is_blank());
        let mut hidden: Vec<Span> = tables.map(Element::start_tag).collect();
        if self.files.find_beside(schema, &MAPPING_FILES[..1]).is_some() {
            hidden
                .extend(self.load(schema, &MAPPING_FILES[1..])?.map(|file| Span::new(file, 0..0)));
        }
        for start in hidden {
            let warning = unread(start, "this second mapping");
            self.findings
                .push(warning.help("the module's `mapping.yaml` comes first; keep only one"));
        }
        let file = self.load(schema, &MAPPING_FILES)?;
        Ok(file.and_then(|file| Table::from_yaml(file, self.files.text(file), &mut self.findings)))
    }

    /// A file of that name among other schemas may be anything, and is left alone.
    fn report_unowned_mapping(&mut self, schemas: &[SchemaId]) -> Result<(), F::Error> {
        // The module in `arm.exp` may just not be among the schemas that were asked for.
        let has_arm_file = self.files.find_beside(schemas[0], &["arm.exp"]).is_some();
        let is_like_module = |&schema: &SchemaId| {
            let stem = self.files.path_of(schema).file_stem().unwrap_or_default();
            stem.eq_ignore_ascii_case("arm")
                || !has_arm_file && Role::of(self.files.model()[schema].name).is_some()
        };
        if !schemas.iter().any(is_like_module) {
            return Ok(());
        }
        for name in MAPPING_FILES.into_iter().chain([DOCUMENT_FILE]) {
            if let Some(file) = self.load(schemas[0], &[name])? {
                let message =
                    "this file is not checked, since it is not clear which module it belongs to";
                let warning =
                    Diagnostic::new(codes::UNCHECKED_MAPPING, Span::new(file, 0..0), message);
                let arm = Role::Arm.schema_name("<module>");
                let help = format!(
                    "keep the schema `{arm}` in `arm.exp` beside it, \
                     and name the folder as an input"
                );
                self.findings.push(warning.help(help));
            }
        }
        Ok(())
    }
}

/// Adds the versions of `module.xml` that the change file does not tell of.
fn add_versions_from_xml(
    versions: &mut Vec<Version>,
    in_xml: Vec<Version>,
    findings: &mut Vec<Diagnostic>,
) {
    let in_file = versions.len();
    for version in in_xml {
        let number = version.number.as_str().trim();
        match versions[..in_file].iter().find(|known| known.number.as_str().trim() == number) {
            Some(known) => findings.push(
                unread(version.number.span(), format!("this second history of version {number}"))
                    .also(known.number.span(), "the change file comes first"),
            ),
            None => versions.push(version),
        }
    }
}
