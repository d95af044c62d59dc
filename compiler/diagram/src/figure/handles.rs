//! What an editor can take hold of in a figure. `serve/assets/server.js` has the same types.

use serde::Serialize;

use super::Figure;
use crate::geometry::{Point, Rect};
use crate::page::{Content, Role};

#[derive(Serialize)]
struct Handles {
    /// In the order of the boxes in the SVG.
    boxes: Vec<BoxHandle>,
    lines: Vec<LineHandle>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct BoxHandle {
    name: String,
    kind: &'static str,
    rect: Rect,
    /// Whether it belongs to its lines, and so follows the box at their other end.
    is_end_box: bool,
    /// Whether it is an interfaced item or a simple type, of which a figure may have several.
    repeats: bool,
    is_fixed: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct LineHandle {
    /// Such as `ship: attribute name`.
    name: String,
    points: Vec<Point>,
    labels: [Option<Rect>; 2],
    /// The indexes of the boxes at its start and at its end.
    ends: [Option<usize>; 2],
    /// Whether both its declarations are on this page, so that it may be a line or a reference.
    can_swap: bool,
    is_reference: bool,
    is_fixed: bool,
}

impl Figure {
    /// The name of each of its boxes once, with the declarations first.
    #[doc(hidden)]
    pub fn box_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for (content, _) in self.boxes() {
            let name = self.identity(content).1.into_owned();
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    }

    /// The figure's boxes and lines, under the names by which a [`Change`](crate::Change) knows them.
    #[doc(hidden)]
    pub fn handles(&self) -> impl Serialize + use<> {
        let graph = self.graph();
        let page = self.page();
        let all = self.boxes();
        let boxes = all.iter().map(|&(content, rect)| {
            let (kind, name) = self.identity(content);
            let node = if let Content::Node(node) = content { Some(node) } else { None };
            let own = page.boxes.iter().find(|placed| Some(placed.node) == node);
            BoxHandle {
                name: name.into(),
                kind: kind.name(),
                rect,
                is_end_box: own.is_none(),
                repeats: kind.can_repeat()
                    && node.is_some_and(|node| graph.original(node).is_some()),
                is_fixed: own.is_some_and(|placed| !placed.fixed.is_empty()),
            }
        });
        let lines = page.connections.iter().zip(page.line_names(graph)).map(|(line, name)| {
            let [from, to] = line.role.ends(graph);
            let contents =
                [from, to].map(|end| end.map(Content::Node).or(line.role.end_content(graph)));
            let rects = page.end_rects(graph, line);
            let swapped = page.swappable(graph, line.role);
            LineHandle {
                name,
                points: line.points.to_vec(),
                labels: line.labels,
                ends: [0, 1].map(|end| {
                    all.iter().position(|&it| Some(it) == contents[end].zip(rects[end]))
                }),
                can_swap: !swapped.is_empty(),
                is_reference: !matches!(line.role, Role::Whole(_)),
                is_fixed: !line.fixed.is_empty(),
            }
        });
        Handles { boxes: boxes.collect(), lines: lines.collect() }
    }
}
