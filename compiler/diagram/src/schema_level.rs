//! The figure of a schema and the schemas that it interfaces.

use expressc_sema::{Model, SchemaId};
use expressc_syntax::Name;
use expressc_syntax::ast::InterfaceKind;

use crate::Destination;
use crate::geometry::{Point, Rect, Size, point, size};
use crate::sheet::{Label, Sheet, SheetBox, SheetLine};
use crate::symbols::{BoxKind, LineKind, PAGE, Tip};
use crate::text::{LINE_HEIGHT, Text, Wrap};

/// The shortest line, and the room beside an item list for its leader.
const REACH: i32 = 48;
const LIST_WIDTH: i32 = 225;
/// A longer list goes on beside a further box for the same schema.
const LONGEST_LIST: usize = 54;
const ROW_GAP: i32 = 14;
const KINDS: [LineKind; 2] = [LineKind::Use, LineKind::Reference];

/// A schema interfaced, with the item list of the USE line and of the REFERENCE line that it has.
struct Import {
    schema: Name,
    lists: [Option<Text>; 2],
}

/// All that the interfaces of one kind take from one schema.
#[derive(Default)]
struct Listed {
    is_whole: bool,
    lines: Vec<String>,
}

pub(crate) fn sheets(model: &Model, schema: SchemaId) -> Vec<Sheet> {
    let figure = Figure { model, schema: model[schema].name };
    let imports = imports(model, schema);
    if let Some(sheet) = figure.star(&imports) {
        return vec![sheet];
    }
    let mut sheets = Vec::new();
    let mut rest = &imports[..];
    while !rest.is_empty() {
        let (sheet, drawn) = figure.comb(rest);
        sheets.push(sheet);
        rest = &rest[drawn..];
    }
    sheets
}

fn imports(model: &Model, schema: SchemaId) -> Vec<Import> {
    let mut found: Vec<(Name, [Option<Listed>; 2])> = Vec::new();
    // As written, so that a schema which is not at hand is drawn too.
    for interface in &model[schema].syntax.interfaces {
        let index =
            found.iter().position(|it| it.0 == interface.schema.name).unwrap_or_else(|| {
                found.push((interface.schema.name, [None, None]));
                found.len() - 1
            });
        let side = usize::from(interface.kind == InterfaceKind::Reference);
        let Listed { is_whole, lines } = found[index].1[side].get_or_insert_default();
        *is_whole |= interface.items.is_empty();
        for item in &interface.items {
            let alias = item.alias.map(|alias| format!(" > {alias}")).unwrap_or_default();
            lines.extend(Text::wrapped(&format!("{}{alias}", item.name), LIST_WIDTH).lines);
        }
    }
    let mut imports = Vec::new();
    for (schema, kinds) in found {
        let kinds = kinds.map(|it| it.map(|it| if it.is_whole { vec![] } else { it.lines }));
        for part in 0.. {
            let lists = kinds.each_ref().map(|lines| {
                let chunk = lines.as_ref()?.chunks(LONGEST_LIST).nth(part);
                chunk.or((part == 0).then_some(&[])).map(|lines| Text::new(lines.to_vec()))
            });
            if lists.iter().all(Option::is_none) {
                break;
            }
            imports.push(Import { schema, lists });
        }
    }
    imports
}

struct Figure<'a> {
    model: &'a Model,
    schema: Name,
}

