//! What the server and the page say to each other. `assets/server.js` is the other side.

use expressc_diagram::{Change, Level, Move, PageId, Position};
use oxhttp::model::StatusCode;
use serde::{Deserialize, Serialize};

/// The answer to a request, in a form that can pass between threads.
pub(crate) struct Reply {
    pub(crate) code: StatusCode,
    pub(crate) media_type: &'static str,
    pub(crate) body: Vec<u8>,
}

impl Reply {
    pub(crate) const HTML: &str = "text/html; charset=utf-8";
    const TEXT: &str = "text/plain; charset=utf-8";

    pub(crate) fn text(code: StatusCode, text: impl Into<String>) -> Self {
        Self { code, media_type: Self::TEXT, body: text.into().into_bytes() }
    }

    pub(crate) fn json(value: &impl Serialize) -> Self {
        let body = serde_json::to_vec(value).unwrap_or_default();
        Self { code: StatusCode::OK, media_type: "application/json", body }
    }

    pub(crate) fn file(name: &str, body: Vec<u8>) -> Self {
        let extension = name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
        let media_type = match extension.as_str() {
            "html" => Self::HTML,
            "css" => "text/css; charset=utf-8",
            "js" => "text/javascript; charset=utf-8",
            "gif" => "image/gif",
            "jpeg" | "jpg" => "image/jpeg",
            "png" => "image/png",
            "svg" => "image/svg+xml",
            "webp" => "image/webp",
            _ => "application/octet-stream",
        };
        Self { code: StatusCode::OK, media_type, body }
    }
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Status {
    /// Grows with everything that a page shows.
    pub(crate) version: u64,
    /// The version at which the site was last made from its sources.
    pub(crate) build: u64,
    /// The errors as a terminal would show them. Empty if there are none.
    pub(crate) errors: String,
    /// Whether the errors keep the site from being made again.
    pub(crate) is_stale: bool,
}

#[derive(Deserialize)]
pub(crate) struct EditRequest {
    /// The version of the page on which the author made the edit.
    pub(crate) version: u64,
    pub(crate) schema: String,
    pub(crate) action: Action,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Action {
    Move { level: FigureLevel, moves: Vec<BoxMove> },
    Reset { level: FigureLevel, page: usize },
    Change { level: FigureLevel, page: usize, change: Change },
    Save,
    Undo,
    Redo,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FigureLevel {
    Schema,
    Entity,
}

impl FigureLevel {
    pub(crate) fn page(self, number: usize) -> PageId {
        let level = match self {
            Self::Schema => Level::Schema,
            Self::Entity => Level::Entity,
        };
        PageId { level, number }
    }
}

#[derive(Deserialize)]
pub(crate) struct BoxMove {
    name: String,
    /// Tells apart boxes of one name.
    from: Corner,
    to: Corner,
}

impl BoxMove {
    pub(crate) fn at(self, level: FigureLevel) -> Move {
        Move { name: self.name, from: Some(self.from.at(level)), to: self.to.at(level) }
    }
}

/// The top left corner of a box.
#[derive(Clone, Copy, Deserialize)]
struct Corner {
    page: usize,
    x: i32,
    y: i32,
}

impl Corner {
    fn at(self, level: FigureLevel) -> Position {
        Position { page: level.page(self.page), x: self.x, y: self.y }
    }
}
