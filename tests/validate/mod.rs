//! Part 21, the evaluator, validation and the `validate` command.

mod command;
mod constraints;
mod corpus;
mod explanations;
mod language;
mod part21;
mod properties;
mod saving;
mod shortcuts;
mod store;
mod whole_model;

use std::sync::Arc;

use expressc_runtime::{Dictionary, Finding, Store};

use crate::support::compile_valid;

/// The dictionary of the first schema in `text`, after a trip through its stored form.
fn dictionary_of(text: &str) -> Arc<Dictionary> {
    let compilation = compile_valid(text);
    let bytes = expressc_lower::dictionary(&compilation, compilation.chosen[0]).to_bytes();
    Arc::new(Dictionary::from_bytes(&bytes).unwrap())
}

/// The dictionary of a schema `s` with these declarations.
fn dictionary(declarations: &str) -> Arc<Dictionary> {
    dictionary_of(&format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;"))
}

/// An exchange file for the schema `s`, whose data starts on line 8.
fn file(data: &str) -> String {
    let header =
        "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('S'));";
    format!(
        "ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn read(dictionary: &Arc<Dictionary>, data: &str) -> Store {
    Store::from_part21(Arc::clone(dictionary), file(data).as_bytes())
}

fn messages(findings: &[Finding]) -> Vec<&str> {
    findings.iter().map(|finding| &*finding.message).collect()
}
