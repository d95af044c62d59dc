//! Runs the functions that walk the graph of instances, and visits each node once.
//!
//! `using_representations(point)` asks which representations hold the point, the curve that holds
//! the point, the edge that holds the curve, and so on upwards. As written, it climbs every path anew
//! for every item. But the answer for a node is its own representations together with the answers for
//! the nodes just above it, and those are remembered:
//!
//! ```text
//! point -> curve -> edge -> face 1 -> shell -> {R}     the shell is looked at once, and
//!                        \> face 2 /                   all the others share its set
//! ```
//!
//! That holds only where there is no cycle. Each walk gives `None` if it meets a cycle that it cannot
//! handle, or anything but stored instances, and then the body of the function is run.

use std::rc::Rc;

use super::memo::CallKey;
use super::{Aggregate, Data, Evaluator, Outcome, Val};
use crate::dictionary::{
    AggregateKind, AlgorithmId, CycleCheck, Expr, Neighbours, Shortcut, Strategy, Walk,
};
use crate::hash::{Map, Set};
use crate::store::RecordId;

/// How far a cycle check has come with a node.
#[derive(Clone, Copy, PartialEq)]
enum Visit {
    OnPath,
    Done,
}

impl<'m> Evaluator<'m> {
    /// The result of a call with the arguments from `first` on, which are left in place.
    pub(super) fn follow(
        &mut self,
        function: AlgorithmId,
        strategy: &'m Strategy,
        first: usize,
    ) -> Outcome<Option<Val<'m>>> {
        let argument =
            |slot: u32| self.arguments.get(first + slot as usize).cloned().unwrap_or_default();
        match strategy {
            Strategy::Distinct => {
                stored_instances(&argument(0)).map(|all| self.set_of(&all)).transpose()
            }
            Strategy::Gather(walk) => match argument(walk.own.slot).data {
                Data::Instance(node) => self.gather(function, walk, node),
                _ => Ok(None),
            },
            Strategy::Closure { next, seen } => {
                match (argument(next.slot).data, stored_instances(&argument(*seen))) {
                    (Data::Instance(node), Some(seen)) => self.closure(next, node, &seen),
                    _ => Ok(None),
                }
            }
            Strategy::CycleCheck(check) => self.check_for_cycle(function, check, first),
            Strategy::Search { .. } => Ok(None),
        }
    }

    /// The set of what `walk` finds from a node, in the order in which it is first found.
    pub(super) fn gather(
        &mut self,
        function: AlgorithmId,
        walk: &'m Walk,
        node: RecordId,
    ) -> Outcome<Option<Val<'m>>> {
        if let Some(known) = self.memo.walks.get(&(function, node)) {
            return Ok(known.clone());
        }
        self.in_walk(|this| this.gather_anew(function, walk, node))
    }

    /// Runs `work` in a frame of its own, and drops the nodes that it leaves behind.
    fn in_walk<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let start = self.nodes.len();
        let outcome = self.with_self(Val::NONE, work);
        self.nodes.truncate(start);
        outcome
    }

    fn gather_anew(
        &mut self,
        function: AlgorithmId,
        walk: &'m Walk,
        node: RecordId,
    ) -> Outcome<Option<Val<'m>>> {
        self.descend()?;
        self.memo.walks.insert((function, node), None);
        let start = self.nodes.len();
        if !self.push_neighbours(&walk.own, node)? {
            return Ok(None);
        }
        let own = self.nodes.split_off(start);
        let mut found = if own.is_empty() { None } else { Some(self.set_of(&own)?) };
        if !self.push_neighbours(&walk.next, node)? {
            return Ok(None);
        }
        for at in start..self.nodes.len() {
            let next = self.nodes[at];
            let more = match self.memo.walks.get(&(function, next)) {
                _ if next == node => continue,
                Some(known) => known.clone(),
                None => self.gather_anew(function, walk, next)?,
            };
            let Some(more) = more else { return Ok(None) };
            found = Some(match found {
                Some(found) => self.merge(found, more)?,
                None => more,
            });
        }
        self.nodes.truncate(start);
        let found = found.map_or_else(|| self.set_of(&[]), Ok)?;
        self.memo.walks.insert((function, node), Some(found.clone()));
        Ok(Some(found))
    }

    /// The union of two sets. It shares one of them unless the other adds something.
    fn merge(&mut self, mut found: Val<'m>, more: Val<'m>) -> Outcome<Val<'m>> {
        let (Data::Aggregate(set), Data::Aggregate(other)) = (&mut found.data, &more.data) else {
            return Ok(Val::NONE);
        };
        if set.items().is_empty() {
            return Ok(more);
        }
        if !Rc::ptr_eq(set, other) {
            for item in other.items() {
                if self.search(set, item, |_| true)?.is_none() {
                    self.allocate(1)?;
                    self.unshare(set)?.push(item.clone());
                }
            }
        }
        Ok(found)
    }

    /// Depth-first search finds the nodes in the same order as trying every path does.
    pub(super) fn closure(
        &mut self,
        next: &'m Neighbours,
        node: RecordId,
        seen: &[RecordId],
    ) -> Outcome<Option<Val<'m>>> {
        let mut seen: Set<_> = seen.iter().copied().chain([node]).collect();
        let (mut reached, mut pending) = (Vec::new(), Vec::new());
        self.in_walk(|this| {
            let (start, mut current) = (this.nodes.len(), Some(node));
            while let Some(node) = current {
                if !this.push_neighbours(next, node)? {
                    return Ok(None);
                }
                pending.extend(this.nodes.drain(start..).rev());
                current = std::iter::from_fn(|| pending.pop()).find(|&node| seen.insert(node));
                reached.extend(current);
            }
            this.distinct_set(&reached).map(Some)
        })
    }

    fn check_for_cycle(
        &mut self,
        function: AlgorithmId,
        check: &'m CycleCheck,
        first: usize,
    ) -> Outcome<Option<Val<'m>>> {
        let arguments = self.arguments[first..].to_vec();
        let Some(seen) = arguments.get(check.seen as usize).and_then(stored_instances) else {
            return Ok(None);
        };
        let mut visits: Map<_, _> = seen.into_iter().map(|node| (node, Visit::OnPath)).collect();
        self.in_walk(|this| {
            this.variables.extend(arguments);
            let Data::Instance(node) = this.evaluate(&check.end)?.data else { return Ok(None) };
            Ok(this.is_acyclic(function, check, node, &mut visits)?.map(Val::from))
        })
    }

    fn is_acyclic(
        &mut self,
        function: AlgorithmId,
        check: &'m CycleCheck,
        node: RecordId,
        visits: &mut Map<RecordId, Visit>,
    ) -> Outcome<Option<bool>> {
        self.descend()?;
        if let Some(&visit) = visits.get(&node) {
            return Ok(Some(visit == Visit::Done));
        }
        visits.insert(node, Visit::OnPath);
        let successors = self.successors(function, check, node)?;
        let Some(successors) = successors.as_ref().and_then(Val::aggregate) else {
            return Ok(None);
        };
        for next in successors.items().iter().filter_map(Val::record) {
            let outcome = self.is_acyclic(function, check, next, visits)?;
            if outcome != Some(true) {
                return Ok(outcome);
            }
        }
        visits.insert(node, Visit::Done);
        Ok(Some(true))
    }

    /// The nodes that the edges from `node` lead to. The frame holds the other arguments.
    fn successors(
        &mut self,
        function: AlgorithmId,
        check: &'m CycleCheck,
        node: RecordId,
    ) -> Outcome<Option<Val<'m>>> {
        *self.local(check.slot) = node.into();
        let mut key = CallKey::new(function);
        let mut others = (0..self.dictionary[function].parameters.len() as u32)
            .filter(|&slot| slot != check.seen);
        if others.try_for_each(|slot| key.add(self.local(slot))).is_none() {
            return Ok(None);
        } else if let Some(known) = self.memo.successors.get(key.words()) {
            return Ok(Some(known));
        }
        let start = self.nodes.len();
        if !self.push_instances(&check.edges)? {
            return Ok(None);
        }
        let mut ends = self.nodes.split_off(start);
        for end in &mut ends {
            *self.local(check.slot) = (*end).into();
            let Some(node) = self.evaluate(&check.end)?.record() else { return Ok(None) };
            *end = node;
        }
        let ends = self.set_of(&ends)?;
        Ok(Some(self.memo.successors.keep(key.words().into(), ends)))
    }

    fn push_neighbours(&mut self, neighbours: &'m Neighbours, node: RecordId) -> Outcome<bool> {
        *self.local(neighbours.slot) = node.into();
        self.push_instances(&neighbours.expr)
    }

    /// Pushes the elements of an aggregate onto `nodes` without building it, some perhaps twice.
    /// False if it is no list, set or bag of stored instances.
    fn push_instances(&mut self, expr: &'m Expr) -> Outcome<bool> {
        self.descend()?;
        match expr.unwrapped() {
            Expr::UsedIn(value, role) if let Some(node) = self.evaluate(value)?.record() => {
                self.push_users(node, self.meaning(role)).map(|()| true)
            }
            Expr::Call(function, arguments)
                if let (Some(Strategy::Distinct), [bag]) =
                    (self.dictionary.strategy(*function), &arguments[..]) =>
            {
                self.push_instances(bag)
            }
            Expr::Shortcut(shortcut) if let Shortcut::Query(query) = &**shortcut => {
                let start = self.nodes.len();
                if !self.push_instances(&query.source)? {
                    return Ok(false);
                }
                self.clear_hoisted(query);
                let mut kept = start;
                for at in start..self.nodes.len() {
                    if self.passes(query.slot, &self.nodes[at].into(), &query.condition)? {
                        self.nodes[kept] = self.nodes[at];
                        kept += 1;
                    }
                }
                self.nodes.truncate(kept);
                Ok(true)
            }
            _ => {
                let instances = stored_instances(&self.evaluate(expr)?);
                Ok(instances.map(|instances| self.nodes.extend(instances)).is_some())
            }
        }
    }

    /// The set of some instances, in the order in which each first occurs.
    fn set_of(&mut self, instances: &[RecordId]) -> Outcome<Val<'m>> {
        if instances.len() < 2 || instances.is_sorted_by(|a, b| a < b) {
            return self.distinct_set(instances);
        }
        let mut seen = Set::default();
        seen.reserve(instances.len());
        let distinct: Vec<_> = instances.iter().copied().filter(|&id| seen.insert(id)).collect();
        self.distinct_set(&distinct)
    }

    fn distinct_set(&mut self, instances: &[RecordId]) -> Outcome<Val<'m>> {
        self.allocate(instances.len())?;
        let mut set =
            Aggregate::new(AggregateKind::Set, instances.iter().map(|&id| id.into()).collect());
        set.levels = 1;
        Ok(set.into())
    }
}

/// The elements of a list, set or bag, if all are stored instances.
fn stored_instances(value: &Val<'_>) -> Option<Vec<RecordId>> {
    let aggregate = value.aggregate().filter(|aggregate| aggregate.kind != AggregateKind::Array)?;
    aggregate.items().iter().map(Val::record).collect()
}
