//! Finds the schema that a file names.

use std::collections::BTreeMap;
use std::sync::Arc;

use expressc_driver::{Compilation, Compiler, Error, Lints, Options};
use expressc_module::spellings;
use expressc_runtime::{Dictionary, Finding, FindingKind, Header};
use expressc_sema::SchemaId;
use expressc_syntax::{Name, closest, list};

/// Shows the diagnostics of a compilation.
pub type ReportSchemas<'a> = &'a dyn Fn(&Compilation);

/// The schema that a file names.
#[derive(Clone)]
pub(crate) enum Found {
    Usable(Arc<Dictionary>),
    /// It has this name. Errors in it, or in a schema that it interfaces, have been reported.
    Faulty(Name),
}

pub(crate) struct Schemas<'a> {
    report: ReportSchemas<'a>,
    options: Options,
    /// The inputs or the schemas named, unless there are only libraries.
    compilation: Option<Compilation>,
    /// Keeps the files of the libraries from one schema to the next.
    compiler: Compiler,
    found: BTreeMap<Name, Found>,
}

impl<'a> Schemas<'a> {
    pub(crate) fn new(mut options: Options, report: ReportSchemas<'a>) -> Result<Self, Error> {
        let has_inputs = !options.inputs.is_empty() || !options.schemas.is_empty();
        if !has_inputs && options.libraries.is_empty() {
            let help = "name its file or folder with `--express`, or a library with `-I`";
            return Err(Error::new("there is no schema to validate against").help(help));
        }
        // Only the data is checked here. Warnings about the schema are for `check`.
        options.lints = Lints::silent();
        let mut compiler = Compiler::for_one_run(options.clone());
        let compilation = has_inputs.then(|| compiler.compile()).transpose()?;
        compilation.iter().for_each(report);
        Ok(Self { report, options, compilation, compiler, found: BTreeMap::new() })
    }

    /// Whether errors leave no schema against which a file could be validated.
    pub(crate) fn are_all_faulty(&self) -> bool {
        self.compilation.as_ref().is_some_and(|compilation| {
            compilation.has_errors()
                && !self.options.keep_going
                && (self.options.libraries.is_empty() || self.overrides_headers())
                && compilation.chosen.iter().all(|&root| compilation.reaches_error(root))
        })
    }

    /// Whether the options name the one schema of every file.
    pub(crate) fn overrides_headers(&self) -> bool {
        self.options.schemas.len() == 1
    }

    pub(crate) fn for_header(&mut self, header: &Header) -> Result<Option<Found>, Error> {
        match &self.options.schemas[..] {
            [only] => self.first_of(&[Name::new(only)]),
            _ => self.named(&header.schema_names()),
        }
    }

    /// The one of these schemas that interfaces the others, or else the first that there is, as a short or a long form.
    pub(crate) fn named(&mut self, names: &[&str]) -> Result<Option<Found>, Error> {
        for name in names.iter().filter(|_| names.len() > 1) {
            let holds_all = |dictionary: &Dictionary| {
                names
                    .iter()
                    .all(|name| spellings(name).iter().any(|it| dictionary.has_schema(it.as_str())))
            };
            match self.first_of(&spellings(name))? {
                Some(Found::Usable(dictionary)) if holds_all(&dictionary) => {
                    return Ok(Some(Found::Usable(dictionary)));
                }
                _ => {}
            }
        }
        self.first_of(&names.iter().copied().flat_map(spellings).collect::<Vec<_>>())
    }

    /// Whether [`Self::named`] has found this schema, and could use it.
    pub(crate) fn has_lowered(&self, name: &str) -> bool {
        spellings(name).iter().any(|name| matches!(self.found.get(name), Some(Found::Usable(_))))
    }

    fn first_of(&mut self, names: &[Name]) -> Result<Option<Found>, Error> {
        if let Some(compilation) = &self.compilation {
            let model = &compilation.model;
            let loaded: Vec<_> =
                names.iter().filter_map(|&name| model.schema_named(name)).collect();
            let chosen = loaded.iter().find(|id| compilation.chosen.contains(id));
            if let Some(&root) = chosen.or(loaded.first()) {
                let entry = self.found.entry(model[root].name);
                return Ok(Some(entry.or_insert_with(|| lower(compilation, root)).clone()));
            }
        }
        names.iter().find_map(|&name| self.in_libraries(name).transpose()).transpose()
    }

    fn in_libraries(&mut self, name: Name) -> Result<Option<Found>, Error> {
        if !self.found.contains_key(&name) && !self.options.libraries.is_empty() {
            let mut options = self.options.clone();
            options.schemas = vec![name.to_string()];
            self.compiler.set_options(options);
            let outcome = self.compiler.compile();
            let is_readable = self.options.libraries.iter().all(|path| path.exists());
            if outcome.is_err() && is_readable && !self.compiler.library_schemas().contains(&name) {
                return Ok(None);
            }
            let compilation = outcome?;
            (self.report)(&compilation);
            let root = compilation.chosen.first();
            self.found
                .insert(name, root.map_or(Found::Faulty(name), |&root| lower(&compilation, root)));
        }
        Ok(self.found.get(&name).cloned())
    }

    /// The finding for a file whose schema is not available.
    pub(crate) fn unknown(&self, header: &Header) -> Finding {
        let named = header.schema_names();
        let problem = match named[..] {
            [] => "the header names no schema in FILE_SCHEMA".into(),
            _ => format!(
                "FILE_SCHEMA names {}, which is not among the schemas given",
                list(&named, "and")
            ),
        };
        let likeliest = self.likeliest(&named).unwrap_or("NAME");
        let advice = format!("`--schema {likeliest}` checks the file against that one");
        let mut finding = Finding::new(FindingKind::Header, format!("{problem}; {advice}"));
        finding.position = header.get("FILE_SCHEMA").and_then(|entity| entity.position);
        finding
    }

    /// The schema that a file most likely means by `named`, among the inputs or else in the libraries.
    fn likeliest(&self, named: &[&str]) -> Option<&'static str> {
        let pick = |known: Vec<&'static str>| match known[..] {
            [only] => Some(only),
            _ => named.iter().find_map(|name| {
                let longer = format!("{}_", name.to_ascii_lowercase());
                let edition =
                    known.iter().find(|other| other.to_ascii_lowercase().starts_with(&longer));
                edition.copied().or_else(|| closest(name, known.iter().copied()))
            }),
        };
        let chosen = self.compilation.iter().flat_map(|compiled| {
            compiled.chosen.iter().map(|&id| compiled.model[id].name.as_str())
        });
        pick(chosen.collect()).or_else(|| {
            pick(self.compiler.library_schemas().into_iter().map(Name::as_str).collect())
        })
    }
}

fn lower(compilation: &Compilation, root: SchemaId) -> Found {
    match !compilation.options.keep_going && compilation.reaches_error(root) {
        true => Found::Faulty(compilation.model[root].name),
        false => Found::Usable(expressc_lower::dictionary(compilation, root).into()),
    }
}
