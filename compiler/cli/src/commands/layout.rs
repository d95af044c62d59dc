//! `expressc layout`

use expressc_diagram::{Layouts, Move, PageId, Update, Updated};
use expressc_project::Purpose;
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
    let mut compilation = context.compile(&args.inputs.overrides(), Purpose::Figures)?;
    if args.check {
        let layouts = Layouts::read(&context.config, &mut compilation)?;
        console.report(&compilation.sources, layouts.diagnostics())?;
        console.report(&compilation.sources, &layouts.out_of_date(&compilation)?)?;
        console.status("The layout is up to date.");
        return Ok(());
    }
    let update = Update {
        resets_all: args.reset && args.page.is_empty(),
        imports: args.import,
        pages_to_reset: args.page.clone(),
        moves: args.moves.clone(),
        renumbers: args.renumber,
    };
    let Updated { diagnostics, written } = update.save(&context.config, &mut compilation)?;
    console.report(&compilation.sources, &diagnostics)?;
    console.status(format_args!("Wrote {}.", count(written.len(), "layout file")));
    Ok(())
}
