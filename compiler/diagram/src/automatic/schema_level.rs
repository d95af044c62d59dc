//! The figure of a schema and the schemas that it interfaces.
//!
//! Up to four interfaced schemas stand around the schema. More hang from a trunk under it.

use std::collections::BTreeMap;

use crate::geometry::{DOWN, LEFT, Point, RIGHT, Rect, UP, point, size};
use crate::graph::{Graph, LinkId, NodeId, SCHEMA_ITSELF};
use crate::page::{Arrangement, Connection, Page, Role};
use crate::symbols::{LEADER, LineKind, PAGE};
use crate::text::Wrap;

/// The shortest line, which leaves room on both sides of an item list.
const REACH: i32 = 48;
const ROW_GAP: i32 = 14;
/// Between a trunk and the corner of the box that it leaves.
const CORNER_GAP: i32 = 12;

pub(crate) fn schema_level(mut graph: Graph) -> Arrangement {
    let interfaced: Vec<NodeId> = graph.unique_nodes().collect();
    let mut figures = Vec::from_iter(star(&graph, &interfaced));
    let mut rest = if figures.is_empty() { &interfaced[..] } else { &[] };
    while !rest.is_empty() {
        figures.push(Trunks::new(&graph, rest).figure(rest));
        rest = &rest[figures.last().map_or(0, |(_, page)| page.boxes.len())..];
    }
    let mut pages = BTreeMap::new();
    for (number, (head, mut page)) in (1..).zip(figures) {
        let links: Vec<LinkId> =
            page.connections.iter().filter_map(|line| line.role.link()).collect();
        page.put(graph.copy(SCHEMA_ITSELF, number as u32, &links), head);
        let corner = page.bounds().corner();
        page.transform(|at| at - corner);
        pages.insert(number, page);
    }
    let mut arrangement = Arrangement::new(graph, pages);
    arrangement.finish();
    arrangement
}

/// The box of `node`, centred on the origin.
fn centred(graph: &Graph, node: NodeId, wrap: Wrap) -> Rect {
    let size = graph[node].size(wrap);
    Rect::at(-size.width / 2, -size.height / 2, size)
}

/// The length of a horizontal line that has room for the item list of `link`.
fn reach(graph: &Graph, link: LinkId) -> i32 {
    REACH + graph[link].label.get(Wrap::Loose).size.width
}

/// The height of a horizontal line that meets `rect` from the side. At the middle, it would seem
/// to run on into the line that divides the box.
fn level(rect: Rect) -> i32 {
    rect.top + rect.height() / 4
}

fn connect(graph: &Graph, page: &mut Page, link: LinkId, points: Vec<Point>) {
    page.connections.push(Connection::new(graph, Role::Whole(link), points.into(), Wrap::Loose));
}

/// Up to four interfaced schemas around the schema, whose box is returned apart. Only the two at its
/// sides can have item lists.
fn star(graph: &Graph, interfaced: &[NodeId]) -> Option<(Rect, Page)> {
    let arms =
        interfaced.iter().map(|&node| <[LinkId; 1]>::try_from(&graph[node].incoming[..]).ok());
    let mut arms: Vec<LinkId> = arms.map(|links| Some(links?[0])).collect::<Option<_>>()?;
    arms.sort_by_key(|&link| reach(graph, link) == REACH);
    if arms.len() > 4 || arms.iter().skip(2).any(|&link| reach(graph, link) > REACH) {
        return None;
    }
    let head = centred(graph, SCHEMA_ITSELF, Wrap::Loose);
    // A tall item list must pass the box above.
    let above = arms.get(3).map_or(0, |&link| centred(graph, graph[link].to, Wrap::Loose).right);
    let mut page = Page::default();
    for (link, way) in arms.into_iter().zip([RIGHT, LEFT, DOWN, UP]) {
        let node = graph[link].to;
        let reach = reach(graph, link);
        let detour = if reach > REACH { (above - head.right).max(0) } else { 0 };
        let mut start = head.side_middle(way);
        let mut rect =
            Rect::entered(start + way.times(reach + detour), way, graph[node].size(Wrap::Loose));
        if way.y == 0 {
            start.y = level(head);
            rect = rect.moved(point(0, start.y - level(rect)));
        }
        connect(graph, &mut page, link, vec![start, start + way.times(reach + detour)]);
        if let Some(list) = page.connections.last_mut().and_then(|line| line.labels[0].as_mut()) {
            *list = list.moved(point(detour * way.x.max(0), 0));
        }
        page.put(node, rect);
    }
    page.bounds().union(head).size().fits(PAGE).then_some((head, page))
}

