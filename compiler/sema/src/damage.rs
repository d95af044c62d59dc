//! Turns the errors of parsing and checking into damage, and drops those that only follow from others.

use expressc_syntax::ast::{Loss, Slip};
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use crate::Source;
use crate::model::{Damage, Extent, Findings};

/// Completes the damage and the corrections in `findings`, and takes the diagnostics out of them.
pub(crate) fn assess(sources: &[Source], findings: &mut Findings) -> Vec<Diagnostic> {
    let mut diagnostics = std::mem::take(&mut findings.diagnostics);
    let losses = SyntaxLosses::new(sources);
    diagnostics.retain(|diagnostic| match losses.around(diagnostic.primary.span) {
        Some(Extent::Declaration) => false,
        // The `?` that stands in for an expression uses no variable and says nothing.
        Some(Extent::Expression) => diagnostic.is_error(),
        None => true,
    });
    findings.damage.retain(|damage| losses.around(damage.span) != Some(Extent::Declaration));

    let known =
        findings.damage.iter().map(|damage| damage.span).chain(findings.harmless.iter().copied());
    let known: FxHashSet<Span> = known.collect();
    let errors =
        diagnostics.iter().filter(|found| found.is_error() && !known.contains(&found.primary.span));
    findings.damage.extend(errors.map(|error| Damage::of(error, Extent::Declaration)));
    for Source { syntax, .. } in sources {
        findings.damage.extend(syntax.slips.iter().filter_map(damage));
        findings.corrections.extend(syntax.corrections.iter().cloned());
    }
    diagnostics
}

fn damage(mistake: &Slip) -> Option<Damage> {
    let (span, extent) = match mistake.loss {
        Loss::Value(span) => (span, Extent::Expression),
        Loss::Parts(span) => (span, Extent::Declaration),
        _ => return None,
    };
    Some(Damage {
        span,
        cause: mistake.error,
        reason: mistake.message.clone(),
        extent,
        is_consequence: false,
    })
}

/// The top-level declarations that a syntax error has cost something, in order, each with the most that it lost.
struct SyntaxLosses(Vec<(Span, Extent)>);

impl SyntaxLosses {
    fn new(sources: &[Source]) -> Self {
        let mut found = Vec::new();
        for Source { syntax, .. } in sources.iter().filter(|source| !source.syntax.slips.is_empty())
        {
            let places: Vec<Span> =
                syntax.slips.iter().filter_map(damage).map(|lost| lost.span).collect();
            for declaration in &syntax.declarations {
                if declaration.is_damaged() {
                    found.push((declaration.span(), Extent::Declaration));
                } else if places.iter().any(|&place| declaration.span().contains(place)) {
                    found.push((declaration.span(), Extent::Expression));
                }
            }
        }
        found.sort_unstable_by_key(|&(span, _)| span);
        Self(found)
    }

    /// What syntax errors have cost the declaration around `at`.
    fn around(&self, at: Span) -> Option<Extent> {
        let after = self.0.partition_point(|(span, _)| span.at_start() <= at.at_start());
        self.0[..after].last().filter(|(span, _)| span.contains(at)).map(|&(_, extent)| extent)
    }
}
