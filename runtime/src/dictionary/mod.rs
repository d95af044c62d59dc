//! One view of a schema in the form that the runtime works from.
//!
//! The compiler builds it and generated crates embed it. Only its stored form is stable.

mod class;
mod code;
mod codec;
mod declarations;
mod gaps;
mod legality;
mod names;
mod type_set;

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

pub(crate) use self::class::{Access, Class, Member};
pub use self::code::*;
use self::codec::Codec;
pub use self::declarations::*;
pub use self::gaps::Gaps;
use self::names::NameIndex;
pub(crate) use self::type_set::TypeSet;
use crate::Error;
use crate::hash::Map;

const MAGIC: &[u8] = b"EXPRESS dictionary\0";

/// The version of the stored form that this release writes.
pub const FORMAT_VERSION: u32 = 1;

/// The types, attributes, constraints and algorithms of a schema and of all that it interfaces.
pub struct Dictionary {
    declarations: Declarations,
    gaps: Gaps,
    names: NameIndex,
    /// The selects that list each type. A defined type over a select counts as listing it.
    listed_by: Map<NamedType, Vec<TypeId>>,
    type_sets: Vec<OnceLock<TypeSet>>,
    leaves: Vec<OnceLock<Vec<NamedType>>>,
    simple_classes: Vec<OnceLock<Arc<Class>>>,
    complex_classes: Mutex<Map<Vec<EntityId>, Arc<Class>>>,
}

impl Dictionary {
    #[doc(hidden)]
    pub fn new(declarations: Declarations) -> Self {
        let mut dictionary = Self {
            names: NameIndex::new(&declarations),
            listed_by: Map::default(),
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
        if self.has_gaps() {
            self.gaps.encode(&mut bytes);
        }
        bytes
    }

    /// Reads what [`Dictionary::to_bytes`] wrote. The bytes are trusted as program text is.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = || Error::Dictionary("it is damaged".into());
        let mut input = bytes.strip_prefix(MAGIC).ok_or_else(damaged)?;
        match u32::decode(&mut input).ok_or_else(damaged)? {
            FORMAT_VERSION => {
                let declarations = Declarations::decode(&mut input).ok_or_else(damaged)?;
                let gaps =
                    if input.is_empty() { Some(Gaps::default()) } else { Gaps::decode(&mut input) };
                Ok(Self::new(declarations).with_gaps(gaps.ok_or_else(damaged)?))
            }
            other => Err(Error::Dictionary(format!(
                "it has format {other}, and this runtime reads format {FORMAT_VERSION}"
            ))),
        }
    }

    /// The type itself, and then each defined type that it is built on.
    pub(crate) fn chain(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |&ty| match self[ty].body {
            TypeBody::Underlying(Type::Defined(next)) => Some(next),
            _ => None,
        })
    }

    /// What a defined type is in the end.
    #[doc(hidden)]
    pub fn base(&self, ty: TypeId) -> &TypeBody {
        &self[self.chain(ty).last().unwrap_or(ty)].body
    }

    pub(crate) fn is_select(&self, ty: TypeId) -> bool {
        matches!(self.base(ty), TypeBody::Select(_))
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
    pub(crate) fn attribute_name(&self, attribute: AttributeId) -> String {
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
            Type::Aggregate(it) => {
                format!("{} OF {}", it.kind.keyword(), self.type_name(&it.element))
            }
        }
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Dictionary").field(&self.name()).finish()
    }
}
