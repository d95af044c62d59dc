//! How quickly the language server answers an edit, and whether its memory grows.

use std::fs;
use std::time::Instant;

use crate::measure::{Report, expressc, wall_times};
use crate::support::editor::Editor;
use crate::support::{Project, corpus, repository};

const EDITS: usize = 1000;
const EDITED_TEXT: &str = "bond : Assembled_with_bonding";

pub(crate) fn edits(report: &mut Report) {
    let text = fs::read_to_string(repository("schemas/modules/assembly_2d_shape/arm.exp")).unwrap();
    let project = Project::with(&[("arm.exp", &text)]);
    let (path, library) = (project.path("arm.exp"), corpus("ap210"));
    let [cold] = wall_times([expressc(&[&"check", &path, &"-I", &library])], 21);
    let mut editor = Editor::start(&mut expressc(&[&"lsp", &"-I", &library]), &project.path(""));
    editor.open(&path, &text);
    let (mut times, mut memory) = (Vec::new(), Vec::new());
    for version in 1..=EDITS {
        // Every other edit leaves an unknown name, each time a new one, as typing does.
        let is_faulty = version % 2 == 0;
        let suffix = if is_faulty { version.to_string() } else { " ".into() };
        let edited = text.replacen(EDITED_TEXT, &format!("{EDITED_TEXT}{suffix}"), 1);
        let start = Instant::now();
        let diagnostics = editor.change(&path, version, &edited);
        times.push(start.elapsed().as_secs_f64());
        assert_eq!(diagnostics.as_array().unwrap().len(), usize::from(is_faulty));
        memory.push(resident_mib(editor.server.id()));
    }
    times.sort_by(f64::total_cmp);
    let (median, slow) = (times[EDITS / 2], times[EDITS * 95 / 100]);
    for (what, time, recorded) in [("median", median, 0.28), ("95th percentile", slow, 0.8)] {
        let what =
            format!("{what} edit: {:.1} ms over a cold check's {:.1} ms", time * 1e3, cold * 1e3);
        report.time(&what, time / cold, recorded);
    }
    let [early, late] = [&memory[100..200], &memory[EDITS - 100..]]
        .map(|window| window.iter().copied().fold(0.0, f64::max));
    report.memory(
        &format!("peak of the last 100 edits: {late:.0} MiB over {early:.0} MiB in the second 100"),
        late / early,
        1.0,
    );
}

fn resident_mib(process: u32) -> f64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let kib = status.split_once("VmRSS:").unwrap().1.split_whitespace().next().unwrap();
    kib.parse::<f64>().unwrap() / 1024.0
}
