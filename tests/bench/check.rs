//! The cost of `expressc check`.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use expressc_syntax::{Edition, FileId, Name, Token, schema_names, tokenize};

use crate::measure::{Report, expressc, on_one_core, peak_memory, wall_times};
use crate::support::{Project, corpus, repository};

const RUNS: usize = 21;

fn check(input: &Path) -> Command {
    expressc(&[&"check", &input])
}

pub(crate) fn published(report: &mut Report) {
    for (path, ratio, memory) in [("longform/ap242_mim_lf.exp", 1.3, 35.0), ("ap210", 1.4, 49.0)] {
        let input = corpus(path);
        report.against_gzip(path, check(&input), &input, RUNS, ratio);
        report.memory(
            &format!("{path}: peak MiB on one core"),
            peak_memory(&on_one_core(&check(&input))),
            memory,
        );
        let [all, one] = wall_times([check(&input), on_one_core(&check(&input))], RUNS);
        report.time(&format!("{path}: {:.1} ms on all cores over one", all * 1e3), all / one, 0.75);
    }
    let library = corpus("ap210");
    for (module, recorded) in [
        (corpus("ap210/modules/assembly_2d_shape"), 0.3),
        (repository("schemas/modules/time_interval"), 0.2),
    ] {
        let commands = [expressc(&[&"check", &module, &"-I", &library]), check(&library)];
        let [one, all] = wall_times(commands.each_ref().map(on_one_core), RUNS);
        let name = module.file_name().unwrap().display();
        report.time(
            &format!("{name} with -I: {:.1} ms over the whole library", one * 1e3),
            one / all,
            recorded,
        );
    }
}

pub(crate) fn scaling(report: &mut Report) {
    let project = Project::new();
    for copy in 0..10 {
        renamed_library(&project, copy);
    }
    for size in [500, 5000] {
        project.write(&format!("chain{size}.exp"), use_chain(size));
        project.write(&format!("oneof{size}.exp"), wide_oneof(size));
    }
    let pairs = [
        ("ten renamed libraries against one", "copies", "copies/0", 5.3, 11.0),
        ("a chain of 5,000 USEs against 500", "chain5000.exp", "chain500.exp", 2.1, 4.8),
        ("a ONEOF of 5,000 against 500", "oneof5000.exp", "oneof500.exp", 1.5, 3.1),
    ];
    for (what, large, small, memory, time) in pairs {
        let commands = [large, small].map(|input| check(&project.path(input)));
        report.memory(
            &format!("{what}: memory"),
            peak_memory(&commands[0]) / peak_memory(&commands[1]),
            memory,
        );
        let [large, small] = wall_times(commands, 9);
        report.time(&format!("{what}: time"), large / small, time);
    }
}

/// Where the output grows with the square of the input, the cost of each byte of it must not grow.
pub(crate) fn deep_inheritance(report: &mut Report) {
    let project = Project::new();
    for (command, extension, depths, recorded) in
        [("rust", "rs", [250, 500], 1.0), ("doc", "html", [1000, 4000], 1.2)]
    {
        let [shallow, deep] = depths.map(|depth| {
            let (input, output) =
                (project.path("chain.exp"), project.path(&format!("{command}{depth}")));
            project.write("chain.exp", subtype_chain(depth));
            let [seconds] =
                wall_times([on_one_core(&expressc(&[&command, &input, &"-o", &output]))], 1);
            let files = glob::glob(&format!("{}/**/*.{extension}", output.display())).unwrap();
            seconds / files.map(|file| file.unwrap().metadata().unwrap().len() as f64).sum::<f64>()
        });
        let what = format!(
            "`{command}`, time for each byte: a chain of {} against {}",
            depths[1], depths[0]
        );
        report.time(&what, deep / shallow, recorded);
    }
    project.write("chain.exp", subtype_chain(5000));
    let memory = peak_memory(&expressc(&[&"dump", &project.path("chain.exp")]));
    report.memory("`dump` of a chain of 5,000: peak MiB", memory, 32.0);
}

fn subtype_chain(depth: usize) -> String {
    let entities = (1..depth)
        .map(|n| format!("ENTITY e{n} SUBTYPE OF (e{}); a{n} : REAL; END_ENTITY;\n", n - 1));
    format!("SCHEMA s; ENTITY e0; END_ENTITY;\n{}END_SCHEMA;", entities.collect::<String>())
}

/// Copies the AP210 library with other schema names, in TYPEOF strings too. Its declarations keep theirs.
fn renamed_library(project: &Project, copy: usize) {
    let files = expressc_driver::find_files(&[corpus("ap210")]).unwrap();
    let texts: Vec<String> =
        files.iter().map(|file| expressc_driver::Decoded::read(file, None).unwrap().text).collect();
    let schemas: std::collections::HashSet<Name> =
        texts.iter().flat_map(|text| schema_names(text)).collect();
    for (number, text) in texts.iter().enumerate() {
        let (mut renamed, mut copied) = (String::new(), 0);
        for lexeme in tokenize(FileId::default(), text, Edition::Second).lexemes {
            let word = text[lexeme.range()].trim_matches('\'').split('.').next().unwrap();
            if matches!(lexeme.token, Token::Name(_) | Token::String)
                && schemas.contains(&Name::new(word))
            {
                let at = lexeme.start as usize + usize::from(lexeme.token == Token::String);
                write!(renamed, "{}C{copy}_", &text[copied..at]).unwrap();
                copied = at;
            }
        }
        project.write(&format!("copies/{copy}/{number}.exp"), renamed + &text[copied..]);
    }
}

fn use_chain(length: usize) -> String {
    let link = |n: usize| {
        let previous = n - 1;
        format!(
            "SCHEMA s{n};\nUSE FROM s{previous};\nENTITY e{n} SUBTYPE OF (e{previous});\n  a{n} : e0;\nEND_ENTITY;\nEND_SCHEMA;\n\n"
        )
    };
    (1..length).map(link).collect::<String>() + "SCHEMA s0;\nENTITY e0;\nEND_ENTITY;\nEND_SCHEMA;\n"
}

fn wide_oneof(width: usize) -> String {
    let names: Vec<String> = (0..width).map(|n| format!("e{n}")).collect();
    let subtypes: String = names
        .iter()
        .map(|name| format!("ENTITY {name} SUBTYPE OF (base);\n  size : REAL;\nEND_ENTITY;\n\n"))
        .collect();
    format!(
        "SCHEMA s;\nENTITY base SUPERTYPE OF (ONEOF ({}));\nEND_ENTITY;\n\n{subtypes}END_SCHEMA;\n",
        names.join(",\n")
    )
}
