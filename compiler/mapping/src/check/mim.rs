//! The MIM side of a mapping: its elements exist, and each path is true and connects them.

use expressc_module::{Entry, EntryKind, Field, Table, Text};
use expressc_sema::{AttributeId, NamedType};
use expressc_syntax::{Diagnostic, Span, list};
use rustc_hash::FxHashMap;

use super::library::Library;
use super::names::{key, name_of, names_in};
use crate::codes;
use crate::path::{self, Element, Parsed};
use crate::report::Report;
use crate::scope::Scope;
use crate::steps::{self, Place, Step};
use crate::walk::{Templates, index, walk};

/// The MIM elements of one entry. A path that has to do with the entry passes at least one.
#[derive(Clone)]
struct Elements {
    places: Vec<Place>,
    at: Span,
}

struct Checker<'a> {
    mim: &'a Scope<'a>,
    /// Nothing without the ARM.
    library: Option<&'a Library<'a>>,
    parsed: &'a Parsed<'a>,
    report: &'a mut Report,
}

pub(super) fn check(
    mim: &Scope<'_>,
    library: Option<&Library<'_>>,
    table: &Table,
    parsed: &Parsed<'_>,
    report: &mut Report,
) {
    let mut checker = Checker { mim, library, parsed, report };
    let in_order: Vec<Option<Elements>> =
        table.entries.iter().map(|entry| checker.entry(entry, &[])).collect();
    let mut by_name: FxHashMap<String, Option<&Elements>> = FxHashMap::default();
    for (entry, elements) in table.entries.iter().zip(&in_order) {
        // Of an entity with two entries, nothing is certain.
        let name = name_of(entry).map(key).unwrap_or_default();
        by_name.entry(name).and_modify(|known| *known = None).or_insert(elements.as_ref());
    }
    for (entry, of_entity) in table.entries.iter().zip(&in_order) {
        for attribute in entry.children(EntryKind::Attribute) {
            let of_values = names_in(attribute, Field::AssertionTo)
                .filter_map(|name| *by_name.get(&key(name))?);
            checker.entry(attribute, &of_entity.iter().chain(of_values).collect::<Vec<_>>());
            checker.paths_from_selects(entry, attribute);
        }
    }
}

