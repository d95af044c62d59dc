//! The page: placement fills it, lines are drawn on it, layout files store it, and figures show it.
//!
//! A page holds the boxes that are drawn once, and one *connection* for each line. A box that is there
//! only for the sake of a line is the *end box* of that connection: a simple type, an interfaced item
//! or a capsule. It comes and goes with its line.
//!
//! ```text
//!   box          label       end box
//!  ┌──────┐      name      ┌────────┐
//!  │ part ├───────────────o│ STRING │    Role::Whole
//!  │      │      maker     └────────┘
//!  │      ├────────────────( 3,1 firm )  Role::Leaving
//!  └──o───┘
//!     └──( 1,1 (2) )                     Role::Entering
//! ```

mod capsules;
mod corridors;
mod faults;
mod fixed;
mod trees;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub(crate) use self::capsules::{PageNumbers, entry_size, entry_text};
pub(crate) use self::corridors::{continued_along, open_parts};
pub(crate) use self::faults::Fault;
pub(crate) use self::fixed::{Aspect, Fixed};
pub(crate) use self::trees::ForkMark;
use crate::geometry::{Point, Rect, Size};
use crate::graph::{Graph, Key, LinkId, NodeId, Reference};
use crate::path::{Path, spans};
use crate::symbols::{LABEL_GAP, LineKind, Tip};
use crate::text::Wrap;

/// All the pages of one level of a diagram.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arrangement {
    pub(crate) graph: Graph,
    pub(crate) pages: BTreeMap<usize, Page>,
    /// The second number in the capsules of each reference.
    pub(crate) numbers: FxHashMap<Reference, u32>,
    /// The pages that the author has added or given a title. Such a page may have no box yet.
    pub(crate) titles: BTreeMap<usize, String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    pub(crate) boxes: Vec<NodeBox>,
    pub(crate) connections: Vec<Connection>,
    /// The marks of forks, which follow from the lines: see [`Page::place_marks`].
    pub(crate) marks: Vec<ForkMark>,
}

/// The box of a node that is drawn once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeBox {
    pub(crate) node: NodeId,
    pub(crate) rect: Rect,
    pub(crate) fixed: Fixed,
}

/// What a connection draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Whole(LinkId),
    /// A link as far as the capsule that says where its target is.
    Leaving(LinkId),
    /// From the capsule that lists the referring pages to the target.
    Entering(Reference),
}

/// What a box shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Node(NodeId),
    ToPage(Reference),
    FromPage(Reference),
}

/// One line. Each branch of a tree has the whole way from the source, so their starts coincide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Connection {
    pub(crate) role: Role,
    /// From the outline of the source to that of the target. Empty while the line has to be found.
    pub(crate) points: Path,
    pub(crate) wrap: Wrap,
    /// The label and the inverse label.
    pub(crate) labels: [Option<Rect>; 2],
    pub(crate) end_box: Option<Rect>,
    pub(crate) fixed: Fixed,
}

/// The lines of one kind that branch from one node.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Family {
    pub(crate) root: NodeId,
    kind: LineKind,
}

impl Role {
    pub(crate) fn link(self) -> Option<LinkId> {
        match self {
            Self::Whole(link) | Self::Leaving(link) => Some(link),
            Self::Entering(_) => None,
        }
    }

    /// The node under which a layout file lists it.
    pub(crate) fn owner(self, graph: &Graph) -> NodeId {
        match self {
            Self::Whole(link) | Self::Leaving(link) => graph.owner(link),
            Self::Entering(reference) => reference.target,
        }
    }

    /// The nodes at its start and at its end. The end box takes the place of one that is missing.
    pub(crate) fn ends(self, graph: &Graph) -> [Option<NodeId>; 2] {
        match self {
            Self::Whole(link) => [graph[link].from, graph[link].to]
                .map(|node| (!graph[node].repeats).then_some(node)),
            Self::Leaving(link) => [Some(graph[link].from), None],
            Self::Entering(reference) => [None, Some(reference.target)],
        }
    }

    /// What its end box shows, if it has one.
    pub(crate) fn end_content(self, graph: &Graph) -> Option<Content> {
        match self {
            Self::Whole(link) => {
                let mut ends = [graph[link].from, graph[link].to].into_iter();
                ends.find(|&node| graph[node].repeats).map(Content::Node)
            }
            Self::Leaving(link) => Some(Content::ToPage(Reference::of(graph, link))),
            Self::Entering(reference) => Some(Content::FromPage(reference)),
        }
    }

    pub(crate) fn starts_at_end_box(self, graph: &Graph) -> bool {
        self.ends(graph)[0].is_none()
    }

    /// The family with which the line may share a trunk.
    pub(crate) fn family(self, graph: &Graph) -> Option<Family> {
        let link = &graph[self.link()?];
        link.kind.branches().then_some(Family { root: link.from, kind: link.kind })
    }

    pub(crate) fn tip(self, graph: &Graph) -> Tip {
        match self {
            Self::Whole(link) => graph[link].kind.tip(),
            Self::Leaving(_) => Tip::Bare,
            Self::Entering(_) => Tip::Circle,
        }
    }

