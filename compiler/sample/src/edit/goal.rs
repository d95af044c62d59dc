//! What is wanted of a value.

use expressc_runtime::Value;
use expressc_runtime::dictionary::{NamedType, Operator};

use crate::values::{compares, holds, items, logical, same, truth};

#[derive(Clone, Debug)]
pub(super) enum Goal {
    /// It stands in this relation to a value, which is the right operand.
    Compare(Operator, Value),
    Exists,
    /// It is `?`.
    Absent,
    /// It has this type.
    IsA(NamedType),
    /// It does not have this type.
    IsNot(NamedType),
    /// An instance gets other entities.
    OtherClass,
    /// It is a new instance, to which nothing else refers.
    Unshared,
    /// A string or a binary has this length.
    Length(usize),
    /// An aggregate gets one more element.
    Grow,
    Contains(Value),
    Without(Value),
    /// The element that has this value meets a goal. The position tells equal ones apart.
    Element(usize, Value, Box<Goal>),
}

impl Goal {
    pub(super) fn equal(value: &Value) -> Self {
        Self::Compare(Operator::Same, value.clone())
    }

    pub(super) fn other_than(value: &Value) -> Self {
        Self::Compare(Operator::NotSame, value.clone())
    }

    pub(super) fn verdict(verdict: bool) -> Self {
        Self::equal(&logical(verdict))
    }

    /// The truth value that it asks for, if it does.
    pub(super) fn as_verdict(&self) -> Option<bool> {
        match self {
            Self::Compare(Operator::Equal | Operator::Same, value) => truth(value),
            Self::Compare(Operator::NotEqual | Operator::NotSame, value) => {
                truth(value).map(|other| !other)
            }
            _ => None,
        }
    }

    /// Whether it is met by `?`, so that nothing need be made for it.
    pub(super) fn is_negative(&self) -> bool {
        matches!(self, Self::Absent | Self::IsNot(_) | Self::Without(_))
    }

    /// Where the values alone cannot tell, any change counts.
    pub(super) fn is_met(&self, before: &Value, after: &Value) -> bool {
        match self {
            Self::Compare(operator, value) => compares(after, *operator, value),
            Self::Exists => *after != Value::Unset,
            Self::Absent => *after == Value::Unset,
            Self::Grow => items(after).len() > items(before).len(),
            Self::Contains(value) => holds(items(after), value),
            Self::Without(value) => !holds(items(after), value),
            Self::IsA(_) | Self::IsNot(_) | Self::OtherClass | Self::Element(..) => true,
            Self::Length(_) | Self::Unshared => !same(before, after),
        }
    }
}

/// The relation that holds where this one does not.
pub(super) fn negated(operator: Operator) -> Operator {
    match operator {
        Operator::Equal => Operator::NotEqual,
        Operator::NotEqual => Operator::Equal,
        Operator::Same => Operator::NotSame,
        Operator::NotSame => Operator::Same,
        Operator::Less => Operator::GreaterOrEqual,
        Operator::GreaterOrEqual => Operator::Less,
        Operator::Greater => Operator::LessOrEqual,
        Operator::LessOrEqual => Operator::Greater,
        other => other,
    }
}

/// The operator that keeps a relation when its operands are swapped.
pub(super) fn mirrored(operator: Operator) -> Operator {
    match operator {
        Operator::Less => Operator::Greater,
        Operator::Greater => Operator::Less,
        Operator::LessOrEqual => Operator::GreaterOrEqual,
        Operator::GreaterOrEqual => Operator::LessOrEqual,
        other => other,
    }
}
