//! Aggregate values, and the operators on them.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::budget::{CountedBytes, ITEMS_SCANNED_PER_STEP};
use super::value::drop_without_recursion;
use super::{Data, Evaluator, Outcome, Val};
use crate::Logical;
use crate::dictionary::AggregateKind;
use crate::hash::Map;

/// Up to this many items are quicker to scan than to look up.
const MOST_ITEMS_WITHOUT_INDEX: usize = 16;

enum Kept {
    Paired,
    Unpaired,
}
/// An index costs about as much as this many scans.
const SEARCHES_BEFORE_INDEX: u8 = 8;
/// A loop can nest values to any depth, and each `+` asks for the depth.
const MOST_LEVELS_COUNTED: usize = 8;

#[derive(Debug)]
pub(crate) struct Aggregate<'m> {
    pub(super) kind: AggregateKind,
    /// The declared bounds.
    pub(super) low: i64,
    pub(super) high: Option<i64>,
    /// How many levels its declared type has, or 0 if it has none. An empty one cannot show that.
    pub(super) levels: u8,
    items: Vec<Val<'m>>,
    /// Where each fingerprint first occurs. Built once searches have cost as much as building it.
    index: OnceCell<Box<Map<u64, usize>>>,
    searches: Cell<u8>,
    /// A number that no other aggregate has had, or 0. Any change takes it away.
    serial: Cell<u64>,
    /// Whether an item is an aggregate or a constructed instance, once that has been asked.
    has_nested_items: Cell<Option<bool>>,
    counted_bytes: CountedBytes,
}

impl<'m> Aggregate<'m> {
    pub(super) fn new(kind: AggregateKind, items: Vec<Val<'m>>) -> Self {
        Self {
            kind,
            low: 0,
            high: None,
            levels: 0,
            counted_bytes: count_bytes(&items),
            items,
            index: OnceCell::new(),
            searches: Cell::new(0),
            serial: Cell::new(0),
            has_nested_items: Cell::new(None),
        }
    }

    pub(super) fn serial(&self) -> Option<u64> {
        Some(self.serial.get()).filter(|&serial| serial != 0)
    }

    /// The serial number of the aggregate, which it gets now if it has none.
    pub(super) fn give_serial(&self) -> u64 {
        thread_local! {
            static LAST_SERIAL: Cell<u64> = const { Cell::new(0) };
        }
        if self.serial.get() == 0 {
            LAST_SERIAL.set(LAST_SERIAL.get() + 1);
            self.serial.set(LAST_SERIAL.get());
        }
        self.serial.get()
    }

    pub(super) fn has_nested_items(&self) -> bool {
        let has = self.has_nested_items.get().unwrap_or_else(|| self.items.iter().any(is_nested));
        self.has_nested_items.set(Some(has));
        has
    }

    /// An aggregate of the same type with other items.
    pub(super) fn with_items(&self, items: Vec<Val<'m>>) -> Self {
        let mut alike = Self::new(self.kind, items);
        (alike.low, alike.high, alike.levels) = (self.low, self.high, self.levels);
        alike
    }

    pub(crate) fn items(&self) -> &[Val<'m>] {
        &self.items
    }

