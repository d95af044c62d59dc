//! Says why a step is false.

use expressc_module::Word;
use expressc_sema::NamedType;
use expressc_syntax::{Diagnostic, list};

use super::position::Position;
use crate::codes;
use crate::path::Arrow;
use crate::scope::Scope;
use crate::steps::Place;

/// The error for naming `to`, which is written at `at`, from `position`.
pub(super) fn false_step(
    mim: &Scope<'_>,
    position: &Position<'_>,
    to: Place,
    at: Word<'_>,
) -> Diagnostic {
    let from = position.places[0];
    let Some((arrow, written)) = position.arrow else { return missing_arrow(mim, from, to, at) };
    let (a, b) = (mim.shown(from), mim.shown(to));
    if mim.relation(from, arrow, to).is_some()
        && let Some(other) = position.other_member(mim, to)
    {
        let message =
            format!("the value of `{a}` is a `{}` here, and not a `{b}`", mim.name(other));
        return Diagnostic::new(codes::FALSE_STEP, at.span(), message);
    }
    let message = match arrow {
        Arrow::Subtype => format!("`{a}` is not a subtype of `{b}`"),
        Arrow::Supertype => format!("`{a}` is not a supertype of `{b}`"),
        Arrow::Refers if is_bare_entity(from) => format!("`->` must follow an attribute of `{a}`"),
        Arrow::Refers => format!("`{a}` cannot refer to `{b}`"),
        Arrow::ReferredBy if to.attribute.is_none() => {
            format!("`<-` must lead to an attribute of `{b}`")
        }
        Arrow::ReferredBy => format!("`{b}` cannot refer to `{}`", mim.name(from.ty)),
        Arrow::EQUALS if is_bare_entity(from) && mim.is_select(to.ty) => {
            not_a_member(mim, from, to)
        }
        Arrow::EQUALS if is_bare_entity(from) => {
            format!("`{a}` is not a select, so `=` cannot choose `{b}`")
        }
        Arrow::EQUALS if from.attribute.is_none() => not_a_member(mim, to, from),
        Arrow::Compares(_) => {
            format!("`{a}` is compared with `{b}`, which is a type and not a value")
        }
        Arrow::ExtendedBy => format!("`{b}` does not extend `{a}`"),
        Arrow::Extends => format!("`{a}` does not extend `{b}`"),
    };
    if let Some(meant) = true_arrow(mim, from, to) {
        return Diagnostic::new(codes::FALSE_STEP, written.span(), message).suggest(Some(meant));
    }
    let is_backwards = matches!(arrow, Arrow::ReferredBy | Arrow::Supertype | Arrow::ExtendedBy);
    let (judged, other) = if is_backwards { (to, from) } else { (from, to) };
    let error = Diagnostic::new(codes::FALSE_STEP, at.span(), message);
    match judged.attribute.filter(|_| !matches!(arrow, Arrow::Subtype | Arrow::Supertype)) {
        Some(attribute) => error.also(mim.model.attribute_syntax(attribute).ty.span, "its type"),
        None => with_subtypes_held(mim, error, judged, other)
            .also(mim.model.ident(judged.ty).span, "declared here"),
    }
}

fn missing_arrow(mim: &Scope<'_>, from: Place, to: Place, at: Word<'_>) -> Diagnostic {
    let meant = true_arrow(mim, from, to);
    if meant.is_none() && is_bare_entity(from) && mim.is_select(to.ty) {
        return Diagnostic::new(codes::FALSE_STEP, at.span(), not_a_member(mim, from, to))
            .also(mim.model.ident(to.ty).span, "declared here");
    }
    let message =
        format!("the path stands at `{}`, and no arrow leads on to `{at}`", mim.shown(from));
    let error = Diagnostic::new(codes::FALSE_STEP, at.span(), message);
    match meant {
        Some(meant) => error.help(format!("write `{meant}` between them")),
        None => error,
    }
}

fn not_a_member(mim: &Scope<'_>, member: Place, select: Place) -> String {
    format!("`{}` is not a member of `{}`", mim.name(member.ty), mim.name(select.ty))
}

fn with_subtypes_held(
    mim: &Scope<'_>,
    error: Diagnostic,
    select: Place,
    entity: Place,
) -> Diagnostic {
    const MOST_SHOWN: usize = 3;
    let contents = mim.contents(select.ty);
    let held = contents[1..].iter().filter(|&&member| mim.is_a(member, entity.ty)).take(MOST_SHOWN);
    let names = list(held.map(|&member| format!("`{}`", mim.name(member))), "and");
    if names.is_empty() {
        error
    } else {
        error.help(format!("it holds only subtypes, such as {names}"))
    }
}

fn is_bare_entity(place: Place) -> bool {
    matches!(place, Place { ty: NamedType::Entity(_), attribute: None })
}

fn true_arrow(mim: &Scope<'_>, from: Place, to: Place) -> Option<Arrow> {
    Arrow::STEPS.into_iter().find(|&arrow| mim.relation(from, arrow, to).is_some())
}
