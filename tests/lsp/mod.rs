//! The language server, through a bare client. `test_client.py` drives it through a real one.

mod mappings;
mod protocol;

use serde_json::{Value, json};

use crate::support::Project;
use crate::support::editor::{Editor, uri};

const YARD: &str = "SCHEMA yard;
TYPE tide = ENUMERATION OF (ebb, flood); END_TYPE;
TYPE cargo = EXTENSIBLE GENERIC_ENTITY SELECT (craft); END_TYPE;
ENTITY craft; beam : REAL; END_ENTITY; -- Anything that floats.
ENTITY barge SUBTYPE OF (craft); holds : SET OF cargo; sister : barge; END_ENTITY;
FUNCTION twice(n : REAL) : REAL; RETURN (2 * n); END_FUNCTION;
END_SCHEMA;";

struct Session {
    editor: Editor,
    project: Project,
}

impl Session {
    fn new() -> Self {
        let project = Project::with(&[("lib/yard.exp", YARD), ("src/.keep", "")]);
        Self {
            editor: Editor::start(
                project.command().args(["lsp", "-I", "lib"]),
                &project.path("src"),
            ),
            project,
        }
    }

    /// Opens `marked` without its `¦`, and asks `method` there.
    fn ask(&mut self, method: &str, marked: &str, mut params: Value) -> Value {
        let (before, after) = marked.split_once('¦').unwrap();
        let path = self.project.path("src/a.exp");
        self.editor.open(&path, &format!("{before}{after}"));
        params["textDocument"] = json!({ "uri": uri(&path) });
        params["position"] = json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() });
        self.editor.request(&format!("textDocument/{method}"), params)
    }

    fn completions(&mut self, marked: &str) -> Vec<String> {
        let response = self.ask("completion", marked, json!({}));
        response["result"]["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["label"].as_str().unwrap().into())
            .collect()
    }
}

fn harbour(body: &str) -> String {
    format!("SCHEMA harbour;\nUSE FROM yard;\n{body}\nEND_SCHEMA;")
}

#[test]
fn completion_works_in_half_typed_text() {
    let mut session = Session::new();
    let berth = |rule: &str| {
        harbour(&format!(
            "ENTITY berth; moored : LIST OF barge;\nWHERE\n  WR1: {rule}\nEND_ENTITY;"
        ))
    };
    let attributes = ["beam", "holds", "sister"];
    for text in [
        berth("moored[1].¦"),
        berth("SIZEOF(QUERY(b <* moored | b.sister.be¦"),
        berth("moored[1]\\barge.¦ > 0;"),
        harbour("FUNCTION f(b : barge) : REAL;\n  IF b.¦\n  RETURN (1);\nEND_FUNCTION;"),
        harbour("ENTITY lighter SUBTYPE OF (barge);\n  SELF\\barge.¦\nEND_ENTITY;"),
        harbour("ENTITY lighter SUBTYPE OF (barge);\nWHERE WR1: SELF.¦"),
        harbour("FUNCTION f(b : barge) : REAL;\n  REPEAT;\n  IF b.¦\nEND_FUNCTION;"),
    ] {
        assert_eq!(session.completions(&text), attributes, "{text}");
    }
    assert_eq!(session.completions(&berth("moored[1]\\¦")), ["barge", "craft"]);
    assert_eq!(session.completions(&berth("tide.¦")), ["ebb", "flood"]);
    assert_eq!(
        session.completions(&berth("SIZEOF(QUERY(b <* moored | ¦"))[..4],
        ["b", "moored", "berth", "barge"]
    );
    assert_eq!(session.completions(&berth("TRUE; -- a remark ¦")), [""; 0]);
    assert_eq!(session.completions("SCHEMA s;\nUSE FROM y¦\nEND_SCHEMA;"), ["yard"]);
    assert_eq!(
        session.completions("SCHEMA s;\nUSE FROM yard (tide, ¦\nEND_SCHEMA;"),
        ["barge", "cargo", "craft", "tide"]
    );
    assert!(
        session
            .completions("SCHEMA s;\nREFERENCE FROM yard (¦);\nEND_SCHEMA;")
            .contains(&"twice".into())
    );
}

