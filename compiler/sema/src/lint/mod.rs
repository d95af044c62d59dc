//! Warnings about what is legal, but almost surely not what the author meant.

mod house_style;
mod instantiable;
mod interfaces;
mod items;
mod loops;
mod remark_tags;
mod type_strings;
mod type_tests;

use expressc_syntax::{Code, Diagnostic};
use rayon::prelude::*;

pub use self::remark_tags::{lint_remark_tags, near_tag};
use crate::{Model, SchemaId, codes};

/// Runs the lints that are `enabled` over the schemas that are not in a library.
pub fn lint(model: &Model, enabled: &(dyn Fn(Code) -> bool + Sync)) -> Vec<Diagnostic> {
    type Lint = fn(&Model) -> Vec<Diagnostic>;
    const LINTS: &[(Code, Lint)] = &[
        (codes::DEAD_TYPE_STRING, type_strings::dead),
        (codes::DEAD_TYPE_TEST, type_tests::dead),
        (codes::UNUSED_LOOP_VARIABLE, loops::unused_variables),
        (codes::UNINSTANTIABLE, instantiable::impossible_entities),
        (codes::REPEATED_INTERFACE, interfaces::repeated),
        (codes::REDUNDANT_INTERFACE, interfaces::redundant),
        (codes::REPEATED_ITEM, items::repeated),
        (codes::HOUSE_STYLE, house_style::departures),
    ];
    let wanted = LINTS.par_iter().filter(|(code, _)| enabled(*code));
    wanted.flat_map_iter(|(_, lint)| lint(model)).collect()
}

/// The schemas that the author can correct.
fn own_schemas(model: &Model) -> impl Iterator<Item = SchemaId> {
    model.schemas().filter(|&schema| !model[schema].in_library)
}
