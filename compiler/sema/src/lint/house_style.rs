//! The labels that STEP gives to rules. `expressc_module` checks the names in modules under the same code.

use expressc_syntax::ast::Ident;
use expressc_syntax::{Diagnostic, Span};

use super::own_schemas;
use crate::codes;
use crate::model::*;

pub(super) fn departures(model: &Model) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for schema in own_schemas(model) {
        for &item in &model[schema].items {
            let rules = model.unique_rules(item).iter();
            warnings.extend(labels("UR", rules.map(|rule| (rule.label, rule.span))));
            let rules = model.where_rules(item).iter();
            warnings.extend(labels("WR", rules.map(|rule| (rule.label, rule.span))));
        }
    }
    warnings
}

fn labels(
    prefix: &str,
    rules: impl Iterator<Item = (Option<Ident>, Span)> + Clone,
) -> impl Iterator<Item = Diagnostic> {
    (1..).zip(rules.clone()).filter_map(move |(number, (label, span))| {
        let wanted = format!("{prefix}{number}");
        if label.is_some_and(|label| label.name.as_str() == wanted) {
            return None;
        }
        let message = format!("house style labels this rule `{wanted}`");
        let warning =
            Diagnostic::new(codes::HOUSE_STYLE, label.map_or(span, |label| label.span), message);
        let mut others =
            rules.clone().filter(|&(_, other)| other != span).filter_map(|(label, _)| label);
        Some(
            match (others.find(|other| other.name.as_str().eq_ignore_ascii_case(&wanted)), label) {
                (Some(taken), _) => warning.also(taken.span, "this rule has that label now"),
                (None, Some(label)) => {
                    warning.fix(format!("Change to `{wanted}`"), label.span, &wanted)
                }
                (None, None) => warning.fix(
                    format!("Label it `{wanted}`"),
                    span.at_start(),
                    format!("{wanted}: "),
                ),
            },
        )
    })
}
