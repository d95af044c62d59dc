//! How the STEP library is laid out: its layers, and the places of its files.

use std::path::Path;

use expressc_syntax::Name;

use crate::Role;

const LONG_FORM: &str = "_lf";

/// The layers of the library, as the names of its schemas tell them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// One of the two schemas of a module.
    Module(Role),
    /// A resource, or a schema outside STEP.
    Other,
    /// A long form.
    LongForm,
}

impl Layer {
    /// The layer of the schema with this name.
    pub fn of(schema: Name) -> Self {
        match Role::of(schema) {
            Some(role) => Self::Module(role),
            None if schema.lower().ends_with(LONG_FORM) => Self::LongForm,
            None => Self::Other,
        }
    }

    /// An ARM interfaces only ARMs, and a MIM no ARM.
    pub fn may_import(self, other: Self) -> bool {
        match self {
            Self::Module(Role::Arm) => other == self,
            Self::Module(Role::Mim) => other == self || other == Self::Other,
            Self::Other | Self::LongForm => true,
        }
    }

    /// The name of a schema in lower case, without the ending that tells its layer.
    pub fn stem(schema: Name) -> &'static str {
        let name = schema.lower();
        Role::of(schema).map_or(name.trim_end_matches("_schema"), |role| role.module_of(name))
    }
}

/// The role of the module's schema of which `schema` is the short or the long form.
pub(crate) fn role_in_either_form(schema: Name) -> Option<Role> {
    Role::of_lower_case(schema.lower().trim_end_matches(LONG_FORM))
}

/// The schema that belongs in `<folder>/<stem>.exp`. All three names are in lower case.
pub fn schema_at(folder: &str, stem: &str) -> Option<String> {
    match Role::of_file_stem(stem.strip_suffix(LONG_FORM).unwrap_or(stem)) {
        Some(_) => Some(format!("{folder}_{stem}")),
        None => (stem == folder).then(|| stem.to_owned()),
    }
}

/// Each folder and file stem, in lower case, for which [`schema_at`] gives `schema`.
pub fn places_of(schema: Name) -> impl Iterator<Item = (&'static str, &'static str)> {
    let name = schema.lower();
    let in_module = role_in_either_form(schema).map(|role| {
        let module = role.module_of(name.trim_end_matches(LONG_FORM));
        (module, &name[module.len() + 1..])
    });
    in_module.into_iter().chain([(name, name)])
}

/// Whether `file` is a long form or a concatenation, which only repeats the rest of a library.
pub fn is_derived_file(file: &Path) -> bool {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    stem.contains("concatenated")
        || stem.strip_suffix(LONG_FORM).and_then(Role::of_file_stem).is_some()
}
