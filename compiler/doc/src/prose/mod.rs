//! What authors write about their schemas, in one form whatever it was written in.
//!
//! There is no way to hold raw HTML here, so text always stays text.

pub(crate) mod asciidoc;
mod formula;
pub(crate) mod plain;
pub(crate) mod stepmod;
mod walk;

use expressc_module::Prose;
use expressc_syntax::Span;

pub(crate) use self::formula::{Formula, Notation, Placement};
pub(crate) use self::walk::{Node, plain_text, walk};

/// Why a link to another file is not rendered.
const LINK_TO_FILE: &str = "this link leads to a file that is not part of the site";

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Paragraph(Vec<Inline>),
    /// A heading with its level, which is higher the deeper it lies.
    Heading(usize, Vec<Inline>),
    /// The title of the block after it.
    Title(Vec<Inline>),
    /// What a cross-reference to the block after it leads to.
    Anchor(Anchor),
    List {
        /// Nothing for bullets.
        numbering: Option<Numbering>,
        items: Vec<Vec<Block>>,
    },
    Table(Vec<Vec<Cell>>),
    Captioned(Captioned),
    Literal(String),
    Formula(Formula),
    Quote(Vec<Block>),
    Aside(Aside),
    /// Shows nothing, but tells the author that the table before it is not as they meant.
    UnevenRow {
        cells: usize,
        columns: usize,
        at: Span,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbering {
    pub(crate) start: u32,
    /// `a`, `A`, `i` or `I`, as in HTML. Nothing for digits.
    pub(crate) letters: Option<char>,
}

#[derive(Clone, Debug)]
pub(crate) struct Anchor {
    pub(crate) id: String,
    /// What a cross-reference shows, unless it has a label of its own.
    pub(crate) label: Option<String>,
    pub(crate) at: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(crate) is_header: bool,
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    pub(crate) content: Vec<Block>,
}

/// What has a number: a figure or a table with a title, or a formula on its own line.
#[derive(Clone, Debug)]
pub(crate) struct Captioned {
    pub(crate) kind: CaptionKind,
    /// The number that the author gave it, if any.
    pub(crate) number: Option<String>,
    pub(crate) title: Vec<Inline>,
    pub(crate) content: Vec<Block>,
    pub(crate) at: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CaptionKind {
    Figure,
    Table,
    Formula,
}

/// A note, an example or the like.
#[derive(Clone, Debug)]
pub(crate) struct Aside {
    pub(crate) kind: AsideKind,
    /// The number that the author gave it, if any.
    pub(crate) number: Option<String>,
    pub(crate) content: Vec<Block>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AsideKind {
    Note,
    Example,
    Tip,
    Important,
    Caution,
    Warning,
}

#[derive(Clone, Debug)]
pub(crate) enum Inline {
    Text(String),
    Styled(Style, Vec<Inline>),
    Link(Link, Vec<Inline>),
    Anchor(Anchor),
    Picture {
        file: String,
        alternative: String,
        at: Span,
    },
    Formula(Formula),
    LineBreak,
    /// Markup that is shown as it is written, with the reason.
    Unrendered {
        text: String,
        reason: String,
        at: Span,
    },
}

/// Where a link leads.
#[derive(Clone, Debug)]
pub(crate) enum Link {
    /// To what a remark tag would name.
    Declaration { tag: String, at: Span },
    /// To an [`Anchor`], or to an EXPRESS-G figure.
    Anchor { id: String, at: Span },
    /// To the page of the module with this name.
    Module { name: String, at: Span },
    /// To an `http`, `https` or `mailto` address.
    Web(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Strong,
    Emphasis,
    Code,
    Subscript,
    Superscript,
    Highlight,
    Underline,
    Deleted,
    Footnote,
}

impl Block {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Paragraph(vec![Inline::text(text)])
    }

    pub(crate) fn aside(kind: AsideKind, content: Vec<Block>) -> Self {
        Self::Aside(Aside { kind, number: None, content })
    }

    /// Whether it is a paragraph with nothing but pictures.
    pub(crate) fn is_picture(&self) -> bool {
        matches!(self, Self::Paragraph(pieces)
            if pieces.iter().all(|piece| matches!(piece, Inline::Picture { .. })))
    }
}

impl Inline {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }
}

impl CaptionKind {
    /// What a cross-reference shows, such as `Figure 3` or `Formula (3)`.
    pub(crate) fn label(self, number: Option<&str>) -> String {
        let word = match self {
            Self::Figure => "Figure",
            Self::Table => "Table",
            Self::Formula => "Formula",
        };
        match number {
            Some(number) if self == Self::Formula => format!("{word} ({number})"),
            Some(number) => format!("{word} {number}"),
            None => word.into(),
        }
    }
}

impl AsideKind {
    const ALL: [Self; 6] =
        [Self::Note, Self::Example, Self::Tip, Self::Important, Self::Caution, Self::Warning];

    fn word(self) -> &'static str {
        match self {
            Self::Note => "NOTE",
            Self::Example => "EXAMPLE",
            Self::Tip => "TIP",
            Self::Important => "IMPORTANT",
            Self::Caution => "CAUTION",
            Self::Warning => "WARNING",
        }
    }

    fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.word().eq_ignore_ascii_case(word))
    }
}

/// For each of `blocks` that is an aside, its label, such as `NOTE 2`. As in a standard, asides have
/// numbers only where there are several of a kind.
pub(crate) fn aside_labels(blocks: &[Block]) -> Vec<Option<String>> {
    let kinds = blocks.iter().filter_map(|block| match block {
        Block::Aside(aside) => Some(aside.kind),
        _ => None,
    });
    let (mut totals, mut counts) = ([0; AsideKind::ALL.len()], [0; AsideKind::ALL.len()]);
    kinds.for_each(|kind| totals[kind as usize] += 1);
    let label = |block: &Block| {
        let Block::Aside(Aside { kind, number, .. }) = block else { return None };
        counts[*kind as usize] += 1;
        Some(match number {
            Some(number) => format!("{} {number}", kind.word()),
            None if totals[*kind as usize] == 1 => kind.word().into(),
            None => format!("{} {}", kind.word(), counts[*kind as usize]),
        })
    };
    blocks.iter().map(label).collect()
}

/// Texts from the files beside a schema, one after the other.
pub(crate) fn parse(texts: &[Prose]) -> Vec<Block> {
    let blocks = texts.iter().flat_map(|prose| match prose {
        Prose::AsciiDoc(text) => {
            asciidoc::parse(text.as_str(), &|range| text.whole().slice(range).span())
        }
        Prose::Xml(element) => stepmod::parse(element),
    });
    blocks.collect()
}

fn is_web_address(text: &str) -> bool {
    ["https://", "http://", "mailto:"].iter().any(|scheme| text.starts_with(scheme))
}

/// `text` with one space for each run of blanks and line breaks.
fn single_spaced(text: &str) -> String {
    let mut spaced = String::with_capacity(text.len());
    for c in text.chars().map(|c| if c.is_ascii_whitespace() { ' ' } else { c }) {
        if c != ' ' || !spaced.ends_with(' ') {
            spaced.push(c);
        }
    }
    spaced
}

/// `text` on one line.
pub(crate) fn on_one_line(text: &str) -> String {
    single_spaced(text.trim())
}
