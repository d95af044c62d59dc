//! A figure as pixels.

use tiny_skia::{Color, FillRule, LineCap, Paint, Path, Pixmap, Stroke, StrokeDash, Transform};

use super::PrintError;
use super::font::Font;
use super::ink::{self, DASHES, Fill, Ink, Pen, TextRun};
use crate::Figure;

/// Pixels to a unit.
const SCALE: u32 = 2;
/// A full page is 800 units wide and prints 170 mm wide, which makes about 240 dpi.
const PIXELS_PER_METRE: u32 = SCALE * 800 * 1000 / 170;

impl Figure {
    /// A PNG picture, at two pixels to each SVG unit.
    pub fn png(&self) -> Result<Vec<u8>, PrintError> {
        let font = Font::built_in().ok_or_else(|| PrintError::unreadable_font(&self.caption))?;
        let frame = self.frame();
        let mut pixmap = Pixmap::new(frame.width() as u32 * SCALE, frame.height() as u32 * SCALE)
            .ok_or_else(|| PrintError::new(&self.caption, "it has no area"))?;
        pixmap.fill(Color::WHITE);
        let to_pixels = ink::to_origin(frame).post_scale(SCALE as f32, SCALE as f32);
        for ink in ink::of_figure(self, font) {
            match ink {
                Ink::Path { path, fill, pen } => {
                    draw_path(&mut pixmap, &path, fill, pen, to_pixels)
                }
                Ink::Text(text) => draw_text(&mut pixmap, font, &text, to_pixels),
            }
        }
        encode(&pixmap).map_err(|error| PrintError::new(&self.caption, error))
    }
}

/// All is black on white, so one channel holds the picture.
fn encode(pixmap: &Pixmap) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Grayscale);
    let xppu = PIXELS_PER_METRE;
    let yppu = PIXELS_PER_METRE;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu, yppu, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&Vec::from_iter(pixmap.pixels().iter().map(|pixel| pixel.red())))?;
    writer.finish()?;
    Ok(bytes)
}

fn draw_path(
    pixmap: &mut Pixmap,
    path: &Path,
    fill: Option<Fill>,
    pen: Option<Pen>,
    to_pixels: Transform,
) {
    if let Some(fill) = fill {
        pixmap.fill_path(path, &paint(fill), FillRule::Winding, to_pixels, None);
    }
    if let Some(Pen { width, dashed, has_square_ends }) = pen {
        let line_cap = if has_square_ends { LineCap::Square } else { LineCap::Butt };
        let dash = if dashed { StrokeDash::new(DASHES.into(), 0.0) } else { None };
        let stroke = Stroke { width, line_cap, dash, ..Stroke::default() };
        pixmap.stroke_path(path, &paint(Fill::Black), &stroke, to_pixels, None);
    }
}

fn draw_text(pixmap: &mut Pixmap, font: &Font, text: &TextRun, to_pixels: Transform) {
    let line_start = to_pixels.pre_concat(text.placement);
    let mut x = 0.0;
    for set in &text.glyphs {
        x += set.kerning;
        if let Some(outline) = font.outline(set.glyph) {
            draw_path(pixmap, outline, Some(Fill::Black), None, line_start.pre_translate(x, 0.0));
        }
        x += set.glyph.advance;
    }
}

fn paint(fill: Fill) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color(match fill {
        Fill::White => Color::WHITE,
        Fill::Black => Color::BLACK,
    });
    paint
}
