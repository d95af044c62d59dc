//! Turns a simple value into one of another schema's type.

use super::Literal;
use crate::dictionary::{NamedType, Operator, Type, TypeBody};
use crate::{Dictionary, Logical, Value, wording};

impl Literal {
    /// As a store holds it.
    pub fn value(&self) -> Value {
        match self {
            Self::Text(text) => Value::String(text.clone()),
            Self::Number(number) => Value::Real(*number),
            Self::Item(item) => Value::Enumeration(item.clone()),
        }
    }

    /// The first value of `ty` that it can be read as.
    pub fn value_of(&self, ty: &Type, dictionary: &Dictionary) -> Option<Value> {
        readings(&self.value(), ty, dictionary).into_iter().next()
    }

    /// `value operator self`
    pub(super) fn admits(&self, operator: Operator, value: &Value) -> bool {
        let order = match (value.inner(), self) {
            (Value::String(own), Self::Text(text))
            | (Value::Enumeration(own), Self::Item(text)) => Some(own.cmp(text)),
            (Value::Enumeration(own), Self::Text(text)) => Some(own.cmp(&as_item(text))),
            (own, Self::Number(number)) => own.as_f64().and_then(|own| own.partial_cmp(number)),
            _ => None,
        };
        match operator {
            Operator::NotEqual => order.is_none_or(|order| order.is_ne()),
            Operator::Less => order.is_some_and(|order| order.is_lt()),
            Operator::LessOrEqual => order.is_some_and(|order| order.is_le()),
            Operator::Greater => order.is_some_and(|order| order.is_gt()),
            Operator::GreaterOrEqual => order.is_some_and(|order| order.is_ge()),
            _ => order.is_some_and(|order| order.is_eq()),
        }
    }
}

pub(super) fn truth(truth: bool) -> Value {
    Value::Enumeration(if truth { "T" } else { "F" }.into())
}

pub(super) fn keyword_of(value: &Value) -> Option<&str> {
    if let Value::Typed(keyword, _) = value { Some(keyword) } else { None }
}

/// The values of `ty` that a value can be read as. A select may give several, with a member of the same name first.
pub(super) fn readings(value: &Value, ty: &Type, dictionary: &Dictionary) -> Vec<Value> {
    match *ty {
        Type::Defined(select) if dictionary.is_select(select) => {
            let members = dictionary.leaves(select).iter().filter_map(|member| {
                let inner = converted(value, &Type::Defined(member.defined()?), dictionary)?;
                Some(Value::Typed(dictionary.keyword(*member).into(), inner.into()))
            });
            let mut members: Vec<_> = members.collect();
            members.sort_by_key(|member| keyword_of(member) != keyword_of(value));
            members
        }
        _ => Vec::from_iter(converted(value, ty, dictionary)),
    }
}

/// The first reading that is of the `asserted` type, which is itself a reading if `ty` is a select.
pub(super) fn reading_as(
    value: &Value,
    ty: &Type,
    asserted: Option<NamedType>,
    dictionary: &Dictionary,
) -> Option<Value> {
    readings(value, ty, dictionary).into_iter().find(|reading| {
        let own = keyword_of(reading).and_then(|keyword| dictionary.type_named(keyword));
        own.zip(asserted).is_none_or(|(own, asserted)| dictionary.belongs_to(own, asserted))
    })
}

fn converted(value: &Value, ty: &Type, dictionary: &Dictionary) -> Option<Value> {
    Some(match (ty, value.inner()) {
        (&Type::Defined(id), inner) => match (dictionary.base(id), inner) {
            (TypeBody::Underlying(underlying), _) => converted(value, underlying, dictionary)?,
            (TypeBody::Enumeration(items), Value::String(text) | Value::Enumeration(text)) => {
                Value::Enumeration(Some(as_item(text)).filter(|item| items.contains(item))?)
            }
            (TypeBody::Select(_), _) => readings(value, ty, dictionary).into_iter().next()?,
            _ => return None,
        },
        (Type::Aggregate(aggregate), Value::List(items)) => Value::List(
            items
                .iter()
                .map(|item| converted(item, &aggregate.element, dictionary))
                .collect::<Option<_>>()?,
        ),
        (Type::String(_), Value::Enumeration(item)) if Logical::from_item(item).is_none() => {
            Value::String(item.to_ascii_lowercase().replace('_', " "))
        }
        (Type::Boolean | Type::Logical, Value::Enumeration(item)) => {
            match Logical::from_item(item)? {
                Logical::Unknown if matches!(ty, Type::Boolean) => return None,
                _ => Value::Enumeration(item.clone()),
            }
        }
        (Type::Boolean | Type::Logical, Value::String(text)) => {
            truth(text.to_ascii_lowercase().parse().ok()?)
        }
        (Type::String(_), Value::Enumeration(item)) if item != "U" => {
            Value::String((item == "T").to_string())
        }
        (Type::Integer, &Value::Real(real)) if real.fract() == 0.0 => Value::Integer(real as i64),
        (Type::Real | Type::Number, &Value::Integer(integer)) => Value::Real(integer as f64),
        (Type::Integer, inner @ Value::Integer(_))
        | (Type::Real | Type::Number, inner @ Value::Real(_))
        | (Type::String(_), inner @ Value::String(_))
        | (Type::Binary(_), inner @ Value::Binary(_)) => inner.clone(),
        _ => return None,
    })
}

fn as_item(text: &str) -> String {
    text.to_ascii_uppercase().replace(' ', "_")
}

/// The item that a table has for a MIM value, or else the value.
pub(super) fn item_in(table: &[(String, String)], value: &Value) -> Value {
    let (Value::String(own) | Value::Enumeration(own)) = value.inner() else {
        return value.clone();
    };
    let row = table.iter().find(|(_, text)| text.eq_ignore_ascii_case(own));
    row.map_or_else(|| value.clone(), |(item, _)| Value::Enumeration(item.clone()))
}

/// The text that a table has for an ARM item, or else the value.
pub(super) fn text_in(table: &[(String, String)], value: &Value) -> Value {
    let row = table
        .iter()
        .find(|(item, _)| matches!(value.inner(), Value::Enumeration(own) if own == item));
    row.map_or_else(|| value.clone(), |(_, text)| Value::String(text.clone()))
}

/// A value as a message shows it, which is much as Part 21 writes it.
pub fn shown(value: &Value) -> String {
    match value.inner() {
        Value::String(text) => format!("'{}'", wording::shortened(text, 60)),
        Value::Enumeration(item) => format!(".{item}."),
        Value::List(items) => {
            format!("({})", items.iter().map(shown).collect::<Vec<_>>().join(","))
        }
        other => other.to_string(),
    }
}
