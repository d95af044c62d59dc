//! `expressc mapping --add`, and the typed form of a path.

use expressc_mapping::PathFinder;
use expressc_mapping::steps::{Comparison, GroupKind, Operand, Relation, Step};

use super::notation::{ARM, MIM};
use crate::support::{Project, compile_valid};

/// The file after `--add`, which a second run must leave alone.
fn completed(file: &str, before: Option<&str>) -> String {
    let project = Project::with(&[("arm.exp", ARM), ("mim.exp", MIM)]);
    before.into_iter().for_each(|text| project.write(file, text));
    project.run("mapping . --add").exits(0);
    let after = project.read(file);
    let findings = project.run("check . --message-format json").exits(0).json();
    assert!(!findings.is_empty(), "{after}");
    for finding in findings {
        assert!(
            finding["message"].as_str().unwrap().ends_with("is not filled in"),
            "{finding}\n{after}"
        );
    }
    assert_eq!(project.run("mapping . --add").exits(0).stdout, "nothing lacks an entry\n");
    assert_eq!(project.read(file), after);
    let mut rest = after.chars();
    let kept = before.unwrap_or_default().replace("[]", "");
    assert!(kept.chars().all(|old| old == ' ' || rest.any(|new| new == old)), "{after}");
    after
}

#[test]
fn entries_are_added_in_the_style_of_the_file() {
    let before = "# Draft\nae:\n  - entity: Note # the first\n    refpath: |\n      note\n\n  # more to come\nsc: []\n";
    let after = "# Draft
ae:
  - entity: Note # the first
    refpath: |
      note
    aa:
    - attribute: about
      assertion_to: subject
      aimelt:
      refpath:
  - entity: Tool
    aimelt:
  - entity: Saw
    aimelt:

  # more to come
sc: []
";
    assert_eq!(completed("mapping.yaml", Some(before)), after);
    let with_returns = |text: &str| text.replace('\n', "\r\n");
    assert_eq!(completed("mapping.yaml", Some(&with_returns(before))), with_returns(after));
}

#[test]
fn entries_can_be_added_to_any_form_of_mapping() {
    completed("mapping.yaml", None);
    for yaml in [
        "",
        "# nothing yet",
        "ae:",
        "ae: [] # none",
        "sc: []\n",
        "{}",
        "ae: [{entity: Note, aimelt: note}]",
        "{\"ae\": [{\"entity\": \"Note\", \"aa\": []}]}",
        "ae:\n- entity: Note\n  aa: []\n  aimelt: 'note'\n- {entity: Saw}",
        "\u{FEFF}---\nae:\n-   entity: Note # é\n    aa:\n    aimelt:\n",
    ] {
        completed("mapping.yml", Some(yaml));
    }
    for table in [
        "<mapping_table/>",
        "<mapping_table><!-- none --></mapping_table>",
        "<mapping_table>\n  <ae entity='Note'/>\n</mapping_table>",
        "<mapping_table><sc constraint='kinds'/></mapping_table>",
    ] {
        completed("module.xml", Some(&format!("<module name='m'>{table}</module>")));
    }
}

#[test]
fn a_mapping_that_cannot_be_read_is_left_alone() {
    let project = Project::with(&[("arm.exp", ARM), ("mim.exp", MIM), ("mapping.yaml", "ae: [")]);
    project.run("mapping . --add").exits(1).says("not valid YAML");
    assert_eq!(project.read("mapping.yaml"), "ae: [");
}

#[test]
fn steps_keep_the_whole_notation_and_join_each_arrow_with_its_target() {
    fn outline(steps: &[Step]) -> String {
        let words = steps.iter().map(|step| match step {
            Step::Move(Relation::Same, ..) => ".".to_owned(),
            Step::Move(relation, _, indexes) => {
                format!("{relation:?}{}", "[]".repeat(indexes.len()))
            }
            Step::Compare(Comparison::NotEqual, Operand::String(text)) => format!("not-{text}"),
            Step::Group(GroupKind::Supertype, _) => "Exact".to_owned(),
            Step::Group(kind, sections) => {
                let sections: Vec<String> =
                    sections.iter().map(|section| outline(&section.steps)).collect();
                format!("{kind:?}({})", sections.join("|"))
            }
            other => panic!("{other:?}"),
        });
        words.collect::<Vec<_>>().join(" ")
    }
    let compilation = compile_valid(MIM);
    let finder = PathFinder::for_chosen(&compilation).unwrap();
    for (path, expected) in [
        ("note.steps[i] -> {tool.name != 'it''s'} saw", ". Value Constraint(Supertype not-it's) ."),
        ("[saw <=] [note.steps[1] ->] |tool|", "AllOf(. Supertype|. Value) Exact"),
        (
            "tool !{tool => saw} <tool <- note.steps[i]>",
            ". Negation(. Subtype) OneOrMore(. User[])",
        ),
        (
            "tool = m_item <* item #1: (item = tool) #2: (item *> m_item)",
            ". Select Base OneOf(. Member|. Extension)",
        ),
        ("tool *{tool <- note.steps[i] note.steps[i] -> tool}", ". Chain(. User[] . Value)"),
    ] {
        let (steps, findings) = finder.resolve(path);
        assert_eq!(
            (steps.as_deref().map(outline), findings),
            (Some(expected.to_owned()), Vec::new()),
            "{path}"
        );
    }
}
