//! One A4 page for each figure, with its caption, a bookmark, and links on its capsules.

use std::io;

use pdf_writer::types::{AnnotationFlags, AnnotationType, LineCapStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, TextStr};
use tiny_skia::{Path, PathSegment, Transform};

use super::PrintError;
use super::font::Font;
use super::ink::{self, DASHES, Fill, Ink, Pen, TextRun};
use super::pdf_font::{FONT_NAME, FontSubset, deflate};
use crate::figure::{Align, Subject};
use crate::geometry::point;
use crate::text::{FONT_SIZE, Text};
use crate::{Destination, Diagram, Figure, Level, geometry, symbols};

/// Lengths here are in points.
const A4_WIDTH: f32 = 595.28;
const A4_HEIGHT: f32 = 841.89;
const MARGIN: f32 = 30.0;
const TOP: f32 = 48.0;
const CAPTION_SIZE: f32 = 10.0;
/// Points to an SVG unit. It is the same on every page, and lets the widest figure fill the width.
const SCALE: f32 = (A4_WIDTH - 2.0 * MARGIN) / (symbols::PAGE.width + 2 * symbols::MARGIN) as f32;
/// The default of SVG.
const MITER_LIMIT: f32 = 4.0;

impl Diagram {
    /// All the figures as one PDF document.
    pub fn pdf(&self) -> Result<Vec<u8>, PrintError> {
        let font = Font::built_in().ok_or_else(|| PrintError::unreadable_font(&self.title))?;
        Document::new(self, font).finish().map_err(|error| PrintError::new(&self.title, error))
    }
}

struct Document<'a> {
    diagram: &'a Diagram,
    pdf: Pdf,
    next_id: Ref,
    page_tree: Ref,
    /// One for each figure.
    pages: Vec<Ref>,
    font: &'static Font,
    font_id: Ref,
    subset: FontSubset,
}

impl<'a> Document<'a> {
    fn new(diagram: &'a Diagram, font: &'static Font) -> Self {
        let mut next_id = Ref::new(1);
        let page_tree = next_id.bump();
        let font_id = next_id.bump();
        let pages = diagram.figures.iter().map(|_| next_id.bump()).collect();
        let subset = FontSubset::new(font);
        Self { diagram, pdf: Pdf::new(), next_id, page_tree, pages, font, font_id, subset }
    }

    fn finish(mut self) -> io::Result<Vec<u8>> {
        for (figure, page) in self.diagram.figures.iter().zip(self.pages.clone()) {
            self.add_page(figure, page)?;
        }
        self.subset.embed(&mut self.pdf, self.font_id, &mut self.next_id)?;
        let bookmarks = self.add_bookmarks();
        let count = self.pages.len() as i32;
        self.pdf.pages(self.page_tree).kids(self.pages).count(count);
        self.pdf.catalog(self.next_id.bump()).pages(self.page_tree).outlines(bookmarks);
        self.pdf.document_info(self.next_id.bump()).title(TextStr(&self.diagram.title));
        Ok(self.pdf.finish())
    }

    fn add_page(&mut self, figure: &Figure, id: Ref) -> io::Result<()> {
        let to_page = placement(figure.frame());
        let content = self.next_id.bump();
        let drawing = deflate(&self.draw(figure, to_page).finish())?;
        self.pdf.stream(content, &drawing).filter(Filter::FlateDecode);
        let mut links = Vec::new();
        for group in figure.groups() {
            if let Subject::Box { rect, destination: Some(Destination::Page(number)), .. } =
                group.subject
            {
                links.push(self.add_link(area(rect, to_page), number));
            }
        }
        let mut page = self.pdf.page(id);
        page.parent(self.page_tree).media_box(Rect::new(0.0, 0.0, A4_WIDTH, A4_HEIGHT));
        page.contents(content).annotations(links);
        page.resources().fonts().pair(FONT_NAME, self.font_id);
        Ok(())
    }

    fn draw(&mut self, figure: &Figure, to_page: Transform) -> Content {
        let Transform { sx, ky, kx, sy, tx, ty } = to_page;
        let mut content = Content::new();
        content.save_state().transform([sx, ky, kx, sy, tx, ty]).set_miter_limit(MITER_LIMIT);
        for ink in ink::of_figure(figure, self.font) {
            match ink {
                Ink::Path { path, fill, pen } => draw_path(&mut content, &path, fill, pen),
                Ink::Text(text) => self.subset.show(&mut content, &text),
            }
        }
        content.restore_state();
        self.draw_caption(&mut content, &figure.caption, area(figure.frame(), to_page).y1);
        content
    }

