//! How soon `expressc serve` has the page that shows a drop or a save.

use std::fs;
use std::time::Instant;

use crate::measure::{Report, expressc, wall_times};
use crate::support::server::Server;
use crate::support::{Project, corpus};

const RUNS: usize = 21;
const PAGE: &str = "/package.module.html";
const MOVED: &str = "Package_body";

pub(crate) fn turn_round(report: &mut Report) {
    let text = fs::read_to_string(corpus("ap210/modules/package/arm.exp")).unwrap();
    let project = Project::with(&[("arm.exp", &text)]);
    let (path, library) = (project.path("arm.exp"), corpus("ap210"));
    let [cold] = wall_times([expressc(&[&"check", &path, &"-I", &library])], RUNS);
    let server = Server::start(&mut expressc(&[&"serve", &path, &"-I", &library]));
    let unsaved = median(|run| time_save(&server, &project, &text, &format!("First_{run}")));
    let drop = median(|run| time_drop(&server, if run % 2 == 0 { 10 } else { -10 }));
    let saved = median(|run| time_save(&server, &project, &text, &format!("Later_{run}")));
    for (what, time, recorded) in [
        ("a save with no layout file", unsaved, 2.5),
        ("a drop", drop, 1.1),
        ("a save with one", saved, 1.4),
    ] {
        let times = format!("{:.1} ms over a cold check's {:.1} ms", time * 1e3, cold * 1e3);
        report.time(&format!("{what}: {times}"), time / cold, recorded);
    }
}

fn median(time: impl FnMut(usize) -> f64) -> f64 {
    let mut times: Vec<f64> = (0..RUNS).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[RUNS / 2]
}

/// From writing the schema with one more entity until the page that draws it has arrived.
fn time_save(server: &Server, project: &Project, text: &str, entity: &str) -> f64 {
    let edited = text.replace("END_SCHEMA", &format!("ENTITY {entity}; END_ENTITY;\nEND_SCHEMA"));
    let before = server.status();
    let start = Instant::now();
    project.write("arm.exp", edited);
    server.wait_until(|status| status["build"] != before["build"]);
    let page = server.get(PAGE);
    let time = start.elapsed().as_secs_f64();
    assert!(page.body.contains(&format!(r#"data-name="{entity}""#)));
    time
}

/// From sending a move until the page that draws it has arrived.
fn time_drop(server: &Server, distance: i64) -> f64 {
    let (action, status) = (server.get(PAGE).move_right(MOVED, distance), server.status());
    let start = Instant::now();
    server.edit_at(&status["version"], "package_arm", &action).is(200);
    let page = server.get(PAGE);
    let time = start.elapsed().as_secs_f64();
    assert_eq!(page.position_of(MOVED), action["moves"][0]["to"]);
    time
}
