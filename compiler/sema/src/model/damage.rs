//! What errors have cost the model, so that a back end can do the rest and mark the gaps.

use expressc_syntax::Name;
use expressc_syntax::Span;
use expressc_syntax::ast::{self, Correction, Expr, InterfaceKind};

use super::{EntityId, ItemId, Model, SchemaId, Wanted};

/// A place in a declaration that the model could not give a meaning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Damage {
    /// The place.
    pub span: Span,
    /// The primary place of the error to blame. For a name that an interface lacks, that is the
    /// interface.
    pub cause: Span,
    /// What is wrong, in a line.
    pub reason: String,
    /// How much it affects.
    pub extent: Extent,
    /// Whether it only follows from an error elsewhere, such as a schema
    /// that is not available.
    pub is_consequence: bool,
}

/// How much of its declaration a [`Damage`] affects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// The expression, statement or UNIQUE rule around it cannot be evaluated.
    Expression,
    /// What the declaration says is not fully known.
    Declaration,
}

/// Where a name that no declaration answers was meant to come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MissingImport {
    /// USE or REFERENCE.
    pub kind: InterfaceKind,
    /// The schema, unless it could be one of several.
    pub schema: Option<Name>,
    /// The name there.
    pub name: Name,
}

impl Model {
    /// The damage inside `span`, in order of place.
    pub fn damage_in(&self, span: Span) -> impl Iterator<Item = &Damage> {
        let all = &self.facts.damage;
        let later = &all[all.partition_point(|damage| damage.span.at_start() < span.at_start())..];
        later.iter().take_while(move |damage| span.contains(damage.span.at_start()))
    }

    /// Whether an expression or statement inside `span` has an error, so that it cannot be evaluated.
    pub fn is_faulty(&self, span: Span) -> bool {
        self.damage_in(span).any(|damage| damage.extent == Extent::Expression)
    }

    /// The first damage to an item that is more than a faulty expression.
    pub fn damage_to(&self, item: impl Into<ItemId>) -> Option<&Damage> {
        self.damage_in(self.span(item)).find(|damage| damage.extent == Extent::Declaration)
    }

    /// The rules, subtype constraints and extensions in the schemas that `root` reaches, whose own error has
    /// lost what they are about. They may have been meant to apply to anything in its view.
    #[doc(hidden)]
    pub fn detached(&self, root: SchemaId) -> impl Iterator<Item = ItemId> {
        let schemas = self
            .reached_schemas(root)
            .filter(|&schema| self.damage_in(self[schema].syntax.span).next().is_some());
        schemas.flat_map(|schema| self[schema].items.iter().copied()).filter(|&item| {
            let is_detached = match item {
                ItemId::Algorithm(id) => self.is_rule(item) && self[id].populations().is_empty(),
                ItemId::Constraint(id) => self[id].entity.is_none(),
                ItemId::Type(id) => match &self[id].syntax.body {
                    ast::TypeBody::Select(body) | ast::TypeBody::Enumeration(body) => {
                        body.based_on.is_some() && self[id].base().is_none()
                    }
                    ast::TypeBody::Underlying(_) => false,
                },
                ItemId::Entity(_) | ItemId::Constant(_) => false,
            };
            is_detached && self.damage_to(item).is_some_and(|damage| !damage.is_consequence)
        })
    }

    /// Whether it is certain which values a Part 21 instance of `entity` has, and in which order.
    /// An error in the type of an attribute leaves that certain. One in its name or in a supertype does not.
    pub fn has_known_slots(&self, entity: EntityId) -> bool {
        let mut lines = self[entity].lineage.iter().flat_map(|&id| &self[id].syntax.attributes);
        let is_in_doubt = |line: &ast::Attribute| {
            self.damage_in(line.span.at_start().to(line.ty.span.at_start()))
                .any(|damage| damage.span.start < line.ty.span.start)
        };
        !self[entity].incomplete && (self.facts.damage.is_empty() || !lines.any(is_in_doubt))
    }

    /// The primary places of the errors that have hidden names from `schema` itself, such as a schema
    /// that is not available.
    pub fn causes_of_hidden_names(&self, schema: SchemaId) -> impl Iterator<Item = Span> {
        let causes = self.scopes.incomplete.iter();
        causes.filter(move |loss| self.takes_names_from(schema, loss.schema)).map(|loss| loss.cause)
    }

    /// The interface of `schema` that would explain the unknown `name`, if its schema were available.
    pub fn missing_import(&self, schema: SchemaId, name: Name) -> Option<MissingImport> {
        let written = &self[schema].syntax.interfaces;
        let listed = written.iter().find_map(|interface| {
            let item = interface.items.iter().find(|item| item.local_name().name == name)?;
            let schema = Some(interface.schema.name);
            Some(MissingImport { kind: interface.kind, schema, name: item.name.name })
        });
        let mut wholes = written.iter().filter(|interface| {
            interface.items.is_empty()
                && self
                    .schema_named(interface.schema.name)
                    .is_none_or(|source| self.may_have_lost(source, name))
        });
        listed.or_else(|| {
            let first = wholes.next()?;
            let schema = wholes.next().is_none().then_some(first.schema.name);
            Some(MissingImport { kind: first.kind, schema, name })
        })
    }

    /// What the unknown name at `span` would have to be.
    #[doc(hidden)]
    pub fn wanted_at(&self, span: Span) -> Option<Wanted> {
        self.facts.unknown_names.iter().find(|&&(at, _)| at == span).map(|&(_, wanted)| wanted)
    }

    /// The expression that `written` was clearly meant to be, which is itself unless it has a mistake.
    pub fn meant<'a>(&'a self, written: &'a Expr) -> &'a Expr {
        let readings = &self.facts.readings;
        let found = readings.binary_search_by_key(&written.span, |meant| meant.span);
        found.map_or(written, |at| &readings[at])
    }

    /// The edits that turn the text inside `span` into what it was clearly meant to be, in order.
    pub fn corrections_in(&self, span: Span) -> impl Iterator<Item = &Correction> {
        let all = &self.facts.corrections;
        let later = &all[all.partition_point(|edit| edit.span.at_start() <= span.at_start())..];
        let at_start = all[..all.len() - later.len()]
            .iter()
            .rev()
            .take_while(move |edit| edit.span.at_start() == span.at_start());
        // What is put in before a line belongs to the line above, except a parenthesis that opens.
        let own = at_start.filter(|edit| edit.text == "(" || edit.span.start < edit.span.end);
        own.chain(later.iter().take_while(move |edit| span.contains(edit.span)))
    }
}
