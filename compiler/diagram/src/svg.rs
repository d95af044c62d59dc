//! Writes a sheet as SVG.

use std::fmt::{self, Display, Formatter};

use crate::geometry::{Point, Rect, point, size};
use crate::sheet::{Run, Sheet, SheetBox, SheetLine};
use crate::symbols::{BAR, BoxKind, CAPSULE_PADDING, LineKind, Tip, Weight};
use crate::text::{BASELINE, FONT_SIZE, LINE_HEIGHT, Text, width};
use crate::{Destination, Links};

const OUTLINE: &str = r#"fill="white" stroke="black""#;
const DASHES: &str = r#" stroke-dasharray="4 2""#;

pub(crate) struct Svg<'a> {
    pub(crate) sheet: &'a Sheet,
    pub(crate) title: &'a str,
    pub(crate) links: &'a Links<'a>,
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let frame = self.sheet.frame();
        let (width, height) = (frame.width(), frame.height());
        // Half a unit puts thin lines on whole pixels.
        let (left, top) = (f64::from(frame.left) - 0.5, f64::from(frame.top) - 0.5);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{left} {top} {width} {height}" font-family="Arial, 'Liberation Sans', Helvetica, sans-serif" font-size="{FONT_SIZE}">"#
        )?;
        writeln!(f, "<title>{}</title>", Escaped(self.title))?;
        writeln!(
            f,
            r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="white"/>"#
        )?;
        // Boxes come last, to cover the square ends of thick lines.
        self.sheet.lines.iter().try_for_each(|group| line(f, group))?;
        for shown in &self.sheet.boxes {
            match shown.destination.and_then(|destination: Destination| (self.links)(destination)) {
                Some(address) => {
                    write!(f, r#"<a href="{}">"#, Escaped(&address))?;
                    symbol(f, shown)?;
                    writeln!(f, "</a>")?;
                }
                None => symbol(f, shown).and_then(|()| writeln!(f))?,
            }
        }
        writeln!(f, "</svg>")
    }
}

