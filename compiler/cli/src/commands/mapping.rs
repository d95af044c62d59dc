//! `expressc mapping`

use expressc_driver::{Level, Lints};
use expressc_mapping::{Mappings, PathFinder};
use expressc_syntax::count;

use crate::console::{Failure, Outcome};
use crate::context::Context;
use crate::inputs::Inputs;

/// Help to write a module's mapping
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("task").required(true),
    after_help = "Examples:\n  expressc mapping widget --add\n  expressc mapping widget -I stepmod/data --path product_definition product.name"
)]
pub(crate) struct Args {
    /// Add an entry, to be filled in, for everything that has none
    #[arg(long, group = "task")]
    add: bool,
    /// Print the shortest reference paths between two MIM elements, each a name or `entity.attribute`
    #[arg(long, group = "task", num_args = 2, value_names = ["FROM", "TO"], action = clap::ArgAction::Set)]
    path: Vec<String>,
    /// How many paths to print at most
    #[arg(long, value_name = "N", default_value_t = 5, conflicts_with = "add")]
    count: usize,
    #[command(flatten)]
    inputs: Inputs,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let mut options = args.inputs.options(&context.config)?;
    // Warnings would bury the answer.
    options.lints.set(Lints::WARNINGS, Level::Allow);
    let mut compilation = context.compile_with(&options)?;
    let console = context.console;
    if let [from, to] = &args.path[..] {
        let finder = PathFinder::for_chosen(&compilation)?;
        let paths = finder.paths(finder.place(from)?, finder.place(to)?, args.count);
        if paths.is_empty() {
            console.messages(&format!("no path leads from `{from}` to `{to}`\n"));
            return Err(Failure::Faults);
        }
        return console.print(paths.join("\n\n") + "\n");
    }
    let mappings = Mappings::read(&mut compilation)?;
    let reported = console.report(&compilation.sources, mappings.diagnostics());
    if mappings.has_unreadable() {
        return reported;
    }
    let added = mappings.add_missing(&compilation)?;
    for (path, entries) in &added {
        console.print(format!(
            "{}: {} to fill in\n",
            path.display(),
            count(*entries, "new item")
        ))?;
    }
    if added.is_empty() {
        console.print("nothing lacks an entry\n")?;
    }
    reported
}
