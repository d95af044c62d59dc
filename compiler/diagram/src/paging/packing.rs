//! Lets small topics share a page.
//!
//! One cost judges a set of pages: each page has a price, which is higher the emptier it is.
//! Large topics go first, in reading order, so that the small ones can then see all the room that is
//! left. Each topic goes where it adds the least to that cost, and to its distance from its turn:
//!
//! ```text
//!   topics   A b c D e        ┌───┐ ┌───┐     The small ones fill up the pages near them.
//!   large    A     D          │ A │ │ D │     `e` is linked to `D`, and a capsule must not point
//!   small      b c   e        │b c│ │ e │     at its own page, so the two are drawn again as one.
//!                             └───┘ └───┘
//! ```

use rustc_hash::FxHashSet;

use super::Group;
use crate::geometry::{Point, Rect, Size, point};
use crate::graph::{Graph, NodeId};
use crate::page::{Page, Role};
use crate::symbols::PAGE;

const GAP: i32 = 30;
/// A topic goes at most this many pages from its turn, so that it stays near its relatives and a
/// change to one page does not spread to the rest.
const FARTHEST: usize = 6;
/// A topic is small if it takes less than this area.
const SMALL: i32 = PAGE.width * PAGE.height / 6;
/// A topic with more nodes is not drawn again with another, however small it is.
const MOST_REDRAWN: usize = 3;
/// How many of the nearest pages are tried for drawing a topic again with another, which is slow.
const HOSTS_REDRAWN: usize = 3;
/// Between the places that are tried in the holes of a page.
const STEP: usize = 10;

const PAGE_COST: i32 = 1000;
/// What a page with nothing on it costs more. The square of its empty share counts, so even pages win.
const EMPTY_COST: i32 = 900;
/// For each page between a topic and its turn.
const DISTANCE_COST: i32 = 30;
/// A topic within the bounds of another may seem to belong to it.
const HOLE_COST: i32 = 300;

/// Draws these nodes as one topic, if they fit a page.
pub(crate) type Redraw<'a> = dyn Fn(&[NodeId]) -> Option<Page> + 'a;

/// The topics that are to share one page, each with its place. The first one gives the page its turn.
type Places = Vec<(usize, Rect)>;

struct Packer<'a> {
    graph: &'a Graph,
    groups: Vec<Group>,
    sizes: Vec<Size>,
    /// The pairs of topics that refer to each other.
    linked: FxHashSet<(usize, usize)>,
    /// The pairs of topics of which the second goes on with a list of the first.
    continued: Vec<(usize, usize)>,
    pages: Vec<Places>,
}

/// `groups` are in reading order, and `group_of` gives the index of each node's group.
pub(crate) fn pack(
    graph: &Graph,
    groups: Vec<Group>,
    group_of: &[usize],
    redraw: &Redraw<'_>,
) -> Vec<Page> {
    let sizes = groups.iter().map(|group| group.page.bounds_with_marks().size()).collect();
    let (linked, continued, pages) = Default::default();
    let mut packer = Packer { graph, groups, sizes, linked, continued, pages };
    for link in graph.links().filter(|link| !graph[link.from].repeats && !graph[link.to].repeats) {
        let (from, to) = (group_of[link.from.index()], group_of[link.to.index()]);
        packer.linked.extend([(from, to), (to, from)]);
        packer.continued.extend(graph[link.to].is_continuation().then_some((from, to)));
    }
    let mut best = packer.fill(PAGE.height, redraw);
    // A few lower pages may be better than full ones and a nearly empty one.
    for tenths in [6, 7, 8, 9] {
        if (2..=3).contains(&best.len()) {
            let lower = packer.fill(PAGE.height * tenths / 10, &|_| None);
            best = if cost(&lower) < cost(&best) { lower } else { best };
        }
    }
    best.into_iter().map(|places| packer.assemble(places)).collect()
}

fn area(places: &Places) -> i32 {
    places.iter().map(|(_, rect)| rect.area()).sum()
}

