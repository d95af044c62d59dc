//! The checks of one instance.

use super::{Validation, derived, range, some_numbers};
use crate::dictionary::{
    Access, AttributeId, AttributeKind, Bound, Member, NamedType, Role, Type, TypeId, WhereRule,
};
use crate::eval::{Evaluator, Outcome, Stop, Val};
use crate::hash::Set;
use crate::store::{Cell, Shape, State};
use crate::{Finding, FindingKind, InstanceId, Logical, Store};

/// What is worked out once for a whole validation.
pub(super) struct Plan<'m> {
    pub(super) options: Validation,
    shapes: Vec<ShapePlan<'m>>,
    /// The selects that have WHERE rules, or that may list one that has.
    pub(super) selects_with_rules: Set<TypeId>,
}

/// What holds for every instance of a shape.
struct ShapePlan<'m> {
    faults: Vec<Finding>,
    needs_user: bool,
    inverses: Vec<(AttributeId, Role)>,
    /// The derived attributes whose types have WHERE rules.
    ruled_derived: Vec<AttributeId>,
    where_rules: Vec<&'m WhereRule>,
}

impl<'m> Plan<'m> {
    pub(super) fn new(store: &'m Store, options: Validation) -> Self {
        let dictionary = &store.dictionary;
        let ruled = dictionary.types().filter(|&(id, ty)| {
            options.rules && !ty.where_rules.is_empty() && dictionary.is_select(id)
        });
        let above = ruled.flat_map(|(id, _)| dictionary.type_set(id).iter());
        let selects_with_rules = above.filter_map(NamedType::defined);
        let shapes =
            store.shapes.iter().map(|shape| ShapePlan::new(store, shape, options)).collect();
        Self { options, shapes, selects_with_rules: selects_with_rules.collect() }
    }
}

impl<'m> ShapePlan<'m> {
    fn new(store: &'m Store, shape: &Shape, options: Validation) -> Self {
        let (dictionary, class) = (&store.dictionary, &shape.class);
        let structure = |message| Finding::new(FindingKind::Structure, message);
        let mut faults: Vec<_> = shape.faults(dictionary).into_iter().map(structure).collect();
        // An unknown part may be the very subtype that would make the rest legal.
        let is_known = shape.is_known(dictionary);
        if is_known {
            faults.extend(dictionary.illegalities(class).into_iter().map(|illegal| {
                match illegal.constraint {
                    Some(constraint) => structure(illegal.message)
                        .with_rule(&constraint.name, Some(&constraint.text)),
                    None => structure(illegal.message),
                }
            }));
        }
        let declarations = class.members.iter().flat_map(|member| &member.declarations);
        let inverses = declarations.clone().filter_map(|&id| match dictionary[id].kind {
            AttributeKind::Inverse(role) => Some((id, role)),
            _ => None,
        });
        let ruled_derived = declarations.copied().filter(|&id| {
            options.rules
                && matches!(dictionary[id].kind, AttributeKind::Derived(_))
                && derived::has_rules(dictionary, &dictionary[id].ty)
        });
        let entities = class.entities.iter().map(|&entity| &dictionary[entity]);
        Self {
            faults,
            needs_user: is_known && class.leaves.iter().all(|&leaf| dictionary[leaf].dependent),
            inverses: inverses.collect(),
            ruled_derived: ruled_derived.collect(),
            where_rules: entities
                .filter(|_| options.rules)
                .flat_map(|entity| &entity.where_rules)
                .collect(),
        }
    }
}

/// Checks a batch of instances.
pub(super) struct Checker<'m, 'p> {
    pub(super) store: &'m Store,
    pub(super) plan: &'p Plan<'m>,
    pub(super) evaluator: Evaluator<'m>,
    pub(super) findings: Vec<Finding>,
    /// The instance, the attribute, and the positions in nested aggregates that are being checked.
    pub(super) instance: InstanceId,
    pub(super) attribute: AttributeId,
    pub(super) path: Vec<usize>,
    /// The rules that have used a whole budget in vain. They get a small share from then on, so
    /// that an endless loop costs one budget and not one for each instance.
    exhausted: Set<&'m str>,
}

impl<'m, 'p> Checker<'m, 'p> {
    pub(super) fn new(store: &'m Store, plan: &'p Plan<'m>, evaluator: Evaluator<'m>) -> Self {
        let (instance, attribute) = (InstanceId::new(0), AttributeId(0));
        Self {
            store,
            plan,
            evaluator,
            findings: Vec::new(),
            instance,
            attribute,
            path: Vec::new(),
            exhausted: Set::default(),
        }
    }

    pub(super) fn check(mut self, batch: &[InstanceId]) -> Vec<Finding> {
        for &id in batch.iter().filter(|&&id| self.store.record(id).state == State::Defined) {
            self.instance = id;
            self.check_instance(id);
        }
        self.findings
    }

