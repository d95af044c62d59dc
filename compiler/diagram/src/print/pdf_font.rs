//! Writes text into a PDF, and embeds the glyphs that it uses so that it can be searched and copied.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str};
use rustc_hash::FxBuildHasher;
use subsetter::GlyphRemapper;

use super::font::{FONT_FILE, Font, Glyph};
use super::ink::TextRun;

/// What the resources of a page must call the font.
pub(super) const FONT_NAME: Name<'_> = Name(b"F");
/// The unit in which PDF measures glyphs.
const UNITS_PER_EM: f32 = 1000.0;
/// The thickness of an upright stroke of a letter, which viewers need only to find a substitute.
const STEM_WIDTH: f32 = 95.0;
const IDENTITY: SystemInfo<'_> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The part of the font that a document has used so far.
pub(super) struct FontSubset {
    font: &'static Font,
    remapper: GlyphRemapper,
    /// By their ids in the subset, which are also their codes in the text.
    glyphs: BTreeMap<u16, &'static Glyph>,
}

impl FontSubset {
    pub(super) fn new(font: &'static Font) -> Self {
        Self { font, remapper: GlyphRemapper::new(), glyphs: BTreeMap::new() }
    }

    pub(super) fn show(&mut self, content: &mut Content, text: &TextRun) {
        let tiny_skia::Transform { sx, ky, kx, sy, tx, ty } = text.placement;
        content.set_fill_gray(0.0).begin_text().set_font(FONT_NAME, 1.0);
        content.set_text_matrix([sx, ky, kx, sy, tx, ty]);
        self.show_glyphs(content, text);
        content.end_text();
    }

    fn show_glyphs(&mut self, content: &mut Content, text: &TextRun) {
        let mut operation = content.show_positioned();
        let mut items = operation.items();
        for unkerned in text.glyphs.chunk_by(|_, next| next.kerning == 0.0) {
            if unkerned[0].kerning != 0.0 {
                items.adjust(-unkerned[0].kerning * UNITS_PER_EM);
            }
            let codes = unkerned.iter().flat_map(|set| self.code(set.glyph).to_be_bytes());
            items.show(Str(&codes.collect::<Vec<u8>>()));
        }
    }

    fn code(&mut self, glyph: &'static Glyph) -> u16 {
        let code = self.remapper.remap(glyph.id);
        self.glyphs.entry(code).or_insert(glyph);
        code
    }

    /// Writes the font as the object `id`. Its parts get the ids from `next`.
    pub(super) fn embed(&self, pdf: &mut Pdf, id: Ref, next: &mut Ref) -> io::Result<()> {
        let [descendant, descriptor, characters, file] = std::array::from_fn(|_| next.bump());
        let name = self.name();
        let name = Name(name.as_bytes());
        pdf.type0_font(id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(characters);
        self.write_widths(pdf, descendant, name, descriptor);
        self.write_descriptor(pdf, descriptor, name, file);

        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.glyphs.iter().for_each(|(&code, glyph)| map.pair(code, glyph.character));
        pdf.cmap(characters, &map.finish());

        let subset = subsetter::subset(FONT_FILE, 0, &self.remapper).map_err(io::Error::other)?;
        let length = subset.len() as i32;
        pdf.stream(file, &deflate(&subset)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), length);
        Ok(())
    }

    /// The name of a subset starts with six capitals that tell it from other subsets.
    fn name(&self) -> String {
        let ids: Vec<u16> = self.remapper.remapped_gids().collect();
        let hash = FxBuildHasher.hash_one(ids).to_le_bytes();
        let tag: String = hash[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
        format!("{tag}+LiberationSans")
    }

    fn write_widths(&self, pdf: &mut Pdf, id: Ref, name: Name<'_>, descriptor: Ref) {
        let mut font = pdf.cid_font(id);
        font.subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"));
        let mut widths = font.widths();
        for (&code, glyph) in &self.glyphs {
            widths.consecutive(code, [glyph.advance * UNITS_PER_EM]);
        }
    }

    fn write_descriptor(&self, pdf: &mut Pdf, id: Ref, name: Name<'_>, file: Ref) {
        let metrics = &self.font.metrics;
        let bounds = metrics.bounds.unwrap_or_default();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|ems| ems * UNITS_PER_EM);
        pdf.font_descriptor(id)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(metrics.ascent * UNITS_PER_EM)
            .descent(metrics.descent * UNITS_PER_EM)
            .cap_height(metrics.cap_height.unwrap_or(metrics.ascent) * UNITS_PER_EM)
            .stem_v(STEM_WIDTH)
            .font_file2(file);
    }
}

/// The bytes of a stream whose filter is `FlateDecode`.
pub(super) fn deflate(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}
