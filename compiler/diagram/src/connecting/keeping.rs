//! Completes a page that was laid out earlier.
//!
//! The schema may have changed since, or the author may have moved a box. All that still fits is kept
//! exactly as it was, and what the author has set is kept even if it does not.

use std::collections::BTreeSet;

use super::{Connector, Method, pushing};
use crate::costs;
use crate::geometry::{DOWN, RIGHT, Rect, Size, size};
use crate::graph::{LinkId, NodeId, Reference};
use crate::page::{Aspect, Connection, NodeBox, Page, PageNumbers, Role};
use crate::text::{LINE_HEIGHT, Wrap};

/// Where a page stands among the others, and how much of it may move.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) number: usize,
    pub(crate) page_numbers: &'a PageNumbers,
    pub(crate) pushing: Pushing,
    /// The lines that the layout file lists. The others are new in the schema.
    pub(crate) known: &'a BTreeSet<Role>,
}

/// Which lines may move boxes to make room for themselves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pushing {
    None,
    NewLines,
    AllLines,
}

impl Connector<'_> {
    /// Keeps the lines that fit, and draws the others.
    pub(crate) fn complete(&mut self) {
        self.keep_what_fits();
        self.fit_boxes_to_text();
        self.page.place_marks(self.graph);
        self.connect_each(self.in_order(self.missing()), Method::ALL);
        self.reroute(Method::ALL);
        self.failed.clear();
        while let Some(&role) = self.missing().first() {
            if !self.connect(role, Method::ALL, 3 * costs::FAULT) {
                break;
            }
        }
    }

    pub(super) fn is_new(&self, role: Role) -> bool {
        self.setting.is_some_and(|it| it.pushing == Pushing::NewLines && !it.known.contains(&role))
    }

    pub(super) fn may_push(&self, role: Role) -> bool {
        self.is_new(role) || self.setting.is_some_and(|it| it.pushing == Pushing::AllLines)
    }

    fn page_of(&self, node: NodeId) -> Option<usize> {
        let Setting { number, page_numbers, .. } = self.setting?;
        if self.page.has(node) { Some(number) } else { page_numbers.get(&node).copied() }
    }

    /// How this page draws a link, unless one of its ends has no page yet.
    pub(super) fn role(&self, link: LinkId) -> Option<Role> {
        let (from, to) = (self.graph[link].from, self.graph[link].to);
        let is_here = |node: NodeId| self.graph[node].repeats || self.page.has(node);
        match is_here(to) && (!self.graph[to].is_continuation() || self.graph[from].repeats) {
            true => is_here(from).then_some(Role::Whole(link)),
            false => self.page_of(to).filter(|_| self.page.has(from)).map(|_| Role::Leaving(link)),
        }
    }

    /// The lines that the page needs and does not have.
    pub(super) fn missing(&self) -> Vec<Role> {
        let links = self.page.nodes().flat_map(|node| self.graph.own_links(node));
        let targets = self.page.nodes().filter(|&node| !self.graph[node].is_continuation());
        let references = targets.flat_map(Reference::to).filter(|&it| !self.sources(it).is_empty());
        let roles = links.filter_map(|link| self.role(link)).chain(references.map(Role::Entering));
        roles.filter(|&role| !self.is_drawn(role)).collect()
    }

    /// The pages that use a reference to this page, in order.
    fn sources(&self, reference: Reference) -> Vec<usize> {
        let graph = self.graph;
        let pages = graph[reference.target].incoming.iter().filter_map(|&link| {
            let from = graph[link].from;
            let has_capsule =
                !self.page.has(from) || self.page.connection(Role::Leaving(link)).is_some();
            self.page_of(from).filter(|_| has_capsule && Reference::of(graph, link) == reference)
        });
        Vec::from_iter(pages.collect::<BTreeSet<usize>>())
    }

    fn number(&self) -> usize {
        self.setting.map_or(1, |setting| setting.number)
    }

    pub(super) fn end_box_size(&self, role: Role, wrap: Wrap) -> Option<Size> {
        let content = role.end_content(self.graph)?;
        Some(content.size(self.graph, wrap, self.number(), |reference| self.sources(reference)))
    }

    /// The ways to give an earlier line its end box as that is now, the least changed first.
    fn with_end_boxes(&self, earlier: &Connection) -> Vec<Connection> {
        let Some(content) = earlier.role.end_content(self.graph) else {
            return vec![Connection { end_box: None, ..earlier.clone() }];
        };
        let saved = earlier.end_box.filter(|rect| {
            content
                .fits(self.graph, rect.size(), self.number(), |reference| self.sources(reference))
        });
        if saved.is_some() && earlier.fixed.has(Aspect::EndBox) {
            return vec![earlier.clone()];
        }
        let usual = Wrap::BOTH
            .map(|wrap| earlier.usual_end_box(self.graph, self.end_box_size(earlier.role, wrap)?));
        let rects = [saved].into_iter().chain(usual).flatten();
        rects.map(|rect| Connection { end_box: Some(rect), ..earlier.clone() }).collect()
    }

    /// Puts an earlier line on the page if it fits, or if the author has set it and it joins its boxes.
    pub(super) fn keep(&mut self, earlier: &Connection) -> bool {
        let graph = self.graph;
        let choices = self.with_end_boxes(earlier);
        let mut kept = choices.iter().find(|line| self.page.admits(graph, line)).cloned();
        if kept.is_none() && earlier.fixed.holds_line() {
            let joining =
                choices.iter().find(|line| line.joins(self.page.end_rects(graph, line))).cloned();
            kept = joining.and_then(|line| {
                let relabelled = self.relabelled(&line).filter(|it| self.page.admits(graph, it));
                let is_held = line.fixed.has(Aspect::Path)
                    || self.page.admits(graph, &Connection { labels: [None; 2], ..line.clone() });
                relabelled.or(is_held.then_some(line))
            });
        }
        let is_kept = kept.is_some();
        // A capsule that the author has placed waits there for its line.
        let waiting = earlier.fixed.has(Aspect::EndBox).then(|| {
            let end_box = choices.first().map_or(earlier.end_box, |it| it.end_box);
            Connection {
                end_box,
                fixed: earlier.fixed.of_new_line(),
                ..Connection::undrawn(earlier.role)
            }
        });
        self.page.connections.extend(kept.or(waiting));
        is_kept
    }

    /// The page with the line on its earlier path, if its labels find other places beside that.
    pub(super) fn on_earlier_path(&self, role: Role) -> Option<Page> {
        let earlier = self
            .earlier
            .get(&self.wanted(role))
            .filter(|line| line.role == role && line.is_drawn())?;
        let bare =
            Connection { labels: [None; 2], fixed: earlier.fixed.of_new_line(), ..earlier.clone() };
        let mut lines = self
            .with_end_boxes(&bare)
            .into_iter()
            .filter(|line| self.page.admits(self.graph, line));
        lines.find_map(|line| self.page_with(&self.page, self.relabelled(&line)?))
    }

    /// Gives a line that has been drawn again what the author had set for it. A label keeps its place
    /// beside one end of the line, if it has room there.
    pub(super) fn restore_fixed(&mut self, role: Role) {
        let wanted = self.wanted(role);
        let index = self.page.connections.iter().position(|line| self.wanted(line.role) == wanted);
        let (Some(earlier), Some(index)) = (self.earlier.get(&wanted), index) else { return };
        let mut line = Connection {
            fixed: earlier.fixed.of_new_line(),
            ..self.page.connections[index].clone()
        };
        let ends = [
            earlier.points.first().zip(line.points.first()),
            earlier.points.last().zip(line.points.last()),
        ];
        let shifts = ends.map(|ends| ends.map(|(&old, &new)| new - old));
        for (label, aspect) in
            Aspect::LABELS.into_iter().enumerate().filter(|&(_, it)| earlier.fixed.has(it))
        {
            let mut choices = shifts.into_iter().flatten().map(|by| {
                let mut choice = Connection { wrap: earlier.wrap, ..line.clone() };
                choice.labels[label] = earlier.labels[label].map(|rect| rect.moved(by));
                choice
            });
            let sizes = |it: &Connection| it.labels.map(|label| label.map(Rect::size));
            if let Some(choice) =
                choices.find(|it| sizes(it) == sizes(earlier) && self.page.admits(self.graph, it))
            {
                line = Connection { fixed: choice.fixed.with(aspect), ..choice };
            }
        }
        self.page.connections[index] = line;
    }

    fn keep_what_fits(&mut self) {
        let graph = self.graph;
        self.page.boxes.retain(|placed| !graph[placed.node].is_unused());
        self.page.boxes.sort_by_key(|placed| placed.node);
        let mut lines = std::mem::take(&mut self.page.connections);
        lines.retain(|line| match line.role {
            Role::Entering(reference) => self.page.has(reference.target),
            Role::Whole(link) | Role::Leaving(link) => {
                self.role(link) == Some(self.wanted(line.role))
            }
        });
        // Where two are in each other's way, the one that is easier to draw elsewhere gives way.
        lines.sort_by_key(|line| {
            let is_placed = !line.is_drawn() || line.fixed.has(Aspect::EndBox);
            let is_entry = line.role.link().is_none();
            let ease = (
                is_entry,
                line.role.end_content(graph).is_none(),
                line.role.family(graph).is_some(),
            );
            (!line.fixed.holds_line(), !is_placed, ease, line.role)
        });
        let is_needed = |this: &Self, line: &Connection| match line.role {
            Role::Entering(reference) => this.is_used(reference) || !line.fixed.is_empty(),
            _ => true,
        };
        for line in lines {
            if !(is_needed(self, &line) && self.keep(&line) && line.is_drawn()) {
                self.earlier.insert(self.wanted(line.role), line);
            }
        }
        let wrong = self.page.fork_spans(graph).into_iter().filter(|span| span.end <= span.start);
        for fork in wrong.map(|span| span.fork).collect::<Vec<_>>() {
            self.page
                .connections
                .retain(|line| !line.is_under(fork, graph) || line.fixed.has(Aspect::Path));
        }
        for reference in self.page.nodes().flat_map(Reference::to).collect::<Vec<_>>() {
            let entry = Role::Entering(reference);
            if self.page.connection(entry).is_some() && self.sources(reference).is_empty() {
                let unused = self.page.connections.extract_if(.., |line| line.role == entry);
                self.earlier.extend(unused.map(|line| (entry, line)));
            }
        }
    }

    /// Enlarges each box whose text has outgrown it.
    fn fit_boxes_to_text(&mut self) {
        for index in 0..self.page.boxes.len() {
            let NodeBox { node, rect, .. } = self.page.boxes[index];
            let symbol = &self.graph[node];
            if symbol.text_in(rect.size()).is_some() {
                continue;
            }
            let taller =
                (1..8).map(|lines| size(rect.width(), rect.height() + (LINE_HEIGHT + 1) * lines));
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
        self.page.put(node, rect);
        for connection in std::mem::take(&mut self.page.connections) {
            if !self.keep(&connection) {
                self.earlier.insert(self.wanted(connection.role), connection);
            }
        }
    }
}