    /// For changes that add no item.
    pub(super) fn items_mut(&mut self) -> &mut Vec<Val<'m>> {
        self.index.take();
        self.searches.set(0);
        self.serial.set(0);
        self.has_nested_items.set(None);
        &mut self.items
    }

    pub(super) fn insert(&mut self, position: usize, item: Val<'m>) {
        self.items_mut().insert(position, item);
        self.counted_bytes = count_bytes(&self.items);
    }

    pub(super) fn push(&mut self, item: Val<'m>) {
        if let Some(index) = self.index.get_mut() {
            index.entry(item.fingerprint()).or_insert(self.items.len());
        }
        self.serial.set(0);
        if is_nested(&item) {
            self.has_nested_items.set(Some(true));
        }
        let is_full = self.items.len() == self.items.capacity();
        self.items.push(item);
        if is_full {
            self.counted_bytes = count_bytes(&self.items);
        }
    }

    pub(super) fn first_index(&self) -> i64 {
        if self.kind == AggregateKind::Array { self.low } else { 1 }
    }

    /// The offset that an index stands for, which may be past the end.
    pub(super) fn offset(&self, index: i64) -> Option<usize> {
        index.checked_sub(self.first_index())?.try_into().ok()
    }

    fn index(&self) -> Option<&Map<u64, usize>> {
        self.searches.set(self.searches.get().saturating_add(1));
        let build = || {
            let positions = self.items.iter().enumerate().rev();
            Box::new(positions.map(|(at, item)| (item.fingerprint(), at)).collect())
        };
        let is_worthwhile = self.items.len() > MOST_ITEMS_WITHOUT_INDEX
            && self.searches.get() > SEARCHES_BEFORE_INDEX;
        is_worthwhile.then(|| &**self.index.get_or_init(build))
    }

    /// How deeply it nests, by its declared type or by its first items. `[]` has no levels.
    fn depth(&self) -> usize {
        let firsts = std::iter::successors(Some(self), |outer| outer.items.first()?.aggregate());
        let seen = if self.items.is_empty() { 0 } else { firsts.take(MOST_LEVELS_COUNTED).count() };
        seen.max(self.levels.into())
    }

    /// Whether it is nested less deeply than `outer`, so that it stands for one element of it.
    fn is_element_of(&self, outer: &Self) -> bool {
        (1..outer.depth()).contains(&self.depth())
    }
}

fn is_nested(item: &Val<'_>) -> bool {
    matches!(item.data, Data::Aggregate(_) | Data::Built(_))
}

fn count_bytes(items: &Vec<Val<'_>>) -> CountedBytes {
    CountedBytes::new(size_of::<Aggregate<'_>>() + items.capacity() * size_of::<Val<'_>>())
}

impl Clone for Aggregate<'_> {
    fn clone(&self) -> Self {
        self.with_items(self.items.clone())
    }
}

impl Drop for Aggregate<'_> {
    fn drop(&mut self) {
        if self.items.iter().any(is_nested) {
            drop_without_recursion(&mut self.items);
        }
    }
}

