//! The plain shapes that boxes and lines are made of. SVG, PNG and PDF all draw these.

use std::borrow::Cow;

use crate::geometry::{Point, Rect, Size, point, size};
use crate::path::{Path, spans};
use crate::symbols::{BAR, BoxKind, CAPSULE_PADDING, LEADER, Tip, Weight};
use crate::text::{BASELINE, LINE_HEIGHT, Text};

/// A capsule that is higher than this has straight sides.
const HIGHEST_ROUND_END: i32 = 34;

/// Closed shapes are white with a black outline.
pub(crate) enum Shape<'a> {
    Rectangle {
        rect: Rect,
        dashed: bool,
    },
    Capsule {
        rect: Rect,
        radius: f64,
    },
    Ellipse {
        centre: Point,
        radii: Size,
    },
    Circle {
        x: f64,
        y: f64,
        radius: f64,
        weight: Weight,
    },
    /// A straight line inside a box.
    Divider {
        from: Point,
        to: Point,
        dashed: bool,
    },
    /// A thick one has square ends.
    Polyline {
        points: Path,
        weight: Weight,
        dashed: bool,
    },
    Leader {
        tail: Point,
        head: Point,
    },
    Arrowhead {
        corners: [Point; 3],
        filled: bool,
    },
    /// `anchor` is on the baseline.
    Text {
        line: Cow<'a, str>,
        anchor: Point,
        align: Align,
    },
}

/// Which point of a line of text its anchor is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Align {
    Start,
    Middle,
}

/// Shapes in the order of drawing.
#[derive(Default)]
pub(super) struct Shapes<'a>(pub(super) Vec<Shape<'a>>);

impl<'a> Shapes<'a> {
    pub(super) fn add_box(
        &mut self,
        kind: BoxKind,
        rect: Rect,
        text: Cow<'a, Text>,
        alias: &'a Text,
    ) {
        use BoxKind::*;
        let centre = rect.centre();
        let mut room = rect;
        let dashed = matches!(kind, Select | Enumeration | Type | Reference);
        self.0.push(match kind {
            Constraint => {
                Shape::Ellipse { centre, radii: size(rect.width() / 2, rect.height() / 2) }
            }
            ToPage | FromPage => capsule(rect),
            _ => Shape::Rectangle { rect, dashed },
        });
        let upright =
            |x: i32| Shape::Divider { from: point(x, rect.top), to: point(x, rect.bottom), dashed };
        match kind {
            Select => {
                room.left += BAR;
                self.0.push(upright(room.left));
            }
            Simple | Enumeration => {
                room.right -= BAR;
                self.0.push(upright(room.right));
            }
            Schema => {
                room.bottom = centre.y;
                let (from, to) = (point(rect.left, centre.y), point(rect.right, centre.y));
                self.0.push(Shape::Divider { from, to, dashed });
            }
            Use | Reference => {
                let height = text.size.height + CAPSULE_PADDING;
                room = Rect::at(rect.left, centre.y - height / 2, size(rect.width(), height));
                self.0.push(capsule(room));
                let strip = Rect::at(rect.left, room.bottom, size(rect.width(), alias.size.height));
                self.add_text(Cow::Borrowed(alias), strip, Align::Middle);
            }
            _ => {}
        }
        self.add_text(text, room, Align::Middle);
    }

    /// An unbranched part of a line. Its last point is on the outline of the target, and its tip before that.
    pub(super) fn add_run(&mut self, mut points: Path, tip: Tip, weight: Weight, dashed: bool) {
        let [.., before, ref mut last] = points[..] else { return };
        let (radius, diameter) = match weight {
            Weight::Thin => (3.5, 7),
            Weight::Thick => (4.0, 10),
        };
        let end = *last;
        if tip == Tip::Circle {
            *last = end + end.towards(before).times(diameter);
        }
        let (x, y) = (f64::from(end.x + last.x) / 2.0, f64::from(end.y + last.y) / 2.0);
        self.0.push(Shape::Polyline { points, weight, dashed });
        match tip {
            Tip::Bare => {}
            Tip::Circle => self.0.push(Shape::Circle { x, y, radius, weight }),
            Tip::Arrow => {
                self.0.push(Shape::Arrowhead { corners: arrowhead(before, end), filled: false })
            }
        }
    }

    /// Shares `room` between an item list and its leader, which points at the `line` beside it.
    pub(super) fn add_item_list(&mut self, text: &'a Text, room: Rect, line: &[Point]) {
        let nearest = spans(line).min_by_key(|part| (part.distance(room), part.height()));
        let part = nearest.unwrap_or(room);
        let x = room.left + 4;
        let y = room.top + 3;
        let (top, tail, head) = match part.height() == 0 {
            true if part.top < room.top => {
                (LEADER.height, point(x, room.bottom), point(x, part.top + 1))
            }
            true => (0, point(x, room.top), point(x, part.top - 1)),
            false if part.left < room.left => {
                (LEADER.height, point(room.right, y), point(part.left + 1, y))
            }
            false => (LEADER.height, point(room.left, y), point(part.left - 1, y)),
        };
        self.0.push(Shape::Leader { tail, head });
        self.0.push(Shape::Arrowhead { corners: arrowhead(tail, head), filled: true });
        let rect = Rect::at(room.left + LEADER.width, room.top + top, text.size);
        self.add_text(Cow::Borrowed(text), rect, Align::Start);
    }

    /// Puts `text` at the middle height of `room`.
    pub(super) fn add_text(&mut self, text: Cow<'a, Text>, room: Rect, align: Align) {
        let x = if align == Align::Middle { room.centre().x } else { room.left };
        let first = room.top + (room.height() - text.size.height + 1) / 2 + BASELINE;
        let baselines = (first..).step_by(LINE_HEIGHT as usize);
        let shape = |(y, line)| Shape::Text { line, anchor: point(x, y), align };
        match text {
            Cow::Borrowed(text) => {
                self.0.extend(baselines.zip(text.lines.iter().map(Cow::from)).map(shape))
            }
            Cow::Owned(text) => {
                self.0.extend(baselines.zip(text.lines.into_iter().map(Cow::from)).map(shape))
            }
        }
    }
}

fn capsule(rect: Rect) -> Shape<'static> {
    Shape::Capsule { rect, radius: f64::from(rect.height().min(HIGHEST_ROUND_END)) / 2.0 }
}

fn arrowhead(tail: Point, head: Point) -> [Point; 3] {
    let back = head.towards(tail);
    let base = head + back.times(8);
    let across = back.transposed();
    [base + across.times(4), head, base + across.times(-4)]
}
