//! The files of the editor, and what is added to each page that is served.

use crate::protocol::Status;

/// No file of the site begins with this.
pub(crate) const PREFIX: &str = "_serve/";

/// The page of the editor, and the start of the names of its views, after [`PREFIX`].
pub(crate) const EDITOR: &str = "editor.html";
pub(crate) const VIEW: &str = "view/";

const ASSETS: [(&str, &str); 16] = [
    ("canvas.js", include_str!("../assets/canvas.js")),
    ("commands.js", include_str!("../assets/commands.js")),
    ("dom.js", include_str!("../assets/dom.js")),
    ("editor.css", include_str!("../assets/editor.css")),
    ("editor.js", include_str!("../assets/editor.js")),
    ("geometry.js", include_str!("../assets/geometry.js")),
    ("grips.js", include_str!("../assets/grips.js")),
    ("keyboard.js", include_str!("../assets/keyboard.js")),
    ("lists.js", include_str!("../assets/lists.js")),
    ("live.css", include_str!("../assets/live.css")),
    ("live.js", include_str!("../assets/live.js")),
    ("main.js", include_str!("../assets/main.js")),
    ("paths.js", include_str!("../assets/paths.js")),
    ("pointer.js", include_str!("../assets/pointer.js")),
    ("server.js", include_str!("../assets/server.js")),
    ("site.js", include_str!("../assets/site.js")),
];

/// Stands in for a page that the site lacks, until a build makes it.
pub(crate) const MISSING: &str = include_str!("../assets/missing.html");

/// A file of the editor, by its name after [`PREFIX`].
pub(crate) fn asset(name: &str) -> Option<&'static str> {
    ASSETS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

pub(crate) fn editor(status: &Status) -> String {
    with_script(include_str!("../assets/editor.html"), "main.js", status)
}

/// A page of the site that follows its sources, and leads to the editor.
pub(crate) fn live(page: &str, status: &Status) -> String {
    with_script(page, "site.js", status)
}

fn with_script(page: &str, script: &str, status: &Status) -> String {
    // Messages quote what authors wrote, which must not be able to end the script element.
    let status = serde_json::to_string(status).unwrap_or_default().replace('<', "\\u003c");
    let head = format!(
        "<link rel=\"stylesheet\" href=\"/{PREFIX}live.css\">\
         <script type=\"application/json\" id=\"serve-status\">{status}</script>\
         <script type=\"module\" src=\"/{PREFIX}{script}\"></script></head>"
    );
    page.replacen("</head>", &head, 1)
}
