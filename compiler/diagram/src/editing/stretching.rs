//! Has lines follow the boxes that are moved or resized.
//!
//! Each end of a line stays on its side of its box, and the part that it is on stretches or slides.
//! A line that the layout has chosen does that only for a small step. It is cleared otherwise, since
//! a new route will be better. A line that the author has set always does, and bends if it must:
//!
//! ```text
//!   ┌───┐      ┌───┐        ┌───┐
//!   │ a ├─────o│ b │   =>   │ a ├───┐
//!   └───┘      └───┘        └───┘   │  ┌───┐
//!                                   └─o│ b │
//! ```

use crate::geometry::{DOWN, LEFT, Point, RIGHT, Rect, UP, point};
use crate::graph::Graph;
use crate::page::{Aspect, Connection, Content, Page};
use crate::path::{Path, nearest_part, simplified};

/// After a move of at most this much, any line keeps its shape.
const SMALL_MOVE: i32 = 60;
/// From a corner of a box to the nearest line that meets it.
const LEAST_CORNER_GAP: i32 = 5;

/// A box, where it was and where it goes.
#[derive(Clone, Copy)]
pub(super) struct Reshaped {
    pub(super) content: Content,
    pub(super) old: Rect,
    pub(super) new: Rect,
}

/// Gives `boxes` their new places. End boxes come along with their owners, unless that would take
/// them out of `area`.
pub(super) fn follow(graph: &Graph, page: &mut Page, boxes: &[Reshaped], area: Rect) {
    let before = page.clone();
    for placed in &mut page.boxes {
        let moved = boxes.iter().find(|moved| moved.content == Content::Node(placed.node));
        placed.rect = moved.map_or(placed.rect, |moved| moved.new);
    }

    for line in &mut page.connections {
        let ([Some(from), Some(to)], Some(&first), Some(&last)) =
            (reshaped_ends(graph, &before, boxes, line), line.points.first(), line.points.last())
        else {
            continue;
        };
        let mut ends = [from, to];
        let mut shifts = [from.shift_of(first), to.shift_of(last)];
        if let Some(end_box) = line.end_box {
            let far = usize::from(!line.role.starts_at_end_box(graph));
            let mut sharers =
                before.connections.iter().filter(|other| other.end_box == Some(end_box));
            // A line with a bend can take up what a change of size asks of it.
            let is_rigid =
                line.points.len() == 2 || ends[1 - far].old.size() == ends[1 - far].new.size();
            let comes_along = is_rigid
                && ends[far].new == end_box
                && sharers.all(|other| {
                    let own = other.role.ends(graph);
                    let end = usize::from(other.role.starts_at_end_box(graph));
                    let port = if end == 0 { other.points.first() } else { other.points.last() };
                    let owner = boxes
                        .iter()
                        .find(|moved| Some(moved.content) == own[end].map(Content::Node));
                    owner
                        .zip(port)
                        .is_some_and(|(owner, &port)| owner.shift_of(port) == shifts[1 - far])
                });
            if comes_along {
                (ends[far].new, shifts[far]) = (end_box.moved(shifts[1 - far]), shifts[1 - far]);
            }
            line.end_box = Some(ends[far].new);
            if comes_along && !area.contains(ends[far].new) && line.fixed.is_empty() {
                line.clear();
                continue;
            }
        }
        stretch(graph, line, ends.map(|end| end.new), shifts);
    }
}

/// The boxes at the start and at the end of a line of `page`, each with the place that `boxes` give it.
fn reshaped_ends(
    graph: &Graph,
    page: &Page,
    boxes: &[Reshaped],
    line: &Connection,
) -> [Option<Reshaped>; 2] {
    let nodes = line.role.ends(graph);
    let rects = page.end_rects(graph, line);
    [0, 1].map(|end| {
        let content = nodes[end].map(Content::Node).or(line.role.end_content(graph))?;
        let old = rects[end]?;
        let found = boxes.iter().find(|moved| moved.content == content && moved.old == old);
        Some(found.copied().unwrap_or(Reshaped { content, old, new: old }))
    })
}

impl Reshaped {
    /// How far the end of a line moves that is at `port` on the old outline.
    fn shift_of(self, port: Point) -> Point {
        let Self { old, new, .. } = self;
        if old.size() == new.size() {
            return new.corner() - old.corner();
        }
        let side = side_of(old, port);
        let edge = new.side_middle(side);
        let usable = usable(new);
        let kept = if side.y == 0 { point(edge.x, port.y) } else { point(port.x, edge.y) };
        let scaled = |at: i32, [start, length]: [i32; 2], [new_start, new_length]: [i32; 2]| {
            new_start
                + (i64::from(at - start) * i64::from(new_length) / i64::from(length.max(1))) as i32
        };
        let moved = match side.y == 0 {
            true if (usable.top..=usable.bottom).contains(&port.y) => kept,
            false if (usable.left..=usable.right).contains(&port.x) => kept,
            true => point(edge.x, scaled(port.y, [old.top, old.height()], [new.top, new.height()])),
            false => {
                point(scaled(port.x, [old.left, old.width()], [new.left, new.width()]), edge.y)
            }
        };
        moved - port
    }
}

fn usable(rect: Rect) -> Rect {
    rect.grown(-LEAST_CORNER_GAP, -LEAST_CORNER_GAP)
}

/// The direction of the side of `rect` that `port` is on.
pub(super) fn side_of(rect: Rect, port: Point) -> Point {
    match port {
        _ if port.x == rect.left => LEFT,
        _ if port.x == rect.right => RIGHT,
        _ if port.y == rect.top => UP,
        _ => DOWN,
    }
}

