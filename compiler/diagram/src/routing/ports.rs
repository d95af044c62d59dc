//! Where a line may leave a box or a trunk.

use super::obstacles::Obstacles;
use super::{Goal, Outline, Request, Route, Start};
use crate::costs;
use crate::geometry::{DOWN, Point, RIGHT, Rect, Size, WAYS, point, size};

/// From a corner to the nearest port on the top or bottom of a box, and on its sides.
const CORNER_GAPS: Size = size(10, 7);
/// A branch keeps away from the ends of a trunk, where there may be a circle or a bend.
const TRUNK_END_GAP: i32 = 8;
/// No lead, with its lane, reaches farther from where it starts.
const LEAD_REACH: i32 = 30;
/// The shortest line: its circle, and enough to see.
const SHORTEST: i32 = 13;
/// A longer straight line may well be worse than a branch or a line with a bend.
const LONGEST_SURE: i32 = 200;

/// A straight lead from `edge` out to the grid point `outside`.
#[derive(Clone, Copy)]
pub(super) struct Port {
    pub(super) edge: Point,
    pub(super) outside: Point,
    pub(super) cost: i32,
}

/// The ports at which the line may start.
pub(super) fn starts(obstacles: &Obstacles, request: &Request<'_>) -> Vec<Port> {
    let mut ports = match request.start {
        Start::Box(outline) => on_box(obstacles, outline, request.lift),
        Start::Onwards { end, way } => {
            let cost = 2 * obstacles.spacing.pitch;
            vec![Port { edge: end, outside: end + way.times(cost), cost }]
        }
        Start::Trunks => Vec::new(),
    };
    ports.extend(on_lines(obstacles, request.trunks));
    ports
}

/// The ports at which a line to the box `goal` may end.
pub(super) fn ends(obstacles: &Obstacles, request: &Request<'_>, goal: Outline) -> Vec<Port> {
    let joints = on_lines(obstacles, request.corridors).into_iter();
    let mut ports = on_box(obstacles, goal, request.lift);
    ports.extend(joints.map(|port| Port { cost: port.cost + costs::CORRIDOR_PORT, ..port }));
    ports
}

fn on_lines(obstacles: &Obstacles, lines: &[[Point; 2]]) -> Vec<Port> {
    let mut ports = Vec::new();
    for &[from, to] in lines {
        let along = from.towards(to);
        let pitch = obstacles.spacing.pitch;
        let obstacles = &obstacles.near(Rect::spanning(from, to).grown(LEAD_REACH, LEAD_REACH));
        for edge in grid_points(obstacles, trunk_area(from, to), along.y == 0) {
            let sideways = [along.turned(), -along.turned()].into_iter();
            ports.extend(sideways.filter_map(|way| lead(obstacles, edge, way, pitch + 1)));
        }
    }
    ports
}

fn on_box(obstacles: &Obstacles, outline: Outline, lift: i32) -> Vec<Port> {
    let obstacles = &obstacles.near(outline.rect.grown(LEAD_REACH, LEAD_REACH));
    let mut ports = Vec::new();
    for way in WAYS {
        for edge in grid_points(obstacles, side_area(outline, way), way.y != 0) {
            let Some(port) = lead(obstacles, edge, way, obstacles.spacing.lead) else { continue };
            ports.push(Port { cost: port.cost + port_cost(outline, edge, way, lift), ..port });
        }
    }
    ports
}

fn port_cost(outline: Outline, edge: Point, way: Point, lift: i32) -> i32 {
    let centre = outline.rect.centre();
    let off_centre = if way.y == 0 { edge.y - centre.y + lift } else { edge.x - centre.x };
    let is_other_side = outline.best_side.is_some_and(|best| best != way);
    costs::PORT + off_centre.abs().min(60) / 5 + i32::from(is_other_side) * costs::OTHER_PORT_SIDE
}

