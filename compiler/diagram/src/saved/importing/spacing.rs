//! Fits the boxes of a picture to our page, and keeps room between them for lines and labels.
//!
//! The edges and middles of all boxes keep their order along each axis (`stretching`), so every row
//! and column stays straight. A picture that is then too tall may be *rearranged*: long columns fold
//! in two, and each row moves up as far as what is above it allows.

use super::picture::{Gaps, Join, NEARLY_LEVEL, Picture};
use super::stretching::{Tick, stretched};
use crate::geometry::{Rect, Size, point, size};
use crate::text::LINE_HEIGHT;

/// Areas are made this much smaller, so that two that touch have edges of their own.
const TRIM: i32 = 2;
/// A higher box was stretched to meet its lines, and stays so.
const STRETCHED: i32 = 48;
/// No text needs a box that is wider or higher.
const LARGEST: Size = size(420, 12 * LINE_HEIGHT);
/// A box of the picture.
pub(super) struct Item<'a> {
    pub(super) area: Rect,
    /// Whether a box of this size holds its text.
    pub(super) fits: Box<dyn Fn(Size) -> bool + 'a>,
}

/// The place of each item on a page of the size `page`.
pub(super) fn spaced(items: &[Item<'_>], joins: &[Join], gaps: Gaps, page: Size) -> Vec<Rect> {
    let mut picture =
        Picture { areas: tidied(items, joins), rulers: vec![0; items.len()], joins, gaps };
    if gaps.may_rearrange {
        (0..items.len()).for_each(|source| picture.fold_column(source));
        picture.free_rows();
    }
    let mut across = picture.distances_across();
    let sides = items.iter().zip(&picture.areas);
    across.extend(sides.map(|(item, area)| (area.left, area.right, item.least_width())));
    let across = across.into_iter().map(|(from, to, least)| (column(from), column(to), least));
    let columns = stretched(&across.collect::<Vec<_>>(), page.width);
    let mut down = picture.distances_down();
    let mut rects = Vec::new();
    for (index, (item, area)) in items.iter().zip(&picture.areas).enumerate() {
        let [left, right] = [area.left, area.right].map(|x| columns[&column(x)]);
        let width = (right - left) / 2 * 2;
        let half = item.least_height(width).max(picture.port_room(index)) / 2;
        let [top, middle, bottom] = picture.ticks(index);
        down.extend([(top, middle, half), (middle, bottom, half)]);
        rects.push(Rect::at(left, 0, size(width, 0)));
    }
    let rows = stretched(&down, page.height);
    for (index, rect) in rects.iter_mut().enumerate() {
        let [top, middle, bottom] = picture.ticks(index).map(|tick| rows[&tick]);
        let half = (middle - top).min(bottom - middle);
        (rect.top, rect.bottom) = match picture.areas[index].height() > STRETCHED {
            true => (top, top + (bottom - top) / 2 * 2),
            false => (middle - half, middle + half),
        };
    }
    rects
}

/// Across the page there is only one ruler.
fn column(at: i32) -> Tick {
    Tick { at, ruler: 0 }
}

impl Item<'_> {
    /// With no more lines of text than the picture has room for, if that can be.
    fn least_width(&self) -> i32 {
        let mut heights = (self.area.height()..).step_by(LINE_HEIGHT as usize).take(12);
        let found = heights.find_map(|height| {
            let widths = (self.area.width() * 3 / 4..LARGEST.width).step_by(4);
            widths.into_iter().find(|&width| (self.fits)(size(width, height)))
        });
        found.map_or(self.area.width(), |width| width + 2)
    }

    fn least_height(&self, width: i32) -> i32 {
        let mut heights = (LINE_HEIGHT + 5..LARGEST.height).step_by(2);
        heights.find(|&height| (self.fits)(size(width, height))).unwrap_or(self.area.height())
    }
}

/// The areas apart from each other, and in line where they nearly are.
fn tidied(items: &[Item<'_>], joins: &[Join]) -> Vec<Rect> {
    let mut areas: Vec<Rect> = items.iter().map(|item| item.area.grown(-TRIM, -TRIM)).collect();
    for area in &mut areas {
        *area = Rect::at(area.left, area.top, size(area.width().max(2), area.height().max(2)));
    }
    let mut joins: Vec<[usize; 2]> = joins.iter().map(|join| join.ends).collect();
    joins.sort_by_key(|ends| areas[ends[0]].left.min(areas[ends[1]].left));
    for mut ends in joins {
        ends.sort_by_key(|&end| areas[end].left);
        let offset = areas[ends[0]].centre().y - areas[ends[1]].centre().y;
        if offset.abs() <= NEARLY_LEVEL {
            areas[ends[1]] = areas[ends[1]].moved(point(0, offset));
        }
    }
    for index in 0..areas.len() {
        while let Some(other) =
            areas[..index].iter().find(|other| other.grown(1, 1).overlaps(areas[index]))
        {
            areas[index] = areas[index].moved(point(0, other.bottom + 1 - areas[index].top));
        }
    }
    areas
}
