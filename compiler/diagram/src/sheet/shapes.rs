//! The plain shapes that boxes and lines are made of. SVG, PNG and PDF all draw these.

use super::{Run, SheetBox, SheetLine};
use crate::geometry::{Point, Rect, Size, point, size};
use crate::symbols::{BAR, BoxKind, CAPSULE_PADDING, Tip, Weight};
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
        points: Vec<Point>,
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
    /// `anchor` is on the baseline, at the start or at the middle.
    Text {
        line: &'a str,
        anchor: Point,
        centred: bool,
    },
}

impl SheetBox {
    /// In the order of drawing.
    pub(crate) fn shapes(&self) -> Vec<Shape<'_>> {
        use BoxKind::*;
        let (rect, centre) = (self.rect, self.rect.centre());
        let dashed = matches!(self.kind, Select | Enumeration | Type | Reference);
        let mut shapes = vec![match self.kind {
            Constraint => {
                Shape::Ellipse { centre, radii: size(rect.width() / 2, rect.height() / 2) }
            }
            ToPage | FromPage => capsule(rect),
            _ => Shape::Rectangle { rect, dashed },
        }];
        let upright =
            |x: i32| Shape::Divider { from: point(x, rect.top), to: point(x, rect.bottom), dashed };
        let mut room = rect;
        match self.kind {
            Select => {
                room.left += BAR;
                shapes.push(upright(room.left));
            }
            Simple | Enumeration => {
                room.right -= BAR;
                shapes.push(upright(room.right));
            }
            Schema => {
                room.bottom = centre.y;
                let (from, to) = (point(rect.left, centre.y), point(rect.right, centre.y));
                shapes.push(Shape::Divider { from, to, dashed });
            }
            Use | Reference => {
                let height = self.text.size.height + CAPSULE_PADDING;
                room = Rect::at(rect.left, centre.y - height / 2, size(rect.width(), height));
                shapes.push(capsule(room));
                let strip =
                    Rect::at(rect.left, room.bottom, size(rect.width(), self.alias.size.height));
                shapes.extend(text_lines(&self.alias, strip, true));
            }
            _ => {}
        }
        shapes.extend(text_lines(&self.text, room, true));
        shapes
    }
}

impl SheetLine {
    /// In the order of drawing.
    pub(crate) fn shapes(&self) -> Vec<Shape<'_>> {
        let mut shapes = Vec::new();
        self.runs.iter().for_each(|run| self.add_run(run, &mut shapes));
        for &[tail, head] in &self.leaders {
            shapes.extend([Shape::Leader { tail, head }, arrowhead(tail, head, true)]);
        }
        for label in &self.labels {
            shapes.extend(text_lines(&label.text, label.rect, label.centred));
        }
        shapes
    }

    fn add_run(&self, run: &Run, shapes: &mut Vec<Shape<'_>>) {
        let [ref start @ .., before, end] = run.points[..] else { return };
        let weight = self.kind.weight();
        let (radius, diameter) = match weight {
            Weight::Thin => (3.5, 7),
            Weight::Thick => (4.0, 10),
        };
        let stop =
            if run.tip == Tip::Circle { end + end.towards(before).times(diameter) } else { end };
        let points = [start, &[before, stop]].concat();
        shapes.push(Shape::Polyline { points, weight, dashed: self.dashed });
        match run.tip {
            Tip::Bare => {}
            Tip::Circle => {
                let (x, y) = (f64::from(end.x + stop.x) / 2.0, f64::from(end.y + stop.y) / 2.0);
                shapes.push(Shape::Circle { x, y, radius, weight });
            }
            Tip::Arrow => shapes.push(arrowhead(before, end, false)),
        }
    }
}

fn capsule(rect: Rect) -> Shape<'static> {
    Shape::Capsule { rect, radius: f64::from(rect.height().min(HIGHEST_ROUND_END)) / 2.0 }
}

fn arrowhead(tail: Point, head: Point, filled: bool) -> Shape<'static> {
    let back = head.towards(tail);
    let (base, across) = (head + back.times(8), back.transposed());
    Shape::Arrowhead { corners: [base + across.times(4), head, base + across.times(-4)], filled }
}

/// Puts `text` at the middle height of `room`.
fn text_lines(text: &Text, room: Rect, centred: bool) -> impl Iterator<Item = Shape<'_>> {
    let x = if centred { room.centre().x } else { room.left };
    let first = room.top + (room.height() - text.size.height + 1) / 2 + BASELINE;
    let baselines = (first..).step_by(LINE_HEIGHT as usize);
    baselines.zip(&text.lines).map(move |(y, line)| Shape::Text {
        line,
        anchor: point(x, y),
        centred,
    })
}
