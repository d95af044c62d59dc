//! Draws a box with all that hangs from it: rows at its sides, a supertype above and a tree below.
//!
//! Each part is drawn by itself and then set clear of the others, so nothing can overlap.

use super::SideUse;
use super::piece::{Piece, room_below};
use super::plan::{Drafter, End, Plan, Row};
use super::request::{Entry, Request};
use super::sides::Side;
use crate::geometry::{Rect, Size, point, size};
use crate::graph::NodeId;
use crate::page::Connection;
use crate::symbols::{CORNER_GAP, Weight};
use crate::text::Wrap;

const GAP_ABOVE: i32 = 30;

impl Drafter<'_, '_> {
    /// The place of the box at the end of a line, if that box belongs to the line.
    pub(super) fn end_box(&self, end: End, request: Request) -> Option<Rect> {
        if matches!(end, End::Child(_) | End::Loop) {
            return None;
        }
        let fits = self.leaf_size(end, request.wrap).width <= request.width;
        let wrap = if fits { request.wrap } else { Wrap::Tight };
        Some(frame(self.leaf_size(end, wrap), request.entry))
    }

    /// The block at the end of a line, which is empty unless the line leads to a child.
    pub(super) fn child(&mut self, end: End, request: Request) -> Piece {
        if let End::Child(node) = end { self.block(node, request) } else { Piece::default() }
    }

    pub(super) fn block(&mut self, node: NodeId, mut request: Request) -> Piece {
        let fits = self.needs(node, Wrap::Loose).width() <= request.width;
        request.wrap = if fits { self.style.wrap } else { Wrap::Tight };
        let needs = self.needs(node, request.wrap);
        let is_aligned = request.align.box_width + needs.side() <= request.width;
        let own = needs.own.max(if is_aligned { request.align.box_width } else { 0 });
        let spare = request.width - own;
        let behind = match request.sides {
            SideUse::LeavesBehind => needs.side(),
            SideUse::Both if 2 * needs.side() <= spare => spare / 2,
            _ => 0,
        };
        let mut plan = self.plan(node, request.wrap, spare - behind, request.width - behind);
        let above = self.take_row_above(node, &mut plan, request.entry);
        let mut sides = self.sides(node, &mut plan, request, [spare - behind, behind]);
        if !plan.family.is_empty() && !plan.members.is_empty() {
            let members = std::mem::take(&mut plan.members);
            let column_at_side = self.column_at_side(&members, spare - behind, request.wrap);
            sides[0].stack(column_at_side, 0, 12);
        }
        let mut drawing = self.assemble(node, own, &plan, sides, request);
        if let Some(above) = above {
            self.add_above(&mut drawing, node, &above, request);
        }
        drawing
    }

    /// The box of `node`, stretched to meet every line of `sides`, and the tree under it.
    pub(super) fn assemble(
        &mut self,
        node: NodeId,
        width: i32,
        plan: &Plan,
        sides: [Side; 2],
        request: Request,
    ) -> Piece {
        let ports = (20 * plan.routed.min(4) as i32 + 16) * i32::from(plan.routed > 1);
        let is_round = self.graph[node].kind.is_round();
        let least =
            self.graph[node].size(request.wrap).height.max(if is_round { 0 } else { ports });
        let height = sides.iter().map(|side| height_for(side.span)).fold(least, i32::max);
        let rect = frame(size(width, height), request.entry);
        // A tall box suits an entity, but makes a type look like the subject of the page.
        if self.graph[node].kind.is_type() {
            self.stretch_of_types += rect.height() - self.graph[node].size(request.wrap).height;
        }
        let mut drawing = Piece::default();
        drawing.add_box(node, rect);
        let [ahead, behind] = sides;
        let first_line = |side: &Side| rect.top + (rect.height() - side.span) / 2;
        let places = [point(rect.right, first_line(&ahead)), point(rect.left, first_line(&behind))];
        drawing.place(ahead.drawing, places[0]);
        drawing.place(behind.drawing.mirrored(self.graph), places[1]);
        for branches in
            [&plan.family, &plan.members].into_iter().filter(|branches| !branches.is_empty())
        {
            self.hang(&mut drawing, rect, is_round, branches, request);
        }
        drawing
    }

    /// Takes the supertype that stands above the box, or failing that the capsule of a root.
    fn take_row_above(&self, node: NodeId, plan: &mut Plan, entry: Entry) -> Option<Row> {
        let is_supertype = |row: &Row| {
            let link = &self.graph[row.links[0]];
            link.kind.weight() == Weight::Thick && link.to == node
        };
        let is_entry = |row: &Row| entry == Entry::None && matches!(row.end, End::FromPage(..));
        let rows = &plan.rows;
        let index = rows.iter().position(is_supertype).or_else(|| rows.iter().position(is_entry));
        index.filter(|_| entry != Entry::Top).map(|index| plan.rows.remove(index))
    }

    fn add_above(&mut self, drawing: &mut Piece, node: NodeId, above: &Row, request: Request) {
        let top = self.end_box(above.end, Request::new(Entry::Top, request.width, request.wrap));
        let (Some(rect), Some(top)) = (drawing.page.rect(node), top) else { return };
        let x = keep_within(drawing, rect, top, rect.centre().x, request);
        let floor = point(-x, top.bottom + GAP_ABOVE - rect.top);
        let top = top.moved(point(x, -room_below(&[top], &drawing.rects(), floor, 10)));
        let stem = rect.centre().x.max(top.left + CORNER_GAP).min(top.right - CORNER_GAP);
        let points = [point(stem, top.bottom), point(stem, rect.top)][..].into();
        let line = Connection::undrawn(above.end.role(self.graph, above.links[0]));
        drawing.add_line(Connection { points, end_box: Some(top), ..line });
    }
}

/// The x nearest to `wanted` at which a part with these `bounds` keeps the block within its width.
pub(super) fn keep_within(
    block: &Piece,
    own: Rect,
    bounds: Rect,
    wanted: i32,
    request: Request,
) -> i32 {
    let left = if request.overhangs { block.bounds().right - request.width } else { own.left };
    let right = block.bounds().left + request.width;
    wanted.min(right - bounds.right).max(left - bounds.left)
}

fn height_for(span: i32) -> i32 {
    if span == 0 { 0 } else { span + 2 * CORNER_GAP }
}

/// A box of at least this size, with the origin where `entry` meets it.
fn frame(least: Size, entry: Entry) -> Rect {
    let Entry::Side(span) = entry else { return Rect::at(-least.width / 2, 0, least) };
    let height = least.height.max(height_for(span));
    // A tall box is entered near its top, or its parent would have to stretch as well.
    let above = if height - span > 130 { 2 * CORNER_GAP } else { (height - span) / 2 };
    Rect::at(0, -above, size(least.width, height))
}
