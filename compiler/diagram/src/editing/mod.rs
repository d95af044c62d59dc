//! The changes that an author makes to pages.
//!
//! A change sets what the author asked for and marks it as fixed. It pulls along the lines that can
//! follow, and clears those that cannot. It draws none: that is left to `restoring`.

mod boxes;
mod finding;
mod lines;
mod pages;
mod sharing;
mod stretching;

use expressc_driver::Error;
use serde::Deserialize;

use self::finding::{BoxName, Found};
use crate::connecting::Pushing;
use crate::geometry::{Point, Rect};
use crate::page::{Arrangement, Page};
use crate::saved::{FARTHEST, LAST_PAGE};
use crate::{Level, PageId};

/// A change to one figure. It is read from the JSON that `serve/assets/server.js` describes.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(transparent)]
pub struct Change(Kind);

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
enum Kind {
    Resize {
        target: BoxName,
        rect: Rect,
    },
    /// Makes boxes as small as their text and their lines allow.
    Fit {
        boxes: Vec<BoxName>,
    },
    /// Has the lines of several boxes of one interfaced item or simple type end at the first of them.
    Join {
        boxes: Vec<BoxName>,
    },
    /// Gives each line of an interfaced item or a simple type a box of its own.
    Part {
        target: BoxName,
    },
    Paths {
        paths: Vec<LinePath>,
    },
    /// Puts the top left corner of the label (0) or of the inverse label (1) there.
    Label {
        line: String,
        index: usize,
        at: Point,
    },
    /// Swaps a line for a pair of capsules, or back.
    Swap {
        line: String,
    },
    /// Leaves to the layout what the author has set.
    Release {
        boxes: Vec<BoxName>,
        lines: Vec<String>,
    },
    /// Adds an empty last page.
    AddPage,
    /// Removes an empty page, and closes the gap.
    RemovePage,
    Title {
        title: String,
    },
    /// Gives the page this number, and shifts those between.
    Reorder {
        to: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
struct LinePath {
    line: String,
    points: Vec<Point>,
}

/// Changes the pages of one level of the diagram of `schema`.
pub(crate) struct Editor<'a> {
    pub(crate) arrangement: &'a mut Arrangement,
    pub(crate) schema: &'a str,
}

impl Change {
    /// Whether it gives pages other numbers.
    pub(crate) fn renumbers(&self) -> bool {
        matches!(self.0, Kind::RemovePage | Kind::Reorder { .. })
    }

    /// Parted lines need more room than they had. No other change moves a box unasked.
    pub(crate) fn pushing(&self) -> Pushing {
        if matches!(self.0, Kind::Part { .. }) { Pushing::AllLines } else { Pushing::None }
    }
}

impl Editor<'_> {
    pub(crate) fn change(&mut self, page: PageId, Change(change): &Change) -> Result<(), Error> {
        let number = page.number;
        let is_about_page = matches!(
            change,
            Kind::AddPage | Kind::RemovePage | Kind::Title { .. } | Kind::Reorder { .. }
        );
        if is_about_page && page.level == Level::Schema {
            return Err(Error::new("only entity-level pages can be added, titled and reordered"));
        }
        match change {
            Kind::Resize { target, rect } => self.resize(self.find_at(page, target)?, *rect),
            Kind::Fit { boxes } => boxes
                .iter()
                .try_for_each(|name| self.find_at(page, name).map(|found| self.fit(found))),
            Kind::Join { boxes } => self.join(&self.find_all(page, boxes)?),
            Kind::Part { target } => self.part(self.find_at(page, target)?),
            Kind::Paths { paths } => {
                paths.iter().try_for_each(|it| self.set_path(number, &it.line, &it.points))
            }
            Kind::Label { line, index, at } => self.set_label(number, line, *index, *at),
            Kind::Swap { line } => self.swap(number, line),
            Kind::Release { boxes, lines } => {
                let boxes = self.find_all(page, boxes)?;
                lines.iter().try_for_each(|line| self.release_line(number, line))?;
                boxes.into_iter().for_each(|found| self.release_box(found));
                Ok(())
            }
            Kind::AddPage => self.add_page(),
            Kind::RemovePage => self.remove_page(number),
            Kind::Title { title } => self.set_title(number, title),
            Kind::Reorder { to } => self.reorder(number, *to),
        }
    }

    fn find_all(&self, page: PageId, names: &[BoxName]) -> Result<Vec<Found>, Error> {
        names.iter().map(|name| self.find_at(page, name)).collect()
    }

    fn page_mut(&mut self, number: usize) -> &mut Page {
        self.arrangement.pages.entry(number).or_default()
    }
}

/// Refuses a place that no page could have.
fn check_range(name: &str, page: usize, points: &[Point]) -> Result<(), Error> {
    let is_near = |at: &Point| [at.x, at.y].iter().all(|it| (-FARTHEST..=FARTHEST).contains(it));
    if points.iter().all(is_near) && (1..=LAST_PAGE).contains(&page) {
        return Ok(());
    }
    Err(Error::new(format!("the place for `{name}` is far off any page"))
        .help("a page is about 780 wide and 1030 high"))
}
