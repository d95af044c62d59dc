//! What a module's `module.xml` gives to its page.

use expressc_module::{self as source, Document, Element, Module, Publication, Text, Version};
use rustc_hash::FxHashMap;

use super::Part;
use crate::prose::{Block, Inline, Style, on_one_line, stepmod};

#[derive(Debug)]
pub(crate) struct ModuleFile {
    /// The attributes of the root that have a value, then the keywords and the contacts.
    pub(crate) properties: Vec<(String, String)>,
    pub(crate) parts: FxHashMap<Part, Vec<Block>>,
    pub(crate) normative_references: Vec<Citation>,
    pub(crate) bibliography: Vec<Citation>,
    /// Each MIM entity with its short name.
    pub(crate) short_names: Vec<(String, String)>,
}

#[derive(Debug)]
pub(crate) struct Citation {
    pub(crate) cited: Cited,
    /// The terms that are taken from there.
    pub(crate) terms: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum Cited {
    Written {
        /// The number of the standard, such as `ISO 10303-41:2000`.
        number: String,
        /// The title, and all else that is said.
        rest: Vec<Inline>,
    },
    /// The id of an entry in a shared list that is not available.
    Shared(String),
    Module(String),
    Resource(String),
}

impl ModuleFile {
    pub(super) fn new(document: &Document) -> Self {
        let attributes =
            document.properties.iter().map(|(name, value)| (name.clone(), words(value)));
        let keywords = document.keywords.iter().map(|text| ("keywords".into(), words(text)));
        let contacts =
            document.contacts.iter().map(|person| (person.name.clone(), contact(person)));
        let properties = attributes.chain(keywords).chain(contacts);
        let short_names = document.short_names.iter();
        let lists = |lists: &[Element]| lists.iter().map(stepmod::list).collect();
        let parts = [
            (Part::Abstract, summary(&document.summary)),
            (Part::NoteToReaders, prose(&document.comments_to_reader)),
            (Part::Introduction, prose(&document.purpose)),
            (Part::InScope, lists(&document.in_scope)),
            (Part::OutOfScope, lists(&document.out_of_scope)),
            (Part::Terms, document.terms.iter().flat_map(term).collect()),
            (Part::Abbreviations, document.abbreviations.iter().map(abbreviation).collect()),
            (
                Part::FundamentalConcepts,
                document.units_of_functionality.iter().flat_map(unit).collect(),
            ),
            (Part::ReferenceData, prose(&document.reference_data)),
            (Part::UsageGuide, prose(&document.usage_guide)),
        ];
        Self {
            properties: properties.filter(|(_, value)| !value.is_empty()).collect(),
            parts: parts.into_iter().collect(),
            normative_references: document.normative_references.iter().map(citation).collect(),
            bibliography: document.bibliography.iter().map(citation).collect(),
            short_names: short_names
                .map(|short| (words(&short.entity), words(&short.name)))
                .collect(),
        }
    }

