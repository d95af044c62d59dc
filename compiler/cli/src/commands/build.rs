//! `expressc build`

use std::path::{Path, PathBuf};

use expressc_diagram::Format;
use expressc_driver::{Config, Error, Output};
use expressc_project::watch::{Watched, rerun};
use expressc_syntax::count;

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
    Ok(rerun(&|| watched(args, console), &|| build_and_wait(args, console), &|error| {
        console.error(error)
    })?)
}

fn watched(args: &Args, console: &Console) -> Result<Watched, Error> {
    let context = Context::new(console)?;
    let project = context.project(&args.inputs.overrides())?;
    Ok(project.watched().without_output(args.folder(&context.config)?))
}

fn build_and_wait(args: &Args, console: &Console) {
    console.note(
        Context::new(console).map_err(Failure::from).and_then(|context| build(args, &context)),
    );
    console.status("Watching for changes. Press Ctrl-C to stop.");
}

fn build(args: &Args, context: &Context<'_>) -> Outcome {
    let console = context.console;
    let folder = args.folder(&context.config)?;
    let mut analysis = super::doc::analyse_and_draw(&args.inputs, context)?;
    let mut outputs = vec![
        args.rust.generate(&mut analysis.compilation, &context.config, &folder.join("rust"))?,
        Format::Svg.output_of_schemas(
            &analysis.diagrams,
            &analysis.chosen,
            &folder.join("diagrams"),
        )?,
    ];
    if analysis.has_whole_site() || console.keep_going(&analysis.options).is_ok() {
        outputs.push(analysis.site(&folder.join("doc")));
    }
    Output::write_all(&outputs)?;
    let schemas = count(analysis.chosen.len(), "schema");
    console.status(format_args!("Built {schemas} into {}.", folder.display()));
    Ok(())
}
