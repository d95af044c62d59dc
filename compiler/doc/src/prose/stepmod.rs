//! The markup of STEPmod's XML files, which is close to HTML. An unknown element gives its content.

use expressc_module::{Content, Element};

use super::{
    Anchor, Aside, AsideKind, Block, CaptionKind, Captioned, Cell, Inline, LINK_TO_FILE, Link,
    Numbering, Style, is_web_address, on_one_line, single_spaced,
};

/// The elements that only set their content apart from the text around them.
const PARAGRAPHS: [&str; 13] = [
    "p",
    "div",
    "dl",
    "dt",
    "dd",
    "li",
    "tr",
    "td",
    "th",
    "eqn",
    "bigeqn",
    "description",
    "center",
];

/// The content of `parent`.
pub(crate) fn parse(parent: &Element) -> Vec<Block> {
    blocks(parent.content.iter())
}

fn blocks<'c>(content: impl Iterator<Item = &'c Content>) -> Vec<Block> {
    let (mut blocks, mut running) = (Vec::new(), Vec::new());
    for child in content {
        if let Content::Element(element) = child
            && let Some(inner) = block(element)
        {
            blocks.extend(paragraph(std::mem::take(&mut running)));
            blocks.extend(anchor(element).map(Block::Anchor).into_iter().chain(inner));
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
    for run in parent.content.chunk_by(|_, next| !is_element(next, &["li"])) {
        // Notes and inner lists often follow their item rather than stand in it.
        items.extend(Some(blocks(run.iter())).filter(|item| !item.is_empty()));
    }
    let start = attribute(parent, "start").and_then(|start| start.parse().ok()).unwrap_or(1);
    let letters =
        attribute(parent, "type").and_then(|kind| kind.chars().find(|&c| "aAiI".contains(c)));
    Block::List { numbering: (parent.name == "ol").then_some(Numbering { start, letters }), items }
}

fn is_element(content: &Content, names: &[&str]) -> bool {
    matches!(content, Content::Element(element) if names.contains(&&*element.name))
}

fn attribute(element: &Element, name: &str) -> Option<String> {
    Some(on_one_line(element.attribute(name)?.as_str())).filter(|value| !value.is_empty())
}

fn anchor(element: &Element) -> Option<Anchor> {
    let name = if element.name == "a" { "name" } else { "id" };
    Some(Anchor { id: attribute(element, name)?, label: None, at: element.attribute(name)?.span() })
}

fn block(element: &Element) -> Option<Vec<Block>> {
    let single = match &*element.name {
        name if PARAGRAPHS.contains(&name) => return Some(parse(element)),
        "figure" => return Some(captioned(element, CaptionKind::Figure, untitled(element))),
        "table" => return Some(captioned(element, CaptionKind::Table, table(element))),
        "ul" | "ol" => list(element),
        name @ ("note" | "example") => Block::Aside(Aside {
            kind: AsideKind::named(name)?,
            number: attribute(element, "number"),
            content: parse(element),
        }),
        "title" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => Block::Title(inlines(element)),
        "blockquote" => Block::Quote(parse(element)),
        "pre" | "screen" => Block::Literal(element.text().as_str().into()),
        _ => return None,
    };
    Some(vec![single])
}

const TITLES: [&str; 2] = ["title", "caption"];

fn untitled(element: &Element) -> Vec<Block> {
    blocks(element.content.iter().filter(|child| !is_element(child, &TITLES)))
}

fn captioned(element: &Element, kind: CaptionKind, content: Vec<Block>) -> Vec<Block> {
    let titles = element.elements().filter(|child| TITLES.contains(&&*child.name));
    let mut title = Vec::from_iter(attribute(element, "caption").map(Inline::Text));
    title.extend(titles.flat_map(inlines));
    let number = attribute(element, "number");
    if title.is_empty() && number.is_none() {
        return content;
    }
    vec![Block::Captioned(Captioned { kind, number, title, content, at: element.start_tag() })]
}

/// The table, and then whatever stands in it outside its rows.
fn table(element: &Element) -> Vec<Block> {
    let mut content = Vec::new();
    for child in element.content.iter().filter(|child| !is_element(child, &TITLES)) {
        match child {
            Content::Element(group) if is_element(child, &["thead", "tbody", "tfoot"]) => {
                content.extend(&group.content);
            }
            _ => content.push(child),
        }
    }
    let rows = content.iter().filter_map(|child| match child {
        Content::Element(row) if row.name == "tr" => Some(row.content.iter().filter_map(cell)),
        _ => None,
    });
    let table = Block::Table(rows.map(Iterator::collect).collect());
    let rest = content.into_iter().filter(|child| !is_element(child, &["tr", "col", "colgroup"]));
    std::iter::once(table).chain(blocks(rest)).collect()
}

fn cell(child: &Content) -> Option<Cell> {
    let content = blocks(std::iter::once(child));
    let Content::Element(element) = child else {
        return (!content.is_empty()).then_some(Cell {
            is_header: false,
            columns: 1,
            rows: 1,
            content,
        });
    };
    let span = |name| attribute(element, name).and_then(|count| count.parse().ok()).unwrap_or(1);
    let (columns, rows) = (span("colspan"), span("rowspan"));
    Some(Cell { is_header: element.name == "th", columns, rows, content })
}

fn paragraph(mut pieces: Vec<Inline>) -> Option<Block> {
    if let Some(Inline::Text(first)) = pieces.first_mut() {
        *first = first.trim_start().into();
    }
    if let Some(Inline::Text(last)) = pieces.last_mut() {
        *last = last.trim_end().into();
    }
    pieces.retain(|piece| !matches!(piece, Inline::Text(text) if text.is_empty()));
    let is_blank = |piece: &Inline| match piece {
        Inline::Text(text) => text.trim().is_empty(),
        other => matches!(other, Inline::LineBreak),
    };
    (!pieces.iter().all(is_blank)).then_some(Block::Paragraph(pieces))
}

pub(crate) fn inlines(parent: &Element) -> Vec<Inline> {
    parent.content.iter().flat_map(inline).collect()
}

fn inline(content: &Content) -> Vec<Inline> {
    let element = match content {
        Content::Text(text) => return vec![Inline::Text(single_spaced(text.as_str()))],
        Content::Element(element) => element,
    };
    let inner = inlines(element);
    let style = match &*element.name {
        "b" | "strong" => Style::Strong,
        "i" | "em" => Style::Emphasis,
        "tt" | "code" => Style::Code,
        "sub" => Style::Subscript,
        "sup" => Style::Superscript,
        "u" => Style::Underline,
        "br" | "hr" => return [vec![Inline::LineBreak], inner].concat(),
        name if PARAGRAPHS.contains(&name) => return [inner, vec![Inline::LineBreak]].concat(),
        "img" if let Some(file) = element.attribute("src") => {
            let alternative = attribute(element, "alt").unwrap_or_default();
            let picture =
                Inline::Picture { file: file.as_str().into(), alternative, at: file.span() };
            return [vec![picture], inner].concat();
        }
        _ => return link(element, inner),
    };
    vec![Inline::Styled(style, inner)]
}

/// `element` as a link with this `label`, or else just the label.
fn link(element: &Element, label: Vec<Inline>) -> Vec<Inline> {
    let unrendered = |text, reason: &str| Inline::Unrendered {
        text,
        reason: reason.into(),
        at: element.start_tag(),
    };
    if let Some(tag) = element.express_target() {
        let link = Link::Declaration { tag: tag.as_str().into(), at: tag.span() };
        return linked(element, link, tag.after_last('.').as_str(), label);
    }
    let address = attribute(element, "href").or_else(|| attribute(element, "linkend"));
    match (&*element.name, address.as_deref()) {
        ("module_ref", Some(address)) => {
            let name = address.split(':').next().unwrap_or(address);
            linked(
                element,
                Link::Module { name: name.into(), at: element.start_tag() },
                &name.replace('_', " "),
                label,
            )
        }
        (_, Some(address)) if is_web_address(address) => {
            linked(element, Link::Web(address.into()), address, label)
        }
        ("a", Some(address)) if let Some(id) = address.strip_prefix('#') => {
            linked(element, Link::Anchor { id: id.into(), at: element.start_tag() }, id, label)
        }
        (_, Some(address)) => {
            let text = if element.is_blank() { address.into() } else { String::new() };
            [label, vec![unrendered(text, LINK_TO_FILE)]].concat()
        }
        ("a", None) => anchor(element).map(Inline::Anchor).into_iter().chain(label).collect(),
        _ if element.is_blank() && !element.attributes.is_empty() => {
            let values: Vec<&str> =
                element.attributes.iter().map(|(_, value)| value.as_str()).collect();
            vec![unrendered(values.join(" "), "this element is not known")]
        }
        _ => label,
    }
}

/// An `element` without content shows `fallback` in place of its `label`.
fn linked(element: &Element, link: Link, fallback: &str, label: Vec<Inline>) -> Vec<Inline> {
    let label = if element.is_blank() { vec![Inline::text(fallback)] } else { label };
    vec![Inline::Link(link, label)]
}
