//! Runs the examples in the `tests` folders of some schemas.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expressc_driver::{Compilation, Error, is_ignored};
use expressc_module::{Role, module_name, spellings};
use expressc_runtime::dictionary::NamedType;
use expressc_runtime::probe::Coverage;
use expressc_runtime::{Cause, Dictionary, FindingKind, Header, Store, Validation};
use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::{Name, list};
use walkdir::WalkDir;

use crate::expectation::{Expectation, finding_name};
use crate::{Verdict, Waiver};

const EXTENSIONS: [&str; 4] = ["stp", "step", "p21", "ifc"];
const OTHER_SHAPE: &str = "it does not have the shape of its schema, so its verdicts say nothing; if the \
    schema has changed, `expressc migrate --from OLD --in-place` carries the examples over";
const COMPRESSED: [&str; 4] = ["gz", "zip", "stpz", "ifczip"];

/// Where the examples of a schema are: `tests`, beside its file.
pub fn tests_folder(compilation: &Compilation, schema: SchemaId) -> PathBuf {
    compilation.path_of(schema).with_file_name("tests")
}

/// Whether the name of a file says that it is packed, as no example may be.
pub fn is_compressed(path: &Path) -> bool {
    has_extension(path, COMPRESSED)
}

/// How an example did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// It has the findings that it expects, and no other.
    Passed,
    /// It has not, or it could not be run.
    #[default]
    Failed,
    /// It is for a schema that this run leaves out, or it is compressed.
    Ignored,
}

/// One file that has been run.
#[derive(Default)]
pub struct Example {
    /// How it did.
    pub status: Status,
    /// Whether it fails because it is written for another version of its schema, as far as that shows.
    pub has_other_shape: bool,
    /// The content of the file.
    pub text: String,
    /// The findings that it expects, by name.
    pub expected: Vec<String>,
    /// The faults that it does not expect.
    pub unexpected: Verdict,
    /// What else is wrong, or why it is ignored.
    pub problems: Vec<String>,
    /// The entities of chosen schemas that its instances have as their last subtypes, in the order of the file.
    pub entities: Vec<ItemId>,
}

/// The examples of the chosen schemas.
pub struct Suite<'c> {
    /// The schemas.
    pub compilation: &'c Compilation,
    pub(crate) waivers: Vec<Waiver>,
    dictionaries: BTreeMap<SchemaId, Arc<Dictionary>>,
    /// The verdicts in the examples that passed, by the schema that each names.
    pub(crate) coverage: BTreeMap<SchemaId, Coverage>,
    /// The verdicts in the examples that expect no finding.
    pub(crate) valid_coverage: BTreeMap<SchemaId, Coverage>,
    /// The entities that a valid example has.
    pub(crate) exemplified: BTreeSet<ItemId>,
}

impl<'c> Suite<'c> {
    /// Nothing is read yet.
    pub fn new(compilation: &'c Compilation, waivers: Vec<Waiver>) -> Self {
        Self {
            compilation,
            waivers,
            dictionaries: BTreeMap::new(),
            coverage: BTreeMap::new(),
            valid_coverage: BTreeMap::new(),
            exemplified: BTreeSet::new(),
        }
    }

    /// The Part 21 files in the folders, at any depth, in order of name.
    pub fn files(&self) -> Result<Vec<PathBuf>, Error> {
        let folders: BTreeSet<_> = self
            .compilation
            .chosen
            .iter()
            .map(|&schema| tests_folder(self.compilation, schema))
            .collect();
        let mut files = BTreeSet::new();
        for folder in folders.iter().filter(|folder| folder.is_dir()) {
            let entries = WalkDir::new(folder).into_iter();
            for entry in entries.filter_entry(|entry| !is_ignored(entry.file_name())) {
                let path =
                    entry.map_err(|error| Error::io("read", folder, &error.into()))?.into_path();
                if (has_extension(&path, EXTENSIONS) || has_extension(&path, COMPRESSED))
                    && !path.is_dir()
                {
                    files.insert(path);
                }
            }
        }
        Ok(files.into_iter().collect())
    }

    /// The view from a schema, lowered once.
    pub fn dictionary(&mut self, schema: SchemaId) -> Arc<Dictionary> {
        let entry = self.dictionaries.entry(schema);
        Arc::clone(
            entry.or_insert_with(|| expressc_lower::dictionary(self.compilation, schema).into()),
        )
    }

    /// The rules that are left out.
    pub fn skipped_rules(&self) -> Vec<String> {
        self.waivers.iter().map(|waiver| waiver.rule.clone()).collect()
    }

