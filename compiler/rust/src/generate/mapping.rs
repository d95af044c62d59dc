//! The Rust module that converts between the models of an application module's ARM and MIM.

use expressc_driver::{Compilation, Error, portable_name};
use expressc_mapping::Additions;
use expressc_module::{Role, module_name, module_schemas};
use expressc_sema::SchemaId;

use super::NOTICE;

/// The mappings in the view of an ARM, as a crate embeds them.
#[derive(Clone, Debug)]
pub struct EmbeddedMapping {
    pub(super) module: &'static str,
    pub(super) arm: SchemaId,
    pub(super) mim: SchemaId,
    bytes: Vec<u8>,
}

/// One for each module that has a mapping, and whose ARM and MIM both get a Rust module.
pub fn embedded_mappings(
    compilation: &mut Compilation,
    additions: &Additions,
) -> Result<Vec<EmbeddedMapping>, Error> {
    let (roots, mut all) = (compilation.roots(), Vec::new());
    for &root in &roots {
        let model = &compilation.model;
        if let (Some(Role::Arm), Some(module), Some([Some(arm), Some(mim)])) =
            (Role::of(model[root].name), module_name(model, root), module_schemas(model, root))
            && roots.contains(&mim)
        {
            let mut lowered = expressc_mapping::lower(compilation, arm, mim, additions)?;
            // The crate must not depend on where its sources were.
            for entry in &mut lowered.specification.entries {
                let parts: Vec<_> = entry.file.rsplit(['/', '\\']).take(2).collect();
                entry.file = parts.into_iter().rev().collect::<Vec<_>>().join("/");
            }
            let bytes = lowered.specification.to_bytes();
            all.extend((!lowered.specification.entries.is_empty()).then_some(EmbeddedMapping {
                module,
                arm,
                mim,
                bytes,
            }));
        }
    }
    all.sort_by_key(|mapping| mapping.module);
    Ok(all)
}

impl EmbeddedMapping {
    /// The files of the Rust module `name`. `arm` and `mim` are those of the two schemas.
    pub(super) fn files(&self, name: &str, arm: &str, mim: &str) -> [(String, Vec<u8>); 2] {
        let stem = portable_name(name);
        let text = format!(
            "// {NOTICE}

//! Runs the mapping between [`{arm}`](super::{arm}) and [`{mim}`](super::{mim}).

use expressc_runtime as rt;

static MAPPING: rt::glue::DecodedMapping = rt::glue::DecodedMapping::new();
const BYTES: &[u8] = include_bytes!(\"{stem}.mapping\");

/// The ARM instances that the mapping recovers. `mim` may be a model of any schema that has the entities of the MIM.
pub fn to_arm(mim: &rt::Store) -> rt::Conversion<super::{arm}::Model> {{
    rt::glue::to_arm(&MAPPING, BYTES, mim)
}}

/// The MIM instances that stand for those of an ARM model. The notices list each mandatory attribute that no path sets.
pub fn to_mim(arm: &super::{arm}::Model) -> rt::Conversion<super::{mim}::Model> {{
    rt::glue::to_mim(&MAPPING, BYTES, arm)
}}
"
        );
        [(format!("{stem}.rs"), text.into_bytes()), (format!("{stem}.mapping"), self.bytes.clone())]
    }
}
