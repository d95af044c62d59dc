//! Has the router add to a draft the links that its trees leave out.

use crate::drawing::{Drawing, LabelKind, Line, Mark, Segment};
use crate::geometry::{Point, Rect, Size};
use crate::graph::{Graph, LinkId, Reference};
use crate::page::Content;
use crate::routing::{Goal, Labels, Obstacle, Outline, Request, Router, Source, Spacing};
use crate::symbols::{PAGE, Tip};
use crate::text::Wrap;

/// How far a line may run outside the boxes, where the page allows.
const BORDER: i32 = 50;
/// Between the starts of lines that join the same two boxes.
const PARALLEL_GAP: i32 = 16;

#[derive(Default)]
pub(super) struct Routing {
    /// The length of the lines, with their bends and crossings priced as length.
    pub(super) cost: i32,
    /// The links that have no short and plain route.
    pub(super) failed: Vec<LinkId>,
}

/// Gives up as soon as the cost and the number of failures are no longer affordable.
pub(super) fn route(
    graph: &Graph,
    drawing: &mut Drawing,
    links: &[LinkId],
    is_affordable: impl Fn(i32, usize) -> bool,
) -> Option<Routing> {
    let mut routing = Routing::default();
    let with_ends = links.iter().filter_map(|&link| {
        Some((link, drawing.box_of(graph[link].from)?, drawing.box_of(graph[link].to)?))
    });
    let mut links: Vec<(LinkId, Rect, Rect)> = with_ends.collect();
    links.sort_by_key(|&(link, from, to)| (graph[link].kind.weight(), from.distance(to)));
    let mut router = None;
    for (index, &(link, from, to)) in links.iter().enumerate() {
        if !is_affordable(routing.cost, routing.failed.len()) {
            return None;
        }
        let router = router.get_or_insert_with(|| router_for(drawing.marks(), window(drawing)));
        let later = links[index + 1..].iter();
        let parallel = later.filter(|&&(_, a, b)| (a, b) == (from, to) || (b, a) == (from, to));
        match connect(
            graph,
            drawing,
            router,
            (link, from, to),
            PARALLEL_GAP * parallel.count() as i32,
        ) {
            Some(cost) => routing.cost += cost,
            None => routing.failed.push(link),
        }
    }
    is_affordable(routing.cost, routing.failed.len()).then_some(routing)
}

/// Draws the link and returns its cost.
fn connect(
    graph: &Graph,
    drawing: &mut Drawing,
    router: &mut Router,
    (id, from, to): (LinkId, Rect, Rect),
    lift: i32,
) -> Option<i32> {
    let link = &graph[id];
    let trunks = trunks(graph, drawing, id);
    let mut source = Source::Box(Outline::new(from, graph[link.from].kind.is_round()));
    let mut sizes = Wrap::BOTH.map(|wrap| link.label_sizes(wrap));
    // A subtype under an operator has to branch from the part of the tree that bears its mark.
    match link.fork {
        Some(fork) if trunks.is_empty() && graph[fork].parent.is_none() => {
            sizes = [[graph[fork].mark.size, Size::default()]; 2];
        }
        Some(_) => source = Source::Trunks,
        None => {}
    }
    let goal = Goal::Box(Outline::new(to, graph[link.to].kind.is_round()));
    let ends: Vec<[Point; 2]> = trunks.iter().map(|trunk| [trunk.from, trunk.to]).collect();
    let labels = Labels { sizes, needs_level_line: false };
    let route =
        router.find(&Request { trunks: &ends, labels, lift, ..Request::new(source, goal) })?;

    let joined = trunks.iter().find(|trunk| trunk.rect().touches(route.points[0]));
    let line = joined.map_or(Line::Of(id), |trunk| trunk.line);
    let wrap = route.labels.wrap;
    let first = if link.fork.is_some() { LabelKind::ForkMark } else { LabelKind::Name(wrap) };
    let labels = route.labels.rects.into_iter().zip([first, LabelKind::Inverse(wrap)]);
    let labels = labels.filter_map(|(rect, kind)| Some(Mark::Label { line, rect: rect?, kind }));
    let trunk_of = link.kind.branches().then_some(link.fork);
    let segments = segments(line, &route.points, link.kind.tip());
    for mark in labels.chain(segments.map(|segment| Mark::Segment(Segment { trunk_of, ..segment })))
    {
        router.add(obstacle(&mark));
        drawing.add(mark);
    }
    Some(route.cost)
}

