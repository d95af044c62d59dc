//! Makes the boxes of one column equally wide, so that they line up on both sides.
//!
//! ```text
//!   ──o[ STRING ]                 ──o[     STRING     ]
//!   ──o[ length_measure ]   =>    ──o[ length_measure ]
//! ```
//!
//! This comes last and takes only room that is free, so it moves nothing.

use std::collections::BTreeMap;

use crate::geometry::{Point, Rect, Size, size};
use crate::graph::{Graph, NodeId};
use crate::page::{Connection, Page};
use crate::symbols::BoxKind;

/// What a widened box keeps free beside it, and above and below.
const CLEARANCE: Size = size(10, 4);

/// The boxes that the lines of one `node` meet at one `edge`, going right (1) or left (-1).
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Column {
    node: NodeId,
    edge: i32,
    way: i32,
}

pub(super) fn line_up(graph: &Graph, page: &mut Page) {
    let mut columns: BTreeMap<Column, Vec<Rect>> = BTreeMap::new();
    for connection in &page.connections {
        for (column, rect) in columns_met(graph, page, connection) {
            let rects = columns.entry(column).or_default();
            rects.extend((!rects.contains(&rect)).then_some(rect));
        }
    }
    columns.retain(|_, rects| rects.iter().any(|rect| rect.width() != rects[0].width()));
    if columns.is_empty() {
        return;
    }
    page.place_marks(graph);
    let mut taken: Vec<Rect> =
        page.rects().chain(page.marks.iter().map(|mark| mark.rect)).collect();
    for (Column { way, .. }, rects) in columns {
        let widest = rects.iter().map(|rect| rect.width()).max().unwrap_or(0);
        for rect in rects.into_iter().filter(|rect| rect.width() < widest) {
            let added = match way {
                1 => Rect { left: rect.right, right: rect.left + widest, ..rect },
                _ => Rect { left: rect.right - widest, right: rect.left, ..rect },
            };
            let needed = added.grown(CLEARANCE.width, CLEARANCE.height);
            if !taken.iter().any(|&other| other != rect && other.overlaps(needed)) {
                taken.push(added);
                replace(page, rect, rect.union(added));
            }
        }
    }
}

/// The boxes that a line meets from the side, each with the column that it may stand in.
fn columns_met(graph: &Graph, page: &Page, connection: &Connection) -> Vec<(Column, Rect)> {
    let (&[first, second, ..], &[.., before, last]) =
        (&connection.points[..], &connection.points[..])
    else {
        return Vec::new();
    };
    let nodes = connection.role.ends(graph);
    let rects = page.end_rects(graph, connection);
    let ends: [(usize, Point, Point); 2] = [(0, second, first), (1, before, last)];
    let met = ends.into_iter().filter_map(|(end, from, to)| {
        let is_ellipse = nodes[end].is_some_and(|node| graph[node].kind == BoxKind::Constraint);
        // The subtypes of an interfaced entity hang from an end box.
        let node = nodes[1 - end].or_else(|| Some(connection.role.family(graph)?.root))?;
        let column = Column { node, edge: to.x, way: from.towards(to).x };
        (from.y == to.y && !is_ellipse).then_some((column, rects[end]?))
    });
    met.collect()
}

fn replace(page: &mut Page, old: Rect, new: Rect) {
    let end_boxes = page.connections.iter_mut().filter_map(|line| line.end_box.as_mut());
    let boxes = page.boxes.iter_mut().map(|placed| &mut placed.rect);
    for rect in boxes.chain(end_boxes).filter(|rect| **rect == old) {
        *rect = new;
    }
}
