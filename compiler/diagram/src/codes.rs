//! The codes of findings about diagrams.

expressc_syntax::codes! {
    DAMAGED_LAYOUT = error("E0620");
    OVERFULL_PAGE = lint("W0501", "overfull-page");
    STALE_LAYOUT = lint("W0502", "stale-layout") in "publish";
    CROWDED_FIGURE = lint("W0503", "crowded-figure");
    EMPTY_PAGE = lint("W0504", "empty-page");
}
