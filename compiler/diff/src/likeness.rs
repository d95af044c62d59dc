//! Tells a renamed thing from a deleted one and a new one, by its structure and its uses.
//!
//! Each name that only one version has gets a set of traits: what it says itself, and what others say
//! of it. All such names read as `?` in a trait, so the traits do not depend on them:
//!
//! ```text
//! ENTITY firing; code : STRING; END_ENTITY;    attribute code          attribute code = string
//! ENTITY diary; entry : firing; END_ENTITY;    used by diary in attribute entry
//! ```
//!
//! An old and a new name are paired if they have most of their traits in common, and neither is nearly as
//! like a third. Each pair makes the traits that name it more exact, so the search is then repeated.

use std::collections::{BTreeSet, HashMap, HashSet};

use expressc_sema::{Model, SchemaId};
use expressc_syntax::Name;

/// With more pairs to compare, the versions are hardly of one schema.
const MOST_PAIRS: usize = 1_000_000;
const MOST_ROUNDS: usize = 8;
// Likeness is the shared weight, in hundredths of the weight of all traits of both.
const IDENTICAL: u32 = 100;
const LEAST_LIKENESS: u32 = 50;
const LEAST_LEAD: u32 = 20;

/// What one version says of one name.
#[derive(Debug)]
pub struct Outline {
    /// The name. For one that both versions have, it is the same in both.
    pub name: String,
    /// What a rename cannot change. There is none if both versions have the name: it only uses others.
    pub kind: Option<String>,
    /// What it says.
    pub clues: Vec<Clue>,
}

/// One part of a declaration. Any word in it may be the name of another.
#[derive(Debug)]
pub struct Clue {
    /// Which part it is, such as `attribute entry`.
    pub role: String,
    /// What it says, such as `firing`. It may be empty.
    pub text: String,
    /// How much it tells of its owner to have such a part.
    pub role_weight: Weight,
    /// How much it tells of its owner to say this there.
    pub text_weight: Weight,
    /// How much it tells of another to be named there.
    pub use_weight: Weight,
}

/// How much a trait tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// Unrelated declarations often share it, as they do a supertype.
    Weak = 1,
    /// Unrelated declarations rarely share it, as with the name of an attribute.
    Strong = 2,
}

/// How much evidence a rename needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// Data follows the rename, so a wrong one does harm.
    Conclusive,
    /// Only the place of a box follows it, so the best candidate will do.
    Best,
}

/// The positions in `old` and in `new` of the outlines that are one thing under two names.
pub fn find_renames(old: &[Outline], new: &[Outline], evidence: Evidence) -> Vec<(usize, usize)> {
    let mut renames = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let mut round = Round::new([old, new], &renames);
        let gone = round.candidates(old, |at| renames.iter().all(|pair| pair.0 != at));
        let added = round.candidates(new, |at| renames.iter().all(|pair| pair.1 != at));
        let found = unambiguous(&gone, &added, evidence);
        if found.is_empty() {
            break;
        }
        renames.extend(found);
    }
    renames
}

/// The one of `candidates` that a schema which declared `old_names` has become: it declares at least
/// half of them.
pub fn find_renamed_schema(
    old_names: &[Name],
    model: &Model,
    candidates: impl Iterator<Item = SchemaId>,
    evidence: Evidence,
) -> Option<SchemaId> {
    let old_names: HashSet<Name> = old_names.iter().copied().collect();
    let kept = |schema: SchemaId| {
        model[schema].items.iter().filter(|&&it| old_names.contains(&model.name(it))).count()
    };
    let mut found: Vec<(usize, SchemaId)> = candidates.map(|it| (kept(it), it)).collect();
    found.retain(|&(kept, _)| 2 * kept >= old_names.len());
    match (evidence, &found[..]) {
        (Evidence::Best, _) => found.iter().max().map(|&(_, schema)| schema),
        (Evidence::Conclusive, &[(1.., only)]) => Some(only),
        (Evidence::Conclusive, _) => None,
    }
}

/// Reads traits with what is known so far.
struct Round {
    /// What stands in a trait for each name that only one version has.
    readings: HashMap<String, String>,
    numbers: HashMap<String, usize>,
}

const UNKNOWN: &str = "?";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Trait {
    number: usize,
    weight: Weight,
    is_use: bool,
}

/// A name that has no partner yet.
struct Candidate<'o> {
    position: usize,
    kind: &'o str,
    words: BTreeSet<String>,
    traits: BTreeSet<Trait>,
}

impl Round {
    fn new([old, new]: [&[Outline]; 2], renames: &[(usize, usize)]) -> Self {
        let key = |outline: &Outline| outline.name.to_ascii_lowercase();
        let unmatched = old.iter().chain(new).filter(|outline| outline.kind.is_some());
        let mut readings: HashMap<_, _> = unmatched.map(|it| (key(it), UNKNOWN.into())).collect();
        for &(from, to) in renames {
            readings.extend([&old[from], &new[to]].map(|outline| (key(outline), key(&new[to]))));
        }
        Self { readings, numbers: HashMap::new() }
    }

