//! Where descriptions come from, and how they are rendered.

use expressc_doc::Companions;
use expressc_driver::{Options, Output};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{Project, corpus, seeded};

const SCHEMA: &str = "SCHEMA s;\nENTITY a; END_ENTITY;\nENTITY b; END_ENTITY;\nEND_SCHEMA;\n";

/// The page of the schema `s` in `files`.
fn page(files: &[(&str, &str)]) -> String {
    let project = Project::with(files);
    project.run("doc s.exp -o site").succeeds_quietly();
    project.read("site/s.schema.html")
}

/// The HTML for a tagged remark, and the messages about it.
fn rendered_with_messages(asciidoc: &str) -> (String, String) {
    let project = Project::with(&[("s.exp", &format!("{SCHEMA}(*\"s.b\"\n{asciidoc}\n*)"))]);
    let messages = project.run("doc s.exp -o site").exits(0).stderr;
    let page = project.read("site/s.schema.html");
    let description = page.split_once(" b</h4>").unwrap().1;
    (description.split_once("<p class=\"label\">EXPRESS specification").unwrap().0.into(), messages)
}

#[track_caller]
fn rendered(asciidoc: &str) -> String {
    let (html, messages) = rendered_with_messages(asciidoc);
    assert!(!messages.contains("warning"), "{messages}");
    html
}

#[track_caller]
fn assert_holds(page: &str, parts: &[&str]) {
    for part in parts {
        assert!(page.contains(part), "{part}\n{page}");
    }
}

#[test]
fn markup_in_a_remark_stays_text() {
    assert_eq!(
        rendered("<script>\"x\"</script> ]]> &lt;b&gt; &amp;lt; <<express:s.a,<img>>>"),
        "<p>&lt;script&gt;&quot;x&quot;&lt;/script&gt; ]]&gt; &lt;b&gt; &amp;lt; \
         <a href=\"s.schema.html#s.a\">&lt;img</a>&gt;</p>"
    );
    assert_eq!(rendered("javascript:x()[y]"), "<p>javascript:x()[y]</p>");
    for (written, shown) in [
        ("++++\n<hr>\n++++", "&lt;hr&gt;"),
        ("pass:[<hr>]", "&lt;hr&gt;"),
        ("+++<hr>+++", "&lt;hr&gt;"),
        ("link:javascript:x()[y]", "link:javascript:x()[y]"),
        ("include::s.exp[]", "include::s.exp[]"),
        ("latexmath:[\\href{<hr>}]", "\\href{&lt;hr&gt;}"),
    ] {
        let (html, messages) = rendered_with_messages(written);
        assert_eq!(html, format!("<p><code>{shown}</code></p>"));
        assert!(messages.contains("W0723"), "{messages}");
    }
}

#[test]
fn inline_marks_nest_and_leave_names_alone() {
    assert_eq!(
        rendered("A **_b_ c**, x~1~^2^, `a*b*`, \\*d*, #1 or #2, a_b_c, a__b__c and 2 * 3 * 4."),
        "<p>A <strong><em>b</em> c</strong>, x<sub>1</sub><sup>2</sup>, <code>a*b*</code>, \
         *d*, #1 or #2, a_b_c, a__b__c and 2 * 3 * 4.</p>"
    );
    assert_eq!(
        rendered(
            ":unit: mm\n\n1{nbsp}{unit} {x}, 20&deg;, \"`so`\" +\n// Not shown.\n[underline]#u#."
        ),
        "<p>1\u{A0}mm {x}, 20°, “so”<br> <u>u</u>.</p>"
    );
    assert_eq!(
        rendered_with_messages("See https://example.org/a_b[this] and <<express:s.none,that>>.").0,
        "<p>See <a href=\"https://example.org/a_b\" class=\"named\">this</a> and that.</p>"
    );
}

#[test]
fn formulas_are_typeset() {
    let html =
        rendered("*so stem:[a*v[1\\] <= sum_(i=1)^n x_i/2]*\n\n[stem]\n++++\n[[1,2],[3,4]]\n++++");
    assert_holds(
        &html,
        &[
            "<strong>so <math alttext=\"a*v[1] &lt;= sum",
            ">≤</mo><munderover><mo stretchy=\"false\">∑</mo><mrow><mi>i</mi>",
            "<mfrac><msub><mi>x</mi><mi>i</mi></msub><mn>2</mn></mfrac></math></strong>",
            "<mtable><mtr><mtd><mn>1</mn></mtd><mtd><mn>2</mn></mtd></mtr>",
        ],
    );
}

