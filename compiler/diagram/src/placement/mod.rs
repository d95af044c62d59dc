//! Placement: gives the boxes of one topic their places, by covering the topic with trees.
//!
//! A *block* is a box with all that hangs from it. Each of its lines ends at a leaf (a simple type,
//! an import or a capsule) or at another block, so blocks nest, their lines are straight, and no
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
mod plan;
mod sides;
mod style;
mod topic;
mod tree;

use rustc_hash::FxHashSet;

use self::plan::{Drafter, Leftovers};
use self::style::SideUse;
pub(crate) use self::style::{Order, Style};
pub(crate) use self::topic::Topic;
use crate::drawing::{Drawing, Mark};
use crate::geometry::Size;
use crate::graph::LinkId;
use crate::page::Content;
use crate::symbols::PAGE;
use crate::text::Wrap;

/// More than anything that fits a page.
const OVERFLOW_COST: i32 = 100_000;

/// Room for the capsule of a continuation.
const SPARE_HEIGHT: i32 = 130;
/// Wide enough for the router to pass between boxes.
const AIRY_GAP: i32 = 30;
/// The other styles are tried only with this many of the best roots.
const ROOTS_VARIED: usize = 2;
/// A style is not tried if it would have to save more than one part in so many to be the best.
const LEAST_SAVING: i32 = 3;

pub(crate) struct Draft {
    pub(crate) style: Style,
    pub(crate) drawing: Drawing,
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
        let (size, is_alone) = (draft.drawing.bounds().size(), self.nodes.len() == 1);
        // Two sides can at best halve the height.
        if !size.fits(PAGE) && (size.height < 2 * PAGE.height || is_alone) {
            // Narrower boxes also let a long column fold.
            let wrap = if size.width > PAGE.width || is_alone { Wrap::Tight } else { Wrap::Loose };
            let style = Style { sides: SideUse::Both, wrap, ..Style::COMPACT };
            draft = self.draft(style, Leftovers::Referenced);
        }
        fits(&draft.drawing).then_some(draft)
    }

    /// A sketch, unless its trees leave out so many links that two topics would read better.
    pub(crate) fn untangled_sketch(&self) -> Option<Drawing> {
        let draft = self.sketch()?;
        let ends = |&link: &LinkId| (self.graph[link].from, self.graph[link].to);
        let loose: FxHashSet<_> = draft.referenced.iter().map(ends).collect();
        (loose.len() <= 3 + self.nodes.len() / 6).then_some(draft.drawing)
    }

    /// Tries much harder to fit the page.
    pub(crate) fn sketch_in_any_style(&self) -> Option<Drawing> {
        let plain = self.plain_styles(Order::Compact);
        let styles = plain.flat_map(|plain| self.variations(plain)).flat_map(Style::with_sides);
        styles.map(|style| self.draft(style, Leftovers::Referenced).drawing).find(fits)
    }

    /// The same, unless the plainest sketch is so tall that no style is likely to fit.
    pub(crate) fn sketch_in_likely_style(&self) -> Option<Drawing> {
        let plain = self.draft(Style::COMPACT, Leftovers::Referenced).drawing;
        match plain.bounds().height() < 2 * PAGE.height {
            true => Some(plain).filter(fits).or_else(|| self.sketch_in_any_style()),
            false => None,
        }
    }

    /// A drawing for a node that is alone, which splitting has made sure will fit.
    pub(crate) fn sketch_anyway(&self) -> Drawing {
        let narrowest = Style { wrap: Wrap::Tight, ..Style::PLAIN };
        self.sketch().unwrap_or_else(|| self.draft(narrowest, Leftovers::Referenced)).drawing
    }

    /// Whether it would still fit a page with one more capsule, for the lines that continue.
    pub(crate) fn has_room_to_spare(&self) -> bool {
        self.sketch()
            .is_some_and(|draft| draft.drawing.bounds().height() <= PAGE.height - SPARE_HEIGHT)
    }

    /// Drafts that fit a page, with their loose links left to the router. Each has its cost with a
    /// `guess` for those, and the cheapest comes first.
    pub(crate) fn drafts(&self, order: Order, guess: &dyn Fn(&Draft) -> i32) -> Vec<(i32, Draft)> {
        let mut drafts = Vec::new();
        let mut roots: Vec<(i32, Style)> = (self.plain_styles(order))
            .map(|style| (self.add_drafts(style, guess, &mut drafts), style))
            .collect();
        roots.sort_by_key(|&(cost, _)| cost);
        for (rank, (_, plain)) in roots.into_iter().enumerate() {
            if rank < ROOTS_VARIED || drafts.is_empty() {
                for style in self.variations(plain).skip(1) {
                    self.add_drafts(style, guess, &mut drafts);
                }
            }
        }
        drafts.sort_by_key(|(cost, _)| *cost);
        drafts.dedup_by_key(|(_, draft)| (draft.drawing.bounds(), draft.routed.len()));
        drafts
    }

    /// Tries `style` with each use of sides, and returns the least cost.
    fn add_drafts(
        &self,
        style: Style,
        guess: &dyn Fn(&Draft) -> i32,
        drafts: &mut Vec<(i32, Draft)>,
    ) -> i32 {
        let mut least = i32::MAX;
        for style in style.with_sides() {
            let is_hopeless = drafts.iter().any(|(cost, earlier)| {
                earlier.routed.is_empty() && LEAST_SAVING * style.cost() > *cost
            });
            if is_hopeless {
                continue;
            }
            let draft = self.draft(style, Leftovers::RoutedExcept(&FxHashSet::default()));
            let cost = draft.cost + guess(&draft);
            least = least.min(cost);
            drafts.extend(fits(&draft.drawing).then_some((cost, draft)));
        }
        least
    }

    /// A draft in this style that fits a page, with capsules for the links that
    /// are `unroutable`, and with room for the router between its boxes if it can have that.
    pub(crate) fn redraft(&self, style: Style, unroutable: &FxHashSet<LinkId>) -> Option<Draft> {
        let draft = |gap| self.draft(Style { gap, ..style }, Leftovers::RoutedExcept(unroutable));
        [AIRY_GAP, Style::PLAIN.gap].into_iter().map(draft).find(|draft| fits(&draft.drawing))
    }

    fn draft(&self, style: Style, leftovers: Leftovers<'_>) -> Draft {
        let mut drafter = Drafter::new(self, style, leftovers);
        let drawing = drafter.forest();
        let cost =
            size_cost(drawing.bounds().size()) + style.cost() + self.stretch_of_types(&drawing);
        Draft { style, drawing, routed: drafter.routed, referenced: drafter.referenced, cost }
    }

    /// A tall box suits an entity, but makes a type look like the subject of the page.
    fn stretch_of_types(&self, drawing: &Drawing) -> i32 {
        let stretch = |mark: &Mark| match *mark {
            Mark::Box { content: Content::Node(node), rect, wrap }
                if self.graph[node].kind.is_type() =>
            {
                rect.height() - self.graph[node].size(wrap).height
            }
            _ => 0,
        };
        drawing.marks().iter().map(stretch).sum()
    }
}

fn fits(drawing: &Drawing) -> bool {
    drawing.bounds().size().fits(PAGE)
}

/// The cost of the room that a drawing takes. A page is filled from the top, so height counts most.
fn size_cost(size: Size) -> i32 {
    size.height + size.width * 2 / 5 + if size.fits(PAGE) { 0 } else { OVERFLOW_COST }
}
