//! Tables. The cells fill the rows from left to right, passing over the columns that a cell from a row
//! above still covers.

use super::Input;
use super::blocks::{self, Header};
use super::cells::{Format, Specifier, WrittenCell};
use crate::prose::{Block, Cell};

pub(super) fn parse<'t>(
    input: &Input<'t>,
    text: &'t str,
    fence: char,
    header: &Header<'t>,
    depth: usize,
) -> Vec<Block> {
    let format = Format::new(fence, header.named("format"), header.named("separator"));
    let Some(format) = format else {
        let reason = "a table has the format `psv`, `csv`, `tsv` or `dsv`, and one character as its separator";
        return vec![Block::Paragraph(vec![input.unrendered(text, reason)])];
    };
    let written = format.cells(text);
    let first_line = text.trim_start().lines().next().unwrap_or(text);
    let line_end = input.range_of(first_line).end;
    let in_first_line = written.iter().filter(|cell| input.range_of(cell.text).start <= line_end);
    let first_width: usize =
        in_first_line.map(|cell| cell.specifier.copies * cell.specifier.columns).sum();
    let width = header.named("cols").map_or(first_width, column_count).max(1);

    let is_blank = |line: Option<&str>| line.is_some_and(|line| line.trim().is_empty());
    let is_set_off = !is_blank(text.lines().next()) && is_blank(text.lines().nth(1));
    let has_header = header.has_option("header")
        || is_set_off && first_width == width && !header.has_option("noheader");

    let cells = written
        .iter()
        .flat_map(|cell| std::iter::repeat_n(content(input, cell, depth), cell.specifier.copies));
    let (mut rows, last_width) = fill_rows(cells, width);
    for cell in rows.iter_mut().take(usize::from(has_header)).flatten() {
        cell.is_header = true;
    }
    // Where a line is a row, it shows the mistake. Otherwise only the end of the table does.
    let uneven = match format.records(text) {
        Some(records) => {
            records.into_iter().map(|it| (format.cells(it).len(), it)).find(|it| it.0 != width)
        }
        None => written.last().filter(|_| last_width < width).map(|cell| (last_width, cell.text)),
    };
    let uneven = uneven.map(|(cells, text)| Block::UnevenRow {
        cells,
        columns: width,
        at: input.span_of(text.trim()),
    });
    [Block::Table(rows)].into_iter().chain(uneven).collect()
}

fn content(input: &Input<'_>, cell: &WrittenCell<'_>, depth: usize) -> Cell {
    let Specifier { columns, rows, style, .. } = cell.specifier;
    let content =
        input.unescaped(cell.text.trim(), &cell.escape, |input| match (style, input.text) {
            (Some('l'), text) => vec![Block::Literal(text.into())],
            (_, text) if style == Some('a') || text.contains('\n') => {
                blocks::parse(input, text, depth + 1)
            }
            (_, "") => Vec::new(),
            (_, text) => vec![blocks::paragraph(input, text)],
        });
    Cell { is_header: style == Some('h'), columns, rows, content }
}

/// The rows, and how many columns of the last one are filled.
fn fill_rows(cells: impl Iterator<Item = Cell>, width: usize) -> (Vec<Vec<Cell>>, usize) {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    // For each row, how many of its columns are taken.
    let mut taken: Vec<usize> = Vec::new();
    for cell in cells {
        while rows.is_empty() || taken.get(rows.len() - 1).is_some_and(|&count| count >= width) {
            rows.push(Vec::new());
        }
        let row = rows.len() - 1;
        taken.resize(taken.len().max(row + cell.rows), 0);
        taken[row..row + cell.rows].iter_mut().for_each(|count| *count += cell.columns);
        rows[row].push(cell);
    }
    let last_width = rows.len().checked_sub(1).map_or(width, |last| taken[last]);
    (rows, last_width)
}

/// The number of columns in `cols="3"`, `cols="3*"` or `cols="1,2,1"`.
fn column_count(columns: &str) -> usize {
    let repeats =
        |column: &str| column.split_once('*').and_then(|(times, _)| times.trim().parse().ok());
    let listed = columns.split([',', ';']).map(|column| repeats(column).unwrap_or(1));
    columns.parse().unwrap_or_else(|_| listed.fold(0, usize::saturating_add))
}
