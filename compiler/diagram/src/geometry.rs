//! Points and rectangles, in whole SVG units with y growing downwards.

use std::ops::{Add, Neg, Sub};

use serde::{Deserialize, Serialize};

pub(crate) const RIGHT: Point = point(1, 0);
pub(crate) const DOWN: Point = point(0, 1);
pub(crate) const LEFT: Point = point(-1, 0);
pub(crate) const UP: Point = point(0, -1);
/// The four directions, clockwise.
pub(crate) const WAYS: [Point; 4] = [RIGHT, DOWN, LEFT, UP];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Point {
    pub(crate) x: i32,
    pub(crate) y: i32,
}

pub(crate) const fn point(x: i32, y: i32) -> Point {
    Point { x, y }
}

impl Point {
    pub(crate) fn distance(self, other: Point) -> i32 {
        (self.x - other.x).abs() + (self.y - other.y).abs()
    }

    /// The unit step from here towards `other`.
    pub(crate) fn towards(self, other: Point) -> Point {
        point((other.x - self.x).signum(), (other.y - self.y).signum())
    }

    pub(crate) fn times(self, factor: i32) -> Point {
        point(self.x * factor, self.y * factor)
    }

    /// This direction after a quarter turn.
    pub(crate) fn turned(self) -> Point {
        point(-self.y, self.x)
    }

    /// Whether two directions are at right angles.
    pub(crate) fn is_across(self, other: Point) -> bool {
        self.x * other.x + self.y * other.y == 0
    }

    /// With x and y exchanged.
    pub(crate) fn transposed(self) -> Point {
        point(self.y, self.x)
    }
}

impl Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        self + -other
    }
}

impl Neg for Point {
    type Output = Point;

    fn neg(self) -> Point {
        self.times(-1)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) width: i32,
    pub(crate) height: i32,
}

pub(crate) const fn size(width: i32, height: i32) -> Size {
    Size { width, height }
}

impl Size {
    pub(crate) fn fits(self, limit: Size) -> bool {
        self.width <= limit.width && self.height <= limit.height
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Rect {
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) right: i32,
    pub(crate) bottom: i32,
}

impl Rect {
    /// Overlaps nothing.
    pub(crate) const NOWHERE: Self = Self { left: i32::MAX, top: 0, right: i32::MIN, bottom: 0 };

    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|at| Self::spanning(at, at)).reduce(Self::union)
    }

    /// The box that a line in the direction `way` meets at `end`, in the middle of a side.
    pub(crate) fn entered(end: Point, way: Point, size: Size) -> Self {
        let rect = Self::at(0, 0, size);
        rect.moved(end - rect.side_middle(-way))
    }

    /// The middle of the side in the direction `way`.
    pub(crate) fn side_middle(self, way: Point) -> Point {
        let Point { x, y } = self.centre();
        let [column, row] = [way.x, way.y].map(|step| (step + 1) as usize);
        point([self.left, x, self.right][column], [self.top, y, self.bottom][row])
    }

    /// The top left corner.
    pub(crate) fn corner(self) -> Point {
        point(self.left, self.top)
    }

    pub(crate) fn mapped(self, map: impl Fn(Point) -> Point) -> Self {
        Self::spanning(map(self.corner()), map(point(self.right, self.bottom)))
    }

    pub(crate) fn transposed(self) -> Self {
        Self { left: self.top, top: self.left, right: self.bottom, bottom: self.right }
    }

    pub(crate) fn intersection(self, other: Rect) -> Option<Self> {
        self.overlaps(other).then(|| Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        })
    }

    pub(crate) fn contains(self, inner: Rect) -> bool {
        self.union(inner) == self
    }

    pub(crate) fn at(left: i32, top: i32, size: Size) -> Self {
        Self { left, top, right: left + size.width, bottom: top + size.height }
    }

    pub(crate) fn spanning(a: Point, b: Point) -> Self {
        Self { left: a.x.min(b.x), top: a.y.min(b.y), right: a.x.max(b.x), bottom: a.y.max(b.y) }
    }

    pub(crate) fn width(self) -> i32 {
        self.right - self.left
    }

    pub(crate) fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub(crate) fn size(self) -> Size {
        size(self.width(), self.height())
    }

    pub(crate) fn area(self) -> i32 {
        self.width().saturating_mul(self.height())
    }

    pub(crate) fn centre(self) -> Point {
        point(self.left + self.width() / 2, self.top + self.height() / 2)
    }

    pub(crate) fn moved(self, by: Point) -> Self {
        Self::at(self.left + by.x, self.top + by.y, self.size())
    }

    pub(crate) fn grown(self, x: i32, y: i32) -> Self {
        Self::at(self.left - x, self.top - y, size(self.width() + 2 * x, self.height() + 2 * y))
    }

    pub(crate) fn union(self, other: Rect) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// Whether they share more than an edge. A line is a rectangle with no thickness.
    pub(crate) fn overlaps(self, other: Rect) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    /// Whether `at` is inside or on the outline.
    pub(crate) fn touches(self, at: Point) -> bool {
        self.distance(Rect::spanning(at, at)) == 0
    }

    /// The length of the shortest horizontal and vertical way from one to the other.
    pub(crate) fn distance(self, other: Rect) -> i32 {
        (self.left - other.right).max(other.left - self.right).max(0)
            + (self.top - other.bottom).max(other.top - self.bottom).max(0)
    }
}
