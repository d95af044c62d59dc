//! Makes the edits of one `expressc layout`, and saves the layout files.

use std::path::PathBuf;

use expressc_driver::{Compilation, Config, Error, Rewrite};
use expressc_syntax::Diagnostic;

use super::{Edit, Layouts, Move, PageId};

/// What to do to the layouts of the chosen schemas, in the order of the fields. The default only saves them.
#[derive(Clone, Debug, Default)]
pub struct Update {
    /// Whether to lay everything out again, even over a damaged file.
    pub resets_all: bool,
    /// Whether to take the pages and places from STEPmod's image maps.
    pub imports: bool,
    /// The pages to lay out again. They need one chosen schema.
    pub pages_to_reset: Vec<PageId>,
    /// The boxes to move.
    pub moves: Vec<Move>,
    /// Whether to close the gaps in the numbers of pages and references.
    pub renumbers: bool,
}

/// What came of an [`Update`].
#[derive(Debug)]
pub struct Updated {
    /// What is wrong with the layout files and the new figures. After an error nothing is written.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that have changed.
    pub written: Vec<PathBuf>,
}

impl Update {
    /// Reads the layout files, edits them and writes them. If another run writes one meanwhile, the
    /// edits are made on top of that.
    pub fn save(&self, config: &Config, compilation: &mut Compilation) -> Result<Updated, Error> {
        compilation.retry_on_conflict(|compilation| {
            let mut layouts = Layouts::read(config, compilation)?;
            let diagnostics = self.edit(&mut layouts, compilation)?;
            let mut rewrite = Rewrite::default();
            if !has_errors(&diagnostics) {
                for schema in layouts.changed_files(compilation) {
                    rewrite
                        .edit(&compilation.reopen(layouts.path(schema))?, &layouts.text(schema))?;
                }
            }
            Ok(Updated { diagnostics, written: rewrite.commit()? })
        })
    }

    /// Stops at the first step that has an error.
    fn edit(
        &self,
        layouts: &mut Layouts,
        compilation: &mut Compilation,
    ) -> Result<Vec<Diagnostic>, Error> {
        if self.resets_all {
            layouts.edit_all(compilation, &Edit::Reset)?;
        }
        let mut diagnostics = layouts.diagnostics().to_vec();
        if self.imports && !has_errors(&diagnostics) {
            diagnostics.extend(layouts.import(compilation)?);
        }
        if has_errors(&diagnostics) {
            return Ok(diagnostics);
        }
        for &page in &self.pages_to_reset {
            let [schema] = compilation.chosen[..] else {
                return Err(
                    Error::new("`--page` needs one schema").help("choose it with `--schema`")
                );
            };
            layouts.edit(compilation, schema, &Edit::ResetPage(page))?;
        }
        layouts.move_boxes(compilation, &self.moves)?;
        // A box that has just been moved pushes no other away.
        let last = match self.moves.is_empty() {
            _ if self.renumbers => Edit::Renumber,
            true => Edit::Update,
            false => Edit::Save,
        };
        diagnostics.extend(layouts.edit_all(compilation, &last)?);
        Ok(diagnostics)
    }
}

fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
