//! Connecting: draws the lines that a page lacks, between boxes that have their places.
//!
//! A line can be drawn by several *methods*: on its earlier path, as one more row beside its box, on a
//! route around everything else, as a pair of capsules, and so on. Each has a cost from one table
//! (`costs`), and the cheapest wins (`methods`).
//!
//! Lines are drawn one after another, so an early one may take the room that a later one needs. One
//! loop corrects that. It *takes up* each poor line with those that are in its way, draws the poor
//! one first, and keeps the result if it costs less:
//!
//! ```text
//!   ┌───┐        ┌───┐        ┌───┐ ┌──────┐ ┌───┐
//!   │ a ├──┐  ┌─o│ c │        │ a ├─┘      └o│ c │     a─c has been taken up, and drawn
//!   │   ├──┼──┼─o│   │   =>   │   ├─────────o│   │     again after the line that it crossed.
//!   └───┘  └──┘  └───┘        └───┘          └───┘
//! ```
//!
//! A draft of placement lacks only its loose links. A saved page may lack any line, and first keeps
//! all that still fits (`keeping`).

mod keeping;
mod methods;
mod new_boxes;
mod pushing;
mod routes;
mod rows;
mod sharing;
mod trees;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use self::keeping::{Pushing, Setting};
pub(crate) use self::methods::Method;
use crate::costs;
use crate::geometry::Rect;
use crate::graph::{Graph, LinkId, Reference};
use crate::page::{Aspect, Connection, Fixed, Page, Role};
use crate::path::cross;

/// Lines between boxes that are closer than this are drawn first, as they have the least choice.
const NEAR: i32 = 220;
/// The poor lines of a page are gone through at most this often.
const ROUNDS: usize = 3;

/// Draws lines on one page. It knows a link between two boxes of the page as [`Role::Whole`], even
/// if that is drawn as a pair of capsules.
#[derive(Clone)]
pub(crate) struct Connector<'a> {
    graph: &'a Graph,
    pub(crate) page: Page,
    /// Nothing for a draft, which has no number yet and no place on its page.
    setting: Option<Setting<'a>>,
    /// The lines that the page had before and that did not stay, as they were.
    earlier: BTreeMap<Role, Connection>,
    /// What each line has cost, of those that are free to be drawn again.
    costs: BTreeMap<Role, i32>,
    /// The lines for which there was no room.
    pub(crate) failed: Vec<Role>,
}

impl<'a> Connector<'a> {
    pub(crate) fn new(graph: &'a Graph, page: Page, setting: Option<Setting<'a>>) -> Self {
        let (earlier, costs, failed) = Default::default();
        Self { graph, page, setting, earlier, costs, failed }
    }

    /// The references within a draft count as poor lines.
    pub(crate) fn of_draft(graph: &'a Graph, page: Page) -> Self {
        let mut connector = Self::new(graph, page, None);
        let references = connector.local_references();
        connector.costs = references.map(|link| (Role::Whole(link), costs::REFERENCE)).collect();
        connector
    }

    /// The cost of the lines that have been drawn or have failed.
    pub(crate) fn cost(&self) -> i32 {
        let faults = costs::FAULT.saturating_mul(self.failed.len() as i32);
        self.costs.values().fold(faults, |sum, &cost| sum.saturating_add(cost))
    }

    /// The links that take capsules although both their ends are on this page.
    pub(crate) fn local_references(&self) -> impl Iterator<Item = LinkId> {
        let lines = self.page.connections.iter();
        lines.filter_map(|line| self.page.local_reference(self.graph, line.role))
    }

    /// Gives `roles` plain routes on a draft. Gives up as soon as a bound shows that their cost would
    /// reach `budget`, which may be before the first is routed.
    pub(crate) fn connect_within(&mut self, roles: Vec<Role>, budget: i32) -> bool {
        let mut waiting = self.in_order(roles);
        let mut spare = budget - waiting.iter().map(|&role| self.least_cost(role)).sum::<i32>();
        while let Some(role) = self.next(&mut waiting).filter(|_| spare > 0) {
            spare += self.least_cost(role);
            let limit = if spare > costs::UNROUTED { costs::PLAIN_ROUTE } else { spare };
            if !self.connect(role, Method::PLAIN, limit) {
                self.failed.push(role);
            }
            spare -= self.costs.get(&role).unwrap_or(&costs::UNROUTED);
        }
        spare > 0
    }

