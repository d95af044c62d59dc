//! The ARM side of a mapping: its names exist and fit.

use expressc_module::{Entry, EntryKind, Field, Table, Word};
use expressc_sema::{AttributeId, ItemId, NamedType, Type};
use expressc_syntax::Diagnostic;
use expressc_syntax::ast::SimpleType;

use super::coverage::{Assertion, Coverage, Gap};
use super::entries;
use super::names::{group_of, is_for_any_value, name_of, names_in};
use crate::codes;
use crate::path::{Parsed, TemplateKind};
use crate::report::Report;
use crate::scope::Scope;

/// Returns what the mapping leaves out.
pub(super) fn check(
    arm: &Scope<'_>,
    table: &Table,
    parsed: &Parsed<'_>,
    report: &mut Report,
) -> Vec<Gap> {
    let mut checker = Checker { arm, parsed, coverage: Coverage::default(), report };
    for entry in &table.entries {
        let Some(name) = name_of(entry) else { continue };
        match entry.kind {
            EntryKind::Constraint => checker.constraint(entry, name),
            _ => checker.entity(entry, name),
        };
    }
    for entry in table.all_entries().filter(|entry| entry.kind != EntryKind::Alternative) {
        let names = entry.name.iter().chain(entry.texts(Field::AssertionTo));
        checker.report.diagnostics.extend(names.filter_map(|text| unread_words(arm, text.whole())));
    }
    if table.is_whole { checker.coverage.gaps(arm, table.start) } else { Vec::new() }
}

/// Checks the entries against the ARM. A method gives `None` once it has reported an unknown name.
struct Checker<'a> {
    arm: &'a Scope<'a>,
    parsed: &'a Parsed<'a>,
    coverage: Coverage,
    report: &'a mut Report,
}

