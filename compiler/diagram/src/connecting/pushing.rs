//! Makes room on a page by pushing some of it down.
//!
//! The page is cut into *parts*: boxes, the lower edges of boxes, labels, and the points of lines.
//! Some parts are pushed, all by the same distance. Each drags along what is tied to it, and pushes
//! what it would come too close to. Vertical lines stretch, and everything else stays where it is.
//!
//! ```text
//!   ┌───┐    ┌───┐                 ┌───┐    ┌───┐
//!   │ a │    │ c │    push the     │ a │    │ c │    b is tied to a by a short line.
//!   └─┬─┘    └─┬─┘    lower edge   │   │    └─┬─┘    Nothing comes near c or d.
//!   ┌─┴─┐      │      of a         └─┬─┘      │
//!   │ b │    ┌─┴─┐                 ┌─┴─┐    ┌─┴─┐
//!   └───┘    │ d │                 │ b │    │ d │
//! ```
//!
//! Nothing is pushed that the author has set by hand.
//! To push to the right, the page is mirrored along its diagonal first.

use crate::geometry::{Point, Rect, point};
use crate::graph::{Graph, NodeId};
use crate::page::{Aspect, Page};
use crate::path::{nearest_part, spans};
use crate::symbols::fits_page;

/// A part that would come closer than this to the one above it is pushed too.
const GAP: i32 = 12;
/// Parts that are this close sideways count as being above each other.
const SIDE_GAP: i32 = 6;
/// The shortest that a vertical line becomes.
const SHORTEST: i32 = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// By the index of the box.
    Box(usize),
    LowerEdge(usize),
    /// By the index of the connection, and of the point or label in that.
    Point(usize, usize),
    Label(usize, usize),
}

/// The box for whose sake a page is pushed. Its top stays.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) node: NodeId,
    /// Whether its lower edge is pushed too.
    pub(super) grows: bool,
}

/// A page cut into parts.
pub(super) struct Parts<'p> {
    graph: &'p Graph,
    page: &'p Page,
    /// The boxes that are drawn once, and then the end boxes.
    boxes: Vec<Rect>,
    /// What can be in the way, and where it is. A point takes the room of its horizontal line.
    solid: Vec<(Part, Rect)>,
}

/// `page` with the box of `node` larger by `distance` in the direction `way`, right or down.
pub(super) fn grown(
    graph: &Graph,
    page: &Page,
    node: NodeId,
    way: Point,
    distance: i32,
) -> Option<Page> {
    if distance <= 0 {
        return Some(page.clone());
    }
    let turn = |at: Point| if way.x == 0 { at } else { at.transposed() };
    let mut turned = page.clone();
    turned.transform(turn);
    let parts = Parts::new(graph, &turned);
    let mut pushed = parts.pushed(Anchor { node, grows: true }, &|_| false, distance)?;
    pushed.transform(turn);
    pushed.place_marks(graph);
    is_no_worse(graph, &pushed, page).then_some(pushed)
}

pub(super) fn is_no_worse(graph: &Graph, new: &Page, old: &Page) -> bool {
    (fits_page(new.bounds().size()) || !fits_page(old.bounds().size()))
        && new.faults(graph).len() <= old.faults(graph).len()
}

impl<'p> Parts<'p> {
    pub(super) fn new(graph: &'p Graph, page: &'p Page) -> Self {
        let own = page.boxes.iter().map(|placed| placed.rect);
        let ends = page.end_boxes(graph).into_iter().map(|(_, rect)| rect);
        let boxes: Vec<Rect> = own.chain(ends).collect();
        let mut solid: Vec<(Part, Rect)> =
            boxes.iter().enumerate().map(|(index, &rect)| (Part::Box(index), rect)).collect();
        for (line, connection) in page.connections.iter().enumerate() {
            let level =
                spans(&connection.points).enumerate().filter(|(_, span)| span.height() == 0);
            solid.extend(level.map(|(index, span)| (Part::Point(line, index), span)));
            let labels = connection.labels.into_iter().enumerate();
            solid
                .extend(labels.filter_map(|(index, rect)| Some((Part::Label(line, index), rect?))));
        }
        Self { graph, page, boxes, solid }
    }