#[test]
fn completion_offers_the_kind_of_name_that_the_place_takes() {
    let mut session = Session::new();
    for (text, names) in [
        ("ENTITY e SUBTYPE OF (¦", &["e", "barge", "craft"][..]),
        ("ENTITY e SUBTYPE OF (barge);\n  SELF\\¦\nEND_ENTITY;", &["e", "barge", "craft"]),
        ("TYPE t = SELECT (barge, ¦\nEND_TYPE;", &["t", "barge", "cargo", "craft", "tide"]),
        ("ENTITY e;\nINVERSE i : SET OF craft FOR ¦\nEND_ENTITY;", &["beam"]),
        ("ENTITY e; code : STRING;\nUNIQUE ¦\nEND_ENTITY;", &["code"]),
        ("ENTITY ¦", &[]),
        ("TYPE t = EXTENSIBLE SELECT BASED_ON ¦\nEND_TYPE;", &["cargo"]),
        ("TYPE t = SELECT BASED_ON c¦ WITH (barge); END_TYPE;", &["cargo"]),
        ("TYPE a = EXTENSIBLE ENUMERATION; END_TYPE; TYPE t = ENUMERATION BASED_ON ¦", &["a"]),
    ] {
        assert_eq!(session.completions(&harbour(text)), names, "{text}");
    }
    let types = session.completions(&harbour("ENTITY e;\n  a : SET OF ¦\nEND_ENTITY;"));
    assert_eq!(types[..6], ["e", "barge", "cargo", "craft", "tide", "STRING"]);
    assert_eq!(session.completions("SCHEMA s;\nUSE FROM yard (¦").len(), 4);
}

#[test]
fn a_half_typed_declaration_keeps_its_sound_lines() {
    let mut session = Session::new();
    for text in [
        "ENTITY e; a : cr¦aft; b :\nEND_ENTITY;",
        "ENTITY e; a : cr¦aft;",
        "ENTITY e; a : craft; oops\nWHERE WR1: a.be¦am > 0;\nEND_ENTITY;",
        "FUNCTION f(b : barge) : REAL;\n  RETURN (b.be¦am);\n  IF\nEND_FUNCTION;",
        "FUNCTION f(b : barge) : REAL;\n  REPEAT i := 1 TO 2;\n  IF b.be¦am > i THEN",
        "FUNCTION f : REAL;\nENTITY e; a : cr¦aft; END_ENTITY;",
        "RULE r FOR (cr¦aft);",
    ] {
        let place = &session.ask("definition", &harbour(text), json!({}))["result"][0];
        assert_eq!(place["range"]["start"]["line"], 3, "{text}");
    }
}

#[test]
fn definitions_are_found_from_type_strings_with_columns_in_utf16() {
    let mut session = Session::new();
    let text =
        harbour("ENTITY e; WHERE (* 😀 *) 'HARBOUR.' + 'BA¦RGE' IN TYPEOF(SELF); END_ENTITY;");
    let place = &session.ask("definition", &text, json!({}))["result"][0];
    assert_eq!(place["uri"], uri(&session.project.path("lib/yard.exp")));
    assert_eq!(
        place["range"],
        json!({ "start": { "line": 4, "character": 7 }, "end": { "line": 4, "character": 12 } })
    );
}

