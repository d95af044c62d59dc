//! Describes pages by the names of their boxes and lines.

use expressc_sema::ItemId;
use rustc_hash::FxHashMap;

use super::{SavedBox, SavedLevel, SavedLine, entry_key};
use crate::geometry::{Point, Rect, Size};
use crate::graph::{Graph, Key, LinkId, Part, Reference};
use crate::page::{Arrangement, Connection, Fault, Role};
use crate::text::Wrap;

pub(crate) fn record(arrangement: &Arrangement, hints: &[Vec<ItemId>]) -> SavedLevel {
    let Arrangement { graph, pages, numbers } = arrangement;
    let mut saved = SavedLevel::new();
    let mut keys: FxHashMap<LinkId, Key> = FxHashMap::default();
    let hinted =
        (1..).zip(hints).flat_map(|(hint, items)| items.iter().map(move |&item| (item, hint)));
    let hinted: FxHashMap<ItemId, u32> = hinted.collect();
    for (&page, boxes) in pages.iter().map(|(number, page)| (number, &page.boxes)) {
        for (&node, rect) in boxes {
            keys.extend(graph.keyed_links(node).into_iter().map(|(key, link)| (link, key)));
            let saved_box = SavedBox {
                page,
                corner: rect.corner(),
                size: Some(rect.size()),
                hint: graph[node].item.and_then(|item| hinted.get(&item)).copied(),
                number: graph
                    .resumed_at(node)
                    .and_then(|reference| numbers.get(&reference))
                    .copied(),
                ..SavedBox::default()
            };
            saved.insert(graph.key(node), saved_box);
        }
    }
    let sources = arrangement.sources();
    for (&number, page) in pages {
        let faults = page.line_faults(graph);
        for connection in &page.connections {
            let (owner, key) = match connection.role {
                Role::Entering(reference) => (reference.target, Some(entry_key(reference))),
                Role::Whole(link) | Role::Leaving(link) => (graph.owner(link), keys.remove(&link)),
            };
            let Some((owner, key)) = saved.get_mut(&graph.key(owner)).zip(key) else { continue };
            let mut line = saved_line(graph, connection, owner.corner, |reference| {
                (number, sources.get(&reference).cloned().unwrap_or_default())
            });
            match connection.role {
                Role::Entering(reference) => line.number = numbers.get(&reference).copied(),
                Role::Leaving(link) => {
                    let target = graph[link].to;
                    line.is_reference =
                        page.boxes.contains_key(&target) && !graph[target].is_continuation();
                }
                Role::Whole(_) => {}
            }
            if faults.contains(&Fault::NoRoom(connection.role)) {
                line.clear();
            }
            owner.lines.insert(key, line);
        }
    }
    saved
}

/// `referrers` gives the number of the page, and those of the pages that use a reference to it.
fn saved_line(
    graph: &Graph,
    connection: &Connection,
    origin: Point,
    referrers: impl Fn(Reference) -> (usize, Vec<usize>),
) -> SavedLine {
    let usual_size = connection.role.end_content(graph).map(|content| {
        let (number, sources) = match connection.role {
            Role::Entering(reference) => referrers(reference),
            _ => Default::default(),
        };
        content.size(graph, Wrap::Loose, number, |_| sources)
    });
    let usual_box = usual_size.and_then(|size| connection.usual_end_box(graph, size));
    let unusual = |place: Option<Rect>, usual: Option<Rect>| {
        Some(place.filter(|_| place != usual)?.moved(-origin))
    };
    let usual_labels = connection.usual_labels(graph);
    let link =
        connection.role.link().map(|link| &graph[link]).filter(|link| !link.kind.is_interface());
    let mut ends = link.into_iter().flat_map(|link| [link.from, link.to]);
    let sizes = Wrap::BOTH.map(|wrap| connection.role.label_sizes(graph, wrap));
    let end_width = connection.end_box.zip(usual_size).and_then(|(rect, usual)| {
        let widened = connection.usual_end_box(graph, Size { width: rect.width(), ..usual });
        (connection.role.link().is_some() && rect.size() != usual && widened == Some(rect))
            .then_some(rect.width())
    });
    SavedLine {
        path: connection.points.iter().map(|&at| at - origin).collect(),
        end_box: unusual(connection.end_box, usual_box).filter(|_| end_width.is_none()),
        end_width,
        labels: [0, 1]
            .map(|index| unusual(connection.labels[index], usual_labels[index]).map(Rect::corner)),
        is_wrapped: connection.wrap == Wrap::Tight && sizes[0] != sizes[1],
        copy: ends
            .find(|&node| matches!(graph[node].part, Part::Copy(_)))
            .map(|node| graph.key(node)),
        ..SavedLine::default()
    }
}
