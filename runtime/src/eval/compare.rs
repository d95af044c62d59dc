//! Equality and order.

use std::cmp::Ordering;
use std::rc::Rc;

use super::budget::BYTES_COMPARED_PER_STEP;
use super::{Aggregate, Data, Evaluator, Outcome, Tag, Val};
use crate::Logical;
use crate::dictionary::{Access, Class, EntityId, Operator, TypeBody};
use crate::hash::hash_of;

#[derive(Clone, Copy, PartialEq)]
enum Equality {
    /// `=`, which looks inside instances.
    Value,
    /// `:=:`
    Instance,
}

impl<'m> Evaluator<'m> {
    pub(super) fn equal(&mut self, left: &Val<'m>, right: &Val<'m>) -> Outcome<Logical> {
        self.compare(Equality::Value, left, right)
    }

    #[inline]
    pub(crate) fn same(&mut self, left: &Val<'m>, right: &Val<'m>) -> Outcome<Logical> {
        match (&left.data, &right.data) {
            (Data::Instance(left), Data::Instance(right)) => Ok((left == right).into()),
            _ => self.compare(Equality::Instance, left, right),
        }
    }

    /// Whether two values of a select come from different items of it, as `A(1)` and `B(1)` do.
    fn have_unrelated_types(&self, left: &Val<'m>, right: &Val<'m>) -> bool {
        let (Tag::Selected(left), Tag::Selected(right)) = (left.tag, right.tag) else {
            return false;
        };
        !self.dictionary.builds_on(left, right) && !self.dictionary.builds_on(right, left)
    }

    fn compare(&mut self, equality: Equality, left: &Val<'m>, right: &Val<'m>) -> Outcome<Logical> {
        Ok(match (&left.data, &right.data) {
            (Data::Indeterminate, _) | (_, Data::Indeterminate) => Logical::Unknown,
            (Data::Instance(a), Data::Instance(b)) if a == b => Logical::True,
            (Data::Built(a), Data::Built(b)) if Rc::ptr_eq(a, b) => Logical::True,
            (Data::Instance(_) | Data::Built(_), Data::Instance(_) | Data::Built(_))
                if equality == Equality::Value =>
            {
                self.compare_instances(left, right)?
            }
            (Data::Item(a), Data::Item(b)) => (**a == **b && self.share_items(left, right)).into(),
            (Data::String(a), Data::String(b)) => {
                self.spend(a.len().min(b.len()) / BYTES_COMPARED_PER_STEP)?;
                (**a == **b).into()
            }
            (Data::Aggregate(a), Data::Aggregate(b)) => self.compare_aggregates(equality, a, b)?,
            _ => (self.order(left, right)? == Some(Ordering::Equal)).into(),
        })
    }

    /// Items of two enumerations differ, even if they have one name.
    fn share_items(&self, left: &Val<'m>, right: &Val<'m>) -> bool {
        left.ty()
            .zip(right.ty())
            .is_none_or(|(left, right)| self.dictionary.share_items(left, right))
    }

    /// `left\entity = right\entity`, which compares only the attributes that the entity declares.
    pub(super) fn equal_in_group(
        &mut self,
        entity: EntityId,
        left: &Val<'m>,
        right: &Val<'m>,
    ) -> Outcome<Logical> {
        let identity = self.same(left, right)?;
        if identity != Logical::False {
            return Ok(identity);
        }
        let (dictionary, mut all) = (self.dictionary, Logical::True);
        for origin in dictionary.own_slots(entity) {
            let (a, b) = (self.attribute(left, origin)?, self.attribute(right, origin)?);
            all = all.min(self.equal(&a, &b)?);
        }
        Ok(all)
    }

