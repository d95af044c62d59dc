//! AsciiMath, typeset as MathML.

use std::sync::LazyLock;

use asciimath_parser::tree::{
    Expression, Intermediate, Matrix, Script, ScriptFunc, Simple, SimpleBinary, SimpleUnary,
};
use asciimath_parser::{ASCIIMATH_TOKENS, SymbolClass};
use maud::{Markup, html};
use rustc_hash::FxHashMap;

use crate::html::concat;

/// The content of the `math` element.
pub(super) fn typeset(source: &str) -> Markup {
    expression(&asciimath_parser::parse(source))
}

/// The character that a word such as `alpha` or `xx` stands for.
fn glyph(spelling: &str) -> &str {
    static GLYPHS: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
        ASCIIMATH_TOKENS.iter().filter_map(|token| Some((token.spelling, token.unicode?))).collect()
    });
    match spelling {
        "-" => "−",
        _ => GLYPHS.get(spelling).copied().unwrap_or(spelling),
    }
}

fn expression(parts: &Expression<'_>) -> Markup {
    concat(parts.iter().map(|part| match part {
        Intermediate::ScriptFunc(term) => self::term(term),
        Intermediate::Frac(fraction) => {
            html! { mfrac { (bare_term(&fraction.numer)) (bare_term(&fraction.denom)) } }
        }
        Intermediate::Space(_) => html! {},
    }))
}

fn term(term: &ScriptFunc<'_>) -> Markup {
    match term {
        ScriptFunc::Simple(base) => {
            let has_limits = matches!(&base.simple, Simple::Symbol(symbol)
                if symbol.class.takes_operand() && !symbol.text.ends_with("int"));
            let place = if has_limits { Scripts::AboveAndBelow } else { Scripts::Beside };
            scripted(simple(&base.simple), &base.script, place)
        }
        ScriptFunc::Func(call) => {
            let name = scripted(function_name(call.func), &call.script, Scripts::Beside);
            applied(call.func, name, self::term(call.arg()))
        }
        ScriptFunc::Signed(signed) => {
            html! { mrow { mo { (glyph(signed.sign)) } (self::term(signed.operand())) } }
        }
    }
}

fn function_name(name: &str) -> Markup {
    html! { mi mathvariant=[(name.len() > 1).then_some("normal")] { (name) } }
}

/// A name such as `sin` is set off from its argument, and `f` is not.
fn applied(function: &str, name: Markup, argument: Markup) -> Markup {
    html! { mrow { (name) @if function.len() > 1 { mspace width="0.17em" {} } (argument) } }
}

enum Scripts {
    Beside,
    /// As the limits of a sum.
    AboveAndBelow,
}

fn scripted(base: Markup, script: &Script<'_>, place: Scripts) -> Markup {
    match (script, place) {
        (Script::None, _) => base,
        (Script::Sub(low), Scripts::Beside) => html! { msub { (base) (bare(low)) } },
        (Script::Sub(low), Scripts::AboveAndBelow) => html! { munder { (base) (bare(low)) } },
        (Script::Super(high), Scripts::Beside) => html! { msup { (base) (bare(high)) } },
        (Script::Super(high), Scripts::AboveAndBelow) => html! { mover { (base) (bare(high)) } },
        (Script::Subsuper(low, high), Scripts::Beside) => {
            html! { msubsup { (base) (bare(low)) (bare(high)) } }
        }
        (Script::Subsuper(low, high), Scripts::AboveAndBelow) => {
            html! { munderover { (base) (bare(low)) (bare(high)) } }
        }
    }
}

/// Without the brackets that only hold an argument together.
fn bare(argument: &Simple<'_>) -> Markup {
    match argument {
        Simple::Group(group) if ["(", "[", "{"].contains(&group.left_bracket) => {
            html! { mrow { (expression(&group.expr)) } }
        }
        _ => simple(argument),
    }
}

fn bare_term(operand: &ScriptFunc<'_>) -> Markup {
    match operand {
        ScriptFunc::Simple(base) if base.script == Script::None => bare(&base.simple),
        _ => term(operand),
    }
}