    pub(crate) fn label_sizes(self, graph: &Graph, wrap: Wrap) -> [Size; 2] {
        self.link().map(|link| graph[link].label_sizes(wrap)).unwrap_or_default()
    }
}

impl Connection {
    /// A line with its labels in their usual places.
    pub(crate) fn new(graph: &Graph, role: Role, points: Path, wrap: Wrap) -> Self {
        let mut connection = Self { points, wrap, ..Self::undrawn(role) };
        connection.labels = connection.usual_labels(graph);
        connection
    }

    /// A line that has yet to be found.
    pub(crate) fn undrawn(role: Role) -> Self {
        let (points, wrap, labels, end_box, fixed) = Default::default();
        Self { role, points, wrap, labels, end_box, fixed }
    }

    pub(crate) fn is_drawn(&self) -> bool {
        !self.points.is_empty()
    }

    /// Has the line routed again. Its end box keeps its place only if the author chose that.
    pub(crate) fn clear(&mut self) {
        let end_box = self.end_box.filter(|_| self.fixed.has(Aspect::EndBox));
        *self = Self { end_box, fixed: self.fixed.of_new_line(), ..Self::undrawn(self.role) };
    }

    /// Over the middle of the longest horizontal part, with the inverse under its far end. An item
    /// list is at the start of the last horizontal part.
    pub(crate) fn usual_labels(&self, graph: &Graph) -> [Option<Rect>; 2] {
        let [label, inverse] = self.role.label_sizes(graph, self.wrap);
        let is_list = self.role.link().is_some_and(|link| graph[link].kind.is_interface());
        let mut parts = self.points.windows(2).rev();
        let part = match is_list {
            true => parts.find(|ends| ends[0].y == ends[1].y),
            false => parts.max_by_key(|ends| (ends[0].x - ends[1].x).abs()),
        };
        let Some(&[from, to]) = part.or(self.points.get(..2)) else { return [None; 2] };
        let left = match is_list {
            true => from.x.min(to.x) + 16,
            // The circle covers the end of the line.
            false => (from.x + to.x).div_euclid(2) - 3 * from.towards(to).x - label.width / 2,
        };
        let near_circle = if from.x < to.x { to.x - 12 - inverse.width } else { to.x + 12 };
        [
            Rect::at(left, from.y - LABEL_GAP - label.height, label),
            Rect::at(near_circle, from.y + LABEL_GAP, inverse),
        ]
        .map(|rect| (rect.width() > 0).then_some(rect))
    }

    /// The place of an end box of this size that the line meets in the middle of a side.
    pub(crate) fn usual_end_box(&self, graph: &Graph, size: Size) -> Option<Rect> {
        let (before, end) = match (self.role.starts_at_end_box(graph), &self.points[..]) {
            (true, &[end, before, ..]) | (false, &[.., before, end]) => (before, end),
            _ => return None,
        };
        Some(Rect::entered(end, before.towards(end), size))
    }

    /// The labels and the end box.
    pub(crate) fn solids(&self) -> impl Iterator<Item = Rect> + Clone + use<> {
        self.labels.into_iter().chain([self.end_box]).flatten()
    }

    pub(crate) fn rects(&self) -> impl Iterator<Item = Rect> + Clone {
        spans(&self.points).chain(self.solids())
    }

    /// Whether both are branches of one tree.
    pub(crate) fn is_in_tree_with(&self, other: &Self, graph: &Graph) -> bool {
        let family = self.role.family(graph);
        self.points.first() == other.points.first()
            && family.is_some()
            && family == other.role.family(graph)
    }

    pub(crate) fn transform(&mut self, map: impl Fn(Point) -> Point + Copy) {
        self.points.iter_mut().for_each(|at| *at = map(*at));
        let rects = self.labels.iter_mut().chain([&mut self.end_box]).flatten();
        rects.for_each(|rect| *rect = rect.mapped(map));
    }
}

impl Page {
    /// All but the marks of forks.
    pub(crate) fn rects(&self) -> impl Iterator<Item = Rect> + Clone {
        let lines = self.connections.iter().flat_map(Connection::rects);
        self.boxes.iter().map(|placed| placed.rect).chain(lines)
    }

    /// The bounds of all but the marks of forks, which find their places within these.
    pub(crate) fn bounds(&self) -> Rect {
        self.rects().reduce(Rect::union).unwrap_or_default()
    }

    pub(crate) fn bounds_with_marks(&self) -> Rect {
        self.marks.iter().map(|mark| mark.rect).fold(self.bounds(), Rect::union)
    }

    pub(crate) fn transform(&mut self, map: impl Fn(Point) -> Point + Copy) {
        self.boxes.iter_mut().for_each(|placed| placed.rect = placed.rect.mapped(map));
        self.connections.iter_mut().for_each(|connection| connection.transform(map));
        self.marks.iter_mut().for_each(|mark| mark.rect = mark.rect.mapped(map));
    }

