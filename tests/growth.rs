//! Legal schemas of extreme shapes.

use crate::support::Project;

fn subtype_chain(depth: usize) -> String {
    let entities = (1..depth)
        .map(|n| format!("ENTITY e{n} SUBTYPE OF (e{}); a{n} : REAL; END_ENTITY;\n", n - 1));
    format!("SCHEMA s; ENTITY e0; END_ENTITY;\n{}END_SCHEMA;", entities.collect::<String>())
}

#[test]
fn output_that_grows_with_the_square_of_the_depth_has_a_limit() {
    let project = Project::with(&[("s.exp", &subtype_chain(10_100))]);
    project.run("dump s.exp").exits(2).says("more than 50 million inherited items");
    project.run("rust s.exp -o out").exits(2).says("more than 10 million inherited items");
    assert!(!project.path("out").exists());
}

#[test]
fn a_page_lists_only_the_nearest_of_very_many_inherited_attributes() {
    let project = Project::with(&[("s.exp", &subtype_chain(210))]);
    project.run("doc s.exp -o site").exits(0);
    let page = project.read("site/s.schema.html");
    let last = page.split_once(" e209</h4>").unwrap().1.split_once("<h2").unwrap().0;
    assert!(last.contains("108 more, from <a href=\"s.schema.html#s.e108\">"), "{last}");
    assert!(last.contains(">a109</a>") && !last.contains(">a108</a>"));
}

#[test]
fn the_long_form_of_many_sibling_extensions_grows_with_their_number() {
    let extensions = (0..200).map(|n| format!("ENTITY e{n}; x : t{n}; END_ENTITY; TYPE t{n} = SELECT BASED_ON b WITH (e{n}); END_TYPE;"));
    let schema = format!(
        "SCHEMA s; TYPE b = EXTENSIBLE SELECT; END_TYPE; {} END_SCHEMA;",
        extensions.collect::<String>()
    );
    let text = Project::with(&[("s.exp", &schema)]).run("longform s.exp").exits(0).stdout;
    assert!(text.contains("(e199)") && !text.contains("TYPEOF"), "{text}");
}

#[cfg(unix)]
#[test]
fn the_deepest_nesting_needs_no_stack_from_the_shell() {
    let depth = expressc_syntax::NESTING_LIMIT - 1;
    let rule = format!("{}n{} > 0", "ABS(".repeat(depth), ")".repeat(depth));
    let project = Project::with(&[(
        "s.exp",
        &format!("SCHEMA s; ENTITY e; n : REAL; WHERE w : {rule}; END_ENTITY; END_SCHEMA;"),
    )]);
    let mut command = std::process::Command::new("sh");
    command.args([
        "-c",
        r#"ulimit -s 512 && exec "$0" build s.exp -o out"#,
        crate::support::EXPRESSC,
    ]);
    crate::support::Run::of(command.current_dir(project.path(""))).exits(0);
}
