//! Runs the examples in the `tests` folders of some schemas, and keeps count of what they cover.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expressc_driver::{Compilation, Decoded, Error};
use expressc_module::{Role, module_name};
use expressc_runtime::dictionary::NamedType;
use expressc_runtime::probe::Coverage;
use expressc_runtime::{Dictionary, Header, Store, Validation};
use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::{Name, list};
use walkdir::WalkDir;

use crate::expectation::{expected, finding_name};
use crate::schemas::spellings;
use crate::{Verdict, Waiver};

const EXTENSIONS: [&str; 4] = ["stp", "step", "p21", "ifc"];

/// Where the examples of a schema are: `tests`, beside its file.
pub fn tests_folder(compilation: &Compilation, schema: SchemaId) -> PathBuf {
    compilation.path_of(schema).with_file_name("tests")
}

/// How an example did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// It has the findings that it expects, and no other.
    Passed,
    /// It has not, or it could not be run.
    #[default]
    Failed,
    /// It is for a schema that this run leaves out.
    Ignored,
}

/// One file that has been run.
#[derive(Default)]
pub struct Example {
    /// How it did.
    pub status: Status,
    /// Its content.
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
    waivers: Vec<Waiver>,
    dictionaries: BTreeMap<SchemaId, Arc<Dictionary>>,
    /// The verdicts in the examples that passed, by the schema that each names.
    coverage: BTreeMap<SchemaId, Coverage>,
    /// The entities that a valid example has.
    exemplified: BTreeSet<ItemId>,
}

impl<'c> Suite<'c> {
    /// Nothing is read yet.
    pub fn new(compilation: &'c Compilation, waivers: Vec<Waiver>) -> Self {
        Self {
            compilation,
            waivers,
            dictionaries: BTreeMap::new(),
            coverage: BTreeMap::new(),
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
            for entry in WalkDir::new(folder) {
                let path =
                    entry.map_err(|error| Error::io("read", folder, &error.into()))?.into_path();
                let extension = path.extension().unwrap_or_default();
                if EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
                    && path.is_file()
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
        let text = match Decoded::read(path, self.compilation.options.encoding) {
            Ok(decoded) => decoded.text,
            Err(unreadable) => {
                return Example {
                    problems: vec![unreadable.into_error(path).to_string()],
                    ..Example::default()
                };
            }
        };
        let mut example = Example { expected: expected(&text), text, ..Example::default() };
        let (header, faults) = Header::from_part21(example.text.as_bytes());
        let names = header.schema_names();
        match names
            .iter()
            .copied()
            .flat_map(spellings)
            .find_map(|name| self.compilation.model.schema_named(name))
        {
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
                example.problems.push(match store.dictionary().rules_named(name) {
                    Err(error) => {
                        format!("it expects {name}, but has no such finding, and {error}")
                    }
                    Ok(_) => format!("it expects {name}, but does not break that rule"),
                });
            }
        }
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
            self.coverage.entry(schema).or_default().absorb(coverage);
            self.exemplified
                .extend(example.entities.iter().filter(|_| example.expected.is_empty()));
        }
        example.unexpected = Verdict { findings, store: Some(store), skipped: Vec::new() };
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

    /// The names of the entities that a schema declares.
    pub fn own_entities(&self, schema: SchemaId) -> Vec<&'static str> {
        let model = &self.compilation.model;
        let entities = model[schema].items.iter().filter(|item| matches!(item, ItemId::Entity(_)));
        entities.map(|&item| model.name(item).as_str()).collect()
    }

    /// The names of the rules that a schema declares, but for those that are skipped.
    pub fn own_rules(&mut self, schema: SchemaId) -> Vec<String> {
        let (dictionary, model) = (self.dictionary(schema), &self.compilation.model);
        let skipped: Vec<_> = self
            .waivers
            .iter()
            .flat_map(|waiver| dictionary.rules_named(&waiver.rule).unwrap_or_default())
            .collect();
        let mut by_declaration = BTreeMap::<_, Vec<_>>::new();
        for rule in dictionary.rule_names().filter(|rule| !skipped.contains(rule)) {
            by_declaration.entry(rule.split('.').next()).or_default().push(rule.to_owned());
        }
        let rules = model[schema]
            .items
            .iter()
            .filter_map(|&item| by_declaration.remove(&Some(model.name(item).as_str())));
        rules.flatten().collect()
    }

    /// Whether an example that passed has given this verdict to a rule of a schema.
    pub fn has_verdict(&self, schema: SchemaId, rule: &str, verdict: bool) -> bool {
        let model = &self.compilation.model;
        let views = self
            .coverage
            .iter()
            .filter(|&(&root, _)| root == schema || model.reaches(root, schema));
        let mut counts = views.filter_map(|(_, coverage)| coverage.0.get(rule));
        counts.any(|counts| (if verdict { counts.true_count } else { counts.false_count }) > 0)
    }

    /// Whether a valid example has an instance of an entity of a schema, or of a subtype.
    pub fn has_example(&self, schema: SchemaId, entity: &str) -> bool {
        let model = &self.compilation.model;
        let Some(ItemId::Entity(entity)) = model.lookup(schema, Name::new(entity)) else {
            return false;
        };
        self.exemplified.iter().any(
            |item| matches!(*item, ItemId::Entity(leaf) if model[leaf].lineage.contains(&entity)),
        )
    }
}
