//! What the files beside a schema add to its documentation.

mod images;
mod module;

use std::collections::BTreeMap;

use expressc_driver::{Compilation, Error};
use expressc_module::{Modules, Version};
use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::Diagnostic;
use rustc_hash::FxHashMap;

use self::images::Image;
use self::module::ModuleFile;
use crate::prose::{self, Block, asciidoc, stepmod};

/// The descriptions, documents and histories of the chosen schemas with their prose parsed, and the
/// images that it shows.
#[derive(Debug, Default)]
pub struct Companions {
    descriptions: FxHashMap<Tagged, Vec<Block>>,
    /// Each list of versions with what it is about. Those of a whole module go with its first schema.
    histories: FxHashMap<SchemaId, Vec<(String, Vec<Version>)>>,
    /// By the ARM.
    modules: FxHashMap<SchemaId, ModuleFile>,
    /// By the schema and the name that its descriptions use.
    images: BTreeMap<(SchemaId, String), Image>,
    diagnostics: Vec<Diagnostic>,
}

impl Companions {
    /// Reads those of the chosen schemas, adding the files to the compilation's sources.
    pub fn read(compilation: &mut Compilation) -> Result<Self, Error> {
        let modules = Modules::read(compilation, &compilation.chosen.clone())?;
        let mut companions = Self::new(compilation, &modules)?;
        companions.diagnostics.extend_from_slice(modules.diagnostics());
        compilation.options.lints.apply(&mut companions.diagnostics);
        Ok(companions)
    }

    /// The same from files that have been read, and whose faults have been reported.
    #[doc(hidden)]
    pub fn new(compilation: &Compilation, modules: &Modules) -> Result<Self, Error> {
        let mut companions = Self::default();
        for (schema, description) in modules.descriptions() {
            let Some(subject) = description.subject else { continue };
            let blocks = stepmod::parse(&description.content);
            companions.read_images(compilation, *schema, &blocks)?;
            companions.descriptions.entry(subject).or_default().extend(blocks);
        }
        for module in modules.iter() {
            let Some(schema) = module.arm.or(module.mim) else { continue };
            companions.histories.insert(schema, module::histories(module));
            if let Some((arm, document)) = module.arm.zip(module.document.as_ref()) {
                let file = ModuleFile::new(document);
                companions.read_images(compilation, arm, &file.scope)?;
                companions.modules.insert(arm, file);
            }
        }
        for &schema in &compilation.chosen {
            let own =
                (compilation.model[schema].name.to_string(), modules.history(schema).to_vec());
            companions.histories.entry(schema).or_default().push(own);
            companions.read_remark_images(compilation, schema)?;
        }
        Ok(companions)
    }

    /// What is wrong with the files.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn description(&self, subject: Tagged) -> &[Block] {
        self.descriptions.get(&subject).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn history(&self, schema: SchemaId) -> &[(String, Vec<Version>)] {
        self.histories.get(&schema).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn module(&self, arm: SchemaId) -> Option<&ModuleFile> {
        self.modules.get(&arm)
    }

    pub(crate) fn image(&self, schema: SchemaId, name: &str) -> Option<&Image> {
        self.images.get(&(schema, name.to_owned()))
    }

    pub(crate) fn images(&self) -> impl Iterator<Item = &Image> {
        self.images.values()
    }

    fn read_remark_images(
        &mut self,
        compilation: &Compilation,
        schema: SchemaId,
    ) -> Result<(), Error> {
        let file = compilation.model[schema].syntax.span.file;
        let bodies =
            compilation.remarks(file).iter().map(|it| it.body(compilation.sources[file].text()));
        bodies
            .filter(|body| body.contains("image::"))
            .try_for_each(|body| self.read_images(compilation, schema, &asciidoc::parse(body)))
    }

    fn read_images(
        &mut self,
        compilation: &Compilation,
        schema: SchemaId,
        blocks: &[Block],
    ) -> Result<(), Error> {
        for name in prose::images(blocks) {
            let image = Image::read(compilation, schema, name)?;
            self.images.extend(image.map(|image| ((schema, name.to_owned()), image)));
        }
        Ok(())
    }
}
