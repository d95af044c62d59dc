//! Asks the router for one line of a page.

use super::Connector;
use crate::geometry::{DOWN, Point, Rect, Size, UP, size};
use crate::page::{Aspect, Connection, Page, Role, continued_along, open_parts};
use crate::path::{Path, length, simplified};
use crate::routing::{self, Goal, Labels, Obstacle, Obstacles, Outline, Request, Spacing, Start};
use crate::symbols::{PAGE, Weight, fits_page};
use crate::text::Wrap;

/// A trunk that keeps this far from a box has room for a branch to it.
const BRANCH_LENGTH: i32 = 22;
/// Between the starts of lines that join the same two boxes.
const PARALLEL_GAP: i32 = 16;
/// No line goes farther than this from its boxes, which also bounds the work on a huge page.
const FARTHEST: i32 = 1050;
/// No search goes on past this cost.
const HIGHEST_COST: i32 = 8000;
/// How far a line may run outside the boxes of a draft, where the page allows.
const BORDER: i32 = 50;
/// How far a line may go past the edge of a full page.
const OVERFLOW: i32 = 420;

/// Where a line may run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Area {
    /// On the page, whose top left corner stays.
    Page,
    /// On any side of the figure, as far as the page has room to spare.
    Around,
    /// Past the edge of the page.
    Beyond,
}

