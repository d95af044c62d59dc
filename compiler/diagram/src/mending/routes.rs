//! Asks the router for one line of a page.

use super::Mender;
use crate::geometry::{DOWN, Point, RIGHT, Rect, Size, UP, point, size};
use crate::page::{Connection, Fault, Page, Role, continued_along, open_parts};
use crate::routing::{
    Goal, Labels, Obstacle, Outline, PLAIN_ROUTE, Request, Router, Source, Spacing,
};
use crate::symbols::{PAGE, SHORTEST_ROW, Weight};
use crate::text::Wrap;

/// A trunk that keeps this far from a box has room for a branch to it.
const BRANCH_LENGTH: i32 = 22;
/// No line strays farther than this from its boxes, which also bounds the work on a huge page.
const FARTHEST: i32 = 1050;
/// How far a line may go past the edge of a full page.
const OVERFLOW: i32 = 420;
/// A shared supertype is worth one bend and a short way, but no crossing.
const SHARED_SOURCE_COST: i32 = 340;

/// Where a line may run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Area {
    /// On the page, whose top left corner stays.
    Page,
    /// Also to the left and above, as far as the page has room to spare.
    Around,
    /// Past the edge of the page.
    Beyond,
}

/// How bad a line may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Straight,
    /// Short, and with no crossing.
    Neat,
    Plain,
    Long,
    Any,
}

impl Effort {
    /// The spacings to try, each with the highest cost.
    fn attempts(self) -> &'static [(Spacing, i32)] {
        const ROOMY: Spacing = Spacing::ROOMY;
        const TIGHT: Spacing = Spacing::TIGHT;
        /// A lead and a little more, but no bend.
        const STRAIGHT: i32 = 125;
        /// Up to two bends. Such a line is better cramped than a longer one is roomy.
        const SHORT: i32 = 500;
        /// Across most of a page.
        const NEAT: i32 = 950;
        match self {
            Self::Straight => &[(ROOMY, STRAIGHT)],
            Self::Neat => &[(ROOMY, SHORT), (TIGHT, SHORT), (ROOMY, NEAT)],
            Self::Plain => {
                &[(ROOMY, SHORT), (TIGHT, SHORT), (ROOMY, PLAIN_ROUTE), (TIGHT, PLAIN_ROUTE)]
            }
            Self::Long => &[(ROOMY, PLAIN_ROUTE), (TIGHT, 2 * PLAIN_ROUTE)],
            Self::Any => &[(TIGHT, 6 * PLAIN_ROUTE)],
        }
    }
}

