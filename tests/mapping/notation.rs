//! Each construct of a mapping, on one small module.

use expressc_driver::Reporter;
use expressc_mapping::Mappings;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{Project, compile, seeded};

pub(super) const ARM: &str = "SCHEMA M_arm;
TYPE subject = EXTENSIBLE SELECT; END_TYPE;
TYPE m_subject = SELECT BASED_ON subject WITH (Tool, Note); END_TYPE;
ENTITY Tool; END_ENTITY;
ENTITY Saw SUBTYPE OF (Tool); END_ENTITY;
ENTITY Note; about : subject; END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR Tool; ONEOF (Saw); END_SUBTYPE_CONSTRAINT;
END_SCHEMA;";

pub(super) const MIM: &str = "SCHEMA M_mim;
TYPE item = EXTENSIBLE SELECT; END_TYPE;
TYPE m_item = SELECT BASED_ON item WITH (tool); END_TYPE;
TYPE state = ENUMERATION OF (sharp, blunt); END_TYPE;
ENTITY tool; name : STRING; edge : state; END_ENTITY;
ENTITY saw SUBTYPE OF (tool); END_ENTITY;
ENTITY note; items : SET OF item; steps : LIST OF tool; END_ENTITY;
ENTITY shed; END_ENTITY;
END_SCHEMA;";

/// Each finding as `line:column message`. Every one must lie in the mapping file.
fn findings(file: &str, mapping: &str, options: &str) -> Vec<String> {
    let project = Project::with(&[("arm.exp", ARM), ("mim.exp", MIM), (file, mapping)]);
    let run = project.run(&format!("check . --message-format json {options}"));
    let line = |it: &serde_json::Value| {
        assert!(it["file"].as_str().unwrap().ends_with(file), "{it}");
        format!("{}:{} {}", it["line"], it["column"], it["message"].as_str().unwrap())
    };
    run.json().iter().map(line).collect()
}

fn in_yaml(mapping: &str) -> Vec<String> {
    findings("mapping.yaml", mapping, "--allow unmapped")
}

/// The path starts at 4:5.
fn in_path(path: &str) -> Vec<String> {
    in_yaml(&format!("ae:\n- entity: Tool\n  refpath: |\n    {}\n", path.replace('\n', "\n    ")))
}

#[test]
fn every_construct_of_a_path_is_accepted() {
    for path in [
        "saw <= tool <- note.items[i] note.steps[2] -> tool => saw",
        "note.items[i] -> item *> m_item = tool \\\n m_item <* item -- shed",
        "note.items[i] -> saw {tool.name = 'a'} !{tool.edge = blunt} {tool.edge = .SHARP.}",
        "saw <= {tool.name = 'a'}",
        "tool ({tool => saw} .TRUE.) (!{tool => saw} .FALSE.) ()",
        "saw <= {saw.name = 'a'} tool = m_item m_item <* item <- note.items[i]",
        "tool.name = ('a')('b') (tool.name =) (tool.name !=) 'c' {tool.name = saw.name}",
        "#1: saw <= tool #2: note.steps[i] -> <<express:M_mim.tool,the tool>> <M_mim.tool.name>",
        "[saw <=] [note.steps[i] ->] |tool| tool.name",
        "tool #1: (tool => saw) #2: (tool <- note.steps[n] note) <note.items[i]>",
        "note *{note.steps[i] -> tool <- note.steps[i] note} note.items[i] -> item = (/MAPPING_OF(Saw)/)",
    ] {
        assert_eq!(in_path(path), [""; 0], "{path}");
    }
}

