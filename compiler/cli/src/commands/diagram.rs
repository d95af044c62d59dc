//! `expressc diagram`

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use expressc_diagram::{Diagram, Diagrams, Layouts, find_focus};
use expressc_doc::{Companions, Metanorma};
use expressc_driver::{Compilation, Output, retry_on_conflict};
use expressc_module::Modules;
use expressc_project::Purpose;
use expressc_syntax::count;

use crate::console::{Console, Outcome};
use crate::context::Context;
use crate::inputs::Inputs;

/// Draw schemas in EXPRESS-G
#[derive(clap::Args)]
#[command(after_help = "Examples:
  expressc diagram modules/widget -I stepmod/data -o figures
  expressc diagram ifc4.exp --focus IfcWall --depth 2 --format pdf -o figures")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder that gets a folder of pages for each schema
    #[arg(short, long, value_name = "DIR", required_unless_present = "in_place")]
    output: Option<PathBuf>,
    /// Write the figures under Metanorma's names, with copies of the schemas, the mapping and the change files
    #[arg(long, conflicts_with_all = ["format", "focus"])]
    metanorma: bool,
    /// Put those figures beside the sources, and the remarks into the schemas themselves
    #[arg(long, requires = "metanorma", conflicts_with = "output")]
    in_place: bool,
    /// The kind of file to write
    #[arg(long, default_value = "svg")]
    format: Format,
    /// Draw only this entity, type or subtype constraint and its neighbours, from any schema
    #[arg(long, value_name = "[SCHEMA.]NAME")]
    focus: Option<String>,
    /// How many lines to follow from the focus
    #[arg(long, value_name = "N", default_value = "1", requires = "focus")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    depth: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// One file for each page
    Svg,
    /// One picture for each page
    #[cfg(feature = "print")]
    Png,
    /// One A4 document for each schema
    #[cfg(feature = "print")]
    Pdf,
}

impl From<Format> for expressc_diagram::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Svg => Self::Svg,
            #[cfg(feature = "print")]
            Format::Png => Self::Png,
            #[cfg(feature = "print")]
            Format::Pdf => Self::Pdf,
        }
    }
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    // A focus opens the declarations of other schemas too.
    let purpose = if args.focus.is_some() { Purpose::Output } else { Purpose::Figures };
    let mut compilation = context.compile(&args.inputs.overrides(), purpose)?;
    let Some(folder) = &args.output else { return export_in_place(&mut compilation, context) };
    let format = expressc_diagram::Format::from(args.format);
    let output = match &args.focus {
        None if args.metanorma => export(&mut compilation, context, folder)?,
        None => {
            let diagrams = draw(&mut compilation, context)?;
            format.output_of_schemas(&diagrams, &compilation.chosen, folder)?
        }
        Some(name) => {
            let item = find_focus(&compilation.model, &compilation.chosen, name)?;
            let diagram = Diagram::around(&compilation.model, item, args.depth as usize);
            format.output_of_one(&diagram, folder)?
        }
    };
    let files = count(output.file_count(), "file");
    output.write()?;
    context.console.status(format_args!("Drew {files} into {}.", folder.display()));
    Ok(())
}

/// All that Metanorma needs. An error beside the schemas stops it, since something would be missing.
fn export(compilation: &mut Compilation, context: &Context<'_>, folder: &Path) -> Outcome<Output> {
    let diagrams = draw(compilation, context)?;
    let modules = Modules::read(compilation, &compilation.chosen.clone())?;
    let mut findings = modules.diagnostics().to_vec();
    compilation.options.lints.apply(&mut findings);
    context.console.report_before_output(&compilation.sources, &findings, &compilation.options)?;
    let companions = Companions::new(compilation, &modules);
    if !modules.descriptions().is_empty() || modules.iter().any(|module| module.document.is_some())
    {
        context.console.status(format_args!(
            "Descriptions and clauses in XML files are not handed over: Metanorma reads only remarks."
        ));
    }
    Ok(Metanorma::new(compilation, &diagrams).output(folder, &modules, &companions)?)
}

fn export_in_place(compilation: &mut Compilation, context: &Context<'_>) -> Outcome {
    let diagrams = draw(compilation, context)?;
    let export = Metanorma::new(compilation, &diagrams);
    let kept = retry_on_conflict(|| export.write_in_place())?;
    for kept in kept {
        context.console.status(format_args!("Kept the earlier figure as {}.", kept.display()));
    }
    context.console.status(format_args!(
        "Drew {} beside the schemas.",
        count(export.figure_count(), "figure")
    ));
    Ok(())
}

/// Draws the chosen schemas as their layouts say, and reports what is wrong with those.
fn draw(compilation: &mut Compilation, context: &Context<'_>) -> Outcome<Diagrams> {
    let layouts = Layouts::read(&context.config, compilation)?;
    let Compilation { sources, options, .. } = &*compilation;
    context.console.report_before_output(sources, layouts.diagnostics(), options)?;
    let progress = progress_bar(context.console, compilation.chosen.len());
    let mut diagrams = Diagrams::default();
    layouts.draw_rest(compilation, &mut diagrams, &|| progress.inc(1));
    progress.finish_and_clear();
    context.console.report_before_output(sources, &diagrams.warnings(), options)?;
    Ok(diagrams)
}

pub(super) fn progress_bar(console: &Console, schemas: usize) -> indicatif::ProgressBar {
    if !console.is_interactive() {
        return indicatif::ProgressBar::hidden();
    }
    let template = "{spinner} Drawing {wide_bar} {pos}/{len} schemas";
    let style = indicatif::ProgressStyle::with_template(template);
    let bar = indicatif::ProgressBar::new(schemas as u64)
        .with_style(style.unwrap_or_else(|_| indicatif::ProgressStyle::default_bar()));
    bar.enable_steady_tick(std::time::Duration::from_millis(150));
    bar
}
