//! The methods to draw one line, and the choice among them.

use super::routes::Area;
use super::{Connector, pushing};
use crate::costs;
use crate::geometry::{DOWN, RIGHT, Rect, point};
use crate::graph::Reference;
use crate::page::{Aspect, Connection, Page, Role};
use crate::path::simplified;
use crate::routing::Spacing;
use crate::symbols::{BoxKind, ROW_PITCH, SHORTEST_ROW};
use crate::text::Wrap;

/// More lines than this that could share a corridor make it worth no more.
const MOST_SHARING: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// On the path that it had, with new places for its labels.
    Earlier,
    /// From the box that its interfaced supertype has for another subtype.
    SharedSource,
    /// As one more row beside its box, or one more branch in a column. This may push others down.
    Row,
    /// Around everything else.
    Route(Spacing, Area),
    /// On from where its capsule stood, which has kept a lane open between its neighbours.
    Onwards(Spacing),
    /// From a box that has grown to make room for it.
    TallerBox,
    /// To a new place for its end box.
    MovedEndBox,
    /// As a pair of capsules.
    Reference,
    /// Without regard to what is in its way.
    Through,
}

const ROOMY_ROUTE: Method = Method::Route(Spacing::ROOMY, Area::Page);
const TIGHT_ROUTE: Method = Method::Route(Spacing::TIGHT, Area::Page);

impl Method {
    pub(super) const PLAIN: &[Self] = &[Self::Route(Spacing::ROOMY, Area::Around)];
    pub(crate) const FROM_CAPSULES: &[Self] = &[Self::Onwards(Spacing::ROOMY)];
    pub(crate) const LAST_CHANCE: &[Self] = &[Self::Onwards(Spacing::TIGHT)];
    /// The methods that change nothing else on the page.
    pub(super) const DIRECT: &[Self] = &[Self::Row, ROOMY_ROUTE, TIGHT_ROUTE];
    /// A method that is often cheap comes early, since each has only to beat those before it.
    pub(super) const ALL: &[Self] = &[
        Self::Earlier,
        Self::SharedSource,
        Self::Row,
        ROOMY_ROUTE,
        TIGHT_ROUTE,
        Self::TallerBox,
        Self::MovedEndBox,
        Self::Reference,
        Self::Route(Spacing::TIGHT, Area::Around),
        Self::Route(Spacing::TIGHT, Area::Beyond),
        Self::Through,
    ];
}

