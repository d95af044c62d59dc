//! Formulas, in either of the notations that AsciiDoc knows.

use std::sync::LazyLock;

use expressc_module::Element;
use expressc_syntax::FileId;
use math_core::{LatexToMathML, MathDisplay};

/// The LaTeX parser recurses, so the length of a formula must bound its depth.
const LONGEST_LATEX: usize = 4000;

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) source: String,
    pub(crate) placement: Placement,
    pub(crate) notation: Notation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    InText,
    OnItsOwnLine,
}

#[derive(Clone, Debug)]
pub(crate) enum Notation {
    /// Any text is valid AsciiMath, so it is parsed only for a page.
    AsciiMath,
    /// With the `math` element that typesets it.
    Latex(Element),
}

impl Formula {
    pub(crate) fn asciimath(source: &str, placement: Placement) -> Self {
        Self { source: source.trim().into(), placement, notation: Notation::AsciiMath }
    }

    /// Fails with the reason why `source` cannot be typeset.
    pub(crate) fn latex(source: &str, placement: Placement) -> Result<Self, String> {
        static CONVERTER: LazyLock<LatexToMathML> = LazyLock::new(LatexToMathML::default);
        let source = without_delimiters(source.trim());
        if source.len() > LONGEST_LATEX {
            return Err(format!("a formula in LaTeX may have at most {LONGEST_LATEX} characters"));
        }
        if has_percent_sign(source, placement) {
            return Err("in LaTeX, `%` hides the rest of its line; write `\\%`".into());
        }
        let display = match placement {
            Placement::InText => MathDisplay::Inline,
            Placement::OnItsOwnLine => MathDisplay::Block,
        };
        let converted = CONVERTER
            .convert_with_local_state(source, display)
            .map_err(|error| format!("LaTeX: {}", error.error_message()))?;
        let math = Element::parse(FileId::default(), &converted.mathml)
            .map_err(|error| format!("its MathML cannot be used: {}", error.message))?;
        Ok(Self { source: source.into(), placement, notation: Notation::Latex(math) })
    }
}

/// Authors often paste a formula together with the marks that surround it in LaTeX.
fn without_delimiters(source: &str) -> &str {
    let pairs = [("$$", "$$"), ("$", "$"), ("\\(", "\\)"), ("\\[", "\\]")];
    let mut inside =
        pairs.iter().filter_map(|(open, close)| source.strip_prefix(open)?.strip_suffix(close));
    inside.find(|inside| !inside.replace("\\$", "").contains('$')).map_or(source, str::trim)
}

/// Whether a bare `%` is more likely meant as the sign than as the start of a comment.
fn has_percent_sign(source: &str, placement: Placement) -> bool {
    let mut before =
        source.match_indices('%').map(|(at, _)| &source[..at]).filter(|it| !it.ends_with('\\'));
    before
        .any(|text| placement == Placement::InText || text.ends_with(|c: char| c.is_ascii_digit()))
}
