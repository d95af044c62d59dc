//! The settings of a validation.

use std::num::NonZeroUsize;

/// How to validate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Validation {
    /// Whether to evaluate WHERE rules and global rules. True by default.
    pub rules: bool,
    /// How many threads to use; by default one for each core. The findings do not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// Whether to report warnings and notes too. False by default, so that valid data has no finding.
    pub warnings: bool,
    /// Whether to fill in [`Finding::explanation`](crate::Finding::explanation) for each rule that is FALSE.
    pub explain: bool,
    /// Whether to give a note, with its reason, each time that a rule is UNKNOWN.
    pub unknown: bool,
    /// Whether to run the rules as they are written, with no shortcuts. Tests compare the two ways.
    #[doc(hidden)]
    pub plain: bool,
}

impl Default for Validation {
    fn default() -> Self {
        Self {
            rules: true,
            threads: None,
            warnings: false,
            explain: false,
            unknown: false,
            plain: false,
        }
    }
}
