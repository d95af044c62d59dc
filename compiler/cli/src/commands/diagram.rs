//! `expressc diagram`

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use expressc_diagram::{Destination, Diagram, Diagrams, Layouts, Level, find_focus};
use expressc_doc::Metanorma;
use expressc_driver::{Compilation, Error, Needs, Output};
use expressc_syntax::count;
use rayon::prelude::*;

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
    /// Write the figures under Metanorma's names, with copies of the schemas that have remarks for them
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
pub(crate) enum Format {
    /// One file for each page
    Svg,
    /// One picture for each page
    #[cfg(feature = "print")]
    Png,
    /// One A4 document for each schema
    #[cfg(feature = "print")]
    Pdf,
}

type Files = Vec<(String, Vec<u8>)>;

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let mut options = args.inputs.options(&context.config)?;
    // A focus opens the declarations of other schemas too.
    options.needs = if args.focus.is_some() { Needs::Views } else { Needs::Names };
    let mut compilation = context.compile_with(&options)?;
    let Some(folder) = &args.output else { return export_in_place(&mut compilation, context) };
    let output = match &args.focus {
        None if args.metanorma => {
            let diagrams = draw(&mut compilation, context)?;
            Metanorma::new(&compilation, &diagrams, false)?.output(folder)?
        }
        None => {
            let diagrams = draw(&mut compilation, context)?;
            output(&compilation, &diagrams, folder, args.format)?
        }
        Some(name) => {
            let item = find_focus(&compilation.model, &compilation.chosen, name)?;
            let diagram = Diagram::around(&compilation.model, item, args.depth as usize);
            // A list of its own, so that the pages of whole schemas and of other foci stay.
            let folder = folder.join(diagram.title.to_lowercase());
            collect(&folder, args.format, args.format.files(&diagram)?)
        }
    };
    let files = count(output.file_count(), "file");
    output.write()?;
    context.console.status(format_args!("Drew {files} into {}.", folder.display()));
    Ok(())
}

fn export_in_place(compilation: &mut Compilation, context: &Context<'_>) -> Outcome {
    let diagrams = draw(compilation, context)?;
    let export = Metanorma::new(compilation, &diagrams, true)?;
    for kept in export.write_in_place()? {
        context.console.status(format_args!("Kept the earlier figure as {}.", kept.display()));
    }
    context.console.status(format_args!(
        "Drew {} beside the schemas.",
        count(export.figure_count(), "figure")
    ));
    Ok(())
}

/// Draws the chosen schemas as their layouts say, and reports what is wrong with those.
pub(crate) fn draw(compilation: &mut Compilation, context: &Context<'_>) -> Outcome<Diagrams> {
    let layouts = Layouts::read(&context.config, compilation)?;
    let Compilation { sources, options, .. } = &*compilation;
    context.console.report_before_output(sources, layouts.diagnostics(), options)?;
    let progress = progress_bar(context.console, compilation.chosen.len());
    let diagrams = layouts.draw_each(compilation, &|| progress.inc(1));
    progress.finish_and_clear();
    context.console.report_before_output(sources, &diagrams.warnings(), options)?;
    Ok(diagrams)
}

/// A folder of files for each chosen schema.
pub(crate) fn output(
    compilation: &Compilation,
    diagrams: &Diagrams,
    folder: &Path,
    format: Format,
) -> Result<Output, Error> {
    let diagrams = compilation.chosen.par_iter().filter_map(|&schema| diagrams.get(schema));
    let folders = diagrams.map(|diagram| {
        let (name, files) = (diagram.title.to_lowercase(), format.files(diagram)?.into_iter());
        Ok(files.map(|(file, bytes)| (format!("{name}/{file}"), bytes)).collect())
    });
    let folders: Vec<Files> = folders.collect::<Result<_, Error>>()?;
    Ok(collect(folder, format, folders.into_iter().flatten()))
}

fn progress_bar(console: &Console, schemas: usize) -> indicatif::ProgressBar {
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

/// Each format keeps its own list of files, so several can share a folder.
fn collect(
    folder: &Path,
    format: Format,
    files: impl IntoIterator<Item = (String, Vec<u8>)>,
) -> Output {
    let mut output = Output::new(folder, &format!("diagram-{}", format.extension()));
    files.into_iter().for_each(|(path, bytes)| output.add(path, bytes));
    output
}

impl Format {
    fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            #[cfg(feature = "print")]
            Self::Png => "png",
            #[cfg(feature = "print")]
            Self::Pdf => "pdf",
        }
    }

    fn files(self, diagram: &Diagram) -> Result<Files, Error> {
        let name = |stem: String| format!("{stem}.{}", self.extension());
        let page = |destination| match destination {
            Destination::Page(number) => Some(name(Level::Entity.file_stem(number))),
            _ => None,
        };
        #[cfg(feature = "print")]
        let failure = |error: expressc_diagram::PrintError| Error::new(error.to_string());
        let figures = diagram.figures.par_iter();
        match self {
            Self::Svg => {
                Ok(figures.map(|it| (name(it.file_stem()), it.svg(&page).into())).collect())
            }
            #[cfg(feature = "print")]
            Self::Png => {
                figures.map(|it| Ok((name(it.file_stem()), it.png().map_err(failure)?))).collect()
            }
            #[cfg(feature = "print")]
            Self::Pdf => {
                Ok(vec![(name(diagram.title.to_lowercase()), diagram.pdf().map_err(failure)?)])
            }
        }
    }
}
