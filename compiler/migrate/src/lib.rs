//! Rewrites Part 21 files for a later version of their schema.
//!
//! It edits the text of a file, so all that need not change keeps its bytes.
//!
//! | Module | Job |
//! |---|---|
//! | `decisions` | What the user has settled, in options or in `expressc.toml` |
//! | `views` | The two dictionaries, joined by the account of `expressc_diff` |
//! | `plan` | Where each value of one shape of instance goes. Most shapes need no change |
//! | `values` | Rewrites one value for its new type |
//! | `lists`, `instances` | Put rewritten values together again, with their spacing and comments |
//! | `tally` | What was done, and what needs a decision |
//! | `header`, `file` | The rest of a file |
//! | `broken` | The rules that the result breaks, and the old file did not |
//!
//! It serves the `expressc` command, and is no part of the stable API.
#![doc(hidden)]

mod broken;
mod decisions;
mod file;
mod header;
mod instances;
mod lists;
mod plan;
mod tally;
mod values;
mod views;

pub use self::broken::Broken;
pub use self::decisions::{Decisions, DefaultValue};
pub use self::file::{Migrated, Migrator, Refusal, Settings};
pub use self::tally::{Misfit, Occurrences, Question, Remark, Tally};
