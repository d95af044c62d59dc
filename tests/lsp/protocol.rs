//! The server against the letter of the protocol: URIs, capabilities, positions and line ends.

use serde_json::{Value, json};

use crate::support::Project;
use crate::support::editor::{Editor, uri};

const YARD: &str = "SCHEMA yard;\nTYPE tide = ENUMERATION OF (ebb); END_TYPE;\nENTITY craft; END_ENTITY; -- A <*hull*>.\nEND_SCHEMA;";
const DOCK: &str = "SCHEMA dock; USE FROM yard; ENTITY pier; at : craft; END_ENTITY; END_SCHEMA;";

fn start(project: &Project, root: &str, capabilities: Value) -> Editor {
    let initialize = json!({ "rootUri": uri(&project.path(root)), "capabilities": capabilities });
    Editor::start_with(project.command().arg("lsp"), initialize)
}

/// Returns the diagnostics that the server then has for the document.
fn open(editor: &mut Editor, uri: &str, text: &str) -> Value {
    let item = json!({ "uri": uri, "languageId": "express", "version": 1, "text": text });
    editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
    diagnostics(editor, uri)
}

fn diagnostics(editor: &mut Editor, uri: &str) -> Value {
    editor.request("workspace/symbol", json!({ "query": "none" }));
    let last = editor.notifications.iter().rfind(|message| message["params"]["uri"] == uri);
    last.map_or(Value::Null, |message| message["params"]["diagnostics"].clone())
}

fn ask(editor: &mut Editor, method: &str, uri: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": uri });
    let mut response = editor.request(&format!("textDocument/{method}"), params);
    assert_eq!(response["error"], Value::Null);
    response["result"].take()
}

fn at(line: usize, character: usize) -> Value {
    json!({ "line": line, "character": character })
}

fn at_craft() -> Value {
    json!({ "position": at(0, DOCK.find("craft").unwrap()) })
}

#[cfg(unix)]
#[test]
fn answers_name_the_links_that_the_client_and_the_settings_name() {
    let settings = "inputs = ['.']\nlibraries = ['.lib']";
    let quay = "SCHEMA quay; USE FROM dock (wharf); END_SCHEMA;";
    let project = Project::with(&[
        ("real/expressc.toml", settings),
        ("real/dock.exp", DOCK),
        ("real/deep/quay.exp", quay),
        ("far/yard.exp", YARD),
    ]);
    for (target, link) in [("real", "work"), ("far", "real/.lib")] {
        std::os::unix::fs::symlink(project.path(target), project.path(link)).unwrap();
    }
    let mut editor = start(&project, "work", json!({}));
    let [dock, quay, yard] = ["dock.exp", "deep/quay.exp", ".lib/yard.exp"]
        .map(|name| uri(&project.path("work").join(name)));
    assert_eq!(open(&mut editor, &dock, DOCK), json!([]));
    assert_eq!(diagnostics(&mut editor, &quay)[0]["code"], "E0204");
    assert_eq!(ask(&mut editor, "definition", &dock, at_craft())[0]["uri"], yard);
}

#[test]
fn another_version_of_a_file_is_not_compiled() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let mut editor = start(&project, "", json!({}));
    let file = uri(&project.path("yard.exp"));
    let earlier = format!("{}?%7B%22ref%22%3A%22~%22%7D", file.replace("file://", "git:"));
    open(&mut editor, &file, YARD);
    assert_eq!(open(&mut editor, &earlier, YARD), Value::Null);
    assert_eq!(diagnostics(&mut editor, &file), json!([]));
    assert_eq!(open(&mut editor, "untitled:Untitled-1", DOCK), json!([]));
}

#[test]
fn a_file_on_a_server_is_not_taken_for_one_in_the_working_folder() {
    let project = Project::with(&[("no-such-server/share/yard.exp", YARD), ("empty/.keep", "")]);
    let mut editor = start(&project, "empty", json!({}));
    let found = open(&mut editor, "file://no-such-server/share/dock.exp", DOCK);
    assert!(found[0]["message"].as_str().unwrap().contains("yard"), "{found}");
}

#[test]
fn a_client_gets_only_what_it_has_asked_for() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let mut editor = start(&project, "", json!({}));
    assert_eq!(editor.capabilities["renameProvider"], true);
    assert_eq!(editor.capabilities["codeActionProvider"], false);
    let [yard, dock] = ["yard.exp", "dock.exp"].map(|name| uri(&project.path(name)));
    open(&mut editor, &dock, DOCK);
    let text = "ENTITY craft; END_ENTITY;\n\nA <hull>.\n\nDeclared in `yard`.";
    let hover = ask(&mut editor, "hover", &dock, at_craft());
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": text }));
    let symbols = ask(&mut editor, "documentSymbol", &yard, json!({}));
    let item = [&symbols[2]["name"], &symbols[2]["containerName"], &symbols[2]["location"]["uri"]];
    assert_eq!(item, ["ebb", "tide", &yard]);
    assert_eq!(symbols[2]["kind"], 14, "the kind for items of an enumeration came later");
    let twice = open(&mut editor, &dock, &DOCK.replace("at :", "at, at :"));
    assert_eq!(
        (twice[0]["severity"].as_u64(), twice[0].get("relatedInformation")),
        (Some(1), None)
    );
}

