//! What a block is asked to look like.

use super::SideUse;
use crate::text::Wrap;

/// How the line from the parent arrives. The origin of a block is where it first meets the box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Entry {
    None,
    Top,
    /// From the left, by lines of which the first and last are this far apart.
    Side(i32),
}

#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) entry: Entry,
    pub(super) width: i32,
    pub(super) wrap: Wrap,
    /// Whether parts may stand to the left of the box.
    pub(super) overhangs: bool,
    pub(super) sides: SideUse,
    /// The box width and line length of its siblings, to match if there is room.
    pub(super) align: Alignment,
}

impl Request {
    pub(super) fn new(entry: Entry, width: i32, wrap: Wrap) -> Self {
        Self {
            entry,
            width,
            wrap,
            overhangs: false,
            sides: SideUse::One,
            align: Alignment::default(),
        }
    }
}

/// The sizes at which the blocks of siblings line up.
#[derive(Clone, Copy, Default)]
pub(super) struct Alignment {
    pub(super) box_width: i32,
    pub(super) reach: i32,
}
