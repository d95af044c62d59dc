//! The boxes and lines of EXPRESS-G, and their dimensions.

use std::borrow::Cow;

use crate::geometry::{Size, size};
use crate::text::{Text, Wrap, Wrapped};

/// White space around a figure.
pub(crate) const MARGIN: i32 = 10;
/// The largest drawing: with its margins, it prints on A4 with text of more than 6.5 points.
pub(crate) const PAGE: Size = size(800 - 2 * MARGIN, 1050 - 2 * MARGIN);
/// What the leader of an item list adds to the size of its text.
pub(crate) const LEADER: Size = size(10, 8);
/// Between a label and its horizontal line.
pub(crate) const LABEL_GAP: i32 = 2;
/// What a horizontal line is longer than its label.
pub(crate) const LABEL_MARGIN: i32 = 28;
/// The length of a horizontal line with no label.
pub(crate) const SHORTEST_ROW: i32 = 36;
/// The least distance between the parallel lines that leave one side of a box.
pub(crate) const ROW_PITCH: i32 = 28;
/// From the outermost line on a side of a box to its corner.
pub(crate) const CORNER_GAP: i32 = 14;
/// How far the bar of a simple type, select or enumeration stands inside its box.
pub(crate) const BAR: i32 = 10;
/// What the capsule inside the box of an interfaced item adds to the height of its text.
pub(crate) const CAPSULE_PADDING: i32 = 4;

/// Whether a drawing of this size fits a page, upright or on its side.
pub(crate) fn fits_page(drawing: Size) -> bool {
    drawing.fits(PAGE) || drawing.fits(size(PAGE.height, PAGE.width))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BoxKind {
    Entity,
    Select,
    Enumeration,
    Type,
    Simple,
    Use,
    Reference,
    Constraint,
    Schema,
    ToPage,
    FromPage,
}

impl BoxKind {
    pub(crate) fn wrap(self, text: &str) -> Wrapped {
        let (loose, tight) = match self {
            Self::Entity => (165, 100),
            Self::Select | Self::Enumeration | Self::Type => (215, 115),
            Self::Constraint => (170, 110),
            Self::Use | Self::Reference => (265, 185),
            Self::Simple | Self::Schema | Self::ToPage | Self::FromPage => (215, 130),
        };
        Wrapped::new(text, loose, tight)
    }

    /// The least size of a box that holds `text`, and under it the `alias` of an interfaced item.
    pub(crate) fn size(self, text: &Text, alias: &Text) -> Size {
        let Size { width, height } = text.size;
        let Size { width, height } = match self {
            Self::Entity => size((width + 20).max(100), (height + 16).max(40)),
            Self::Select | Self::Enumeration => size((width + 16 + BAR).max(84), height + 11),
            Self::Type => size((width + 16).max(84), height + 11),
            Self::Simple => size((width + 14 + BAR).max(84), height + 7),
            Self::Use | Self::Reference => {
                let strip = alias.size.height.max(5) + 2;
                size(width.max(alias.size.width) + 22, height + CAPSULE_PADDING + 2 * strip)
            }
            Self::Constraint => size(width * 13 / 10 + 24, height * 3 / 2 + 14),
            Self::Schema => size((width + 20).max(112), 2 * (height + 11)),
            Self::ToPage | Self::FromPage => size(width + 18, height + 7),
        };
        // Even sizes have whole centres.
        size(width + width % 2, height + height % 2)
    }

    /// The least size with hardly any white space, for a box whose size the author chose.
    pub(crate) fn cramped_size(self, text: &Text, alias: &Text) -> Size {
        let Size { width, height } = text.size;
        match self {
            Self::Entity | Self::Type => size(width + 8, height + 4),
            Self::Select | Self::Enumeration | Self::Simple => size(width + 8 + BAR, height + 4),
            Self::Use | Self::Reference => {
                let strip = alias.size.height.max(2) + 1;
                size(width.max(alias.size.width) + 10, height + CAPSULE_PADDING + 2 * strip)
            }
            Self::Constraint => size(width * 6 / 5 + 10, height * 3 / 2 + 2),
            Self::Schema => size(width + 8, 2 * (height + 3)),
            Self::ToPage | Self::FromPage => size(width + 8, height + 2),
        }
    }

    /// `text` as it is wrapped in a box of the size `room`, unless it does not fit.
    pub(crate) fn fit<'t>(
        self,
        text: &'t Wrapped,
        alias: &Text,
        room: Size,
    ) -> Option<Cow<'t, Text>> {
        let usual = Wrap::BOTH.map(|wrap| text.get(wrap)).into_iter();
        let mut roomy = usual.clone().filter(|text| self.size(text, alias).fits(room));
        let mut cramped = usual.filter(|text| self.cramped_size(text, alias).fits(room));
        roomy.next().or_else(|| cramped.next()).map(Cow::Borrowed).or_else(|| {
            let padding = self.cramped_size(Text::NONE, Text::NONE).width;
            let narrow = text.within(room.width - padding)?;
            self.cramped_size(&narrow, alias).fits(room).then_some(Cow::Owned(narrow))
        })
    }

    /// The `data-kind` in the SVG.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Entity => "entity",
            Self::Select => "select",
            Self::Enumeration => "enumeration",
            Self::Type => "type",
            Self::Simple => "simple",
            Self::Use => "use",
            Self::Reference => "reference",
            Self::Constraint => "constraint",
            Self::Schema => "schema",
            Self::ToPage => "to-page",
            Self::FromPage => "from-page",
        }
    }

    /// Whether a figure may have several boxes for one such thing.
    pub(crate) fn can_repeat(self) -> bool {
        matches!(self, Self::Simple | Self::Use | Self::Reference)
    }

    pub(crate) fn is_type(self) -> bool {
        matches!(self, Self::Select | Self::Enumeration | Self::Type)
    }

    /// Whether a line can meet the box only near the middle of a side.
    pub(crate) fn is_round(self) -> bool {
        matches!(self, Self::Constraint | Self::ToPage | Self::FromPage)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineKind {
    Attribute,
    Inherit,
    BasedOn,
    Member,
    Underlying,
    /// From a subtype constraint to its supertype.
    Constrains,
    TotalOver,
    Use,
    Reference,
}

impl LineKind {
    pub(crate) fn weight(self) -> Weight {
        if matches!(self, Self::Inherit | Self::BasedOn) { Weight::Thick } else { Weight::Thin }
    }

    /// Whether the lines of this kind that leave one box share a trunk.
    pub(crate) fn branches(self) -> bool {
        !matches!(self, Self::Attribute | Self::Underlying | Self::Constrains)
    }

    /// Whether it joins two schemas. Its label is then an item list.
    pub(crate) fn is_interface(self) -> bool {
        matches!(self, Self::Use | Self::Reference)
    }

    /// What ends the line at its target.
    pub(crate) fn tip(self) -> Tip {
        if matches!(self, Self::Constrains | Self::TotalOver) { Tip::Arrow } else { Tip::Circle }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Weight {
    Thick,
    Thin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tip {
    Bare,
    Circle,
    Arrow,
}
