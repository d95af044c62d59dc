//! The remarks that describe declarations.

use expressc_sema::Tagged;
use expressc_syntax::{FileId, Remark, RemarkKind, Span};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::SchemaFiles;

/// The text of one tagged remark.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TaggedRemark<'c> {
    /// The end of the tag for a block such as `__note`; nothing for the description itself.
    pub block: Option<&'c str>,
    /// The text after the tag.
    pub text: &'c str,
    /// Where that stands.
    #[doc(hidden)]
    pub text_span: Span,
}

/// Finds what the remarks of a compilation say about each declaration.
pub struct Descriptions<'c, C> {
    compilation: &'c C,
    tagged: FxHashMap<Tagged, Vec<TaggedRemark<'c>>>,
}

impl<'c, C: SchemaFiles> Descriptions<'c, C> {
    /// Resolves every tag.
    pub fn new(compilation: &'c C) -> Self {
        Self::in_files(compilation, compilation.file_ids())
    }

    /// Resolves the tags of some files.
    #[doc(hidden)]
    pub fn in_files(compilation: &'c C, files: impl IntoIterator<Item = FileId>) -> Self {
        let remarks: Vec<_> = files.into_iter().flat_map(|id| compilation.remarks(id)).collect();
        let described = remarks.par_iter().filter_map(|remark| {
            let source = compilation.text(remark.span.file);
            let (tag, tag_span) = remark.tag(source)?;
            let (subject, block) = compilation.model().resolve_tag(tag, remark.span)?;
            let (text, start) = (remark.body(source), tag_span.range().end + 1);
            let text_span = Span::new(tag_span.file, start..start + text.len());
            Some((subject, TaggedRemark { block, text, text_span }))
        });
        let mut tagged = FxHashMap::<_, Vec<_>>::default();
        for (subject, remark) in described.collect::<Vec<_>>() {
            tagged.entry(subject).or_default().push(remark);
        }
        Self { compilation, tagged }
    }

    /// All that some remark is tagged for, in no order.
    #[doc(hidden)]
    pub fn subjects(&self) -> impl Iterator<Item = Tagged> {
        self.tagged.keys().copied()
    }

    /// The remarks tagged for `subject`, in order.
    pub fn tagged(&self, subject: Tagged) -> &[TaggedRemark<'c>] {
        self.tagged.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// The untagged remarks that touch the text at `span`: on the lines just above it, and behind
    /// its first and last lines.
    pub fn touching(&self, span: Span) -> Vec<&'c str> {
        let (source, remarks) =
            (self.compilation.text(span.file), self.compilation.remarks(span.file));
        let mut found = remarks_above(source, remarks, span);
        found.extend(remarks_behind(source, remarks, span));
        found.retain(|remark| remark.tag(source).is_none());
        found.into_iter().map(|remark| remark.body(source)).collect()
    }
}

/// The remarks on their own lines just above `span`, back to the first embedded one.
fn remarks_above<'r>(source: &str, remarks: &'r [Remark], span: Span) -> Vec<&'r Remark> {
    let earlier = &remarks[..remarks.partition_point(|remark| remark.span.end <= span.start)];
    let (mut found, mut start) = (Vec::new(), span.start);
    for remark in earlier.iter().rev() {
        let before = between(source, 0, remark.span.start).trim_end_matches([' ', '\t']);
        let starts_line = before.is_empty() || before.ends_with('\n');
        if !starts_line || !is_blank(between(source, remark.span.end, start), 1) {
            break;
        }
        found.insert(0, remark);
        start = remark.span.start;
        if remark.kind == RemarkKind::Embedded {
            break;
        }
    }
    found
}

/// The one behind the first line of `span`, and the one behind its last line.
fn remarks_behind<'r>(source: &str, remarks: &'r [Remark], span: Span) -> Vec<&'r Remark> {
    let first_line = source[span.range()].lines().next().unwrap_or_default();
    let line_end = span.start + first_line.len() as u32;
    let behind_first = first_from(remarks, span.start).filter(|remark| {
        remark.span.start < line_end
            && between(source, span.start, remark.span.start).matches(';').count() == 1
    });
    let behind_last = first_from(remarks, span.end).filter(|remark| {
        // Authors often write `END_ENTITY; -- name`, which says nothing.
        is_blank(between(source, span.end, remark.span.start), 0)
            && !has_word(first_line, remark.body(source).trim())
    });
    behind_first.into_iter().chain(behind_last).collect()
}

fn first_from(remarks: &[Remark], offset: u32) -> Option<&Remark> {
    remarks.get(remarks.partition_point(|remark| remark.span.start < offset))
}

fn between(source: &str, from: u32, to: u32) -> &str {
    &source[from as usize..to as usize]
}

fn is_blank(text: &str, most_line_breaks: usize) -> bool {
    text.trim_start().is_empty() && text.matches('\n').count() <= most_line_breaks
}

fn has_word(line: &str, wanted: &str) -> bool {
    let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.any(|word| word.eq_ignore_ascii_case(wanted))
}
