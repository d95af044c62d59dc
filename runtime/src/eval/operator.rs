//! Binary operators.

use super::budget::ITEMS_SCANNED_PER_STEP;
use super::{Data, Evaluator, Outcome, Val, like};
use crate::Logical;
use crate::dictionary::{Expr, Operator, compares};

impl<'m> Evaluator<'m> {
    #[inline]
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        left: Val<'m>,
        right: Val<'m>,
    ) -> Outcome<Val<'m>> {
        use Operator::*;
        let truth = match operator {
            Power | Multiply | Divide | Div | Mod | Add | Subtract => {
                return match arithmetic(operator, &left, &right) {
                    Some(number) => Ok(number),
                    None => self.compute(operator, left, right),
                };
            }
            Combine => return self.combine(&left, &right),
            And => left.truth().min(right.truth()),
            Or => left.truth().max(right.truth()),
            Xor => match (left.truth(), right.truth()) {
                (Logical::Unknown, _) | (_, Logical::Unknown) => Logical::Unknown,
                (left, right) => (left != right).into(),
            },
            _ => self.relate(operator, &left, &right)?,
        };
        Ok(truth.into())
    }

    /// `left = right`, or the same with another relational operator.
    #[inline(never)]
    pub(super) fn relation(
        &mut self,
        left: &'m Expr,
        operator: Operator,
        right: &'m Expr,
    ) -> Outcome<Logical> {
        if matches!(left, Expr::Builtin(..))
            && matches!(operator, Operator::Equal | Operator::NotEqual)
            && let Some(same) = self.have_same_entities(left, right)?
        {
            return Ok((same == (operator == Operator::Equal)).into());
        }
        let (a, b) = (self.evaluate(left)?, self.evaluate(right)?);
        if let (&Data::Integer(a), &Data::Integer(b)) = (&a.data, &b.data)
            && let Some(holds) = compares(operator, a, b)
        {
            return Ok(holds.into());
        }
        if matches!(operator, Operator::Equal | Operator::NotEqual)
            && self.class(&a).is_some()
            && let Some(entity) = Expr::compared_group(left, right)
        {
            let equal = self.equal_in_group(entity, &a, &b)?;
            return Ok(if operator == Operator::Equal { equal } else { !equal });
        }
        self.relate(operator, &a, &b)
    }

    fn relate(&mut self, operator: Operator, left: &Val<'m>, right: &Val<'m>) -> Outcome<Logical> {
        Ok(match operator {
            Operator::Equal => self.equal(left, right)?,
            Operator::NotEqual => !self.equal(left, right)?,
            Operator::Same => self.same(left, right)?,
            Operator::NotSame => !self.same(left, right)?,
            Operator::In => match right.aggregate() {
                Some(aggregate) => self.contains(aggregate, left)?,
                None => Logical::Unknown,
            },
            Operator::Like => match (left.string(), right.string()) {
                (Some(text), Some(pattern)) => {
                    self.spend(text.len().saturating_mul(pattern.len()) / ITEMS_SCANNED_PER_STEP)?;
                    like::matches(text, pattern).into()
                }
                _ => Logical::Unknown,
            },
            _ => self.ordered(operator, left, right)?,
        })
    }

    /// An arithmetic operator on anything but two numbers.
    #[inline(never)]
    fn compute(&mut self, operator: Operator, left: Val<'m>, right: Val<'m>) -> Outcome<Val<'m>> {
        Ok(match (operator, &left.data, &right.data) {
            (_, Data::Indeterminate, _) | (_, _, Data::Indeterminate) => Val::NONE,
            (Operator::Add, Data::Aggregate(_), _) | (Operator::Add, _, Data::Aggregate(_)) => {
                self.union(left, right)?
            }
            (Operator::Subtract, Data::Aggregate(left), _) => self.difference(left, &right)?,
            (Operator::Multiply, Data::Aggregate(left), Data::Aggregate(right)) => {
                self.intersection(left, right)?
            }
            (Operator::Add, Data::String(left), Data::String(right)) => {
                self.concatenate(left, right)?.into()
            }
            (Operator::Add, Data::Binary(left), Data::Binary(right)) => {
                Data::Binary(self.concatenate(left, right)?.into()).into()
            }
            _ => Val::NONE,
        })
    }

    fn concatenate(&mut self, left: &str, right: &str) -> Outcome<String> {
        self.allocate_text(left.len() + right.len())?;
        Ok([left, right].concat())
    }
}

#[inline]
fn arithmetic<'m>(operator: Operator, left: &Val<'m>, right: &Val<'m>) -> Option<Val<'m>> {
    if let (&Data::Integer(left), &Data::Integer(right)) = (&left.data, &right.data) {
        let exact = match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Power => {
                u32::try_from(right).ok().and_then(|exponent| left.checked_pow(exponent))
            }
            _ => None,
        };
        // An integer that overflows goes on as a real.
        if exact.is_some() {
            return Some(exact.into());
        }
    }
    let (a, b) = (left.number()?, right.number()?);
    Some(match operator {
        Operator::Add => (a + b).into(),
        Operator::Subtract => (a - b).into(),
        Operator::Multiply => (a * b).into(),
        Operator::Divide => (a / b).into(),
        Operator::Power => a.powf(b).into(),
        _ => {
            // Clause 12.1: MOD has the sign of `b`, and `a = (a DIV b) * b + ABS(a MOD b)`.
            let (a, b) = (left.integer()?, right.integer()?);
            match operator {
                Operator::Div => a.checked_div_euclid(b)?.into(),
                _ => (a.checked_rem_euclid(b)? * b.signum()).into(),
            }
        }
    })
}
