//! The items that have moved to another crate still work under their old paths.
//!
//! `cargo semver-checks` cannot follow a re-export from another crate, and calls these missing.

use expressc_driver::yaml::{self, Node, Value};
use expressc_driver::{Descriptions, TaggedRemark, split_link, xml};
use expressc_mapping::{Entry, EntryKind, Field, Mappings, Text};
use expressc_sema::Tagged;
use expressc_syntax::FileId;

use crate::support::{Project, compile, compile_valid, schema};

#[test]
fn the_readers_of_the_driver() {
    let (file, code) = (FileId::default(), expressc_driver::codes::MALFORMED_YAML);
    let node: Node = yaml::parse(file, "items: [a]").unwrap();
    assert!(matches!(&node.value, Value::Map(entries) if entries.len() == 1));
    assert_eq!(node.get("items").and_then(Node::items).unwrap()[0].text(), Some("a"));
    assert_eq!(node.check_spelling(&["item"], code).unwrap_err().code, code);
    assert_eq!(yaml::parse_all(file, "a\n---\nb").unwrap().len(), 2);
    assert_eq!(xml::parse(file, "<a>").unwrap_err().code, expressc_driver::codes::MALFORMED_XML);
    assert_eq!(split_link("<<express:s.e,label>>."), Some(("s.e", "label", ".")));
    assert!(expressc_doc::codes::MALFORMED_HISTORY.lint_name().is_none());
}

#[test]
fn the_line_ends_of_the_formatter() {
    assert_eq!(expressc_format::with_line_ends_of("a\r\n", "b\n".into()), "b\r\n");
}

#[test]
fn descriptions_and_the_dictionary() {
    let compilation = compile_valid("SCHEMA s; END_SCHEMA; (*\"s\" A yard. *)");
    let root = schema(&compilation.model, "s");
    let descriptions: Descriptions<'_> = Descriptions::new(&compilation);
    let remarks: &[TaggedRemark<'_>] = descriptions.tagged(Tagged::Schema(root));
    assert_eq!((remarks[0].block, remarks[0].text.trim()), (None, "A yard."));
    assert!(expressc_rust::dictionary(&compilation, root).name().eq_ignore_ascii_case("s"));
}

#[test]
fn the_entries_of_a_mapping() {
    let project = Project::with(&[
        ("arm.exp", "SCHEMA Yard_arm; ENTITY Ship; END_ENTITY; END_SCHEMA;"),
        ("mim.exp", "SCHEMA Yard_mim; ENTITY ship; END_ENTITY; END_SCHEMA;"),
        ("mapping.yaml", "ae:\n  - entity: Ship\n    aimelt: ship\n"),
    ]);
    let mut compilation = compile(&[project.path("")], &[]);
    let mappings = Mappings::read(&mut compilation).unwrap();
    let entry: &Entry = &mappings.of(schema(&compilation.model, "Yard_arm")).unwrap().entries()[0];
    assert_eq!(entry.kind, EntryKind::Entity);
    assert_eq!(entry.texts(Field::Element).map(Text::as_str).collect::<Vec<_>>(), ["ship"]);
    let mut codes = mappings.diagnostics().iter().map(|diagnostic| diagnostic.code);
    assert!(codes.all(|code| code != expressc_mapping::codes::MALFORMED_MAPPING));
}
