//! What a diagram shows, before anything has a place.

mod build;
mod focus;
mod forks;
mod interfaces;
mod keys;
mod unresolved;
mod wording;

use std::borrow::Cow;
use std::ops::Index;
use std::sync::OnceLock;

use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::Name;

pub(crate) use self::build::of_schema;
pub(crate) use self::focus::around;
pub(crate) use self::interfaces::{SCHEMA_ITSELF, of_interfaces};
pub(crate) use self::keys::{Key, Part};
use crate::geometry::{Size, size};
use crate::symbols::{BoxKind, LEADER, LineKind, Weight};
use crate::text::{Text, Wrap, Wrapped};

/// Stands for `page,reference` in a capsule until pages have numbers.
pub(crate) const UNNUMBERED: &str = "88,88";

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    links: Vec<Link>,
    forks: Vec<Fork>,
}

/// A box.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) kind: BoxKind,
    pub(crate) name: String,
    pub(crate) part: Part,
    pub(crate) item: Option<ItemId>,
    pub(crate) schema: Option<SchemaId>,
    pub(crate) text: Wrapped,
    /// The name after AS.
    pub(crate) alias: Text,
    /// What a capsule on another page says of it.
    pub(crate) reference: Wrapped,
    /// A simple type or an interfaced item: drawn wherever it is needed, and never referred to.
    pub(crate) repeats: bool,
    pub(crate) outgoing: Vec<LinkId>,
    pub(crate) incoming: Vec<LinkId>,
    /// For each way to wrap its text. Every draft asks for them.
    sizes: [OnceLock<Size>; 2],
}

/// One line, or one branch of a tree of lines.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) kind: LineKind,
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) dashed: bool,
    /// The attribute that it draws, or else the inverse attribute that it is there for.
    pub(crate) attribute: Option<Name>,
    pub(crate) label: Wrapped,
    /// Stands across the line from the label.
    pub(crate) inverse: Wrapped,
    /// The innermost operator over the subtype.
    pub(crate) fork: Option<ForkId>,
}

/// The branching point of one operator of a supertype expression.
#[derive(Clone, Debug)]
pub(crate) struct Fork {
    pub(crate) mark: Text,
    pub(crate) parent: Option<ForkId>,
}

/// What one page reference number stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Reference {
    pub(crate) target: NodeId,
    pub(crate) weight: Weight,
}

impl Reference {
    /// The thick and the thin reference to `target`.
    pub(crate) fn to(target: NodeId) -> [Self; 2] {
        [Weight::Thick, Weight::Thin].map(|weight| Self { target, weight })
    }

    pub(crate) fn of(graph: &Graph, link: LinkId) -> Self {
        Self { target: graph[link].to, weight: graph[link].kind.weight() }
    }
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
            part: Part::Main,
            item: None,
            schema: None,
            text: kind.wrap(text),
            alias: Text::default(),
            reference: BoxKind::ToPage.wrap(&format!("{UNNUMBERED} {name}")),
            repeats: false,
            outgoing: Vec::new(),
            incoming: Vec::new(),
            sizes: Default::default(),
        }
    }

    pub(crate) fn size(&self, wrap: Wrap) -> Size {
        *self.sizes[wrap as usize].get_or_init(|| self.kind.size(self.text.get(wrap), &self.alias))
    }

    /// The text as it is wrapped in a box of the size `room`, unless it does not fit.
    pub(crate) fn text_in(&self, room: Size) -> Option<Cow<'_, Text>> {
        self.kind.fit(&self.text, &self.alias, room)
    }

    pub(crate) fn is_copy(&self) -> bool {
        matches!(self.part, Part::Copy(_))
    }

    /// Whether it is a copy of an interfaced item or a simple type that has lost all its lines.
    pub(crate) fn is_unused(&self) -> bool {
        self.is_copy() && self.kind != BoxKind::Schema && self.links().next().is_none()
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = LinkId> + Clone {
        self.incoming.iter().chain(&self.outgoing).copied()
    }

    /// Whether it is the capsule from which lines resume that their own page had no room for.
    pub(crate) fn is_continuation(&self) -> bool {
        self.kind == BoxKind::FromPage
    }
}

impl Link {
    fn new(kind: LineKind, from: NodeId, to: NodeId) -> Self {
        let (label, inverse) = Default::default();
        let dashed = matches!(kind, LineKind::Constrains | LineKind::Reference);
        Self { kind, from, to, dashed, attribute: None, label, inverse, fork: None }
    }

