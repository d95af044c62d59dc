//! The trees that lines form where they run together, and the marks `1` and `&` on them.
//!
//! A fork has no place of its own. Its subtypes share their way for longer than they share it with
//! any other line, and its mark stands beside that stretch:
//!
//! ```text
//!   top ━━━┳━━━━━━━━━━━┳━━o a       ONEOF (a, b) ANDOR c
//!          ┃         1 ┗━━o b
//!          ┗━━o c
//!          ^ start     ^ end of the span
//! ```

use super::{Connection, Page, Role};
use crate::geometry::{Point, Rect, Size};
use crate::graph::{ForkId, Graph};
use crate::path::{common_length, length, section};
use crate::symbols::{PAGE, fits_page};

/// Keeps a mark off the circle of a fork that has only one subtype.
const TIP_GAP: i32 = 12;
/// What a mark keeps free beside it and above it, from the best to the least.
const CLEARANCES: [(i32, i32); 3] = [(4, 2), (2, 0), (2, -1)];

/// The stretch that just the subtypes of one fork share, as distances from the source.
pub(crate) struct ForkSpan<'p> {
    pub(crate) fork: ForkId,
    /// One of its lines.
    pub(crate) member: &'p Connection,
    pub(crate) start: i32,
    pub(crate) end: i32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ForkMark {
    pub(crate) fork: ForkId,
    /// One of the lines of the fork.
    pub(crate) role: Role,
    /// The place of the mark, with no width for a fork that has none.
    pub(crate) rect: Rect,
    /// Whether the subtypes of the fork branch together, and the mark has room.
    pub(crate) is_sound: bool,
}

impl Page {
    /// The forks that have lines here, inner ones first. One whose span is empty is drawn wrongly.
    pub(crate) fn fork_spans(&self, graph: &Graph) -> Vec<ForkSpan<'_>> {
        let drawn = self.connections.iter().filter(|line| line.is_drawn());
        let mut forks: Vec<(ForkId, &Connection)> = Vec::new();
        for line in drawn.clone() {
            let over = line.role.link().into_iter().flat_map(|link| graph.forks_over(link));
            forks.extend(over.map(|fork| (fork, line)));
        }
        forks.sort_by_key(|(fork, line)| (std::cmp::Reverse(*fork), line.role));
        forks.dedup_by_key(|(fork, line)| (*fork, line.role.family(graph)));
        let spans = forks.into_iter().map(|(fork, member)| {
            let (mut start, mut end) = (0, length(&member.points) - TIP_GAP);
            let family = member.role.family(graph);
            for other in drawn.clone().filter(|other| other.role.family(graph) == family) {
                let shared = common_length(&member.points, &other.points);
                if other.is_under(fork, graph) {
                    end = end.min(shared);
                } else {
                    start = start.max(shared);
                }
            }
            ForkSpan { fork, member, start, end }
        });
        spans.collect()
    }

    /// Places each mark as near as it can to where its fork branches.
    pub(crate) fn place_marks(&mut self, graph: &Graph) {
        self.marks = self.fork_marks(graph);
    }

    fn fork_marks(&self, graph: &Graph) -> Vec<ForkMark> {
        let spans = self.fork_spans(graph);
        if spans.is_empty() {
            return Vec::new();
        }
        let mut taken: Vec<Rect> = self.rects().collect();
        let mut marks = Vec::new();
        let mut bounds = self.bounds();
        for ForkSpan { fork, member, start, end } in spans {
            let size = graph[fork].mark.size;
            let role = member.role;
            if size.width == 0 {
                let rect = Rect::spanning(member.points[0], member.points[0]);
                marks.push(ForkMark { fork, role, rect, is_sound: start < end });
                continue;
            }
            let stretch = section(&member.points, start.min(end), end);
            // A mark sticks out of the figure only if it must, and only as far as the page allows.
            let free = [true, false].into_iter().find_map(|is_inside| {
                CLEARANCES.into_iter().find_map(|(across, down)| {
                    places_beside(&stretch, size).find(|&place| {
                        let is_allowed =
                            bounds.contains(place) || !is_inside && has_room(bounds, place);
                        is_allowed
                            && !taken.iter().any(|rect| rect.overlaps(place.grown(across, down)))
                    })
                })
            });
            let at_source = Rect::at(member.points[0].x + 6, member.points[0].y + 3, size);
            let rect = free.unwrap_or(at_source);
            taken.push(rect);
            bounds = bounds.union(rect);
            marks.push(ForkMark { fork, role, rect, is_sound: start < end && free.is_some() });
        }
        marks
    }
}

impl Connection {
    pub(crate) fn is_under(&self, fork: ForkId, graph: &Graph) -> bool {
        self.role.link().is_some_and(|link| graph.forks_over(link).any(|over| over == fork))
    }
}

/// Whether a figure fits its page as well with a mark at `place` as without.
fn has_room(figure: Rect, place: Rect) -> bool {
    let [before, after] = [figure, figure.union(place)].map(Rect::size);
    before.fits(PAGE) == after.fits(PAGE) && fits_page(before) == fits_page(after)
}

/// The places for a mark beside a path, from its end backwards.
fn places_beside(path: &[Point], size: Size) -> impl Iterator<Item = Rect> {
    path.windows(2).rev().flat_map(move |ends| {
        let back = ends[1].towards(ends[0]);
        let middles =
            (4..=ends[0].distance(ends[1]).max(4)).map(move |by| ends[1] + back.times(by));
        middles.flat_map(move |Point { x, y }| match back.x {
            0 => [x + 6, x - 6 - size.width].map(|left| Rect::at(left, y - size.height / 2, size)),
            _ => [y - 2 - size.height, y + 3].map(|top| Rect::at(x - size.width / 2, top, size)),
        })
    })
}
