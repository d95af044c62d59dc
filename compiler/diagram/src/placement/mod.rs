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
mod plan;
mod sides;
mod topic;
mod tree;

use rustc_hash::FxHashSet;

use self::plan::{Drafter, Leftovers};
pub(crate) use self::topic::Topic;
use crate::drawing::{Drawing, Mark};
use crate::geometry::Size;
use crate::graph::LinkId;
use crate::page::Content;
use crate::symbols::{PAGE, Weight};
use crate::text::Wrap;

// Costs are in units of page height. A style other than the plain one must save that much.
/// Attributes on both sides of a box are harder to read in order.
const TWO_SIDES_COST: i32 = 70;
/// Names are harder to read when they are wrapped.
const TIGHT_WRAP_COST: i32 = 100;
/// A bar shows at a glance that subtypes are siblings.
const NO_BARS_COST: i32 = 60;
/// So does one box for their imported supertype.
const UNSHARED_IMPORTS_COST: i32 = 30;
/// For each step down the list of roots, whose first is the subject of the topic.
const LATER_ROOT_COST: i32 = 15;
/// More than anything that fits a page.
const OVERFLOW_COST: i32 = 100_000;

/// Room for the capsule of a continuation.
const SPARE_HEIGHT: i32 = 130;
/// Wide enough for the router to pass between boxes.
const AIRY_GAP: i32 = 30;
const ROOTS_TRIED: usize = 5;

/// The choices that tell one draft from another.
#[derive(Clone, Copy)]
struct Style {
    /// Which of the topic's nodes the first tree grows from.
    root: usize,
    sides: SideUse,
    wrap: Wrap,
    /// Whether a few subtypes stand side by side.
    bars: bool,
    /// Whether the subtypes of one import hang from a single box.
    shares_imports: bool,
    /// Between the boxes of declarations.
    gap: i32,
}

/// Which sides of a root its rows leave.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SideUse {
    One,
    LeavesBehind,
    Both,
}

impl Style {
    const PLAIN: Self = Self {
        root: 0,
        sides: SideUse::One,
        wrap: Wrap::Loose,
        bars: true,
        shares_imports: true,
        gap: 16,
    };
}

pub(crate) struct Draft {
    style: Style,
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
        let mut draft = self.draft(Style::PLAIN, Leftovers::Referenced);
        let (size, is_alone) = (draft.drawing.bounds().size(), self.nodes.len() == 1);
        // Two sides can at best halve the height.
        if !size.fits(PAGE) && (size.height < 2 * PAGE.height || is_alone) {
            // Narrower boxes also let a long column fold.
            let wrap = if size.width > PAGE.width || is_alone { Wrap::Tight } else { Wrap::Loose };
            let style = Style { sides: SideUse::Both, wrap, ..Style::PLAIN };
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
        self.styles().map(|style| self.draft(style, Leftovers::Referenced).drawing).find(fits)
    }

    /// A drawing for a node that is alone, which splitting has made sure will fit.
    pub(crate) fn sketch_anyway(&self) -> Drawing {
        let narrowest = Style { wrap: Wrap::Tight, ..Style::PLAIN };
        self.sketch().unwrap_or_else(|| self.draft(narrowest, Leftovers::Referenced)).drawing
    }

    /// Whether it would still fit a page with one more capsule, for the lines that continue.
    pub(crate) fn has_room_to_spare(&self) -> bool {
        self.sketch().is_some_and(|it| it.drawing.bounds().height() <= PAGE.height - SPARE_HEIGHT)
    }

    /// The drafts that fit a page, with their loose links left to the router.
    pub(crate) fn drafts(&self) -> impl Iterator<Item = Draft> {
        let none = FxHashSet::default();
        let drafts =
            self.styles().map(move |style| self.draft(style, Leftovers::RoutedExcept(&none)));
        drafts.filter(|draft| fits(&draft.drawing))
    }

    fn styles(&self) -> impl Iterator<Item = Style> {
        let is_root = |&index: &usize| {
            index == 0 || self.member(self.nodes[index]).is_some_and(|it| it.parent.is_none())
        };
        let roots = (0..self.nodes.len().min(ROOTS_TRIED)).filter(is_root);
        let links =
            || self.nodes.iter().flat_map(|&node| self.links(node)).map(|&it| &self.graph[it]);
        let thick = || links().filter(|link| link.kind.weight() == Weight::Thick);
        let imported = thick().filter(|link| self.graph[link.from].repeats).count();
        // Only those that can make a difference.
        let is_several = self.nodes.len() > 1;
        let variations = [
            Some(Style::PLAIN),
            Some(Style { wrap: Wrap::Tight, ..Style::PLAIN }),
            (is_several && thick().count() > 1).then_some(Style { bars: false, ..Style::PLAIN }),
            (is_several && imported > 1).then_some(Style { shares_imports: false, ..Style::PLAIN }),
        ];
        let variations = variations.into_iter().flatten();
        let with_sides = |style| {
            [SideUse::One, SideUse::LeavesBehind, SideUse::Both]
                .map(|sides| Style { sides, ..style })
        };
        roots.flat_map(move |root| {
            variations.clone().flat_map(move |style| with_sides(Style { root, ..style }))
        })
    }

    /// A draft in the style of an `earlier` one that fits a page, with capsules for the links that
    /// are `unroutable`, and with room for the router between its boxes if it can have that.
    pub(crate) fn redraft(&self, earlier: &Draft, unroutable: &FxHashSet<LinkId>) -> Option<Draft> {
        let style = earlier.style;
        let draft = |gap| self.draft(Style { gap, ..style }, Leftovers::RoutedExcept(unroutable));
        [AIRY_GAP, Style::PLAIN.gap].into_iter().map(draft).find(|it| fits(&it.drawing))
    }

    fn draft(&self, style: Style, leftovers: Leftovers<'_>) -> Draft {
        let mut drafter = Drafter::new(self, style, leftovers);
        let drawing = drafter.forest();
        let departures = i32::from(style.sides != SideUse::One) * TWO_SIDES_COST
            + i32::from(style.wrap == Wrap::Tight) * TIGHT_WRAP_COST
            + i32::from(!style.bars) * NO_BARS_COST
            + i32::from(!style.shares_imports) * UNSHARED_IMPORTS_COST
            + style.root as i32 * LATER_ROOT_COST;
        let cost =
            size_cost(drawing.bounds().size()) + departures + self.stretch_of_types(&drawing);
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
