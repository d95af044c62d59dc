//! Routing: finds the way for one line between boxes that already have their places.
//!
//! The router knows only rectangles and lines. It moves nothing, and it does not know what the
//! line means.
//!
//! ```text
//!    source          label
//!   ┌──────┐ lead  ┌───────┐
//!   │      ├───────┴───────┴──┐ bend      a port is a point on an outline,
//!   └──────┘ port             │           with a straight lead out to the grid
//!            ┌──────────┐     │
//!            │ obstacle │     │    ┌──────┐
//!            └──────────┘     └───o│ goal │
//!                                  └──────┘
//! ```
//!
//! 1. If one straight line is free, that is the answer (`ports`).
//! 2. Otherwise A* searches a grid for the cheapest path from any port of the source to any port
//!    of the goal. Length, bends and crossings each have a price (`search`).
//! 3. The label needs room beside the path (`labels`). If the best path has none, a second search
//!    admits only paths with a straight part that has.
//!
//! The goal may also be "any free place of this size". That is how a new box finds a place where
//! its line can reach it.

mod grid;
mod labels;
mod obstacles;
mod ports;
mod queue;
mod search;
mod visits;

use self::grid::Grid;
pub(crate) use self::labels::Labels;
pub(crate) use self::obstacles::Obstacle;
use self::obstacles::Obstacles;
use self::search::Search;
use self::visits::Visits;
use crate::geometry::{Point, Rect, Size};

/// How far a line keeps from everything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spacing {
    /// Between grid lines. Each gap is at least half of it, so that no step can jump over anything.
    pitch: i32,
    box_gap: i32,
    label_gap: i32,
    line_gap: i32,
    /// To each side of a lead, so that the circles of neighbouring lines do not touch.
    lane: i32,
    /// The shortest lead that holds a circle and a little line.
    lead: i32,
    /// Beside and above a label, so that it is nearer to its own line than to anything else.
    label_margin: (i32, i32),
    most_bends: u8,
}

impl Spacing {
    /// What looks best.
    pub(crate) const ROOMY: Self = Self {
        pitch: 10,
        box_gap: 9,
        label_gap: 6,
        line_gap: 10,
        lane: 12,
        lead: 15,
        label_margin: (8, 7),
        most_bends: 4,
    };
    /// What can still be read, for a crowded page.
    pub(crate) const TIGHT: Self = Self {
        pitch: 5,
        box_gap: 4,
        label_gap: 2,
        line_gap: 5,
        lane: 8,
        lead: 12,
        label_margin: (3, 2),
        most_bends: 8,
    };
}

/// A reader follows a pair of capsules more easily than a line that costs more than this.
pub(crate) const PLAIN_ROUTE: i32 = 1350;

/// A box at one end of a line.
#[derive(Clone, Copy)]
pub(crate) struct Outline {
    pub(crate) rect: Rect,
    /// Whether a line can meet it only near the middle of a side.
    pub(crate) is_round: bool,
    /// Whether a line divides it at half its height, into which no other must seem to run on.
    pub(crate) is_divided: bool,
    /// The direction of the side that the line would best use.
    pub(crate) best_side: Option<Point>,
}

impl Outline {
    pub(crate) fn new(rect: Rect, is_round: bool) -> Self {
        Self { rect, is_round, is_divided: false, best_side: None }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Source {
    Box(Outline),
    /// Straight on from the origin of the grid, in this direction.
    Onwards(Point),
    /// Only from one of the trunks.
    Trunks,
}

#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Box(Outline),
    /// The nearest free place for a box of this size.
    Room(Size),
}

/// The line that is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) source: Source,
    /// The straight parts of a tree from which the line may branch.
    pub(crate) trunks: &'a [[Point; 2]],
    pub(crate) goal: Goal,
    /// The straight parts of other lines to the goal, on which this one may end.
    pub(crate) corridors: &'a [[Point; 2]],
    pub(crate) labels: Labels,
    /// How far above the middle of a side the line would best leave, to make room for parallel ones.
    pub(crate) lift: i32,
    pub(crate) highest_cost: i32,
    pub(crate) may_cross: bool,
}

impl Request<'_> {
    pub(crate) fn new(source: Source, goal: Goal) -> Self {
        let labels = Labels::default();
        Self {
            source,
            trunks: &[],
            goal,
            corridors: &[],
            labels,
            lift: 0,
            highest_cost: PLAIN_ROUTE,
            may_cross: true,
        }
    }
}

/// The line that was found.
pub(crate) struct Route {
    pub(crate) points: Vec<Point>,
    /// Its length, with bends and crossings priced as length.
    pub(crate) cost: i32,
    pub(crate) labels: labels::Placed,
    /// The place found for [`Goal::Room`].
    pub(crate) room: Option<Rect>,
}

pub(crate) struct Router {
    obstacles: Obstacles,
    /// Made when the first line needs a search.
    grid: Option<Grid>,
}

impl Router {
    /// A router whose lines stay inside `window`.
    pub(crate) fn new(window: Rect, spacing: Spacing, obstacles: Vec<Obstacle>) -> Self {
        Self { obstacles: Obstacles::new(window, spacing, obstacles), grid: None }
    }

    pub(crate) fn add(&mut self, obstacle: Obstacle) {
        self.obstacles.add(obstacle);
        if let Some(grid) = &mut self.grid {
            grid.occupy(obstacle);
        }
    }

    /// Places for the labels beside a given path, which keep out of `end_box`.
    pub(crate) fn place_labels(
        &self,
        labels: &Labels,
        path: &[Point],
        end_box: Option<Rect>,
    ) -> Option<labels::Placed> {
        labels.beside(&self.obstacles, path, end_box)
    }

    pub(crate) fn find(&mut self, request: &Request<'_>) -> Option<Route> {
        let obstacles = &self.obstacles;
        if let Some(route) = ports::straight_route(obstacles, request) {
            return Some(route);
        }
        let grid = self.grid.get_or_insert_with(|| Grid::new(obstacles));
        let search = Search::new(obstacles, grid, request)?;
        Visits::with_spare(|visits| search.run(visits))
    }
}
