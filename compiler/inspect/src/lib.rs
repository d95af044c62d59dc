//! Describes resolved EXPRESS schemas: one declaration in words, or the whole model as JSON.

mod dump;
mod show;

pub use self::dump::{dump, streamed_dump};
pub use self::show::show;
