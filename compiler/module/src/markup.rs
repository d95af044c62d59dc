//! An XML file as a tree that outlives the parser, and the prose that authors write in either format.

use expressc_syntax::{Diagnostic, FileId, Span, closest};
use roxmltree::Node;

use crate::keys::unread;
use crate::text::{Written, literally};
use crate::{Text, Word, xml};

/// Text for readers, still in the markup that it was written in.
#[derive(Clone, Debug)]
pub enum Prose {
    /// AsciiDoc, from a YAML file.
    AsciiDoc(Text),
    /// The content of this element, in STEPmod's markup.
    Xml(Element),
}

/// An XML element. Comments and processing instructions are left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The name of the element, without a prefix.
    pub name: String,
    /// The place of the element, from its start tag to its end tag.
    pub span: Span,
    /// Each attribute with its value, in order. Those of XML itself, such as `xml:space`, are left out.
    pub attributes: Vec<(String, Text)>,
    /// What stands between its tags.
    pub content: Vec<Content>,
}

/// A part of an element.
#[derive(Clone, Debug)]
pub enum Content {
    /// Characters.
    Text(Text),
    /// An element inside it.
    Element(Element),
}

impl Element {
    /// The root of an XML file.
    pub fn parse(file: FileId, source: &str) -> Result<Self, Box<Diagnostic>> {
        Ok(Self::from_node(xml::parse(file, source)?.root_element(), file, source))
    }

    fn from_node(node: Node<'_, '_>, file: FileId, source: &str) -> Self {
        let mut attributes = Vec::new();
        for attribute in
            node.attributes().filter(|own| own.namespace() != Some(roxmltree::NS_XML_URI))
        {
            let written = &source[attribute.range()];
            let quoted = written.find(['"', '\'']).map_or(0, |quote| quote + 1);
            let range = attribute.range().start + quoted..attribute.range().end - 1;
            let text = read_text(attribute.value(), Span::new(file, range), source);
            attributes.push((attribute.name().to_owned(), text));
        }
        let mut content = Vec::new();
        // A line break parts the words around it, also where only the characters are read.
        if node.has_tag_name("br") {
            content.push(Content::Text(read_text("\n", Span::new(file, node.range()), source)));
        }
        for child in node.children() {
            if child.is_element() {
                content.push(Content::Element(Self::from_node(child, file, source)));
            } else if child.is_text() {
                // The parser joins text and CDATA, but gives the range of the first part only.
                let end = child.next_sibling().map_or(node.range().end, |next| next.range().start);
                let span = Span::new(file, child.range().start..end);
                content.push(Content::Text(read_text(
                    child.text().unwrap_or_default(),
                    span,
                    source,
                )));
            }
        }
        let name = node.tag_name().name().to_owned();
        Self { name, span: Span::new(file, node.range()), attributes, content }
    }

    /// The value of an attribute.
    pub fn attribute(&self, name: &str) -> Option<&Text> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    /// The elements directly inside it.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.content.iter().filter_map(|content| match content {
            Content::Element(element) => Some(element),
            Content::Text(_) => None,
        })
    }

    /// The elements with this name directly inside it.
    pub fn children(&self, name: &str) -> impl Iterator<Item = &Element> {
        self.elements().filter(move |child| child.name == name)
    }

    /// This element and all those inside it, in order.
    pub fn descendants(&self) -> Vec<&Element> {
        std::iter::once(self).chain(self.elements().flat_map(Self::descendants)).collect()
    }

    /// What an `express_ref` names: `Schema.Item` in `linkend="module:arm:Schema.Item"`.
    pub fn express_target(&self) -> Option<Word<'_>> {
        let link = self.attribute("linkend").filter(|_| self.name == "express_ref")?;
        let after_module = link.whole().split(":").1.and_then(|rest| rest.split(":").1);
        Some(after_module.unwrap_or(link.whole().after_last(':')).trim())
    }

    /// All its characters. An empty `express_ref` gives the name that it links to.
    pub fn text(&self) -> Text {
        Text::join(self.span, self.words())
    }

    fn words(&self) -> Vec<Word<'_>> {
        if let (Some(target), []) = (self.express_target(), &self.content[..]) {
            return vec![target.split(".").1.unwrap_or(target)];
        }
        let mut words = Vec::new();
        for content in &self.content {
            match content {
                Content::Text(text) => words.push(text.whole()),
                Content::Element(element) => words.extend(element.words()),
            }
        }
        words
    }

    /// Whether it has neither elements nor any text but blanks.
    pub fn is_blank(&self) -> bool {
        self.content.iter().all(|content| matches!(content, Content::Text(text) if text.is_blank()))
    }

    /// The `<name` of its start tag, for a message.
    pub fn start_tag(&self) -> Span {
        Span { end: self.span.start + 1 + self.name.len() as u32, ..self.span }
    }

    /// Reports its text, and each element in it that is none of `known`.
    pub(crate) fn report_other_content(&self, known: &[&str], findings: &mut Vec<Diagnostic>) {
        let parent = &self.name;
        for content in &self.content {
            match content {
                Content::Text(text) if !text.is_blank() => {
                    let what = format!("text directly in `<{parent}>`");
                    findings.push(unread(text.whole().trim().span(), what));
                }
                Content::Element(child) if !known.contains(&&*child.name) => {
                    let what = format!("`<{}>` in `<{parent}>`", child.name);
                    findings.push(with_near_name(
                        unread(child.start_tag(), what),
                        &child.name,
                        known,
                    ));
                }
                _ => {}
            }
        }
    }

    /// Reports each attribute that is none of `known`.
    pub(crate) fn report_other_attributes(&self, known: &[&str], findings: &mut Vec<Diagnostic>) {
        for (name, value) in self.attributes.iter().filter(|(name, _)| !known.contains(&&**name)) {
            let what = format!("the attribute `{name}` of `<{}>`", self.name);
            findings.push(with_near_name(unread(value.span(), what), name, known));
        }
    }

    /// The value of an attribute without which the element says nothing.
    pub(crate) fn required(&self, name: &str, findings: &mut Vec<Diagnostic>) -> Option<Text> {
        let value = self.attribute(name).cloned();
        if value.is_none() {
            findings.push(unread(self.start_tag(), format!("`<{}>` without `{name}`", self.name)));
        }
        value
    }
}

/// No edit is offered, since an element has its name twice.
fn with_near_name(warning: Diagnostic, name: &str, known: &[&str]) -> Diagnostic {
    match closest(name, known.iter().copied()) {
        Some(meant) => warning.help(format!("did you mean `{meant}`?")),
        None => warning,
    }
}

fn read_text(value: &str, span: Span, source: &str) -> Text {
    let mut in_cdata = false;
    Text::new(value.to_owned(), span, source, |written| unescape(written, &mut in_cdata))
}

fn unescape(written: &str, in_cdata: &mut bool) -> Written {
    let boundary = if *in_cdata { "]]>" } else { "<![CDATA[" };
    if written.starts_with(boundary) {
        *in_cdata = !*in_cdata;
        return (boundary.len(), None);
    }
    match written.strip_prefix('&').filter(|_| !*in_cdata).and_then(|rest| rest.split_once(';')) {
        Some((name, _)) => (name.len() + 2, referenced_character(name)),
        None => literally(written),
    }
}

/// The character that `lt`, `#60` or `#x3C` stands for.
fn referenced_character(name: &str) -> Option<char> {
    let code = match name {
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "amp" => return Some('&'),
        "apos" => return Some('\''),
        "quot" => return Some('"'),
        number => match number.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => number.strip_prefix('#')?.parse().ok()?,
        },
    };
    Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
}
