//! Keeps all of a saved page that still fits.

use super::{Earlier, Mender, pushing};
use crate::geometry::{DOWN, RIGHT, Rect, size};
use crate::graph::NodeId;
use crate::page::{Connection, Role};
use crate::text::{LINE_HEIGHT, Wrap};

impl Mender<'_> {
    /// The ways to give an earlier line its end box as that is now, the least changed first.
    pub(super) fn with_end_boxes(&self, earlier: &Connection) -> Vec<Connection> {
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

    pub(super) fn keep(&mut self, earlier: &Connection) -> bool {
        let mut choices = self.with_end_boxes(earlier).into_iter();
        let fitting = choices.find(|connection| self.page.admits(self.graph, connection));
        fitting.map(|connection| self.page.connections.push(connection)).is_some()
    }

    pub(super) fn keep_what_fits(&mut self, earlier: &Earlier) {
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
    pub(super) fn fit_boxes_to_text(&mut self) {
        for node in self.page.boxes.keys().copied().collect::<Vec<_>>() {
            let (symbol, rect) = (&self.graph[node], self.page.boxes[&node]);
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
        self.page.boxes.insert(node, rect);
        for connection in std::mem::take(&mut self.page.connections) {
            if self.page.admits(self.graph, &connection) {
                self.page.connections.push(connection);
            }
        }
    }
}
