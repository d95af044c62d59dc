//! Gathers nodes into topics: the most closely tied first, for as long as a sketch fits a page.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use expressc_sema::ItemId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Group;
use super::order::in_reading_order;
use super::ties::ties;

use crate::geometry::Size;
use crate::graph::{Graph, NodeId};
use crate::placement::{Draft, Topic};
use crate::symbols::PAGE;
use crate::text::Wrap;

/// No page is ever fuller of boxes than this, so a sketch need not be tried.
const FULLEST: i32 = PAGE.width * PAGE.height * 45 / 100;

/// A topic whose boxes take less than this nearly always fits a page.
const SPARSE: i32 = PAGE.width * PAGE.height / 5;
const CAPSULE_AREA: i32 = 3000;
/// Each pass admits weaker ties, and weighs them again between the topics as they then are.
const WEAKEST_TIES: [usize; 8] = [1000, 500, 250, 120, 60, 30, 0, 0];

/// Returns the topics of `nodes` in reading order, and the hints that did not fit a page.
pub(crate) fn find_topics(
    graph: &Graph,
    nodes: &[NodeId],
    hints: &[Vec<ItemId>],
) -> (Vec<Group>, Vec<usize>) {
    let mut topics = Topics::new(graph, nodes);
    let overfull = topics.follow(hints);
    let mut ties = ties(graph);
    ties.retain(|&(a, b, _)| topics.has(a) && topics.has(b));
    // Most schemas are small, and one sketch shows that all that is tied together fits one page.
    for component in components(&topics.of, &ties) {
        topics.unite(&component, SPARSE, Topic::sketch);
    }
    for threshold in WEAKEST_TIES {
        let mut between: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        for &(a, b, strength) in &ties {
            let (a, b) = (topics.of[a.index()], topics.of[b.index()]);
            if a != b && strength > 0 {
                *between.entry((a.min(b), a.max(b))).or_default() += strength;
            }
        }
        let length = |topic: usize| topics.groups[topic].nodes.len();
        let mut pairs: Vec<_> = (between.into_iter())
            .map(|((a, b), strength)| (strength / length(a).min(length(b)), a, b))
            .filter(|&(strength, ..)| strength >= threshold)
            .collect();
        pairs.sort_by_key(|&(strength, a, b)| (Reverse(strength), length(a) + length(b)));
        let firsts: Vec<_> = pairs
            .iter()
            .map(|&(_, a, b)| [a, b].map(|topic| topics.groups[topic].nodes[0]))
            .collect();
        for [a, b] in firsts {
            topics.merge(a, b);
        }
    }
    // Capsules take room too, so a whole may fit a page although no two of its parts do.
    for component in components(&topics.of, &ties) {
        topics.unite(&component, FULLEST, Topic::sketch_in_likely_style);
    }
    (in_reading_order(graph, topics.groups, &topics.of), overfull)
}

/// The sets of several topics that are tied to each other and to no more.
fn components(topic_of: &[usize], ties: &[(NodeId, NodeId, usize)]) -> Vec<Vec<usize>> {
    let mut neighbours: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (a, b, _) in ties {
        let (a, b) = (topic_of[a.index()], topic_of[b.index()]);
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    let mut components = Vec::new();
    while let Some((first, mut open)) = neighbours.pop_first() {
        let mut component = vec![first];
        while let Some(topic) = open.pop() {
            if let Some(more) = neighbours.remove(&topic) {
                component.push(topic);
                open.extend(more);
            }
        }
        components.extend((component.len() > 1).then_some(component));
    }
    components
}

struct Topics<'g> {
    graph: &'g Graph,
    /// The index in `groups` of each node's topic.
    of: Vec<usize>,
    groups: Vec<Group>,
    /// About how much of a page the box of each node takes, with those at the ends of its lines.
    areas: Vec<i32>,
    /// Topics only grow, so two that did not fit together are not tried again.
    refused: FxHashSet<(usize, usize)>,
}