    /// The boxes, labels and horizontal lines.
    pub(super) fn rects(&self) -> impl Iterator<Item = Rect> {
        self.solid.iter().map(|&(_, rect)| rect)
    }

    /// The page after pushing what `is_in_the_way`, unless that would move the top of the anchor.
    pub(super) fn pushed(
        &self,
        Anchor { node, grows }: Anchor,
        is_in_the_way: &dyn Fn(Rect) -> bool,
        distance: i32,
    ) -> Option<Page> {
        let anchor = self.page.nodes().position(|other| other == node)?;
        let seeds = self
            .solid
            .iter()
            .filter(|&&(part, rect)| part != Part::Box(anchor) && is_in_the_way(rect));
        let mut open: Vec<Part> = seeds.map(|&(part, _)| part).collect();
        open.extend(grows.then_some(Part::LowerEdge(anchor)));
        let mut moved: Vec<Part> = Vec::new();
        while let Some(part) = open.pop() {
            if part == Part::Box(anchor) {
                return None;
            }
            if !moved.contains(&part) {
                moved.push(part);
                self.add_tied(part, anchor, distance, &mut open);
                self.add_below(part, distance, &mut open);
            }
        }
        let is_free = moved.iter().all(|&part| !self.is_set_by_hand(part, &moved));
        is_free.then(|| self.moved(&moved, point(0, distance)))
    }

    /// Whether to push `part`, with all that is `moved`, would undo what the author has done.
    fn is_set_by_hand(&self, part: Part, moved: &[Part]) -> bool {
        let is_fixed = |index: usize, aspect| {
            self.page.boxes.get(index).is_some_and(|it| it.fixed.has(aspect))
        };
        match part {
            Part::Box(index) => is_fixed(index, Aspect::Place),
            Part::LowerEdge(index) => {
                is_fixed(index, Aspect::Size) && !moved.contains(&Part::Box(index))
            }
            Part::Point(line, _) => {
                let fixed = self.page.connections[line].fixed;
                fixed.holds_line() || fixed.has(Aspect::EndBox)
            }
            Part::Label(..) => false,
        }
    }

    fn add_below(&self, part: Part, distance: i32, open: &mut Vec<Part>) {
        let upper = match part {
            Part::LowerEdge(index) => Some(self.boxes[index]),
            _ => self.solid.iter().find(|&&(other, _)| other == part).map(|&(_, rect)| rect),
        };
        let Some(upper) = upper else { return };
        let below = self.solid.iter().filter(|(_, lower)| {
            (upper.bottom..upper.bottom + distance + GAP).contains(&lower.top)
                && lower.left < upper.right + SIDE_GAP
                && upper.left < lower.right + SIDE_GAP
        });
        open.extend(below.map(|&(part, _)| part));
    }

    fn add_tied(&self, part: Part, anchor: usize, distance: i32, open: &mut Vec<Part>) {
        match part {
            Part::Box(index) => {
                let rect = self.boxes[index];
                open.push(Part::LowerEdge(index));
                open.extend(self.line_ends(rect).map(|(end, _)| end));
                // A declaration that was above another must not end up below it.
                let own = self.boxes[..self.page.boxes.len()].iter().enumerate();
                let passed = own.filter(|(_, other)| {
                    rect.bottom <= other.top && other.bottom <= rect.top + distance
                });
                open.extend(passed.map(|(other, _)| Part::Box(other)));
            }
            Part::LowerEdge(index) => {
                let rect = self.boxes[index];
                open.extend(
                    self.line_ends(rect).filter(|(_, at)| at.y == rect.bottom).map(|(end, _)| end),
                );
            }
            Part::Point(line, index) => {
                self.add_tied_on_line(line, index, distance, open);
                let points = &self.page.connections[line].points;
                if index == 0 || index + 1 == points.len() {
                    open.extend(self.box_part_at(points[index], anchor, distance));
                }
            }
            Part::Label(line, index) => {
                let connection = &self.page.connections[line];
                if let Some(part) = connection.labels[index]
                    .and_then(|label| nearest_part(&connection.points, label))
                {
                    let is_downwards = connection.points[part].y < connection.points[part + 1].y;
                    open.push(Part::Point(line, part + usize::from(is_downwards)));
                }
            }
        }
    }

