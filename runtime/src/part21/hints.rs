//! Names the usual causes of text that cannot be read.

const CURLY_QUOTE: &str = "this is a curly quotation mark, as word processors write them; \
    a string starts and ends with the straight apostrophe `'`";

/// Why some text is no exchange file, to follow a message that says so.
pub(super) fn other_format(text: &[u8]) -> &'static str {
    match text {
        [] => "; it is empty",
        [b'P', b'K', ..] | [0x1f, 0x8b, ..] => "; it is compressed, so unpack it first",
        _ if is_conflict_marker(text) => "; it starts with the marker of a merge conflict",
        [b'<', ..] => "; it looks like XML",
        _ if text.starts_with(b"version https://git-lfs") => {
            "; it is a Git LFS pointer, and `git lfs pull` fetches the real file"
        }
        _ => "",
    }
}

/// What `text` starts with, where a token should stand.
pub(super) fn misplaced_text(text: &[u8]) -> Option<&'static str> {
    if is_conflict_marker(text) {
        Some("this line marks a merge conflict; keep one side, and delete the markers")
    } else if curly_quote(text).is_some() {
        Some(CURLY_QUOTE)
    } else if matches!(text, [0xc2, 0xa0, ..] | [0xa0, ..]) {
        Some("this is a no-break space; write an ordinary space")
    } else if text.starts_with("\u{2212}".as_bytes()) || text.starts_with("\u{2013}".as_bytes()) {
        Some("this is a typographic dash; a negative number starts with `-`")
    } else {
        None
    }
}

fn is_conflict_marker(text: &[u8]) -> bool {
    b"<=>|".iter().any(|&symbol| text.starts_with(&[symbol; 7]))
}

/// The length of the curly quotation mark at the start of `text`, in UTF-8 or Windows-1252.
fn curly_quote(text: &[u8]) -> Option<usize> {
    match text {
        [0xe2, 0x80, 0x98 | 0x99 | 0x9c | 0x9d, ..] => Some(3),
        [0x91..=0x94, ..] => Some(1),
        _ => None,
    }
}

/// In a statement with an odd number of apostrophes, the curly one that was meant to end a string.
pub(super) fn curly_string_end(statement: &[u8]) -> Option<(usize, &'static str)> {
    let ends_value = |&at: &usize| {
        curly_quote(&statement[at..])
            .is_some_and(|length| matches!(statement.get(at + length), Some(b',' | b')')))
    };
    let is_open = statement.iter().filter(|&&byte| byte == b'\'').count() % 2 == 1;
    (0..statement.len()).find(ends_value).filter(|_| is_open).map(|at| (at, CURLY_QUOTE))
}

/// Whether `text` starts with what C libraries print for a real that is not finite.
pub(super) fn not_finite(text: &[u8]) -> Option<&'static str> {
    let unsigned = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    let word = unsigned.strip_prefix(b"1.#").unwrap_or(unsigned);
    let length = word.iter().take(9).take_while(|byte| byte.is_ascii_alphabetic()).count();
    match &word[..length].to_ascii_uppercase()[..] {
        b"NAN" | b"QNAN" | b"SNAN" | b"IND" => Some(
            "this is NaN, which Part 21 cannot hold; the program that wrote it computed no number",
        ),
        b"INF" | b"INFINITY" => Some("this is infinity, which Part 21 cannot hold"),
        _ => None,
    }
}
