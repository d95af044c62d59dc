//! The cost of `expressc doc`.

use crate::measure::{Report, assert_wrote, expressc};
use crate::support::{Project, corpus};

pub(crate) fn library(report: &mut Report) {
    let (project, input) = (Project::new(), corpus("ap210"));
    // One run, since a second would find nothing to write.
    report.against_gzip(
        "ap210",
        expressc(&[&"doc", &input, &"-o", &project.path("site")]),
        &input,
        1,
        37.0,
    );
    assert_wrote(&project.path("site"), "html", 300);
}
