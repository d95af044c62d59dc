//! Draws a tree in one of its usual shapes.
//!
//! The router finds one branch at a time, and the best first branch may leave the others no good way.
//!
//! ```text
//!        [ root ]        [ root ]
//!      ┏━━━┻━━━┓           ┣━o[ a ]       a bar, or a trunk beside a column
//!    [ a ]   [ b ]         ┗━o[ b ]
//! ```

use super::Connector;
use crate::geometry::{DOWN, Rect, UP, point};
use crate::page::{Connection, Page, Role};
use crate::path::{Path, cross, simplified};
use crate::text::Wrap;

/// The distances of a bar or a trunk from the nearest branch, the best first.
const STUBS: [i32; 3] = [24, 18, 13];
/// The least height of a box whose side two branches can meet.
const SHARED_SIDE: i32 = 24;
const LEAST_STEM: i32 = 6;
/// From a corner of the root to its trunk.
const TRUNK_INSET: i32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// At this y.
    Bar(i32),
    /// At this x.
    Trunk(i32),
}

impl Connector<'_> {
    /// If nothing of the tree of `role` is drawn, draws as many branches as one usual shape can reach.
    pub(super) fn start_tree(&mut self, role: Role, waiting: &[Role]) {
        let (family, [root, _]) = (role.family(self.graph), self.end_rects(role));
        let Some(root) = root.filter(|_| family.is_some() && self.siblings(role).next().is_none())
        else {
            return;
        };
        let branches = [role].into_iter().chain(waiting.iter().copied()).filter_map(|branch| {
            let [from, to] = self.end_rects(branch);
            let is_free = !self.fixed(branch).holds_line() && !self.takes_capsules(branch);
            (branch.family(self.graph) == family && from == Some(root) && is_free)
                .then_some((branch, to?))
        });
        let branches: Vec<(Role, Rect)> = branches.collect();
        let mut shapes: Vec<Shape> = Vec::new();
        for (stub, (_, leaf)) in
            STUBS.into_iter().flat_map(|stub| branches.iter().map(move |it| (stub, it)))
        {
            let trunks = [leaf.left - stub, leaf.right + stub].map(|x| {
                Shape::Trunk(x.min(root.right - TRUNK_INSET).max(root.left + TRUNK_INSET))
            });
            let bar =
                Some(leaf.top - stub).filter(|&y| y >= root.bottom + LEAST_STEM).map(Shape::Bar);
            for shape in bar.into_iter().chain(trunks) {
                shapes.extend((!shapes.contains(&shape)).then_some(shape));
            }
        }
        // One branch alone is left to the router.
        let mut most_branches = 1;
        let mut best = None;
        for shape in shapes {
            if most_branches < branches.len() {
                let (count, page) = self.page_with_tree(root, &branches, shape);
                if count > most_branches {
                    most_branches = count;
                    best = Some(page);
                }
            }
        }
        if let Some(page) = best {
            self.page = page;
            branches.iter().for_each(|&(branch, _)| self.restore_fixed(branch));
        }
    }

    /// Where a branch meets the side of `leaf`, which it may share with the branches of other trees.
    fn level(&self, branch: Role, leaf: Rect) -> i32 {
        let (graph, [_, target]) = (self.graph, branch.ends(self.graph));
        if graph.is_schema_level() {
            // At the middle, it would seem to run on into the line that divides the box.
            return leaf.top + leaf.height() / 4;
        }
        let links = target
            .into_iter()
            .flat_map(|node| &graph[node].incoming)
            .filter(|&&link| graph[link].kind.branches());
        let roots = links.filter_map(|&link| Some((self.page.rect(graph[link].from)?, link)));
        let mut roots: Vec<_> = roots
            .filter(|(root, _)| root.left < leaf.left && leaf.height() >= SHARED_SIDE)
            .collect();
        roots.sort_by_key(|(root, _)| root.top);
        match roots.iter().position(|&(_, link)| Some(link) == branch.link()) {
            Some(index) => {
                leaf.top + leaf.height() * (2 * index as i32 + 1) / (2 * roots.len() as i32)
            }
            None => leaf.centre().y,
        }
    }

    /// The page with those of `branches` that fit this shape and cross nothing, and their number.
    fn page_with_tree(&self, root: Rect, branches: &[(Role, Rect)], shape: Shape) -> (usize, Page) {
        let mut count = 0;
        let mut page = self.page.clone();
        for &(branch, leaf) in branches {
            let path = shape.path(root, leaf, self.level(branch, leaf));
            let mut line = Connection::new(self.graph, branch, path, Wrap::Loose);
            line.end_box = self.page.connection(branch).and_then(|placed| placed.end_box);
            if !self.page.connections.iter().any(|other| cross(&other.points, &line.points))
                && let Some(fuller) = self.page_with(&page, line)
            {
                (count, page) = (count + 1, fuller);
            }
        }
        (count, page)
    }
}

impl Shape {
    /// A branch from a trunk meets the leaf at `level`.
    fn path(self, root: Rect, leaf: Rect, level: i32) -> Path {
        match self {
            Self::Bar(y) => {
                let (start, end) = (root.side_middle(DOWN), leaf.side_middle(UP));
                simplified([start, point(start.x, y), point(end.x, y), end])
            }
            Self::Trunk(x) => {
                let end = point(if x < leaf.left { leaf.left } else { leaf.right }, level);
                let top = if end.y < root.top { root.top } else { root.bottom };
                simplified([point(x, top), point(x, end.y), end])
            }
        }
    }
}
