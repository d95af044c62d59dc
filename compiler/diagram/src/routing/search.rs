//! A* over the grid, for a path that is short and has few bends and crossings.
//!
//! A state is a grid point, the direction of travel, and whether the path has passed a place for
//! its label. From a state the path can take a step, turn, or run straight on beside a free place
//! for the label.

use super::approaches::Approaches;
use super::grid::{BLOCKED, CRAMPED, Grid, TREE};
use super::labels::END_GAP;
use super::obstacles::Obstacles;
use super::ports::{self, Port};
use super::queue::Queue;
use super::visits::{State, Visit, Visits};
use super::{Goal, Request, Route};
use crate::costs;
use crate::geometry::{Point, Rect, Size, WAYS};
use crate::path::{Path, simplified, spans};

pub(super) struct Search<'a> {
    obstacles: &'a Obstacles,
    grid: &'a Grid,
    request: &'a Request<'a>,
    starts: Vec<(State, Port)>,
    /// In order of state.
    goals: Vec<(State, Port)>,
    /// The bounds of the grid points of `goals`.
    goal_area: Rect,
    /// Nothing if the goal is any free place.
    approaches: Option<Approaches>,
    /// States with their costs, by the least cost of a whole path through them.
    queue: Queue<(State, u16)>,
}

/// The paths that one search admits.
#[derive(Clone, Copy, PartialEq)]
enum Paths {
    Any,
    WithRoomForLabel,
}

enum Outcome {
    Found(Route),
    NoRoomForLabel,
    NoPath,
}

impl<'a> Search<'a> {
    /// Nothing if one of the ends has no free port.
    pub(super) fn new(
        obstacles: &'a Obstacles,
        grid: &'a Grid,
        request: &'a Request<'a>,
    ) -> Option<Self> {
        let mut goals = Vec::new();
        let mut goal_area = obstacles.window;
        let mut approaches = None;
        if let Goal::Box(outline) = request.goal {
            goals = with_states(grid, ports::ends(obstacles, request, outline), -1);
            goals.sort_by_key(|&(state, _)| state);
            goal_area = Rect::around(goals.iter().map(|(_, port)| port.outside))?;
            approaches = Some(Approaches::new(grid, goals.iter().map(|&(state, _)| state)));
        }
        let starts = with_states(grid, ports::starts(obstacles, request), 1);
        let queue = Queue::new(0);
        (!starts.is_empty()).then_some(Self {
            obstacles,
            grid,
            request,
            starts,
            goals,
            goal_area,
            approaches,
            queue,
        })
    }

    pub(super) fn run(mut self, visits: &mut Visits) -> Option<Route> {
        // The plain search is quicker, and its path mostly has room for the label.
        let is_new_box = matches!(self.request.goal, Goal::Room(_));
        let needs_label = is_new_box && !self.request.labels.is_empty();
        let mut outcome =
            self.explore(visits, if needs_label { Paths::WithRoomForLabel } else { Paths::Any });
        if matches!(outcome, Outcome::NoRoomForLabel) {
            outcome = self.explore(visits, Paths::WithRoomForLabel);
        }
        if let Outcome::Found(route) = outcome { Some(route) } else { None }
    }

    fn explore(&mut self, visits: &mut Visits, paths: Paths) -> Outcome {
        let needs_label = paths == Paths::WithRoomForLabel;
        visits.begin(4 * self.grid.flags.len() * (1 + usize::from(needs_label)));
        self.queue = Queue::new(self.request.highest_cost.max(0) as usize);
        for (state, port) in self.starts.clone() {
            let state = if needs_label { state.with_label_to_come() } else { state };
            let visit = Visit { before: state, cost: port.cost as u16, bends: 0, search: 0 };
            self.offer(visits, state, self.grid.cell(state.index()), visit);
        }
        let mut best: Option<Route> = None;

        let mut least_unlabelled = i32::MAX;
        while let Some((estimate, (state, cost))) = self.queue.pop() {
            let to_beat = best.as_ref().map_or(least_unlabelled, |route| route.cost);
            if estimate as i32 >= to_beat {
                break;
            }
            let visit = visits.known[self.slot(state)];
            if cost != visit.cost {
                continue;
            }

            let cell = self.grid.cell(state.index());
            let at = self.grid.position(cell);
            if let Some((end, total, room)) = self.end_at(state, at, cost.into())
                && total < to_beat
                && let Some(points) = self.path(visits, state, end, room)
            {
                match self.request.labels.beside(self.obstacles, &points, room) {
                    Some(labels) => best = Some(Route { points, cost: total, labels, room }),
                    None if !needs_label => least_unlabelled = least_unlabelled.min(total),
                    None => {}
                }
            }
            self.step(visits, state, cell, visit);
            self.turn(visits, state, cell, visit);
            if state.needs_label() {
                self.pass_label(visits, state, cell, visit);
            }
        }
        match best {
            Some(route) => Outcome::Found(route),
            None if least_unlabelled < i32::MAX => Outcome::NoRoomForLabel,
            None => Outcome::NoPath,
        }
    }

