//! Adds an empty remark for each text that the document lacks, by applying the fixes that an editor offers.

use std::collections::BTreeMap;
use std::path::PathBuf;

use expressc_doc::STUB_LINTS;
use expressc_driver::{Error, Level, Lints, Rewrite, retry_on_conflict};
use expressc_sema::Detail;
use expressc_syntax::{FileId, Fix};

use crate::{Analysis, Extent, Project};

/// What came of [`Project::add_stubs`].
pub struct AddedStubs {
    /// The project as it was before.
    pub analysis: Analysis,
    /// Each file that was changed, with the number of its new remarks.
    pub files: Vec<(PathBuf, usize)>,
}

impl Project {
    /// Changes nothing after an error that could hide a description.
    pub fn add_stubs(&mut self) -> Result<AddedStubs, Error> {
        // A project that denies these lints must still get its stubs.
        self.options.lints = Lints::default();
        STUB_LINTS.iter().for_each(|lint| self.options.lints.set(lint.id(), Level::Warn));
        retry_on_conflict(|| {
            let analysis = self.analyse(&Extent::Everything, Detail::Diagnostics)?;
            if analysis.chosen.iter().all(|&it| analysis.model[it].in_library)
                && !analysis.has_errors()
            {
                let error = Error::new("these schemas are in a library, which is never changed");
                return Err(error.help("name their files as inputs"));
            }
            let files =
                if analysis.has_whole_site() { apply_fixes(&analysis)? } else { Vec::new() };
            Ok(AddedStubs { analysis, files })
        })
    }
}

fn apply_fixes(analysis: &Analysis) -> Result<Vec<(PathBuf, usize)>, Error> {
    let mut warnings: Vec<_> =
        analysis.diagnostics.iter().filter(|it| STUB_LINTS.contains(&it.code)).collect();
    // Stubs for one place keep the order of their subjects, with the table of short names last.
    warnings.sort_by_key(|it| it.code == expressc_doc::codes::SHORT_NAME);
    let mut by_file: BTreeMap<FileId, Vec<&Fix>> = BTreeMap::new();
    for fix in warnings.into_iter().flat_map(|warning| &warning.fixes) {
        by_file.entry(fix.span.file).or_default().push(fix);
    }
    let (mut rewrite, mut files) = (Rewrite::default(), Vec::new());
    for (file, mut fixes) in by_file {
        fixes.dedup();
        fixes.sort_by_key(|fix| fix.span);
        let path = analysis.sources[file].path();
        let old = analysis.reopen(path)?;
        let (mut text, mut copied) = (String::new(), 0);
        for fix in &fixes {
            text.extend([&old.text()[copied..fix.span.range().start], &fix.replacement]);
            copied = fix.span.range().end;
        }
        rewrite.edit(&old, &(text + &old.text()[copied..]))?;
        files.push((path.to_owned(), fixes.len()));
    }
    rewrite.commit().map(|_| files)
}
