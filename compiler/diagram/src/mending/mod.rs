//! Mending: completes a page whose boxes stand where a layout file puts them.
//!
//! The schema may have changed since the page was saved, or the author may have moved a box. What
//! still fits is kept exactly as it was (`keeping`). Each line that is missing then takes the first
//! of these that works, so that the page changes as little as it can:
//!
//! ```text
//!   1. its earlier path, with new places for the labels
//!   2. a row beside the others,         ┌───┐ id              ┌───┐ id
//!      if it has an end box (`rows`).   │ a ├──o STRING       │ a ├──o STRING
//!      A new line may push what is      └─┳─┘            =>   │   │ new
//!      below it down (`pushing`).         o                   │   ├──o REAL
//!                                       ┌───┐                 └─┳─┘
//!   3. a route around everything        │ b │                   o
//!      else (`routes`)                  └───┘                 ┌───┐
//!   4. a pair of capsules                                     │ b │
//!   5. a route past the edge of the page, or through what is in the way. That is a fault.
//! ```
//!
//! A tree that is missing altogether first tries its usual shape (`trees`). `new_boxes` finds a place for a declaration that the file does not know.

mod keeping;
mod new_boxes;
mod pushing;
mod routes;
mod rows;
mod sharing;
mod trees;

use std::collections::{BTreeMap, BTreeSet};

use self::routes::{Area, Effort};
use crate::geometry::{DOWN, Rect, Size};
use crate::graph::{Graph, LinkId, NodeId, Reference};
use crate::page::{Connection, Page, PageNumbers, Role};
use crate::symbols::{BoxKind, ROW_PITCH, Weight};
use crate::text::Wrap;

/// Lines between boxes that are closer than this are drawn first, as they have the least choice.
const NEAR: i32 = 220;
/// How often the missing lines are drawn again, with those that failed going first.
const RETRIES: usize = 4;

/// The lines of a page as they were saved.
pub(crate) type Earlier = BTreeMap<Role, Connection>;

#[derive(Clone)]
pub(crate) struct Mender<'a> {
    graph: &'a Graph,
    page_numbers: &'a PageNumbers,
    number: usize,
    pub(crate) page: Page,
    /// The links that take capsules although both their ends are on this page.
    referenced: BTreeSet<LinkId>,
}

/// What is known of the lines that are missing.
#[derive(Clone, Copy)]
struct Leeway<'a> {
    earlier: &'a Earlier,
    /// Whether making room for a line may move boxes.
    may_push: &'a dyn Fn(Role) -> bool,
}

impl<'a> Mender<'a> {
    pub(crate) fn new(
        graph: &'a Graph,
        page_numbers: &'a PageNumbers,
        number: usize,
        page: Page,
    ) -> Self {
        let roles: Vec<Role> = page.connections.iter().map(|connection| connection.role).collect();
        let mut mender = Self { graph, page_numbers, number, page, referenced: BTreeSet::new() };
        mender.note_references(roles.into_iter());
        mender
    }

    /// Draws every line of a page that has only its boxes.
    pub(crate) fn mend(&mut self, earlier: &Earlier, may_push: &dyn Fn(Role) -> bool) {
        self.keep_what_fits(earlier);
        self.fit_boxes_to_text();
        let leeway = Leeway { earlier, may_push };
        for role in self.connect_missing(leeway) {
            self.connect_anyhow(role);
        }
        for role in self.missing() {
            self.connect_anyhow(role);
        }
    }

    fn note_references(&mut self, roles: impl Iterator<Item = Role>) {
        for role in roles {
            if let Role::Leaving(link) = role
                && self.page.boxes.contains_key(&self.graph[link].to)
            {
                self.referenced.insert(link);
            }
        }
    }

    fn page_of(&self, node: NodeId) -> Option<usize> {
        let is_here = self.page.boxes.contains_key(&node);
        is_here.then_some(self.number).or_else(|| self.page_numbers.get(&node).copied())
    }

