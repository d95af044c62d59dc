//! Checks a stored value against its type.

use super::instance::Checker;
use super::range;
use crate::dictionary::{
    AggregateKind, AggregateType, NamedType, Type, TypeBody, TypeId, TypeSet, Width,
};
use crate::eval::Stop;
use crate::store::{Cell, State, Stored};
use crate::{InstanceId, Logical};

impl<'m> Checker<'m, '_> {
    /// Reports what is wrong with a value, and tells whether it is at least of the right kind.
    pub(super) fn check_value(&mut self, cell: Cell, ty: &'m Type) -> bool {
        let fits = self.check_as(cell, ty);
        if !fits {
            self.mismatch(cell, ty);
        }
        fits
    }

    fn mismatch(&mut self, cell: Cell, ty: &Type) {
        let dictionary = &self.store.dictionary;
        if dictionary.has_unknown_domain(ty) {
            let reason = format!(
                "an error in the schema leaves open what {} holds",
                dictionary.type_name(ty)
            );
            return self.unevaluated("the value", &Stop::Gap(reason.into()));
        }
        let is_select = matches!(*ty, Type::Defined(ty) if dictionary.is_select(ty));
        let hint = match self.store.heap.get(cell) {
            Stored::Typed(symbol, _) if symbol.ty.is_none() => ", which is no type of the schema",
            Stored::Typed(..) | Stored::Instance(_) if is_select => {
                ", which the select does not list"
            }
            Stored::Typed(..) => "; only a value of a select is written with its type",
            Stored::Unset | Stored::Derived | Stored::Instance(_) => "",
            _ if is_select => "; a value of a select is written with its type, as in TYPE(…)",
            Stored::Integer(_) if matches!(self.underlying(ty), Type::Real) => {
                "; a real needs a decimal point"
            }
            _ => "",
        };
        let message = self.store.mismatch(&dictionary.type_name(ty), &self.store.heap.value(cell));
        self.fault(&(message + hint));
    }

    fn underlying<'a>(&'a self, ty: &'a Type) -> &'a Type {
        match ty {
            Type::Defined(id)
                if let TypeBody::Underlying(base) = self.store.dictionary.base(*id) =>
            {
                base
            }
            _ => ty,
        }
    }

    /// A redeclaration narrows the values, but the first declaration decides how they are written.
    fn in_redeclaration(&self) -> bool {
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
            (Type::Integer | Type::Number, Stored::Integer(_))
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

    fn refers_to(&mut self, id: InstanceId, ty: Option<NamedType>) -> bool {
        let record = self.store.record(id);
        match record.state {
            State::Missing => self.fault(&format!("#{} is not defined", record.number)),
            // Nothing is known of these, and the text that cannot be read has its own finding.
            State::External | State::Damaged => {}
            State::Defined if self.store.gap(id).is_some() => {}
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
            (TypeBody::Enumeration(items), Stored::Item(item)) => items.iter().any(|it| it == item),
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
        let builds_on = |ty, base| dictionary.chain(ty).any(|it| it == base);
        // A type that the first declaration's select lacks has to go by the name of one that it has.
        let is_nameable = match *dictionary[dictionary[self.attribute].origin].ty.innermost() {
            Type::Defined(select) => {
                dictionary.type_set(wanted).contains(NamedType::Defined(select))
            }
            _ => true,
        };
        match self.in_redeclaration() {
            true if builds_on(written, wanted) => Some(written),
            true if builds_on(wanted, written) || !is_nameable => Some(wanted),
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
        for rule in &self.store.dictionary[declaring].where_rules {
            let detail = |this: &Self| {
                let value = this.store.display_value(&this.store.heap.value(cell)).to_string();
                let more = if value.len() > 60 { "…" } else { "" };
                format!(" by {}, which is {value:.60}{more}", this.place())
            };
            self.check_rule(rule, |evaluator| evaluator.load_defined(cell, ty), detail);
        }
    }

    fn check_select(&mut self, cell: Cell, stored: Stored<'m>, select: TypeId) -> bool {
        let (dictionary, named) = (&self.store.dictionary, NamedType::Defined(select));
        let types = match stored {
            Stored::Instance(id) if !self.refers_to(id, Some(named)) => return false,
            Stored::Instance(id) => &self.store.class(id).types,
            Stored::Typed(symbol, inner) => {
                let member = symbol.ty.and_then(|own| self.member_for(own, select));
                let Some(own) = member else { return false };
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

    fn check_width(&mut self, width: &'m Width, length: usize, unit: &str) {
        let Some(most) = self.bound(&width.value) else { return };
        let least = if width.fixed { most } else { 0 };
        if !(least..=most).contains(&(length as i64)) {
            self.fault(&format!("expected {} {unit}, found {length}", range(least, Some(most))));
        }
    }

    fn check_aggregate(&mut self, cell: Cell, items: &[Cell], ty: &'m AggregateType) {
        let (least, most) = match (ty.kind, self.bound(&ty.low), self.bound(&ty.high)) {
            (AggregateKind::Array, Some(low), Some(high)) => {
                let size = high.saturating_sub(low).saturating_add(1);
                (size, Some(size))
            }
            (AggregateKind::Array, ..) => (0, None),
            (_, low, high) => (low.unwrap_or(0), high),
        };
        if !(least..=most.unwrap_or(i64::MAX)).contains(&(items.len() as i64)) {
            self.fault(&format!(
                "the {} needs {} elements, but has {}",
                ty.kind.keyword(),
                range(least, most),
                items.len()
            ));
        }
        for (at, &item) in items.iter().enumerate() {
            if item != Cell::UNSET || !ty.optional {
                self.path.push(at);
                self.check_value(item, &ty.element);
                self.path.pop();
            }
        }
        if items.len() > 1 && (ty.unique || ty.kind == AggregateKind::Set) {
            self.check_distinct(cell, ty.kind);
        }
    }

    fn check_distinct(&mut self, cell: Cell, kind: AggregateKind) {
        self.evaluator.renew(self.store.population_steps());
        let duplicates = self.evaluator.load(cell, &Type::Generic).and_then(|value| {
            self.evaluator.duplicates(value.aggregate().map_or(&[], |it| it.items()), 1)
        });
        match duplicates.as_deref() {
            Ok([]) => {}
            Ok([(later, earlier), ..]) => {
                let why = if kind == AggregateKind::Set {
                    "a SET holds each once"
                } else {
                    "they must be UNIQUE"
                };
                self.fault(&format!(
                    "elements {} and {} are the same, but {why}",
                    earlier + 1,
                    later + 1
                ));
            }
            Err(stop) => self.unevaluated("the uniqueness of the elements", stop),
        }
    }
}
