//! Lets small topics share a page.

use rustc_hash::FxHashSet;

use super::{Group, REMNANT};
use crate::geometry::{Point, Rect, Size, point, size};
use crate::graph::Graph;
use crate::symbols::PAGE;

const GAP: i32 = 30;
/// A topic may go back only this many pages to fill a hole, so that it stays near its relatives
/// and a change to one page does not ripple through the rest.
const LOOK_BACK: usize = 6;

/// Between the places that are tried for a remnant.
const STEP: usize = 10;

#[derive(Clone, Default)]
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

/// Returns one group for each page.
pub(crate) fn pack(graph: &Graph, mut groups: Vec<Group>, group_of: &[usize]) -> Vec<Group> {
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
    let balanced =
        lower.take_while(|_| fullest.len() <= 3).find(|pages| pages.len() <= fullest.len());
    let mut pages = balanced.unwrap_or(fullest);
    tuck_in_remnants(&groups, &relations, &mut pages);
    fill_up_remnants(&groups, &relations, &mut pages);
    pages.into_iter().map(|page| page.assemble(&mut groups)).collect()
}

fn fill(groups: &[Group], relations: &Relations, limit: Size) -> Vec<Page> {
    let mut pages: Vec<Page> = Vec::new();
    for (topic, group) in groups.iter().enumerate() {
        let size = group.drawing.bounds().size();
        let starts_list =
            |&(other, _): &(usize, Rect)| relations.continued.contains(&(other, topic));
        let start = pages.iter().rposition(|page| page.places.iter().any(starts_list));
        let recent = pages.len().saturating_sub(LOOK_BACK).max(start.unwrap_or(0));
        let found = (pages[recent..].iter_mut())
            .filter(|page| page.admits(groups, relations, topic))
            .find_map(|page| Some((page.room_for(size, limit)?, page)));
        match found {
            Some((at, page)) => page.places.push((topic, Rect::at(at.x, at.y, size))),
            None => pages.push(Page { places: vec![(topic, Rect::at(0, 0, size))] }),
        }
    }
    pages
}

/// Moves all the topics of each nearly empty page into the empty parts of others, if they fit there.
fn tuck_in_remnants(groups: &[Group], relations: &Relations, pages: &mut Vec<Page>) {
    for index in (0..pages.len()).rev() {
        let places = pages[index].places.clone();
        if pages[index].area() >= REMNANT {
            continue;
        }
        let mut others = pages.clone();
        others.remove(index);
        let mut nearest: Vec<usize> = (0..others.len()).collect();
        nearest.sort_by_key(|&other| (2 * other + 1).abs_diff(2 * index));
        nearest.truncate(2 * LOOK_BACK);
        let all_fit = places.iter().all(|&(topic, _)| {
            let mut hosts = nearest.iter().filter(|_| !relations.is_in_list(topic));
            let found = hosts.find_map(|&host| {
                let page =
                    Some(&others[host]).filter(|page| page.admits(groups, relations, topic))?;
                Some((host, page.hole_for(groups, topic)?))
            });
            found.map(|(host, place)| others[host].places.push((topic, place))).is_some()
        });
        if all_fit {
            *pages = others;
        }
    }
}

/// Gives each page that is still nearly empty the last topics of the page before it, while that
/// stays the fuller of the two.
fn fill_up_remnants(groups: &[Group], relations: &Relations, pages: &mut [Page]) {
    for index in 1..pages.len() {
        let (earlier, later) = pages.split_at_mut(index);
        let (full, remnant) = (&mut earlier[index - 1], &mut later[0]);
        while remnant.area() < REMNANT
            && let [_, .., (topic, rect)] = full.places[..]
            && full.area() - remnant.area() > 2 * rect.width() * rect.height()
            && !relations.is_in_list(topic)
            && remnant.admits(groups, relations, topic)
            && let Some(at) = remnant.room_for(rect.size(), PAGE)
        {
            full.places.pop();
            remnant.places.push((topic, Rect::at(at.x, at.y, rect.size())));
        }
    }
}

impl Relations {
    fn is_in_list(&self, topic: usize) -> bool {
        self.continued.iter().any(|&(start, rest)| start == topic || rest == topic)
    }
}

impl Page {
    fn area(&self) -> i32 {
        self.places.iter().map(|(_, rect)| rect.width() * rect.height()).sum()
    }

    /// Takes its topics out of `groups`.
    fn assemble(self, groups: &mut [Group]) -> Group {
        let mut whole = Group::default();
        for (topic, place) in self.places {
            let Group { nodes, drawing, hint } = std::mem::take(&mut groups[topic]);
            let by = place.corner() - drawing.bounds().corner();
            whole.drawing.place(drawing, by);
            whole.nodes.extend(nodes);
            whole.hint = hint;
        }
        whole
    }

    fn admits(&self, groups: &[Group], relations: &Relations, topic: usize) -> bool {
        self.places.iter().all(|&(other, _)| {
            !relations.linked.contains(&(other, topic)) && groups[other].hint == groups[topic].hint
        })
    }

    /// The lowest place that is clear of every box, line and label, even within the bounds of a topic.
    fn hole_for(&self, groups: &[Group], topic: usize) -> Option<Rect> {
        let mut taken: Vec<Rect> = Vec::new();
        for &(other, place) in &self.places {
            let drawing = &groups[other].drawing;
            let by = place.corner() - drawing.bounds().corner();
            taken.extend(drawing.marks().iter().map(|mark| mark.rect().moved(by).grown(GAP, GAP)));
        }
        let size = groups[topic].drawing.bounds().size();
        (0..=PAGE.height - size.height).rev().step_by(STEP).find_map(|top| {
            let mut left = 0;
            while let Some(hit) = taken.iter().find(|rect| rect.overlaps(Rect::at(left, top, size)))
            {
                left = hit.right;
            }
            (left + size.width <= PAGE.width).then(|| Rect::at(left, top, size))
        })
    }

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
