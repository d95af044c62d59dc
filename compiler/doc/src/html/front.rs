//! The cover, the foreword, the introduction, the scope and the terms.

use expressc_module::module_name;
use expressc_sema::Tagged;
use maud::{Markup, PreEscaped, html};

use super::chapter::Chapter;
use super::section::{Number, Section};
use super::titled;
use crate::prose::{self, Block};
use crate::since::PassageId;
use crate::texts::{COVER_TAGS, Part, title_case};

pub(super) const SERIES: &str =
    "Industrial automation systems and integration — Product data representation and exchange";

const EDITION: &str = "Edition";

/// The properties of `module.xml`, with their labels. Any other is shown under its own name.
const PROPERTIES: [(&str, &str); 23] = [
    ("name.french", "French title"),
    ("part", "Part"),
    ("version", EDITION),
    ("status", "Status"),
    ("language", "Language"),
    ("published", "Published"),
    ("publication.year", "Issued"),
    ("publication.date", "Date"),
    ("previous.revision.year", "Earlier edition"),
    ("previous.revision.cancelled", "Earlier edition cancelled"),
    ("revision.complete", "Complete revision"),
    ("sc4.working_group", "Working group"),
    ("wg.number", "Document number"),
    ("wg.number.supersedes", "Supersedes"),
    ("wg.number.arm", "Number of the ARM"),
    ("wg.number.arm.supersedes", "The ARM supersedes"),
    ("wg.number.mim", "Number of the MIM"),
    ("wg.number.mim.supersedes", "The MIM supersedes"),
    ("checklist.internal_review", "Checklist of the internal review"),
    ("checklist.project_leader", "Checklist of the project leader"),
    ("checklist.convener", "Checklist of the convener"),
    ("projlead", "Project leader"),
    ("editor", "Editor"),
];

/// The title shows the first, and the others are about the file and not the standard.
const UNSHOWN_PROPERTIES: [&str; 4] = ["name", "rcs.date", "rcs.revision", "development.folder"];

const ABBREVIATIONS: [(&str, &str); 2] =
    [("ARM", "application reference model"), ("MIM", "module interpreted model")];

