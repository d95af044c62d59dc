//! Finds room beside a line for its label, and across from that for the inverse label.

use super::obstacles::Obstacles;
use crate::geometry::{Point, Rect, Size};
use crate::path::spans;
use crate::symbols::LABEL_GAP;
use crate::text::Wrap;

/// Between a label and its vertical line.
const SIDE_GAP: i32 = 5;
/// Keeps a label off the bend at each end of its part of the line.
pub(super) const END_GAP: i32 = 4;
/// From the start of a long line to its label, which is then read with the box that it belongs to.
const USUAL_START: i32 = 24;
/// Between the places that are tried.
const STEP: i32 = 3;

/// The sizes of the label and of the inverse label, for each way to wrap them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Labels {
    pub(crate) sizes: [[Size; 2]; 2],
}

/// The places of the label and of the inverse label.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placed {
    pub(crate) wrap: Wrap,
    pub(crate) rects: [Option<Rect>; 2],
}

impl Labels {
    pub(super) fn is_empty(&self) -> bool {
        self.sizes[0].iter().all(|size| size.width == 0)
    }

    /// The wraps that differ.
    pub(super) fn wraps(&self) -> &'static [Wrap] {
        if self.sizes[0] == self.sizes[1] { &[Wrap::Loose] } else { &Wrap::BOTH }
    }

    /// The length that the labels take of a line in the direction `way`.
    pub(super) fn length(&self, wrap: Wrap, way: Point) -> i32 {
        let sizes = self.sizes[wrap as usize];
        let [first, second] = sizes.map(|size| if way.y == 0 { size.width } else { size.height });
        first.max(second)
    }

    /// Places the labels around the point `middle` of a line in the direction `way`.
    pub(super) fn at(
        &self,
        obstacles: &Obstacles,
        wrap: Wrap,
        (middle, way): (Point, Point),
        is_flipped: bool,
    ) -> Option<Placed> {
        let Point { x, y } = middle;
        let mut rects = [None; 2];
        for (index, size) in self.sizes[wrap as usize].into_iter().enumerate() {
            let rect = match (way.y == 0, (index == 0) != is_flipped) {
                _ if size.width == 0 => continue,
                (true, true) => Rect::at(x - size.width / 2, y - LABEL_GAP - size.height, size),
                (true, false) => Rect::at(x - size.width / 2, y + LABEL_GAP, size),
                (false, true) => Rect::at(x + SIDE_GAP, y - size.height / 2, size),
                (false, false) => Rect::at(x - SIDE_GAP - size.width, y - size.height / 2, size),
            };
            if !obstacles.has_room_for(rect, obstacles.spacing.label_margin) {
                return None;
            }
            rects[index] = Some(rect);
        }
        Some(Placed { wrap, rects })
    }

    /// The best places beside `path` that keep out of `room`, the place of a new box.
    pub(crate) fn beside(
        &self,
        obstacles: &Obstacles,
        path: &[Point],
        room: Option<Rect>,
    ) -> Option<Placed> {
        if self.is_empty() {
            return Some(Placed::default());
        }
        let mut parts: Vec<&[Point]> = path.windows(2).collect();
        parts.sort_by_key(|ends| ends[0].y != ends[1].y);
        let own: Vec<Rect> = spans(path).chain(room).collect();
        let circle = Rect::spanning(path[path.len() - 1], path[path.len() - 1]).grown(7, 5);
        self.wraps().iter().find_map(|&wrap| {
            let mut places = parts.iter().flat_map(|ends| self.along(obstacles, wrap, ends));
            places.find(|placed| {
                placed.rects.iter().flatten().all(|label| {
                    !label.overlaps(circle)
                        && !own.iter().any(|rect| rect.overlaps(label.grown(END_GAP - 1, 1)))
                })
            })
        })
    }

    /// The free places beside one straight part, the best first.
    fn along<'a>(
        &'a self,
        obstacles: &'a Obstacles,
        wrap: Wrap,
        ends: &[Point],
    ) -> impl Iterator<Item = Placed> + use<'a> {
        let from = ends[0];
        let way = ends[0].towards(ends[1]);
        let length = ends[0].distance(ends[1]);
        let half = (self.length(wrap, way) + 1) / 2;
        let range = END_GAP + half..=length - END_GAP - half;
        let is_short = length < 2 * (half + 2 * USUAL_START);
        let best = if is_short { length / 2 - 3 } else { USUAL_START + half };
        let offsets = (0..=length / STEP).flat_map(|step| [step * STEP, -(step + 1) * STEP]);
        let middles = offsets.map(move |by| best + by).filter(move |at| range.contains(at));
        [false, true].into_iter().flat_map(move |is_flipped| {
            middles.clone().filter_map(move |distance| {
                self.at(obstacles, wrap, (from + way.times(distance), way), is_flipped)
            })
        })
    }
}
