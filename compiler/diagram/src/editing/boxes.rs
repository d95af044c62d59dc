//! Moves and resizes boxes.

use std::collections::BTreeMap;

use expressc_driver::Error;

use super::finding::Found;
use super::stretching::{Reshaped, follow, side_of};
use super::{Editor, check_range};
use crate::Move;
use crate::geometry::{Point, Rect, point, size};
use crate::graph::{Graph, LinkId, NodeId, Reference};
use crate::page::{Arrangement, Aspect, Connection, Content, Fixed, NodeBox, Page, Role};
use crate::placement::Topic;
use crate::symbols::{BoxKind, CORNER_GAP, PAGE};
use crate::text::Wrap;

impl Editor<'_> {
    /// Makes all the moves at once, so that a line between two moved boxes keeps its shape.
    pub(crate) fn move_boxes(&mut self, moves: &[&Move]) -> Result<(), Error> {
        let mut wanted = Vec::new();
        for Move { name, from, to } in moves {
            let near = from.unwrap_or(*to);
            let corner = point(to.x, to.y);
            check_range(name, to.page.number, &[corner])?;
            let found = self.find(name, near.page, point(near.x, near.y))?;
            wanted.push((found, to.page.number, found.rect.moved(corner - found.rect.corner())));
        }
        // An end box comes along with its owner anyway. If it goes just there, it stays an end box.
        let all = wanted.clone();
        wanted.retain(|&(found, page, rect)| !self.comes_along(found, page, rect, &all));
        let mut groups: BTreeMap<(usize, usize), Vec<Reshaped>> = BTreeMap::new();
        for (found, page, rect) in wanted {
            let content = self.with_own_place(found).content;
            self.check_page_change(Found { content, ..found }, page)?;
            groups.entry((found.page, page)).or_default().push(Reshaped {
                content,
                old: found.rect,
                new: rect,
            });
        }
        for ((from, to), boxes) in groups {
            if from == to {
                self.reshape(from, &boxes);
            } else {
                self.transfer(from, to, &boxes);
            }
            boxes.iter().for_each(|moved| self.fix(to, moved, &[Aspect::Place]));
        }
        Ok(())
    }

    fn comes_along(
        &self,
        found: Found,
        page: usize,
        rect: Rect,
        all: &[(Found, usize, Rect)],
    ) -> bool {
        let Arrangement { graph, pages, .. } = &*self.arrangement;
        let by = rect.corner() - found.rect.corner();
        let mut lines =
            pages[&found.page].connections.iter().filter(|line| found.ends(graph, line));
        found.own_node(graph).is_none()
            && lines.all(|line| {
                all.iter().any(|&(owner, to, new)| {
                    owner
                        .own_node(graph)
                        .is_some_and(|node| line.role.ends(graph).contains(&Some(node)))
                        && (to, new.corner() - owner.rect.corner()) == (page, by)
                })
            })
    }

    fn check_page_change(&self, found: Found, page: usize) -> Result<(), Error> {
        match found.own_node(&self.arrangement.graph).map(|node| &self.arrangement.graph[node]) {
            _ if page == found.page => Ok(()),
            None => Err(Error::new("a page reference cannot leave its page")
                .help("move the box that it belongs to")),
            Some(node) if node.kind == BoxKind::Schema && node.is_copy() => {
                Err(Error::new(format!("`{}` cannot leave its schema-level figure", node.name)))
            }
            Some(_) => Ok(()),
        }
    }

    pub(super) fn resize(&mut self, found: Found, rect: Rect) -> Result<(), Error> {
        check_range("this box", found.page, &[rect.corner(), point(rect.right, rect.bottom)])?;
        let graph = &self.arrangement.graph;
        let sources = self.arrangement.sources();
        let sources = |reference| sources.get(&reference).cloned().unwrap_or_default();
        if !found.content.fits(graph, rect.size(), found.page, sources) {
            return Err(Error::new("a box of that size is too small for its text"));
        }
        check_range("this box", found.page, &[point(rect.width(), rect.height())])?;
        let resized =
            Reshaped { content: self.with_own_place(found).content, old: found.rect, new: rect };
        self.reshape(found.page, &[resized]);
        self.fix(found.page, &resized, &[Aspect::Place, Aspect::Size]);
        Ok(())
    }

    pub(super) fn fit(&mut self, found: Found) {
        let Arrangement { graph, pages, .. } = &*self.arrangement;
        let Content::Node(node) = found.content else { return };
        let old = found.rect;
        let least = graph[node].size(Wrap::Loose);
        let lines = pages[&found.page].connections.iter();
        let ports =
            lines.flat_map(|line| line.points.first().into_iter().chain(line.points.last()));
        let ports: Vec<Point> = ports.copied().filter(|&at| old.touches(at)).collect();

        let (level, upright): (Vec<Point>, Vec<Point>) =
            ports.iter().partition(|&&at| side_of(old, at).y == 0);
        let (left, width) = extent(upright.iter().map(|at| at.x).collect(), old.left, least.width);
        let (top, height) = extent(level.iter().map(|at| at.y).collect(), old.top, least.height);
        let new = Rect::at(left, top, size(width, height));
        self.reshape(found.page, &[Reshaped { content: found.content, old, new }]);
        let mut boxes = self.page_mut(found.page).boxes.iter_mut();
        if let Some(placed) = boxes.find(|placed| placed.node == node) {
            placed.fixed = placed.fixed.without(Aspect::Size);
        }
    }

    pub(super) fn release_box(&mut self, found: Found) {
        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let page = pages.entry(found.page).or_default();
        for line in page.connections.iter_mut().filter(|line| found.ends(graph, line)) {
            line.fixed = line.fixed.without(Aspect::EndBox);
            line.clear();
        }
        let Some(node) = found.own_node(graph) else { return };
        page.put(node, found.rect).fixed = Fixed::default();
        if graph[node].is_copy() && graph[node].kind.can_repeat() {
            self.dissolve(found.page, node);
        }
    }

    /// Marks a box that the author has moved or resized.
    fn fix(&mut self, number: usize, changed: &Reshaped, aspects: &[Aspect]) {
        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let (page, Reshaped { content, new, .. }) = (pages.entry(number).or_default(), *changed);
        for placed in page.boxes.iter_mut().filter(|placed| Content::Node(placed.node) == content) {
            placed.fixed = aspects.iter().fold(placed.fixed, |fixed, &aspect| fixed.with(aspect));
        }
        let capsule = Found { page: number, rect: new, content };
        for line in page.connections.iter_mut().filter(|line| capsule.ends(graph, line)) {
            line.fixed = line.fixed.with(Aspect::EndBox);
        }
    }

    /// Gives boxes other places on their page.
    pub(super) fn reshape(&mut self, number: usize, boxes: &[Reshaped]) {
        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let page = pages.entry(number).or_default();
        let area = allowed_area(page, boxes);
        follow(graph, page, boxes, area);
    }

    /// Takes boxes to another page, with their end boxes and the lines among them.
    fn transfer(&mut self, from: usize, to: usize, boxes: &[Reshaped]) {
        let Arrangement { graph, pages, numbers, .. } = &mut *self.arrangement;
        let source = pages.entry(from).or_default();
        let is_moved =
            |node: NodeId| boxes.iter().any(|moved| moved.content == Content::Node(node));
        let mut part = Page {
            boxes: source.boxes.extract_if(.., |it| is_moved(it.node)).collect(),
            ..Page::default()
        };
        let meets_moved =
            |line: &mut Connection| line.role.ends(graph).into_iter().flatten().any(is_moved);
        part.connections = source.connections.extract_if(.., meets_moved).collect();
        part.connections.retain(|line| line.role.ends(graph).into_iter().flatten().all(is_moved));
        let links: Vec<(NodeId, LinkId)> = part
            .nodes()
            .flat_map(|node| graph[node].links().map(move |link| (node, link)))
            .collect();
        for &(node, link) in &links {
            // An interfaced item that stood beside the box is simply drawn again on the new page.
            let other = graph[link].other_end(node);
            if source.has(other) && graph[other].kind.can_repeat() {
                graph.uncopy(other, &[link]);
            }
        }
        for reference in part.nodes().flat_map(Reference::to) {
            numbers.remove(&reference);
        }
        let target = pages.entry(to).or_default();
        follow(graph, &mut part, boxes, allowed_area(target, boxes));
        if let [only] = part.boxes[..] {
            part = compact(graph, only).unwrap_or(part);
        }
        target.append(part, Point::default());
        // The lines between the arrivals and those that were there need their capsules no longer.
        let joined = links.iter().filter(|&&(node, link)| {
            let other = graph[link].other_end(node);
            !is_moved(other) && target.has(other)
        });
        let joined: Vec<Role> = joined.map(|&(_, link)| Role::Leaving(link)).collect();
        target.connections.retain(|line| !joined.contains(&line.role));
    }
}

