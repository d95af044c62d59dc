//! Builds the model: declares every name, links the schemas, then resolves the declarations.
//!
//! Expressions are left to `check`. What fails to resolve is reported and left out, or given the
//! unknown type, so that later phases never meet a dangling name or a cycle.

mod attributes;
mod clashes;
mod declare;
mod inheritance;
mod interfaces;
pub(crate) mod names;
mod omitted_clause;
mod signatures;
mod types;
mod written_type;

use crate::model::Findings;
use crate::{Model, Source};

pub(crate) fn resolve(sources: &[Source]) -> (Model, Findings) {
    let mut model = Model::default();
    let mut findings = Findings::suggesting();
    declare::declare(&mut model, sources, &mut findings);
    interfaces::link(&mut model, &mut findings);
    clashes::report(&model, &mut findings);
    let supertypes_first = inheritance::resolve(&mut model, &mut findings);
    types::resolve(&mut model, &mut findings);
    attributes::resolve(&mut model, &supertypes_first, &mut findings);
    signatures::resolve(&mut model, &mut findings);
    (model, findings)
}