    /// The room that the label and the inverse label take. It has no width if there is no text.
    pub(crate) fn label_sizes(&self, wrap: Wrap) -> [Size; 2] {
        let [label, inverse] = [&self.label, &self.inverse].map(|text| text.get(wrap).size);
        if self.kind.is_interface() && label.width > 0 {
            [size(label.width + LEADER.width, label.height + LEADER.height), inverse]
        } else {
            [label, inverse]
        }
    }

    pub(crate) fn other_end(&self, node: NodeId) -> NodeId {
        if self.from == node { self.to } else { self.from }
    }
}

impl Graph {
    pub(crate) fn is_schema_level(&self) -> bool {
        self.nodes.first().is_some_and(|node| node.kind == BoxKind::Schema)
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn all_nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The nodes that are drawn exactly once.
    pub(crate) fn unique_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.all_nodes().filter(|&node| !self[node].repeats && !self[node].is_unused())
    }

    /// The forks over a link, from the innermost outwards.
    pub(crate) fn forks_over(&self, link: LinkId) -> impl Iterator<Item = ForkId> + Clone {
        std::iter::successors(self[link].fork, |&fork| self[fork].parent)
    }

    /// The reference by which lines resume at `node`, if that is a continuation.
    pub(crate) fn resumed_at(&self, node: NodeId) -> Option<Reference> {
        let mut links = self[node].incoming.iter().filter(|_| self[node].is_continuation());
        links.find(|&&link| self.owner(link) != node).map(|&link| Reference::of(self, link))
    }

    /// The node on whose page the line of `link` is drawn.
    pub(crate) fn home(&self, link: LinkId) -> NodeId {
        let Link { from, to, .. } = self[link];
        if self[from].repeats { to } else { from }
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = &Link> {
        self.links.iter()
    }

    /// The links that the box of `node` has to make room for, wherever their other ends are.
    pub(crate) fn own_links(&self, node: NodeId) -> Vec<LinkId> {
        let from_interfaced =
            self[node].incoming.iter().filter(|&&link| self[self[link].from].repeats);
        from_interfaced.chain(&self[node].outgoing).copied().collect()
    }

    /// The own links of `node` in the order in which they stay on its page: attributes, then trees.
    pub(crate) fn links_to_continue(&self, node: NodeId) -> Vec<LinkId> {
        let mut links = self.own_links(node);
        links.sort_by_key(|&link| (self[link].from == node && self[link].kind.branches(), link));
        links
    }

    /// Gives `links` a copy of the repeating `node` that has one place of its own, and returns that.
    pub(crate) fn copy(&mut self, node: NodeId, number: u32, links: &[LinkId]) -> NodeId {
        let (outgoing, incoming) = Default::default();
        let part = Part::Copy(number);
        let copy =
            self.add_node(Node { part, repeats: false, outgoing, incoming, ..self[node].clone() });
        self.move_links(node, copy, links);
        copy
    }

    /// The repeating node that `node` is, or is a copy of.
    pub(crate) fn original(&self, node: NodeId) -> Option<NodeId> {
        let Node { name, repeats, .. } = &self[node];
        let mut nodes = self.all_nodes().filter(|_| *repeats || self[node].is_copy());
        nodes.find(|&other| self[other].repeats && self[other].name == *name)
    }

    /// Gives `links` of the copy `node` back to its original, so that each has an end box again.
    pub(crate) fn uncopy(&mut self, node: NodeId, links: &[LinkId]) {
        if let Some(original) = self.original(node).filter(|&original| original != node) {
            self.move_links(node, original, links);
        }
    }

    /// Moves `links` from `node` to a new continuation, and returns that.
    pub(crate) fn continue_elsewhere(
        &mut self,
        node: NodeId,
        number: u32,
        links: &[LinkId],
    ) -> NodeId {
        let text = format!("{UNNUMBERED} (888)");
        let rest = Node::new(BoxKind::FromPage, &self[node].name, &text);
        let rest = self.add_node(Node { part: Part::Continuation(number), ..rest });
        let first = &self[links[0]];
        let fork = first.fork.filter(|_| links.iter().all(|&link| self[link].fork == first.fork));
        self.add_link(Link { fork, ..Link::new(first.kind, node, rest) });
        self.move_links(node, rest, links);
        rest
    }

    /// Has `links` end at `rest` where they ended at `node`.
    pub(crate) fn move_links(&mut self, node: NodeId, rest: NodeId, links: &[LinkId]) {
        for &id in links {
            let link = &mut self.links[id.0 as usize];
            let moved = &mut self.nodes[rest.index()];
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
