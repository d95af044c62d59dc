//! Where the declarations of an interfaced schema lie in the dictionary of a schema that interfaces it.
//!
//! Generated code knows each declaration by its id in its own dictionary. To work on the store of a
//! larger schema it needs the ids there. Both dictionaries list the declarations of each schema with a
//! digest of their text. If those lists agree, then they pair the ids, and the attributes of an entity
//! pair by position. If they do not, the two were made from different versions.
//!
//! Say `Time_interval` is entity 0 in the crate of its module, and entity 412 in a large ARM. A view of the
//! large store then reads the handle's entity 0 as 412, and its second attribute as the second of 412.

use std::any;
use std::sync::Arc;

use super::codec::Codec;
use super::{
    AlgorithmId, AttributeId, ConstantId, DeclarationVersion, Dictionary, EntityId, Item,
    NamedType, SchemaVersion, TypeBody, TypeId,
};
use crate::hash::Map;
use crate::{Error, wording};

/// A message names this many differences.
const DIFFERENCES_SHOWN: usize = 3;

pub(crate) struct Embedding {
    /// The dictionary of the interfaced schema.
    pub(crate) inner: Arc<Dictionary>,
    /// `None` if both dictionaries are the same.
    ids: Option<Ids>,
}

/// The outer id for each inner one. An interface of single items, or by USE alone, leaves some out.
struct Ids {
    entities: Vec<Option<EntityId>>,
    attributes: Vec<Option<AttributeId>>,
    types: Vec<Option<TypeId>>,
    constants: Vec<Option<ConstantId>>,
    algorithms: Vec<Option<AlgorithmId>>,
}

macro_rules! outer_ids {
    ($($method:ident: $id:ident in $list:ident,)*) => {$(
        #[inline]
        pub(crate) fn $method(&self, id: $id) -> Option<$id> {
            self.ids.as_ref().map_or(Some(id), |ids| ids.$list[id.index()])
        }
    )*};
}

impl Dictionary {
    /// How the schema that the Rust type `key` marks lies in this one. It is worked out once.
    #[inline]
    pub(crate) fn embedding(
        &self,
        key: any::TypeId,
        inner: fn() -> Arc<Dictionary>,
    ) -> Result<&Embedding, &Error> {
        self.embeddings.get_or_insert_with(key, || Embedding::new(inner(), self)).as_ref()
    }

    fn has_declarations_of(&self, other: &Self) -> bool {
        let stored = |dictionary: &Self| {
            let mut bytes = Vec::new();
            dictionary.declarations.encode(&mut bytes);
            bytes
        };
        std::ptr::eq(self, other) || self.name() == other.name() && stored(self) == stored(other)
    }
}

impl Embedding {
    fn new(inner: Arc<Dictionary>, outer: &Dictionary) -> Result<Self, Error> {
        if outer.has_declarations_of(&inner) {
            return Ok(Self { inner, ids: None });
        }
        let ids = Ids::new(&inner, outer).map_err(|reason| {
            Error::NoView(format!(
                "a model of {} has no view as {}: {reason}",
                outer.name(),
                inner.name()
            ))
        })?;
        Ok(Self { inner, ids: Some(ids) })
    }

    #[inline]
    pub(crate) fn is_identity(&self) -> bool {
        self.ids.is_none()
    }

    outer_ids! {
        entity: EntityId in entities,
        attribute: AttributeId in attributes,
        ty: TypeId in types,
        constant: ConstantId in constants,
        algorithm: AlgorithmId in algorithms,
    }

    #[inline]
    pub(crate) fn named_type(&self, ty: NamedType) -> Option<NamedType> {
        match ty {
            NamedType::Entity(entity) => self.entity(entity).map(NamedType::Entity),
            NamedType::Defined(ty) => self.ty(ty).map(NamedType::Defined),
        }
    }
}

impl Ids {
    fn new(inner: &Dictionary, outer: &Dictionary) -> Result<Self, String> {
        let all = &inner.declarations;
        let mut ids = Self {
            entities: vec![None; all.entities.len()],
            attributes: vec![None; all.attributes.len()],
            types: vec![None; all.types.len()],
            constants: vec![None; all.constants.len()],
            algorithms: vec![None; all.algorithms.len()],
        };
        let imported: Map<_, _> =
            schemas(outer)?.iter().map(|it| (it.name.to_ascii_uppercase(), it)).collect();
        for ours in schemas(inner)? {
            let theirs = imported.get(&ours.name.to_ascii_uppercase());
            let theirs = theirs.ok_or_else(|| format!("it does not interface {}", ours.name))?;
            let pairs = paired(ours, theirs);
            let differences: Vec<_> =
                pairs.iter().filter_map(|&pair| difference(pair, inner, outer)).collect();
            if !differences.is_empty() || ours.interfaces != theirs.interfaces {
                return Err(other_version(&ours.name, &differences));
            }
            for (ours, theirs) in
                pairs.into_iter().filter_map(|pair| pair.inner?.item.zip(pair.outer?.item))
            {
                ids.pair(ours, theirs, inner, outer);
            }
        }
        Ok(ids)
    }

