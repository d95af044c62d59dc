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
            if let ItemId::Entity(id) = item {
                let rules = model[id].syntax.unique_rules.iter();
                warnings.extend(labels("UR", rules.map(|rule| (rule.label, rule.span))));
            }
            let rules = model.where_rules(item).iter();
            warnings.extend(labels("WR", rules.map(|rule| (rule.label, rule.span))));
        }
    }
    warnings
}

fn labels(
    prefix: &str,
    rules: impl Iterator<Item = (Option<Ident>, Span)>,
) -> impl Iterator<Item = Diagnostic> {
    (1..).zip(rules).filter_map(move |(number, (label, span))| {
        let wanted = format!("{prefix}{number}");
        let warning = |at| {
            Diagnostic::new(
                codes::HOUSE_STYLE,
                at,
                format!("house style labels this rule `{wanted}`"),
            )
        };
        match label {
            Some(label) if label.name.as_str() == wanted => None,
            Some(label) => {
                Some(warning(label.span).fix(format!("Change to `{wanted}`"), label.span, &wanted))
            }
            None => Some(warning(span).fix(
                format!("Label it `{wanted}`"),
                span.at_start(),
                format!("{wanted}: "),
            )),
        }
    })
}
