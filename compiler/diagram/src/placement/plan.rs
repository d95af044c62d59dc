//! Decides what hangs from each box. Every link is settled by the first of its ends to be drawn.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Style, Topic};
use crate::geometry::Size;
use crate::graph::{Graph, Link, LinkId, NodeId, Reference};
use crate::page::Role;
use crate::symbols::{BoxKind, Weight};
use crate::text::Wrap;

/// From the left of a box to the left of the column that hangs under it.
pub(super) const INDENT: i32 = 52;
/// More lines would stretch the box that they share too far.
const MOST_IN_A_ROW: usize = 6;

/// What becomes of the links that no tree can hold.
#[derive(Clone, Copy)]
pub(super) enum Leftovers<'a> {
    Referenced,
    RoutedExcept(&'a FxHashSet<LinkId>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Treatment {
    InTree,
    Routed,
    Referenced,
}

/// What is at the far end of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// A node of the topic, with all that hangs from it.
    Child(NodeId),
    Leaf(NodeId),
    ToPage(LinkId),
    FromPage(LinkId, Size),
    /// The box that it starts from.
    Loop,
}

impl End {
    pub(super) fn is_child(self) -> bool {
        matches!(self, Self::Child(_))
    }

    /// What the line of `link` to this end draws.
    pub(super) fn role(self, graph: &Graph, link: LinkId) -> Role {
        match self {
            Self::ToPage(_) => Role::Leaving(link),
            Self::FromPage(..) => Role::Entering(Reference::of(graph, link)),
            _ => Role::Whole(link),
        }
    }
}

/// Parallel horizontal lines from the side of a box to one other.
pub(super) struct Row {
    pub(super) links: Vec<LinkId>,
    pub(super) end: End,
}

/// One branch of the tree under a box.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) link: LinkId,
    pub(super) end: End,
}

#[derive(Default)]
pub(super) struct Plan {
    pub(super) rows: Vec<Row>,
    /// Subtypes or extensions.
    pub(super) family: Vec<Branch>,
    /// The members of a select, or the subtypes of a TOTAL_OVER.
    pub(super) members: Vec<Branch>,
    /// How many lines the router will bring to the box.
    pub(super) routed: usize,
}

/// One attempt at drawing a topic.
pub(super) struct Drafter<'a, 'g> {
    pub(super) graph: &'g Graph,
    pub(super) topic: &'a Topic<'g>,
    pub(super) style: Style,
    leftovers: Leftovers<'a>,
    claimed: FxHashSet<NodeId>,
    pub(super) treatments: FxHashMap<LinkId, Treatment>,
    /// The links left to the router.
    pub(super) routed: Vec<LinkId>,
    /// The links that end in a capsule although their target is in the topic.
    pub(super) referenced: Vec<LinkId>,
    /// How much taller than their text the boxes of types are, in all.
    pub(super) stretch_of_types: i32,
}

impl<'a, 'g> Drafter<'a, 'g> {
    pub(super) fn new(topic: &'a Topic<'g>, style: Style, leftovers: Leftovers<'a>) -> Self {
        Self {
            graph: topic.graph,
            topic,
            style,
            leftovers,
            claimed: FxHashSet::default(),
            treatments: FxHashMap::default(),
            routed: Vec::new(),
            referenced: Vec::new(),
            stretch_of_types: 0,
        }
    }

    pub(super) fn is_free(&self, node: NodeId) -> bool {
        !self.claimed.contains(&node)
    }

    /// The links so far that no tree holds, and for which a route will be sought.
    pub(super) fn to_be_joined(&self) -> impl Iterator<Item = LinkId> {
        let is_sketch = matches!(self.leftovers, Leftovers::Referenced);
        self.routed.iter().chain(self.referenced.iter().filter(move |_| !is_sketch)).copied()
    }

    pub(super) fn claim_root(&mut self, node: NodeId) {
        self.claimed.insert(node);
    }

    /// The plan of the interfaced item that `root` shares as its supertype with other nodes yet to be
    /// drawn.
    pub(super) fn shared_supertype(&mut self, root: NodeId, width: i32) -> Option<(NodeId, Plan)> {
        let graph = self.graph;
        let topic = self.topic;
        let from_interfaced = |link: &LinkId| {
            graph[*link].kind.weight() == Weight::Thick && graph[graph[*link].from].repeats
        };
        let supertype = graph[topic.links(root).iter().copied().find(from_interfaced)?].from;
        let from_same_supertype =
            |link: &LinkId| from_interfaced(link) && graph[*link].from == supertype;
        let mut links: Vec<LinkId> = (topic.nodes.iter())
            .filter(|&&node| self.is_available(node))
            .filter(|&&node| self.needs(node, Wrap::Tight).width() + INDENT <= width)
            .filter_map(|&node| topic.links(node).iter().copied().find(from_same_supertype))
            .collect();
        if links.len() < 2 {
            return None;
        }
        links.sort_unstable();
        let branch = |link: LinkId| Branch { link, end: self.claim(graph[link].to, &[link]) };
        Some((
            supertype,
            Plan { family: links.into_iter().map(branch).collect(), ..Plan::default() },
        ))
    }

