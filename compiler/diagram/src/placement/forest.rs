//! Grows trees until every node of a topic has a box, and sets each near those that it is linked to.

use super::piece::{Piece, room_below};
use super::plan::Drafter;
use super::request::{Entry, Request};
use crate::geometry::{Point, Rect, point};
use crate::graph::{Link, LinkId, NodeId};
use crate::page::Page;
use crate::symbols::PAGE;

/// Leaves room for a labelled line between two trees.
const TREE_GAP: i32 = 40;
/// Enough for a line to pass between two trees whose boxes face each other.
const FACING_GAP: i32 = 22;
/// In units of page height, for the one or two bends of a line that cannot be straight.
const BENT_TIE_COST: i32 = 90;
const TIES_TRIED: usize = 3;

impl Drafter<'_, '_> {
    pub(super) fn forest(&mut self) -> Piece {
        let nodes = &self.topic.nodes;
        let mut forest = Piece::default();
        let mut root = Some(nodes[self.style.root]);
        while let Some(node) = root {
            let tree = self.rooted(node);
            self.add_tree(&mut forest, tree);
            let parent = |node| Some(self.graph[self.topic.member(node)?.parent?].from);
            let is_next = |node| {
                self.is_free(node) && parent(node).is_none_or(|parent| !self.is_free(parent))
            };
            root = nodes.iter().copied().find(|&node| is_next(node));
        }
        forest
    }

    fn rooted(&mut self, node: NodeId) -> Piece {
        let plain = Request::new(Entry::None, PAGE.width, self.style.wrap);
        let request = Request { overhangs: true, sides: self.style.sides, ..plain };
        if self.style.shares_supertypes
            && let Some((supertype, plan)) = self.shared_supertype(node, PAGE.width)
        {
            let width = self.graph[supertype].size(request.wrap).width;
            let mut tree = self.assemble(supertype, width, &plan, Default::default(), request);
            // The box of an interfaced item belongs to its lines.
            let Page { boxes, connections, .. } = &mut tree.page;
            let rect = boxes.remove(0).rect;
            let lines = connections.iter_mut();
            let branches =
                lines.filter(|line| plan.family.iter().any(|it| Some(it.link) == line.role.link()));
            branches.for_each(|line| line.end_box = Some(rect));
            return tree;
        }
        self.claim_root(node);
        self.block(node, request)
    }

    fn add_tree(&self, forest: &mut Piece, tree: Piece) {
        if forest.is_empty() {
            *forest = tree;
            return;
        }
        let (old, mut new) = (forest.rects(), tree.rects());

        let (cost, at) = self.best_place(forest, &tree, [&old, &new], |rect| rect);
        let mirror = |rect: Rect| rect.mapped(|at| point(-at.x, at.y));
        new.iter_mut().for_each(|rect| *rect = mirror(*rect));
        match self.best_place(forest, &tree, [&old, &new], mirror) {
            (mirrored, at) if mirrored < cost => forest.place(tree.mirrored(self.graph), at),
            _ => forest.place(tree, at),
        }
    }

    /// The cheapest place for `tree` as `turn` shows it, and its cost. `shapes` has what is in the
    /// forest, and what is in the turned tree.
    fn best_place(
        &self,
        forest: &Piece,
        tree: &Piece,
        shapes: [&[Rect]; 2],
        turn: fn(Rect) -> Rect,
    ) -> (i32, Point) {
        let tie = |link: LinkId| {
            let ends = |old, new| Some((forest.page.rect(old)?, turn(tree.page.rect(new)?)));
            let Link { from, to, .. } = self.graph[link];
            let (old, new) = ends(from, to).or_else(|| ends(to, from))?;
            Some(Tie { old, new, reach: self.reach(&[link], self.style.wrap) + 12 })
        };
        let ties: Vec<Tie> = self.to_be_joined().filter_map(tie).collect();
        let (old, new) = (forest.bounds(), turn(tree.bounds()));
        let cost = |at: Point| {
            let lines: i32 = ties.iter().map(|tie| tie.cost(at)).sum();
            (super::size_cost(old.union(new.moved(at)).size()) + lines, at)
        };
        let edges = [old.left - new.left, old.right - new.right];
        let beside = [old.right + 2 * TREE_GAP - new.left, old.left - 2 * TREE_GAP - new.right];
        let aligned =
            ties.iter().take(TIES_TRIED).map(|tie| tie.old.centre().x - tie.new.centre().x);
        let mut columns: Vec<i32> = Vec::new();
        let mut lowered = (i32::MAX, Point::default());
        for x in aligned.chain(edges).chain(beside) {
            let x = x.min(old.left + PAGE.width - new.right).max(old.right - PAGE.width - new.left);
            let highest = point(x, old.top - new.top);
            let least = super::size_cost(old.union(new.moved(highest)).size());
            if least < lowered.0 && !columns.contains(&x) {
                columns.push(x);
                let found = cost(point(x, room_below(shapes[0], shapes[1], highest, TREE_GAP)));
                lowered = if found.0 < lowered.0 { found } else { lowered };
            }
        }
        let mut facing: Vec<_> =
            ties.iter().take(TIES_TRIED).flat_map(Tie::facing_places).map(cost).collect();
        facing.retain(|(cost, _)| *cost < lowered.0);
        facing.sort_by_key(|(cost, _)| *cost);
        let is_clear = |&(_, at): &(i32, Point)| {
            let rects = shapes[0].iter().map(|rect| rect.grown(FACING_GAP, FACING_GAP).moved(-at));
            let mut near = rects.filter(|rect| rect.overlaps(new));
            !near.any(|rect| shapes[1].iter().any(|other| other.overlaps(rect)))
        };
        facing.into_iter().find(is_clear).unwrap_or(lowered)
    }
}

/// The boxes at the ends of a link between the forest and a tree that is yet to be placed.
struct Tie {
    old: Rect,
    new: Rect,
    /// The length of a horizontal line that has room for the label.
    reach: i32,
}

impl Tie {
    /// Places for the tree from which one straight line could join the two boxes.
    fn facing_places(&self) -> impl Iterator<Item = Point> {
        let Self { old, new, reach } = *self;
        let levels = [old.centre().y - new.centre().y, old.bottom - new.bottom, old.top - new.top];
        let centred = old.centre().x - new.centre().x;
        (0..4).flat_map(move |step| {
            let (across, down) = (reach + 45 * step, TREE_GAP + 14 + 30 * step);
            let columns = [old.right + across - new.left, old.left - across - new.right];
            let beside = columns.into_iter().flat_map(move |x| levels.map(|y| point(x, y)));
            beside.chain(
                [old.bottom + down - new.top, old.top - down - new.bottom]
                    .map(|y| point(centred, y)),
            )
        })
    }

    fn cost(&self, at: Point) -> i32 {
        let (old, new) = (self.old, self.new.moved(at));
        let shared = |low: i32, high: i32| high - low >= 24;
        let is_level = shared(old.top.max(new.top), old.bottom.min(new.bottom));
        let is_stacked = shared(old.left.max(new.left), old.right.min(new.right));
        let is_straight = is_stacked || is_level && old.distance(new) >= self.reach;
        old.distance(new) / 2 + if is_straight { 0 } else { BENT_TIE_COST }
    }
}
