//! Reads an SVG page back, as a style sheet or a link checker would.

use roxmltree::{Document, Node};

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rect {
    pub(super) min: Point,
    pub(super) max: Point,
}

#[derive(Debug)]
pub(super) struct Page {
    pub(super) title: String,
    pub(super) frame: Rect,
    pub(super) boxes: Vec<Symbol>,
    pub(super) lines: Vec<Line>,
}

#[derive(Debug)]
pub(super) struct Symbol {
    pub(super) kind: String,
    pub(super) name: String,
    pub(super) rect: Rect,
    pub(super) texts: Vec<(String, Rect)>,
    pub(super) link: Option<String>,
}

#[derive(Debug)]
pub(super) struct Line {
    pub(super) kind: String,
    pub(super) dashed: bool,
    pub(super) thick: bool,
    /// Each polyline, run on through its circle, and whether it ends in a circle or an arrowhead.
    pub(super) runs: Vec<(Vec<Point>, bool)>,
    pub(super) texts: Vec<(String, Rect)>,
}

impl Rect {
    pub(super) fn spanning(a: Point, b: Point) -> Self {
        Self { min: (a.0.min(b.0), a.1.min(b.1)), max: (a.0.max(b.0), a.1.max(b.1)) }
    }

    pub(super) fn holds(self, (x, y): Point) -> bool {
        self.min.0 <= x && x <= self.max.0 && self.min.1 <= y && y <= self.max.1
    }

    pub(super) fn overlaps(self, other: Rect) -> bool {
        (self.min.0 < other.max.0 && other.min.0 < self.max.0)
            && (self.min.1 < other.max.1 && other.min.1 < self.max.1)
    }

    pub(super) fn distance(self, other: Rect) -> u32 {
        let across = (self.min.0 - other.max.0).max(other.min.0 - self.max.0).max(0.0);
        (across + (self.min.1 - other.max.1).max(other.min.1 - self.max.1).max(0.0)) as u32
    }

    pub(super) fn grown(self, by: f64) -> Self {
        Self { min: (self.min.0 - by, self.min.1 - by), max: (self.max.0 + by, self.max.1 + by) }
    }
}

impl Line {
    pub(super) fn segments(&self) -> impl Iterator<Item = Rect> {
        let pairs = self.runs.iter().flat_map(|(points, _)| points.windows(2));
        pairs.map(|pair| Rect::spanning(pair[0], pair[1]))
    }
}

/// The texts run together and without spaces, so that wrapping makes no difference.
pub(super) fn joined(texts: &[(String, Rect)]) -> String {
    texts.iter().map(|(text, _)| text.replace(' ', "")).collect()
}

impl Page {
    pub(super) fn read(svg: &str) -> Self {
        let document = Document::parse(svg).unwrap();
        let root = document.root_element();
        let view: Vec<f64> = numbers(root.attribute("viewBox").unwrap());
        let groups =
            |class| root.descendants().filter(move |it| it.attribute("class") == Some(class));
        Self {
            title: root
                .children()
                .find(|it| it.has_tag_name("title"))
                .unwrap()
                .text()
                .unwrap()
                .into(),
            frame: Rect::spanning((view[0], view[1]), (view[0] + view[2], view[1] + view[3])),
            boxes: groups("box").map(symbol).collect(),
            lines: groups("line").map(line).collect(),
        }
    }

    /// From the title, which ends like `3 of 7`.
    pub(super) fn number(&self) -> usize {
        self.title.rsplit(' ').nth(2).unwrap().parse().unwrap()
    }

    pub(super) fn rect_of(&self, name: &str) -> Option<Rect> {
        self.boxes.iter().find(|symbol| symbol.name == name).map(|symbol| symbol.rect)
    }

    pub(super) fn box_at(&self, point: Point) -> Option<&Symbol> {
        self.boxes.iter().find(|it| it.rect.holds(point))
    }

    pub(super) fn shows(&self, name: &str) -> bool {
        self.boxes.iter().any(|it| it.name == name)
    }
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', ',']).map(|number| number.parse().unwrap()).collect()
}

fn number(node: Node<'_, '_>, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

fn symbol(group: Node<'_, '_>) -> Symbol {
    let outline = group.first_element_child().unwrap();
    let at = |name| number(outline, name);
    let rect = match outline.tag_name().name() {
        "rect" => {
            Rect::spanning((at("x"), at("y")), (at("x") + at("width"), at("y") + at("height")))
        }
        _ => Rect::spanning(
            (at("cx") - at("rx"), at("cy") - at("ry")),
            (at("cx") + at("rx"), at("cy") + at("ry")),
        ),
    };
    Symbol {
        kind: group.attribute("data-kind").unwrap().into(),
        name: group.attribute("data-name").unwrap().into(),
        rect,
        texts: texts(group),
        link: group.parent().and_then(|it| it.attribute("href")).map(Into::into),
    }
}

fn line(group: Node<'_, '_>) -> Line {
    let polylines: Vec<_> = group.children().filter(|it| it.has_tag_name("polyline")).collect();
    let style = |it: &Node<'_, '_>| {
        (it.has_attribute("stroke-dasharray"), it.has_attribute("stroke-width"))
    };
    let (dashed, thick) = style(&polylines[0]);
    assert!(polylines.iter().all(|it| style(it) == (dashed, thick)), "a line has two styles");
    let run = |polyline: &Node<'_, '_>| {
        let coordinates = numbers(polyline.attribute("points").unwrap());
        let mut points: Vec<Point> = coordinates.chunks(2).map(|it| (it[0], it[1])).collect();
        let next = polyline.next_sibling_element();
        let circle = next.filter(|it| it.has_tag_name("circle"));
        if let (Some(circle), Some(end)) = (circle, points.last_mut()) {
            *end = (2.0 * number(circle, "cx") - end.0, 2.0 * number(circle, "cy") - end.1);
        }
        let is_arrow = |it: Node<'_, '_>| it.has_tag_name("path") && it.has_attribute("fill");
        (points, circle.is_some() || next.is_some_and(is_arrow))
    };
    let kind = group.attribute("data-kind").unwrap().into();
    Line { kind, dashed, thick, runs: polylines.iter().map(run).collect(), texts: texts(group) }
}

fn texts(group: Node<'_, '_>) -> Vec<(String, Rect)> {
    let read = |text: Node<'_, '_>| {
        let words = text.text().unwrap();
        let width = words.chars().map(least_width).sum::<f64>() * 11.0;
        let left =
            number(text, "x") - if text.has_attribute("text-anchor") { width / 2.0 } else { 0.0 };
        let baseline = number(text, "y");
        (words.to_owned(), Rect::spanning((left, baseline - 8.0), (left + width, baseline + 2.0)))
    };
    group.children().filter(|it| it.has_tag_name("text")).map(read).collect()
}

/// A lower bound that is exact for most letters, and independent of the table under test.
fn least_width(c: char) -> f64 {
    match c {
        _ if " ijlftrI.,:()[]*-".contains(c) => 0.222,
        'm' | 'M' | 'W' => 0.833,
        _ if "cksvxyzJ".contains(c) => 0.5,
        _ => 0.556,
    }
}