    /// Settles the open links of `node`, given the width beside its box and that under it.
    pub(super) fn plan(&mut self, node: NodeId, wrap: Wrap, beside: i32, under: i32) -> Plan {
        let graph = self.graph;
        let topic = self.topic;
        let mut plan = Plan::default();
        let mut arrivals = topic.member(node).map_or([None; 2], |member| member.arrivals);
        let mut is_referenced_here = [false; 2];
        let mut has_routed_tree = false;
        // Subtypes are claimed first, so that an attribute cannot take one out of its family.
        let mut links = topic.links(node).to_vec();
        links.sort_by_key(|&link| graph[link].kind.weight());
        for id in links {
            let link = &graph[id];
            if !self.treatments.contains_key(&id) {
                let is_branch = link.from == node && link.kind.branches();
                match self.settle(node, id, wrap, if is_branch { under } else { beside }) {
                    Some((links, end)) if !is_branch => plan.add_row(graph, links, end),
                    Some((_, end)) => plan.add_branch(graph, id, end),
                    None => {}
                }
            }
            match self.treatments[&id] {
                Treatment::InTree => {}
                // The branches of a tree leave by one line.
                Treatment::Routed if link.from == node && link.kind.branches() => {
                    has_routed_tree = true
                }
                Treatment::Routed => plan.routed += 1,
                Treatment::Referenced if link.to == node => {
                    let weight = link.kind.weight() as usize;
                    if !std::mem::replace(&mut is_referenced_here[weight], true) {
                        arrivals[weight].get_or_insert((id, 0)).1 += 1;
                    }
                }
                Treatment::Referenced if link.kind.branches() => {
                    plan.add_branch(graph, id, End::ToPage(id))
                }
                Treatment::Referenced => plan.add_row(graph, vec![id], End::ToPage(id)),
            }
        }
        plan.routed += usize::from(has_routed_tree);
        for (link, sources) in arrivals.into_iter().flatten() {
            if !graph[node].is_continuation() {
                let end = End::FromPage(link, topic.entry_size(sources));
                plan.rows.push(Row { links: vec![link], end });
            }
        }
        plan
    }

    /// Gives the link its treatment. If that is to be drawn from here, returns it, those that run
    /// parallel to it, and their end.
    fn settle(
        &mut self,
        node: NodeId,
        id: LinkId,
        wrap: Wrap,
        room: i32,
    ) -> Option<(Vec<LinkId>, End)> {
        let graph = self.graph;
        let link = &self.graph[id];
        let other = link.other_end(node);
        if let Some(end) = self.fixed_end(node, id) {
            self.treatments.insert(id, Treatment::InTree);
            return Some((vec![id], end));
        }
        let (links, may_claim, reach) = if is_row(link, node) {
            let is_parallel = |row: &LinkId| {
                graph[*row].other_end(node) == other
                    && is_row(&graph[*row], node)
                    && !self.treatments.contains_key(row)
            };
            let links: Vec<_> =
                self.topic.links(node).iter().copied().filter(is_parallel).collect();
            let reach = self.reach(&links, wrap);
            (links, self.is_available(other), reach)
        } else {
            let is_subtype = link.kind.weight() == Weight::Thick && self.is_free(other);
            let forks = graph.forks_over(id).count();
            let may_claim = link.from == node && (is_subtype || self.is_available(other));
            (vec![id], may_claim, INDENT + forks as i32 * INDENT / 2)
        };
        if may_claim && reach + self.needs(other, Wrap::Tight).width() <= room {
            let end = self.claim(other, &links);
            return Some((links, end));
        }
        let (treatment, list) = match self.will_be_referenced(id) {
            true => (Treatment::Referenced, &mut self.referenced),
            false => (Treatment::Routed, &mut self.routed),
        };
        list.push(id);
        self.treatments.insert(id, treatment);
        None
    }

    /// The end of a link that does not lead to another node of the topic.
    pub(super) fn fixed_end(&self, node: NodeId, link: LinkId) -> Option<End> {
        match self.graph[link].other_end(node) {
            other if other == node => Some(End::Loop),
            other if self.graph[other].repeats => Some(End::Leaf(other)),
            other => self.topic.member(other).is_none().then_some(End::ToPage(link)),
        }
    }

    pub(super) fn will_be_referenced(&self, link: LinkId) -> bool {
        match self.leftovers {
            Leftovers::Referenced => true,
            Leftovers::RoutedExcept(unroutable) => unroutable.contains(&link),
        }
    }

    /// Whether a thin line may place `node`, which is not for a subtype: that stays with its family.
    fn is_available(&self, node: NodeId) -> bool {
        self.is_free(node)
            && self.topic.member(node).is_some_and(|member| member.parent.is_none())
            && !self.graph[node].is_continuation()
    }

    fn claim(&mut self, node: NodeId, links: &[LinkId]) -> End {
        self.claimed.insert(node);
        self.treatments.extend(links.iter().map(|&link| (link, Treatment::InTree)));
        End::Child(node)
    }
}

/// Whether `link` is drawn as a row beside the box of `node`, rather than in a tree.
pub(super) fn is_row(link: &Link, node: NodeId) -> bool {
    link.kind.weight() == Weight::Thin && !(link.from == node && link.kind.branches())
}

impl Plan {
    /// Successive attributes of one interfaced type share its box.
    fn add_row(&mut self, graph: &Graph, links: Vec<LinkId>, end: End) {
        let ends = |link: LinkId| (graph[link].from, graph[link].to, graph[link].kind);
        let can_share = matches!(end, End::Leaf(node) if graph[node].kind != BoxKind::Simple);
        match self.rows.last_mut() {
            Some(last)
                if can_share
                    && last.links.len() < MOST_IN_A_ROW
                    && ends(last.links[0]) == ends(links[0]) =>
            {
                last.links.extend(links);
            }
            _ => self.rows.push(Row { links, end }),
        }
    }

    fn add_branch(&mut self, graph: &Graph, link: LinkId, end: End) {
        let is_thick = graph[link].kind.weight() == Weight::Thick;
        if is_thick { &mut self.family } else { &mut self.members }.push(Branch { link, end });
    }
}
