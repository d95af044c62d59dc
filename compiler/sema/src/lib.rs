//! Name resolution, type checking and views of EXPRESS schemas. Pure: no I/O.
//!
//! [`analyze`] builds the [`Model`], [`lint`] looks for what is legal but surely not meant, and a
//! [`View`] answers everything that depends on the schema one looks from.

mod check;
pub mod codes;
mod damage;
mod detail;
mod graph;
mod lint;
mod model;
mod resolve;
mod view;

use std::sync::Arc;

use expressc_syntax::{Diagnostic, ast};

#[doc(hidden)]
pub use self::detail::{Detail, WholeDeclarations};
pub use self::lint::{lint, lint_remark_tags, near_tag};
pub use self::model::*;
pub use self::view::*;

/// A schema to analyse.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// The schema's syntax.
    pub syntax: Arc<ast::Schema>,
    /// Whether it comes from a library. A fault inside an expression there is not reported, but
    /// marked: see [`Model::is_faulty`].
    pub in_library: bool,
}

impl Source {
    /// A schema of the author's, or of a library.
    pub fn new(syntax: Arc<ast::Schema>, in_library: bool) -> Self {
        Self { syntax, in_library }
    }
}

/// Resolves and checks `sources`, whose names must differ. The model holds all that could be resolved.
pub fn analyze(sources: &[Source]) -> (Model, Vec<Diagnostic>) {
    analyze_in(Detail::Everything, sources, None)
}

/// Like [`analyze`], and does only the work that `detail` calls for. `whole` is needed if the syntax
/// of libraries is an outline.
#[doc(hidden)]
pub fn analyze_in(
    detail: Detail,
    sources: &[Source],
    whole: Option<Box<dyn WholeDeclarations>>,
) -> (Model, Vec<Diagnostic>) {
    let (mut model, mut findings) = resolve::resolve(sources);
    let checker = check::Checker::new(detail, whole);
    findings.append(checker.check(&model));
    let diagnostics = damage::assess(sources, &mut findings);
    model.facts = Facts::new(findings, Box::new(checker));
    (model, diagnostics)
}
