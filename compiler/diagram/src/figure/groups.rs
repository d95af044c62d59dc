//! Words the boxes of a page, and joins the branches of each tree.

use std::borrow::Cow;

use super::Figure;
use super::shapes::{Align, Shape, Shapes};
use crate::Destination;
use crate::geometry::Rect;
use crate::graph::{Graph, Node, Reference, UNNUMBERED};
use crate::page::{Connection, Content, Role, entry_text};
use crate::path::{Path, common_length, length, section};
use crate::symbols::{BoxKind, LineKind, Tip};
use crate::text::{Text, Wrap, Wrapped};

/// One box, or one line or tree with its labels.
pub(crate) struct Group<'a> {
    pub(crate) subject: Subject<'a>,
    /// In the order of drawing.
    pub(crate) shapes: Vec<Shape<'a>>,
}

pub(crate) enum Subject<'a> {
    Line(LineKind),
    Box { kind: BoxKind, name: Cow<'a, str>, rect: Rect, destination: Option<Destination> },
}

impl Figure {
    /// From the back to the front. Boxes come last, to cover the square ends of thick lines.
    pub(crate) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        let graph = self.graph();
        let mut trees: Vec<Vec<&Connection>> = Vec::new();
        for line in &self.page().connections {
            let is_shared = |first: &Connection| {
                first.is_in_tree_with(line, graph) || first.is_in_corridor_with(line, graph)
            };
            match trees.iter_mut().find(|tree| is_shared(tree[0])) {
                Some(tree) => tree.push(line),
                None => trees.push(vec![line]),
            }
        }
        let lines = trees.into_iter().filter_map(|tree| self.line_group(&tree));
        lines.chain(self.boxes().into_iter().map(|(content, rect)| self.box_group(content, rect)))
    }

    /// Every box, with the subject of a schema-level figure first and the end boxes last.
    pub(super) fn boxes(&self) -> Vec<(Content, Rect)> {
        let graph = self.graph();
        let mut own = self.page().boxes.clone();
        own.sort_by_key(|it| !(graph[it.node].kind == BoxKind::Schema && graph[it.node].is_copy()));
        let own = own.iter().map(|placed| (Content::Node(placed.node), placed.rect));
        own.chain(self.page().end_boxes(graph)).collect()
    }

    fn line_group(&self, tree: &[&Connection]) -> Option<Group<'_>> {
        let graph = self.graph();
        let mut shapes = Shapes::default();
        let (kind, dashed) = match tree[0].role {
            Role::Whole(link) | Role::Leaving(link) => (graph[link].kind, graph[link].dashed),
            Role::Entering(reference) => {
                (graph[*self.shared.first_links.get(&reference)?].kind, false)
            }
        };
        for (index, line) in tree.iter().enumerate() {
            let (points, tip) = own_run(graph, line, &tree[..index]);
            shapes.add_run(points, tip, kind.weight(), dashed);
        }
        for line in tree {
            let Some(link) = line.role.link().map(|link| &graph[link]) else { continue };
            for (rect, text) in line.labels.into_iter().zip([&link.label, &link.inverse]) {
                match rect {
                    Some(room) if kind.is_interface() => {
                        shapes.add_item_list(text.get(line.wrap), room, &line.points)
                    }
                    Some(room) => {
                        shapes.add_text(Cow::Borrowed(text.get(line.wrap)), room, Align::Middle)
                    }
                    None => {}
                }
            }
        }
        for mark in
            self.page().marks.iter().filter(|mark| tree.iter().any(|it| it.role == mark.role))
        {
            shapes.add_text(Cow::Borrowed(&graph[mark.fork].mark), mark.rect, Align::Middle);
        }
        Some(Group { subject: Subject::Line(kind), shapes: shapes.0 })
    }

    /// The kind of a box, and its `data-name`.
    pub(super) fn identity(&self, content: Content) -> (BoxKind, Cow<'_, str>) {
        match content.shown(self.graph()) {
            Content::Node(node) => (self.graph()[node].kind, (&self.graph()[node].name).into()),
            Content::ToPage(reference) => (BoxKind::ToPage, self.reference_name(reference).into()),
            Content::FromPage(reference) => {
                (BoxKind::FromPage, self.reference_name(reference).into())
            }
        }
    }

    /// The page of a reference, and its number there.
    fn reference_numbers(&self, reference: Reference) -> (usize, u32) {
        let page = self.shared.page_numbers.get(&reference.target).copied().unwrap_or_default();
        (page, self.shared.arrangement.numbers.get(&reference).copied().unwrap_or_default())
    }

    fn reference_name(&self, reference: Reference) -> String {
        let (page, number) = self.reference_numbers(reference);
        format!("{page},{number}")
    }

    fn box_group(&self, content: Content, rect: Rect) -> Group<'_> {
        let (graph, (kind, name)) = (self.graph(), self.identity(content));
        let (text, alias, destination) = match content.shown(graph) {
            Content::Node(node) => {
                let Node { text, alias, item, schema, .. } = &graph[node];
                let destination = item.map(Destination::Item).or(schema.map(Destination::Schema));
                (fitted(kind, text, alias, rect), alias, destination)
            }
            Content::ToPage(reference) => {
                let text = fitted(kind, &graph[reference.target].reference, Text::NONE, rect);
                let lines = text.lines.iter().map(|line| line.replace(UNNUMBERED, &name));
                let page = Destination::Page(self.reference_numbers(reference).0);
                (Cow::Owned(Text::new(lines.collect())), Text::NONE, Some(page))
            }
            Content::FromPage(reference) => {
                let (page, number) = self.reference_numbers(reference);
                let sources = self.shared.sources.get(&reference).map_or(&[][..], Vec::as_slice);
                let destination = sources.first().copied().map(Destination::Page);
                (Cow::Owned(entry_text(page, number, sources)), Text::NONE, destination)
            }
        };
        let mut shapes = Shapes::default();
        shapes.add_box(kind, rect, text, alias);
        Group { subject: Subject::Box { kind, name, rect, destination }, shapes: shapes.0 }
    }
}

/// What is left to draw of a line once the `earlier` ones of its tree or corridor are drawn.
fn own_run(graph: &Graph, line: &Connection, earlier: &[&Connection]) -> (Path, Tip) {
    let path = &line.points;
    if !earlier.is_empty() && line.role.corridor(graph).is_some() {
        let shared = earlier.iter().map(|other| line.common_end(other)).max().unwrap_or(0);
        return (section(path, 0, length(path) - shared), Tip::Bare);
    }
    let shared = earlier.iter().map(|other| common_length(path, &other.points)).max().unwrap_or(0);
    (section(path, shared, length(path)), line.role.tip(graph))
}

fn fitted<'t>(kind: BoxKind, text: &'t Wrapped, alias: &Text, rect: Rect) -> Cow<'t, Text> {
    kind.fit(text, alias, rect.size()).unwrap_or_else(|| Cow::Borrowed(text.get(Wrap::Tight)))
}
