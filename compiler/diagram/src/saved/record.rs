//! Describes pages by the names of their boxes and lines, and leaves out what is as usual.

use expressc_sema::ItemId;
use rustc_hash::FxHashMap;

use super::{SavedBox, SavedLevel, SavedLine};
use crate::geometry::{Point, Rect, Size};
use crate::graph::Graph;
use crate::page::{Arrangement, Aspect, Connection, NodeBox, Page, Role};
use crate::text::Wrap;

/// The tables of finished pages. A line with a fault has no path there, so that it is routed again,
/// unless the author has set it.
pub(crate) fn record(arrangement: &Arrangement, hints: &[Vec<ItemId>]) -> SavedLevel {
    tables(arrangement, hints, &|page| page.faulty_lines(&arrangement.graph))
}

/// The tables of pages that have just been changed, and whose lines are yet to be checked.
pub(crate) fn record_as_is(arrangement: &Arrangement, hints: &[Vec<ItemId>]) -> SavedLevel {
    tables(arrangement, hints, &|_| Vec::new())
}

fn tables(
    arrangement: &Arrangement,
    hints: &[Vec<ItemId>],
    faulty: &dyn Fn(&Page) -> Vec<Role>,
) -> SavedLevel {
    let Arrangement { graph, pages, numbers, .. } = arrangement;
    let mut saved = SavedLevel::new();
    let hinted =
        (1..).zip(hints).flat_map(|(hint, items)| items.iter().map(move |&item| (item, hint)));
    let hinted: FxHashMap<ItemId, u32> = hinted.collect();
    for (&number, page) in pages {
        for &NodeBox { node, rect, fixed } in &page.boxes {
            // A line that is not on any page just now must still be listed under its part and with its copy.
            let lines = graph.keyed_links(node).into_iter().map(|(key, link)| {
                let other = graph[link].other_end(node);
                let is_copy = graph[other].is_copy() && graph[other].kind.can_repeat();
                (key, SavedLine { copy: is_copy.then(|| graph.key(other)), ..SavedLine::default() })
            });
            let saved_box = SavedBox {
                lines: lines.collect(),
                page: number,
                corner: rect.corner(),
                size: Some(rect.size()),
                hint: graph[node].item.and_then(|item| hinted.get(&item)).copied(),
                number: graph.resumed_at(node).and_then(|it| numbers.get(&it)).copied(),
                fixed,
                ..SavedBox::default()
            };
            saved.insert(graph.key(node), saved_box);
        }
    }
    let sources = arrangement.sources();
    for (&number, page) in pages {
        let faulty = faulty(page);
        for (line, (owner, key)) in page.connections.iter().zip(page.line_keys(graph)) {
            let Some(owner) = saved.get_mut(&graph.key(owner)) else { continue };
            let mut line = line.clone();
            let is_kept = !faulty.contains(&line.role) || line.fixed.holds_line();
            if !is_kept {
                line.clear();
            }
            let usual_size = line.role.end_content(graph).map(|content| {
                content.size(graph, Wrap::Loose, number, |it| {
                    sources.get(&it).cloned().unwrap_or_default()
                })
            });
            let mut saved_line = saved_line(graph, &line, owner.corner, usual_size);
            saved_line.is_reference = page.local_reference(graph, line.role).is_some()
                && (is_kept || line.fixed.has(Aspect::Capsules));
            if let Role::Entering(reference) = line.role {
                saved_line.number = numbers.get(&reference).copied();
            }
            saved_line.copy = owner.lines.remove(&key).and_then(|listed| listed.copy);
            owner.lines.insert(key, saved_line);
        }
    }
    saved
}

/// `usual_size` is that of the end box.
fn saved_line(
    graph: &Graph,
    line: &Connection,
    origin: Point,
    usual_size: Option<Size>,
) -> SavedLine {
    let unusual = |place: Option<Rect>, usual: Option<Rect>, aspect| {
        Some(place.filter(|_| place != usual || line.fixed.has(aspect))?.moved(-origin))
    };
    let usual_box = usual_size.and_then(|size| line.usual_end_box(graph, size));
    let usual_labels = line.usual_labels(graph);
    let sizes = Wrap::BOTH.map(|wrap| line.role.label_sizes(graph, wrap));
    let end_width = line.end_box.zip(usual_size).and_then(|(rect, usual)| {
        let widened = line.usual_end_box(graph, Size { width: rect.width(), ..usual });
        let is_free = line.role.link().is_some() && !line.fixed.has(Aspect::EndBox);
        (is_free && rect.size() != usual && widened == Some(rect)).then_some(rect.width())
    });
    SavedLine {
        path: line.points.iter().map(|&at| at - origin).collect(),
        end_box: unusual(line.end_box, usual_box, Aspect::EndBox).filter(|_| end_width.is_none()),
        end_width,
        labels: [0, 1].map(|index| {
            unusual(line.labels[index], usual_labels[index], Aspect::LABELS[index])
                .map(Rect::corner)
        }),
        is_wrapped: line.wrap == Wrap::Tight && sizes[0] != sizes[1],
        fixed: line.fixed,
        ..SavedLine::default()
    }
}
