//! Small helpers for the text of messages.

use std::fmt::Display;

/// A name may need one edit for each so many of its letters, and still be a near miss.
const LETTERS_PER_EDIT: usize = 3;
/// However long it is, a name that needs more edits is another name.
const MOST_EDITS: usize = 4;
/// Of more names that are equally near, only the first are worth reading.
const MOST_ALTERNATIVES: usize = 4;
/// Counting edits takes quadratic time, so a longer name gets no suggestion.
const LONGEST_NAME: usize = 200;

/// The candidate that `typed` was most likely meant to be, ignoring case. Ties go to the first in
/// alphabetical order, so the answer does not depend on the order of the candidates.
pub fn closest<'c>(typed: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    all_closest(typed, candidates).first().copied()
}

/// The first few candidates that are as near to `typed` as the [`closest`] one, each once, in alphabetical order.
#[doc(hidden)]
pub fn all_closest<'c>(typed: &str, candidates: impl IntoIterator<Item = &'c str>) -> Vec<&'c str> {
    let typed = TypedName::new(typed);
    let near = candidates
        .into_iter()
        .filter_map(|candidate| Some((typed.distance(candidate)?, candidate)));
    let mut near: Vec<(usize, &str)> = near.collect();
    near.sort_unstable();
    let mut nearest: Vec<&str> = Vec::new();
    for &(_, candidate) in near.iter().take_while(|(distance, _)| *distance == near[0].0) {
        if nearest.len() < MOST_ALTERNATIVES
            && !nearest.iter().any(|known| known.eq_ignore_ascii_case(candidate))
        {
            nearest.push(candidate);
        }
    }
    nearest
}

/// A name that may be misspelled, ready to be compared with many others.
struct TypedName {
    lower_case: String,
    letter_counts: [u8; 32],
    edits_allowed: usize,
}

impl TypedName {
    fn new(text: &str) -> Self {
        let least = usize::from(text.len() > 1);
        Self {
            lower_case: text.to_ascii_lowercase(),
            letter_counts: letter_counts(text),
            edits_allowed: (text.len() / LETTERS_PER_EDIT).clamp(least, MOST_EDITS),
        }
    }

    /// The number of edits that lead to `candidate`, if that is a near miss.
    fn distance(&self, candidate: &str) -> Option<usize> {
        let typed = self.lower_case.as_str();
        let has_other_ending = differs_in_last_word(typed, candidate);
        if !(has_other_ending || self.may_be_near(candidate))
            || typed.len() > LONGEST_NAME
            || candidate.eq_ignore_ascii_case(typed)
        {
            return None;
        }
        let distance = strsim::osa_distance(typed, &candidate.to_ascii_lowercase());
        // Another last word is a likelier mistake than many scattered letters.
        if has_other_ending {
            return Some(distance.min(MOST_EDITS));
        }
        (distance <= self.edits_allowed).then_some(distance)
    }

    /// An edit changes at most two letter counts, which rules out most candidates cheaply.
    fn may_be_near(&self, candidate: &str) -> bool {
        if candidate.len().abs_diff(self.lower_case.len()) > self.edits_allowed {
            return false;
        }
        let counts = self.letter_counts.iter().zip(letter_counts(candidate));
        let changes: usize = counts.map(|(own, other)| usize::from(own.abs_diff(other))).sum();
        changes <= 2 * self.edits_allowed
    }
}

/// How often each letter occurs, in either case. Other characters share counts with letters.
fn letter_counts(text: &str) -> [u8; 32] {
    let mut counts = [0_u8; 32];
    for letter in text.bytes().map(|byte| usize::from(byte % 32)) {
        counts[letter] = counts[letter].saturating_add(1);
    }
    counts
}

/// Whether two names of three or more words agree in all but the last.
fn differs_in_last_word(a: &str, b: &str) -> bool {
    match (a.rsplit_once('_'), b.rsplit_once('_')) {
        (Some((a, _)), Some((b, _))) => a.eq_ignore_ascii_case(b) && a.contains('_'),
        _ => false,
    }
}

/// `a`, `a or b`, `a, b or c`, with `conjunction` for the "or".
pub fn list<T: Display>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// `a, b and 3 more`: the first few of a list that may be long.
#[doc(hidden)]
pub fn short_list(items: impl ExactSizeIterator<Item: Display>) -> String {
    const SHOWN: usize = 5;
    let more = (items.len() > SHOWN).then(|| format!("{} more", items.len() - SHOWN));
    list(items.take(SHOWN).map(|item| item.to_string()).chain(more), "and")
}

/// `1 error` or `2 errors`, for a noun whose plural adds an s.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_list_counts_what_it_leaves_out() {
        assert_eq!(short_list(1..6), "1, 2, 3, 4 and 5");
        assert_eq!(short_list(1..8), "1, 2, 3, 4, 5 and 2 more");
    }

    #[test]
    fn near_misses_are_found_and_strangers_are_not() {
        assert_eq!(closest("vesel", ["Vessel", "vest"]), Some("Vessel"));
        assert_eq!(closest("hull", ["berth", "quay"]), None);
        let candidates = ["Required_resource_assignment", "Required_resource_by_specification"];
        assert_eq!(closest("Required_resource_by_requirement", candidates), Some(candidates[1]));
    }

    #[test]
    fn lists_read_as_prose() {
        assert_eq!(list(["a"], "or"), "a");
        assert_eq!(list(["a", "b", "c"], "and"), "a, b and c");
    }
}
