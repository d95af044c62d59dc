//! What checking one mapping finds.

use std::collections::BTreeMap;
use std::ops::Range;

use expressc_module::Word;
use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::steps::Step;

/// A name in a [`Text`](crate::Text) that stands for a declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// Where it is in the value.
    pub range: Range<usize>,
    /// Where it is in the file.
    pub span: Span,
    /// What it stands for.
    pub target: Tagged,
    /// The schema from which it is seen.
    #[doc(hidden)]
    pub root: SchemaId,
}

/// Each table is by the span of the text that it is about.
#[derive(Debug, Default)]
pub(crate) struct Report {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The links in each text, in order.
    pub(crate) links: BTreeMap<Span, Vec<Link>>,
    /// The parts that only serve to write a link, in order.
    pub(crate) markup: FxHashMap<Span, Vec<Range<usize>>>,
    /// The steps of each path that could be resolved whole.
    pub(crate) steps: FxHashMap<Span, Vec<Step>>,
    /// What could not be judged, because of an error in this schema or in one that it reaches.
    pub(crate) unjudged: Vec<(Span, SchemaId)>,
}

impl Report {
    pub(crate) fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub(crate) fn link(&mut self, word: Word<'_>, target: Tagged, root: SchemaId) {
        let link = Link { range: word.range(), span: word.span(), target, root };
        let links = self.links.entry(word.text().span()).or_default();
        if let Err(at) = links.binary_search_by_key(&link.range.start, |other| other.range.start) {
            links.insert(at, link);
        }
    }
}
