//! Turns each page into a sheet: words the capsules, and joins the branches of each tree.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Label, Run, Sheet, SheetBox, SheetLine};
use crate::Destination;
use crate::geometry::{Rect, point, spans};
use crate::graph::{Graph, LinkId, NodeId, Reference, UNNUMBERED};
use crate::page::{Arrangement, Connection, Content, Page, PageNumbers, Role};
use crate::page::{common_length, entry_text, length, section};
use crate::symbols::{BoxKind, LEADER, Tip};
use crate::text::{Text, Wrap, Wrapped};

/// Each sheet with its page number.
pub(crate) fn sheets(arrangement: &Arrangement) -> Vec<(usize, Sheet)> {
    let Arrangement { graph, pages, numbers } = arrangement;
    let mut first_links: FxHashMap<Reference, LinkId> = FxHashMap::default();
    for connection in pages.values().flat_map(|page| &page.connections) {
        if let Role::Leaving(link) = connection.role {
            let first = first_links.entry(Reference::of(graph, link)).or_insert(link);
            *first = link.min(*first);
        }
    }
    let (page_numbers, sources) = (arrangement.page_numbers(), arrangement.sources());
    let writer = SheetWriter { graph, numbers, page_numbers, sources, first_links };
    pages.iter().map(|(&number, page)| (number, writer.sheet(page))).collect()
}

struct SheetWriter<'a> {
    graph: &'a Graph,
    numbers: &'a FxHashMap<Reference, u32>,
    page_numbers: PageNumbers,
    sources: FxHashMap<Reference, Vec<usize>>,
    /// The line from a capsule takes its kind from the first of the links that it stands for.
    first_links: FxHashMap<Reference, LinkId>,
}

impl SheetWriter<'_> {
    fn sheet(&self, page: &Page) -> Sheet {
        let graph = self.graph;
        let mut page = page.clone();
        page.connections.sort_by_key(|connection| connection.role);
        let mut own: Vec<(&NodeId, &Rect)> = page.boxes.iter().collect();
        // The subject of a schema-level figure comes first.
        own.sort_by_key(|&(&node, _)| {
            !(graph[node].kind == BoxKind::Schema && graph[node].incoming.is_empty())
        });
        let own = own.into_iter().map(|(&node, &rect)| {
            (graph.resumed_at(node).map_or(Content::Node(node), Content::FromPage), rect)
        });
        let boxes =
            own.chain(page.end_boxes(graph)).map(|(content, rect)| self.sheet_box(content, rect));
        let mut trees: Vec<Vec<&Connection>> = Vec::new();
        for connection in &page.connections {
            let shared = trees.iter_mut().find(|tree| {
                tree[0].is_in_tree_with(connection, graph)
                    || tree[0].is_in_corridor_with(connection, graph)
            });
            match shared {
                Some(tree) => tree.push(connection),
                None => trees.push(vec![connection]),
            }
        }
        let marks = page.fork_marks(graph);
        let lines = trees.iter().filter_map(|tree| {
            let mut line = self.line(tree)?;
            for mark in marks.iter().filter(|mark| tree.iter().any(|line| line.role == mark.role)) {
                let text = graph[mark.fork].mark.clone();
                line.labels.push(Label { rect: mark.rect, text, centred: true });
            }
            Some(line)
        });
        Sheet { boxes: boxes.collect(), lines: lines.collect() }
    }

    fn line(&self, tree: &[&Connection]) -> Option<SheetLine> {
        let graph = self.graph;
        let mut line = match tree[0].role {
            Role::Whole(link) | Role::Leaving(link) => {
                SheetLine::new(graph[link].kind, graph[link].dashed)
            }
            Role::Entering(reference) => {
                SheetLine::new(graph[*self.first_links.get(&reference)?].kind, false)
            }
        };
        for (index, connection) in tree.iter().enumerate() {
            line.runs.push(own_run(graph, connection, &tree[..index]));
            let Some(link) = connection.role.link().map(|link| &graph[link]) else { continue };
            for (rect, text) in connection.labels.into_iter().zip([&link.label, &link.inverse]) {
                let Some(rect) = rect else { continue };
                let text = text.get(connection.wrap).clone();
                match link.kind.is_interface() {
                    true => add_item_list(&mut line, connection, rect, text),
                    false => line.labels.push(Label { rect, text, centred: true }),
                }
            }
        }
        Some(line)
    }

    fn sheet_box(&self, content: Content, rect: Rect) -> SheetBox {
        let (kind, reference) = match content {
            Content::ToPage(reference) => (BoxKind::ToPage, reference),
            Content::FromPage(reference) => (BoxKind::FromPage, reference),
            Content::Node(node) => {
                let node = &self.graph[node];
                return SheetBox {
                    kind: node.kind,
                    name: node.name.clone(),
                    rect,
                    text: fitted(node.kind, &node.text, &node.alias, rect),
                    alias: node.alias.clone(),
                    destination: node
                        .item
                        .map(Destination::Item)
                        .or(node.schema.map(Destination::Schema)),
                };
            }
        };
        let page = self.page_numbers.get(&reference.target).copied().unwrap_or_default();
        let number = self.numbers.get(&reference).copied().unwrap_or_default();
        let (name, alias) = (format!("{page},{number}"), Text::default());
        let (text, leads_to) = if kind == BoxKind::ToPage {
            let lines = fitted(kind, &self.graph[reference.target].reference, &alias, rect).lines;
            (
                Text::new(lines.iter().map(|line| line.replace(UNNUMBERED, &name)).collect()),
                Some(page),
            )
        } else {
            let sources = self.sources.get(&reference).map_or(&[][..], Vec::as_slice);
            (entry_text(page, number, sources), sources.first().copied())
        };
        SheetBox { kind, name, rect, text, alias, destination: leads_to.map(Destination::Page) }
    }
}

