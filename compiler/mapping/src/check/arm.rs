//! The ARM side of a mapping: its names exist and fit.

use expressc_sema::{AttributeId, ItemId, NamedType};
use expressc_syntax::Diagnostic;

use super::Report;
use super::coverage::{Assertion, Coverage};
use super::scope::Scope;
use crate::{Entry, EntryKind, Field, codes, path};
use expressc_module::Table;
use expressc_module::Word;

const SIMPLE_TYPES: [&str; 7] =
    ["BINARY", "BOOLEAN", "INTEGER", "LOGICAL", "NUMBER", "REAL", "STRING"];

pub(super) fn check(arm: &Scope<'_>, table: &Table, report: &mut Report) {
    let mut checker = Checker { arm, coverage: Coverage::default(), report };
    for entry in &table.entries {
        let Some(name) = name_of(entry) else { continue };
        match entry.kind {
            EntryKind::Constraint => checker.constraint(entry, name),
            _ => checker.entity(entry, name),
        };
    }
    let Checker { coverage, report, .. } = checker;
    // What a misspelled name was meant to map would be reported a second time.
    if report.diagnostics.iter().all(|it| it.code != codes::UNKNOWN_IN_MAPPING) {
        report.diagnostics.extend(coverage.gaps(arm, table.start));
    }
}

pub(super) fn name_of(entry: &Entry) -> Option<Word<'_>> {
    let whole = entry.name.as_ref()?.whole();
    Some(whole.last_name().unwrap_or(whole))
}

pub(super) fn names_in(entry: &Entry, field: Field) -> impl Iterator<Item = Word<'_>> {
    entry.texts(field).filter_map(|text| text.whole().last_name())
}

/// Its methods give up with `None` once they have reported an unknown name.
struct Checker<'a> {
    arm: &'a Scope<'a>,
    coverage: Coverage,
    report: &'a mut Report,
}

impl Checker<'_> {
    fn constraint(&mut self, entry: &Entry, name: Word<'_>) -> Option<()> {
        let model = self.arm.model;
        let select = |item| if let ItemId::Constraint(id) = item { Some(id) } else { None };
        let constraint = self.arm.resolve(name, "subtype constraint", select, self.report)?;
        let (written, actual) = (names_in(entry, Field::Entity).next()?, model[constraint].entity?);
        if self.arm.named_type(written, self.report)? != NamedType::Entity(actual) {
            let message = format!("`{name}` is for `{}`, not `{written}`", model[actual].name);
            self.report
                .add(unfit(written, message).also(model.ident(constraint).span, "declared here"));
        }
        Some(())
    }

    fn entity(&mut self, entry: &Entry, name: Word<'_>) -> Option<()> {
        let entity = self.arm.named_type(name, self.report)?;
        self.coverage.entities.entry(entity).or_insert(name.span());
        self.templates(entry);
        for child in entry.children(EntryKind::Attribute) {
            self.attribute(entity, child);
        }
        Some(())
    }

    fn attribute(&mut self, entity: NamedType, entry: &Entry) -> Option<()> {
        let name = name_of(entry)?;
        let group = entry.name.as_ref()?.whole().split("\\").1;
        let qualifier = group.and_then(|group| group.split(".").0.last_name());
        // A qualifier that is itself a link has dots of its own.
        let qualifier = qualifier.filter(|_| group.is_some_and(|it| !it.as_str().contains('<')));
        for supertype in qualifier.into_iter().chain(names_in(entry, Field::InheritedFrom)) {
            self.supertype(entity, supertype);
        }
        let attribute = self.arm.attribute(entity, name, self.report)?;
        self.coverage.attributes.insert(self.arm.model[attribute].origin);
        let mut values = self.templates(entry);
        for asserted in names_in(entry, Field::AssertionTo) {
            values.extend(self.assertion(entity, attribute, asserted));
        }
        let is_for_any = entry.texts(Field::AssertionTo).any(|text| text.as_str().trim() == "*");
        if is_for_any && values.is_empty() {
            values.extend(self.arm.model[attribute].ty.innermost().as_named());
        }
        self.coverage.assertions.push(Assertion { attribute, values, at: name.span() });
        Some(())
    }

    fn supertype(&mut self, entity: NamedType, name: Word<'_>) -> Option<()> {
        if !self.arm.is_a(entity, self.arm.named_type(name, self.report)?) {
            let entity = self.arm.model.name(entity);
            self.report.add(unfit(name, format!("`{name}` is not a supertype of `{entity}`")));
        }
        Some(())
    }

    fn assertion(
        &mut self,
        entity: NamedType,
        attribute: AttributeId,
        name: Word<'_>,
    ) -> Option<NamedType> {
        if SIMPLE_TYPES.iter().any(|simple| simple.eq_ignore_ascii_case(name.as_str())) {
            return None;
        }
        let (model, value) = (self.arm.model, self.arm.named_type(name, self.report)?);
        if !self.arm.may_hold(attribute, value) {
            let message =
                format!("`{}.{}` cannot hold `{name}`", model.name(entity), model[attribute].name);
            let ty = model.attribute_syntax(attribute).ty.span;
            self.report.add(unfit(name, message).also(ty, "its type"));
        }
        Some(value)
    }

    /// The ARM types whose mappings the entry stands on. Faults of notation are the MIM side's to report.
    fn templates(&mut self, entry: &Entry) -> Vec<NamedType> {
        let texts = [Field::Element, Field::Path].map(|it| entry.texts_of_any_alternative(it));
        let paths = texts.into_iter().flatten().filter_map(|text| path::parse(text).ok());
        let names = paths.flat_map(|path| path::templates(&path));
        names.filter_map(|name| self.arm.named_type(name, self.report)).collect()
    }
}

fn unfit(name: Word<'_>, message: String) -> Diagnostic {
    Diagnostic::new(codes::UNFIT_IN_MAPPING, name.span(), message)
}
