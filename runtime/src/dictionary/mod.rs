//! One view of a schema in the form that the runtime works from.
//!
//! The compiler builds it and generated crates embed it. Only its stored form is stable.

mod class;
mod code;
pub(crate) mod codec;
mod compiled;
mod declarations;
mod embedding;
mod gaps;
mod legality;
mod names;
mod provenance;
mod supplement;
mod traversal;
mod type_set;

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

pub use self::class::{Access, Class, Member};
pub use self::code::*;
use self::codec::Codec;
use self::compiled::Compiled;
pub(crate) use self::compiled::{
    CycleCheck, Join, Neighbours, Operand, Probe, QueryParts, Strategy, Walk, compares,
};
pub use self::compiled::{Query, Shortcut};
pub use self::declarations::*;
pub(crate) use self::embedding::Embedding;
pub use self::gaps::Gaps;
pub use self::legality::Illegal;
use self::names::NameIndex;
pub use self::provenance::{DeclarationVersion, Item, Provenance, SchemaVersion};
pub use self::supplement::{CodeOwner, Supplement};
pub(crate) use self::traversal::any_expression;
pub use self::traversal::for_each_statement;
pub(crate) use self::type_set::TypeSet;
use crate::Error;
use crate::hash::Map;
use crate::once_map::OnceMap;

const MAGIC: &[u8] = b"EXPRESS dictionary\0";

/// The version of the stored form that this release writes.
pub const FORMAT_VERSION: u32 = 1;

/// The types, attributes, constraints and algorithms of a schema and of all that it interfaces.
pub struct Dictionary {
    declarations: Declarations,
    gaps: Gaps,
    supplement: Option<Supplement>,
    provenance: Option<Provenance>,
    /// By the Rust type that marks an interfaced schema.
    embeddings: OnceMap<std::any::TypeId, Result<Embedding, Error>>,
    compiled: Compiled,
    /// By first declaration: whether the attribute is explicit, and some subtype derives it.
    is_derived_by_subtype: Vec<bool>,
    /// Whether some defined type renames a select.
    has_renamed_selects: bool,
    names: NameIndex,
    /// The selects that list each type. A defined type over a select counts as listing it.
    listed_by: Map<NamedType, Vec<TypeId>>,
    direct_subtypes: OnceLock<Vec<Vec<EntityId>>>,
    type_sets: Vec<OnceLock<TypeSet>>,
    leaves: Vec<OnceLock<Vec<NamedType>>>,
    simple_classes: Vec<OnceLock<Arc<Class>>>,
    complex_classes: Mutex<Map<Vec<EntityId>, Arc<Class>>>,
}

impl Dictionary {
    #[doc(hidden)]
    pub fn new(declarations: Declarations) -> Self {
        Self::with_supplement(declarations, None)
    }

    #[doc(hidden)]
    pub fn with_supplement(declarations: Declarations, supplement: Option<Supplement>) -> Self {
        let aliases = supplement.as_ref().map_or(&[][..], |supplement| &supplement.aliases);
        let mut dictionary = Self {
            names: NameIndex::new(&declarations, aliases),
            supplement,
            provenance: None,
            embeddings: OnceMap::default(),
            compiled: Compiled::new(&declarations),
            is_derived_by_subtype: derived_by_subtypes(&declarations),
            has_renamed_selects: false,
            listed_by: Map::default(),
            direct_subtypes: OnceLock::new(),
            type_sets: declarations.types.iter().map(|_| OnceLock::new()).collect(),
            leaves: declarations.types.iter().map(|_| OnceLock::new()).collect(),
            simple_classes: declarations.entities.iter().map(|_| OnceLock::new()).collect(),
            complex_classes: Mutex::default(),
            gaps: Gaps::default(),
            declarations,
        };
        let mut listed_by = Map::<_, Vec<_>>::default();
        for (select, _) in dictionary.types() {
            for member in dictionary.members(select) {
                listed_by.entry(member).or_default().push(select);
            }
        }
        dictionary.listed_by = listed_by;
        let has_renamed_selects = dictionary.types().any(|(ty, _)| dictionary.renames_select(ty));
        dictionary.has_renamed_selects = has_renamed_selects;
        dictionary
    }

