//! What makes a page hard or impossible to read.

use super::{Aspect, Connection, Page, Role};
use crate::geometry::{Point, Rect, Size};
use crate::graph::{Graph, NodeId};
use crate::path::{length, section, spans};
use crate::symbols::{Tip, fits_page};

/// Parallel lines that are closer than this look like one.
const LINE_GAP: i32 = 4;
/// The last part of a line holds its circle or arrowhead.
const SHORTEST_TIP: i32 = 11;
/// The farthest that a label stands from its line.
const LABEL_REACH: i32 = 6;
/// A line keeps this far from all but the boxes at which it ends.
const CLEARANCE: i32 = 1;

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
        let mut faults = Vec::from_iter((!fits_page(size)).then_some(Fault::TooLarge(size)));
        faults.extend(self.overlaps().map(|[first, second]| Fault::BoxesOverlap(first, second)));
        faults.extend(self.faulty_lines(graph).into_iter().map(Fault::NoRoom));
        for fault in self.faulty_forks().map(Fault::NoRoom) {
            faults.extend((!faults.contains(&fault)).then_some(fault));
        }
        faults
    }

    pub(crate) fn overlaps(&self) -> impl Iterator<Item = [NodeId; 2]> {
        self.boxes.iter().enumerate().flat_map(|(index, second)| {
            let hit = self.boxes[..index].iter().filter(|first| first.rect.overlaps(second.rect));
            hit.map(|first| [first.node, second.node])
        })
    }

    /// Of two lines that are in each other's way, the fault lies with the later.
    pub(crate) fn faulty_lines(&self, graph: &Graph) -> Vec<Role> {
        let bounds: Vec<Rect> = self.connections.iter().map(Connection::surroundings).collect();
        let faulty = self.connections.iter().enumerate().filter(|&(index, line)| {
            let earlier = self.connections[..index].iter().zip(&bounds);
            let mut near = earlier.filter(|(_, other)| other.overlaps(bounds[index]));
            !self.boxes_admit(graph, line)
                || near.any(|(other, _)| line.collides_with(other, graph))
        });
        faulty.map(|(_, line)| line.role).collect()
    }

    /// One line of each fork whose subtypes do not branch together, or whose mark has no room.
    pub(crate) fn faulty_forks(&self) -> impl Iterator<Item = Role> {
        self.marks.iter().filter(|mark| !mark.is_sound).map(|mark| mark.role)
    }

    /// Whether `line` joins its boxes and keeps clear of everything else on the page.
    pub(crate) fn admits(&self, graph: &Graph, line: &Connection) -> bool {
        let near = line.surroundings();
        let mut others = (self.connections.iter()).filter(|other| {
            other.role != line.role && other.rects().any(|rect| rect.overlaps(near))
        });
        self.boxes_admit(graph, line) && !others.any(|other| line.collides_with(other, graph))
    }

    fn boxes_admit(&self, graph: &Graph, line: &Connection) -> bool {
        let near = line.surroundings();
        let ends = self.end_rects(graph, line);
        let mut boxes = self.boxes.iter().map(|placed| placed.rect).filter(|it| it.overlaps(near));
        let is_sound = match line.is_drawn() {
            true => line.joins(ends) && line.is_readable(graph),
            false => line.end_box.is_some(),
        };
        is_sound
            && !boxes.any(|rect| {
                line.runs_into(rect, if ends.contains(&Some(rect)) { 0 } else { CLEARANCE })
            })
    }
}

impl Connection {
    /// The area outside which nothing can be in its way.
    fn surroundings(&self) -> Rect {
        self.rects().reduce(Rect::union).map_or(Rect::NOWHERE, |it| it.grown(LINE_GAP, LINE_GAP))
    }

    /// Whether it leads from a side of one box to a side of the other, with no part that slants.
    pub(crate) fn joins(&self, ends: [Option<Rect>; 2]) -> bool {
        let (&[first, second, ..], &[.., before, last], [Some(source), Some(target)]) =
            (&self.points[..], &self.points[..], ends)
        else {
            return false;
        };
        spans(&self.points).all(|part| (part.width() == 0) != (part.height() == 0))
            && leaves(source, first, second)
            && leaves(target, last, before)
    }

    /// Whether its tip has room, and its labels and its end box stand clear of it.
    fn is_readable(&self, graph: &Graph) -> bool {
        let parts = spans(&self.points);
        let mut labels = self.labels.into_iter().zip(Aspect::LABELS);
        let are_labels_beside = labels.all(|(label, aspect)| {
            let Some(label) = label else { return true };
            let near = label.grown(LABEL_REACH, LABEL_REACH);
            !self.crosses(label) && (self.fixed.has(aspect) || self.crosses(near))
        });
        let tip = length(&self.points[self.points.len() - 2..]);
        are_labels_beside
            && (self.role.tip(graph) == Tip::Bare || tip >= SHORTEST_TIP)
            && self.end_box.is_none_or(|end_box| {
                !parts.chain(self.labels.into_iter().flatten()).any(|rect| rect.overlaps(end_box))
            })
    }

    /// Whether any of it is on a box or a label, or its line is within `margin` of that.
    fn runs_into(&self, solid: Rect, margin: i32) -> bool {
        self.solids().any(|own| own.overlaps(solid)) || self.crosses(solid.grown(margin, margin))
    }

    fn crosses(&self, solid: Rect) -> bool {
        spans(&self.points).any(|line| line.overlaps(solid))
    }

    pub(crate) fn collides_with(&self, other: &Self, graph: &Graph) -> bool {
        let shares_end_box = self.end_box == other.end_box
            && self.role.end_content(graph) == other.role.end_content(graph);
        let mut solids =
            other.solids().filter(|&rect| !shares_end_box || Some(rect) != other.end_box);
        let mut own = self.solids().filter(|&rect| !shares_end_box || Some(rect) != self.end_box);
        solids.any(|solid| self.runs_into(solid, CLEARANCE))
            || own.any(|solid| other.crosses(solid.grown(CLEARANCE, CLEARANCE)))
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
