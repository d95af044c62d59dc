//! Runs every check of a project. A new one is added here, and so reaches all who ask.

use std::ops::Deref;
use std::path::{Path, PathBuf};

use expressc_diagram::{Diagrams, Layouts};
use expressc_doc::{Baseline, Companions};
use expressc_driver::{Compilation, Config, Error, Output};
use expressc_mapping::{Additions, Mappings};
use expressc_sema::Detail;
use expressc_syntax::Diagnostic;
use expressc_validate::tests_folder;

/// How much of what lies beside the schemas is read and checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    /// All of it.
    Everything,
    /// All that is in these folders.
    Folders(Vec<PathBuf>),
    /// The files of modules, which may use the names of declarations, without their prose and figures.
    Uses,
    /// Only the schemas.
    Schemas,
}

/// A project as it stands. It dereferences to its schemas.
pub struct Analysis {
    /// The schemas. Its sources include the files beside them.
    pub compilation: Compilation,
    /// The mappings, and the other files of modules.
    pub mappings: Mappings,
    /// The prose, and its pictures.
    pub companions: Companions,
    /// The layout files and page hints.
    pub layouts: Layouts,
    /// The figures drawn so far. At first they are those that had to be drawn to be checked.
    pub diagrams: Diagrams,
    /// All that is wrong with any of these, at the levels that the options set.
    pub diagnostics: Vec<Diagnostic>,
    /// A mistake in `expressc.toml` that only the model could show. The figures are drawn without its hints.
    pub settings_error: Option<Error>,
    /// The findings of this crate's own lints.
    own_findings: Vec<Diagnostic>,
}

impl Analysis {
    pub(crate) fn new(
        mut compilation: Compilation,
        config: &Config,
        extent: &Extent,
    ) -> Result<Self, Error> {
        // Each reader works on the chosen schemas, so those are narrowed while it runs.
        let chosen = compilation.chosen.clone();
        let is_read = |folder: &Path| match extent {
            Extent::Everything | Extent::Uses => true,
            Extent::Folders(folders) => folders.iter().any(|wanted| wanted == folder),
            Extent::Schemas => false,
        };
        let mut read = chosen.clone();
        read.retain(|&schema| compilation.path_of(schema).parent().is_some_and(is_read));
        compilation.chosen = read;

        let mut mappings = Mappings::read(&mut compilation)?;
        // The site shows the MIM form of each example.
        if compilation.options.detail == Detail::Everything && matches!(extent, Extent::Everything)
        {
            let has_examples =
                |compilation: &Compilation, arm| tests_folder(compilation, arm).is_dir();
            mappings.lower_where(
                &mut compilation,
                &Additions::from_config(config)?,
                has_examples,
            )?;
        }
        let no_hints = Config::default();
        let (companions, config) = match extent {
            Extent::Everything | Extent::Folders(_) => {
                (Companions::new(&compilation, mappings.modules()), config)
            }
            Extent::Uses | Extent::Schemas => {
                compilation.chosen.clear();
                (Companions::default(), &no_hints)
            }
        };
        let (layouts, settings_error) = match Layouts::read(config, &mut compilation) {
            Ok(layouts) => (layouts, None),
            Err(error) => (Layouts::read(&no_hints, &mut compilation)?, Some(error)),
        };
        let own_findings = crate::publish::check(&compilation, config)?;
        let diagrams = layouts.draw_guided(&compilation);
        compilation.chosen = chosen;

        let diagnostics = Vec::new();
        let mut analysis = Self {
            compilation,
            mappings,
            companions,
            layouts,
            diagrams,
            diagnostics,
            settings_error,
            own_findings,
        };
        analysis.diagnostics = analysis.current_diagnostics();
        Ok(analysis)
    }

    /// The diagnostics, with those of the layouts and figures as they are after any edits.
    pub fn current_diagnostics(&self) -> Vec<Diagnostic> {
        [
            &self.compilation.diagnostics,
            self.mappings.diagnostics(),
            self.companions.diagnostics(),
            &self.own_findings,
            self.layouts.diagnostics(),
            &self.diagrams.warnings(),
        ]
        .concat()
    }

    /// Whether no error keeps the figures from showing the schemas as their layouts say.
    pub fn has_whole_figures(&self) -> bool {
        !self.compilation.has_errors() && !has_errors(self.layouts.diagnostics())
    }

    /// Whether no error would leave the site without something that an author wrote.
    pub fn has_whole_site(&self) -> bool {
        self.has_whole_figures()
            && !self.mappings.has_unreadable()
            && !has_errors(self.companions.diagnostics())
    }

    /// Draws the chosen schemas that have no figures yet. `on_drawn` is called after each.
    pub fn draw_all(&mut self, on_drawn: &(dyn Fn() + Sync)) {
        self.layouts.draw_rest(&self.compilation, &mut self.diagrams, on_drawn);
    }

    /// The documentation site for `folder`, with the figures drawn so far.
    pub fn site(&self, folder: &Path) -> Output {
        self.site_since(None, folder)
    }

    /// The documentation site for `folder`, with marks on what differs from `baseline`.
    pub fn site_since(&self, baseline: Option<&Baseline<'_>>, folder: &Path) -> Output {
        let Self { compilation, mappings, companions, diagrams, .. } = self;
        let mut output = Output::new(folder, "doc");
        expressc_doc::generate_with(
            compilation,
            mappings,
            companions,
            diagrams,
            baseline,
            &mut output,
        );
        output
    }
}

impl Deref for Analysis {
    type Target = Compilation;

    fn deref(&self) -> &Compilation {
        &self.compilation
    }
}

fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
