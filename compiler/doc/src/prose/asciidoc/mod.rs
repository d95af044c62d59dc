//! The AsciiDoc that descriptions use. Anything else shows as text.
//!
//! A full processor would pass HTML through and include files, and neither may happen here. Every piece
//! that the readers handle is a slice of the one text, which is how they know its place.

mod blocks;
mod inlines;
mod lines;
mod macros;
mod table;

use std::cell::RefCell;
use std::ops::Range;

use expressc_syntax::Span;
use rustc_hash::FxHashMap;

use super::{Anchor, Block, Inline};

/// `place` says where a part of `text` is written.
pub(crate) fn parse(text: &str, place: &dyn Fn(Range<usize>) -> Span) -> Vec<Block> {
    let source = Source { text, place, attributes: RefCell::default() };
    blocks::parse(&source, text, 0)
}

struct Source<'t> {
    text: &'t str,
    place: &'t dyn Fn(Range<usize>) -> Span,
    /// What lines such as `:name: value` have defined so far.
    attributes: RefCell<FxHashMap<&'t str, &'t str>>,
}

impl<'t> Source<'t> {
    fn range_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    fn span_of(&self, part: &str) -> Span {
        (self.place)(self.range_of(part))
    }

    /// All from the start of `first` to the end of `last`.
    fn through(&self, first: &str, last: &str) -> &'t str {
        &self.text[self.range_of(first).start..self.range_of(last).end]
    }

    /// From the `id` or `id,label` between the brackets.
    fn anchor(&self, written: &str) -> Option<Anchor> {
        let (id, label) = lines::split_label(written);
        lines::is_id(id).then(|| Anchor {
            id: id.into(),
            label: label.map(super::on_one_line),
            at: self.span_of(id),
        })
    }

    fn unrendered(&self, part: &str, reason: &'static str) -> Inline {
        Inline::Unrendered { text: part.into(), reason, at: self.span_of(part) }
    }

    /// From the two parts of `image:file[alternative text,width]`.
    fn picture(&self, file: &str, attributes: &str) -> Inline {
        let attributes = lines::Attributes::parse(attributes);
        let alternative = attributes.named("alt").or(attributes.positional.first().copied());
        Inline::Picture {
            file: file.trim().into(),
            alternative: alternative.unwrap_or_default().into(),
            at: self.span_of(file.trim()),
        }
    }
}