    /// How this page draws a link, unless its target has no page yet.
    fn role(&self, link: LinkId) -> Option<Role> {
        let target = self.graph[link].to;
        if self.graph[target].repeats || self.graph[self.graph[link].from].repeats {
            return Some(Role::Whole(link));
        }
        let is_whole = self.page_of(target)? == self.number
            && !self.referenced.contains(&link)
            && !self.graph[target].is_continuation();
        Some(if is_whole { Role::Whole(link) } else { Role::Leaving(link) })
    }

    fn link_roles(&self) -> Vec<Role> {
        let links = self.page.boxes.keys().flat_map(|&node| self.graph.own_links(node));
        links.filter_map(|link| self.role(link)).collect()
    }

    fn entry_roles(&self) -> Vec<Role> {
        let targets = self.page.boxes.keys().filter(|&&node| !self.graph[node].is_continuation());
        let references = targets.flat_map(|&target| {
            [Weight::Thick, Weight::Thin].map(|weight| Reference { target, weight })
        });
        references
            .filter(|&reference| !self.sources(reference).is_empty())
            .map(Role::Entering)
            .collect()
    }

    /// The pages that use a reference to this page, in order.
    fn sources(&self, reference: Reference) -> Vec<usize> {
        let graph = self.graph;
        let pages = graph[reference.target].incoming.iter().filter_map(|&link| {
            let page = self.page_of(graph[link].from)?;
            let has_capsule = page != self.number || self.referenced.contains(&link);
            (has_capsule && graph[link].kind.weight() == reference.weight).then_some(page)
        });
        Vec::from_iter(pages.collect::<BTreeSet<usize>>())
    }

    fn end_box_size(&self, role: Role, wrap: Wrap) -> Option<Size> {
        let content = role.end_content(self.graph)?;
        Some(content.size(self.graph, wrap, self.number, |reference| self.sources(reference)))
    }

    fn is_drawn(&self, role: Role) -> bool {
        self.page.connection(role).is_some_and(|connection| !connection.points.is_empty())
    }

    /// The boxes at the start and at the end of a line, as far as they have places.
    fn end_rects(&self, role: Role) -> [Option<Rect>; 2] {
        let end_box = self.page.connection(role).and_then(|connection| connection.end_box);
        role.ends(self.graph)
            .map(|end| end.map_or(end_box, |node| self.page.boxes.get(&node).copied()))
    }

    /// The lines that are not drawn yet, in the best order to draw them.
    fn missing(&self) -> Vec<Role> {
        let mut roles = [self.link_roles(), self.entry_roles()].concat();
        roles.retain(|&role| !self.is_drawn(role));
        roles.sort_by_cached_key(|&role| match (self.end_rects(role), role.family(self.graph)) {
            ([Some(from), Some(to)], None) if from.distance(to) < NEAR => {
                (0, from.distance(to), role)
            }
            // The longest branch of a tree becomes the trunk for the others.
            ([Some(from), Some(to)], Some(_)) => (1, -from.distance(to), role),
            ([Some(from), Some(to)], None) => (3, from.distance(to), role),
            _ => (2, 0, role),
        });
        roles
    }

    /// Draws the missing lines within the page, and returns those for which there is no room.
    fn connect_missing(&mut self, leeway: Leeway<'_>) -> Vec<Role> {
        let mut start = self.clone();
        let mut failed = self.connect_in_order(&[], leeway);
        let (mut first, mut newly_failed) = (Vec::new(), failed.clone());
        for retry in 0..RETRIES {
            if failed.is_empty() {
                break;
            }
            first.retain(|role| !newly_failed.contains(role));
            first.splice(0..0, newly_failed);
            if retry > 0 {
                first.iter().for_each(|&role| start.clear_around(role));
            }
            let mut attempt = start.clone();
            newly_failed = attempt.connect_in_order(&first, leeway);
            if newly_failed.len() < failed.len() {
                (*self, failed) = (attempt, newly_failed.clone());
            }
        }
        failed
    }

