//! The built-in font: its glyphs, and their places in a line.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;
use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::Metrics;
use skrifa::outline::OutlinePen;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::kern::SubtableKind;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use tiny_skia::{Path, PathBuilder};

/// Liberation Sans, which has the widths of Arial. Its licence is in `LICENSE-FONT`.
pub(super) static FONT_FILE: &[u8] = include_bytes!("../../assets/LiberationSans-Regular.ttf");

/// All lengths are in ems, with y growing upwards.
pub(super) struct Font {
    file: FontRef<'static>,
    pub(super) metrics: Metrics,
    glyphs: FxHashMap<char, Glyph>,
    /// Stands for every character that the font lacks.
    missing: Glyph,
    /// What is added to the gap between two glyphs.
    kerning: FxHashMap<[u16; 2], f32>,
}

pub(super) struct Glyph {
    pub(super) id: u16,
    pub(super) character: char,
    pub(super) advance: f32,
    outline: OnceLock<Option<Path>>,
}

/// A glyph in a line.
pub(super) struct SetGlyph {
    pub(super) glyph: &'static Glyph,
    /// What is added to the gap before it.
    pub(super) kerning: f32,
}

impl Font {
    pub(super) fn built_in() -> Option<&'static Self> {
        static FONT: LazyLock<Option<Font>> = LazyLock::new(Font::read);
        FONT.as_ref()
    }

    fn read() -> Option<Self> {
        let file = FontRef::new(FONT_FILE).ok()?;
        let metrics = file.metrics(Size::new(1.0), LocationRef::default());
        let em = f32::from(metrics.units_per_em);
        let widths = file.glyph_metrics(Size::unscaled(), LocationRef::default());
        let mut glyphs = FxHashMap::default();
        for (code, id) in file.charmap().mappings() {
            let character = char::from_u32(code)?;
            glyphs.insert(character, Glyph::new(id, character, widths.advance_width(id)? / em));
        }
        let missing_advance = widths.advance_width(GlyphId::NOTDEF)? / em;
        let missing = Glyph::new(GlyphId::NOTDEF, char::REPLACEMENT_CHARACTER, missing_advance);
        let mut kerning = FxHashMap::default();
        for subtable in file.kern().ok()?.subtables() {
            let SubtableKind::Format0(list) = subtable.ok()?.kind().ok()? else { continue };
            for pair in list.pairs() {
                let ids = [pair.left().to_u16(), pair.right().to_u16()];
                kerning.insert(ids, f32::from(pair.value()) / em);
            }
        }
        Some(Self { file, metrics, glyphs, missing, kerning })
    }

    /// Figures hold only names and numbers, so kerning is all the shaping that they need.
    pub(super) fn set(&'static self, line: &str) -> Vec<SetGlyph> {
        let mut set: Vec<SetGlyph> = Vec::new();
        for character in line.chars() {
            let glyph = self.glyphs.get(&character).unwrap_or(&self.missing);
            let kerning = set.last().and_then(|last| self.kerning.get(&[last.glyph.id, glyph.id]));
            set.push(SetGlyph { glyph, kerning: kerning.copied().unwrap_or_default() });
        }
        set
    }

    /// A space has none.
    pub(super) fn outline<'g>(&self, glyph: &'g Glyph) -> Option<&'g Path> {
        glyph.outline.get_or_init(|| self.read_outline(glyph.id)).as_ref()
    }

    fn read_outline(&self, id: u16) -> Option<Path> {
        let mut pen = PathPen(PathBuilder::new());
        self.file.outline_glyphs().get(id.into())?.draw(Size::unscaled(), &mut pen).ok()?;
        let scale = f32::from(self.metrics.units_per_em).recip();
        pen.0.finish()?.transform(tiny_skia::Transform::from_scale(scale, scale))
    }
}

impl Glyph {
    fn new(id: GlyphId, character: char, advance: f32) -> Self {
        Self { id: id.to_u32() as u16, character, advance, outline: OnceLock::new() }
    }
}

struct PathPen(PathBuilder);

impl OutlinePen for PathPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
