//! The page as a grid of points, each with what may pass through it.

use super::Spacing;
use super::obstacles::{Obstacle, Obstacles};
use crate::geometry::{DOWN, Point, RIGHT, Rect, point};

/// The flags of a grid point. With one of the first two alone, a line passes that may be crossed.
const NO_HORIZONTAL: u8 = 1;
const NO_VERTICAL: u8 = 2;
pub(super) const BLOCKED: u8 = NO_HORIZONTAL | NO_VERTICAL;
/// The line is part of a tree, and a crossing there could be taken for a branch.
pub(super) const TREE: u8 = 4;
/// A line may pass, but looks better elsewhere.
pub(super) const CRAMPED: u8 = 8;

/// The length of line that the circle at its end covers.
const CIRCLE: i32 = 6;

pub(super) struct Grid {
    spacing: Spacing,
    /// The first grid point.
    origin: Point,
    pub(super) columns: i32,
    pub(super) rows: i32,
    pub(super) flags: Vec<u8>,
}

impl Grid {
    pub(super) fn new(obstacles: &Obstacles) -> Self {
        let Obstacles { window, spacing, .. } = *obstacles;
        let pitch = spacing.pitch;
        // A blocked rim saves checking for the edge at each step.
        let [right, down] = [RIGHT, DOWN].map(|way| obstacles.to_grid(window.corner(), way));
        let origin = window.corner() + point(right - pitch, down - pitch);
        let columns = (window.right - origin.x) / pitch + 2;
        let rows = (window.bottom - origin.y) / pitch + 2;
        let mut flags = vec![BLOCKED; (columns * rows) as usize];
        for row in flags.chunks_mut(columns as usize).take(rows as usize - 1).skip(1) {
            row[1..columns as usize - 1].fill(0);
        }
        let mut grid = Self { spacing, origin, columns, rows, flags };
        obstacles.all.iter().for_each(|&obstacle| grid.occupy(obstacle));
        grid
    }

    fn occupy(&mut self, obstacle: Obstacle) {
        let Spacing { box_gap, label_gap, line_gap, .. } = self.spacing;
        match obstacle {
            Obstacle::Box(rect) => {
                self.flag(rect, box_gap, BLOCKED);
                if self.spacing != Spacing::ROOMY {
                    self.flag(rect, Spacing::ROOMY.box_gap, CRAMPED);
                }
            }
            Obstacle::Label(rect) => self.flag(rect, label_gap, BLOCKED),
            Obstacle::Reserved(rect) => self.flag(rect, 0, CRAMPED),
            Obstacle::Line { from, to, is_in_tree } => {
                let along = if from.y == to.y { NO_HORIZONTAL } else { NO_VERTICAL };
                let tree = if is_in_tree { TREE } else { 0 };
                self.flag(Rect::spanning(from, to), line_gap, along | tree);
                self.flag(Rect::spanning(from, from), box_gap, BLOCKED);
                let circle = Rect::spanning(to, to + to.towards(from).times(CIRCLE));
                self.flag(circle, box_gap, BLOCKED);
            }
        }
    }

    fn flag(&mut self, rect: Rect, gap: i32, flag: u8) {
        let pitch = self.spacing.pitch;
        let rect = rect.grown(gap, gap).moved(-self.origin);
        let [left, top] = [rect.left, rect.top].map(|low| (low.max(0) + pitch - 1) / pitch);
        let right = rect.right.div_euclid(pitch).min(self.columns - 1);
        let bottom = rect.bottom.div_euclid(pitch).min(self.rows - 1);
        for row in (top..=bottom).filter(|_| left <= right) {
            let [first, last] = [left, right].map(|column| (row * self.columns + column) as usize);
            self.flags[first..=last].iter_mut().for_each(|flags| *flags |= flag);
        }
    }

    pub(super) fn is_open(&self, index: usize) -> bool {
        self.flags[index] & BLOCKED == 0
    }

    pub(super) fn index(&self, at: Point) -> Option<usize> {
        let Point { x, y } = at - self.origin;
        let (column, row) = (x / self.spacing.pitch, y / self.spacing.pitch);
        let is_inside = (0..self.columns).contains(&column) && (0..self.rows).contains(&row);
        is_inside.then(|| (row * self.columns + column) as usize)
    }

    /// Whether a line may run through a grid point in the direction `way`.
    pub(super) fn may_pass(&self, index: usize, way: Point) -> bool {
        self.flags[index] & if way.y == 0 { NO_HORIZONTAL } else { NO_VERTICAL } == 0
    }

    /// The column and the row of a grid point.
    pub(super) fn cell(&self, index: usize) -> Point {
        point(index as i32 % self.columns, index as i32 / self.columns)
    }

    pub(super) fn position(&self, cell: Point) -> Point {
        self.origin + cell.times(self.spacing.pitch)
    }

    /// The grid point that is one step from `index` in the direction `way`.
    pub(super) fn next(&self, index: usize, way: Point) -> usize {
        index.wrapping_add_signed((way.x + way.y * self.columns) as isize)
    }
}
