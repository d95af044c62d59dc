//! EXPRESS-G diagrams, laid out for print.
//!
//! A diagram is made in steps. Each module knows only those that come before it here:
//!
//! | Module | Job |
//! |---|---|
//! | `graph` | Reads boxes and lines off the model |
//! | `routing` | Finds the way for one line between boxes that have their places |
//! | `page` | Holds pages on which everything has a place, and finds their faults |
//! | `placement` | Gives the boxes of one topic their places, in a `drawing` |
//! | `paging` | Divides the graph into topics that fit a page |
//! | `automatic` | Makes pages from nothing, with the four above |
//! | `mending` | Completes a page whose boxes were placed earlier |
//! | `saved` | Reads, writes and changes layout files |
//! | `sheet`, `svg`, `print` | Write the result. PNG and PDF need the `print` feature |
//! | `layouts` | Draws the schemas of a project, as its hints and layout files say |
//! | `files` | Gives the results their file names |

mod automatic;
pub mod codes;
mod drawing;
mod files;
mod focus;
mod geometry;
mod graph;
mod layouts;
mod mending;
mod page;
mod paging;
mod placement;
#[cfg(feature = "print")]
mod print;
mod routing;
mod saved;
mod sheet;
mod svg;
mod symbols;
mod text;

use expressc_sema::{ItemId, Model, SchemaId};
use expressc_syntax::Diagnostic;

#[doc(hidden)]
pub use crate::files::Format;
#[doc(hidden)]
pub use crate::focus::find_focus;
#[doc(hidden)]
pub use crate::layouts::{Diagrams, Edit, Layouts, Move, PageId, Position, Update, Updated};
use crate::page::Arrangement;
#[cfg(feature = "print")]
pub use crate::print::PrintError;
use crate::sheet::Sheet;

/// The figures of one schema, or of the neighbourhood of one declaration.
#[derive(Debug)]
#[non_exhaustive]
pub struct Diagram {
    /// The name of the schema, or the qualified name of the declaration.
    pub title: String,
    /// The schema-level figures, then the entity-level pages.
    pub figures: Vec<Figure>,
    /// The positions of the hints whose declarations did not fit on one page.
    pub overfull_hints: Vec<usize>,
    /// What is wrong with its saved layout or its page hints.
    #[doc(hidden)]
    pub warnings: Vec<Diagnostic>,
}

/// One page.
#[derive(Debug)]
#[non_exhaustive]
pub struct Figure {
    /// What it shows.
    pub level: Level,
    /// Its number among the figures of its level, from 1. Page capsules use this number.
    pub number: usize,
    /// Such as `Activity_arm: entity level, 1 of 2`.
    pub caption: String,
    sheet: Sheet,
}

/// The two kinds of figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// A schema and the schemas that it interfaces.
    Schema,
    /// Entities and types.
    Entity,
}

/// Where a box leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination {
    /// A declaration, from its own box or from an import box.
    Item(ItemId),
    /// A schema.
    Schema(SchemaId),
    /// The entity-level figure with this number, from a page capsule.
    Page(usize),
}

/// Gives the address that a box links to, or `None` for no link.
pub type Links<'a> = dyn Fn(Destination) -> Option<String> + 'a;

impl Diagram {
    /// Draws `schema`. The declarations of each hint share a page. Those pages come first, in order.
    ///
    /// ```no_run
    /// # let compilation = expressc_driver::compile(&Default::default())?;
    /// let diagram = expressc_diagram::Diagram::of_schema(&compilation.model, compilation.chosen[0], &[]);
    /// for figure in &diagram.figures {
    ///     std::fs::write(figure.file_stem() + ".svg", figure.svg(&|_| None))?;
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_schema(model: &Model, schema: SchemaId, hints: &[Vec<ItemId>]) -> Self {
        let schema_level = automatic::schema_level(graph::of_interfaces(model, schema));
        let (pages, overfull) = automatic::entity_level(graph::of_schema(model, schema), hints);
        Self::new(model[schema].name.to_string(), Some(&schema_level), &pages, overfull)
    }

    /// Draws an entity, type or subtype constraint with all that is at most `depth` lines from it,
    /// in any schema of the model. There is no schema-level figure.
    pub fn around(model: &Model, item: ItemId, depth: usize) -> Self {
        let (pages, overfull) =
            automatic::entity_level(graph::around(model, item, depth), &[vec![item]]);
        Self::new(model.qualified_name(item), None, &pages, overfull)
    }

    fn new(
        title: String,
        schema_level: Option<&Arrangement>,
        entity_level: &Arrangement,
        overfull_hints: Vec<usize>,
    ) -> Self {
        let mut figures = Vec::new();
        for (level, words, arrangement) in
            [(Level::Schema, "schema", schema_level), (Level::Entity, "entity", Some(entity_level))]
        {
            let sheets = arrangement.map(sheet::sheets).unwrap_or_default();
            let last = sheets.last().map_or(0, |&(number, _)| number);
            figures.extend(sheets.into_iter().map(|(number, sheet)| {
                let caption = format!("{title}: {words} level, {number} of {last}");
                Figure { level, number, caption, sheet }
            }));
        }
        Self { title, figures, overfull_hints, warnings: Vec::new() }
    }
}

impl Level {
    /// The file name, without an extension, of the figure with this number: `schema`, `schema-2`, `page-1`.
    pub fn file_stem(self, number: usize) -> String {
        match (self, number) {
            (Self::Schema, 1) => "schema".into(),
            (Self::Schema, _) => format!("schema-{number}"),
            (Self::Entity, _) => format!("page-{number}"),
        }
    }
}

impl Figure {
    /// See [`Level::file_stem`].
    pub fn file_stem(&self) -> String {
        self.level.file_stem(self.number)
    }

    /// The declarations that have their own box here. Each has it in one figure only.
    pub fn declarations(&self) -> impl Iterator<Item = ItemId> {
        use symbols::BoxKind::{Reference, Use};
        let own = self.sheet.boxes.iter().filter(|symbol| !matches!(symbol.kind, Use | Reference));
        own.filter_map(|symbol| match symbol.destination {
            Some(Destination::Item(item)) => Some(item),
            _ => None,
        })
    }

    /// An SVG document, which can also stand inside an HTML page.
    pub fn svg(&self, links: &Links<'_>) -> String {
        svg::Svg { sheet: &self.sheet, title: &self.caption, links }.to_string()
    }
}
