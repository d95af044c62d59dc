//! Flattens the view from a schema into one edition 1 schema (ISO 10303-11 annex G).
//!
//! The plan decides what is kept and what it is called. Declarations are then copied token by token
//! with their names and type strings rewritten, corrected where pruning has left them without meaning,
//! and laid out by the formatter.

mod concat;
mod copy;
mod damage;
mod entities;
mod generalised;
mod invalid;
mod plan;
mod rules;
mod selects;
mod strings;
mod subtypes;
mod types;
mod valueless;

use expressc_driver::Compilation;
use expressc_format::Style;
use expressc_sema::{ItemId, SchemaId, View};
use expressc_syntax::Diagnostic;
use rayon::prelude::*;

pub use self::concat::concatenate;
use self::plan::Plan;
use self::valueless::Finished;

/// The codes of findings about long forms.
pub mod codes {
    expressc_syntax::codes! {
        NO_LONG_FORM = error("E0801");
        EMPTY_SELECT = lint("W0801", "empty-select");
        WIDENED_SELECT = lint("W0802", "widened-select");
        FAULTY_TEXT = lint("W0803", "faulty-text");
    }
}

/// How every file that this crate writes begins.
pub const MARK: &str = "(* Written by expressc";

/// A long form. It is not valid EXPRESS if one of the diagnostics is an error, or the compilation has one.
#[derive(Debug)]
#[non_exhaustive]
pub struct LongForm {
    /// The schema `<root>_LF`.
    pub text: String,
    /// Where it had to depart from the short forms.
    pub diagnostics: Vec<Diagnostic>,
}

/// The long form of `root`.
///
/// ```no_run
/// # let compilation = expressc_driver::compile(&Default::default())?;
/// let flat = expressc_longform::long_form(&compilation, compilation.chosen[0], Default::default());
/// std::fs::write("mim_lf.exp", flat.text)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn long_form(compilation: &Compilation, root: SchemaId, style: Style) -> LongForm {
    let model = &compilation.model;
    let (view, ()) = rayon::join(|| View::new(model, root), || model.prepare_references());
    let (plan, mut diagnostics) = Plan::new(compilation, &view);
    let declarations: Vec<(ItemId, String)> = plan
        .kept
        .par_iter()
        .filter(|&&item| model.damage_to(item).is_none())
        .map(|&item| (item, plan.declaration(item)))
        .collect();
    let damaged: String =
        plan.kept.iter().filter_map(|&item| plan.damaged_declaration(item)).collect();
    diagnostics
        .extend(declarations.iter().filter_map(|(item, text)| plan.unconverted(*item, text)));
    let of_kind = |wanted: &dyn Fn(ItemId) -> bool| {
        let chosen = declarations.iter().filter(|(item, _)| wanted(*item));
        Vec::from_iter(chosen.map(|(_, text)| text.as_str())).join("\n")
    };
    let constants = of_kind(&|item| matches!(item, ItemId::Constant(_)));
    let draft = [
        format!(
            "{MARK}: the long form of {}. *)\n\nSCHEMA {};",
            model[root].name, plan.schema_name
        ),
        if constants.is_empty() {
            constants
        } else {
            format!("CONSTANT {constants} END_CONSTANT;")
        },
        of_kind(&|item| matches!(item, ItemId::Type(_))),
        plan.generated_types(),
        of_kind(&|item| matches!(item, ItemId::Entity(_))),
        of_kind(&|item| model.is_rule(item)),
        plan.generated_rules(),
        of_kind(&|item| matches!(item, ItemId::Algorithm(_)) && !model.is_rule(item)),
        "END_SCHEMA;".into(),
    ];
    let Finished { mut text, invalid } =
        valueless::finish(draft.join("\n"), compilation.options.edition, style);
    // What names a damaged declaration is in error too, and has been reported.
    if let Some(invalid) = invalid.filter(|_| damaged.is_empty()) {
        diagnostics.push(plan.invalid(&invalid));
    }
    text.insert_str(text.to_ascii_uppercase().rfind("END_SCHEMA").unwrap_or(text.len()), &damaged);
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span);
    LongForm { text, diagnostics }
}
