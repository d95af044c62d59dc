//! Pages on which every box and line has a place, in a form that can be saved and changed.
//!
//! A page holds the boxes that are drawn once, and one *connection* for each line. A box that is
//! there only for the sake of a line is the *end box* of that connection: a simple type, an import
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
mod trees;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub(crate) use self::capsules::{PageNumbers, entry_size, entry_text};
pub(crate) use self::corridors::{continued_along, open_parts};
pub(crate) use self::faults::Fault;
pub(crate) use self::trees::{common_length, length, section, stretch_beside};
use crate::geometry::{Point, Rect, Size, spans};
use crate::graph::{Graph, LinkId, NodeId, Reference};
use crate::routing::Obstacle;
use crate::symbols::{LABEL_GAP, LineKind, Tip};
use crate::text::Wrap;

/// All the pages of one level of a diagram.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arrangement {
    pub(crate) graph: Graph,
    pub(crate) pages: BTreeMap<usize, Page>,
    /// The second number in the capsules of each reference.
    pub(crate) numbers: FxHashMap<Reference, u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    pub(crate) boxes: BTreeMap<NodeId, Rect>,
    pub(crate) connections: Vec<Connection>,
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
    /// From the outline of the source to that of the target. Empty while only the end box has a place.
    pub(crate) points: Vec<Point>,
    pub(crate) wrap: Wrap,
    /// The label and the inverse label.
    pub(crate) labels: [Option<Rect>; 2],
    pub(crate) end_box: Option<Rect>,
}

impl Role {
    pub(crate) fn link(self) -> Option<LinkId> {
        match self {
            Self::Whole(link) | Self::Leaving(link) => Some(link),
            Self::Entering(_) => None,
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

    /// Lines for which this is the same may share a trunk.
    pub(crate) fn family(self, graph: &Graph) -> Option<(NodeId, LineKind)> {
        let link = &graph[self.link()?];
        link.kind.branches().then_some((link.from, link.kind))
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
    pub(crate) fn new(graph: &Graph, role: Role, points: Vec<Point>, wrap: Wrap) -> Self {
        let mut connection = Self { role, points, wrap, labels: [None; 2], end_box: None };
        connection.labels = connection.usual_labels(graph);
        connection
    }

    /// Over the middle of the longest horizontal part, with the inverse under its far end. An item
    /// list is at the start of the last horizontal part.
    pub(crate) fn usual_labels(&self, graph: &Graph) -> [Option<Rect>; 2] {
        let is_list = self.role.link().is_some_and(|link| graph[link].kind.is_interface());
        let mut parts = self.points.windows(2).rev();
        let part = match is_list {
            true => parts.find(|ends| ends[0].y == ends[1].y),
            false => parts.max_by_key(|ends| (ends[0].x - ends[1].x).abs()),
        };
        let Some(&[from, to]) = part.or(self.points.get(..2)) else { return [None; 2] };
        let [label, inverse] = self.role.label_sizes(graph, self.wrap);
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
    pub(crate) fn bounds(&self) -> Rect {
        let lines = self.connections.iter().flat_map(Connection::rects);
        self.boxes.values().copied().chain(lines).reduce(Rect::union).unwrap_or_default()
    }

    pub(crate) fn transform(&mut self, map: impl Fn(Point) -> Point + Copy) {
        self.boxes.values_mut().for_each(|rect| *rect = rect.mapped(map));
        self.connections.iter_mut().for_each(|connection| connection.transform(map));
    }

    pub(crate) fn connection(&self, role: Role) -> Option<&Connection> {
        self.connections.iter().find(|connection| connection.role == role)
    }

    /// The boxes at the start and at the end of a connection.
    pub(crate) fn end_rects(&self, graph: &Graph, connection: &Connection) -> [Option<Rect>; 2] {
        let ends = connection.role.ends(graph);
        ends.map(|end| end.map_or(connection.end_box, |node| self.boxes.get(&node).copied()))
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

    /// Everything on the page, as the router sees it.
    pub(crate) fn obstacles(&self, graph: &Graph) -> Vec<Obstacle> {
        let mut obstacles: Vec<Obstacle> =
            self.boxes.values().copied().map(Obstacle::Box).collect();
        for connection in &self.connections {
            let is_in_tree = connection.role.family(graph).is_some();
            let parts = connection.points.windows(2);
            obstacles.extend(parts.map(|ends| Obstacle::Line {
                from: ends[0],
                to: ends[1],
                is_in_tree,
            }));
            obstacles.extend(connection.labels.into_iter().flatten().map(Obstacle::Label));
            obstacles.extend(connection.end_box.map(Obstacle::Box));
        }
        obstacles.extend(self.fork_marks(graph).into_iter().map(|mark| Obstacle::Label(mark.rect)));
        obstacles
    }
}
