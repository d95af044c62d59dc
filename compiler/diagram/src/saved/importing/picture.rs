//! The boxes and lines of a picture, and the room that they need between them.

use super::stretching::{Distance, Tick};
use crate::geometry::{Rect, Size};
use crate::symbols::LABEL_GAP;
use crate::text::LINE_HEIGHT;

/// Two boxes whose middles differ by no more were meant to be in line.
pub(super) const NEARLY_LEVEL: i32 = 7;
/// Room for a trunk with a branch to each side.
const TRUNK_ROOM: i32 = 32;
/// A shorter column is not worth folding.
const LONG_COLUMN: usize = 8;
/// Between a horizontal line and a box under it.
const LANE: i32 = 9;

/// The least distances.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Gaps {
    /// Between two boxes.
    boxes: i32,
    /// Between two boxes that a line joins, besides its label.
    joined: i32,
    /// Between lines that meet one side of a box.
    ports: i32,
    pub(super) may_rearrange: bool,
}

impl Gaps {
    /// From what looks best to what can still be read.
    pub(super) const ALL: [Self; 3] = [
        Self { boxes: 8, joined: 30, ports: 18, may_rearrange: false },
        Self { boxes: 5, joined: 22, ports: 12, may_rearrange: false },
        Self { boxes: 3, joined: 16, ports: 0, may_rearrange: false },
    ];

    pub(super) fn rearranging(self) -> Self {
        Self { may_rearrange: true, ..self }
    }
}

/// A line between two items.
pub(super) struct Join {
    pub(super) ends: [usize; 2],
    /// For each way to wrap it.
    pub(super) label: [Size; 2],
    pub(super) is_branch: bool,
}

pub(super) struct Picture<'a> {
    pub(super) areas: Vec<Rect>,
    /// The ruler of each item down the page.
    pub(super) rulers: Vec<usize>,
    pub(super) joins: &'a [Join],
    pub(super) gaps: Gaps,
}

