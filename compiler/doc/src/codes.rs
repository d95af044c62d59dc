//! The codes of findings in what authors wrote for their readers.

pub use expressc_module::codes::MALFORMED_HISTORY;

expressc_syntax::codes! {
    DEAD_LINK = lint("W0720", "dead-link");
    UNCHECKED_LINK = lint("W0721", "unchecked-link");
    MISSING_PICTURE = lint("W0722", "missing-picture");
    UNRENDERED = lint("W0723", "unrendered");
    DUPLICATE_ANCHOR = lint("W0724", "duplicate-anchor");
    UNEVEN_TABLE = lint("W0725", "uneven-table");
    UNDESCRIBED = opt_in_lint("W0730", "undescribed") in "publish";
    NO_MAPPING = opt_in_lint("W0731", "no-mapping") in "publish";
    WRONG_IDENTIFIER = opt_in_lint("W0732", "wrong-identifier") in "publish";
    UNFILLED_SELECT = opt_in_lint("W0733", "unfilled-select") in "publish";
    MIXED_LEVELS = opt_in_lint("W0734", "mixed-levels") in "publish";
    BARE_CITATION = opt_in_lint("W0735", "bare-citation") in "publish";
    NO_SCOPE = opt_in_lint("W0736", "no-scope") in "publish";
    NO_INTRODUCTION = opt_in_lint("W0737", "no-introduction") in "publish";
    SHORT_NAME = opt_in_lint("W0738", "short-name") in "publish";
}
