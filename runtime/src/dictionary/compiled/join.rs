//! Finds the few elements that can pass a QUERY, so that an inner loop need not try them all.
//!
//! In `QUERY(a <* approvals | part IN a.items)`, asked once for each part, an approval can only pass
//! if its *key* `a.items` holds the *probe* `part`. The key reads only the element, so one index of
//! it serves every part. A join only proposes elements, and the whole condition is still evaluated on
//! each. It may therefore propose too many, but never too few.

use super::Strategy;
use super::inputs::{reads, reads_only, varies_with};
use crate::dictionary::{AlgorithmId, Builtin, Dictionary, Expr, Operator, Role};

/// An element can only pass if one of its keys equals one of the probes.
#[derive(Clone, Debug)]
pub(crate) struct Join {
    /// The key is evaluated in a frame of its own, with the element in this slot.
    pub(crate) slot: u32,
    pub(crate) key: Operand,
    pub(crate) probe: Probe,
    /// Whether they are compared with `=`, which looks inside instances.
    pub(crate) by_value: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub(crate) expr: Expr,
    /// Whether it stands for each of its elements, and not for itself.
    pub(crate) is_many: bool,
}

impl Operand {
    fn one(expr: &Expr) -> Self {
        Self { expr: expr.clone(), is_many: false }
    }

