//! What an author may write next in a mapping.

use expressc_driver::Compilation;
use expressc_module::{Entry, EntryKind, Field, Table, Text};
use expressc_sema::{AttributeId, NamedType, SchemaId, Tagged, Type};
use expressc_syntax::Span;
use expressc_syntax::ast::SimpleType;

use crate::Mappings;
use crate::check::library::Library;
use crate::check::names::name_of;
use crate::path::{self, Arrow, CURSOR, Parsed};
use crate::report::Report;
use crate::scope::Scope;
use crate::steps::{Operand, Place};
use crate::walk::{Position, Templates, walk};

/// Text that may stand at the cursor.
#[doc(hidden)]
#[derive(Debug)]
pub struct Completion {
    pub text: String,
    /// What it names. Nothing for a truth value.
    pub target: Option<Tagged>,
}

impl Mappings {
    /// What may stand in place of `typed`, a word in the mapping beside `arm`. The likeliest come first.
    #[doc(hidden)]
    pub fn completions(
        &self,
        compilation: &Compilation,
        arm: SchemaId,
        typed: Span,
    ) -> Vec<Completion> {
        // A mark in place of the word shows which value the cursor is in, even on a line of its own.
        let source = compilation.sources[typed.file].text();
        let marked =
            format!("{}{CURSOR}{}", &source[..typed.start as usize], &source[typed.end as usize..]);
        let (Some(table), Some(module)) = (Table::parse(typed.file, &marked), self.modules.of(arm))
        else {
            return Vec::new();
        };
        let arm = Scope::new(compilation, arm);
        let mim = module.mim.map(|mim| Scope::new(compilation, mim));
        let Some(AtCursor { outermost: entity, entry, field, text }) = at_cursor(&table) else {
            return Vec::new();
        };
        let entity = name_of(entity).and_then(|name| arm.find(name.as_str())?.as_named_type());
        let word = compilation.sources.text(typed);
        match (field, &mim) {
            (None, _) if entry.kind == EntryKind::Entity => {
                entities(&arm).map(|ty| completion_for(&arm, ty.into())).collect()
            }
            (None, _) if entry.kind == EntryKind::Attribute => {
                let attributes = entity.into_iter().flat_map(|entity| attributes(&arm, entity));
                attributes
                    .map(|id| Completion {
                        text: arm.model[id].name.to_string(),
                        target: Some(Tagged::Attribute(id)),
                    })
                    .collect()
            }
            (Some(Field::AssertionTo), _) => {
                let attribute = entity
                    .zip(name_of(entry))
                    .and_then(|(entity, name)| arm.attributes_named(entity, name).pop());
                let held = arm
                    .named_types()
                    .filter(|&ty| attribute.is_some_and(|attribute| arm.may_hold(attribute, ty)));
                held.map(|ty| completion_for(&arm, ty.into())).collect()
            }
            (Some(Field::Element), Some(mim)) => next_steps(mim, &Position::default(), word),
            (Some(Field::Path), Some(mim)) => {
                let mut parsed = Parsed::default();
                self.modules.mappings().for_each(|table| parsed.add(table, &compilation.model));
                let library = Library { arm: &arm, mim, modules: &self.modules, parsed: &parsed };
                in_path(&library, entity, text, word)
            }
            _ => Vec::new(),
        }
    }
}

/// The text that has the cursor, and where it stands.
struct AtCursor<'t> {
    outermost: &'t Entry,
    entry: &'t Entry,
    /// The name of an entry is in no field.
    field: Option<Field>,
    text: &'t Text,
}

fn at_cursor(table: &Table) -> Option<AtCursor<'_>> {
    table.entries.iter().find_map(|outermost| {
        outermost.with_descendants().into_iter().find_map(|entry| {
            let fields = entry.fields.iter().map(|(field, text)| (Some(*field), text));
            let mut texts = entry.name.iter().map(|name| (None, name)).chain(fields);
            texts.find(|(_, text)| text.as_str().contains(CURSOR)).map(|(field, text)| AtCursor {
                outermost,
                entry,
                field,
                text,
            })
        })
    })
}

fn in_path(
    library: &Library<'_>,
    entity: Option<NamedType>,
    text: &Text,
    word: &str,
) -> Vec<Completion> {
    let mim = library.mim;
    let before = Text::detached(text.as_str().split_inclusive(CURSOR).next().unwrap_or_default());
    let Ok(path) = path::parse(&before, mim.model) else { return Vec::new() };
    let Some(position) =
        walk(&path, mim, Some(library as &dyn Templates), &mut Report::default()).at_cursor
    else {
        return Vec::new();
    };
    // A path normally starts where its entity maps to.
    let starts = entity.filter(|_| position.is_start).and_then(|entity| library.elements(entity));
    starts
        .into_iter()
        .flatten()
        .map(|start| completion_for(mim, start))
        .chain(next_steps(mim, &position, word))
        .collect()
}