    /// A line is as long as its boxes are apart, unless it can share its way with others.
    fn least_cost(&self, role: Role) -> i32 {
        let (graph, [_, to]) = (self.graph, role.ends(self.graph));
        let sources =
            to.into_iter().flat_map(|to| &graph[to].incoming).map(|&link| graph[link].from);
        let may_share = role.family(graph).is_some()
            || role.corridor(graph).is_some()
                && sources.filter(|&other| self.page.has(other)).nth(1).is_some();

        self.distance(role).filter(|_| !may_share).unwrap_or(0).min(costs::UNROUTED)
    }

    /// Draws each of the lines that are `waiting` without a fault, or lists it as failed.
    fn connect_each(&mut self, mut waiting: Vec<Role>, methods: &[Method]) {
        while let Some(role) = self.next(&mut waiting) {
            self.start_tree(role, &waiting);
            if !self.connect(role, methods, costs::FAULT) {
                self.failed.push(role);
            }
        }
    }

    /// Takes up and draws again each poor line, for as long as that makes the page cheaper.
    pub(crate) fn reroute(&mut self, methods: &[Method]) {
        for _ in 0..ROUNDS {
            let before = self.cost();
            for role in self.poor_lines() {
                if !self.is_poor(role) {
                    continue;
                }
                let mut better = self.rerouted(role, Vec::new(), methods);
                // Another draft is a quicker way to make room than taking up more of this one.
                if better.is_none() && self.setting.is_some() {
                    let mut choices = self.lines_in_way_of(role).into_iter();
                    better = choices.find_map(|others| self.rerouted(role, others, methods));
                }
                if let Some(better) = better {
                    *self = better;
                }
            }
            if self.cost() == before {
                break;
            }
        }
    }

    /// The lines of a draft have been found in a good order, so only its references are poor.
    fn is_poor(&self, role: Role) -> bool {
        let most = if self.setting.is_some() { costs::POOR } else { costs::REFERENCE - 1 };
        self.failed.contains(&role) || self.costs.get(&role).is_some_and(|&cost| cost > most)
    }

    /// The longest come first, since they pass the others, which can then join them.
    fn poor_lines(&self) -> Vec<Role> {
        let mut roles: Vec<Role> =
            self.costs.keys().copied().filter(|&role| self.is_poor(role)).collect();
        roles.sort_by_cached_key(|&role| -self.distance(role).unwrap_or(0));
        [self.failed.clone(), roles].concat()
    }

    /// The page after `role` and then the `others` have been drawn again, if it then costs less.
    fn rerouted(&self, role: Role, others: Vec<Role>, methods: &[Method]) -> Option<Self> {
        let mut attempt = self.clone();
        let limit = self.costs.get(&role).copied().unwrap_or(costs::FAULT);
        attempt.failed.retain(|&other| other != role);
        others.iter().chain([&role]).for_each(|&taken| attempt.take_up(taken));
        attempt.connect(role, methods, limit).then_some(())?;
        attempt.connect_each(attempt.in_order(others), methods);
        (attempt.cost() < self.cost()).then_some(attempt)
    }

    /// The sets of lines to take up with `role`, the smallest first: those that are in the way of its
    /// best route, and those that meet its boxes. A line that was kept gives way only to one that
    /// has no room at all, and what the author has set never does.
    fn lines_in_way_of(&self, role: Role) -> Vec<Vec<Role>> {
        let graph = self.graph;
        let has_failed = self.failed.contains(&role);
        let lines =
            self.page.connections.iter().filter(|line| line.is_drawn() && !line.fixed.holds_line());
        let free: Vec<(Role, &Connection)> = (lines.map(|line| (self.wanted(line.role), line)))
            .filter(|(other, _)| *other != role && (has_failed || self.costs.contains_key(other)))
            .collect();
        if free.is_empty() {
            return Vec::new();
        }
        let mut bare = self.clone();
        bare.setting = self.setting.map(|setting| Setting { pushing: Pushing::None, ..setting });
        free.iter().map(|&(other, _)| other).chain([role]).for_each(|other| bare.take_up(other));
        let limit = self.costs.get(&role).map_or(costs::FAULT, |cost| cost - costs::BEND);
        bare.connect(role, Method::DIRECT, limit);
        let best = bare.page.connection(role).filter(|line| line.is_drawn());
        let chosen = |is_chosen: &dyn Fn(&Connection) -> bool| {
            free.iter().filter(|(_, line)| is_chosen(line)).map(|&(other, _)| other).collect()
        };
        let Some(best) = best else { return Vec::new() };
        let hit = |line: &Connection| {
            best.collides_with(line, graph) || cross(&best.points, &line.points)
        };
        let ends = role.ends(graph);
        let meets = |line: &Connection| {
            line.role.ends(graph).iter().any(|end| end.is_some() && ends.contains(end))
        };
        let mut choices: Vec<Vec<Role>> =
            vec![chosen(&hit), chosen(&|line| hit(line) || meets(line))];
        choices.dedup();
        choices.retain(|others| !others.is_empty());
        choices
    }

