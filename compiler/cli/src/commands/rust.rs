//! `expressc rust`

use std::path::{Path, PathBuf};

use expressc_driver::{Compilation, Config, Output};
use expressc_mapping::Additions;
use expressc_project::Purpose;
use expressc_rust::{CrateOptions, embedded_mappings};
use expressc_syntax::count;

use crate::console::Outcome;
use crate::context::Context;
use crate::inputs::Inputs;

/// Write a Rust crate that reads, changes, validates and writes the data of schemas
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc rust ifc4.exp --only IfcWall,IfcSlab -o ifc4")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder of the crate
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

/// What `rust` and `build` both take.
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Settings {
    /// The name of the crate [default: from the schema]
    #[arg(long, value_name = "NAME", help_heading = "Rust")]
    crate_name: Option<String>,
    /// The version of the crate [default: 0.1.0]
    #[arg(long, value_name = "VERSION", help_heading = "Rust")]
    crate_version: Option<String>,
    /// The licence of the crate, such as "MIT OR Apache-2.0"
    #[arg(long, value_name = "SPDX", help_heading = "Rust")]
    crate_license: Option<String>,
    /// What the crate is, in a sentence
    #[arg(long, value_name = "TEXT", help_heading = "Rust")]
    crate_description: Option<String>,
    /// Give typed access to just these entities and what they need; whole files still load and save
    #[arg(long, value_name = "ENTITY", value_delimiter = ',', help_heading = "Rust")]
    only: Vec<String>,
    /// Share the runtime of this generated crate or checkout, so that their models and views fit together
    #[arg(long, value_name = "DIR", help_heading = "Rust")]
    runtime_path: Option<PathBuf>,
    /// Make the crate fit into a Cargo workspace, and not be one of its own
    #[arg(long, help_heading = "Rust")]
    workspace_member: bool,
}

impl Settings {
    pub(crate) fn generate(
        &self,
        compilation: &mut Compilation,
        config: &Config,
        folder: &Path,
    ) -> Outcome<Output> {
        let mut options = CrateOptions::from_config(config)?;
        options.name = self.crate_name.clone().or(options.name);
        options.version = self.crate_version.clone().or(options.version);
        options.license = self.crate_license.clone().or(options.license);
        options.description = self.crate_description.clone().or(options.description);
        options.runtime_path = self.runtime_path.clone().or(options.runtime_path);
        options.workspace_member |= self.workspace_member;
        if !self.only.is_empty() {
            options.only.clone_from(&self.only);
        }
        options.mappings = embedded_mappings(compilation, &Additions::from_config(config)?)?;
        Ok(expressc_rust::generate_crate(compilation, &options, folder)?)
    }
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let mut compilation = context.compile(&args.inputs.overrides(), Purpose::Output)?;
    args.settings.generate(&mut compilation, &context.config, &args.output)?.write()?;
    let modules = count(compilation.roots().len(), "module");
    context
        .console
        .status(format_args!("Wrote a crate with {modules} into {}.", args.output.display()));
    Ok(())
}
