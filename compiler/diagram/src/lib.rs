//! EXPRESS-G diagrams, laid out for print.
//!
//! A diagram is made in steps. Each module knows only those that come before it here:
//!
//! | Module | Job |
//! |---|---|
//! | `graph` | Reads boxes and lines off the model |
//! | `page` | The one model of a page: boxes and lines with their places, and its faults |
//! | `placement` | Fills a page with the boxes of one topic and the lines that can be straight |
//! | `routing` | Finds the cheapest path for one line among rectangles |
//! | `connecting` | Draws the lines that a page lacks, at the prices in `costs` |
//! | `paging` | Divides the graph into topics, and packs those onto pages |
//! | `automatic` | Makes pages from nothing, with the four above |
//! | `saved` | Reads and writes pages as layout files |
//! | `restoring` | Brings saved pages up to date with their schema |
//! | `editing`, `importing` | Change pages as the author asks, and make them from image maps |
//! | `figure`, `svg`, `print` | Write pages. PNG and PDF need the `print` feature |
//! | `layouts` | Draws the schemas of a project, as its hints and layout files say |
//! | `files` | Gives the results their file names |

mod automatic;
pub mod codes;
mod connecting;
mod costs;
mod editing;
mod figure;
mod files;
mod focus;
mod geometry;
mod graph;
mod importing;
mod layouts;
mod path;
mod restoring;

mod page;
mod paging;
mod placement;
#[cfg(feature = "print")]
mod print;
mod routing;
mod saved;

mod svg;
mod symbols;
mod text;

use std::collections::BTreeMap;

use expressc_sema::{ItemId, Model, SchemaId};
use expressc_syntax::Diagnostic;

#[doc(hidden)]
pub use crate::editing::Change;
pub use crate::figure::Figure;
#[doc(hidden)]
pub use crate::figure::{Mark, Marks};
#[doc(hidden)]
pub use crate::files::Format;
#[doc(hidden)]
pub use crate::focus::find_focus;
#[doc(hidden)]
pub use crate::layouts::{Diagrams, Edit, Layouts, Move, PageId, Position, Update, Updated};
use crate::page::Arrangement;
#[cfg(feature = "print")]
pub use crate::print::PrintError;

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
    /// The titles of entity-level pages. A page that the author has added is here even while it is empty.
    #[doc(hidden)]
    pub titles: BTreeMap<usize, String>,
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
    /// A declaration, from its own box or from the box of an interfaced item.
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
        Self::new(model[schema].name.to_string(), schema_level, pages, overfull)
    }

    /// Draws an entity, type or subtype constraint with all that is at most `depth` lines from it,
    /// in any schema of the model. There is no schema-level figure.
    pub fn around(model: &Model, item: ItemId, depth: usize) -> Self {
        let (pages, overfull) =
            automatic::entity_level(graph::around(model, item, depth), &[vec![item]]);
        Self::new(model.qualified_name(item), Arrangement::default(), pages, overfull)
    }

    fn new(
        title: String,
        schema_level: Arrangement,
        entity_level: Arrangement,
        overfull_hints: Vec<usize>,
    ) -> Self {
        let titles = entity_level.titles.clone();
        let mut figures = Figure::of_level(&title, Level::Schema, schema_level);
        figures.extend(Figure::of_level(&title, Level::Entity, entity_level));
        Self { title, figures, overfull_hints, warnings: Vec::new(), titles }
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
