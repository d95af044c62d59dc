//! All that the pages are made from.

use expressc_diagram::Diagrams;
use expressc_driver::{Compilation, Descriptions};
use expressc_mapping::Mappings;
use expressc_module::module_name;
use expressc_sema::{ItemId, Model, SchemaId, Tagged, Target};
use expressc_syntax::Span;
use rustc_hash::FxHashMap;

use crate::Companions;
use crate::prose::{Aside, Block, asciidoc, plain};
use crate::sitemap::{Page, Sitemap};

pub(crate) struct Site<'a> {
    pub(crate) compilation: &'a Compilation,
    pub(crate) model: &'a Model,
    pub(crate) mappings: &'a Mappings,
    pub(crate) companions: &'a Companions,
    pub(crate) diagrams: &'a Diagrams,
    pub(crate) map: Sitemap<'a>,
    remarks: Descriptions<'a>,
    users: FxHashMap<ItemId, Vec<ItemId>>,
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
        let (map, remarks) = (Sitemap::new(model), Descriptions::new(compilation));
        Self {
            compilation,
            model,
            mappings,
            companions,
            diagrams,
            map,
            remarks,
            users: users(model),
        }
    }

    pub(crate) fn is_chosen(&self, schema: SchemaId) -> bool {
        self.compilation.chosen.binary_search(&schema).is_ok()
    }

    /// Whether a page is about a chosen schema, and not merely about one that is imported.
    pub(crate) fn is_own(&self, page: &Page) -> bool {
        page.schemas().any(|schema| self.is_chosen(schema))
    }

    /// The declarations whose text names `item`.
    pub(crate) fn users(&self, item: ItemId) -> &[ItemId] {
        self.users.get(&item).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn title(&self, page: &Page) -> String {
        let tagged = page.schemas().flat_map(|schema| self.front_matter(schema, "__title")).next();
        let from_name = |schema| match module_name(self.model, schema) {
            Some(name) => name.replace('_', " "),
            None => self.model[schema].name.to_string(),
        };
        tagged
            .map(str::to_owned)
            .or_else(|| page.schemas().next().map(from_name))
            .unwrap_or_default()
    }

    /// The remarks tagged `schema.<block>`.
    pub(crate) fn front_matter(&self, schema: SchemaId, block: &str) -> Vec<&'a str> {
        let remarks = self.remarks.tagged(Tagged::Schema(schema)).iter();
        remarks.filter(|remark| remark.block == Some(block)).map(|it| it.text.trim()).collect()
    }

    /// From tagged remarks, or else from STEPmod's descriptions, or else from the remarks next to `written`.
    pub(crate) fn description(&self, subject: Tagged, written: Option<Span>) -> Vec<Block> {
        let remarks = self.remarks.tagged(subject);
        let mut blocks: Vec<Block> = remarks
            .iter()
            .filter(|remark| remark.block.is_none())
            .flat_map(|remark| asciidoc::parse(remark.text))
            .collect();
        if blocks.is_empty() {
            blocks.extend_from_slice(self.companions.description(subject));
        }
        if let Some(span) = written.filter(|_| blocks.is_empty()) {
            blocks = plain::parse(&self.remarks.touching(span).join("\n"));
        }
        for remark in remarks {
            let content = || asciidoc::parse(remark.text);
            match remark.block {
                Some("__note") => blocks.push(Block::Aside(Aside::Note, content())),
                Some("__example") => blocks.push(Block::Aside(Aside::Example, content())),
                Some("__figure" | "__table") => blocks.extend(content()),
                _ => {}
            }
        }
        blocks
    }

    /// The version string, or else the identifier in a remark just above the schema.
    pub(crate) fn object_identifier(&self, schema: SchemaId) -> Option<&'a str> {
        let (syntax, sources) = (&self.model[schema].syntax, &self.compilation.sources);
        if let Some(version) = &syntax.version {
            return Some(version);
        }
        let remarks = self.compilation.remarks(syntax.span.file);
        let mut start = syntax.span.at_start();
        let above = remarks[..remarks.partition_point(|remark| remark.span < start)].iter().rev();
        let mut adjacent = above.take_while(|remark| {
            let between = remark.span.at_end().to(start);
            start = remark.span.at_start();
            sources.text(between).trim().is_empty()
        });
        adjacent.find_map(|remark| {
            let text = sources.text(remark.span);
            text[text.find("{ iso")?..].split_inclusive('}').next()
        })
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
