//! Looks up the name of a declaration, and words the failures.

use expressc_syntax::ast::{self, Ident};
use expressc_syntax::{Diagnostic, Name, all_closest};

use crate::codes;
use crate::model::*;

/// A longer list would hide the message.
const SUPERTYPES_SHOWN: usize = 8;

/// Resolves names at one place, noting each use.
pub(crate) struct Names<'a> {
    pub(crate) model: &'a Model,
    pub(crate) home: Home,
    pub(crate) findings: &'a mut Findings,
}

impl Names<'_> {
    pub(crate) fn entity(&mut self, name: Ident) -> Option<EntityId> {
        self.item(name, Wanted::Entity, |item| match item {
            ItemId::Entity(entity) => Some(entity),
            _ => None,
        })
    }

    pub(crate) fn named_type(&mut self, name: Ident) -> Option<NamedType> {
        self.item(name, Wanted::NamedType, ItemId::as_named_type)
    }

    /// The item that `name` stands for, if `accept` takes it as a `wanted`.
    pub(crate) fn item<T>(
        &mut self,
        name: Ident,
        wanted: Wanted,
        accept: impl Fn(ItemId) -> Option<T>,
    ) -> Option<T> {
        let Some(item) = self.model.lookup_at(self.home, name.name) else {
            self.unknown(name, wanted, Vec::new());
            return None;
        };
        let Some(accepted) = accept(item) else {
            return self.unaccepted(name, item, wanted, &accept);
        };
        self.findings.refer(name, Target::Item(item));
        self.note_if_contested(name);
        Some(accepted)
    }

    /// Two interfaced items under one name leave open which is meant.
    fn note_if_contested(&mut self, name: Ident) {
        if let Some(&cause) = self.model.scopes.contested.get(&(self.home.schema, name.name)) {
            let reason = format!("`{name}` names two declarations");
            self.findings.damage.push(Damage {
                span: name.span,
                cause,
                reason,
                extent: Extent::Declaration,
                is_consequence: true,
            });
        }
    }

    /// Reports that `item` is not a `wanted`, unless it only hides one.
    #[cold]
    fn unaccepted<T>(
        &mut self,
        name: Ident,
        item: ItemId,
        wanted: Wanted,
        accept: &dyn Fn(ItemId) -> Option<T>,
    ) -> Option<T> {
        // Where a type is wanted, a nested declaration of another kind does not hide one.
        if let Some(outer) = self.model.lookup(self.home.schema, name.name)
            && outer.as_named_type().is_some()
            && item.as_named_type().is_none()
            && let Some(accepted) = accept(outer)
        {
            self.findings.refer(name, Target::Item(outer));
            return Some(accepted);
        }
        self.findings.refer(name, Target::Item(item));
        if self.model.is_declared_twice(item) {
            self.findings.note_lost(name, name.span);
        } else {
            self.findings.report(wrong_kind(self.model, name, item, &wanted.to_string()));
        }
        None
    }

    /// Reports an unknown name, suggesting one of `others` or a visible item that would be right.
    pub(crate) fn unknown(&mut self, name: Ident, wanted: Wanted, others: Vec<Name>) {
        let Self { model, home, .. } = *self;
        if let Some(cause) = model.cause_of_loss(home.schema, name.name) {
            return self.findings.note_lost(name, cause);
        }
        self.findings.unknown_names.push((name.span, wanted));
        let error =
            Diagnostic::new(codes::UNKNOWN_NAME, name.span, format!("unknown {wanted} `{name}`"))
                .label(format!("not declared in or interfaced into `{}`", model[home.schema].name));
        if !self.findings.wants_suggestion() {
            return self.findings.report(error);
        }
        let visible = model.visible_items(home.schema);
        if let Some(renamed) = visible.iter().find(|visible| model.name(visible.item) == name.name)
        {
            return self.findings.report(
                error.note("it is interfaced under another name").suggest(Some(renamed.name)),
            );
        }
        let nested = model.enclosing_algorithms(home).flat_map(|algorithm| &model[algorithm].items);
        let items = visible
            .iter()
            .map(|visible| (visible.name, visible.item))
            .chain(nested.map(|&item| (model.name(item), item)));
        let fitting = items.filter(|&(_, item)| wanted.admits(&model.declaration(item)));
        let candidates = fitting.map(|(name, _)| name).chain(others);
        let simple_types = ["BINARY", "BOOLEAN", "INTEGER", "LOGICAL", "NUMBER", "REAL", "STRING"];
        let keywords = simple_types.into_iter().filter(|_| wanted == Wanted::NamedType);
        self.findings.report(error.suggest_any(all_closest(
            name.name.as_str(),
            candidates.map(Name::as_str).chain(keywords),
        )));
    }

    /// The one attribute that `entity` knows as `name`.
    pub(crate) fn attribute(&mut self, entity: EntityId, name: Ident) -> Option<AttributeId> {
        let model = self.model;
        match model.find_attributes(entity, name.name)[..] {
            [] if model[entity].incomplete => {
                self.findings.note_lost(name, name.span);
                None
            }
            [] => {
                let known = model
                    .declared_attributes(entity)
                    .map(|attribute| model[attribute].name.name.as_str());
                let message = format!("`{}` has no attribute `{name}`", model[entity].name);
                self.findings.report(
                    Diagnostic::new(codes::UNKNOWN_ATTRIBUTE, name.span, message)
                        .suggest_any(all_closest(name.name.as_str(), known)),
                );
                None
            }
            ref found => {
                self.findings.diagnostics.extend(ambiguous_attribute(model, entity, name, found));
                self.findings.refer(name, Target::Attribute(found[0]));
                Some(found[0])
            }
        }
    }

    /// The attribute in `name` or `SELF\supertype.name`, written in `entity`.
    pub(crate) fn inherited_attribute(
        &mut self,
        entity: EntityId,
        written: ast::AttributeRef,
    ) -> Option<AttributeId> {
        let Some(qualifier) = written.entity else { return self.attribute(entity, written.name) };
        let supertype = self.supertype(entity, qualifier)?;
        self.attribute(supertype, written.name)
    }

    /// The entity in the group qualifier `\name` on a value that has one of `types`. A supertype of theirs
    /// that the schema does not interface by name is an error, but its meaning is plain.
    pub(crate) fn group(&mut self, types: &[Type], name: Ident) -> Option<EntityId> {
        let Self { model, home, .. } = *self;
        if model.lookup_at(home, name.name).is_some() {
            return self.entity(name);
        }
        let entities = types.iter().filter_map(Type::as_entity);
        let mut supertypes = entities.flat_map(|entity| &model[entity].lineage).copied();
        let Some(supertype) = supertypes.find(|&supertype| model[supertype].name == name.name)
        else {
            return self.entity(name);
        };
        self.findings.refer(name, Target::Item(supertype.into()));
        if !model.may_have_lost(home.schema, name.name) {
            self.unknown(name, Wanted::Entity, Vec::new());
            self.findings.harmless.push(name.span);
        }
        Some(supertype)
    }

    /// `entity` or one of its supertypes.
    pub(crate) fn supertype(&mut self, entity: EntityId, name: Ident) -> Option<EntityId> {
        let model = self.model;
        let supertype = self.group(&[Type::Entity(entity)], name)?;
        if !model.is_subtype(entity, supertype) && !model[entity].incomplete {
            let message = format!("`{name}` is not a supertype of `{}`", model[entity].name);
            let error = Diagnostic::new(codes::NOT_A_SUPERTYPE, name.span, message);
            let ancestors = model[entity].lineage.iter().rev().skip(1).take(SUPERTYPES_SHOWN);
            let supertypes = ancestors.map(|&ancestor| format!("`{}`", model[ancestor].name));
            self.findings.report(match expressc_syntax::list(supertypes, "and") {
                none if none.is_empty() => {
                    error.note(format!("`{}` has no SUBTYPE OF clause", model[entity].name))
                }
                some => error.note(format!("it is a subtype of {some}")),
            });
            return None;
        }
        Some(supertype)
    }
}