    fn pair(&mut self, ours: Item, theirs: Item, inner: &Dictionary, outer: &Dictionary) {
        match (ours, theirs) {
            (Item::Entity(ours), Item::Entity(theirs)) => {
                self.entities[ours.index()] = Some(theirs);
                for (ours, &theirs) in inner[ours].attributes.iter().zip(&outer[theirs].attributes)
                {
                    self.attributes[ours.index()] = Some(theirs);
                }
            }
            (Item::Type(ours), Item::Type(theirs)) => self.types[ours.index()] = Some(theirs),
            (Item::Constant(ours), Item::Constant(theirs)) => {
                self.constants[ours.index()] = Some(theirs)
            }
            (Item::Algorithm(ours), Item::Algorithm(theirs)) => {
                self.algorithms[ours.index()] = Some(theirs)
            }
            _ => {}
        }
    }
}

fn schemas(dictionary: &Dictionary) -> Result<&[SchemaVersion], String> {
    let missing = || {
        format!("the code for {} is from an older expressc; generate it again", dictionary.name())
    };
    dictionary.provenance.as_ref().map(|provenance| &*provenance.schemas).ok_or_else(missing)
}

/// The declarations of one name in the two versions of a schema.
#[derive(Clone, Copy)]
struct Pair<'d> {
    inner: Option<&'d DeclarationVersion>,
    outer: Option<&'d DeclarationVersion>,
}

fn paired<'d>(inner: &'d SchemaVersion, outer: &'d SchemaVersion) -> Vec<Pair<'d>> {
    let key = |declaration: &DeclarationVersion| declaration.name.to_ascii_uppercase();
    let mut unpaired: Map<_, _> = outer.declarations.iter().map(|it| (key(it), it)).collect();
    let ours = inner
        .declarations
        .iter()
        .map(|it| Pair { inner: Some(it), outer: unpaired.remove(&key(it)) });
    let mut pairs: Vec<_> = ours.collect();
    let others = outer.declarations.iter().filter(|it| unpaired.contains_key(&key(it)));
    pairs.extend(others.map(|it| Pair { inner: None, outer: Some(it) }));
    pairs
}

fn other_version(schema: &str, differences: &[String]) -> String {
    let mut shown: Vec<_> =
        differences.iter().take(DIFFERENCES_SHOWN).map(String::as_str).collect();
    let more = format!("{} more", differences.len() - shown.len());
    shown.extend((differences.len() > shown.len()).then_some(&*more));
    shown.extend(differences.is_empty().then_some("its USE FROM or REFERENCE FROM differs"));
    format!("they have different versions of {schema}: {}", wording::list(&shown, "and"))
}

const ONLY_INNER: &str = "is only in the view's";
const ONLY_OUTER: &str = "is only in the model's";

fn difference(pair: Pair<'_>, inner: &Dictionary, outer: &Dictionary) -> Option<String> {
    let (ours, theirs) = match (pair.inner, pair.outer) {
        (Some(ours), Some(theirs)) => (ours, theirs),
        (Some(ours), None) => return Some(format!("{} {ONLY_INNER}", ours.name)),
        (None, theirs) => return Some(format!("{} {ONLY_OUTER}", theirs?.name)),
    };
    (ours.digest != theirs.digest).then(|| {
        let items = ours.item.zip(theirs.item);
        let detail = items
            .and_then(|(ours, theirs)| part_difference(&parts(inner, ours), &parts(outer, theirs)));
        detail.unwrap_or_else(|| format!("{} differs", ours.name))
    })
}

/// An attribute, a rule or an underlying type.
struct Part {
    name: String,
    form: String,
}

fn part_difference(inner: &[Part], outer: &[Part]) -> Option<String> {
    let namesake = |part: &Part, others: &[Part]| {
        others.iter().position(|other| other.name.eq_ignore_ascii_case(&part.name))
    };
    let changed = inner.iter().find_map(|part| match namesake(part, outer).map(|at| &outer[at]) {
        None => Some(format!("{} {ONLY_INNER}", part.name)),
        Some(other) if other.form.eq_ignore_ascii_case(&part.form) => None,
        Some(other) => Some(format!(
            "{} is `{}` in the view's but `{}` in the model's",
            part.name, part.form, other.form
        )),
    });
    let added = || outer.iter().find(|part| namesake(part, inner).is_none());
    changed.or_else(|| added().map(|part| format!("{} {ONLY_OUTER}", part.name)))
}

fn parts(dictionary: &Dictionary, item: Item) -> Vec<Part> {
    let rule = |name: &str, text: &str| {
        let words: Vec<_> = text.split_whitespace().collect();
        Part { name: name.into(), form: words.join(" ") }
    };
    let attribute = |&id: &AttributeId| {
        let mark = if dictionary[id].kind.is_optional() { "OPTIONAL " } else { "" };
        Part {
            name: dictionary.attribute_name(id),
            form: format!("{mark}{}", dictionary.type_name(&dictionary[id].ty)),
        }
    };
    match item {
        Item::Entity(id) => {
            let entity = &dictionary[id];
            let unique = entity.unique_rules.iter().map(|it| rule(&it.name, &it.text));
            let rules = unique.chain(entity.where_rules.iter().map(|it| rule(&it.name, &it.text)));
            entity.attributes.iter().map(attribute).chain(rules).collect()
        }
        // The domain of a select or an enumeration differs between views even in one version.
        Item::Type(id) => {
            let ty = &dictionary[id];
            let underlying = match &ty.body {
                TypeBody::Underlying(underlying) => {
                    Some(rule(&ty.names.declared, &dictionary.type_name(underlying)))
                }
                _ => None,
            };
            underlying
                .into_iter()
                .chain(ty.where_rules.iter().map(|it| rule(&it.name, &it.text)))
                .collect()
        }
        Item::Constant(_) | Item::Algorithm(_) => Vec::new(),
    }
}