#[test]
fn each_slip_of_a_path_is_reported_once() {
    assert_eq!(
        in_path(
            "saw => tool\ntool <- note.items[i]\nnote.step[1] -> tol\ntol.edge = .DULL.\ntool.edge = .DULL."
        ),
        [
            "4:9 `saw` is not a supertype of `tool`",
            "6:10 `note` has no attribute `step`",
            "6:21 `M_mim` has no entity or type `tol`",
            "8:17 .DULL. is not a value of `tool.edge`",
        ]
    );
    for (path, finding) in [
        ("tool shed", "4:10 the path stands at `tool`, and no arrow leads on to `shed`"),
        ("tool.name[i]", "4:5 `tool.name` is not an aggregate, so it takes no index"),
        ("note.steps[i] = 'a'", "4:21 'a' is not a value of `note.steps`"),
        ("tool {tool.name = 'a')", "4:26 `)` does not close `{`"),
        ("tool.name = 'a", "4:17 this string is never closed"),
        (
            "shed note.items[i] -> item",
            "4:10 the path stands at `shed`, and no arrow leads on to `note.items[i]`",
        ),
        ("<= tool", "4:5 `<=` starts nowhere"),
        ("shed <= {}", "4:13 `{` starts a section that holds nothing"),
        ("[saw <=] [shed <=] tool", "4:24 `shed` is not a subtype of `tool`"),
        ("tool {tool.name =} tool", "4:21 `=` has nothing after it"),
        ("shed = m_item", "4:12 `shed` is not a member of `m_item`"),
        ("tool.name = tool.edge", "4:17 tool.edge is not a value of `tool.name`"),
        ("item = /MAPING_OF(Saw)/", "4:13 `MAPING_OF` is not a template"),
        ("[saw <=]", "4:10 `<=` leads nowhere"),
        ("item = /MAPPING_OF(Sew)/", "4:24 `M_arm` has no entity or type `Sew`"),
        (&"{".repeat(100_000), "4:261 `{` is nested more than 256 deep, which is the limit"),
    ] {
        assert_eq!(in_path(path), [finding]);
    }
}

#[test]
fn a_finding_is_placed_through_quotes_escapes_and_comments() {
    let unknown = |place: &str| [format!("{place} `M_mim` has no entity or type `t`")];
    let yaml = r#"ae: [{entity: Tool, refpath: "saw \u003c= tool -- t\n\ttool => t"}]"#;
    assert_eq!(in_yaml(yaml), unknown("1:64"));
    let xml = "<m><mapping_table><ae entity='Tool'><refpath>saw <!-- t --> &lt;= tool\n\
               <![CDATA[tool =>]]>&#32;t</refpath></ae></mapping_table></m>";
    assert_eq!(findings("Module.XML", xml, "--allow unmapped"), unknown("2:25"));
}

#[test]
fn a_true_path_that_belongs_elsewhere_is_doubted() {
    let mapping = "ae:
- {entity: Tool, aimelt: tool}
- entity: Note
  aimelt: note
  aa:
  - {attribute: about, assertion_to: Tool, aimelt: PATH, refpath: 'note.items[i] -> item'}
  - {attribute: about, assertion_to: Note, aimelt: PATH, refpath: saw <= tool}
  - {attribute: about, aimelt: tool.name, refpath: 'note.steps[i] -> tool.edge'}";
    assert_eq!(
        in_yaml(mapping),
        ["7:67 this path never passes `note`", "8:53 this path never passes `tool.name`"]
    );
}

#[test]
fn the_names_of_the_arm_must_fit() {
    let mapping = "ae:
- entity: <<express:M_arm.Note,Note>>
  aa:
  - {attribute: SELF\\Tool.about, assertion_to: <M_arm.Saw>}
sc:
- {constraint: kinds, entity: Saw}
- {constraint: kind}";
    assert_eq!(
        in_yaml(mapping),
        [
            "4:22 `Tool` is not a supertype of `Note`",
            "6:31 `kinds` is for `Tool`, not `Saw`",
            "7:16 `M_arm` has no subtype constraint `kind`",
        ]
    );
}

