//! The parallel lines that leave one side of a box, and the boxes that they lead to.

use super::needs::Needs;
use super::piece::{Piece, room_below};
use super::plan::{Drafter, End, Plan, Row};
use super::request::{Alignment, Entry, Request};
use super::{Order, SideUse};
use crate::geometry::{Rect, point};
use crate::graph::{LinkId, NodeId};
use crate::page::Connection;
use crate::path::Path;
use crate::symbols::{LABEL_GAP, ROW_PITCH};

/// Rows that differ by less in depth keep their order.
const DEPTH_STEP: i32 = 60;

/// Drawn rightwards, with the start of its first line at the origin.
#[derive(Default)]
pub(super) struct Side {
    pub(super) drawing: Piece,
    /// From its first line to its last.
    pub(super) span: i32,
    /// All that is in the drawing.
    rects: Vec<Rect>,
}

/// A row that has yet to be set in its side.
struct Drawn {
    end: End,
    /// Whether it has to keep its place among the other rows of which this is true.
    is_ordered: bool,
    drawing: Piece,
    /// From its first line to its last.
    span: i32,
}

impl Side {
    /// Adds a row under the others.
    pub(super) fn stack(&mut self, row: Piece, span: i32, gap: i32) {
        let floor = if self.drawing.is_empty() { 0 } else { self.span + ROW_PITCH };
        let rects = row.rects();
        let y = room_below(&self.rects, &rects, point(0, floor), gap);
        self.rects.extend(rects.into_iter().map(|rect| rect.moved(point(0, y))));
        self.drawing.place(row, point(0, y));
        self.span = y + span;
    }
}

impl Drafter<'_, '_> {
    /// Shares the rows of `plan` between the sides ahead and behind, which have these `widths`.
    pub(super) fn sides(
        &mut self,
        node: NodeId,
        plan: &mut Plan,
        request: Request,
        widths: [i32; 2],
    ) -> [Side; 2] {
        let mut rows = std::mem::take(&mut plan.rows);
        if self.style.order == Order::Compact {
            rows.sort_by_key(|row| row.end.is_child());
        }
        let mut shares = [Vec::new(), Vec::new()];
        match request.sides {
            _ if widths[1] == 0 => shares[0] = rows,
            SideUse::LeavesBehind => {
                let (children, leaves) = rows.into_iter().partition(|row| row.end.is_child());
                shares = [children, leaves];
            }
            _ => {
                let lines = |row: &Row| match row.end {
                    End::Child(child) => self.topic.links(child).len().max(2),
                    _ => row.links.len(),
                };
                let half = rows.iter().map(lines).sum::<usize>().div_ceil(2);
                let mut ahead = 0;
                for row in rows {
                    let is_behind = ahead + lines(&row) / 2 >= half && ahead > 0;
                    ahead += if is_behind { 0 } else { lines(&row) };
                    shares[usize::from(is_behind)].push(row);
                }
            }
        }
        [0, 1].map(|side| self.side(node, &shares[side], widths[side], request))
    }

    fn side(&mut self, node: NodeId, rows: &[Row], width: i32, request: Request) -> Side {
        let wrap = request.wrap;
        let leaf_needs = |row: &Row| self.child_needs(row.end, wrap).filter(|needs| needs.leaf > 0);
        let align = Needs::common(rows.iter().filter_map(leaf_needs));
        let requests: Vec<_> = (rows.iter().zip(self.reaches(rows, width, request)))
            .map(|(row, reach)| {
                let align = if leaf_needs(row).is_some() { align } else { Alignment::default() };
                (reach, Request { align, ..Request::new(Entry::None, width - reach, wrap) })
            })
            .collect();
        let mut drawn: Vec<_> = (rows.iter().zip(requests))
            .map(|(row, (reach, request))| self.row(node, row, reach, request))
            .collect();
        self.order(&mut drawn);
        // A label of several lines, or under its line, needs more air to be read with the right one.
        let mut links = rows.iter().flat_map(|row| &row.links).map(|&link| &self.graph[link]);
        let has_tall_labels = links
            .any(|link| link.label.get(wrap).lines.len() > 1 || !link.inverse.get(wrap).is_empty());
        let leaf_gap = if has_tall_labels { 13 } else { 8 };
        let mut side = Side::default();
        for Drawn { end, drawing, span, .. } in drawn {
            side.stack(drawing, span, if end.is_child() { self.style.gap } else { leaf_gap });
        }
        side
    }

