//! Mending: completes a page whose boxes stand where a layout file puts them.
//!
//! The schema may have changed since the page was saved, or the author may have moved a box. What
//! still fits is kept exactly as it was. Each line that is missing then takes the first of these
//! that works, so that the page changes as little as it can:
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
//! `new_boxes` finds a place for a declaration that the file does not know.

mod new_boxes;
mod pushing;
mod routes;
mod rows;

use std::collections::{BTreeMap, BTreeSet};

use self::routes::{Area, Effort};
use crate::geometry::{DOWN, RIGHT, Rect, Size, size};
use crate::graph::{Graph, LinkId, NodeId, Reference};
use crate::page::{Connection, Page, PageNumbers, Role};
use crate::symbols::{BoxKind, Weight};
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
        let referenced = page.connections.iter().map(|connection| connection.role);
        let mut mender =
            Self { graph, page_numbers, number, page: page.clone(), referenced: BTreeSet::new() };
        mender.note_references(referenced);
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

    /// The ways to give an earlier line its end box as that is now, the least changed first.
    fn with_end_boxes(&self, earlier: &Connection) -> Vec<Connection> {
        let Some(content) = earlier.role.end_content(self.graph) else {
            return vec![Connection { end_box: None, ..earlier.clone() }];
        };
        let saved = earlier.end_box.filter(|rect| {
            content.fits(self.graph, rect.size(), self.number, |reference| self.sources(reference))
        });
        let usual = Wrap::BOTH
            .map(|wrap| earlier.usual_end_box(self.graph, self.end_box_size(earlier.role, wrap)?));
        let rects = [saved].into_iter().chain(usual).flatten();
        rects.map(|rect| Connection { end_box: Some(rect), ..earlier.clone() }).collect()
    }

    fn keep(&mut self, earlier: &Connection) -> bool {
        let mut choices = self.with_end_boxes(earlier).into_iter();
        let fitting = choices.find(|connection| self.page.admits(self.graph, connection));
        fitting.map(|connection| self.page.connections.push(connection)).is_some()
    }

    fn keep_what_fits(&mut self, earlier: &Earlier) {
        let graph = self.graph;
        self.note_references(earlier.keys().copied());
        let mut lines: Vec<&Connection> =
            self.link_roles().iter().filter_map(|role| earlier.get(role)).collect();
        // Where two are in each other's way, the one that is easier to draw elsewhere gives way.
        lines.sort_by_key(|line| {
            (
                !line.points.is_empty(),
                line.role.end_content(graph).is_none(),
                line.role.family(graph).is_some(),
            )
        });
        let (placed, drawn): (Vec<_>, Vec<_>) =
            (self.entry_roles().iter().filter_map(|role| earlier.get(role)))
                .partition(|entry| entry.points.is_empty());
        for line in placed.into_iter().chain(lines) {
            self.keep(line);
        }
        let wrong = self.page.fork_spans(graph).into_iter().filter(|span| span.end <= span.start);
        for fork in wrong.map(|span| span.fork).collect::<Vec<_>>() {
            self.page.connections.retain(|line| !line.is_under(fork, graph));
        }
        self.referenced.retain(|&link| self.page.connection(Role::Leaving(link)).is_some());
        let needed = self.entry_roles();
        self.page
            .connections
            .retain(|line| line.role.link().is_some() || needed.contains(&line.role));
        for entry in drawn.into_iter().filter(|entry| needed.contains(&entry.role)) {
            self.keep(entry);
        }
    }

    /// Enlarges each box whose text has outgrown it.
    fn fit_boxes_to_text(&mut self) {
        for node in self.page.boxes.keys().copied().collect::<Vec<_>>() {
            let (symbol, rect) = (&self.graph[node], self.page.boxes[&node]);
            if symbol.text_in(rect.size()).is_some() {
                continue;
            }
            let taller = (1..8).map(|lines| size(rect.width(), rect.height() + 14 * lines));
            let taller = taller.into_iter().find(|&room| symbol.text_in(room).is_some());
            let mut sizes = Wrap::BOTH.map(|wrap| symbol.size(wrap)).into_iter().chain(taller);
            let grown = sizes.find_map(|wanted| {
                let wider = pushing::grown(
                    self.graph,
                    &self.page,
                    node,
                    RIGHT,
                    wanted.width - rect.width(),
                )?;
                pushing::grown(self.graph, &wider, node, DOWN, wanted.height - rect.height())
            });
            match grown {
                Some(page) => self.page = page,
                None => {
                    let wanted = taller.unwrap_or(symbol.size(Wrap::Tight));
                    self.replace_box(node, rect.union(Rect::at(rect.left, rect.top, wanted)));
                }
            }
        }
    }

    /// Gives `node` this place, and drops the lines that then no longer fit.
    fn replace_box(&mut self, node: NodeId, rect: Rect) {
        self.page.boxes.insert(node, rect);
        for connection in std::mem::take(&mut self.page.connections) {
            if self.page.admits(self.graph, &connection) {
                self.page.connections.push(connection);
            }
        }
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
        roles.retain(|&role| !self.is_drawn(role) && !self.connect(role, leeway));
        roles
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
        let effort = if may_push { Effort::Plain } else { Effort::Long };
        self.route(role, Area::Page, effort)
            || may_push && self.route_from_taller_box(role, effort)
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
            || self.route(role, Area::Page, Effort::Plain)
            || may_push && self.route_from_taller_box(role, Effort::Plain)
            || self.route(role, Area::Page, Effort::Any)
    }

    /// Makes room for one more line on the sides of a box.
    fn route_from_taller_box(&mut self, role: Role, effort: Effort) -> bool {
        let graph = self.graph;
        let ends = role.ends(graph).into_iter().flatten();
        let found = ends.filter(|&node| graph[node].kind == BoxKind::Entity).find_map(|node| {
            let page = pushing::grown(graph, &self.page, node, DOWN, rows::PITCH)?;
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
