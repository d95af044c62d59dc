//! One file of the site at a time, for a server.

use std::cell::LazyCell;

use expressc_diagram::Diagrams;
use expressc_driver::Compilation;
use expressc_mapping::Mappings;
use expressc_sema::{Model, SchemaId};

use crate::site::Site;
use crate::sitemap::Sitemap;
use crate::{ASSETS, Companions, html, search};

/// The schemas that the file `name` documents. There are none unless it is such a page.
pub fn schemas_on(model: &Model, name: &str) -> Vec<SchemaId> {
    let map = Sitemap::new(model);
    map.pages().iter().filter(|page| page.file == name).flat_map(|page| page.schemas()).collect()
}

/// The name of the page that documents `schema`.
pub fn page_of(model: &Model, schema: SchemaId) -> String {
    Sitemap::new(model).file(schema).to_owned()
}

/// The file that the whole site has under `name`. `diagrams` need only hold the figures on it.
pub fn file(
    compilation: &Compilation,
    mappings: &Mappings,
    companions: &Companions,
    diagrams: &Diagrams,
    name: &str,
) -> Option<Vec<u8>> {
    let site = LazyCell::new(|| Site::new(compilation, mappings, companions, diagrams));
    let text = match name {
        "index.html" => html::index(&site),
        _ if let Some((_, text)) = ASSETS.iter().find(|(own, _)| *own == name) => text.to_string(),
        "names.js" => search::names(&site),
        _ if name.ends_with(".html") => {
            html::page(&site, site.map.pages().iter().find(|page| page.file == name)?)
        }
        _ => {
            let image = companions.images().find(|image| image.address == name)?;
            return Some(image.bytes.clone());
        }
    };
    Some(text.into_bytes())
}
