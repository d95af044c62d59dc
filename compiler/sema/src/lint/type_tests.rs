//! Tests against TYPEOF that name a real type, but one that their operand can never have.

use expressc_syntax::Diagnostic;
use expressc_syntax::ast::{AggregateKind, SimpleType};
use rustc_hash::FxHashMap;

use crate::codes;
use crate::model::*;

pub(super) fn dead(model: &Model) -> Vec<Diagnostic> {
    // Most strings recur many times.
    let mut meanings: FxHashMap<&str, Option<Type>> = FxHashMap::default();
    let mut warnings = Vec::new();
    for string in model.type_strings().iter().filter(|string| !model[string.schema].in_library) {
        let Some(operand) = string.operand.as_ref().filter(|ty| !is_open(model, ty)) else {
            continue;
        };
        let tested = meanings.entry(&string.text).or_insert_with(|| meaning(model, &string.text));
        warnings.extend(tested.as_ref().and_then(|tested| warning(model, string, operand, tested)));
    }
    warnings
}

fn meaning(model: &Model, text: &str) -> Option<Type> {
    use SimpleType::*;
    if text.contains('.') {
        return model.resolve_type_string(text).map(Type::from);
    }
    let kinds = [AggregateKind::Array, AggregateKind::Bag, AggregateKind::List, AggregateKind::Set];
    let aggregate = kinds.into_iter().find(|kind| kind.to_string() == text);
    let simple = [Binary, Boolean, Integer, Logical, Number, Real, String]
        .into_iter()
        .find(|ty| ty.to_string() == text);
    aggregate
        .map(|kind| Type::aggregate(kind, Type::UNKNOWN))
        .or(simple.map(|ty| Type::Simple(ty, None)))
}

/// Whether a value of `ty` may be anything, as far as the schemas loaded tell.
fn is_open(model: &Model, ty: &Type) -> bool {
    model.alternatives(ty).iter().any(|leaf| matches!(leaf, Type::Generic(_)))
}

fn warning(
    model: &Model,
    string: &TypeString,
    operand: &Type,
    tested: &Type,
) -> Option<Diagnostic> {
    let leaves = model.alternatives(tested);
    let entities = leaves.iter().filter_map(Type::as_entity);
    let mut others = leaves.iter().filter(|leaf| leaf.as_entity().is_none());
    if others.any(|leaf| model.overlaps(leaf, operand)) {
        return None;
    }
    let exclusion = match entities.clone().next() {
        Some(_) if model.overlaps_in_kind(operand, &Type::GenericEntity(None)) => {
            Some(model.exclusion(string.schema, operand, entities)?)
        }
        _ => None,
    };
    let message = format!("'{}' is never in this TYPEOF", string.text.escape_debug());
    let warning = Diagnostic::new(codes::DEAD_TYPE_TEST, string.span, message)
        .label(format!("the value tested is `{}`", model.display(operand)));
    Some(match (exclusion, model.alternatives(operand)) {
        (Some(exclusion), _) => exclusion.explain(model, warning),
        (None, [Type::Aggregate(_)]) => {
            warning.help("to test its elements, go through them with QUERY")
        }
        (None, _) => warning,
    })
}
