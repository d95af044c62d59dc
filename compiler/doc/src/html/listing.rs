//! EXPRESS text, highlighted and linked.

use std::ops::Range;

use expressc_sema::{Tagged, Target};
use expressc_syntax::{Span, Token, tokenize};
use maud::{Markup, html};

use super::chapter::Chapter;
use super::{concat, titled};
use crate::since::Redline;
use crate::texts::is_annotation;

/// In print, a listing of up to this many lines is kept on one page.
const LONGEST_UNBROKEN: usize = 20;

/// A token or a remark of the text.
enum Segment {
    Token(Token),
    Remark,
    /// A tagged remark, which shows as a description instead.
    Description,
}

impl Chapter<'_> {
    /// The text of a declaration or of the interfaces, under its label.
    pub(super) fn specification(&self, span: Span) -> Markup {
        titled("EXPRESS specification", self.listing(span))
    }

    fn listing(&self, span: Span) -> Markup {
        // The lines after the first keep their indentation, so the first needs its own.
        let source = self.site.compilation.sources[span.file].text();
        let before = &source[..span.start as usize];
        let indentation = &before[before.trim_end_matches([' ', '\t']).len()..];
        let starts_line = before[..before.len() - indentation.len()].ends_with('\n');
        let redline = self.site.since.as_ref().map(|since| &since.redline);
        let text = self.highlighted(span, redline);
        let is_long = text.0.lines().nth(LONGEST_UNBROKEN).is_some();
        html! { pre class=[is_long.then_some("long")] { @if starts_line { (indentation) } (text) } }
    }

    /// A chosen schema in pieces that each end with a declaration, since a page should break between those.
    pub(super) fn whole_listing(&self) -> Markup {
        if !self.site.is_chosen(self.schema) {
            return html! {};
        }
        let (whole, sources) = (self.with_adjacent_remarks(), &self.site.compilation.sources);
        let syntax = &self.model[self.schema].syntax;
        let declarations = self.model[self.schema].items.iter().map(|&item| self.model.span(item));
        let mut ends: Vec<Span> =
            declarations.chain(syntax.interfaces.last().map(|it| it.span)).collect();
        ends.sort_unstable();
        // `END_SCHEMA` stays with the last of them.
        ends.pop();
        let (source, mut start) = (sources[whole.file].text(), whole.range().start);
        let mut pieces = Vec::new();
        for end in ends.into_iter().map(|span| sources.with_tail_remark(span).range().end) {
            let rest = source[end..].trim_start();
            let next = source.len() - rest.len();
            if start < end && source[end..next].matches('\n').count() > 1 {
                pieces.push(std::mem::replace(&mut start, next)..end);
            }
        }
        pieces.push(start..whole.range().end);
        html! { div.listing { @for piece in pieces { (self.listing(Span::new(whole.file, piece))) } } }
    }

    /// The schema with the remarks that stand around it in its file, such as a notice of copyright.
    fn with_adjacent_remarks(&self) -> Span {
        let (own, compilation) = (self.model[self.schema].syntax.span, self.site.compilation);
        let header = self.site.texts.header_remarks(self.schema);
        let start = header.first().map_or(own, |remark| remark.span);
        let remarks = compilation.remarks(own.file);
        let mut end = own.at_end();
        let after = remarks[remarks.partition_point(|remark| remark.span < end)..].iter();
        let mut trailing: Vec<Span> = Vec::new();
        for remark in after {
            if !compilation.sources.text(end.to(remark.span.at_start())).trim().is_empty() {
                break;
            }
            end = remark.span.at_end();
            trailing.push(remark.span);
        }
        let next = compilation.schemas_in(own.file).iter().find(|schema| schema.span > own);
        let of_next = next.and_then(|next| self.model.schema_named(next.name.name));
        let next_header =
            of_next.map(|next| self.site.texts.header_remarks(next)).unwrap_or_default();
        trailing.truncate(trailing.len().saturating_sub(next_header.len()));
        start.to(trailing.last().copied().unwrap_or(own))
    }

    pub(super) fn highlighted(&self, span: Span, redline: Option<&Redline>) -> Markup {
        let text = self.site.compilation.sources.text(span);
        let offset = span.start as usize;
        let tokens = tokenize(span.file, text, self.site.compilation.options.edition);
        let remarks = tokens.remarks.iter().map(|remark| {
            let here = Span::new(
                span.file,
                offset + remark.span.range().start..offset + remark.span.range().end,
            );
            let is_tagged =
                remark.tag(text).is_some_and(|(tag, _)| is_annotation(self.model, tag, here));
            (remark.span.range(), if is_tagged { Segment::Description } else { Segment::Remark })
        });
        let lexemes =
            tokens.lexemes.iter().map(|lexeme| (lexeme.range(), Segment::Token(lexeme.token)));
        let mut segments: Vec<(Range<usize>, Segment)> = lexemes.chain(remarks).collect();
        segments.sort_by_key(|(range, _)| range.start);
        // The blanks before the next segment that is shown.
        let (mut listing, mut gap, mut end) = (Vec::new(), "", 0);
        for (range, segment) in segments {
            let blanks = &text[std::mem::replace(&mut end, range.end)..range.start];
            // A line break must outlast a description, or a tail remark would take in the next line.
            if blanks.contains('\n') || !gap.contains('\n') && !blanks.is_empty() {
                gap = blanks;
            }
            if !matches!(segment, Segment::Description) {
                let at = Span::new(span.file, offset + range.start..offset + range.end);
                let (gap, shown) =
                    (std::mem::take(&mut gap), self.segment(&segment, &text[range], at));
                listing.push(match redline {
                    Some(redline) => marked(redline, gap, shown, at),
                    None => html! { (gap) (shown) },
                });
            } else if gap.is_empty() {
                gap = " ";
            }
        }
        concat(listing)
    }

    fn segment(&self, segment: &Segment, text: &str, at: Span) -> Markup {
        match segment {
            Segment::Remark | Segment::Description => html! { i { (text) } },
            Segment::Token(Token::Keyword(_) | Token::Function(_) | Token::Procedure(_)) => {
                html! { b { (text) } }
            }
            Segment::Token(Token::String | Token::EncodedString) => {
                html! { span { (self.maybe_linked(self.named_by_string(text), text)) } }
            }
            Segment::Token(_) => self.maybe_linked(self.model.target(at).and_then(subject), text),
        }
    }

    /// What a string names, as in `'SCHEMA.ENTITY'` or `'SCHEMA.ENTITY.ATTRIBUTE'`.
    fn named_by_string(&self, literal: &str) -> Option<Tagged> {
        let (model, text) = (self.model, literal.trim_matches('\''));
        let item = model.resolve_type_string(text).map(|named| Tagged::Item(named.into()));
        item.or_else(|| model.resolve_role_string(text).map(Tagged::Attribute))
    }

    pub(super) fn maybe_linked(&self, subject: Option<Tagged>, text: &str) -> Markup {
        subject.map_or_else(|| html! { (text) }, |subject| self.link_to(subject, text))
    }
}

/// A token after its `gap`, and then any text that has been deleted there.
fn marked(redline: &Redline, gap: &str, token: Markup, at: Span) -> Markup {
    // Neither mark runs through the indentation of a line.
    let (indentation, space) = if gap.contains('\n') { (gap, "") } else { ("", gap) };
    html! {
        @if redline.is_inserted(at) { (indentation) ins { (space) (token) } } @else { (gap) (token) }
        @for line in redline.deleted_after(at).into_iter().flat_map(|text| text.split_inclusive('\n')) {
            @let words = line.trim_start();
            (&line[..line.len() - words.len()])
            @if !words.is_empty() { del { (words) } }
        }
    }
}

fn subject(target: Target) -> Option<Tagged> {
    match target {
        Target::Schema(schema) => Some(Tagged::Schema(schema)),
        Target::Item(item) => Some(Tagged::Item(item)),
        Target::Population(entity) => Some(Tagged::Item(entity.into())),
        Target::EnumerationItem(ty, _) => Some(Tagged::Item(ty.into())),
        Target::Attribute(attribute) => Some(Tagged::Attribute(attribute)),
        Target::LateAttribute(candidate) => candidate.map(Tagged::Attribute),
        Target::Variable(_) => None,
    }
}
