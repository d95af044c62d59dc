//! The parts of a module's standard that STEPmod keeps in `module.xml`.

use expressc_syntax::{Diagnostic, Span};

use crate::keys::unread;
use crate::{Element, Text};

/// What `module.xml` holds besides the mapping and the history. Where a part is a list of
/// [`Element`]s, their content is prose, and a file normally has one.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Document {
    /// The start tag of the file's root.
    pub start: Span,
    /// The attributes of the root, such as `part`, `version`, `status` and `publication.year`.
    pub properties: Vec<(String, Text)>,
    /// Words for an index, separated by commas.
    pub keywords: Vec<Text>,
    /// The project leader and the editor, as written.
    pub contacts: Vec<Element>,
    /// The abstract.
    pub summary: Vec<Element>,
    /// Remarks for the readers of a draft.
    pub comments_to_reader: Vec<Element>,
    /// The introduction.
    pub purpose: Vec<Element>,
    /// Lists of what is in scope.
    pub in_scope: Vec<Element>,
    /// Lists of what is not.
    pub out_of_scope: Vec<Element>,
    /// Clause 2, without what follows from the interfaces.
    pub normative_references: Vec<Citation>,
    /// The terms that the module defines.
    pub terms: Vec<Term>,
    /// The abbreviations that the module uses.
    pub abbreviations: Vec<Abbreviation>,
    /// The groups into which older modules divide their ARM.
    pub units_of_functionality: Vec<UnitOfFunctionality>,
    /// The image maps of the figures that were drawn by hand, such as `armexpg1.xml`.
    pub figure_files: Vec<Text>,
    /// Annex A.
    pub short_names: Vec<ShortName>,
    /// The annex on reference data.
    pub reference_data: Vec<Element>,
    /// The usage guide.
    pub usage_guide: Vec<Element>,
    /// The bibliography.
    pub bibliography: Vec<Citation>,
}

/// A normative reference, or an entry of the bibliography.
#[derive(Debug)]
#[non_exhaustive]
pub struct Citation {
    /// What it cites.
    pub source: Publication,
    /// The terms taken from there: each a `term`, or a `term.ref` with the id of one.
    pub terms: Vec<Element>,
}

/// How a citation names a publication.
#[derive(Debug)]
pub enum Publication {
    /// In full: the element holds `orgname`, `stdnumber`, `stdtitle`, `subtitle`, `pubdate` and the like.
    Written(Element),
    /// By its id in the lists that a whole repository shares, such as `ref10303-41.2000`.
    Shared(Text),
    /// The standard of the module with this name.
    Module(Text),
    /// The standard of the resource with this name.
    Resource(Text),
}

/// A term and its definition.
#[derive(Debug)]
#[non_exhaustive]
pub struct Term {
    /// The term.
    pub name: Text,
    /// Other words for it.
    pub synonyms: Vec<Text>,
    /// The definition.
    pub definition: Vec<Element>,
}

/// An abbreviation.
#[derive(Debug)]
#[non_exhaustive]
pub struct Abbreviation {
    /// The short form, or its id in the list that a whole repository shares.
    pub acronym: Text,
    /// What it stands for, or the id of that term. Nothing if the shared list says it.
    pub meaning: Option<Text>,
}

/// A named group of ARM entities.
#[derive(Debug)]
#[non_exhaustive]
pub struct UnitOfFunctionality {
    /// The name of the unit.
    pub name: Text,
    /// The module that defines it, if that is another.
    pub module: Option<Text>,
    /// What it is for.
    pub description: Vec<Element>,
    /// The entities of the unit.
    pub entities: Vec<Text>,
}

/// The name that may stand for a MIM entity in an exchange file.
#[derive(Debug)]
#[non_exhaustive]
pub struct ShortName {
    /// The entity.
    pub entity: Text,
    /// The short name.
    pub name: Text,
}

/// The elements directly in the root. Others read the first two.
const PARTS: [&str; 19] = [
    "mapping_table",
    "changes",
    "keywords",
    "contacts",
    "abstract",
    "comments_to_reader",
    "purpose",
    "inscope",
    "outscope",
    "normrefs",
    "definition",
    "abbreviations",
    "arm",
    "arm_lf",
    "mim",
    "mim_lf",
    "refdata",
    "usage_guide",
    "bibliography",
];

impl Document {
    /// The value of an attribute of the root, unless it is blank.
    pub fn property(&self, name: &str) -> Option<&Text> {
        let found = self.properties.iter().find(|(own, value)| own == name && !value.is_blank());
        found.map(|(_, value)| value)
    }

    pub(crate) fn read(root: &Element, findings: &mut Vec<Diagnostic>) -> Self {
        root.report_other_content(&PARTS, findings);
        let mut document = Self {
            start: root.start_tag(),
            properties: root.attributes.clone(),
            keywords: root.children("keywords").map(Element::text).collect(),
            contacts: root.children("contacts").flat_map(Element::elements).cloned().collect(),
            summary: prose(root, "abstract"),
            comments_to_reader: prose(root, "comments_to_reader"),
            purpose: prose(root, "purpose"),
            in_scope: prose(root, "inscope"),
            out_of_scope: prose(root, "outscope"),
            reference_data: prose(root, "refdata"),
            usage_guide: prose(root, "usage_guide"),
            ..Self::default()
        };
        for part in root.elements() {
            match &*part.name {
                "normrefs" => document.normative_references.extend(citations(part, findings)),
                "bibliography" => document.bibliography.extend(citations(part, findings)),
                "definition" => document.terms.extend(term(part, findings)),
                "abbreviations" => document.abbreviations.extend(abbreviations(part, findings)),
                "arm" | "arm_lf" | "mim" | "mim_lf" => document.read_schema_part(part, findings),
                _ => {}
            }
        }
        document
    }

