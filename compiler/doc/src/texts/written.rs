//! The prose and the histories in the files beside the schemas.

use expressc_driver::Compilation;
use expressc_module::{Modules, Version};
use expressc_sema::{SchemaId, Tagged};
use rustc_hash::FxHashMap;

use super::module::{self, ModuleFile};
use crate::prose::{Block, stepmod};

/// What the files beside the schemas say.
#[derive(Debug, Default)]
pub(crate) struct Written {
    pub(crate) descriptions: FxHashMap<Tagged, Vec<Block>>,
    /// Each list of versions with what it is about. Those of a whole module go with its last schema.
    pub(crate) histories: FxHashMap<SchemaId, Vec<(String, Vec<Version>)>>,
    /// What each `module.xml` says, by the first schema of its module.
    pub(crate) modules: FxHashMap<SchemaId, ModuleFile>,
}

impl Written {
    pub(crate) fn new(compilation: &Compilation, modules: &Modules) -> Self {
        let mut written = Self::default();
        for (_, description) in modules.descriptions() {
            let Some(subject) = description.subject else { continue };
            let blocks = stepmod::parse(&description.content);
            written.descriptions.entry(subject).or_default().extend(blocks);
        }
        for module in modules.iter() {
            let Some(schema) = module.arm.or(module.mim) else { continue };
            // They follow those of the schemas.
            written.histories.insert(module.mim.unwrap_or(schema), module::histories(module));
            written
                .modules
                .extend(module.document.iter().map(|file| (schema, ModuleFile::new(file))));
        }
        for &schema in &compilation.chosen {
            let own =
                (compilation.model[schema].name.to_string(), modules.history(schema).to_vec());
            written.histories.entry(schema).or_default().insert(0, own);
        }
        written
    }
}
