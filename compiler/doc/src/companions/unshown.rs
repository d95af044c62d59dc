//! Finds the texts for which a page has no place.

use expressc_module::Modules;
use expressc_module::codes::UNREAD;
use expressc_sema::Tagged;
use expressc_syntax::{Diagnostic, Span, closest};
use rustc_hash::FxHashSet;

use crate::prose::{self, Block, stepmod};
use crate::texts::{BLOCK_TAGS, COVER_TAGS, FIGURES_TAG, Part, TITLE_TAG, Texts};

pub(super) fn find(texts: &Texts<'_>, modules: &Modules) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for subject in texts.remarks.subjects() {
        findings.extend(unknown_blocks(texts, subject));
        findings.extend(hidden_descriptions(texts, modules, subject));
    }
    findings
}

fn unknown_blocks(texts: &Texts<'_>, subject: Tagged) -> Vec<Diagnostic> {
    let of_schemas = Part::TAGS.iter().map(|(_, tag)| *tag).chain(COVER_TAGS.map(|(tag, _)| tag));
    let of_schemas: Vec<&str> = of_schemas.chain([TITLE_TAG, FIGURES_TAG]).collect();
    let mut known = BLOCK_TAGS.to_vec();
    if matches!(subject, Tagged::Schema(_)) {
        known.extend_from_slice(&of_schemas);
    }
    let warnings = texts.remarks.tagged(subject).iter().filter_map(|remark| {
        let block = remark.block.filter(|block| !known.contains(block))?;
        // The block ends the tag, whose closing quote stands before the text.
        let end = remark.text_span.range().start - 1;
        let at = Span::new(remark.text_span.file, end - block.len()..end);
        let warning =
            Diagnostic::new(UNREAD, at, format!("a remark tagged `{block}` is not shown"));
        Some(match closest(&block.to_ascii_lowercase(), known.iter().copied()) {
            _ if of_schemas.contains(&block) => warning.help("only a schema has this block"),
            Some(near) => warning.suggest(Some(near)),
            None => warning.help(format!("the blocks here are {}", known.join(", "))),
        })
    });
    warnings.collect()
}

/// Remarks come before XML. That loses nothing where they were made from it.
fn hidden_descriptions(texts: &Texts<'_>, modules: &Modules, subject: Tagged) -> Vec<Diagnostic> {
    let remark = texts.remarks.tagged(subject).iter().find(|remark| remark.block.is_none());
    let Some(remark) = remark.filter(|_| texts.written.descriptions.contains_key(&subject)) else {
        return Vec::new();
    };
    let shown: FxHashSet<String> = words(&texts.description(subject, None)).into_iter().collect();
    let warnings = modules.descriptions_of(subject).filter_map(|description| {
        let own = words(&stepmod::parse(&description.content));
        let lost = own.into_iter().find(|word| !shown.contains(word))?;
        let message =
            "this description is not shown, and the remark that is lacks some of its words";
        let warning = Diagnostic::new(UNREAD, description.tag.span(), message);
        let warning = warning.label(format!("such as `{lost}`"));
        Some(
            warning
                .also(remark.text_span.at_start(), "the remark")
                .help("keep only one of the two"),
        )
    });
    warnings.collect()
}

fn words(blocks: &[Block]) -> Vec<String> {
    let text = prose::plain_text(blocks).to_lowercase();
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}
