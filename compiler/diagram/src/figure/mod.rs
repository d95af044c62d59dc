//! A finished page as its readers see it. SVG, PNG and PDF all draw the shapes that come from here.

mod groups;
mod handles;
mod marks;
mod shapes;

use std::sync::Arc;

use expressc_sema::ItemId;
use rustc_hash::FxHashMap;

pub(crate) use self::groups::{Group, Subject};
pub use self::marks::{Mark, Marks};
pub(crate) use self::shapes::{Align, Shape};
use crate::geometry::Rect;
use crate::graph::{Graph, LinkId, Reference};
use crate::page::{Arrangement, Page, PageNumbers, Role};
use crate::symbols::{BoxKind, MARGIN, PAGE};
use crate::{Level, Links, svg};

/// One page.
#[derive(Debug)]
#[non_exhaustive]
pub struct Figure {
    /// What it shows.
    pub level: Level,
    /// The figure's number among the figures of its level, from 1. Page capsules use this number.
    pub number: usize,
    /// Such as `Activity_arm: entity level, 1 of 2`, and then any title that the author has given it.
    pub caption: String,
    shared: Arc<Shared>,
}

/// What the figures of one level have in common.
#[derive(Debug)]
struct Shared {
    arrangement: Arrangement,
    page_numbers: PageNumbers,
    /// The pages that use each reference.
    sources: FxHashMap<Reference, Vec<usize>>,
    /// The line from a capsule takes its kind from the first of the links that it stands for.
    first_links: FxHashMap<Reference, LinkId>,
}

impl Figure {
    /// One figure for each page of `arrangement`, which must be finished.
    pub(crate) fn of_level(title: &str, level: Level, arrangement: Arrangement) -> Vec<Self> {
        let mut first_links: FxHashMap<Reference, LinkId> = FxHashMap::default();
        for line in arrangement.pages.values().flat_map(|page| &page.connections) {
            if let Role::Leaving(link) = line.role {
                let first =
                    first_links.entry(Reference::of(&arrangement.graph, link)).or_insert(link);
                *first = link.min(*first);
            }
        }
        let page_numbers = arrangement.page_numbers();
        let sources = arrangement.sources();
        let shared = Arc::new(Shared { arrangement, page_numbers, sources, first_links });
        let Arrangement { pages, titles, .. } = &shared.arrangement;
        let words = if level == Level::Schema { "schema" } else { "entity" };
        let last = pages.keys().last().copied().unwrap_or(0);
        let figures = pages.keys().map(|&number| {
            let mut caption = format!("{title}: {words} level, {number} of {last}");
            if let Some(title) = titles.get(&number).filter(|title| !title.is_empty()) {
                caption = format!("{caption}: {title}");
            }
            Self { level, number, caption, shared: shared.clone() }
        });
        figures.collect()
    }

    /// See [`Level::file_stem`].
    pub fn file_stem(&self) -> String {
        self.level.file_stem(self.number)
    }

    /// The declarations that have their own box here. Each has it in one figure only.
    pub fn declarations(&self) -> impl Iterator<Item = ItemId> {
        let nodes = self.page().nodes().map(|node| &self.graph()[node]);
        let own = nodes.filter(|node| !matches!(node.kind, BoxKind::Use | BoxKind::Reference));
        own.filter_map(|node| node.item)
    }

    /// Whether it fits a page only if that lies on its side.
    #[doc(hidden)]
    pub fn is_landscape(&self) -> bool {
        self.frame().width() > PAGE.width + 2 * MARGIN
    }

    /// An SVG document, which can also stand inside an HTML page.
    pub fn svg(&self, links: &Links<'_>) -> String {
        svg::document(self, links, &[])
    }

    /// An SVG document with a small disc on each box and attribute that has a mark.
    #[doc(hidden)]
    pub fn marked_svg(&self, links: &Links<'_>, marks: &Marks<'_>) -> String {
        svg::document(self, links, &self.marks(marks))
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.shared.arrangement.graph
    }

    pub(crate) fn page(&self) -> &Page {
        &self.shared.arrangement.pages[&self.number]
    }

    /// The content with its margins. It reaches to the origin as far as a page allows, so that the
    /// figure does not shift when its top left box moves.
    pub(crate) fn frame(&self) -> Rect {
        let content = self.page().bounds_with_marks();
        let is_upright = content.width() <= PAGE.width
            && (content.right <= PAGE.width
                || content.bottom > PAGE.width
                || content.height() > PAGE.width);
        let [width, height] =
            if is_upright { [PAGE.width, PAGE.height] } else { [PAGE.height, PAGE.width] };
        let left = content.left.min((content.right - width).max(0));
        let top = content.top.min((content.bottom - height).max(0));
        Rect { left, top, ..content }.grown(MARGIN, MARGIN)
    }
}
