//! `expressc convert` of a real board with the whole AP210 ARM.

use std::path::Path;

use crate::measure::{Report, expressc, wall_times};
use crate::support::{Run, corpus, mapped_library};
use crate::validate::copies;

const ARM: &str = "Ap210_electronic_assembly_interconnect_and_packaging_design_arm";

pub(crate) fn board(report: &mut Report) {
    let (project, one, schema) = (
        mapped_library(),
        corpus("data/ap210-zuken-cr5000.stp"),
        corpus("longform/ap210e2_mim_lf.exp"),
    );
    project.write("ten.stp", copies(&String::from_utf8_lossy(&std::fs::read(&one).unwrap()), 10));
    let (library, output) = (project.path("library"), project.path("arm.stp"));
    let convert = |file: &Path| {
        expressc(&[
            &"convert",
            &file,
            &"--express",
            &schema,
            &"-I",
            &library,
            &"--to",
            &ARM,
            &"-o",
            &output,
        ])
    };
    let summary =
        Run::of(convert(&one).args(["--message-format", "json"])).exits(0).json().pop().unwrap();
    let left_over = summary["left_over"].as_f64().unwrap() / summary["instances"].as_f64().unwrap();
    report.share(
        "% of the instances that become ARM instances or lie on a path",
        100.0 * (1.0 - left_over),
        98.9,
    );
    let [once, ten_times, validation] = wall_times(
        [
            convert(&one),
            convert(&project.path("ten.stp")),
            expressc(&[&"validate", &one, &"--express", &schema]),
        ],
        3,
    );
    report.time(
        &format!("{once:.2} s over {validation:.2} s to validate it"),
        once / validation,
        12.0,
    );
    report.time("ten copies against one", ten_times / once, 9.3);
}