impl Connector<'_> {
    /// The page with a route between `ends`, and its cost. An end box that has no place gets one.
    pub(super) fn with_route(
        &self,
        role: Role,
        ends: [Option<Rect>; 2],
        spacing: Spacing,
        area: Area,
        limit: i32,
    ) -> Option<(i32, Page)> {
        let [from, to] = [0, 1].map(|end| Some(self.outline(role, end, ends[end]?)));
        let branching = self.branching(role, ends[0]);
        let bears_mark = branching.mark.width > 0;
        let labels = match bears_mark {
            true => Labels { sizes: [[branching.mark, Size::default()]; 2] },
            false => self.labels(role),
        };
        // A line from a new end box is sought from its other end.
        let start = if branching.may_leave_box { Start::Box(from.or(to)?) } else { Start::Trunks };
        let mut sizes =
            Vec::from_iter(Wrap::BOTH.iter().filter_map(|&wrap| self.end_box_size(role, wrap)));
        sizes.dedup();
        let goals = match from.and(to) {
            Some(goal) => vec![Goal::Box(goal)],
            None => sizes.into_iter().map(Goal::Room).collect(),
        };
        let obstacles = self.obstacles(role, spacing, area, Point::default())?;
        let trunks = &branching.trunks;
        let corridors = &self.corridors(role);
        let lift = PARALLEL_GAP * self.waiting_parallels(role);
        let highest_cost = limit.min(HIGHEST_COST);
        let routes = goals.into_iter().filter_map(|goal| {
            let request = Request { start, trunks, goal, corridors, labels, lift, highest_cost };
            routing::find(&obstacles, &request)
        });
        let mut routes: Vec<_> = routes.collect();
        // Wrapped text must save about a bend.
        routes.sort_by_key(|route| route.cost / 100);
        routes.into_iter().find_map(|mut route| {
            if from.is_none() {
                route.points.reverse();
            }
            let end = ends[usize::from(!role.starts_at_end_box(self.graph))];
            let line = Connection {
                points: self.with_corridor(role, self.with_trunk(role, route.points)),
                wrap: route.labels.wrap,
                labels: if bears_mark { [None; 2] } else { route.labels.rects },
                end_box: role.end_content(self.graph).and(end.or(route.room)),
                ..Connection::undrawn(role)
            };
            Some((route.cost, self.page_within(area, line)?))
        })
    }

    /// The page with a line that starts as the one to its capsule did, and keeps the labels of that.
    pub(super) fn with_route_onwards(
        &self,
        role: Role,
        spacing: Spacing,
        limit: i32,
    ) -> Option<(i32, Page)> {
        let stub = Connection { end_box: None, ..self.earlier.get(&role)?.clone() };
        let [.., before, end] = stub.points[..] else { return None };
        let mut with_stub = self.clone();
        with_stub.page.connections.push(stub.clone());
        let request = Request {
            start: Start::Onwards { end, way: before.towards(end) },
            trunks: &[],
            goal: Goal::Box(self.outline(role, 1, self.end_rects(role)[1]?)),
            corridors: &self.corridors(role),
            labels: Labels::default(),
            lift: 0,
            highest_cost: limit,
        };
        let route =
            routing::find(&with_stub.obstacles(role, spacing, Area::Around, end)?, &request)?;
        let points = simplified(stub.points.iter().copied().chain(route.points));
        let line = Connection { role, points: self.with_corridor(role, points), ..stub };
        Some((route.cost + length(&[before, end]), self.page_within(Area::Around, line)?))
    }

    /// `line` with new places for the labels that the author has not set, if they find any.
    pub(crate) fn relabelled(&self, line: &Connection) -> Option<Connection> {
        let is_free = Aspect::LABELS.map(|aspect| !line.fixed.has(aspect));
        let mut labels = self.labels(line.role);
        if is_free.contains(&false) {
            let sizes = labels.sizes[line.wrap as usize];
            labels.sizes = [[0, 1]
                .map(|index| if is_free[index] { sizes[index] } else { Size::default() });
                2];
        }
        let obstacles = self.obstacles(line.role, Spacing::TIGHT, Area::Page, Point::default())?;
        let placed = labels.beside(&obstacles, &line.points, line.end_box)?;
        Some(Connection {
            wrap: if is_free.contains(&false) { line.wrap } else { placed.wrap },
            labels: [0, 1]
                .map(|index| if is_free[index] { placed.rects[index] } else { line.labels[index] }),
            ..line.clone()
        })
    }

    /// The page with `line`, unless that is a fault or makes it outgrow what `area` allows.
    fn page_within(&self, area: Area, line: Connection) -> Option<Page> {
        let before = self.page.bounds_with_marks();
        let after = line.rects().fold(before, Rect::union).size();
        let fits = after.fits(PAGE)
            || self.setting.is_some() && (fits_page(after) || !fits_page(before.size()));
        self.page_with(&self.page, line).filter(|_| fits || area == Area::Beyond)
    }

    fn labels(&self, role: Role) -> Labels {
        Labels { sizes: Wrap::BOTH.map(|wrap| role.label_sizes(self.graph, wrap)) }
    }

    /// The straight parts of other lines on which `role` may end.
    fn corridors(&self, role: Role) -> Vec<[Point; 2]> {
        let lines = self.corridor_lines(role);
        lines.flat_map(|line| open_parts(&line.points, line.labels.into_iter().flatten())).collect()
    }

    /// `path` with the rest of the corridor on which it ends, if it does.
    fn with_corridor(&self, role: Role, path: Path) -> Path {
        self.corridor_lines(role)
            .find_map(|line| continued_along(&path, &line.points))
            .unwrap_or(path)
    }

    /// How many other lines between the same two boxes have yet to be drawn.
    fn waiting_parallels(&self, role: Role) -> i32 {
        let [Some(from), Some(to)] = role.ends(self.graph) else { return 0 };
        let links = self.graph[from].links().filter(|&link| self.graph[link].other_end(from) == to);
        let waiting =
            links.map(Role::Whole).filter(|&other| other != role && !self.is_drawn(other));
        waiting.count() as i32
    }

    /// The box at the start (0) or the end (1) of a line. Thick lines best run downwards.
    fn outline(&self, role: Role, end: usize, rect: Rect) -> Outline {
        let graph = self.graph;
        let is_round = match role.ends(graph)[end] {
            Some(node) => graph[node].kind.is_round(),
            None => !matches!(role, Role::Whole(_)),
        };
        let is_thin = role.link().is_some_and(|link| graph[link].kind.weight() == Weight::Thin);
        let best_side = match end {
            0 => role.family(graph).map(|_| DOWN),
            _ => (!is_thin && role.starts_at_end_box(graph)).then_some(UP),
        };
        let is_divided = role.link().is_some_and(|link| graph[link].kind.is_interface());
        Outline { rect, is_round, is_divided, best_side }
    }

    /// The page as the router sees it, with `anchor` on its grid.
    fn obstacles(
        &self,
        role: Role,
        spacing: Spacing,
        area: Area,
        anchor: Point,
    ) -> Option<Obstacles> {
        let graph = self.graph;
        let page = &self.page;
        let mut all: Vec<Obstacle> = page.boxes.iter().map(|it| Obstacle::Box(it.rect)).collect();
        for line in &page.connections {
            let is_in_tree = line.role.family(graph).is_some();
            let parts = line.points.windows(2);
            all.extend(parts.map(|ends| Obstacle::Line { from: ends[0], to: ends[1], is_in_tree }));
            all.extend(line.labels.into_iter().flatten().map(Obstacle::Label));
            all.extend(line.end_box.map(Obstacle::Box));
        }
        let marks = page.marks.iter().filter(|mark| mark.rect.width() > 0);
        all.extend(marks.map(|mark| Obstacle::Label(mark.rect)));
        if let Some(family) = role.family(graph) {
            let siblings = graph[family.root].outgoing.iter().filter_map(|&link| self.role(link));
            let waiting = siblings.filter(|&other| {
                other != role && other.family(graph) == Some(family) && !self.is_drawn(other)
            });
            let targets = waiting.filter_map(|other| self.end_rects(other)[1]);
            all.extend(
                targets.map(|rect| Obstacle::Reserved(rect.grown(BRANCH_LENGTH, BRANCH_LENGTH))),
            );
        }
        let near = self.end_rects(role).into_iter().flatten().next()?.grown(FARTHEST, FARTHEST);
        Some(Obstacles::new(self.window(area).intersection(near)?, spacing, anchor, all))
    }

    fn window(&self, area: Area) -> Rect {
        let bounds = self.page.bounds_with_marks();
        // A page lies on its side only if it has to.
        let page = [PAGE, size(PAGE.height, PAGE.width)]
            .into_iter()
            .find(|&page| bounds.size().fits(page));
        let (left, top) = (bounds.left.min(0), bounds.top.min(0));
        match (area, page) {
            (Area::Beyond, _) => bounds.grown(OVERFLOW, OVERFLOW / 4),
            (_, None) => Rect { left, top, ..bounds.grown(BORDER, BORDER) },
            (Area::Page, Some(page)) => Rect::at(
                left.max(bounds.right - page.width),
                top.max(bounds.bottom - page.height),
                page,
            ),
            (Area::Around, Some(page)) => {
                let most = if self.setting.is_some() { OVERFLOW } else { BORDER };
                bounds.grown(
                    most.min(page.width - bounds.width()),
                    most.min(page.height - bounds.height()),
                )
            }
        }
    }
}
