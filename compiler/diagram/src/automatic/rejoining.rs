//! Turns the page references within a drawing back into lines.
//!
//! A capsule keeps a lane open between its neighbours, and its line has its label already. So a
//! link that had no route through a crowded side of its box often has one from there:
//!
//! ```text
//!   ┌───┐ id                       ┌───┐ id
//!   │   ├──o STRING                │   ├──o STRING
//!   │ a │ next               =>    │ a │ next
//!   │   ├──( 1,1 b )               │   ├──────────────┐
//!   └───┘                          └───┘              │
//!   ┌───┐                          ┌───┐              │
//!   │ b o──( 1,1 (1) )             │ b o──────────────┘
//! ```

use std::cmp::Reverse;

use super::loose_links::{BORDER, corridors, router_for, segments};
use crate::drawing::{Drawing, Line, Mark};
use crate::geometry::{Point, Rect};
use crate::graph::{Graph, Reference};
use crate::page::Content;
use crate::placement::Topic;
use crate::routing::{Goal, Outline, PLAIN_ROUTE, Request, Source, Spacing};
use crate::symbols::PAGE;

/// A line may cost this much more for each other one that can then share its corridor.
const CORRIDOR_BONUS: i32 = 250;
const MOST_SHARING: usize = 3;

/// The most that a line may cost when the only other way is a reference within the page.
const LONGEST_ROUTE: i32 = PLAIN_ROUTE + 200;

#[derive(Clone, Copy)]
pub(super) enum Effort {
    Plain,
    /// Lines may be long and cramped, but then they must cross no other.
    LastResort,
}

pub(super) struct Rejoined {
    pub(super) drawing: Drawing,
    /// Of the new lines.
    pub(super) cost: i32,
    /// How many capsules still lead to a box of the drawing itself.
    pub(super) references: usize,
}

pub(super) fn rejoin(
    graph: &Graph,
    topic: &Topic<'_>,
    drawing: Drawing,
    effort: Effort,
) -> Rejoined {
    let capsules = drawing.marks().iter().filter_map(|mark| match *mark {
        Mark::Box { content: Content::ToPage(reference), .. } => Some(reference),
        _ => None,
    });
    let mut references: Vec<Reference> = capsules.filter(|to| topic.has(to.target)).collect();
    references.sort_unstable();
    let mut whole = Rejoined { drawing, cost: 0, references: 0 };
    for alike in references.chunk_by(|a, b| a == b) {
        let joiner = Joiner { graph, reference: alike[0], effort };
        let serves_other_pages = topic.has_arrivals(alike[0]);
        // Without its entry the target has a free lane, but then every line must find a route.
        let without_entry = (!serves_other_pages)
            .then(|| joiner.join_all(joiner.without_entry(&whole.drawing)))
            .filter(|joined| joined.references == 0);
        let joined = match without_entry {
            Some(joined) => joined,
            None if !serves_other_pages && alike.len() == 1 => {
                Rejoined { drawing: whole.drawing, cost: 0, references: 1 }
            }
            None => joiner.join_all(whole.drawing),
        };
        whole = Rejoined {
            drawing: match joined.references == 0 && !serves_other_pages {
                true => joiner.without_entry(&joined.drawing),
                false => joined.drawing,
            },
            cost: whole.cost + joined.cost,
            references: whole.references + joined.references,
        };
    }
    whole
}

/// Works on the capsules of one reference.
struct Joiner<'g> {
    graph: &'g Graph,
    reference: Reference,
    effort: Effort,
}

impl Joiner<'_> {
    fn without_entry(&self, drawing: &Drawing) -> Drawing {
        let others = drawing.marks().iter().filter(|mark| match **mark {
            Mark::Box { content, .. } => content != Content::FromPage(self.reference),
            Mark::Segment(segment) if let Line::Entering(link) = segment.line => {
                Reference::of(self.graph, link) != self.reference
            }
            _ => true,
        });
        others.copied().collect()
    }

    fn join_all(&self, mut drawing: Drawing) -> Rejoined {
        let target = drawing.box_of(self.reference.target).unwrap_or_default();
        let mut capsules: Vec<Rect> = drawing.boxes(Content::ToPage(self.reference)).collect();
        // The longest line passes the others, which can then join it.
        capsules.sort_by_key(|capsule| Reverse(capsule.distance(target)));
        let sharing = capsules.len().saturating_sub(1).min(MOST_SHARING);
        let limits = match self.effort {
            Effort::Plain => (Spacing::ROOMY, PLAIN_ROUTE + CORRIDOR_BONUS * sharing as i32),
            Effort::LastResort => (Spacing::TIGHT, LONGEST_ROUTE),
        };
        let mut cost = 0;
        loop {
            let waiting = capsules.len();
            capsules.retain(|&capsule| {
                let Some((joined, route)) = self.join(&drawing, capsule, limits) else {
                    return true;
                };
                (drawing, cost) = (joined, cost + route);
                false
            });
            if capsules.is_empty() || capsules.len() == waiting {
                return Rejoined { drawing, cost, references: capsules.len() };
            }
        }
    }

    /// Draws on the line that ends at `capsule`, and returns the new drawing and the cost of the route.
    fn join(
        &self,
        drawing: &Drawing,
        capsule: Rect,
        (spacing, highest_cost): (Spacing, i32),
    ) -> Option<(Drawing, i32)> {
        let (graph, target) = (self.graph, self.reference.target);
        let mut marks = drawing.marks().to_vec();
        marks.retain(|mark| !matches!(*mark, Mark::Box { rect, .. } if rect == capsule));
        let (at, stub) = marks.iter().enumerate().find_map(|(at, mark)| match *mark {
            Mark::Segment(segment) if capsule.touches(segment.to) => Some((at, segment)),
            _ => None,
        })?;
        let Line::Of(link) = stub.line else { return None };

        // The grid has a point at the origin, so the line can go straight on from there.
        let rest = marks.iter().copied().collect::<Drawing>().moved(-stub.to);
        let source = Source::Onwards(stub.from.towards(stub.to));
        let goal = Goal::Box(Outline::new(rest.box_of(target)?, graph[target].kind.is_round()));
        let corridors = &corridors(graph, &rest, link);
        let may_cross = matches!(self.effort, Effort::Plain);
        let request = Request { corridors, highest_cost, may_cross, ..Request::new(source, goal) };
        let window = window(drawing.bounds()).moved(-stub.to);
        let route = router_for(rest.marks(), window, spacing).find(&request)?;

        let points: Vec<Point> = route.points.iter().map(|&point| point + stub.to).collect();
        marks.splice(at + 1..at + 1, segments(stub.line, &points).map(Mark::Segment));
        let joined: Drawing = marks.into_iter().collect();
        let cost = route.cost + stub.from.distance(stub.to);
        joined.bounds().size().fits(PAGE).then_some((joined, cost))
    }
}

/// Where a line may run. It may take all the room that the page has to spare, but on one side only.
fn window(bounds: Rect) -> Rect {
    let spare = [PAGE.width - bounds.width(), PAGE.height - bounds.height()];
    let [across, down] = spare.map(|spare| spare.clamp(0, BORDER));
    bounds.grown(across, down)
}
