//! A drawing in the making: loose boxes, labels and straight parts of lines. It can be moved,
//! mirrored and fitted against others.

use crate::geometry::{Point, Rect, point};
use crate::graph::{ForkId, LinkId, NodeId};
use crate::page::Content;
use crate::text::Wrap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    marks: Vec<Mark>,
    bounds: Rect,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Mark {
    Box { content: Content, rect: Rect, wrap: Wrap },
    Segment(Segment),
    Label { line: Line, rect: Rect, kind: LabelKind },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum LabelKind {
    Name(Wrap),
    Inverse(Wrap),
    ForkMark,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(crate) line: Line,
    pub(crate) from: Point,
    pub(crate) to: Point,
    /// Set where a further branch of this fork, or of the unmarked tree, may leave.
    pub(crate) trunk_of: Option<Option<ForkId>>,
}

/// Identifies a connection, or a tree by one of its links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Line {
    Of(LinkId),
    /// From the capsule by which this link, among others, enters the page.
    Entering(LinkId),
}

impl Segment {
    pub(crate) fn new(line: Line, from: Point, to: Point) -> Self {
        Self { line, from, to, trunk_of: None }
    }

    pub(crate) fn rect(self) -> Rect {
        Rect::spanning(self.from, self.to)
    }

    pub(crate) fn trunk(line: Line, from: Point, to: Point, fork: Option<ForkId>) -> Self {
        Self { line, from, to, trunk_of: Some(fork) }
    }
}

impl Mark {
    pub(crate) fn rect(&self) -> Rect {
        match *self {
            Self::Box { rect, .. } | Self::Label { rect, .. } => rect,
            Self::Segment(segment) => segment.rect(),
        }
    }

    fn transform(&mut self, map: impl Fn(Point) -> Point) {
        match self {
            Self::Box { rect, .. } | Self::Label { rect, .. } => *rect = rect.mapped(map),
            Self::Segment(Segment { from, to, .. }) => (*from, *to) = (map(*from), map(*to)),
        }
    }
}

impl FromIterator<Mark> for Drawing {
    fn from_iter<I: IntoIterator<Item = Mark>>(marks: I) -> Self {
        let marks: Vec<_> = marks.into_iter().collect();
        Self { bounds: marks.iter().map(Mark::rect).reduce(Rect::union).unwrap_or_default(), marks }
    }
}

impl Drawing {
    pub(crate) fn marks(&self) -> &[Mark] {
        &self.marks
    }

    pub(crate) fn bounds(&self) -> Rect {
        self.bounds
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    pub(crate) fn boxes(&self, wanted: Content) -> impl Iterator<Item = Rect> {
        self.marks.iter().filter_map(move |mark| match *mark {
            Mark::Box { content, rect, .. } if content == wanted => Some(rect),
            _ => None,
        })
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = Segment> {
        self.marks.iter().filter_map(|mark| match *mark {
            Mark::Segment(segment) => Some(segment),
            _ => None,
        })
    }

    pub(crate) fn labels(&self, wanted: Line) -> impl Iterator<Item = Rect> {
        self.marks.iter().filter_map(move |mark| match *mark {
            Mark::Label { line, rect, .. } if line == wanted => Some(rect),
            _ => None,
        })
    }

    /// The box of a node that does not repeat.
    pub(crate) fn box_of(&self, node: NodeId) -> Option<Rect> {
        self.boxes(Content::Node(node)).next()
    }

    pub(crate) fn add(&mut self, mark: Mark) {
        self.bounds = if self.is_empty() { mark.rect() } else { self.bounds.union(mark.rect()) };
        self.marks.push(mark);
    }

    pub(crate) fn add_segment(&mut self, segment: Segment) {
        if segment.from != segment.to {
            self.add(Mark::Segment(segment));
        }
    }

    pub(crate) fn add_label(&mut self, line: Line, kind: LabelKind, rect: Rect) {
        if rect.width() > 0 {
            self.add(Mark::Label { line, rect, kind });
        }
    }

    /// Takes in `other` with its origin at `at`.
    pub(crate) fn place(&mut self, other: Drawing, at: Point) {
        let mut other = other.moved(at);
        if self.is_empty() {
            *self = other;
        } else if !other.is_empty() {
            self.bounds = self.bounds.union(other.bounds);
            self.marks.append(&mut other.marks);
        }
    }

    pub(crate) fn moved(self, by: Point) -> Self {
        self.transformed(|at| at + by)
    }

    /// Left for right, about the origin.
    pub(crate) fn mirrored(self) -> Self {
        self.transformed(|at| point(-at.x, at.y))
    }

    fn transformed(mut self, map: impl Fn(Point) -> Point + Copy) -> Self {
        self.marks.iter_mut().for_each(|mark| mark.transform(map));
        self.bounds = self.bounds.mapped(map);
        self
    }

    /// Whether `other` with its origin at `at` keeps `gap` away from everything here.
    pub(crate) fn is_clear_of(&self, other: &Drawing, at: Point, gap: i32) -> bool {
        let rects = self.marks.iter().map(|mark| mark.rect().grown(gap, gap).moved(at.times(-1)));
        let mut near = rects.filter(|rect| rect.overlaps(other.bounds));
        !near.any(|rect| other.marks.iter().any(|mark| mark.rect().overlaps(rect)))
    }

    /// The least y, from `floor` on, at which the origin of `lower` can stand at `x` and keep `gap`
    /// under everything here that is above it or nearly so.
    pub(crate) fn room_below(&self, lower: &Drawing, x: i32, floor: i32, gap: i32) -> i32 {
        let sideways = gap.min(14);
        let mut y = floor;
        for upper in self.marks.iter().rev().map(|mark| mark.rect().grown(sideways, gap)) {
            let is_over = |rect: &Rect| upper.left < rect.right + x && rect.left + x < upper.right;
            if upper.bottom - lower.bounds.top > y && is_over(&lower.bounds) {
                let under = lower.marks.iter().map(Mark::rect).filter(is_over);
                y = under.map(|rect| upper.bottom - rect.top).fold(y, i32::max);
            }
        }
        y
    }
}
