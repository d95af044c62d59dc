//! Looks into values, whatever names of types are around them.

use expressc_runtime::dictionary::Operator;
use expressc_runtime::{InstanceId, Value};

pub(crate) fn plain(mut value: &Value) -> &Value {
    while let Value::Typed(_, inner) = value {
        value = inner;
    }
    value
}

/// `new` under the name of the type that `old` has.
pub(crate) fn typed_like(old: &Value, new: Value) -> Value {
    match old {
        Value::Typed(keyword, _) => Value::Typed(keyword.clone(), new.untyped().into()),
        _ => new,
    }
}

pub(crate) fn number(value: &Value) -> Option<f64> {
    match *plain(value) {
        Value::Integer(integer) => Some(integer as f64),
        Value::Real(real) => Some(real),
        _ => None,
    }
}

pub(crate) fn is_integer(value: &Value) -> bool {
    matches!(plain(value), Value::Integer(_))
}

pub(crate) fn is_list(value: &Value) -> bool {
    matches!(plain(value), Value::List(_))
}

pub(crate) fn logical(truth: bool) -> Value {
    Value::Enumeration(if truth { "T" } else { "F" }.into())
}

/// `None` for UNKNOWN, and for what is no logical.
pub(crate) fn truth(value: &Value) -> Option<bool> {
    match plain(value) {
        Value::Enumeration(item) if item == "T" || item == "F" => Some(item == "T"),
        _ => None,
    }
}

pub(crate) fn text(value: &Value) -> Option<&str> {
    if let Value::String(text) = plain(value) { Some(text) } else { None }
}

pub(crate) fn instance(value: &Value) -> Option<InstanceId> {
    if let Value::Instance(id) = plain(value) { Some(*id) } else { None }
}

/// The elements of an aggregate. Any other value has none.
pub(crate) fn items(value: &Value) -> &[Value] {
    if let Value::List(items) = plain(value) { items } else { &[] }
}

/// Instance equality (`:=:`).
pub(crate) fn same(left: &Value, right: &Value) -> bool {
    match (plain(left), plain(right)) {
        (Value::List(left), Value::List(right)) => {
            left.len() == right.len()
                && left.iter().zip(right).all(|(left, right)| same(left, right))
        }
        (left, right) => left == right || number(left).is_some() && number(left) == number(right),
    }
}

pub(crate) fn position(items: &[Value], wanted: &Value) -> Option<usize> {
    items.iter().position(|item| same(item, wanted))
}

pub(crate) fn holds(items: &[Value], wanted: &Value) -> bool {
    position(items, wanted).is_some()
}

/// The position of the first item of `after` that `before` did not have.
pub(crate) fn new_position(before: &[Value], after: &[Value]) -> Option<usize> {
    let repeated = (after.len() > before.len()).then_some(before.len());
    after.iter().position(|item| !holds(before, item)).or(repeated)
}

/// The instances in a value, at any depth.
pub(crate) fn references(value: &Value) -> Vec<InstanceId> {
    match plain(value) {
        Value::Instance(id) => vec![*id],
        other => items(other).iter().flat_map(references).collect(),
    }
}

/// The value with each instance replaced. An aggregate loses those that have no replacement.
pub(crate) fn map_references(
    value: &Value,
    replace: &impl Fn(InstanceId) -> Option<InstanceId>,
) -> Option<Value> {
    Some(match value {
        Value::Instance(id) => Value::Instance(replace(*id)?),
        Value::List(items) => {
            Value::List(items.iter().filter_map(|item| map_references(item, replace)).collect())
        }
        Value::Typed(_, inner) => typed_like(value, map_references(inner, replace)?),
        other => other.clone(),
    })
}

/// `left operator right`, by identity unless both are numbers.
pub(crate) fn compares(left: &Value, operator: Operator, right: &Value) -> bool {
    let order = number(left).zip(number(right)).and_then(|(left, right)| left.partial_cmp(&right));
    match operator {
        _ if *left == Value::Unset || *right == Value::Unset => false,
        Operator::Equal | Operator::Same => same(left, right),
        Operator::NotEqual | Operator::NotSame => !same(left, right),
        Operator::Less => order.is_some_and(|order| order.is_lt()),
        Operator::LessOrEqual => order.is_some_and(|order| order.is_le()),
        Operator::Greater => order.is_some_and(|order| order.is_gt()),
        Operator::GreaterOrEqual => order.is_some_and(|order| order.is_ge()),
        _ => false,
    }
}

pub(crate) fn is_empty(value: &Value) -> bool {
    *value == Value::Unset || is_list(value) && items(value).is_empty()
}