#[test]
fn latex_is_typeset_and_its_text_stays_text() {
    let html = rendered(
        ":stem: latexmath\n\nstem:[$\\sqrt[3\\]{x} < \\text{<b> \\& c}$] and asciimath:[a/b]\n\n\
         [latexmath]\n++++\n\\begin{pmatrix} 1 & 2 \\end{pmatrix}\n++++",
    );
    assert_holds(
        &html,
        &["<mroot><mi>x</mi><mn>3</mn></mroot><mo>&lt;</mo>", "&lt;b&gt;", "<mfrac>", "<mtable"],
    );
}

#[test]
fn many_escapes_before_one_closing_mark_are_read() {
    assert_eq!(
        rendered(&format!("{}b* c", "\\*a ".repeat(200))),
        format!("<p>{}b* c</p>", "*a ".repeat(200))
    );
}

#[test]
fn no_word_is_dropped_without_a_message() {
    let table = rendered(",===\nsize,len\npipe,5\" long\nrod,7\" long\n,===");
    assert_eq!(table.matches("<tr>").count(), 3, "{table}");
    assert_holds(
        &rendered("https://example.org[see, title=Foo, and more]"),
        &[">see, title=Foo, and more<"],
    );
    for written in
        ["latexmath:[50% of x]", "cite:[a(12) and more, ]", "latexmath:[$a$ and $b$ \\fraq]"]
    {
        let (html, messages) = rendered_with_messages(written);
        assert!(html.contains("<code>") && messages.contains("W0723"), "{html}{messages}");
    }
}

#[test]
fn a_place_in_a_cell_is_right_after_escapes() {
    let (_, messages) = rendered_with_messages(",===\n\"é \"\"é\"\" <<lost>>\"\n,===");
    assert!(messages.contains("s.exp:7:12"), "{messages}");
}

#[test]
fn a_cross_reference_shows_the_label_of_its_target() {
    let html = rendered(
        "<<t>>, <<h>>, <<x>>, <<i,here>>, <<s_expg2>>. [[i]]\n\n[#t]\n.T\n|===\n|a\n|===\n\n\
         [[h]]\n==== Heading\n\n[example]\nOne.\n\n[[x]]\n====\nTwo.\n====",
    );
    let links = ["#at-t\">Table 1<", "#at-h\">Heading<", "#at-x\">EXAMPLE 2<", "#at-i\">here<"];
    assert_holds(&html, &links);
    assert_holds(&html, &["#s-page-1\">Figure A.2<", "id=\"at-t\"", "id=\"at-i\""]);
}

#[test]
fn cells_span_rows_and_columns() {
    let html = rendered("[cols=3]\n|===\n2+^h|a .2+|b\n|c |d\\|e\n3*|f\n|===");
    assert_eq!(
        html.replace("<p>", "").replace("</p>", ""),
        "<div class=\"scrolls\" tabindex=\"0\"><table><tr><th colspan=\"2\">a</th><td rowspan=\"2\">b</td></tr>\
         <tr><td>c</td><td>d|e</td></tr><tr><td>f</td><td>f</td><td>f</td></tr></table></div>"
    );
}

#[test]
fn lists_nest_and_notes_are_numbered() {
    assert_eq!(
        rendered(
            "Lead:\n* one\nmore\n.. inner\n\n* two\n\nNOTE: First.\n\n[NOTE]\n====\nSecond.\n===="
        ),
        "<p>Lead:</p><ul><li><p>one more</p><ol><li><p>inner</p></li></ol></li><li><p>two</p></li></ul>\
         <aside><small>NOTE 1</small> <p>First.</p></aside><aside><small>NOTE 2</small> <p>Second.</p></aside>"
    );
}

