//! Paragraphs, lists and delimited blocks.

use super::lines::{self, Attributes, ListItem};
use super::{Input, inlines, table};
use crate::prose::{AsideKind, Block, CaptionKind, Captioned, Inline, Numbering, Placement, Style};

/// What lies deeper is shown as it is written.
const NESTING_LIMIT: usize = 16;

pub(super) fn parse<'t>(input: &Input<'t>, text: &'t str, depth: usize) -> Vec<Block> {
    if depth > NESTING_LIMIT {
        return vec![Block::Paragraph(vec![input.unrendered(text, "it is nested too deep")])];
    }
    let lines: Vec<&str> = text.lines().collect();
    let mut reader = Reader { input, lines: &lines, depth };
    let mut blocks = Vec::new();
    while !reader.lines.is_empty() {
        blocks.extend(reader.block());
    }
    blocks
}

struct Reader<'r, 't> {
    input: &'r Input<'t>,
    lines: &'r [&'t str],
    depth: usize,
}

/// What the lines above a block say about it.
#[derive(Default)]
pub(super) struct Header<'t> {
    pub(super) lists: Vec<Attributes<'t>>,
    title: Option<&'t str>,
}

impl<'t> Header<'t> {
    fn style(&self) -> &'t str {
        self.lists.iter().map(Attributes::style).rfind(|style| !style.is_empty()).unwrap_or("")
    }

    pub(super) fn named(&self, name: &str) -> Option<&'t str> {
        self.lists.iter().rev().find_map(|list| list.named(name))
    }

    fn numbering(&self, first: u32) -> Numbering {
        let styles =
            [("loweralpha", 'a'), ("upperalpha", 'A'), ("lowerroman", 'i'), ("upperroman", 'I')];
        Numbering {
            start: self.named("start").and_then(|start| start.parse().ok()).unwrap_or(first),
            letters: styles
                .iter()
                .find(|(style, _)| *style == self.style())
                .map(|&(_, letter)| letter),
        }
    }

    fn has_role(&self, role: &str) -> bool {
        self.lists.iter().any(|list| list.shorthands('.').any(|own| own == role))
    }

    pub(super) fn has_option(&self, option: &str) -> bool {
        self.lists.iter().any(|list| list.options().any(|own| own == option))
    }
}

