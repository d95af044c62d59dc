//! Chooses the best drawing of one topic.
//!
//! The most promising drafts get their loose links from the router, and the cheapest result wins.
//! A link with no plain route becomes a pair of capsules, for which placement always makes room,
//! and gets a second chance from where its capsule stands (`rejoining`).

use rustc_hash::FxHashSet;

use super::loose_links;
use super::rejoining::{Effort, rejoin};
use crate::drawing::Drawing;
use crate::graph::{Graph, LinkId};
use crate::page::Role;
use crate::placement::{Draft, Order, Style, Topic};

// Costs are in units of page height, and a route counts half its length.
/// A reference within a page is as bad as nearly a whole page more.
const REFERENCE_COST: i32 = 900;
/// Attributes leave their declared order to save such a reference, but not to save room.
const DISORDER_COST: i32 = 500;
/// What to expect of a link that had no route at first, and that may yet get a long one.
const LEAST_LOOSE_COST: i32 = 550;
/// The same, if it can share a corridor.
const LEAST_SHARED_COST: i32 = 200;
/// What to expect of any route besides its length: about one bend.
const ROUTE_COST: i32 = 60;
/// More than any drawing costs.
const UNLIMITED: i32 = i32::MAX / 4;
/// More drafts rarely give a better page. Twice as many are tried to avoid a reference.
const DRAFTS_ROUTED: usize = 5;
/// After so many new drafts, all the loose links take capsules.
const ROUTING_ROUNDS: usize = 2;

struct Candidate {
    drawing: Drawing,
    cost: i32,
    /// How many capsules lead to a box of the drawing itself.
    references: usize,
}

struct Chooser<'a, 'g> {
    graph: &'g Graph,
    topic: &'a Topic<'g>,
    best: Option<Candidate>,
}

/// The best drawing found, unless none fits a page.
pub(super) fn best_drawing<'g>(graph: &'g Graph, topic: &Topic<'g>) -> Option<Drawing> {
    let mut chooser = Chooser { graph, topic, best: None };
    chooser.try_drafts(Order::Declared, 0);
    if chooser.best.as_ref().is_none_or(|best| best.references > 0) {
        chooser.try_drafts(Order::Compact, DISORDER_COST);
    }
    let drawing = match chooser.best {
        Some(Candidate { drawing, references: 0, .. }) => return Some(drawing),
        Some(best) => best.drawing,
        None => rejoin(graph, topic, topic.sketch()?.drawing, Effort::Plain).drawing,
    };
    Some(rejoin(graph, topic, drawing, Effort::LastResort).drawing)
}

impl Chooser<'_, '_> {
    fn cost_to_beat(&self) -> i32 {
        self.best.as_ref().map_or(UNLIMITED, |best| best.cost)
    }

    /// Each of these drafts costs `extra`.
    fn try_drafts(&mut self, order: Order, extra: i32) {
        let drafts = self.topic.drafts(order, &|draft| guess_routing(self.graph, draft));
        for (rank, (guess, draft)) in drafts.into_iter().enumerate() {
            let is_clean = self.best.as_ref().is_some_and(|best| best.references == 0);
            let enough = DRAFTS_ROUTED * if is_clean { 1 } else { 2 };
            if rank >= enough || guess + extra >= self.cost_to_beat() {
                break;
            }
            if draft.routed.is_empty() {
                let cost = draft.cost + extra;
                self.best = Some(Candidate { drawing: draft.drawing, cost, references: 0 });
                continue;
            }
            self.complete(draft.style, FxHashSet::default(), extra);
            // From rows of their own, such links can go straight on to a corridor.
            let shared = sharing_corridors(self.graph, &draft.routed);
            if !shared.is_empty() {
                if rank == 0 {
                    self.complete(draft.style.in_single_columns(), shared.clone(), extra);
                }
                self.complete(draft.style, shared, extra);
            }
        }
    }

    /// Routes the loose links that are not `referenced`, drafting again with capsules for those that
    /// have no route. Keeps the result if it is the best so far.
    fn complete(&mut self, style: Style, mut referenced: FxHashSet<LinkId>, extra: i32) {
        let Self { graph, topic, .. } = *self;
        for round in 1.. {
            let Some(mut draft) = topic.redraft(style, &referenced) else { return };
            let shared = sharing_corridors(graph, &draft.referenced).len() as i32;
            let lone = draft.referenced.len() as i32 - shared;
            let least = draft.cost + extra + lone * LEAST_LOOSE_COST + shared * LEAST_SHARED_COST;
            let limits = (2 * (self.cost_to_beat() - least), 2 * LEAST_LOOSE_COST);
            let Some(routing) =
                loose_links::route(graph, &mut draft.drawing, &draft.routed, limits)
            else {
                return;
            };
            if routing.failed.is_empty() {
                let joined = rejoin(graph, topic, draft.drawing, Effort::Plain);
                let (drawing, references) = (joined.drawing, joined.references);
                let lines = (routing.cost + joined.cost) / 2 + references as i32 * REFERENCE_COST;
                let cost = draft.cost + extra + lines;
                if cost < self.cost_to_beat() {
                    self.best = Some(Candidate { drawing, cost, references });
                }
                return;
            }
            referenced.extend(routing.failed);
            if round > ROUTING_ROUNDS {
                referenced.extend(&draft.routed);
            }
        }
    }
}

fn guess_routing(graph: &Graph, draft: &Draft) -> i32 {
    let shared = sharing_corridors(graph, &draft.routed);
    let costs = draft.routed.iter().filter_map(|link| {
        let [from, to] =
            [graph[*link].from, graph[*link].to].map(|node| draft.drawing.box_of(node));
        let highest = if shared.contains(link) { LEAST_SHARED_COST } else { LEAST_LOOSE_COST };
        Some((ROUTE_COST + from?.distance(to?) / 2).min(highest))
    });
    costs.sum()
}

/// Those of `links` that could share a corridor with one from another box.
fn sharing_corridors(graph: &Graph, links: &[LinkId]) -> FxHashSet<LinkId> {
    let shared = links.iter().filter(|&&link| {
        let corridor = Role::Whole(link).corridor(graph);
        corridor.is_some()
            && links.iter().any(|&other| {
                graph[other].from != graph[link].from
                    && Role::Whole(other).corridor(graph) == corridor
            })
    });
    shared.copied().collect()
}
