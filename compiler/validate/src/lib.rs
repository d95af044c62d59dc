//! Validates Part 21 files: unpacks them, finds the schemas that they name, and runs the runtime's checks.
//! It also runs the examples in the `tests` folder of a module.
//!
//! It serves the `expressc` command, and is no part of the stable API.
#![doc(hidden)]

mod archive;
mod coverage;
mod expectation;
mod expected;
mod schemas;
mod suite;
mod validator;
mod verdict;
mod waivers;

pub use self::archive::{Exchange, read, read_one};
pub use self::coverage::Unanswered;
pub use self::expectation::{ATTEMPT, EXPECT, expected_findings, finding_name, finding_names};
pub use self::expected::Expected;
pub use self::schemas::ReportSchemas;
pub use self::suite::{Example, Status, Suite, is_compressed, tests_folder};
pub use self::validator::{Settings, Validator};
pub use self::verdict::{Totals, Verdict};
pub use self::waivers::{Waiver, waivers};
