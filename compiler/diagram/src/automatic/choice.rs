//! Chooses the best drawing of one topic.
//!
//! The most promising drafts get their loose links from the router, and the cheapest result wins.
//! A link with no plain route becomes a pair of capsules, for which placement always makes room,
//! and gets a second chance from where its capsule stands.

use rustc_hash::FxHashSet;

use super::loose_links;
use crate::drawing::Drawing;
use crate::graph::{Graph, LinkId, Reference};
use crate::placement::{Draft, Topic};

// Costs are in units of page height, and a route counts half its length.
/// A reference within a page is as bad as nearly a whole page more.
const REFERENCE_COST: i32 = 900;
/// What to expect of a link that had no route at first, and that may yet get a long one.
const LEAST_LOOSE_COST: i32 = 550;
/// What to expect of any route besides its length: about one bend.
const ROUTE_COST: i32 = 60;
/// More drafts rarely give a better page.
const DRAFTS_ROUTED: usize = 7;
/// After so many new drafts, all the loose links take capsules.
const ROUTING_ROUNDS: usize = 2;

/// The best drawing found, unless none fits a page.
pub(super) fn best_drawing(graph: &Graph, topic: &Topic<'_>) -> Option<Drawing> {
    let mut drafts: Vec<(i32, Draft)> =
        topic.drafts().map(|draft| (draft.cost + guess_routing(graph, &draft), draft)).collect();
    drafts.sort_by_key(|(guess, _)| *guess);
    drafts.dedup_by_key(|(_, draft)| (draft.drawing.bounds(), draft.routed.len()));
    let mut best: Option<(i32, Drawing)> = None;
    for (guess, draft) in drafts.into_iter().take(DRAFTS_ROUTED) {
        let to_beat = best.as_ref().map_or(i32::MAX, |(cost, _)| *cost);
        if guess < to_beat {
            best = complete(graph, topic, draft, to_beat).or(best);
        }
    }
    best.or_else(|| Some(rejoined(graph, topic, topic.sketch()?))).map(|(_, drawing)| drawing)
}

fn guess_routing(graph: &Graph, draft: &Draft) -> i32 {
    let lengths = draft.routed.iter().filter_map(|&link| {
        let [from, to] = [graph[link].from, graph[link].to].map(|node| draft.drawing.box_of(node));
        Some(from?.distance(to?))
    });
    lengths.map(|length| (ROUTE_COST + length / 2).min(LEAST_LOOSE_COST)).sum()
}

/// Routes the loose links, drafting again with capsules for those that have no route.
fn complete(
    graph: &Graph,
    topic: &Topic<'_>,
    mut draft: Draft,
    to_beat: i32,
) -> Option<(i32, Drawing)> {
    let mut unroutable: FxHashSet<LinkId> = FxHashSet::default();
    for round in 1.. {
        if round > 1 || !draft.routed.is_empty() {
            draft = topic.redraft(&draft, &unroutable)?;
        }
        let budget =
            to_beat.saturating_sub(draft.cost + draft.referenced.len() as i32 * LEAST_LOOSE_COST);
        let is_affordable =
            |cost: i32, failed: usize| cost / 2 + failed as i32 * LEAST_LOOSE_COST < budget;
        let routing = loose_links::route(graph, &mut draft.drawing, &draft.routed, is_affordable)?;
        if routing.failed.is_empty() {
            let (cost, drawing) = rejoined(graph, topic, draft);
            return Some((cost + routing.cost / 2, drawing)).filter(|(cost, _)| *cost < to_beat);
        }
        unroutable.extend(routing.failed);
        if round > ROUTING_ROUNDS {
            unroutable.extend(&draft.routed);
        }
    }
    None
}

/// The drawing with a line in place of each reference within it that has a route, and its cost.
fn rejoined(graph: &Graph, topic: &Topic<'_>, draft: Draft) -> (i32, Drawing) {
    let Draft { mut drawing, mut cost, referenced, .. } = draft;
    let mut references: Vec<_> =
        referenced.iter().map(|&link| Reference::of(graph, link)).collect();
    references.sort_unstable();
    for alike in references.chunk_by(|a, b| a == b) {
        let (reference, mut kept) = (alike[0], 0);
        let serves_other_pages = topic.has_arrivals(reference);
        for _ in alike {
            match loose_links::rejoin(graph, &drawing, (reference, kept), serves_other_pages) {
                Some((joined, route)) => (drawing, cost) = (joined, cost + route / 2),
                None => (kept, cost) = (kept + 1, cost + REFERENCE_COST),
            }
        }
    }
    (cost, drawing)
}
