//! What is added to the pages of the site: the editor, and the state that it starts from.

use crate::protocol::PageState;

/// No file of the site begins with this.
pub(crate) const PREFIX: &str = "_serve/";

const ASSETS: [(&str, &str); 11] = [
    ("dom.js", include_str!("../assets/dom.js")),
    ("editor.css", include_str!("../assets/editor.css")),
    ("editor.js", include_str!("../assets/editor.js")),
    ("figures.js", include_str!("../assets/figures.js")),
    ("geometry.js", include_str!("../assets/geometry.js")),
    ("gestures.js", include_str!("../assets/gestures.js")),
    ("live.js", include_str!("../assets/live.js")),
    ("main.js", include_str!("../assets/main.js")),
    ("preview.js", include_str!("../assets/preview.js")),
    ("server.js", include_str!("../assets/server.js")),
    ("toolbar.js", include_str!("../assets/toolbar.js")),
];

/// Stands in for a page that the site lacks, until a build makes it.
pub(crate) const MISSING: &str = include_str!("../assets/missing.html");

/// A file of the editor, by its name after [`PREFIX`].
pub(crate) fn asset(name: &str) -> Option<&'static str> {
    ASSETS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

pub(crate) fn with_editor(page: &str, state: &PageState) -> String {
    // Messages quote what authors wrote, which must not be able to end the script element.
    let state = serde_json::to_string(state).unwrap_or_default().replace('<', "\\u003c");
    let head = format!(
        "<link rel=\"stylesheet\" href=\"/{PREFIX}editor.css\">\
         <script type=\"application/json\" id=\"serve-state\">{state}</script>\
         <script type=\"module\" src=\"/{PREFIX}main.js\"></script></head>"
    );
    page.replacen("</head>", &head, 1)
}
