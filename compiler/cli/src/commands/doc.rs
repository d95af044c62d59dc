//! `expressc doc`

use std::path::{Path, PathBuf};

use expressc_diff::{Account, Rename};
use expressc_doc::{Baseline, Companions};
use expressc_driver::Output;
use expressc_module::Modules;
use expressc_project::{AddedStubs, Analysis, Detail, Earlier, Purpose};
use expressc_syntax::Diagnostic;

use super::diagram::progress_bar;
use super::diff::hints;
use super::mapping::print_added;
use crate::console::{Failure, Outcome};
use crate::context::Context;
use crate::inputs::Inputs;

/// Write the documentation of schemas and modules as a static site
#[derive(clap::Args)]
#[command(after_help = "Examples:
  expressc doc modules/widget -I stepmod/data -o site
  expressc doc modules/widget -I stepmod/data --add-stubs")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder that gets index.html
    #[arg(short, long, value_name = "DIR", required_unless_present = "add_stubs")]
    output: Option<PathBuf>,
    /// Write no site, but add an empty remark to the sources for all that lacks a text
    #[arg(long, conflicts_with_all = ["output", "since"])]
    add_stubs: bool,
    /// Mark what has changed since this version: a schema file, folder or manifest, or git:REV
    #[arg(long, value_name = "OLD")]
    since: Option<PathBuf>,
    /// The new name of a schema, a declaration, an ENTITY.ATTRIBUTE or an ENUMERATION.ITEM
    #[arg(long, value_name = "OLD=NEW", requires = "since")]
    rename: Vec<Rename>,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let Some(folder) = &args.output else { return add_stubs(&args.inputs, context) };
    let analysis = analyse_and_draw(&args.inputs, context)?;
    if !analysis.has_whole_site() {
        context.console.keep_going(&analysis.options)?;
    }
    match &args.since {
        Some(old) => marked_site(args, context, &analysis, old, folder)?.write()?,
        None => analysis.site(folder).write()?,
    };
    context.console.status(format_args!("Wrote {}.", folder.join("index.html").display()));
    Ok(())
}

fn add_stubs(inputs: &Inputs, context: &Context<'_>) -> Outcome {
    let console = context.console;
    let AddedStubs { mut analysis, files } = context.project(&inputs.overrides())?.add_stubs()?;
    if !analysis.has_whole_site() {
        analysis.diagnostics.retain(Diagnostic::is_error);
        console.note(console.report(&analysis.sources, &analysis.diagnostics));
        console.status(format_args!("No stub was added, since an error may hide a description."));
        return Err(Failure::Faults);
    }
    print_added(console, &files, "new remark")?;
    if files.is_empty() {
        console.print_for_people("nothing lacks a remark\n")?;
    }
    Ok(())
}

/// Of the old version only what keeps it from being read is reported, since nobody can correct it.
fn marked_site(
    args: &Args,
    context: &Context<'_>,
    analysis: &Analysis,
    old: &Path,
    folder: &Path,
) -> Outcome<Output> {
    let mut earlier = Earlier::new(old, &context.config, &args.inputs.overrides())?;
    let mut old = earlier.compile(Purpose::Comparison)?;
    context.report_earlier(&earlier, &old)?;
    if !analysis.options.schemas.is_empty() {
        let is_documented =
            |name| analysis.chosen.iter().any(|&it| analysis.model[it].name == name);
        old.chosen.retain(|&schema| is_documented(old.model[schema].name));
    }
    let chosen = old.chosen.clone();
    let modules = Modules::read(&mut old, &chosen)?;
    let companions = Companions::new(&old, &modules);
    let account = Account::new(&old, analysis, &hints(&args.rename, context, [&old, analysis])?)?;
    let baseline = Baseline {
        name: &earlier.name(),
        account: &account,
        modules: &modules,
        companions: &companions,
    };
    Ok(analysis.site_since(Some(&baseline), folder))
}

/// Fails after errors in the schemas or the figures, unless told to keep going.
pub(super) fn analyse_and_draw(inputs: &Inputs, context: &Context<'_>) -> Outcome<Analysis> {
    let (console, mut analysis) = (context.console, context.analyse(inputs, Detail::Everything)?);
    let reported = analysis.diagrams.warnings();
    if !analysis.has_whole_figures() || reported.iter().any(Diagnostic::is_error) {
        console.keep_going(&analysis.options)?;
    }
    let progress = progress_bar(console, analysis.chosen.len());
    analysis.draw_all(&|| progress.inc(1));
    progress.finish_and_clear();
    let mut warnings = analysis.diagrams.warnings();
    warnings.retain(|warning| !reported.contains(warning));
    console.report_before_output(&analysis.sources, &warnings, &analysis.options)?;
    Ok(analysis)
}
