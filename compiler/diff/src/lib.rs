//! Compares versions of EXPRESS schemas by what they declare.
//!
//! Each declaration is reduced to named parts in a normal form that has no layout, letter case,
//! remarks or meaningless order. So the comparison needs no library, and works on a lone file.
//!
//! The `account` says what became of each declaration and attribute. It also guides migrations and marked
//! documents, and saved layouts share its way to recognise a rename, which is `likeness`.

mod account;
mod change_file;
mod declaration;
#[doc(hidden)]
pub mod likeness;
mod mapping;
mod normal;
mod parts;
mod render;
mod revision;
mod risk;
mod schema;

use std::collections::BTreeMap;

use expressc_driver::{Compilation, Error};
use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::ast::Schema;
use expressc_syntax::{Name, closest};

use self::normal::Normal;
#[doc(hidden)]
pub use self::{
    account::{Account, Hints, Rename, Subject, subjects},
    change_file::{Addition, NewVersion, add_to},
    mapping::{EntryChange, MappingDiff, value_form},
};

/// Every difference between two sets of schemas.
#[derive(Debug)]
#[non_exhaustive]
pub struct Diff {
    /// The schemas that differ, by name.
    pub schemas: Vec<SchemaDiff>,
}

/// What happened to something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Action {
    /// Only the new version has it.
    Added,
    /// Both have it, differently.
    Modified,
    /// Only the old version has it.
    Deleted,
    /// The thing has another name. Only [`SchemaDiff::revisions`] has this.
    Renamed,
    /// The thing is in another schema or entity. Only [`SchemaDiff::revisions`] has this.
    Moved,
}

/// The differences in one schema.
#[derive(Debug)]
#[non_exhaustive]
pub struct SchemaDiff {
    /// The schema's name.
    pub name: Name,
    /// What happened to the schema as a whole.
    pub action: Action,
    /// The number in `version(N)` of the new object identifier, if there is one.
    pub version: Option<u32>,
    /// The number in `version(N)` of the old object identifier, if there is one.
    pub earlier_version: Option<u32>,
    /// The schema's interfaces and then its declarations, paired up by name: a rename is an addition
    /// and a deletion.
    pub changes: Vec<Change>,
    /// The differences with renames and moves as such, and without the text that only follows a rename.
    pub revisions: Vec<Change>,
}

/// One declaration or interface that differs.
#[derive(Debug)]
#[non_exhaustive]
pub struct Change {
    /// What happened to it.
    pub action: Action,
    /// The kind, in the words of change files: `ENTITY`, `USE_FROM` and so on.
    pub kind: &'static str,
    /// The name of the declaration, or of the interfaced schema.
    pub name: Name,
    /// The items added to or deleted from an interface.
    pub interfaced_items: Vec<String>,
    /// What changed inside a modified declaration.
    pub details: Vec<Detail>,
    /// Whether data that was valid may no longer be.
    pub is_breaking: bool,
    /// The name that a renamed declaration had.
    pub old_name: Option<Name>,
    /// The schema from which a declaration has come.
    pub moved_from: Option<Name>,
    /// The schema to which a declaration has gone.
    pub moved_to: Option<Name>,
    /// The declaration in the old and in the new model. Only a revision has these.
    #[doc(hidden)]
    pub items: [Option<ItemId>; 2],
}

impl Change {
    fn new(action: Action, kind: &'static str, name: Name) -> Self {
        Self {
            action,
            kind,
            name,
            interfaced_items: Vec::new(),
            details: Vec::new(),
            is_breaking: false,
            old_name: None,
            moved_from: None,
            moved_to: None,
            items: [None, None],
        }
    }

    fn is_empty(&self) -> bool {
        self.action == Action::Modified && self.details.is_empty()
    }
}

/// One change inside a declaration.
#[derive(Debug)]
#[non_exhaustive]
pub struct Detail {
    /// What happened to the part.
    pub action: Action,
    /// The part, such as `attribute beam` or `rule WR1`.
    pub part: String,
    /// The part's text before, if it has any beyond its name.
    pub old: Option<String>,
    /// The part's text after.
    pub new: Option<String>,
    /// The part's new name if it is renamed, or where it is now if it has moved.
    pub to: Option<String>,
    /// Whether data that was valid may no longer be.
    pub is_breaking: bool,
}

