//! TYPEOF, USEDIN and ROLESOF.

use super::{Aggregate, Data, Evaluator, Outcome, Stop, Val};
use crate::Logical;
use crate::dictionary::{
    Access, AggregateKind, AttributeKind, Expr, NamedType, Role, RoleName, TypeName, TypeSet,
};
use crate::store::Use;

/// The simple and aggregate types that a value belongs to.
fn built_in_names(value: &Val<'_>) -> &'static [&'static str] {
    match &value.data {
        Data::Logical(Logical::Unknown) => &["LOGICAL"],
        Data::Logical(_) => &["BOOLEAN", "LOGICAL"],
        Data::Integer(_) => &["INTEGER", "REAL", "NUMBER"],
        Data::Real(_) => &["REAL", "NUMBER"],
        Data::String(_) => &["STRING"],
        Data::Binary(_) => &["BINARY"],
        Data::Aggregate(aggregate) => match aggregate.kind {
            AggregateKind::Array => &["ARRAY"],
            AggregateKind::Bag => &["BAG"],
            AggregateKind::List | AggregateKind::Any => &["LIST"],
            AggregateKind::Set => &["SET"],
        },
        Data::Indeterminate | Data::Item(_) | Data::Instance(_) | Data::Built(_) => &[],
    }
}

impl<'m> Evaluator<'m> {
    fn named_types<'a>(&self, value: &'a Val<'m>) -> Option<&'a TypeSet> {
        let dictionary = self.dictionary;
        self.class(value)
            .map(|class| &class.types)
            .or_else(|| value.ty().map(|ty| dictionary.type_set(ty)))
    }

    /// `name IN TYPEOF(value)`, as the test of one bit.
    pub(super) fn is_named(&self, value: &Val<'m>, name: &TypeName) -> bool {
        match *name.meaning.get_or_init(|| self.dictionary.qualified_type(&name.text)) {
            Some(ty) => self.named_types(value).is_some_and(|types| types.contains(ty)),
            None => built_in_names(value).iter().any(|it| it.eq_ignore_ascii_case(&name.text)),
        }
    }

    #[inline(never)]
    pub(super) fn types_among(
        &mut self,
        value: &'m Expr,
        names: &'m [TypeName],
    ) -> Outcome<Val<'m>> {
        let value = self.evaluate(value)?;
        self.allocate(names.len())?;
        let found = names.iter().filter(|name| self.is_named(&value, name));
        Ok(set_of(found.map(|name| name.text.as_str().into()).collect()))
    }

    pub(super) fn type_of(&mut self, value: &Val<'m>) -> Outcome<Val<'m>> {
        let leaves = self.class(value).map(|class| class.leaves.clone()).unwrap_or_default();
        let key = (leaves, value.ty(), built_in_names(value));
        if let Some(known) = self.memo.type_names.get(&key) {
            return Ok(known.clone());
        }
        let named = self.named_types(value).into_iter().flat_map(TypeSet::iter);
        let named = named.flat_map(|ty| self.dictionary.qualified_names(ty)).map(Val::from);
        let names: Vec<_> = named.chain(key.2.iter().map(|&name| name.into())).collect();
        self.allocate(names.len())?;
        Ok(self.memo.type_names.entry(key).or_insert(set_of(names)).clone())
    }

    #[inline(never)]
    pub(super) fn used_in_constant_role(
        &mut self,
        value: &'m Expr,
        role: &RoleName,
    ) -> Outcome<Val<'m>> {
        let value = self.evaluate(value)?;
        let meaning = role.meaning.get_or_init(|| self.dictionary.role(&role.text));
        self.used_in(&value, &role.text, *meaning)
    }

    /// Each user counts once for each attribute through which it refers to the value.
    pub(super) fn used_in(
        &mut self,
        value: &Val<'m>,
        text: &str,
        role: Option<Role>,
    ) -> Outcome<Val<'m>> {
        let (mut users, mut last, mut scanned) = (Vec::new(), None, 0);
        if let Data::Instance(id) = &value.data
            && (role.is_some() || text.is_empty())
        {
            Stop::at(self.store.gap_among_users(*id))?;
            let plays = |it: Use, role: Role| {
                it.attribute == role.attribute && self.store.class(it.user).is(role.entity)
            };
            for found in self.store.uses(*id) {
                scanned += 1;
                if last.replace(found) != Some(found) && role.is_none_or(|role| plays(found, role))
                {
                    users.push(found.user.into());
                }
            }
        }
        if role.is_some_and(|role| self.derives_as_itself(value, role)) {
            users.push(value.clone());
        }
        self.spend(scanned / 16)?;
        self.allocate(users.len())?;
        Ok(Aggregate::new(AggregateKind::Bag, users).into())
    }

    /// Whether an instance has `SELF\entity.attribute : … := SELF` for a role. The rules of AP210
    /// count on finding such an instance as its own user.
    fn derives_as_itself(&self, value: &Val<'m>, role: Role) -> bool {
        let class = self.class(value).filter(|class| class.is(role.entity));
        let member = class.and_then(|class| class.explicit().get(class.slot(role.attribute)?));
        match member.map(|it| it.access) {
            Some(Access::Computed(by)) => {
                matches!(self.dictionary[by].kind, AttributeKind::Derived(Expr::SelfValue))
            }
            _ => false,
        }
    }

    pub(super) fn roles_of(&mut self, value: &Val<'m>) -> Outcome<Val<'m>> {
        let Data::Instance(id) = value.data else { return Ok(set_of(Vec::new())) };
        Stop::at(self.store.gap_among_users(id))?;
        let mut attributes: Vec<_> = self.store.uses(id).map(|it| it.attribute).collect();
        self.spend(attributes.len())?;
        attributes.retain(|&it| it != Use::UNKNOWN);
        attributes.sort_unstable();
        attributes.dedup();
        let mut roles = Vec::new();
        for attribute in attributes.into_iter().map(|id| &self.dictionary[id]) {
            let name = attribute.name.to_ascii_uppercase();
            let entities = self.dictionary.qualified_names(NamedType::Entity(attribute.owner));
            roles.extend(entities.map(|entity| Val::from(format!("{entity}.{name}"))));
        }
        self.allocate(roles.len())?;
        Ok(set_of(roles))
    }
}

fn set_of(items: Vec<Val<'_>>) -> Val<'_> {
    Aggregate::new(AggregateKind::Set, items).into()
}
