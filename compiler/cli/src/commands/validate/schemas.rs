//! Finds the schema that a file names.

use std::collections::BTreeMap;
use std::sync::Arc;

use expressc_driver::{Compilation, Error, Level, Lints, Options};
use expressc_runtime::{Dictionary, Finding, FindingKind, Header};
use expressc_syntax::{Name, closest, list};

use crate::console::{Console, Outcome};

pub(super) struct Schemas<'a> {
    console: &'a Console,
    options: Options,
    /// The inputs or the schemas named, unless there are only libraries.
    compilation: Option<Compilation>,
    dictionaries: BTreeMap<Name, Arc<Dictionary>>,
}

impl<'a> Schemas<'a> {
    pub(super) fn new(mut options: Options, console: &'a Console) -> Outcome<Self> {
        let has_inputs = !options.inputs.is_empty() || !options.schemas.is_empty();
        if !has_inputs && options.libraries.is_empty() {
            let help = "name its file or folder with `--express`, or a library with `-I`";
            return Err(Error::new("there is no schema to validate against").help(help).into());
        }
        // The data is on trial here. Warnings about the schema are for `check`.
        options.lints = Lints::default();
        options.lints.set(Lints::WARNINGS, Level::Allow);
        let compilation = has_inputs.then(|| expressc_driver::compile(&options)).transpose()?;
        if let Some(compilation) = &compilation {
            console.report_before_output(
                &compilation.sources,
                &compilation.diagnostics,
                &options,
            )?;
        }
        Ok(Self { console, options, compilation, dictionaries: BTreeMap::new() })
    }

    /// The dictionary for a file, or the finding that says why there is none.
    pub(super) fn for_header(
        &mut self,
        header: &Header,
    ) -> Outcome<Result<Arc<Dictionary>, Finding>> {
        let names: Vec<_> = match &self.options.schemas[..] {
            [only] => vec![Name::new(only)],
            _ => header.schema_names().into_iter().flat_map(spellings).collect(),
        };
        if let Some(compilation) = &self.compilation {
            let model = &compilation.model;
            let loaded = || names.iter().filter_map(|&name| model.schema_named(name));
            let chosen = loaded().find(|id| compilation.chosen.contains(id));
            if let Some(root) = chosen.or_else(|| loaded().next()) {
                let lower = || Arc::new(expressc_rust::dictionary(compilation, root));
                let dictionary = self.dictionaries.entry(model[root].name).or_insert_with(lower);
                return Ok(Ok(Arc::clone(dictionary)));
            }
        }
        for &name in &names {
            if let Some(dictionary) = self.in_libraries(name)? {
                return Ok(Ok(dictionary));
            }
        }
        Ok(Err(self.unknown(header)))
    }

    fn in_libraries(&mut self, name: Name) -> Outcome<Option<Arc<Dictionary>>> {
        if !self.dictionaries.contains_key(&name) && !self.options.libraries.is_empty() {
            let mut options = self.options.clone();
            options.schemas = vec![name.to_string()];
            let mut compiler = expressc_driver::Compiler::new(options);
            let outcome = compiler.compile();
            let is_readable = self.options.libraries.iter().all(|it| it.exists());
            if outcome.is_err() && is_readable && !compiler.library_schemas().contains(&name) {
                return Ok(None);
            }
            let compilation = outcome?;
            self.console.report_before_output(
                &compilation.sources,
                &compilation.diagnostics,
                &self.options,
            )?;
            if let Some(&root) = compilation.chosen.first() {
                let dictionary = expressc_rust::dictionary(&compilation, root);
                self.dictionaries.insert(name, Arc::new(dictionary));
            }
        }
        Ok(self.dictionaries.get(&name).cloned())
    }

    fn unknown(&self, header: &Header) -> Finding {
        let named = header.schema_names();
        let known: Vec<_> = self
            .compilation
            .iter()
            .flat_map(|it| it.chosen.iter().map(|&id| it.model[id].name.as_str()))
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
        finding.position = header.get("FILE_SCHEMA").and_then(|it| it.position);
        finding
    }
}

/// A short form and its long form describe the same data.
fn spellings(name: &str) -> [Name; 2] {
    let upper = name.to_ascii_uppercase();
    let other = upper.strip_suffix("_LF").map_or_else(|| format!("{upper}_LF"), String::from);
    [Name::new(name), Name::new(&other)]
}
