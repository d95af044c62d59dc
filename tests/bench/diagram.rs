//! The cost of `expressc diagram`.

use crate::measure::{Report, assert_wrote, expressc};
use crate::support::{Project, corpus};

pub(crate) fn published(report: &mut Report) {
    for (path, pages, recorded) in [("ap210", 1500, 19.0), ("longform/ap242_mim_lf.exp", 150, 23.0)]
    {
        let (input, project) = (corpus(path), Project::new());
        let command = expressc(&[&"diagram", &input, &"-o", &project.path("out")]);
        // One run, so that it has every file to write.
        report.against_gzip(path, command, &input, 1, recorded);
        assert_wrote(&project.path("out"), "svg", pages);
    }
}