/// Always one element.
fn simple(value: &Simple<'_>) -> Markup {
    match value {
        Simple::Missing => html! { mrow {} },
        Simple::Number(digits) => html! { mn { (digits) } },
        Simple::Text(text) => html! { mtext { (text.replace(' ', "\u{A0}")) } },
        Simple::Ident(name) => html! { mi { (name) } },
        Simple::Operator(text) | Simple::Sign(text) => html! { mo { (glyph(text)) } },
        Simple::Symbol(symbol) => match symbol.class {
            SymbolClass::Glyph | SymbolClass::Name => html! { mi { (glyph(symbol.text)) } },
            SymbolClass::Space => html! { mtext { (glyph(symbol.text).replace(' ', "\u{A0}")) } },
            _ => html! { mo stretchy="false" { (glyph(symbol.text)) } },
        },
        Simple::Signed(signed) => {
            html! { mrow { mo { (glyph(signed.sign)) } (simple(signed.operand())) } }
        }
        Simple::Func(call) => applied(call.func, function_name(call.func), simple(call.arg())),
        Simple::Unary(operation) => unary(operation),
        Simple::Binary(operation) => binary(operation),
        Simple::Group(group) => {
            fenced(glyph(group.left_bracket), expression(&group.expr), glyph(group.right_bracket))
        }
        Simple::Matrix(cells) => matrix(cells),
    }
}

fn fenced(left: &str, content: Markup, right: &str) -> Markup {
    html! {
        mrow {
            @if !left.is_empty() { mo { (left) } }
            (content)
            @if !right.is_empty() { mo { (right) } }
        }
    }
}

fn unary(operation: &SimpleUnary<'_>) -> Markup {
    let argument = bare(operation.arg());
    let over = |accent| html! { mover accent="true" { (argument) mo { (accent) } } };
    let under = |accent| html! { munder accentunder="true" { (argument) mo { (accent) } } };
    let in_font = |class| html! { mrow class=(class) { (argument) } };
    match operation.op {
        "sqrt" => html! { msqrt { (argument) } },
        "abs" | "Abs" => fenced("|", argument, "|"),
        "norm" => fenced("‖", argument, "‖"),
        "floor" => fenced("⌊", argument, "⌋"),
        "ceil" => fenced("⌈", argument, "⌉"),
        "hat" => over("^"),
        "bar" | "overline" => over("‾"),
        "vec" => over("→"),
        "dot" => over("˙"),
        "ddot" => over("¨"),
        "tilde" => over("~"),
        "overarc" | "overparen" => over("⏜"),
        "obrace" | "overbrace" => over("⏞"),
        "ul" | "underline" => under("_"),
        "ubrace" | "underbrace" => under("⏟"),
        // These letters are far more often part of a name, as in `velocity`.
        "it" | "sfit" if !is_set_off(operation.arg()) => {
            html! { mrow { (letters(operation.op)) (argument) } }
        }
        "cancel" => in_font("cancelled"),
        "tt" | "mathtt" => in_font("monospace"),
        "sf" | "mathsf" | "sfit" => in_font("sans"),
        "bbb" | "mathbb" => in_font("double-struck"),
        "cc" | "mathcal" | "fr" | "mathfrak" => in_font("script"),
        bold if bold.starts_with("bb") || bold == "mathbf" => in_font("bold"),
        _ => argument,
    }
}

fn binary(operation: &SimpleBinary<'_>) -> Markup {
    let (first, second) = (bare(operation.first()), bare(operation.second()));
    match operation.op {
        "frac" => html! { mfrac { (first) (second) } },
        "root" => html! { mroot { (second) (first) } },
        "stackrel" | "overset" => html! { mover { (second) (first) } },
        "underset" => html! { munder { (second) (first) } },
        // The letters `id` are far more often part of a name, as in `width`.
        name if !is_set_off(operation.first()) => {
            html! { mrow { (letters(name)) (first) (simple(operation.second())) } }
        }
        // The first argument of `color`, `id` and `class` is not for the reader.
        _ => second,
    }
}

fn is_set_off(argument: &Simple<'_>) -> bool {
    matches!(argument, Simple::Group(_) | Simple::Text(_))
}

fn letters(word: &str) -> Markup {
    html! { @for letter in word.chars() { mi { (letter) } } }
}

fn matrix(cells: &Matrix<'_>) -> Markup {
    let table = html! {
        mtable { @for row in cells.rows() {
            mtr { @for (column, cell) in row.iter().enumerate() {
                mtd class=[cells.column_lines().contains(&column).then_some("ruled")] { (expression(cell)) }
            } }
        } }
    };
    fenced(glyph(cells.left_bracket), table, glyph(cells.right_bracket))
}