impl Figure<'_> {
    /// The box of `schema`, centred on the origin.
    fn symbol(&self, schema: Name) -> SheetBox {
        let id = self.model.schema_named(schema);
        let (name, mark) = match id.map(|id| &self.model[id]) {
            Some(found) => (
                found.name,
                if found.syntax.damaged && schema == self.schema { "\n(has errors)" } else { "" },
            ),
            None => (schema, "\n(not at hand)"),
        };
        let (kind, name) = (BoxKind::Schema, name.to_string());
        let (text, alias) =
            (kind.wrap(&format!("{name}{mark}")).get(Wrap::Loose).clone(), Text::default());
        let Size { width, height } = kind.size(&text, &alias);
        let rect = Rect::at(-width / 2, -height / 2, size(width, height));
        SheetBox { kind, name, rect, text, alias, destination: id.map(Destination::Schema) }
    }

    /// Up to four imports around the schema. Only the two at its sides can have item lists.
    fn star(&self, imports: &[Import]) -> Option<Sheet> {
        let mut arms = Vec::new();
        for import in imports {
            match &import.lists {
                [Some(list), None] => arms.push((import.schema, LineKind::Use, list)),
                [None, Some(list)] => arms.push((import.schema, LineKind::Reference, list)),
                _ => return None,
            }
        }
        arms.sort_by_key(|(_, _, list)| list.is_empty());
        if arms.len() > 4 || arms.iter().skip(2).any(|(_, _, list)| !list.is_empty()) {
            return None;
        }
        let mut sheet = Sheet { boxes: vec![self.symbol(self.schema)], lines: Vec::new() };
        let centre = sheet.boxes[0].rect;
        let above = arms.get(3).map_or(0, |arm| self.symbol(arm.0).rect.right).max(centre.right);
        let directions = [point(1, 0), point(-1, 0), point(0, 1), point(0, -1)];
        for ((schema, kind, list), way) in arms.into_iter().zip(directions) {
            let mut symbol = self.symbol(schema);
            let half = |rect: Rect| if way.y == 0 { rect.right } else { rect.bottom };
            let clear = if way.y == 0 && !list.is_empty() { above } else { half(centre) };
            let end = way.times(clear + list.size.width + REACH);
            symbol.rect = symbol.rect.moved(end + way.times(half(symbol.rect)));
            let mut line = interface_line(kind);
            line.extend(way.times(half(centre)), end, Tip::Circle);
            item_list(&mut line, list, point(end.x.min(way.x * clear), 0));
            sheet.boxes.push(symbol);
            sheet.lines.push(line);
        }
        let frame = sheet.frame().size();
        frame.fits(PAGE).then_some(sheet)
    }

    /// As many of `imports` as fit a page, and how many those are.
    fn comb(&self, imports: &[Import]) -> (Sheet, usize) {
        let has = |side: usize| imports.iter().any(|it| it.lists[side].is_some());
        let (mut sheet, mut lines) = (Sheet::default(), KINDS.map(interface_line));
        let mut head = self.symbol(self.schema);
        let widest = |width: &dyn Fn(&Import) -> i32| imports.iter().map(width).max().unwrap_or(0);
        let width = widest(&|it| self.symbol(it.schema).rect.width());
        let reach = [0, 1].map(|side| {
            REACH + widest(&|it| it.lists[side].as_ref().map_or(0, |list| list.size.width))
        });
        // USE and REFERENCE trunks enclose one column. A single trunk has a second one on its left,
        // for schemas that have no item list.
        let is_mixed = has(0) && has(1);
        let side = usize::from(has(1));
        let two_columns =
            !is_mixed && imports.len() > 4 && REACH + reach[side] + 2 * width <= PAGE.width;
        let trunks = if is_mixed { [-width / 2 - reach[0], width / 2 + reach[1]] } else { [0, 0] };
        let mut ends = [head.rect.bottom; 2];
        if is_mixed {
            let half = head.rect.right.min(-trunks[0] - 12).min(trunks[1] - 12);
            let room = if half < head.rect.right { Wrap::Tight } else { Wrap::Loose };
            head.text = head.kind.wrap(&head.name).get(room).clone();
            let fitted = head.kind.size(&head.text, &head.alias);
            head.rect = Rect::at(-fitted.width / 2, -fitted.height / 2, fitted);
            lines[0].extend(point(head.rect.left, 0), point(trunks[0], 0), Tip::Bare);
            lines[1].extend(point(head.rect.right, 0), point(trunks[1], 0), Tip::Bare);
            ends = [0, 0];
        }
        let starts = ends;
        // The columns are staggered, so that their branches do not look like one line across the trunk.
        let mut bottoms = [0, 2 * ROW_GAP].map(|shift| head.rect.bottom + ROW_GAP + shift);
        let mut branches = Vec::new();
        for import in imports {
            let has_list = import.lists.iter().flatten().any(|list| !list.is_empty());
            let column = usize::from(two_columns && !has_list && bottoms[1] < bottoms[0]);
            let mut symbol = self.symbol(import.schema);
            let tallest =
                import.lists.iter().flatten().map(|list| list.size.height + LINE_HEIGHT).max();
            let y = bottoms[column] + symbol.rect.bottom.max(tallest.unwrap_or(0));
            if y + symbol.rect.bottom - head.rect.top > PAGE.height && !sheet.boxes.is_empty() {
                break;
            }
            let left = match column {
                _ if is_mixed => -width / 2,
                0 => reach[side],
                _ => -REACH - width,
            };

            symbol.rect = Rect::at(left, y + symbol.rect.top, size(width, symbol.rect.height()));
            bottoms[column] = symbol.rect.bottom + ROW_GAP;
            for (side, list) in import.lists.iter().enumerate() {
                let Some(list) = list else { continue };
                let end = if trunks[side] < left { left } else { left + width };
                ends[side] = ends[side].max(y);
                branches.push((side, point(end, y), list));
            }
            sheet.boxes.push(symbol);
        }
        for (side, line) in lines.iter_mut().enumerate() {
            line.extend(
                point(trunks[side], starts[side]),
                point(trunks[side], ends[side]),
                Tip::Bare,
            );
        }
        for (side, end, list) in branches {
            lines[side].extend(point(trunks[side], end.y), end, Tip::Circle);
            item_list(&mut lines[side], list, point(end.x.min(trunks[side]), end.y));
        }
        let drawn = sheet.boxes.len();
        sheet.boxes.insert(0, head);
        let reaches_a_box = |line: &SheetLine| line.runs.iter().any(|run| run.tip == Tip::Circle);
        sheet.lines = lines.into_iter().filter(reaches_a_box).collect();
        (sheet, drawn)
    }
}

fn interface_line(kind: LineKind) -> SheetLine {
    SheetLine::new(kind, kind == LineKind::Reference)
}

/// Stands `list` and its leader on the horizontal line whose left end is `start`.
fn item_list(line: &mut SheetLine, list: &Text, start: Point) {
    if !list.is_empty() {
        let rect = Rect::at(start.x + 26, start.y - 10 - list.size.height, list.size);
        line.leaders.push([point(start.x + 20, rect.top), point(start.x + 20, start.y - 1)]);
        line.labels.push(Label { rect, text: list.clone(), centred: false });
    }
}
