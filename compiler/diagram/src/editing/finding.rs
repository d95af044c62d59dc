//! Finds the box or the line that an author means.

use expressc_driver::Error;
use expressc_syntax::closest;
use serde::Deserialize;

use super::{Editor, check_range};
use crate::geometry::{Point, Rect};
use crate::graph::{Graph, NodeId};
use crate::page::{Arrangement, Connection, Content, PageNumbers};
use crate::{Level, PageId};

/// A box of a figure. Several may have one name, so its top left corner tells which.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub(super) struct BoxName {
    name: String,
    at: Point,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Found {
    pub(super) page: usize,
    pub(super) rect: Rect,
    pub(super) content: Content,
}

impl Found {
    /// The node of the box, unless it is an end box.
    pub(super) fn own_node(self, graph: &Graph) -> Option<NodeId> {
        let Content::Node(node) = self.content else { return None };
        (!graph[node].repeats).then_some(node)
    }

    /// Whether it is the end box of `line`.
    pub(super) fn ends(self, graph: &Graph, line: &Connection) -> bool {
        line.role.end_content(graph).zip(line.end_box) == Some((self.content, self.rect))
    }
}

impl Editor<'_> {
    pub(super) fn find_at(&self, page: PageId, name: &BoxName) -> Result<Found, Error> {
        let found = self.find(&name.name, page, name.at)?;
        let elsewhere = || Error::new(format!("{} has no box named `{}`", page.words(), name.name));
        Some(found).filter(|found| found.page == page.number).ok_or_else(elsewhere)
    }

    /// The box that has the name. Of several, the one whose corner is nearest to `near`.
    pub(super) fn find(&self, name: &str, page: PageId, near: Point) -> Result<Found, Error> {
        check_range(name, page.number, &[near])?;
        let page_numbers = self.arrangement.page_numbers();
        let named = self.boxes().filter_map(|found| {
            let names = self.names(found, &page_numbers);
            Some((names.iter().position(|it| it.eq_ignore_ascii_case(name))?, found))
        });
        let best = named.min_by_key(|&(rank, found)| {
            (rank, found.page != page.number, found.rect.corner().distance(near))
        });
        let found = best.map(|(_, found)| found).or_else(|| self.attribute_end(name));
        found.ok_or_else(|| self.no_such_box(name, page.level))
    }

    /// The index of a line among those of its page.
    pub(super) fn find_line(&self, number: usize, name: &str) -> Result<usize, Error> {
        let Arrangement { graph, pages, .. } = &*self.arrangement;
        let mut names = pages.get(&number).into_iter().flat_map(|page| page.line_names(graph));
        let index = names.position(|other| other.eq_ignore_ascii_case(name));
        index.ok_or_else(|| Error::new(format!("this figure has no line `{name}`")))
    }

    fn boxes(&self) -> impl Iterator<Item = Found> {
        self.arrangement.pages.iter().flat_map(|(&number, page)| {
            let own = page.boxes.iter().map(|placed| (Content::Node(placed.node), placed.rect));
            let all = own.chain(page.end_boxes(&self.arrangement.graph));
            all.map(move |(content, rect)| Found { page: number, rect, content })
        })
    }

    fn no_such_box(&self, name: &str, level: Level) -> Error {
        let graph = &self.arrangement.graph;
        let schema = self.schema;
        let figures = match level {
            Level::Schema => format!("the schema-level figure of `{schema}` has"),
            Level::Entity => format!("the figures of `{schema}` have"),
        };
        let error = Error::new(format!("{figures} no box named `{name}`"));
        match self.attribute_line(name).and_then(|(_, line)| line.role.link()) {
            Some(link) => {
                let target = &graph[graph[link].to].name;
                error.help(format!("that attribute leads to `{target}`; move it by that name"))
            }
            None => error
                .suggest(closest(name, graph.all_nodes().map(|node| graph[node].name.as_str()))),
        }
    }

    /// The names of a box: that of the SVG first, and then those that an author may write.
    fn names(&self, found: Found, page_numbers: &PageNumbers) -> Vec<String> {
        let Arrangement { graph, numbers, .. } = &*self.arrangement;
        let reference = match found.content.shown(graph) {
            Content::ToPage(reference) | Content::FromPage(reference) => reference,

            Content::Node(node) => {
                let name = &graph[node].name;
                let other = name
                    .split_once('.')
                    .map_or_else(|| format!("{}.{name}", self.schema), |(_, short)| short.into());
                return vec![name.clone(), other, graph.key(node).to_string()];
            }
        };
        let numbers = page_numbers.get(&reference.target).zip(numbers.get(&reference));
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

    /// The simple type, interfaced item or capsule at the end of `entity.attribute`.
    fn attribute_end(&self, name: &str) -> Option<Found> {
        let graph = &self.arrangement.graph;
        let (page, line) = self.attribute_line(name)?;
        let target = graph[line.role.link()?].to;
        if graph[target].is_copy() {
            return self.boxes().find(|found| found.content == Content::Node(target));
        }
        let (content, rect) = line.role.end_content(graph).zip(line.end_box)?;
        Some(Found { page, rect, content })
    }
}