#[test]
fn a_table_has_its_title_header_and_cells() {
    assert_eq!(
        rendered("[[t1]]\n.Sizes\n|===\n|Name |Size\n\n|a\na|*big*\n|==="),
        "<span id=\"at-t1\"></span><figure class=\"table\"><figcaption>Table 1 — Sizes</figcaption>\
         <div class=\"scrolls\" tabindex=\"0\"><table><thead><tr><th><p>Name</p></th><th><p>Size</p></th></tr></thead>\
         <tr><td><p>a</p></td><td><p><strong>big</strong></p></td></tr></table></div></figure>"
    );
}

#[test]
fn only_pictures_below_the_schema_are_published() {
    let figure = "(*\"s.a.__figure\"\nimage::art/a b.png[]\nimage::../up.png[]\nimage::s.exp[]\n*)";
    let schema = format!("{SCHEMA}{figure}");
    let project = Project::with(&[("m/s.exp", &schema), ("m/art/a b.png", "A"), ("up.png", "B")]);
    project
        .run("doc m -o site")
        .exits(0)
        .says("`../up.png` lies outside")
        .says("`s.exp` is not a GIF");
    let page = project.read("site/s.schema.html");
    assert_holds(&page, &["<img src=\"images/s/art~2f~a~20~b.png\"", "[../up.png]"]);
    assert_eq!(project.read("site/images/s/art~2f~a~20~b.png"), "A");
    assert_eq!(project.path("site/images/s").read_dir().unwrap().count(), 1);
}

#[test]
fn without_tags_the_text_comes_from_xml_and_then_from_nearby_remarks() {
    let schema = "(* $Id: s.exp $ *)\nSCHEMA s;\n-- Above *a*.\nENTITY a; -- Behind a.\n  x : REAL; -- Of x.\nEND_ENTITY; -- a\n\
                  -- Not this.\nENTITY b; END_ENTITY;\nEND_SCHEMA;";
    let xml = "<d><ext_description linkend='s.b'>From <b>XML</b>, *not* &lt;i&gt;: \
               <express_ref linkend='m:arm:s.a'/>.<note>Noted.</note></ext_description></d>";
    let page = page(&[("s.exp", schema), ("S_Descriptions.XML", xml)]);
    assert!(!page.contains("Scope"), "{page}");
    assert_holds(
        &page,
        &[
            "<p>Above *a*. Behind a.</p>",
            "<dd><p>Of x.</p></dd>",
            "b</h4><p>From <strong>XML</strong>, *not* &lt;i&gt;: <a href=\"s.schema.html#s.a\">a</a>.</p>\
             <aside><small>NOTE</small> <p>Noted.</p></aside><p class=\"label\">",
        ],
    );
}

#[test]
fn a_code_page_is_declared_or_named_or_else_guessed_aloud() {
    let project = Project::with(&[("s.exp", SCHEMA)]);
    let with_declaration = |declaration: &str| {
        let content = b"<d><ext_description linkend='s.a'>\xC4\xE0</ext_description></d>";
        project.write("s_descriptions.xml", [declaration.as_bytes(), content].concat());
    };
    let shows = |text: &str| project.read("site/s.schema.html").contains(text);
    with_declaration("<?xml version='1.0' encoding='windows-1251'?>");
    project.run("doc s.exp -o site").succeeds_quietly();
    assert!(shows("Да"));
    with_declaration("<?xml version='1.0' encoding='UTF-8'?>");
    project.run("doc s.exp -o site").exits(0).says("W0112");
    assert!(shows("Äà"));
    project.run("doc s.exp -o site --encoding windows-1251").succeeds_quietly();
    assert!(shows("Да"));
}

#[test]
fn the_history_that_diff_writes_is_read() {
    let old = "SCHEMA s; ENTITY a; END_ENTITY; END_SCHEMA; SCHEMA t; END_SCHEMA;";
    let new = format!("{SCHEMA} SCHEMA t; USE FROM s (b); END_SCHEMA;");
    let project = Project::with(&[("old.exp", old), ("s.exp", &new)]);
    project.write("s.changes.yaml", project.run("diff old.exp s.exp --format yaml").stdout);
    project.run("doc s.exp -o site").succeeds_quietly();
    assert_holds(&project.read("site/s.schema.html"), &[">Added</p><dl><dt>ENTITY <a"]);
    assert_holds(
        &project.read("site/t.schema.html"),
        &["USE FROM <span data-text=\"s\"><a href=\"s.schema.html#s\">s</a></span> (b)"],
    );
}