pub(crate) fn wrong_kind(model: &Model, name: Ident, item: ItemId, wanted: &str) -> Diagnostic {
    let article = if wanted.starts_with('e') { "an" } else { "a" };
    let message = format!("`{name}` is {}, not {article} {wanted}", model.a_kind(item));
    Diagnostic::new(codes::WRONG_KIND, name.span, message)
        .also(model.ident(item).span, "declared here")
}

/// An error if `found` holds attributes of one name from different supertypes.
pub(crate) fn ambiguous_attribute(
    model: &Model,
    entity: EntityId,
    name: Ident,
    found: &[AttributeId],
) -> Option<Diagnostic> {
    // One that hides another of its own supertypes is reported where it is declared.
    let hides =
        |&a: &AttributeId| found.iter().all(|&b| model.is_subtype(model[a].owner, model[b].owner));
    if found.len() < 2 || found.iter().any(hides) {
        return None;
    }
    let owner = |&attribute: &AttributeId| model[model[attribute].owner].name;
    let message =
        format!("`{}` inherits {} attributes named `{name}`", model[entity].name, found.len());
    let error = Diagnostic::new(codes::AMBIGUOUS_NAME, name.span, message).help(format!(
        "say which with a group qualifier, as in `SELF\\{}.{name}`",
        owner(&found[0])
    ));
    Some(found.iter().fold(error, |error, attribute| {
        error.also(model[*attribute].name.span, format!("one from `{}`", owner(attribute)))
    }))
}

pub(crate) fn duplicate(first: Ident, second: Ident, scope: Name) -> Diagnostic {
    let message = format!("`{second}` is declared twice in `{scope}`");
    let error = Diagnostic::new(codes::DUPLICATE_NAME, second.span, message)
        .label("declared again here")
        .also(first.span, "first declared here");
    if first.name.as_str() == second.name.as_str() {
        error
    } else {
        error.note("letter case does not tell names apart")
    }
}

/// The error for declarations that define each other. `steps` pairs each with its mention of the next.
pub(crate) fn cycle(
    code: expressc_syntax::Code,
    relation: &str,
    steps: &[(Name, Ident)],
) -> Diagnostic {
    const SHOWN: usize = 8;
    let describe = |&(from, to): &(Name, Ident)| format!("`{from}` {relation} `{to}`");
    let error =
        Diagnostic::new(code, steps[0].1.span, format!("`{}` {relation} itself", steps[0].0));
    let error = if steps.len() > 1 { error.label(describe(&steps[0])) } else { error };
    let others = steps.iter().skip(1).take(SHOWN);
    others.fold(error, |error, step| error.also(step.1.span, describe(step)))
}
