//! The programs on the page about real files, run on a real assembly.

use std::fs;

use expressc_runtime::{Finding, Store};

use super::blocks;
use crate::support::cargo::{cargo, scratch};
use crate::support::{Project, Run, compile, corpus};

const PAGE: &str = "rust-files.md";

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_programs_list_copy_and_merge_parts() {
    let (folder, schema) = (scratch("book-programs"), corpus("longform/ap214e3.exp"));
    fs::create_dir_all(folder.join("src/bin")).unwrap();
    fs::write(folder.join("ap214.exp"), fs::read(&schema).unwrap()).unwrap();
    let manifest = "[package]\nname = \"programs\"\nedition = \"2024\"\n[workspace]\n[dependencies]\nap214.path = \"ap214\"";
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    for (info, text) in blocks(PAGE) {
        if let Some((_, file)) = info.split_once("file=") {
            expressc_driver::write_file(&folder.join(file), text.as_bytes()).unwrap();
        } else if let Some(line) =
            text.lines().next().and_then(|line| line.strip_prefix("expressc "))
        {
            let mut command = Project::new().command();
            Run::of(command.args(line.split(' ')).arg("--workspace-member").current_dir(&folder))
                .exits(0);
        }
    }
    let assembly = corpus("data/ap214-opencascade61.stp");
    let run = |program: &str, arguments: &[&std::path::Path]| {
        Run::of(cargo(&folder, &format!("run --quiet --bin {program} --")).args(arguments))
            .exits(0)
            .stdout
    };
    let shown = blocks(PAGE).into_iter().find(|(info, _)| info == "text").unwrap().1;
    assert_eq!(run("bill", &[&assembly]), shown);

    let (bolt, both) = (folder.join("bolt.stp"), folder.join("both.stp"));
    run("extract", &[&assembly, "bolt".as_ref(), &bolt]);
    run("merge", &[&assembly, &bolt, &both]);
    assert_eq!(run("bill", &[&bolt]), "1 x bolt\n");
    assert_eq!(run("bill", &[&both]), shown + "1 x bolt\n");

    let compilation = compile(&[schema], &[]);
    let dictionary =
        std::sync::Arc::new(expressc_lower::dictionary(&compilation, compilation.chosen[0]));
    let [source, copy, merged] =
        [&assembly, &bolt, &both].map(|path| Store::open_strict(dictionary.clone(), path).unwrap());
    for entity in ["product", "manifold_solid_brep", "styled_item"] {
        assert_eq!(copy.instances_of(entity).unwrap().len(), 1, "{entity}");
    }
    assert_eq!(merged.instances().count(), source.instances().count() + copy.instances().count());
    let known: Vec<_> =
        source.validate().iter().map(|finding| finding.topic().to_owned()).collect();
    let is_new = |finding: &Finding| !known.iter().any(|topic| topic == finding.topic());
    assert_eq!(copy.validate().into_iter().filter(is_new).collect::<Vec<_>>(), []);
}
