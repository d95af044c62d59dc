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

    /// The untagged remarks that touch the text at `span`: on the lines just above it, and behind its first and last lines.
    pub fn touching(&self, span: Span) -> Vec<&'c str> {
        let (source, remarks) =
            (self.compilation.text(span.file), self.compilation.remarks(span.file));
        let gap = |from: u32, to: u32| &source[from as usize..to as usize];
        let is_blank =
            |gap: &str, breaks| gap.trim_start().is_empty() && gap.matches('\n').count() <= breaks;
        let (mut found, mut start) = (Vec::new(), span.start);
        for remark in
            remarks[..remarks.partition_point(|it| it.span.end <= span.start)].iter().rev()
        {
            let before = gap(0, remark.span.start).trim_end_matches([' ', '\t']);
            if !is_blank(gap(remark.span.end, start), 1)
                || !(before.is_empty() || before.ends_with('\n'))
            {
                break;
            }
            found.insert(0, remark);
            start = remark.span.start;
            if remark.kind == RemarkKind::Embedded {
                break;
            }
        }
        let first_line = source[span.range()].lines().next().unwrap_or_default();
        let from = |offset| remarks.get(remarks.partition_point(|it| it.span.start < offset));
        let line_end = span.start + first_line.len() as u32;
        let behind_first = from(span.start).filter(|it| {
            it.span.start < line_end && gap(span.start, it.span.start).matches(';').count() == 1
        });
        let behind_last = from(span.end).filter(|it| is_blank(gap(span.end, it.span.start), 0));
        // Authors often write `END_ENTITY; -- name`, which says nothing.
        let repeats_name = |remark: &Remark| {
            let mut words = first_line.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.any(|word| word.eq_ignore_ascii_case(remark.body(source).trim()))
        };
        found.extend(behind_first.into_iter().chain(behind_last.filter(|it| !repeats_name(it))));
        found
            .into_iter()
            .filter(|remark| remark.tag(source).is_none())
            .map(|remark| remark.body(source))
            .collect()
    }
}