    fn slot(&self, state: State) -> usize {
        4 * (state.index() + usize::from(state.needs_label()) * self.grid.flags.len()) + state.way()
    }

    /// If the line can end from here: its last point, its whole cost, and the place of a new box.
    fn end_at(&self, state: State, at: Point, cost: i32) -> Option<(Point, i32, Option<Rect>)> {
        match self.request.goal {
            _ if state.needs_label() => None,
            Goal::Box(_) if !self.goal_area.touches(at) => None,
            Goal::Box(_) => {
                let found = self.goals.binary_search_by_key(&state, |&(state, _)| state).ok()?;
                let port = self.goals[found].1;
                Some((port.edge, cost + port.cost, None))
            }
            Goal::Room(size) => {
                let way = WAYS[state.way()];
                let (end, room) = self.room_ahead(state.index(), at, way, size)?;
                Some((end, cost + way.y.abs() * costs::UPRIGHT_END, Some(room)))
            }
        }
    }

    fn room_ahead(&self, index: usize, at: Point, way: Point, size: Size) -> Option<(Point, Rect)> {
        let spacing = self.obstacles.spacing;
        let end = at + way.times(spacing.lead - 1);
        let room = Rect::entered(end, way, size);
        let is_free = self.grid.is_open(index)
            && self.obstacles.has_room_for(room, (spacing.box_gap + 2, spacing.box_gap - 1))
            && self.obstacles.has_lane(at, end);
        is_free.then_some((end, room))
    }

    fn step(&mut self, visits: &mut Visits, state: State, cell: Point, visit: Visit) {
        let way = WAYS[state.way()];
        let pitch = self.obstacles.spacing.pitch;
        let ahead = self.grid.next(state.index(), way);
        let flags = self.grid.flags[ahead];
        if !self.grid.may_pass(ahead, way) {
            return;
        }
        let crossing = match flags & BLOCKED != 0 && self.grid.is_open(state.index()) {
            // A crossing in a tree could be taken for a branch.
            true if flags & TREE != 0 => self.obstacles.spacing.crossing_cost * 3 / 2,
            true => self.obstacles.spacing.crossing_cost,
            false => 0,
        };
        let length = if flags & CRAMPED == 0 { pitch } else { 2 * pitch };
        let visit = Visit { before: state, cost: visit.cost + (length + crossing) as u16, ..visit };
        let next = state.moved(ahead, state.way());
        self.offer(visits, next, cell + way, visit);
    }

    fn turn(&mut self, visits: &mut Visits, state: State, cell: Point, visit: Visit) {
        let has_just_turned = visit.before.way() != state.way();
        let may_bend = visit.bends < self.obstacles.spacing.most_bends;
        if may_bend && !has_just_turned && self.grid.is_open(state.index()) {
            let cost = visit.cost + costs::BEND as u16;
            let visit = Visit { before: state, cost, bends: visit.bends + 1, ..visit };
            // Beside the goal there may be no further grid point, but only the lead to a port.
            let is_near_goal = self.goal_area.touches(self.grid.position(cell));
            for way in [(state.way() + 1) % 4, (state.way() + 3) % 4] {
                if is_near_goal
                    || self.grid.may_pass(self.grid.next(state.index(), WAYS[way]), WAYS[way])
                {
                    let turned = state.moved(state.index(), way);
                    self.offer(visits, turned, cell, visit);
                }
            }
        }
    }

