//! The pictures that descriptions show, which are copied into the site.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use expressc_driver::codes::CANNOT_RUN;
use expressc_driver::{Error, portable_name};
use expressc_sema::SchemaId;
use expressc_syntax::{Diagnostic, Span, all_closest};
use rustc_hash::FxHashMap;

use super::passages::Passage;
use crate::codes;
use crate::prose::{self, Inline, Node};
use crate::sitemap::spelled_out;
use crate::texts::{TITLE_TAG, Texts};

const EXTENSIONS: [&str; 6] = ["gif", "jpeg", "jpg", "png", "svg", "webp"];

#[derive(Debug, Default)]
pub(super) struct Pictures {
    /// The images, by their addresses.
    images: BTreeMap<String, Image>,
    /// The address of each picture, by the place where its name is written.
    addresses: FxHashMap<Span, String>,
}

#[derive(Debug)]
pub(crate) struct Image {
    /// The path of the image in the site.
    pub(crate) address: String,
    pub(crate) bytes: Vec<u8>,
    /// The file that it was read from.
    pub(crate) path: PathBuf,
    /// The path that the description of `schema` writes.
    pub(crate) name: String,
    schema: SchemaId,
}

impl Image {
    /// Whether a description of `schema` names it by a path that stays in the schema's folder.
    pub(crate) fn is_beside(&self, schema: SchemaId) -> bool {
        self.schema == schema && self.name.split('/').all(|step| !["", ".", ".."].contains(&step))
    }
}

impl Pictures {
    pub(super) fn read(
        texts: &Texts<'_>,
        passages: &[Passage],
        findings: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut wanted: BTreeMap<SchemaId, Vec<(&str, Span)>> = BTreeMap::new();
        for passage in passages {
            prose::walk(&passage.blocks, &mut |node| {
                if let Node::Inline(Inline::Picture { file, at, .. }) = node {
                    wanted.entry(passage.schema).or_default().push((file, *at));
                }
            });
        }
        let mut pictures = Self::default();
        for (schema, names) in wanted {
            let folders = PictureFolders::new(texts, schema);
            let folder = portable_name(texts.compilation.model[schema].name.lower());
            for (name, at) in names {
                let address = format!("images/{folder}/{}", portable_name(&spelled_out(name)));
                if !pictures.images.contains_key(&address) {
                    match folders.read(name, at) {
                        Ok((path, bytes)) => {
                            let name = name.replace('\\', "/").trim_start_matches("./").into();
                            let image =
                                Image { address: address.clone(), bytes, path, name, schema };
                            pictures.images.insert(address.clone(), image);
                        }
                        Err(finding) => {
                            findings.push(*finding);
                            continue;
                        }
                    }
                }
                pictures.addresses.insert(at, address);
            }
        }
        pictures
    }

    pub(super) fn address_at(&self, at: Span) -> Option<&str> {
        self.addresses.get(&at).map(String::as_str)
    }

    pub(super) fn images(&self) -> impl Iterator<Item = &Image> {
        self.images.values()
    }
}

/// Where the pictures of one schema may lie.
struct PictureFolders {
    /// The folders to search, in order of precedence.
    folders: Vec<PathBuf>,
    /// The folders in which a picture must lie, with all links resolved. No file from elsewhere is published.
    roots: Vec<PathBuf>,
}

impl PictureFolders {
    fn new(texts: &Texts<'_>, schema: SchemaId) -> Self {
        let (compilation, options) = (texts.compilation, &texts.compilation.options);
        let own = folder_of(compilation.path_of(schema));
        let given =
            options.inputs.iter().chain(&options.libraries).filter_map(|path| folder_of(path));
        let mut roots: Vec<PathBuf> = own.iter().cloned().chain(given).collect();

        // STEPmod has `resource_docs/<document>` beside `resources/<schema>`.
        let beside =
            own.iter().filter_map(|own| Some(own.ancestors().nth(2)?.join("resource_docs")));
        let below = roots
            .iter()
            .flat_map(|root| ["resource_docs", "data/resource_docs"].map(|name| root.join(name)));
        let resource_docs: Vec<PathBuf> = beside.chain(below).collect();
        let mut documents: Vec<PathBuf> =
            resource_docs.iter().flat_map(|folder| entries(folder)).collect();
        documents.retain(|document| document.is_dir());
        let (titles, name) =
            (texts.front_matter(schema, TITLE_TAG), compilation.model[schema].name);
        documents.sort_by_cached_key(|document| {
            let outline = fs::read(document.join("resource.xml")).unwrap_or_default();
            let is_own = titles.iter().any(|title| document.ends_with(title))
                || String::from_utf8_lossy(&outline)
                    .contains(&format!("name=\"{}\"", name.lower()));
            !is_own
        });
        roots.extend(resource_docs);
        Self { folders: own.into_iter().chain(documents).collect(), roots }
    }

    /// The file that `name` stands for, and its content.
    fn read(&self, name: &str, at: Span) -> Result<(PathBuf, Vec<u8>), Box<Diagnostic>> {
        let path = self.find(name, at)?;
        let bytes = fs::read(&path).map_err(|error| {
            Diagnostic::new(CANNOT_RUN, at, Error::io("read", &path, &error).to_string())
        })?;
        Ok((path, bytes))
    }

    fn find(&self, name: &str, at: Span) -> Result<PathBuf, Box<Diagnostic>> {
        let warning = |problem: &str| {
            Diagnostic::new(codes::MISSING_PICTURE, at, format!("the picture `{name}` {problem}"))
        };
        let relative = PathBuf::from(name.replace('\\', "/"));
        if name.contains(':') || relative.has_root() {
            let warning = warning("is not a file of the project");
            return Err(warning.help("keep a copy beside the schema, and give its name").into());
        }
        let mut found =
            self.folders.iter().filter_map(|folder| in_any_case(&folder.join(&relative)));
        let Some(path) = found.find_map(|path| path.canonicalize().ok()) else {
            let files = self.folders.iter().flat_map(|folder| entries(folder));
            let names: Vec<String> =
                files.filter_map(|file| Some(file.file_name()?.to_str()?.into())).collect();
            let warning = warning("is not found")
                .label("looked for beside the schema and in `resource_docs`");
            return Err(warning
                .suggest_any(all_closest(name, names.iter().map(String::as_str)))
                .into());
        };
        if !self.roots.iter().any(|root| path.starts_with(root)) {
            return Err(
                warning("lies outside the inputs and the libraries, and is not published").into()
            );
        }
        if !(is_picture(&relative) && is_picture(&path)) {
            let kinds = expressc_syntax::list(EXTENSIONS.map(str::to_ascii_uppercase), "or");
            return Err(warning(&format!("is not a {kinds} file, and is not published")).into());
        }
        Ok(path)
    }
}

/// `path` if it is a folder, or else the folder that holds it, with all links resolved.
fn folder_of(path: &Path) -> Option<PathBuf> {
    let folder = if path.is_dir() { path.to_owned() } else { path.with_file_name(".") };
    folder.canonicalize().ok()
}

fn is_picture(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// The files and folders in `folder`, sorted.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// Names that were written on Windows often differ from their files in letter case.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    if path.is_file() {
        return Some(path.to_owned());
    }
    let name = path.file_name()?;
    let is_meant =
        |entry: &PathBuf| entry.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
    entries(path.parent()?).into_iter().find(is_meant).filter(|path| path.is_file())
}
