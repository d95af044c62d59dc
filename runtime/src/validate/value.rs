//! Checks a stored value against its type.

use super::checker::Checker;
use crate::dictionary::{CodeOwner, NamedType, Type, TypeBody, TypeId, TypeSet};
use crate::store::{Cell, RecordId, State, Stored};
use crate::{Logical, wording};

/// A message quotes this many characters of a value, which may be a list of thousands.
const LONGEST_VALUE: usize = 60;

impl<'m> Checker<'m, '_> {
    /// Reports what is wrong with a value, and tells whether it is at least of the right kind.
    pub(super) fn check_value(&mut self, cell: Cell, ty: &'m Type) -> bool {
        let fits = self.check_as(cell, ty);
        if !fits {
            self.mismatch(cell, ty);
        }
        fits
    }

    /// A redeclaration narrows the values, but the first declaration decides how they are written.
    pub(super) fn in_redeclaration(&self) -> bool {
        self.store.dictionary[self.attribute].origin != self.attribute
    }

    /// False if the value is of the wrong kind, which is left to the caller to report.
    fn check_as(&mut self, cell: Cell, ty: &'m Type) -> bool {
        match (ty, self.store.heap.get(cell)) {
            (Type::Defined(ty), _) => return self.check_defined(cell, *ty),
            (Type::Entity(entity), Stored::Instance(id)) => {
                return self.refers_to(id, Some(NamedType::Entity(*entity)));
            }
            (Type::GenericEntity | Type::Generic, Stored::Instance(id)) => {
                return self.refers_to(id, None);
            }
            (Type::Aggregate(ty), Stored::List(items)) => self.check_aggregate(cell, items, ty),
            (Type::String(Some(width)), Stored::String(text)) => {
                self.check_width(width, text.chars().count(), "characters")
            }
            (Type::Binary(Some(width)), Stored::Binary(bits)) => {
                self.check_width(width, bits.len(), "bits")
            }
            (Type::Boolean, Stored::Item(item)) => return matches!(item, "T" | "F"),
            (Type::Logical, Stored::Item(item)) => return Logical::from_item(item).is_some(),
            (Type::Number, Stored::Integer(integer)) => {
                self.warn(|| format!("Part 21 writes a NUMBER as a real, so write `{integer}.`"));
            }
            (Type::Integer, Stored::Integer(_))
            | (Type::Real | Type::Number, Stored::Real(_))
            | (Type::String(None), Stored::String(_))
            | (Type::Binary(None), Stored::Binary(_))
            | (Type::Generic, _) => {}
            (Type::Real, Stored::Integer(_)) => return self.in_redeclaration(),
            (Type::Integer, Stored::Real(real)) => {
                return self.in_redeclaration() && real.fract() == 0.0;
            }
            (_, Stored::Typed(_, inner)) => {
                return self.in_redeclaration() && self.check_as(inner, ty);
            }
            _ => return false,
        }
        true
    }

    fn refers_to(&mut self, id: RecordId, ty: Option<NamedType>) -> bool {
        let record = self.store.record(id);
        match record.state {
            State::Missing => self.fault(&format!("#{} is not defined", record.number)),
            // Nothing is known of these, and the text that cannot be read has its own finding.
            State::External | State::Damaged => {}
            State::Defined if self.store.gap(id).is_some() => {}
            // If the schema of its section is missing, that section has a finding.
            State::Defined if record.is_foreign && self.store.class(id).leaves.is_empty() => {
                let supertypes = self.store.foreign_supertypes.get(&record.number);
                return ty.zip(supertypes).is_none_or(|(ty, supertypes)| {
                    let mut classes =
                        supertypes.iter().map(|&entity| self.store.dictionary.simple_class(entity));
                    classes.any(|class| class.types.contains(ty))
                });
            }
            // The unknown entity has a finding of its own, and may be a subtype of the one wanted.
            State::Defined
                if !self.store.shape(id).is_known && !self.store.shape(id).is_user_defined() => {}
            State::Defined => return ty.is_none_or(|ty| self.store.class(id).types.contains(ty)),
        }
        true
    }

    fn check_defined(&mut self, cell: Cell, ty: TypeId) -> bool {
        let dictionary = &self.store.dictionary;
        let fits = match (dictionary.base(ty), self.store.heap.get(cell)) {
            (TypeBody::Select(_), stored) => return self.check_select(cell, stored, ty),
            (_, Stored::Typed(symbol, inner)) => {
                let narrower = symbol.ty.and_then(|own| self.narrowed(own, ty));
                return narrower.is_some_and(|own| self.check_defined(inner, own));
            }
            (TypeBody::Enumeration(items), Stored::Item(item)) => {
                items.iter().any(|known| known == item)
            }
            (TypeBody::Enumeration(_), _) => false,
            (TypeBody::Underlying(underlying), _) => self.check_as(cell, underlying),
        };
        if fits && self.plan.options.rules {
            dictionary.chain(ty).for_each(|declaring| self.check_type_rules(cell, ty, declaring));
        }
        fits
    }

    /// The type to check a value against that is `written` with one type and redeclared as another.
    fn narrowed(&self, written: TypeId, wanted: TypeId) -> Option<TypeId> {
        let dictionary = &self.store.dictionary;

        // A type that the first declaration's select lacks has to go by the name of one that it has.
        let is_nameable = match *dictionary[dictionary[self.attribute].origin].ty.innermost() {
            Type::Defined(select) => {
                dictionary.type_set(wanted).contains(NamedType::Defined(select))
            }
            _ => true,
        };
        match self.in_redeclaration() {
            true if dictionary.builds_on(written, wanted) => Some(written),
            true if dictionary.builds_on(wanted, written) || !is_nameable => Some(wanted),
            _ => None,
        }
    }

    /// The type to check a value against that is `written` with a type, if the select admits it.
    fn member_for(&self, written: TypeId, select: TypeId) -> Option<TypeId> {
        let dictionary = &self.store.dictionary;
        if dictionary.type_set(written).contains(NamedType::Defined(select)) {
            return (!dictionary.is_select(written)).then_some(written);
        }
        dictionary.leaves(select).iter().find_map(|&leaf| match leaf {
            NamedType::Defined(member) => self.narrowed(written, member),
            NamedType::Entity(_) => None,
        })
    }

    fn check_type_rules(&mut self, cell: Cell, ty: TypeId, declaring: TypeId) {
        for rule in 0..self.store.dictionary[declaring].where_rules.len() {
            let detail = |this: &Self| {
                let value = this.store.display_value(&this.store.value(cell)).to_string();
                format!(
                    " by {}, which is {}",
                    this.place(),
                    wording::shortened(&value, LONGEST_VALUE)
                )
            };
            self.check_rule(
                CodeOwner::Type(declaring),
                rule,
                |evaluator| evaluator.load_defined(cell, ty),
                detail,
            );
        }
    }

    fn check_select(&mut self, cell: Cell, stored: Stored<'m>, select: TypeId) -> bool {
        let (dictionary, named) = (&self.store.dictionary, NamedType::Defined(select));
        let types = match stored {
            Stored::Instance(id) if !self.refers_to(id, Some(named)) => return false,
            Stored::Instance(id) => &self.store.class(id).types,
            Stored::Typed(symbol, inner)
                if let Some(renamed) = symbol.ty.filter(|&ty| dictionary.is_select(ty)) =>
            {
                return self.check_renamed_select(inner, renamed, select);
            }
            Stored::Typed(symbol, inner) => {
                let member = symbol.ty.and_then(|own| self.member_for(own, select));
                let Some(own) = member else { return false };
                if self.plan.options.warnings
                    && let Some(&outer) = dictionary.renamed_selects_around(own, select).first()
                {
                    let outer = dictionary.keyword(NamedType::Defined(outer));
                    let inner = &symbol.text;
                    self.warn(|| {
                        format!("{outer} renames a select, so Part 21 writes {outer}({inner}(…))")
                    });
                }
                if !self.check_defined(inner, own) {
                    self.mismatch(inner, &Type::Defined(own));
                    return true;
                }
                dictionary.type_set(own)
            }
            _ => return self.in_redeclaration(),
        };
        if types.contains(named) {
            self.check_select_rules(cell, types, select, &mut Vec::new());
        }
        true
    }

    /// A value that is written inside the name of a defined type that renames a select.
    fn check_renamed_select(&mut self, inner: Cell, renamed: TypeId, select: TypeId) -> bool {
        let dictionary = &self.store.dictionary;
        let is_member = dictionary.type_set(renamed).contains(NamedType::Defined(select))
            && !dictionary.builds_on(renamed, select)
            && matches!(dictionary[renamed].body, TypeBody::Underlying(_));
        if !is_member {
            // The first declaration decides the names, and a redeclaration only the values.
            return self.in_redeclaration() && self.check_defined(inner, select);
        }
        if !self.check_defined(inner, renamed) {
            self.mismatch(inner, &Type::Defined(renamed));
        } else if self.plan.options.rules {
            dictionary
                .chain(select)
                .for_each(|declaring| self.check_type_rules(inner, select, declaring));
        }
        true
    }

    /// Checks the rules of a select, and those of nested selects along some path to the value.
    fn check_select_rules(
        &mut self,
        cell: Cell,
        types: &TypeSet,
        select: TypeId,
        visited: &mut Vec<TypeId>,
    ) {
        if !self.plan.selects_with_rules.contains(&select) {
            return;
        }
        let dictionary = &self.store.dictionary;
        visited.push(select);
        self.check_type_rules(cell, select, select);
        let (before, mut first_faults) = (self.findings.len(), None);
        for member in dictionary.members(select).filter(|&member| types.contains(member)) {
            match member {
                NamedType::Defined(nested) if visited.contains(&nested) => continue,
                NamedType::Defined(nested) if dictionary.is_select(nested) => {
                    self.check_select_rules(cell, types, nested, visited)
                }
                _ => {}
            }
            if self.findings.len() == before {
                return;
            }
            first_faults.get_or_insert(self.findings.split_off(before));
        }
        self.findings.extend(first_faults.unwrap_or_default());
    }
}