    /// Takes in all of `other`, moved `by` so much.
    pub(crate) fn append(&mut self, mut other: Page, by: Point) {
        other.transform(|at| at + by);
        self.boxes.append(&mut other.boxes);
        self.connections.append(&mut other.connections);
        self.marks.append(&mut other.marks);
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone {
        self.boxes.iter().map(|placed| placed.node)
    }

    pub(crate) fn rect(&self, node: NodeId) -> Option<Rect> {
        self.boxes.iter().find(|placed| placed.node == node).map(|placed| placed.rect)
    }

    pub(crate) fn has(&self, node: NodeId) -> bool {
        self.rect(node).is_some()
    }

    /// Gives `node` this box, in place of any that it has.
    pub(crate) fn put(&mut self, node: NodeId, rect: Rect) -> &mut NodeBox {
        let index = self.nodes().position(|other| other == node).unwrap_or(self.boxes.len());
        if index == self.boxes.len() {
            self.boxes.push(NodeBox { node, rect, fixed: Fixed::default() });
        }
        self.boxes[index].rect = rect;
        &mut self.boxes[index]
    }

    /// Removes the box of `node` and the lines that meet it.
    pub(crate) fn remove(&mut self, graph: &Graph, node: NodeId) {
        self.boxes.retain(|placed| placed.node != node);
        self.connections.retain(|line| !line.role.ends(graph).contains(&Some(node)));
    }

    pub(crate) fn connection(&self, role: Role) -> Option<&Connection> {
        self.connections.iter().find(|connection| connection.role == role)
    }

    /// The link of a line that takes capsules although its target is on this page.
    pub(crate) fn local_reference(&self, graph: &Graph, role: Role) -> Option<LinkId> {
        let Role::Leaving(link) = role else { return None };
        (self.has(graph[link].to) && !graph[graph[link].to].is_continuation()).then_some(link)
    }

    /// The lines to swap when the author asks for a reference in place of the line `role`, or for lines
    /// in place of a reference. There are none unless both ends are on this page.
    pub(crate) fn swappable(&self, graph: &Graph, role: Role) -> Vec<Role> {
        let lines = self.connections.iter().map(|line| line.role);
        let swapped = lines.filter(|&other| match (role, self.local_reference(graph, other)) {
            (Role::Entering(reference), Some(link)) => Reference::of(graph, link) == reference,
            (Role::Leaving(_), Some(_)) => other == role,
            (Role::Whole(link), None) => {
                other == role
                    && role.end_content(graph).is_none()
                    && !graph[link].kind.is_interface()
            }
            _ => false,
        });
        swapped.collect()
    }

    /// The name of each line for an editor, such as `ship: attribute name`.
    pub(crate) fn line_names(&self, graph: &Graph) -> Vec<String> {
        let keys = self.line_keys(graph).into_iter();
        keys.map(|(owner, key)| format!("{}: {key}", graph.key(owner))).collect()
    }

    /// The owner and the key by which a layout file knows each line.
    pub(crate) fn line_keys(&self, graph: &Graph) -> Vec<(NodeId, Key)> {
        let mut keys: FxHashMap<LinkId, Key> = FxHashMap::default();
        let keyed = self.connections.iter().map(|line| {
            let owner = line.role.owner(graph);
            match line.role {
                Role::Entering(reference) => (owner, Key::of_entry(reference.weight)),
                Role::Whole(link) | Role::Leaving(link) => {
                    if !keys.contains_key(&link) {
                        keys.extend(
                            graph.keyed_links(owner).into_iter().map(|(key, id)| (id, key)),
                        );
                    }
                    (owner, keys[&link].clone())
                }
            }
        });
        keyed.collect()
    }

    /// The boxes at the start and at the end of a connection.
    pub(crate) fn end_rects(&self, graph: &Graph, connection: &Connection) -> [Option<Rect>; 2] {
        let ends = connection.role.ends(graph);
        ends.map(|end| end.map_or(connection.end_box, |node| self.rect(node)))
    }

    /// Each end box once, though several lines may share it.
    pub(crate) fn end_boxes(&self, graph: &Graph) -> Vec<(Content, Rect)> {
        let mut boxes = Vec::new();
        for connection in &self.connections {
            let end_box = connection.role.end_content(graph).zip(connection.end_box);
            boxes.extend(end_box.filter(|end_box| !boxes.contains(end_box)));
        }
        boxes
    }
}

impl Arrangement {
    pub(crate) fn new(graph: Graph, pages: BTreeMap<usize, Page>) -> Self {
        Self { graph, pages, ..Self::default() }
    }

    pub(crate) fn last_page(&self) -> usize {
        self.pages.keys().chain(self.titles.keys()).copied().max().unwrap_or(0)
    }

    /// Numbers the references, and puts all in an order that does not depend on how it was drawn.
    pub(crate) fn finish(&mut self) {
        self.pages.retain(|_, page| !page.boxes.is_empty());
        self.titles.retain(|number, title| !title.is_empty() || !self.pages.contains_key(number));
        for page in self.pages.values_mut() {
            page.boxes.sort_by_key(|placed| placed.node);
            page.connections.sort_by_key(|line| line.role);
            page.place_marks(&self.graph);
        }
        self.number_references();
    }
}
