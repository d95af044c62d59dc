//! Paths that are true of the MIM, but cannot give the right values.

use std::collections::BTreeSet;

use expressc_module::{Entry, EntryKind, Field, Text};
use expressc_sema::{AttributeId, NamedType};
use expressc_syntax::{Diagnostic, list};

use super::library::Library;
use super::names::{attribute_of, key, name_of, names_in};
use crate::codes;
use crate::path::Element;
use crate::report::Report;
use crate::scope::ValueKind;
use crate::steps::{self, Place, Step};

/// Looks at the attributes of the entry of an entity, whose paths have been resolved.
pub(super) fn check(library: &Library<'_>, entity: &Entry, report: &mut Report) {
    let Some(owner) = name_of(entity).and_then(|name| library.arm_type(name)) else { return };
    let mut earlier: Vec<(AttributeId, &Entry, Way<'_>)> = Vec::new();
    let mut warnings = Vec::new();
    for entry in entity.children(EntryKind::Attribute) {
        let Some(attribute) = attribute_of(library.arm, owner, entry) else { continue };
        warnings.extend(
            entry
                .texts(Field::Path)
                .filter_map(|text| unfit_end(library, entry, attribute, text, report)),
        );
        let Some(way) = Way::of(library, entry, report) else { continue };
        let model = library.arm.model;
        let twin = earlier
            .iter()
            .find(|(other, _, own)| model[*other].origin != model[attribute].origin && *own == way);
        if let Some((first, name)) =
            twin.and_then(|(_, first, _)| name_of(first)).zip(name_of(entry))
        {
            let message = format!(
                "`{name}` has the same path as `{first}`, so data cannot give them different values"
            );
            warnings.push(
                Diagnostic::new(codes::SAME_PATH, name.span(), message)
                    .also(first.span(), "the first"),
            );
        }
        earlier.push((attribute, entry, way));
    }
    report.diagnostics.append(&mut warnings);
}

/// All that decides which values an entry finds.
#[derive(PartialEq)]
struct Way<'r> {
    paths: Vec<&'r [Step]>,
    elements: Vec<Place>,
    assertions: Vec<String>,
}

impl<'r> Way<'r> {
    /// `None` if it has a mistake, or leads nowhere.
    fn of(library: &Library<'_>, entry: &Entry, report: &'r Report) -> Option<Self> {
        let paths = entry
            .texts_of_any_alternative(Field::Path)
            .map(|text| report.steps.get(&text.span()).map(Vec::as_slice));
        let paths = paths.collect::<Option<Vec<_>>>()?;
        let elements = attribute_elements(library, entry);
        let has_attribute =
            |path: &&[Step]| steps::places(path).iter().any(|place| place.attribute.is_some());
        let assertions = names_in(entry, Field::AssertionTo).map(key).collect();
        (!elements.is_empty() || paths.iter().any(has_attribute)).then_some(Self {
            paths,
            elements,
            assertions,
        })
    }
}

fn attribute_elements(library: &Library<'_>, entry: &Entry) -> Vec<Place> {
    let places =
        library.parsed.leaves(entry, Field::Element).into_iter().filter_map(|leaf| match leaf {
            Element::Term(term) => library.mim.find_place(term),
            _ => None,
        });
    places.filter(|place| place.attribute.is_some()).collect()
}

fn unfit_end(
    library: &Library<'_>,
    entry: &Entry,
    attribute: AttributeId,
    text: &Text,
    report: &Report,
) -> Option<Diagnostic> {
    let arm = library.arm;
    let mim = library.mim;
    let ends = steps::last_places(report.steps.get(&text.span())?)?;
    let asserted =
        names_in(entry, Field::AssertionTo).next().and_then(|name| library.arm_type(name));
    let ty = asserted.map_or_else(|| arm.model[attribute].ty.clone(), Into::into);
    let (wanted, elements) = (arm.kinds_of(&ty), attribute_elements(library, entry));
    let targets = asserted
        .filter(|ty| matches!(ty, NamedType::Entity(_)))
        .and_then(|ty| library.elements(ty));
    let may_fit = |&end: &Place| match &targets {
        // One instance may have two entities, if they have a supertype in common.
        Some(targets) => [Some(end.ty), mim.named_type_at(end)]
            .into_iter()
            .flatten()
            .any(|own| targets.iter().any(|it| mim.may_meet(own, it.ty))),
        None if wanted.contains(&ValueKind::Instance) => true,
        None => mim
            .kinds_of(&mim.type_at(end))
            .iter()
            .any(|own| wanted.iter().any(|&kind| own.can_become(kind))),
    };
    let is_read_further =
        targets.is_none() && ends.iter().all(|end| end.attribute.is_none()) && !elements.is_empty();
    let is_reported = report
        .diagnostics
        .iter()
        .any(|it| it.code == codes::STRAY_PATH && text.span().contains(it.primary.span));
    (!is_reported && !wanted.is_empty() && !is_read_further && !ends.iter().any(may_fit)).then(
        || {
            let shown = list(
                BTreeSet::from_iter(ends.iter().map(|&end| format!("`{}`", mim.shown(end)))),
                "or",
            );
            let goal = asserted.map_or_else(
                || format!("the value of `{}`", arm.model[attribute].name),
                |ty| format!("a `{}`", arm.name(ty)),
            );
            let last = text.whole().names().last().unwrap_or(text.whole());
            Diagnostic::new(
                codes::PATH_END,
                last.span(),
                format!("this path ends at {shown}, which cannot become {goal}"),
            )
            .also(arm.model.attribute_syntax(attribute).ty.span, "the type of the attribute")
        },
    )
}