    fn check_instance(&mut self, id: InstanceId) {
        let store = self.store;
        if let Some(reason) = store.gap(id) {
            let message = store.verdict("the instance", Some(&Stop::Gap(reason.into())));
            let finding = store.finding(FindingKind::Structure, id, &message);
            return self.findings.push(Finding { evaluated: false, ..finding });
        }
        let plan = &self.plan.shapes[store.record(id).shape.index()];
        for fault in &plan.faults {
            let Finding { message, instance, position, .. } =
                store.finding(fault.kind, id, &fault.message);
            self.findings.push(Finding { message, instance, position, ..fault.clone() });
        }
        if plan.needs_user && store.uses(id).all(|it| it.user == id) {
            let schema = store.dictionary.name();
            let message = format!(
                "nothing refers to it, and it cannot stand alone \
                because {schema} does not USE its entity"
            );
            self.findings.push(store.finding(FindingKind::Structure, id, &message));
        }
        for (slot, member) in store.class(id).explicit().iter().enumerate() {
            if let Some(cell) = store.slot(id, slot) {
                self.check_slot(member, cell);
            }
        }
        for &(attribute, role) in &plan.inverses {
            self.check_inverse(attribute, role);
        }
        for &attribute in &plan.ruled_derived {
            self.check_derived(attribute);
        }
        for rule in &plan.where_rules {
            self.check_rule(rule, |_| Ok(id.into()), |_| String::new());
        }
    }

    fn check_slot(&mut self, member: &Member, cell: Cell) {
        let dictionary = &self.store.dictionary;
        let is_mandatory =
            |&&id: &&AttributeId| matches!(dictionary[id].kind, AttributeKind::Explicit(false));
        self.attribute = member.origin;
        match (member.access, cell) {
            (Access::Computed(_), Cell::DERIVED) => {}
            (Access::Computed(by), _) => {
                self.fault(&format!(
                    "{} derives it, so the value must be *",
                    dictionary[dictionary[by].owner].names.declared
                ));
            }
            (_, Cell::DERIVED) if !self.store.shape(self.instance).is_known(dictionary) => {}
            (_, Cell::DERIVED) => self.fault("the value is *, but no subtype derives it here"),
            (_, Cell::UNSET) => {
                if let Some(&mandatory) = member.declarations.iter().find(is_mandatory) {
                    self.attribute = mandatory;
                    self.fault("the value is $, but the attribute is not OPTIONAL");
                }
            }
            _ => {
                // Only the first to object is heard, and a redeclaration has the more exact words.
                let before = self.findings.len();
                let redeclarations = member.declarations.iter().filter(|&&it| it != member.origin);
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
        if let Err(stop) = Stop::at(self.store.gap_among_users(self.instance)) {
            return self.unevaluated("the inverse", &stop);
        }
        let users = self.evaluator.inverse(self.instance, role, ty);
        if (low..=high.unwrap_or(i64::MAX)).contains(&(users.len() as i64)) {
            return;
        }
        let (entity, through) =
            (&dictionary[role.entity].names.declared, &dictionary[role.attribute].name);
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

    /// Runs `work` on a new budget.
    pub(super) fn budgeted<T>(
        &mut self,
        name: &'m str,
        work: impl FnOnce(&mut Evaluator<'m>) -> Outcome<T>,
    ) -> Outcome<T> {
        let steps = self.store.budget.steps;
        self.evaluator.renew(if self.exhausted.contains(name) { steps / 1000 } else { steps });
        let outcome = work(&mut self.evaluator);
        if matches!(outcome, Err(Stop::Steps | Stop::Memory)) {
            self.exhausted.insert(name);
        }
        outcome
    }

    /// A bound or width of the current attribute, unless it is open or cannot be evaluated.
    pub(super) fn bound(&mut self, bound: &'m Bound) -> Option<i64> {
        if !matches!(bound, Bound::Computed(_)) {
            return bound.known();
        }
        let (owner, name) = (self.instance.into(), &self.store.dictionary[self.attribute].name);
        let outcome = self.budgeted(name, |it| it.with_self(owner, |it| it.bound(bound)));
        outcome.unwrap_or_else(|stop| {
            self.unevaluated("a bound", &stop);
            None
        })
    }

    /// Evaluates a WHERE rule with what `subject` gives as SELF.
    pub(super) fn check_rule(
        &mut self,
        rule: &'m WhereRule,
        subject: impl FnOnce(&mut Evaluator<'m>) -> Outcome<Val<'m>>,
        detail: impl FnOnce(&Self) -> String,
    ) {
        let truth = self.budgeted(&rule.name, |it| {
            subject(it).and_then(|this| it.with_self(this, |it| it.test(&rule.condition)))
        });
        if matches!(truth, Ok(Logical::False) | Err(_)) {
            let detail = if truth.is_ok() { detail(self) } else { String::new() };
            let message = self.store.verdict(&rule.name, truth.as_ref().err()) + &detail;
            let finding = self.store.finding(FindingKind::Where, self.instance, &message);
            self.findings.push(Finding {
                evaluated: truth.is_ok(),
                ..finding.with_rule(&rule.name, Some(&rule.text))
            });
        }
    }

    /// `attribute[2][1]`, counted from 1.
    pub(super) fn place(&self) -> String {
        let indices: String = self.path.iter().map(|at| format!("[{}]", at + 1)).collect();
        self.store.dictionary[self.attribute].name.clone() + &indices
    }

    /// Reports a fault of structure in the current value.
    pub(super) fn fault(&mut self, message: &str) {
        self.findings.push(self.about_value(message));
    }

    pub(super) fn unevaluated(&mut self, what: &str, stop: &Stop) {
        let finding = self.about_value(&self.store.verdict(what, Some(stop)));
        self.findings.push(Finding { evaluated: false, ..finding });
    }

    fn about_value(&self, message: &str) -> Finding {
        let message = format!("{}: {message}", self.place());
        let finding = self.store.finding(FindingKind::Structure, self.instance, &message);
        finding.with_rule(&self.store.dictionary.attribute_name(self.attribute), None)
    }
}
