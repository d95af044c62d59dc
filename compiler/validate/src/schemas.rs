//! Finds the schema that a file names.

use std::collections::BTreeMap;
use std::sync::Arc;

use expressc_driver::{Compilation, Error, Level, Lints, Options};
use expressc_runtime::{Dictionary, Finding, FindingKind, Header};
use expressc_syntax::{Name, closest, list};

/// Shows the errors of a compilation, and fails if they must stop the work.
pub type ReportSchemas<'a, E> = &'a dyn Fn(&Compilation) -> Result<(), E>;

pub(crate) struct Schemas<'a, E> {
    report: ReportSchemas<'a, E>,
    options: Options,
    /// The inputs or the schemas named, unless there are only libraries.
    compilation: Option<Compilation>,
    dictionaries: BTreeMap<Name, Arc<Dictionary>>,
}

impl<'a, E: From<Error>> Schemas<'a, E> {
    pub(crate) fn new(mut options: Options, report: ReportSchemas<'a, E>) -> Result<Self, E> {
        let has_inputs = !options.inputs.is_empty() || !options.schemas.is_empty();
        if !has_inputs && options.libraries.is_empty() {
            let help = "name its file or folder with `--express`, or a library with `-I`";
            return Err(Error::new("there is no schema to validate against").help(help).into());
        }
        // Only the data is checked here. Warnings about the schema are for `check`.
        options.lints = Lints::default();
        options.lints.set(Lints::WARNINGS, Level::Allow);
        let compilation = has_inputs.then(|| expressc_driver::compile(&options)).transpose()?;
        compilation.iter().try_for_each(report)?;
        Ok(Self { report, options, compilation, dictionaries: BTreeMap::new() })
    }

    /// Whether the options name the one schema of every file.
    pub(crate) fn overrides_headers(&self) -> bool {
        self.options.schemas.len() == 1
    }

    pub(crate) fn for_header(&mut self, header: &Header) -> Result<Option<Arc<Dictionary>>, E> {
        match &self.options.schemas[..] {
            [only] => self.first_of(&[Name::new(only)]),
            _ => self.named(&header.schema_names()),
        }
    }

    /// The first of these schemas that there is, as a short or a long form.
    pub(crate) fn named(&mut self, names: &[&str]) -> Result<Option<Arc<Dictionary>>, E> {
        self.first_of(&names.iter().copied().flat_map(spellings).collect::<Vec<_>>())
    }

    /// Whether [`Self::named`] has found this schema.
    pub(crate) fn has_lowered(&self, name: &str) -> bool {
        spellings(name).iter().any(|name| self.dictionaries.contains_key(name))
    }

    fn first_of(&mut self, names: &[Name]) -> Result<Option<Arc<Dictionary>>, E> {
        if let Some(compilation) = &self.compilation {
            let model = &compilation.model;
            let loaded: Vec<_> =
                names.iter().filter_map(|&name| model.schema_named(name)).collect();
            let chosen = loaded.iter().find(|id| compilation.chosen.contains(id));
            if let Some(&root) = chosen.or(loaded.first()) {
                let entry = self.dictionaries.entry(model[root].name);
                let dictionary =
                    entry.or_insert_with(|| expressc_lower::dictionary(compilation, root).into());
                return Ok(Some(Arc::clone(dictionary)));
            }
        }
        names.iter().find_map(|&name| self.in_libraries(name).transpose()).transpose()
    }

    fn in_libraries(&mut self, name: Name) -> Result<Option<Arc<Dictionary>>, E> {
        if !self.dictionaries.contains_key(&name) && !self.options.libraries.is_empty() {
            let mut options = self.options.clone();
            options.schemas = vec![name.to_string()];
            let mut compiler = expressc_driver::Compiler::new(options);
            let outcome = compiler.compile();
            let is_readable = self.options.libraries.iter().all(|path| path.exists());
            if outcome.is_err() && is_readable && !compiler.library_schemas().contains(&name) {
                return Ok(None);
            }
            let compilation = outcome?;
            (self.report)(&compilation)?;
            if let Some(&root) = compilation.chosen.first() {
                let dictionary = expressc_lower::dictionary(&compilation, root);
                self.dictionaries.insert(name, Arc::new(dictionary));
            }
        }
        Ok(self.dictionaries.get(&name).cloned())
    }

    /// The finding for a file whose schema is not at hand.
    pub(crate) fn unknown(&self, header: &Header) -> Finding {
        let named = header.schema_names();
        let known: Vec<_> = self
            .compilation
            .iter()
            .flat_map(|compiled| compiled.chosen.iter().map(|&id| compiled.model[id].name.as_str()))
            .collect();
        let likeliest = match known[..] {
            [only] => Some(only),
            _ => named.iter().find_map(|name| closest(name, known.iter().copied())),
        };
        let problem = match named[..] {
            [] => "the header names no schema in FILE_SCHEMA".into(),
            _ => format!(
                "FILE_SCHEMA names {}, which is not among the schemas given",
                list(&named, "and")
            ),
        };
        let advice =
            format!("`--schema {}` checks the file against that one", likeliest.unwrap_or("NAME"));
        let mut finding = Finding::new(FindingKind::Header, format!("{problem}; {advice}"));
        finding.position = header.get("FILE_SCHEMA").and_then(|entity| entity.position);
        finding
    }
}

/// A short form and its long form describe the same data.
pub(crate) fn spellings(name: &str) -> [Name; 2] {
    let upper = name.to_ascii_uppercase();
    let other = upper.strip_suffix("_LF").map_or_else(|| format!("{upper}_LF"), String::from);
    [Name::new(name), Name::new(&other)]
}
