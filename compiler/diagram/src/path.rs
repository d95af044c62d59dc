//! Paths of horizontal and vertical parts.

use std::ops::Range;

use smallvec::SmallVec;

use crate::geometry::{Point, Rect};

/// The ends and the bends of a line. Few lines have more than two bends.
pub(crate) type Path = SmallVec<[Point; 4]>;

/// The straight parts of a path.
pub(crate) fn spans(path: &[Point]) -> impl Iterator<Item = Rect> + Clone {
    path.windows(2).map(|ends| Rect::spanning(ends[0], ends[1]))
}

/// A path with only its ends and its bends.
pub(crate) fn simplified(path: impl IntoIterator<Item = Point>) -> Path {
    let mut kept = Path::new();
    for next in path {
        if let [.., before, last] = kept[..]
            && (before.x == last.x && last.x == next.x || before.y == last.y && last.y == next.y)
        {
            kept.pop();
        }
        if kept.last() != Some(&next) {
            kept.push(next);
        }
    }
    kept
}

pub(crate) fn length(path: &[Point]) -> i32 {
    path.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
}

/// How far two paths run together from their start.
pub(crate) fn common_length(first: &[Point], second: &[Point]) -> i32 {
    let mut shared = 0;
    for (a, b) in first.windows(2).zip(second.windows(2)) {
        if a[0] != b[0] || a[0].towards(a[1]) != b[0].towards(b[1]) {
            break;
        }
        shared += a[0].distance(a[1]).min(b[0].distance(b[1]));
    }
    shared
}

/// The part of a path between two distances from its start.
pub(crate) fn section(path: &[Point], start: i32, end: i32) -> Path {
    let mut points = SmallVec::<[Point; 8]>::new();
    let mut passed = 0;
    for ends in path.windows(2) {
        let way = ends[0].towards(ends[1]);
        let length = ends[0].distance(ends[1]);
        let (low, high) = ((start - passed).max(0), (end - passed).min(length));
        if low <= high {
            points.extend([ends[0] + way.times(low), ends[0] + way.times(high)]);
        }
        passed += length;
    }
    simplified(points)
}

/// The index of the straight part of a path that a label stands beside.
pub(crate) fn nearest_part(path: &[Point], label: Rect) -> Option<usize> {
    spans(path).enumerate().min_by_key(|(_, span)| span.distance(label)).map(|(index, _)| index)
}

/// The distances along a path at which a label beside it starts and ends.
pub(crate) fn stretch_beside(path: &[Point], label: Rect) -> Range<i32> {
    nearest_part(path, label).map_or(0..0, |index| {
        let from = path[index];
        let way = path[index].towards(path[index + 1]);
        let ends = [-way, way].map(|side| label.side_middle(side) - from);
        let [start, end] = ends.map(|end| length(&path[..=index]) + end.x * way.x + end.y * way.y);
        start..end
    })
}

pub(crate) fn cross(first: &[Point], second: &[Point]) -> bool {
    spans(first).any(|a| spans(second).any(|b| a.overlaps(b)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::point;

    const HOOK: [Point; 3] = [point(0, 0), point(0, 30), point(50, 30)];

    #[test]
    fn a_path_that_doubles_back_is_shortened() {
        let points = [point(0, 0), point(0, 50), point(0, 30), point(0, 30), point(50, 30)];
        assert_eq!(simplified(points)[..], HOOK);
    }

    #[test]
    fn a_section_keeps_the_bends_inside_it() {
        assert_eq!(section(&HOOK, 10, 40)[..], [point(0, 10), point(0, 30), point(10, 30)]);
    }

    #[test]
    fn branches_run_together_until_the_first_turns_off() {
        assert_eq!(common_length(&HOOK, &[point(0, 0), point(0, 80)]), 30);
        assert!(!cross(&HOOK, &[point(0, 0), point(0, 80)]));
        assert!(cross(&HOOK, &[point(20, 0), point(20, 80)]));
    }
}
