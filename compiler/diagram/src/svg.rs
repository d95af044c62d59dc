//! Writes a figure as SVG.

use std::fmt::{self, Display, Formatter};

use crate::figure::{Align, Group, Shape, Subject};
use crate::geometry::{Point, Rect};
use crate::symbols::{LineKind, Weight};
use crate::text::{FONT_SIZE, width};
use crate::{Figure, Links, Mark};

const OUTLINE: &str = r#"fill="white" stroke="black""#;

pub(crate) fn document(figure: &Figure, links: &Links<'_>, marks: &[(Point, Mark)]) -> String {
    fmt::from_fn(|f| write_document(f, figure, links, marks)).to_string()
}

fn write_document(
    f: &mut Formatter<'_>,
    figure: &Figure,
    links: &Links<'_>,
    marks: &[(Point, Mark)],
) -> fmt::Result {
    let frame = figure.frame();
    let (width, height) = (frame.width(), frame.height());
    // Half a unit puts thin lines on whole pixels.
    let (left, top) = (f64::from(frame.left) - 0.5, f64::from(frame.top) - 0.5);
    writeln!(
        f,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{left} {top} {width} {height}" font-family="Arial, 'Liberation Sans', Helvetica, sans-serif" font-size="{FONT_SIZE}">"#
    )?;
    writeln!(f, "<title>{}</title>", Escaped(&figure.caption))?;
    writeln!(f, r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="white"/>"#)?;
    for Group { subject, shapes } in figure.groups() {
        let mut end = "</g>";
        match subject {
            Subject::Line(kind) => {
                write!(f, r#"<g class="line" data-kind="{}">"#, line_kind(kind))?
            }
            Subject::Box { kind, name, destination, .. } => {
                if let Some(address) = destination.and_then(links) {
                    write!(f, r#"<a href="{}">"#, Escaped(&address))?;
                    end = "</g></a>";
                }
                write!(
                    f,
                    r#"<g class="box" data-kind="{}" data-name="{}">"#,
                    kind.name(),
                    Escaped(&name)
                )?;
            }
        }
        shapes.into_iter().try_for_each(|shape| element(f, shape))?;
        writeln!(f, "{end}")?;
    }
    marks.iter().try_for_each(|&(centre, mark)| disc(f, centre, mark))?;
    writeln!(f, "</svg>")
}

/// A white `+` or `~` on a dark disc, so that it needs neither colour nor a font.
fn disc(f: &mut Formatter<'_>, centre: Point, mark: Mark) -> fmt::Result {
    let (kind, colour, sign) = match mark {
        Mark::New => ("new", "#146c2e", "m-4,0h8m-4,-4v8"),
        Mark::Changed => ("changed", "#8a4b00", "m-4,1q2,-5 4,-1t4,-1"),
    };
    let Point { x, y } = centre;
    write!(f, r#"<g class="change" data-kind="{kind}"><title>{kind}</title>"#)?;
    write!(f, r#"<circle cx="{x}" cy="{y}" r="7" fill="{colour}"/>"#)?;
    writeln!(f, r#"<path d="M{centre}{sign}" fill="none" stroke="white" stroke-width="1.6"/></g>"#)
}

fn line_kind(kind: LineKind) -> &'static str {
    match kind {
        LineKind::Attribute => "attribute",
        LineKind::Inherit => "inherit",
        LineKind::BasedOn => "based-on",
        LineKind::Member => "member",
        LineKind::Underlying => "underlying",
        LineKind::Constrains | LineKind::TotalOver => "constraint",
        LineKind::Use => "use",
        LineKind::Reference => "reference",
    }
}

fn element(f: &mut Formatter<'_>, shape: Shape<'_>) -> fmt::Result {
    match shape {
        Shape::Rectangle { rect, dashed } => {
            write!(f, "<rect {} {OUTLINE}{}/>", Placed(rect), dashes(dashed))
        }
        Shape::Capsule { rect, radius } => {
            write!(f, r#"<rect {} rx="{radius}" {OUTLINE}/>"#, Placed(rect))
        }
        Shape::Ellipse { centre: Point { x, y }, radii } => {
            let (rx, ry) = (radii.width, radii.height);
            write!(f, r#"<ellipse cx="{x}" cy="{y}" rx="{rx}" ry="{ry}" {OUTLINE}/>"#)
        }
        Shape::Circle { x, y, radius, weight } => {
            write!(f, r#"<circle cx="{x}" cy="{y}" r="{radius}" {OUTLINE}{}/>"#, thickness(weight))
        }
        Shape::Divider { from: Point { x: x1, y: y1 }, to: Point { x: x2, y: y2 }, dashed } => {
            let dashes = dashes(dashed);
            write!(f, r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke="black"{dashes}/>"#)
        }
        Shape::Polyline { points, weight, dashed } => {
            let points = Points(&points);
            let thickness = thickness(weight);
            let dashes = dashes(dashed);
            write!(
                f,
                r#"<polyline points="{points}" fill="none" stroke="black"{thickness}{dashes}/>"#
            )
        }
        Shape::Leader { tail, head } => write!(f, r#"<path d="M{tail} {head}" stroke="black"/>"#),
        Shape::Arrowhead { corners, filled: true } => {
            write!(f, r#"<path d="M{}Z"/>"#, Points(&corners))
        }
        Shape::Arrowhead { corners, filled: false } => {
            write!(f, r#"<path d="M{}" fill="none" stroke="black"/>"#, Points(&corners))
        }
        Shape::Text { line, anchor: Point { x, y }, align } => {
            let anchor = if align == Align::Middle { r#" text-anchor="middle""# } else { "" };
            // The length keeps the text in its room where the viewer has only a wider font.
            let fit =
                format_args!(r#"textLength="{}" lengthAdjust="spacingAndGlyphs""#, width(&line));
            write!(f, r#"<text x="{x}" y="{y}"{anchor} {fit}>{}</text>"#, Escaped(&line))
        }
    }
}

fn dashes(dashed: bool) -> &'static str {
    if dashed { r#" stroke-dasharray="4 2""# } else { "" }
}

fn thickness(weight: Weight) -> &'static str {
    match weight {
        Weight::Thin => "",
        Weight::Thick => r#" stroke-width="3" stroke-linecap="square""#,
    }
}

impl Display for Point {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.x, self.y)
    }
}

struct Points<'a>(&'a [Point]);

impl Display for Points<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some((last, others)) = self.0.split_last() else { return Ok(()) };
        others.iter().try_for_each(|point| write!(f, "{point} "))?;
        last.fmt(f)
    }
}

struct Placed(Rect);

impl Display for Placed {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(rect) = self;
        let (width, height) = (rect.width(), rect.height());
        write!(f, r#"x="{}" y="{}" width="{width}" height="{height}""#, rect.left, rect.top)
    }
}

struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.split_inclusive(['&', '<', '>', '"']).try_for_each(|part| {
            let entity = match part.as_bytes().last() {
                Some(b'&') => "&amp;",
                Some(b'<') => "&lt;",
                Some(b'>') => "&gt;",
                Some(b'"') => "&quot;",
                _ => return f.write_str(part),
            };
            write!(f, "{}{entity}", &part[..part.len() - 1])
        })
    }
}