    /// Validates one file, and holds its findings against those that it expects.
    pub fn run(&mut self, path: &Path) -> Example {
        if has_extension(path, COMPRESSED) {
            let problems = vec!["an example must be a plain text file".into()];
            return Example { status: Status::Ignored, problems, ..Example::default() };
        }
        let text = match self.compilation.read_text(path) {
            Ok(decoded) => decoded.text,
            Err(unreadable) => {
                return Example {
                    problems: vec![unreadable.into_error(path).to_string()],
                    ..Example::default()
                };
            }
        };
        let Expectation { names: expected, problems } = Expectation::read(&text);
        let mut example = Example { expected, problems, text, ..Example::default() };
        let (header, faults) = Header::from_part21(example.text.as_bytes());
        let names = header.schema_names();
        match first_schema(self.compilation, &names) {
            Some(schema) => self.validate(&mut example, schema),
            None if names.is_empty() => {
                example.unexpected.findings = faults;
                example.problems.push("the header names no schema in FILE_SCHEMA".into());
            }
            None => {
                example
                    .problems
                    .push(format!("its schema {} is not among the inputs", list(&names, "and")));
                if names.iter().any(|name| self.is_left_out(name)) {
                    example.status = Status::Ignored;
                }
            }
        }
        example
    }

    /// Whether a schema that is not compiled may well exist: the run is about other schemas, or
    /// about the other half of its module. Any other name is taken for a mistake.
    fn is_left_out(&self, name: &str) -> bool {
        let Compilation { model, chosen, options, .. } = self.compilation;
        let module = Role::of(Name::new(name)).map(|role| role.module_of(name));
        let mut modules = chosen.iter().filter_map(|&schema| module_name(model, schema));
        !options.schemas.is_empty()
            || module.is_some_and(|module| modules.any(|own| own.eq_ignore_ascii_case(module)))
    }

    fn validate(&mut self, example: &mut Example, schema: SchemaId) {
        let mut store = Store::from_part21(self.dictionary(schema), example.text.as_bytes());
        self.waivers.iter().for_each(|waiver| _ = store.skip_rule(&waiver.rule));
        let mut options = Validation::default();
        (options.explain, options.threads) = (true, Some(NonZeroUsize::MIN));
        let (mut findings, coverage) = store.validate_with_coverage(options);
        for name in &example.expected {
            if !findings.iter().any(|finding| finding_name(finding).eq_ignore_ascii_case(name)) {
                example.problems.push(why_unmet(store.dictionary(), name));
            }
        }
        // The error of that instance decides the test.
        findings.retain(|finding| finding.cause != Some(Cause::InvalidInstance));
        findings.retain(|finding| {
            !finding.evaluated
                || !example
                    .expected
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(finding_name(finding)))
        });
        example.entities = self.entities_in(&store, schema);
        if findings.is_empty() && example.problems.is_empty() {
            example.status = Status::Passed;
            if example.expected.is_empty() {
                self.valid_coverage.entry(schema).or_default().absorb(coverage.clone());
                self.exemplified.extend(&example.entities);
            }
            self.coverage.entry(schema).or_default().absorb(coverage);
        }
        let is_structural = findings.iter().any(|finding| finding.kind == FindingKind::Structure);
        if is_structural && store.has_other_shape() {
            example.has_other_shape = true;
            example.problems = vec![OTHER_SHAPE.into()];
            findings.retain(|finding| finding.kind == FindingKind::Structure);
        }
        example.unexpected = Verdict { findings, store: Some(store), ..Verdict::default() };
    }

    fn entities_in(&self, store: &Store, schema: SchemaId) -> Vec<ItemId> {
        let (model, mut entities) = (&self.compilation.model, Vec::new());
        for class in store.instances().filter_map(|id| store.class_of(id).ok()) {
            for &leaf in &class.leaves {
                let item = model
                    .lookup(schema, Name::new(store.dictionary().keyword(NamedType::Entity(leaf))));
                let own =
                    item.filter(|&item| self.compilation.chosen.contains(&model.home(item).schema));
                entities.extend(own.filter(|item| !entities.contains(item)));
            }
        }
        entities
    }
}

/// The first of the schemas in a header that was compiled, as a short or a long form.
pub(crate) fn first_schema(compilation: &Compilation, names: &[&str]) -> Option<SchemaId> {
    names.iter().copied().flat_map(spellings).find_map(|name| compilation.model.schema_named(name))
}

fn has_extension(path: &Path, known: [&str; 4]) -> bool {
    path.extension()
        .is_some_and(|extension| known.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Why an example does not have a finding that it expects.
fn why_unmet(dictionary: &Dictionary, name: &str) -> String {
    let is_attribute = dictionary
        .attributes()
        .any(|(id, _)| dictionary.attribute_name(id).eq_ignore_ascii_case(name));
    match dictionary.rules_named(name) {
        Ok(rules) if !rules[0].eq_ignore_ascii_case(name) => {
            format!("it expects {name}, but a finding names one clause, such as {}", rules[0])
        }
        Ok(_) => format!("it expects {name}, but does not break that rule"),
        Err(error) if name.contains('.') && !is_attribute => {
            format!("it expects {name}, but {error}")
        }
        Err(_) => format!("it expects {name}, but has no such finding"),
    }
}
