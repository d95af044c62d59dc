//! Asks the project, and prints what it finds.

use std::path::Path;

use expressc_driver::{Compilation, Config, Error};
use expressc_project::{Analysis, Detail, Earlier, Extent, Overrides, Project, Purpose};

use crate::console::{Console, Outcome};
use crate::inputs::Inputs;

pub(crate) struct Context<'a> {
    pub(crate) console: &'a Console,
    pub(crate) config: Config,
}

impl<'a> Context<'a> {
    pub(crate) fn new(console: &'a Console) -> Result<Self, Error> {
        Ok(Self { console, config: Config::find(Path::new(""))? })
    }

    pub(crate) fn project(&self, overrides: &Overrides) -> Result<Project, Error> {
        Ok(Project::new(self.config.clone(), overrides.options(&self.config)?))
    }

    /// Compiles and reports. Fails after errors, unless told to keep going.
    pub(crate) fn compile(&self, overrides: &Overrides, purpose: Purpose) -> Outcome<Compilation> {
        let compilation = self.project(overrides)?.compile(purpose)?;
        let Compilation { sources, diagnostics, options, .. } = &compilation;
        self.console.report_before_output(sources, diagnostics, options)?;
        Ok(compilation)
    }

    /// Like [`Self::compile`], for work on each schema by itself. Those that an error reaches are left out.
    pub(crate) fn compile_sound(
        &self,
        overrides: &Overrides,
        purpose: Purpose,
    ) -> Outcome<Compilation> {
        let mut compilation = self.project(overrides)?.compile(purpose)?;
        let Compilation { sources, diagnostics, options, chosen, .. } = &compilation;
        if let Err(failure) = self.console.report_before_output(sources, diagnostics, options) {
            compilation.chosen =
                chosen.iter().copied().filter(|&root| !compilation.reaches_error(root)).collect();
            if compilation.chosen.is_empty() {
                return Err(failure);
            }
        }
        Ok(compilation)
    }

    /// Compiles the version that `old` names and the one that `overrides` name, and reports on both.
    pub(crate) fn compile_versions(
        &self,
        old: &Path,
        overrides: &Overrides,
        purpose: Purpose,
    ) -> Outcome<(Earlier, [Compilation; 2])> {
        let mut earlier = Earlier::new(old, &self.config, overrides)?;
        let mut later = self.project(overrides)?;
        let (old, new) = rayon::join(|| earlier.compile(purpose), || later.compile(purpose));
        let (old, new) = (old?, new?);
        self.report_earlier(&earlier, &old)?;
        self.console.report_before_output(&new.sources, &new.diagnostics, &new.options)?;
        Ok((earlier, [old, new]))
    }

    pub(crate) fn report_earlier(&self, earlier: &Earlier, old: &Compilation) -> Outcome {
        match old.diagnostics.is_empty() {
            true => Ok(()),
            false => self.console.report_before_output(
                &earlier.sources(old),
                &old.diagnostics,
                &old.options,
            ),
        }
    }

    /// Checks the whole project and reports. Its errors fail the run in the end, but not this call.
    pub(crate) fn analyse(&self, inputs: &Inputs, detail: Detail) -> Outcome<Analysis> {
        let mut analysis =
            self.project(&inputs.overrides())?.analyse(&Extent::Everything, detail)?;
        let outcome = self.console.report(&analysis.sources, &analysis.diagnostics);
        self.console.fail_later(outcome, &analysis.options);
        analysis.settings_error.take().map_or(Ok(analysis), |error| Err(error.into()))
    }
}
