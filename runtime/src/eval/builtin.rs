//! The built-in functions (ISO 10303-11, clause 15).

use std::f64::consts::FRAC_PI_2;

use super::budget::BYTES_DECODED_PER_STEP;
use super::users::Wanted;
use super::{Aggregate, Data, Evaluator, Outcome, Val, format};
use crate::Logical;
use crate::dictionary::{AggregateKind, Builtin, Expr, Type};
use crate::hash::Map;

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn builtin(&mut self, function: Builtin, arguments: &'m [Expr]) -> Outcome<Val<'m>> {
        let Some(argument) = arguments.first() else { return Ok(Val::NONE) };
        if matches!(function, Builtin::SizeOf | Builtin::HiIndex)
            && !self.is_plain
            && let Some(size) = self.size_without_value(argument)?
        {
            return Ok(size.into());
        }
        let mut first = self.evaluate(argument)?;
        if !first.exists()
            && let Some(ty) = self.declared_for(function, argument)
        {
            first = self.blank(ty)?;
        }
        match (function, arguments.get(1)) {
            (Builtin::Nvl, _) if first.exists() => Ok(first),
            (Builtin::Exists, _) => Ok(first.exists().into()),
            (_, Some(second)) => {
                let second = self.evaluate(second)?;
                self.apply(function, &first, second)
            }
            (_, None) => self.apply(function, &first, Val::NONE),
        }
    }

    /// The size of a set, bag or list that need not be built in order to be counted.
    #[inline]
    fn size_without_value(&mut self, aggregate: &'m Expr) -> Outcome<Option<usize>> {
        Ok(match aggregate {
            Expr::UsedIn(value, role) => {
                let value = self.evaluate(value)?;
                Some(self.count_users(&value, self.meaning(role))?)
            }
            Expr::TypesAmong(value, names) => {
                let value = self.evaluate(value)?;
                self.require_known_types(&value, names)?;
                Some(names.iter().filter(|name| self.is_named(&value, name)).count())
            }
            Expr::Path(base, steps) => self.stored_list_length(base, steps),
            _ => None,
        })
    }

    /// The type of a local aggregate that has no value yet, if it answers what `function` asks:
    /// the bounds of any aggregate are declared, and so are the size and the indices of an ARRAY.
    fn declared_for(&self, function: Builtin, argument: &Expr) -> Option<&'m Type> {
        let slot = argument.as_slot()?;
        let is_local = slot as usize >= self.dictionary[self.frame.algorithm?].parameters.len();
        let ty = self.local_type(slot).filter(|_| is_local)?;
        let is_array = self.dictionary.aggregate_type(ty)?.kind == AggregateKind::Array;
        match function {
            Builtin::HiBound | Builtin::LoBound => Some(ty),
            Builtin::SizeOf | Builtin::HiIndex | Builtin::LoIndex if is_array => Some(ty),
            _ => None,
        }
    }

    #[inline(never)]
    fn apply(&mut self, function: Builtin, first: &Val<'m>, second: Val<'m>) -> Outcome<Val<'m>> {
        // Outside its domain a function gives no finite real, and that becomes `?`.
        let real = |function: fn(f64) -> f64| first.number().map(function).into();
        let aggregate = first.aggregate();
        Ok(match function {
            Builtin::Abs => match first.data {
                Data::Integer(integer) => integer.checked_abs().into(),
                _ => real(f64::abs),
            },
            Builtin::Acos => real(f64::acos),
            Builtin::Asin => real(f64::asin),
            // Adding zero turns a divisor of -0.0 into 0.0, so that only the dividend has a sign.
            Builtin::Atan => {
                first.number().zip(second.number()).map(|(a, b)| (a / (b + 0.0)).atan()).into()
            }
            Builtin::Cos => real(f64::cos),
            Builtin::Exp => real(f64::exp),
            Builtin::Log => real(f64::ln),
            Builtin::Log2 => real(f64::log2),
            Builtin::Log10 => real(f64::log10),
            Builtin::Sin => real(f64::sin),
            Builtin::Sqrt => real(f64::sqrt),
            Builtin::Tan => real(tangent),
            Builtin::Odd => {
                first.integer().map_or(Logical::Unknown, |integer| (integer % 2 != 0).into()).into()
            }
            Builtin::Exists => first.exists().into(),
            Builtin::Nvl => second,
            Builtin::Blength | Builtin::Length => match &first.data {
                Data::String(text) | Data::Binary(text) => self
                    .spend(text.len() / BYTES_DECODED_PER_STEP)
                    .map(|()| text.chars().count())?
                    .into(),
                _ => Val::NONE,
            },
            Builtin::Format => {
                second.string().and_then(|pattern| format::format(&first.data, pattern)).into()
            }
            Builtin::Value => first.string().and_then(parse_number).into(),
            Builtin::SizeOf => aggregate.map(|aggregate| aggregate.items().len()).into(),
            Builtin::LoIndex => aggregate.map(Aggregate::first_index).into(),
            Builtin::HiIndex => aggregate.and_then(last_index).into(),
            Builtin::LoBound => aggregate.map(|aggregate| aggregate.low).into(),
            Builtin::HiBound => aggregate.and_then(upper_bound).into(),
            Builtin::ValueIn | Builtin::ValueUnique => match aggregate.map(Aggregate::items) {
                None => Logical::Unknown.into(),
                Some(items) if function == Builtin::ValueIn => {
                    self.value_in(items, &second)?.into()
                }
                Some(items) => self.value_unique(items)?.into(),
            },
            Builtin::TypeOf => self.type_of(first)?,
            Builtin::RolesOf => self.roles_of(first)?,
            Builtin::UsedIn => {
                let role =
                    second.string().map(|text| Wanted::new(text, self.dictionary.role(text)));
                self.used_in(first, role.unwrap_or(Wanted::Nothing))?
            }
        })
    }

    fn value_in(&mut self, items: &[Val<'m>], wanted: &Val<'m>) -> Outcome<Logical> {
        let mut any = if wanted.exists() { Logical::False } else { Logical::Unknown };
        for item in items {
            self.spend(1)?;
            any = any.max(self.equal(item, wanted)?);
            if any == Logical::True {
                break;
            }
        }
        Ok(any)
    }

    /// FALSE if two elements are equal, and else UNKNOWN if any is `?` or two may be equal.
    fn value_unique(&mut self, items: &[Val<'m>]) -> Outcome<Logical> {
        let mut all = if items.iter().all(Val::exists) { Logical::True } else { Logical::Unknown };
        // Instances with different fingerprints may still compare as UNKNOWN, so they are one group.
        let mut groups: Map<u64, Vec<Val<'m>>> = Map::default();
        let is_simple = |item: &Val<'m>| self.class(item).is_none() && item.aggregate().is_none();
        let keyed: Vec<_> =
            items.iter().map(|item| if is_simple(item) { item.fingerprint() } else { 0 }).collect();
        for (item, key) in items.iter().zip(keyed).filter(|(item, _)| item.exists()) {
            let earlier = groups.entry(key).or_default();
            all = all.min(!self.value_in(earlier, item)?);
            if all == Logical::False {
                break;
            }
            earlier.push(item.clone());
        }
        Ok(all)
    }
}

fn tangent(angle: f64) -> f64 {
    let is_pole = (angle / FRAC_PI_2 % 2.0).abs() == 1.0;
    if is_pole { f64::NAN } else { angle.tan() }
}

fn upper_bound(aggregate: &Aggregate<'_>) -> Option<i64> {
    if aggregate.kind == AggregateKind::Array { last_index(aggregate) } else { aggregate.high }
}

fn last_index(aggregate: &Aggregate<'_>) -> Option<i64> {
    aggregate.first_index().checked_add(aggregate.items().len() as i64 - 1)
}

/// A literal with an optional sign.
fn parse_number<'m>(text: &str) -> Option<Val<'m>> {
    let text = text.trim_matches(' ');
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let after_digits = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    match after_digits.chars().next() {
        _ if after_digits == unsigned => None,
        None if let Ok(integer) = text.parse::<i64>() => Some(integer.into()),
        None | Some('.') => text.parse::<f64>().ok().map(Val::from),
        Some(_) => None,
    }
}