/// The start and the length, along one axis, of a box that holds the `ports` on the two sides across it.
fn extent(ports: Vec<i32>, start: i32, least: i32) -> (i32, i32) {
    let (Some(low), Some(high)) = (ports.iter().min(), ports.iter().max()) else {
        return (start, least);
    };
    let length = least.max(high - low + 2 * CORNER_GAP * i32::from(low < high));
    let keeps_start = start + CORNER_GAP <= *low && *high + CORNER_GAP <= start + length;
    (if keeps_start { start } else { (low + high - length) / 2 }, length)
}

/// A box with only the rows of its own lines, if it was taller for the sake of its old neighbours.
fn compact(graph: &Graph, placed: NodeBox) -> Option<Page> {
    let NodeBox { node, rect, fixed } = placed;
    let mut page = Topic::alone(graph, node, &graph.own_links(node)).sketch()?.page;
    let own =
        page.rect(node).filter(|own| own.height() < rect.height() && !fixed.has(Aspect::Size))?;
    page.transform(|at| at + rect.corner() - own.corner());
    page.boxes[0].fixed = fixed;
    let area = Rect::at(0, 0, PAGE).union(rect);
    page.connections
        .retain(|line| line.role.link().is_some() && line.rects().all(|it| area.contains(it)));
    Some(page)
}

/// Where end boxes may go when they come along: on the page, upright or on its side.
fn allowed_area(page: &Page, boxes: &[Reshaped]) -> Rect {
    let all = boxes.iter().map(|moved| moved.new).fold(page.bounds(), Rect::union);
    let upright = Rect::at(0, 0, PAGE);
    let is_sideways = all.right > upright.right && all.bottom <= upright.right;
    let area = if is_sideways { upright.transposed() } else { upright };
    if all.right <= area.right && all.bottom <= area.bottom { area.union(all) } else { all }
}
