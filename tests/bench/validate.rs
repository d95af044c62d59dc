//! `expressc validate` beside IfcOpenShell, which `python3` or `$PYTHON` must be able to import.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use crate::measure::{Report, expressc, peak_memory, wall_times};
use crate::support::{Project, Run, corpus, shared};

/// The seconds that IfcOpenShell takes for `work`, without starting Python and importing it.
fn ifcopenshell(work: &str, file: &Path) -> f64 {
    let script = format!(
        "import sys, time, ifcopenshell, ifcopenshell.validate as v\n\
         start = time.perf_counter()\nmodel = ifcopenshell.open(sys.argv[1])\n{work}\nprint(time.perf_counter() - start)"
    );
    let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
    Run::of(Command::new(python).args(["-c", &script]).arg(file))
        .exits(0)
        .stdout
        .trim()
        .parse()
        .unwrap()
}

pub(crate) fn beside_ifcopenshell(report: &mut Report) {
    let (one, schema) = (corpus("data/ifc2x3-tekla2019.ifc"), corpus("longform/ifc2x3_tc1.exp"));
    let validate = |file: &Path| expressc(&[&"validate", &file, &"--express", &schema]);
    let no_rules =
        |file: &Path| expressc(&[&"validate", &file, &"--express", &schema, &"--no-rules"]);
    let project = Project::new();
    project.write("ten.ifc", copies(&std::fs::read_to_string(&one).unwrap(), 10));
    let ten = project.path("ten.ifc");

    let [full, full_ten, quick, quick_ten] =
        wall_times([validate(&one), validate(&ten), no_rules(&one), no_rules(&ten)], 7);
    let theirs = ifcopenshell("v.validate(model, v.json_logger(), express_rules=True)", &one);
    report.time(
        &format!("all rules: {full:.3} s over IfcOpenShell's {theirs:.1} s"),
        full / theirs,
        0.019,
    );
    let open = (0..3).map(|_| ifcopenshell("", &ten)).fold(f64::MAX, f64::min);
    report.time(
        &format!("ten copies, --no-rules: {quick_ten:.2} s over its open's {open:.2} s"),
        quick_ten / open,
        0.58,
    );
    let size = ten.metadata().unwrap().len() as f64 / f64::from(1 << 20);
    report.memory(
        &format!("ten copies, --no-rules: peak memory over {size:.0} MiB"),
        peak_memory(&no_rules(&ten)) / size,
        4.2,
    );
    report.time("ten copies against one, --no-rules: time", quick_ten / quick, 7.2);
    report.time("ten copies against one, all rules: time", full_ten / full, 8.7);
}

/// The files that are timed beside gzip are larger than this.
const LARGE_FILE: u64 = 300_000;

/// Each large STEP file with all rules, beyond a `check` of its schema, beside `gzip -6` on that file.
pub(crate) fn real_files(report: &mut Report) {
    let index = std::fs::read_to_string(corpus("data/index.tsv")).unwrap();
    let rows = index.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let mut files: Vec<_> = rows.map(|row| (corpus(&format!("data/{}", row[0])), row[1])).collect();
    files.push((shared("sources/slow/ap210-package-model.stp"), "ap210e2_mim_lf.exp"));
    let mut ratios = Vec::new();
    for (file, schema) in files {
        let (name, schema) =
            (file.file_name().unwrap().display(), corpus(&format!("longform/{schema}")));
        if file.extension().unwrap() != "stp" || file.metadata().unwrap().len() <= LARGE_FILE {
            continue;
        }
        let mut gzip = Command::new("gzip");
        gzip.args(["-6", "-c"]).arg(&file);
        let commands = [
            expressc(&[&"validate", &file, &"--express", &schema]),
            expressc(&[&"check", &schema]),
            gzip,
        ];
        let [validate, check, gzip] = wall_times(commands, 11).map(|seconds| seconds * 1e3);
        ratios.push((
            (validate - check) / gzip,
            format!("{name}: {validate:.0} ms less {check:.0}, over gzip's {gzip:.1}"),
        ));
    }
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (rank, position, recorded) in
        [("median", ratios.len() / 2, 2.0), ("worst", ratios.len() - 1, 3.0)]
    {
        let (ratio, what) = &ratios[position];
        report.time(&format!("{rank} of {}, {what}", ratios.len()), *ratio, recorded);
    }
}

/// The rules of AP214 compare every point with every context.
pub(crate) fn many_contexts(report: &mut Report) {
    let (project, schema) = (Project::new(), corpus("longform/ap214e3.exp"));
    let validate = |count: usize| {
        project.write(&format!("{count}.stp"), representations(count));
        expressc(&[&"validate", &project.path(&format!("{count}.stp")), &"--express", &schema])
    };
    let summary =
        Run::of(validate(10_000).args(["--message-format", "json"])).json().pop().unwrap();
    assert!(summary["instances"] == 30_003 && summary["not_evaluated"] == 0, "{summary}");
    let [few, many] = wall_times([validate(1000), validate(10_000)], 7);
    let what = format!("10,000 contexts against 1,000: {many:.2} s over {few:.2} s");
    report.time(&what, many / few, 2.9);
    let memory = peak_memory(&validate(10_000)) / peak_memory(&validate(1000));
    report.memory("10,000 contexts against 1,000: memory", memory, 1.3);
}

/// An AP214 file in which each representation has a context and a point of its own.
fn representations(count: usize) -> String {
    let mut text = String::from(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;\n\
         #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n\
         #2=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\n\
         #3=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());\n",
    );
    for at in 1..=count {
        writeln!(
            text,
            "#{at}0=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2,#3))\
             REPRESENTATION_CONTEXT('{at}',''));\n\
             #{at}1=CARTESIAN_POINT('',({at}.,0.,0.));\n\
             #{at}2=SHAPE_REPRESENTATION('',(#{at}1),#{at}0);"
        )
        .unwrap();
    }
    text + "ENDSEC;END-ISO-10303-21;\n"
}

/// A file with the data of another several times over, each time with new numbers and GlobalIds.
pub(crate) fn copies(text: &str, count: u64) -> String {
    let (start, end) = (text.find("DATA;").unwrap() + 5, text.rfind("ENDSEC;").unwrap());
    let numbers = text[start..end]
        .lines()
        .filter_map(|line| line.strip_prefix('#')?.split_once('=')?.0.parse::<u64>().ok());
    let (stride, mut out, mut global_id) = (numbers.max().unwrap(), text[..start].to_owned(), 0);
    for copy in 0..count {
        let parts: Vec<_> = text[start..end].split('\'').collect();
        for (at, part) in parts.iter().enumerate() {
            if at % 2 == 0 {
                let mut pieces = part.split('#');
                out.extend(pieces.next());
                for piece in pieces {
                    let (number, rest) =
                        piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap());
                    write!(out, "#{}{rest}", number.parse::<u64>().unwrap() + copy * stride)
                        .unwrap();
                }
            } else if part.len() == 22
                && parts[at - 1].ends_with('(')
                && parts[at + 1].starts_with(",#")
            {
                global_id += 1;
                write!(out, "'{global_id:022}'").unwrap();
            } else {
                write!(out, "'{part}'").unwrap();
            }
        }
    }
    out + &text[end..]
}
