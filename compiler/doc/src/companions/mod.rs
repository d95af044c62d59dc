//! What the pages need besides the model: the prose of the files beside a schema, the pictures that it
//! shows, and the labels of its figures and anchors. All of it is checked as it is gathered.

mod examples;
mod labels;
mod links;
mod passages;
mod pictures;
mod unshown;

use std::sync::OnceLock;

use expressc_driver::{Compilation, Descriptions, Error};
use expressc_mapping::Mappings;
use expressc_module::Modules;
use expressc_syntax::{Diagnostic, Span, count};
use rustc_hash::FxHashSet;

pub(crate) use self::examples::Examples;
use self::labels::Labels;
use self::pictures::{Image, Pictures};
use crate::prose::{self, Block, Inline, Node};
use crate::texts::{Texts, Written};
use crate::{codes, publish};

/// The descriptions, documents and histories of the chosen schemas with their prose parsed, and the
/// images that it shows.
#[derive(Debug, Default)]
pub struct Companions {
    pub(crate) written: Written,
    pictures: Pictures,
    labels: Labels,
    /// Read when a page first needs them, so that a check does not pay for them.
    examples: OnceLock<Examples>,
    diagnostics: Vec<Diagnostic>,
}

impl Companions {
    /// Reads the files beside the chosen schemas, adding the files to the compilation's sources.
    pub fn read(compilation: &mut Compilation) -> Result<Self, Error> {
        let modules = Modules::read(compilation, &compilation.chosen.clone())?;
        let mut companions = Self::new(compilation, &modules);
        companions.diagnostics.extend_from_slice(modules.diagnostics());
        compilation.options.lints.apply(&mut companions.diagnostics);
        Ok(companions)
    }

    /// Makes them from files that have been read, and whose faults have been reported.
    #[doc(hidden)]
    pub fn new(compilation: &Compilation, modules: &Modules) -> Self {
        let (model, written) = (&compilation.model, Written::new(compilation, modules));
        let mut files: Vec<_> =
            compilation.chosen.iter().map(|&schema| model[schema].syntax.span.file).collect();
        files.sort_unstable();
        files.dedup();
        let texts = Texts::new(compilation, &written, Descriptions::in_files(compilation, files));
        let passages = passages::in_order(&texts, modules);

        let mut findings = unshown::find(&texts, modules);
        let labels = Labels::new(model, &passages, &mut findings);
        let pictures = Pictures::read(&texts, &passages, &mut findings);
        findings.extend(links::check(compilation, &passages, &labels));
        for passage in &passages {
            prose::walk(&passage.blocks, &mut |node| findings.extend(unrendered(node)));
        }
        findings.extend(publish::check(&texts, modules));

        // An author cannot correct a library.
        let own = model.schemas().filter(|&schema| !model[schema].in_library);
        let folders: FxHashSet<_> =
            own.filter_map(|schema| compilation.path_of(schema).parent()).collect();
        findings.retain(|finding| {
            let path = compilation.sources[finding.primary.span.file].path();
            path.parent().is_some_and(|folder| folders.contains(&folder))
        });
        compilation.options.lints.apply(&mut findings);
        findings.sort_by_key(|finding| finding.primary.span);
        findings.dedup();
        Self { written, pictures, labels, examples: OnceLock::new(), diagnostics: findings }
    }

    /// What is wrong with the files.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn examples(&self, compilation: &Compilation, mappings: &Mappings) -> &Examples {
        // They are read outside the lock, since this thread may take up other work while it waits.
        self.examples.get().unwrap_or_else(|| {
            let examples = Examples::read(compilation, mappings);
            self.examples.get_or_init(|| examples)
        })
    }

    pub(crate) fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The address of the picture whose name is written at `at`.
    pub(crate) fn picture_at(&self, at: Span) -> Option<&str> {
        self.pictures.address_at(at)
    }

    pub(crate) fn images(&self) -> impl Iterator<Item = &Image> {
        self.pictures.images()
    }
}

fn unrendered(node: Node<'_>) -> Option<Diagnostic> {
    Some(match node {
        Node::Inline(Inline::Unrendered { reason, at, .. }) => {
            Diagnostic::new(codes::UNRENDERED, *at, "this is shown as plain text").label(reason)
        }
        Node::Block(&Block::UnevenRow { cells, columns, at }) => {
            let message = format!(
                "this row has {}, but the table has {}",
                count(cells, "cell"),
                count(columns, "column")
            );
            Diagnostic::new(codes::UNEVEN_TABLE, at, message)
                .help("in CSV, put a cell that holds a comma in double quotes; otherwise write `\\` before a separator")
        }
        _ => return None,
    })
}
