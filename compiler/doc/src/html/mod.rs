//! The pages. All markup comes from `maud`, which escapes whatever it is given.

mod annexes;
mod changes;
mod chapter;
mod declaration;
mod front;
mod index;
mod listing;
mod mapping;
mod math;
mod outline;
mod prose;
mod references;
mod relatives;
mod section;

use maud::{DOCTYPE, Markup, html};

pub(crate) use self::index::index;
pub(crate) use self::outline::page;

/// What every page has around its content.
fn frame(title: &str, cover: Markup, contents: Markup, content: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                link rel="stylesheet" href="site.css";
                link rel="stylesheet" href="print.css" media="print";
                // Only a browser tests this feature, so a print formatter does not warn of what it cannot use.
                link rel="stylesheet" href="browser.css" media="(min-width: 0)";
                script defer src="names.js" {}
                script defer src="search.js" {}
            }
            body {
                header {
                    a.skip href="#text" { "Skip to the text" }
                    a href="index.html" { "Index" }
                    form role="search" {
                        input #search type="search" autocomplete="off"
                            placeholder="Search by name" aria-label="Search by name";
                        ul #results {}
                    }
                }
                main {
                    div.cover { (cover) }
                    (contents)
                    article #text tabindex="-1" { (content) }
                }
            }
        }
    };
    page.into_string()
}

/// `content` under a label that is no part of the outline, or nothing if it is empty.
fn titled(heading: &str, content: Markup) -> Markup {
    html! {
        @if !content.0.is_empty() {
            p.label { (heading) }
            (content)
        }
    }
}

/// `content` in a `div` of this class, or nothing if it is empty.
fn grouped(class: &str, content: Markup) -> Markup {
    html! { @if !content.0.is_empty() { div class=(class) { (content) } } }
}

/// A list of terms and their definitions, or nothing if there are none.
fn definitions(entries: impl IntoIterator<Item = (Markup, Markup)>) -> Markup {
    let mut entries = entries.into_iter().peekable();
    html! {
        @if entries.peek().is_some() {
            dl {
                @for (term, definition) in entries {
                    dt { (term) }
                    dd { (definition) }
                }
            }
        }
    }
}

/// A list, or nothing if there are no items.
fn bullets(items: impl IntoIterator<Item = Markup>) -> Markup {
    let mut items = items.into_iter().peekable();
    html! {
        @if items.peek().is_some() {
            ul { @for item in items { li { (item) } } }
        }
    }
}

fn concat(parts: impl IntoIterator<Item = Markup>) -> Markup {
    html! { @for part in parts { (part) } }
}