    fn add_tied_on_line(&self, line: usize, index: usize, distance: i32, open: &mut Vec<Part>) {
        let connection = &self.page.connections[line];
        let points = &connection.points;
        for other in
            [index.wrapping_sub(1), index + 1].into_iter().filter(|&other| other < points.len())
        {
            let drop = points[other].y - points[index].y;
            let labels = connection.labels.iter().enumerate().filter(|(_, label)| {
                label.is_some_and(|label| nearest_part(points, label) == Some(index.min(other)))
            });
            let labels: Vec<Part> = labels.map(|(label, _)| Part::Label(line, label)).collect();
            let is_rigid = !labels.is_empty() || connection.role.family(self.graph).is_some();
            if drop == 0
                || drop > 0 && drop < distance + SHORTEST * if is_rigid { 2 } else { 1 }
                || drop > 0 && !labels.is_empty()
            {
                open.push(Part::Point(line, other));
            }
            open.extend(labels);
        }
    }

    /// What has to follow of the box on which a pushed line ends.
    fn box_part_at(&self, end: Point, anchor: usize, distance: i32) -> Option<Part> {
        let index = self.boxes.iter().position(|rect| rect.touches(end))?;
        let rect = self.boxes[index];
        let own = self.page.boxes.get(index);
        let may_stretch = own.is_some_and(|own| !self.graph[own.node].kind.is_round());
        let has_higher_line = self.line_ends(rect).any(|(_, at)| at.y < end.y && at.y > rect.top);
        let stretches = end.y > rect.top && (index == anchor || may_stretch && has_higher_line);
        match stretches {
            true => (end.y + distance + GAP > rect.bottom).then_some(Part::LowerEdge(index)),
            false => Some(Part::Box(index)),
        }
    }

    /// The ends of lines that lie on the outline of `rect`.
    fn line_ends(&self, rect: Rect) -> impl Iterator<Item = (Part, Point)> {
        let lines = self.page.connections.iter().enumerate().filter(|(_, line)| line.is_drawn());
        let ends = lines.flat_map(|(line, connection)| {
            [0, connection.points.len() - 1]
                .map(|index| (Part::Point(line, index), connection.points[index]))
        });
        ends.filter(move |&(_, at)| rect.touches(at))
    }

    fn moved(&self, parts: &[Part], by: Point) -> Page {
        let mut page = self.page.clone();
        let mut boxes = self.boxes.clone();
        for &part in parts {
            match part {
                Part::Box(index) => boxes[index].top += by.y,
                Part::LowerEdge(index) => boxes[index].bottom += by.y,
                Part::Point(line, index) => page.connections[line].points[index].y += by.y,
                Part::Label(line, index) => {
                    let label = &mut page.connections[line].labels[index];
                    *label = label.map(|rect| rect.moved(by));
                }
            }
        }
        page.boxes.iter_mut().zip(&boxes).for_each(|(placed, new)| placed.rect = *new);
        for end_box in page.connections.iter_mut().filter_map(|line| line.end_box.as_mut()) {
            let index = self.boxes.iter().rposition(|rect| rect == end_box);
            *end_box = index.map_or(*end_box, |index| boxes[index]);
        }
        page.place_marks(self.graph);
        page
    }
}
