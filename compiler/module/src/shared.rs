//! The lists that all modules of a STEPmod checkout share, and cite by id.

use rustc_hash::FxHashMap;

use crate::{Document, Element, Publication, Text};

pub(crate) const FILES: [&str; 4] =
    ["normrefs.xml", "bibliography.xml", "abbreviations.xml", "contacts.xml"];

/// The elements of one such file, by id.
#[derive(Debug, Default)]
pub(crate) struct SharedList(FxHashMap<String, Element>);

impl SharedList {
    pub(crate) fn new(root: &Element) -> Self {
        let with_ids = root.descendants().into_iter().filter_map(|element| {
            Some((element.attribute("id")?.as_str().trim().to_owned(), element.clone()))
        });
        Self(with_ids.collect())
    }
}

/// Puts what `lists` say in place of each id that they know.
pub(crate) fn resolve(document: &mut Document, lists: &[&SharedList]) {
    for citation in document.normative_references.iter_mut().chain(&mut document.bibliography) {
        if let Publication::Shared(id) = &citation.source
            && let Some(entry) = find(lists, id, &["normref", "bibitem"])
        {
            citation.source =
                Publication::Written(entry.children("stdref").next().unwrap_or(entry).clone());
        }
        for reference in &mut citation.terms {
            *reference = referenced_term(lists, reference).unwrap_or(reference).clone();
        }
    }
    for abbreviation in &mut document.abbreviations {
        if let Some(id) = &abbreviation.meaning {
            abbreviation.meaning =
                find(lists, id, &["term"]).map(Element::text).or(Some(id.clone()));
        } else if let Some(entry) = find(lists, &abbreviation.acronym, &["abbreviation"]) {
            let referenced = entry
                .children("term.ref")
                .filter_map(|reference| referenced_term(lists, reference));
            let mut meanings = entry.children("term").chain(referenced);
            abbreviation.meaning = meanings.next().map(Element::text);
            if let Some(acronym) = entry.children("acronym").next() {
                abbreviation.acronym = acronym.text();
            }
        }
    }
    for person in &mut document.contacts {
        if let Some(entry) = person.attribute("ref").and_then(|id| find(lists, id, &["contact"])) {
            person.content.clone_from(&entry.content);
        }
    }
}

/// The first element with this id whose name is one of `kinds`.
fn find<'l>(lists: &[&'l SharedList], id: &Text, kinds: &[&str]) -> Option<&'l Element> {
    let mut found = lists.iter().filter_map(|&list| list.0.get(id.as_str().trim()));
    found.find(|element| kinds.contains(&&*element.name))
}

fn referenced_term<'l>(lists: &[&'l SharedList], reference: &Element) -> Option<&'l Element> {
    find(lists, reference.attribute("linkend")?, &["term"])
}
