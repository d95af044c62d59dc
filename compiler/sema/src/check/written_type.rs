//! Which types may be written where, and what their bounds may be (clauses 8.1, 8.2 and 9.5.3).

use expressc_syntax::ast::{self, AggregateKind, TypeKind};
use expressc_syntax::{Diagnostic, Span};

use crate::codes;
use crate::model::*;

/// What a type is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Constant,
    Underlying,
    Attribute,
    /// An attribute of `ENTITY e ABSTRACT;`
    AbstractAttribute,
    /// A parameter, a result or a local.
    Algorithm,
}

pub(super) fn check(written: &ast::Type, ty: &Type, usage: Usage, findings: &mut Findings) {
    let is_general = matches!(usage, Usage::AbstractAttribute | Usage::Algorithm);
    let at = written.span;
    match (&written.kind, ty) {
        (TypeKind::Generic(_), _) if usage != Usage::Algorithm => {
            findings.report(not_allowed(at, "GENERIC", ""))
        }
        (TypeKind::GenericEntity(_), _) if !is_general => {
            findings.report(not_allowed(at, "GENERIC_ENTITY", ALSO_ABSTRACT))
        }
        (TypeKind::Aggregate(written), Type::Aggregate(aggregate)) => {
            match (&written.bounds, &aggregate.bounds) {
                (Some(exprs), Some(bounds)) => findings.diagnostics.extend(check_bounds(
                    written.kind,
                    exprs,
                    bounds,
                    is_general,
                )),
                _ if written.kind == AggregateKind::Any && !is_general => {
                    return findings.report(not_allowed(at, "AGGREGATE", ALSO_ABSTRACT));
                }
                _ if written.kind == AggregateKind::Array && !is_general => {
                    findings.report(not_allowed(at, "an ARRAY without bounds", ALSO_ABSTRACT))
                }
                _ => {}
            }
            check(&written.element, &aggregate.element, usage, findings);
        }
        (TypeKind::Simple(simple, Some(written)), Type::Simple(_, Some(width))) => {
            if matches!(width.value, Bound::Known(..=0) | Bound::Unlimited) {
                let what = if *simple == ast::SimpleType::Real { "precision" } else { "width" };
                let message = format!("the {what} of a {simple} must be a positive integer");
                findings.report(Diagnostic::new(
                    codes::INVALID_BOUNDS,
                    written.value.span,
                    message,
                ));
            }
        }
        _ => {}
    }
}

const ALSO_ABSTRACT: &str = ", and for attributes of an `ENTITY name ABSTRACT;`";

/// `also` ends the note that says where the type is allowed.
fn not_allowed(at: Span, keyword: &str, also: &str) -> Diagnostic {
    Diagnostic::new(codes::TYPE_NOT_ALLOWED, at, format!("{keyword} is not allowed here"))
        .note(format!("it is only for the parameters, results and locals of algorithms{also}"))
}

fn check_bounds(
    kind: AggregateKind,
    written: &[std::sync::Arc<ast::Expr>; 2],
    bounds: &[Bound; 2],
    is_general: bool,
) -> Option<Diagnostic> {
    let is_array = kind == AggregateKind::Array;
    let (span, message) = match bounds {
        [Bound::Unlimited, _] if !(is_array && is_general) => {
            (written[0].span, "a lower bound cannot be `?`".into())
        }
        [_, Bound::Unlimited] if is_array && !is_general => {
            (written[1].span, "an ARRAY has a fixed size, so its upper bound cannot be `?`".into())
        }
        [Bound::Known(..0), _] if !is_array => (
            written[0].span,
            format!("the lower bound of a {kind} counts elements, so it cannot be negative"),
        ),
        [Bound::Known(lower), Bound::Known(upper)] if lower > upper => (
            written[0].span.to(written[1].span),
            format!("the lower bound {lower} is above the upper bound {upper}"),
        ),
        _ => return None,
    };
    Some(Diagnostic::new(codes::INVALID_BOUNDS, span, message))
}