impl Checker<'_> {
    fn constraint(&mut self, entry: &Entry, name: Word<'_>) -> Option<()> {
        let model = self.arm.model;
        let select = |item| if let ItemId::Constraint(id) = item { Some(id) } else { None };
        let constraint = self.arm.resolve(name, "subtype constraint", select, self.report)?;
        let actual = model[constraint].entity?;
        self.templates(NamedType::Entity(actual), entry);
        let written = names_in(entry, Field::Entity).next()?;
        if self.arm.named_type(written, self.report)? != NamedType::Entity(actual) {
            let message = format!("`{name}` is for `{}`, not `{written}`", model[actual].name);
            self.report
                .add(unfit(written, message).also(model.ident(constraint).span, "declared here"));
        }
        Some(())
    }

    fn entity(&mut self, entry: &Entry, name: Word<'_>) -> Option<()> {
        let entity = self.named_type(name)?;
        self.coverage.entities.entry(entity).or_insert(name.span());
        let is_own = self.arm.model.home(entity).schema == self.arm.root();
        if is_own && entry.children(EntryKind::Attribute).next().is_some() {
            self.report.diagnostics.extend(entries::blank(entry, name.as_str()));
        }
        self.templates(entity, entry);
        for child in entry.children(EntryKind::Attribute) {
            self.attribute(entity, child);
        }
        Some(())
    }

    /// What a misspelled name was meant to map is not reported as unmapped too.
    fn named_type(&mut self, name: Word<'_>) -> Option<NamedType> {
        let found = self.arm.named_type(name, self.report);
        if found.is_none() {
            let near = self.arm.near_names(name, ItemId::as_named_type).into_iter();
            self.coverage
                .misspelled
                .extend(near.filter_map(|near| self.arm.find(near)?.as_named_type()));
        }
        found
    }

    fn attribute(&mut self, entity: NamedType, entry: &Entry) -> Option<()> {
        let (arm, name) = (self.arm, name_of(entry)?);
        let mut owner = entity;
        for written in group_of(entry).into_iter().chain(names_in(entry, Field::InheritedFrom)) {
            // The entity's own redeclaration counts, unless the name needs its supertype.
            owner = self
                .supertype(entity, written)
                .filter(|_| arm.attributes_named(entity, name).len() > 1)
                .unwrap_or(owner);
        }
        let found = arm.attribute(owner, name, self.report);
        let meant = found.or_else(|| arm.near_attribute(entity, name));
        self.coverage.attributes.extend(meant.map(|attribute| arm.model[attribute].origin));
        let attribute = found?;
        let mut values = self.templates(entity, entry);
        for asserted in names_in(entry, Field::AssertionTo) {
            values.extend(self.assertion(entity, attribute, asserted));
        }
        if is_for_any_value(entry) && values.is_empty() {
            values.extend(arm.model[attribute].ty.innermost().as_named());
        }
        self.coverage.assertions.push(Assertion { attribute, values, at: name.span() });
        Some(())
    }

    fn supertype(&mut self, entity: NamedType, name: Word<'_>) -> Option<NamedType> {
        let supertype = self.arm.named_type(name, self.report)?;
        if !self.arm.is_a(entity, supertype) {
            let message = format!("`{name}` is not a supertype of `{}`", self.arm.name(entity));
            self.arm.report_unless_damaged([entity], unfit(name, message), self.report);
            return None;
        }
        Some(supertype)
    }

    fn assertion(
        &mut self,
        entity: NamedType,
        attribute: AttributeId,
        name: Word<'_>,
    ) -> Option<NamedType> {
        let (arm, model) = (self.arm, self.arm.model);
        let (value, fits) = match simple_type(name) {
            Some(simple) => (
                None,
                arm.value_types(&model[attribute].ty)
                    .iter()
                    .any(|ty| arm.are_comparable(ty, &simple)),
            ),
            None => {
                let value = self.named_type(name)?;
                (Some(value), arm.may_hold(attribute, value))
            }
        };
        if !fits {
            let message =
                format!("`{}.{}` cannot hold `{name}`", arm.name(entity), model[attribute].name);
            let error =
                unfit(name, message).also(model.attribute_syntax(attribute).ty.span, "its type");
            let types = model[attribute].ty.innermost().as_named().into_iter().chain(value);
            arm.report_unless_damaged(types, error, self.report);
        }
        value
    }

    /// The ARM types whose mappings the entry stands on.
    fn templates(&mut self, entity: NamedType, entry: &Entry) -> Vec<NamedType> {
        let mut named = Vec::new();
        for field in [Field::Element, Field::Path] {
            for template in self.parsed.templates(entry, field) {
                let Some(other) = self.named_type(template.name) else { continue };
                named.push(other);
                let (relative, is_true) = match template.kind {
                    TemplateKind::Subtype => ("subtype", self.arm.is_a(other, entity)),
                    TemplateKind::Supertype => ("supertype", self.arm.is_a(entity, other)),
                    TemplateKind::MappingOf => continue,
                };
                // Elsewhere the template may be about the value of an attribute.
                if !is_true && (entry.kind, field) == (EntryKind::Entity, Field::Element) {
                    let message = format!(
                        "`{}` is not a {relative} of `{}`",
                        template.name,
                        self.arm.name(entity)
                    );
                    let error = unfit(template.name, message);
                    self.arm.report_unless_damaged([entity, other], error, self.report);
                }
            }
        }
        named
    }
}

/// The warning for what stands before a name, unless that is its schema or its entity.
fn unread_words(arm: &Scope<'_>, written: Word<'_>) -> Option<Diagnostic> {
    let name = written.last_name().filter(|_| !written.as_str().contains(['<', '\\']))?;
    let before = written.slice(0..name.range().start - written.range().start).trim();
    let first = before.names().next()?.as_str();
    let is_owner =
        arm.find(first).is_some() || arm.model.resolve_tag(first, before.span()).is_some();
    (!(is_owner && before.as_str().ends_with('.'))).then(|| {
        let message = format!("`{before}` is not read, since one name is expected here");
        Diagnostic::new(expressc_module::codes::UNREAD, before.span(), message)
            .help("write an entry for each name")
    })
}

fn simple_type(name: Word<'_>) -> Option<Type> {
    use SimpleType::*;
    let mut all = [Binary, Boolean, Integer, Logical, Number, Real, String].into_iter();
    all.find(|simple| simple.to_string().eq_ignore_ascii_case(name.as_str()))
        .map(|simple| Type::Simple(simple, None))
}

fn unfit(name: Word<'_>, message: String) -> Diagnostic {
    Diagnostic::new(codes::UNFIT_IN_MAPPING, name.span(), message)
}
