//! Migrates one file after another, and keeps the dictionaries between them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use expressc_diff::Account;
use expressc_driver::Error;
use expressc_runtime::written::{Edit, FileText, apply};
use expressc_runtime::{FindingKind, Header, Store};
use expressc_sample::{is_unedited_sample, resealed};
use expressc_sema::SchemaId;
use expressc_syntax::list;
use expressc_validate::{Waiver, expected_findings};

use crate::broken::{Broken, newly_broken};
use crate::decisions::{Decisions, Settled};
use crate::header;
use crate::instances::{Rewritten, rewrite};
use crate::tally::Tally;
use crate::views::Views;

/// How to migrate, apart from the decisions.
#[derive(Default)]
pub struct Settings {
    /// The new schema of every file, whatever its header says.
    pub schema: Option<SchemaId>,
    /// Whether to leave WHERE rules and global rules out of the check of the result.
    pub skips_rules: bool,
    /// The rules that the project leaves out.
    pub waivers: Vec<Waiver>,
    /// Whether to migrate the rest of a file that has instances which cannot be read.
    pub keep_going: bool,
}

/// Migrates files between the versions of an account.
pub struct Migrator<'c> {
    account: &'c Account<'c>,
    settled: Settled,
    settings: Settings,
    views: BTreeMap<[SchemaId; 2], Views<'c>>,
}

/// What came of one file.
#[derive(Default)]
pub struct Migrated {
    /// The new file. It is of no use if the tally has a question.
    pub bytes: Vec<u8>,
    /// How many instances the old file has.
    pub instances: usize,
    /// How many instances are changed or removed.
    pub changed: usize,
    /// Whether the file was left as it is because it has been migrated before.
    pub was_current: bool,
    /// What was done, and what must be decided.
    pub tally: Tally,
    /// What the new file breaks, and the old one did not.
    pub broken: Vec<Broken>,
}

/// Why a file cannot be migrated, whatever is decided.
#[derive(Debug)]
pub struct Refusal {
    /// Where the cause is.
    pub line: Option<u32>,
    /// What the user can do.
    pub help: &'static str,
    message: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl<'c> Migrator<'c> {
    /// It fails if a decision names nothing.
    pub fn new(
        account: &'c Account<'c>,
        decisions: &Decisions,
        settings: Settings,
    ) -> Result<Self, Error> {
        let settled = Settled::new(decisions, &account.old.model, &account.new.model)?;
        Ok(Self { account, settled, settings, views: BTreeMap::new() })
    }

    /// An `Err` is a mistake in a decision.
    pub fn migrate(
        &mut self,
        path: &Path,
        bytes: &[u8],
    ) -> Result<Result<Migrated, Refusal>, Error> {
        let roots = match self.roots(bytes) {
            Ok(Some(roots)) => roots,
            Ok(None) => return Ok(Ok(Migrated::current(bytes))),
            Err(refusal) => return Ok(Err(refusal)),
        };
        let views = match self.views.entry(roots) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(free) => free.insert(Views::new(self.account, &self.settled, roots)?),
        };
        Ok(migrate(views, &self.settings, path, bytes))
    }

    /// The old and the new schema of a file. There are none if only the new version has its schema.
    fn roots(&self, bytes: &[u8]) -> Result<Option<[SchemaId; 2]>, Refusal> {
        let (account, (header, faults)) = (self.account, Header::from_part21(bytes));
        let line = header.get("FILE_SCHEMA").and_then(|entry| Some(entry.position?.line));
        let refusal = |message, help| Refusal { line, help, message };
        if let Some(fault) = faults.first().filter(|_| header.entities.is_empty()) {
            return Err(refusal(fault.message.clone(), "`expressc validate` says more"));
        }
        let (names, chosen) = (header.schema_names(), self.settings.schema);
        let named = header::root(&account.old.model, &names);
        if named.is_none() && header::root(&account.new.model, &names).is_some() {
            return Ok(None);
        }
        let Some(old) = named.or_else(|| account.earlier_schema(chosen?)) else {
            let names = if names.is_empty() { "no schema".into() } else { list(&names, "and") };
            let message = format!("FILE_SCHEMA names {names}, which neither version has");
            return Err(refusal(message, "name the new schema with `--schema`"));
        };
        let gone = || {
            let message =
                format!("the new version has no schema `{}`", account.old.model[old].name);
            refusal(message, "say what it is called now, with `--rename OLD=NEW`")
        };
        Ok(Some([old, chosen.or(account.schema(old)).ok_or_else(gone)?]))
    }
}

