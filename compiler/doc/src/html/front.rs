//! The cover, the introduction, the scope and the terms.

use expressc_module::module_name;
use expressc_sema::Tagged;
use maud::{Markup, PreEscaped, html};

use super::chapter::Chapter;
use super::{concat, titled};
use crate::prose::{self, Block};
use crate::since::Passage;
use crate::texts::{COVER_TAGS, Part, title_case};

pub(super) const SERIES: &str =
    "Industrial automation systems and integration — Product data representation and exchange";

/// The properties of `module.xml`, with their labels. Any other is shown under its own name.
const PROPERTIES: [(&str, &str); 23] = [
    ("name.french", "French title"),
    ("part", "Part"),
    ("version", "Edition"),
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
    /// Whether the page is a module's standard, which has fixed text too. That of an import is not.
    pub(super) fn is_standard(&self) -> bool {
        let mut schemas = self.site.texts.document_of(self.schema).into_iter();
        module_name(self.model, self.schema).is_some()
            && schemas.any(|schema| self.site.is_chosen(schema))
    }

    pub(super) fn part(&self, part: Part) -> Markup {
        let first = self.site.texts.document_of(self.schema)[0];
        self.passage(Passage::Part(first, part), &self.site.texts.part(self.schema, part))
    }

    pub(super) fn cover(&self, title: &str) -> Markup {
        let designation = self.site.texts.designation(self.schema);
        let is_module = module_name(self.model, self.schema).is_some();
        html! {
            @if let Some(designation) = &designation {
                // A designation has no character that could end a string of CSS.
                style { (PreEscaped(format!("@page {{ @top-right {{ content: \"{designation}\" }} }}"))) }
                p.designation { (designation) }
                p.series { (SERIES) " — Part " (designation.part) ":" @if is_module { " Application module:" } }
            }
            h1 { (title) }
            @let details = self.details();
            @if !details.is_empty() {
                dl.details { @for (label, text) in details { div { dt { (label) } " " dd { (text) } } " " } }
            }
            (titled("Abstract", self.part(Part::Abstract)))
            (titled("Note to readers", self.part(Part::NoteToReaders)))
        }
    }

    fn details(&self) -> Vec<(String, &str)> {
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
            details.push((label, value.as_str()));
        }
        let designation = texts.designation(self.schema).map(|designation| designation.to_string());
        if module_name(self.model, self.schema).is_none() && designation.is_some() {
            details.push(("Schema".into(), self.model[self.schema].name.as_str()));
        }
        for (tag, label) in COVER_TAGS {
            let given = texts.front_matter(self.schema, tag).into_iter();
            let new = given.filter(|&text| Some(text) != designation.as_deref());
            details.extend(new.map(|text| (label.into(), text)));
        }
        let other_titles =
            texts.front_matter(self.schema, crate::texts::TITLE_TAG).into_iter().skip(1);
        details.extend(other_titles.map(|title| ("Also titled".into(), title)));
        details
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
        let texts = &self.site.texts;
        // The remark above a schema is mostly its file's header, so it is the last resort.
        let has_other_text =
            texts.module_file(self.schema).is_some() || texts.designation(self.schema).is_some();
        let header = (!has_other_text).then_some(self.model[self.schema].syntax.header);
        let subject = Tagged::Schema(self.schema);
        self.passage(Passage::Description(subject), &texts.description(subject, header))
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

    pub(super) fn fundamental_concepts(&self) -> Markup {
        let content = self.part(Part::FundamentalConcepts);
        html! { @if !content.0.is_empty() { h3 { "Fundamental concepts" } (content) } }
    }

    pub(super) fn terms(&self, clause: &str) -> Markup {
        let (own, abbreviations) = (self.own_terms(clause), self.abbreviations());
        let terms = html! {
            @if self.is_standard() {
                p { "The terms of ISO 10303-1 and of the other normative references apply."
                    @if own.0.is_empty() { " This document defines none of its own." } }
            }
            (self.imported_terms())
            (own)
        };
        html! {
            @if !terms.0.is_empty() { h3 { (clause) ".1 Terms and definitions" } (terms) }
            @if !abbreviations.0.is_empty() {
                h3 { (clause) (if terms.0.is_empty() { ".1" } else { ".2" }) " Abbreviated terms" }
                (abbreviations)
            }
        }
    }

    /// A term starts at each heading of the top level. Those from `module.xml` have level 0.
    fn own_terms(&self, clause: &str) -> Markup {
        let blocks = self.site.texts.part(self.schema, Part::Terms);
        let levels = blocks.iter().filter_map(|block| match block {
            Block::Heading(level, _) if *level > 0 => Some(*level),
            _ => None,
        });
        let top = levels.min().unwrap_or(0);
        let starts_term =
            |block: &Block| matches!(block, Block::Heading(level, _) if *level <= top);
        let mut number = 0;
        concat(blocks.chunk_by(|_, next| !starts_term(next)).map(|entry| match entry {
            [first @ Block::Heading(_, term), definition @ ..] if starts_term(first) => {
                number += 1;
                html! { h5 { (clause) ".1." (number) " " (self.inlines(term)) } (self.prose(definition)) }
            }
            _ => self.prose(entry),
        }))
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
