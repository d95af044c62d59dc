//! Placement: gives the boxes of one topic their places, by covering the topic with trees.
//!
//! A *block* is a box with all that hangs from it. Each of its lines ends at a leaf (a simple type, an
//! interfaced item or a capsule) or at another block, so blocks nest, their lines are straight, and no
//! two can cross.
//!
//! ```text
//!            ( supertype )             above: a supertype from elsewhere
//!                 ┃
//!             ┌───o───┐  id
//!             │       ├──────o STRING  row ┐
//!             │  box  │  maker             ├ side: the rows on one side of the box
//!             │       ├──────o block   row ┘
//!             └───┳───┘
//!          ┏━━━━━━┻━━━━━━┓             tree: a bar over a few branches, or a column of many
//!          o             o
//!        block         block
//! ```
//!
//! `plan` decides what hangs from each box, `block` draws it with `sides`, `tree` and `column`, and
//! `forest` sets the outermost blocks beside each other. A link that no tree holds is *loose*: it
//! takes a pair of capsules, or is listed for the router. Placement itself never routes. A *style*
//! fixes the choices that are left, so each style gives another draft.

mod block;
mod column;
mod forest;
mod needs;
mod piece;
mod plan;
mod request;
mod sides;
mod style;
mod topic;
mod tree;

use rustc_hash::FxHashSet;

use self::plan::{Drafter, Leftovers};
use self::style::SideUse;
pub(crate) use self::style::{Order, Style};
pub(crate) use self::topic::Topic;
use crate::geometry::{Rect, Size};
use crate::graph::LinkId;
use crate::page::Page;
use crate::symbols::PAGE;
use crate::text::Wrap;

/// More than anything that fits a page.
const OVERFLOW_COST: i32 = 100_000;

/// Room for the capsule of a continuation.
const SPARE_HEIGHT: i32 = 130;
/// Wide enough for the router to pass between boxes.
const WIDE_GAP: i32 = 30;
/// A sketch that is higher would not fit a page in any other style.
const NEARLY_FITTING: i32 = PAGE.height * 13 / 10;
const ROOTS_DRAFTED: usize = 3;
/// The other uses of sides are tried only with this many of the best roots.
const ROOTS_VARIED: usize = 2;
/// A style is not tried if it would have to save more than one part in so many to be the best.
const LEAST_SAVING: i32 = 5;

pub(crate) struct Draft {
    pub(crate) style: Style,
    pub(crate) page: Page,
    pub(crate) bounds: Rect,
    /// The loose links that are left to the router.
    pub(crate) routed: Vec<LinkId>,
    /// The loose links that have capsules.
    pub(crate) referenced: Vec<LinkId>,
    /// All but the cost of the loose links.
    pub(crate) cost: i32,
}