    fn draw_caption(&mut self, content: &mut Content, caption: &str, figure_bottom: f32) {
        let to_points = CAPTION_SIZE / FONT_SIZE as f32;
        let mut baseline = figure_bottom - CAPTION_SIZE;
        for line in Text::wrapped(caption, ((A4_WIDTH - 2.0 * MARGIN) / to_points) as i32).lines {
            baseline -= 1.2 * CAPTION_SIZE;
            let Some(mut text) = TextRun::new(self.font, &line, point(0, 0), Align::Middle) else {
                continue;
            };
            let at_origin = text.placement.post_scale(to_points, -to_points);
            text.placement = at_origin.post_translate(A4_WIDTH / 2.0, baseline);
            self.subset.show(content, &text);
        }
    }

    /// Makes `area` lead to the entity-level figure with this number.
    fn add_link(&mut self, area: Rect, number: usize) -> Ref {
        let is_target = |figure: &Figure| figure.level == Level::Entity && figure.number == number;
        let target = self.pages[self.diagram.figures.iter().position(is_target).unwrap_or(0)];
        let id = self.next_id.bump();
        let mut link = self.pdf.annotation(id);
        link.subtype(AnnotationType::Link).rect(area).flags(AnnotationFlags::PRINT);
        link.border(0.0, 0.0, 0.0, None);
        lead_to_top(link.insert(Name(b"Dest")).start(), target);
        id
    }

    /// Returns the id of their list.
    fn add_bookmarks(&mut self) -> Ref {
        let list = self.next_id.bump();
        let ids: Vec<Ref> = self.pages.iter().map(|_| self.next_id.bump()).collect();
        let mut outline = self.pdf.outline(list);
        if let (Some(&first), Some(&last)) = (ids.first(), ids.last()) {
            outline.first(first).last(last).count(ids.len() as i32);
        }
        outline.finish();
        for (index, figure) in self.diagram.figures.iter().enumerate() {
            let mut bookmark = self.pdf.outline_item(ids[index]);
            bookmark.parent(list).title(TextStr(&figure.caption));
            if let Some(&previous) = ids[..index].last() {
                bookmark.prev(previous);
            }
            if let Some(&next) = ids.get(index + 1) {
                bookmark.next(next);
            }
            lead_to_top(bookmark.dest(), self.pages[index]);
        }
        list
    }
}

fn lead_to_top(destination: pdf_writer::writers::Destination<'_>, page: Ref) {
    destination.page(page).xyz(0.0, A4_HEIGHT, None);
}

/// From the units of a figure to the points of its page, where y grows upwards.
fn placement(frame: geometry::Rect) -> Transform {
    let (width, height) = (frame.width() as f32, frame.height() as f32);
    // A page that its author has laid on its side, or made too large, is printed smaller.
    let [most_width, most_height] =
        [symbols::PAGE.width, symbols::PAGE.height].map(|side| (side + 2 * symbols::MARGIN) as f32);
    let scale = SCALE * (most_width / width).min(most_height / height).min(1.0);
    let left = (A4_WIDTH - width * scale) / 2.0;
    ink::to_origin(frame).post_scale(scale, -scale).post_translate(left, A4_HEIGHT - TOP)
}

fn area(rect: geometry::Rect, to_page: Transform) -> Rect {
    let [left, right] = [rect.left, rect.right].map(|x| x as f32 * to_page.sx + to_page.tx);
    let [bottom, top] = [rect.bottom, rect.top].map(|y| y as f32 * to_page.sy + to_page.ty);
    Rect::new(left, bottom, right, top)
}

fn draw_path(content: &mut Content, path: &Path, fill: Option<Fill>, pen: Option<Pen>) {
    if let Some(fill) = fill {
        content.set_fill_gray(if matches!(fill, Fill::White) { 1.0 } else { 0.0 });
    }
    if let Some(Pen { width, dashed, has_square_ends }) = pen {
        let cap =
            if has_square_ends { LineCapStyle::ProjectingSquareCap } else { LineCapStyle::ButtCap };
        content.set_line_width(width).set_line_cap(cap);
        content.set_dash_pattern(DASHES.into_iter().filter(|_| dashed), 0.0);
    }
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
            // Only glyphs have quadratic curves, and those are not drawn as paths here.
            PathSegment::LineTo(to) | PathSegment::QuadTo(_, to) => content.line_to(to.x, to.y),
            PathSegment::CubicTo(a, b, to) => content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
            PathSegment::Close => content.close_path(),
        };
    }
    match (fill, pen) {
        (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
        (Some(_), None) => content.fill_nonzero(),
        (None, _) => content.stroke(),
    };
}
