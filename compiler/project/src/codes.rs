//! The codes of the checks that only a whole project allows, and the list of all codes.

use expressc_syntax::Code;

expressc_syntax::codes! {
    TEMPLATE_TEXT = opt_in_lint("W0739", "template-text") in "publish";
    UNTESTED_RULE = opt_in_lint("W0740", "untested-rule") in "publish";
}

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
        ALL,
    ]
    .concat();
    codes.sort();
    codes
}
