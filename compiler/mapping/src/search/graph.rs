//! The single steps that a path can take in a view, each with its text and its cost.

use expressc_sema::{AttributeId, EntityId, NamedType, TypeBody, TypeId};
use rustc_hash::FxHashMap;

use crate::scope::Scope;
use crate::steps::Place;

/// Following an attribute is what makes a path long. The other costs are measured against it.
const REFERENCE_COST: u32 = 10;
/// Going against an attribute finds many instances, so authors do it only when they must.
const BACKWARDS_COST: u32 = 2;
/// Data holds only explicit attributes.
const NOT_EXPLICIT_COST: u32 = 8;
/// To a supertype or a select, which is always true.
const WIDENING_COST: u32 = 0;
/// To a subtype, which holds only for some instances.
const NARROWING_COST: u32 = 3;
/// To a subtype of a supertype, or the other way round, which may need a complex instance.
const TURN_COST: u32 = 12;
/// To the elements of a named aggregate. Like narrowing, this follows no attribute.
const ELEMENT_COST: u32 = NARROWING_COST;
/// A select of up to this many members says something about its value.
const SMALL_SELECT: usize = 4;
/// The cost of each doubling of a select's members past [`SMALL_SELECT`].
/// Approvals, dates and the like can be assigned to nearly anything.
const LARGE_SELECT_COST: u32 = 3;

/// A type, and how a path came to it. That decides which steps may follow, and their cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Node {
    pub(super) ty: NamedType,
    pub(super) phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Phase {
    /// At the start, or through an attribute.
    Arrived,
    /// From a subtype, or from a member.
    Widened,
    /// From a supertype.
    Narrowed,
}

pub(super) const PHASES: [Phase; 3] = [Phase::Arrived, Phase::Widened, Phase::Narrowed];

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: Node,
    pub(super) to: Node,
    pub(super) cost: u32,
    pub(super) kind: EdgeKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EdgeKind {
    Supertype,
    Subtype,
    Value(AttributeId),
    User(AttributeId),
    /// From a select to a member. The type is the select or extension that lists the member.
    Member(TypeId),
    /// From a member to a select that lists it.
    Select(TypeId),
    /// From a named aggregate to its elements.
    Element,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) leaving: FxHashMap<Node, Vec<Edge>>,
    pub(super) entering: FxHashMap<Node, Vec<Edge>>,
}

impl Graph {
    pub(super) fn new(mim: &Scope<'_>) -> Self {
        let mut graph = Self::default();
        for ty in mim.named_types() {
            match ty {
                NamedType::Entity(entity) => graph.add_entity(mim, entity),
                NamedType::Type(id) => graph.add_type(mim, id),
            }
        }
        graph
    }

    fn add_entity(&mut self, mim: &Scope<'_>, entity: EntityId) {
        let (model, this) = (mim.model, NamedType::Entity(entity));
        for phase in PHASES {
            let turn = |from: Phase| if phase == from { TURN_COST } else { 0 };
            for supertype in model[entity].supertypes.iter().map(|&id| NamedType::Entity(id)) {
                self.add(
                    (this, phase),
                    (supertype, Phase::Widened),
                    WIDENING_COST + turn(Phase::Narrowed),
                    EdgeKind::Supertype,
                );
                self.add(
                    (supertype, phase),
                    (this, Phase::Narrowed),
                    NARROWING_COST + turn(Phase::Widened),
                    EdgeKind::Subtype,
                );
            }
            for &attribute in &model[entity].attributes {
                let is_ambiguous =
                    model.find_attributes(entity, model[attribute].name.name).len() > 1;
                let Some(value) =
                    model[attribute].ty.innermost().as_named().filter(|_| !is_ambiguous)
                else {
                    continue;
                };
                let cost = REFERENCE_COST
                    + if model.is_explicit(attribute) { 0 } else { NOT_EXPLICIT_COST };
                self.add((this, phase), (value, Phase::Arrived), cost, EdgeKind::Value(attribute));
                // Two attributes with one simple type do not connect their entities.
                if (matches!(value, NamedType::Entity(_)) || mim.is_select(value))
                    && model.is_explicit(attribute)
                {
                    self.add(
                        (value, phase),
                        (this, Phase::Arrived),
                        cost + BACKWARDS_COST,
                        EdgeKind::User(attribute),
                    );
                }
            }
        }
    }

    fn add_type(&mut self, mim: &Scope<'_>, id: TypeId) {
        let (this, domain) = (NamedType::Type(id), mim.view.select_domain(id));
        let cost = LARGE_SELECT_COST * (domain.len() / SMALL_SELECT).max(1).ilog2();
        for member in domain {
            // A value that has come from one member cannot go on as another.
            self.add(
                (this, Phase::Arrived),
                (member.item, Phase::Arrived),
                cost,
                EdgeKind::Member(member.listed_by),
            );
            let is_entity = matches!(member.item, NamedType::Entity(_));
            for phase in PHASES.into_iter().filter(|&phase| is_entity || phase == Phase::Widened) {
                self.add(
                    (member.item, phase),
                    (this, Phase::Widened),
                    WIDENING_COST + cost,
                    EdgeKind::Select(member.listed_by),
                );
            }
        }
        if let TypeBody::Underlying(aggregate @ expressc_sema::Type::Aggregate(_)) =
            &mim.model[id].body
            && let Some(element) = aggregate.innermost().as_named()
        {
            self.add(
                (this, Phase::Arrived),
                (element, Phase::Arrived),
                ELEMENT_COST,
                EdgeKind::Element,
            );
        }
    }

    fn add(&mut self, from: (NamedType, Phase), to: (NamedType, Phase), cost: u32, kind: EdgeKind) {
        let [from, to] = [from, to].map(|(ty, phase)| Node { ty, phase });
        let edge = Edge { from, to, cost, kind };
        self.leaving.entry(from).or_default().push(edge);
        self.entering.entry(to).or_default().push(edge);
    }
}

impl Edge {
    /// The attribute that it follows, in either direction.
    pub(super) fn attribute(&self) -> Option<AttributeId> {
        match self.kind {
            EdgeKind::Value(attribute) | EdgeKind::User(attribute) => Some(attribute),
            _ => None,
        }
    }

    /// In the standard's notation, with a line for each arrow.
    pub(super) fn text(&self, mim: &Scope<'_>) -> String {
        let (from, to) = (mim.name(self.from.ty), mim.name(self.to.ty));
        let written = |ty, attribute| mim.written(Place { ty, attribute: Some(attribute) });
        let extension = |listed_by: TypeId, select| {
            mim.extends(NamedType::Type(listed_by), select).then(|| mim.name(listed_by))
        };
        match self.kind {
            EdgeKind::Supertype => format!("{from} <= {to}"),
            EdgeKind::Subtype => format!("{from} => {to}"),
            EdgeKind::Value(attribute) => format!("{} -> {to}", written(self.from.ty, attribute)),
            EdgeKind::User(attribute) => format!("{from} <- {}", written(self.to.ty, attribute)),
            EdgeKind::Element => format!("{from}[i] -> {to}"),
            EdgeKind::Member(listed_by) => match extension(listed_by, self.from.ty) {
                Some(extension) => format!("{from} *> {extension}\n{extension} = {to}"),
                None => format!("{from} = {to}"),
            },
            EdgeKind::Select(listed_by) => match extension(listed_by, self.to.ty) {
                Some(extension) => format!("{extension} = {from}\n{extension} <* {to}"),
                None => format!("{to} = {from}"),
            },
        }
    }
}
