//! Formulas as MathML.

mod asciimath;

use expressc_module::{Content, Element};
use maud::{Markup, PreEscaped, html};

use super::concat;
use crate::prose::{Formula, Notation, Placement};

/// The elements that pass from the LaTeX converter to a page. Any other gives only its content.
const ELEMENTS: &str = "mi mn mo ms mtext mspace mrow mfrac msqrt mroot mstyle mpadded mphantom menclose msub msup \
    msubsup munder mover munderover mmultiscripts mprescripts mtable mtr mtd b i code";

/// The attributes that pass. None of them can hold a link or a script.
const ATTRIBUTES: &str = "accent accentunder columnspan depth displaystyle form height largeop linethickness \
    lspace mathcolor mathvariant maxsize minsize movablelimits notation rowspan rspace scriptlevel stretchy style \
    symmetric voffset width";

pub(super) fn formula(formula: &Formula) -> Markup {
    let content = match &formula.notation {
        Notation::AsciiMath => asciimath::typeset(&formula.source),
        Notation::Latex(math) => content(math),
    };
    let display = (formula.placement == Placement::OnItsOwnLine).then_some("block");
    html! { math display=[display] alttext=(formula.source) { (content) } }
}

fn content(parent: &Element) -> Markup {
    concat(parent.content.iter().map(|child| match child {
        Content::Text(text) => html! { (text.as_str()) },
        Content::Element(inner) => element(inner),
    }))
}

/// maud takes no computed names, so tags are written by hand here, from the two lists alone.
fn element(element: &Element) -> Markup {
    let listed = |list: &'static str, name: &str| list.split(' ').find(|&known| known == name);
    let Some(name) = listed(ELEMENTS, &element.name) else { return content(element) };
    html! {
        (PreEscaped(format!("<{name}")))
        @for (key, value) in &element.attributes {
            @if let Some(key) = listed(ATTRIBUTES, key) {
                (PreEscaped(format!(" {key}=\""))) (value.as_str()) (PreEscaped("\""))
            }
        }
        // A browser sets a longer name upright unasked, and a print formatter does not.
        @if name == "mi" && element.attributes.is_empty() && element.text().as_str().chars().count() > 1 {
            (PreEscaped(" mathvariant=\"normal\""))
        }
        (PreEscaped(">")) (content(element)) (PreEscaped(format!("</{name}>")))
    }
}
