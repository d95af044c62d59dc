//! Tells how wide a block will be at least, before it is drawn.

use super::plan::{Drafter, End, INDENT, Treatment};
use super::request::Alignment;
use crate::geometry::Size;
use crate::graph::{LinkId, NodeId};
use crate::symbols::{BoxKind, LABEL_MARGIN, SHORTEST_ROW, Weight};
use crate::text::{Text, Wrap};

/// The widths that the lines from a box to its leaves and capsules need.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    pub(super) own: i32,
    pub(super) reach: i32,
    pub(super) leaf: i32,
    column: i32,
}

impl Needs {
    /// The box width and the line length at which all of `siblings` would line up.
    pub(super) fn common(siblings: impl Iterator<Item = Needs>) -> Alignment {
        siblings.fold(Alignment::default(), |widest, needs| Alignment {
            box_width: needs.own.max(widest.box_width),
            reach: needs.reach.max(widest.reach),
        })
    }

    pub(super) fn side(self) -> i32 {
        self.reach + self.leaf
    }

    pub(super) fn width(self) -> i32 {
        (self.own + self.side()).max(self.column)
    }
}

impl Drafter<'_, '_> {
    /// The length of horizontal line that the labels of `links` need.
    pub(super) fn reach(&self, links: &[LinkId], wrap: Wrap) -> i32 {
        let labels =
            links.iter().flat_map(|&link| [&self.graph[link].label, &self.graph[link].inverse]);
        labels.map(|label| label.get(wrap).size.width + LABEL_MARGIN).fold(SHORTEST_ROW, i32::max)
    }

    pub(super) fn needs(&self, node: NodeId, wrap: Wrap) -> Needs {
        let mut needs = Needs { own: self.graph[node].size(wrap).width, ..Needs::default() };
        for &id in self.topic.links(node) {
            let link = &self.graph[id];
            let is_open = self
                .treatments
                .get(&id)
                .is_none_or(|&treatment| treatment == Treatment::Referenced);
            let may_leave = link.from == node && self.will_be_referenced(id);
            let end = self.fixed_end(node, id).or(may_leave.then_some(End::ToPage(id)));
            let Some(end) = end.filter(|_| is_open) else { continue };
            let width = self.end_width(end, wrap);
            if link.from == node && link.kind.branches() {
                needs.column = needs.column.max(INDENT + width);
            } else if link.kind.weight() == Weight::Thick {
                needs.column = needs.column.max(width);
            } else {
                needs.reach = needs.reach.max(self.reach(&[id], wrap));
                needs.leaf = needs.leaf.max(width);
            }
        }
        if let Some((_, sources)) = self.topic.member(node).and_then(|member| member.arrivals[1]) {
            needs.reach = needs.reach.max(self.reach(&[], wrap));
            needs.leaf = needs.leaf.max(self.topic.entry_size(sources.min(9)).width);
        }
        needs
    }

    pub(super) fn child_needs(&self, end: End, wrap: Wrap) -> Option<Needs> {
        if let End::Child(node) = end { Some(self.needs(node, wrap)) } else { None }
    }

    pub(super) fn end_width(&self, end: End, wrap: Wrap) -> i32 {
        self.child_needs(end, wrap).map_or_else(|| self.leaf_size(end, wrap).width, Needs::width)
    }

    pub(super) fn leaf_size(&self, end: End, wrap: Wrap) -> Size {
        match end {
            End::Child(node) | End::Leaf(node) => self.graph[node].size(wrap),
            End::ToPage(link) => {
                let text = self.graph[self.graph[link].to].reference.get(wrap);
                BoxKind::ToPage.size(text, Text::NONE)
            }
            End::FromPage(_, size) => size,
            End::Loop => Size::default(),
        }
    }
}
