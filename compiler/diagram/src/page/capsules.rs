//! The numbers in page references, and the sizes of end boxes, which depend on them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arrangement, Content, Page, Role};
use crate::geometry::Size;
use crate::graph::{Graph, NodeId, Reference};
use crate::symbols::BoxKind;
use crate::text::{Text, Wrap};

const SOURCES_PER_LINE: usize = 9;
/// Past this, a capsule's list of referring pages ends in an ellipsis.
const MOST_SOURCES: usize = 250;
/// Stands for any reference number. The padding of a capsule has room for a second digit.
const ANY_NUMBER: u32 = 8;

/// The page of each node that has one.
pub(crate) type PageNumbers = FxHashMap<NodeId, usize>;

/// `6,1 (7,8,9)`
pub(crate) fn entry_text(page: usize, number: u32, sources: &[usize]) -> Text {
    let mut words = vec![format!("{page},{number} "), "(".into()];
    words.extend(sources.iter().take(MOST_SOURCES).map(|source| format!("{source},")));
    if let Some(last) = words.last_mut() {
        last.pop();
        last.push_str(if sources.len() > MOST_SOURCES { "…)" } else { ")" });
    }
    Text::new(words.chunks(SOURCES_PER_LINE).map(<[String]>::concat).collect())
}

/// The size of a capsule on `page` that these pages refer to.
pub(crate) fn entry_size(page: usize, sources: &[usize]) -> Size {
    BoxKind::FromPage.size(&entry_text(page, ANY_NUMBER, sources), Text::NONE)
}

impl Content {
    /// What a reader sees. A continuation is a node, but looks like any capsule from another page.
    pub(crate) fn shown(self, graph: &Graph) -> Self {
        let Self::Node(node) = self else { return self };
        graph.resumed_at(node).map_or(self, Self::FromPage)
    }

    /// The usual size of its box on the page `number`. `sources` gives the pages that use a reference.
    pub(crate) fn size(
        self,
        graph: &Graph,
        wrap: Wrap,
        number: usize,
        sources: impl FnOnce(Reference) -> Vec<usize>,
    ) -> Size {
        match self {
            Self::Node(node) => graph[node].size(wrap),
            Self::ToPage(reference) => {
                BoxKind::ToPage.size(graph[reference.target].reference.get(wrap), Text::NONE)
            }
            Self::FromPage(reference) => entry_size(number, &sources(reference)),
        }
    }

    /// Whether a box of the size `room` can hold it.
    pub(crate) fn fits(
        self,
        graph: &Graph,
        room: Size,
        number: usize,
        sources: impl FnOnce(Reference) -> Vec<usize>,
    ) -> bool {
        let no_alias = Text::NONE;
        match self {
            Self::Node(node) => graph[node].text_in(room).is_some(),
            Self::ToPage(reference) => {
                BoxKind::ToPage.fit(&graph[reference.target].reference, no_alias, room).is_some()
            }
            Self::FromPage(reference) => {
                let text = entry_text(number, ANY_NUMBER, &sources(reference));
                BoxKind::FromPage.cramped_size(&text, no_alias).fits(room)
            }
        }
    }
}

impl Page {
    /// The references that arrive on this page, in the order of their declarations.
    fn entries(&self, graph: &Graph) -> Vec<Reference> {
        let entering = self.connections.iter().filter_map(|connection| match connection.role {
            Role::Entering(reference) => Some(reference),
            _ => None,
        });
        let continued = self.nodes().filter_map(|node| graph.resumed_at(node));
        let mut entries: Vec<Reference> = entering.chain(continued).collect();
        entries.sort_unstable();
        entries
    }
}

impl Arrangement {
    pub(crate) fn page_numbers(&self) -> PageNumbers {
        let pages = self.pages.iter();
        pages.flat_map(|(&number, page)| page.nodes().map(move |node| (node, number))).collect()
    }

    /// The pages that use each reference, in order.
    pub(crate) fn sources(&self) -> FxHashMap<Reference, Vec<usize>> {
        let mut sources: FxHashMap<Reference, Vec<usize>> = FxHashMap::default();
        for (&number, page) in &self.pages {
            for connection in &page.connections {
                if let Role::Leaving(link) = connection.role {
                    let pages = sources.entry(Reference::of(&self.graph, link)).or_default();
                    pages.extend((pages.last() != Some(&number)).then_some(number));
                }
            }
        }
        sources
    }

    /// Numbers each reference that has no number of its own, after the highest on its page.
    pub(super) fn number_references(&mut self) {
        for page in self.pages.values() {
            let entries = page.entries(&self.graph);
            let known = entries.iter().filter_map(|entry| self.numbers.get(entry));
            let mut highest = known.copied().max().unwrap_or(0);
            let mut taken = FxHashSet::default();
            for entry in entries {
                if !self.numbers.get(&entry).is_some_and(|&number| taken.insert(number)) {
                    highest += 1;
                    self.numbers.insert(entry, highest);
                }
            }
        }
    }
}
