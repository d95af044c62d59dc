//! `check`, the language server and `serve` report the same faults.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::Project;
use crate::support::editor::{Editor, uri};

/// Each as `file:line:column severity code message`.
type Faults = BTreeSet<String>;

/// A change to a file of a new module, and the code of the fault that it plants.
struct Plant {
    file: &'static str,
    old: &'static str,
    new: &'static str,
    code: &'static str,
}

const PLANTS: [Plant; 6] = [
    Plant {
        file: "arm.exp",
        old: "END_SCHEMA;",
        new: "ENTITY Crate; size : lenght; END_ENTITY;\nEND_SCHEMA;",
        code: "E0201",
    },
    Plant { file: "mapping.yaml", old: "entity: ", new: "entity: No_", code: "E0702" },
    Plant {
        file: "mim.exp",
        old: "END_SCHEMA;",
        new: "END_SCHEMA;\n(*\"Dock_mim\" image::gone.png[] *)",
        code: "W0722",
    },
    Plant { file: "arm.layout.toml", old: "version = ", new: "version = = ", code: "E0620" },
    Plant {
        file: "arm.changes.yaml",
        old: "additions: []",
        new: "additions: [{type: ENTITY, name: Never}]",
        code: "W0711",
    },
    Plant {
        file: "expressc.toml",
        old: "libraries = []",
        new: "[lints]\nwarn = ['publish']",
        code: "W0730",
    },
];

fn sound_module() -> Project {
    let project = Project::new();
    project.run("new dock").exits(0);
    project.write(
        "dock/arm.changes.yaml",
        "schema: Dock_arm\nversions:\n- version: 2\n  additions: []\n",
    );
    project.run("layout dock").succeeds_quietly();
    project
}

/// Each file of [`PLANTS`] with its faulty text.
fn planted(project: &Project) -> Vec<(String, String)> {
    let texts = PLANTS.iter().map(|Plant { file, old, new, .. }| {
        let path = format!("dock/{file}");
        let text = project.read(&path);
        assert!(text.contains(old), "{path}");
        (path, text.replacen(old, new, 1))
    });
    texts.collect()
}

fn of_lines(objects: impl Iterator<Item = Value>) -> Faults {
    let described = objects.map(|it| {
        let [file, severity, code, message] =
            ["file", "severity", "code", "message"].map(|key| it[key].as_str().unwrap());
        format!("{file}:{}:{} {severity} {code} {message}", it["line"], it["column"])
    });
    described.collect()
}

/// Runs in `folder`, until the command ends or starts to serve.
fn of_command(project: &Project, folder: &str, line: &str) -> Faults {
    let mut command = project.command();
    command
        .current_dir(project.path(folder))
        .args(line.split(' '))
        .args(["--message-format", "json"]);
    let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(process.stdout.take().unwrap()).lines();
    let objects = lines.map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
    let faults = of_lines(objects.take_while(|object| object["kind"] != "serving"));
    process.kill().unwrap();
    process.wait().unwrap();
    faults
}

/// What the editor shows once the server has dealt with all that it was sent.
fn of_editor(editor: &mut Editor, project: &Project, folder: &str) -> Faults {
    editor.request("workspace/symbol", json!({ "query": "nothing" }));
    let published =
        editor.notifications.iter().filter(|it| it["method"] == "textDocument/publishDiagnostics");
    let latest: BTreeMap<_, _> = published
        .map(|it| (it["params"]["uri"].as_str().unwrap(), &it["params"]["diagnostics"]))
        .collect();
    let root = uri(&project.path(folder).join(""));
    let folder = &root.replace("file://", "");
    of_lines(latest.into_iter().flat_map(|(uri, diagnostics)| {
        let file = uri.strip_prefix(&root).unwrap();
        diagnostics.as_array().unwrap().iter().map(move |it| {
            let [line, column] = ["line", "character"].map(|key| it["range"]["start"][key].as_u64().unwrap() + 1);
            let severity = if it["severity"] == 1 { "error" } else { "warning" };
            // The server knows files by their whole paths.
            let message = it["message"].as_str().unwrap().lines().next().unwrap().replace(folder, "");
            json!({ "file": file, "line": line, "column": column, "severity": severity, "code": it["code"], "message": message })
        })
    }))
}

fn editor_in(project: &Project, folder: &str) -> Editor {
    Editor::start(project.command().arg("lsp"), &project.path(folder))
}

#[test]
fn faults_of_every_family_are_reported_alike() {
    let project = sound_module();
    assert_eq!(of_command(&project, "dock", "check"), Faults::new());
    let texts = planted(&project);
    let mut editor = editor_in(&project, "dock");
    texts.iter().for_each(|(path, text)| editor.open(&project.path(path), text));
    let unsaved = of_editor(&mut editor, &project, "dock");

    texts.iter().for_each(|(path, text)| project.write(path, text));
    let expected = of_command(&project, "dock", "check");
    for Plant { code, .. } in PLANTS {
        assert!(expected.iter().any(|fault| fault.contains(code)), "no {code} in {expected:#?}");
    }
    assert_eq!(unsaved, expected);
    assert_eq!(of_editor(&mut editor_in(&project, "dock"), &project, "dock"), expected);
    assert_eq!(of_command(&project, "dock", "serve --port 0"), expected);
    assert_eq!(of_command(&project, "dock", "build"), expected);
}

#[test]
fn warnings_about_figures_are_reported_alike() {
    let project = sound_module();
    project.write(
        "dock/arm.exp",
        project
            .read("dock/arm.exp")
            .replace("END_SCHEMA;", "TYPE mass = REAL; END_TYPE;\nEND_SCHEMA;"),
    );
    let expected = of_command(&project, "dock", "check");
    assert!(expected.iter().any(|fault| fault.contains("is out of date")), "{expected:?}");
    assert_eq!(of_editor(&mut editor_in(&project, "dock"), &project, "dock"), expected);
    assert_eq!(of_command(&project, "dock", "serve --port 0"), expected);
}

#[test]
fn the_editor_keeps_the_faults_of_closed_modules_in_a_large_project() {
    let project = Project::with(&[("expressc.toml", "inputs = ['.']")]);
    let text = |number, picture| {
        format!("SCHEMA s{number}; END_SCHEMA; (*\"s{number}\" image::{picture}.png[] *)")
    };
    (0..30).for_each(|number| project.write(&format!("m{number}/s.exp"), text(number, "gone")));
    let (mut editor, path) = (editor_in(&project, ""), project.path("m7/s.exp"));
    assert_eq!(of_editor(&mut editor, &project, "").len(), 30);
    editor.open(&path, &text(7, "lost"));
    let unsaved = of_editor(&mut editor, &project, "");
    project.write("m7/s.exp", text(7, "lost"));
    assert_eq!(unsaved, of_command(&project, "", "check"));
}

#[test]
fn the_editor_marks_a_mistake_in_the_settings() {
    let project = Project::with(&[("expressc.toml", ""), ("yard.exp", super::YARD)]);
    let (mut editor, path) = (editor_in(&project, ""), project.path("expressc.toml"));
    editor.open(&path, "");
    let hint = "[[diagram.page]]\nschema = 'yard'\ntogether = ['carft']";
    for (version, text, line) in [(1, "\ninptus = []", 1), (2, hint, 2)] {
        assert_eq!(editor.change(&path, version, text)[0]["range"]["start"]["line"], line);
    }
    assert_eq!(editor.change(&path, 3, ""), json!([]));
    assert!(editor.notifications.iter().all(|it| it["method"] != "window/showMessage"));
}
