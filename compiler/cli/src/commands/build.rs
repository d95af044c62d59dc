//! `expressc build`

use std::path::{Path, PathBuf};

use expressc_diagram::Format;
use expressc_driver::{Config, Error, Output};
use expressc_serve::watch::{Watched, rerun};
use expressc_syntax::count;

use super::diagram;
use crate::console::{Console, Failure, Outcome};
use crate::context::Context;
use crate::inputs::Inputs;

/// Check schemas, then write their Rust crate, diagrams and documentation
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc build modules/widget -I stepmod/data -o out")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder that gets rust/, diagrams/ and doc/ [default: from expressc.toml]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Build again whenever a source changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    rust: super::rust::Settings,
}

impl Args {
    fn folder<'a>(&'a self, config: &'a Config) -> Result<&'a Path, Error> {
        self.output.as_deref().or(config.output.as_deref()).ok_or_else(|| {
            Error::new("there is no output folder")
                .help("name one with `-o DIR`, or set `output` in expressc.toml")
        })
    }
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    if !args.watch {
        return build(args, context);
    }
    let console = context.console;
    Ok(rerun(&|| watched(args), &|| build_and_wait(args, console), &|error| console.error(error))?)
}

fn watched(args: &Args) -> Result<Watched, Error> {
    let config = Config::find(Path::new(""))?;
    Ok(Watched::new(&config, &args.inputs.options(&config)?, Some(args.folder(&config)?)))
}

fn build_and_wait(args: &Args, console: &Console) {
    let outcome = Context::new(console).and_then(|context| build(args, &context));
    if let Err(Failure::Fatal(error)) = outcome {
        console.error(&error);
    }
    console.status("Watching for changes. Press Ctrl-C to stop.");
}

fn build(args: &Args, context: &Context<'_>) -> Outcome {
    let folder = args.folder(&context.config)?;
    let mut checked = context.compile_modules(&args.inputs)?;
    let diagrams = diagram::draw(&mut checked.compilation, context)?;
    let compilation = &checked.compilation;
    let mut outputs = vec![
        args.rust.generate(compilation, &folder.join("rust"))?,
        Format::Svg.output_of_schemas(&diagrams, &compilation.chosen, &folder.join("diagrams"))?,
    ];
    let site = super::doc::output(&checked, &diagrams, context, &folder.join("doc"));
    let is_faulty = site.is_none() || checked.has_errors;
    outputs.extend(site);
    Output::write_all(&outputs)?;
    context.console.status(format_args!(
        "Built {} into {}.",
        count(compilation.chosen.len(), "schema"),
        folder.display()
    ));
    if is_faulty { Err(Failure::Faults) } else { Ok(()) }
}
