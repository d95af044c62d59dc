//! Makes a path true in a draft.
//!
//! Following a path asks what is there; making it adds what is not. The steps are taken in order, and the
//! last one that moves is given the *goal*, which is the value of the ARM attribute. For the goal `'gas'`:
//!
//! ```text
//! step                       draft
//! <- property.owner          #2=PROPERTY(#1,$,$)
//! {property.name = 'fuel'}   #2=PROPERTY(#1,'fuel',$)
//! property.text              #2=PROPERTY(#1,'fuel','gas')
//! ```
//!
//! A step first tries the instances that earlier paths have made and that meet its conditions, so two attributes
//! share their `product_definition_shape`. If the rest of the path then fails, that is undone, and it takes a
//! new one. Alternatives are tried in the same way.

use super::binding::Binding;
use super::draft::{Assignment, Attempt, Draft, Failure, Freedom, Held, NodeId, fail};
use super::values::{readings, shown, truth};
use super::{MimAttribute, MimType, Op};
use crate::Dictionary;
use crate::dictionary::{
    Access, AttributeId, AttributeKind, Expr, NamedType, Operator, Role, Statement, Step, Type,
    TypeBody, for_each_statement,
};
use crate::hash::Map;

/// A step looks at so many of the latest instances that it could take, which keeps the work linear.
const MOST_REUSED: usize = 24;
/// The steps that may be tried for one value. Nested alternatives multiply.
const MOST_STEPS: usize = 20_000;
/// How deep they may nest, since derived attributes can lead in a circle.
const DEEPEST: usize = 200;

/// For each derived attribute that can be undone, the path that it follows.
pub(super) type Derivations = Map<AttributeId, Vec<Op>>;

pub(super) struct Maker<'m> {
    pub(super) binding: &'m Binding<'m>,
    derivations: &'m Derivations,
    pub(super) draft: Draft<'m>,
    steps_left: usize,
    depth: usize,
}

impl<'m> Maker<'m> {
    pub(super) fn new(binding: &'m Binding<'m>, derivations: &'m Derivations) -> Self {
        Self { binding, derivations, draft: Draft::new(binding.mim), steps_left: 0, depth: 0 }
    }

