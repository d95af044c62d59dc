//! The AsciiDoc that descriptions use. Anything else shows as text.
//!
//! A full processor would pass HTML through and include files, and neither may happen here. Every piece
//! that the readers handle is a slice of the one text, which is how they know its place.

mod blocks;
mod cells;
mod inlines;
mod lines;
mod macros;
mod table;

use std::cell::RefCell;
use std::ops::Range;

use expressc_syntax::Span;
use rustc_hash::FxHashMap;

use super::{Anchor, Block, Formula, Inline, Placement};

/// `place` says where a part of `text` is written.
pub(crate) fn parse(text: &str, place: &dyn Fn(Range<usize>) -> Span) -> Vec<Block> {
    blocks::parse(&Input { text, place, attributes: &RefCell::default() }, text, 0)
}

/// The text that is being read.
struct Input<'t> {
    text: &'t str,
    place: &'t dyn Fn(Range<usize>) -> Span,
    /// What lines such as `:name: value` have defined so far.
    attributes: &'t RefCell<FxHashMap<String, String>>,
}

impl<'t> Input<'t> {
    /// Reads `part` without the first character of each `escape`, such as `\|` in a cell of a table.
    fn unescaped<T>(&self, part: &str, escape: &str, read: impl FnOnce(&Input<'_>) -> T) -> T {
        let text = part.replace(escape, &escape[1..]);
        let start = self.range_of(part).start;
        // Where in `text` each character is missing.
        let gaps: Vec<usize> =
            part.match_indices(escape).enumerate().map(|(earlier, (at, _))| at - earlier).collect();
        let written = |at: usize| start + at + gaps.partition_point(|&gap| gap < at);
        let place = |range: Range<usize>| (self.place)(written(range.start)..written(range.end));
        read(&Input { text: &text, place: &place, attributes: self.attributes })
    }

    /// The formula of a macro or a block called `name`. If it cannot be typeset, its text stands in for it.
    fn formula(&self, name: &str, text: &str, placement: Placement) -> Result<Formula, Inline> {
        let is_default_latex =
            || self.attributes.borrow().get("stem").is_some_and(|it| it.contains("tex"));
        match name == "latexmath" || name == "stem" && is_default_latex() {
            true => {
                Formula::latex(text, placement).map_err(|reason| self.unrendered(text, &reason))
            }
            false => Ok(Formula::asciimath(text, placement)),
        }
    }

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

    /// At most `limit` bytes from the start of `part` up to the next empty line.
    fn rest_of_paragraph(&self, part: &str, limit: usize) -> &'t str {
        let start = self.range_of(part).start;
        let rest = &self.text[start..self.text.floor_char_boundary(start + limit)];
        rest.split("\n\n").next().unwrap_or(rest)
    }

    /// The anchor for the `id` or `id,label` between the brackets.
    fn anchor(&self, written: &str) -> Option<Anchor> {
        let (id, label) = lines::split_label(written);
        lines::is_id(id).then(|| Anchor {
            id: id.into(),
            label: label.map(super::on_one_line),
            at: self.span_of(id),
        })
    }

    fn unrendered(&self, part: &str, reason: &str) -> Inline {
        Inline::Unrendered { text: part.into(), reason: reason.into(), at: self.span_of(part) }
    }

    /// The picture for the two parts of `image:file[alternative text,width]`.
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
