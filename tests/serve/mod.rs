//! `expressc serve` over HTTP. `test_editor.py` uses it in a browser.

mod editing;
mod site;
mod watching;

use crate::support::Project;
use crate::support::server::Server;

const YARD: &str = "SCHEMA yard;
ENTITY ship; built_at : dock; END_ENTITY;
ENTITY dock; END_ENTITY;
END_SCHEMA;";
const PAGE: &str = "/yard.schema.html";

/// Runs `expressc serve` with arguments that hold no spaces.
fn serve(project: &Project, arguments: &str) -> Server {
    Server::start(project.command().arg("serve").args(arguments.split_whitespace()))
}

/// `YARD` with one more entity.
fn yard_with(entity: &str) -> String {
    YARD.replace("END_SCHEMA", &format!("ENTITY {entity}; END_ENTITY; END_SCHEMA"))
}
