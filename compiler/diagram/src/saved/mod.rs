//! Layout files: their tables, and the ways from those to pages and back.
//!
//! ```text
//!               writing            record
//!   the file  <---------  tables  <-------  pages
//!             --------->          ------->
//!               reading            binding
//! ```
//!
//! The tables are the syntax of a page. They know boxes and lines by names, which a schema may have
//! changed (`renames`) or may hide for a while behind an error (`merge`). All else is done on pages.

mod binding;
mod matching;
mod merge;
mod parts;
mod reading;
mod record;
mod renames;
mod writing;

use std::collections::BTreeMap;

use expressc_syntax::Span;

pub(crate) use self::binding::bind;
pub(crate) use self::record::{record, record_as_is};
pub(crate) use self::renames::find_renames;
use crate::geometry::{Point, Rect, Size};
use crate::graph::Key;
use crate::page::Fixed;
use crate::path::Path;

/// Version 2 has added `fixed` and the tables of pages. A file with neither is written as version 1,
/// which earlier releases read too.
const NEWEST_VERSION: i32 = 2;
/// The limits of what an author may ask for.
pub(crate) const LAST_PAGE: usize = 9999;
pub(crate) const FARTHEST: i32 = 5000;
pub(crate) const MOST_POINTS: usize = 200;
const LONGEST_TITLE: usize = 200;
/// Before the number in the name of the table of a page.
const PAGE_PREFIX: &str = "page ";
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
    /// The titles of the entity-level pages that have one, or that the author has added and not filled
    /// yet.
    pub(crate) titles: BTreeMap<usize, String>,
}

pub(crate) type SavedLevel = BTreeMap<Key, SavedBox>;

#[derive(Clone, Debug, Default)]
pub(crate) struct SavedBox {
    pub(crate) page: usize,
    pub(crate) corner: Point,
    pub(crate) size: Option<Size>,
    /// The page hint that named it when it was saved, counted from 1.
    pub(crate) hint: Option<u32>,
    /// The reference number of a continuation.
    pub(crate) number: Option<u32>,
    pub(crate) fixed: Fixed,
    pub(crate) lines: BTreeMap<Key, SavedLine>,
    /// Where the file has the table. That is no part of what it says.
    pub(crate) span: Option<Span>,
}

/// Compares what two tables say, wherever they stand.
impl PartialEq for SavedBox {
    fn eq(&self, other: &Self) -> bool {
        let Self { page, corner, size, hint, number, fixed, ref lines, span: _ } = *self;
        (page, corner, size, hint, number, fixed)
            == (other.page, other.corner, other.size, other.hint, other.number, other.fixed)
            && *lines == other.lines
    }
}

/// A line whose places are measured from the top left corner of its owner, so that it moves with that.
/// A place that is missing is the usual one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SavedLine {
    /// Empty if the line is to be routed again.
    pub(crate) path: Path,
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
    /// The box of its own that the interfaced item or simple type at its end has been given.
    pub(crate) copy: Option<Key>,
    pub(crate) fixed: Fixed,
}

/// The new name for each old name of a declaration.
pub(crate) type Renames = BTreeMap<Key, Key>;

pub(crate) fn apply_renames(saved: &mut SavedLevel, renames: &Renames) {
    if renames.is_empty() {
        return;
    }
    for (key, mut table) in std::mem::take(saved) {
        let lines = std::mem::take(&mut table.lines).into_iter().map(|(line, saved)| {
            let (relation, other) = line.relation_and_name();
            match renames.get(&Key::new(other)).filter(|_| line.names_a_box()) {
                Some(new) => (Key::new(format!("{relation} {new}")), saved),
                None => (line, saved),
            }
        });
        table.lines = lines.collect();
        let (name, part) = key.name_and_part();
        let new = renames.get(&Key::new(name)).map(|new| Key::of_box(new.as_str(), part));
        saved.insert(new.unwrap_or(key), table);
    }
}

/// Why `text` cannot be the title of a page.
pub(crate) fn title_fault(text: &str) -> Option<String> {
    let is_plain = !text.chars().any(|c| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'));
    let fits = is_plain && text.chars().count() <= LONGEST_TITLE;
    (!fits).then(|| format!("a title is one line of at most {LONGEST_TITLE} characters"))
}