/// What is left to draw of a line once the `earlier` ones of its tree or corridor are drawn.
fn own_run(graph: &Graph, connection: &Connection, earlier: &[&Connection]) -> Run {
    let path = &connection.points;
    if !earlier.is_empty() && connection.role.corridor(graph).is_some() {
        let shared = earlier.iter().map(|other| connection.common_end(other)).max().unwrap_or(0);
        return Run { points: section(path, 0, length(path) - shared), tip: Tip::Bare };
    }
    let shared = earlier.iter().map(|other| common_length(path, &other.points)).max().unwrap_or(0);
    Run { points: section(path, shared, length(path)), tip: connection.role.tip(graph) }
}

fn fitted(kind: BoxKind, text: &Wrapped, alias: &Text, rect: Rect) -> Text {
    kind.fit(text, alias, rect.size()).unwrap_or(Cow::Borrowed(text.get(Wrap::Tight))).into_owned()
}

/// Shares `room` between an item list and its leader, which points at the line beside it.
fn add_item_list(line: &mut SheetLine, connection: &Connection, room: Rect, text: Text) {
    let nearest = spans(&connection.points).min_by_key(|part| (part.distance(room), part.height()));
    let (part, x, y) = (nearest.unwrap_or(room), room.left + 4, room.top + 3);
    let (top, leader) = match part.height() == 0 {
        true if part.top < room.top => {
            (LEADER.height, [point(x, room.bottom), point(x, part.top + 1)])
        }
        true => (0, [point(x, room.top), point(x, part.top - 1)]),
        false if part.left < room.left => {
            (LEADER.height, [point(room.right, y), point(part.left + 1, y)])
        }
        false => (LEADER.height, [point(room.left, y), point(part.left - 1, y)]),
    };
    line.leaders.push(leader);
    let rect = Rect::at(room.left + LEADER.width, room.top + top, text.size);
    line.labels.push(Label { rect, text, centred: false });
}
