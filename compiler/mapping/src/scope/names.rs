//! Looks names up, and says so when they are unknown.

use expressc_module::Word;
use expressc_sema::{AttributeId, ItemId, NamedType, Tagged};
use expressc_syntax::{Diagnostic, Name, all_closest, list};

use super::Scope;
use crate::codes;
use crate::path::Term;
use crate::report::Report;
use crate::steps::Place;

/// A suggestion searches every name in the view, so only about this many findings get one.
const SUGGESTION_LIMIT: usize = 200;

/// Says what an item is, if it is of the kind that is wanted.
pub(crate) type ItemFilter<T> = fn(ItemId) -> Option<T>;

impl Scope<'_> {
    pub(crate) fn find(&self, name: &str) -> Option<ItemId> {
        self.items.get(&Name::existing(name)?).copied()
    }

    /// What `term` names, with no message if it names nothing.
    pub(crate) fn find_place(&self, term: &Term<'_>) -> Option<Place> {
        let ty = self.find(term.head.as_str())?.as_named_type()?;
        let Some(name) = term.attribute else { return Some(ty.into()) };
        Some(Place { ty, attribute: Some(*self.attributes_named(ty, name).first()?) })
    }

    /// The place that a term names. Links the names in it, or reports the one that is unknown.
    pub(crate) fn place(&self, term: &Term<'_>, report: &mut Report) -> Option<Place> {
        let ty = self.named_type(term.head, report)?;
        let Some(name) = term.attribute else { return Some(ty.into()) };
        Some(Place { ty, attribute: Some(self.attribute(ty, name, report)?) })
    }

    pub(crate) fn named_type(&self, name: Word<'_>, report: &mut Report) -> Option<NamedType> {
        self.resolve(name, "entity or type", ItemId::as_named_type, report)
    }

    /// The item `name`, if `filter` admits it. Either links the name or reports it as no `kind`.
    pub(crate) fn resolve<T>(
        &self,
        name: Word<'_>,
        kind: &str,
        filter: ItemFilter<T>,
        report: &mut Report,
    ) -> Option<T> {
        let found = self.find(name.as_str());
        if let Some((item, selected)) = found.and_then(|item| Some((item, filter(item)?))) {
            report.link(name, Tagged::Item(item), self.root());
            return Some(selected);
        }
        // A name that a schema lacks too is one fault, and it is reported there.
        if self.is_faulty(name) {
            return None;
        }
        if found.is_none() && self.has_hidden_names() {
            report.unjudged.push((name.span(), self.root()));
            return None;
        }
        let root = self.model[self.root()].name;
        let error = unknown(name, format!("`{root}` has no {kind} `{name}`"));
        report.add(match (found, self.declarer_outside(name)) {
            (Some(other), _) => error.label(format!("this is a {}", self.model.kind_name(other))),
            (_, Some(schema)) => {
                error.note(format!("`{schema}` declares it, but `{root}` does not interface it"))
            }
            _ if report.diagnostics.len() >= SUGGESTION_LIMIT => error,
            _ => error.suggest_any(self.near_names(name, filter)),
        });
        None
    }

    /// The name that the unknown `name` was most likely meant to be.
    pub(crate) fn near_names<T>(&self, name: Word<'_>, filter: ItemFilter<T>) -> Vec<&'static str> {
        let candidates = self.items.iter().filter(|&(_, &item)| filter(item).is_some());
        all_closest(name.as_str(), candidates.map(|(name, _)| name.as_str()))
    }

    /// Whether an error in a schema may keep some names out of the view.
    pub(crate) fn has_hidden_names(&self) -> bool {
        self.model.causes_of_hidden_names(self.root()).next().is_some()
    }

    /// Reports `error`, unless a fault in one of `types` may be its cause.
    pub(crate) fn report_unless_damaged(
        &self,
        types: impl IntoIterator<Item = NamedType>,
        error: Diagnostic,
        report: &mut Report,
    ) {
        if types.into_iter().any(|ty| self.is_damaged(ty)) {
            report.unjudged.push((error.primary.span, self.root()));
        } else {
            report.add(error);
        }
    }

    fn is_faulty(&self, name: Word<'_>) -> bool {
        Name::existing(name.as_str()).is_some_and(|name| self.faulty_names.contains(&name))
    }

    /// A schema that declares `name` without its coming into the view. One that the root reaches is first.
    fn declarer_outside(&self, name: Word<'_>) -> Option<Name> {
        let (model, name) = (self.model, Name::existing(name.as_str())?);
        let mut declared =
            model.reached_schemas(self.root()).filter_map(|schema| model.lookup(schema, name));
        let item = declared.find(|&item| !self.view.contains(item))?;
        Some(model[model.home(item).schema].name)
    }

    pub(crate) fn attributes_named(&self, owner: NamedType, name: Word<'_>) -> Vec<AttributeId> {
        match (owner, Name::existing(name.as_str())) {
            (NamedType::Entity(entity), Some(name)) => self.model.find_attributes(entity, name),
            _ => Vec::new(),
        }
    }

    /// The latest declaration of an attribute of `owner`. Either links the name or reports it.
    pub(crate) fn attribute(
        &self,
        owner: NamedType,
        name: Word<'_>,
        report: &mut Report,
    ) -> Option<AttributeId> {
        let (model, entity) = (self.model, self.name(owner));
        match self.attributes_named(owner, name)[..] {
            [attribute] => {
                report.link(name, Tagged::Attribute(attribute), self.root());
                return Some(attribute);
            }
            _ if self.is_damaged(owner) => report.unjudged.push((name.span(), self.root())),
            [] => report.add(
                unknown(name, format!("`{entity}` has no attribute `{name}`"))
                    .also(model.ident(owner).span, "declared here")
                    .suggest_any(self.near_attributes(owner, name)),
            ),
            ref several => {
                let owners = several.iter().map(|&id| format!("`{}`", self.name(model[id].owner)));
                let error =
                    unknown(name, format!("`{entity}` has more than one attribute `{name}`"));
                report.add(
                    error.help(format!("say whether that of {} is meant", list(owners, "or"))),
                );
            }
        }
        None
    }

    pub(crate) fn near_attribute(&self, owner: NamedType, name: Word<'_>) -> Option<AttributeId> {
        let NamedType::Entity(entity) = owner else { return None };
        self.model
            .find_attributes(entity, Name::existing(self.near_attributes(owner, name).first()?)?)
            .pop()
    }

    fn near_attributes(&self, owner: NamedType, name: Word<'_>) -> Vec<&'static str> {
        let (NamedType::Entity(entity), model) = (owner, self.model) else { return Vec::new() };
        all_closest(
            name.as_str(),
            model.declared_attributes(entity).map(|id| model[id].name.name.as_str()),
        )
    }
}

fn unknown(name: Word<'_>, message: String) -> Diagnostic {
    Diagnostic::new(codes::UNKNOWN_IN_MAPPING, name.span(), message)
}
