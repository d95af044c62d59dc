//! Finds, reads and compiles EXPRESS schemas, and reports on them.
//!
//! [`compile`] does the usual job. A [`Compiler`] keeps files between runs, for an editor.

mod advice;
pub mod codes;
mod companion;
mod compilation;
mod compiler;
mod config;
mod encoding;
mod error;
mod file_names;
mod files;
mod library;
mod line_ends;
mod lints;
mod listings;
mod load;
mod manifest;
mod options;
mod outlines;
mod output;
mod relevance;
mod report;
#[doc(hidden)]
pub mod restart;
mod rewrite;
mod sources;
mod staging;
mod stray_bytes;
mod threads;
mod tree;
mod unsaved;

#[doc(hidden)]
pub use expressc_module::without_markup;
pub use expressc_module::{TaggedRemark, split_link, xml, yaml};

pub use self::companion::Descriptions;
pub use self::compilation::Compilation;
pub use self::compiler::{Compiler, compile, library_schemas};
pub use self::config::Config;
pub use self::encoding::{Decoded, Encoding, SIZE_LIMIT, Unreadable};
pub use self::error::Error;
pub use self::line_ends::with_line_ends_of;
pub use self::lints::{Level, Lints};
pub use self::options::{Needs, Options};
pub use self::output::{Output, write_file};
pub use self::report::{MessageFormat, Reporter};
pub use self::sources::{Location, SourceFile, Sources};
pub use self::threads::{enlist_main_thread, with_deep_stack};
pub use self::tree::find_files;
#[doc(hidden)]
pub use self::{
    file_names::{is_ignored, portable_name},
    lints::LintLevels,
    output::write_result,
    rewrite::{Original, Rewrite, TextFile, retry_on_conflict},
    unsaved::Unsaved,
};