    fn candidates<'o>(
        &mut self,
        outlines: &'o [Outline],
        is_free: impl Fn(usize) -> bool,
    ) -> Vec<Candidate<'o>> {
        let mut candidates = Vec::new();
        let mut places = HashMap::new();
        for (position, outline) in outlines.iter().enumerate() {
            if let Some(kind) = outline.kind.as_deref().filter(|_| is_free(position)) {
                places.insert(outline.name.to_ascii_lowercase(), candidates.len());
                let words = name_words(&outline.name);
                let traits = self.own_traits(outline);
                candidates.push(Candidate { position, kind, words, traits });
            }
        }
        for user in outlines {
            let name = self.read(&user.name);
            for clue in &user.clues {
                let mentions = [&clue.role, &clue.text].map(|text| text.to_ascii_lowercase());
                for &used in
                    mentions.iter().flat_map(|it| words(it)).filter_map(|it| places.get(it))
                {
                    let weight = if name == UNKNOWN { Weight::Weak } else { clue.use_weight };
                    let text = format!("used by {name} in {}", self.read(&clue.role));
                    candidates[used]
                        .traits
                        .insert(Trait { is_use: true, ..self.as_trait(text, weight) });
                }
            }
        }
        candidates
    }

    fn own_traits(&mut self, outline: &Outline) -> BTreeSet<Trait> {
        let mut traits = BTreeSet::new();
        for clue in &outline.clues {
            let role = self.read(&clue.role);
            if !clue.text.is_empty() {
                let text = format!("{role} = {}", self.read(&clue.text));
                traits.insert(self.as_trait(text, clue.text_weight));
                // The type of an attribute stays when its name changes.
                if clue.role_weight == Weight::Strong {
                    traits.insert(self.as_trait(self.read(&clue.text), Weight::Weak));
                }
            }
            let weight = if role.contains(UNKNOWN) { Weight::Weak } else { clue.role_weight };
            traits.insert(self.as_trait(role, weight));
        }
        traits
    }

    /// The words of `text`. They are sorted, since a list in normal form is sorted by the names in it.
    fn read(&self, text: &str) -> String {
        let text = text.to_ascii_lowercase();
        let mut read: Vec<&str> =
            words(&text).map(|word| self.readings.get(word).map_or(word, String::as_str)).collect();
        read.sort_unstable();
        read.join(" ")
    }

    fn as_trait(&mut self, text: String, weight: Weight) -> Trait {
        let next = self.numbers.len();
        Trait { number: *self.numbers.entry(text).or_insert(next), weight, is_use: false }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The words of `start_date` or `StartDate`.
fn name_words(name: &str) -> BTreeSet<String> {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for letter in name.chars() {
        if follows_small_letter && letter.is_ascii_uppercase() {
            spaced.push('_');
        }
        follows_small_letter = letter.is_ascii_lowercase();
        spaced.push(letter.to_ascii_lowercase());
    }
    spaced.split('_').map(String::from).collect()
}

/// What an old and a new name have in common.
#[derive(Clone, Copy)]
struct Pair {
    old: usize,
    new: usize,
    likeness: u32,
    shared_words: usize,
    is_plausible: bool,
}

impl Pair {
    fn new(old: &Candidate<'_>, new: &Candidate<'_>, evidence: Evidence) -> Self {
        let shared: Vec<&Trait> = old.traits.intersection(&new.traits).collect();
        let all: u32 = old.traits.union(&new.traits).map(|it| it.weight as u32).sum();
        let common: u32 = shared.iter().map(|it| it.weight as u32).sum();
        let likeness = (IDENTICAL * common).checked_div(all).unwrap_or(IDENTICAL);
        let shared_words = old.words.intersection(&new.words).count();
        let contains_name = shared_words == old.words.len().min(new.words.len());
        let is_plausible = match evidence {
            Evidence::Best => likeness > 0 || contains_name,
            Evidence::Conclusive => {
                let is_strong = |it: &&Trait| it.weight == Weight::Strong;
                let proofs = shared.iter().copied().filter(is_strong).count()
                    + usize::from(contains_name)
                    + usize::from(likeness == IDENTICAL);
                let was_used = old.traits.iter().filter(is_strong).any(|it| it.is_use);
                likeness >= LEAST_LIKENESS
                    && proofs >= 2
                    && (!was_used || shared.iter().any(|it| it.is_use))
            }
        };
        Self { old: old.position, new: new.position, likeness, shared_words, is_plausible }
    }

    fn beats(&self, rival: &Self, evidence: Evidence) -> bool {
        let lead = match evidence {
            Evidence::Conclusive if self.likeness < IDENTICAL => LEAST_LEAD,
            _ => 1,
        };
        self.likeness >= rival.likeness + lead
            || self.likeness >= rival.likeness && self.shared_words > rival.shared_words
    }
}

fn unambiguous(
    gone: &[Candidate<'_>],
    added: &[Candidate<'_>],
    evidence: Evidence,
) -> Vec<(usize, usize)> {
    if gone.len() * added.len() > MOST_PAIRS {
        return Vec::new();
    }
    let (mut of_old, mut of_new) = (Vec::new(), HashMap::<usize, Vec<Pair>>::new());
    for old in gone {
        let same_kind = added.iter().filter(|new| new.kind == old.kind);
        let mut pairs: Vec<Pair> = same_kind.map(|new| Pair::new(old, new, evidence)).collect();
        pairs.retain(|pair| pair.likeness > 0 || pair.is_plausible);
        pairs.iter().for_each(|&pair| of_new.entry(pair.new).or_default().push(pair));
        of_old.push(pairs);
    }
    let winners = of_old.iter().filter_map(|pairs| {
        let best = pairs.iter().max_by_key(|pair| (pair.likeness, pair.shared_words))?;
        let mut rivals = pairs.iter().chain(&of_new[&best.new]);
        let is_best = |pair: &Pair| (pair.old, pair.new) == (best.old, best.new);
        (best.is_plausible && rivals.all(|rival| is_best(rival) || best.beats(rival, evidence)))
            .then_some((best.old, best.new))
    });
    winners.collect()
}