#[test]
fn a_malformed_companion_keeps_the_earlier_site_and_stops_nothing_else() {
    let project = Project::with(&[("s.exp", SCHEMA)]);
    project.run("doc s.exp -o out/doc").exits(0);
    let before = project.read("out/doc/s.schema.html");
    project.write("s.exp", SCHEMA.replace("ENTITY b", "ENTITY c"));
    for (history, message) in [
        ("versions: [\n", "s.changes.yaml:2:1"),
        ("versions: 2\n", "`versions` must be a list"),
        ("versions:\n- version: 2\n  deletions:\n  - name: b\n", "this entry has no `type`"),
    ] {
        project.write("s.changes.yaml", history);
        project.run("build s.exp -o out").exits(1).says(message);
        assert_eq!(project.read("out/doc/s.schema.html"), before);
        assert!(project.path("out/rust/Cargo.toml").exists());
    }
}

#[test]
fn module_xml_gives_the_scope_terms_short_names_and_history() {
    let project = Project::new();
    project.run("new boat").exits(0);
    project.write(
        "boat/module.xml",
        "<module name='boat' part='9' version='2'><purpose>Floats.</purpose><inscope><li>hulls</li></inscope>\
         <definition><term>keel</term><def>spine</def></definition>\
         <changes><change version='2'><mim.changes><mim.additions><modified.object type='ENTITY' name='boat_note'/>\
         </mim.additions></mim.changes></change></changes>\
         <mim><shortnames><shortname name='BTITM' entity='boat_item'/></shortnames></mim></module>",
    );
    project.run("doc boat -o site").succeeds_quietly();
    assert_holds(
        &project.read("site/boat.module.html"),
        &[
            "Introduction</h2><p>Floats.</p>",
            "within its scope:</p><ul><li><p>hulls</p>",
            "3.1.1 keel</h4><p>spine</p>",
            "#boat_mim.boat_item\">boat_item</a></td><td>BTITM</td>",
            "{ iso standard 10303 part(9) version(2) }",
            "F.1 Boat_mim, version 2</h3><p class=\"label\">Added</p>",
        ],
    );
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn a_published_module_reads_the_same_from_its_xml_as_from_its_remarks() {
    let source = |name: &str| {
        std::fs::read_to_string(corpus(&format!("documented/activity/{name}"))).unwrap()
    };
    let (tagged, library) = (source("arm.exp"), corpus("ap210"));
    let definition = |files: &[(&str, &str)]| {
        let project = Project::with(files);
        project.run_args(["doc", ".", "-o", "site", "-I", library.to_str().unwrap()]).exits(0);
        let page = project.read("site/activity.module.html");
        page.split_once(" Activity_status</h4>")
            .unwrap()
            .1
            .split_once("<h4")
            .unwrap()
            .0
            .replace(" .", ".")
    };
    let (bare, xml) = (tagged.split_once("(*\"").unwrap().0, source("arm_descriptions.xml"));
    let from_remarks = definition(&[("arm.exp", &tagged)]);
    assert!(from_remarks.starts_with("<p>An <strong>Activity_status</strong>"), "{from_remarks}");
    assert_eq!(definition(&[("arm.exp", bare), ("arm_descriptions.xml", &xml)]), from_remarks);
}

#[rustfmt::skip]
const ASCIIDOC: &[&str] = &[
    "\n", "\n", "\n\n", " ", "é", "a", "* ", ".. ", "1. ", "**", "_", "`", "~", "^", "#", "+", "+++", "\\", "stem:[", "]",
    "[", "[[a]]", "[[[a,", "[NOTE]", "[stem]", "[quote,", "====", "----", "++++", "////", "--", "|===", "|", "2.2+", "9*",
    "a|", "[cols=\"0\"]", ".", "::", "image::", "image:", "<<express:", "<<a", ">>", ",", "http://", "link:", "footnote:[",
    "pass:[", ":a: ", "{a}", "&#60;x-raw", "&#0;", "\"", "'", "sqrt(", "text(", "color(", "/", "<x-raw>", "\" x-raw=\"",
    "latexmath:[", "\\text{", "\\operatorname{", "}", ",===", ":===", "\"\"", "\\|", "cite:[", "(", "window=",
];

#[rustfmt::skip]
const ELEMENTS: &[&str] = &[
    "p", "b", "a", "ul", "li", "table", "tr", "td", "tbody", "figure", "title", "img", "note", "br", "pre", "express_ref",
    "module_ref", "x-raw", "script",
];
const ATTRIBUTES: &[&str] =
    &["id", "href", "src", "linkend", "number", "caption", "colspan", "x-raw"];
const VALUES: &[&str] = &[
    "",
    "é",
    "2",
    "#a",
    "s.a",
    "&lt;x-raw>",
    "&quot; x-raw=&quot;",
    "http://&quot;",
    "javascript:x-raw",
];

fn xml() -> impl Strategy<Value = String> {
    select(VALUES).prop_map(String::from).prop_recursive(5, 30, 4, |inner| {
        (select(ELEMENTS), select(ATTRIBUTES), select(VALUES), prop::collection::vec(inner, 0..4))
            .prop_map(|(name, key, value, content)| {
                format!("<{name} {key}=\"{value}\">{}</{name}>", content.concat())
            })
    })
}

/// Checks and renders the files, and looks for markup that only they can have brought.
fn assert_text_stays_text(files: &[(&str, &str)]) {
    let project = Project::with(files);
    let mut options = Options::default();
    options.inputs.push(project.path("s.exp"));
    let mut compilation = expressc_driver::compile(&options).unwrap();
    let companions = Companions::read(&mut compilation).unwrap();
    for finding in companions.diagnostics() {
        let span = finding.primary.span;
        assert!(compilation.sources[span.file].text().get(span.range()).is_some(), "{finding:?}");
    }
    let mut output = Output::new(project.path("site"), "doc");
    expressc_doc::generate(
        &compilation,
        &Default::default(),
        &companions,
        &|_| Vec::new(),
        &mut output,
    );
    output.write().unwrap();
    let page = project.read("site/s.schema.html");
    for markup in ["<x-raw", "\" x-raw=\"", "href=\"javascript", "<script>"] {
        assert!(!page.contains(markup), "{markup}\n{page}");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_mixture_of_marks_lets_html_through(pieces in prop::collection::vec(select(ASCIIDOC), 0..60)) {
        let text = pieces.concat().replace("(*", "( *");
        let history = format!("versions: [{{version: 2, description: {}}}]", serde_json::Value::from(&*text));
        let schema = format!("{SCHEMA}(*\"s.b\"\n{text} *)");
        assert_text_stays_text(&[("s.exp", &schema), ("s.changes.yaml", &history)]);
    }

    #[test]
    fn no_mixture_of_elements_lets_html_through(content in xml()) {
        let descriptions = format!("<d><ext_description linkend='s.b'>{content}</ext_description></d>");
        assert_text_stays_text(&[("s.exp", SCHEMA), ("descriptions.xml", &descriptions)]);
    }
}

#[test]
fn long_runs_of_unclosed_marks_are_read() {
    let runs = [
        "*a ",
        "stem:[(",
        "<<a,",
        "\\*a \\_a ",
        "\\*a \\_a \\#a \\*a \\_a \\#a b* c_ d# ",
        "footnote:[",
        "* a\n+\n",
        "[[a",
        "|===\na|",
        "\"`",
    ];
    let fences: String = (4..200).map(|length| "=".repeat(length) + "\n").collect();
    let nested = format!("{fences}deep\n{}", fences.lines().rev().collect::<Vec<_>>().join("\n"));
    let formula = format!("[stem]\n++++\n{}\n++++", "sqrt(".repeat(3000));
    let latex = ["\\sqrt", "{", "{a^"]
        .map(|start| format!("latexmath:[{}]", start.repeat(3999 / start.len())));
    for text in runs.map(|run| run.repeat(500)).into_iter().chain([nested, formula]).chain(latex) {
        assert_text_stays_text(&[("s.exp", &format!("{SCHEMA}(*\"s.b\"\n{text} *)"))]);
    }
}
