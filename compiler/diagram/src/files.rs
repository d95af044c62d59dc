//! The files that diagrams become, and their names.

use std::path::Path;

use expressc_driver::{Error, Output, portable_name};
use expressc_sema::SchemaId;
use rayon::prelude::*;

use crate::{Destination, Diagram, Diagrams, Figure, Level};

/// The kinds of file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Format {
    /// One file for each page.
    Svg,
    /// One picture for each page.
    #[cfg(feature = "print")]
    Png,
    /// One document for each diagram.
    #[cfg(feature = "print")]
    Pdf,
}

/// The name and the bytes of each file.
type Files = Vec<(String, Vec<u8>)>;

impl Format {
    /// A folder in `folder` for each of `schemas`.
    pub fn output_of_schemas(
        self,
        diagrams: &Diagrams,
        schemas: &[SchemaId],
        folder: &Path,
    ) -> Result<Output, Error> {
        let diagrams = schemas.par_iter().filter_map(|&schema| diagrams.get(schema));
        let folders = diagrams.map(|diagram| Ok((file_stem(diagram), self.files(diagram)?)));
        let mut output = self.empty_output(folder);
        for (subfolder, files) in folders.collect::<Result<Vec<_>, Error>>()? {
            for (name, bytes) in files {
                output.add(format!("{subfolder}/{name}"), bytes);
            }
        }
        Ok(output)
    }

    /// One folder in `folder`. It has its own list of files, so that those of other diagrams stay.
    pub fn output_of_one(self, diagram: &Diagram, folder: &Path) -> Result<Output, Error> {
        let mut output = self.empty_output(&folder.join(file_stem(diagram)));
        self.files(diagram)?.into_iter().for_each(|(name, bytes)| output.add(name, bytes));
        Ok(output)
    }

    /// Each format keeps its own list of files, so several can share a folder.
    fn empty_output(self, folder: &Path) -> Output {
        Output::new(folder, &format!("diagram-{}", self.extension()))
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            #[cfg(feature = "print")]
            Self::Png => "png",
            #[cfg(feature = "print")]
            Self::Pdf => "pdf",
        }
    }

    fn file_name(self, stem: &str) -> String {
        format!("{stem}.{}", self.extension())
    }

    fn files(self, diagram: &Diagram) -> Result<Files, Error> {
        match self {
            Self::Svg => {
                self.file_for_each_figure(diagram, |figure| Ok(figure.svg(&page_link).into()))
            }
            #[cfg(feature = "print")]
            Self::Png => self.file_for_each_figure(diagram, |figure| Ok(figure.png()?)),
            #[cfg(feature = "print")]
            Self::Pdf => Ok(vec![(self.file_name(&file_stem(diagram)), diagram.pdf()?)]),
        }
    }

    fn file_for_each_figure(
        self,
        diagram: &Diagram,
        render: fn(&Figure) -> Result<Vec<u8>, Error>,
    ) -> Result<Files, Error> {
        let figures = diagram.figures.par_iter();
        figures.map(|figure| Ok((self.file_name(&figure.file_stem()), render(figure)?))).collect()
    }
}

fn file_stem(diagram: &Diagram) -> String {
    portable_name(&diagram.title.to_lowercase())
}

/// A capsule leads to the SVG file of its page.
fn page_link(destination: Destination) -> Option<String> {
    let Destination::Page(number) = destination else { return None };
    Some(Format::Svg.file_name(&Level::Entity.file_stem(number)))
}
