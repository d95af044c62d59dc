//! The checks of one instance.

use super::checker::{Checker, Work};
use super::findings::{range, some_numbers};
use crate::FindingKind;
use crate::dictionary::{Access, AttributeId, Member, Role, Type};
use crate::eval::Stop;
use crate::store::{Cell, RecordId, State};

impl Checker<'_, '_> {
    pub(super) fn check_instance(&mut self, id: RecordId) {
        let (store, record) = (self.store, self.store.record(id));
        if record.state != State::Defined || record.is_foreign {
            return;
        } else if let Err(stop) = Stop::at(store.gap(id)) {
            let finding = store.stopped(FindingKind::Structure, "the instance", &stop);
            return self.findings.push(finding.on(store, id));
        }
        let plan = self.plan.for_instance(id);
        self.instance = id;
        self.findings.extend(plan.findings.iter().map(|finding| finding.clone().on(store, id)));
        for (slot, member) in store.class(id).explicit().iter().enumerate() {
            if let Some(cell) = store.slot(id, slot) {
                self.check_slot(member, cell);
            }
        }
        for &(attribute, role) in &plan.inverses {
            self.check_inverse(attribute, role);
        }
        for &attribute in &plan.constrained_derived {
            self.check_derived(attribute);
        }
        self.cover_derived_attributes();
        for &(owner, rule) in &plan.where_rules {
            self.check_rule(owner, rule, |_| Ok(id.into()), |_| String::new());
        }
    }

    fn check_slot(&mut self, member: &Member, cell: Cell) {
        let dictionary = &self.store.dictionary;
        let is_mandatory = |&&id: &&AttributeId| dictionary[id].kind.is_mandatory();
        self.attribute = member.origin;
        match (member.access, cell) {
            (Access::Computed(_), Cell::DERIVED) => {}
            (Access::Computed(by), _) => {
                self.fault(&format!(
                    "{} derives it, so the value must be *",
                    dictionary[dictionary[by].owner].names.declared
                ));
            }
            (_, Cell::DERIVED) if !self.store.shape(self.instance).is_known => {}
            (_, Cell::DERIVED) => self.fault("the value is *, but no subtype derives it here"),
            (_, Cell::UNSET) => {
                if let Some(&mandatory) = member.declarations.iter().find(is_mandatory) {
                    self.attribute = mandatory;
                    self.fault("the value is $, but the attribute is not OPTIONAL");
                }
            }
            _ => {
                // Only the first fault is reported, and a redeclaration gives the more exact one.
                let before = self.findings.len();
                let redeclarations = member.declarations.iter().filter(|&&id| id != member.origin);
                for &declaration in redeclarations.chain([&member.origin]) {
                    if self.findings.len() == before {
                        self.attribute = declaration;
                        self.check_value(cell, &dictionary[declaration].ty);
                    }
                }
            }
        }
    }

    fn check_inverse(&mut self, attribute: AttributeId, role: Role) {
        let dictionary = &self.store.dictionary;
        let ty = &dictionary[attribute].ty;
        self.attribute = attribute;
        let (low, high) = match ty {
            Type::Aggregate(aggregate) => {
                (self.bound(&aggregate.low).unwrap_or(0), self.bound(&aggregate.high))
            }
            _ => (1, Some(1)),
        };
        if low <= 0 && high.is_none() {
            return;
        }
        let id = self.instance;
        let users = match self
            .budgeted(Work::Attribute(attribute), |evaluator| evaluator.inverse(id, role, ty))
        {
            Ok(users) => users,
            Err(stop) => return self.unevaluated("the inverse", &stop),
        };
        if (low..=high.unwrap_or(i64::MAX)).contains(&(users.len() as i64)) {
            return;
        }
        let mut all_users = self.store.uses(id).map(|found| found.user);
        if (users.len() as i64) < low
            && let Some(unknown) = all_users.find(|&user| !self.store.shape(user).is_known)
        {
            return self.unevaluated("the inverse", &Stop::unknown_instance(self.store, unknown));
        }
        let entity = &dictionary[role.entity].names.declared;
        let through = &dictionary[role.attribute].name;
        let found = match users.len() {
            0 => "none".into(),
            count => format!("{count}: {}", some_numbers(self.store, &users)),
        };
        let name = dictionary.attribute_name(attribute);
        let message = format!(
            "{name} needs {} {entity} whose {through} refers to it, but has {found}",
            range(low, high)
        );
        let finding = self.store.finding(FindingKind::Inverse, self.instance, &message);
        self.findings.push(finding.with_rule(&name, None));
    }
}
