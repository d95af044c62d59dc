//! Seeded random schemas, each with the relations that its diagram must show.

use std::fmt::Write;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::audit::{Relation, audited, relations};
use super::{diagram_of, page::Page};
use crate::support::seeded;

const WORDS: [&str; 8] =
    ["id", "part", "shape", "usage", "assembly", "definition", "measurement", "relationship"];
const LIBRARY: &str =
    "SCHEMA lib; ENTITY stock; END_ENTITY; ENTITY geometric_representation_context; END_ENTITY;
TYPE label = STRING; END_TYPE; TYPE open = EXTENSIBLE SELECT; END_TYPE; END_SCHEMA;\n";
const IMPORTS: [&str; 3] = ["stock", "geometric_representation_context", "label"];

pub(super) struct Generator {
    runner: TestRunner,
    pub(super) text: String,
    expected: Vec<Relation>,
    /// The supertypes and subtypes that a ONEOF joins.
    exclusive: Vec<(String, String)>,
    pub(super) entities: Vec<String>,
    types: Vec<String>,
}

impl Generator {
    pub(super) fn new() -> Self {
        let (text, expected, exclusive, entities, types) = Default::default();
        Self { runner: TestRunner::new(seeded(1)), text, expected, exclusive, entities, types }
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        (0..limit).new_tree(&mut self.runner).unwrap().current()
    }

    /// Mostly few, and now and then very many.
    fn how_many(&mut self, usual: usize) -> usize {
        let limit = if self.below(50) == 0 { 25 * usual } else { usual };
        self.below(limit + 1)
    }

    fn name(&mut self, suffix: String) -> String {
        let words: Vec<&str> =
            (0..=self.below(5)).map(|_| WORDS[self.below(WORDS.len())]).collect();
        format!("{}_{suffix}", words.join("_"))
    }

    fn expect(&mut self, kind: &str, from: &str, to: &str, dashed: bool, label: String) {
        let shown = |name: &str| match IMPORTS.contains(&name) || name == "open" {
            true => format!("lib.{name}"),
            false => name.to_owned(),
        };
        self.expected.push(Relation {
            kind: kind.into(),
            from: shown(from),
            to: shown(to),
            dashed,
            label,
        });
    }

    fn entity_or_import(&mut self) -> String {
        let index = self.below(self.entities.len() + IMPORTS.len());
        self.entities
            .get(index)
            .cloned()
            .unwrap_or_else(|| IMPORTS[index - self.entities.len()].into())
    }

    pub(super) fn schema(&mut self, size: usize) {
        (self.expected, self.exclusive) = Default::default();
        self.text = format!("{LIBRARY}SCHEMA s; USE FROM lib (stock, open); REFERENCE FROM lib;\n");
        self.entities = (0..size).map(|n| self.name(format!("e{n}"))).collect();
        self.types = (0..=size / 3).map(|n| self.name(format!("t{n}"))).collect();
        (0..self.types.len()).for_each(|index| self.defined_type(index));
        let supertypes: Vec<Vec<usize>> = (0..size).map(|index| self.supertypes(index)).collect();
        (0..size).for_each(|index| self.entity(index, &supertypes));
        self.text += "END_SCHEMA;\n";
        self.expected.sort();
    }

    fn supertypes(&mut self, index: usize) -> Vec<usize> {
        let count = [0, 0, 1, 1, 1, 1, 2][self.below(7)].min(index);
        let among = 1 + self.below(index.max(1));
        let mut chosen: Vec<usize> = (0..count).map(|_| self.below(among)).collect();
        chosen.dedup();
        chosen
    }

    fn defined_type(&mut self, index: usize) {
        let name = self.types[index].clone();
        let body = match self.below(5) {
            0 => format!("ENUMERATION OF (on{index}, off{index})"),
            1 => {
                self.expect("underlying", &name, "REAL", false, "L[2:3]".into());
                "LIST [2:3] OF REAL".into()
            }
            form => {
                let mut members: Vec<_> =
                    (0..=self.how_many(5)).map(|_| self.entity_or_import()).collect();
                members.sort();
                members.dedup();
                members
                    .iter()
                    .for_each(|it| self.expect("member", &name, it, false, String::new()));
                if form == 2 {
                    self.expect("based-on", "open", &name, false, String::new());
                }
                format!(
                    "SELECT {}({})",
                    if form == 2 { "BASED_ON open WITH " } else { "" },
                    members.join(", ")
                )
            }
        };
        writeln!(self.text, "TYPE {name} = {body}; END_TYPE;").unwrap();
    }

