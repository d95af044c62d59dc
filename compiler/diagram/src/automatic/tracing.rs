//! Turns a drawing into a page, by following each line from its source to its target.

use std::collections::BTreeMap;

use crate::drawing::{Drawing, LabelKind, Line, Mark, Segment};
use crate::geometry::{Point, Rect, simplified};
use crate::graph::{Graph, LinkId, Reference};
use crate::page::{Connection, Content, Page, Role, continued_along};

/// A label that rounding has put this near to its usual place goes there, and then needs no saving.
const NEARLY_USUAL: i32 = 2;

/// The marks of one line or tree.
#[derive(Default)]
struct Parts {
    segments: Vec<Segment>,
    labels: Vec<(LabelKind, Rect)>,
}

pub(super) fn page(graph: &Graph, drawing: &Drawing) -> Page {
    let mut page = Page::default();
    let mut boxes: Vec<(Content, Rect)> = Vec::new();
    let mut lines: BTreeMap<Line, Parts> = BTreeMap::new();
    for mark in drawing.marks() {
        match *mark {
            Mark::Box { content, rect, .. } => boxes.push((content, rect)),
            Mark::Segment(segment) => lines.entry(segment.line).or_default().segments.push(segment),
            Mark::Label { line, rect, kind } => {
                lines.entry(line).or_default().labels.push((kind, rect))
            }
        }
    }
    page.boxes.extend(boxes.iter().filter_map(|&(content, rect)| match content {
        Content::Node(node) if !graph[node].repeats => Some((node, rect)),
        _ => None,
    }));
    let tracer = Tracer { graph, boxes };
    // Those that end on a corridor wait for the line that they join.
    let mut waiting = Vec::new();
    for (line, Parts { segments, labels }) in lines {
        match line {
            Line::Of(link) if graph[link].kind.branches() => {
                page.connections.extend(tracer.branches(link, segments));
            }
            _ => {
                let points = simplified(segments.iter().flat_map(|part| [part.from, part.to]));
                match (tracer.single(line, points.clone(), &labels), line) {
                    (None, Line::Of(link)) => waiting.push((link, points, labels)),
                    (connection, _) => page.connections.extend(connection),
                }
            }
        }
    }
    for _ in 0..waiting.len() {
        waiting.retain(|(link, points, labels)| {
            let corridor = Role::Whole(*link).corridor(graph);
            let lines =
                page.connections.iter().filter(|line| line.role.corridor(graph) == corridor);
            let whole = lines.into_iter().find_map(|line| continued_along(points, &line.points));
            let connection = whole.and_then(|whole| tracer.single(Line::Of(*link), whole, labels));
            connection.map(|connection| page.connections.push(connection)).is_none()
        });
    }
    page
}

struct Tracer<'g> {
    graph: &'g Graph,
    boxes: Vec<(Content, Rect)>,
}

impl Tracer<'_> {
    fn box_at(&self, point: Point) -> Option<(Content, Rect)> {
        self.boxes.iter().copied().find(|(_, rect)| rect.touches(point))
    }

    fn single(
        &self,
        line: Line,
        points: Vec<Point>,
        labels: &[(LabelKind, Rect)],
    ) -> Option<Connection> {
        let role = match (line, self.box_at(*points.last()?)?.0) {
            (Line::Entering(link), _) => Role::Entering(Reference::of(self.graph, link)),
            (Line::Of(link), Content::ToPage(_)) => Role::Leaving(link),
            (Line::Of(link), _) => Role::Whole(link),
        };
        let mut connection = self.connection(role, points);
        for &(kind, rect) in labels {
            let (index, wrap) = match kind {
                LabelKind::Name(wrap) => (0, wrap),
                LabelKind::Inverse(wrap) => (1, wrap),
                LabelKind::ForkMark => continue,
            };
            if role.label_sizes(self.graph, wrap) != role.label_sizes(self.graph, connection.wrap) {
                connection.wrap = wrap;
            }
            connection.labels[index] = Some(rect);
        }
        let usual_labels = connection.usual_labels(self.graph);
        for (label, usual) in connection.labels.iter_mut().zip(usual_labels) {
            if label
                .zip(usual)
                .is_some_and(|(a, b)| a.top == b.top && (a.left - b.left).abs() <= NEARLY_USUAL)
            {
                *label = usual;
            }
        }
        Some(connection)
    }

    /// One connection for each box that the tree of `first` reaches.
    fn branches(&self, first: LinkId, mut unseen: Vec<Segment>) -> Vec<Connection> {
        let source = Content::Node(self.graph[first].from);
        let starts_tree = |segment: &mut Segment| {
            self.box_at(segment.from).is_some_and(|(content, _)| content == source)
        };
        let roots = unseen.extract_if(.., starts_tree);
        let mut open: Vec<(Segment, Vec<Point>)> =
            roots.map(|root| (root, vec![root.from])).collect();
        let mut connections = Vec::new();
        while let Some((segment, path)) = open.pop() {
            let target = self.box_at(segment.to);
            if let Some(role) = target.and_then(|(content, _)| self.branch_to(first, content)) {
                connections
                    .push(self.connection(role, simplified([&path[..], &[segment.to]].concat())));
            }
            unseen.retain(|&next| {
                let Some(joint) = joint(segment, next) else { return true };
                open.push((next, [&path[..], &[joint]].concat()));
                false
            });
        }
        connections
    }

    /// The link of the tree of `first` that ends at a box with this content.
    fn branch_to(&self, first: LinkId, content: Content) -> Option<Role> {
        let graph = self.graph;
        let (target, role): (_, fn(LinkId) -> Role) = match content {
            Content::Node(node) => (node, Role::Whole),
            Content::ToPage(reference) => (reference.target, Role::Leaving),
            Content::FromPage(_) => return None,
        };
        let mut links = graph[target].incoming.iter().copied();
        let wanted = (graph[first].from, graph[first].kind);
        links.find(|&link| (graph[link].from, graph[link].kind) == wanted).map(role)
    }

    fn connection(&self, role: Role, points: Vec<Point>) -> Connection {
        let end = if role.starts_at_end_box(self.graph) { points.first() } else { points.last() };
        let end_box = role.end_content(self.graph).and_then(|_| Some(self.box_at(*end?)?.1));
        Connection { role, points, wrap: Default::default(), labels: [None; 2], end_box }
    }
}

/// Where the end of one segment lies on the other.
fn joint(known: Segment, next: Segment) -> Option<Point> {
    let on_known = [next.from, next.to].into_iter().find(|&end| known.rect().touches(end));
    on_known.or_else(|| [known.to, known.from].into_iter().find(|&end| next.rect().touches(end)))
}
