//! The order of a page: for a module, that of its standard. An empty clause is left out.

use expressc_sema::SchemaId;
use maud::{Markup, html};

use super::changes::overview;
use super::chapter::Chapter;
use super::section::AnnexStatus::{self, Informative, Normative};
use super::section::{Number, Outline, Section};
use super::{concat, frame};
use crate::site::Site;
use crate::sitemap::{Page, Subject};
use crate::texts::Part;

pub(crate) fn page(site: &Site<'_>, page: &Page) -> String {
    let chapters: Vec<Chapter<'_>> =
        page.schemas().map(|schema| Chapter::new(site, schema)).collect();
    let chapter = |schema| chapters.iter().find(|chapter| Some(chapter.schema) == schema);
    let first = &chapters[0];
    let mut clauses = vec![
        unnumbered("Foreword", first.foreword()),
        unnumbered("Introduction", first.introduction()),
    ];
    clauses.extend(match page.subject {
        Subject::Module { arm, mim } => of_module(&chapters, chapter(arm), chapter(mim)),
        Subject::Schema(_) => of_schema(first),
    });
    clauses.push(unnumbered("Bibliography", first.bibliography()));
    let outline = Outline::new(clauses.into_iter().filter_map(Section::unless_empty).collect());
    let own: Vec<SchemaId> = page.schemas().filter(|&schema| site.is_chosen(schema)).collect();
    let title = site.title(page);
    let content = concat([overview(site, &own, &[]), outline.text()]);
    frame(&title, first.cover(&title), outline.contents(), content)
}

fn unnumbered(title: &str, text: Markup) -> Section {
    Section::new(title, text).numbered(Number::None).with_id(format!("clause-{title}"))
}

fn clause(number: &str, section: Section) -> Section {
    section.numbered(Number::Fixed(number.into()))
}

fn opening_clauses(chapter: &Chapter<'_>) -> [Section; 3] {
    [
        Section::new("Scope", chapter.scope()),
        Section::new("Normative references", chapter.normative_references()),
        Section::new("Terms, definitions and abbreviated terms", html! {}).holding(chapter.terms()),
    ]
}

/// `chapters` are those of `arm` and `mim` that were compiled. Every module has the same numbers.
fn of_module(
    chapters: &[Chapter<'_>],
    arm: Option<&Chapter<'_>>,
    mim: Option<&Chapter<'_>>,
) -> Vec<Section> {
    let first = &chapters[0];
    let mut clauses: Vec<Section> = ["1", "2", "3"]
        .into_iter()
        .zip(opening_clauses(first))
        .map(|(it, own)| clause(it, own))
        .collect();
    clauses.extend(arm.map(|arm| {
        let requirements = Section::new("Information requirements", arm.requirements_lead());
        clause("4", requirements.holding(arm.fundamental_concepts()).holding(arm.declarations()))
    }));
    let mapping = arm.and_then(Chapter::mapping).map(|mapping| clause("5.1", mapping));
    let listing = mim.map(|mim| {
        // Without an ARM, the description of the MIM is the scope, and the concepts have no other place.
        let listing = match arm {
            Some(_) => Section::new("MIM short listing", mim.summary()),
            None => Section::new("MIM short listing", html! {}).holding(mim.fundamental_concepts()),
        };
        clause("5.2", listing.holding(mim.declarations()))
    });
    let interpretation = Section::new("Module interpreted model", first.interpretation_lead());
    clauses.push(clause("5", interpretation.holding(mapping).holding(listing)));

    let listings = chapters.iter().filter_map(|chapter| {
        Section::new(chapter.model[chapter.schema].name.as_str(), chapter.whole_listing())
            .unless_empty()
    });
    let annexes = [
        (Normative, Section::new("MIM short names", first.short_names())),
        (Normative, Section::new("Object identifiers", first.object_identifiers())),
        (Informative, Section::new("ARM EXPRESS-G", concat(arm.map(Chapter::figures)))),
        (Informative, Section::new("MIM EXPRESS-G", concat(mim.map(Chapter::figures)))),
        (Informative, Section::new("Listings", html! {}).holding(listings)),
    ];
    clauses.extend(lettered('A', annexes));
    clauses.extend(lettered('F', not_empty(last_annexes(chapters))));
    clauses
}

fn of_schema(chapter: &Chapter<'_>) -> Vec<Section> {
    let declarations = Section::new("Declarations", html! {})
        .holding(chapter.fundamental_concepts())
        .holding(chapter.declarations());
    let annexes = [
        (Informative, Section::new("EXPRESS-G", chapter.figures())),
        (Informative, Section::new("Listing", chapter.whole_listing())),
        (Normative, Section::new("Short names", chapter.short_names())),
        (Normative, Section::new("Object identifier", chapter.object_identifiers())),
    ];
    let annexes = annexes.into_iter().chain(last_annexes(std::slice::from_ref(chapter)));
    let clauses = opening_clauses(chapter).into_iter().chain([declarations]);
    clauses.chain(lettered('A', not_empty(annexes))).collect()
}

type Annex = (AnnexStatus, Section);

fn last_annexes(chapters: &[Chapter<'_>]) -> [Annex; 3] {
    let versions = chapters.iter().flat_map(Chapter::history);
    [
        (Normative, Section::new("Reference data", chapters[0].part(Part::ReferenceData))),
        (Informative, Section::new("Usage guide", chapters[0].part(Part::UsageGuide))),
        (Informative, Section::new("Change history", html! {}).holding(versions)),
    ]
}

fn not_empty(annexes: impl IntoIterator<Item = Annex>) -> impl Iterator<Item = Annex> {
    annexes.into_iter().filter_map(|(status, annex)| Some((status, annex.unless_empty()?)))
}

fn lettered(
    first: char,
    annexes: impl IntoIterator<Item = Annex>,
) -> impl Iterator<Item = Section> {
    (first..)
        .zip(annexes)
        .map(|(letter, (status, annex))| annex.numbered(Number::Annex(letter, status)))
}
