//! What every command that compiles schemas starts from.

use std::path::Path;

use expressc_doc::Companions;
use expressc_driver::{Compilation, Config, Level, Lints, Options};
use expressc_mapping::Mappings;

use crate::console::{Console, Outcome};
use crate::inputs::Inputs;

pub(crate) struct Context<'a> {
    pub(crate) console: &'a Console,
    pub(crate) config: Config,
}

/// Schemas with all that lies beside them. Their faults have been reported.
pub(crate) struct Checked {
    pub(crate) compilation: Compilation,
    pub(crate) mappings: Mappings,
    pub(crate) companions: Companions,
    pub(crate) has_errors: bool,
}

impl<'a> Context<'a> {
    pub(crate) fn new(console: &'a Console) -> Outcome<Self> {
        Ok(Self { console, config: Config::find(Path::new(""))? })
    }

    /// Compiles and reports. Fails after errors, unless told to keep going.
    pub(crate) fn compile(&self, inputs: &Inputs) -> Outcome<Compilation> {
        self.compile_with(&inputs.options(&self.config)?)
    }

    /// The same, and checks what lies beside the schemas too. Its faults are reported, but do not fail this call.
    pub(crate) fn compile_modules(&self, inputs: &Inputs) -> Outcome<Checked> {
        let checked = self.check(inputs)?;
        if checked.compilation.has_errors() {
            self.console.keep_going(&checked.compilation.options)?;
        }
        Ok(checked)
    }

    /// Reports on schemas, their mappings and their descriptions. No fault in them fails this call.
    pub(crate) fn check(&self, inputs: &Inputs) -> Outcome<Checked> {
        let mut compilation = expressc_driver::compile(&inputs.options(&self.config)?)?;
        let mappings = Mappings::read(&mut compilation)?;
        let companions = Companions::new(&compilation, mappings.modules())?;
        let all = [&compilation.diagnostics, mappings.diagnostics(), companions.diagnostics()];
        let has_errors = self.console.report(&compilation.sources, &all.concat()).is_err();
        Ok(Checked { compilation, mappings, companions, has_errors })
    }

    /// The same as [`Self::compile`] without warnings, for the commands that are about data.
    pub(crate) fn compile_quietly(&self, inputs: &Inputs) -> Outcome<Compilation> {
        let mut options = inputs.options(&self.config)?;
        options.lints = Lints::default();
        options.lints.set(Lints::WARNINGS, Level::Allow);
        self.compile_with(&options)
    }

    pub(crate) fn compile_with(&self, options: &Options) -> Outcome<Compilation> {
        let compilation = expressc_driver::compile(options)?;
        self.console.report_before_output(
            &compilation.sources,
            &compilation.diagnostics,
            options,
        )?;
        Ok(compilation)
    }
}
