//! Has the router add to a draft the links that its trees leave out.

use crate::drawing::{Drawing, LabelKind, Line, Mark, Segment};
use crate::geometry::{Point, Rect, Size, simplified};
use crate::graph::{Graph, LinkId, Reference};
use crate::page::{Content, Role, open_parts};
use crate::routing::{
    Goal, Labels, Obstacle, Outline, PLAIN_ROUTE, Request, Router, Source, Spacing,
};
use crate::symbols::PAGE;
use crate::text::Wrap;

/// How far a line may run outside the boxes, where the page allows.
pub(super) const BORDER: i32 = 50;
/// Between the starts of lines that join the same two boxes.
const PARALLEL_GAP: i32 = 16;

#[derive(Default)]
pub(super) struct Routing {
    /// The length of the lines, with their bends and crossings priced as length.
    pub(super) cost: i32,
    /// The links that have no short and plain route.
    pub(super) failed: Vec<LinkId>,
}

/// Gives up as soon as the cost would reach `budget`, where a link that fails counts as `failure`.
pub(super) fn route(
    graph: &Graph,
    drawing: &mut Drawing,
    links: &[LinkId],
    (budget, failure): (i32, i32),
) -> Option<Routing> {
    let mut routing = Routing::default();
    let with_ends = links.iter().filter_map(|&link| {
        Some((link, drawing.box_of(graph[link].from)?, drawing.box_of(graph[link].to)?))
    });
    let mut links: Vec<(LinkId, Rect, Rect)> = with_ends.collect();
    links.sort_by_key(|&(link, from, to)| (graph[link].kind.weight(), from.distance(to)));
    let mut router = None;
    for (index, &(link, from, to)) in links.iter().enumerate() {
        let left = budget - routing.cost - failure * routing.failed.len() as i32;
        if left <= 0 {
            return None;
        }
        let highest_cost = if left > failure { PLAIN_ROUTE } else { left };
        let router = router
            .get_or_insert_with(|| router_for(drawing.marks(), window(drawing), Spacing::ROOMY));
        let later = links[index + 1..].iter();
        let parallel = later.filter(|&&(_, a, b)| (a, b) == (from, to) || (b, a) == (from, to));
        let lift = PARALLEL_GAP * parallel.count() as i32;
        match connect(graph, drawing, router, (link, from, to), (lift, highest_cost)) {
            Some(cost) => routing.cost += cost,
            None => routing.failed.push(link),
        }
    }
    (routing.cost + failure * (routing.failed.len() as i32) < budget).then_some(routing)
}

/// Draws the link and returns its cost.
fn connect(
    graph: &Graph,
    drawing: &mut Drawing,
    router: &mut Router,
    (id, from, to): (LinkId, Rect, Rect),
    (lift, highest_cost): (i32, i32),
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
    let labels = Labels { sizes };
    let corridors = &corridors(graph, drawing, id);
    let plain = Request::new(source, goal);
    let route =
        router.find(&Request { trunks: &ends, corridors, labels, lift, highest_cost, ..plain })?;

    let joined = trunks.iter().find(|trunk| trunk.rect().touches(route.points[0]));
    let line = joined.map_or(Line::Of(id), |trunk| trunk.line);
    let wrap = route.labels.wrap;
    let first = if link.fork.is_some() { LabelKind::ForkMark } else { LabelKind::Name(wrap) };
    let labels = route.labels.rects.into_iter().zip([first, LabelKind::Inverse(wrap)]);
    let labels = labels.filter_map(|(rect, kind)| Some(Mark::Label { line, rect: rect?, kind }));
    let trunk_of = link.kind.branches().then_some(link.fork);
    let segments = segments(line, &route.points);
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

/// The parts of other lines on which the link could end.
pub(super) fn corridors(graph: &Graph, drawing: &Drawing, id: LinkId) -> Vec<[Point; 2]> {
    let Some(corridor) = Role::Whole(id).corridor(graph) else { return Vec::new() };
    let capsules: Vec<Rect> = drawing.boxes(Content::ToPage(Reference::of(graph, id))).collect();
    let mut parts = Vec::new();
    for &other in &graph[graph[id].to].incoming {
        if other == id || Role::Whole(other).corridor(graph) != Some(corridor) {
            continue;
        }
        let segments = drawing.segments().filter(|segment| segment.line == Line::Of(other));
        let path = simplified(segments.flat_map(|segment| [segment.from, segment.to]));
        if path.last().is_some_and(|&end| !capsules.iter().any(|capsule| capsule.touches(end))) {
            parts.extend(open_parts(&path, drawing.labels(Line::Of(other))));
        }
    }
    parts
}

pub(super) fn router_for(marks: &[Mark], window: Rect, spacing: Spacing) -> Router {
    Router::new(window, spacing, marks.iter().map(obstacle).collect())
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

pub(super) fn segments(line: Line, points: &[Point]) -> impl Iterator<Item = Segment> {
    points.windows(2).map(move |ends| Segment::new(line, ends[0], ends[1]))
}