/// USE and REFERENCE trunks enclose one column of schemas. A single trunk has a column on its
/// right, and may have one on its left for the schemas that have no item list.
struct Trunks<'g> {
    graph: &'g Graph,
    head: Rect,
    /// Of every box in the columns.
    width: i32,
    /// The x of the USE trunk and of the REFERENCE trunk.
    trunks: [i32; 2],
    /// The left edge of each column.
    columns: Vec<i32>,
}

impl<'g> Trunks<'g> {
    fn new(graph: &'g Graph, interfaced: &[NodeId]) -> Self {
        let links = interfaced.iter().flat_map(|&node| &graph[node].incoming);
        let reaches = [LineKind::Use, LineKind::Reference].map(|kind| {
            let of_kind = links.clone().filter(|&&link| graph[link].kind == kind);
            of_kind.map(|&link| reach(graph, link)).max()
        });
        let width =
            interfaced.iter().map(|&node| graph[node].size(Wrap::Loose).width).max().unwrap_or(0);
        let mut head = centred(graph, SCHEMA_ITSELF, Wrap::Loose);
        let (trunks, columns) = if let [Some(left), Some(right)] = reaches {
            if head.right + CORNER_GAP > width / 2 + left.min(right) {
                head = centred(graph, SCHEMA_ITSELF, Wrap::Tight);
            }
            ([-width / 2 - left, width / 2 + right], vec![-width / 2])
        } else {
            let reach = reaches[0].or(reaches[1]).unwrap_or(REACH);
            let has_two = interfaced.len() > 4 && REACH + reach + 2 * width <= PAGE.width;
            ([0, 0], [reach].into_iter().chain(has_two.then_some(-REACH - width)).collect())
        };
        Self { graph, head, width, trunks, columns }
    }

    /// As many of `interfaced` as fit a page, and the box of the schema.
    fn figure(&self, interfaced: &[NodeId]) -> (Rect, Page) {
        let Self { graph, head, .. } = *self;
        let mut page = Page::default();
        // The columns are staggered, so that their branches do not look like one line across the trunk.
        let mut bottoms = [0, 2 * ROW_GAP].map(|shift| head.bottom + ROW_GAP + shift);
        for &node in interfaced {
            let lists =
                graph[node].incoming.iter().map(|&link| graph[link].label_sizes(Wrap::Loose)[0]);
            let tallest = lists.map(|list| list.height).max().unwrap_or(0);
            let column =
                usize::from(self.columns.len() > 1 && tallest == 0 && bottoms[1] < bottoms[0]);
            let height = graph[node].size(Wrap::Loose).height;
            let top = bottoms[column] + (tallest + LEADER.height - height / 4).max(0);
            let rect = Rect::at(self.columns[column], top, size(self.width, height));
            if rect.bottom - head.top > PAGE.height && !page.boxes.is_empty() {
                break;
            }
            bottoms[column] = rect.bottom + ROW_GAP;
            for &link in &graph[node].incoming {
                connect(graph, &mut page, link, self.path(link, rect));
            }
            page.put(node, rect);
        }
        (head, page)
    }

    fn path(&self, link: LinkId, target: Rect) -> Vec<Point> {
        let x = self.trunks[usize::from(self.graph[link].kind == LineKind::Reference)];
        let mut points = match x {
            0 => vec![point(0, self.head.bottom)],
            ..0 => vec![point(self.head.left, level(self.head)), point(x, level(self.head))],
            _ => vec![point(self.head.right, level(self.head)), point(x, level(self.head))],
        };
        let end = if x < target.left { target.left } else { target.right };
        points.extend([point(x, level(target)), point(end, level(target))]);
        points
    }
}