impl Topic<'_> {
    /// A quick draft that fits a page without the router's help.
    pub(crate) fn sketch(&self) -> Option<Draft> {
        let mut draft = self.draft(Style::COMPACT, Leftovers::Referenced);
        let size = draft.bounds.size();
        let is_alone = self.nodes.len() == 1;
        // Two sides can at best halve the height.
        if !size.fits(PAGE) && (size.height < 2 * PAGE.height || is_alone) {
            // Narrower boxes also let a long column fold.
            let wrap = if size.width > PAGE.width || is_alone { Wrap::Tight } else { Wrap::Loose };
            let style = Style { sides: SideUse::Both, wrap, ..Style::COMPACT };
            draft = self.draft(style, Leftovers::Referenced);
        }
        fits(&draft).then_some(draft)
    }

    /// A sketch, unless its trees leave out so many links that two topics would read better.
    pub(crate) fn untangled_sketch(&self) -> Option<Draft> {
        let draft = self.sketch()?;
        let ends = |&link: &LinkId| (self.graph[link].from, self.graph[link].to);
        let loose: FxHashSet<_> = draft.referenced.iter().map(ends).collect();
        (loose.len() <= 4 + self.nodes.len() / 6).then_some(draft)
    }

    /// Tries much harder to fit the page.
    pub(crate) fn sketch_in_any_style(&self) -> Option<Draft> {
        let plain = self.plain_styles(Order::Compact);
        let styles =
            plain.flat_map(|plain| self.variations(plain)).flat_map(|style| self.with_sides(style));
        styles.map(|style| self.draft(style, Leftovers::Referenced)).find(fits)
    }

    /// Tries the variations of the plainest style, for as long as one comes near to fitting.
    pub(crate) fn sketch_in_likely_style(&self) -> Option<Draft> {
        let mut lowest = i32::MAX;
        for style in self.variations(Style::COMPACT) {
            for style in self.with_sides(style) {
                let draft = self.draft(style, Leftovers::Referenced);
                lowest = lowest.min(draft.bounds.height());
                if fits(&draft) || lowest > 2 * PAGE.height {
                    return Some(draft).filter(fits);
                }
            }
            if lowest > NEARLY_FITTING {
                break;
            }
        }
        None
    }

    /// A drawing for a node that is alone, which splitting has made sure will fit.
    pub(crate) fn sketch_anyway(&self) -> Draft {
        let narrowest = Style { wrap: Wrap::Tight, ..Style::PLAIN };
        self.sketch().unwrap_or_else(|| self.draft(narrowest, Leftovers::Referenced))
    }

    /// Whether it would still fit a page with one more capsule, for the lines that continue.
    pub(crate) fn has_room_to_spare(&self) -> bool {
        self.sketch().is_some_and(|draft| draft.bounds.height() <= PAGE.height - SPARE_HEIGHT)
    }

    /// Drafts that fit a page, with their loose links left to the router. Each has its cost with a
    /// `guess` for those, and the cheapest comes first.
    pub(crate) fn drafts(&self, order: Order, guess: &dyn Fn(&Draft) -> i32) -> Vec<(i32, Draft)> {
        let mut drafts: Vec<(i32, Draft)> = Vec::new();
        let mut add = |style: Style| {
            let is_hopeless = drafts.iter().any(|(cost, _)| LEAST_SAVING * style.cost() > *cost);
            if is_hopeless {
                return None;
            }
            let draft = self.draft(style, Leftovers::RoutedExcept(&FxHashSet::default()));
            let cost = draft.cost + guess(&draft);
            drafts.extend(fits(&draft).then_some((cost, draft)));
            Some((cost, style))
        };
        // One choice is settled at a time: the root, then the use of sides, then the rest.
        let mut tried: Vec<(i32, Style)> =
            self.plain_styles(order).take(ROOTS_DRAFTED).filter_map(&mut add).collect();
        for style in most_promising(&mut tried, ROOTS_VARIED) {
            tried.extend(self.with_sides(style).skip(1).filter_map(&mut add));
        }
        for style in most_promising(&mut tried, 1) {
            tried.extend(self.variations(style).skip(1).filter_map(&mut add));
        }
        drafts.sort_by_key(|(cost, _)| *cost);
        drafts.dedup_by_key(|(_, draft)| (draft.bounds, draft.routed.len()));
        drafts
    }

    /// A draft in this style that fits a page, with capsules for the links that
    /// are `unroutable`, and with room for the router between its boxes if it can have that.
    pub(crate) fn redraft(&self, style: Style, unroutable: &FxHashSet<LinkId>) -> Option<Draft> {
        let draft = |gap| self.draft(Style { gap, ..style }, Leftovers::RoutedExcept(unroutable));
        [WIDE_GAP, Style::PLAIN.gap].into_iter().map(draft).find(fits)
    }

    fn draft(&self, style: Style, leftovers: Leftovers<'_>) -> Draft {
        let mut drafter = Drafter::new(self, style, leftovers);
        let drawing = drafter.forest();
        let bounds = drawing.bounds();
        let page = drawing.page;
        let cost = size_cost(bounds.size()) + style.cost() + drafter.stretch_of_types;
        Draft { style, page, bounds, routed: drafter.routed, referenced: drafter.referenced, cost }
    }
}

/// The `count` cheapest styles, or all while none fits a page.
fn most_promising(tried: &mut [(i32, Style)], count: usize) -> Vec<Style> {
    tried.sort_by_key(|&(cost, _)| cost);
    let fits = tried.first().is_some_and(|&(cost, _)| cost < OVERFLOW_COST);
    tried.iter().take(if fits { count } else { tried.len() }).map(|&(_, style)| style).collect()
}

fn fits(draft: &Draft) -> bool {
    draft.bounds.size().fits(PAGE)
}

/// The cost of the room that a drawing takes. A page is filled from the top, so height counts most.
fn size_cost(size: Size) -> i32 {
    size.height + size.width * 2 / 5 + if size.fits(PAGE) { 0 } else { OVERFLOW_COST }
}
