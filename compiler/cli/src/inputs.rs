//! The arguments that say what to compile.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use expressc_driver::{Config, Encoding, Error, Level, Lints, Options};
use expressc_syntax::{Edition, closest};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Inputs {
    /// Schema files, folders to search for *.exp, or schemas.yml manifests [default: from expressc.toml]
    #[arg(value_name = "INPUT")]
    pub(crate) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) settings: Settings,
}

/// All but the inputs themselves, for commands that name those in another way.
#[derive(clap::Args, Default)]
#[group(skip)]
pub(crate) struct Settings {
    /// A library, of which only the schemas reached are compiled [env: EXPRESS_PATH]
    #[arg(short = 'I', long = "library", value_name = "DIR", help_heading = "Schemas")]
    libraries: Vec<PathBuf>,
    /// Work on this schema, from the inputs or a library [default: all in the inputs]
    #[arg(long = "schema", value_name = "NAME", help_heading = "Schemas")]
    schemas: Vec<String>,
    #[command(flatten)]
    text: Text,
    /// Report every error, then make all that can be made, with the damage marked
    #[arg(long, help_heading = "Schemas")]
    keep_going: bool,
    /// Turn a lint off
    #[arg(long, value_name = "LINT", value_delimiter = ',', help_heading = "Messages")]
    allow: Vec<String>,
    /// Turn a lint on
    #[arg(long, value_name = "LINT", value_delimiter = ',', help_heading = "Messages")]
    warn: Vec<String>,
    /// Make a lint an error, or with `warnings` every one that is on
    #[arg(long, value_name = "LINT", value_delimiter = ',', help_heading = "Messages")]
    deny: Vec<String>,
}

/// How to read a file, for commands that resolve nothing.
#[derive(clap::Args, Default)]
#[group(skip)]
pub(crate) struct Text {
    /// The edition of EXPRESS; 1 frees the words that edition 2 reserved [default: 2]
    #[arg(long, help_heading = "Schemas", value_parser = edition_parser())]
    edition: Option<Edition>,
    /// The code page of files that are not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", help_heading = "Schemas")]
    encoding: Option<Encoding>,
}

fn edition_parser() -> impl TypedValueParser<Value = Edition> {
    let edition = |number: String| if number == "1" { Edition::First } else { Edition::Second };
    PossibleValuesParser::new(["1", "2"]).map(edition)
}

impl Inputs {
    pub(crate) fn options(&self, config: &Config) -> Result<Options, Error> {
        self.settings.options(&self.paths, config)
    }
}

impl Settings {
    /// The names after `--schema`.
    pub(crate) fn schemas(&self) -> &[String] {
        &self.schemas
    }

    /// The command line laid over the project's settings.
    pub(crate) fn options(&self, inputs: &[PathBuf], config: &Config) -> Result<Options, Error> {
        let mut options = self.text.options(inputs, config);
        options.keep_going |= self.keep_going;
        if !self.schemas.is_empty() {
            options.schemas.clone_from(&self.schemas);
        }
        let from_environment = std::env::var_os("EXPRESS_PATH").unwrap_or_default();
        options.libraries.splice(0..0, self.libraries.iter().cloned());
        options
            .libraries
            .extend(std::env::split_paths(&from_environment).filter(|path| path.exists()));
        for (lints, level) in
            [(&self.warn, Level::Warn), (&self.allow, Level::Allow), (&self.deny, Level::Deny)]
        {
            for lint in lints {
                options.lints.set(lint, level);
            }
        }
        check_lint_names(&options.lints)?;
        Ok(options)
    }
}

impl Text {
    pub(crate) fn options(&self, inputs: &[PathBuf], config: &Config) -> Options {
        let mut options = config.options.clone();
        if !inputs.is_empty() {
            // The rest of the project is still there to be imported.
            let project = std::mem::replace(&mut options.inputs, inputs.to_vec());
            options.libraries.splice(0..0, project.into_iter().filter(|path| path.exists()));
            options.schemas.clear();
        }
        options.edition = self.edition.unwrap_or(options.edition);
        options.encoding = self.encoding.or(options.encoding);
        options
    }
}

fn check_lint_names(lints: &Lints) -> Result<(), Error> {
    let codes = crate::codes::all();
    let known = || {
        codes
            .iter()
            .filter_map(|code| {
                Some([code.lint_name()?, code.id(), code.group().unwrap_or(code.id())])
            })
            .flatten()
            .chain([Lints::WARNINGS])
    };
    let Some(unknown) =
        lints.names().find(|name| !known().any(|known| known.eq_ignore_ascii_case(name)))
    else {
        return Ok(());
    };
    let error = Error::new(format!("there is no lint named `{unknown}`"))
        .help("`expressc explain` lists them");
    Err(error.suggest(closest(unknown, known())))
}
