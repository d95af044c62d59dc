//! `expressc migrate` from IFC4 to IFC4X3, beside `validate --no-rules`.

use std::path::Path;

use crate::measure::{Report, expressc, wall_times};
use crate::support::{Project, corpus};
use crate::validate::copies;

pub(crate) fn beside_validate(report: &mut Report) {
    let [old, new] =
        ["ifc4_add2_tc1", "ifc4x3_add2"].map(|it| corpus(&format!("longform/{it}.exp")));
    let (project, one) = (Project::new(), corpus("data/ifc4-archicad20-fzk-haus.ifc"));
    project.write("ten.ifc", copies(&std::fs::read_to_string(&one).unwrap(), 10));
    let (ten, output) = (project.path("ten.ifc"), project.path("new.ifc"));
    let migrate = |file: &Path, options: &[&str]| {
        let mut command =
            expressc(&[&"migrate", &file, &"--from", &old, &"--express", &new, &"-o", &output]);
        command.args(["--inline", "IfcPresentationStyleAssignment.Styles"]).args(options);
        command
    };
    let validate = expressc(&[&"validate", &one, &"--express", &old, &"--no-rules"]);
    let [base, quick, full, full_ten] = wall_times(
        [validate, migrate(&one, &["--no-rules"]), migrate(&one, &[]), migrate(&ten, &[])],
        7,
    );
    report.time(
        &format!("--no-rules: {quick:.3} s over validate's {base:.3} s"),
        quick / base,
        2.6,
    );
    report.time(&format!("all rules: {full:.3} s over validate's {base:.3} s"), full / base, 3.2);
    report.time("ten copies against one", full_ten / full, 7.2);
}
