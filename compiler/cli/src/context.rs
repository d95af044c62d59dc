//! What every command that compiles schemas starts from.

use std::path::Path;

use expressc_driver::{Compilation, Config, Options};
use expressc_mapping::Mappings;

use crate::console::{Console, Outcome};
use crate::inputs::Inputs;

pub(crate) struct Context<'a> {
    pub(crate) console: &'a Console,
    pub(crate) config: Config,
}

impl<'a> Context<'a> {
    pub(crate) fn new(console: &'a Console) -> Outcome<Self> {
        Ok(Self { console, config: Config::find(Path::new(""))? })
    }

    /// Compiles and reports. Fails after errors, unless told to keep going.
    pub(crate) fn compile(&self, inputs: &Inputs) -> Outcome<Compilation> {
        self.compile_with(&inputs.options(&self.config)?)
    }

    /// The same, and checks the mappings too. Their faults are reported, but do not fail this call.
    pub(crate) fn compile_with_mappings(
        &self,
        inputs: &Inputs,
    ) -> Outcome<(Compilation, Mappings)> {
        let (compilation, mappings) = self.check(inputs)?;
        if compilation.has_errors() {
            self.console.keep_going(&compilation.options)?;
        }
        Ok((compilation, mappings))
    }

    /// Reports on schemas and their mappings. No fault in them fails this call.
    pub(crate) fn check(&self, inputs: &Inputs) -> Outcome<(Compilation, Mappings)> {
        let mut compilation = expressc_driver::compile(&inputs.options(&self.config)?)?;
        let mappings = Mappings::read(&mut compilation)?;
        let _ = self.console.report(
            &compilation.sources,
            &[&compilation.diagnostics, mappings.diagnostics()].concat(),
        );
        Ok((compilation, mappings))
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
