//! Saved layouts: what a layout file holds, and the ways from there to pages and back.
//!
//! ```text
//!               writing             record
//!   the file  <---------  SavedLevel  <------  pages
//!             --------->      ^       ------>
//!               reading       |       restore, with `renames`, `parts` and `inserting`
//!                   moves, importing, merge
//! ```
//!
//! A [`SavedLevel`] describes pages by names that outlive edits of the schema. Every change to a
//! layout is a change to that description, from which the pages are then restored.

mod importing;
mod inserting;
mod merge;
mod moves;
mod parts;
mod reading;
mod record;
mod renames;
mod restore;
mod writing;

use std::collections::BTreeMap;

use expressc_syntax::Span;

pub(crate) use self::importing::{ImageMap, import_entity_level, import_schema_level};
pub(crate) use self::moves::apply_moves;
pub(crate) use self::record::record;
pub(crate) use self::restore::{Pushing, Restorer};
use crate::geometry::{Point, Rect, Size};
use crate::graph::{Key, Reference};
use crate::symbols::Weight;

const VERSION: i32 = 1;
/// The limits of what an author may ask for.
pub(crate) const LAST_PAGE: usize = 9999;
pub(crate) const FARTHEST: i32 = 5000;
/// Before the name of a box of the schema level, which a declaration may have too.
const SCHEMA_PREFIX: &str = "schema ";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LayoutFile {
    pub(crate) schemas: BTreeMap<Key, SavedSchema>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SavedSchema {
    pub(crate) entity_level: SavedLevel,
    /// Empty while the author has left that figure as it is drawn automatically.
    pub(crate) schema_level: SavedLevel,
}

pub(crate) type SavedLevel = BTreeMap<Key, SavedBox>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SavedBox {
    pub(crate) page: usize,
    pub(crate) corner: Point,
    pub(crate) size: Option<Size>,
    /// The page hint that named it when it was saved, counted from 1.
    pub(crate) hint: Option<u32>,
    /// The reference number of a continuation.
    pub(crate) number: Option<u32>,
    pub(crate) lines: BTreeMap<Key, SavedLine>,
    pub(crate) source: Source,
}

/// Where the file says something. It is no part of what it says.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Source(pub(crate) Option<Span>);

impl PartialEq for Source {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Its places are measured from the top left corner of its owner, so it moves with that. A place
/// that is missing is the usual one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SavedLine {
    /// Empty if the line is to be found anew.
    pub(crate) path: Vec<Point>,
    pub(crate) end_box: Option<Rect>,
    /// The width of an end box that is as usual but for that.
    pub(crate) end_width: Option<i32>,
    /// The top left corners of the label and of the inverse label.
    pub(crate) labels: [Option<Point>; 2],
    pub(crate) is_wrapped: bool,
    /// Whether it takes capsules although both its ends are on one page.
    pub(crate) is_reference: bool,
    /// The reference number of an entry.
    pub(crate) number: Option<u32>,
    /// The box of its own that the import or simple type at its end has been given.
    pub(crate) copy: Option<Key>,
}

/// The key of the line from the capsule by which a reference arrives.
fn entry_key(reference: Reference) -> Key {
    Key::new(if reference.weight == Weight::Thick { "entry thick" } else { "entry" })
}

impl SavedLine {
    fn is_entry(key: &Key) -> bool {
        key.relation_and_name().0.eq_ignore_ascii_case("entry")
    }

    /// Has the line found anew.
    fn clear(&mut self) {
        *self = Self { number: self.number, copy: self.copy.take(), ..Self::default() };
    }
}
