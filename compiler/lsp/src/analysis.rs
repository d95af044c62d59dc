//! A project as it stands: its schemas, and the files beside them.

use std::ops::Deref;
use std::path::Path;

use expressc_driver::Compilation;
use expressc_mapping::Mappings;
use expressc_syntax::FileId;

pub(crate) struct Analysis {
    /// Its diagnostics include those of the mappings.
    pub(crate) compilation: Compilation,
    pub(crate) mappings: Mappings,
}

/// How much of a project is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// The inputs, and nothing beside them.
    Schemas,
    /// The inputs, and the files of the modules being edited. A project may have hundreds of others.
    OpenModules,
    /// All that is in the project's folder, so that every user of a name is there.
    Folder,
}

impl Deref for Analysis {
    type Target = Compilation;

    fn deref(&self) -> &Compilation {
        &self.compilation
    }
}

impl Analysis {
    /// A file beside the schemas has another id in each analysis.
    pub(crate) fn file_at(&self, path: &Path) -> Option<FileId> {
        self.sources.iter().find(|(_, source)| source.path() == path).map(|(file, _)| file)
    }
}

/// Whether the file at `path` is one of those beside schemas, such as a mapping.
pub(crate) fn is_companion(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["yaml", "yml", "xml"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}
