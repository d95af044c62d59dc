//! The indexes after a name.

use expressc_sema::{Aggregate, Bound, Type};
use expressc_syntax::Diagnostic;
use expressc_syntax::ast::AggregateKind;

use crate::codes;
use crate::path::Term;
use crate::scope::Scope;
use crate::steps::{Index, Place};

/// The indexes of `term`, and what is wrong with them. `is_followed` says that the walk goes through its value.
pub(crate) fn resolve(
    mim: &Scope<'_>,
    term: &Term<'_>,
    place: Place,
    is_followed: bool,
) -> (Vec<Index>, Option<Diagnostic>) {
    let indexes = term.indexes.iter().map(|index| match index.as_str() {
        "i" | "j" | "k" => Index::Any,
        other => other.parse().map_or(Index::Nth, Index::At),
    });
    let indexes: Vec<Index> = indexes.collect();
    let (mut ty, name, at) = (mim.type_at(place), mim.shown(place), term.whole.span());
    if let (Type::Aggregate(aggregate), [], true) = (&ty, &indexes[..], is_followed) {
        let warning = Diagnostic::new(
            codes::PATH_INDEX,
            at,
            format!("`{name}` is a {}, so it needs an index", aggregate.kind),
        );
        let warning =
            warning.help("write `[i]` for any element").fix("Add `[i]`", at.at_end(), "[i]");
        return (vec![Index::Any], Some(warning));
    }
    for (level, &index) in indexes.iter().enumerate() {
        let aggregate = mim.model.alternatives(&ty).iter().find_map(|ty| match ty {
            Type::Aggregate(aggregate) => Some(aggregate.clone()),
            _ => None,
        });
        let Some(aggregate) = aggregate else {
            let message = match level {
                _ if matches!(ty, Type::Generic(_)) => break,
                0 => format!("`{name}` is not an aggregate, so it takes no index"),
                _ => format!("the elements of `{name}` are no aggregates, so they take no index"),
            };
            return (indexes, Some(Diagnostic::new(codes::FALSE_STEP, at, message)));
        };
        if let Some(problem) = problem(&aggregate, index) {
            let warning = Diagnostic::new(codes::PATH_INDEX, at, format!("`{name}` {problem}"));
            return (indexes, Some(warning.help("write `[i]` for any element")));
        }
        ty = aggregate.element.clone();
    }
    (indexes, None)
}

fn problem(aggregate: &Aggregate, index: Index) -> Option<String> {
    let (low, high) = match &aggregate.bounds {
        Some([Bound::Known(low), Bound::Known(high)]) => (*low, *high),
        _ => (0, i64::MAX),
    };
    let first = if aggregate.kind == AggregateKind::Array { low } else { 1 };
    match (index, aggregate.kind) {
        (Index::Any, _) => None,
        (Index::At(position), _) if !(first..=high).contains(&position.cast_signed()) => {
            Some(format!("has no element {position}"))
        }
        (_, kind @ (AggregateKind::Set | AggregateKind::Bag)) => {
            Some(format!("is a {kind}, which has no order"))
        }
        _ => None,
    }
}
