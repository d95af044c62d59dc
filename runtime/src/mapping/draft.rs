//! MIM instances under construction. Each edit can be undone, and two instances can turn out to be one.

use std::sync::Arc;

use super::binding::Slot;
use super::{EntryId, shown};
use crate::dictionary::{Access, AttributeId, Class, EntityId, Type};
use crate::{Dictionary, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(usize);

/// A value, or one element of an aggregate.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Held {
    Node(NodeId),
    Simple(Value),
}

#[derive(Clone)]
pub(super) struct Assignment {
    pub(super) attribute: AttributeId,
    /// From 1, if the path gives one.
    pub(super) position: Option<usize>,
    /// The member of a select that is an aggregate, of which this is an element.
    pub(super) within: Option<String>,
    pub(super) held: Held,
    pub(super) entry: EntryId,
}

pub(super) struct Node {
    pub(super) class: Arc<Class>,
    pub(super) values: Vec<Assignment>,
    pub(super) users: Vec<(NodeId, AttributeId)>,
    /// Whether it stands for an ARM instance, and not for a step of a path.
    pub(super) is_anchor: bool,
    /// Whether a path goes on from it to a user. It then ties two instances together, whatever it holds.
    pub(super) is_junction: bool,
    pub(super) entry: Option<EntryId>,
    merged_into: Option<NodeId>,
}

/// How much may be changed to make a path true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    /// Nothing, so a path can be made only if it holds.
    None,
    /// Values and instances may be added, and the instances of the path may get subtypes.
    Plain,
    /// Values and instances may be added, instances may become complex, and any of them may get subtypes.
    Any,
}

/// Why a path could not be made true.
#[derive(Default)]
pub(super) struct Failure {
    pub(super) reason: String,
    /// The entry that has set the attribute to something else.
    pub(super) rival: Option<EntryId>,
}

pub(super) type Attempt<T = ()> = Result<T, Failure>;

pub(super) fn fail<T>(reason: impl Into<String>) -> Attempt<T> {
    Err(Failure { reason: reason.into(), rival: None })
}

enum Edit {
    Node,
    Class(NodeId, Arc<Class>),
    Value(NodeId),
    User(NodeId),
    Merge(NodeId),
}

pub(super) struct Draft<'d> {
    pub(super) dictionary: &'d Dictionary,
    nodes: Vec<Node>,
    edits: Vec<Edit>,
    pub(super) freedom: Freedom,
    /// The entry that is being made true, and the instance for which it is.
    pub(super) entry: EntryId,
    pub(super) subject: NodeId,
}

impl<'d> Draft<'d> {
    pub(super) fn new(dictionary: &'d Dictionary) -> Self {
        Self {
            dictionary,
            nodes: Vec::new(),
            edits: Vec::new(),
            freedom: Freedom::Any,
            entry: EntryId(0),
            subject: NodeId(0),
        }
    }

    /// The node that one has become.
    pub(super) fn resolve(&self, mut id: NodeId) -> NodeId {
        while let Some(next) = self.nodes[id.0].merged_into {
            id = next;
        }
        id
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[self.resolve(id).0]
    }

    pub(super) fn node_mut(&mut self, id: NodeId) -> &mut Node {
        let id = self.resolve(id);
        &mut self.nodes[id.0]
    }

    /// The nodes that have not been merged into another, in the order in which they were made.
    pub(super) fn ids(&self) -> Vec<NodeId> {
        (0..self.nodes.len())
            .map(NodeId)
            .filter(|&id| self.nodes[id.0].merged_into.is_none())
            .collect()
    }

    pub(super) fn name(&self, id: NodeId) -> String {
        self.node(id).class.name(self.dictionary)
    }

    pub(super) fn checkpoint(&self) -> usize {
        self.edits.len()
    }

    pub(super) fn undo_since(&mut self, checkpoint: usize) {
        for edit in self.edits.split_off(checkpoint).into_iter().rev() {
            match edit {
                Edit::Node => _ = self.nodes.pop(),
                Edit::Class(id, old) => self.nodes[id.0].class = old,
                Edit::Value(id) => _ = self.nodes[id.0].values.pop(),
                Edit::User(id) => _ = self.nodes[id.0].users.pop(),
                Edit::Merge(id) => self.nodes[id.0].merged_into = None,
            }
        }
    }

    /// Whether an edit since a checkpoint has given some instance one more last subtype than it had.
    pub(super) fn has_fused_since(&self, checkpoint: usize) -> bool {
        self.edits[checkpoint..].iter().any(|edit| {
            matches!(edit, Edit::Class(id, old) if (1..self.nodes[id.0].class.leaves.len()).contains(&old.leaves.len()))
        })
    }

    fn record(&mut self, edit: Edit) -> Attempt {
        if self.freedom == Freedom::None {
            return Err(Failure::default());
        }
        self.edits.push(edit);
        Ok(())
    }

    pub(super) fn add_anchor(&mut self) -> Attempt<NodeId> {
        self.add(None)
    }

    pub(super) fn add_for_path(&mut self) -> Attempt<NodeId> {
        self.add(Some(self.entry))
    }