impl<'g> Topics<'g> {
    fn new(graph: &'g Graph, nodes: &[NodeId]) -> Self {
        let mut groups: Vec<Group> = graph.all_nodes().map(|_| Group::default()).collect();
        let mut areas = vec![0; groups.len()];
        for &node in nodes {
            groups[node.index()].nodes.push(node);
            areas[node.index()] = box_area(graph, node);
        }
        Self {
            graph,
            of: (0..graph.node_count()).collect(),
            groups,
            areas,
            refused: FxHashSet::default(),
        }
    }

    /// Whether `node` is among those to be laid out.
    fn has(&self, node: NodeId) -> bool {
        !self.groups[self.of[node.index()]].nodes.is_empty()
    }

    /// Returns the hints whose declarations do not fit one page.
    fn follow(&mut self, hints: &[Vec<ItemId>]) -> Vec<usize> {
        let graph = self.graph;
        let nodes: FxHashMap<ItemId, NodeId> = graph
            .unique_nodes()
            .filter(|&node| self.has(node))
            .filter_map(|node| Some((graph[node].item?, node)))
            .collect();
        let mut overfull = Vec::new();
        for (index, hint) in hints.iter().enumerate() {
            let mut named: Vec<NodeId> =
                hint.iter().filter_map(|item| nodes.get(item)).copied().collect();
            named.retain(|node| {
                self.groups[self.of[node.index()]].hint.get_or_insert(index) == &index
            });
            let mut topics: Vec<usize> = named.iter().map(|node| self.of[node.index()]).collect();
            topics.sort_unstable();
            topics.dedup();
            if topics.len() > 1 && !self.unite(&topics, FULLEST, Topic::sketch_in_any_style) {
                overfull.push(index);
                named.windows(2).for_each(|pair| self.merge(pair[0], pair[1]));
            }
        }
        overfull
    }

    fn merge(&mut self, a: NodeId, b: NodeId) {
        let (a, b) = (self.of[a.index()], self.of[b.index()]);
        let pair = (a.min(b), a.max(b));
        if a != b
            && !self.refused.contains(&pair)
            && !self.unite(&[pair.0, pair.1], FULLEST, Topic::untangled_sketch)
        {
            self.refused.insert(pair);
        }
    }

    /// Makes the topics one, if `sketch` can fit that on a page.
    fn unite(
        &mut self,
        topics: &[usize],
        fullest: i32,
        sketch: fn(&Topic<'g>) -> Option<Draft>,
    ) -> bool {
        let graph = self.graph;
        let groups = || topics.iter().map(|&topic| &self.groups[topic]);
        let hint = groups().find_map(|group| group.hint);
        let nodes: Vec<NodeId> = groups().flat_map(|group| &group.nodes).copied().collect();
        if groups().any(|group| group.hint.is_some() && group.hint != hint)
            || nodes.iter().map(|node| i64::from(self.areas[node.index()])).sum::<i64>()
                > fullest.into()
        {
            return false;
        }
        let resumes_here = |node: &NodeId| {
            let mut sources = graph[*node].incoming.iter().map(|&link| graph[link].from);
            graph[*node].is_continuation() && sources.any(|source| nodes.contains(&source))
        };
        if nodes.iter().any(resumes_here) {
            return false;
        }
        let topic = Topic::new(graph, &nodes, |node| self.of[node.index()], graph.node_count());
        let Some(Draft { page, .. }) = sketch(&topic) else { return false };
        nodes.iter().for_each(|node| self.of[node.index()] = topics[0]);
        for &topic in topics {
            self.groups[topic] = Group::default();
        }
        self.groups[topics[0]] = Group { nodes, page, hint };
        true
    }
}

fn box_area(graph: &Graph, node: NodeId) -> i32 {
    let area = |size: Size| size.width * size.height.min(60);
    let others = graph.own_links(node).into_iter().map(|link| &graph[graph[link].other_end(node)]);
    let ends = others
        .map(|other| if other.repeats { area(other.size(Wrap::Loose)) } else { CAPSULE_AREA });
    ends.fold(area(graph[node].size(Wrap::Loose)), i32::saturating_add)
}
