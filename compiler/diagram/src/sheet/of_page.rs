//! Turns each page into a sheet: words the capsules, and joins the branches of each tree.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Label, Run, Sheet, SheetBox, SheetLine};
use crate::Destination;
use crate::geometry::{Rect, point, spans};
use crate::graph::{Graph, LinkId, Reference, UNNUMBERED};
use crate::page::{Arrangement, Connection, Content, Page, PageNumbers, Role};
use crate::page::{common_length, entry_text, length, section};
use crate::symbols::{BoxKind, LEADER};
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
        let own = page.boxes.iter().map(|(&node, &rect)| {
            (graph.resumed_at(node).map_or(Content::Node(node), Content::FromPage), rect)
        });
        let boxes =
            own.chain(page.end_boxes(graph)).map(|(content, rect)| self.sheet_box(content, rect));
        let mut trees: Vec<Vec<&Connection>> = Vec::new();
        for connection in &page.connections {
            match trees.iter_mut().find(|tree| tree[0].is_in_tree_with(connection, graph)) {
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
            let path = &connection.points;
            let drawn = tree[..index].iter().map(|other| common_length(path, &other.points)).max();
            let points = section(path, drawn.unwrap_or(0), length(path));
            line.runs.push(Run { points, tip: connection.role.tip(graph) });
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

fn fitted(kind: BoxKind, text: &Wrapped, alias: &Text, rect: Rect) -> Text {
    kind.fit(text, alias, rect.size()).unwrap_or(Cow::Borrowed(text.get(Wrap::Tight))).into_owned()
}

/// Shares `room` between an item list and its leader, which points at the line above or below it.
fn add_item_list(line: &mut SheetLine, connection: &Connection, room: Rect, text: Text) {
    let nearest = spans(&connection.points).min_by_key(|part| (part.distance(room), part.height()));
    let (x, level) = (room.left + 4, nearest.unwrap_or(room).top);
    let (top, leader) = match level < room.top {
        true => (room.top + LEADER.height, [point(x, room.bottom), point(x, level + 1)]),
        false => (room.top, [point(x, room.top), point(x, level - 1)]),
    };
    line.leaders.push(leader);
    let rect = Rect::at(room.left + LEADER.width, top, text.size);
    line.labels.push(Label { rect, text, centred: false });
}
