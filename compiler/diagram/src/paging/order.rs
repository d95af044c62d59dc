//! The order in which topics are read.

use std::cmp::Reverse;

use super::Group;
use crate::graph::{Graph, Link, NodeId};
use crate::symbols::{BoxKind, Weight};

/// The groups that have nodes: those of hints, and then the rest by their first declarations.
/// `group_of` gives the index of each node's group.
pub(super) fn in_reading_order(
    graph: &Graph,
    groups: Vec<Group>,
    group_of: &[usize],
) -> Vec<Group> {
    let ranks = ranks(graph);
    let first = |group: &Group| group.nodes.iter().map(|node| ranks[node.index()]).min();
    let mut places: Vec<_> = groups.iter().map(|group| (first(group), None)).collect();
    // A list resumes right after the topic that it started in.
    let continues = |link: &&Link| graph[link.to].is_continuation() && !graph[link.from].repeats;
    for link in graph.links().filter(continues) {
        let (start, rest) = (group_of[link.from.index()], group_of[link.to.index()]);
        places[rest] = (places[start].0, Some(link.to));
    }
    let mut groups: Vec<_> = groups.into_iter().zip(places).collect();
    groups.retain(|(group, _)| !group.nodes.is_empty());
    groups.sort_by_key(|(group, place)| (group.hint.unwrap_or(usize::MAX), *place));
    groups.into_iter().map(|(group, _)| group).collect()
}

/// Numbers the nodes as they are declared, but with each family in one run.
fn ranks(graph: &Graph) -> Vec<usize> {
    let follows = |link: &&Link| !graph[link.from].repeats && link.kind.weight() == Weight::Thick;
    let mut order = vec![usize::MAX; graph.node_count()];
    let is_root = |node: &NodeId| !graph[*node].incoming.iter().any(|&link| follows(&&graph[link]));
    let mut stack: Vec<NodeId> = graph.unique_nodes().filter(is_root).collect();
    stack.sort_by_key(|&node| Reverse((graph[node].kind != BoxKind::Entity, node)));
    let mut next = 0..;
    while let Some(node) = stack.pop() {
        if order[node.index()] == usize::MAX {
            order[node.index()] = next.next().unwrap_or_default();
            let links = graph[node].outgoing.iter().rev().map(|&link| &graph[link]);
            stack.extend(links.filter(follows).map(|link| link.to));
        }
    }
    order
}
