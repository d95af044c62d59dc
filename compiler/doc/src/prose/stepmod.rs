//! The markup of STEPmod's XML files, which is close to HTML. An unknown element gives its content.

use expressc_module::{Content, Element};

use super::{Aside, Block, Inline, Style, is_web_address};

/// The content of `parent`.
pub(crate) fn parse(parent: &Element) -> Vec<Block> {
    let (mut blocks, mut running) = (Vec::new(), Vec::new());
    for child in &parent.content {
        if let Content::Element(element) = child
            && let Some(inner) = block(element)
        {
            blocks.extend(paragraph(std::mem::take(&mut running)).into_iter().chain(inner));
        } else {
            running.extend(inline(child));
        }
    }
    blocks.extend(paragraph(running));
    blocks
}

/// The `li` elements of `parent`.
pub(crate) fn list(parent: &Element) -> Block {
    let mut items: Vec<Vec<Block>> = Vec::new();
    for child in parent.elements() {
        // Notes and inner lists often follow their item rather than stand in it.
        match items.last_mut().filter(|_| child.name != "li") {
            Some(item) => item.extend(block(child).unwrap_or_else(|| parse(child))),
            None => items.push(parse(child)),
        }
    }
    Block::List { is_numbered: parent.name == "ol", items }
}

/// `text` on one line.
pub(crate) fn words(text: &str) -> String {
    single_spaced(text).trim().into()
}

fn block(element: &Element) -> Option<Vec<Block>> {
    let single = match &*element.name {
        "p" | "br" | "figure" | "dl" | "dt" | "dd" | "eqn" | "description" => {
            return Some(parse(element));
        }
        "table" => return Some(table(element)),
        "ul" | "ol" => list(element),
        "note" => Block::Aside(Aside::Note, parse(element)),
        "example" => Block::Aside(Aside::Example, parse(element)),
        "title" => Block::Title(inlines(element)),
        "img" => Block::Image(element.attribute("src")?.as_str().into()),
        "pre" | "screen" => Block::Literal(element.text().as_str().into()),
        _ => return None,
    };
    Some(vec![single])
}

fn table(element: &Element) -> Vec<Block> {
    let groups = element.elements().filter(|child| child.name != "tr").chain([element]);
    let rows: Vec<_> = groups.flat_map(|group| group.children("tr")).collect();
    let first_cell = rows.first().and_then(|row| row.elements().next());
    let table = Block::Table {
        has_header: first_cell.is_some_and(|cell| cell.name == "th"),
        rows: rows.iter().map(|row| row.elements().map(parse).collect()).collect(),
    };
    let caption = element.attribute("caption").map(|text| Inline::Text(text.as_str().into()));
    caption.map(|text| Block::Title(vec![text])).into_iter().chain([table]).collect()
}

fn paragraph(mut pieces: Vec<Inline>) -> Option<Block> {
    if let Some(Inline::Text(first)) = pieces.first_mut() {
        *first = first.trim_start().into();
    }
    if let Some(Inline::Text(last)) = pieces.last_mut() {
        *last = last.trim_end().into();
    }
    let is_blank = |piece: &Inline| matches!(piece, Inline::Text(text) if text.trim().is_empty());
    (!pieces.iter().all(is_blank)).then_some(Block::Paragraph(pieces))
}

fn inlines(parent: &Element) -> Vec<Inline> {
    parent.content.iter().flat_map(inline).collect()
}

fn inline(content: &Content) -> Vec<Inline> {
    let element = match content {
        Content::Text(text) => return vec![Inline::Text(single_spaced(text.as_str()))],
        Content::Element(element) => element,
    };
    if let Some(tag) = element.express_target() {
        let label = label(element, tag.after_last('.').as_str());
        return vec![Inline::Reference { tag: tag.as_str().into(), label }];
    }
    let address = element.attribute("href").map_or("", |address| address.as_str());
    let style = match &*element.name {
        "b" => Style::Strong,
        "i" => Style::Emphasis,
        "tt" | "code" => Style::Code,
        "sub" => Style::Subscript,
        "sup" => Style::Superscript,
        "a" if is_web_address(address) => {
            return vec![Inline::Web { address: address.into(), label: label(element, address) }];
        }
        _ => return inlines(element),
    };
    vec![Inline::Styled(style, inlines(element))]
}

fn label(link: &Element, fallback: &str) -> String {
    if link.is_blank() { fallback.into() } else { words(link.text().as_str()) }
}

fn single_spaced(text: &str) -> String {
    let mut spaced = String::new();
    for c in text.chars().map(|c| if c.is_ascii_whitespace() { ' ' } else { c }) {
        if c != ' ' || !spaced.ends_with(' ') {
            spaced.push(c);
        }
    }
    spaced
}
