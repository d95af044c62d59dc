//! What must hold of every diagram, and what its lines say.

use std::collections::{BTreeMap, BTreeSet};

use expressc_diagram::{Diagram, Level};

use super::page::{Line, Page, Rect, Symbol, joined};

/// A line as a reader follows it, through trees and page references.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Relation {
    pub(super) kind: String,
    pub(super) from: String,
    pub(super) to: String,
    pub(super) dashed: bool,
    /// Without spaces. On a tree these are the marks of all its forks.
    pub(super) label: String,
}

/// The entity-level pages, once every figure has been found sound.
pub(super) fn audited(diagram: &Diagram) -> Vec<Page> {
    let mut pages = Vec::new();
    for figure in &diagram.figures {
        let page = Page::read(&figure.svg(&|_| None));
        assert!(page.frame.max.0 - page.frame.min.0 <= 800.0, "{} is too wide", page.title);
        assert_sound(&page);
        pages.extend((figure.level == Level::Entity).then_some(page));
    }
    assert_references_match(&pages);
    pages
}

/// The page may lie on its side.
pub(super) fn assert_sound(page: &Page) {
    let Page { title, frame, .. } = page;
    let (width, height) = (frame.max.0 - frame.min.0, frame.max.1 - frame.min.1);
    assert!(width.min(height) <= 800.0 && width.max(height) <= 1050.0, "{title} is too large");
    let is_inside = |inner: Rect, outer: Rect| outer.holds(inner.min) && outer.holds(inner.max);
    for symbol in &page.boxes {
        assert!(
            symbol.texts.iter().all(|it| is_inside(it.1, symbol.rect)),
            "{title}: {symbol:?} spills"
        );
    }
    let labels =
        page.lines.iter().flat_map(|line| line.texts.iter().map(|(text, rect)| (text, *rect)));
    let solids: Vec<_> = page.boxes.iter().map(|it| (&it.name, it.rect)).chain(labels).collect();
    for (index, &(name, rect)) in solids.iter().enumerate() {
        assert!(is_inside(rect, *frame), "{title}: {name} is off the page");
        let hit = solids[..index].iter().find(|other| other.1.overlaps(rect));
        assert_eq!(hit, None, "{title}: {name} overlaps");
    }
    for (index, line) in page.lines.iter().enumerate() {
        assert_eq!(line.thick, ["inherit", "based-on"].contains(&&*line.kind), "{title}: {line:?}");
        for segment in line.segments() {
            assert!(
                is_level(segment) || segment.min.0 == segment.max.0,
                "{title}: {line:?} slants"
            );
            let hit = solids.iter().find(|solid| solid.1.overlaps(segment));
            assert_eq!(hit, None, "{title}: {line:?} runs through it");
            let mut others = page.lines[..index].iter().flat_map(Line::segments);
            let runs_beside = |other: Rect| {
                is_level(other) == is_level(segment) && other.grown(3.0).overlaps(segment)
            };
            assert!(!others.any(runs_beside), "{title}: {line:?} runs along another");
        }
        for (number, (points, _)) in line.runs.iter().enumerate() {
            let others = line.runs.iter().enumerate().filter(|(other, _)| *other != number);
            let joints =
                others.flat_map(|(_, run)| run.0.windows(2)).map(|it| Rect::spanning(it[0], it[1]));
            for end in [points[0], points[points.len() - 1]] {
                let is_joined = joints.clone().any(|segment| segment.holds(end));
                assert!(
                    is_joined || page.box_at(end).is_some(),
                    "{title}: {line:?} ends in the air"
                );
            }
        }
    }
}

fn is_level(segment: Rect) -> bool {
    segment.min.1 == segment.max.1
}

pub(super) fn crossings(page: &Page) -> usize {
    let segments: Vec<(usize, Rect)> = (page.lines.iter().enumerate())
        .flat_map(|(index, line)| line.segments().map(move |segment| (index, segment)))
        .collect();
    let pairs = segments.iter().flat_map(|a| segments.iter().map(move |b| (a, b)));
    pairs.filter(|(a, b)| a.0 < b.0 && a.1.overlaps(b.1)).count()
}

fn capsules<'p>(pages: &'p [Page], kind: &'p str) -> impl Iterator<Item = (usize, &'p Symbol)> {
    let boxes = pages.iter().flat_map(|page| page.boxes.iter().map(|it| (page.number(), it)));
    boxes.filter(move |(_, it)| it.kind == kind)
}