/// One version of one schema.
#[derive(Clone, Copy)]
struct Side<'a> {
    compilation: &'a Compilation,
    schema: SchemaId,
    normal: Normal<'a>,
}

impl<'a> Side<'a> {
    fn new(compilation: &'a Compilation, schema: SchemaId) -> Self {
        Self { compilation, schema, normal: Normal::default() }
    }

    fn syntax(self) -> &'a Schema {
        &self.compilation.model[self.schema].syntax
    }

    fn lookup(self, name: Name) -> Option<ItemId> {
        self.compilation.model.lookup(self.schema, name)
    }
}

/// Compares the chosen schemas of two compilations. Text with a syntax error is compared as text.
/// They pair up by name, except that one lone schema is compared with another whatever their names.
///
/// ```no_run
/// let [old, new] = ["old/arm.exp", "arm.exp"].map(|file| {
///     let mut options = expressc_driver::Options::default();
///     options.inputs.push(file.into());
///     expressc_driver::compile(&options)
/// });
/// print!("{}", expressc_diff::diff(&old?, &new?));
/// # Ok::<(), expressc_driver::Error>(())
/// ```
pub fn diff(old: &Compilation, new: &Compilation) -> Diff {
    Account::new(old, new, &Hints::default()).expect("there is no hint to be wrong").diff()
}

impl Account<'_> {
    /// Compares the chosen schemas, as [`diff`] does.
    pub fn diff(&self) -> Diff {
        let [mut old, new] = [self.old, self.new].map(|compilation| -> Vec<(Name, Side<'_>)> {
            let side = |&schema: &SchemaId| {
                (compilation.model[schema].name, Side::new(compilation, schema))
            };
            compilation.chosen.iter().map(side).collect()
        });
        if let ([(old_name, _)], [(new_name, _)]) = (&mut old[..], &new[..]) {
            *old_name = *new_name;
        }
        let pairs = paired(old, new).into_iter();
        let schemas = pairs.filter_map(|(name, [old, new])| schema::compare(self, name, old, new));
        Diff { schemas: schemas.collect() }
    }

    /// How a schema of the new version differs from what it was, under whatever name.
    pub fn diff_of(&self, schema: SchemaId) -> Option<SchemaDiff> {
        let old = self.earlier_schema(schema).map(|earlier| Side::new(self.old, earlier));
        schema::compare(self, self.new.model[schema].name, old, Some(Side::new(self.new, schema)))
    }
}

/// Narrows both versions to the schemas called `names`, if there are any.
#[doc(hidden)]
pub fn keep_named(versions: &mut [Compilation; 2], names: &[String]) -> Result<(), Error> {
    let known: Vec<Name> = versions
        .iter()
        .flat_map(|version| version.chosen.iter().map(|&schema| version.model[schema].name))
        .collect();
    let wanted: Vec<Name> = names.iter().map(|name| Name::new(name)).collect();
    if let Some(missing) = wanted.iter().find(|name| !known.contains(name)) {
        let near_miss = closest(missing.as_str(), known.iter().map(|name| name.as_str()));
        let error = Error::new(format!("neither version has a schema named `{missing}`"));
        return Err(error.suggest(near_miss));
    }
    for Compilation { chosen, model, .. } in versions {
        chosen.retain(|&schema| wanted.is_empty() || wanted.contains(&model[schema].name));
    }
    Ok(())
}

impl Action {
    fn between<T>(old: &Option<T>, new: &Option<T>) -> Self {
        match (old, new) {
            (None, _) => Self::Added,
            (_, None) => Self::Deleted,
            _ => Self::Modified,
        }
    }
}

/// Pairs the entries of `old` and `new` that have the same key, in the order of the keys.
fn paired<K: Ord, T>(
    old: impl IntoIterator<Item = (K, T)>,
    new: impl IntoIterator<Item = (K, T)>,
) -> BTreeMap<K, [Option<T>; 2]> {
    let mut pairs: BTreeMap<K, [Option<T>; 2]> = BTreeMap::new();
    // The new one goes first, so that a name keeps its new spelling.
    for (key, value) in new {
        pairs.entry(key).or_insert([None, None])[1] = Some(value);
    }
    for (key, value) in old {
        pairs.entry(key).or_insert([None, None])[0] = Some(value);
    }
    pairs
}
