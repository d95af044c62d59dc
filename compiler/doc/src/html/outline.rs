//! The order and numbering of a page: for a module, that of its standard. An empty clause is left out.

use expressc_sema::{SchemaId, Tagged};
use maud::{Markup, html};

use super::changes::overview;
use super::chapter::Chapter;
use super::{bullets, concat, frame};
use crate::site::Site;
use crate::sitemap::{Page, Subject};
use crate::texts::Part;

struct Clause {
    /// A number, or the letter of an annex. The introduction and the bibliography have neither.
    label: String,
    title: &'static str,
    content: Markup,
    /// The schema whose declarations it defines.
    defines: Option<SchemaId>,
}

impl Clause {
    fn new(label: impl ToString, title: &'static str, content: Markup) -> Self {
        Self { label: label.to_string(), title, content, defines: None }
    }

    fn defining(
        label: &str,
        title: &'static str,
        chapter: Option<&Chapter<'_>>,
        lead: Markup,
    ) -> Self {
        let content = concat(chapter.map(|chapter| concat([lead, chapter.declarations(label)])));
        Self { defines: chapter.map(|chapter| chapter.schema), ..Self::new(label, title, content) }
    }

    fn id(&self) -> String {
        format!("clause-{}", if self.label.is_empty() { self.title } else { &self.label })
    }

    fn is_annex(&self) -> bool {
        self.label.starts_with(char::is_alphabetic)
    }

    fn heading(&self) -> String {
        let Self { label, title, .. } = self;
        if self.is_annex() {
            format!("Annex {label}: {title}")
        } else {
            format!("{label} {title}").trim().into()
        }
    }
}

pub(crate) fn page(site: &Site<'_>, page: &Page) -> String {
    let chapters: Vec<Chapter<'_>> =
        page.schemas().map(|schema| Chapter::new(site, schema)).collect();
    let chapter = |schema| chapters.iter().find(|chapter| Some(chapter.schema) == schema);
    let first = &chapters[0];
    let mut clauses = match page.subject {
        Subject::Module { arm, mim } => of_module(first, chapter(arm), chapter(mim)),
        Subject::Schema(_) => of_schema(first),
    };
    clauses.push(Clause::new("", "Bibliography", first.bibliography()));
    clauses.retain(|clause| !clause.content.0.is_empty());
    let own: Vec<SchemaId> = page.schemas().filter(|&schema| site.is_chosen(schema)).collect();
    let content = html! {
        (overview(site, &own, &[]))
        @for clause in &clauses {
            h2.annex[clause.is_annex()] id=(clause.id()) { (clause.heading()) }
            (clause.content)
        }
    };
    let title = site.title(page);
    frame(&title, first.cover(&title), contents(site, &clauses), content)
}

/// `first` is the ARM if there is one.
fn of_module<'a>(
    first: &Chapter<'a>,
    arm: Option<&Chapter<'a>>,
    mim: Option<&Chapter<'a>>,
) -> Vec<Clause> {
    let concepts = first.fundamental_concepts();
    let (of_arm, of_mim) = match arm {
        Some(arm) => {
            (concat([arm.requirements_lead(), concepts]), markup_of(mim, Chapter::summary))
        }
        None => (html! {}, concepts),
    };
    let mut clauses = vec![
        Clause::new("", "Introduction", first.introduction()),
        Clause::new("1", "Scope", first.scope()),
        Clause::new("2", "Normative references", first.normative_references()),
        Clause::new("3", "Terms, definitions and abbreviated terms", first.terms("3")),
        Clause::defining("4", "Information requirements", arm, of_arm),
        Clause::new("5", "Module interpreted model", first.interpretation_lead()),
        Clause::new("5.1", "Mapping specification", markup_of(arm, Chapter::mapping)),
        Clause::defining("5.2", "MIM short listing", mim, of_mim),
        Clause::new("A", "MIM short names", first.short_names()),
        Clause::new("B", "Object identifiers", first.object_identifiers()),
        Clause::new("C", "ARM EXPRESS-G", markup_of(arm, Chapter::figures)),
        Clause::new("D", "MIM EXPRESS-G", markup_of(mim, Chapter::figures)),
        Clause::new("E", "Listings", markup_of_both(arm, mim, Chapter::named_listing)),
    ];
    clauses
        .extend(labelled('F'.., last_annexes(first, markup_of_both(arm, mim, Chapter::history))));
    clauses
}

/// One part of a chapter, or nothing if its schema was not compiled.
fn markup_of<'a>(chapter: Option<&Chapter<'a>>, part: fn(&Chapter<'a>) -> Markup) -> Markup {
    concat(chapter.map(part))
}

fn markup_of_both<'a>(
    arm: Option<&Chapter<'a>>,
    mim: Option<&Chapter<'a>>,
    part: fn(&Chapter<'a>) -> Markup,
) -> Markup {
    concat([markup_of(arm, part), markup_of(mim, part)])
}

fn of_schema(chapter: &Chapter<'_>) -> Vec<Clause> {
    let mut clauses = labelled(
        1..,
        [("Scope", chapter.scope()), ("Normative references", chapter.normative_references())],
    );
    let number = clauses.len() + 1;
    let terms = chapter.terms(&number.to_string());
    clauses.extend(labelled(number.., [("Terms, definitions and abbreviated terms", terms)]));
    let number = (clauses.len() + 1).to_string();
    clauses.push(Clause::defining(
        &number,
        "Declarations",
        Some(chapter),
        chapter.fundamental_concepts(),
    ));
    clauses.insert(0, Clause::new("", "Introduction", chapter.introduction()));
    let annexes = [
        ("EXPRESS-G", chapter.figures()),
        ("Listing", chapter.whole_listing()),
        ("Short names", chapter.short_names()),
        ("Object identifier", chapter.object_identifiers()),
    ];
    clauses.extend(labelled(
        'A'..,
        annexes.into_iter().chain(last_annexes(chapter, chapter.history())),
    ));
    clauses
}

fn last_annexes(chapter: &Chapter<'_>, history: Markup) -> [(&'static str, Markup); 3] {
    [
        ("Reference data", chapter.part(Part::ReferenceData)),
        ("Usage guide", chapter.part(Part::UsageGuide)),
        ("Change history", history),
    ]
}

/// The clauses that have content, each with the next label.
fn labelled(
    labels: impl Iterator<Item = impl ToString>,
    clauses: impl IntoIterator<Item = (&'static str, Markup)>,
) -> Vec<Clause> {
    let present = clauses.into_iter().filter(|(_, content)| !content.0.is_empty());
    present
        .zip(labels)
        .map(|((title, content), label)| Clause::new(label, title, content))
        .collect()
}

fn contents(site: &Site<'_>, clauses: &[Clause]) -> Markup {
    let entries = clauses.iter().map(|clause| contents_entry(site, clause));
    html! { nav aria-label="Contents" { (bullets(entries)) } }
}

fn contents_entry(site: &Site<'_>, clause: &Clause) -> Markup {
    let mut items = clause.defines.map_or(Vec::new(), |schema| site.model[schema].items.clone());
    items.sort_by_key(|&item| site.model.name(item));
    let links = items
        .into_iter()
        .map(|item| link_on_page(&site.map.id(Tagged::Item(item)), site.model.name(item).as_str()));
    concat([link_on_page(&clause.id(), &clause.heading()), bullets(links)])
}

fn link_on_page(id: &str, text: &str) -> Markup {
    html! { a href={ "#" (id) } { (text) } }
}
