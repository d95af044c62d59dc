//! Runs the mapping of an application module: MIM instances become ARM instances, and the other way round.
//!
//! | Module | Job |
//! |---|---|
//! | `specification` | The mappings of one view, as the compiler lowers them. They know declarations by name |
//! | `binding` | Looks those names up in the two dictionaries |
//! | `follow`, `classify`, `to_arm` | Follows paths through a MIM store, and so finds ARM entities and values |
//! | `explain` | Says why a MIM instance has become what it has |
//! | `draft`, `make`, `to_mim` | Makes paths true in a draft of MIM instances, and stores that |
//! | `values`, `conversion` | Converts simple values; what a caller gets |

mod binding;
mod classify;
mod conversion;
mod draft;
mod explain;
mod follow;
mod make;
mod specification;
mod to_arm;
mod to_mim;
mod values;

pub use self::conversion::{Conversion, EntryPlace, Notice, NoticeKind, Notices, Trace};
pub use self::specification::*;
pub use self::values::shown;
