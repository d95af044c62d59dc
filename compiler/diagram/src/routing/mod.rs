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
//!    of the goal. Length, bends and crossings each have a price (`search`, `approaches`).
//! 3. The label needs room beside the path (`labels`). If the best path has none, a second search
//!    admits only paths with a straight part that has.
//!
//! The goal may also be "any free place of this size". That is how a new box finds a place where
//! its line can reach it.

mod approaches;
mod grid;
mod labels;
mod obstacles;
mod ports;
mod queue;
mod search;
mod visits;

use self::grid::Grid;
pub(crate) use self::labels::Labels;
pub(crate) use self::obstacles::{Obstacle, Obstacles};
use self::search::Search;
use self::visits::Visits;
use crate::costs;
use crate::geometry::{Point, Rect, Size};
use crate::path::Path;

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
    crossing_cost: i32,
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
        crossing_cost: costs::CROSSING,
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
        crossing_cost: costs::CRAMPED_CROSSING,
    };
}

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

#[derive(Clone, Copy)]
pub(crate) enum Start {
    Box(Outline),
    /// Straight on from the end of a line, which must be the anchor of the grid.
    Onwards {
        end: Point,
        way: Point,
    },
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
    pub(crate) start: Start,
    /// The straight parts of a tree from which the line may branch.
    pub(crate) trunks: &'a [[Point; 2]],
    pub(crate) goal: Goal,
    /// The straight parts of other lines to the goal, on which this one may end.
    pub(crate) corridors: &'a [[Point; 2]],
    pub(crate) labels: Labels,
    /// How far above the middle of a side the line would best leave, to make room for parallel ones.
    pub(crate) lift: i32,
    pub(crate) highest_cost: i32,
}

/// The line that was found.
pub(crate) struct Route {
    pub(crate) points: Path,
    /// The route's length, with bends and crossings priced as length.
    pub(crate) cost: i32,
    pub(crate) labels: labels::Placed,
    /// The place found for [`Goal::Room`].
    pub(crate) room: Option<Rect>,
}

/// The cheapest line that keeps clear of `obstacles`.
pub(crate) fn find(obstacles: &Obstacles, request: &Request<'_>) -> Option<Route> {
    if let Some(route) = ports::straight_route(obstacles, request) {
        return (route.cost <= request.highest_cost).then_some(route);
    }
    let grid = Grid::new(obstacles);
    let search = Search::new(obstacles, &grid, request)?;
    Visits::with_spare(|visits| search.run(visits))
}
