//! The lints of the group `publish` that look beyond the document: at the template, and at the examples.

use std::collections::BTreeSet;

use expressc_driver::{Compilation, Config, Error};
use expressc_sema::SchemaId;
use expressc_syntax::{Diagnostic, Span};
use expressc_validate::{Expected, waivers};

use crate::codes;
use crate::new_module::placeholders;

pub(crate) fn check(compilation: &Compilation, config: &Config) -> Result<Vec<Diagnostic>, Error> {
    let is_wanted = |code| compilation.options.lints.is_on(code);
    let own = || compilation.chosen.iter().copied().filter(|&it| !compilation.model[it].in_library);
    let mut findings = Vec::new();
    if is_wanted(codes::TEMPLATE_TEXT) {
        let files: BTreeSet<_> =
            own().map(|schema| compilation.model[schema].syntax.span.file).collect();
        let placeholders = placeholders();
        for remark in files.into_iter().flat_map(|file| compilation.remarks(file)) {
            findings.extend(template_text(compilation, remark.span, &placeholders));
        }
    }
    if is_wanted(codes::UNTESTED_RULE) {
        let expected = Expected::read(compilation, waivers(config, &[])?)?;
        findings.extend(own().flat_map(|schema| untested_rules(compilation, schema, &expected)));
    }
    compilation.options.lints.apply(&mut findings);
    Ok(findings)
}

fn template_text(
    compilation: &Compilation,
    remark: Span,
    placeholders: &[&str],
) -> Option<Diagnostic> {
    let text = compilation.sources.text(remark);
    let (at, sentence) = placeholders.iter().find_map(|it| Some((text.find(it)?, it)))?;
    let start = remark.range().start + at;
    let span = Span::new(remark.file, start..start + sentence.len());
    let warning = Diagnostic::new(
        codes::TEMPLATE_TEXT,
        span,
        format!("`{sentence}` is left from the template"),
    );
    Some(warning.help("replace it with your own words"))
}

fn untested_rules(
    compilation: &Compilation,
    schema: SchemaId,
    expected: &Expected<'_>,
) -> Vec<Diagnostic> {
    let (model, mut warnings) = (&compilation.model, Vec::new());
    for &item in &model[schema].items {
        let unique = model.unique_rules(item);
        let labels = unique
            .iter()
            .map(|rule| rule.label)
            .chain(model.where_rules(item).iter().map(|rule| rule.label));
        for label in labels.flatten() {
            let rule = format!("{}.{label}", model.name(item));
            if !expected.covers(schema, &rule) {
                let warning = Diagnostic::new(
                    codes::UNTESTED_RULE,
                    label.span,
                    format!("no example breaks `{rule}`"),
                );
                warnings.push(warning.help(format!(
                    "run `expressc test --generate`, or write a file in `tests` with the comment `/* expect: {rule} */`"
                )));
            }
        }
    }
    warnings
}