    pub(crate) fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

fn words(text: &Text) -> String {
    on_one_line(text.as_str())
}

fn prose(elements: &[Element]) -> Vec<Block> {
    elements.iter().flat_map(stepmod::parse).collect()
}

/// An abstract is often just the items of a list.
fn summary(elements: &[Element]) -> Vec<Block> {
    let blocks = elements.iter().flat_map(|element| match element.children("li").next() {
        Some(_) => vec![stepmod::list(element)],
        None => stepmod::parse(element),
    });
    blocks.collect()
}

/// The text of each innermost element, or else the id that stands for them.
fn contact(person: &Element) -> String {
    let innermost =
        person.descendants().into_iter().filter(|element| element.elements().next().is_none());
    let lines: Vec<String> = innermost
        .filter(|element| !element.is_blank())
        .map(|element| words(&element.text()))
        .collect();
    if lines.is_empty() {
        person.attribute("ref").map(words).unwrap_or_default()
    } else {
        lines.join(", ")
    }
}

fn term(term: &source::Term) -> Vec<Block> {
    let synonyms = term.synonyms.iter().map(|synonym| Block::text(words(synonym)));
    let name = Block::Heading(0, vec![Inline::Text(words(&term.name))]);
    std::iter::once(name).chain(synonyms).chain(prose(&term.definition)).collect()
}

fn abbreviation(abbreviation: &source::Abbreviation) -> Block {
    let acronym = Inline::Styled(Style::Strong, vec![Inline::Text(words(&abbreviation.acronym))]);
    let meaning =
        abbreviation.meaning.iter().map(|meaning| Inline::Text(format!(": {}", words(meaning))));
    Block::Paragraph(std::iter::once(acronym).chain(meaning).collect())
}

fn unit(unit: &source::UnitOfFunctionality) -> Vec<Block> {
    let origin = unit.module.as_ref().map(|module| format!(", from the module {}", words(module)));
    let title =
        format!("Unit of functionality {}{}", words(&unit.name), origin.unwrap_or_default());
    let entities: Vec<String> = unit.entities.iter().map(words).collect();
    let members = (!entities.is_empty())
        .then(|| Block::text(format!("Its entities: {}.", entities.join(", "))));
    let title = Block::Title(vec![Inline::Text(title)]);
    std::iter::once(title).chain(prose(&unit.description)).chain(members).collect()
}

fn citation(citation: &source::Citation) -> Citation {
    let cited = match &citation.source {
        Publication::Written(element) => written_out(element),
        Publication::Shared(id) => Cited::Shared(words(id)),
        Publication::Module(name) => Cited::Module(words(name)),
        Publication::Resource(name) => Cited::Resource(words(name)),
    };
    let terms = citation.terms.iter().map(|term| match term.attribute("linkend") {
        Some(id) if term.is_blank() => words(id).replace('_', " "),
        _ => words(&term.text()),
    });
    Citation { cited, terms: terms.collect() }
}

fn written_out(element: &Element) -> Cited {
    const NUMBER: [&str; 2] = ["orgname", "stdnumber"];
    let field = |name| {
        element.children(name).map(|child| words(&child.text())).find(|text| !text.is_empty())
    };
    let mut number = NUMBER.into_iter().filter_map(field).collect::<Vec<_>>().join(" ");
    let date = field("pubdate").filter(|_| field("stdnumber").is_some());
    number.extend(date.iter().flat_map(|date| [":", date]));

    let mut rest = Vec::new();
    for content in &element.content {
        let (separator, pieces) = match content {
            source::Content::Text(text) if words(text).is_empty() => continue,
            source::Content::Text(text) => (" ", vec![Inline::Text(words(text))]),
            source::Content::Element(child) => match &*child.name {
                name if NUMBER.contains(&name) || name.starts_with("term") => continue,
                "pubdate" if date.is_some() => continue,
                "stdtitle" => {
                    (", ", vec![Inline::Styled(Style::Emphasis, stepmod::inlines(child))])
                }
                "subtitle" => (" ", vec![Inline::Styled(Style::Emphasis, stepmod::inlines(child))]),
                _ if child.is_blank() => (
                    ", ",
                    child.attributes.iter().map(|(_, value)| Inline::Text(words(value))).collect(),
                ),
                _ => (", ", stepmod::inlines(child)),
            },
        };
        let is_first = number.is_empty() && rest.is_empty();
        rest.extend((!is_first && !pieces.is_empty()).then(|| Inline::text(separator)));
        rest.extend(pieces);
    }
    Cited::Written { number, rest }
}

/// The versions that belong to neither schema, each list with what it is about.
pub(super) fn histories(module: &Module) -> Vec<(String, Vec<Version>)> {
    let history = &module.history;
    let lists = [
        ("Module", &history.general),
        ("Mapping", &history.mapping),
        ("ARM long form", &history.arm_long_form),
        ("MIM long form", &history.mim_long_form),
    ];
    lists.map(|(subject, versions)| (subject.into(), versions.clone())).into()
}
