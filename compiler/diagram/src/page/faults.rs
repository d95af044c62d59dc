//! What makes a page hard or impossible to read.

use super::{Connection, Page, Role, length, section};
use crate::geometry::{Point, Rect, Size, spans};
use crate::graph::{Graph, NodeId};
use crate::symbols::{Tip, fits_page};

/// Parallel lines that are closer than this look like one.
const LINE_GAP: i32 = 4;
/// The last part of a line holds its circle or arrowhead.
const SHORTEST_TIP: i32 = 11;
/// The farthest that a label stands from its line.
const LABEL_REACH: i32 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    TooLarge(Size),
    BoxesOverlap(NodeId, NodeId),
    /// The line, its label or its end box runs into something.
    NoRoom(Role),
}

impl Page {
    pub(crate) fn faults(&self, graph: &Graph) -> Vec<Fault> {
        let size = self.bounds().size();
        let mut faults: Vec<Fault> =
            Vec::from_iter((!fits_page(size)).then_some(Fault::TooLarge(size)));
        for (index, (&node, rect)) in self.boxes.iter().enumerate() {
            let hit = self.boxes.iter().take(index).filter(|(_, other)| other.overlaps(*rect));
            faults.extend(hit.map(|(&other, _)| Fault::BoxesOverlap(other, node)));
        }
        faults.extend(self.line_faults(graph));
        for fault in self.fork_faults(graph) {
            faults.extend((!faults.contains(&fault)).then_some(fault));
        }
        faults
    }

    /// Of two lines that are in each other's way, the fault lies with the later.
    pub(crate) fn line_faults(&self, graph: &Graph) -> Vec<Fault> {
        let lines = self.connections.iter().enumerate();
        let faulty = lines
            .filter(|&(index, line)| !self.admits_beside(graph, line, &self.connections[..index]));
        faulty.map(|(_, line)| Fault::NoRoom(line.role)).collect()
    }

    /// The forks whose subtypes do not branch together, or whose marks have no room.
    pub(crate) fn fork_faults(&self, graph: &Graph) -> Vec<Fault> {
        let wrong = self.fork_spans(graph).into_iter().filter(|span| span.end <= span.start);
        let unmarked = self.fork_marks(graph).into_iter().filter(|mark| !mark.has_room);
        wrong
            .map(|span| span.member.role)
            .chain(unmarked.map(|mark| mark.role))
            .map(Fault::NoRoom)
            .collect()
    }

    /// Whether `connection` joins its boxes and keeps clear of everything on the page.
    pub(crate) fn admits(&self, graph: &Graph, connection: &Connection) -> bool {
        self.admits_beside(graph, connection, &self.connections)
    }

    fn admits_beside(&self, graph: &Graph, connection: &Connection, others: &[Connection]) -> bool {
        let Some(bounds) = connection.rects().reduce(Rect::union) else { return false };
        let near = bounds.grown(LINE_GAP, LINE_GAP);
        let ends = self.end_rects(graph, connection);
        let mut boxes = self.boxes.values().filter(|rect| rect.overlaps(near));
        let mut others =
            others.iter().filter(|other| other.rects().any(|rect| rect.overlaps(near)));
        (connection.points.is_empty() || connection.is_well_formed(graph, ends))
            && !boxes.any(|&rect| connection.runs_into(rect, ends.contains(&Some(rect))))
            && !others.any(|other| connection.collides_with(other, graph))
    }
}

impl Connection {
    fn is_well_formed(&self, graph: &Graph, ends: [Option<Rect>; 2]) -> bool {
        let (&[first, second, ..], &[.., before, last], [Some(source), Some(target)]) =
            (&self.points[..], &self.points[..], ends)
        else {
            return false;
        };
        let lines = spans(&self.points);
        let is_beside_line = |label: Rect| {
            let is_along = |line: Rect| line.grown(LABEL_REACH, LABEL_REACH).overlaps(label);
            lines.clone().any(is_along) && !lines.clone().any(|line| line.overlaps(label))
        };
        lines.clone().all(|line| (line.width() == 0) != (line.height() == 0))
            && leaves(source, first, second)
            && leaves(target, last, before)
            && (self.role.tip(graph) == Tip::Bare || before.distance(last) >= SHORTEST_TIP)
            && self.labels.into_iter().flatten().all(is_beside_line)
            && self.end_box.is_none_or(|end_box| {
                !lines.chain(self.labels.into_iter().flatten()).any(|rect| rect.overlaps(end_box))
            })
    }

    /// Whether any of it is on a box or a label. A line touches only the boxes that it `ends_at`.
    fn runs_into(&self, solid: Rect, ends_at: bool) -> bool {
        let margin = i32::from(!ends_at);
        self.solids().any(|own| own.overlaps(solid)) || self.crosses(solid.grown(margin, margin))
    }

    fn crosses(&self, solid: Rect) -> bool {
        spans(&self.points).any(|line| line.overlaps(solid))
    }

    fn collides_with(&self, other: &Self, graph: &Graph) -> bool {
        let shares_end_box = self.end_box == other.end_box
            && self.role.end_content(graph) == other.role.end_content(graph);
        let mut solids =
            other.solids().filter(|&rect| !shares_end_box || Some(rect) != other.end_box);
        let mut own = self.solids().filter(|&rect| !shares_end_box || Some(rect) != self.end_box);
        solids.any(|solid| self.runs_into(solid, false))
            || own.any(|solid| other.crosses(solid.grown(1, 1)))
            || self.runs_along(other, graph)
    }

    /// Whether two lines run together anywhere but in their tree or corridor.
    fn runs_along(&self, other: &Self, graph: &Graph) -> bool {
        if !self.is_in_corridor_with(other, graph) {
            return !self.is_in_tree_with(other, graph) && paths_meet(&self.points, &other.points);
        }
        let shared = self.common_end(other);
        [(self, other), (other, self)].into_iter().any(|(first, second)| {
            let own = section(&first.points, 0, length(&first.points) - shared - LINE_GAP);
            paths_meet(&own, &second.points)
        })
    }
}

fn paths_meet(first: &[Point], second: &[Point]) -> bool {
    spans(first).any(|a| spans(second).any(|b| run_together(a, b)))
}

/// Whether a line from `start` towards `next` leaves a side of `rect` outwards.
fn leaves(rect: Rect, start: Point, next: Point) -> bool {
    let way = start.towards(next);
    let inside = start - way;
    !rect.touches(start + way)
        && rect.touches(start)
        && rect.overlaps(Rect::spanning(inside, inside))
}

/// Whether two straight parts are parallel and close, or the end of one lies on the other.
fn run_together(a: Rect, b: Rect) -> bool {
    match (a.height() == 0, b.height() == 0) {
        (true, true) => a.grown(0, LINE_GAP).overlaps(b),
        (false, false) => a.grown(LINE_GAP, 0).overlaps(b),
        _ => a.distance(b) == 0 && !a.overlaps(b),
    }
}
