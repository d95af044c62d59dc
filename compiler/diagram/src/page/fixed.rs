//! What the author has set by hand. All else was chosen by the layout, which may choose again.

/// One thing about a box or a line that the author can set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aspect {
    Place,
    Size,
    Path,
    Label,
    Inverse,
    /// The place of the end box.
    EndBox,
    /// Whether a line within one page takes a pair of capsules.
    Capsules,
}

/// The aspects of one box or line that the author has set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fixed(u8);

impl Aspect {
    pub(crate) const OF_BOXES: [Self; 2] = [Self::Place, Self::Size];
    pub(crate) const OF_LINES: [Self; 5] =
        [Self::Path, Self::Label, Self::Inverse, Self::EndBox, Self::Capsules];
    /// In the order of the labels of a connection.
    pub(crate) const LABELS: [Self; 2] = [Self::Label, Self::Inverse];

    /// The key that holds it in a layout file.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Place => "at",
            Self::Size => "size",
            Self::Path => "path",
            Self::Label => "label",
            Self::Inverse => "inverse",
            Self::EndBox => "box",
            Self::Capsules => "capsules",
        }
    }
}

impl Fixed {
    pub(crate) fn has(self, aspect: Aspect) -> bool {
        self.0 & 1 << aspect as u8 != 0
    }

    pub(crate) fn with(self, aspect: Aspect) -> Self {
        Self(self.0 | 1 << aspect as u8)
    }

    pub(crate) fn without(self, aspect: Aspect) -> Self {
        Self(self.0 & !(1 << aspect as u8))
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether the path or a label is set, so that the line must stay as it is drawn.
    pub(crate) fn holds_line(self) -> bool {
        self.has(Aspect::Path) || self.has(Aspect::Label) || self.has(Aspect::Inverse)
    }

    /// What still holds for a line that is drawn again.
    pub(crate) fn of_new_line(self) -> Self {
        self.without(Aspect::Path).without(Aspect::Label).without(Aspect::Inverse)
    }

    pub(crate) fn aspects(self) -> impl Iterator<Item = Aspect> {
        Aspect::OF_BOXES.into_iter().chain(Aspect::OF_LINES).filter(move |&it| self.has(it))
    }
}
