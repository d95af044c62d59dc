//! Chooses the best drawing of one topic.
//!
//! Each draft has a bound on its cost, which counts its loose links as if nothing were in their way.
//! The drafts are completed in the order of their bounds, until no bound is below the best cost. A
//! link with no plain route gets a pair of capsules in a new draft, so that placement keeps a lane
//! open for it, and is then routed on from where its capsule stands.

use rustc_hash::FxHashSet;

use crate::connecting::{Connector, Method};
use crate::costs;
use crate::graph::{Graph, LinkId};
use crate::page::{Page, Role};
use crate::placement::{Draft, Order, Style, Topic};

// Costs are in units of page height, and a route counts half its length.
/// Attributes leave their declared order to save a reference within the page, but not to save room.
const DISORDER_COST: i32 = 500;
/// What to expect of a link that had no route at first, and that may yet get a long one.
const LEAST_LOOSE_COST: i32 = costs::UNROUTED / 2;
/// What to expect of such a link if it can share a corridor.
const LEAST_SHARED_COST: i32 = 200;
/// What to expect of any route besides its length: about one bend.
const ROUTE_COST: i32 = 60;
/// More than any drawing costs.
const UNLIMITED: i32 = i32::MAX / 4;
/// More drafts rarely give a better page.
const DRAFTS_ROUTED: usize = 2;
/// How many drafts are tried while the best has a reference within the page.
const DRAFTS_AGAINST_REFERENCES: usize = 6;
/// After so many new drafts, all the loose links take capsules.
const ROUTING_ROUNDS: usize = 1;

struct Candidate<'g> {
    connector: Connector<'g>,
    cost: i32,
}

struct Chooser<'a, 'g> {
    graph: &'g Graph,
    topic: &'a Topic<'g>,
    best: Option<Candidate<'g>>,
}

/// The best drawing found, unless none fits a page.
pub(super) fn best_page<'g>(graph: &'g Graph, topic: &Topic<'g>) -> Option<Page> {
    let mut chooser = Chooser { graph, topic, best: None };
    chooser.try_drafts(Order::Declared, 0);
    if chooser.has_references() {
        chooser.try_drafts(Order::Compact, DISORDER_COST);
    }
    let mut connector = match chooser.best {
        Some(best) => best.connector,
        None => Connector::of_draft(graph, topic.sketch()?.page),
    };
    connector.reroute(Method::LAST_CHANCE);
    Some(connector.page)
}

impl Chooser<'_, '_> {
    /// Whether no drawing so far does without a reference to itself.
    fn has_references(&self) -> bool {
        self.best.as_ref().is_none_or(|best| best.connector.local_references().next().is_some())
    }

    fn cost_to_beat(&self) -> i32 {
        self.best.as_ref().map_or(UNLIMITED, |best| best.cost)
    }

    /// Each of these drafts costs `extra`.
    fn try_drafts(&mut self, order: Order, extra: i32) {
        let drafts = self.topic.drafts(order, &|draft| guess_routing(self.graph, draft));
        for (rank, (guess, draft)) in drafts.into_iter().enumerate() {
            let enough =
                if self.has_references() { DRAFTS_AGAINST_REFERENCES } else { DRAFTS_ROUTED };
            if rank >= enough || guess + extra >= self.cost_to_beat() {
                break;
            }
            if draft.routed.is_empty() {
                let cost = draft.cost + extra;
                self.best = Some(Candidate {
                    connector: Connector::new(self.graph, draft.page, None),
                    cost,
                });
                continue;
            }
            self.complete(draft.style, FxHashSet::default(), extra);
            // From rows of their own, such links can go straight on to a corridor.
            let shared = sharing_corridors(self.graph, &draft.routed);
            if !shared.is_empty() && rank == 0 {
                self.complete(draft.style.in_single_columns(), shared.clone(), extra);
            }
            if !shared.is_empty() && (rank == 0 || self.has_references()) {
                self.complete(draft.style, shared, extra);
            }
        }
    }

    /// Routes the loose links that are not `referenced`, drafting again with capsules for those that
    /// have no route. Keeps the result if it is the best so far.
    fn complete(&mut self, style: Style, mut referenced: FxHashSet<LinkId>, extra: i32) {
        let Self { graph, topic, .. } = *self;
        for round in 1.. {
            let Some(draft) = topic.redraft(style, &referenced) else { return };
            let shared = sharing_corridors(graph, &draft.referenced).len() as i32;
            let lone = draft.referenced.len() as i32 - shared;
            let least = draft.cost + extra + lone * LEAST_LOOSE_COST + shared * LEAST_SHARED_COST;
            let mut connector = Connector::of_draft(graph, draft.page);
            let roles = draft.routed.iter().map(|&link| Role::Whole(link)).collect();
            if !connector.connect_within(roles, 2 * (self.cost_to_beat() - least)) {
                return;
            }
            if connector.failed.is_empty() {
                connector.reroute(Method::FROM_CAPSULES);
                let cost = draft.cost + extra + connector.cost() / 2;
                if cost < self.cost_to_beat() {
                    self.best = Some(Candidate { connector, cost });
                }
                return;
            }
            referenced.extend(connector.failed.iter().filter_map(|role| role.link()));
            if round > ROUTING_ROUNDS {
                referenced.extend(&draft.routed);
            }
        }
    }
}

fn guess_routing(graph: &Graph, draft: &Draft) -> i32 {
    let shared = sharing_corridors(graph, &draft.routed);
    let costs = draft.routed.iter().filter_map(|link| {
        let [from, to] = [graph[*link].from, graph[*link].to].map(|node| draft.page.rect(node));
        let highest = if shared.contains(link) { LEAST_SHARED_COST } else { LEAST_LOOSE_COST };
        Some((ROUTE_COST + from?.distance(to?) / 2).min(highest))
    });
    costs.sum()
}

/// The `links` that could share a corridor with one from another box.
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
