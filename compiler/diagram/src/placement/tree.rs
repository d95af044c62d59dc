//! The trees of subtypes and of select members: a bar over a few, or a column of many.

use super::block::keep_within;
use super::piece::{Piece, room_below};
use super::plan::{Branch, Drafter, End, INDENT};
use super::request::{Entry, Request};
use crate::geometry::{Point, Rect, point};
use crate::graph::{ForkId, Graph, LinkId, NodeId};
use crate::page::{Connection, ForkMark, Role};
use crate::symbols::Weight;
use crate::text::Wrap;

pub(super) const STUB: i32 = INDENT / 2;
const DROP: i32 = 24;
pub(super) const BAR_GAP: i32 = 24;
const MOST_UNDER_A_BAR: usize = 5;

/// The branches of one fork.
pub(super) struct Tree {
    pub(super) fork: Option<ForkId>,
    pub(super) parts: Vec<TreePart>,
}

pub(super) enum TreePart {
    Branch(Branch),
    Fork(Tree),
}

/// A tree without its stem, which may join it at y = 0 anywhere from `left` to `right`.
pub(super) struct Branching {
    drawing: Piece,
    left: i32,
    right: i32,
}

impl Branching {
    /// The branches start at y = 0 and these x. The origin moves to their middle.
    pub(super) fn new(drawing: Piece, tops: &[i32]) -> Self {
        let last = tops[tops.len() - 1];
        let middle = if tops.len() % 2 == 1 { tops[tops.len() / 2] } else { last / 2 };
        Self { drawing: drawing.moved(point(-middle, 0)), left: -middle, right: last - middle }
    }

    /// Moves a lone drop to `x`, if it still meets the flat top of its box there.
    fn slide_to(&mut self, graph: &Graph, x: i32) -> bool {
        let Piece { page, branches, .. } = &mut self.drawing;
        let [drop] = &mut branches[..] else { return false };
        let target = page.end_rects(graph, drop)[1].filter(|_| matches!(drop.role, Role::Whole(_)));
        let is_over_box = target.is_some_and(|rect| rect.grown(-14, 0).touches(point(x, rect.top)));
        if is_over_box {
            drop.points.iter_mut().for_each(|at| at.x = x);
        }
        is_over_box
    }

    /// With the branches starting from the origin, at its left end.
    pub(super) fn entered_from_left(self) -> Piece {
        let mut drawing = self.drawing.moved(point(-self.left, 0));
        drawing.lead_from(Point::default());
        drawing
    }
}

impl Tree {
    fn of(graph: &Graph, branches: &[Branch]) -> Self {
        let mut root = Self { fork: None, parts: Vec::new() };
        for &branch in branches {
            let mut path: Vec<ForkId> = graph.forks_over(branch.link).collect();
            root.insert(branch, &mut path);
        }
        match root.parts.pop() {
            Some(TreePart::Fork(only)) if root.parts.is_empty() => only,
            last => Self { parts: root.parts.into_iter().chain(last).collect(), ..root },
        }
    }

    fn insert(&mut self, branch: Branch, path: &mut Vec<ForkId>) {
        let Some(fork) = path.pop() else { return self.parts.push(TreePart::Branch(branch)) };
        for child in &mut self.parts {
            if let TreePart::Fork(tree) = child
                && tree.fork == Some(fork)
            {
                return tree.insert(branch, path);
            }
        }
        let mut tree = Self { fork: Some(fork), parts: Vec::new() };
        tree.insert(branch, path);
        self.parts.push(TreePart::Fork(tree));
    }
}

impl Drafter<'_, '_> {
    /// Hangs `branches` under the box `own` of `block`.
    pub(super) fn hang(
        &mut self,
        block: &mut Piece,
        own: Rect,
        is_round: bool,
        branches: &[Branch],
        request: Request,
    ) {
        let tree = Tree::of(self.graph, branches);
        let is_family = self.graph[branches[0].link].kind.weight() == Weight::Thick;
        let centre = own.centre().x;
        let trunk = if is_round { centre } else { own.left + STUB };
        let beside_trunk = block.bounds().left + request.width - trunk;
        let has_bar = branches.len() == 1
            || is_family && self.style.bars && self.bar_width(&tree, request.wrap) <= request.width;
        let mut branching = if has_bar {
            self.bar(&tree, request)
        } else {
            self.column(&tree, beside_trunk, request.wrap)
        };
        let is_narrow = branching.left == branching.right;
        let x = if is_narrow && !has_bar {
            trunk
        } else {
            keep_within(block, own, branching.drawing.bounds(), centre, request)
        };
        // A stem that almost continues the middle branch had better do so exactly.
        let joint = if (x - centre).abs() < STUB {
            x
        } else {
            centre.clamp(x + branching.left, x + branching.right)
        };
        let nearest = if is_round { centre } else { joint.clamp(own.left + 12, own.right - 12) };
        let (stem, joint) = if nearest == joint || branching.slide_to(self.graph, nearest - x) {
            (nearest, nearest)
        } else {
            (centre, joint)
        };
        let foot = point(stem - x, 0);
        let mut drawing = branching.drawing;
        drawing.lead_from(foot);
        self.mark(&mut drawing, tree.fork, foot);
        let is_plain_drop = is_narrow && tree.fork.is_none() && stem == joint;
        let floor = point(x, own.bottom + if is_plain_drop { 8 } else { 20 });
        let mut sides = block.rects();
        sides.retain(|&rect| rect != own);
        let y = room_below(&sides, &drawing.rects(), floor, self.style.gap.min(16));
        drawing.lead_from(point(foot.x, own.bottom - y));
        drawing.close_tree();
        block.place(drawing, point(x, y));
    }