impl Connector<'_> {
    /// Draws a line in the cheapest of `methods`, if that costs less than `limit`.
    pub(super) fn connect(&mut self, role: Role, methods: &[Method], mut limit: i32) -> bool {
        if self.is_drawn(role) {
            return true;
        }
        let mut best = None;
        for &method in methods {
            if let Some(extra_cost) =
                self.extra_cost(method, role).filter(|&extra_cost| extra_cost < limit)
                && let Some((cost, page)) = self.drawn_by(method, role, limit - extra_cost)
                && extra_cost + cost < limit
            {
                (limit, best) = (extra_cost + cost, Some(page));
            }
        }
        let Some(page) = best else { return false };
        self.page = page;
        self.costs.insert(role, limit);
        self.restore_fixed(role);
        true
    }

    /// What a method adds to the cost of the path. Nothing if it does not suit this line.
    fn extra_cost(&self, method: Method, role: Role) -> Option<i32> {
        let graph = self.graph;
        let has_end_box = role.end_content(graph).is_some();
        let is_placed = has_end_box && self.page.connection(role).is_some();
        let is_source = role.starts_at_end_box(graph);
        let new_end_box = match (has_end_box && !is_placed, is_source) {
            (false, _) => 0,
            (true, true) => costs::REPEATED_SOURCE,
            (true, false) => costs::OUT_OF_ROW,
        };
        let fixed = self.fixed(role);
        if fixed.has(Aspect::Capsules) && !has_end_box && method != Method::Through {
            let takes_capsules = self.takes_capsules(role);
            if takes_capsules || method == Method::Reference {
                return (takes_capsules && method == Method::Reference).then_some(0);
            }
        }
        match method {
            Method::Earlier | Method::Onwards(_) => Some(0),
            Method::SharedSource => (is_source && !is_placed).then_some(0),
            Method::Row if is_placed || !has_end_box => None,
            Method::Row => Some(i32::from(is_source) * (new_end_box + costs::SOURCE_IN_ROW)),
            Method::Route(_, Area::Beyond) => Some(costs::FAULT),
            Method::Route(spacing, area) => {
                let shifts = area == Area::Around && self.setting.is_some();
                let is_cramped = spacing == Spacing::TIGHT;
                Some(
                    new_end_box
                        + i32::from(is_cramped) * costs::CRAMPED
                        + i32::from(shifts) * costs::SHIFT,
                )
            }
            Method::TallerBox => self.is_new(role).then_some(costs::TALLER_BOX),
            Method::MovedEndBox => {
                (is_placed && !fixed.has(Aspect::EndBox)).then_some(costs::MOVED_END_BOX)
            }
            Method::Reference
                if has_end_box
                    || role.link().is_some_and(|link| graph[link].kind.is_interface()) =>
            {
                None
            }
            // An author who moves a box expects its lines to follow, even a long way.
            Method::Reference => Some(if self.is_new(role) { 1 } else { 2 } * costs::REFERENCE),
            Method::Through => Some(2 * costs::FAULT),
        }
    }

    /// The page with the line drawn by this method, and the cost of its path.
    fn drawn_by(&self, method: Method, role: Role, limit: i32) -> Option<(i32, Page)> {
        match method {
            Method::Earlier => Some((0, self.on_earlier_path(role)?)),

            Method::SharedSource => self.with_shared_source(role, limit),
            Method::Row => self.with_best_row(role, limit),
            Method::Route(spacing, area) => {
                self.with_route(role, self.end_rects(role), spacing, area, limit)
            }
            Method::Onwards(spacing) => {
                self.with_route_onwards(role, spacing, limit.min(self.longest(role, spacing)))
            }
            Method::TallerBox => self.with_taller_box(role, limit),
            Method::MovedEndBox => {
                let mut attempt = self.clone();
                attempt.page.connections.retain(|line| line.role != role);
                attempt.with_direct_line(role, limit)
            }
            Method::Reference => Some((0, self.with_capsules(role)?)),
            Method::Through => Some((0, self.with_line_through(role)?)),
        }
    }

    fn with_direct_line(mut self, role: Role, limit: i32) -> Option<(i32, Page)> {
        self.connect(role, Method::DIRECT, limit).then(|| (self.costs[&role], self.page))
    }

    /// The most that a line may cost which takes the place of a pair of capsules.
    fn longest(&self, role: Role, spacing: Spacing) -> i32 {
        let corridor = role.corridor(self.graph);
        let sharing = self.local_references().filter(|&link| {
            corridor.is_some() && Role::Whole(link).corridor(self.graph) == corridor
        });
        let bonus = costs::CORRIDOR_BONUS * sharing.count().min(MOST_SHARING) as i32;
        if spacing == Spacing::TIGHT { costs::LONGEST_ROUTE } else { costs::PLAIN_ROUTE + bonus }
    }

    fn with_shared_source(&self, role: Role, limit: i32) -> Option<(i32, Page)> {
        let target = self.end_rects(role)[1]?;
        let sources = self.siblings(role).filter_map(|line| line.end_box);
        let source = sources.min_by_key(|rect| rect.distance(target))?;
        let limit = limit.min(costs::REPEATED_SOURCE + costs::BEND);
        self.with_route(role, [Some(source), Some(target)], Spacing::ROOMY, Area::Page, limit)
    }

    fn with_taller_box(&self, role: Role, limit: i32) -> Option<(i32, Page)> {
        let ends = role.ends(self.graph).into_iter().flatten();
        ends.filter(|&node| self.graph[node].kind == BoxKind::Entity).find_map(|node| {
            let page = pushing::grown(self.graph, &self.page, node, DOWN, ROW_PITCH)?;
            Self { page, ..self.clone() }.with_direct_line(role, limit)
        })
    }

    fn with_capsules(&self, role: Role) -> Option<Page> {
        let link = role.link()?;
        let entry = Role::Entering(Reference::of(self.graph, link));
        let mut attempt = self.clone();
        let earlier = self
            .earlier
            .get(&role)
            .filter(|line| line.role != role && line.fixed.has(Aspect::EndBox));
        if let Some(mut capsule) = earlier.cloned() {
            capsule.clear();
            attempt.keep(&capsule);
        }
        attempt.connect(Role::Leaving(link), Method::ALL, costs::FAULT).then_some(())?;
        // The capsule at the target may now have to list this page too.
        let earlier = attempt.page.connections.extract_if(.., |line| line.role == entry).next();
        if let Some(earlier) = earlier.or_else(|| self.earlier.get(&entry).cloned()) {
            attempt.keep(&earlier);
        }
        attempt.connect(entry, Method::ALL, costs::FAULT).then_some(attempt.page)
    }

    fn with_line_through(&self, role: Role) -> Option<Page> {
        let graph = self.graph;
        let [from, to] = self.end_rects(role);
        let reach = role.label_sizes(graph, Wrap::Tight)[0].width + SHORTEST_ROW;
        let near = from.or(to)?.side_middle(RIGHT);
        let points = match from.and(to).map(|rect| rect.side_middle(RIGHT)) {
            Some(end) => {
                let x = near.x.max(end.x) + reach;
                let level = end.y + 7 * i32::from(near.y == end.y);
                simplified([near, point(x, near.y), point(x, level), point(end.x, level)])
            }
            None if from.is_some() => simplified([near, near + RIGHT.times(reach)]),
            None => simplified([near + RIGHT.times(reach), near]),
        };
        let mut line = Connection::new(graph, role, points, Wrap::Tight);
        let placed = if role.starts_at_end_box(graph) { from } else { to };
        line.end_box = self
            .end_box_size(role, Wrap::Tight)
            .and_then(|size| placed.or(line.usual_end_box(graph, size)));
        let mut page = self.page.clone();
        page.connections.retain(|other| other.role != role);
        page.connections.push(line);
        Some(page)
    }

    /// `page` with this line, unless that would be a fault.
    pub(super) fn page_with(&self, page: &Page, line: Connection) -> Option<Page> {
        if !page.admits(self.graph, &line) {
            return None;
        }
        let is_near_mark =
            |rect: Rect| page.marks.iter().any(|mark| mark.rect.grown(4, 2).overlaps(rect));
        let moves_marks = line.role.family(self.graph).is_some() || line.rects().any(is_near_mark);
        let mut fuller = page.clone();
        fuller.connections.retain(|other| other.role != line.role);
        fuller.connections.push(line);
        if moves_marks {
            fuller.place_marks(self.graph);
        }
        (fuller.faulty_forks().count() <= page.faulty_forks().count()).then_some(fuller)
    }
}
