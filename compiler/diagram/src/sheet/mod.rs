//! A finished figure: everything has its place, and every capsule its number.

mod of_page;
mod shapes;

pub(crate) use self::of_page::sheets;
pub(crate) use self::shapes::Shape;
use crate::Destination;
use crate::geometry::{Point, Rect};
use crate::symbols::{BoxKind, LineKind, MARGIN, PAGE, Tip};
use crate::text::Text;

#[derive(Debug, Default)]
pub(crate) struct Sheet {
    pub(crate) boxes: Vec<SheetBox>,
    pub(crate) lines: Vec<SheetLine>,
}

#[derive(Debug)]
pub(crate) struct SheetBox {
    pub(crate) kind: BoxKind,
    pub(crate) name: String,
    pub(crate) rect: Rect,
    pub(crate) text: Text,
    pub(crate) alias: Text,
    pub(crate) destination: Option<Destination>,
}

/// One connection or one tree.
#[derive(Debug)]
pub(crate) struct SheetLine {
    pub(crate) kind: LineKind,
    pub(crate) dashed: bool,
    pub(crate) runs: Vec<Run>,
    pub(crate) labels: Vec<Label>,
    /// The leaders of item lists, each from its tail to its point.
    pub(crate) leaders: Vec<[Point; 2]>,
}

/// An unbranched part of a line. Its tip lies inside it, so the last point is on the target's outline.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) points: Vec<Point>,
    pub(crate) tip: Tip,
}

#[derive(Debug)]
pub(crate) struct Label {
    pub(crate) rect: Rect,
    pub(crate) text: Text,
    pub(crate) centred: bool,
}

impl SheetLine {
    pub(crate) fn new(kind: LineKind, dashed: bool) -> Self {
        Self { kind, dashed, runs: Vec::new(), labels: Vec::new(), leaders: Vec::new() }
    }
}

impl Sheet {
    /// The content with its margins. It reaches to the origin as far as a page allows, so that the
    /// figure does not shift when its top left box moves.
    pub(crate) fn frame(&self) -> Rect {
        let lines = self.lines.iter().flat_map(|line| {
            let points = line.runs.iter().flat_map(|run| &run.points);
            points
                .map(|&at| Rect::spanning(at, at))
                .chain(line.labels.iter().map(|label| label.rect))
        });
        let rects = self.boxes.iter().map(|symbol| symbol.rect).chain(lines);
        let content = rects.reduce(Rect::union).unwrap_or_default();
        let is_upright = content.width() <= PAGE.width
            && (content.right <= PAGE.width
                || content.bottom > PAGE.width
                || content.height() > PAGE.width);
        let [width, height] =
            if is_upright { [PAGE.width, PAGE.height] } else { [PAGE.height, PAGE.width] };
        let left = content.left.min((content.right - width).max(0));
        let top = content.top.min((content.bottom - height).max(0));
        Rect { left, top, ..content }.grown(MARGIN, MARGIN)
    }
}
