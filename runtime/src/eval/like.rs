//! The LIKE operator (ISO 10303-11, 12.2.5).

/// Whether all of `text` matches, in time proportional to its length times the pattern's.
pub(super) fn matches(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // Whether the pattern so far can end before each character.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    let mut pattern = pattern.chars().peekable();
    while let Some(mut symbol) = pattern.next() {
        let negated = symbol == '!' && pattern.peek().is_some();
        if negated {
            symbol = pattern.next().unwrap_or(symbol);
        }
        let escaped = if symbol == '\\' { pattern.next() } else { None };
        let (mut next, mut running) = (vec![false; reached.len()], false);
        for (at, &here) in reached.iter().enumerate() {
            running |= here;
            let character = text.get(at).copied();
            match symbol {
                '*' if !negated => next[at] = running,
                '&' if !negated => next[at] = running && character.is_none(),
                // The space that ends a word may be matched by this or by the next symbol.
                '$' if !negated && running && character.is_none_or(|found| found == ' ') => {
                    next[at..].iter_mut().take(2).for_each(|end| *end = true);
                    running = false;
                }
                '$' if !negated => {}
                _ if here
                    && character
                        .is_some_and(|found| accepts(symbol, escaped, found) != negated) =>
                {
                    next[at + 1] = true
                }
                _ => {}
            }
        }
        reached = next;
    }
    reached[text.len()]
}

/// Whether a symbol that stands for one character matches it. `escaped` is what follows a `\`.
fn accepts(symbol: char, escaped: Option<char>, character: char) -> bool {
    match symbol {
        '@' => character.is_alphabetic(),
        '^' => character.is_uppercase(),
        '#' => character.is_ascii_digit(),
        '?' => true,
        _ => character == escaped.unwrap_or(symbol),
    }
}
