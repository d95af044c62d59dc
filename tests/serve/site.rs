//! What is served, and to whom.

use std::fs;
use std::net::TcpListener;

use serde_json::Value;

use super::{PAGE, YARD, serve, yard_with};
use crate::support::{Project, repository};

fn has_errors(status: &Value) -> bool {
    status["errors"] != ""
}

#[test]
fn every_file_of_doc_is_served_under_its_name() {
    let yard = format!("{YARD}\n(*\"yard.ship\" image::ship.svg[] *)");
    let harbour = "SCHEMA harbour; USE FROM yard; ENTITY pier; END_ENTITY; END_SCHEMA;";
    let project = Project::with(&[
        ("src/yard.exp", &yard),
        ("src/ship.svg", "<svg/>"),
        ("src/harbour.exp", harbour),
    ]);
    project.run("doc src -o site").exits(0);
    let (server, ledger) = (serve(&project, "src"), project.read("site/.expressc-doc"));
    assert!(ledger.contains("ship.svg") && ledger.contains("harbour.schema.html"), "{ledger}");
    for name in ledger.lines().skip(1) {
        let mut served = server.get(&format!("/{name}")).is(200).body;
        if let Some(editor) = served.find("<link rel=\"stylesheet\" href=\"/_serve/") {
            let end = served.find("</head>").unwrap();
            served.replace_range(editor..end, "");
        }
        assert_eq!(served, project.read(&format!("site/{name}")), "{name}");
    }
    assert_eq!(server.get("/").body, server.get("/index.html").body);
    assert!(server.get("/images/yard/ship.svg").head.contains("sandbox"));
}

#[test]
fn every_file_of_the_editor_is_served() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let server = serve(&project, "yard.exp");
    for entry in fs::read_dir(repository("compiler/serve/assets")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if !name.ends_with(".html") {
            let served = server.get(&format!("/_serve/{name}")).is(200).body;
            assert_eq!(served, fs::read_to_string(&path).unwrap(), "{name}");
        }
    }
    assert!(server.get("/_serve/editor.html").is(200).body.contains("/_serve/main.js"));
}

#[test]
fn nothing_outside_the_site_is_served() {
    let project = Project::with(&[("src/yard.exp", YARD), ("notes.html", "private")]);
    let server = serve(&project, "src");
    for path in [
        "/src/yard.exp",
        "/yard.exp",
        "/notes.html",
        "/../notes.html",
        "/%2e%2e/notes.html",
        "/images/../notes.html",
        "/_serve/../notes.html",
    ] {
        assert!(!server.get(path).is(404).body.contains("private"), "{path}");
    }
    server.send("PUT /index.html", &[&server.host()], "text").is(405);
    assert_eq!(server.send("HEAD /index.html", &[&server.host()], "").is(200).body, "");
}

#[test]
fn a_foreign_host_or_origin_is_refused() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let server = serve(&project, "yard.exp");
    let (host, json) = (server.host(), "Content-Type: application/json");
    assert!(server.address.starts_with("127.0.0.1:"));
    for foreign in ["Host: other.test", "Host: localhost.other.test", "Host: 127.0.0.1.test"] {
        server.send("GET /", &[foreign], "").is(403);
    }
    let action = server.get(PAGE).move_right("dock", 200);
    let version = &server.status()["version"];
    let edit = format!(r#"{{"version":{version},"schema":"yard","action":{action}}}"#);
    for foreign in ["Origin: http://other.test", "Origin: null", "Origin: http://127.0.0.1"] {
        server.send("GET /", &[&host, foreign], "").is(403);
        server.send("POST /_serve/edit", &[&host, foreign, json], &edit).is(403);
    }
    server.send("POST /_serve/edit", &[&host, "Content-Type: text/plain"], &edit).is(415);
    assert!(!project.path("yard.layout.toml").exists());

    server.send("GET /", &["Host: localhost:8080"], "").is(200);
    let own = format!("Origin: http://{}", server.address);
    server.send("POST /_serve/edit", &[&host, &own, json], &edit).is(200);
}

#[test]
fn errors_are_shown_with_the_last_good_page() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let server = serve(&project, "yard.exp");
    let good = server.status();
    project.write("yard.exp", YARD.replace(": dock;", ": dok; -- </script>\n"));
    let bad = server.wait_until(|status| status["errors"].to_string().contains("dok"));
    assert_eq!((&bad["build"], &bad["isStale"]), (&good["build"], &Value::Bool(true)));
    let page = server.get(PAGE).is(200).body;
    assert!(page.contains(r#"data-name="dock""#) && page.contains(r"-- \u003c/script>"));

    project.write("yard.exp", yard_with("crane"));
    assert_ne!(server.wait_until(|status| !has_errors(status))["build"], good["build"]);
    assert!(server.get(PAGE).body.contains(r#"data-name="crane""#));
}

#[test]
fn with_keep_going_a_damaged_schema_is_shown_and_its_boxes_can_be_moved() {
    let project = Project::with(&[("yard.exp", &YARD.replace(": dock;", ": dok;"))]);
    let server = serve(&project, "yard.exp --keep-going");
    assert!(has_errors(&server.status()) && server.get(PAGE).is(200).body.contains("(has errors)"));
    let action = server.get(PAGE).move_right("dock", 300);
    server.edit("yard", &action).is(200);
    project.write("yard.exp", YARD);
    server.wait_until(|status| !has_errors(status));
    assert_eq!(server.get(PAGE).position_of("dock"), action["moves"][0]["to"]);
}

#[test]
fn it_starts_with_errors_and_outlives_a_missing_input() {
    let project = Project::with(&[("yard.exp", "SCHEMA yard; ENTITY ; END_SCHEMA;")]);
    let server = serve(&project, "yard.exp");
    assert!(server.get("/").is(404).body.contains("E0101"));
    fs::remove_file(project.path("yard.exp")).unwrap();
    server.wait_for("/", "cannot read `yard.exp`");
    project.write("yard.exp", YARD);
    server.wait_for("/", "yard.schema.html");
}

#[test]
fn it_does_not_start_without_its_inputs_or_its_port() {
    let project = Project::with(&[("yard.exp", YARD)]);
    project.run("serve absent.exp --port 0").exits(2).says("cannot read `absent.exp`");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    project.run(&format!("serve yard.exp --port {port}")).exits(2).says("is in use");
}
