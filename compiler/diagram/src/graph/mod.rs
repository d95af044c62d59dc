//! What an entity-level diagram shows, before anything has a place.

mod build;
mod focus;
mod forks;
mod unresolved;
mod wording;

use std::ops::Index;

use expressc_sema::ItemId;

pub(crate) use self::build::of_schema;
pub(crate) use self::focus::around;
use crate::geometry::Size;
use crate::symbols::{BoxKind, LineKind};
use crate::text::{Text, Wrap, Wrapped};

/// Stands for `page,reference` in a capsule until pages have numbers.
pub(crate) const UNNUMBERED: &str = "88,88";

#[derive(Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    links: Vec<Link>,
    forks: Vec<Fork>,
}

/// A box.
#[derive(Debug)]
pub(crate) struct Node {
    pub(crate) kind: BoxKind,
    pub(crate) name: String,
    pub(crate) item: Option<ItemId>,
    pub(crate) text: Wrapped,
    /// The name after AS.
    pub(crate) alias: Text,
    /// What a capsule on another page says of it.
    pub(crate) reference: Wrapped,
    /// A simple type or an import: drawn wherever it is needed, and never referred to.
    pub(crate) repeats: bool,
    pub(crate) outgoing: Vec<LinkId>,
    pub(crate) incoming: Vec<LinkId>,
}

/// One line, or one branch of a tree of lines.
#[derive(Debug)]
pub(crate) struct Link {
    pub(crate) kind: LineKind,
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) dashed: bool,
    pub(crate) label: Wrapped,
    /// Stands across the line from the label.
    pub(crate) inverse: Wrapped,
    /// The innermost operator over the subtype.
    pub(crate) fork: Option<ForkId>,
}

/// The branching point of one operator of a supertype expression.
#[derive(Debug)]
pub(crate) struct Fork {
    pub(crate) mark: Text,
    pub(crate) parent: Option<ForkId>,
}

macro_rules! ids {
    ($($id:ident => $element:ident in $arena:ident,)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(u32);

        impl Index<$id> for Graph {
            type Output = $element;

            fn index(&self, id: $id) -> &$element {
                &self.$arena[id.0 as usize]
            }
        }
    )*};
}

ids! {
    NodeId => Node in nodes,
    LinkId => Link in links,
    ForkId => Fork in forks,
}

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Node {
    fn new(kind: BoxKind, name: &str, text: &str) -> Self {
        Self {
            kind,
            name: name.into(),
            item: None,
            text: kind.wrap(text),
            alias: Text::default(),
            reference: BoxKind::ToPage.wrap(&format!("{UNNUMBERED} {name}")),
            repeats: false,
            outgoing: Vec::new(),
            incoming: Vec::new(),
        }
    }

    pub(crate) fn size(&self, wrap: Wrap) -> Size {
        self.kind.size(self.text.get(wrap), &self.alias)
    }

    /// Whether it is the capsule from which lines resume that their own page had no room for.
    pub(crate) fn is_continuation(&self) -> bool {
        self.kind == BoxKind::FromPage
    }
}

impl Link {
    fn new(kind: LineKind, from: NodeId, to: NodeId) -> Self {
        let (label, inverse) = Default::default();
        Self { kind, from, to, dashed: kind == LineKind::Constrains, label, inverse, fork: None }
    }

    pub(crate) fn other_end(&self, node: NodeId) -> NodeId {
        if self.from == node { self.to } else { self.from }
    }
}

impl Graph {
    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn all_nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The nodes that are drawn exactly once.
    pub(crate) fn unique_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.all_nodes().filter(|&node| !self[node].repeats)
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = &Link> {
        self.links.iter()
    }

    /// The links that the box of `node` has to make room for, wherever their other ends are.
    pub(crate) fn own_links(&self, node: NodeId) -> Vec<LinkId> {
        let from_imports =
            self[node].incoming.iter().filter(|&&link| self[self[link].from].repeats);
        from_imports.chain(&self[node].outgoing).copied().collect()
    }

    /// Moves `links` from `node` to a new continuation, and returns that.
    pub(crate) fn continue_elsewhere(&mut self, node: NodeId, links: &[LinkId]) -> NodeId {
        let text = format!("{UNNUMBERED} (888)");
        let rest = self.add_node(Node::new(BoxKind::FromPage, &self[node].name, &text));
        let first = &self[links[0]];
        let fork = first.fork.filter(|_| links.iter().all(|&link| self[link].fork == first.fork));
        self.add_link(Link { fork, ..Link::new(first.kind, node, rest) });
        for &id in links {
            let (link, moved) = (&mut self.links[id.0 as usize], &mut self.nodes[rest.index()]);
            if link.from == node {
                link.from = rest;
                moved.outgoing.push(id);
            } else {
                link.to = rest;
                moved.incoming.push(id);
            }
        }
        let Node { outgoing, incoming, .. } = &mut self.nodes[node.index()];
        outgoing.retain(|link| self.links[link.0 as usize].from == node);
        incoming.retain(|link| self.links[link.0 as usize].to == node);
        rest
    }

    fn add_node(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn add_link(&mut self, link: Link) -> LinkId {
        let id = LinkId(self.links.len() as u32);
        self.nodes[link.from.index()].outgoing.push(id);
        self.nodes[link.to.index()].incoming.push(id);
        self.links.push(link);
        id
    }

    fn add_fork(&mut self, mark: &str, parent: Option<ForkId>) -> ForkId {
        self.forks.push(Fork { mark: Text::new(mark.lines().map(Into::into).collect()), parent });
        ForkId(self.forks.len() as u32 - 1)
    }
}
