//! Writes the documentation of EXPRESS schemas as a static site that works from `file://`.
//!
//! `prose` parses what authors wrote, `texts` finds the prose for each part of a page, `companions` checks
//! it and gathers its pictures, `sitemap` gives everything an address, and `html` writes the pages.

pub mod codes;
mod companions;
mod designation;
mod figure_names;
mod handover;
mod html;
mod prose;
mod publish;
mod search;
mod since;
mod single;
mod site;
mod sitemap;
mod texts;

use expressc_diagram::{Diagram, Diagrams};
use expressc_driver::{Compilation, Output};
use expressc_mapping::Mappings;
use expressc_sema::{ItemId, SchemaId};
use rayon::prelude::*;

pub use self::companions::Companions;
#[doc(hidden)]
pub use self::handover::{Metanorma, plain_schemas};
#[doc(hidden)]
pub use self::publish::STUB_LINTS;
#[doc(hidden)]
pub use self::since::Baseline;
use self::since::Since;
#[doc(hidden)]
pub use self::single::{file, page_of, schemas_on};
use self::site::Site;

/// The files that every site has.
const ASSETS: [(&str, &str); 5] = [
    ("site.css", include_str!("../assets/site.css")),
    ("browser.css", include_str!("../assets/browser.css")),
    ("print.css", include_str!("../assets/print.css")),
    ("print-examples.css", include_str!("../assets/print-examples.css")),
    ("search.js", include_str!("../assets/search.js")),
];

/// Gives the declarations that should share each diagram page of a schema.
pub type Hints<'a> = &'a (dyn Fn(SchemaId) -> Vec<Vec<ItemId>> + Sync);

/// Adds the site to `output`. Every schema compiled gets a page, and the chosen ones get diagrams too.
///
/// ```no_run
/// # let mut compilation = expressc_driver::compile(&Default::default())?;
/// let mappings = expressc_mapping::Mappings::read(&mut compilation)?;
/// let companions = expressc_doc::Companions::read(&mut compilation)?;
/// let mut site = expressc_driver::Output::new("site", "doc");
/// expressc_doc::generate(&compilation, &mappings, &companions, &|_| Vec::new(), &mut site);
/// site.write()?;
/// # Ok::<(), expressc_driver::Error>(())
/// ```
pub fn generate(
    compilation: &Compilation,
    mappings: &Mappings,
    companions: &Companions,
    hints: Hints<'_>,
    output: &mut Output,
) {
    let chosen = compilation.chosen.par_iter();
    let drawn = chosen
        .map(|&schema| (schema, Diagram::of_schema(&compilation.model, schema, &hints(schema))));
    let diagrams = drawn.collect::<Vec<_>>().into_iter().collect();
    generate_with(compilation, mappings, companions, &diagrams, None, output);
}

/// Adds the site to `output`, with figures that are drawn already. It marks what differs from `baseline`.
#[doc(hidden)]
pub fn generate_with(
    compilation: &Compilation,
    mappings: &Mappings,
    companions: &Companions,
    diagrams: &Diagrams,
    baseline: Option<&Baseline<'_>>,
    output: &mut Output,
) {
    let mut site = Site::new(compilation, mappings, companions, diagrams);
    site.since = baseline.map(|baseline| Since::new(baseline, mappings.modules(), &site.texts));
    let pages = site.map.pages();
    let texts: Vec<String> = pages.par_iter().map(|page| html::page(&site, page)).collect();
    for (page, text) in pages.iter().zip(texts) {
        output.add(&page.file, text);
    }
    for image in companions.images() {
        output.add(&image.address, &image.bytes[..]);
    }
    output.add("index.html", html::index(&site));
    for (name, text) in ASSETS {
        output.add(name, text);
    }
    output.add("names.js", search::names(&site));
}