    /// Only a node that stands for an ARM instance is made by no entry.
    fn add(&mut self, entry: Option<EntryId>) -> Attempt<NodeId> {
        self.record(Edit::Node)?;
        let (class, values, users) = Default::default();
        self.nodes.push(Node {
            class,
            values,
            users,
            is_anchor: entry.is_none(),
            is_junction: false,
            entry,
            merged_into: None,
        });
        Ok(NodeId(self.nodes.len() - 1))
    }

    /// Makes an instance one of `entity`.
    pub(super) fn require(&mut self, id: NodeId, entity: EntityId) -> Attempt {
        let (id, dictionary) = (self.resolve(id), self.dictionary);
        let Node { class: old, is_anchor, .. } = &self.nodes[id.0];
        if old.is(entity) {
            return Ok(());
        } else if self.freedom == Freedom::None {
            return Err(Failure::default());
        }
        let new = dictionary.class(&[&old.leaves[..], &[entity]].concat());
        let is_far_reaching = !old.leaves.is_empty()
            && (new.leaves.len() > old.leaves.len()
                || *is_anchor && id != self.resolve(self.subject));
        if self.freedom == Freedom::Plain && is_far_reaching || dictionary.has_rivals(&new) {
            return fail(format!(
                "a {} cannot be a {}",
                self.name(id),
                dictionary[entity].names.declared
            ));
        }
        self.record(Edit::Class(id, Arc::clone(old)))?;
        self.nodes[id.0].class = new;
        Ok(())
    }

    /// What an attribute of an instance takes, unless it is computed.
    pub(super) fn slot(&self, id: NodeId, attribute: AttributeId) -> Attempt<Slot<'d>> {
        match self.node(id).class.member(attribute) {
            Some(member) if matches!(member.access, Access::Stored { .. }) => {
                Ok(Slot::of(self.dictionary, member))
            }
            _ => fail(format!(
                "{} is derived in a {}, and cannot be set",
                self.dictionary.attribute_name(attribute),
                self.name(id)
            )),
        }
    }

    /// Sets an attribute, or adds to it if it is an aggregate. A step of a path gives way to the instance that it leads to.
    pub(super) fn assign(&mut self, id: NodeId, new: Assignment) -> Attempt {
        let (id, slot) = (self.resolve(id), self.slot(id, new.attribute)?);
        let has_one_place = new.position.is_some() || !slot.is_aggregate && new.within.is_none();
        // Only a test needs to look through a whole aggregate, and a path that is made adds to it.
        let searched = if has_one_place || self.freedom == Freedom::None {
            &self.nodes[id.0].values[..]
        } else {
            &[]
        };
        let mut old = searched
            .iter()
            .filter(|old| old.attribute == new.attribute && old.position == new.position);
        if old.clone().any(|old| self.is_same(&old.held, &new.held)) {
            return Ok(());
        } else if let Some(old) = old.next().filter(|_| has_one_place).cloned() {
            return match (&old.held, &new.held) {
                (&Held::Node(a), &Held::Node(b))
                    if !self.node(a).is_anchor || !self.node(b).is_anchor =>
                {
                    self.merge(a, b)
                }
                _ => Err(self.conflict(&old, &new.held)),
            };
        }
        self.record(Edit::Value(id))?;
        self.nodes[id.0].values.push(new.clone());
        if let Held::Node(target) = new.held {
            let target = self.resolve(target);
            self.record(Edit::User(target))?;
            self.nodes[target.0].users.push((id, new.attribute));
            for ty in slot.types.iter().filter(|_| new.within.is_none()) {
                if let Type::Entity(entity) = **ty {
                    self.require(target, entity)?;
                }
            }
        }
        Ok(())
    }

    fn conflict(&self, old: &Assignment, new: &Held) -> Failure {
        let show = |held: &Held| match held {
            Held::Node(id) => format!("one {}", self.name(*id)),
            Held::Simple(value) => shown(value),
        };
        let attribute = self.dictionary.attribute_name(old.attribute);
        Failure {
            reason: format!("{attribute} would be both {} and {}", show(&old.held), show(new)),
            rival: Some(old.entry),
        }
    }

    pub(super) fn is_same(&self, a: &Held, b: &Held) -> bool {
        match (a, b) {
            (&Held::Node(a), &Held::Node(b)) => self.resolve(a) == self.resolve(b),
            _ => a == b,
        }
    }

    /// Makes two instances one.
    pub(super) fn merge(&mut self, a: NodeId, b: NodeId) -> Attempt {
        let (a, b) = (self.resolve(a), self.resolve(b));
        if a == b {
            return Ok(());
        }
        let (kept, gone) =
            if self.nodes[b.0].is_anchor && !self.nodes[a.0].is_anchor { (b, a) } else { (a, b) };
        self.record(Edit::Merge(gone))?;
        self.nodes[gone.0].merged_into = Some(kept);
        let Node { class, values, users, .. } = &self.nodes[gone.0];
        let (class, values, users) = (Arc::clone(class), values.clone(), users.clone());
        class.leaves.iter().try_for_each(|&leaf| self.require(kept, leaf))?;
        for user in users {
            self.record(Edit::User(kept))?;
            self.nodes[kept.0].users.push(user);
        }
        values.into_iter().try_for_each(|value| self.assign(kept, value))
    }
}
