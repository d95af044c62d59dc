//! `expressc mapping`

use std::path::PathBuf;

use expressc_mapping::{Completed, Mappings, PathFinder};
use expressc_project::Purpose;
use expressc_syntax::count;
use serde_json::json;

use crate::console::{Console, Failure, Outcome};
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
    let console = context.console;
    let mut compilation = context.compile(&args.inputs.overrides(), Purpose::Answer)?;
    if let [from, to] = &args.path[..] {
        let finder = PathFinder::for_chosen(&compilation)?;
        let paths = finder.paths(finder.place(from)?, finder.place(to)?, args.count);
        let answer = || json!({ "kind": "paths", "from": from, "to": to, "paths": paths });
        if paths.is_empty() {
            let message = format!("no path leads from `{from}` to `{to}`\n");
            console.message(&message, answer);
            return Err(Failure::Faults);
        }
        return console.print(paths.join("\n\n") + "\n", answer);
    }
    let Completed { mappings, added } = Mappings::add_missing(&mut compilation)?;
    console.note(console.report(&compilation.sources, mappings.diagnostics()));
    print_added(console, &added, "new item")?;
    if added.is_empty() && !mappings.has_unreadable() {
        console.print_for_people("nothing lacks an entry\n")?;
    }
    Ok(())
}

/// Says of each file how many of `what` it has got, which its author must fill in.
pub(super) fn print_added(console: &Console, files: &[(PathBuf, usize)], what: &str) -> Outcome {
    for (path, entries) in files {
        let text = format!("{}: {} to fill in\n", path.display(), count(*entries, what));
        let object =
            || json!({ "kind": "added", "file": path.to_string_lossy(), "entries": entries });
        console.print(text, object)?;
    }
    Ok(())
}