    /// Removes a line. An end box that has been given its place stays.
    fn take_up(&mut self, role: Role) {
        self.costs.remove(&role);
        let Some(index) =
            self.page.connections.iter().position(|line| self.wanted(line.role) == role)
        else {
            return;
        };
        let line = self.page.connections.remove(index);
        let was_placed =
            self.earlier.get(&role).is_some_and(|it| !it.is_drawn() && it.end_box.is_some());
        if line.role == role && (was_placed || line.fixed.has(Aspect::EndBox)) {
            self.page
                .connections
                .push(Connection { end_box: line.end_box, ..Connection::undrawn(role) });
        }
        if let Some(link) = self.page.local_reference(self.graph, line.role) {
            let reference = Reference::of(self.graph, link);
            if !self.is_used(reference) {
                self.page.connections.retain(|entry| entry.role != Role::Entering(reference));
            }
        }
        if line.role.link().is_some_and(|link| self.graph[link].fork.is_some()) {
            self.page.place_marks(self.graph);
        }
        if self.setting.is_none() && line.role != role || !line.fixed.is_empty() {
            self.earlier.insert(role, line);
        }
    }

    /// Whether a capsule on this page or on another leads to the target of `reference`.
    fn is_used(&self, reference: Reference) -> bool {
        let graph = self.graph;
        graph[reference.target].incoming.iter().any(|&link| {
            let from = graph[link].from;
            Reference::of(graph, link) == reference
                && (!graph[from].repeats && !self.page.has(from)
                    || self.page.connection(Role::Leaving(link)).is_some())
        })
    }

    /// The name that the connector has for a line of the page.
    fn wanted(&self, role: Role) -> Role {
        self.page.local_reference(self.graph, role).map_or(role, Role::Whole)
    }

    /// What the author has set for a line that is to be drawn.
    fn fixed(&self, role: Role) -> Fixed {
        self.earlier.get(&self.wanted(role)).map(|line| line.fixed).unwrap_or_default()
    }

    /// Whether the author has asked for a pair of capsules in place of this line.
    fn takes_capsules(&self, role: Role) -> bool {
        self.earlier
            .get(&role)
            .is_some_and(|line| line.fixed.has(Aspect::Capsules) && line.role != role)
    }

    fn is_drawn(&self, role: Role) -> bool {
        let roles = [Some(role), role.link().map(Role::Leaving)];
        self.page.connections.iter().any(|line| roles.contains(&Some(line.role)) && line.is_drawn())
    }

    /// The boxes at the start and at the end of a line, as far as they have places.
    fn end_rects(&self, role: Role) -> [Option<Rect>; 2] {
        let placed = self.page.connection(role);
        self.page.end_rects(self.graph, placed.unwrap_or(&Connection::undrawn(role)))
    }

    fn distance(&self, role: Role) -> Option<i32> {
        let [from, to] = self.end_rects(role);
        Some(from?.distance(to?))
    }

    /// Short lines, then trees, then lines with new end boxes, then long lines.
    fn in_order(&self, roles: Vec<Role>) -> Vec<Role> {
        let mut roles = Vec::from_iter(BTreeSet::from_iter(roles));
        roles.sort_by_cached_key(|&role| match (self.distance(role), role.family(self.graph)) {
            (Some(distance), None) if distance < NEAR => (0, distance),
            // The longest branch of a tree becomes the trunk for the others.
            (Some(distance), Some(_)) => (1, -distance),
            (None, _) => (2, 0),
            (Some(distance), None) => (3, distance),
        });
        roles
    }

    /// Takes the next line to draw out of those that are `waiting`.
    fn next(&self, waiting: &mut Vec<Role>) -> Option<Role> {
        (!waiting.is_empty()).then(|| waiting.remove(self.farthest_branch(waiting)))
    }
}
