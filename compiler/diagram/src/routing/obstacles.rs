//! What is already on the page.

use std::cell::Cell;

use super::Spacing;
use crate::geometry::{Point, Rect};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Obstacle {
    Box(Rect),
    Label(Rect),
    /// A straight part of a line, which another may cross.
    Line {
        from: Point,
        to: Point,
        is_in_tree: bool,
    },
    /// A free area that is better left so.
    Reserved(Rect),
}

impl Obstacle {
    fn rect(self) -> Option<Rect> {
        match self {
            Self::Box(rect) | Self::Label(rect) => Some(rect),
            Self::Line { from, to, .. } => Some(Rect::spanning(from, to)),
            Self::Reserved(_) => None,
        }
    }
}

pub(crate) struct Obstacles {
    /// Lines stay inside it.
    pub(super) window: Rect,
    pub(super) spacing: Spacing,
    /// One point of the grid.
    pub(super) anchor: Point,
    pub(super) all: Vec<Obstacle>,
    rects: Vec<Rect>,
    /// Successive questions are about neighbouring places, so this is mostly in the way again.
    last_hit: Cell<Rect>,
}

impl Obstacles {
    pub(crate) fn new(window: Rect, spacing: Spacing, anchor: Point, all: Vec<Obstacle>) -> Self {
        let rects = all.iter().filter_map(|obstacle| obstacle.rect()).collect();
        Self { window, spacing, anchor, all, rects, last_hit: Cell::new(Rect::NOWHERE) }
    }

    /// The obstacles that reach into `area`, which are much quicker to ask about it.
    pub(super) fn near(&self, area: Rect) -> Self {
        let rects = self.rects.iter().copied().filter(|rect| rect.overlaps(area)).collect();
        Self { all: Vec::new(), rects, last_hit: Cell::new(Rect::NOWHERE), ..*self }
    }

    /// How far it is from `at` in the direction `way` to the next grid line.
    pub(super) fn to_grid(&self, at: Point, way: Point) -> i32 {
        let Point { x, y } = self.anchor - at;
        (x * way.x + y * way.y).rem_euclid(self.spacing.pitch)
    }

    pub(super) fn is_free(&self, area: Rect) -> bool {
        if self.last_hit.get().overlaps(area) {
            return false;
        }
        let hit = self.rects.iter().find(|rect| rect.overlaps(area));
        hit.inspect(|&&rect| self.last_hit.set(rect)).is_none()
    }

    /// Whether `rect` is in the window, with this margin to each side and above and below.
    pub(super) fn has_room_for(&self, rect: Rect, (across, down): (i32, i32)) -> bool {
        self.window.contains(rect) && self.is_free(rect.grown(across, down))
    }

    /// Whether a straight line between two points has a free lane. Its ends may touch something.
    pub(super) fn has_lane(&self, from: Point, to: Point) -> bool {
        let way = from.towards(to);
        let lane = self.spacing.lane;
        let inner = Rect::spanning(from + way, to - way);
        self.is_free(inner.grown(lane * way.y.abs(), lane * way.x.abs()))
    }
}