impl<'t> Reader<'_, 't> {
    fn peek(&self) -> Option<&'t str> {
        self.lines.first().map(|line| line.trim())
    }

    fn next(&mut self) -> Option<&'t str> {
        self.lines.split_off_first().map(|line| line.trim())
    }

    /// The next block, after its anchors and its title.
    fn block(&mut self) -> Vec<Block> {
        let (input, mut header, mut blocks) = (self.input, Header::default(), Vec::new());
        let mut content = Vec::new();
        while let Some(line) = self.next() {
            if let Some(written) = lines::anchor(line) {
                blocks.extend(input.anchor(written).map(Block::Anchor));
            } else if let Some(list) = Attributes::on_line(line) {
                blocks.extend(list.id().and_then(|id| input.anchor(id)).map(Block::Anchor));
                header.lists.push(list);
            } else if let Some(title) = lines::block_title(line).filter(|_| header.title.is_none())
            {
                header.title = Some(title);
            } else if let Some((name, value)) = lines::attribute_entry(line) {
                input.attributes.borrow_mut().insert(name.into(), value.into());
            } else if !(["", "+", "'''", "<<<"].contains(&line) || lines::is_comment(line)) {
                content = self.content(line, &header);
                break;
            }
        }
        blocks.extend(self.titled(&header, content));
        blocks
    }

    fn titled(&self, header: &Header<'t>, mut content: Vec<Block>) -> Vec<Block> {
        let Some(written) = header.title.or_else(|| header.named("title")) else { return content };
        let title = inlines::parse(self.input, written);
        let kind = match content.first_mut() {
            Some(Block::Table(_)) => CaptionKind::Table,
            Some(first) if first.is_picture() => CaptionKind::Figure,
            Some(Block::Aside(aside)) => {
                aside.content.insert(0, Block::Title(title));
                return content;
            }
            _ => return [vec![Block::Title(title)], content].concat(),
        };
        if header.has_option("unnumbered") {
            return [vec![Block::Title(title)], content].concat();
        }
        let at = self.input.span_of(written);
        vec![Block::Captioned(Captioned { kind, number: None, title, content, at })]
    }

    /// The block that starts with `line`.
    fn content(&mut self, line: &'t str, header: &Header<'t>) -> Vec<Block> {
        let input = self.input;
        if let Some(fence) = lines::fence(line) {
            return self.delimited(line, fence, header);
        }
        let blocks = if let Some((level, heading)) = lines::heading(line) {
            vec![Block::Heading(level, inlines::parse(input, heading))]
        } else if let Some((name, target, attributes)) = lines::block_macro(line) {
            let piece = match name {
                "image" => input.picture(target, attributes),
                _ => input.unrendered(line, "no other file is read, and no condition tested"),
            };
            let header = Header { lists: vec![Attributes::parse(attributes)], title: None };
            self.titled(&header, vec![Block::Paragraph(vec![piece])])
        } else if let Some(item) = lines::list_item(line) {
            vec![self.list(item, header, &mut Vec::new())]
        } else {
            let text = self.running_text(line);
            match self.verbatim(text, header.style(), header) {
                Some(blocks) => return blocks,
                None => vec![paragraph(input, text)],
            }
        };
        self.styled(blocks, header, header.style())
    }

    fn delimited(&mut self, opener: &'t str, fence: char, header: &Header<'t>) -> Vec<Block> {
        let closer = if fence == '`' { "```" } else { opener };
        let end = self.lines.iter().position(|line| line.trim() == closer);
        if end.is_none() && fence != '`' && !lines::is_table_fence(fence) {
            // A row of dashes or stars that nothing closes was meant as an ornament.
            return Vec::new();
        }
        let inside = &self.lines[..end.unwrap_or(self.lines.len())];
        self.lines = self.lines.get(inside.len() + 1..).unwrap_or_default();
        let text = match inside {
            [first, .., last] | [first @ last] => self.input.through(first, last),
            [] => &opener[opener.len()..],
        };
        let style = match (fence, header.style()) {
            _ if lines::is_table_fence(fence) => {
                return table::parse(self.input, text, fence, header, self.depth);
            }
            ('/', _) => "comment",
            ('+', "") => "pass",
            ('-' | '.' | '`', "") if opener != "--" => "listing",
            ('*' | '_', "") => "quote",
            (_, style) => style,
        };
        if let Some(blocks) = self.verbatim(text, style, header) {
            return blocks;
        }
        let blocks = parse(self.input, text, self.depth + 1);
        let is_figure = blocks.iter().any(|block| match block {
            Block::Captioned(captioned) => captioned.kind == CaptionKind::Figure,
            other => other.is_picture(),
        });
        let is_example = fence == '=' && style.is_empty() && !is_figure;
        self.styled(blocks, header, if is_example { "example" } else { style })
    }

    /// The blocks for `text`, if `style` says that it is not prose.
    fn verbatim(&self, text: &'t str, style: &str, header: &Header<'t>) -> Option<Vec<Block>> {
        Some(vec![match style {
            "comment" => return Some(Vec::new()),
            "source" | "listing" | "literal" | "verse" => Block::Literal(text.into()),
            "stem" | "asciimath" | "latexmath" => {
                match self.input.formula(style, text, Placement::OnItsOwnLine) {
                    Ok(formula) if header.has_option("unnumbered") => Block::Formula(formula),
                    Ok(formula) => Block::Captioned(Captioned {
                        kind: CaptionKind::Formula,
                        number: None,
                        title: Vec::new(),
                        content: vec![Block::Formula(formula)],
                        at: self.input.span_of(text),
                    }),
                    Err(unrendered) => Block::Paragraph(vec![unrendered]),
                }
            }
            "pass" => Block::Paragraph(vec![self.input.unrendered(text, super::macros::NO_HTML)]),
            _ => return None,
        }])
    }

    fn styled(&self, mut blocks: Vec<Block>, header: &Header<'t>, style: &str) -> Vec<Block> {
        if let Some(kind) = AsideKind::named(style) {
            return vec![Block::aside(kind, blocks)];
        }
        // Metanorma marks in this way where the definition of a term comes from.
        if let (true, [Block::Paragraph(pieces)]) = (header.has_role("source"), &mut blocks[..]) {
            pieces.insert(0, Inline::text("[SOURCE: "));
            pieces.push(Inline::text("]"));
        }
        if !matches!(style, "quote" | "sidebar") {
            return blocks;
        }
        let credits = header.lists.iter().flat_map(|list| list.positional.iter().skip(1));
        for credit in credits.filter(|credit| !credit.is_empty()) {
            let pieces = [vec![Inline::text("— ")], inlines::parse(self.input, credit)];
            blocks.push(Block::Paragraph(pieces.concat()));
        }
        vec![Block::Quote(blocks)]
    }

    /// `first` and the lines that continue it.
    fn running_text(&mut self, first: &'t str) -> &'t str {
        let mut last = first;
        while let Some(line) = self.peek().filter(|line| !lines::starts_block(line)) {
            last = line;
            self.next();
        }
        self.input.through(first, last)
    }

    /// A marker that no enclosing list uses starts a list inside the last item.
    fn list(
        &mut self,
        first: ListItem<'t>,
        header: &Header<'t>,
        enclosing: &mut Vec<&'t str>,
    ) -> Block {
        let (mut items, mut item) = (Vec::new(), self.item(&first));
        enclosing.push(first.marker);
        loop {
            while self.peek() == Some("") {
                self.next();
            }
            let Some(next) = self.peek().and_then(lines::list_item) else { break };
            if next.marker == first.marker {
                self.next();
                items.push(std::mem::replace(&mut item, self.item(&next)));
            } else if enclosing.contains(&next.marker) {
                break;
            } else {
                self.next();
                item.push(self.list(next, &Header::default(), enclosing));
            }
        }
        enclosing.pop();
        items.push(item);
        Block::List { numbering: first.number.map(|number| header.numbering(number)), items }
    }

    /// The text of an item, and the blocks that a line with `+` attaches to it.
    fn item(&mut self, item: &ListItem<'t>) -> Vec<Block> {
        let text = self.running_text(item.text);
        let mut blocks = vec![paragraph(self.input, text)];
        while self.peek() == Some("+") && self.depth < NESTING_LIMIT {
            self.depth += 1;
            blocks.extend(self.block());
            self.depth -= 1;
        }
        blocks
    }
}

pub(super) fn paragraph<'t>(input: &Input<'t>, text: &'t str) -> Block {
    let text = text.trim();
    if let Some((label, rest)) = text.split_once(':')
        && label.chars().all(|c| c.is_ascii_uppercase())
        && rest.starts_with(char::is_whitespace)
        && let Some(kind) = AsideKind::named(label)
    {
        return Block::aside(kind, vec![Block::Paragraph(inlines::parse(input, rest.trim()))]);
    }
    let Some((term, definition)) = lines::term(text) else {
        return Block::Paragraph(inlines::parse(input, text));
    };
    let label = [Inline::Styled(Style::Strong, inlines::parse(input, term)), Inline::text(": ")];
    Block::Paragraph(label.into_iter().chain(inlines::parse(input, definition.trim())).collect())
}
