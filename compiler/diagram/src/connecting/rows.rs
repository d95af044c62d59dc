//! Adds a line with its end box as one more row beside a box, or one more branch in a column.

use super::Connector;
use super::pushing::{Anchor, Parts, is_no_worse};
use crate::costs;
use crate::geometry::{LEFT, Point, RIGHT, Rect, point, size};
use crate::graph::NodeId;
use crate::page::{Connection, Page, Role};
use crate::path::{cross, simplified, spans};
use crate::symbols::{LABEL_MARGIN, PAGE, ROW_PITCH, SHORTEST_ROW, fits_page};
use crate::text::Wrap;

/// From the outermost row to the corner of its box.
const CORNER_GAP: i32 = 10;
/// Between a row and a vertical line beside it.
const SIDE_GAP: i32 = 6;
const LONGEST_PUSH: i32 = 90;
/// How far below its best level a row is tried, and in what steps.
const LOWEST: i32 = 180;
const STEP: usize = 4;

/// A shape of row, which can stand at several levels.
#[derive(Clone)]
struct Shape {
    /// The path up to the trunk, or nothing for a row on the side of a box.
    stem: Vec<Point>,
    start: i32,
    end: i32,
    wrap: Wrap,
    /// The width of the end boxes that it lines up with.
    width: i32,
    /// The level of the row that it should follow.
    after: i32,
    best_level: i32,
    cost: i32,
}

