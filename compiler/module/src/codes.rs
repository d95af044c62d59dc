//! The codes of faults in the files beside schemas.

expressc_syntax::codes! {
    MALFORMED_YAML = error("E0604");
    MALFORMED_XML = error("E0606");
    MALFORMED_MAPPING = error("E0701");
    MALFORMED_HISTORY = error("E0710");
    UNREAD = lint("W0704", "unread");
    UNCHECKED_MAPPING = lint("W0705", "unchecked-mapping");
    FALSE_HISTORY = lint("W0711", "false-history");
}