/// The part of the side in the direction `way` that a line may meet.
fn side_area(outline: Outline, way: Point) -> Rect {
    let Outline { rect, is_round, is_divided, .. } = outline;
    let usable = match is_round {
        true => Rect::spanning(rect.centre(), rect.centre()).grown(rect.width() / 8, 2),
        false if is_divided => {
            Rect { bottom: rect.centre().y, ..rect }.grown(-CORNER_GAPS.width, -CORNER_GAPS.height)
        }
        false => rect.grown(-CORNER_GAPS.width, -CORNER_GAPS.height),
    };
    let edge = rect.side_middle(way);
    if way.y == 0 {
        Rect { left: edge.x, right: edge.x, ..usable }
    } else {
        Rect { top: edge.y, bottom: edge.y, ..usable }
    }
}

fn trunk_area(from: Point, to: Point) -> Rect {
    let along = from.towards(to);
    Rect::spanning(from, to).grown(-TRUNK_END_GAP * along.x.abs(), -TRUNK_END_GAP * along.y.abs())
}

/// Where grid lines cross `area`, which has no thickness.
fn grid_points(obstacles: &Obstacles, area: Rect, is_level: bool) -> impl Iterator<Item = Point> {
    let (way, length) = if is_level { (RIGHT, area.width()) } else { (DOWN, area.height()) };
    let distances = obstacles.to_grid(area.corner(), way)..=length;
    distances.step_by(obstacles.spacing.pitch as usize).map(move |by| area.corner() + way.times(by))
}

fn lead(obstacles: &Obstacles, edge: Point, way: Point, length: i32) -> Option<Port> {
    let far = edge + way.times(length);
    let outside = far + way.times(obstacles.to_grid(far, way));
    let port = Port { edge, outside, cost: edge.distance(outside) };
    obstacles.has_lane(edge, outside).then_some(port)
}

/// A short straight line to a box. It need not lie on the grid, and may be too short for two leads.
pub(super) fn straight_route(obstacles: &Obstacles, request: &Request<'_>) -> Option<Route> {
    let Goal::Box(goal) = request.goal else { return None };
    let mut lines: Vec<(i32, [Point; 2])> = Vec::new();
    for way in WAYS {
        let end = side_area(goal, -way);
        for &[from, to] in request.trunks {
            if from.towards(to).is_across(way) {
                lines.extend(facing(trunk_area(from, to), end, way).map(|ends| {
                    (ends[0].distance(ends[1]) + port_cost(goal, ends[1], -way, 0), ends)
                }));
            }
        }
        if let Start::Box(source) = request.start {
            lines.extend(facing(side_area(source, way), end, way).map(|ends| {
                let ports = port_cost(source, ends[0], way, request.lift)
                    + port_cost(goal, ends[1], -way, request.lift);
                (ends[0].distance(ends[1]) + ports, ends)
            }));
        }
    }
    lines.sort_by_key(|&(cost, _)| cost);
    let mut free = lines.into_iter().filter(|(_, ends)| obstacles.has_lane(ends[0], ends[1]));
    free.find_map(|(cost, ends)| {
        let labels = request.labels.beside(obstacles, &ends, None)?;
        Some(Route { points: ends[..].into(), cost, labels, room: None })
    })
}

/// The lines in the direction `way` from one thin area to another, from the middle outwards.
fn facing(start: Rect, end: Rect, way: Point) -> impl Iterator<Item = [Point; 2]> {
    let [start, end] = [start, end].map(|area| if way.y == 0 { area } else { area.transposed() });
    let (low, high) = (start.top.max(end.top), start.bottom.min(end.bottom));
    let is_near = (SHORTEST..=LONGEST_SURE).contains(&((end.left - start.left) * (way.x + way.y)));
    let steps = if is_near && low <= high { 0..(high - low) / 2 + 1 } else { 0..0 };
    let best = end.centre().y.min(high).max(low);
    let levels = steps.flat_map(move |step| [best + 2 * step, best - 2 * step - 2]);
    levels.filter(move |level| (low..=high).contains(level)).map(move |level| {
        let ends = [point(start.left, level), point(end.left, level)];
        if way.y == 0 { ends } else { ends.map(Point::transposed) }
    })
}
