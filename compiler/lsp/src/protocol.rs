//! Reads the parameters of a message, and says why a request is refused.

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// An error response.
pub(crate) struct Refusal {
    pub(crate) code: ErrorCode,
    pub(crate) message: String,
}

impl Refusal {
    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    /// The request was valid, but cannot be carried out.
    pub(crate) fn failed(reason: impl ToString) -> Self {
        Self::new(ErrorCode::RequestFailed, reason.to_string())
    }
}

pub(crate) fn read<Params: DeserializeOwned>(params: Value) -> Result<Params, Refusal> {
    serde_json::from_value(params)
        .map_err(|error| Refusal::new(ErrorCode::InvalidParams, error.to_string()))
}

/// Adds the fields that the protocol demands and the server can do without. Simple clients omit them.
pub(crate) fn completed(method: &str, mut params: Value) -> Value {
    let defaults = match method {
        "textDocument/didOpen" => json!({ "textDocument": { "languageId": "", "version": 0 } }),
        "textDocument/didChange" => json!({ "textDocument": { "version": 0 } }),
        "textDocument/references" => json!({ "context": { "includeDeclaration": false } }),
        "textDocument/codeAction" => {
            let (start, end) =
                (lsp_types::Position::new(0, 0), lsp_types::Position::new(u32::MAX, 0));
            json!({ "range": { "start": start, "end": end }, "context": { "diagnostics": [] } })
        }
        "workspace/symbol" => json!({ "query": "" }),
        _ => Value::Null,
    };
    fill(&mut params, defaults);
    params
}

fn fill(value: &mut Value, default: Value) {
    match (value, default) {
        (Value::Object(fields), Value::Object(defaults)) => {
            for (name, default) in defaults {
                fill(fields.entry(name).or_insert(Value::Null), default);
            }
        }
        (absent @ Value::Null, default) => *absent = default,
        _ => {}
    }
}
