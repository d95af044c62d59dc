//! Holds a mapping against the ARM and the MIM of its module.

mod arm;
mod coverage;
mod mim;
mod relations;
mod scope;
mod step;
mod walk;

use std::collections::BTreeMap;

use expressc_driver::Compilation;
use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::{Diagnostic, Span};

use self::scope::Scope;
use crate::Link;
use expressc_module::Table;
use expressc_module::Word;

/// What the checks have found.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// By the span of the text that holds them, in order.
    pub(crate) links: BTreeMap<Span, Vec<Link>>,
}

impl Report {
    fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn link(&mut self, word: Word<'_>, target: Tagged) {
        let (text, link) =
            (word.text().span(), Link { range: word.range(), span: word.span(), target });
        let links = self.links.entry(text).or_default();
        if let Err(place) = links.binary_search_by_key(&link.range.start, |it| it.range.start) {
            links.insert(place, link);
        }
    }
}

pub(crate) fn check(
    compilation: &Compilation,
    arm: SchemaId,
    mim: Option<SchemaId>,
    table: &Table,
) -> Report {
    let mut report = Report::default();
    let scope = |root| is_sound(compilation, root).then(|| Scope::new(&compilation.model, root));
    let (arm, mim) = (scope(arm), mim.and_then(scope));
    if let Some(arm) = &arm {
        arm::check(arm, table, &mut report);
    }
    if let Some(mim) = &mim {
        mim::check(mim, &table.entries, &mut report);
    }
    // A name that a schema lacks too is one fault, and it has been reported there.
    let written = |diagnostic: &Diagnostic| compilation.sources.text(diagnostic.primary.span);
    report.diagnostics.retain(|found| {
        !faults(compilation).any(|fault| written(fault).eq_ignore_ascii_case(written(found)))
    });
    report
}

fn faults(compilation: &Compilation) -> impl Iterator<Item = &Diagnostic> {
    compilation.diagnostics.iter().filter(|diagnostic| diagnostic.code.lint_name().is_none())
}

/// Any fault graver than an unknown name would show again in every path that passes it.
fn is_sound(compilation: &Compilation, root: SchemaId) -> bool {
    let model = &compilation.model;
    let mut grave = faults(compilation).filter(|it| it.code != expressc_sema::codes::UNKNOWN_NAME);
    !grave.any(|fault| {
        let file = fault.primary.span.file;
        model.reached_schemas(root).any(|schema| model[schema].syntax.span.file == file)
    })
}
