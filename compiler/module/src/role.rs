//! The naming rule of application modules: the module `widget` has `Widget_arm` and `Widget_mim`.

use expressc_sema::{Model, SchemaId};
use expressc_syntax::Name;

/// Which of a module's two schemas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The application reference model, which states the requirements.
    Arm,
    /// The module interpreted model, in which data is exchanged.
    Mim,
}

impl Role {
    /// The two roles, in the order of a module's document.
    pub const BOTH: [Self; 2] = [Self::Arm, Self::Mim];

    /// The role of the schema with this name, if it is part of a module.
    pub fn of(schema: Name) -> Option<Self> {
        Self::of_lower_case(schema.lower())
    }

    pub(crate) fn of_lower_case(schema: &str) -> Option<Self> {
        Self::BOTH.into_iter().find(|role| schema.ends_with(role.suffix()))
    }

    /// The role of the schema in the file of a module that has this name, without `.exp`.
    pub fn of_file_stem(stem: &str) -> Option<Self> {
        Self::BOTH.into_iter().find(|role| role.file_stem().eq_ignore_ascii_case(stem))
    }

    /// The name of this schema of `module`.
    pub fn schema_name(self, module: &str) -> String {
        [module, self.suffix()].concat()
    }

    /// This schema of `module`, if it was compiled.
    pub fn schema(self, model: &Model, module: &str) -> Option<SchemaId> {
        model.schema_named(Name::existing(&self.schema_name(module))?)
    }

    /// The module in the name of a schema that has this role.
    pub fn module_of(self, schema: &str) -> &str {
        &schema[..schema.len() - self.suffix().len()]
    }

    /// The name of this schema's file in a module's folder, without `.exp`.
    pub fn file_stem(self) -> &'static str {
        &self.suffix()[1..]
    }

    /// The name of this schema's file in a module's folder.
    pub fn file_name(self) -> String {
        format!("{}.exp", self.file_stem())
    }

    fn suffix(self) -> &'static str {
        match self {
            Self::Arm => "_arm",
            Self::Mim => "_mim",
        }
    }
}

/// The name of the module that a schema is part of, in the schema's spelling.
pub fn module_name(model: &Model, schema: SchemaId) -> Option<&'static str> {
    let name = model[schema].name;
    Some(Role::of(name)?.module_of(name.as_str()))
}

/// The ARM and the MIM of the module that a schema is part of.
pub fn module_schemas(model: &Model, schema: SchemaId) -> Option<[Option<SchemaId>; 2]> {
    let name = module_name(model, schema)?;
    Some(Role::BOTH.map(|role| role.schema(model, name)))
}

/// A short form and its long form describe the same data.
pub fn spellings(name: &str) -> [Name; 2] {
    let upper = name.to_ascii_uppercase();
    let other = upper.strip_suffix("_LF").map_or_else(|| format!("{upper}_LF"), String::from);
    [Name::new(name), Name::new(&other)]
}