    fn entity(&mut self, index: usize, supertypes: &[Vec<usize>]) {
        let name = self.entities[index].clone();
        write!(self.text, "ENTITY {name}").unwrap();
        let subtypes = (0..supertypes.len()).filter(|&it| supertypes[it].contains(&index));
        let one_of: Vec<String> =
            subtypes.skip(self.below(2)).map(|it| self.entities[it].clone()).collect();
        if one_of.len() > 1 && self.below(2) == 0 {
            write!(self.text, " SUPERTYPE OF (ONEOF ({}))", one_of.join(", ")).unwrap();
            self.exclusive.extend(one_of.into_iter().map(|subtype| (name.clone(), subtype)));
        }
        let mut above: Vec<String> =
            supertypes[index].iter().map(|&it| self.entities[it].clone()).collect();
        above.extend((self.below(5) == 0).then(|| "stock".into()));
        above.iter().for_each(|it| self.expect("inherit", it, &name, false, String::new()));
        if !above.is_empty() {
            write!(self.text, " SUBTYPE OF ({})", above.join(", ")).unwrap();
        }
        self.text += ";\n";
        for number in 0..self.how_many(4) {
            let attribute = self.name(format!("a{index}_{number}"));
            let any_type = self.below(self.types.len());
            let ty = match self.below(5) {
                0 | 1 => "STRING".into(),
                2 => self.types[any_type].clone(),
                _ => self.entity_or_import(),
            };
            let (written, dashed, aggregate) =
                [("", false, ""), ("OPTIONAL", true, ""), ("SET [1:?] OF", false, "S[1:?]")]
                    [self.below(3)];
            writeln!(self.text, "  {attribute} : {written} {ty};").unwrap();
            self.expect("attribute", &name, &ty, dashed, format!("{attribute}{aggregate}"));
        }
        self.text += "END_ENTITY;\n";
    }
}

#[test]
fn random_schemas_are_drawn_soundly_and_in_full() {
    let mut generator = Generator::new();
    for size in (1..=30).chain([4, 8, 12, 16].repeat(8)).chain([60, 90, 200]) {
        generator.schema(size);
        let pages = audited(&diagram_of(&generator.text));
        for name in generator.entities.iter().chain(&generator.types) {
            let boxes = pages.iter().flat_map(|page| &page.boxes).filter(|it| it.name == *name);
            assert_eq!(boxes.count(), 1, "{name} in\n{}", generator.text);
        }
        let mut drawn = relations(&pages);
        for line in drawn.iter_mut().filter(|line| line.kind == "inherit") {
            let is_exclusive = generator.exclusive.contains(&(line.from.clone(), line.to.clone()));
            assert!(line.label == "1" || !is_exclusive && line.label.is_empty(), "{line:?}");
            line.label.clear();
        }
        pages.iter().for_each(assert_one_fork_for_each_oneof);
        let missing: Vec<_> = generator.expected.iter().filter(|it| !drawn.contains(it)).collect();
        assert_eq!(missing, Vec::<&Relation>::new(), "in\n{}", generator.text);
        assert_eq!(drawn, generator.expected);
    }
}

/// Two lines that are each marked `1` would say that their subtypes may combine.
fn assert_one_fork_for_each_oneof(page: &Page) {
    let marked = page.lines.iter().filter(|line| line.kind == "inherit" && !line.texts.is_empty());
    let mut heads: Vec<_> =
        marked.flat_map(|line| &line.runs).filter_map(|run| page.box_at(run.0[0])).collect();
    heads.sort_by_key(|head| &head.name);
    assert!(heads.windows(2).all(|pair| pair[0].name != pair[1].name), "{}", page.title);
}

#[test]
fn one_more_attribute_usually_changes_one_page() {
    let mut generator = Generator::new();
    generator.schema(80);
    let pages = |text: &str| -> Vec<String> {
        diagram_of(text).figures.iter().map(|figure| figure.svg(&|_| None)).collect()
    };
    let before = pages(&generator.text);
    assert_eq!(before, pages(&generator.text), "the same input gives the same bytes");
    let ends = generator.text.match_indices(";\nEND_ENTITY;").step_by(7);
    let mut changed: Vec<usize> = ends
        .map(|(at, _)| {
            let (head, tail) = generator.text.split_at(at);
            let after = pages(&format!("{head};\n  remark : STRING{tail}"));
            after.iter().filter(|page| !before.contains(page)).count()
        })
        .collect();
    changed.sort_unstable();
    assert!(before.len() > 10 && changed[0] > 0, "{} pages, {changed:?}", before.len());
    assert!(changed[changed.len() / 2] == 1, "{changed:?} of {} pages changed", before.len());
}