impl Migrated {
    fn current(bytes: &[u8]) -> Self {
        Self { bytes: bytes.to_vec(), was_current: true, ..Self::default() }
    }
}

fn migrate(
    views: &Views<'_>,
    settings: &Settings,
    path: &Path,
    bytes: &[u8],
) -> Result<Migrated, Refusal> {
    let read_as_new =
        |bytes: &[u8]| Store::from_part21_values(Arc::clone(&views.new.dictionary), bytes);
    let old = Store::from_part21(Arc::clone(&views.old.dictionary), bytes);
    let file = FileText::of(&old).expect("the store keeps its text");
    let mut rewritten = rewrite(views, path, &old, &file);
    let keeps_name = header::root(&views.account.new.model, &old.header().schema_names())
        == Some(views.new.root());
    if keeps_name
        && (rewritten.has_new_labels
            || rewritten.has_misfits && fits_better(&read_as_new(bytes), &old))
    {
        return Ok(Migrated::current(bytes));
    }
    check_is_readable(views, &old, &file, &rewritten, settings)?;
    let (instances, changed) = (old.instances().count(), rewritten.edits.len());
    rewritten.edits.extend(header::edits(
        views.account,
        [views.old.root(), views.new.root()],
        &file,
    ));
    let mut new = file.encode(with_new_expectations(views, apply(&file.bytes, rewritten.edits)));
    if may_be_sample(&old) && is_unedited_sample(bytes) {
        new = resealed(new);
    }
    let broken = match rewritten.tally.questions.is_empty() {
        true => {
            newly_broken(views, [old, read_as_new(&new)], &settings.waivers, !settings.skips_rules)
        }
        false => Vec::new(),
    };
    Ok(Migrated {
        bytes: new,
        instances,
        changed,
        was_current: false,
        tally: rewritten.tally,
        broken,
    })
}

/// A quick test, so that most files need no checksum.
fn may_be_sample(store: &Store) -> bool {
    store.header().file_name().preprocessor_version.starts_with("expressc")
}

/// Whether one file, read by both versions, has been written for the new one.
fn fits_better(new: &Store, old: &Store) -> bool {
    !new.has_other_shape() && old.has_other_shape()
}

/// What cannot be read cannot be migrated. An example may have such text on purpose.
fn check_is_readable(
    views: &Views<'_>,
    store: &Store,
    file: &FileText<'_>,
    rewritten: &Rewritten,
    settings: &Settings,
) -> Result<(), Refusal> {
    let is_foreign = |name: &&str| {
        header::schema_named(&views.account.old.model, name) != Some(views.old.root())
    };
    if let Some(other) =
        store.section_schemas().into_iter().find(is_foreign).filter(|_| store.has_own_section())
    {
        let message = format!(
            "a DATA section has the schema {other}, and a file is migrated for one schema only"
        );
        return Err(Refusal { line: None, help: "split the file", message });
    }
    let is_excused = |kind: FindingKind| {
        settings.keep_going
            || expected_findings(&file.bytes)
                .iter()
                .any(|(_, name)| name.eq_ignore_ascii_case(kind.as_str()))
    };
    let help = "correct it first, or leave it as it is with `--keep-going`";
    if let Some(line) = file.first_damaged_line().filter(|_| !is_excused(FindingKind::Syntax)) {
        return Err(Refusal {
            line: Some(line),
            help,
            message: "this instance cannot be read".into(),
        });
    }
    match rewritten.malformed.filter(|_| !is_excused(FindingKind::Structure)) {
        Some(instance) => {
            let message = format!(
                "#{} does not have the values that the old version asks for",
                instance.number
            );
            Err(Refusal { line: Some(instance.line), help, message })
        }
        None => Ok(()),
    }
}

fn with_new_expectations(views: &Views<'_>, text: Vec<u8>) -> Vec<u8> {
    let renamed = expected_findings(&text).into_iter().filter_map(|(old, name)| {
        let new = views.account.finding_name(views.old.root(), &name)?;
        (!new.eq_ignore_ascii_case(&name)).then(|| Edit { old, new: new.into() })
    });
    let edits: Vec<Edit> = renamed.collect();
    if edits.is_empty() { text } else { apply(&text, edits) }
}
