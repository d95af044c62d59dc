//! The arguments that say what to compile.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use expressc_driver::{Encoding, LintLevels};
use expressc_project::Overrides;
use expressc_syntax::Edition;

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
#[derive(clap::Args, Clone)]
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
#[derive(clap::Args, Clone)]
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
    pub(crate) fn overrides(&self) -> Overrides {
        self.settings.overrides(&self.paths)
    }
}

impl Settings {
    pub(crate) fn overrides(&self, inputs: &[PathBuf]) -> Overrides {
        let Self { libraries, schemas, text, keep_going, allow, warn, deny } = self.clone();
        let lints = LintLevels { allow, warn, deny };
        Overrides { libraries, schemas, keep_going, lints, ..text.overrides(inputs) }
    }
}

impl Text {
    pub(crate) fn overrides(&self, inputs: &[PathBuf]) -> Overrides {
        let Self { edition, encoding } = *self;
        Overrides { inputs: inputs.to_vec(), edition, encoding, ..Overrides::default() }
    }
}