pub(super) fn assert_references_match(pages: &[Page]) {
    let mut sources: BTreeMap<&str, BTreeSet<usize>> = BTreeMap::new();
    for (number, capsule) in capsules(pages, "to-page") {
        sources.entry(&capsule.name).or_default().insert(number);
    }
    for (number, capsule) in capsules(pages, "from-page") {
        let from = sources
            .remove(&*capsule.name)
            .unwrap_or_else(|| panic!("nothing refers to {capsule:?}"));
        let from: Vec<String> = from.iter().map(usize::to_string).collect();
        assert_eq!(joined(&capsule.texts), format!("{}({})", capsule.name, from.join(",")));
        assert!(capsule.name.starts_with(&format!("{number},")), "{capsule:?} is on page {number}");
    }
    assert_eq!(sources, BTreeMap::new(), "these references arrive nowhere");
}

/// Every relation drawn, in order, as often as it is drawn.
pub(super) fn relations(pages: &[Page]) -> Vec<Relation> {
    let referred: BTreeMap<&str, String> = capsules(pages, "to-page")
        .map(|(_, it)| (&*it.name, joined(&it.texts)[it.name.len()..].to_owned()))
        .collect();
    let name = |symbol: &Symbol| referred.get(&*symbol.name).unwrap_or(&symbol.name).clone();
    let mut relations = Vec::new();
    for (page, line) in
        pages.iter().flat_map(|page| page.lines.iter().map(move |line| (page, line)))
    {
        if line.kind == "attribute" && line.runs.len() > 1 {
            relations.extend(corridor(page, line, &name));
            continue;
        }
        let (mut sources, mut targets) = (Vec::new(), Vec::new());
        for (points, has_tip) in &line.runs {
            sources.extend(page.box_at(points[0]));
            let target = page.box_at(points[points.len() - 1]);
            assert_eq!(
                *has_tip,
                target.is_some_and(|it| it.kind != "to-page"),
                "{}: {line:?}",
                page.title
            );
            targets.extend(target);
        }
        let [source] = sources[..] else {
            panic!("{}: {line:?} starts from {sources:?}", page.title)
        };
        let label = joined(&line.texts);
        for target in targets {
            // An unlabelled line between a capsule and the box that it stands for only leads the eye.
            let (from, to) = (name(source), name(target));
            let is_guide = from == to && (line.kind != "attribute" || label.is_empty());
            let arrives =
                source.kind == "from-page" && label.is_empty() && line.kind == "attribute";
            assert!(
                is_guide || !arrives,
                "{}: {} leads to {to}, not {from}",
                page.title,
                source.name
            );
            if !is_guide {
                let (kind, label) = (line.kind.clone(), label.clone());
                relations.push(Relation { kind, from, to, dashed: line.dashed, label });
            }
        }
    }
    relations.sort();
    relations
}

/// The attributes that share a corridor. Each label belongs to the run that it is nearest to.
fn corridor(page: &Page, line: &Line, name: &dyn Fn(&Symbol) -> String) -> Vec<Relation> {
    let tips = line.runs.iter().filter(|(_, has_tip)| *has_tip);
    let [(whole, _)] = tips.collect::<Vec<_>>()[..] else { panic!("{}: {line:?}", page.title) };
    let to = name(page.box_at(whole[whole.len() - 1]).unwrap());
    let mut labels = vec![String::new(); line.runs.len()];
    let is_next_line = |(_, a): &(String, Rect), (_, b): &(String, Rect)| {
        b.min.1 - a.min.1 == 13.0 && (a.min.0 + a.max.0 - b.min.0 - b.max.0).abs() < 1.0
    };
    for texts in line.texts.chunk_by(is_next_line) {
        let nearest = (0..line.runs.len()).min_by_key(|&run| {
            let parts = line.runs[run].0.windows(2).map(|ends| Rect::spanning(ends[0], ends[1]));
            parts.flat_map(|part| texts.iter().map(move |(_, rect)| rect.distance(part))).min()
        });
        labels[nearest.unwrap()] += &joined(texts);
    }
    let relations = line.runs.iter().zip(labels).map(|((points, _), label)| {
        let from = name(page.box_at(points[0]).unwrap());
        Relation { kind: line.kind.clone(), from, to: to.clone(), dashed: line.dashed, label }
    });
    relations.collect()
}