    /// The name of the schema.
    pub fn name(&self) -> &str {
        &self.declarations.name
    }

    /// The stored form, which every later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        FORMAT_VERSION.encode(&mut bytes);
        self.declarations.encode(&mut bytes);
        if self.has_gaps() || self.supplement.is_some() {
            self.gaps.encode(&mut bytes);
        }
        if let Some(supplement) = &self.supplement {
            supplement.encode(&mut bytes);
            self.provenance.iter().for_each(|provenance| provenance.encode(&mut bytes));
        }
        bytes
    }

    /// Reads what [`Dictionary::to_bytes`] wrote. The bytes are trusted as program text is.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut input = bytes.strip_prefix(MAGIC).ok_or_else(damaged)?;
        match u32::decode(&mut input).ok_or_else(damaged)? {
            FORMAT_VERSION => {
                let declarations = Declarations::decode(&mut input).ok_or_else(damaged)?;
                let gaps = decode_if_any(&mut input)?.unwrap_or_default();
                let supplement = decode_if_any(&mut input)?;
                let provenance = decode_if_any(&mut input)?;
                Ok(Self { gaps, provenance, ..Self::with_supplement(declarations, supplement) })
            }
            other => Err(Error::Dictionary(format!(
                "it has format {other}, and this runtime reads format {FORMAT_VERSION}"
            ))),
        }
    }

    /// The entities that name `entity` after SUBTYPE OF, in alphabetical order.
    #[doc(hidden)]
    pub fn subtypes(&self, entity: EntityId) -> &[EntityId] {
        let all = self.direct_subtypes.get_or_init(|| {
            let mut entities: Vec<_> = self.entities().collect();
            entities.sort_by_cached_key(|(_, entity)| entity.names.declared.to_ascii_lowercase());
            let mut all = vec![Vec::new(); entities.len()];
            for (subtype, declaration) in entities {
                declaration.supertypes.iter().for_each(|above| all[above.index()].push(subtype));
            }
            all
        });
        &all[entity.index()]
    }

    /// The type itself, and then each defined type that it is built on.
    #[doc(hidden)]
    pub fn chain(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |&ty| match self[ty].body {
            TypeBody::Underlying(Type::Defined(next)) => Some(next),
            _ => None,
        })
    }

    /// Whether `ty` is `base`, or is built on it.
    pub(crate) fn builds_on(&self, ty: TypeId, base: TypeId) -> bool {
        self.chain(ty).any(|step| step == base)
    }

    /// What a defined type is in the end.
    #[doc(hidden)]
    #[inline]
    pub fn base(&self, ty: TypeId) -> &TypeBody {
        &self[self.chain(ty).last().unwrap_or(ty)].body
    }

    #[doc(hidden)]
    pub fn is_select(&self, ty: TypeId) -> bool {
        matches!(self.base(ty), TypeBody::Select(_))
    }

    /// The aggregate that a type is, under any names.
    #[inline]
    #[doc(hidden)]
    pub fn aggregate_type<'a>(&'a self, ty: &'a Type) -> Option<&'a AggregateType> {
        match ty {
            Type::Aggregate(aggregate) => Some(aggregate),
            Type::Defined(ty)
                if let TypeBody::Underlying(Type::Aggregate(aggregate)) = self.base(*ty) =>
            {
                Some(aggregate)
            }
            _ => None,
        }
    }

    #[inline]
    #[doc(hidden)]
    pub fn is_derived_by_subtype(&self, origin: AttributeId) -> bool {
        self.is_derived_by_subtype[origin.index()]
    }

    fn renames_select(&self, ty: TypeId) -> bool {
        matches!(self[ty].body, TypeBody::Underlying(_)) && self.is_select(ty)
    }

    /// The names that Part 21 writes around a value of type `member` in a `select`, outermost first:
    /// those of the defined types on the way to it that rename a select. The way with the fewest wins.
    pub(crate) fn renamed_selects_around(&self, member: TypeId, select: TypeId) -> Vec<TypeId> {
        let is_listed = |listed: &[NamedType]| listed.contains(&NamedType::Defined(member));
        if !self.has_renamed_selects
            || matches!(self.base(select), TypeBody::Select(listed) if is_listed(listed))
        {
            return Vec::new();
        }
        let (types, mut seen) = (self.type_set(member), crate::hash::Set::default());
        let mut ways = VecDeque::from([(select, Vec::new())]);
        while let Some((select, around)) = ways.pop_front() {
            let TypeBody::Select(listed) = self.base(select) else { return around };
            if select == member {
                return Vec::new();
            } else if !seen.insert(select) {
                continue;
            }
            for next in
                listed.iter().filter(|&&ty| types.contains(ty)).filter_map(|ty| ty.defined())
            {
                if next == member {
                    return around;
                } else if self.renames_select(next) {
                    ways.push_back((next, [&around[..], &[next]].concat()));
                } else {
                    ways.push_front((next, around.clone()));
                }
            }
        }
        Vec::new()
    }

    /// What a select lists, or the select that a defined type renames.
    pub(crate) fn members(&self, ty: TypeId) -> impl Iterator<Item = NamedType> {
        let (listed, renamed) = match &self[ty].body {
            TypeBody::Select(members) => (&members[..], None),
            &TypeBody::Underlying(Type::Defined(next)) if self.is_select(next) => {
                (&[][..], Some(NamedType::Defined(next)))
            }
            _ => (&[][..], None),
        };
        listed.iter().copied().chain(renamed)
    }

    /// The entities and the defined types other than selects that a select admits, in order.
    #[doc(hidden)]
    pub fn leaves(&self, select: TypeId) -> &[NamedType] {
        self.leaves[select.index()].get_or_init(|| self.find_leaves(select))
    }

    fn find_leaves(&self, select: TypeId) -> Vec<NamedType> {
        let mut seen = crate::hash::Set::default();
        let (mut leaves, mut pending) = (Vec::new(), vec![NamedType::Defined(select)]);
        while let Some(next) = pending.pop() {
            match next {
                _ if !seen.insert(next) => {}
                NamedType::Defined(ty) if self.is_select(ty) => {
                    let start = pending.len();
                    pending.extend(self.members(ty));
                    pending[start..].reverse();
                }
                leaf => leaves.push(leaf),
            }
        }
        leaves
    }

    /// `Entity.attribute`
    #[doc(hidden)]
    pub fn attribute_name(&self, attribute: AttributeId) -> String {
        let attribute = &self[attribute];
        format!("{}.{}", self[attribute.owner].names.declared, attribute.name)
    }

    /// A type as a schema would write it, without bounds.
    pub(crate) fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "INTEGER".into(),
            Type::Real => "REAL".into(),
            Type::Number => "NUMBER".into(),
            Type::Boolean => "BOOLEAN".into(),
            Type::Logical => "LOGICAL".into(),
            Type::String(_) => "STRING".into(),
            Type::Binary(_) => "BINARY".into(),
            Type::Generic => "GENERIC".into(),
            Type::GenericEntity => "GENERIC_ENTITY".into(),
            Type::Entity(entity) => self[*entity].names.declared.clone(),
            Type::Defined(ty) => self[*ty].names.declared.clone(),
            Type::Aggregate(aggregate) => {
                format!("{} OF {}", aggregate.kind.keyword(), self.type_name(&aggregate.element))
            }
        }
    }
}

/// A part of the stored form that may be absent from its end.
fn decode_if_any<T: Codec>(input: &mut &[u8]) -> Result<Option<T>, Error> {
    (!input.is_empty()).then(|| T::decode(input).ok_or_else(damaged)).transpose()
}

fn damaged() -> Error {
    Error::Dictionary("it is damaged".into())
}

fn derived_by_subtypes(declarations: &Declarations) -> Vec<bool> {
    let attributes = &declarations.attributes;
    let mut derived = vec![false; attributes.len()];
    for attribute in attributes {
        let origin = attribute.origin.index();
        derived[origin] |= matches!(attribute.kind, AttributeKind::Derived(_))
            && matches!(attributes[origin].kind, AttributeKind::Explicit(_));
    }
    derived
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Dictionary").field(&self.name()).finish()
    }
}
