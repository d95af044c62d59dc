//! Lets small topics share a page.

use rustc_hash::FxHashSet;

use super::Group;
use crate::drawing::Drawing;
use crate::geometry::{Point, Rect, Size, point, size};
use crate::graph::Graph;
use crate::symbols::PAGE;

const GAP: i32 = 30;
/// A topic may go back only this many pages to fill a hole, so that it stays near its relatives
/// and a change to one page does not ripple through the rest.
const LOOK_BACK: usize = 6;

#[derive(Default)]
struct Page {
    /// Each topic on it, and its place.
    places: Vec<(usize, Rect)>,
}

/// Pairs of topics.
#[derive(Default)]
struct Relations {
    /// They refer to each other, so they stay apart, or a capsule would point at its own page.
    linked: FxHashSet<(usize, usize)>,
    /// The second goes on with a list of the first, so it must come later.
    continued: FxHashSet<(usize, usize)>,
}

pub(crate) fn pack(graph: &Graph, groups: Vec<Group>, group_of: &[usize]) -> Vec<Drawing> {
    let mut relations = Relations::default();
    for link in graph.links().filter(|link| !graph[link.from].repeats && !graph[link.to].repeats) {
        let (from, to) = (group_of[link.from.index()], group_of[link.to.index()]);
        relations.linked.extend([(from, to), (to, from)]);
        if graph[link.to].is_continuation() {
            relations.continued.insert((from, to));
        }
    }
    let fill = |height| fill(&groups, &relations, size(PAGE.width, height));
    let fullest = fill(PAGE.height);
    // The same number of lower pages is better balanced than full pages and a remnant.
    let lower = [6, 7, 8, 9].into_iter().map(|tenths| fill(PAGE.height * tenths / 10));
    let balanced = lower.take_while(|_| fullest.len() <= 3).find(|it| it.len() <= fullest.len());
    let mut drawings: Vec<Drawing> = groups.into_iter().map(|group| group.drawing).collect();
    let assemble = |page: Page| {
        let mut whole = Drawing::default();
        for (topic, place) in page.places {
            let drawing = std::mem::take(&mut drawings[topic]);
            let by = point(place.left - drawing.bounds().left, place.top - drawing.bounds().top);
            whole.place(drawing, by);
        }
        whole
    };
    balanced.unwrap_or(fullest).into_iter().map(assemble).collect()
}

fn fill(groups: &[Group], relations: &Relations, limit: Size) -> Vec<Page> {
    let mut pages: Vec<Page> = Vec::new();
    for (topic, group) in groups.iter().enumerate() {
        let size = group.drawing.bounds().size();
        let may_join = |&(other, _): &(usize, Rect)| {
            !relations.linked.contains(&(other, topic)) && groups[other].hint == group.hint
        };
        let starts_list =
            |&(other, _): &(usize, Rect)| relations.continued.contains(&(other, topic));
        let start = pages.iter().rposition(|page| page.places.iter().any(starts_list));
        let recent = pages.len().saturating_sub(LOOK_BACK).max(start.unwrap_or(0));
        let found = (pages[recent..].iter_mut())
            .filter(|page| page.places.iter().all(may_join))
            .find_map(|page| Some((page.room_for(size, limit)?, page)));
        match found {
            Some((at, page)) => page.places.push((topic, Rect::at(at.x, at.y, size))),
            None => pages.push(Page { places: vec![(topic, Rect::at(0, 0, size))] }),
        }
    }
    pages
}

impl Page {
    /// The highest free place. Topics of like width line up in two or three columns.
    fn room_for(&self, size: Size, limit: Size) -> Option<Point> {
        let rects = || self.places.iter().map(|&(_, rect)| rect);
        let columns = [0, (limit.width + GAP) / 2].map(|x| (x, 0));
        let snug = rects().map(|rect| (rect.right + GAP, 3 * GAP));
        let tops = || std::iter::once(0).chain(rects().map(|rect| rect.bottom + GAP));
        let places = columns
            .into_iter()
            .chain(snug)
            .flat_map(|(x, penalty)| tops().map(move |y| (y + penalty, Rect::at(x, y, size))));
        let is_free = |(_, place): &(i32, Rect)| {
            place.right <= limit.width
                && place.bottom <= limit.height
                && !rects().any(|rect| rect.grown(GAP, GAP).overlaps(*place))
        };
        let best = places.filter(is_free).min_by_key(|&(cost, place)| (cost, place.left));
        best.map(|(_, place)| point(place.left, place.top))
    }
}
