//! What the client has said that it can do. Whatever it has not named, it cannot.

use serde_json::Value;

use crate::columns::Columns;

/// A client that lists no kinds of symbol or completion knows those of the first protocol: up to this.
const LAST_ORIGINAL_KIND: u32 = 18;

#[derive(Default)]
pub(crate) struct Client {
    pub(crate) columns: Columns,
    pub(crate) registers_watchers: bool,
    pub(crate) applies_edits: bool,
    pub(crate) shows_markdown: bool,
    pub(crate) shows_related_places: bool,
    pub(crate) nests_symbols: bool,
    /// Whether an action may be a literal. If not, it must be a command.
    pub(crate) takes_action_literals: bool,
    pub(crate) prepares_renames: bool,
    pub(crate) document_symbol_kinds: KnownKinds,
    pub(crate) workspace_symbol_kinds: KnownKinds,
    pub(crate) completion_kinds: KnownKinds,
}

#[derive(Default)]
pub(crate) struct KnownKinds(Option<Vec<u32>>);

impl Client {
    /// Each capability is read by itself, so that one of a later protocol cannot spoil the others.
    pub(crate) fn new(capabilities: &Value) -> Self {
        let text = &capabilities["textDocument"];
        let workspace = &capabilities["workspace"];
        let mut encodings = strings(&capabilities["general"]["positionEncodings"]);
        let hover_format = strings(&text["hover"]["contentFormat"])
            .find(|format| matches!(*format, "markdown" | "plaintext"));
        Self {
            columns: encodings.find_map(Columns::named).unwrap_or_default(),
            registers_watchers: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            applies_edits: workspace["applyEdit"] == true,
            shows_markdown: hover_format == Some("markdown"),
            shows_related_places: text["publishDiagnostics"]["relatedInformation"] == true,
            nests_symbols: text["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            takes_action_literals: text["codeAction"]["codeActionLiteralSupport"].is_object(),
            prepares_renames: text["rename"]["prepareSupport"] == true,
            document_symbol_kinds: KnownKinds::new(&text["documentSymbol"]["symbolKind"]),
            workspace_symbol_kinds: KnownKinds::new(&workspace["symbol"]["symbolKind"]),
            completion_kinds: KnownKinds::new(&text["completion"]["completionItemKind"]),
        }
    }
}

impl KnownKinds {
    fn new(capability: &Value) -> Self {
        Self(serde_json::from_value(capability["valueSet"].clone()).ok())
    }

    pub(crate) fn contains(&self, kind: impl Into<u32>) -> bool {
        let number = kind.into();
        self.0.as_ref().map_or(number <= LAST_ORIGINAL_KIND, |listed| listed.contains(&number))
    }
}

/// The strings in `list`, if it is one.
pub(crate) fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}
