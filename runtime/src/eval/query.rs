//! QUERY, as it is written and with its shortcuts.
//!
//! A shortcut (see `dictionary/compiled`) only chooses *candidates*: the positions of the elements
//! that may pass. The whole condition is then evaluated on each of them.
//!
//! Take `QUERY(a <* approvals | part IN a.items)`, where the approvals hold `[#1, #2]`, `[#3]` and
//! `[#1]`. The index of its join is `(#1, 0), (#1, 2), (#2, 0), (#3, 1)`, with a hash (the
//! *fingerprint*) in place of each instance. For the part `#1`, a binary search gives the candidates
//! 0 and 2. Two values with one hash only add a candidate, which the condition then rejects.

use std::rc::Rc;

use super::budget::ITEMS_SCANNED_PER_STEP;
use super::memo::{JoinIndex, Keys};
use super::{Aggregate, Data, Evaluator, Outcome, Stop, Val};
use crate::Logical;
use crate::dictionary::{AggregateKind, Expr, Join, Operand, Probe, Query, Role, Strategy};
use crate::hash::{Set, hash_of};

/// A smaller aggregate is quicker to scan than to index.
const WORTH_INDEXING: usize = 8;

/// An index costs about as much as this many scans, so it is built only after them.
const SCANS_BEFORE_INDEX: u8 = 2;

/// How many references deep the fingerprint of an instance's value looks.
const FINGERPRINT_DEPTH: u32 = 3;