fn page_cost(area: i32) -> i32 {
    let empty = 100 - (area / (PAGE.width * PAGE.height / 100)).min(100);
    PAGE_COST + EMPTY_COST * empty * empty / 10_000
}

fn cost(pages: &[Places]) -> i32 {
    pages.iter().map(|places| page_cost(area(places))).sum()
}

impl Packer<'_> {
    /// Gives every topic a place on pages of this height.
    fn fill(&mut self, height: i32, redraw: &Redraw<'_>) -> Vec<Places> {
        let mut topics: Vec<usize> = (0..self.groups.len()).collect();
        topics.retain(|&topic| !self.groups[topic].nodes.is_empty());
        topics.sort_by_key(|&topic| self.is_small(topic));
        for topic in topics {
            let turn = self.pages.partition_point(|places| places[0].0 < topic);
            let hosts = self.hosts(topic, turn);
            if let Some((_, host, place)) = self.cheapest_place(topic, &hosts, height) {
                self.pages[host].push((topic, place));
            } else if !self.redraw_with_host(topic, &hosts, redraw) {
                self.pages.insert(turn, vec![(topic, Rect::at(0, 0, self.sizes[topic]))]);
            }
        }
        std::mem::take(&mut self.pages)
    }

    /// The parts of a long list count as large, so that they stay in their order.
    fn is_small(&self, topic: usize) -> bool {
        Rect::at(0, 0, self.sizes[topic]).area() < SMALL
            && !self.continued.iter().any(|&(start, rest)| start == topic || rest == topic)
    }

    /// The pages that `topic` may join, the nearest to its `turn` first.
    fn hosts(&self, topic: usize, turn: usize) -> Vec<usize> {
        let starts_list = |&(other, _): &(usize, Rect)| self.continued.contains(&(other, topic));
        let start = self.pages.iter().rposition(|places| places.iter().any(starts_list));
        let first = turn.saturating_sub(FARTHEST).max(start.unwrap_or(0));
        let mut hosts: Vec<usize> = (first..self.pages.len().min(turn + FARTHEST)).collect();
        hosts.retain(|&host| self.groups[self.pages[host][0].0].hint == self.groups[topic].hint);
        hosts.sort_by_key(|&host| (2 * host + 1).abs_diff(2 * turn));
        hosts
    }

    /// The place on one of `hosts` that adds the least cost, with that cost and the host.
    fn cheapest_place(
        &self,
        topic: usize,
        hosts: &[usize],
        height: i32,
    ) -> Option<(i32, usize, Rect)> {
        let size = self.sizes[topic];
        let mut best = None;
        for (distance, &host) in (0..).zip(hosts) {
            let places = &self.pages[host];
            let [before, after] =
                [0, size.width * size.height].map(|more| page_cost(area(places) + more));
            let cost = after - before + distance * DISTANCE_COST;
            let least = best.map_or(i32::MAX, |(least, _, _)| least);
            if cost >= least
                || places.iter().any(|&(other, _)| self.linked.contains(&(other, topic)))
            {
                continue;
            }
            if let Some(place) = place_beside(places, size, height) {
                best = Some((cost, host, place));
            } else if cost + HOLE_COST < least && self.is_small(topic) {
                let hole = self.place_in_hole(places, size, height);
                best = hole.map(|place| (cost + HOLE_COST, host, place)).or(best);
            }
        }
        best
    }

    /// The lowest place that is clear of every box, line and label, even within the bounds of a topic.
    fn place_in_hole(&self, places: &Places, size: Size, height: i32) -> Option<Rect> {
        let mut taken: Vec<Rect> = Vec::new();
        for &(other, place) in places {
            let page = &self.groups[other].page;
            let by = place.corner() - page.bounds_with_marks().corner();
            taken.extend(page.rects().map(|rect| rect.moved(by).grown(GAP, GAP)));
        }
        (0..=height - size.height).rev().step_by(STEP).find_map(|top| {
            let mut place = Rect::at(0, top, size);
            while let Some(hit) = taken.iter().find(|rect| rect.overlaps(place)) {
                place = Rect::at(hit.right, top, size);
            }
            (place.right <= PAGE.width).then_some(place)
        })
    }

    /// Makes `topic` and all of one of `hosts` one topic, if that needs no reference to itself.
    fn redraw_with_host(&mut self, topic: usize, hosts: &[usize], redraw: &Redraw<'_>) -> bool {
        if !self.is_small(topic) || self.groups[topic].nodes.len() > MOST_REDRAWN {
            return false;
        }
        let found = hosts.iter().take(HOSTS_REDRAWN).find_map(|&host| {
            let topics: Vec<usize> =
                self.pages[host].iter().map(|&(other, _)| other).chain([topic]).collect();
            let nodes: Vec<NodeId> =
                topics.iter().flat_map(|&it| &self.groups[it].nodes).copied().collect();
            let page = redraw(&nodes)?;
            let is_closed = page.connections.iter().all(|line| match line.role {
                Role::Leaving(link) => !page.has(self.graph[link].to),
                _ => true,
            });
            is_closed.then_some((host, topics, nodes, page))
        });
        let Some((host, topics, nodes, page)) = found else { return false };
        let united = |other: usize| if topics.contains(&other) { topics[0] } else { other };
        self.linked = self.linked.iter().map(|&(a, b)| (united(a), united(b))).collect();
        self.continued.iter_mut().for_each(|(a, b)| (*a, *b) = (united(*a), united(*b)));
        let hint = self.groups[topic].hint;
        let size = page.bounds_with_marks().size();
        topics.iter().for_each(|&other| self.groups[other] = Group::default());
        (self.groups[topics[0]], self.sizes[topics[0]]) = (Group { nodes, page, hint }, size);
        self.pages[host] = vec![(topics[0], Rect::at(0, 0, size))];
        true
    }

    /// Takes the topics of one page out of the groups.
    fn assemble(&mut self, places: Places) -> Page {
        let mut whole = Page::default();
        for (topic, place) in places {
            let page = std::mem::take(&mut self.groups[topic].page);
            let by = place.corner() - page.bounds_with_marks().corner();
            whole.append(page, by);
        }
        whole
    }
}

