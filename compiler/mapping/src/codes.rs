//! The codes of findings in mappings.

pub use expressc_module::codes::MALFORMED_MAPPING;

expressc_syntax::codes! {
    UNKNOWN_IN_MAPPING = error("E0702");
    FALSE_STEP = error("E0703");
    UNFIT_IN_MAPPING = error("E0704");
    UNMAPPED = lint("W0701", "unmapped") in "publish";
    PATH_INDEX = lint("W0702", "path-index");
    STRAY_PATH = lint("W0703", "stray-path");
    PATH_VALUE = lint("W0706", "path-value");
    STALE_NAME = lint("W0707", "stale-name");
    DUPLICATE_MAPPING = lint("W0708", "duplicate-mapping");
    MISSING_PATH = lint("W0709", "missing-path");
    PATH_END = lint("W0710", "path-end");
    SAME_PATH = lint("W0712", "same-path") in "publish";
}
