//! `index.html`

use maud::{Markup, html};

use super::changes::overview;
use super::{bullets, frame};
use crate::site::Site;
use crate::sitemap::{Page, Subject};

const TITLE: &str = "Modules and schemas";

pub(crate) fn index(site: &Site<'_>) -> String {
    let gone = site.since.iter().flat_map(|since| {
        since
            .account
            .old
            .chosen
            .iter()
            .copied()
            .filter(|&schema| since.account.schema(schema).is_none())
    });
    let content = html! {
        (overview(site, &site.compilation.chosen, &gone.collect::<Vec<_>>()))
        @for heading in ["Modules", "Schemas", "What they interface"] {
            @let pages = site.map.pages().iter().filter(|page| heading_of(site, page) == heading);
            @let list = bullets(pages.map(|page| entry(site, page)));
            @if !list.0.is_empty() {
                h2 { (heading) }
                div.index { (list) }
            }
        }
    };
    frame(TITLE, html! { h1 { (TITLE) } }, html! {}, content)
}

fn heading_of(site: &Site<'_>, page: &Page) -> &'static str {
    match page.subject {
        _ if !site.is_own(page) => "What they interface",
        Subject::Module { .. } => "Modules",
        Subject::Schema(_) => "Schemas",
    }
}

fn entry(site: &Site<'_>, page: &Page) -> Markup {
    let tagged = || Some(site.texts.front_matter(page.first, "__identifier").first()?.to_string());
    let identifier = site
        .texts
        .designation(page.first)
        .map(|designation| designation.to_string())
        .or_else(tagged);
    html! {
        a href=(page.file) { (site.title(page)) }
        @if let Some(identifier) = identifier { " " small { (identifier) } }
    }
}
