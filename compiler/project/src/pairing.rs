//! Compiles the two schemas between which some data is to be converted.

use expressc_driver::{Compilation, Error};
use expressc_module::{Role, spellings};
use expressc_sema::SchemaId;
use expressc_syntax::{Name, list};

use crate::{Project, Purpose};

/// An ARM, and the schema of the data on the other side of its mappings.
pub struct Pairing {
    /// It also has the MIM of the ARM's module, if there is one.
    pub compilation: Compilation,
    /// The ARM.
    pub arm: SchemaId,
    /// A MIM, or a protocol.
    pub mim: SchemaId,
    /// Whether the data is of `mim`.
    pub is_to_arm: bool,
}

impl Project {
    /// For data whose header has `named` in FILE_SCHEMA. A schema in the options overrides that.
    pub fn pair(mut self, named: &[&str], target: &str) -> Result<Pairing, Error> {
        let chosen = std::mem::take(&mut self.options.schemas);
        let named = if chosen.is_empty() {
            named.to_vec()
        } else {
            chosen.iter().map(String::as_str).collect()
        };
        let available = self.compiler.schema_names()?;
        let find = |name: &str| spellings(name).into_iter().find(|it| available.contains(it));
        let target = find(target).ok_or_else(|| {
            let names = available.iter().map(|name| name.as_str());
            Error::new(format!("there is no schema `{target}` in the inputs or libraries"))
                .suggest(expressc_syntax::closest(target, names))
        })?;
        let source = named.iter().find_map(|name| find(name)).ok_or_else(|| {
            let problem = match named[..] {
                [] => "the header names no schema in FILE_SCHEMA".into(),
                _ => format!(
                    "the data is of {}, which is not among the schemas given",
                    list(&named, "and")
                ),
            };
            Error::new(problem)
                .help("give its file with `--express`, or name another with `--schema`")
        })?;
        let is_to_arm = Role::of(target) == Some(Role::Arm);
        if is_to_arm == (Role::of(source) == Some(Role::Arm)) {
            let problem = match is_to_arm {
                true => format!("both `{source}` and `{target}` are ARMs"),
                false => format!("neither `{source}` nor `{target}` is an ARM"),
            };
            return Err(Error::new(problem).help("a mapping leads from an ARM to a MIM, and back"));
        }
        let (arm, mim) = if is_to_arm { (target, source) } else { (source, target) };
        let own_mim = Some(Name::new(&Role::Mim.schema_name(Role::Arm.module_of(arm.as_str()))))
            .filter(|it| available.contains(it) && *it != mim);
        self.options.schemas =
            [arm, mim].into_iter().chain(own_mim).map(|name| name.to_string()).collect();
        let compilation = self.compile(Purpose::Data)?;
        let id = |name: Name| {
            compilation
                .model
                .schema_named(name)
                .ok_or_else(|| Error::new(format!("the schema `{name}` cannot be read")))
        };
        Ok(Pairing { arm: id(arm)?, mim: id(mim)?, is_to_arm, compilation })
    }
}
