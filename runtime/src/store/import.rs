//! Copies instances from another store.

use std::sync::Arc;

use super::reach::Reach;
use super::{InstanceId, Record, RecordId, ShapeId, State, Store};
use crate::Error;
use crate::hash::Map;

/// The copies that [`Store::import`] or [`Store::merge`] made, by their originals.
#[derive(Clone, Debug)]
pub struct Copies {
    /// Each original with its copy, in the order of the copies.
    pairs: Vec<(InstanceId, InstanceId)>,
    positions: Map<RecordId, usize>,
}

impl Copies {
    /// The copy of an instance, if one was made.
    pub fn of_instance(&self, original: InstanceId) -> Option<InstanceId> {
        let (known, copy) = self.pairs[*self.positions.get(&original.record)?];
        (known.identity() == original.identity()).then_some(copy)
    }

    /// Each original with its copy, in the order of the copies.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (InstanceId, InstanceId)> {
        self.pairs.iter().copied()
    }
}

impl Store {
    /// Copies instances of `source`, with all that they refer to, under new numbers.
    ///
    /// What only points at them, such as a style, stays behind unless it is among the roots:
    /// see [`Store::with_attached`]. Each call makes its own copies, so name all roots in one call if
    /// they are to go on sharing instances. `source` may have another schema, as long as this one has
    /// the entities of the copies, with the same attributes.
    pub fn import(
        &mut self,
        source: &Store,
        roots: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<Copies, Error> {
        let mut originals = Reach::of(source, source.all_stored(roots)?).found;
        originals.sort_by_key(|&id| source.record(id).number);
        self.copy_records(source, &originals)
    }

    /// Copies every instance of `source`, under new numbers. Equal instances are not joined, and the
    /// header stays as it is.
    pub fn merge(&mut self, source: &Store) -> Result<Copies, Error> {
        if let Some(line) = source.frame.first_damaged_line {
            return Err(Error::NotCopied(format!("the text on line {line} could not be read")));
        }
        self.copy_records(source, &source.defined().collect::<Vec<_>>())
    }

    fn copy_records(&mut self, source: &Store, originals: &[RecordId]) -> Result<Copies, Error> {
        let positions: Map<_, _> = originals.iter().copied().zip(0..).collect();
        let mut shapes = vec![None; source.shapes.len()];
        for &original in originals {
            source.check_references_are_defined(original)?;
            let shape = &mut shapes[source.record(original).shape.index()];
            if shape.is_none() {
                *shape = Some(self.shape_for_copy(source, original)?);
            }
        }
        let numbers = self.first_free_number(originals.len())?..=u64::MAX;
        let copies: Vec<_> =
            numbers.take(originals.len()).map(|number| self.mention(number)).collect();
        self.editing(&copies, |store| {
            for (&original, &copy) in originals.iter().zip(&copies) {
                let original = source.record(original);
                let copy_of = |target| copies[positions[&target]];
                let record = Record {
                    state: State::Defined,
                    shape: shapes[original.shape.index()].unwrap_or_default(),
                    values: store.heap.copy(
                        &source.heap,
                        original.values,
                        &store.dictionary,
                        &copy_of,
                    ),
                    ..*store.record(copy)
                };
                store.define(copy, record);
            }
        });
        let pairs = originals
            .iter()
            .zip(copies)
            .map(|(&original, copy)| (source.id(original), self.id(copy)));
        Ok(Copies { pairs: pairs.collect(), positions })
    }

    /// The number of an instance that is not copied would mean another instance in the new store.
    fn check_references_are_defined(&self, user: RecordId) -> Result<(), Error> {
        let mut outcome = Ok(());
        self.for_each_reference(user, |target, _| {
            let problem = match self.record(target).state {
                State::Defined => return,
                State::Missing => "is not defined",
                State::External => "is in another file",
                State::Damaged => "could not be read",
            };
            let (user, target) = (self.describe(user), self.describe(target));
            outcome = Err(Error::NotCopied(format!("{user} refers to {target}, which {problem}")));
        });
        outcome
    }

    fn shape_for_copy(&mut self, source: &Store, original: RecordId) -> Result<ShapeId, Error> {
        let theirs = source.shape(original);
        let id = self.shape_id(theirs.parts.clone(), theirs.external);
        if Arc::ptr_eq(&self.dictionary, &source.dictionary) {
            return Ok(id);
        }
        let (ours, schema) = (&self.shapes[id.index()], self.dictionary.name());
        let is_alike = ours.class.slots == theirs.class.slots
            && ours.attributes.iter().zip(&theirs.attributes).all(|pair| match pair {
                (Some(ours), Some(theirs)) => self.dictionary[*ours]
                    .name
                    .eq_ignore_ascii_case(&source.dictionary[*theirs].name),
                (ours, theirs) => ours.is_none() && theirs.is_none(),
            });
        let instance = source.describe(original);
        if !ours.is_known {
            Err(Error::NotCopied(format!("{schema} lacks the entity of {instance}")))
        } else if !is_alike {
            Err(Error::NotCopied(format!("{instance} has other attributes in {schema}")))
        } else {
            Ok(id)
        }
    }
}