#[test]
fn quick_fixes_are_of_the_kind_and_in_the_form_that_is_asked_for() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let (dock, text) = (uri(&project.path("dock.exp")), DOCK.replace("craft", "crafd"));
    let asking = |only: Value| {
        let range = json!({ "start": at(0, 0), "end": at(1, 0) });
        json!({ "range": range, "context": { "diagnostics": [], "only": only } })
    };
    let mut recent = Editor::start(project.command().arg("lsp"), &project.path(""));
    open(&mut recent, &dock, &text);
    let fixes = ask(&mut recent, "codeAction", &dock, asking(json!(["refactor", "quickfix"])));
    assert_eq!(fixes[0]["edit"]["changes"][&dock][0]["newText"], "craft");
    assert_eq!(ask(&mut recent, "codeAction", &dock, asking(json!(["source.fixAll"]))), json!([]));

    let mut old = start(&project, "", json!({ "workspace": { "applyEdit": true } }));
    open(&mut old, &dock, &text);
    let commands = ask(&mut old, "codeAction", &dock, asking(Value::Null));
    old.request("workspace/executeCommand", commands[0].clone());
    let request = old.notifications.last().unwrap();
    assert_eq!(request["method"], "workspace/applyEdit");
    assert_eq!(request["params"]["edit"], fixes[0]["edit"]);
}

#[test]
fn a_quick_fix_adds_a_missing_remark() {
    let text = "SCHEMA s; ENTITY kiln; END_ENTITY; END_SCHEMA;\n(*\"s\" Pottery. *)\n";
    let project =
        Project::with(&[("s.exp", text), ("expressc.toml", "[lints]\nwarn = [\"publish\"]\n")]);
    let mut editor = Editor::start(project.command().arg("lsp"), &project.path(""));
    let file = uri(&project.path("s.exp"));
    open(&mut editor, &file, text);
    let range = json!({ "start": at(0, 18), "end": at(0, 18) });
    let fixes = ask(
        &mut editor,
        "codeAction",
        &file,
        json!({ "range": range, "context": { "diagnostics": [] } }),
    );
    let edit = &fixes[0]["edit"]["changes"][&file][0];
    assert_eq!(edit["newText"], "\n\n(*\"s.kiln\"\n*)");
    assert_eq!(edit["range"]["start"], at(1, 17));
}

#[test]
fn a_byte_order_mark_counts_as_the_client_counts_it() {
    let project = Project::with(&[("yard.exp", &format!("\u{FEFF}{YARD}"))]);
    let (dock, column) = (uri(&project.path("dock.exp")), DOCK.find("craft").unwrap());
    for (encoding, mark) in [("utf-8", 3), ("utf-16", 1), ("utf-32", 1)] {
        let mut editor =
            start(&project, "", json!({ "general": { "positionEncodings": [encoding] } }));
        open(&mut editor, &dock, &format!("\u{FEFF}{DOCK}"));
        let range = json!({ "start": at(0, mark + column), "end": at(0, mark + column + 5) });
        let document = json!({ "uri": dock, "version": 2 });
        let changes = json!([{ "range": range, "text": "crafd" }]);
        editor.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
        assert_eq!(diagnostics(&mut editor, &dock)[0]["range"], range, "{encoding}");
        assert_eq!(ask(&mut editor, "semanticTokens/full", &dock, json!({}))["data"][1], mark);
        let edits = ask(&mut editor, "formatting", &dock, json!({}));
        assert_eq!(edits[0]["range"]["start"], at(0, mark), "the mark stays");
        // An editor drops the mark of a file that it opens.
        let position = json!({ "position": at(0, mark + DOCK.find("yard").unwrap()) });
        assert_eq!(ask(&mut editor, "definition", &dock, position)[0]["range"]["start"], at(0, 7));
    }
}

#[test]
fn edits_have_the_line_ends_of_the_document() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let mut editor = Editor::start(project.command().arg("lsp"), &project.path(""));
    let dock = uri(&project.path("dock.exp"));
    open(&mut editor, &dock, &DOCK.replace("USE FROM yard; ", "").replace("; ", ";\r\n"));
    let formatting = ask(&mut editor, "formatting", &dock, json!({}));
    let fixes = ask(&mut editor, "codeAction", &dock, json!({}));
    for edit in [&formatting[0], &fixes[0]["edit"]["changes"][&dock][0]] {
        let text = edit["newText"].as_str().unwrap();
        assert!(text.contains("\r\n") && !text.replace("\r\n", "").contains('\n'), "{text:?}");
    }
}

#[test]
fn a_workspace_folder_may_come_and_go() {
    let project = Project::with(&[("a/.keep", ""), ("b/expressc.toml", ""), ("b/dock.exp", DOCK)]);
    let mut editor = start(&project, "a", json!({}));
    let folders = json!([{ "uri": uri(&project.path("b")), "name": "b" }]);
    for (added, removed, errors) in [(&folders, &json!([]), 1), (&json!([]), &folders, 0)] {
        let event = json!({ "added": added, "removed": removed });
        editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        let found = diagnostics(&mut editor, &uri(&project.path("b/dock.exp")));
        assert_eq!(found.as_array().unwrap().len(), errors);
    }
}
