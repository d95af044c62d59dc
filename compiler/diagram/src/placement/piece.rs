//! A part of a page in the making. It can be moved, mirrored and fitted against others.

use crate::geometry::{Point, Rect, point};
use crate::graph::{Graph, NodeId};
use crate::page::{Connection, ForkMark, Page};
use crate::path::simplified;

#[derive(Clone, Default)]
pub(super) struct Piece {
    pub(super) page: Page,
    /// The branches of a tree that has not reached its box yet. Each grows from its target backwards.
    pub(super) branches: Vec<Connection>,
    bounds: Option<Rect>,
}

impl Piece {
    pub(super) fn bounds(&self) -> Rect {
        self.bounds.unwrap_or_default()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bounds.is_none()
    }

    fn cover(&mut self, rect: Rect) {
        self.bounds = Some(self.bounds.map_or(rect, |bounds| bounds.union(rect)));
    }

    pub(super) fn add_box(&mut self, node: NodeId, rect: Rect) {
        self.cover(rect);
        self.page.put(node, rect);
    }

    pub(super) fn add_line(&mut self, line: Connection) {
        line.rects().for_each(|rect| self.cover(rect));
        self.page.connections.push(line);
    }

    pub(super) fn add_branch(&mut self, branch: Connection) {
        branch.solids().for_each(|rect| self.cover(rect));
        self.branches.push(branch);
    }

    pub(super) fn add_mark(&mut self, mark: ForkMark) {
        self.cover(mark.rect);
        self.page.marks.push(mark);
    }

    /// Has every branch start at `start`, which is in line with where it starts now.
    pub(super) fn lead_from(&mut self, start: Point) {
        self.cover(Rect::spanning(start, start));
        for branch in &mut self.branches {
            branch.points = simplified([start].into_iter().chain(branch.points.iter().copied()));
        }
    }

    /// Says that the branches have reached their box.
    pub(super) fn close_tree(&mut self) {
        self.page.connections.append(&mut self.branches);
    }

    /// Takes in `other` with its origin at `at`.
    pub(super) fn place(&mut self, mut other: Piece, at: Point) {
        let Some(bounds) = other.bounds else { return };
        if self.is_empty() {
            *self = other.moved(at);
            return;
        }
        self.cover(bounds.moved(at));
        other.branches.iter_mut().for_each(|branch| branch.transform(|point| point + at));
        self.branches.append(&mut other.branches);
        self.page.append(other.page, at);
    }

    pub(super) fn moved(self, by: Point) -> Self {
        self.transformed(|at| at + by)
    }

    /// Left for right, about the origin.
    pub(super) fn mirrored(self, graph: &Graph) -> Self {
        let mut mirrored = self.transformed(|at| point(-at.x, at.y));
        // Rounding would leave a label one unit from its usual place, and so in the layout file.
        for line in mirrored.page.connections.iter_mut().filter(|line| line.labels[0].is_some()) {
            line.labels = line.usual_labels(graph);
        }
        mirrored
    }

    fn transformed(mut self, map: impl Fn(Point) -> Point + Copy) -> Self {
        self.page.transform(map);
        self.branches.iter_mut().for_each(|branch| branch.transform(map));
        self.bounds = self.bounds.map(|bounds| bounds.mapped(map));
        self
    }

    pub(super) fn rects(&self) -> Vec<Rect> {
        let lines = self.page.connections.iter().chain(&self.branches);
        let mut rects = Vec::with_capacity(4 * lines.clone().count() + self.page.boxes.len());
        rects.extend(self.page.boxes.iter().map(|placed| placed.rect));
        lines.for_each(|line| line.rects().for_each(|rect| rects.push(rect)));
        rects.extend(self.page.marks.iter().map(|mark| mark.rect));
        rects
    }
}

/// The least y, from the y of `at` on, at which the origin of the shapes `lower` can stand at the x
/// of `at` and keep `gap` under all of `upper` that is above them or nearly so.
pub(super) fn room_below(upper: &[Rect], lower: &[Rect], at: Point, gap: i32) -> i32 {
    let sideways = gap.min(14);
    let mut y = at.y;
    let Some(bounds) = lower.iter().copied().reduce(Rect::union) else { return y };
    for upper in upper.iter().rev().map(|rect| rect.grown(sideways, gap)) {
        let is_over =
            |rect: &&Rect| upper.left < rect.right + at.x && rect.left + at.x < upper.right;
        if upper.bottom - bounds.top > y && is_over(&&bounds) {
            y = lower.iter().filter(is_over).map(|rect| upper.bottom - rect.top).fold(y, i32::max);
        }
    }
    y
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::size;

    #[test]
    fn a_shape_rises_into_the_free_corner_of_another() {
        let upper = [Rect::at(0, 0, size(100, 200)), Rect::at(100, 0, size(200, 20))];
        let lower = [Rect::at(0, 0, size(50, 50))];
        assert_eq!(room_below(&upper, &lower, point(150, 0), 10), 30);
        assert_eq!(room_below(&upper, &lower, point(105, 0), 10), 210);
    }
}
