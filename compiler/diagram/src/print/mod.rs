//! PNG and PDF, drawn with a font that is built in.
//!
//! `ink` turns the shapes of a figure into paths and glyphs, and `png` and `pdf` write those.

mod font;
mod ink;
mod pdf;
mod pdf_font;
mod png;

/// A figure could not be turned into PNG or PDF.
#[derive(Debug, thiserror::Error)]
#[error("cannot render `{caption}`: {reason}")]
pub struct PrintError {
    caption: String,
    reason: String,
}

impl PrintError {
    fn new(caption: &str, reason: impl ToString) -> Self {
        Self { caption: caption.into(), reason: reason.to_string() }
    }

    fn unreadable_font(caption: &str) -> Self {
        Self::new(caption, "the built-in font is unreadable")
    }
}

impl From<PrintError> for expressc_driver::Error {
    fn from(error: PrintError) -> Self {
        Self::new(error.to_string())
    }
}