    fn read_schema_part(&mut self, part: &Element, findings: &mut Vec<Diagnostic>) {
        part.report_other_content(&["express-g", "uof", "uoflink", "shortnames"], findings);
        for child in part.elements() {
            match &*child.name {
                "express-g" => {
                    child.report_other_content(&["imgfile"], findings);
                    self.figure_files.extend(attribute_of_each(child, "imgfile", "file", findings));
                }
                "uof" | "uoflink" => self.units_of_functionality.extend(unit(child, findings)),
                "shortnames" => {
                    child.report_other_content(&["shortname"], findings);
                    let elements = child.children("shortname");
                    self.short_names.extend(elements.filter_map(|one| short_name(one, findings)));
                }
                _ => {}
            }
        }
    }
}

fn prose(parent: &Element, name: &str) -> Vec<Element> {
    parent.children(name).filter(|element| !element.is_blank()).cloned().collect()
}

fn attribute_of_each(
    parent: &Element,
    name: &str,
    attribute: &str,
    findings: &mut Vec<Diagnostic>,
) -> Vec<Text> {
    parent.children(name).filter_map(|child| child.required(attribute, findings)).collect()
}

fn required_child(parent: &Element, name: &str, findings: &mut Vec<Diagnostic>) -> Option<Text> {
    let text = parent.children(name).next().map(Element::text);
    if text.is_none() {
        findings
            .push(unread(parent.start_tag(), format!("`<{}>` without `<{name}>`", parent.name)));
    }
    text
}

fn citations(list: &Element, findings: &mut Vec<Diagnostic>) -> Vec<Citation> {
    const KINDS: [&str; 6] =
        ["normref", "normref.inc", "bibitem", "bibitem.inc", "bibitem.module", "bibitem.resource"];
    list.report_other_content(&KINDS, findings);
    let mut citations = Vec::new();
    for item in list.elements().filter(|item| KINDS.contains(&&*item.name)) {
        let source = match &*item.name {
            "normref" => {
                item.report_other_content(&["stdref", "term", "term.ref"], findings);
                Some(Publication::Written(item.children("stdref").next().unwrap_or(item).clone()))
            }
            "normref.inc" => match (item.attribute("module.name"), item.attribute("resource.name"))
            {
                (Some(module), _) => Some(Publication::Module(module.clone())),
                (_, Some(resource)) => Some(Publication::Resource(resource.clone())),
                _ => item.required("normref", findings).map(Publication::Shared),
            },
            "bibitem.inc" => item.required("ref", findings).map(Publication::Shared),
            "bibitem.module" => item.required("name", findings).map(Publication::Module),
            "bibitem.resource" => item.required("name", findings).map(Publication::Resource),
            _ => Some(Publication::Written(item.clone())),
        };
        let terms = item.children("term").chain(item.children("term.ref")).cloned().collect();
        citations.extend(source.map(|source| Citation { source, terms }));
    }
    citations
}

fn term(definition: &Element, findings: &mut Vec<Diagnostic>) -> Option<Term> {
    definition.report_other_content(&["term", "synonym", "def"], findings);
    let name = required_child(definition, "term", findings)?;
    let synonyms = definition.children("term").skip(1).chain(definition.children("synonym"));
    Some(Term {
        name,
        synonyms: synonyms.map(Element::text).collect(),
        definition: prose(definition, "def"),
    })
}

fn abbreviations(list: &Element, findings: &mut Vec<Diagnostic>) -> Vec<Abbreviation> {
    list.report_other_content(&["abbreviation", "abbreviation.inc"], findings);
    let mut all = Vec::new();
    for item in list.children("abbreviation") {
        item.report_other_content(&["acronym", "term", "term.ref"], findings);
        let referenced = attribute_of_each(item, "term.ref", "linkend", findings);
        let meaning = item.children("term").map(Element::text).chain(referenced).next();
        let acronym = required_child(item, "acronym", findings);
        all.extend(acronym.map(|acronym| Abbreviation { acronym, meaning }));
    }
    let shared = attribute_of_each(list, "abbreviation.inc", "linkend", findings);
    all.extend(shared.into_iter().map(|acronym| Abbreviation { acronym, meaning: None }));
    all
}

fn unit(element: &Element, findings: &mut Vec<Diagnostic>) -> Option<UnitOfFunctionality> {
    element.report_other_content(&["description", "uof.ae"], findings);
    Some(UnitOfFunctionality {
        name: element.required(if element.name == "uof" { "name" } else { "uof" }, findings)?,
        module: element.attribute("module").cloned(),
        description: prose(element, "description"),
        entities: attribute_of_each(element, "uof.ae", "entity", findings),
    })
}

fn short_name(element: &Element, findings: &mut Vec<Diagnostic>) -> Option<ShortName> {
    let entity = element.required("entity", findings)?;
    Some(ShortName { entity, name: element.required("name", findings)? })
}
