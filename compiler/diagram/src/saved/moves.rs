//! Moves boxes, by changing what is saved of them.

use expressc_driver::Error;
use expressc_syntax::closest;

use super::{SavedBox, SavedLevel, SavedLine, entry_key};
use crate::geometry::{Point, Rect, point};
use crate::graph::{Key, LinkId, NodeId, Part};
use crate::page::{Arrangement, Connection, Content, Role};
use crate::symbols::{BoxKind, PAGE};
use crate::{Level, Move};

/// After a move of at most this much, a line keeps its shape.
const NUDGE: i32 = 60;

/// A box that could be meant.
#[derive(Clone, Copy)]
struct Found {
    page: usize,
    rect: Rect,
    content: Content,
    is_end_box: bool,
}

/// Changes `saved`, which is the record of `arrangement`, a level of the diagram of `schema`.
pub(crate) fn apply_moves(
    arrangement: &Arrangement,
    saved: &mut SavedLevel,
    schema: &str,
    moves: &[&Move],
) -> Result<(), Error> {
    let mut mover = Mover { arrangement, saved, schema };
    let found = moves.iter().map(|&request| Ok((mover.find(request)?, request)));
    let mut found = found.collect::<Result<Vec<_>, Error>>()?;
    // An end box is measured from its owner, which must have arrived first.
    found.sort_by_key(|(found, _)| found.is_end_box);
    for (found, request) in found {
        let (page, corner) = (request.to.page.number, point(request.to.x, request.to.y));
        match found.content {
            Content::Node(node) if !found.is_end_box => {
                mover.move_box(node, found, page, corner)?
            }
            Content::Node(node) => mover.give_own_place(node, found, page, corner),
            _ => mover.move_capsule(found, page, corner)?,
        }
    }
    mover.stretch_lines();
    Ok(())
}

struct Mover<'a> {
    arrangement: &'a Arrangement,
    saved: &'a mut SavedLevel,
    schema: &'a str,
}

