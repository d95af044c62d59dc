//! Fits the boxes of a picture to our page, and keeps room between them for lines and labels.
//!
//! First across the page and then down, it lists the distances that must hold between the edges of
//! boxes, and `stretching` finds places that keep them.

use super::stretching::{Distance, stretched};
use crate::geometry::{Rect, Size, point, size};
use crate::symbols::LABEL_GAP;
use crate::text::LINE_HEIGHT;

/// Areas are made this much smaller, so that two that touch have edges of their own.
const TRIM: i32 = 2;
/// A higher box was stretched to meet its lines, and may stretch further.
const STRETCHED: i32 = 40;
/// No text needs a box that is wider or higher.
const LARGEST: Size = size(420, 12 * LINE_HEIGHT);
/// Two boxes whose middles or left edges differ by no more were meant to be in line.
const NEARLY_LEVEL: i32 = 4;
/// Room for a trunk with a branch to each side.
const TRUNK_ROOM: i32 = 32;
/// Between a horizontal line and a box under it, or the corner of a box that it meets.
const LANE: i32 = 9;
/// In hundredths: the size of our text against that of the pictures. An axis that has room shrinks
/// with the other as far as this.
const TEXT_SCALE: i32 = 86;

/// A box of the picture.
pub(super) struct Item<'a> {
    pub(super) area: Rect,
    /// Whether a box of this size holds its text.
    pub(super) fits: Box<dyn Fn(Size) -> bool + 'a>,
    /// The width of its rows that the map does not show, such as those to simple types.
    pub(super) unseen_rows: i32,
}

/// A line between two items.
pub(super) struct Join {
    pub(super) ends: [usize; 2],
    /// For each way to wrap it.
    pub(super) label: [Size; 2],
    pub(super) is_branch: bool,
}

/// The least distances.
#[derive(Clone, Copy)]
pub(super) struct Gaps {
    /// Between two boxes.
    boxes: i32,
    /// Between two boxes that a line joins, besides its label.
    joined: i32,
    /// Between lines that meet one side of a box.
    ports: i32,
}

impl Gaps {
    /// From what looks best to what can still be read.
    pub(super) const ALL: [Self; 4] = [
        Self { boxes: 8, joined: 32, ports: 18 },
        Self { boxes: 5, joined: 24, ports: 14 },
        Self { boxes: 3, joined: 20, ports: 12 },
        Self { boxes: 2, joined: 16, ports: 10 },
    ];
}

struct Picture<'a> {
    items: &'a [Item<'a>],
    areas: Vec<Rect>,
    joins: &'a [Join],
    gaps: Gaps,
}

/// The distances along one axis. The item `n` has the edges `2n` and `2n + 1`.
#[derive(Default)]
struct Distances(Vec<Distance>);

/// A place that lies a given distance past an edge.
#[derive(Clone, Copy)]
struct Mark {
    edge: usize,
    offset: i32,
}

fn start(item: usize) -> Mark {
    Mark { edge: 2 * item, offset: 0 }
}

fn end(item: usize) -> Mark {
    Mark { edge: 2 * item + 1, offset: 0 }
}

impl Distances {
    fn at_least(&mut self, from: Mark, to: Mark, least: i32) {
        self.0.push(Distance {
            from: from.edge,
            to: to.edge,
            least: least + from.offset - to.offset,
        });
    }

    fn exactly(&mut self, from: Mark, to: Mark, distance: i32) {
        self.at_least(from, to, distance);
        self.at_least(to, from, -distance);
    }
}