/// The segments that the link could branch from.
fn trunks(graph: &Graph, drawing: &Drawing, id: LinkId) -> Vec<Segment> {
    let link = &graph[id];
    let trunks = drawing.segments().filter(|segment| {
        segment.trunk_of == Some(link.fork)
            && matches!(segment.line, Line::Of(other)
                if (graph[other].from, graph[other].kind) == (link.from, link.kind))
    });
    trunks.collect()
}

/// Turns a page reference within a page back into a line.
///
/// A capsule keeps a lane open between its neighbours, and its line has its label already. So a
/// link that had no route through a crowded side of its box often has one from there.
///
/// Draws on the line that ends at the `index`th capsule of `reference`, and returns the new drawing
/// and the cost of the route. The capsule at the target goes with the last one that refers to it,
/// unless it `serves_other_pages`.
pub(super) fn rejoin(
    graph: &Graph,
    drawing: &Drawing,
    (reference, index): (Reference, usize),
    serves_other_pages: bool,
) -> Option<(Drawing, i32)> {
    let capsules: Vec<Rect> = drawing.boxes(Content::ToPage(reference)).collect();
    let capsule = *capsules.get(index)?;
    let entry = (!serves_other_pages && capsules.len() == 1).then_some(reference);
    let mut marks = drawing.marks().to_vec();
    marks.retain(|mark| match *mark {
        Mark::Box { content: Content::FromPage(arriving), .. } => Some(arriving) != entry,
        Mark::Box { rect, .. } => rect != capsule,
        Mark::Segment(segment) if let Line::Entering(link) = segment.line => {
            Some(Reference::of(graph, link)) != entry
        }
        _ => true,
    });
    let (at, stub) = marks.iter().enumerate().find_map(|(at, mark)| match *mark {
        Mark::Segment(segment) if capsule.touches(segment.to) => Some((at, segment)),
        _ => None,
    })?;
    let Line::Of(link) = stub.line else { return None };

    // The grid has a point at the origin, so the line can go straight on from there.
    let rest = marks.iter().copied().collect::<Drawing>().moved(-stub.to);
    let target =
        Outline::new(rest.box_of(reference.target)?, graph[reference.target].kind.is_round());
    let request = Request::new(Source::Onwards(stub.from.towards(stub.to)), Goal::Box(target));
    let route = router_for(rest.marks(), window(drawing).moved(-stub.to)).find(&request)?;

    let points: Vec<Point> = route.points.iter().map(|&point| point + stub.to).collect();
    marks.splice(
        at + 1..at + 1,
        segments(stub.line, &points, graph[link].kind.tip()).map(Mark::Segment),
    );
    Some((marks.into_iter().collect(), route.cost + stub.from.distance(stub.to)))
}

fn router_for(marks: &[Mark], window: Rect) -> Router {
    Router::new(window, Spacing::ROOMY, marks.iter().map(obstacle).collect())
}

fn obstacle(mark: &Mark) -> Obstacle {
    match *mark {
        Mark::Box { rect, .. } => Obstacle::Box(rect),
        Mark::Label { rect, .. } => Obstacle::Label(rect),
        Mark::Segment(Segment { from, to, trunk_of, .. }) => {
            Obstacle::Line { from, to, is_in_tree: trunk_of.is_some() }
        }
    }
}

/// Where lines may run.
fn window(drawing: &Drawing) -> Rect {
    let bounds = drawing.bounds();
    let spare = [PAGE.width - bounds.width(), PAGE.height - bounds.height()];
    let [across, down] = spare.map(|spare| (spare / 2).clamp(0, BORDER));
    bounds.grown(across, down)
}

/// The straight parts of a route, of which the last ends in `tip`.
fn segments(line: Line, points: &[Point], tip: Tip) -> impl Iterator<Item = Segment> {
    (2..).zip(points.windows(2)).map(move |(number, pair)| {
        Segment::new(line, pair[0], pair[1], if number == points.len() { tip } else { Tip::Bare })
    })
}
