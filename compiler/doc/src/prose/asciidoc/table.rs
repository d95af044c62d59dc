//! Tables. The text is cut into cells at each `|`, and the cells then fill the rows from left to right,
//! passing over the columns that a cell from a row above still covers.

use super::Source;
use super::blocks::{self, Header};
use crate::prose::{Block, Cell};

/// The most rows or columns that one cell spans, and the most times that it is repeated.
const LARGEST_SPAN: usize = 100;

/// What stands just before a `|`, such as `2.3+^.^h`: 2 columns, 3 rows, centred, a header.
#[derive(Clone, Copy)]
struct Specifier {
    copies: usize,
    columns: usize,
    rows: usize,
    style: Option<char>,
}

impl Specifier {
    const PLAIN: Self = Self { copies: 1, columns: 1, rows: 1, style: None };

    fn parse(written: &str) -> Option<Self> {
        let (mut specifier, mut rest) = (Self::PLAIN, written);
        if let Some((copies, after)) = rest.split_once('*').filter(|(copies, _)| !copies.is_empty())
        {
            (specifier.copies, rest) = (span_count(copies)?, after);
        } else if let Some((spans, after)) =
            rest.split_once('+').filter(|(spans, _)| !spans.is_empty())
        {
            let (columns, rows) = spans.split_once('.').unwrap_or((spans, ""));
            (specifier.columns, specifier.rows, rest) =
                (span_count(columns)?, span_count(rows)?, after);
        }
        const ALIGNMENTS: [char; 3] = ['<', '^', '>'];
        rest = rest.strip_prefix(ALIGNMENTS).unwrap_or(rest);
        rest =
            rest.strip_prefix('.').and_then(|after| after.strip_prefix(ALIGNMENTS)).unwrap_or(rest);
        specifier.style = rest.chars().next();
        (rest.len() <= 1 && "adehlms".contains(rest)).then_some(specifier)
    }
}

/// A number in a specifier. One that is left out is 1.
fn span_count(digits: &str) -> Option<usize> {
    match digits {
        "" => Some(1),
        _ => digits.parse().ok().map(|count: usize| count.clamp(1, LARGEST_SPAN)),
    }
}

struct WrittenCell<'t> {
    specifier: Specifier,
    text: &'t str,
}

pub(super) fn parse<'t>(
    source: &Source<'t>,
    text: &'t str,
    header: &Header<'t>,
    depth: usize,
) -> Block {
    let written = cells(text);
    let first_line = text.trim_start().lines().next().unwrap_or(text);
    let line_end = source.range_of(first_line).end;
    let in_first_line = written.iter().filter(|cell| source.range_of(cell.text).start <= line_end);
    let first_width: usize =
        in_first_line.map(|cell| cell.specifier.copies * cell.specifier.columns).sum();
    let width = header.named("cols").map_or(first_width, column_count).max(1);

    let is_blank = |line: Option<&str>| line.is_some_and(|line| line.trim().is_empty());
    let is_set_off = !is_blank(text.lines().next()) && is_blank(text.lines().nth(1));
    let has_header = header.has_option("header")
        || is_set_off && first_width == width && !header.has_option("noheader");

    let cells = written
        .iter()
        .flat_map(|cell| std::iter::repeat_n(content(source, cell, depth), cell.specifier.copies));
    let mut rows = fill_rows(cells, width);
    for cell in rows.iter_mut().take(usize::from(has_header)).flatten() {
        cell.is_header = true;
    }
    Block::Table(rows)
}

fn cells(text: &str) -> Vec<WrittenCell<'_>> {
    let bars = text.match_indices('|').map(|(at, _)| at).filter(|&at| !text[..at].ends_with('\\'));
    let (mut cells, mut start, mut specifier) = (Vec::new(), 0, Specifier::PLAIN);
    for bar in bars {
        let before = &text[start..bar];
        // In `|a|b`, the `a` is the content of a cell.
        let last_word = match before.rsplit_once(|c: char| c.is_ascii_whitespace()) {
            Some((_, word)) => word,
            None if start == 0 => before,
            None => "",
        };
        let next = Specifier::parse(last_word);
        let text = &before[..before.len() - next.map_or(0, |_| last_word.len())];
        if start > 0 || !text.trim().is_empty() {
            cells.push(WrittenCell { specifier, text });
        }
        (start, specifier) = (bar + 1, next.unwrap_or(Specifier::PLAIN));
    }
    cells.push(WrittenCell { specifier, text: &text[start..] });
    cells
}

fn content<'t>(source: &Source<'t>, cell: &WrittenCell<'t>, depth: usize) -> Cell {
    let WrittenCell { specifier: Specifier { columns, rows, style, .. }, text } = *cell;
    let text = text.trim();
    let content = match style {
        Some('l') => vec![Block::Literal(text.into())],
        _ if style == Some('a') || text.contains('\n') => blocks::parse(source, text, depth + 1),
        _ if text.is_empty() => Vec::new(),
        _ => vec![blocks::paragraph(source, text)],
    };
    Cell { is_header: style == Some('h'), columns, rows, content }
}

fn fill_rows(cells: impl Iterator<Item = Cell>, width: usize) -> Vec<Vec<Cell>> {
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
    rows
}

/// From `cols="3"`, `cols="3*"` or `cols="1,2,1"`.
fn column_count(columns: &str) -> usize {
    let repeats =
        |column: &str| column.split_once('*').and_then(|(times, _)| times.trim().parse().ok());
    let listed = columns.split([',', ';']).map(|column| repeats(column).unwrap_or(1));
    columns.parse().unwrap_or_else(|_| listed.fold(0, usize::saturating_add))
}
