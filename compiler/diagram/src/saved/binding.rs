//! Turns the tables of a layout file into pages, for the boxes and lines that a graph has now.

use std::collections::BTreeSet;

use super::matching::{Match, match_lines};
use super::parts::with_parts;
use super::{SavedLevel, SavedLine};
use crate::geometry::{Point, Rect, Size};
use crate::graph::{Graph, Key, Reference};
use crate::page::{Arrangement, Aspect, Connection, NodeBox, Role};
use crate::text::Wrap;

/// The pages as the tables describe them, whether or not their lines still fit, and the lines that
/// the tables know by their present names.
pub(crate) fn bind(graph: Graph, saved: &SavedLevel) -> (Arrangement, BTreeSet<Role>) {
    let graph = with_parts(graph, saved);
    let tables: Vec<_> = graph
        .unique_nodes()
        .filter_map(|node| Some((node, saved.get(&graph.key(node))?)))
        .collect();
    let mut arrangement = Arrangement::default();
    let mut known = BTreeSet::new();
    for &(node, table) in &tables {
        let size = table.size.unwrap_or_else(|| graph[node].size(Wrap::Loose));
        let placed = NodeBox {
            node,
            rect: Rect::at(table.corner.x, table.corner.y, size),
            fixed: table.fixed,
        };
        arrangement.pages.entry(table.page).or_default().boxes.push(placed);
        arrangement.numbers.extend(graph.resumed_at(node).zip(table.number));
    }
    let page_numbers = arrangement.page_numbers();
    for (node, table) in tables {
        let mut add = |page: usize, role: Role, line: &SavedLine| {
            let line = connection(&graph, role, line, table.corner);
            arrangement.pages.entry(page).or_default().connections.push(line);
        };
        for Match { link, line, has_same_key } in
            match_lines(&graph.keyed_links(node), &table.lines)
        {
            let Some(&page) = page_numbers.get(&graph.home(link)) else { continue };
            let to = graph[link].to;
            let is_near = page_numbers.get(&to) == Some(&page) && !graph[to].is_continuation();
            let is_whole = graph[to].repeats
                || graph[graph[link].from].repeats
                || is_near && !line.is_reference;
            add(page, if is_whole { Role::Whole(link) } else { Role::Leaving(link) }, line);
            known.extend(
                [Role::Whole(link), Role::Leaving(link)].into_iter().filter(|_| has_same_key),
            );
        }
        for reference in Reference::to(node) {
            let Some(line) = table.lines.get(&Key::of_entry(reference.weight)) else { continue };
            add(table.page, Role::Entering(reference), line);
            arrangement.numbers.extend(line.number.map(|number| (reference, number)));
            known.insert(Role::Entering(reference));
        }
    }
    (Arrangement { graph, ..arrangement }, known)
}

fn connection(graph: &Graph, role: Role, line: &SavedLine, origin: Point) -> Connection {
    let wrap = if line.is_wrapped { Wrap::Tight } else { Wrap::Loose };
    let mut connection = Connection::new(graph, role, line.path.clone(), wrap);
    for (label, corner) in connection.labels.iter_mut().zip(line.labels) {
        *label = label.map(|usual| corner.map_or(usual, |at| Rect::at(at.x, at.y, usual.size())));
    }
    connection.end_box = role.end_content(graph).and_then(|content| {
        line.end_box.or_else(|| {
            let usual = content.size(graph, Wrap::Loose, 1, |_| Vec::new());
            connection.usual_end_box(graph, Size { width: line.end_width?, ..usual })
        })
    });
    connection.fixed = match connection.end_box {
        Some(_) => line.fixed,
        None => line.fixed.without(Aspect::EndBox),
    };
    connection.transform(|at| at + origin);
    connection
}
