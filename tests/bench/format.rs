//! The cost of `expressc fmt` and `expressc longform`, which share a printer.

use crate::measure::{Report, expressc};
use crate::support::{Project, Run, corpus, program};

pub(crate) fn long_form(report: &mut Report) {
    let (project, original) = (Project::new(), corpus("longform/ap242_mim_lf.exp"));
    // Each run starts from the published text and replaces the file, so the copying is counted too.
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", r#"cat "$1" > "$2" && exec "$0" fmt "$2""#])
        .arg(program())
        .arg(&original)
        .arg(project.path("copy.exp"));
    report.against_gzip("ap242_mim_lf.exp", command, &original, 11, 2.2);
}

pub(crate) fn flattening(report: &mut Report) {
    let (root, library) =
        ("Ap210_electronic_assembly_interconnect_and_packaging_design_mim", corpus("ap210"));
    // Its sources are only the schemas that it reaches.
    let project = Project::new();
    let mut concat = expressc(&[&"longform", &"--concat", &"--schema", &root, &"-I", &library]);
    project.write("sources.exp", Run::of(&mut concat).exits(0).stdout);
    let command = expressc(&[&"longform", &"--schema", &root, &"-I", &library]);
    report.against_gzip("the AP210 MIM", command, &project.path("sources.exp"), 11, 2.8);
}
