//! What authors write about their schemas, in one form whatever it was written in.
//!
//! There is no way to hold raw HTML here, so text always stays text.

pub(crate) mod asciidoc;
mod marks;
pub(crate) mod plain;
pub(crate) mod stepmod;

use expressc_module::Prose;

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Paragraph(Vec<Inline>),
    /// A heading, or the title of the block after it.
    Title(Vec<Inline>),
    List {
        is_numbered: bool,
        items: Vec<Vec<Block>>,
    },
    Table {
        has_header: bool,
        rows: Vec<Vec<Vec<Block>>>,
    },
    /// A file beside the schema.
    Image(String),
    Literal(String),
    Aside(Aside, Vec<Block>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aside {
    Note,
    Example,
}

#[derive(Clone, Debug)]
pub(crate) enum Inline {
    Text(String),
    Styled(Style, Vec<Inline>),
    /// A link to what a remark tag would name.
    Reference {
        tag: String,
        label: String,
    },
    /// A link to an `http` or `https` address.
    Web {
        address: String,
        label: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Strong,
    Emphasis,
    Code,
    Subscript,
    Superscript,
    Formula,
}

impl Block {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Paragraph(vec![Inline::Text(text.into())])
    }
}

/// Texts from the files beside a schema, one after the other.
pub(crate) fn parse(texts: &[Prose]) -> Vec<Block> {
    let blocks = texts.iter().flat_map(|prose| match prose {
        Prose::AsciiDoc(text) => asciidoc::parse(text.as_str()),
        Prose::Xml(element) => stepmod::parse(element),
    });
    blocks.collect()
}

/// The files of the images among `blocks`, at any depth.
pub(crate) fn images(blocks: &[Block]) -> Vec<&str> {
    let mut files = Vec::new();
    let mut pending: Vec<&Block> = blocks.iter().collect();
    while let Some(block) = pending.pop() {
        match block {
            Block::Image(file) => files.push(file.as_str()),
            Block::List { items, .. } => pending.extend(items.iter().flatten()),
            Block::Table { rows, .. } => pending.extend(rows.iter().flatten().flatten()),
            Block::Aside(_, content) => pending.extend(content),
            Block::Paragraph(_) | Block::Title(_) | Block::Literal(_) => {}
        }
    }
    files
}

fn is_web_address(text: &str) -> bool {
    text.starts_with("https://") || text.starts_with("http://")
}