impl Mover<'_> {
    fn boxes(&self) -> impl Iterator<Item = Found> {
        self.arrangement.pages.iter().flat_map(|(&number, page)| {
            let own = page.boxes.iter().map(|(&node, &rect)| (Content::Node(node), rect, false));
            let ends = page
                .end_boxes(&self.arrangement.graph)
                .into_iter()
                .map(|(content, rect)| (content, rect, true));
            own.chain(ends).map(move |(content, rect, is_end_box)| Found {
                page: number,
                rect,
                content,
                is_end_box,
            })
        })
    }

    /// The box that has the name. Of several, the one nearest to where it comes from or goes to.
    fn find(&self, request: &Move) -> Result<Found, Error> {
        let page_numbers = self.arrangement.page_numbers();
        let named = self.boxes().filter_map(|found| {
            let names = self.names(found, |node| page_numbers.get(&node).copied());
            Some((names.iter().position(|name| name.eq_ignore_ascii_case(&request.name))?, found))
        });
        let near = request.from.unwrap_or(request.to);
        let best = named.min_by_key(|&(rank, found)| {
            (
                rank,
                found.page != near.page.number,
                found.rect.corner().distance(point(near.x, near.y)),
            )
        });
        let found = best.map(|(_, found)| found).or_else(|| self.attribute_end(&request.name));
        found.ok_or_else(|| self.no_such_box(request))
    }

    fn no_such_box(&self, request: &Move) -> Error {
        let (graph, schema, name) = (&self.arrangement.graph, self.schema, &request.name);
        let figures = match request.to.page.level {
            Level::Schema => format!("the schema-level figure of `{schema}` has"),
            Level::Entity => format!("the figures of `{schema}` have"),
        };
        let error = Error::new(format!("{figures} no box named `{name}`"));
        match self.attribute_line(name).and_then(|(_, line)| line.role.link()) {
            Some(link) => error.help(format!(
                "that attribute leads to `{}`; move it by that name",
                graph[graph[link].to].name
            )),
            None => error
                .suggest(closest(name, graph.all_nodes().map(|node| graph[node].name.as_str()))),
        }
    }

    /// The names of a box: that of the SVG first, and then those that an author may write.
    fn names(&self, found: Found, page_of: impl Fn(NodeId) -> Option<usize>) -> Vec<String> {
        let Arrangement { graph, numbers, .. } = self.arrangement;
        let reference = match found.content {
            Content::ToPage(reference) | Content::FromPage(reference) => reference,
            Content::Node(node) if let Some(reference) = graph.resumed_at(node) => reference,
            Content::Node(node) => {
                let name = &graph[node].name;
                let other = name
                    .split_once('.')
                    .map_or_else(|| format!("{}.{name}", self.schema), |(_, short)| short.into());
                return vec![name.clone(), other, graph.key(node).to_string()];
            }
        };
        let numbers = page_of(reference.target).zip(numbers.get(&reference));
        Vec::from_iter(numbers.map(|(page, number)| format!("{page},{number}")))
    }

    /// The line of `entity.attribute`, and the number of its page.
    fn attribute_line(&self, name: &str) -> Option<(usize, &Connection)> {
        let graph = &self.arrangement.graph;
        let (entity, attribute) = name.split_once('.')?;
        let is_named = |line: &&Connection| {
            line.role.link().map(|link| &graph[link]).is_some_and(|link| {
                graph[link.from].name.eq_ignore_ascii_case(entity)
                    && link
                        .attribute
                        .is_some_and(|name| name.as_str().eq_ignore_ascii_case(attribute))
            })
        };
        let mut pages = self.arrangement.pages.iter();
        pages.find_map(|(&number, page)| Some((number, page.connections.iter().find(is_named)?)))
    }

    /// The simple type, import or capsule at the end of `entity.attribute`.
    fn attribute_end(&self, name: &str) -> Option<Found> {
        let graph = &self.arrangement.graph;
        let (page, line) = self.attribute_line(name)?;
        let target = graph[line.role.link()?].to;
        if matches!(graph[target].part, Part::Copy(_)) {
            return self.boxes().find(|found| found.content == Content::Node(target));
        }
        let (content, rect) = line.role.end_content(graph).zip(line.end_box)?;
        Some(Found { page, rect, content, is_end_box: true })
    }

    /// What is saved of a line, and the corner of its owner.
    fn line(&mut self, role: Role) -> Option<(&mut SavedLine, Point)> {
        let graph = &self.arrangement.graph;
        let (owner, key) = match role {
            Role::Entering(reference) => (reference.target, entry_key(reference)),
            Role::Whole(link) | Role::Leaving(link) => {
                let mut keyed = graph.keyed_links(graph.owner(link)).into_iter();
                (graph.owner(link), keyed.find(|&(_, other)| other == link)?.0)
            }
        };
        let owner = self.saved.get_mut(&graph.key(owner))?;
        Some((owner.lines.entry(key).or_default(), owner.corner))
    }

    fn clear(&mut self, role: Role) {
        if let Some((line, _)) = self.line(role) {
            line.clear();
        }
    }

    fn move_box(
        &mut self,
        node: NodeId,
        found: Found,
        page: usize,
        corner: Point,
    ) -> Result<(), Error> {
        let Arrangement { graph, pages, .. } = self.arrangement;
        let changes_page = page != found.page;
        if changes_page
            && graph[node].kind == BoxKind::Schema
            && matches!(graph[node].part, Part::Copy(_))
        {
            return Err(Error::new(format!(
                "`{}` cannot leave its schema-level figure",
                graph[node].name
            )));
        }
        let Some(saved) = self.saved.get_mut(&graph.key(node)) else { return Ok(()) };
        (saved.page, saved.corner) = (page, corner);
        if changes_page {
            saved.number = None;
            saved.lines.values_mut().for_each(|line| line.number = None);
        }
        // End boxes come along, unless they would leave the page.
        let rect = found.rect.moved(corner - found.rect.corner());
        let rest = pages.get(&page).map_or(rect, |page| page.bounds().union(rect));
        let upright = Rect::at(0, 0, PAGE);
        let area = if rest.right > upright.right && rest.bottom <= upright.right {
            upright.transposed()
        } else {
            upright
        };
        let area = if rest.right <= area.right && rest.bottom <= area.bottom {
            area.union(rest)
        } else {
            rest
        };
        let by = corner - found.rect.corner();
        for line in &pages[&found.page].connections {
            let is_own = line.end_box.is_some() && line.role.ends(graph).contains(&Some(node));
            if is_own && !line.rects().all(|rect| area.contains(rect.moved(by))) {
                self.clear(line.role);
            }
        }
        for &link in graph[node].incoming.iter().chain(&graph[node].outgoing) {
            self.follow(link, node, found.page, page);
        }
        Ok(())
    }

    /// Updates a line of `node`, which goes from one page to another or to the same.
    fn follow(&mut self, link: LinkId, node: NodeId, from: usize, to: usize) {
        let graph = &self.arrangement.graph;
        let other = graph[link].other_end(node);
        let Some(other_page) = self.saved.get(&graph.key(other)).map(|saved| saved.page) else {
            return;
        };
        let is_copy = matches!(graph[other].part, Part::Copy(_));
        let Some((line, _)) = self.line(Role::Whole(link)).filter(|_| !graph[other].repeats) else {
            return;
        };
        if line.is_reference
            || from != to && other != node && (other_page == from || other_page == to)
        {
            line.clear();
        }
        // An import that stood beside it is simply drawn again on the new page.
        if is_copy && from != to && other_page == from {
            line.copy = None;
        }
    }

    /// A line moves with its owner. Where its other box has been nudged, that end is pulled along.
    fn stretch_lines(&mut self) {
        let Arrangement { graph, pages, .. } = self.arrangement;
        for (&number, page) in pages {
            for connection in &page.connections {
                let Role::Whole(link) = connection.role else { continue };
                let shift = |node: NodeId| {
                    let saved =
                        self.saved.get(&graph.key(node)).filter(|saved| saved.page == number)?;
                    Some(saved.corner - page.boxes.get(&node)?.corner())
                };
                let owner = graph.owner(link);
                let shifts = shift(owner).zip(shift(graph[link].other_end(owner)));
                if let Some((own, other)) = shifts
                    && (1..=NUDGE).contains(&own.distance(other))
                    && let Some((line, _)) = self.line(connection.role)
                {
                    pull_end(&mut line.path, owner == graph[link].to, other - own);
                }
            }
        }
    }

    fn lines_to(&self, found: Found) -> Vec<Role> {
        let graph = &self.arrangement.graph;
        let lines = self.arrangement.pages[&found.page].connections.iter();
        let ends_there = |line: &&Connection| {
            line.end_box == Some(found.rect) && line.role.end_content(graph) == Some(found.content)
        };
        lines.filter(ends_there).map(|line| line.role).collect()
    }

    /// Makes an import or a simple type a box that no longer follows the owner of its line.
    fn give_own_place(&mut self, node: NodeId, found: Found, page: usize, corner: Point) {
        let name = &self.arrangement.graph[node].name;
        let mut keys = (1..).map(|number| Key::of_box(name, Part::Copy(number)));
        let Some(key) = keys.find(|key| !self.saved.contains_key(key)) else { return };
        for role in self.lines_to(found) {
            if let Some((line, _)) = self.line(role) {
                *line = SavedLine { copy: Some(key.clone()), ..SavedLine::default() };
            }
        }
        let size = found.rect.size();
        self.saved.insert(key, SavedBox { page, corner, size: Some(size), ..SavedBox::default() });
    }

    fn move_capsule(&mut self, found: Found, page: usize, corner: Point) -> Result<(), Error> {
        if page != found.page {
            return Err(Error::new("a page reference cannot leave its page")
                .help("move the box that it belongs to"));
        }
        for role in self.lines_to(found) {
            if let Some((line, origin)) = self.line(role) {
                let is_reference = line.is_reference;
                line.clear();
                line.is_reference = is_reference;
                line.end_box = Some(Rect::at(corner.x, corner.y, found.rect.size()).moved(-origin));
            }
        }
        Ok(())
    }
}

/// Moves one end of a path, and keeps its right angles. A straight line slides along the box.
fn pull_end(path: &mut [Point], is_start: bool, by: Point) {
    let (end, bend, is_straight) = match (is_start, path) {
        (true, [end, bend, rest @ ..]) | (false, [rest @ .., bend, end]) => {
            (end, bend, rest.is_empty())
        }
        _ => return,
    };
    let across = if end.x == bend.x { point(by.x, 0) } else { point(0, by.y) };
    if is_straight {
        *end = *end + by - across;
    } else {
        (*end, *bend) = (*end + by, *bend + across);
    }
}
