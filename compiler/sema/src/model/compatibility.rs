//! Whether some value could be of two types at once (clause 12.11).

use expressc_syntax::ast::SimpleType;

use super::{Expansion, Model, Type, TypeId};

/// Types can be recursive through aggregates. Past this many steps they are taken to be compatible.
const STEP_LIMIT: u32 = 64;

/// How closely two entities, or two enumerations, must match.
#[derive(Clone, Copy, PartialEq)]
enum Match {
    Related,
    SameKind,
}

impl Model {
    /// What a value of `ty` can be, with defined types and selects looked through. An extensible select
    /// also gives a generic type, for the items that some other schema may add.
    pub fn alternatives<'a>(&'a self, ty: &'a Type) -> &'a [Type] {
        match ty {
            Type::Either(alternatives) => alternatives,
            Type::Defined(id) => self[*id].alternatives.get_or_init(|| self.find_alternatives(*id)),
            _ => std::slice::from_ref(ty),
        }
    }

    #[cold]
    fn find_alternatives(&self, ty: TypeId) -> Vec<Type> {
        if self.is_declared_twice(ty.into()) {
            return vec![Type::UNKNOWN];
        }
        let Expansion { mut leaves, extensible } =
            self.expand(&Type::Defined(self.fundamental(ty)), &|_| true);
        if !extensible.is_empty() {
            let only_entities =
                extensible.iter().all(|&select| self.generic_entity_base(select).is_some());
            leaves.push(if only_entities { Type::GenericEntity(None) } else { Type::UNKNOWN });
        }
        // An empty select is reported where it is declared.
        if leaves.is_empty() { vec![Type::UNKNOWN] } else { leaves }
    }

    /// A type for a value that has one of `types`, or the unknown type if there are none.
    pub(crate) fn either(&self, types: impl IntoIterator<Item = Type>) -> Type {
        const WIDEST: usize = 16;
        let mut types = types.into_iter();
        let Some(first) = types.next() else { return Type::UNKNOWN };
        let mut others = types.filter(|other| *other != first).peekable();
        if others.peek().is_none() {
            return first.clone();
        }
        let mut leaves = self.alternatives(&first).to_vec();
        for other in others {
            for leaf in self.alternatives(&other) {
                if leaves.len() > WIDEST {
                    return Type::UNKNOWN;
                }
                leaves.extend((!leaves.contains(leaf)).then(|| leaf.clone()));
            }
        }
        if leaves.len() == 1 { leaves.swap_remove(0) } else { Type::Either(leaves.into()) }
    }

    /// Whether some value could be of both types.
    pub(crate) fn overlaps(&self, a: &Type, b: &Type) -> bool {
        self.overlap(a, b, Match::Related, &mut 0)
    }

    /// Whether some value could be of both types, if any two entities, and any two enumerations, were
    /// compatible.
    pub(crate) fn overlaps_in_kind(&self, a: &Type, b: &Type) -> bool {
        self.overlap(a, b, Match::SameKind, &mut 0)
    }

    fn overlap(&self, a: &Type, b: &Type, wanted: Match, steps: &mut u32) -> bool {
        *steps += 1;
        if a == b || *steps > STEP_LIMIT {
            return true;
        }
        let others = self.alternatives(b);
        self.alternatives(a).iter().any(|a| {
            others.iter().any(|b| match (a, b) {
                (Type::Generic(_), _) | (_, Type::Generic(_)) => true,
                (Type::Entity(a), Type::Entity(b)) => {
                    wanted == Match::SameKind || self.are_related(*a, *b)
                }
                (
                    Type::Entity(_) | Type::GenericEntity(_),
                    Type::Entity(_) | Type::GenericEntity(_),
                ) => true,
                (Type::Simple(a, _), Type::Simple(b, _)) => widest(*a) == widest(*b),
                (Type::Defined(a), Type::Defined(b)) => {
                    wanted == Match::SameKind || self.share_a_base(*a, *b)
                }
                (Type::Aggregate(a), Type::Aggregate(b)) => {
                    self.overlap(&a.element, &b.element, wanted, steps)
                }
                _ => false,
            })
        })
    }

    pub(crate) fn share_a_base(&self, a: TypeId, b: TypeId) -> bool {
        self.bases(a).last() == self.bases(b).last()
            || self.has_lost_items(a)
            || self.has_lost_items(b)
    }
}

/// The most general simple type that `simple` specialises.
fn widest(simple: SimpleType) -> SimpleType {
    match simple {
        SimpleType::Integer | SimpleType::Real => SimpleType::Number,
        SimpleType::Boolean => SimpleType::Logical,
        other => other,
    }
}
