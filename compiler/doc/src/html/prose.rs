//! Descriptions.

use expressc_module::Role;
use expressc_sema::Tagged;
use expressc_syntax::Span;
use maud::{Markup, html};

use super::chapter::Chapter;
use super::{concat, math};
use crate::figure_names::FigureAnchor;
use crate::prose::{
    self, Anchor, Block, CaptionKind, Captioned, Cell, Inline, Link, Numbering, Style,
};

impl Chapter<'_> {
    pub(super) fn prose(&self, blocks: &[Block]) -> Markup {
        let labels = prose::aside_labels(blocks);
        concat(blocks.iter().zip(labels).map(|(block, label)| self.block(block, label)))
    }

    fn block(&self, block: &Block, label: Option<String>) -> Markup {
        match block {
            Block::Paragraph(pieces) if block.is_picture() => {
                html! { p.picture { (self.inlines(pieces)) } }
            }
            Block::Paragraph(text) => html! { p { (self.inlines(text)) } },
            Block::Title(text) | Block::Heading(_, text) => {
                html! { p.title { (self.inlines(text)) } }
            }
            Block::Anchor(anchor) => self.anchor(anchor),
            Block::List { numbering, items } => {
                let items = html! { @for item in items { li { (self.prose(item)) } } };
                match *numbering {
                    Some(Numbering { start, letters }) => {
                        html! { ol start=[(start != 1).then_some(start)] type=[letters] { (items) } }
                    }
                    None => html! { ul { (items) } },
                }
            }
            Block::Table(rows) => scrolling(self.table(rows)),
            Block::Captioned(captioned) => self.captioned(captioned),
            Block::Literal(text) => html! { pre { (text) } },
            Block::Formula(formula) => scrolling(math::formula(formula)),
            Block::UnevenRow { .. } => html! {},
            Block::Quote(content) => html! { blockquote { (self.prose(content)) } },
            Block::Aside(aside) => {
                html! { aside { small { (label.unwrap_or_default()) } " " (self.prose(&aside.content)) } }
            }
        }
    }

    /// A first row of headers is repeated on each page that the table reaches.
    fn table(&self, rows: &[Vec<Cell>]) -> Markup {
        let is_head = |row: &Vec<Cell>| row.iter().all(|cell| cell.is_header && cell.rows == 1);
        let (head, body) = rows.split_at(usize::from(rows.first().is_some_and(is_head)));
        html! { table { @if !head.is_empty() { thead { (self.rows(head)) } } (self.rows(body)) } }
    }

    fn rows(&self, rows: &[Vec<Cell>]) -> Markup {
        html! { @for row in rows { tr { @for cell in row { (self.cell(cell)) } } } }
    }

    fn cell(&self, cell: &Cell) -> Markup {
        let [columns, rows] = [cell.columns, cell.rows].map(|count| (count > 1).then_some(count));
        html! {
            @if cell.is_header { th colspan=[columns] rowspan=[rows] { (self.prose(&cell.content)) } }
            @else { td colspan=[columns] rowspan=[rows] { (self.prose(&cell.content)) } }
        }
    }

    /// The title of a table stands above it, and that of a figure below.
    fn captioned(&self, captioned: &Captioned) -> Markup {
        let caption = html! {
            figcaption {
                (self.site.companions.labels().of_caption(captioned))
                @if !captioned.title.is_empty() { " — " (self.inlines(&captioned.title)) }
            }
        };
        let content = self.prose(&captioned.content);
        match captioned.kind {
            CaptionKind::Figure => html! { figure { (content) (caption) } },
            CaptionKind::Table => html! { figure.table { (caption) (content) } },
            CaptionKind::Formula => {
                let number = self.site.companions.labels().number(captioned).unwrap_or_default();
                html! { div.formula { (content) span.number { "(" (number) ")" } } }
            }
        }
    }

    fn anchor(&self, anchor: &Anchor) -> Markup {
        html! { @if let Some(id) = self.site.companions.labels().html_id(anchor) { span id=(id) {} } }
    }

    pub(super) fn inlines(&self, pieces: &[Inline]) -> Markup {
        concat(pieces.iter().map(|piece| match piece {
            Inline::Text(text) => html! { (text) },
            Inline::Styled(style, content) => styled(*style, self.inlines(content)),
            Inline::Link(link, label) => self.hyperlink(link, label),
            Inline::Anchor(anchor) => self.anchor(anchor),
            Inline::Picture { file, alternative, at } => self.picture(file, alternative, *at),
            Inline::Formula(formula) => math::formula(formula),
            Inline::LineBreak => html! { br; },
            Inline::Unrendered { text, .. } => html! { @if !text.is_empty() { code { (text) } } },
        }))
    }

    fn picture(&self, file: &str, alternative: &str, at: Span) -> Markup {
        let text = if alternative.is_empty() { file } else { alternative };
        match self.site.companions.picture_at(at) {
            Some(address) => html! { img src=(address) alt=(text); },
            None => html! { span.missing { "[" (text) "]" } },
        }
    }

    fn hyperlink(&self, link: &Link, label: &[Inline]) -> Markup {
        let (site, here) = (self.site, self.model[self.schema].syntax.header);
        let mut label = label.to_vec();
        let address = match link {
            Link::Declaration { tag, .. } => {
                self.model.resolve_tag(tag, here).map(|(subject, _)| site.map.address(subject))
            }
            Link::Module { name, .. } => {
                Role::Arm.schema(self.model, name).map(|arm| site.map.address(Tagged::Schema(arm)))
            }
            Link::Web(address) => {
                // Paper adds the address to a label that does not show it.
                let is_named = !matches!(&label[..], [Inline::Text(text)] if text == address);
                return html! { a href=(address) class=[is_named.then_some("named")] { (self.inlines(&label)) } };
            }
            Link::Anchor { id, .. } => {
                let (address, default_label) = self.cross_reference(id);
                if label.is_empty() {
                    label.push(Inline::Text(default_label));
                }
                address
            }
        };
        let shown = self.inlines(&label);
        let Some(address) = address else { return shown };
        self.link_to_address(&address, shown, &prose::plain_text(&[Block::Paragraph(label)]))
    }

    /// The address of an anchor, and what a link to it shows.
    fn cross_reference(&self, id: &str) -> (Option<String>, String) {
        let site = self.site;
        if let Some(target) = site.companions.labels().target(id, self.model, self.schema) {
            let address = format!("{}#{}", site.map.file(target.schema), target.html_id);
            return (Some(address), target.label.clone());
        }
        let Some(FigureAnchor { schema, position }) = FigureAnchor::parse(self.model, id) else {
            return (None, format!("[{id}]"));
        };
        site.figure_link(schema, position).map_or_else(
            || {
                let label = format!("EXPRESS-G of {}", self.model[schema].name);
                (Some(site.map.address(Tagged::Schema(schema))), label)
            },
            |(address, label)| (Some(address), label),
        )
    }
}

/// For what may be wider than the screen. The keyboard must be able to scroll it too.
fn scrolling(content: Markup) -> Markup {
    html! { div.scrolls tabindex="0" { (content) } }
}

fn styled(style: Style, content: Markup) -> Markup {
    match style {
        Style::Strong => html! { strong { (content) } },
        Style::Emphasis => html! { em { (content) } },
        Style::Code => html! { code { (content) } },
        Style::Subscript => html! { sub { (content) } },
        Style::Superscript => html! { sup { (content) } },
        Style::Highlight => html! { mark { (content) } },
        Style::Underline => html! { u { (content) } },
        Style::Deleted => html! { s { (content) } },
        Style::Footnote => html! { " " small { "(" (content) ")" } },
    }
}