impl Checker<'_> {
    /// Checks an entry and its alternatives, whose paths should pass each of `ends`.
    /// Returns all their elements, unless some are not known.
    fn entry(&mut self, entry: &Entry, ends: &[&Elements]) -> Option<Elements> {
        let mut all: Vec<_> = entry.texts(Field::Element).map(|text| self.elements(text)).collect();
        let own = merge(&all);
        for text in entry.texts(Field::Path) {
            self.path(text, ends.iter().copied().chain(&own));
        }
        all.extend(
            entry.children(EntryKind::Alternative).map(|alternative| self.entry(alternative, ends)),
        );
        merge(&all)
    }

    fn elements(&mut self, text: &Text) -> Option<Elements> {
        let mut places = Vec::new();
        for leaf in path::leaves(self.parse(text)?) {
            places.push(match leaf {
                Element::Term(term) if !leaf.says_path() => {
                    let place = self.mim.place(term, self.report);
                    let fault =
                        place.and_then(|place| index::resolve(self.mim, term, place, false).1);
                    self.report.diagnostics.extend(fault);
                    place
                }
                Element::Arrow(_, word) | Element::Literal(_, word) => {
                    let problem = "belongs in `refpath`, and not in `aimelt`";
                    self.report.add(path::malformed(*word, problem));
                    return None;
                }
                _ => None,
            });
        }
        Some(Elements {
            places: places.into_iter().collect::<Option<_>>()?,
            at: text.whole().trim().span(),
        })
    }

    fn path<'e>(&mut self, text: &Text, mut ends: impl Iterator<Item = &'e Elements>) {
        let (mim, Some(path)) = (self.mim, self.parse(text)) else { return };
        let templates = self.library.map(|library| library as &dyn Templates);
        let Some(steps) = walk(path, mim, templates, self.report).steps else { return };
        let passed = steps::places(&steps);
        let has_template =
            steps::flattened(&steps).iter().any(|step| matches!(step, Step::Template(..)));
        let missed = ends.find(|end| !end.places.iter().any(|&end| passes(mim, &passed, end)));
        if let (Some(end), false) = (missed, has_template) {
            let names = end.places.iter().map(|&place| format!("`{}`", mim.shown(place)));
            let warning =
                unconnected_path(text, format!("this path never passes {}", list(names, "or")));
            self.report.add(warning.also(end.at, "it should connect with this MIM element"));
        }
        self.report.steps.insert(text.span(), steps);
    }

    /// A path that starts at a select goes on from that of the module which declares the attribute.
    fn paths_from_selects(&mut self, entity: &Entry, attribute: &Entry) -> Option<()> {
        let (mim, library) = (self.mim, self.library?);
        let owner = library.arm_type(name_of(entity)?)?;
        let declared: AttributeId =
            mim.model[*library.arm.attributes_named(owner, name_of(attribute)?).first()?].origin;
        let base = library.places_of_base_paths(declared)?;
        let reached: Vec<NamedType> =
            base.iter().filter_map(|&place| mim.named_type_at(place)).collect();
        for text in attribute.texts_of_any_alternative(Field::Path) {
            let start = self
                .report
                .steps
                .get(&text.span())
                .and_then(|steps| steps::places(steps).first().copied());
            let Some(Place { ty: start, .. }) = start.filter(|start| mim.is_select(start.ty))
            else {
                continue;
            };
            if !reached.iter().any(|&ty| {
                mim.contents(ty).iter().any(|&select| select == start || mim.extends(start, select))
            }) {
                let model = mim.model;
                let name = model[declared].name;
                let home = model[model.home(model[declared].owner).schema].name;
                let message = format!(
                    "this path starts at `{}`, which that of `{name}` in `{home}` never reaches",
                    mim.name(start)
                );
                self.report.add(unconnected_path(text, message));
            }
        }
        Some(())
    }
}

impl<'a> Checker<'a> {
    /// The names in a text that cannot be parsed are linked all the same, so that an editor finds them.
    fn parse(&mut self, text: &Text) -> Option<&'a [Element<'a>]> {
        let path = self.parsed.get(text);
        if path.is_none() {
            let before = self.report.diagnostics.len();
            for term in path::terms(text, self.mim.model)
                .iter()
                .filter(|term| self.mim.find(term.head.as_str()).is_some())
            {
                self.mim.place(term, self.report);
            }
            self.report.diagnostics.truncate(before);
        }
        path
    }
}

fn passes(mim: &Scope<'_>, passed: &[Place], end: Place) -> bool {
    let origin = |place: Place| place.attribute.map(|attribute| mim.model[attribute].origin);
    passed.iter().any(|&place| match end.attribute {
        // A path may spell out how an attribute is derived.
        Some(attribute) if mim.model.is_explicit(attribute) => origin(place) == origin(end),
        _ => {
            let value = mim.named_type_at(place);
            value.into_iter().chain([place.ty]).any(|ty| mim.overlaps(ty, end.ty))
        }
    })
}

fn unconnected_path(path: &Text, message: String) -> Diagnostic {
    let start = path.whole().names().next().unwrap_or(path.whole());
    Diagnostic::new(codes::STRAY_PATH, start.span(), message)
}

fn merge(all: &[Option<Elements>]) -> Option<Elements> {
    let all: Vec<&Elements> = all.iter().map(Option::as_ref).collect::<Option<_>>()?;
    let mut places = Vec::new();
    for &place in all.iter().flat_map(|elements| &elements.places) {
        if !places.contains(&place) {
            places.push(place);
        }
    }
    Some(Elements { places, at: all.first()?.at })
}
