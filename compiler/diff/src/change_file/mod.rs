//! A diff as change files, in the form that the EXPRESS Language Foundation's JSON Schema gives.

mod draft;
mod wording;

use std::path::Path;

use expressc_driver::{
    Compilation, Encoding, Error, Rewrite, SourceFile, Sources, TextFile, retry_on_conflict,
};
use expressc_module::yaml::write::{block_list, flow, scalar};
use expressc_module::{Told, versions_in, with_version, with_version_replaced};
use expressc_syntax::{Diagnostic, FileId};
use serde_json::Value;

use self::wording::{Lists, without_empty_lists};
use crate::{Action, Diff, MappingDiff, SchemaDiff};

/// The changes of one schema or mapping, as a version of a change file.
#[derive(Debug)]
pub struct NewVersion {
    /// The schema or the module.
    subject: &'static str,
    /// The number of the version. Without one, it takes that of the draft, or else the next.
    pub number: Option<u32>,
    /// The number of the old version, which is no draft any more.
    pub earlier_number: Option<u32>,
    /// The number that it gets in a file that has no version yet.
    first_number: u32,
    lists: Lists,
}

/// What came of adding versions to a change file.
#[derive(Debug)]
pub enum Addition {
    /// The file has one more now.
    Added,
    /// The draft of the file is up to date now.
    Refreshed,
    /// The file had it already.
    Known,
    /// The file has these errors, and is left as it is.
    Malformed(Sources, Vec<Diagnostic>),
}

/// Why a version cannot be added to a change file.
enum Refusal {
    /// The file has errors.
    Malformed(Vec<Diagnostic>),
    /// The file has that version already.
    Taken(u32),
    /// The layout of the file is one that cannot be added to.
    Layout,
}

impl Diff {
    /// A change file for each schema, as the documents of one YAML stream.
    pub fn to_yaml(&self) -> String {
        self.schemas.iter().map(|schema| NewVersion::of_schema(schema).to_yaml()).collect()
    }

    /// Leaves only the schemas that the change file at `path` goes with, if its name says which those are.
    #[doc(hidden)]
    pub fn keep_for(&mut self, path: &Path, new: &Compilation) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let stem = name.split(".changes.").next().unwrap_or_default();
        let is_beside = |&schema: &_| {
            new.path_of(schema).file_stem().is_some_and(|own| own.eq_ignore_ascii_case(stem))
        };
        let mut meant: Vec<_> = new.chosen.iter().copied().filter(is_beside).collect();
        let folder = |path: &Path| path.with_file_name(".").canonicalize().ok();
        if meant.iter().any(|&schema| folder(new.path_of(schema)) == folder(path)) {
            meant.retain(|&schema| folder(new.path_of(schema)) == folder(path));
        }
        let names: Vec<_> = meant.into_iter().map(|schema| new.model[schema].name).collect();
        self.schemas.retain(|schema| names.is_empty() || names.contains(&schema.name));
    }
}

impl NewVersion {
    /// The changes of a schema, under the number of its object identifier.
    pub fn of_schema(schema: &SchemaDiff) -> Self {
        Self {
            subject: schema.name.as_str(),
            number: schema.version,
            earlier_number: schema.earlier_version,
            first_number: if schema.action == Action::Added { 1 } else { 2 },
            lists: wording::of_schema(schema),
        }
    }

    /// The changes of a mapping, under the number of the ARM's object identifier.
    pub fn of_mapping(mapping: &MappingDiff<'_>) -> Self {
        let [earlier_number, number] = mapping.versions;
        Self {
            subject: mapping.module,
            number,
            earlier_number,
            first_number: 2,
            lists: wording::of_mapping(mapping),
        }
    }

    /// A new change file.
    pub fn to_yaml(&self) -> String {
        let version = block_list(&[self.numbered(self.number.unwrap_or(self.first_number))]);
        format!("---\nschema: {}\nversions:\n{version}", scalar(&self.subject.into()))
    }

    fn numbered(&self, number: u32) -> Value {
        without_empty_lists([("version", number.into())].into_iter().chain(self.lists.clone()))
    }

