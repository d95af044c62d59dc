//! A trunk beside a column of subtypes or members, which folds into several if it is long.

use super::needs::Needs;
use super::piece::Piece;
use super::plan::{Drafter, End};
use super::request::{Entry, Request};
use super::tree::{BAR_GAP, Branching, STUB, Tree, TreePart};
use crate::geometry::{Point, point};
use crate::text::Wrap;

/// A column that is taller folds, if there is room beside it.
const FOLD_HEIGHT: i32 = 330;
const MOST_COLUMNS: i32 = 4;
/// Between boxes from which nothing hangs.
const LEAF_GAP: i32 = 7;

/// One branch, with its origin at the far end of its stub.
struct Item {
    drawing: Piece,
    kind: ItemKind,
    /// To keep above it.
    gap: i32,
}

impl Item {
    fn width(&self) -> i32 {
        STUB + self.drawing.bounds().right
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ItemKind {
    Leaf,
    Child,
    Fork,
}

impl Drafter<'_, '_> {
    /// A trunk from the origin down, or several joined at the top.
    pub(super) fn column(&mut self, tree: &Tree, width: i32, wrap: Wrap) -> Branching {
        let children = tree.parts.iter().filter_map(|part| match part {
            TreePart::Branch(branch) => self.child_needs(branch.end, wrap),
            TreePart::Fork(_) => None,
        });
        let align = Needs::common(children);
        let request = Request { align, ..Request::new(Entry::Side(0), width - STUB, wrap) };
        let mut items: Vec<_> = tree.parts.iter().map(|part| self.item(part, request)).collect();
        let lengths = arrange(&mut items, if self.style.folds { width } else { 0 });
        let head_room = if lengths.is_some() { 16 } else { 6 };
        let mut drawing = Piece::default();
        let mut trunks = Vec::new();
        for length in lengths.unwrap_or_else(|| vec![items.len()]) {
            let x = if drawing.is_empty() { 0 } else { drawing.bounds().right + BAR_GAP };
            drawing.place(stack(items.drain(..length), head_room), point(x, 0));
            trunks.push(x);
        }
        if !items.is_empty() {
            let top = drawing.bounds().bottom + self.style.gap;
            drawing.place(stack(items.into_iter(), top), Point::default());
        }
        Branching::new(drawing, &trunks)
    }

    fn item(&mut self, part: &TreePart, request: Request) -> Item {
        match part {
            TreePart::Branch(branch) => {
                let (kind, gap) = match branch.end {
                    End::Child(_) => (ItemKind::Child, self.style.gap),
                    _ => (ItemKind::Leaf, LEAF_GAP),
                };
                Item { drawing: self.branch(*branch, request), kind, gap }
            }
            TreePart::Fork(inner) => {
                let column = self.column(inner, request.width, request.wrap);
                let foot = point(0, 16);
                let mut drawing = column.entered_from_left().moved(foot);
                drawing.lead_from(Point::default());
                self.mark(&mut drawing, inner.fork, foot);
                Item { drawing, kind: ItemKind::Fork, gap: self.style.gap }
            }
        }
    }
}

/// Sorts `items`, and gives the lengths of the columns if they fold. Items that are too wide for
/// that come last and belong to no column.
fn arrange(items: &mut [Item], width: i32) -> Option<Vec<usize>> {
    // Plain boxes first and the deepest branch last keep the trunk short.
    let rank = |item: &Item| (item.kind != ItemKind::Leaf, item.drawing.bounds().height() / 120);
    items.sort_by_key(rank);
    fold(items, width).or_else(|| {
        let is_wide = |item: &Item| 2 * item.width() + BAR_GAP > width;
        items.sort_by_key(is_wide);
        let lengths = fold(&items[..items.partition_point(|item| !is_wide(item))], width);
        if lengths.is_none() {
            items.sort_by_key(rank);
        }
        lengths
    })
}

/// Sets `items` from `top` down, beside a trunk that starts at the origin.
fn stack(items: impl ExactSizeIterator<Item = Item>, top: i32) -> Piece {
    let is_alone = items.len() == 1;
    let mut column = Piece::default();
    for Item { mut drawing, kind, gap } in items {
        let top = if column.is_empty() { top } else { column.bounds().bottom + gap };
        // A fork that has a trunk to itself goes straight on from it.
        let stub = if is_alone && kind == ItemKind::Fork { 0 } else { STUB };
        let at = point(stub, top - drawing.bounds().top);
        drawing.lead_from(point(-stub, 0));
        column.place(drawing, at);
    }
    column.lead_from(Point::default());
    column
}

/// The lengths of several columns for `items`, unless one is short enough or no more fit `width`.
fn fold(items: &[Item], width: i32) -> Option<Vec<usize>> {
    let height = |item: &Item| item.drawing.bounds().height() + item.gap;
    let total: i32 = items.iter().map(height).sum();
    (2..=(1 + total / FOLD_HEIGHT).min(MOST_COLUMNS)).rev().find_map(|count| {
        let mut columns = vec![(0, 0); count as usize];
        let mut above = 0;
        for item in items {
            let middle = above + height(item) / 2;
            let (length, widest) = &mut columns[(middle * count / total) as usize];
            *length += 1;
            *widest = item.width().max(*widest);
            above += height(item);
        }
        columns.retain(|&(length, _)| length > 0);
        let needed = columns.iter().map(|(_, widest)| widest + BAR_GAP).sum::<i32>() - BAR_GAP;
        let lengths = columns.iter().map(|&(length, _)| length);
        (columns.len() > 1 && needed <= width).then(|| lengths.collect())
    })
}
