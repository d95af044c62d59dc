//! How an instance is written: its keywords, and the number of values after each.

use std::sync::Arc;

use crate::dictionary::{AttributeId, Class, Dictionary, EntityId, NamedType};
use crate::wording;

/// One keyword of an instance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub(crate) keyword: String,
    pub(crate) arity: usize,
}

/// A way to write an instance, right or wrong, matched with the schema as far as it goes.
#[derive(Debug, Default)]
pub(crate) struct Shape {
    pub(crate) parts: Vec<Part>,
    /// Written as a complex instance, with each entity's own attributes after its keyword.
    pub(crate) external: bool,
    /// Whether it has keywords, and each is an entity of the schema.
    pub(crate) is_known: bool,
    pub(crate) class: Arc<Class>,
    /// For each slot of the class, which of the values fills it.
    pub(crate) positions: Vec<Option<usize>>,
    /// For each value, the attribute that it belongs to.
    pub(crate) attributes: Vec<Option<AttributeId>>,
}

impl Shape {
    pub(super) fn new(dictionary: &Dictionary, parts: Vec<Part>, external: bool) -> Self {
        let entities: Vec<_> =
            parts.iter().map(|part| dictionary.entity_named(&part.keyword)).collect();
        let class = dictionary.class(&entities.iter().flatten().copied().collect::<Vec<_>>());
        let is_known = !entities.is_empty() && entities.iter().all(Option::is_some);
        let mut attributes = Vec::new();
        for (part, entity) in parts.iter().zip(entities) {
            let entity = entity.filter(|_| !class.has_unknown_slots);
            let expected =
                entity.map(|entity| expected(dictionary, entity, external)).unwrap_or_default();
            attributes.extend((0..part.arity).map(|index| expected.get(index).copied()));
        }
        let position = |origin| attributes.iter().position(|&attribute| attribute == Some(origin));
        let positions = class.explicit().iter().map(|member| position(member.origin)).collect();
        Self { parts, external, is_known, class, positions, attributes }
    }

    /// The keywords that Part 21 prescribes for a class, and whether they are a complex instance.
    pub(super) fn parts_of(dictionary: &Dictionary, class: &Class) -> (Vec<Part>, bool) {
        let external = class.leaves.len() > 1;
        let part = |&entity: &EntityId| Part {
            keyword: dictionary.keyword(NamedType::Entity(entity)).to_ascii_uppercase(),
            arity: expected(dictionary, entity, external).len(),
        };
        let entities = if external { &class.entities } else { &class.leaves };
        let mut parts: Vec<_> = entities.iter().map(part).collect();
        parts.sort_by(|a, b| a.keyword.cmp(&b.keyword));
        (parts, external)
    }

    /// Whether it has a keyword that starts with `!`, which no schema describes.
    pub(crate) fn is_user_defined(&self) -> bool {
        self.parts.iter().any(|part| part.keyword.starts_with('!'))
    }

    /// What is wrong with the keywords and the numbers of values. To seek near names takes time.
    pub(crate) fn faults(&self, dictionary: &Dictionary, suggests: bool) -> Vec<String> {
        let (mut faults, mut written) = (Vec::new(), Vec::new());
        for Part { keyword, arity } in &self.parts {
            let Some(entity) = dictionary.entity_named(keyword) else {
                if !keyword.starts_with('!') {
                    let hint =
                        if suggests { near_entity(dictionary, keyword) } else { String::new() };
                    faults
                        .push(format!("{keyword} is not an entity of {}{hint}", dictionary.name()));
                }
                continue;
            };
            let name = &dictionary[entity].names.declared;
            let attributes = expected(dictionary, entity, self.external);
            if written.contains(&entity) {
                faults.push(format!("{name} is listed twice"));
            } else if attributes.len() != *arity {
                faults.push(format!("{name} {}", wrong_count(dictionary, &attributes, *arity)));
            }
            written.push(entity);
        }
        if self.external {
            let missing = self.class.entities.iter().filter(|entity| !written.contains(entity));
            let name = |&entity: &EntityId| &dictionary[entity].names.declared;
            faults.extend(missing.map(|entity| {
                format!("the complex instance omits the supertype {}", name(entity))
            }));
        }
        faults
    }
}

fn near_entity(dictionary: &Dictionary, keyword: &str) -> String {
    if dictionary.type_named(keyword).is_some() {
        return "; it is a defined type".into();
    }
    let keywords: Vec<_> =
        dictionary.entities().filter_map(|(_, it)| it.names.keyword.as_deref()).collect();
    let keywords = keywords.iter().copied();
    match wording::suggestion(keyword, keywords.clone()) {
        none if none.is_empty() => short_name_hint(keyword, keywords),
        suggestion => suggestion,
    }
}

/// STEP makes a short name from up to six letters of the long one, in their order.
fn short_name_hint<'k>(keyword: &str, known: impl Iterator<Item = &'k str>) -> String {
    let abbreviates = |long: &&str| {
        let mut letters = long.bytes();
        let mut wanted = keyword.trim_end_matches(|c: char| c.is_ascii_digit()).bytes();
        wanted.next() == letters.next() && wanted.all(|letter| letters.any(|own| own == letter))
    };
    let has_few_vowels =
        keyword.bytes().skip(1).filter(|letter| b"AEIOU".contains(letter)).count() < 2;
    let candidates = known.filter(|_| (3..=6).contains(&keyword.len()) && has_few_vowels);
    match candidates.filter(abbreviates).min_by_key(|long| long.len()) {
        Some(long) => format!(
            "; it may be a short name, as of {long}, but the schema's documents list none such"
        ),
        None => String::new(),
    }
}

fn wrong_count(dictionary: &Dictionary, attributes: &[AttributeId], written: usize) -> String {
    let names: Vec<_> = attributes.iter().map(|&attribute| &*dictionary[attribute].name).collect();
    let plural = if names.len() == 1 { "" } else { "s" };
    let mut message = format!("takes {} attribute value{plural}, but has {written}", names.len());
    if written < names.len() {
        message += &format!(", so none is left for {}", wording::list(&names[written..], "and"));
    }
    if written > 0 && !names.is_empty() {
        message += &format!("; write ({})", names.join(", "));
    }
    message
}

/// The attributes whose values follow an entity's keyword.
fn expected(dictionary: &Dictionary, entity: EntityId, external: bool) -> Vec<AttributeId> {
    if external {
        dictionary.own_slots(entity).collect()
    } else {
        dictionary.simple_class(entity).explicit().iter().map(|member| member.origin).collect()
    }
}