impl Picture<'_> {
    /// Moves the lower half of a long column of branches beside the upper, if there is room.
    pub(super) fn fold_column(&mut self, source: usize) {
        let branches = self.joins.iter().filter(|join| join.is_branch && join.ends[0] == source);
        // A second column would leave no room for item lists.
        let branches = branches.filter(|join| join.label[0].width == 0);
        let mut leaves: Vec<usize> = branches.map(|join| join.ends[1]).collect();
        leaves
            .retain(|leaf| self.joins.iter().filter(|join| join.ends.contains(leaf)).count() == 1);
        leaves.sort_by_key(|&leaf| self.areas[leaf].top);
        let Some(left) = leaves.get(leaves.len() / 2).map(|&leaf| self.areas[leaf].left) else {
            return;
        };
        leaves.retain(|&leaf| (self.areas[leaf].left - left).abs() <= NEARLY_LEVEL);
        if leaves.len() < LONG_COLUMN {
            return;
        }
        let (upper, lower) = leaves.split_at(leaves.len().div_ceil(2));
        let right = upper.iter().map(|&leaf| self.areas[leaf].right).max().unwrap_or(0);
        let places: Vec<Rect> = (upper.iter().zip(lower))
            .map(|(&beside, &leaf)| {
                Rect::at(right + 2 * TRUNK_ROOM, self.areas[beside].top, self.areas[leaf].size())
            })
            .collect();
        if !places.iter().any(|place| self.areas.iter().any(|area| area.overlaps(*place))) {
            lower.iter().zip(places).for_each(|(&leaf, place)| self.areas[leaf] = place);
        }
    }

    /// Gives the items that horizontal lines join a ruler of their own.
    pub(super) fn free_rows(&mut self) {
        self.rulers = (0..self.areas.len()).collect();
        for join in self.joins {
            if self.level_line(join).is_some() {
                let [old, new] = join.ends.map(|end| self.rulers[end]);
                self.rulers
                    .iter_mut()
                    .filter(|ruler| **ruler == old)
                    .for_each(|ruler| *ruler = new);
            }
        }
    }

    /// Of the top, the middle and the bottom of an item.
    pub(super) fn ticks(&self, index: usize) -> [Tick; 3] {
        let area = self.areas[index];
        [area.top, area.centre().y, area.bottom].map(|at| Tick { at, ruler: self.rulers[index] })
    }

    /// The horizontal line between the two boxes, if they face each other, and the size of its label.
    fn level_line(&self, join: &Join) -> Option<(Rect, Size)> {
        let [mut a, b] = join.ends.map(|end| self.areas[end]);
        if join.is_branch && join.label[0].width > 0 && a.bottom < b.top {
            // An item list stands on the branch from the trunk under its schema.
            a = Rect { left: a.centre().x, right: a.centre().x, bottom: b.bottom, ..a };
        }
        let y = if a.height() < b.height() { a.centre().y } else { b.centre().y };
        let line =
            Rect { left: a.right.min(b.right), right: a.left.max(b.left), top: y, bottom: y };
        let label = join.label[usize::from(join.label[0].width > line.width())];
        (line.width() > 0 && a.top.max(b.top) < y && y < a.bottom.min(b.bottom))
            .then_some((line, label))
    }

    fn pairs(&self) -> impl Iterator<Item = (Rect, Rect)> {
        self.areas.iter().flat_map(|&a| self.areas.iter().map(move |&b| (a, b)))
    }

    pub(super) fn distances_across(&self) -> Vec<(i32, i32, i32)> {
        let beside =
            self.pairs().filter(|(a, b)| a.right < b.left && a.top < b.bottom && b.top < a.bottom);
        let mut distances: Vec<_> = beside
            .map(|(a, b)| (a.right, b.left, (b.left - a.right).clamp(self.gaps.boxes, TRUNK_ROOM)))
            .collect();
        for join in self.joins {
            let [a, b] = join.ends.map(|end| self.areas[end]);
            if let Some((line, label)) = self.level_line(join) {
                distances.push((line.left, line.right, label.width + self.gaps.joined));
            } else if join.is_branch {
                // The trunk runs beside the column of its branches.
                distances.push((a.left, b.left, (b.left - a.left).min(TRUNK_ROOM)));
                distances.push((b.right, a.right, (a.right - b.right).min(TRUNK_ROOM)));
            }
        }
        distances
    }

    pub(super) fn distances_down(&self) -> Vec<Distance> {
        let boxes: Vec<(Rect, usize)> =
            self.areas.iter().copied().zip(self.rulers.clone()).collect();
        let lines: Vec<((Rect, usize), Size)> = (self.joins.iter())
            .filter_map(|join| {
                self.level_line(join)
                    .map(|(line, label)| ((line, self.rulers[join.ends[0]]), label))
            })
            .collect();
        let mut distances = Vec::new();
        for &upper in &boxes {
            let under = boxes.iter().filter(|lower| share_columns(upper.0, lower.0));
            distances.extend(under.map(|&lower| between(upper, lower, self.gaps.boxes)));
        }
        for &(line, label) in &lines {
            let others = boxes.iter().chain(lines.iter().map(|(other, _)| other));
            for &other in others.filter(|other| share_columns(line.0, other.0)) {
                let clearance = if other.0.height() == 0 { LANE } else { self.gaps.boxes };
                let above = LANE.max(label.height + LABEL_GAP + clearance);
                distances.extend([between(other, line, above), between(line, other, LANE)]);
            }
        }
        for join in self.joins {
            let mut ends = join.ends.map(|end| boxes[end]);
            ends.sort_by_key(|end| end.0.top);
            let ([upper, lower], joined) = (ends, self.gaps.joined);
            let least = match share_columns(upper.0, lower.0) {
                true => joined + join.label[0].height,
                false if lower.0.top - upper.0.bottom < joined / 2 => 0,
                // The line has to turn between them.
                false => joined * 3 / 2 + join.label[0].height,
            };
            distances.push(between(upper, lower, least));
        }
        distances
    }

    /// The height that an item needs for the lines that arrive at one of its sides.
    pub(super) fn port_room(&self, index: usize) -> i32 {
        let area = self.areas[index];
        let sources = self.joins.iter().filter(|join| join.ends[1] == index);
        let from_left = sources.filter(|join| self.areas[join.ends[0]].left < area.left).count();
        LINE_HEIGHT + 3 + self.gaps.ports * (from_left.min(3) as i32 - 1)
    }
}

/// From the bottom of one shape to the top of another. Each comes with its ruler.
fn between(upper: (Rect, usize), lower: (Rect, usize), least: i32) -> Distance {
    (Tick { at: upper.0.bottom, ruler: upper.1 }, Tick { at: lower.0.top, ruler: lower.1 }, least)
}

fn share_columns(a: Rect, b: Rect) -> bool {
    a.left < b.right && b.left < a.right
}
