//! Has several lines end at one box of an interfaced item or a simple type, or each at its own.

use expressc_driver::Error;

use super::Editor;
use super::finding::Found;
use super::stretching::Reshaped;
use crate::geometry::Rect;
use crate::graph::{LinkId, NodeId};
use crate::page::{Arrangement, Aspect, Content};

impl Editor<'_> {
    /// Makes an interfaced item or a simple type a box that no longer follows the owners of its lines.
    pub(super) fn with_own_place(&mut self, found: Found) -> Found {
        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let (Content::Node(node), None) = (found.content, found.own_node(graph)) else {
            return found;
        };
        let page = pages.entry(found.page).or_default();
        let mut links: Vec<LinkId> = Vec::new();
        for line in page.connections.iter_mut().filter(|line| found.ends(graph, line)) {
            links.extend(line.role.link());
            (line.end_box, line.fixed) = (None, line.fixed.without(Aspect::EndBox));
        }
        let copy = graph.copy(node, graph.next_part(node), &links);
        page.put(copy, found.rect);
        Found { content: Content::Node(copy), ..found }
    }

    /// The interfaced item or simple type that a box shows, if it is one that a figure can have several
    /// of.
    fn original(&self, found: Found) -> Result<NodeId, Error> {
        let graph = &self.arrangement.graph;
        let original = match found.content {
            Content::Node(node) if graph[node].kind.can_repeat() => graph.original(node),
            _ => None,
        };
        original.ok_or_else(|| {
            Error::new("only an interfaced item or a simple type can be joined or parted")
        })
    }

    /// Boxes that stand above each other become one tall box, so that their lines stay as they are.
    pub(super) fn join(&mut self, boxes: &[Found]) -> Result<(), Error> {
        let originals =
            boxes.iter().map(|&found| self.original(found)).collect::<Result<Vec<_>, _>>()?;
        let is_repeated = (1..boxes.len()).any(|index| boxes[..index].contains(&boxes[index]));
        if boxes.len() < 2 || is_repeated || originals.iter().any(|&other| other != originals[0]) {
            return Err(Error::new(
                "choose two or more boxes of one interfaced item or simple type to join",
            ));
        }
        let boxes: Vec<Found> = boxes.iter().map(|&found| self.with_own_place(found)).collect();
        let host = boxes[0];
        let rects = boxes.iter().map(|found| found.rect);
        let column = Rect {
            left: host.rect.left,
            right: host.rect.right,
            ..rects.clone().fold(host.rect, Rect::union)
        };
        let mut others = self.arrangement.pages[&host.page]
            .rects()
            .filter(|&it| rects.clone().all(|own| own != it));
        let is_column = rects.clone().all(|rect| rect.overlaps(column))
            && !others.any(|it| it.overlaps(column));
        drop(others);
        let new = if is_column { column } else { host.rect };
        let reshaped =
            boxes.iter().map(|found| Reshaped { content: found.content, old: found.rect, new });
        let reshaped: Vec<Reshaped> = reshaped.filter(|_| is_column).collect();
        self.reshape(host.page, &reshaped);

        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let page = pages.entry(host.page).or_default();
        let nodes: Vec<NodeId> = boxes.iter().filter_map(|found| found.own_node(graph)).collect();
        for &node in &nodes[1..] {
            let lines = page.connections.iter_mut().filter(|_| !is_column);
            lines
                .filter(|line| line.role.ends(graph).contains(&Some(node)))
                .for_each(|line| line.clear());
            page.boxes.retain(|placed| placed.node != node);
            graph.move_links(node, nodes[0], &Vec::from_iter(graph[node].links()));
        }
        let placed = page.put(nodes[0], new);
        placed.fixed = placed.fixed.with(Aspect::Place);
        Ok(())
    }

    pub(super) fn part(&mut self, found: Found) -> Result<(), Error> {
        self.original(found)?;
        let Content::Node(node) = self.with_own_place(found).content else { return Ok(()) };
        if self.arrangement.graph[node].links().count() < 2 {
            return Err(Error::new("only one line ends at this box"));
        }
        self.dissolve(found.page, node);
        Ok(())
    }

    /// Removes the copy `node` from its page, and has each of its lines drawn with a new end box.
    pub(super) fn dissolve(&mut self, number: usize, node: NodeId) {
        let Arrangement { graph, pages, .. } = &mut *self.arrangement;
        let links = Vec::from_iter(graph[node].links());
        pages.entry(number).or_default().remove(graph, node);
        for page in pages.values_mut() {
            page.connections
                .retain(|line| line.role.link().is_none_or(|link| !links.contains(&link)));
        }
        graph.uncopy(node, &links);
    }
}
