//! The parts of a module's document that the pages show.

use expressc_module::{Document, Module, Version};

use crate::prose::{Block, stepmod};

#[derive(Debug)]
pub(crate) struct ModuleFile {
    /// Its number in ISO 10303.
    pub(crate) part: Option<String>,
    pub(crate) version: Option<String>,
    pub(crate) scope: Vec<Block>,
    /// Each with its definition.
    pub(crate) terms: Vec<(String, Vec<Block>)>,
    /// Each MIM entity with its short name.
    pub(crate) short_names: Vec<(String, String)>,
}

impl ModuleFile {
    pub(super) fn new(document: &Document) -> Self {
        let terms = document.terms.iter().map(|term| {
            let definition = term.definition.iter().flat_map(stepmod::parse).collect();
            (stepmod::words(term.name.as_str()), definition)
        });
        let short_names = document.short_names.iter();
        Self {
            part: document.property("part").map(|text| text.as_str().into()),
            version: document.property("version").map(|text| text.as_str().into()),
            scope: scope(document),
            terms: terms.collect(),
            short_names: short_names
                .map(|short| (short.entity.as_str().into(), short.name.as_str().into()))
                .collect(),
        }
    }
}

fn scope(document: &Document) -> Vec<Block> {
    let mut blocks: Vec<Block> = document.purpose.iter().flat_map(stepmod::parse).collect();
    for (lists, lead) in
        [(&document.in_scope, "In scope:"), (&document.out_of_scope, "Out of scope:")]
    {
        blocks.extend(lists.iter().flat_map(|list| [Block::text(lead), stepmod::list(list)]));
    }
    blocks
}

/// The versions that belong to neither schema, each list with what it is about.
pub(super) fn histories(module: &Module) -> Vec<(String, Vec<Version>)> {
    let history = &module.history;
    let lists = [
        ("Module", &history.general),
        ("Mapping", &history.mapping),
        ("ARM long form", &history.arm_long_form),
        ("MIM long form", &history.mim_long_form),
    ];
    lists.map(|(subject, versions)| (subject.into(), versions.clone())).into()
}
