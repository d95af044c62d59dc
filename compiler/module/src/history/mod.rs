//! Change histories, from change files or from STEPmod's `module.xml`.

mod addition;
pub(crate) mod check;
mod to_yaml;
pub(crate) mod xml;
pub(crate) mod yaml;

pub use self::addition::{Told, versions_in, with_version, with_version_replaced};
pub(crate) use self::to_yaml::to_yaml;
use crate::{Prose, Text};

/// The key of each list of changes, in both formats.
const ACTIONS: [(&str, Action); 3] = [
    ("additions", Action::Added),
    ("modifications", Action::Modified),
    ("deletions", Action::Deleted),
];

/// The names that the change file of a mapping may have.
pub(crate) const MAPPING_CHANGES: [&str; 2] = ["mapping.changes.yaml", "mapping.changes.yml"];

/// Whether the change file at `path` is that of a mapping.
pub fn is_mapping_history(path: &std::path::Path) -> bool {
    path.file_name()
        .is_some_and(|name| MAPPING_CHANGES.iter().any(|it| name.eq_ignore_ascii_case(it)))
}

/// The versions of a module, apart from those of its two schemas.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct History {
    /// Of the module as a whole.
    pub general: Vec<Version>,
    /// Of its mapping.
    pub mapping: Vec<Version>,
    /// Of the long form of its ARM.
    pub arm_long_form: Vec<Version>,
    /// Of the long form of its MIM.
    pub mim_long_form: Vec<Version>,
}

/// What one version changed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Version {
    /// The number of the version.
    pub number: Text,
    /// What is said of it as a whole.
    pub description: Vec<Prose>,
    /// In the order written.
    pub changes: Vec<Change>,
}

/// What happened to a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// The declaration is new.
    Added,
    /// It, or its mapping, is different.
    Modified,
    /// The declaration is gone.
    Deleted,
}

/// One change. That of a mapping may have only a description.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// What happened.
    pub action: Action,
    /// The kind of declaration, such as `ENTITY` or `USE_FROM`.
    pub kind: Option<Text>,
    /// The declaration, or the other schema of an interface.
    pub name: Option<Text>,
    /// The items that an interface lists.
    pub interfaced_items: Vec<Text>,
    /// What is said of it.
    pub description: Vec<Prose>,
    /// Where the declaration was before.
    pub moved_from: Option<Move>,
    /// Where it is now.
    pub moved_to: Option<Move>,
}

/// The other end of a move.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Move {
    /// The schema; in `module.xml`, the module or the resource.
    pub schema: Text,
    /// The version of that schema.
    pub version: Option<Text>,
}

impl Version {
    /// The number of the version, if that is a whole one.
    fn whole_number(&self) -> Option<u32> {
        self.number.as_str().trim().parse().ok()
    }
}

impl Change {
    fn new(action: Action) -> Self {
        Self {
            action,
            kind: None,
            name: None,
            interfaced_items: Vec::new(),
            description: Vec::new(),
            moved_from: None,
            moved_to: None,
        }
    }
}