    /// Each row that is instance equal to an earlier one, with the first such. `?` equals nothing.
    pub(crate) fn duplicates(
        &mut self,
        rows: &[Val<'m>],
        width: usize,
    ) -> Outcome<Vec<(usize, usize)>> {
        let row = |at: usize| &rows[at * width..][..width];
        let fingerprint =
            |at| row(at).iter().fold(0, |all, value| hash_of((all, value.fingerprint())));
        let complete = (0..rows.len() / width).filter(|&at| row(at).iter().all(Val::exists));
        let mut keyed: Vec<_> = complete.map(|at| (fingerprint(at), at)).collect();
        keyed.sort_unstable();
        let mut found = Vec::new();
        for alike in keyed.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
            let mut distinct = Vec::new();
            'rows: for &(_, at) in alike {
                for &earlier in &distinct {
                    self.spend(width)?;
                    let mut pairs = row(at).iter().zip(row(earlier));
                    if pairs.try_fold(true, |all, (a, b)| Ok(all && self.are_duplicates(a, b)?))? {
                        found.push((at, earlier));
                        continue 'rows;
                    }
                }
                distinct.push(at);
            }
        }
        found.sort_unstable();
        Ok(found)
    }

    /// Whether a set could hold only one of two values.
    #[inline]
    pub(super) fn are_duplicates(&mut self, left: &Val<'m>, right: &Val<'m>) -> Outcome<bool> {
        Ok(self.same(left, right)? == Logical::True && !self.have_unrelated_types(left, right))
    }

    fn compare_instances(&mut self, left: &Val<'m>, right: &Val<'m>) -> Outcome<Logical> {
        self.require_known(left).and(self.require_known(right))?;
        let (Some(class), Some(other)) = (self.class(left).cloned(), self.class(right)) else {
            return Ok(Logical::Unknown);
        };
        if class.leaves != other.leaves {
            return Ok(Logical::False);
        }
        let pair = match (&left.data, &right.data) {
            (&Data::Instance(a), &Data::Instance(b)) => Some((a, b)),
            _ => None,
        };
        let outermost = self.comparing.is_empty();
        if pair.is_some_and(|pair| !self.comparing.insert(pair)) {
            return Ok(Logical::True);
        }
        let outcome = self.compare_slots(&class, left, right);
        match pair {
            _ if outermost => self.comparing = Default::default(),
            // An equal pair stays, so that shared parts are compared once.
            Some(pair) if outcome != Ok(Logical::True) => _ = self.comparing.remove(&pair),
            _ => {}
        }
        outcome
    }

    /// Compares the stored attributes of two instances of `class`.
    fn compare_slots(
        &mut self,
        class: &Class,
        left: &Val<'m>,
        right: &Val<'m>,
    ) -> Outcome<Logical> {
        let mut all = Logical::True;
        let is_stored = |&slot: &usize| matches!(class.members[slot].access, Access::Stored { .. });
        for slot in (0..class.slots).filter(is_stored) {
            // Loading may compare too, and must not see the assumptions of this comparison.
            let comparing = std::mem::take(&mut self.comparing);
            let values = self.slot(left, slot).and_then(|a| Ok((a, self.slot(right, slot)?)));
            self.comparing = comparing;
            let (a, b) = values?;
            self.descend()?;
            all = all.min(self.equal(&a, &b)?);
            if all == Logical::False {
                break;
            }
        }
        Ok(all)
    }

    fn compare_aggregates(
        &mut self,
        equality: Equality,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
    ) -> Outcome<Logical> {
        self.descend()?;
        if std::ptr::eq(left, right) && left.kind.is_unordered() {
            return Ok(Logical::True);
        } else if left.items().len() != right.items().len() {
            return Ok(Logical::False);
        }
        let is_unordered = left.kind.is_unordered() || right.kind.is_unordered();
        let mut all = Logical::True;
        let mut unpaired: Vec<_> = right.items().iter().rev().collect();
        for item in left.items() {
            let candidates = if is_unordered { unpaired.len() } else { 1 };
            let mut best = (Logical::False, 0);
            for at in (0..unpaired.len()).rev().take(candidates) {
                self.spend(1)?;
                best = best.max((self.compare(equality, item, unpaired[at])?, at));
                if best.0 == Logical::True {
                    break;
                }
            }
            all = all.min(best.0);
            if all == Logical::False {
                break;
            }
            unpaired.remove(best.1);
        }
        Ok(all)
    }

    /// `<`, `>`, `<=` or `>=`
    pub(super) fn ordered(
        &mut self,
        operator: Operator,
        left: &Val<'m>,
        right: &Val<'m>,
    ) -> Outcome<Logical> {
        let descending = matches!(operator, Operator::Greater | Operator::GreaterOrEqual);
        let strict = matches!(operator, Operator::Less | Operator::Greater);
        let (small, large) = if descending { (right, left) } else { (left, right) };
        if let (Some(small), Some(large)) = (small.aggregate(), large.aggregate()) {
            let is_too_large = strict && small.items().len() == large.items().len();
            return Ok((!is_too_large && self.is_subset(small, large)?).into());
        }
        let holds = if strict { Ordering::is_lt } else { Ordering::is_le };
        Ok(self.order(small, large)?.map_or(Logical::Unknown, |order| holds(order).into()))
    }

    fn order(&mut self, left: &Val<'m>, right: &Val<'m>) -> Outcome<Option<Ordering>> {
        Ok(match (&left.data, &right.data) {
            (Data::Integer(a), Data::Integer(b)) => Some(a.cmp(b)),
            (Data::Logical(a), Data::Logical(b)) => Some(a.cmp(b)),
            (Data::String(a), Data::String(b)) | (Data::Binary(a), Data::Binary(b)) => {
                self.spend(a.len().min(b.len()) / BYTES_COMPARED_PER_STEP)?;
                Some(str::cmp(a, b))
            }
            (Data::Item(a), Data::Item(b)) if self.share_items(left, right) => {
                match left.ty().or(right.ty()).map(|ty| self.dictionary.base(ty)) {
                    Some(TypeBody::Enumeration(items)) => {
                        let rank = |item: &str| items.iter().position(|known| known == item);
                        rank(a).zip(rank(b)).map(|(a, b)| a.cmp(&b))
                    }
                    _ => None,
                }
            }
            _ => left.number().zip(right.number()).and_then(|(a, b)| a.partial_cmp(&b)),
        })
    }
}