/// The highest place outside the bounds of the other topics. Topics of like width line up in columns.
fn place_beside(places: &Places, size: Size, height: i32) -> Option<Rect> {
    let rects = places.iter().map(|&(_, rect)| rect);
    let columns = [0, (PAGE.width + GAP) / 2].map(|x| point(x, 0));
    // The y is a penalty, since such a place is out of line.
    let adjacent = rects.clone().map(|rect| point(rect.right + GAP, 3 * GAP));
    let tops = [0].into_iter().chain(rects.clone().map(|rect| rect.bottom + GAP));
    let candidates = columns.into_iter().chain(adjacent).flat_map(|Point { x, y: penalty }| {
        tops.clone().map(move |y| (y + penalty, Rect::at(x, y, size)))
    });
    let free = candidates.filter(|(_, place)| {
        place.right <= PAGE.width
            && place.bottom <= height
            && !rects.clone().any(|rect| rect.grown(GAP, GAP).overlaps(*place))
    });
    free.min_by_key(|&(cost, place)| (cost, place.left)).map(|(_, place)| place)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::size;

    fn page(height: i32) -> Places {
        vec![(0, Rect::at(0, 0, size(PAGE.width, height)))]
    }

    #[test]
    fn even_pages_cost_less_than_a_nearly_empty_one_but_more_than_fewer_pages() {
        assert!(cost(&[page(500), page(500)]) < cost(&[page(950), page(50)]));
        assert!(cost(&[page(50)]) < cost(&[page(500), page(500)]));
    }

    #[test]
    fn a_narrow_topic_goes_into_the_second_column() {
        let places = vec![(0, Rect::at(0, 0, size(340, 500)))];
        let place = place_beside(&places, size(300, 100), PAGE.height);
        assert_eq!(place.map(Rect::corner), Some(point(405, 0)));
        assert_eq!(place_beside(&places, size(600, 600), PAGE.height), None);
    }
}
