//! The language server in the files beside a module's schemas.

use serde_json::{Value, json};

use crate::support::Project;
use crate::support::editor::{Editor, uri};

const ARM: &str = "SCHEMA M_arm; ENTITY Tool; id : STRING; END_ENTITY; END_SCHEMA;
(*\"M_arm.Tool\" Maps to <<express:M_mim.tool,tool>>. *)";

const MIM: &str = "SCHEMA M_mim;
TYPE state = ENUMERATION OF (sharp, blunt); END_TYPE;
TYPE item = SELECT (tool); END_TYPE;
ENTITY tool; edge : state; END_ENTITY;
ENTITY saw SUBTYPE OF (tool); END_ENTITY;
ENTITY note; items : SET OF item; END_ENTITY;
ENTITY shed; END_ENTITY;
END_SCHEMA;";

const DESCRIPTIONS: &str = "<ext_descriptions><ext_description linkend='M_mim.tool'>Cuts, unlike a
<express_ref linkend='m:mim:M_mim.tool.edge'/>.</ext_description></ext_descriptions>";

const HEAD: &str = "ae:\n- entity: Tool\n  aimelt: tool\n  aa: [{attribute: id, aimelt: tool.edge}]\n  refpath: |\n    ";

fn start() -> (Project, Editor) {
    let files = [
        ("arm.exp", ARM),
        ("mim.exp", MIM),
        ("mim_descriptions.xml", DESCRIPTIONS),
        ("mapping.yaml", ""),
    ];
    let project = Project::with(&files);
    let editor = Editor::start(project.command().arg("lsp"), &project.path(""));
    (project, editor)
}

/// Opens a mapping with the path `marked`, and asks `method` at its `¦`.
fn ask(project: &Project, editor: &mut Editor, method: &str, marked: &str) -> Value {
    let (before, after) = marked.split_once('¦').unwrap();
    let (before, file) = (format!("{HEAD}{before}"), project.path("mapping.yaml"));
    editor.open(&file, &format!("{before}{after}\n"));
    let position = json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().len() });
    let params =
        json!({ "textDocument": { "uri": uri(&file) }, "position": position, "newName": "cutter" });
    editor.request(&format!("textDocument/{method}"), params)["result"].take()
}

#[test]
fn unsaved_text_is_checked() {
    let (project, mut editor) = start();
    let file = project.path("mapping.yaml");
    editor.open(&file, "");
    let found = editor.change(&file, 1, &format!("{HEAD}tool => shed\n"));
    assert_eq!(found[0]["range"]["start"], json!({ "line": 5, "character": 12 }), "{found}");
    assert_eq!(editor.change(&file, 2, &format!("{HEAD}tool => saw\n")), json!([]));
}

#[test]
fn exactly_the_legal_steps_are_offered() {
    let (project, mut editor) = start();
    for (marked, expected) in [
        ("saw <= ¦", &["tool"][..]),
        ("saw <= to¦\n    tool", &["tool"]),
        ("tool {tool.edge = ¦", &[".SHARP.", ".BLUNT."]),
        ("note.items[i] ->\n    ¦", &["item", "tool", "saw"]),
        ("[tool <- ¦]", &["note.items[i]"]),
        ("saw saw.¦", &["saw.edge"]),
        ("tool\n    ¦", &["tool.edge", "=> saw", "<- note.items[i]", "= item"]),
        ("shed ¦", &[]),
    ] {
        let result = ask(&project, &mut editor, "completion", marked);
        let labels: Vec<&Value> =
            result["items"].as_array().unwrap().iter().map(|item| &item["label"]).collect();
        assert_eq!(labels, expected, "{marked}");
    }
}

#[test]
fn a_name_in_a_path_has_a_definition_and_a_description() {
    let (project, mut editor) = start();
    let definition = ask(&project, &mut editor, "definition", "saw <= to¦ol");
    assert_eq!(definition[0]["uri"], uri(&project.path("mim.exp")));
    assert_eq!(definition[0]["range"]["start"], json!({ "line": 3, "character": 7 }));
    let hover =
        ask(&project, &mut editor, "hover", "saw <= to¦ol")["contents"]["value"].to_string();
    assert!(hover.contains("ENTITY tool;") && hover.contains("Cuts, unlike"), "{hover}");
    let hover = ask(&project, &mut editor, "hover", "tool it¦em")["contents"]["value"].to_string();
    assert!(hover.contains("The domain of `item` in `M_mim`"), "{hover}");
}

#[test]
fn a_rename_leaves_no_dead_name() {
    let (project, mut editor) = start();
    let marked =
        "saw <= to¦ol {<<express:M_mim.tool.edge,edge>> = .SHARP.} <<express:M_mim.tool,tool>>";
    let changes = ask(&project, &mut editor, "rename", marked)["changes"].take();
    project.write("mapping.yaml", format!("{HEAD}{}\n", marked.replace('¦', "")));
    for file in ["arm.exp", "mim.exp", "mim_descriptions.xml", "mapping.yaml"] {
        let mut lines: Vec<String> = project.read(file).lines().map(String::from).collect();
        for edit in changes[uri(&project.path(file))].as_array().unwrap().iter().rev() {
            let number =
                |path: &str| edit["range"].pointer(path).unwrap().as_u64().unwrap() as usize;
            lines[number("/start/line")]
                .replace_range(number("/start/character")..number("/end/character"), "cutter");
        }
        let renamed = lines.join("\n");
        assert!(!renamed.contains("tool"), "{renamed}");
        project.write(file, renamed);
    }
    project.run("check . --deny warnings").succeeds_quietly();
}