impl<'m> Evaluator<'m> {
    /// The elements of `source` that pass, or of those at some positions only.
    #[inline(never)]
    pub(super) fn filter(
        &mut self,
        slot: u32,
        source: &Aggregate<'m>,
        condition: &'m Expr,
        candidates: Option<Vec<usize>>,
    ) -> Outcome<Val<'m>> {
        let mut items = Vec::new();
        for at in positions(source, candidates) {
            let item = &source.items()[at];
            if self.passes(slot, item, condition)? {
                items.push(item.clone());
            } else if source.kind == AggregateKind::Array {
                items.push(Val::NONE);
            }
        }
        self.allocate(items.len())?;
        let mut result = source.with_items(items);
        if source.kind != AggregateKind::Array {
            result.low = 0;
        }
        Ok(result.into())
    }

    #[inline]
    pub(super) fn passes(
        &mut self,
        slot: u32,
        item: &Val<'m>,
        condition: &'m Expr,
    ) -> Outcome<bool> {
        *self.local(slot) = item.clone();
        Ok(item.exists() && self.test(condition)? == Logical::True)
    }

    pub(super) fn clear_hoisted(&mut self, query: &Query) {
        query.hoisted.clone().for_each(|slot| *self.local(slot) = Val::NONE);
    }

    #[inline(never)]
    pub(super) fn query(&mut self, query: &'m Query) -> Outcome<Val<'m>> {
        let source = self.evaluate(&query.source)?;
        let Some(source) = source.aggregate() else { return Ok(Val::NONE) };
        self.clear_hoisted(query);
        let candidates = self.candidates(query, source)?;
        self.filter(query.slot, source, &query.condition, candidates)
    }

    /// How many elements pass, or `enough` if more do.
    #[inline(never)]
    pub(super) fn count(&mut self, query: &'m Query, enough: usize) -> Outcome<Val<'m>> {
        let source = self.evaluate(&query.source)?;
        let Some(source) = source.aggregate() else { return Ok(Val::NONE) };
        if source.kind == AggregateKind::Array || source.items().is_empty() {
            return Ok(source.items().len().into());
        }
        self.clear_hoisted(query);
        let mut count = 0_usize;
        for at in positions(source, self.candidates(query, source)?) {
            count += usize::from(self.passes(query.slot, &source.items()[at], &query.condition)?);
            if count == enough {
                break;
            }
        }
        Ok(count.into())
    }

    /// The positions of all the elements that may pass, in order, if they are known.
    #[inline]
    fn candidates(
        &mut self,
        query: &'m Query,
        source: &Aggregate<'m>,
    ) -> Outcome<Option<Vec<usize>>> {
        if source.items().len() < WORTH_INDEXING || source.kind == AggregateKind::Array {
            return Ok(None);
        }
        if let Some(roles) = &query.needed_users
            && let Some(used) = self.used_by_few(roles, source, query.join.is_some())?
        {
            return Ok(Some(used));
        }
        let Some(join) = &query.join else { return Ok(None) };
        let arguments = self.arguments.len();
        match self.join(join, source) {
            // The condition as it is written may never reach the part that failed.
            Err(stop) if !matches!(stop, Stop::Steps | Stop::Memory) => {
                self.arguments.truncate(arguments);
                Ok(None)
            }
            outcome => outcome,
        }
    }

    /// The positions of the elements that are referred to in one of `roles`, unless finding them from
    /// their users would take longer than a scan, or the file does not show all such references.
    #[inline(never)]
    fn used_by_few(
        &mut self,
        roles: &[Role],
        source: &Aggregate<'m>,
        has_join: bool,
    ) -> Outcome<Option<Vec<usize>>> {
        let (store, dictionary) = (self.store, self.dictionary);
        let roles: Vec<_> = roles.iter().filter(|role| store.may_have(role.entity)).collect();
        let users: usize = roles.iter().map(|role| store.most_instances_of(role.entity)).sum();
        // A join keeps its index from one run to the next, and so does better than a few users.
        let few = if has_join { 0 } else { source.items().len() / 2 };
        if dictionary.has_gaps()
            || users > few
            || roles.iter().any(|role| dictionary.is_derived_by_subtype(role.attribute))
        {
            return Ok(None);
        } else if users == 0 {
            return Ok(Some(Vec::new()));
        }
        let mut used = Set::default();
        for role in roles {
            for user in store.population(role.entity) {
                store.for_each_reference(user, |target, attribute| {
                    used.extend((attribute == role.attribute).then_some(target));
                });
            }
        }
        self.spend(users + used.len() + source.items().len() / ITEMS_SCANNED_PER_STEP)?;
        let is_used =
            |at: &usize| source.items()[*at].record().is_some_and(|id| used.contains(&id));
        Ok(Some((0..source.items().len()).filter(is_used).collect()))
    }

    #[inline(never)]
    fn join(&mut self, join: &'m Join, source: &Aggregate<'m>) -> Outcome<Option<Vec<usize>>> {
        let Some(keys) = self.join_index(join, source)? else { return Ok(None) };
        let (probe, is_many) = match &join.probe {
            Probe::Value(Operand { expr, is_many }) => (Some(self.evaluate(expr)?), *is_many),
            Probe::Walk(function, start) => {
                match (self.dictionary.strategy(*function), self.evaluate(start)?.data) {
                    (Some(Strategy::Search { walk, .. }), Data::Instance(start)) => {
                        (self.gather(*function, walk, start)?, true)
                    }
                    _ => (None, true),
                }
            }
        };
        let Some(probes) = probe.as_ref().map(|probe| members(probe, is_many)) else {
            return Ok(None);
        };
        if probes.len() > source.items().len() {
            return Ok(None);
        }
        let mut found = Vec::new();
        for probe in probes {
            let wanted = self.join_fingerprint(join, probe)?;
            let from_first = &keys[keys.partition_point(|&(key, _)| key < wanted)..];
            let before = found.len();
            found.extend(from_first.iter().take_while(|(key, _)| *key == wanted).map(|(_, at)| at));
            self.allocate(found.len() - before)?;
        }
        found.sort_unstable();
        found.dedup();
        Ok(Some(found))
    }

    fn join_index(&mut self, join: &'m Join, source: &Aggregate<'m>) -> Outcome<Option<Keys>> {
        let (address, serial) = (std::ptr::from_ref(join).addr(), source.give_serial());
        let index = self.memo.joins.entry(address).or_default();
        if index.serial != serial {
            *index = JoinIndex { serial, ..JoinIndex::default() };
        }
        index.scans = index.scans.saturating_add(1);
        // A single scan that walks the graph for each element costs more than the index.
        let due = if matches!(join.probe, Probe::Walk(..)) { 1 } else { SCANS_BEFORE_INDEX + 1 };
        if index.scans != due {
            return Ok(index.keys.clone());
        }
        let mut keys = Vec::with_capacity(source.items().len());
        self.with_self(Val::NONE, |this| {
            for (at, element) in source.items().iter().enumerate() {
                *this.local(join.slot) = element.clone();
                for key in members(&this.evaluate(&join.key.expr)?, join.key.is_many) {
                    this.allocate(1)?;
                    keys.push((this.join_fingerprint(join, key)?, at));
                }
            }
            Ok(())
        })?;
        keys.sort_unstable();
        let keys = Some(Rc::new(keys));
        self.memo.joins.insert(address, JoinIndex { serial, scans: u8::MAX, keys: keys.clone() });
        Ok(keys)
    }

    fn join_fingerprint(&mut self, join: &Join, value: &Val<'m>) -> Outcome<u64> {
        if join.by_value {
            self.value_fingerprint(value, FINGERPRINT_DEPTH)
        } else {
            Ok(value.fingerprint())
        }
    }

    /// A hash on which values agree that are equal by `=`.
    fn value_fingerprint(&mut self, value: &Val<'m>, depth: u32) -> Outcome<u64> {
        self.spend(1)?;
        let mut parts = 0_u64;
        if let Some(aggregate) = value.aggregate() {
            // The sum does not depend on the order. A long aggregate goes by its size alone.
            let is_short = depth > 0 && aggregate.items().len() <= WORTH_INDEXING;
            for item in aggregate.items().iter().filter(|_| is_short) {
                parts = parts.wrapping_add(self.value_fingerprint(item, depth - 1)?);
            }
            return Ok(hash_of((aggregate.items().len(), parts)));
        }
        self.require_known(value)?;
        let Some(class) = self.class(value) else { return Ok(value.fingerprint()) };
        for slot in (0..class.slots).filter(|_| depth > 0) {
            let attribute = self.slot(value, slot)?;
            parts = hash_of((parts, self.value_fingerprint(&attribute, depth - 1)?));
        }
        Ok(hash_of((&class.leaves, parts)))
    }
}

fn positions(
    source: &Aggregate<'_>,
    candidates: Option<Vec<usize>>,
) -> impl Iterator<Item = usize> + use<> {
    let all = if candidates.is_some() { 0 } else { source.items().len() };
    (0..all).chain(candidates.unwrap_or_default())
}

/// The elements of a value, or the value itself. `?` equals nothing.
fn members<'a, 'm>(value: &'a Val<'m>, is_many: bool) -> &'a [Val<'m>] {
    match value.aggregate() {
        Some(aggregate) if is_many => aggregate.items(),
        _ if is_many || !value.exists() => &[],
        _ => std::slice::from_ref(value),
    }
}
