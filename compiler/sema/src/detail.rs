//! How much an analysis finds out beyond its diagnostics.

use std::panic::{RefUnwindSafe, UnwindSafe};

use expressc_syntax::{Span, ast};

/// What the caller of an analysis will read. Keeping the rest would only cost time and memory.
///
/// All but [`Detail::Everything`] leave the rules, derived values and algorithms of libraries unchecked,
/// so the model knows no names, types or damage inside those. Diagnostics and views are the same for all.
/// What was not kept of the other declarations is worked out again if it is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    /// Only the diagnostics.
    Diagnostics,
    /// The diagnostics, and what each name stands for.
    Names,
    /// The diagnostics, what each name stands for, and the type of each expression.
    Types,
    /// What each name stands for, in libraries too.
    #[default]
    Everything,
}

/// Gives the declarations of libraries whole, where the analysis has only their outlines.
pub trait WholeDeclarations: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The top-level declaration at `span`.
    fn declaration_at(&self, span: Span) -> Option<ast::Declaration>;
}
