//! Lays a command line over the settings of a project.

use std::path::PathBuf;

use expressc_driver::{Config, Encoding, Error, LintLevels, Lints, Options};
use expressc_syntax::{Edition, closest};

use crate::codes;

/// What one run asks for beyond `expressc.toml`. The default asks for nothing.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// The inputs to work on in place of the project's, which become libraries.
    pub inputs: Vec<PathBuf>,
    /// Libraries that come before the project's.
    pub libraries: Vec<PathBuf>,
    /// The schemas to work on in place of the project's.
    pub schemas: Vec<String>,
    /// Which words are reserved.
    pub edition: Option<Edition>,
    /// The code page of files that are not Unicode.
    pub encoding: Option<Encoding>,
    /// Whether to make all that can be made in spite of errors.
    pub keep_going: bool,
    /// Levels that win over the project's.
    pub lints: LintLevels,
}

impl Overrides {
    /// The options of the run. The libraries of `EXPRESS_PATH` come last.
    pub fn options(&self, config: &Config) -> Result<Options, Error> {
        let mut options = config.options.clone();
        if !self.inputs.is_empty() {
            let project = std::mem::replace(&mut options.inputs, self.inputs.clone());
            options.libraries.splice(0..0, project.into_iter().filter(|path| path.exists()));
        }
        if !self.inputs.is_empty() || !self.schemas.is_empty() {
            options.schemas.clone_from(&self.schemas);
        }
        let from_environment = std::env::var_os("EXPRESS_PATH").unwrap_or_default();
        options.libraries.splice(0..0, self.libraries.iter().cloned());
        options
            .libraries
            .extend(std::env::split_paths(&from_environment).filter(|path| path.exists()));
        options.edition = self.edition.unwrap_or(options.edition);
        options.encoding = self.encoding.or(options.encoding);
        options.keep_going |= self.keep_going;
        options.lints.set_together(&self.lints);
        check_lint_names(&options.lints)?;
        Ok(options)
    }
}

fn check_lint_names(lints: &Lints) -> Result<(), Error> {
    let mut known = vec![Lints::WARNINGS];
    for code in codes::all() {
        known.extend(
            code.lint_name().into_iter().flat_map(|name| [name, code.id()]).chain(code.group()),
        );
    }
    match lints.names().find(|name| !known.iter().any(|known| known.eq_ignore_ascii_case(name))) {
        Some(unknown) => Err(Error::new(format!("there is no lint named `{unknown}`"))
            .help("`expressc explain` lists them")
            .suggest(closest(unknown, known))),
        None => Ok(()),
    }
}
