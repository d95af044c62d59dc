//! What an author says about the changes, in `--rename` and `--drop`.

use std::str::FromStr;

use expressc_driver::Error;
use expressc_sema::{AttributeId, ItemId, Model, SchemaId, TypeBody, TypeId};
use expressc_syntax::{Name, closest};

/// What cannot be hints from the schemas.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// What has another name now.
    pub renames: Vec<Rename>,
    /// The old names that are not to be taken for renamed.
    pub dropped: Vec<String>,
}

/// `OLD=NEW`, where OLD is a schema, a declaration, `ENTITY.ATTRIBUTE` or `ENUMERATION.ITEM`.
#[derive(Clone, Debug)]
pub struct Rename {
    /// The name in the old version.
    pub old: String,
    /// The name in the new version.
    pub new: String,
}

impl FromStr for Rename {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=').map(|(old, new)| (old.trim(), new.trim())) {
            Some((old, new)) if !old.is_empty() && !new.is_empty() => {
                Ok(Self { old: old.into(), new: new.into() })
            }
            _ => Err("write OLD=NEW, or ENTITY.OLD=NEW for an attribute"),
        }
    }
}

impl Rename {
    /// The new name without what qualifies it.
    pub(super) fn new_name(&self) -> Name {
        Name::new(self.new.rsplit('.').next().unwrap_or_default())
    }

    /// The error for a new name that is none of the `known` ones of `what` kind.
    pub(super) fn unknown(&self, what: &str, known: impl Iterator<Item = Name>) -> Error {
        let Self { old, new } = self;
        Error::new(format!("cannot rename `{old}`: the new version has no {what} `{new}`"))
            .suggest(closest(self.new_name().as_str(), known.map(Name::as_str)))
    }
}

/// What an option can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A schema.
    Schema(SchemaId),
    /// A declaration.
    Item(ItemId),
    /// The first declaration of an attribute, with the entity through which it was named.
    Attribute(ItemId, AttributeId),
    /// An item, with the enumeration that lists it.
    EnumerationItem(TypeId, Name),
}

/// All that `[SCHEMA.]DECLARATION[.PART]` or `SCHEMA` names in `model`, which is that of this `version`.
pub fn subjects(model: &Model, path: &str, version: &str) -> Result<Vec<Subject>, Error> {
    let names: Vec<Name> = path.split('.').map(Name::new).collect();
    let declared = || super::declarations::declarations(model);
    let mut found: Vec<Subject> =
        declared().filter_map(|item| in_item(model, item, &names)).collect();
    if let Some(schema) = model.schema_named(names[0]).filter(|_| found.is_empty()) {
        let items = model[schema].items.iter();
        found.extend(items.filter_map(|&item| in_item(model, item, &names[1..])));
        found.extend((names.len() == 1).then_some(Subject::Schema(schema)));
    }
    if !found.is_empty() {
        return Ok(found);
    }
    let known: Vec<String> = match declared().find(|&item| model.name(item) == names[0]) {
        Some(ItemId::Entity(entity)) => {
            let attributes = model.declared_attributes(entity);
            attributes.map(|it| format!("{}.{}", names[0], model[it].name)).collect()
        }
        Some(item) => model.parts(item).iter().map(|it| format!("{}.{it}", names[0])).collect(),
        None => declared().map(|item| model.name(item).to_string()).collect(),
    };
    Err(Error::new(format!("the {version} version has no `{path}`"))
        .suggest(closest(path, known.iter().map(String::as_str))))
}

fn in_item(model: &Model, item: ItemId, names: &[Name]) -> Option<Subject> {
    match (names.strip_prefix(&[model.name(item)])?, item) {
        ([], _) => Some(Subject::Item(item)),
        (&[name], ItemId::Entity(entity)) => {
            let attribute = *model.find_attributes(entity, name).last()?;
            Some(Subject::Attribute(item, model[attribute].origin))
        }
        (&[name], ItemId::Type(ty)) => {
            let lists = |&ty: &TypeId| {
                matches!(&model[ty].body, TypeBody::Enumeration(list)
                    if list.items.iter().any(|item| item.name == name))
            };
            let ty = model.fundamental(ty);
            let mut related = model.bases(ty).chain(model[ty].extensions.iter().copied());
            Some(Subject::EnumerationItem(related.find(lists)?, name))
        }
        _ => None,
    }
}

/// Hints with their old names resolved.
pub(super) struct ResolvedHints<'h> {
    pub(super) renames: Vec<(Subject, &'h Rename)>,
    pub(super) dropped: Vec<Subject>,
}

impl Hints {
    pub(super) fn resolve(&self, old: &Model) -> Result<ResolvedHints<'_>, Error> {
        let mut resolved = ResolvedHints { renames: Vec::new(), dropped: Vec::new() };
        for rename in &self.renames {
            resolved
                .renames
                .extend(subjects(old, &rename.old, "old")?.into_iter().map(|it| (it, rename)));
        }
        for name in &self.dropped {
            resolved.dropped.extend(subjects(old, name, "old")?);
        }
        Ok(resolved)
    }
}
