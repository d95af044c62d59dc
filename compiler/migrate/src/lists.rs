//! Writes a list anew, with other elements or in another order.
//!
//! Spaces and line breaks stay in their positions, and a comment goes with the value beside it:
//!
//! ```text
//! ( 1200, /* big */ 'K1' )    becomes    ( /* big */ 'K1', $, 1200. )
//! ```

use std::borrow::Cow;

use expressc_runtime::written::List;

/// What stands around one element, between the commas.
#[derive(Clone, Copy, Default)]
pub(crate) struct Surroundings<'t> {
    space_before: &'t [u8],
    pub(crate) comments_before: &'t [u8],
    pub(crate) comments_after: &'t [u8],
    space_after: &'t [u8],
}

pub(crate) fn surroundings<'t>(text: &'t [u8], list: &List) -> Vec<Surroundings<'t>> {
    let around = list.elements.iter().enumerate().map(|(at, element)| {
        let start = element.comma.map_or(list.inside.start, |comma| comma + 1);
        let end = list.elements.get(at + 1).and_then(|next| next.comma).unwrap_or(list.inside.end);
        let (before, after) = (&text[start..element.span.start], &text[element.span.end..end]);
        let (space_before, comments_before) =
            before.split_at(before.len() - before.trim_ascii_start().len());
        let (comments_after, space_after) = after.split_at(after.trim_ascii_end().len());
        Surroundings { space_before, comments_before, comments_after, space_after }
    });
    around.collect()
}

impl Surroundings<'_> {
    /// `value` between the comments.
    pub(crate) fn around<'v>(&self, value: Cow<'v, [u8]>) -> Cow<'v, [u8]> {
        match self.comments_before.is_empty() && self.comments_after.is_empty() {
            true => value,
            false => [self.comments_before, &value, self.comments_after].concat().into(),
        }
    }

    /// The comments alone, for an element that goes.
    pub(crate) fn comments(&self) -> Vec<u8> {
        [self.comments_before.trim_ascii_end(), self.comments_after].concat()
    }
}

/// `elements` with commas, spaced as the list of `model` is.
pub(crate) fn joined(model: &[Surroundings<'_>], elements: &[Cow<'_, [u8]>]) -> Vec<u8> {
    let (mut text, last) = (Vec::new(), model.last().copied().unwrap_or_default());
    for (at, element) in elements.iter().enumerate() {
        text.extend_from_slice(model.get(at).unwrap_or(&last).space_before);
        text.extend_from_slice(element);
        if at + 1 == elements.len() {
            text.extend_from_slice(last.space_after);
        } else {
            text.extend_from_slice(if at + 1 < model.len() { model[at].space_after } else { b"" });
            text.push(b',');
        }
    }
    text
}
