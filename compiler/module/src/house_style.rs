//! The naming habits of STEP application modules.

use expressc_sema::{ItemId, Model, codes};
use expressc_syntax::Diagnostic;
use expressc_syntax::ast::Ident;

use crate::Role;
use crate::library::role_in_either_form;

/// A warning for each name in the author's modules that starts in the wrong case.
pub fn misplaced_capitals(model: &Model) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for schema in model.schemas().filter(|&schema| !model[schema].in_library) {
        let Some(role) = role_in_either_form(model[schema].name) else { continue };
        for &item in &model[schema].items {
            if role == Role::Mim || item.as_named_type().is_some() {
                let wants_capital = role == Role::Arm && matches!(item, ItemId::Entity(_));
                warnings.extend(initial(model.ident(item), wants_capital));
            }
        }
    }
    warnings
}

fn initial(name: Ident, wants_capital: bool) -> Option<Diagnostic> {
    let (first, rest) = name.name.as_str().split_at_checked(1)?;
    let (wanted, rule) = match wants_capital {
        true => (first.to_ascii_uppercase(), "the name of an ARM entity starts with a capital"),
        false => {
            (first.to_ascii_lowercase(), "only the name of an ARM entity starts with a capital")
        }
    };
    (first != wanted)
        .then(|| Diagnostic::new(codes::HOUSE_STYLE, name.span, rule).suggest(Some(wanted + rest)))
}
