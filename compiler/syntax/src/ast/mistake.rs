//! What the parser did about the errors in a schema.

use crate::Span;

/// A mistake in the text of a schema, and what the tree lacks because of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Slip {
    /// The primary place of the error.
    pub error: Span,
    /// The message of the error.
    pub message: String,
    /// What the tree lacks.
    pub loss: Loss,
}

/// What a [`Slip`] costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The value of the expression here. The tree has `?` or a stand-in literal for it.
    Value(Span),
    /// Some parts of the declaration whose name stands here.
    Parts(Span),
    /// Text that may have declared or interfaced anything.
    Names,
}

/// An edit that gives the text which a mistake with one clear meaning was meant to be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Correction {
    /// The text to replace; empty to insert.
    pub span: Span,
    /// The new text.
    pub text: &'static str,
}

impl Correction {
    /// Puts `text` in place of `span`.
    #[doc(hidden)]
    pub fn new(span: Span, text: &'static str) -> Self {
        Self { span, text }
    }
}