impl<'m> Evaluator<'m> {
    /// An aggregate to change: this one, or a copy if it is shared.
    pub(super) fn unshare<'a>(
        &mut self,
        aggregate: &'a mut Rc<Aggregate<'m>>,
    ) -> Outcome<&'a mut Aggregate<'m>> {
        if Rc::strong_count(aggregate) > 1 {
            self.allocate(aggregate.items.len())?;
        }
        Ok(Rc::make_mut(aggregate))
    }

    /// The first item that is instance equal to `wanted` and that `free` accepts.
    pub(super) fn search(
        &mut self,
        aggregate: &Aggregate<'m>,
        wanted: &Val<'m>,
        free: impl Fn(usize) -> bool,
    ) -> Outcome<Option<usize>> {
        let start = match aggregate.index() {
            Some(index) => {
                index.get(&wanted.fingerprint()).copied().unwrap_or(aggregate.items.len())
            }
            None => 0,
        };
        let record = wanted.record();
        for (at, item) in (start..).zip(&aggregate.items[start..]) {
            let is_match = match record {
                Some(_) => item.record() == record,
                None => self.are_duplicates(item, wanted)?,
            };
            if is_match && free(at) {
                return self.spend(1 + (at - start) / ITEMS_SCANNED_PER_STEP).map(|()| Some(at));
            }
        }
        self.spend(1 + (aggregate.items.len() - start) / ITEMS_SCANNED_PER_STEP).map(|()| None)
    }

    /// `wanted IN aggregate`
    pub(super) fn contains(
        &mut self,
        aggregate: &Aggregate<'m>,
        wanted: &Val<'m>,
    ) -> Outcome<Logical> {
        if self.search(aggregate, wanted, |_| true)?.is_some() {
            return Ok(Logical::True);
        }
        let has_gap = match aggregate.index.get() {
            Some(index) => index.contains_key(&Val::NONE.fingerprint()),
            None => !aggregate.items.iter().all(Val::exists),
        };
        Ok(if has_gap || !wanted.exists() { Logical::Unknown } else { Logical::False })
    }

    /// Adds an item, unless this is a set that has it. A set or bag holds no `?`.
    pub(super) fn include(&mut self, aggregate: &mut Aggregate<'m>, item: Val<'m>) -> Outcome<()> {
        let is_new = aggregate.kind != AggregateKind::Set
            || self.search(aggregate, &item, |_| true)?.is_none();
        if is_new && (item.exists() || !aggregate.kind.is_unordered()) {
            self.allocate(1)?;
            aggregate.push(item);
        }
        Ok(())
    }

    /// `left + right`, where at least one is an aggregate.
    pub(super) fn union(&mut self, left: Val<'m>, right: Val<'m>) -> Outcome<Val<'m>> {
        let is_element = |value: &Val<'m>, whole: &Aggregate<'m>| {
            value.aggregate().is_none_or(|inner| inner.is_element_of(whole))
        };
        let (mut result, addition) = match (left, right) {
            (left, Val { data: Data::Aggregate(whole), .. }) if is_element(&left, &whole) => {
                if whole.kind.is_unordered() {
                    (whole, left)
                } else {
                    self.allocate(1 + whole.items.len())?;
                    let items = std::iter::once(left).chain(whole.items.iter().cloned());
                    return Ok(whole.with_items(items.collect()).into());
                }
            }
            (Val { data: Data::Aggregate(whole), .. }, right) => (whole, right),
            _ => return Ok(Val::NONE),
        };
        let mut added = std::slice::from_ref(&addition);
        if let Some(other) = addition.aggregate().filter(|other| !other.is_element_of(&result)) {
            added = other.items();
            if result.kind == AggregateKind::Any && other.kind != AggregateKind::Any {
                let mut converted = Aggregate::new(other.kind, Vec::new());
                result
                    .items
                    .iter()
                    .try_for_each(|item| self.include(&mut converted, item.clone()))?;
                result = Rc::new(converted);
            }
        }
        // A set that is shared is copied only if it gains something.
        while result.kind == AggregateKind::Set
            && Rc::strong_count(&result) > 1
            && let [first, rest @ ..] = added
            && self.search(&result, first, |_| true)?.is_some()
        {
            added = rest;
        }
        if !added.is_empty() {
            let result = self.unshare(&mut result)?;
            added.iter().try_for_each(|item| self.include(result, item.clone()))?;
        }
        Ok(Data::Aggregate(result).into())
    }

    /// For each item of `left`, whether it pairs with an item of `right`.
    fn pair_off(&mut self, left: &Aggregate<'m>, right: &Aggregate<'m>) -> Outcome<Vec<bool>> {
        let mut taken = vec![false; right.items.len()];
        let mut pair = |item| {
            let found = self.search(right, item, |at| !taken[at])?;
            Ok(found.map(|at| taken[at] = true).is_some())
        };
        left.items.iter().map(&mut pair).collect()
    }

    /// The items of `left` that pair with one of `right`, or those that do not.
    fn keep(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
        kept: Kept,
    ) -> Outcome<Vec<Val<'m>>> {
        self.allocate(left.items.len())?;
        let paired = matches!(kept, Kept::Paired);
        let pairs = self.pair_off(left, right)?.into_iter().zip(&left.items);
        Ok(pairs.filter(|&(found, _)| found == paired).map(|(_, item)| item.clone()).collect())
    }

    /// `left - right`
    pub(super) fn difference(&mut self, left: &Aggregate<'m>, right: &Val<'m>) -> Outcome<Val<'m>> {
        let items = match right.aggregate().filter(|right| !right.is_element_of(left)) {
            Some(right) => self.keep(left, right, Kept::Unpaired)?,
            None => {
                let only = Aggregate::new(AggregateKind::Bag, vec![right.clone()]);
                self.keep(left, &only, Kept::Unpaired)?
            }
        };
        Ok(left.with_items(items).into())
    }

    /// `left * right`
    pub(super) fn intersection(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
    ) -> Outcome<Val<'m>> {
        let has_set = [left.kind, right.kind].contains(&AggregateKind::Set);
        let kind = if has_set { AggregateKind::Set } else { AggregateKind::Bag };
        let (few, many) =
            if left.items.len() <= right.items.len() { (left, right) } else { (right, left) };
        Ok(Aggregate::new(kind, self.keep(few, many, Kept::Paired)?).into())
    }

    /// `left <= right`
    pub(super) fn is_subset(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
    ) -> Outcome<bool> {
        Ok(self.pair_off(left, right)?.into_iter().all(|paired| paired))
    }
}
