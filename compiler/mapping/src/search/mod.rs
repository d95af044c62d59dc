//! Finds the shortest reference paths between two MIM elements.
//!
//! A view is a graph whose edges are single steps. An author wants a few paths that really differ, and
//! two that follow the same attributes do not: they only spell out supertypes in another way.
//!
//! First one search backwards from the goal gives each node its exact distance. Then partial paths are
//! taken from a queue in order of cost so far plus that distance, so complete paths come out cheapest
//! first. A partial path is dropped if another has reached its node through the same attributes. From
//! `action` to `person`, this keeps the first and the third:
//!
//! ```text
//! action <- assignment.action, assignment.person -> person
//! action => task <= action <- assignment.action, assignment.person -> person
//! action.method -> method, method.author -> person
//! ```

mod graph;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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

/// Finds and resolves reference paths in the view of one MIM.
#[doc(hidden)]
pub struct PathFinder<'m> {
    mim: Scope<'m>,
    graph: Graph,
}

/// A path that may not be complete: its last edge, and the index of the path before that.
struct Partial {
    before: Option<(usize, Edge)>,
    node: Node,
    cost: u32,
    attributes: Vec<AttributeId>,
}

impl<'m> PathFinder<'m> {
    pub fn new(compilation: &'m Compilation, mim: SchemaId) -> Self {
        let mim = Scope::new(compilation, mim);
        Self { graph: Graph::new(&mim), mim }
    }

    /// For the one MIM among the chosen schemas that no other imports, or else for the only schema.
    pub fn for_chosen(compilation: &'m Compilation) -> Result<Self, Error> {
        let (model, mut roots) = (&compilation.model, compilation.roots());
        if roots.iter().any(|&root| Role::of(model[root].name) == Some(Role::Mim)) {
            roots.retain(|&root| Role::of(model[root].name) == Some(Role::Mim));
        }
        let [only] = roots[..] else {
            let names =
                list(roots.iter().take(5).map(|&root| format!("`{}`", model[root].name)), "or");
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
            Some(error) => {
                Error::new(error.message).suggest(error.fixes.first().map(|fix| &*fix.replacement))
            }
            None => {
                Error::new(format!("`{name}` is not at hand, because of an error in the schemas"))
            }
        })
    }

    /// Up to `count` paths, shortest first. One from an attribute starts by following it.
    pub fn paths(&self, from: Place, to: Place, count: usize) -> Vec<String> {
        let mim = &self.mim;
        let (start, opening) = match from.attribute {
            None => (Some(from.ty), None),
            Some(_) => {
                let value = mim.type_at(from).innermost().as_named();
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

    fn search(
        &self,
        start: Node,
        goal: Place,
        first: Option<AttributeId>,
        count: usize,
    ) -> Vec<Vec<Edge>> {
        let distances = self.distances_to(goal);
        let mut partials =
            vec![Partial { before: None, node: start, cost: 0, attributes: Vec::from_iter(first) }];
        let mut queue =
            BinaryHeap::from_iter(distances.get(&start).map(|&distance| Reverse((distance, 0))));
        let (mut reached, mut completed, mut found) =
            (FxHashSet::default(), FxHashSet::default(), Vec::new());
        while let Some(Reverse((_, index))) = queue.pop().filter(|_| found.len() < count) {
            let Partial { node, cost, ref attributes, .. } = partials[index];
            let attributes = attributes.clone();
            if !reached.insert((node, attributes.clone())) {
                continue;
            }
            if node.ty == goal.ty && completed.insert(attributes.clone()) {
                found.push(edges_of(&partials, index));
            }
            for &edge in self.graph.leaving.get(&node).into_iter().flatten() {
                // A redeclaration is the same attribute, and following one twice only comes back.
                let attribute = edge.attribute().map(|attribute| self.mim.model[attribute].origin);
                let is_new = attribute.is_none_or(|attribute| !attributes.contains(&attribute));
                if let (Some(distance), true) =
                    (distances.get(&edge.to), is_new && partials.len() < SEARCH_LIMIT)
                {
                    queue.push(Reverse((cost + edge.cost + distance, partials.len())));
                    let attributes = attributes.iter().copied().chain(attribute).collect();
                    partials.push(Partial {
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

    fn distances_to(&self, goal: Place) -> FxHashMap<Node, u32> {
        let mut distances = FxHashMap::default();
        let mut queue =
            BinaryHeap::from(PHASES.map(|phase| Reverse((0, Node { ty: goal.ty, phase }))));
        while let Some(Reverse((distance, node))) = queue.pop() {
            if let std::collections::hash_map::Entry::Vacant(unknown) = distances.entry(node) {
                unknown.insert(distance);
                let edges = self.graph.entering.get(&node).into_iter().flatten();
                queue.extend(edges.map(|edge| Reverse((distance + edge.cost, edge.from))));
            }
        }
        distances
    }
}

fn edges_of(partials: &[Partial], last: usize) -> Vec<Edge> {
    let links =
        std::iter::successors(partials[last].before, |&(before, _)| partials[before].before);
    let mut edges: Vec<Edge> = links.map(|(_, edge)| edge).collect();
    edges.reverse();
    edges
}