/// The place of each item on a page of the size `page`.
pub(super) fn spaced(items: &[Item<'_>], joins: &[Join], gaps: Gaps, page: Size) -> Vec<Rect> {
    let picture = Picture { items, areas: trimmed(items), joins, gaps };
    let whole = picture.areas.iter().copied().fold(Rect::at(0, 0, size(1, 1)), Rect::union);
    let fitting = [100 * page.width / whole.right, 100 * page.height / whole.bottom];
    let [across, down] =
        fitting.map(|own| own.min(fitting[0].min(fitting[1]).clamp(TEXT_SCALE, 100)));

    let mut edges: Vec<i32> =
        picture.areas.iter().flat_map(|area| [area.left, area.right]).collect();
    edges.push(0);
    let columns = stretched(&edges, &picture.distances_across(across).0, across, page.width);
    let mut rects: Vec<Rect> =
        columns.chunks_exact(2).map(|x| Rect::at(x[0], 0, size(x[1] - x[0], 0))).collect();

    let edges: Vec<i32> = picture.areas.iter().flat_map(|area| [area.top, area.bottom]).collect();
    let rows = stretched(&edges, &picture.distances_down(&rects, down).0, down, page.height);
    for (rect, y) in rects.iter_mut().zip(rows.chunks_exact(2)) {
        (rect.top, rect.bottom) = (y[0], y[1]);
    }
    rects
}

/// The areas apart from each other.
fn trimmed(items: &[Item<'_>]) -> Vec<Rect> {
    let mut areas: Vec<Rect> = Vec::new();
    for item in items {
        let inner = item.area.grown(-TRIM, -TRIM);
        let mut area =
            Rect::at(inner.left, inner.top, size(inner.width().max(2), inner.height().max(2)));
        while let Some(other) = areas.iter().find(|other| other.grown(1, 1).overlaps(area)) {
            area = area.moved(point(0, other.bottom + 1 - area.top));
        }
        areas.push(area);
    }
    areas
}

impl Picture<'_> {
    /// The last edge is that of the page.
    fn distances_across(&self, scale: i32) -> Distances {
        let mut distances = Distances::default();
        let areas = &self.areas;
        for (index, (item, a)) in self.items.iter().zip(areas).enumerate() {
            let width = even(item.least_width().max(a.width() * scale / 100));
            distances.exactly(start(index), end(index), width);
            let unseen = item.unseen_rows * i32::from(self.gaps.ports > 10);
            distances.at_least(end(index), start(areas.len()), unseen);
            for (other, b) in areas.iter().enumerate() {
                if a.right < b.left && share_rows(a.grown(0, LANE), *b) {
                    let room = TRUNK_ROOM.max(item.unseen_rows);
                    let gap = (b.left - a.right).clamp(self.gaps.boxes, room);
                    distances.at_least(end(index), start(other), gap);
                } else if (a.left - b.left).abs() <= NEARLY_LEVEL / 2 && a.distance(*b) < TRUNK_ROOM
                {
                    distances.at_least(start(index), start(other), 0);
                }
            }
        }
        for join in self.joins {
            let [from, to] = join.ends;
            let [left, right] =
                if areas[from].left < areas[to].left { [from, to] } else { [to, from] };
            let (a, b) = (areas[left], areas[right]);
            if let Some(label) = self.level_label(join) {
                distances.at_least(end(left), start(right), label.width + self.gaps.joined);
            } else if join.is_branch {
                // The trunk runs beside the column of its branches.
                let list = if join.label[0].width > 0 {
                    join.label[0].width + TRUNK_ROOM + self.gaps.joined
                } else {
                    0
                };
                let indent = (b.left - a.left).min(TRUNK_ROOM).max(list);
                distances.at_least(start(left), start(right), indent);
            }
            if share_columns(a, b) {
                distances.at_least(start(right), end(left), (a.right - b.left).min(TRUNK_ROOM));
            }
        }
        distances
    }

    /// `columns` has the places across the page.
    fn distances_down(&self, columns: &[Rect], scale: i32) -> Distances {
        let mut distances = Distances::default();
        let areas = &self.areas;
        let gaps = self.gaps;
        let mut middles = Vec::new();
        for (index, (item, a)) in self.items.iter().zip(areas).enumerate() {
            let least = item.least_height(columns[index].width()).max(self.port_room(index));
            let height = even(least.max(a.height() * scale / 100));
            match a.height() > STRETCHED {
                true => distances.at_least(start(index), end(index), height),
                false => distances.exactly(start(index), end(index), height),
            }
            middles.push(Mark { offset: height / 2, ..start(index) });
            let below = (0..areas.len()).filter(|&it| {
                a.bottom < areas[it].top
                    && share_columns(columns[index].grown(LANE, 0), columns[it])
            });
            for other in below {
                let gap = ((areas[other].top - a.bottom) / 2)
                    .clamp(gaps.boxes, gaps.boxes * gaps.boxes / 2);
                distances.at_least(end(index), start(other), gap);
            }
        }
        // Each horizontal line: its level in the picture and on the page, its span, and its label.
        let mut lines: Vec<(i32, Mark, Rect, Size)> = Vec::new();
        for join in self.joins {
            let mut ends = join.ends;
            if let Some(label) = self.level_label(join) {
                ends.sort_by_key(|&it| areas[it].height());
                let ([small, large], level) = (ends, areas[ends[0]].centre().y);
                if (level - areas[large].centre().y).abs() <= NEARLY_LEVEL
                    && areas[large].height() <= STRETCHED
                {
                    distances.exactly(middles[small], middles[large], 0);
                }
                distances.at_least(start(large), middles[small], LANE - 2);
                distances.at_least(middles[small], end(large), LANE - 2);
                let [a, b] = ends.map(|it| columns[it]);
                let span = Rect { left: a.right.min(b.right), right: a.left.max(b.left), ..a };
                lines.push((level, middles[small], span, label));
                continue;
            }
            if join.is_branch && join.label[0].width > 0 {
                // An item list stands on the branch from the trunk of its schema.
                let [root, leaf] = ends;
                let span = Rect { right: columns[leaf].left, ..columns[root] };
                lines.push((areas[leaf].centre().y, middles[leaf], span, join.label[0]));
            }
            ends.sort_by_key(|&it| areas[it].top);
            let ([upper, lower], label) = (ends, join.label[0].height);
            let least = match areas[lower].top - areas[upper].bottom {
                _ if share_columns(columns[upper], columns[lower]) && !join.is_branch => {
                    gaps.joined + label
                }
                ..0 => continue,
                // The line may have to turn between them.
                gap if join.is_branch => label + (gap + LANE).min(gaps.joined.max(20)),
                gap => label + gap.min(gaps.joined * 3 / 2),
            };
            distances.at_least(end(upper), start(lower), least);
        }
        for &(level, line, span, label) in &lines {
            let above = |clearance: i32| LANE.max(label.height + LABEL_GAP + clearance);
            for (other, area) in
                areas.iter().enumerate().filter(|(it, _)| share_columns(span, columns[*it]))
            {
                match level {
                    _ if area.bottom < level => {
                        distances.at_least(end(other), line, above(gaps.boxes.max(4)))
                    }
                    _ if level < area.top => distances.at_least(line, start(other), LANE),
                    _ => {}
                }
            }
            for upper in
                lines.iter().filter(|it| it.0 < level - NEARLY_LEVEL && share_columns(span, it.2))
            {
                distances.at_least(upper.1, line, above(LANE));
            }
        }
        distances
    }

    /// The size of the label, if the two boxes face each other so that their line is horizontal.
    fn level_label(&self, join: &Join) -> Option<Size> {
        let [a, b] = join.ends.map(|it| self.areas[it]);
        let level = if a.height() < b.height() { a.centre().y } else { b.centre().y };
        let is_level = a.top.max(b.top) < level && level < a.bottom.min(b.bottom);
        is_level.then(|| join.label[usize::from(join.label[0].width > a.distance(b) + TRUNK_ROOM)])
    }

    /// The height that an item needs for the lines that arrive at its left side.
    fn port_room(&self, index: usize) -> i32 {
        let sources = self.joins.iter().filter(|join| join.ends[1] == index);
        let from_left =
            sources.filter(|join| self.areas[join.ends[0]].left < self.areas[index].left);
        LINE_HEIGHT + 3 + self.gaps.ports * (from_left.count().min(3) as i32 - 1)
    }
}

impl Item<'_> {
    /// With no more lines of text than the picture has room for, if that can be.
    fn least_width(&self) -> i32 {
        let mut heights = (self.area.height()..).step_by(LINE_HEIGHT as usize).take(12);
        let found = heights.find_map(|height| {
            let mut widths = (self.area.width() * 3 / 4..LARGEST.width).step_by(4);
            widths.find(|&width| (self.fits)(size(width, height)))
        });
        found.map_or(self.area.width(), |width| width + 2)
    }

    fn least_height(&self, width: i32) -> i32 {
        let mut heights = (LINE_HEIGHT + 3..LARGEST.height).step_by(2);
        heights.find(|&height| (self.fits)(size(width, height))).unwrap_or(self.area.height())
    }
}

/// Even sizes have whole centres.
fn even(length: i32) -> i32 {
    length + length % 2
}

fn share_columns(a: Rect, b: Rect) -> bool {
    a.left < b.right && b.left < a.right
}

fn share_rows(a: Rect, b: Rect) -> bool {
    share_columns(a.transposed(), b.transposed())
}