    fn connect_in_order(&mut self, first: &[Role], leeway: Leeway<'_>) -> Vec<Role> {
        let mut roles = self.missing();
        roles.sort_by_key(|role| {
            first.iter().position(|early| early == role).unwrap_or(first.len())
        });
        let mut failed = Vec::new();
        for index in 0..roles.len() {
            if !first.contains(&roles[index]) {
                let farthest = self.farthest_branch(&roles[index..]);
                roles.swap(index, index + farthest);
            }
            let role = roles[index];
            failed.extend((!self.is_drawn(role) && !self.connect(role, leeway)).then_some(role));
        }
        failed
    }

    /// Drops the lines that take up the sides of the boxes that `role` has to join.
    fn clear_around(&mut self, role: Role) {
        let (graph, ends) = (self.graph, role.ends(self.graph));
        self.page.connections.retain(|line| {
            line.points.is_empty()
                || !line.role.ends(graph).iter().any(|end| end.is_some() && ends.contains(end))
        });
    }

    fn connect(&mut self, role: Role, leeway: Leeway<'_>) -> bool {
        let earlier = leeway.earlier.get(&role).filter(|earlier| !earlier.points.is_empty());
        if earlier.is_some_and(|earlier| self.follow(earlier)) {
            return true;
        }
        let may_push = (leeway.may_push)(role);
        if role.end_content(self.graph).is_some() {
            return self.connect_end_box(role, may_push);
        }
        // An author who moves a box expects its lines to follow, even a long way.
        let effort = if may_push { Effort::Neat } else { Effort::Long };
        self.draw_tree(role)
            || self.route(role, Area::Page, effort)
            || may_push && self.route_from_taller_box(role, effort)
            || may_push && self.route(role, Area::Page, Effort::Plain)
            || self.refer(role, may_push)
            || self.route(role, Area::Page, Effort::Any)
    }

    fn connect_end_box(&mut self, role: Role, may_push: bool) -> bool {
        if self.page.connection(role).is_some() && self.route(role, Area::Page, Effort::Plain) {
            return true;
        }
        self.page.connections.retain(|line| line.role != role);
        role.starts_at_end_box(self.graph)
            && (self.join_shared_source(role) || self.route(role, Area::Page, Effort::Straight))
            || self.add_row(role, may_push)
            || self.route(role, Area::Page, Effort::Neat)
            || may_push && self.route_from_taller_box(role, Effort::Neat)
            || self.route(role, Area::Page, Effort::Plain)
            || self.route(role, Area::Page, Effort::Any)
    }

    /// Makes room for one more line on the sides of a box.
    fn route_from_taller_box(&mut self, role: Role, effort: Effort) -> bool {
        let graph = self.graph;
        let ends = role.ends(graph).into_iter().flatten();
        let found = ends.filter(|&node| graph[node].kind == BoxKind::Entity).find_map(|node| {
            let page = pushing::grown(graph, &self.page, node, DOWN, ROW_PITCH)?;
            let mut attempt = Self { page, ..self.clone() };
            attempt.route(role, Area::Page, effort).then_some(attempt)
        });
        found.map(|attempt| *self = attempt).is_some()
    }

    /// Joins two boxes of this page by a pair of capsules.
    fn refer(&mut self, role: Role, may_push: bool) -> bool {
        let graph = self.graph;
        let Some(link) = role.link().filter(|&link| !graph[link].kind.is_interface()) else {
            return false;
        };
        let mut attempt = self.clone();
        attempt.referenced.insert(link);
        let entry = Role::Entering(Reference::of(graph, link));
        let earlier = attempt.page.connections.extract_if(.., |line| line.role == entry).next();
        let has_entry =
            earlier.is_some_and(|earlier| attempt.keep(&earlier)) && attempt.is_drawn(entry);
        let is_done = attempt.connect_end_box(Role::Leaving(link), may_push)
            && (has_entry || attempt.connect_end_box(entry, may_push));
        if is_done {
            *self = attempt;
        }
        is_done
    }

    /// The last resorts.
    fn connect_anyhow(&mut self, role: Role) {
        if !self.is_drawn(role)
            && !self.route(role, Area::Around, Effort::Any)
            && !self.route(role, Area::Beyond, Effort::Any)
        {
            self.draw_through(role);
        }
    }
}