/// Moves the start and the end of `line` by `shifts`, to the boxes `ends`.
fn stretch(graph: &Graph, line: &mut Connection, ends: [Rect; 2], shifts: [Point; 2]) {
    if shifts[0] == shifts[1] {
        let end_box = line.end_box;
        line.transform(|at| at + shifts[0]);
        line.end_box = end_box;
        return;
    }
    let may_bend = line.fixed.has(Aspect::Path);
    let is_near = shifts[0].distance(shifts[1]) <= SMALL_MOVE || line.fixed.holds_line();
    let points = match line.points[..] {
        [start, end] => straight([start, end], ends, shifts, may_bend),
        _ => is_near.then(|| pulled(&line.points, shifts)),
    };
    let stretched = points.map(|points| with_path(graph, line, points));
    match stretched.filter(|it| it.joins(ends.map(Some))) {
        Some(stretched) => *line = stretched,
        // The old path tells where its labels stood, and is not kept since it joins nothing.
        None if line.fixed.has(Aspect::Label) || line.fixed.has(Aspect::Inverse) => {
            let end_box = line.end_box;
            line.transform(|at| at + shifts[0]);
            line.end_box = end_box;
        }
        None => {
            let Connection { end_box, fixed, role, .. } = *line;
            *line = Connection { end_box, fixed: fixed.of_new_line(), ..Connection::undrawn(role) };
        }
    }
}

/// A straight line between the moved boxes, or else one with a step in the middle.
fn straight(line: [Point; 2], ends: [Rect; 2], shifts: [Point; 2], may_bend: bool) -> Option<Path> {
    let is_level = line[0].y == line[1].y;
    let turn = |at: Point| if is_level { at } else { at.transposed() };
    let [start, end] = [0, 1].map(|index| turn(line[index] + shifts[index]));
    let [from, to] = ends.map(|rect| usable(rect.mapped(turn)));
    let (low, high) = (from.top.max(to.top), from.bottom.min(to.bottom));
    // A small box is best met where it was, which is mostly its middle.
    let levels = if to.height() < from.height() { [end.y, start.y] } else { [start.y, end.y] };
    let middle = (start.x + end.x) / 2;
    let points =
        match levels.into_iter().chain([(low + high) / 2]).find(|y| (low..=high).contains(y)) {
            Some(y) => vec![point(start.x, y), point(end.x, y)],
            None if may_bend => vec![start, point(middle, start.y), point(middle, end.y), end],
            None => return None,
        };
    Some(simplified(points.into_iter().map(turn)))
}

/// A path with a bend, whose ends are moved and whose right angles are kept.
fn pulled(path: &[Point], shifts: [Point; 2]) -> Path {
    let mut points = Path::from_slice(path);
    let last = path.len() - 1;
    for (end, bend, by) in [(0, 1, shifts[0]), (last, last - 1, shifts[1])] {
        let across = if path[end].x == path[bend].x { point(by.x, 0) } else { point(0, by.y) };
        (points[end], points[bend]) = (points[end] + by, points[bend] + across);
    }
    simplified(points)
}

/// `line` on another path. A label that had its usual place has that again, and any other follows
/// the part that it stood beside.
pub(super) fn with_path(graph: &Graph, line: &Connection, points: Path) -> Connection {
    let mut new = Connection { points, ..line.clone() };
    let (was_usual, usual) = (line.usual_labels(graph), new.usual_labels(graph));
    for (index, aspect) in Aspect::LABELS.into_iter().enumerate() {
        let Some(label) = line.labels[index] else { continue };
        let is_free = !line.fixed.has(aspect);
        let old = &line.points;
        let points = &new.points;
        let part = nearest_part(old, label).unwrap_or(0);
        let is_level = |ends: &[Point]| ends[0].y == ends[1].y;
        let parts = points.windows(2).enumerate();
        let parallel = parts.filter(|(_, ends)| is_level(ends) == is_level(&old[part..]));
        let same = parallel.min_by_key(|(other, _)| other.abs_diff(part)).map(|(_, ends)| ends);
        new.labels[index] = match same {
            Some(ends) if !(is_free && was_usual[index] == Some(label)) => {
                let [before, after] =
                    [&old[part..], ends].map(|ends| Rect::spanning(ends[0], ends[1]).centre());
                Some(label.moved(after - before))
            }
            _ => usual[index],
        };
    }
    new
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::size;

    const LINE: [Point; 2] = [point(100, 20), point(200, 20)];

    fn after_moving_the_target_down(by: i32, may_bend: bool) -> Option<Vec<Point>> {
        let ends = [Rect::at(0, 0, size(100, 80)), Rect::at(200, by, size(100, 40))];
        straight(LINE, ends, [point(0, 0), point(0, by)], may_bend).map(|path| path.to_vec())
    }

    #[test]
    fn a_straight_line_slides_while_its_boxes_face_each_other() {
        assert_eq!(
            after_moving_the_target_down(30, false),
            Some(vec![point(100, 50), point(200, 50)])
        );
        assert_eq!(after_moving_the_target_down(200, false), None);
    }

    #[test]
    fn a_line_that_the_author_has_set_takes_a_step() {
        let step = vec![point(100, 20), point(150, 20), point(150, 220), point(200, 220)];
        assert_eq!(after_moving_the_target_down(200, true), Some(step));
    }

    #[test]
    fn a_pulled_end_takes_its_bend_along() {
        let hook = [point(0, 0), point(0, 50), point(80, 50)];
        let path = pulled(&hook, [point(10, 5), point(0, 20)]);
        assert_eq!(path[..], [point(10, 5), point(10, 70), point(80, 70)]);
    }
}