impl Mender<'_> {
    /// Draws the line, and its end box unless that has a place already.
    pub(super) fn route(&mut self, role: Role, area: Area, effort: Effort) -> bool {
        let ends = self.end_rects(role);
        let windows = self.windows(area, ends);
        let mut attempts = effort.attempts().iter();
        let found = attempts.find_map(|&attempt| {
            windows.iter().find_map(|&window| {
                self.find_route(role, ends, window, attempt, effort != Effort::Neat)
            })
        });
        found.map(|page| self.page = page).is_some()
    }

    /// Hangs a subtype from the box that its imported supertype has for another one.
    pub(super) fn join_shared_source(&mut self, role: Role) -> bool {
        let family = role.family(self.graph);
        let lines = self.page.connections.iter();
        let sources =
            lines.filter(|line| family.is_some() && line.role.family(self.graph) == family);
        let [_, Some(target)] = self.end_rects(role) else { return false };
        let nearest =
            sources.filter_map(|line| line.end_box).min_by_key(|rect| rect.distance(target));
        let found = nearest.and_then(|source| {
            let ends = [Some(source), Some(target)];
            let window = *self.windows(Area::Page, ends).first()?;
            self.find_route(role, ends, window, (Spacing::ROOMY, SHARED_SOURCE_COST), false)
        });
        found.map(|page| self.page = page).is_some()
    }

    /// Draws a line on its earlier path, if its labels find other places beside that.
    pub(super) fn follow(&mut self, earlier: &Connection) -> bool {
        let bare = self.with_end_boxes(&Connection { labels: [None; 2], ..earlier.clone() });
        let found =
            bare.into_iter().filter(|line| self.page.admits(self.graph, line)).find_map(|line| {
                let window =
                    *self.windows(Area::Page, self.page.end_rects(self.graph, &line)).first()?;
                let router = Router::new(window, Spacing::TIGHT, self.page.obstacles(self.graph));
                let placed =
                    router.place_labels(&self.labels(line.role), &line.points, line.end_box)?;
                self.page_with(
                    &self.page,
                    Connection { wrap: placed.wrap, labels: placed.rects, ..line },
                )
            });
        found.map(|page| self.page = page).is_some()
    }

    /// `page` with this line, unless that would be a fault.
    pub(super) fn page_with(&self, page: &Page, connection: Connection) -> Option<Page> {
        let mut page = page.clone();
        page.connections.retain(|line| line.role != connection.role);
        if !page.admits(self.graph, &connection) {
            return None;
        }
        let faults_before = page.fork_faults(self.graph).len();
        page.connections.push(connection);
        let faults: Vec<Fault> = page.fork_faults(self.graph);
        (faults.len() <= faults_before).then_some(page)
    }

    fn labels(&self, role: Role) -> Labels {
        Labels { sizes: Wrap::BOTH.map(|wrap| role.label_sizes(self.graph, wrap)) }
    }

    fn find_route(
        &self,
        role: Role,
        ends: [Option<Rect>; 2],
        window: Rect,
        (spacing, highest_cost): (Spacing, i32),
        may_cross: bool,
    ) -> Option<Page> {
        let [from, to] = [0, 1].map(|end| Some(self.outline(role, end, ends[end]?)));
        let branching = self.branching(role, ends[0]);
        let mut labels = self.labels(role);
        if branching.mark.width > 0 {
            labels.sizes = [[branching.mark, Size::default()]; 2];
        }
        // A line from a new end box is sought from its other end.
        let source =
            if branching.may_leave_box { Source::Box(from.or(to)?) } else { Source::Trunks };
        let mut goals = Vec::from_iter(from.and(to).map(Goal::Box));
        if goals.is_empty() {
            let mut sizes =
                Vec::from_iter(Wrap::BOTH.iter().filter_map(|&wrap| self.end_box_size(role, wrap)));
            sizes.dedup();
            goals.extend(sizes.into_iter().map(Goal::Room));
        }
        let mut router = Router::new(window, spacing, self.obstacles(role));
        let corridors: Vec<[Point; 2]> = (self.corridor_lines(role))
            .flat_map(|line| open_parts(&line.points, line.labels.into_iter().flatten()))
            .collect();
        let requests = goals.into_iter().map(|goal| Request {
            corridors: &corridors,
            trunks: &branching.trunks,
            labels,
            highest_cost,
            may_cross,
            ..Request::new(source, goal)
        });
        let mut routes: Vec<_> = requests.filter_map(|request| router.find(&request)).collect();
        routes.sort_by_key(|route| route.cost / 100);
        routes.into_iter().find_map(|mut route| {
            if from.is_none() {
                route.points.reverse();
            }
            let mut others = self.corridor_lines(role);
            let continued = others.find_map(|line| continued_along(&route.points, &line.points));
            let end = ends[usize::from(!role.starts_at_end_box(self.graph))];
            let connection = Connection {
                role,
                points: continued.unwrap_or_else(|| self.with_trunk(role, route.points)),
                wrap: route.labels.wrap,
                labels: if branching.mark.width > 0 { [None; 2] } else { route.labels.rects },
                end_box: role.end_content(self.graph).and(end.or(route.room)),
            };
            self.page_with(&self.page, connection)
        })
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

    fn obstacles(&self, role: Role) -> Vec<Obstacle> {
        let mut obstacles = self.page.obstacles(self.graph);
        if let Some(family) = role.family(self.graph) {
            let siblings = self.graph[family.0].outgoing.iter().filter_map(|&link| self.role(link));
            let waiting = siblings.filter(|&other| {
                other != role && other.family(self.graph) == Some(family) && !self.is_drawn(other)
            });
            let targets = waiting.filter_map(|other| self.end_rects(other)[1]);
            obstacles.extend(
                targets.map(|rect| Obstacle::Reserved(rect.grown(BRANCH_LENGTH, BRANCH_LENGTH))),
            );
        }
        obstacles
    }

    /// The areas to try for a line between these boxes.
    fn windows(&self, area: Area, ends: [Option<Rect>; 2]) -> Vec<Rect> {
        let bounds = self.page.bounds();
        let pages = [PAGE, size(PAGE.height, PAGE.width)].into_iter();
        let mut pages: Vec<Size> = pages.filter(|&page| bounds.size().fits(page)).collect();
        // A page lies on its side only if it has to.
        pages.truncate(if area == Area::Page { 1 } else { 2 });
        let (left, top) = (bounds.left.min(0), bounds.top.min(0));
        let mut windows: Vec<Rect> = Vec::new();
        for page in pages {
            let [least_left, least_top] = [bounds.right - page.width, bounds.bottom - page.height];
            windows.push(Rect::at(left.max(least_left), top.max(least_top), page));
            if area == Area::Around {
                windows.push(Rect::at(bounds.left, bounds.top, page));
                windows.push(Rect::at(
                    (bounds.left + least_left) / 2,
                    (bounds.top + least_top) / 2,
                    page,
                ));
                windows.push(Rect::at(least_left, least_top, page));
            }
        }
        windows.retain(|window| window.contains(bounds));
        if area == Area::Beyond {
            windows = vec![bounds.grown(OVERFLOW, OVERFLOW / 4)];
        } else if windows.is_empty() {
            windows = vec![Rect { left, top, ..bounds.grown(40, 40) }];
        }
        let near = ends.into_iter().flatten().next().unwrap_or(bounds).grown(FARTHEST, FARTHEST);
        windows.into_iter().filter_map(|window| window.intersection(near)).collect()
    }

    /// Draws the line without regard to what is in its way.
    pub(super) fn draw_through(&mut self, role: Role) {
        let [from, to] = self.end_rects(role);
        let reach = role.label_sizes(self.graph, Wrap::Tight)[0].width + SHORTEST_ROW;
        let points = match (from, to) {
            (Some(from), Some(to)) => {
                let [start, end] = [from, to].map(|rect| rect.side_middle(RIGHT));
                let (x, level) =
                    (start.x.max(end.x) + reach, end.y + 7 * i32::from(start.y == end.y));
                vec![start, point(x, start.y), point(x, level), point(end.x, level)]
            }
            (Some(rect), None) | (None, Some(rect)) => {
                let start = rect.side_middle(RIGHT);
                let end = start + RIGHT.times(reach);
                if from.is_some() { vec![start, end] } else { vec![end, start] }
            }
            (None, None) => return,
        };
        let mut connection = Connection::new(self.graph, role, points, Wrap::Tight);
        connection.end_box = self.end_box_size(role, Wrap::Tight).and_then(|size| {
            let placed = if role.starts_at_end_box(self.graph) { from } else { to };
            placed.or(connection.usual_end_box(self.graph, size))
        });
        self.page.connections.retain(|line| line.role != role);
        self.page.connections.push(connection);
    }
}
