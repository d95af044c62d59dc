//! Tells the files of a project apart by their names.

use std::path::Path;

use expressc_driver::Config;

/// The part that a file plays in a project.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// EXPRESS text.
    Schema,
    /// `expressc.toml`
    Settings,
    /// A mapping, descriptions, a change file, a layout or a manifest.
    Companion,
    /// A picture that a description may show.
    Picture,
    /// A Part 21 file, which may be an example.
    Data,
}

const EXTENSIONS: [(FileKind, &[&str]); 4] = [
    (FileKind::Schema, &["exp"]),
    (FileKind::Companion, &["toml", "yaml", "yml", "xml"]),
    (FileKind::Picture, &["gif", "jpeg", "jpg", "png", "svg", "webp"]),
    (FileKind::Data, &["stp", "step", "p21", "ifc"]),
];

impl FileKind {
    /// Nothing for a file that is read only if it is named as an input, and then as a schema.
    pub fn of(path: &Path) -> Option<Self> {
        if path.ends_with(Config::FILE_NAME) {
            return Some(Self::Settings);
        }
        let extension = path.extension()?;
        let mut kinds = EXTENSIONS.into_iter();
        let found =
            kinds.find(|(_, known)| known.iter().any(|it| extension.eq_ignore_ascii_case(it)));
        found.map(|(kind, _)| kind)
    }

    /// The extensions of all kinds, in lower case.
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        EXTENSIONS.into_iter().flat_map(|(_, extensions)| extensions).copied()
    }
}
