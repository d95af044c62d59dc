//! Which tokens and words are new, and what stood between them before.
//!
//! Two listings are first compared in pieces that end at a semicolon. Only pieces that are much alike are
//! then compared token by token, so that the `: STRING;` of a new attribute is not taken for an old one's.

use std::ops::Range;

use expressc_driver::Compilation;
use expressc_syntax::{Span, tokenize};
use rustc_hash::{FxHashMap, FxHashSet};
use similar::{Algorithm, DiffTag, capture_diff_slices};

/// The changes to listings, by the places of tokens in the new version.
#[derive(Default)]
pub(crate) struct Redline {
    inserted: FxHashSet<Span>,
    /// The old text that followed each token, with the space before it.
    deleted_after: FxHashMap<Span, String>,
}

struct Tokens<'c> {
    source: &'c str,
    spans: Vec<Span>,
    /// In lower case, unless they are strings.
    words: Vec<String>,
}

impl<'c> Tokens<'c> {
    fn new(compilation: &'c Compilation, span: Span) -> Self {
        let (text, offset) = (compilation.sources.text(span), span.start as usize);
        let tokens = tokenize(span.file, text, compilation.options.edition);
        let ranges = || tokens.lexemes.iter().map(|lexeme| lexeme.range());
        let word =
            |text: &str| if text.starts_with('\'') { text.into() } else { text.to_lowercase() };
        Self {
            source: compilation.sources[span.file].text(),
            spans: ranges()
                .map(|it| Span::new(span.file, offset + it.start..offset + it.end))
                .collect(),
            words: ranges().map(|it| word(&text[it])).collect(),
        }
    }

    fn pieces(&self) -> Vec<&[String]> {
        let mut pieces = Vec::new();
        for statement in self.words.split_inclusive(|word| word == ";") {
            let starts_clause =
                |word: &String| ["derive", "inverse", "unique", "where"].contains(&&**word);
            let (keyword, rest) = statement.split_at(usize::from(starts_clause(&statement[0])));
            pieces.extend([keyword, rest].into_iter().filter(|piece| !piece.is_empty()));
        }
        pieces
    }

    /// The text of the deleted tokens, each after the space that it had. Remarks are left out.
    fn text(&self, tokens: Range<usize>) -> String {
        let spaced = self.spans[tokens].iter().map(|span| {
            let before = &self.source[..span.start as usize];
            let space = &before[before.trim_end().len()..];
            format!("{}{}", &space[space.rfind('\n').unwrap_or(0)..], &self.source[span.range()])
        });
        spaced.collect()
    }
}

impl Redline {
    /// Without an old text, all of the new one is inserted.
    pub(super) fn compare(
        &mut self,
        old: &Compilation,
        before: Option<Span>,
        new: &Compilation,
        after: Span,
    ) {
        let new = Tokens::new(new, after);
        let Some(old) = before.map(|before| Tokens::new(old, before)) else {
            return self.inserted.extend(new.spans);
        };
        for [deleted, inserted] in differences(&old, &new) {
            self.inserted.extend(&new.spans[inserted.clone()]);
            if let Some(&previous) =
                new.spans.get(inserted.start.saturating_sub(1)).filter(|_| !deleted.is_empty())
            {
                *self.deleted_after.entry(previous).or_default() += &old.text(deleted);
            }
        }
    }

    pub(crate) fn is_inserted(&self, token: Span) -> bool {
        self.inserted.contains(&token)
    }

    pub(crate) fn deleted_after(&self, token: Span) -> Option<&str> {
        self.deleted_after.get(&token).map(String::as_str)
    }
}

/// Each range of old tokens, with the range of new ones that has taken its place.
fn differences(old: &Tokens<'_>, new: &Tokens<'_>) -> Vec<[Range<usize>; 2]> {
    let (before, after) = (old.pieces(), new.pieces());
    let (mut found, mut old_at, mut new_at) = (Vec::new(), 0, 0);
    for operation in capture_diff_slices(Algorithm::Myers, &before, &after) {
        let (mut gone, mut added) = (&before[operation.old_range()], &after[operation.new_range()]);
        while !gone.is_empty() || !added.is_empty() {
            let is_partner =
                |other: &&[String]| gone.first().is_some_and(|it| are_alike(it, other));
            let (from, to): (&[String], &[String]) = match added.iter().position(is_partner) {
                Some(0) => (gone[0], added[0]),
                None if !gone.is_empty() => (gone[0], &[]),
                _ => (&[], added[0]),
            };
            let shifted = |range: Range<usize>, by| range.start + by..range.end + by;
            found.extend(
                unequal(from, to)
                    .into_iter()
                    .map(|[a, b]| [shifted(a, old_at), shifted(b, new_at)]),
            );
            (old_at, new_at) = (old_at + from.len(), new_at + to.len());
            (gone, added) =
                (&gone[usize::from(!from.is_empty())..], &added[usize::from(!to.is_empty())..]);
        }
    }
    found
}

/// Whether two pieces start with the same name, or go on alike after it.
fn are_alike(old: &[String], new: &[String]) -> bool {
    old[0] == new[0] || old.len() > 1 && old[1..] == new[1..]
}

fn unequal<T: Ord + std::hash::Hash>(old: &[T], new: &[T]) -> Vec<[Range<usize>; 2]> {
    let (mut found, mut old_at, mut new_at) = (Vec::new(), 0, 0);
    for operation in capture_diff_slices(Algorithm::Myers, old, new) {
        let ends = (old_at + operation.old_range().len(), new_at + operation.new_range().len());
        found.extend(
            (operation.tag() != DiffTag::Equal).then_some([old_at..ends.0, new_at..ends.1]),
        );
        (old_at, new_at) = ends;
    }
    found
}

/// Some words in a row.
pub(crate) enum Run {
    Kept(String),
    Deleted(String),
    Inserted(String),
}

/// The way from one line of prose to another.
pub(crate) fn word_runs(old: &str, new: &str) -> Vec<Run> {
    let [old, new] = [old, new].map(|text| text.split_whitespace().collect::<Vec<_>>());
    let (mut runs, mut done) = (Vec::new(), 0);
    let mut add = |kind: fn(String) -> Run, words: &[&str]| {
        runs.extend((!words.is_empty()).then(|| kind(words.join(" "))))
    };
    for [deleted, inserted] in unequal(&old, &new) {
        add(Run::Kept, &new[done..inserted.start]);
        add(Run::Deleted, &old[deleted]);
        done = inserted.end;
        add(Run::Inserted, &new[inserted]);
    }
    add(Run::Kept, &new[done..]);
    runs
}
