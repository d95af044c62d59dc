//! An analysis that skips the bodies of libraries gives the same diagnostics and views as a whole one.

use std::path::PathBuf;

use expressc_driver::{Compilation, Options};
use expressc_sema::{Detail, View};
use expressc_syntax::{Edition, FileId, tokenize};

use crate::support::{Project, corpus, rendered, repository};

const USER: &str = "SCHEMA user; USE FROM parts (part); REFERENCE FROM parts (fits);
    ENTITY bolt SUBTYPE OF (part); WHERE wr1: fits(a, 1, 2) AND ('USER.GAUGE' IN TYPEOF(SELF.other)); END_ENTITY; END_SCHEMA;";

const LIBRARY: &str = "SCHEMA parts;
    CONSTANT most : INTEGER := 9; END_CONSTANT;
    TYPE size = INTEGER; WHERE wr1: SELF < most; END_TYPE;
    TYPE side = ENUMERATION OF (port, starboard); END_TYPE;
    TYPE thing = SELECT (part, gauge); END_TYPE;
    ENTITY part; a : size; other : thing;
    DERIVE twice : INTEGER := double(a);
    UNIQUE ur1: a, other;
    WHERE wr1: fits(a, a); port <> starboard;
    END_ENTITY;
    ENTITY gauge; reading : INTEGER; END_ENTITY;
    ENTITY spare; END_ENTITY;
    FUNCTION fits (n : INTEGER; m : INTEGER) : BOOLEAN;
      LOCAL found : GENERIC; END_LOCAL;
      IF n > 0 THEN found := gauge(n); END_IF;
      RETURN (EXISTS(found));
    END_FUNCTION;
    FUNCTION double (n : INTEGER) : INTEGER;
      FUNCTION inner : INTEGER; RETURN (most); END_FUNCTION;
      RETURN (n * inner);
    END_FUNCTION;
    RULE few FOR (part); WHERE wr1: SIZEOF(part) < most; END_RULE;
    END_SCHEMA;";

fn compile(input: PathBuf, library: PathBuf, detail: Detail) -> Compilation {
    let mut options = Options::default();
    (options.inputs, options.libraries, options.detail) = (vec![input], vec![library], detail);
    expressc_driver::compile(&options).unwrap()
}

/// The diagnostics, and the names in the view from each input schema.
fn outcome(compilation: &Compilation) -> (String, Vec<Vec<String>>) {
    let model = &compilation.model;
    let views = compilation.chosen.iter().map(|&root| {
        View::new(model, root)
            .items()
            .iter()
            .map(|&item| model.qualified_name(item).to_string())
            .collect()
    });
    (rendered(compilation), views.collect())
}

fn assert_alike(input: PathBuf, library: PathBuf) {
    let [quick, whole] = [Detail::Diagnostics, Detail::Everything]
        .map(|detail| compile(input.clone(), library.clone(), detail));
    assert_eq!(outcome(&quick), outcome(&whole), "{}", input.display());
    for &schema in &whole.chosen {
        let span = whole.model[schema].syntax.span;
        let [late, kept] = [&quick, &whole].map(|it| format!("{:?}", it.model.references_in(span)));
        assert_eq!(late, kept);
    }
}

#[test]
fn whichever_token_a_library_loses() {
    let project = Project::with(&[("user.exp", USER), ("parts.exp", LIBRARY)]);
    assert_alike(project.path("user.exp"), project.path("parts.exp"));
    for lexeme in tokenize(FileId::default(), LIBRARY, Edition::Second).lexemes {
        let mut text = LIBRARY.to_owned();
        text.replace_range(lexeme.range(), " ");
        project.write("parts.exp", &text);
        let [quick, whole] = [Detail::Diagnostics, Detail::Everything].map(|detail| {
            outcome(&compile(project.path("user.exp"), project.path("parts.exp"), detail))
        });
        assert_eq!(quick, whole, "{text}");
    }
}

#[test]
fn for_the_example_modules() {
    for module in repository("schemas/modules").read_dir().unwrap() {
        assert_alike(module.unwrap().path(), repository("schemas"));
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn for_published_modules() {
    let mut modules: Vec<_> =
        corpus("ap210/modules").read_dir().unwrap().map(|it| it.unwrap().path()).collect();
    modules.sort();
    modules.into_iter().step_by(12).for_each(|module| assert_alike(module, corpus("ap210")));
}
