//! The names by which a layout file knows boxes and lines. They stay the same when the schema is edited.

use std::cmp::Ordering;
use std::fmt;

use rustc_hash::FxHashSet;

use super::unresolved::UNKNOWN_SCHEMA;
use super::{Graph, LinkId, NodeId};
use crate::symbols::{LineKind, Weight};

/// Tells apart the boxes that bear one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Main,
    /// `name+1`: the capsule from which lines resume on a further page.
    Continuation(u32),
    /// `name#1`: a box that would repeat, but that has been given one place.
    Copy(u32),
}

/// A name that is the same in any letter case.
#[derive(Clone, Debug, Eq)]
pub(crate) struct Key(String);

impl Key {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    pub(crate) fn of_box(name: &str, part: Part) -> Self {
        Self(match part {
            Part::Main => name.into(),
            Part::Continuation(number) => format!("{name}+{number}"),
            Part::Copy(number) => format!("{name}#{number}"),
        })
    }

    /// The key of the line from the capsule by which a reference arrives.
    pub(crate) fn of_entry(weight: Weight) -> Self {
        Self::new(if weight == Weight::Thick { "entry thick" } else { "entry" })
    }

    pub(crate) fn is_entry(&self) -> bool {
        self.relation_and_name().0.eq_ignore_ascii_case("entry")
    }

    /// The reverse of [`Key::of_box`].
    pub(crate) fn name_and_part(&self) -> (&str, Part) {
        let numbered = |sign: char, part: fn(u32) -> Part| {
            let (name, number) = self.0.rsplit_once(sign)?;
            Some((name, part(number.parse().ok()?)))
        };
        let found = numbered('+', Part::Continuation).or_else(|| numbered('#', Part::Copy));
        found.unwrap_or((&self.0, Part::Main))
    }

    /// The two halves of the key of a line, such as `subtype` and `bolt`.
    pub(crate) fn relation_and_name(&self) -> (&str, &str) {
        self.0.split_once(' ').unwrap_or((&self.0, ""))
    }

    /// Whether the second half of the key of a line is the name of the box at its other end.
    pub(crate) fn names_a_box(&self) -> bool {
        !matches!(self.relation_and_name().0, "attribute" | "inverse" | "entry")
    }

    /// Whether it is the key of a line to a name that stands for nothing.
    pub(crate) fn leads_to_unknown(&self) -> bool {
        self.relation_and_name().1.starts_with(UNKNOWN_SCHEMA)
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }
}

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering {
        let [own, others] = [self, other].map(|key| key.0.bytes().map(|c| c.to_ascii_lowercase()));
        own.cmp(others)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Graph {
    pub(crate) fn key(&self, node: NodeId) -> Key {
        Key::of_box(&self[node].name, self[node].part)
    }

    /// A number that no continuation and no copy of `node` has yet.
    pub(crate) fn next_part(&self, node: NodeId) -> u32 {
        let taken = self.nodes.iter().filter_map(|other| match other.part {
            Part::Continuation(number) | Part::Copy(number) if other.name == self[node].name => {
                Some(number)
            }
            _ => None,
        });
        taken.max().unwrap_or(0).saturating_add(1)
    }

    /// The node under which a layout file lists the line of `link`.
    pub(crate) fn owner(&self, link: LinkId) -> NodeId {
        let from = &self[self[link].from];
        if from.repeats || from.is_copy() { self[link].to } else { self[link].from }
    }

    /// The links that `node` owns, each with a key that none of the others has.
    pub(crate) fn keyed_links(&self, node: NodeId) -> Vec<(Key, LinkId)> {
        let ends = self[node].incoming.iter().chain(&self[node].outgoing);
        let mut links: Vec<LinkId> =
            ends.copied().filter(|&link| self.owner(link) == node).collect();
        links.sort_unstable();
        links.dedup();
        let mut taken = FxHashSet::default();
        let keyed = links.into_iter().map(|link| {
            let plain = self.relation(link);
            let mut key = plain.clone();
            let mut number = 1;
            while !taken.insert(key.to_ascii_lowercase()) {
                number += 1;
                key = format!("{plain} ({number})");
            }
            (Key(key), link)
        });
        keyed.collect()
    }

    /// What the far end of a link is to its owner.
    fn relation(&self, id: LinkId) -> String {
        let link = &self[id];
        let owner = self.owner(id);
        let is_outgoing = link.from == owner;
        let other = &self[link.other_end(owner)].name;
        match (link.kind, link.attribute) {
            _ if is_outgoing && self[link.to].is_continuation() => "continued".into(),
            (_, Some(name)) if is_outgoing => format!("attribute {name}"),
            (_, Some(name)) => format!("inverse {name}"),
            (LineKind::Inherit, _) if is_outgoing => format!("subtype {other}"),
            (LineKind::Inherit, _) => format!("supertype {other}"),
            (LineKind::BasedOn, _) if is_outgoing => format!("extension {other}"),
            (LineKind::BasedOn, _) => format!("base {other}"),
            (LineKind::Member, _) => format!("member {other}"),
            (LineKind::TotalOver, _) => format!("total-over {other}"),
            (LineKind::Attribute | LineKind::Underlying, _) => "underlying".into(),
            (LineKind::Constrains, _) => "constrains".into(),
            (LineKind::Use, _) => "use".into(),
            (LineKind::Reference, _) => "reference".into(),
        }
    }
}