    /// Makes a path lead from an instance to `goal`, or anywhere. A failure changes nothing.
    pub(super) fn make_path(
        &mut self,
        path: &'m [Op],
        from: NodeId,
        goal: Option<&Held>,
    ) -> Attempt {
        self.steps_left = MOST_STEPS;
        self.attempt(|this| this.make(&joined(path, &[]), &Held::Node(from), goal)).map(drop)
    }

    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Attempt<T>) -> Attempt<T> {
        let checkpoint = self.draft.checkpoint();
        work(self).inspect_err(|_| self.draft.undo_since(checkpoint))
    }

    /// The first choice that works, or else the failure that says most.
    fn first_of<C, T>(
        &mut self,
        choices: impl IntoIterator<Item = C>,
        work: impl Fn(&mut Self, C) -> Attempt<T>,
    ) -> Attempt<T> {
        let mut failure = Failure::default();
        for choice in choices {
            match self.attempt(|this| work(this, choice)) {
                Ok(done) => return Ok(done),
                Err(next)
                    if failure.reason.is_empty()
                        || failure.rival.is_none() && next.rival.is_some() =>
                {
                    failure = next
                }
                Err(_) => {}
            }
        }
        Err(failure)
    }

    fn holds(&mut self, path: &[&'m Op], at: &Held) -> bool {
        let freedom = std::mem::replace(&mut self.draft.freedom, Freedom::None);
        let holds = self.make(path, at, None).is_ok();
        self.draft.freedom = freedom;
        holds
    }

    /// Gives the end of the path.
    fn make(&mut self, path: &[&'m Op], at: &Held, goal: Option<&Held>) -> Attempt<Held> {
        let Some((&op, rest)) = path.split_first() else { return self.arrive(at, goal) };
        if self.steps_left == 0 || self.depth == DEEPEST {
            return fail("the path has too many steps or alternatives");
        }
        (self.steps_left, self.depth) = (self.steps_left - 1, self.depth + 1);
        let end = self.step(op, rest, at, goal);
        self.depth -= 1;
        end
    }

    fn step(
        &mut self,
        op: &'m Op,
        rest: &[&'m Op],
        at: &Held,
        goal: Option<&Held>,
    ) -> Attempt<Held> {
        let text = || self.binding.specification.text(std::slice::from_ref(op));
        match (op, at) {
            (Op::Is(ty) | Op::IsOnly(ty), _) => self.require(at, *ty)?,
            (Op::Compare(operator, literal), Held::Simple(value))
                if literal.admits(*operator, value) => {}
            (Op::Compare(..), Held::Simple(value)) => {
                return fail(format!("{} is not {}", shown(value), text()));
            }
            (Op::Holds(inner), _) if self.holds(&joined(inner, &[]), at) => {}
            (Op::Holds(_), _) if self.draft.freedom == Freedom::None => {
                return Err(Failure::default());
            }
            (Op::Holds(inner), _) => _ = self.make(&joined(inner, &[]), at, None)?,
            (Op::Fails(inner), _) if !self.holds(&joined(inner, &[]), at) => {}
            (Op::Yield(value), _) => return self.make(rest, &Held::Simple(truth(*value)), goal),
            (Op::Any(paths), _) => {
                return self.first_of(paths, |this, path| this.make(&joined(path, rest), at, goal));
            }
            (Op::Repeat(inner), _) => {
                return self.first_of([&[][..], inner], |this, path| {
                    this.make(&joined(path, rest), at, goal)
                });
            }
            (Op::All(paths), _) => {
                let mut end = goal.filter(|_| !moves(rest)).cloned();
                for path in paths {
                    end = Some(self.make(&joined(path, &[]), at, end.as_ref())?);
                }
                return self.make(rest, end.as_ref().unwrap_or(at), goal);
            }
            (&Op::Read(attribute, position), &Held::Node(owner)) => {
                return self.read(owner, attribute, position, rest, goal);
            }
            (&Op::Users(attribute, position), &Held::Node(target)) => {
                return self.user(target, attribute, position, rest, goal);
            }
            _ => return fail(format!("`{}` does not hold", text())),
        }
        self.make(rest, at, goal)
    }

    fn arrive(&mut self, at: &Held, goal: Option<&Held>) -> Attempt<Held> {
        match (at, goal) {
            (&Held::Node(end), Some(&Held::Node(goal))) => self.draft.merge(end, goal)?,
            (Held::Simple(end), Some(Held::Simple(goal))) if end.inner() == goal.inner() => {}
            (_, None) => {}
            (Held::Node(end), _) => {
                return fail(format!(
                    "the path ends at a {}, and not at a simple value",
                    self.draft.name(*end)
                ));
            }
            (Held::Simple(end), _) => return fail(format!("the path ends at {}", shown(end))),
        }
        Ok(at.clone())
    }

    fn require(&mut self, at: &Held, ty: MimType) -> Attempt {
        let name = &self.binding.specification.types[ty.0];
        match (at, self.binding.ty(ty)) {
            (_, None) => fail(format!("{} has no {name}", self.binding.mim.name())),
            (&Held::Node(id), Some(NamedType::Entity(entity))) => self.draft.require(id, entity),
            (Held::Simple(value), Some(ty)) if self.binding.is_of_type(value, ty) => Ok(()),
            _ => fail(format!("the value is not of type {name}")),
        }
    }

    fn role(&self, attribute: MimAttribute) -> Attempt<Role> {
        let text = || self.binding.specification.text(&[Op::Read(attribute, None)]);
        self.binding
            .role(attribute)
            .map_or_else(|| fail(format!("{} has no {}", self.binding.mim.name(), text())), Ok)
    }

    fn read(
        &mut self,
        owner: NodeId,
        attribute: MimAttribute,
        position: Option<usize>,
        rest: &[&'m Op],
        goal: Option<&Held>,
    ) -> Attempt<Held> {
        let (role, mim) = (self.role(attribute)?, self.binding.mim);
        self.draft.require(owner, role.entity)?;
        if let Some(Access::Computed(declaration)) =
            self.draft.node(owner).class.member(role.attribute).map(|it| it.access)
            && let Some(path) = self.derivations.get(&declaration)
        {
            return self.make(&joined(path, rest), &Held::Node(owner), goal);
        }
        let slot = self.draft.slot(owner, role.attribute)?;
        let mut place = Place { owner, attribute: role.attribute, position, within: None };
        let mut rest = rest;
        let mut ty = slot.narrowest();
        if let [&Op::Is(member), &Op::Elements(position), ref after @ ..] = *rest
            && let Some(member @ NamedType::Defined(id)) = self.binding.ty(member)
            && let TypeBody::Underlying(Type::Aggregate(aggregate)) = mim.base(id)
        {
            (place.within, place.position, rest, ty) =
                (Some(mim.keyword(member)), position, after, &aggregate.element);
        }
        let literal = rest.iter().find_map(|op| match op {
            Op::Compare(Operator::Equal, literal) => Some(Held::Simple(literal.value())),
            _ => None,
        });
        let is_single = position.is_some() || !slot.is_aggregate && place.within.is_none();
        match goal
            .cloned()
            .or(literal)
            .filter(|_| !moves(rest) && self.draft.freedom != Freedom::None)
        {
            Some(Held::Simple(value)) => {
                let choices = readings(&value, ty, mim);
                if choices.is_empty() {
                    return fail(format!(
                        "{} cannot hold {}",
                        mim.attribute_name(role.attribute),
                        shown(&value)
                    ));
                }
                self.first_of(choices, |this, value| {
                    this.place(place, Held::Simple(value), rest, None)
                })
            }
            Some(node) => self.place(place, node, rest, None),
            None => {
                let values = self.draft.node(owner).values.iter().rev();
                let old = values.filter(|it| {
                    it.attribute == role.attribute
                        && position.is_none_or(|_| it.position == position)
                });
                let old: Vec<_> = old.take(MOST_REUSED).map(|it| it.held.clone()).collect();
                match &old[..] {
                    [only] if is_single => self.make(rest, only, goal),
                    // A condition such as `<> 'x'` asks for no value, and is checked on the way back.
                    [] if self.draft.freedom != Freedom::None && !holds_instances(ty, mim) => {
                        Ok(Held::Node(owner))
                    }
                    _ => self.reuse(old, rest, goal).or_else(|_| {
                        let new = Held::Node(self.draft.add_for_path()?);
                        self.place(place, new, rest, goal)
                    }),
                }
            }
        }
    }

    /// Sets an attribute, and goes on from its value.
    fn place(
        &mut self,
        place: Place<'_>,
        held: Held,
        rest: &[&'m Op],
        goal: Option<&Held>,
    ) -> Attempt<Held> {
        self.assign(place, &held)?;
        let end = self.make(rest, &held, goal)?;
        self.check_select(place, &held).map(|()| end)
    }

    fn assign(
        &mut self,
        Place { owner, attribute, position, within }: Place<'_>,
        held: &Held,
    ) -> Attempt {
        let (within, entry) = (within.map(String::from), self.draft.entry);
        self.draft
            .assign(owner, Assignment { attribute, position, within, held: held.clone(), entry })
    }

    /// Later steps may give an instance the entity that a select needs, so this comes after them.
    fn check_select(&self, place: Place<'_>, held: &Held) -> Attempt {
        match *held {
            Held::Node(id)
                if place.within.is_none()
                    && !self.draft.node(id).class.leaves.is_empty()
                    && self
                        .draft
                        .slot(place.owner, place.attribute)
                        .is_ok_and(|slot| !slot.admits(&self.draft.node(id).class)) =>
            {
                fail(format!(
                    "{} cannot hold a {}",
                    self.binding.mim.attribute_name(place.attribute),
                    self.draft.name(id)
                ))
            }
            _ => Ok(()),
        }
    }

    fn user(
        &mut self,
        target: NodeId,
        attribute: MimAttribute,
        position: Option<usize>,
        rest: &[&'m Op],
        goal: Option<&Held>,
    ) -> Attempt<Held> {
        let role = self.role(attribute)?;
        let user = match goal {
            Some(&Held::Node(goal)) if !moves(rest) => goal,
            _ => {
                let users = self.draft.node(target).users.iter().rev().take(MOST_REUSED);
                let old = users.filter(|&&(user, through)| {
                    through == role.attribute && self.draft.node(user).class.is(role.entity)
                });
                match self.reuse(old.map(|&(user, _)| Held::Node(user)).collect(), rest, goal) {
                    Ok(end) => return Ok(end),
                    Err(_) => self.draft.add_for_path()?,
                }
            }
        };
        self.draft.node_mut(target).is_junction = true;
        self.draft.require(user, role.entity)?;
        let place = Place { owner: user, attribute: role.attribute, position, within: None };
        let target = Held::Node(target);
        self.assign(place, &target)?;
        let end = self.make(rest, &Held::Node(user), goal)?;
        self.check_select(place, &target).map(|()| end)
    }

    /// Goes on from one of the values that are there, if it meets the conditions of the step as it is.
    fn reuse(&mut self, old: Vec<Held>, rest: &[&'m Op], goal: Option<&Held>) -> Attempt<Held> {
        let conditions = &rest[..rest.iter().position(|op| op.moves()).unwrap_or(rest.len())];
        self.first_of(old, |this, held| {
            let is_anchor = matches!(held, Held::Node(id) if this.draft.node(id).is_anchor);
            if this.draft.freedom == Freedom::None || !is_anchor && this.holds(conditions, &held) {
                this.make(rest, &held, goal)
            } else {
                Err(Failure::default())
            }
        })
    }
}

/// Where a value goes.
#[derive(Clone, Copy)]
struct Place<'d> {
    owner: NodeId,
    attribute: AttributeId,
    position: Option<usize>,
    within: Option<&'d str>,
}

fn joined<'m>(first: &'m [Op], rest: &[&'m Op]) -> Vec<&'m Op> {
    first.iter().chain(rest.iter().copied()).collect()
}

fn moves(path: &[&Op]) -> bool {
    path.iter().any(|op| op.moves())
}

fn holds_instances(ty: &Type, dictionary: &Dictionary) -> bool {
    match *ty {
        Type::Defined(id) => {
            dictionary.is_select(id)
                && dictionary.leaves(id).iter().any(|leaf| leaf.defined().is_none())
        }
        _ => matches!(ty, Type::Entity(_) | Type::GenericEntity),
    }
}

/// The paths of the derived attributes that paths read, as far as they are of two forms: a row of attributes of SELF,
/// or a function that returns an attribute of the one user of SELF in some role, as `get_role` does.
pub(super) fn derivations(binding: &mut Binding<'_>) -> Derivations {
    let (mim, mut all) = (binding.mim, Derivations::default());
    for (id, attribute) in mim.attributes() {
        let mut bind = |role: Role| {
            binding.attributes.push(Some(role));
            MimAttribute(binding.attributes.len() - 1)
        };
        let own = |attribute: AttributeId| Role { entity: mim[attribute].owner, attribute };
        let path = match &attribute.kind {
            AttributeKind::Inverse(role) => Some(vec![Op::Users(bind(*role), None)]),
            AttributeKind::Derived(Expr::SelfValue) => Some(Vec::new()),
            AttributeKind::Derived(Expr::Path(base, steps))
                if matches!(**base, Expr::SelfValue) =>
            {
                let attributes = steps.iter().filter(|step| !matches!(step, Step::Group(_)));
                attributes
                    .map(|step| Some(Op::Read(bind(own(*step.origins().first()?)), None)))
                    .collect()
            }
            AttributeKind::Derived(Expr::Call(function, arguments))
                if matches!(arguments[..], [Expr::SelfValue]) =>
            {
                attribute_of_user(&mim[*function].body, mim).map(|(role, read)| {
                    vec![Op::Users(bind(role), None), Op::Read(bind(own(read)), None)]
                })
            }
            _ => None,
        };
        all.extend(path.map(|path| (id, path)));
    }
    all
}

fn attribute_of_user(body: &[Statement], dictionary: &Dictionary) -> Option<(Role, AttributeId)> {
    let (mut roles, mut returned) = (Vec::new(), Vec::new());
    for_each_statement(body, &mut |statement| match statement {
        Statement::Assign(_, Expr::UsedIn(value, role)) if value.as_slot() == Some(0) => {
            roles.push(dictionary.role(&role.text))
        }
        Statement::Return(Expr::Indeterminate) => {}
        Statement::Return(value) => returned.push(value),
        _ => {}
    });
    match (&roles[..], &returned[..]) {
        (&[Some(role)], [Expr::Path(_, steps)])
            if let [Step::Index(_), Step::Attribute(read)] = steps[..] =>
        {
            Some((role, read))
        }
        _ => None,
    }
}
