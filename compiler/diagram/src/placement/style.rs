//! The choices that tell one draft of a topic from another.

use super::Topic;
use crate::symbols::Weight;
use crate::text::Wrap;

// Costs are in units of page height. A style other than the plain one must save that much.
/// Attributes on both sides of a box are harder to read in order.
const TWO_SIDES_COST: i32 = 70;
/// Names are harder to read when they are wrapped.
const TIGHT_WRAP_COST: i32 = 100;
/// A bar shows at a glance that subtypes are siblings.
const NO_BARS_COST: i32 = 60;
/// One box for an interfaced supertype shows at a glance that its subtypes are siblings.
const UNSHARED_SUPERTYPES_COST: i32 = 30;
/// For each step down the list of roots, whose first is the subject of the topic.
const LATER_ROOT_COST: i32 = 15;

const ROOTS_TRIED: usize = 5;

#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Which of the topic's nodes the first tree grows from.
    pub(super) root: usize,
    pub(super) sides: SideUse,
    pub(super) wrap: Wrap,
    /// Whether a few subtypes stand side by side.
    pub(super) bars: bool,
    /// Whether the subtypes of one interfaced entity hang from a single box.
    pub(super) shares_supertypes: bool,
    /// Whether a long column folds into several.
    pub(super) folds: bool,
    pub(super) order: Order,
    /// Between the boxes of declarations.
    pub(super) gap: i32,
}

/// Which sides of a root its rows leave.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SideUse {
    One,
    LeavesBehind,
    Both,
}

/// The order of the attributes on one side of a box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Declared,
    /// The attributes that lead to the tallest blocks come last, so that the box need not stretch past
    /// them.
    Compact,
}

impl Style {
    pub(super) const PLAIN: Self = Self {
        root: 0,
        sides: SideUse::One,
        wrap: Wrap::Loose,
        bars: true,
        shares_supertypes: true,
        folds: true,
        order: Order::Declared,
        gap: 16,
    };
    /// For finding out what can share a page.
    pub(super) const COMPACT: Self = Self { order: Order::Compact, ..Self::PLAIN };

    /// With all the subtypes of each family in one column, past which one corridor can run.
    pub(crate) fn in_single_columns(self) -> Self {
        Self { folds: false, bars: false, ..self }
    }

    pub(super) fn cost(self) -> i32 {
        i32::from(self.sides != SideUse::One) * TWO_SIDES_COST
            + i32::from(self.wrap == Wrap::Tight) * TIGHT_WRAP_COST
            + i32::from(!self.bars) * NO_BARS_COST
            + i32::from(!self.shares_supertypes) * UNSHARED_SUPERTYPES_COST
            + self.root as i32 * LATER_ROOT_COST
    }
}

impl Topic<'_> {
    /// One for each root that is worth trying.
    pub(super) fn plain_styles(&self, order: Order) -> impl Iterator<Item = Style> {
        let roots = (0..self.nodes.len().min(ROOTS_TRIED)).filter(|&index| {
            index == 0 || self.member(self.nodes[index]).is_some_and(|root| root.parent.is_none())
        });
        roots.map(move |root| Style { root, order, ..Style::PLAIN })
    }

    /// `plain`, and then the other uses of sides if its root has rows to share between them.
    pub(super) fn with_sides(&self, plain: Style) -> impl Iterator<Item = Style> + use<> {
        let count = if self.has_rows_to_share { 3 } else { 1 };
        [SideUse::One, SideUse::LeavesBehind, SideUse::Both]
            .map(|sides| Style { sides, ..plain })
            .into_iter()
            .take(count)
    }

    /// `plain`, and then those of its variations that can make a difference.
    pub(super) fn variations(&self, plain: Style) -> impl Iterator<Item = Style> + use<> {
        let links = self.nodes.iter().flat_map(|&node| self.links(node));
        let thick = links.filter(|&&link| self.graph[link].kind.weight() == Weight::Thick);
        let interfaced = thick.clone().filter(|&&link| self.graph[self.graph[link].from].repeats);
        let is_several = self.nodes.len() > 1;
        let variations = [
            Some(plain),
            Some(Style { wrap: Wrap::Tight, ..plain }),
            (is_several && thick.count() > 1).then_some(Style { bars: false, ..plain }),
            (is_several && interfaced.count() > 1)
                .then_some(Style { shares_supertypes: false, ..plain }),
        ];
        variations.into_iter().flatten()
    }
}
