//! The nodes to be drawn together, and how they are tied to the rest.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::plan::is_row;
use crate::geometry::Size;
use crate::graph::{Graph, LinkId, NodeId};
use crate::page::entry_size;
use crate::symbols::{BoxKind, Weight};

// What makes a node the subject of its topic. Its subtypes count for it too.
/// For each line to it: what many use reads best in the middle.
const USED: usize = 3;
/// For each line from it.
const USES: usize = 2;
/// An entity goes before a type that has one line more.
const IS_ENTITY: usize = 4;

pub(crate) struct Topic<'g> {
    pub(super) graph: &'g Graph,
    /// The nodes that have no supertype here come first, and of those the most connected.
    pub(super) nodes: Vec<NodeId>,
    members: FxHashMap<NodeId, Member>,
    /// Whether any box has several lines that would leave its side.
    pub(super) has_rows_to_share: bool,
    /// A page number as wide as any that may occur.
    widest_page: usize,
    /// By the number of referring pages. Each draft asks for the same ones.
    entry_sizes: RefCell<FxHashMap<usize, Size>>,
}

pub(super) struct Member {
    /// All its links but those that come in from other topics.
    pub(super) links: Vec<LinkId>,
    /// For each weight of line from other topics: one such link, and how many topics send one.
    pub(super) arrivals: [Option<(LinkId, usize)>; 2],
    /// The link from its first supertype or base in this topic.
    pub(super) parent: Option<LinkId>,
}

impl Member {
    fn new(
        graph: &Graph,
        node: NodeId,
        is_inside: impl Fn(NodeId) -> bool,
        topic_of: impl Fn(NodeId) -> usize,
    ) -> Self {
        let (mut links, outside): (Vec<LinkId>, Vec<LinkId>) =
            graph[node].incoming.iter().partition(|&&link| {
                let from = graph[link].from;
                graph[from].repeats || is_inside(from)
            });
        links.retain(|&link| graph[link].from != node);
        let parent = links.iter().copied().find(|&link| {
            graph[link].kind.weight() == Weight::Thick && !graph[graph[link].from].repeats
        });
        links.splice(0..0, graph[node].outgoing.iter().copied());
        let arrivals = [Weight::Thick, Weight::Thin].map(|weight| {
            let mut sent = outside.iter().filter(|&&link| graph[link].kind.weight() == weight);
            let mut topics: Vec<_> = sent.clone().map(|&link| topic_of(graph[link].from)).collect();
            topics.sort_unstable();
            topics.dedup();
            sent.next().map(|&link| (link, topics.len()))
        });
        Self { links, arrivals, parent }
    }
}

impl<'g> Topic<'g> {
    /// `topic_of` tells the other topics apart, of which there are at most `topic_count`.
    pub(crate) fn new(
        graph: &'g Graph,
        nodes: &[NodeId],
        topic_of: impl Fn(NodeId) -> usize,
        topic_count: usize,
    ) -> Self {
        let mut nodes = nodes.to_vec();
        nodes.sort_unstable();
        let is_inside = |node: NodeId| nodes.binary_search(&node).is_ok();
        let members: FxHashMap<NodeId, Member> = nodes
            .iter()
            .map(|&node| (node, Member::new(graph, node, is_inside, &topic_of)))
            .collect();
        let mut weights: FxHashMap<NodeId, usize> = FxHashMap::default();
        for &node in &nodes {
            let inner =
                members[&node].links.iter().filter(|&&link| is_inside(graph[link].other_end(node)));
            let weight =
                inner.map(|&link| if graph[link].to == node { USED } else { USES }).sum::<usize>()
                    + usize::from(graph[node].kind == BoxKind::Entity) * IS_ENTITY;
            let ancestors =
                std::iter::successors(Some(node), |below| Some(graph[members[below].parent?].from));
            ancestors.for_each(|ancestor| *weights.entry(ancestor).or_default() += weight);
        }
        nodes.sort_by_key(|node| {
            let is_late =
                members[node].parent.is_some() || graph[*node].kind == BoxKind::Constraint;
            (is_late, !graph[*node].is_continuation(), std::cmp::Reverse(weights[node]))
        });
        let has_rows_to_share = members.iter().any(|(&node, member)| {
            let rows = member.links.iter().filter(|&&link| is_row(&graph[link], node));
            rows.count() + member.arrivals.iter().flatten().count() > 1
        });
        Self {
            graph,
            nodes,
            members,
            has_rows_to_share,
            widest_page: topic_count,
            entry_sizes: RefCell::default(),
        }
    }

    /// `node` with only `links` of its own, and everything else on other pages.
    pub(crate) fn alone(graph: &'g Graph, node: NodeId, links: &[LinkId]) -> Self {
        let mut topic = Self::new(graph, &[node], NodeId::index, graph.node_count());
        topic.members.values_mut().for_each(|member| member.links = links.to_vec());
        topic
    }

    pub(super) fn member(&self, node: NodeId) -> Option<&Member> {
        self.members.get(&node)
    }

    pub(super) fn links(&self, node: NodeId) -> &[LinkId] {
        self.member(node).map_or(&[], |member| &member.links)
    }

    /// The room to keep for a capsule that `sources` pages refer to.
    pub(super) fn entry_size(&self, sources: usize) -> Size {
        let mut sizes = self.entry_sizes.borrow_mut();
        let page = self.widest_page;
        *sizes.entry(sources).or_insert_with(|| entry_size(page, &vec![page; sources]))
    }
}
