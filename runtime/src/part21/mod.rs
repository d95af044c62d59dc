//! Exchange files (ISO 10303-21).

mod anchors;
mod batch;
mod code_pages;
mod encoding;
mod files;
mod hints;
mod instances;
mod locator;
mod log;
mod numbers;
mod parameters;
mod patch;
mod reader;
mod saving;
mod scanner;
mod strings;
mod writer;
#[doc(hidden)]
pub mod written;

pub use self::files::read_file;

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: u64 = 4 << 30;
/// The message for a larger one.
pub const TOO_LARGE: &str = "the file is larger than the limit of 4 GiB for Part 21 files";