    /// A column that is reached from the side of a box, whose underside another tree has taken.
    pub(super) fn column_at_side(&mut self, branches: &[Branch], width: i32, wrap: Wrap) -> Piece {
        let column = self.column(&Tree::of(self.graph, branches), width - STUB, wrap);
        let mut drawing = column.entered_from_left().moved(point(STUB, 0));
        drawing.lead_from(Point::default());
        drawing.close_tree();
        drawing
    }

    /// What `branch` leads to, with its line starting and ending at the origin.
    pub(super) fn branch(&mut self, branch: Branch, request: Request) -> Piece {
        let mut drawing = self.child(branch.end, request);
        drawing.add_branch(Connection {
            points: [Point::default()][..].into(),
            end_box: self.end_box(branch.end, request),
            ..Connection::undrawn(branch.end.role(self.graph, branch.link))
        });
        drawing
    }

    /// Keeps room for the `1` or `&` of a fork beside the stem that arrives at `foot`.
    pub(super) fn mark(&self, drawing: &mut Piece, fork: Option<ForkId>, foot: Point) {
        let Some(fork) = fork.filter(|&fork| !self.graph[fork].mark.is_empty()) else { return };
        let size = self.graph[fork].mark.size;
        let rect = Rect::at(foot.x + 6, foot.y - 2 - size.height, size);
        drawing.add_mark(ForkMark { fork, role: drawing.branches[0].role, rect, is_sound: true });
    }

    fn part_width(&self, child: &TreePart, wrap: Wrap) -> i32 {
        match child {
            TreePart::Fork(tree) => self.bar_width(tree, wrap),
            TreePart::Branch(Branch { end: End::Child(node), .. }) => {
                self.family_width(*node, wrap)
            }
            TreePart::Branch(branch) => self.end_width(branch.end, wrap),
        }
    }

    /// The width of `node` with all its descendants in columns.
    fn family_width(&self, node: NodeId, wrap: Wrap) -> i32 {
        let is_child = |link: &&LinkId| {
            let member = self.topic.member(self.graph[**link].to);
            self.graph[**link].from == node
                && member.is_some_and(|member| member.parent == Some(**link))
        };
        let children = self.topic.links(node).iter().filter(is_child);
        let indent = if children.clone().count() > 1 { INDENT } else { 0 };
        let widths = children.map(|&link| indent + self.family_width(self.graph[link].to, wrap));
        widths.fold(self.needs(node, wrap).width(), i32::max)
    }

    fn bar_width(&self, tree: &Tree, wrap: Wrap) -> i32 {
        if tree.parts.len() > MOST_UNDER_A_BAR {
            return i32::from(i16::MAX);
        }
        tree.parts.iter().map(|part| self.part_width(part, wrap) + BAR_GAP).sum::<i32>() - BAR_GAP
    }

    fn bar(&mut self, tree: &Tree, request: Request) -> Branching {
        let Request { wrap, width, .. } = request;
        let count = tree.parts.len();
        let widths: Vec<i32> = tree.parts.iter().map(|part| self.part_width(part, wrap)).collect();
        let mut spare = width - widths.iter().sum::<i32>() - BAR_GAP * (count as i32 - 1);
        let mut gaps = vec![BAR_GAP; count];
        for (pair, gap) in tree.parts.windows(2).zip(&mut gaps[1..]) {
            if let [TreePart::Branch(left), TreePart::Branch(right)] = pair {
                // Wide enough for a straight line between the two.
                let links = self.links_between(left.end, right.end);
                let extra = self.reach(&links, wrap) + BAR_GAP / 2 - BAR_GAP;
                if !links.is_empty() && extra <= spare {
                    (*gap, spare) = (*gap + extra, spare - extra);
                }
            }
        }
        let mut parts = Vec::new();
        for (index, (child, least)) in tree.parts.iter().zip(widths).enumerate() {
            let share = Request::new(Entry::Top, least + spare / (count - index) as i32, wrap);
            let share = match count {
                1 => Request { overhangs: request.overhangs, sides: request.sides, ..share },
                _ => Request { overhangs: true, ..share },
            };
            let part = match child {
                TreePart::Branch(branch) => {
                    let part = self.branch(*branch, share);
                    // The attributes of the leftmost subtype point outwards.
                    if index == 0 && count > 1 { part.mirrored(self.graph) } else { part }
                }
                TreePart::Fork(inner) => {
                    let Branching { mut drawing, .. } = self.bar(inner, share);
                    drawing.lead_from(Point::default());
                    self.mark(&mut drawing, inner.fork, Point::default());
                    drawing
                }
            };
            spare -= part.bounds().width() - least;
            parts.push(part);
        }
        // With no bar to branch from, the router needs a longer drop to add subtypes under this mark.
        let is_trunk = count == 1 && tree.fork.is_some();
        let least = if is_trunk { 2 * DROP } else { DROP };
        let drop = parts.iter().map(|part| 10 - part.bounds().top).fold(least, i32::max);
        let mut drawing = Piece::default();
        let mut drops = Vec::new();
        for (mut part, gap) in parts.into_iter().zip(gaps) {
            let beside = drawing.bounds().right + gap - part.bounds().left;
            let x = if drops.is_empty() { 0 } else { beside };
            part.lead_from(point(0, -drop));
            drawing.place(part, point(x, drop));
            drops.push(x);
        }
        Branching::new(drawing, &drops)
    }
}
