//! Long forms of the AP210 library against the published ones, and against its data.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;

use expressc_diff::diff;
use expressc_driver::Compilation;
use serde_json::Value;

use super::flatten;
use crate::support::{Project, compile, corpus, schema};

const AP210: &str = "Ap210_electronic_assembly_interconnect_and_packaging_design";

#[test]
#[ignore = "needs ../shared/corpus"]
fn every_module_has_a_valid_long_form() {
    for (library, modules) in [("ap210", 602), ("plcs", 100)] {
        let compilation = compile(&[corpus(library)], &[]);
        let model = &compilation.model;
        let roots: Vec<_> = model
            .schemas()
            .filter(|&root| {
                ["_arm", "_mim"].iter().any(|end| model[root].name.lower().ends_with(end))
            })
            .collect();
        assert!(roots.len() >= modules, "{}", roots.len());
        // Plain threads, because each long form is checked on the compiler's own.
        std::thread::scope(|scope| {
            for share in roots.chunks(roots.len().div_ceil(2)) {
                scope.spawn(|| share.iter().for_each(|&root| drop(flatten(&compilation, root))));
            }
        });
    }
}

/// How often each kind of difference from the published long form occurs.
fn differences(part: &str) -> BTreeMap<String, usize> {
    let short = compile(&[corpus("ap210")], &[]);
    let (_, ours) = flatten(&short, schema(&short.model, &format!("{AP210}_{part}")));
    let published = compile(&[corpus(&format!("longform/ap210e2_{part}_lf.exp"))], &[]);
    let entities = |it: &Compilation| {
        it.model.entities().map(|entity| it.model[entity].name).collect::<BTreeSet<_>>()
    };
    assert_eq!(entities(&ours), entities(&published));
    let mut kinds = BTreeMap::new();
    for change in &diff(&published, &ours).schemas[0].changes {
        let details = change.details.iter().map(|it| {
            format!("{} {:?} {}", change.kind, it.action, it.part.split(' ').next().unwrap())
        });
        let whole =
            change.details.is_empty().then(|| format!("{} {:?}", change.kind, change.action));
        details.chain(whole).for_each(|kind| *kinds.entry(kind).or_default() += 1);
    }
    kinds
}

/// Each kind of difference from the published long form to ours, and how often the ARM and the MIM have it.
const DIFFERENCES: &[(&str, [usize; 2])] = &[
    // The published ones lose what many subtype constraints say: the ABSTRACT, or the ONEOF.
    ("ENTITY Added ABSTRACT", [10, 0]),
    ("ENTITY Modified supertype", [28, 17]),
    // A name from RENAMED is only a derived attribute in a long form. Where the published ARM redeclares
    // it or uses it in a role, we use the first name. It also drops string widths, some narrowing
    // redeclarations, and some UNIQUE rules.
    ("ENTITY Added attribute", [7, 0]),
    ("ENTITY Deleted attribute", [4, 0]),
    ("ENTITY Modified attribute", [17, 0]),
    ("ENTITY Added rule", [19, 0]),
    ("FUNCTION Modified local", [2, 0]),
    // The same; and the published ones add or drop `SELF\supertype.` in UNIQUE rules and group
    // qualifiers in expressions, where we copy the short forms.
    ("ENTITY Modified rule", [18, 21]),
    ("FUNCTION Modified statements", [5, 3]),
    // Two functions and one rule are declared twice, differently. We keep both under `_dot_` names; the
    // published MIM prefixes only one rule, and keeps one copy of each function. It also keeps an uncalled
    // function, has a rule that the short forms lack, and has a helper for the next rule. Our fifth function
    // belongs to `planar_curve_select`, and two more to the next rule.
    ("FUNCTION Added", [0, 7]),
    ("FUNCTION Deleted", [0, 4]),
    ("RULE Added", [0, 1]),
    ("RULE Deleted", [0, 2]),
    // Our rule for dependent instances has a line for each concrete entity, and other helpers.
    ("RULE Added rule", [0, 30]),
    ("RULE Deleted FOR", [0, 25]),
    ("RULE Deleted local", [0, 4]),
    ("RULE Modified statements", [0, 1]),
    // The published TOTAL_OVER demands every subtype at once. In the MIM these are the rule above, and one
    // whose schema name, which is data, the published form has rewritten.
    ("RULE Deleted rule", [2, 0]),
    ("RULE Modified rule", [1, 2]),
    // We keep the selects that type strings name or that kept selects list, and the two members of
    // `published_views`.
    ("TYPE Added", [7, 8]),
    // An extension lists its domain where rules against the other members would not be faithful.
    ("TYPE Added SELECT", [3, 1]),
    ("TYPE Added item", [25, 12]),
    ("TYPE Deleted rule", [29, 1]),
    ("TYPE Deleted underlying", [3, 1]),
    // The published ARM sorts the items of extensible enumerations.
    ("TYPE Modified order", [8, 0]),
];

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_ap210_long_forms_differ_from_the_published_ones_only_as_listed() {
    for (column, part) in ["arm", "mim"].into_iter().enumerate() {
        let listed = DIFFERENCES.iter().map(|&(kind, counts)| (kind.to_owned(), counts[column]));
        assert_eq!(differences(part), listed.filter(|&(_, count)| count > 0).collect(), "{part}");
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn data_gets_the_same_violations_from_the_short_forms_and_the_long_form() {
    let (project, library, root) = (Project::new(), corpus("ap210"), format!("{AP210}_mim"));
    project
        .run_args([
            &"longform" as &dyn AsRef<OsStr>,
            &"-I",
            &library,
            &"--schema",
            &root,
            &"-o",
            &"lf.exp",
        ])
        .exits(0);
    for name in ["mentor-boardstation", "zuken-cr5000", "visula"] {
        let data = corpus(&format!("data/ap210-{name}.stp"));
        let findings = |source: [&dyn AsRef<OsStr>; 4]| {
            let run = project.run_args(
                [&"validate" as &dyn AsRef<OsStr>, &data, &"--message-format", &"json"]
                    .into_iter()
                    .chain(source),
            );
            let findings = run
                .json()
                .into_iter()
                .filter(|it| it["kind"].as_str().is_some_and(|kind| kind != "summary"));
            let identity = |finding: Value| {
                let (kind, rule) = (
                    finding["kind"].as_str()?,
                    finding["rule"].as_str().unwrap_or_default().to_lowercase(),
                );
                // The generated rule for dependent instances stands for a check of structure.
                let is_orphan = rule.starts_with("validate_dependently")
                    || finding["message"].as_str()?.contains("refers to it");
                // Subtype constraints lose their names, and clashing rules gain a prefix.
                let rule = if kind == "structure" { "" } else { rule.rsplit("_dot_").next()? };
                (!is_orphan).then(|| format!("{kind} {rule} #{}", finding["instance"]))
            };
            findings.filter_map(identity).collect::<BTreeSet<_>>()
        };
        let short = findings([&"-I", &library, &"--schema", &root]);
        let long = findings([&"--express", &"lf.exp", &"--schema", &format!("{root}_LF")]);
        let unshared: Vec<_> = short.symmetric_difference(&long).take(30).collect();
        assert!(!short.is_empty());
        assert_eq!(unshared, [""; 0], "{name}");
    }
}
