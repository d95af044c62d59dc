//! How much each pair of nodes belongs on one page.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, NodeId};
use crate::symbols::{BoxKind, LineKind};

/// A defined type that so many use, such as `label`, says nothing of what belongs together.
const BASIC_TYPE_USERS: usize = 10;
/// Basic types are kept apart from their users if there are enough of them to share a page.
const FEWEST_BASIC_TYPES: usize = 4;

// The strengths of ties. Only their ratios matter.
/// An ellipse says nothing without its supertype.
const CONSTRAINT: usize = 8000;
/// A type that only one declaration uses is a part of that.
const ONLY_USER: usize = 4000;
/// A family is what readers expect to find on one page.
const FAMILY: usize = 900;
/// As strong as a family, but it weakens as more declarations use the target.
const ATTRIBUTE: usize = 900;
/// The tie to a member weakens as more use it and as the select lists more, since a long list has no
/// one subject.
const MEMBER: usize = 700;
/// Subtypes of one interfaced entity have no line between them. They share a page if nothing else is
/// asked.
const SAME_INTERFACED_SUPERTYPE: usize = 50;

/// Each pair with its strength. A pair that several lines join is listed for each.
pub(super) fn ties(graph: &Graph) -> Vec<(NodeId, NodeId, usize)> {
    let users: Vec<usize> = (graph.all_nodes())
        .map(|node| {
            let sources = graph[node].incoming.iter().map(|&link| graph[link].from);
            sources.collect::<FxHashSet<_>>().len()
        })
        .collect();
    let is_basic =
        |node: NodeId| graph[node].kind == BoxKind::Type && users[node.index()] >= BASIC_TYPE_USERS;
    let has_basic_types =
        graph.all_nodes().filter(|&node| is_basic(node)).count() >= FEWEST_BASIC_TYPES;
    let mut ties = Vec::new();
    let mut last_subtype: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    for link in graph.links() {
        let (from, to) = (&graph[link.from], &graph[link.to]);
        if from.repeats && link.kind == LineKind::Inherit && !to.repeats {
            ties.extend(
                last_subtype
                    .insert(link.from, link.to)
                    .map(|last| (last, link.to, SAME_INTERFACED_SUPERTYPE)),
            );
        } else if !from.repeats && !to.repeats && !to.is_continuation() {
            let strength = match link.kind {
                LineKind::Constrains => CONSTRAINT,
                LineKind::Inherit | LineKind::BasedOn => FAMILY,
                _ if users[link.to.index()] == 1 && to.kind != BoxKind::Entity => ONLY_USER,
                LineKind::Member => MEMBER / (from.outgoing.len() * users[link.to.index()]).isqrt(),
                _ if has_basic_types && is_basic(link.to) => 0,
                _ => ATTRIBUTE / users[link.to.index()].isqrt(),
            };
            ties.push((link.from, link.to, strength));
        }
    }
    ties
}
