//! The codes of all diagnostics.

use expressc_syntax::Code;

/// The codes of every crate, in order.
pub fn all() -> Vec<Code> {
    let mut codes = [
        expressc_syntax::codes::ALL,
        expressc_sema::codes::ALL,
        expressc_driver::codes::ALL,
        expressc_longform::codes::ALL,
        expressc_module::codes::ALL,
        expressc_mapping::codes::ALL,
        expressc_doc::codes::ALL,
        expressc_diagram::codes::ALL,
    ]
    .concat();
    codes.sort();
    codes
}
