//! The codes of faults in files and libraries.

pub use expressc_module::codes::{MALFORMED_XML, MALFORMED_YAML};

expressc_syntax::codes! {
    UNREADABLE_FILE = error("E0601");
    NO_SCHEMA = error("E0602");
    DUPLICATE_SCHEMA = error("E0603");
    CANNOT_RUN = error("E0605");
    GUESSED_ENCODING = lint("W0112", "guessed-encoding");
    STRAY_BYTE = lint("W0117", "stray-byte");
}
