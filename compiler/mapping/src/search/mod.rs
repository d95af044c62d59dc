//! Finds the shortest reference paths between two MIM elements.
//!
//! A view is a graph whose edges are single steps, each with a cost (see `graph`). An author wants a
//! few cheap paths that really differ. Two paths that follow the same attributes do not differ: they
//! only spell out supertypes in another way.
//!
//! The method is A* search, which goes on after the first path:
//!
//! 1. Dijkstra's algorithm runs backwards from the goal. It gives each node its *distance*, the cost of
//!    the cheapest way from there to the goal.
//! 2. Partial paths wait in a queue, in order of their cost so far plus the distance of their last node.
//!    The first is taken out, and is put back once with each edge that can follow it. So complete paths
//!    come out cheapest first.
//! 3. A partial path is dropped if another has reached its node through the same attributes.
//!
//! From `action` to `person`, where `task` is a subtype of `action`:
//!
//! ```text
//! cost  path
//!   20  action.method -> method, method.author -> person
//!   22  action <- assignment.action, assignment.person -> person
//!   37  action => task <= action <- assignment.action, assignment.person -> person
//! ```
//!
//! The third is dropped at `assignment`, which the second has reached through the same attribute.

mod graph;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use expressc_driver::{Compilation, Error};
use expressc_module::{Role, Text};
use expressc_sema::{AttributeId, SchemaId};
use expressc_syntax::{Diagnostic, list};
use rustc_hash::{FxHashMap, FxHashSet};

use self::graph::{Edge, Graph, Node, PHASES, Phase};
use crate::path::{self, Element};
use crate::report::Report;
use crate::scope::Scope;
use crate::steps::{Place, Step};
use crate::walk::walk;

/// The search gives up on further paths after this many partial ones.
const SEARCH_LIMIT: usize = 100_000;

/// How many schemas a message names as examples. A library has too many to list.
const MOST_SCHEMAS_SHOWN: usize = 5;

/// Finds and resolves reference paths in the view of one MIM.
#[doc(hidden)]
pub struct PathFinder<'m> {
    mim: Scope<'m>,
    graph: Graph,
}

/// A path that may not be complete.
struct PartialPath {
    /// The index of the path that is one edge shorter, and that edge. Nothing at the start.
    before: Option<(usize, Edge)>,
    /// Where it ends.
    node: Node,
    cost: u32,
    /// The attributes that the path follows, in order.
    attributes: Vec<AttributeId>,
}

impl<'m> PathFinder<'m> {
    pub fn new(compilation: &'m Compilation, mim: SchemaId) -> Self {
        let mim = Scope::new(compilation, mim);
        Self { graph: Graph::new(&mim), mim }
    }

    /// For the one MIM among the chosen schemas that no other interfaces, or else for the only schema.
    pub fn for_chosen(compilation: &'m Compilation) -> Result<Self, Error> {
        let (model, mut roots) = (&compilation.model, compilation.roots());
        if roots.iter().any(|&root| Role::of(model[root].name) == Some(Role::Mim)) {
            roots.retain(|&root| Role::of(model[root].name) == Some(Role::Mim));
        }
        let [only] = roots[..] else {
            let shown = roots.iter().take(MOST_SCHEMAS_SHOWN);
            let names = list(shown.map(|&root| format!("`{}`", model[root].name)), "or");
            return Err(Error::new("it is not clear which MIM to search")
                .help(format!("choose one with `--schema`, such as {names}")));
        };
        Ok(Self::new(compilation, only))
    }

    /// The steps of a path, unless it has an error, and all that is wrong with it.
    pub fn resolve(&self, path: &str) -> (Option<Vec<Step>>, Vec<Diagnostic>) {
        let (text, mut report) = (Text::detached(path), Report::default());
        match path::parse(&text, self.mim.model) {
            Ok(path) => (walk(&path, &self.mim, None, &mut report).steps, report.diagnostics),
            Err(error) => (None, vec![*error]),
        }
    }

    /// The MIM element `entity`, `type` or `entity.attribute`.
    pub fn place(&self, name: &str) -> Result<Place, Error> {
        let (text, mut report) = (Text::detached(name), Report::default());
        let place = match path::parse(&text, self.mim.model).as_deref() {
            Ok([Element::Term(term)]) => self.mim.place(term, &mut report),
            _ => {
                return Err(Error::new(format!(
                    "`{name}` is neither a name nor `entity.attribute`"
                )));
            }
        };
        place.ok_or_else(|| match report.diagnostics.pop() {
            Some(error) => Error::of(error),
            None => {
                Error::new(format!("`{name}` is not available, because of an error in the schemas"))
            }
        })
    }