/// Each candidate is put to the test that the checker applies, so these are exactly the legal steps.
fn next_steps(mim: &Scope<'_>, position: &Position<'_>, word: &str) -> Vec<Completion> {
    let typed_entity = word.split_once('.').and_then(|(head, _)| mim.find(head)?.as_named_type());
    if let Some(entity) = typed_entity {
        let places = attributes(mim, entity)
            .into_iter()
            .map(|attribute| Place { ty: entity, attribute: Some(attribute) });
        return places
            .filter(|&place| position.relation_to(mim, place).is_some())
            .map(|place| completion_for(mim, place))
            .collect();
    }
    if position.places.is_empty() {
        return mim.named_types().map(|ty| completion_for(mim, ty.into())).collect();
    }
    if let Some((arrow, _)) = position.arrow {
        let values = position
            .places
            .iter()
            .filter(|_| matches!(arrow, Arrow::Compares(_)))
            .flat_map(|&place| values(mim, place));
        return values
            .chain(
                targets(mim, position, arrow).into_iter().map(|place| completion_for(mim, place)),
            )
            .collect();
    }
    let mut found: Vec<Completion> = Vec::new();
    let own = position.places.iter().flat_map(|place| attributes(mim, place.ty));
    found.extend(own.map(|attribute| completion_for(mim, declared(mim, attribute))));
    let mark = Text::detached("");
    for arrow in Arrow::STEPS {
        let with_arrow = Position::with_arrow(position, arrow, mark.whole());
        for Completion { text, target } in
            targets(mim, &with_arrow, arrow).into_iter().map(|place| completion_for(mim, place))
        {
            found.push(Completion { text: format!("{arrow} {text}"), target });
        }
    }
    found
}

/// Where `arrow`, which waits at `position`, may lead. What needs no short cut comes first.
fn targets(mim: &Scope<'_>, position: &Position<'_>, arrow: Arrow) -> Vec<Place> {
    let (model, from) = (mim.model, position.places[0]);
    let mut places: Vec<Place> = match arrow {
        Arrow::ReferredBy => {
            let all = mim
                .named_types()
                .flat_map(|ty| Type::from(ty).as_entity())
                .flat_map(|entity| &model[entity].attributes);
            all.map(|&attribute| declared(mim, attribute)).collect()
        }
        _ => mim.named_types().map(Place::from).collect(),
    };
    places.retain(|&place| position.relation_to(mim, place).is_some());
    let value = |place: Place| mim.named_type_at(place).unwrap_or(place.ty);
    let start = if arrow == Arrow::Refers { value(from) } else { from.ty };
    places.sort_by_key(|&place| {
        let ty = value(place);
        (ty != start, lineage_length(mim, ty).abs_diff(lineage_length(mim, start)))
    });
    places
}

/// How deep an entity lies below its supertypes. Other types have 0.
fn lineage_length(mim: &Scope<'_>, ty: NamedType) -> usize {
    Type::from(ty).as_entity().map_or(0, |entity| mim.model[entity].lineage.len())
}

fn values(mim: &Scope<'_>, place: Place) -> Vec<Completion> {
    let items = mim.enumeration_items(place).into_iter().map(|member| Completion {
        text: format!(".{}.", member.item.upper()),
        target: Some(Tagged::Part(member.listed_by.into(), member.item)),
    });
    let is_logical = mim
        .value_types(&mim.type_at(place))
        .iter()
        .any(|ty| matches!(ty, Type::Simple(SimpleType::Boolean | SimpleType::Logical, _)));
    let truths = [("TRUE", Some(true)), ("FALSE", Some(false)), ("UNKNOWN", None)].into_iter();
    let truths =
        truths.filter(|&(_, truth)| is_logical && mim.admits(place, &Operand::Logical(truth)));
    items
        .chain(truths.map(|(word, _)| Completion { text: format!(".{word}."), target: None }))
        .collect()
}

fn entities(scope: &Scope<'_>) -> impl Iterator<Item = NamedType> {
    let mut all: Vec<NamedType> =
        scope.named_types().filter(|ty| matches!(ty, NamedType::Entity(_))).collect();
    all.sort_by_key(|&entity| scope.model.home(entity).schema != scope.root());
    all.into_iter()
}

/// The attributes of `ty` that a name tells apart.
fn attributes(scope: &Scope<'_>, ty: NamedType) -> Vec<AttributeId> {
    let model = scope.model;
    let all = Type::from(ty)
        .as_entity()
        .map(|entity| model.effective_attributes(entity))
        .unwrap_or_default();
    let is_unique = |id: &&AttributeId| {
        all.iter().filter(|&&other| model[other].name.name == model[**id].name.name).count() == 1
    };
    all.iter().filter(is_unique).copied().collect()
}

fn declared(scope: &Scope<'_>, attribute: AttributeId) -> Place {
    Place { ty: NamedType::Entity(scope.model[attribute].owner), attribute: Some(attribute) }
}

fn completion_for(scope: &Scope<'_>, place: Place) -> Completion {
    Completion {
        text: scope.written(place),
        target: Some(place.attribute.map_or(Tagged::Item(place.ty.into()), Tagged::Attribute)),
    }
}