    fn each(expr: &Expr) -> Self {
        Self { expr: expr.clone(), is_many: true }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Probe {
    Value(Operand),
    /// What the walk of a function's [`Strategy::Search`] finds from an instance.
    Walk(AlgorithmId, Expr),
}

/// A join for the elements in `slot` that make `condition` TRUE.
pub(super) fn find(
    dictionary: &Dictionary,
    condition: &Expr,
    slot: u32,
    follows_calls: bool,
) -> Option<Join> {
    Finder { dictionary, slot, follows_calls }.join(condition, true)
}

struct Finder<'d> {
    dictionary: &'d Dictionary,
    slot: u32,
    follows_calls: bool,
}

impl Finder<'_> {
    /// A join for the elements that give `condition` the truth value `wanted`.
    fn join(&self, condition: &Expr, wanted: bool) -> Option<Join> {
        if let Some(operands) = all_needed(condition, wanted) {
            let joins = operands.into_iter().filter_map(|operand| self.join(operand, wanted));
            // A constant probe proposes the same elements every time.
            return joins.min_by_key(|join| match &join.probe {
                Probe::Value(probe) => !reads(self.dictionary, &probe.expr, &|_| true),
                Probe::Walk(..) => false,
            });
        }
        if let Some(Expr::Builtin(Builtin::SizeOf, arguments)) = needed_count(condition, wanted)
            && let [Expr::Chain(left, rest)] = &arguments[..]
            && let [(Operator::Multiply, right)] = &rest[..]
        {
            return self.between(Operand::each(left), Operand::each(right));
        }
        match condition {
            Expr::Not(operand) => self.join(operand, !wanted),
            Expr::Call(function, arguments) if wanted && self.follows_calls => {
                self.through_call(*function, arguments)
            }
            Expr::Chain(left, rest) if let [(operator, right)] = &rest[..] => {
                match (operator, wanted) {
                    (Operator::In, true) => self.between(Operand::one(left), Operand::each(right)),
                    (Operator::Same, true) | (Operator::NotSame, false) => {
                        self.between(Operand::one(left), Operand::one(right))
                    }
                    (Operator::Equal, true) | (Operator::NotEqual, false)
                        if Expr::compared_group(left, right).is_none() =>
                    {
                        let join = self.between(Operand::one(left), Operand::one(right))?;
                        Some(Join { by_value: true, ..join })
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// A join by instance equality. Either operand may be the key.
    fn between(&self, left: Operand, right: Operand) -> Option<Join> {
        let varies = |operand: &Operand| varies_with(self.dictionary, &operand.expr, self.slot);
        let (key, probe) = if varies(&left) { (left, right) } else { (right, left) };
        let fits =
            varies(&key) && reads_only(self.dictionary, &key.expr, self.slot) && !varies(&probe);
        fits.then_some(Join { slot: self.slot, key, probe: Probe::Value(probe), by_value: false })
    }

    fn through_call(&self, function: AlgorithmId, arguments: &[Expr]) -> Option<Join> {
        let Strategy::Search { walk, sought, key } = self.dictionary.strategy(function)? else {
            return None;
        };
        let start = arguments.get(walk.next.slot as usize)?;
        let fits = arguments.get(*sought as usize)?.as_slot() == Some(self.slot)
            && !varies_with(self.dictionary, start, self.slot);
        fits.then(|| Join {
            slot: *sought,
            key: key.clone(),
            probe: Probe::Walk(function, start.clone()),
            by_value: false,
        })
    }
}

/// The operands of a chain that has nothing but `operator`.
fn joined_by(expr: &Expr, operator: Operator) -> Option<Vec<&Expr>> {
    let Expr::Chain(first, rest) = expr else { return None };
    let operands = std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand));
    rest.iter().all(|&(other, _)| other == operator).then(|| operands.collect())
}

/// The operands that must all be `wanted` for `condition` to be so.
fn all_needed(condition: &Expr, wanted: bool) -> Option<Vec<&Expr>> {
    joined_by(condition, if wanted { Operator::And } else { Operator::Or })
}

/// The number that must not be zero for `condition` to be `wanted`, as in `n > 0` or `n = 2`.
fn needed_count(condition: &Expr, wanted: bool) -> Option<&Expr> {
    let Expr::Chain(count, rest) = condition else { return None };
    let [(operator, Expr::Integer(compared))] = rest[..] else { return None };
    (compares(operator, 0, compared)? != wanted).then_some(count)
}

/// The result of a comparison of two integers, if `operator` is one.
#[inline]
pub(crate) fn compares(operator: Operator, left: i64, right: i64) -> Option<bool> {
    Some(match operator {
        Operator::Equal => left == right,
        Operator::NotEqual => left != right,
        Operator::Less => left < right,
        Operator::Greater => left > right,
        Operator::LessOrEqual => left <= right,
        Operator::GreaterOrEqual => left >= right,
        _ => return None,
    })
}

/// The roles of which the element in `slot` must play one for `condition` to be `wanted`.
///
/// `QUERY(i <* item | SIZEOF(USEDIN(i, 'S.NOTE.ABOUT')) > 0)` can only find what some note refers to.
/// A file has thousands of items and few notes, if any, so the search starts from the notes.
pub(super) fn needed_users(
    dictionary: &Dictionary,
    condition: &Expr,
    slot: u32,
    wanted: bool,
) -> Option<Vec<Role>> {
    let of_operand = |operand| needed_users(dictionary, operand, slot, wanted);
    if let Expr::Not(operand) = condition {
        needed_users(dictionary, operand, slot, !wanted)
    } else if let Some(operands) = all_needed(condition, wanted) {
        operands.into_iter().find_map(of_operand)
    } else if let Some(alternatives) = all_needed(condition, !wanted) {
        Some(alternatives.into_iter().map(of_operand).collect::<Option<Vec<_>>>()?.concat())
    } else {
        let count = needed_count(condition, wanted)?;
        let terms = joined_by(count, Operator::Add).unwrap_or_else(|| vec![count]);
        let users = terms.into_iter().map(|term| match term {
            Expr::Builtin(Builtin::SizeOf, arguments) => {
                user_in(dictionary, arguments.first()?, slot)
            }
            _ => None,
        });
        users.collect()
    }
}

/// The role that the element in `slot` must play for an aggregate not to be empty.
fn user_in(dictionary: &Dictionary, aggregate: &Expr, slot: u32) -> Option<Role> {
    match aggregate {
        Expr::Query(_, source, _) => user_in(dictionary, source, slot),
        Expr::UsedIn(value, role) if value.as_slot() == Some(slot) => dictionary.role(&role.text),
        _ => None,
    }
}
