//! Moves the walk to a name or a template.

use expressc_sema::Type;
use expressc_syntax::Diagnostic;

use super::{Position, Walker, faults, index};
use crate::codes;
use crate::path::{Arrow, Element, Template, Term};
use crate::scope::Scope;
use crate::steps::{Place, Relation, Step};

impl<'t> Walker<'_, 't> {
    /// `next` is the element after `target`.
    pub(super) fn arrive(
        &mut self,
        position: Position<'t>,
        target: &Element<'t>,
        next: Option<&Element<'t>>,
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        match target {
            Element::Term(term) if self.is_operand(&position, term) => {
                self.compare_with_term(position, term, steps)
            }
            Element::Term(term) => self.term(position, term, next, steps),
            &Element::Literal(kind, word) => self.compare_with_literal(position, kind, word, steps),
            &Element::Template(template) => self.template(position, template, steps),
            &Element::Phrase(word) => {
                self.malformed(word, "belongs in `aimelt`, and not in a path")
            }
            Element::Cursor | Element::Arrow(..) | Element::Group(..) => {
                self.at_cursor.get_or_insert(position);
                self.restart_anywhere()
            }
        }
    }

    fn term(
        &mut self,
        position: Position<'t>,
        term: &Term<'t>,
        next: Option<&Element<'t>>,
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        let mim = self.mim;
        let Some(to) = mim.place(term, self.report) else { return self.restart_anywhere() };
        let Some(relation) = position.relation_to(mim, to) else {
            return self.false_step(
                &position,
                to,
                faults::false_step(mim, &position, to, term.whole),
            );
        };
        let is_followed =
            relation == Relation::User || matches!(next, Some(Element::Arrow(Arrow::Refers, _)));
        let (indexes, finding) = index::resolve(mim, term, to, is_followed);
        self.is_whole &= !finding.as_ref().is_some_and(Diagnostic::is_error);
        self.report.diagnostics.extend(finding);
        steps.push(Step::Move(relation, to, indexes));
        position.moved(relation, vec![to])
    }

    /// Reports `error`, unless a fault in the MIM may be its cause.
    pub(super) fn false_step(
        &mut self,
        position: &Position<'t>,
        to: Place,
        error: Diagnostic,
    ) -> Position<'t> {
        let mim = self.mim;
        let places = position.places.iter().chain([&to]);
        let types = places.flat_map(|&place| [Some(place.ty), mim.named_type_at(place)]).flatten();
        mim.report_unless_damaged(types, error, self.report);
        self.restart_anywhere()
    }

    /// Goes on into the MIM elements that another entry gives, perhaps one of another module.
    fn template(
        &mut self,
        position: Position<'t>,
        template: Template<'t>,
        steps: &mut Vec<Step>,
    ) -> Position<'t> {
        let mim = self.mim;
        // The check of the ARM reports an unknown name.
        let Some((entity, elements)) =
            self.templates.and_then(|known| known.mapping_of(template.name))
        else {
            return self.restart_anywhere();
        };
        let arrow = position.arrow.map(|(arrow, _)| arrow);
        let relation = match arrow {
            None => Relation::Same,
            Some(Arrow::Subtype) => Relation::Supertype,
            Some(Arrow::Supertype) => Relation::Subtype,
            Some(Arrow::Refers) => Relation::Value,
            Some(Arrow::ReferredBy) => Relation::User,
            Some(_) => Relation::Member,
        };
        steps.push(Step::Template(relation, template.kind, entity));
        let Some(elements) = elements else { return Position::default() };
        let fits =
            |from: &Place| elements.iter().any(|&element| may_reach(mim, *from, arrow, element));
        if position.places.is_empty() || position.places.iter().any(fits) {
            return position.moved(relation, elements);
        }
        let names = expressc_syntax::list(
            elements.iter().map(|&place| format!("`{}`", mim.shown(place))),
            "or",
        );
        let message = format!(
            "`{}` maps to {names}, which `{}` cannot lead to",
            template.name,
            mim.shown(position.places[0])
        );
        self.false_step(
            &position,
            elements[0],
            Diagnostic::new(codes::FALSE_STEP, template.name.span(), message),
        )
    }
}

/// Whether `arrow` can lead to an ARM entity that maps to `element`. Its entry may narrow that in its
/// path, so a step to any subtype will do.
fn may_reach(mim: &Scope<'_>, from: Place, arrow: Option<Arrow>, element: Place) -> bool {
    match arrow {
        Some(Arrow::Subtype) => mim.is_a(from.ty, element.ty),
        Some(Arrow::Refers) => match mim.type_at(from).innermost() {
            Type::Simple(..) => element.attribute.is_some(),
            value => value.as_named().is_none_or(|ty| mim.overlaps(ty, element.ty)),
        },
        Some(Arrow::ReferredBy) => {
            let users = mim.named_types().filter(|&user| mim.overlaps(element.ty, user));
            let entities = users.filter_map(|user| Type::from(user).as_entity());
            let mut attributes = entities.flat_map(|entity| &mim.model[entity].attributes);
            attributes.any(|&attribute| mim.may_hold(attribute, from.ty))
        }
        Some(Arrow::ExtendedBy | Arrow::Extends) => {
            mim.is_select(from.ty) && mim.overlaps(from.ty, element.ty)
        }
        _ => mim.overlaps(from.ty, element.ty),
    }
}
