//! Draws a whole tree in its usual shape: a trunk down from the box, a bar, and a drop to each branch.
//!
//! The router finds one branch at a time, and the best first branch may leave the others no good way.

use super::Mender;
use crate::geometry::{DOWN, UP, point, simplified};
use crate::page::{Connection, Page, Role};
use crate::text::Wrap;

/// The distances of the bar from the highest branch, the best first.
const DROPS: [i32; 3] = [24, 20, 16];

impl Mender<'_> {
    /// Draws the tree of `role`, if none of it is drawn and all its boxes stand below its root.
    pub(super) fn draw_tree(&mut self, role: Role) -> bool {
        let Some(family) = role.family(self.graph) else { return false };
        let roles = self.graph[family.0].outgoing.iter().filter_map(|&link| self.role(link));
        let branches: Vec<Role> =
            roles.filter(|other| other.family(self.graph) == Some(family)).collect();
        if branches.len() < 2 || branches.iter().any(|&branch| self.is_drawn(branch)) {
            return false;
        }
        let found = DROPS.into_iter().find_map(|drop| self.page_with_tree(&branches, drop));
        found.map(|page| self.page = page).is_some()
    }

    fn page_with_tree(&self, branches: &[Role], drop: i32) -> Option<Page> {
        let ends = branches.iter().map(|&branch| match self.end_rects(branch) {
            [Some(root), Some(leaf)] if branch.end_content(self.graph).is_none() => {
                Some((root.side_middle(DOWN), leaf.side_middle(UP)))
            }
            _ => None,
        });
        let ends = ends.collect::<Option<Vec<_>>>()?;
        let bar = ends.iter().map(|(_, end)| end.y).min()? - drop;
        branches.iter().zip(ends).try_fold(self.page.clone(), |page, (&branch, (start, end))| {
            let points = simplified([start, point(start.x, bar), point(end.x, bar), end]);
            let line = Connection::new(self.graph, branch, points, Wrap::Loose);
            self.page_with(&page, line).filter(|_| bar > start.y)
        })
    }
}
