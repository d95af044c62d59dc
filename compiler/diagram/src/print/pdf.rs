//! One A4 page for each figure, with its caption, a bookmark, and links on its capsules.

use krilla::Document;
use krilla::annotation::{LinkAnnotation, Target};
use krilla::destination::XyzDestination;
use krilla::geom::{Point, Rect, Size, Transform};
use krilla::metadata::Metadata;
use krilla::outline::{Outline, OutlineNode};
use krilla::page::PageSettings;
use krilla::text::{Font, TextDirection};
use krilla_svg::{SurfaceExt, SvgSettings};

use super::{FONT, PrintError};
use crate::text::{FONT_SIZE, Text};
use crate::{Destination, Diagram, Figure, Level, symbols, text};

/// Lengths here are in points.
const A4: (f32, f32) = (595.28, 841.89);
const MARGIN: f32 = 30.0;
const TOP: f32 = 48.0;
const CAPTION_SIZE: f32 = 10.0;
/// Points to an SVG unit. It is the same on every page, and lets the widest figure fill the width.
const SCALE: f32 = (A4.0 - 2.0 * MARGIN) / (symbols::PAGE.width + 2 * symbols::MARGIN) as f32;

impl Diagram {
    /// All the figures as one PDF document.
    pub fn pdf(&self) -> Result<Vec<u8>, PrintError> {
        let font = Font::new(FONT.into(), 0)
            .ok_or_else(|| PrintError::new(&self.title, "the built-in font is unreadable"))?;
        let mut document = Document::new();
        let mut outline = Outline::new();
        for (index, figure) in self.figures.iter().enumerate() {
            add_page(&mut document, figure, &font, &self.figures)?;
            outline.push_child(OutlineNode::new(figure.caption.clone(), top_of(index)));
        }
        document.set_outline(outline);
        document.set_metadata(Metadata::new().title(self.title.clone()));
        document.finish().map_err(|error| PrintError::new(&self.title, format!("{error:?}")))
    }
}

fn top_of(page: usize) -> XyzDestination {
    XyzDestination::new(page, Point::from_xy(0.0, 0.0))
}

fn add_page(
    document: &mut Document,
    figure: &Figure,
    font: &Font,
    figures: &[Figure],
) -> Result<(), PrintError> {
    let no_area = || PrintError::new(&figure.caption, "it has no area");
    let frame = figure.sheet.frame();
    // A page that its author has laid on its side, or made too large, is printed smaller.
    let room =
        [symbols::PAGE.width, symbols::PAGE.height].map(|side| (side + 2 * symbols::MARGIN) as f32);
    let scale =
        SCALE * (room[0] / frame.width() as f32).min(room[1] / frame.height() as f32).min(1.0);
    let scaled = |length: i32| length as f32 * scale;
    let size = Size::from_wh(scaled(frame.width()), scaled(frame.height())).ok_or_else(no_area)?;
    let left = (A4.0 - size.width()) / 2.0;
    let tree = figure.tree()?;
    let mut page = document.start_page_with(PageSettings::from_wh(A4.0, A4.1).ok_or_else(no_area)?);
    let mut surface = page.surface();
    surface.push_transform(&Transform::from_translate(left, TOP));
    surface.draw_svg(&tree, size, SvgSettings::default());
    surface.pop();
    let mut baseline = TOP + size.height() + CAPTION_SIZE;
    let to_points = CAPTION_SIZE / FONT_SIZE as f32;
    for line in Text::wrapped(&figure.caption, ((A4.0 - 2.0 * MARGIN) / to_points) as i32).lines {
        baseline += 1.2 * CAPTION_SIZE;
        let start = Point::from_xy((A4.0 - text::width(&line) as f32 * to_points) / 2.0, baseline);
        surface.draw_text(start, font.clone(), CAPTION_SIZE, &line, false, TextDirection::Auto);
    }
    surface.finish();
    for capsule in &figure.sheet.boxes {
        let Some(Destination::Page(number)) = capsule.destination else { continue };
        let rect = capsule.rect;
        let (x, y) = (left + scaled(rect.left - frame.left), TOP + scaled(rect.top - frame.top));
        let area = Rect::from_xywh(x, y, scaled(rect.width()), scaled(rect.height()));
        let index =
            figures.iter().position(|other| other.level == Level::Entity && other.number == number);
        let target = Target::Destination(top_of(index.unwrap_or(0)).into());
        page.add_annotation(LinkAnnotation::new(area.ok_or_else(no_area)?, target).into());
    }
    page.finish();
    Ok(())
}
