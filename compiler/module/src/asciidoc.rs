//! Writes prose as AsciiDoc, for a file that is converted from XML to YAML.

use crate::{Content, Element, Prose};

impl Prose {
    /// XML keeps its words, styles, links, pictures, paragraphs and lists. A table becomes a paragraph for each row.
    pub(crate) fn to_asciidoc(&self) -> String {
        let text = match self {
            Self::AsciiDoc(text) => return text.as_str().trim().into(),
            Self::Xml(element) => convert(element, ""),
        };
        let lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n\n")
    }
}

/// Each paragraph or item becomes one line. `marker` starts an item of the innermost list around `element`.
fn convert(element: &Element, marker: &str) -> String {
    let inner_marker = match &*element.name {
        "ul" => "*".repeat(marker.len() + 1),
        "ol" => ".".repeat(marker.len() + 1),
        _ => marker.to_owned(),
    };
    let pieces = element.content.iter().map(|content| match content {
        Content::Text(text) => literal(text.as_str()),
        Content::Element(inner) => convert(inner, &inner_marker),
    });
    let inside: String = pieces.collect();
    let attribute = |name| element.attribute(name).map(|value| value.as_str().trim());
    if let Some(target) = element.express_target() {
        let label =
            if element.is_blank() { target.after_last('.').as_str() } else { inside.trim() };
        return format!("<<express:{target},{label}>>");
    }
    match &*element.name {
        "li" => format!("\n{} {}\n", if marker.is_empty() { "*" } else { marker }, inside.trim()),
        "p" | "br" | "description" | "tr" => format!("\n{inside}\n"),
        "note" => format!("\nNOTE: {}\n", inside.trim()),
        "example" => format!("\nEXAMPLE: {}\n", inside.trim()),
        "td" | "th" => format!("{inside} "),
        "b" | "strong" => marked("**", &inside),
        "i" | "em" => marked("__", &inside),
        "tt" | "code" => marked("``", &inside),
        // These two marks cannot hold a blank.
        "sub" => marked("~", &inside.trim().replace(' ', "{sp}")),
        "sup" => marked("^", &inside.trim().replace(' ', "{sp}")),
        "img" if let Some(file) = attribute("src") => {
            format!(" image:{file}[{}] ", attribute("alt").unwrap_or(""))
        }
        _ if let Some(address) = attribute("href") => format!("link:{address}[{}]", inside.trim()),
        _ if element.is_blank() => attribute("linkend").map_or(inside, literal),
        _ => inside,
    }
}

/// The blanks around the words stay outside the marks.
fn marked(mark: &str, text: &str) -> String {
    let words = text.trim();
    if words.is_empty() {
        text.into()
    } else {
        text.replacen(words, &format!("{mark}{words}{mark}"), 1)
    }
}

/// `text` on one line, with each word protected that AsciiDoc could take for markup.
fn literal(text: &str) -> String {
    let words = text.split(char::is_whitespace).map(|word| {
        let bare = word.trim_matches(['(', ')', ',', '.', ';', ':']);
        let is_markup = bare.len() > 1
            && (bare.starts_with(['_', '+']) || word.contains(['*', '`', '#', '~', '^', '{']))
            || ["<<", "[[", ":["].iter().any(|opener| word.contains(opener));
        if is_markup { format!("pass:c[{}]", word.replace(']', "\\]")) } else { word.into() }
    });
    words.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use expressc_syntax::FileId;

    use super::*;

    #[test]
    fn xml_keeps_its_meaning() {
        let xml = "<description>Up to 10<sup>3</sup>, <b>not </b>*x* or a_b; see <a href='https://example.org'>this</a>.\
                   <ol><li>one<ul><li>inner</li></ul></li><li>two</li></ol></description>";
        assert_eq!(
            Prose::Xml(Element::parse(FileId::default(), xml).unwrap()).to_asciidoc(),
            "Up to 10^3^, **not** pass:c[*x*] or a_b; see link:https://example.org[this].\n\n. one\n\n** inner\n\n. two"
        );
    }
}
