//! A trunk beside a column of subtypes or members, which folds into several if it is long.

use super::block::{Entry, Request};
use super::needs::Needs;
use super::plan::{Drafter, End};
use super::tree::{BAR_GAP, Branching, STUB, Tree, TreePart};
use crate::drawing::{Drawing, Line, Segment};
use crate::geometry::{Point, point};
use crate::text::Wrap;

/// A column that is taller folds, if there is room beside it.
const FOLD_HEIGHT: i32 = 330;
const MOST_COLUMNS: i32 = 4;
/// Between boxes from which nothing hangs.
const LEAF_GAP: i32 = 7;

/// One branch, with its origin at the far end of its stub.
struct Item {
    drawing: Drawing,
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
    pub(super) fn column(&mut self, tree: &Tree, line: Line, width: i32, wrap: Wrap) -> Branching {
        let children = tree.parts.iter().filter_map(|part| match part {
            TreePart::Branch(branch) => self.child_needs(branch.end, wrap),
            TreePart::Fork(_) => None,
        });
        let align = Needs::common(children);
        let request = Request { align, ..Request::new(Entry::Side(0), width - STUB, wrap) };
        let mut items: Vec<_> =
            tree.parts.iter().map(|part| self.item(part, line, request)).collect();
        let lengths = arrange(&mut items, if self.style.folds { width } else { 0 });
        let head_room = if lengths.is_some() { 16 } else { 6 };
        let (mut drawing, mut trunks) = (Drawing::default(), Vec::new());
        for length in lengths.unwrap_or_else(|| vec![items.len()]) {
            let x = if drawing.is_empty() { 0 } else { drawing.bounds().right + BAR_GAP };
            let (column, end) = stack(items.drain(..length), line, head_room);
            drawing.place(column, point(x, 0));
            trunks.push(point(x, end));
        }
        if !items.is_empty() {
            let (column, end) =
                stack(items.drain(..), line, drawing.bounds().bottom + self.style.gap);
            drawing.place(column, Point::default());
            trunks[0].y = end;
        }
        for &end in &trunks {
            drawing.add_segment(Segment::trunk(line, point(end.x, 0), end, tree.fork));
        }
        let tops: Vec<i32> = trunks.iter().map(|end| end.x).collect();
        Branching::joining(drawing, &tops, line, tree.fork)
    }

    fn item(&mut self, part: &TreePart, line: Line, request: Request) -> Item {
        match part {
            TreePart::Branch(branch) => {
                let (kind, gap) = match branch.end {
                    End::Child(_) => (ItemKind::Child, self.style.gap),
                    _ => (ItemKind::Leaf, LEAF_GAP),
                };
                Item { drawing: self.end(branch.end, request), kind, gap }
            }
            TreePart::Fork(inner) => {
                let (mut drawing, foot) = (Drawing::default(), point(0, 16));
                drawing.add_segment(Segment::new(line, Point::default(), foot));
                let column = self.column(inner, line, request.width, request.wrap);
                drawing.place(column.entered_from_left(), foot);
                self.mark(&mut drawing, line, inner.fork, foot);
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

/// Sets `items` beside x = 0, from `top` down. Also returns where their trunk has to end.
fn stack(items: impl ExactSizeIterator<Item = Item>, line: Line, top: i32) -> (Drawing, i32) {
    let is_alone = items.len() == 1;
    let (mut column, mut y) = (Drawing::default(), 0);
    for item in items {
        let top = if column.is_empty() { top } else { column.bounds().bottom + item.gap };
        y = top - item.drawing.bounds().top;
        // A fork that has a trunk to itself goes straight on from it.
        let end = point(if is_alone && item.kind == ItemKind::Fork { 0 } else { STUB }, y);
        column.add_segment(Segment::new(line, point(0, y), end));
        column.place(item.drawing, end);
    }
    (column, y)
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