fn symbol(f: &mut Formatter<'_>, shown: &SheetBox) -> fmt::Result {
    let SheetBox { kind, rect, .. } = *shown;
    let (name, dashes) = match kind {
        BoxKind::Entity => ("entity", ""),
        BoxKind::Select => ("select", DASHES),
        BoxKind::Enumeration => ("enumeration", DASHES),
        BoxKind::Type => ("type", DASHES),
        BoxKind::Simple => ("simple", ""),
        BoxKind::Use => ("use", ""),
        BoxKind::Reference => ("reference", DASHES),
        BoxKind::Constraint => ("constraint", ""),
        BoxKind::Schema => ("schema", ""),
        BoxKind::ToPage => ("to-page", ""),
        BoxKind::FromPage => ("from-page", ""),
    };
    write!(f, r#"<g class="box" data-kind="{name}" data-name="{}">"#, Escaped(&shown.name))?;
    let Point { x, y } = rect.centre();
    match kind {
        BoxKind::Constraint => {
            let (rx, ry) = (rect.width() / 2, rect.height() / 2);
            write!(f, r#"<ellipse cx="{x}" cy="{y}" rx="{rx}" ry="{ry}" {OUTLINE}/>"#)?;
        }
        BoxKind::ToPage | BoxKind::FromPage => capsule(f, rect)?,
        _ => write!(f, "<rect {} {OUTLINE}{dashes}/>", Placed(rect))?,
    }
    let mut rule = |Point { x: x1, y: y1 }, Point { x: x2, y: y2 }| {
        write!(f, r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke="black"{dashes}/>"#)
    };
    let mut room = rect;
    match kind {
        BoxKind::Select => {
            room.left += BAR;
            rule(point(room.left, rect.top), point(room.left, rect.bottom))?;
        }
        BoxKind::Simple | BoxKind::Enumeration => {
            room.right -= BAR;
            rule(point(room.right, rect.top), point(room.right, rect.bottom))?;
        }
        BoxKind::Schema => {
            room.bottom = y;
            rule(point(rect.left, y), point(rect.right, y))?;
        }
        BoxKind::Use | BoxKind::Reference => {
            let height = shown.text.size.height + CAPSULE_PADDING;
            room = Rect::at(rect.left, y - height / 2, size(rect.width(), height));
            capsule(f, room)?;
            let strip =
                Rect::at(rect.left, room.bottom, size(rect.width(), shown.alias.size.height));
            text(f, &shown.alias, strip, true)?;
        }
        _ => {}
    }
    text(f, &shown.text, room, true)?;
    write!(f, "</g>")
}

fn capsule(f: &mut Formatter<'_>, rect: Rect) -> fmt::Result {
    let radius = f64::from(rect.height().min(34)) / 2.0;
    write!(f, r#"<rect {} rx="{radius}" {OUTLINE}/>"#, Placed(rect))
}

fn line(f: &mut Formatter<'_>, group: &SheetLine) -> fmt::Result {
    let name = match group.kind {
        LineKind::Attribute => "attribute",
        LineKind::Inherit => "inherit",
        LineKind::BasedOn => "based-on",
        LineKind::Member => "member",
        LineKind::Underlying => "underlying",
        LineKind::Constrains | LineKind::TotalOver => "constraint",
        LineKind::Use => "use",
        LineKind::Reference => "reference",
    };
    write!(f, r#"<g class="line" data-kind="{name}">"#)?;
    group.runs.iter().try_for_each(|run| polyline(f, group, run))?;
    for &[tail, head] in &group.leaders {
        write!(f, r#"<path d="M{tail} {head}" stroke="black"/>"#)?;
        write!(f, r#"<path d="M{}Z"/>"#, Arrowhead(tail, head))?;
    }
    group.labels.iter().try_for_each(|label| text(f, &label.text, label.rect, label.centred))?;
    writeln!(f, "</g>")
}

fn polyline(f: &mut Formatter<'_>, line: &SheetLine, run: &Run) -> fmt::Result {
    let [ref start @ .., before, end] = run.points[..] else { return Ok(()) };
    let (radius, diameter, weight) = match line.kind.weight() {
        Weight::Thin => (3.5, 7, ""),
        Weight::Thick => (4.0, 10, r#" stroke-width="3" stroke-linecap="square""#),
    };
    let back = end.towards(before);
    let stop = if run.tip == Tip::Circle { end + back.times(diameter) } else { end };
    write!(f, r#"<polyline points=""#)?;
    start.iter().try_for_each(|at| write!(f, "{at} "))?;
    let dashes = if line.dashed { DASHES } else { "" };
    write!(f, r#"{before} {stop}" fill="none" stroke="black"{weight}{dashes}/>"#)?;
    match run.tip {
        Tip::Bare => Ok(()),
        Tip::Circle => {
            let along = |end: i32, back: i32| f64::from(2 * end + back * diameter) / 2.0;
            let (x, y) = (along(end.x, back.x), along(end.y, back.y));
            write!(f, r#"<circle cx="{x}" cy="{y}" r="{radius}" {OUTLINE}{weight}/>"#)
        }
        Tip::Arrow => {
            write!(f, r#"<path d="M{}" fill="none" stroke="black"/>"#, Arrowhead(before, end))
        }
    }
}

/// Writes `text` at the middle height of `room`.
fn text(f: &mut Formatter<'_>, text: &Text, room: Rect, centred: bool) -> fmt::Result {
    let (x, anchor) =
        if centred { (room.centre().x, r#" text-anchor="middle""#) } else { (room.left, "") };
    let first = room.top + (room.height() - text.size.height + 1) / 2 + BASELINE;
    for (y, line) in (first..).step_by(LINE_HEIGHT as usize).zip(&text.lines) {
        // The length keeps the text in its room where the viewer has only a wider font.
        let fit = format_args!(r#"textLength="{}" lengthAdjust="spacingAndGlyphs""#, width(line));
        write!(f, r#"<text x="{x}" y="{y}"{anchor} {fit}>{}</text>"#, Escaped(line))?;
    }
    Ok(())
}

impl Display for Point {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.x, self.y)
    }
}

/// The three corners of the head of an arrow from the first point to the second.
struct Arrowhead(Point, Point);

impl Display for Arrowhead {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let back = self.1.towards(self.0);
        let (base, across) = (self.1 + back.times(8), point(back.y, back.x));
        write!(f, "{} {} {}", base + across.times(4), self.1, base + across.times(-4))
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
