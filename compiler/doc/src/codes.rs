//! The codes of faults in the files that only the documentation reads.

pub use expressc_module::codes::MALFORMED_HISTORY;

expressc_syntax::codes! {}
