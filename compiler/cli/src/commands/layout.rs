//! `expressc layout`

use expressc_diagram::{Edit, Layouts, Move, PageId};
use expressc_driver::{Error, Needs, write_file};
use expressc_syntax::count;

use crate::console::Outcome;
use crate::context::Context;
use crate::inputs::Inputs;

/// Save where the boxes of the figures stand, and move them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  expressc layout modules/widget -I stepmod/data
  expressc layout modules/widget/arm.exp -I stepmod/data --move Widget=1:200,40")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Put the top left corner of a box there. PAGE is a number, or `schema`
    #[arg(long = "move", value_name = "NAME=PAGE:X,Y")]
    moves: Vec<Move>,
    /// Take the pages and places from STEPmod's image maps beside the schemas
    #[arg(long)]
    import: bool,
    /// Lay out again, even over a damaged file
    #[arg(long)]
    reset: bool,
    /// Reset only this page: a number, or `schema`
    #[arg(long, value_name = "PAGE", requires = "reset", conflicts_with = "import")]
    page: Vec<PageId>,
    /// Close the gaps in the numbers of pages and references
    #[arg(long)]
    renumber: bool,
    /// Write nothing, and fail if a layout file is missing or out of date
    #[arg(long, conflicts_with_all = ["moves", "import", "reset", "renumber"])]
    check: bool,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let console = context.console;
    let mut options = args.inputs.options(&context.config)?;
    options.needs = Needs::Names;
    let mut compilation = context.compile_with(&options)?;
    let mut layouts = Layouts::read(&context.config, &mut compilation)?;
    if args.reset && args.page.is_empty() {
        layouts.edit_all(&compilation, &Edit::Reset)?;
    }
    console.report(&compilation.sources, layouts.diagnostics())?;
    if args.check {
        console.report(&compilation.sources, &layouts.out_of_date(&compilation)?)?;
        console.status("The layout is up to date.");
        return Ok(());
    }
    if args.import {
        let diagnostics = layouts.import(&mut compilation)?;
        console.report(&compilation.sources, &diagnostics)?;
    }
    for &page in &args.page {
        let [schema] = compilation.chosen[..] else {
            let error = Error::new("`--page` needs one schema").help("choose it with `--schema`");
            return Err(error.into());
        };
        layouts.edit(&compilation, schema, &Edit::ResetPage(page))?;
    }
    layouts.move_boxes(&compilation, &args.moves)?;
    let last = if args.renumber { Edit::Renumber } else { Edit::Save };
    let warnings = layouts.edit_all(&compilation, &last)?;
    console.report(&compilation.sources, &warnings)?;
    let changed = layouts.changed_files(&compilation);
    for &schema in &changed {
        write_file(layouts.path(schema), layouts.text(schema).as_bytes())?;
    }
    console.status(format_args!("Wrote {}.", count(changed.len(), "layout file")));
    Ok(())
}
