//! Cuts the text of a table into its cells.

/// The most rows or columns that one cell spans, and the most times that it is repeated.
const LARGEST_SPAN: usize = 100;

/// What stands just before a `|`, such as `2.3+^.^h`: 2 columns, 3 rows, centred, a header.
#[derive(Clone, Copy)]
pub(super) struct Specifier {
    pub(super) copies: usize,
    pub(super) columns: usize,
    pub(super) rows: usize,
    pub(super) style: Option<char>,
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

pub(super) struct WrittenCell<'t> {
    pub(super) specifier: Specifier,
    pub(super) text: &'t str,
    /// The two characters in `text` that stand for the second of them.
    pub(super) escape: String,
}

/// How cells are set apart, with the character that does it.
#[derive(Clone, Copy)]
pub(super) enum Format {
    /// It stands before each cell.
    Prefixed(char),
    /// It stands between cells, and a cell that holds it is in quotes.
    Csv(char),
    /// It stands between cells, and a cell that holds it has a backslash before it.
    Dsv(char),
}

impl Format {
    /// From the first character of the table, and its attributes. Nothing if those are not known.
    pub(super) fn new(fence: char, name: Option<&str>, separator: Option<&str>) -> Option<Self> {
        let (format, usual): (fn(char) -> Self, char) = match (name, fence) {
            (Some("csv"), _) | (None, ',') => (Self::Csv, ','),
            (Some("tsv"), _) => (Self::Csv, '\t'),
            (Some("dsv"), _) | (None, ':') => (Self::Dsv, ':'),
            (Some("psv") | None, '!') => (Self::Prefixed, '!'),
            (Some("psv") | None, _) => (Self::Prefixed, '|'),
            _ => return None,
        };
        match separator {
            None => Some(format(usual)),
            Some("\\t") => Some(format('\t')),
            Some(written) => written.parse().ok().map(format),
        }
    }

    /// The text of each row, in a format that has one row on a line.
    pub(super) fn records(self, text: &str) -> Option<Vec<&str>> {
        let mut records: Vec<&str> = match self {
            Self::Prefixed(_) => return None,
            Self::Csv(separator) => split_csv(text, separator, '\n').collect(),
            Self::Dsv(_) => text.lines().collect(),
        };
        records.retain(|record| !record.trim().is_empty());
        Some(records)
    }

    pub(super) fn cells(self, text: &str) -> Vec<WrittenCell<'_>> {
        let records = self.records(text).into_iter().flatten();
        match self {
            Self::Prefixed(separator) => prefixed_cells(text, separator),
            Self::Csv(separator) => {
                records.flat_map(|it| split_csv(it, separator, separator)).map(csv_cell).collect()
            }
            Self::Dsv(separator) => {
                let fields = records.flat_map(|record| split_unescaped(record, separator));
                fields
                    .map(|field| WrittenCell::new(Specifier::PLAIN, field, ['\\', separator]))
                    .collect()
            }
        }
    }
}

impl<'t> WrittenCell<'t> {
    fn new(specifier: Specifier, text: &'t str, escape: [char; 2]) -> Self {
        Self { specifier, text, escape: escape.iter().collect() }
    }
}

/// Splits `text` at each `separator` that has no backslash before it.
fn split_unescaped(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut previous = ' ';
    text.split(move |c| std::mem::replace(&mut previous, c) != '\\' && c == separator)
}

fn prefixed_cells(text: &str, separator: char) -> Vec<WrittenCell<'_>> {
    let pieces: Vec<&str> = split_unescaped(text, separator).collect();
    let (mut cells, mut specifier) = (Vec::new(), Specifier::PLAIN);
    for (position, piece) in pieces.iter().enumerate() {
        // In `|a|b`, the `a` is the content of a cell.
        let last_word = match piece.rsplit_once(|c: char| c.is_ascii_whitespace()) {
            _ if position + 1 == pieces.len() => "",
            Some((_, word)) => word,
            None if position == 0 => piece,
            None => "",
        };
        let next = Specifier::parse(last_word);
        let text = &piece[..piece.len() - next.map_or(0, |_| last_word.len())];
        if position > 0 || !text.trim().is_empty() {
            cells.push(WrittenCell::new(specifier, text, ['\\', separator]));
        }
        specifier = next.unwrap_or(Specifier::PLAIN);
    }
    cells
}

/// Splits CSV `text` at each `boundary` outside quotes. A quote counts only at the start of a field, so
/// `5" long` opens none.
fn split_csv(text: &str, separator: char, boundary: char) -> impl Iterator<Item = &str> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        /// At the start of a field, or just behind a quote, where a second one stands for itself.
        MayQuote,
        Quoted,
        Plain,
    }
    let mut state = State::MayQuote;
    text.split(move |c| {
        state = match (state, c) {
            (State::Quoted, '"') => State::MayQuote,
            (State::Quoted, _) | (State::MayQuote, '"') => State::Quoted,
            _ if c == separator || c == '\n' => State::MayQuote,
            (State::MayQuote, ' ') => State::MayQuote,
            _ => State::Plain,
        };
        c == boundary && state != State::Quoted
    })
}

fn csv_cell(field: &str) -> WrittenCell<'_> {
    let quoted = field.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    WrittenCell::new(Specifier::PLAIN, quoted.unwrap_or(field), ['"', '"'])
}