    /// The length of the lines of each row. Boxes line up with those of the siblings, or else with
    /// each other, or just the leaves do.
    fn reaches(&self, rows: &[Row], width: i32, request: Request) -> Vec<i32> {
        let wrap = request.wrap;
        let own = |row: &Row| match row.end {
            // The labels of its links are on other pages.
            End::FromPage(..) => self.reach(&[], wrap),
            _ => self.reach(&row.links, wrap),
        };
        let fits = |row: &Row, reach: i32| reach + self.end_width(row.end, wrap) <= width;
        let leaves = || rows.iter().filter(|row| !row.end.is_child());
        let longest = rows.iter().map(own).max().unwrap_or(0);
        let common = [longest.max(request.align.reach), longest]
            .into_iter()
            .find(|&reach| leaves().all(|row| fits(row, reach)))
            .unwrap_or_else(|| leaves().map(own).max().unwrap_or(0));
        let lines_up = |row: &Row| match row.end {
            End::FromPage(..) => rows.len() > 1 && fits(row, common),
            End::Child(_) => fits(row, common),
            _ => true,
        };
        rows.iter().map(|row| if lines_up(row) { common.max(own(row)) } else { own(row) }).collect()
    }

    fn order(&self, drawn: &mut Vec<Drawn>) {
        // The box need not stretch past the last row, so the deepest goes there. An attribute counts
        // as being as deep as those declared before it, and so stays after them.
        let mut deepest = 0;
        let mut ranked: Vec<(i32, Drawn)> = Vec::with_capacity(drawn.len());
        for row in drawn.drain(..) {
            let mut depth = match row.end {
                End::Child(_) => 1 + row.drawing.bounds().bottom / DEPTH_STEP,
                _ => 0,
            };
            if row.is_ordered {
                deepest = deepest.max(depth);
                depth = deepest;
            }
            ranked.push((depth, row));
        }
        ranked.sort_by_key(|&(depth, _)| depth);
        drawn.extend(ranked.into_iter().map(|(_, row)| row));
        // Boxes that the router has to join stand next to each other.
        for index in 1..drawn.len() {
            let last = drawn[index - 1].end;
            let rest = &drawn[index..];
            let joined = rest.iter().position(|row| !self.links_between(last, row.end).is_empty());
            if let Some(offset) = joined
                && !(rest[offset].is_ordered && rest[..offset].iter().any(|row| row.is_ordered))
            {
                drawn[index..=index + offset].rotate_right(1);
            }
        }
    }

    pub(super) fn links_between(&self, a: End, b: End) -> Vec<LinkId> {
        let (End::Child(a), End::Child(b)) = (a, b) else { return Vec::new() };
        let links = self.topic.links(a).iter().copied();
        links.filter(|&link| self.graph[link].other_end(a) == b).collect()
    }

    fn row(&mut self, node: NodeId, row: &Row, reach: i32, request: Request) -> Drawn {
        let graph = self.graph;
        let wrap = request.wrap;
        let mut lines: Vec<Connection> = Vec::with_capacity(row.links.len());
        let mut y = 0;
        let mut bottom = None;
        for &id in &row.links {
            let role = row.end.role(graph, id);
            let [label, inverse] = role.label_sizes(graph, wrap);
            y = bottom.map_or(0, |bottom: i32| (y + ROW_PITCH).max(bottom + label.height + 13));
            let mut points = Path::from_slice(&[point(0, y), point(reach, y)]);
            if row.end == End::Loop {
                y += inverse.height + 20;
                points.extend([point(reach, y), point(0, y)]);
            } else if graph[id].from != node || matches!(row.end, End::FromPage(..)) {
                points.reverse();
            }
            let has_text_below = inverse.height > 0 && row.end != End::Loop;
            bottom = Some(y + i32::from(has_text_below) * (LABEL_GAP + inverse.height));
            lines.push(Connection::new(graph, role, points, wrap));
        }
        let request = Request { entry: Entry::Side(y), ..request };
        let end_box = self.end_box(row.end, request).map(|rect| rect.moved(point(reach, 0)));
        let mut drawing = self.child(row.end, request).moved(point(reach, 0));
        lines.into_iter().for_each(|line| drawing.add_line(Connection { end_box, ..line }));
        let is_attribute =
            graph[row.links[0]].from == node && !matches!(row.end, End::FromPage(..));
        Drawn {
            end: row.end,
            is_ordered: is_attribute && self.style.order == Order::Declared,
            drawing,
            span: y,
        }
    }
}