    /// The change file `source` with this version, and what that did to it.
    /// `published` is the text of the file on the old side, if that is known.
    fn written_into(
        &self,
        source: &str,
        published: Option<&str>,
    ) -> Result<(String, Addition), Refusal> {
        let known =
            versions_in(FileId::default(), source, self.subject).map_err(Refusal::Malformed)?;
        let last = known.iter().max_by_key(|told| told.number);
        let number = match last {
            _ if let Some(number) = self.number => number,
            Some(last) if self.is_draft(last, published) => last.number,
            Some(last) => last.number.saturating_add(1),
            None => self.first_number,
        };
        let fresh = self.numbered(number);
        let Some(told) = known.iter().find(|told| told.number == number) else {
            let block = block_list(std::slice::from_ref(&fresh));
            let text = with_version(source, self.subject, &block, &flow(&fresh));
            return Ok((text.ok_or(Refusal::Layout)?, Addition::Added));
        };
        let before = draft::to_value(&told.node);
        let after = draft::merged(&before, &fresh);
        if after == before {
            return Ok((source.into(), Addition::Known));
        }
        if last.is_some_and(|last| last.number > number)
            || self.was_published(number, published) == Some(true)
        {
            return Err(Refusal::Taken(number));
        }
        let block = block_list(std::slice::from_ref(&after));
        let text = with_version_replaced(source, self.subject, told, &block, &flow(&after));
        Ok((text.ok_or(Refusal::Layout)?, Addition::Refreshed))
    }

    /// Whether the old side has the version `number`, if it says.
    fn was_published(&self, number: u32, published: Option<&str>) -> Option<bool> {
        if let Some(earlier) = self.earlier_number {
            return Some(earlier >= number);
        }
        let versions = versions_in(FileId::default(), published?, self.subject).ok()?;
        Some(versions.iter().any(|it| it.number >= number))
    }

    /// If the old side does not say, the last version is a draft if it tells of these very changes.
    fn is_draft(&self, last: &Told, published: Option<&str>) -> bool {
        let told = draft::to_value(&last.node);
        let fresh = self.numbered(last.number);
        let tells_the_same = draft::merged(&told, &fresh) == told;
        self.was_published(last.number, published)
            .map_or(tells_the_same || draft::has_same_start(&told, &fresh), |it| !it)
    }
}

/// Adds `versions` to the change file at `path`, which need not exist, and keeps what it has.
/// `published` is that file on the old side, where it need not exist either.
pub fn add_to(
    path: &Path,
    versions: &[NewVersion],
    published: Option<&Path>,
    code_page: Option<Encoding>,
) -> Result<Addition, Error> {
    let refusal =
        |reason: &str| Error::new(format!("cannot add to `{}`: {reason}", path.display()));
    let published = published.and_then(|path| TextFile::read_or_new(path, code_page).ok());
    retry_on_conflict(|| {
        let old = TextFile::read_or_new(path, code_page).map_err(|cause| cause.into_error(path))?;
        let mut text = old.text().to_owned();
        let mut addition = Addition::Refreshed;
        for version in versions {
            match version.written_into(&text, published.as_ref().map(TextFile::text)) {
                Ok((new, Addition::Added)) => (text, addition) = (new, Addition::Added),
                Ok((new, _)) => text = new,
                Err(Refusal::Malformed(errors)) => {
                    let mut sources = Sources::default();
                    sources.add(SourceFile::new(path, text));
                    return Ok(Addition::Malformed(sources, errors));
                }
                Err(Refusal::Taken(number)) => {
                    return Err(refusal(&format!(
                        "it has another version {number} of `{}`",
                        version.subject
                    ))
                    .help("raise the version in the object identifier, or use `--as-version`"));
                }
                Err(Refusal::Layout) => {
                    return Err(refusal("its layout leaves no place for a version")
                        .help("paste in what `--format yaml` prints"));
                }
            }
        }
        let mut rewrite = Rewrite::default();
        rewrite.edit(&old, &text)?;
        Ok(if rewrite.commit()?.is_empty() { Addition::Known } else { addition })
    })
}
