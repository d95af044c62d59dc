//! Long attribute lines to one box may end in one shared line, their *corridor*.
//!
//! ```text
//!   ┌───────┐
//!   │ curve o───────────────┐
//!   └───┳───┘               │
//!       ┣━o replica  parent │    Each line has its label on a part of its own.
//!       ┃     └─────────────┤    All have one style, so optional attributes
//!       ┗━o offset   basis  │    have a corridor apart.
//!             └─────────────┘
//! ```
//!
//! As in a tree, each connection holds its whole way, so their ends coincide.

use super::{Connection, Role};
use crate::geometry::{Point, Rect};
use crate::graph::{Graph, NodeId};
use crate::path::{Path, common_length, length, section, simplified, spans, stretch_beside};
use crate::symbols::LineKind;

/// A line is joined no nearer than this to its label or to its circle.
const JOINT_GAP: i32 = 12;
/// A line that has less to share is too short to be worth joining.
const SHORTEST_CORRIDOR: i32 = 60;

/// What the lines that may share a corridor have in common.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Corridor {
    target: NodeId,
    dashed: bool,
}

impl Role {
    /// The corridor that the line may share.
    pub(crate) fn corridor(self, graph: &Graph) -> Option<Corridor> {
        let Self::Whole(link) = self else { return None };
        let link = &graph[link];
        let joins_declarations =
            link.from != link.to && !graph[link.from].repeats && !graph[link.to].repeats;
        (link.kind == LineKind::Attribute && joins_declarations)
            .then_some(Corridor { target: link.to, dashed: link.dashed })
    }
}

impl Connection {
    pub(crate) fn is_in_corridor_with(&self, other: &Self, graph: &Graph) -> bool {
        self.points.last() == other.points.last()
            && !self.points.is_empty()
            && self.role.corridor(graph).is_some_and(|own| other.role.corridor(graph) == Some(own))
    }

    /// How far two lines run together up to their end.
    pub(crate) fn common_end(&self, other: &Self) -> i32 {
        let [own, others] =
            [self, other].map(|line| Path::from_iter(line.points.iter().copied().rev()));
        common_length(&own, &others)
    }
}

/// The straight parts of a path on which another line may end: those past its `labels`.
pub(crate) fn open_parts(path: &[Point], labels: impl Iterator<Item = Rect>) -> Vec<[Point; 2]> {
    let start = labels.map(|label| stretch_beside(path, label).end).max().unwrap_or(0) + JOINT_GAP;
    let end = length(path) - JOINT_GAP;
    if end - start < SHORTEST_CORRIDOR {
        return Vec::new();
    }
    section(path, start, end).windows(2).map(|ends| [ends[0], ends[1]]).collect()
}

/// `path` with the rest of `corridor`, if it ends on that.
pub(crate) fn continued_along(path: &[Point], corridor: &[Point]) -> Option<Path> {
    let &joint = path.last()?;
    let index = spans(corridor).position(|part| part.touches(joint))?;
    Some(simplified(path.iter().chain(&corridor[index + 1..]).copied()))
}