impl Connector<'_> {
    /// The page with the cheapest row for `role`, and its cost, which is less than `limit`.
    pub(super) fn with_best_row(&self, role: Role, limit: i32) -> Option<(i32, Page)> {
        let node = role.ends(self.graph).into_iter().flatten().next()?;
        let rect = self.page.rect(node)?;
        let may_push = self.may_push(role);
        let is_branch = role.family(self.graph).is_some() && !role.starts_at_end_box(self.graph);
        let mut shapes =
            if is_branch { self.branch_shapes(role) } else { self.side_shapes(role, node, rect) };
        shapes.sort_by_key(|shape| shape.cost);
        let parts = Parts::new(self.graph, &self.page);

        let mut best: Option<(i32, Page)> = None;
        for shape in &shapes {
            let below = (shape.best_level..shape.best_level + LOWEST).step_by(STEP);
            let anywhere = (rect.top + CORNER_GAP..=rect.bottom - CORNER_GAP)
                .step_by(2)
                .filter(|_| !is_branch);
            let in_order = below.map(|level| (level, level - shape.best_level, may_push));
            for (level, cost, may_push) in
                in_order.chain(anywhere.map(|level| (level, costs::OUT_OF_ORDER, false)))
            {
                let budget = best.as_ref().map_or(limit, |(best, _)| *best) - shape.cost - cost;
                let longest_push = if may_push { LONGEST_PUSH.min(budget - 1) } else { 0 };
                if budget > 0
                    && let Some((extra, page)) =
                        self.with_row(&parts, (role, node), shape, level, longest_push)
                    && extra < budget
                {
                    best = Some((shape.cost + cost + extra, page));
                }
            }
        }
        best
    }

    fn side_shapes(&self, role: Role, node: NodeId, rect: Rect) -> Vec<Shape> {
        if self.graph[node].kind.is_round() {
            return Vec::new();
        }
        let sides = [RIGHT, LEFT].map(|way| (way, self.rows_on(rect, way)));
        let count = |rows: &[(i32, &Connection)]| {
            rows.iter().filter(|(_, row)| row.role.family(self.graph).is_none()).count()
        };
        let fullest = sides.iter().map(|(_, rows)| count(rows)).max().unwrap_or(0);
        let mut shapes = Vec::new();
        for (way, rows) in sides {
            let start = rect.side_middle(way).x;
            let before = rows.iter().filter(|(_, row)| {
                row.role.link() < role.link() && row.role.link().is_some() || role.link().is_none()
            });
            let before = before.max_by_key(|(level, _)| *level);
            let first = rows.iter().min_by_key(|(level, _)| *level);
            let best_level = match (before, first) {
                (Some((level, _)), _) => level + ROW_PITCH,
                (None, Some((level, _))) => *level,
                (None, None) => rect.centre().y,
            };
            let neighbour = rows.iter().filter(|(_, row)| row.points.len() == 2);
            let neighbour = neighbour.min_by_key(|(level, _)| (level - best_level).abs());
            let aligned = neighbour.map(|(_, row)| row.points[0].distance(row.points[1]));
            let width = neighbour.map_or(0, |(_, row)| self.far_width(row, node));
            let side_cost = i32::from(way == LEFT)
                + if count(&rows) < fullest { costs::OTHER_ROW_SIDE } else { 0 };
            for (wrap, wrap_cost) in [(Wrap::Loose, 0), (Wrap::Tight, costs::TIGHT_WRAP)] {
                let labels =
                    role.label_sizes(self.graph, wrap).map(|size| size.width + LABEL_MARGIN);
                let least = labels[0].max(labels[1]).max(SHORTEST_ROW);
                let aligned = aligned.filter(|&reach| reach > least - LABEL_MARGIN / 3);
                for (reach, cost) in
                    [aligned.zip(Some(0)), Some((least, costs::UNALIGNED))].into_iter().flatten()
                {
                    shapes.push(Shape {
                        stem: Vec::new(),
                        start,
                        end: start + way.x * reach,
                        wrap,
                        width: if cost == 0 { width } else { 0 },
                        after: before.map_or(rect.top, |(level, _)| *level),
                        best_level,
                        cost: side_cost + wrap_cost + cost,
                    });
                }
            }
        }
        shapes
    }

    /// The width of the box at the other end of a line of `node`.
    fn far_width(&self, line: &Connection, node: NodeId) -> i32 {
        let far = usize::from(line.role.ends(self.graph)[0] == Some(node));
        self.page.end_rects(self.graph, line)[far].map_or(0, Rect::width)
    }

    /// The lines that meet one side of a box, each with its level.
    fn rows_on(&self, rect: Rect, way: Point) -> Vec<(i32, &Connection)> {
        let x = rect.side_middle(way).x;
        let rows = self.page.connections.iter().filter_map(|line| {
            let mut ends = [line.points.first()?, line.points.last()?].into_iter();
            Some((ends.find(|&&end| end.x == x && rect.touches(end))?.y, line))
        });
        rows.collect()
    }

    /// Under the last branch of each column of the tree.
    fn branch_shapes(&self, role: Role) -> Vec<Shape> {
        let graph = self.graph;
        let fork = role.link().and_then(|link| graph[link].fork);
        let mut lowest: Vec<&[Point]> = Vec::new();
        for line in &self.page.connections {
            let is_sibling = line.role.family(graph) == role.family(graph)
                && line.role.link().is_some_and(|link| graph[link].fork == fork);
            if is_sibling
                && matches!(line.points[..], [.., top, corner, end] if top.y < corner.y && corner.y == end.y)
            {
                lowest.push(&line.points);
            }
        }
        lowest.sort_by_key(|path| {
            (path[path.len() - 2].x, path[path.len() - 1].x, -path[path.len() - 1].y)
        });
        lowest.dedup_by_key(|path| (path[path.len() - 2].x, path[path.len() - 1].x));
        let shapes = lowest.into_iter().flat_map(|path| {
            let (stem, end) = (&path[..path.len() - 1], path[path.len() - 1]);
            let mut lines = self.page.connections.iter();
            let above = lines.find(|line| line.points[..] == *path).and_then(|line| line.end_box);
            [
                (Wrap::Loose, above.map_or(0, Rect::width), 0),
                (Wrap::Loose, 0, costs::UNALIGNED),
                (Wrap::Tight, 0, costs::TIGHT_WRAP),
            ]
            .map(|(wrap, width, cost)| Shape {
                stem: stem.to_vec(),
                start: stem[stem.len() - 1].x,
                end: end.x,
                wrap,
                width,
                after: end.y,
                best_level: end.y + ROW_PITCH - 1,
                cost,
            })
        });
        shapes.collect()
    }

    fn row(&self, role: Role, shape: &Shape, level: i32) -> Option<Connection> {
        let ends = [point(shape.start, level), point(shape.end, level)];
        let mut points = simplified(shape.stem.iter().copied().chain(ends));
        if role.starts_at_end_box(self.graph) {
            points.reverse();
        }
        let mut row = Connection::new(self.graph, role, points, shape.wrap);
        let least = self.end_box_size(role, shape.wrap)?;
        row.end_box =
            row.usual_end_box(self.graph, size(least.width.max(shape.width), least.height));
        Some(row)
    }

    /// The page with the row at `level`, and what that costs in pushing.
    fn with_row(
        &self,
        parts: &Parts<'_>,
        (role, node): (Role, NodeId),
        shape: &Shape,
        level: i32,
        longest_push: i32,
    ) -> Option<(i32, Page)> {
        let row = self.row(role, shape, level)?;
        let own = self.page.rect(node)?;
        let way = (shape.end - shape.start).signum();

        let line = Rect::spanning(point(shape.start + way, level), point(shape.end, level));
        let mut room = vec![line.grown(0, 9)];
        room.extend(row.labels.into_iter().flatten().map(|label| label.grown(3, 4)));
        room.extend(row.end_box.map(|rect| rect.grown(8, 7)));
        let needed = room.iter().copied().reduce(Rect::union)?;
        let is_on_side = shape.stem.is_empty();
        // The rows that are declared later must stay below it.
        let is_later_row = |rect: Rect| {
            is_on_side
                && longest_push > 0
                && rect.height() == 0
                && (shape.after + 1..=level).contains(&rect.top)
                && rect.touches(point(shape.start, rect.top))
        };
        let is_in_the_way = |rect: Rect| {
            rect != own && (is_later_row(rect) || room.iter().any(|part| part.overlaps(rect)))
        };
        let highest = parts.rects().filter(|&rect| is_in_the_way(rect)).map(|rect| rect.top).min();
        let growth = if is_on_side { level + CORNER_GAP - own.bottom } else { 0 };
        let mut distance = highest.map_or(0, |top| needed.bottom - top).max(if growth > 0 {
            growth + 4
        } else {
            0
        });
        distance += distance % 2;
        if distance > longest_push.max(0) {
            return None;
        }
        let page = if distance == 0 {
            self.page_with(&self.page, row)?
        } else {
            let pushed =
                parts.pushed(Anchor { node, grows: growth > 0 }, &is_in_the_way, distance)?;
            let has_stayed = |page: &Page| {
                let ends = page.connections.iter().flat_map(|line| &line.points);
                shape.after == own.top
                    || ends.into_iter().any(|&at| at == point(shape.start, shape.after))
            };
            let page = self.page_with(&pushed, row).filter(has_stayed)?;
            is_no_worse(self.graph, &page, &self.page).then_some(page)?
        };
        if nearly_touches_vertical_line(&page, role) {
            return None;
        }
        let row = page.connection(role)?;
        let is_crossing = page.connections.iter().any(|other| cross(&other.points, &row.points));
        let (before, after) = (self.page.bounds(), page.bounds());
        let is_upright = after.size().fits(PAGE) || !before.size().fits(PAGE);
        let shifts = after.left < before.left.min(0) || after.top < before.top.min(0);
        let fits = is_upright && (fits_page(after.size()) || before.contains(after));
        let cost =
            distance + i32::from(shifts) * costs::SHIFT + i32::from(is_crossing) * costs::CROSSING;
        (fits && (!shifts || longest_push > 0)).then_some((cost, page))
    }
}

/// Whether the end box or a label of a row nearly touches a vertical line, which pushing ignores.
fn nearly_touches_vertical_line(page: &Page, role: Role) -> bool {
    let upright = page.connections.iter().flat_map(|line| spans(&line.points));
    let solids = page.connection(role).into_iter().flat_map(Connection::solids);
    upright
        .filter(|part| part.width() == 0)
        .any(|part| solids.clone().any(|solid| solid.grown(SIDE_GAP, 0).overlaps(part)))
}