    /// Up to `count` paths, shortest first. One from an attribute starts by following it.
    pub fn paths(&self, from: Place, to: Place, count: usize) -> Vec<String> {
        let mim = &self.mim;
        let (start, opening) = match from.attribute {
            None => (Some(from.ty), None),
            Some(_) => {
                let value = mim.named_type_at(from);
                (value, value.map(|value| format!("{} -> {}", mim.written(from), mim.name(value))))
            }
        };
        let Some(start) = start else { return Vec::new() };
        let found =
            self.search(Node { ty: start, phase: Phase::Arrived }, to, from.attribute, count);
        let texts = found.into_iter().map(|edges| {
            let lines = opening.iter().cloned().chain(edges.iter().map(|edge| edge.text(mim)));
            let mut lines: Vec<String> = lines.collect();
            if to.attribute.is_some() || lines.is_empty() {
                lines.push(mim.written(to));
            }
            lines.join("\n")
        });
        texts.collect()
    }

    /// The edges of up to `count` paths. `first` is the attribute that has led to `start`, if any.
    fn search(
        &self,
        start: Node,
        goal: Place,
        first: Option<AttributeId>,
        count: usize,
    ) -> Vec<Vec<Edge>> {
        let distances = self.distances_to(goal);
        let mut partials = vec![PartialPath {
            before: None,
            node: start,
            cost: 0,
            attributes: Vec::from_iter(first),
        }];
        let mut queue =
            BinaryHeap::from_iter(distances.get(&start).map(|&distance| Reverse((distance, 0))));
        // Each node, with the attributes through which a path has come to it.
        let mut reached = FxHashSet::default();
        // The attributes of each path in `found`.
        let mut completed = FxHashSet::default();
        let mut found = Vec::new();
        while found.len() < count
            && let Some(Reverse((_, index))) = queue.pop()
        {
            let PartialPath { node, cost, ref attributes, .. } = partials[index];
            let attributes = attributes.clone();
            if !reached.insert((node, attributes.clone())) {
                continue;
            }
            // A bare name is no path.
            let says_something = index > 0 || first.is_some() || goal.attribute.is_some();
            if node.ty == goal.ty && says_something && completed.insert(attributes.clone()) {
                found.push(edges_of(&partials, index));
            }
            for &edge in self.graph.leaving.get(&node).into_iter().flatten() {
                // A redeclaration is the same attribute, and following one twice only comes back.
                let attribute = edge.attribute().map(|attribute| self.mim.model[attribute].origin);
                let is_new = attribute.is_none_or(|attribute| !attributes.contains(&attribute));
                let is_detour = edge.to.ty == start.ty && start.ty != goal.ty;
                if is_new
                    && !is_detour
                    && partials.len() < SEARCH_LIMIT
                    && let Some(distance) = distances.get(&edge.to)
                {
                    queue.push(Reverse((cost + edge.cost + distance, partials.len())));
                    let attributes = attributes.iter().copied().chain(attribute).collect();
                    partials.push(PartialPath {
                        before: Some((index, edge)),
                        node: edge.to,
                        cost: cost + edge.cost,
                        attributes,
                    });
                }
            }
        }
        found
    }

    /// The cost of the cheapest way to `goal`, for each node that has one.
    fn distances_to(&self, goal: Place) -> FxHashMap<Node, u32> {
        let mut distances = FxHashMap::default();
        let mut queue =
            BinaryHeap::from(PHASES.map(|phase| Reverse((0, Node { ty: goal.ty, phase }))));
        while let Some(Reverse((distance, node))) = queue.pop() {
            if let Entry::Vacant(unknown) = distances.entry(node) {
                unknown.insert(distance);
                let edges = self.graph.entering.get(&node).into_iter().flatten();
                queue.extend(edges.map(|edge| Reverse((distance + edge.cost, edge.from))));
            }
        }
        distances
    }
}

fn edges_of(partials: &[PartialPath], last: usize) -> Vec<Edge> {
    let links =
        std::iter::successors(partials[last].before, |&(before, _)| partials[before].before);
    let mut edges: Vec<Edge> = links.map(|(_, edge)| edge).collect();
    edges.reverse();
    edges
}