#[test]
fn what_is_left_out_is_reported_at_the_nearest_entry() {
    let with_note = |rest: &str| {
        findings(
            "mapping.yml",
            &format!(
                "ae:\n- {{entity: Tool, aimelt: tool}}\n- entity: Note\n  aimelt: note\n{rest}"
            ),
            "",
        )
    };
    let of_path = |path: &str| {
        with_note(&format!(
            "  aa: [{{attribute: about, assertion_to: '*', refpath_extend: '{path}'}}]"
        ))
    };
    let (saw, note) =
        ("1:1 `Saw` has no mapping", "`Note` as a member of `subject` has no mapping");
    assert_eq!(with_note("").last().unwrap(), "3:11 `Note.about` has no mapping");
    assert_eq!(of_path("item = (/MAPPING_OF(Tool)/)"), [saw, &format!("5:20 {note}")]);
    assert_eq!(
        of_path("item = (/MAPPING_OF(Tool)/) (/MAPPING_OF(Note)/)"),
        [saw, "5:104 `Note` maps to `note`, which `item` cannot lead to"]
    );
}

#[test]
fn no_part_of_the_file_is_passed_over_for_a_slip_in_a_key() {
    for (mapping, finding) in [
        ("ae:\n- entity: Tool\n  refpth: tool", "3:3 unknown key `refpth`"),
        ("ae:\n- entity: Tool\n  refpath: {contnt: tool}", "3:13 unknown key `contnt`"),
        ("ae:\n- entity: Note\naa: []", "3:1 this key does not belong at this level"),
        ("ae:\n- aimelt: tool", "2:3 this entry has no `entity`"),
        ("AE: []", "1:1 unknown key `AE`"),
        ("\0\0\0\u{1}\0", "1:1 this file is not text in UTF-8, UTF-16 or a code page"),
    ] {
        assert_eq!(in_yaml(mapping), [finding]);
    }
}

#[test]
fn a_fault_in_one_module_does_not_hide_the_mapping_of_another() {
    let project = Project::with(&[
        ("m/arm.exp", ARM),
        ("m/mim.exp", MIM),
        ("m/mapping.yaml", "ae: [{entity: Tool, aimelt: toll}]"),
        ("n/arm.exp", "SCHEMA N_arm; ENTITY; END_SCHEMA;"),
    ]);
    project.run("check .").exits(1).says("n/arm.exp:1:21").says("no entity or type `toll`");
}

const PIECES: &[&str] = &[
    " ",
    "\n",
    "tool",
    "note",
    "item",
    "é",
    ".items",
    ".",
    "[i]",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "<",
    ">",
    "<=",
    "->",
    "<-",
    "=",
    "*>",
    "'",
    "\"",
    "\\",
    "&",
    "--",
    "/SUBTYPE(",
    ")/",
    "<<express:",
    ">>",
    "|",
    "!",
    "*",
    "#1:",
    "2",
    ",",
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_text_gives_findings_and_links_that_stand_in_the_file(
        pieces in prop::collection::vec(select(PIECES), 0..16),
        key in select(&["refpath", "aimelt", "assertion_to", "inherited_from_entity"][..]),
        is_xml in any::<bool>(),
    ) {
        let text = pieces.concat();
        let (file, mapping) = if is_xml {
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&#62;");
            let attribute = format!("<aa attribute='about'><{key}>{text}</{key}></aa>");
            ("module.xml", format!("<mapping_table><ae entity='Note'>{attribute}</ae></mapping_table>"))
        } else {
            let attribute = serde_json::json!({ "attribute": "about", key: text });
            ("mapping.yaml", format!("ae: [{{entity: Note, aa: [{attribute}]}}]"))
        };
        let project = Project::with(&[("arm.exp", ARM), ("mim.exp", MIM), (file, &mapping)]);
        let mut compilation = compile(&[project.path("")], &[]);
        let mappings = Mappings::read(&mut compilation).unwrap();
        for diagnostic in mappings.diagnostics() {
            prop_assert!(Reporter::default().render(&compilation.sources, diagnostic).contains(file));
        }
        for link in mappings.links() {
            let written = compilation.sources.text(link.span).to_lowercase();
            prop_assert!(["tool", "note", "item", "items", "about"].contains(&&*written), "{}", written);
        }
    }
}