#[test]
fn hover_has_the_declaration_its_remark_and_its_domain_here() {
    let mut session = Session::new();
    let mut hover = |text: &str| {
        session.ask("hover", &harbour(text), json!({}))["result"]["contents"]["value"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        hover("ENTITY e; a : cr¦aft; END_ENTITY;"),
        "```express\nENTITY craft; beam : REAL; END_ENTITY;\n```\n\nAnything that floats.\n\nDeclared in `yard`."
    );
    let select =
        hover("TYPE bulk = SELECT BASED_ON ¦cargo WITH (e); END_TYPE; ENTITY e; END_ENTITY;");
    assert!(select.contains("in `harbour`:\n- `craft`\n- `e`, from `bulk`"), "{select}");
}

#[test]
fn a_rename_that_would_do_harm_is_refused() {
    let mut session = Session::new();
    let mut refusal = |text: &str, name: &str| {
        session.ask("rename", &harbour(text), json!({ "newName": name }))["error"]["message"]
            .to_string()
    };
    assert!(refusal("ENTITY e; a : ¦craft; END_ENTITY;", "boat").contains("library file"));
    assert!(refusal("ENTITY ¦e; END_ENTITY;", "length").contains("reserved"));
    assert!(refusal("ENTITY ¦e; END_ENTITY;", "barge").contains("names two declarations"));
    assert!(
        refusal("ENTITY ¦e; END_ENTITY; ENTITY f; a : e e; END_ENTITY;", "g")
            .contains("syntax error")
    );
    let hidden = "FUNCTION f(¦a : INTEGER) : INTEGER; REPEAT i := 1 TO 2; RETURN (a + i); END_REPEAT; END_FUNCTION;";
    assert!(refusal(hidden, "i").contains("hidden"));
}

#[test]
fn malformed_messages_do_not_end_the_session() {
    let mut session = Session::new();
    let editor = &mut session.editor;
    for body in [
        "{",
        "",
        "[]",
        "7",
        r#"{"id":1}"#,
        r#"{"id":{},"method":"x"}"#,
        r#"{"method":"textDocument/didChange","params":3}"#,
    ] {
        editor.send_body(body);
    }
    editor.send_raw(b"\xFF\xFE nonsense\r\n\r\nContent-Length: many\r\n\r\nContent-Length: 99999999999999\r\n\r\nContent-Length: 2\r\n\r\n{\"too\":\"long\"}");
    assert_eq!(editor.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(
        editor.request("textDocument/hover", json!({ "position": "here" }))["error"]["code"],
        -32602
    );
    assert!(editor.notifications.iter().any(|message| message["error"]["code"] == -32700));
    assert_eq!(editor.request("shutdown", Value::Null)["result"], Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn every_feature_answers_at_every_stage_of_typing() {
    let mut session = Session::new();
    let methods = [
        "completion",
        "hover",
        "references",
        "documentHighlight",
        "documentSymbol",
        "semanticTokens/full",
        "formatting",
        "codeAction",
    ];
    let text = YARD.replace("yard", "draft").replace("floats", "flöats");
    for (at, _) in text.char_indices().step_by(3) {
        for method in methods {
            let response = session.ask(method, &format!("{}¦", &text[..at]), json!({}));
            assert!(response.get("error").is_none(), "{method} at {at}: {response}");
        }
    }
}

#[test]
fn a_module_is_edited_together_with_its_mapping() {
    let project = Project::new();
    project.run("new boat").exits(0);
    let mut editor = Editor::start(project.command().arg("lsp"), &project.path("boat"));
    let (mim, text) = (project.path("boat/mim.exp"), project.read("boat/mim.exp"));
    let mapping = uri(&project.path("boat/mapping.yaml"));
    editor.open(&mim, &text);

    let line = text.lines().position(|line| line.starts_with("  text")).unwrap();
    let position = json!({ "line": line, "character": 2 });
    let asked = json!({ "textDocument": { "uri": uri(&mim) }, "position": position });
    let references = editor.request("textDocument/references", asked);
    assert_eq!(references["result"].as_array().unwrap().last().unwrap()["uri"], mapping);

    let edited = json!([{ "text": text.replace("  text", "  texts") }]);
    let change = json!({ "textDocument": { "uri": uri(&mim) }, "contentChanges": edited });
    editor.notify("textDocument/didChange", change);
    let published = editor.wait_for(|message| message["params"]["uri"] == mapping);
    assert_eq!(published["params"]["diagnostics"][0]["code"], "E0702");
}

#[test]
fn the_grammar_for_editors_has_every_reserved_word() {
    use expressc_syntax::{BuiltinFunction, BuiltinProcedure, Keyword};
    let path = crate::support::repository("compiler/lsp/vscode/languages/express.tmLanguage.json");
    let grammar = std::fs::read_to_string(path).unwrap();
    let listed: Vec<&str> = grammar.split([':', '|', ')']).collect();
    let mut words: Vec<&str> = Keyword::ALL.iter().map(|word| word.as_str()).collect();
    words.extend(BuiltinFunction::ALL.iter().map(|word| word.as_str()));
    words.extend(BuiltinProcedure::ALL.iter().map(|word| word.as_str()));
    words.retain(|word| !listed.contains(word));
    assert_eq!(words, [""; 0]);
}
