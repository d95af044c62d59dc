//! Turns a figure into paths and glyphs, as a viewer of its SVG would.

use tiny_skia::{Path, PathBuilder, Transform};

use super::font::{Font, SetGlyph};
use crate::Figure;
use crate::figure::{Align, Shape};
use crate::geometry::{Point, Rect};
use crate::symbols::Weight;
use crate::text::{FONT_SIZE, width};

/// The length of a dash, and of the gap after it.
pub(super) const DASHES: [f32; 2] = [4.0, 2.0];
/// With its control points at this part of the radius, a cubic curve is nearly a quarter circle.
const ARC_CONTROL: f32 = 0.552_284_8;

pub(super) enum Ink {
    Path { path: Path, fill: Option<Fill>, pen: Option<Pen> },
    Text(TextRun),
}

#[derive(Clone, Copy)]
pub(super) enum Fill {
    White,
    Black,
}

/// A pen that draws in black.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub(super) width: f32,
    pub(super) dashed: bool,
    pub(super) has_square_ends: bool,
}

pub(super) struct TextRun {
    pub(super) glyphs: Vec<SetGlyph>,
    /// From ems, counted from the start of the baseline, to the units of the figure.
    pub(super) placement: Transform,
}

/// All that is in `figure`, from the back to the front.
pub(super) fn of_figure(figure: &Figure, font: &'static Font) -> impl Iterator<Item = Ink> {
    figure.groups().flat_map(|group| group.shapes).filter_map(move |shape| of_shape(shape, font))
}

/// Moves the top left corner of `frame` to the origin. Half a unit puts thin lines on whole pixels.
pub(super) fn to_origin(frame: Rect) -> Transform {
    Transform::from_translate(0.5 - frame.left as f32, 0.5 - frame.top as f32)
}

/// Nothing for a shape without extent.
fn of_shape(shape: Shape<'_>, font: &'static Font) -> Option<Ink> {
    let thin = Some(Pen::solid(Weight::Thin));
    let white = Some(Fill::White);
    let (path, fill, pen) = match shape {
        Shape::Rectangle { rect, dashed } => (
            PathBuilder::from_rect(area(rect)?),
            white,
            Some(Pen { dashed, ..Pen::solid(Weight::Thin) }),
        ),
        Shape::Capsule { rect, radius } => (rounded(area(rect)?, [radius as f32; 2])?, white, thin),
        Shape::Ellipse { centre, radii } => {
            let radii = [radii.width as f32, radii.height as f32];
            (ellipse([centre.x as f32, centre.y as f32], radii)?, white, thin)
        }
        Shape::Circle { x, y, radius, weight } => {
            let path = ellipse([x as f32, y as f32], [radius as f32; 2])?;
            (path, white, Some(Pen::solid(weight)))
        }
        Shape::Divider { from, to, dashed } => {
            (polyline(&[from, to])?, None, Some(Pen { dashed, ..Pen::solid(Weight::Thin) }))
        }
        Shape::Polyline { points, weight, dashed } => {
            (polyline(&points)?, None, Some(Pen { dashed, ..Pen::solid(weight) }))
        }
        Shape::Leader { tail, head } => (polyline(&[tail, head])?, None, thin),
        Shape::Arrowhead { corners, filled: true } => {
            (polyline(&corners)?, Some(Fill::Black), None)
        }
        Shape::Arrowhead { corners, filled: false } => (polyline(&corners)?, None, thin),
        Shape::Text { line, anchor, align } => {
            return TextRun::new(font, &line, anchor, align).map(Ink::Text);
        }
    };
    Some(Ink::Path { path, fill, pen })
}

impl Pen {
    fn solid(weight: Weight) -> Self {
        match weight {
            Weight::Thin => Self { width: 1.0, dashed: false, has_square_ends: false },
            Weight::Thick => Self { width: 3.0, dashed: false, has_square_ends: true },
        }
    }
}

impl TextRun {
    /// Stretches `line` to the width that the layout has given it.
    pub(super) fn new(
        font: &'static Font,
        line: &str,
        anchor: Point,
        align: Align,
    ) -> Option<Self> {
        let glyphs = font.set(line);
        let ems: f32 = glyphs.iter().map(|set| set.kerning + set.glyph.advance).sum();
        let width = width(line) as f32;
        let (x, y) = (
            anchor.x as f32 - if align == Align::Middle { width / 2.0 } else { 0.0 },
            anchor.y as f32,
        );
        let placement = Transform::from_row(width / ems, 0.0, 0.0, -FONT_SIZE as f32, x, y);
        (ems > 0.0).then_some(Self { glyphs, placement })
    }
}

fn area(rect: Rect) -> Option<tiny_skia::Rect> {
    let Rect { left, top, right, bottom } = rect;
    tiny_skia::Rect::from_ltrb(left as f32, top as f32, right as f32, bottom as f32)
}

fn polyline(points: &[Point]) -> Option<Path> {
    let (first, others) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(first.x as f32, first.y as f32);
    others.iter().for_each(|point| path.line_to(point.x as f32, point.y as f32));
    path.finish()
}

fn ellipse([x, y]: [f32; 2], [rx, ry]: [f32; 2]) -> Option<Path> {
    rounded(tiny_skia::Rect::from_ltrb(x - rx, y - ry, x + rx, y + ry)?, [rx, ry])
}

/// A rectangle whose corners are quarters of an ellipse.
fn rounded(rect: tiny_skia::Rect, [rx, ry]: [f32; 2]) -> Option<Path> {
    let (rx, ry) = (rx.min(rect.width() / 2.0), ry.min(rect.height() / 2.0));
    let left = rect.left();
    let top = rect.top();
    let right = rect.right();
    let bottom = rect.bottom();
    // From a corner to the control points beside it.
    let (dx, dy) = (rx * (1.0 - ARC_CONTROL), ry * (1.0 - ARC_CONTROL));
    let mut path = PathBuilder::new();
    path.move_to(right - rx, top);
    path.cubic_to(right - dx, top, right, top + dy, right, top + ry);
    path.line_to(right, bottom - ry);
    path.cubic_to(right, bottom - dy, right - dx, bottom, right - rx, bottom);
    path.line_to(left + rx, bottom);
    path.cubic_to(left + dx, bottom, left, bottom - dy, left, bottom - ry);
    path.line_to(left, top + ry);
    path.cubic_to(left, top + dy, left + dx, top, left + rx, top);
    path.close();
    path.finish()
}
