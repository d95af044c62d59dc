//! Whether one step of a path is true, and how to say that it is not.

use expressc_sema::{AttributeId, NamedType, Type, TypeBody};
use expressc_syntax::Diagnostic;

use super::scope::Scope;
use crate::codes;
use crate::path::Arrow;
use expressc_module::Word;

/// A term with its names resolved.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) head: NamedType,
    pub(super) attribute: Option<AttributeId>,
}

impl Scope<'_> {
    pub(super) fn is_true(&self, from: Place, arrow: Arrow, to: Place) -> bool {
        let (a, b) = (from.head, to.head);
        let body = if let NamedType::Type(id) = a { Some(&self.model[id].body) } else { None };
        match (arrow, from.attribute, to.attribute) {
            (Arrow::Refers, Some(attribute), _) => self.may_hold(attribute, b),
            (Arrow::ReferredBy, _, Some(attribute)) => self.may_hold(attribute, a),
            (Arrow::Equals | Arrow::Compares, Some(_), Some(_)) => true,
            _ if a == b => false,
            (Arrow::Subtype, ..) => self.is_a(a, b),
            (Arrow::Supertype, ..) => self.is_a(b, a),
            (Arrow::Refers, None, _) => {
                matches!(body, Some(TypeBody::Underlying(_))) && self.holds(a, b)
            }
            (Arrow::Equals, None, _) => body.is_some() && self.holds(a, b),
            (Arrow::ExtendedBy, None, None) => self.extends(b, a),
            (Arrow::Extends, None, None) => self.extends(a, b),
            _ => false,
        }
    }

    /// Whether `next` says again where the walk stands, or names a select that holds it.
    pub(super) fn joins(&self, place: Place, next: Place) -> bool {
        match next.head {
            head if head == place.head => true,
            NamedType::Entity(_) => next.attribute.is_some() && self.is_a(place.head, next.head),
            NamedType::Type(_) => self.overlaps(next.head, place.head),
        }
    }

    pub(super) fn type_at(&self, place: Place) -> Type {
        place.attribute.map_or(place.head.into(), |attribute| self.model[attribute].ty.clone())
    }

    /// Whether something other than an instance can stand at `place`.
    pub(super) fn takes_values(&self, place: Place) -> bool {
        let is_entity = |ty: &Type| matches!(ty, Type::Entity(_) | Type::GenericEntity(_));
        !self.model.alternatives(self.type_at(place).innermost()).iter().all(is_entity)
    }

    /// Whether `word` is an enumeration item or a truth value that can stand at `place`.
    pub(super) fn has_item(&self, place: Place, word: &str) -> bool {
        let is_word = |name: &str| name.eq_ignore_ascii_case(word);
        self.model.alternatives(self.type_at(place).innermost()).iter().any(|ty| match ty {
            Type::Defined(id) => {
                self.view.enumeration_domain(*id).iter().any(|it| is_word(it.item.as_str()))
            }
            Type::Simple(..) => {
                ["TRUE", "FALSE", "UNKNOWN", "T", "F", "U"].into_iter().any(is_word)
            }
            _ => false,
        })
    }

    /// The error for a step that ends at `at`. Its `arrow` is written at `written`.
    pub(super) fn false_step(
        &self,
        from: Place,
        (arrow, written): (Arrow, Word<'_>),
        to: Place,
        at: Word<'_>,
    ) -> Diagnostic {
        let (a, b) = (self.shown(from), self.shown(to));
        let message = match arrow {
            Arrow::Subtype => format!("`{a}` is not a subtype of `{b}`"),
            Arrow::Supertype => format!("`{a}` is not a supertype of `{b}`"),
            Arrow::Refers => format!("`{a}` cannot refer to `{b}`"),
            Arrow::ReferredBy => format!("`{b}` cannot refer to `{a}`"),
            Arrow::Equals if from.attribute.is_none() => format!("`{b}` is not a member of `{a}`"),
            Arrow::Equals | Arrow::Compares => format!("`{b}` is not a value of `{a}`"),
            Arrow::ExtendedBy => format!("`{b}` does not extend `{a}`"),
            Arrow::Extends => format!("`{a}` does not extend `{b}`"),
        };
        if let Some(meant) = self.true_arrow(from, to) {
            return Diagnostic::new(codes::FALSE_STEP, written.span(), message)
                .suggest(Some(meant));
        }
        let error = Diagnostic::new(codes::FALSE_STEP, at.span(), message);
        let judged = if matches!(arrow, Arrow::ReferredBy | Arrow::Supertype | Arrow::ExtendedBy) {
            to
        } else {
            from
        };
        match judged.attribute {
            Some(attribute) => {
                error.also(self.model.attribute_syntax(attribute).ty.span, "its type")
            }
            None => error.also(self.model.ident(judged.head).span, "declared here"),
        }
    }

    /// The error for a term at `at` that follows `from` with no arrow, and does not join it.
    pub(super) fn gap(&self, from: Place, to: Place, at: Word<'_>) -> Diagnostic {
        let from_shown = self.shown(from);
        let message = format!("the path stands at `{from_shown}`, and no arrow leads on to `{at}`");
        let error = Diagnostic::new(codes::FALSE_STEP, at.span(), message);
        match self.true_arrow(from, to) {
            Some(meant) => error.help(format!("write `{meant}` between them")),
            None => error,
        }
    }

    fn true_arrow(&self, from: Place, to: Place) -> Option<Arrow> {
        // Any two attributes may be said to be equal, so that is no clue to what was meant.
        let is_telling = |&arrow: &Arrow| arrow != Arrow::Equals || from.attribute.is_none();
        Arrow::STEPS.into_iter().filter(is_telling).find(|&arrow| self.is_true(from, arrow, to))
    }

    pub(super) fn shown(&self, place: Place) -> String {
        let head = self.model.name(place.head);
        place.attribute.map_or(head.to_string(), |it| format!("{head}.{}", self.model[it].name))
    }
}
