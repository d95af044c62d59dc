//! What an author can ask of a layout.

use std::fmt;
use std::str::FromStr;

use crate::saved::LAST_PAGE;
use crate::{Change, Level};

/// A change to the layout of one schema.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// Records the figures as they are drawn now.
    Save,
    /// Saves, after moving apart the boxes that overlap and that the author has not placed.
    Update,
    /// Changes one figure.
    Change(PageId, Change),
    /// Puts boxes in new places.
    Move(Vec<Move>),
    /// Lays out one page automatically.
    ResetPage(PageId),
    /// Lays out every page automatically.
    Reset,
    /// Closes the gaps that emptied pages and deleted references have left in the numbers.
    Renumber,
}

/// One figure of a schema. As text it is `3`, `page-3`, `schema` or `schema-2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PageId {
    /// What it shows.
    pub level: Level,
    /// The figure's number among the figures of its level, from 1.
    pub number: usize,
}

/// The top left corner of a box, in SVG units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The figure.
    pub page: PageId,
    /// From the left.
    pub x: i32,
    /// From the top.
    pub y: i32,
}

/// A new place for one box. As text it is `NAME=PAGE:X,Y`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    /// The `data-name` of the box, or `entity.attribute` for the box at the end of that line.
    pub name: String,
    /// Where the box is now. Without it, of several boxes of one name the nearest to `to` is meant.
    pub from: Option<Position>,
    /// Where it goes.
    pub to: Position,
}

impl PageId {
    /// `page 3`, or `schema-level figure 1`
    pub(crate) fn words(self) -> String {
        match self.level {
            Level::Schema => format!("schema-level figure {}", self.number),
            Level::Entity => format!("page {}", self.number),
        }
    }
}

impl FromStr for PageId {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (level, number) = match text {
            "schema" | "0" => (Level::Schema, "1"),
            _ if let Some(number) = text.strip_prefix("schema-") => (Level::Schema, number),
            _ => (Level::Entity, text.strip_prefix("page-").unwrap_or(text)),
        };
        let number = number.parse().ok().filter(|number| (1..=LAST_PAGE).contains(number));
        number.map(|number| Self { level, number }).ok_or_else(|| {
            format!("`{text}` is not a page: write a number from 1 to {LAST_PAGE}, `schema` or `schema-2`")
        })
    }
}

impl fmt::Display for PageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.level.file_stem(self.number))
    }
}

impl FromStr for Move {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('=').and_then(|(name, place)| {
            let (page, corner) = place.split_once(':')?;
            let (x, y) = corner.split_once(',')?;
            Some((name.trim(), page.trim(), coordinate(x)?, coordinate(y)?))
        });
        let (name, page, x, y) = parts.ok_or("write NAME=PAGE:X,Y, such as `Product=1:200,40`")?;
        Ok(Self { name: name.into(), from: None, to: Position { page: page.parse()?, x, y } })
    }
}

fn coordinate(text: &str) -> Option<i32> {
    Some(text.trim().parse::<f64>().ok().filter(|number| number.is_finite())?.round() as i32)
}