impl Chapter<'_> {
    /// Whether the page is a module's standard, which has fixed text too. That of an interfaced module is not.
    pub(super) fn is_standard(&self) -> bool {
        let mut schemas = self.site.texts.document_of(self.schema).into_iter();
        module_name(self.model, self.schema).is_some()
            && schemas.any(|schema| self.site.is_chosen(schema))
    }

    pub(super) fn part(&self, part: Part) -> Markup {
        let first = self.site.texts.document_of(self.schema)[0];
        self.passage(PassageId::Part(first, part), &self.site.texts.part(self.schema, part))
    }

    pub(super) fn cover(&self, title: &str) -> Markup {
        let designation = self.site.texts.designation(self.schema);
        let is_module = module_name(self.model, self.schema).is_some();
        html! {
            @if let Some(designation) = &designation {
                // A designation has no character that could end a string of CSS.
                style { (PreEscaped(format!("@page {{ @top-right {{ content: \"{designation}\" }} }}"))) }
                p.designation { (designation) }
                p.series { (SERIES) " — " br; "Part " (designation.part_label()) ":" @if is_module { " Application module:" } }
            }
            h1 { (title) }
            @if let Some(since) = self.site.since.as_ref().filter(|_| self.site.is_chosen(self.schema)) {
                p.title { "This copy marks the " a href="#changes" { "changes since " (since.name) } "." }
            }
            @let details = self.details();
            @if !details.is_empty() {
                dl.details { @for (label, text) in details { div { dt { (label) } " " dd { (text) } } " " } }
            }
            (titled("Abstract", self.part(Part::Abstract)))
            (titled("Note to readers", self.part(Part::NoteToReaders)))
        }
    }

    fn details(&self) -> Vec<(String, String)> {
        let (texts, mut details) = (&self.site.texts, Vec::new());
        let mut properties: Vec<_> = texts
            .module_file(self.schema)
            .into_iter()
            .flat_map(|module| &module.properties)
            .collect();
        properties.retain(|(name, _)| !UNSHOWN_PROPERTIES.contains(&&**name));
        let position = |name: &str| PROPERTIES.iter().position(|&(known, _)| known == name);
        properties.sort_by_key(|(name, _)| position(name).unwrap_or(PROPERTIES.len()));
        for (name, value) in properties {
            let label =
                position(name).map_or_else(|| title_case(name), |at| PROPERTIES[at].1.into());
            details.push((label, in_words(name, value).into()));
        }
        let designation = texts.designation(self.schema).map(|designation| designation.to_string());
        if module_name(self.model, self.schema).is_none() && designation.is_some() {
            details.push(("Schema".into(), self.model[self.schema].name.to_string()));
        }
        if details.iter().all(|(label, _)| label != EDITION) {
            details.extend(
                texts
                    .identifying_number(self.schema, "version")
                    .map(|it| (EDITION.into(), it.to_string())),
            );
        }
        for (tag, label) in COVER_TAGS {
            let given = texts.front_matter(self.schema, tag).into_iter();
            let new = given.filter(|&text| Some(text) != designation.as_deref());
            details.extend(new.map(|text| (label.into(), text.into())));
        }
        let other_titles =
            texts.front_matter(self.schema, crate::texts::TITLE_TAG).into_iter().skip(1);
        details.extend(other_titles.map(|title| ("Also titled".into(), title.into())));
        details
    }

    /// ISO supplies the foreword of a standard, so its place is kept even if the author has written none.
    pub(super) fn foreword(&self) -> Markup {
        let given = self.part(Part::Foreword);
        html! {
            @if given.0.is_empty() && self.is_standard() {
                p.missing { "[This place is kept for the foreword, which the publisher adds.]" }
            }
            (given)
        }
    }

    pub(super) fn introduction(&self) -> Markup {
        html! {
            (self.part(Part::Introduction))
            @if self.is_standard() {
                p {
                    "An application module has two EXPRESS schemas. Its application reference model (ARM), in \
                     Clause 4, says what information is needed, in the words of those who need it. Its module \
                     interpreted model (MIM), in 5.2, holds that information in constructs which all modules \
                     share, and is the form in which data is exchanged. The mapping in 5.1 leads from the one \
                     to the other."
                }
            }
        }
    }

    /// The description of the schema itself.
    pub(super) fn summary(&self) -> Markup {
        let passage = PassageId::Description(Tagged::Schema(self.schema));
        self.passage(passage, &self.site.texts.summary(self.schema))
    }

    pub(super) fn scope(&self) -> Markup {
        let lists = [
            ("The following is within its scope:", self.part(Part::InScope)),
            ("The following is outside its scope:", self.part(Part::OutOfScope)),
        ];
        html! {
            @if let Some(title) = self.site.texts.part_title(self.schema).filter(|_| self.is_standard()) {
                p { "This document specifies the application module " (title) "." }
            }
            (self.summary())
            @for (lead, list) in lists { @if !list.0.is_empty() { p.lead { (lead) } (list) } }
        }
    }

    pub(super) fn requirements_lead(&self) -> Markup {
        html! {
            @if self.is_standard() {
                p { "This clause defines the ARM. Annex C draws it, and Annex E gives all of its text." }
            }
        }
    }

    pub(super) fn interpretation_lead(&self) -> Markup {
        html! {
            @if self.is_standard() {
                p { "This clause maps the ARM to the MIM, and defines the MIM. Annex D draws it." }
            }
        }
    }

    pub(super) fn fundamental_concepts(&self) -> Option<Section> {
        let id = format!("{}-concepts", self.site.map.id(Tagged::Schema(self.schema)));
        let concepts = Section::new("Fundamental concepts", self.part(Part::FundamentalConcepts));
        concepts.numbered(Number::None).with_id(id).unless_empty()
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = Section> {
        let blocks = self.site.texts.part(self.schema, Part::Terms);
        let starts = term_starts(&blocks);
        let lead = html! {
            @if self.is_standard() {
                p { "The terms of ISO 10303-1 and of the other normative references apply."
                    @if blocks.is_empty() { " This document defines none of its own." } }
            }
            (self.imported_terms())
            (self.prose(&blocks[..starts.first().copied().unwrap_or(blocks.len())]))
        };
        let ends = starts.iter().copied().skip(1).chain([blocks.len()]);
        let own = starts.iter().zip(ends).filter_map(|(&start, end)| {
            let [Block::Heading(_, term), definition @ ..] = &blocks[start..end] else {
                return None;
            };
            Some(Section::linked(self.inlines(term), None, self.prose(definition)))
        });
        let terms = Section::new("Terms and definitions", lead).holding(own);
        let abbreviations = Section::new("Abbreviated terms", self.abbreviations());
        [terms, abbreviations].into_iter().filter_map(Section::unless_empty)
    }

    fn abbreviations(&self) -> Markup {
        let given = self.site.texts.part(self.schema, Part::Abbreviations);
        let text = prose::plain_text(&given);
        let is_given =
            |acronym: &str| text.split(' ').any(|word| word.strip_suffix(':') == Some(acronym));
        html! {
            @for (acronym, meaning) in ABBREVIATIONS {
                @if self.is_standard() && !is_given(acronym) { p { strong { (acronym) } ": " (meaning) } }
            }
            (self.prose(&given))
        }
    }
}

/// A term starts at each heading of the top level. Those from `module.xml` have level 0.
fn term_starts(blocks: &[Block]) -> Vec<usize> {
    let headings = blocks.iter().enumerate().filter_map(|(at, block)| match block {
        Block::Heading(level, _) => Some((at, *level)),
        _ => None,
    });
    let top =
        headings.clone().map(|(_, level)| level).filter(|&level| level > 0).min().unwrap_or(0);
    headings.filter(|&(_, level)| level <= top).map(|(at, _)| at).collect()
}

/// STEPmod writes some properties as one letter.
fn in_words<'v>(property: &str, value: &'v str) -> &'v str {
    match (property, value) {
        ("language", "E") => "English",
        ("language", "F") => "French",
        ("published", "y") => "yes",
        ("published", "n") => "no",
        _ => value,
    }
}