    /// Runs straight on for the length of the label, if that has room here.
    fn pass_label(&mut self, visits: &mut Visits, state: State, cell: Point, visit: Visit) {
        let labels = self.request.labels;
        let pitch = self.obstacles.spacing.pitch;
        let way = WAYS[state.way()];
        // On the first lead, the label may start before the grid does.
        let head_start = if visit.before == state { self.obstacles.spacing.lead - 6 } else { 0 };
        for &wrap in labels.wraps() {
            let length = labels.length(wrap, way) + 2 * END_GAP + 3;
            let middle = (self.grid.position(cell) + way.times(length / 2 - head_start), way);
            if [false, true]
                .iter()
                .all(|&flip| labels.at(self.obstacles, wrap, middle, flip).is_none())
            {
                continue;
            }
            let steps = (length - head_start + pitch - 1) / pitch;
            let end = (0..steps).try_fold(state.index(), |index, _| {
                Some(self.grid.next(index, way)).filter(|&next| self.grid.is_open(next))
            });
            if let Some(end) = end {
                let cost = visit.cost + (steps * pitch) as u16;
                let next = State::new(end, state.way());
                let visit = Visit { before: state, cost, ..visit };
                self.offer(visits, next, cell + way.times(steps), visit);
            }
        }
    }

    /// Queues `state`, which is in `cell`, unless it costs too much or is known to be cheaper.
    fn offer(&mut self, visits: &mut Visits, state: State, cell: Point, visit: Visit) {
        let known = &mut visits.known[self.slot(state)];
        if known.search == visits.search && known.cost <= visit.cost {
            return;
        }
        let bends = self.approaches.as_ref().map_or(0, |it| it.least_bends(state, cell));
        let at = self.grid.position(cell);
        let rest = Rect::spanning(at, at).distance(self.goal_area) + i32::from(bends) * costs::BEND;
        let estimate = i32::from(visit.cost) + rest;
        if estimate <= self.request.highest_cost
            && visit.bends + bends <= self.obstacles.spacing.most_bends
        {
            *known = Visit { search: visits.search, ..visit };
            self.queue.push(estimate as usize, (state, visit.cost));
        }
    }

    /// The path that leads through `state` to `end`, unless it runs into itself or its new box.
    fn path(
        &self,
        visits: &Visits,
        mut state: State,
        end: Point,
        room: Option<Rect>,
    ) -> Option<Path> {
        let mut points = vec![end, self.grid.position(self.grid.cell(state.index()))];
        loop {
            let before = visits.known[self.slot(state)].before;
            if before == state {
                break;
            }
            points.push(self.grid.position(self.grid.cell(before.index())));
            state = before;
        }
        let first = State::new(state.index(), state.way());
        let here = self.starts.iter().filter(|(start, _)| *start == first);
        points.push(here.min_by_key(|(_, port)| port.cost)?.1.edge);
        points.reverse();
        let points = simplified(points);
        let parts: Vec<Rect> = spans(&points).collect();
        let gap = self.obstacles.spacing.line_gap + 3;
        let is_tangled = (2..parts.len()).any(|last| {
            // Two parts that one short step joins may be close, if they go on the same way.
            let is_step = points[last - 2].towards(points[last - 1])
                == points[last].towards(points[last + 1]);
            parts[..last - 1 - usize::from(is_step)]
                .iter()
                .any(|part| part.distance(parts[last]) < gap)
        });
        let (_, before_last) = parts.split_last()?;
        let is_in_box =
            room.is_some_and(|room| before_last.iter().any(|part| part.distance(room) < gap));
        (!is_tangled && !is_in_box).then_some(points)
    }
}

/// The free ports, each with the state of standing on it. `outwards` is 1 or -1.
fn with_states(grid: &Grid, ports: Vec<Port>, outwards: i32) -> Vec<(State, Port)> {
    let states = ports.into_iter().filter_map(|port| {
        let heading = port.edge.towards(port.outside).times(outwards);
        let way = WAYS.iter().position(|&way| way == heading)?;
        let index = grid.index(port.outside).filter(|&index| grid.is_open(index))?;
        Some((State::new(index, way), port))
    });
    states.collect()
}
