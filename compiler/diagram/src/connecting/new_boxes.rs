//! Finds a place on a saved page for a box that has none.

use super::{Connector, Method};
use crate::costs;
use crate::geometry::{Rect, Size, size};
use crate::graph::NodeId;
use crate::symbols::{PAGE, ROW_PITCH, SHORTEST_ROW, Weight};
use crate::text::Wrap;

/// Around a new box, so that its lines can reach it.
const GAP: i32 = 28;
/// Above a box, for the capsule or the box of its interfaced supertype.
const HEAD_ROOM: i32 = 40;
/// A subtype whose line costs more does not look like one of the family.
const HIGHEST_INHERITANCE_COST: i32 = 520;
/// What any other line of a new box may cost: across most of a page.
const HIGHEST_LINE_COST: i32 = 950;
const STEP: usize = 10;
/// How many places are tried by drawing their lines, and how far apart they are.
const PLACES_TRIED: usize = 8;
const PLACES_APART: i32 = 45;

/// A subtype above its supertype reads the wrong way round.
const ABOVE_SUPERTYPE_COST: i32 = 200;

impl Connector<'_> {
    /// The page with `node` on it, near its relatives, if all its lines can be drawn plainly.
    pub(crate) fn with_new_box(&self, node: NodeId) -> Option<Self> {
        let attempts = self.free_places(node).into_iter().filter_map(|(cost, rect)| {
            let mut attempt = self.clone();
            attempt.page.put(node, rect);
            let is_plain = attempt.in_order(attempt.missing()).into_iter().all(|role| {
                let is_thick =
                    role.link().is_some_and(|link| self.graph[link].kind.weight() == Weight::Thick);
                let is_family = is_thick && role.end_content(self.graph).is_none();
                let limit = if is_family { HIGHEST_INHERITANCE_COST } else { HIGHEST_LINE_COST };
                attempt.connect(role, Method::ALL, limit)
            });
            is_plain.then(|| (cost + attempt.cost(), attempt))
        });
        attempts.min_by_key(|(cost, _)| *cost).map(|(_, attempt)| attempt)
    }

    /// Puts `node` under everything else, whether or not the page has room.
    pub(crate) fn add_box_below(&mut self, node: NodeId) {
        let bounds = self.page.bounds();
        let size = self.graph[node].size(Wrap::Loose);
        let links = self.graph[node].incoming.iter();
        let lists = links.map(|&link| self.graph[link].label_sizes(Wrap::Loose)[0]);
        let top = bounds.bottom + 2 * GAP + lists.map(|list| list.height).max().unwrap_or(0);
        self.page.put(node, Rect::at((bounds.right - size.width).max(0), top, size));
    }

    /// The size of the box with a row for each of its attributes, and the width of those rows.
    fn room_needed(&self, node: NodeId) -> (Size, i32) {
        let graph = self.graph;
        let roles = graph[node].outgoing.iter().filter(|&&link| !graph[link].kind.branches());
        let widths = roles.filter_map(|&link| {
            let role = self.role(link)?;
            let label = role.label_sizes(graph, Wrap::Tight)[0];
            Some(label.width + SHORTEST_ROW + self.end_box_size(role, Wrap::Tight)?.width)
        });
        let widths: Vec<i32> = widths.collect();
        let least = graph[node].size(Wrap::Loose);
        let height = least.height.max(ROW_PITCH * widths.len() as i32);
        (size(least.width, height), widths.into_iter().max().unwrap_or(0))
    }

    /// The most promising places, each with its cost.
    fn free_places(&self, node: NodeId) -> Vec<(i32, Rect)> {
        let (size, rows_width) = self.room_needed(node);
        let taken: Vec<Rect> = self.page.rects().collect();
        let bounds = self.page.bounds();
        // However far an author has moved a box, only the area of one page is searched.
        let window = Rect::at(bounds.left.min(0), bounds.top.min(0), PAGE);
        let mut incoming = self.graph[node].incoming.iter().map(|&link| &self.graph[link]);
        let has_capsule_above =
            incoming.any(|link| link.kind.weight() == Weight::Thick && !self.page.has(link.from));
        let head_room = if has_capsule_above { HEAD_ROOM } else { 0 };
        let aligned =
            self.box_rects().flat_map(|rect| [rect.left, rect.centre().x - size.width / 2]);
        let mut lefts: Vec<i32> =
            (window.left..window.right).step_by(STEP).chain(aligned).collect();
        lefts.sort_unstable();
        lefts.dedup();
        let mut places = Vec::new();
        for top in (window.top + head_room..=window.bottom - size.height).step_by(STEP) {
            let band =
                Rect { top: top - head_room - GAP, bottom: top + size.height + GAP, ..window }
                    .grown(GAP, 0);
            let near: Vec<Rect> =
                taken.iter().copied().filter(|rect| rect.overlaps(band)).collect();
            for &left in &lefts {
                let rect = Rect::at(left, top, size);
                let with_rows = [
                    Rect { right: rect.right + rows_width, ..rect },
                    Rect { left: left - rows_width, ..rect },
                ];
                let side = with_rows.into_iter().position(|room| {
                    let room = Rect { top: top - head_room, ..room };
                    window.contains(room)
                        && !near.iter().any(|other| other.overlaps(room.grown(GAP, GAP)))
                });
                places.extend(side.map(|side| {
                    (self.place_cost(node, rect) + side as i32 * costs::UNALIGNED, rect)
                }));
            }
        }
        places.sort_by_key(|&(cost, rect)| (cost, rect.top, rect.left));
        let mut chosen: Vec<(i32, Rect)> = Vec::new();
        for (cost, rect) in places {
            if chosen.len() < PLACES_TRIED
                && chosen
                    .iter()
                    .all(|(_, other)| other.corner().distance(rect.corner()) > PLACES_APART)
            {
                chosen.push((cost, rect));
            }
        }
        chosen
    }

    fn box_rects(&self) -> impl Iterator<Item = Rect> {
        self.page.boxes.iter().map(|placed| placed.rect)
    }

    fn place_cost(&self, node: NodeId, rect: Rect) -> i32 {
        let graph = self.graph;
        let is_aligned = self
            .box_rects()
            .any(|other| other.left == rect.left || other.centre().x == rect.centre().x);
        let mut cost = i32::from(!is_aligned) * costs::UNALIGNED + (rect.top + rect.left) / 20;
        for link in graph[node].links() {
            let Some(other) = self.page.rect(graph[link].other_end(node)) else { continue };
            let is_level = rect.top.max(other.top) + 16 <= rect.bottom.min(other.bottom);
            let is_stacked = rect.left.max(other.left) + 24 <= rect.right.min(other.right);
            let label = graph[link].label_sizes(Wrap::Loose)[0];
            let ideal = if is_level { label.width } else { label.height } + 30;
            let is_thick = graph[link].kind.weight() == Weight::Thick;
            let (upper, lower) = if graph[link].to == node { (other, rect) } else { (rect, other) };
            cost += (rect.distance(other) - ideal).abs() * if is_thick { 2 } else { 1 }
                + i32::from(!is_level && !is_stacked) * costs::BEND
                + i32::from(is_thick && lower.top < upper.bottom) * ABOVE_SUPERTYPE_COST;
        }
        cost
    }
}
