//! All that the pages are made from.

use expressc_diagram::{Diagrams, Figure};
use expressc_driver::{Compilation, Descriptions};
use expressc_mapping::Mappings;
use expressc_module::{Role, module_name};
use expressc_sema::{ItemId, Model, SchemaId, Target};
use rustc_hash::FxHashMap;

use crate::Companions;
use crate::companions::Examples;
use crate::since::Since;
use crate::sitemap::{Page, Sitemap};
use crate::texts::{TITLE_TAG, Texts, title_case};

pub(crate) struct Site<'a> {
    pub(crate) compilation: &'a Compilation,
    pub(crate) model: &'a Model,
    pub(crate) mappings: &'a Mappings,
    pub(crate) companions: &'a Companions,
    pub(crate) examples: &'a Examples,
    pub(crate) texts: Texts<'a>,
    pub(crate) map: Sitemap<'a>,
    diagrams: &'a Diagrams,
    users: FxHashMap<ItemId, Vec<ItemId>>,
    /// What to mark, if anything.
    pub(crate) since: Option<Since<'a>>,
}

impl<'a> Site<'a> {
    pub(crate) fn new(
        compilation: &'a Compilation,
        mappings: &'a Mappings,
        companions: &'a Companions,
        diagrams: &'a Diagrams,
    ) -> Self {
        let model = &compilation.model;
        model.prepare_references();
        let texts = Texts::new(compilation, &companions.written, Descriptions::new(compilation));
        let (map, users) = (Sitemap::new(model), users(model));
        Self {
            compilation,
            model,
            mappings,
            companions,
            examples: companions.examples(compilation, mappings),
            texts,
            map,
            diagrams,
            users,
            since: None,
        }
    }

    pub(crate) fn is_chosen(&self, schema: SchemaId) -> bool {
        self.compilation.chosen.binary_search(&schema).is_ok()
    }

    /// Whether a page is about a chosen schema, and not merely about one that is interfaced.
    pub(crate) fn is_own(&self, page: &Page) -> bool {
        page.schemas().any(|schema| self.is_chosen(schema))
    }

    /// The declarations whose text names `item`.
    pub(crate) fn users(&self, item: ItemId) -> &[ItemId] {
        self.users.get(&item).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn title(&self, page: &Page) -> String {
        let schema = page.first;
        let tagged = self.texts.front_matter(schema, TITLE_TAG).first().copied();
        let title = tagged.or(module_name(self.model, schema));
        title.map_or_else(|| self.model[schema].name.to_string(), title_case)
    }

    /// The figures of a schema. One that is only interfaced has none.
    pub(crate) fn figures(&self, schema: SchemaId) -> &'a [Figure] {
        self.diagrams.get(schema).map_or(&[], |diagram| &diagram.figures)
    }

    pub(crate) fn figure_id(&self, schema: SchemaId, file_stem: &str) -> String {
        format!("{}-{file_stem}", self.model[schema].name.lower())
    }

    /// The address and the label of the figure at `position` among those of `schema`.
    pub(crate) fn figure_link(
        &self,
        schema: SchemaId,
        position: usize,
    ) -> Option<(String, String)> {
        let id = self.figure_id(schema, &self.figures(schema).get(position)?.file_stem());
        let annex = match Role::of(self.model[schema].name) {
            Some(Role::Arm) => 'C',
            Some(Role::Mim) => 'D',
            None => 'A',
        };
        Some((
            format!("{}#{id}", self.map.file(schema)),
            format!("Figure {annex}.{}", position + 1),
        ))
    }
}

fn users(model: &Model) -> FxHashMap<ItemId, Vec<ItemId>> {
    let mut users: FxHashMap<ItemId, Vec<ItemId>> = FxHashMap::default();
    for &user in model.schemas().flat_map(|schema| &model[schema].items) {
        for reference in model.references_in(model.span(user)) {
            let Target::Item(used) = reference.target else { continue };
            let known = users.entry(used).or_default();
            if used != user && known.last() != Some(&user) {
                known.push(user);
            }
        }
    }
    users
}
