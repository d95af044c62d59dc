//! Follows paths through MIM data.

use super::binding::Binding;
use super::values::{shown, truth};
use super::{Literal, MimAttribute, MimType, Op};
use crate::dictionary::{AttributeKind, NamedType, Operator, Role};
use crate::hash::{Map, Set};
use crate::store::{RecordId, Stored};
use crate::{InstanceId, Store, Value};

/// A value that a path has come to, with the way there.
#[derive(Clone)]
pub(super) struct Hit {
    pub(super) value: Value,
    trail: Trail,
}

/// The last of some instances that were passed, as a position in [`Follower::passed`].
type Trail = Option<usize>;

pub(super) struct Follower<'m> {
    pub(super) store: &'m Store,
    pub(super) binding: &'m Binding<'m>,
    /// Each instance that the current path has passed, with the one before it.
    passed: Vec<(RecordId, Trail)>,
    /// For an attribute that the store does not index since it is computed: the users of each instance.
    computed_users: Map<MimAttribute, Map<RecordId, Vec<RecordId>>>,
}

impl<'m> Follower<'m> {
    pub(super) fn new(store: &'m Store, binding: &'m Binding<'m>) -> Self {
        Self { store, binding, passed: Vec::new(), computed_users: Map::default() }
    }

    /// The ends of a path from one instance. Their trails last until the next call.
    pub(super) fn ends(&mut self, path: &[Op], start: RecordId) -> Vec<Hit> {
        self.passed.clear();
        if self.fails_at_once(path, start) {
            return Vec::new();
        }
        let start = self.reach(Value::Instance(self.store.id(start)), None);
        self.follow(path, vec![start])
    }

    /// Most paths start by testing a type or a name, and fail there. That can be seen without making any value.
    fn fails_at_once(&self, path: &[Op], start: RecordId) -> bool {
        let (store, binding) = (self.store, self.binding);
        path.iter().take_while(|op| !op.moves()).any(|op| match op {
            Op::Is(ty) => !binding.ty(*ty).is_some_and(|ty| store.class(start).belongs_to(ty)),
            Op::Holds(test)
                if let [
                    Op::Read(read, None),
                    Op::Compare(Operator::Equal, Literal::Text(text)),
                ] = &test[..] =>
            {
                let cell = binding
                    .role(*read)
                    .and_then(|role| store.stored_attribute(store.id(start), role.attribute));
                cell.is_some_and(|cell| match store.heap.get(cell) {
                    Stored::String(own) => own != text,
                    other => matches!(other, Stored::Unset),
                })
            }
            _ => false,
        })
    }

    /// The instances on the way to a hit, those that made its conditions true included.
    pub(super) fn trail(&self, hit: &Hit) -> impl Iterator<Item = RecordId> + use<'_> {
        let links = std::iter::successors(hit.trail.map(|at| self.passed[at]), |&(_, before)| {
            before.map(|at| self.passed[at])
        });
        links.map(|(id, _)| id)
    }

    /// Says at which step a path from an instance fails, if it does.
    pub(super) fn failure(&mut self, path: &[Op], start: RecordId) -> Option<String> {
        let start = self.ends(&[], start);
        self.failure_from(path, start)
    }

    fn failure_from(&mut self, path: &[Op], mut hits: Vec<Hit>) -> Option<String> {
        for op in path {
            let next = self.step(op, hits.clone());
            if !next.is_empty() {
                hits = next;
                continue;
            }
            let text = self.binding.specification.text(std::slice::from_ref(op));
            let at = match &hits.first()?.value {
                Value::Instance(id) if self.store.number(*id).is_some() => {
                    self.store.describe(id.record)
                }
                other => shown(other),
            };
            let others = if hits.len() > 1 {
                format!(" and {} more", hits.len() - 1)
            } else {
                String::new()
            };
            return match op {
                Op::Holds(inner) if let [Op::Read(..), Op::Compare(..)] = inner[..] => {
                    let own = self
                        .follow(&inner[..1], hits)
                        .first()
                        .map_or(Value::Unset, |hit| hit.value.clone());
                    Some(format!("`{text}` fails for {at}{others}, which has {}", shown(&own)))
                }
                Op::Holds(inner) => self.failure_from(inner, hits),
                Op::Is(_) | Op::IsOnly(_) => Some(format!("{at}{others} is not of type {text}")),
                Op::Read(..) | Op::Users(..) => {
                    Some(format!("`{text}` finds nothing for {at}{others}"))
                }
                _ => Some(format!("`{text}` fails for {at}{others}")),
            };
        }
        None
    }

    fn follow(&mut self, path: &[Op], mut hits: Vec<Hit>) -> Vec<Hit> {
        for op in path {
            if hits.is_empty() {
                break;
            }
            hits = self.step(op, hits);
        }
        hits
    }

    fn step(&mut self, op: &Op, mut hits: Vec<Hit>) -> Vec<Hit> {
        match op {
            Op::Is(ty) => hits.retain(|hit| self.is(&hit.value, *ty)),
            Op::IsOnly(ty) => hits.retain(|hit| self.is_only(&hit.value, *ty)),
            Op::Compare(operator, literal) => {
                hits.retain(|hit| literal.admits(*operator, &hit.value))
            }
            Op::Holds(path) => hits.retain_mut(|hit| {
                self.follow(path, vec![hit.clone()])
                    .first()
                    .map(|end| hit.trail = end.trail)
                    .is_some()
            }),
            Op::Fails(path) => hits.retain(|hit| self.follow(path, vec![hit.clone()]).is_empty()),
            Op::Yield(value) => hits.iter_mut().for_each(|hit| hit.value = truth(*value)),
            Op::Read(attribute, position) => {
                let role = self.binding.role(*attribute);
                return self.spread(distinct(hits), |this, owner| {
                    role.map_or_else(Vec::new, |role| this.read(owner, role, *position))
                });
            }
            Op::Users(attribute, position) => {
                return distinct(self.spread(distinct(hits), |this, target| {
                    this.users(target, *attribute, *position)
                }));
            }
            Op::Elements(position) => {
                return self.spread(hits, |_, value| elements(value.inner().clone(), *position));
            }
            Op::Any(paths) => {
                return distinct(
                    paths.iter().flat_map(|path| self.follow(path, hits.clone())).collect(),
                );
            }
            Op::All(paths) => {
                return distinct(
                    hits.into_iter().flat_map(|hit| self.shared_ends(paths, &hit)).collect(),
                );
            }
            Op::Repeat(path) => return self.repeat(path, hits),
        }
        hits
    }

    fn spread(
        &mut self,
        hits: Vec<Hit>,
        next: impl Fn(&mut Self, &Value) -> Vec<Value>,
    ) -> Vec<Hit> {
        let mut reached = Vec::new();
        for Hit { value, trail } in hits {
            for value in next(self, &value) {
                reached.push(self.reach(value, trail));
            }
        }
        reached
    }

    fn reach(&mut self, value: Value, before: Trail) -> Hit {
        let Some(id) = value.as_instance().and_then(|id| self.store.stored(id).ok()) else {
            return Hit { value, trail: before };
        };
        self.passed.push((id, before));
        Hit { value, trail: Some(self.passed.len() - 1) }
    }

    fn shared_ends(&mut self, paths: &[Vec<Op>], start: &Hit) -> Vec<Hit> {
        let Some((first, others)) = paths.split_first() else { return Vec::new() };
        let mut shared = self.follow(first, vec![start.clone()]);
        for path in others {
            let from =
                Hit { trail: shared.first().map_or(start.trail, |hit| hit.trail), ..start.clone() };
            let mut ends = self.follow(path, vec![from]);
            ends.retain(|end| shared.iter().any(|hit| hit.value == end.value));
            shared = ends;
        }
        shared
    }

    fn repeat(&mut self, path: &[Op], mut all: Vec<Hit>) -> Vec<Hit> {
        let (mut seen, mut done): (Set<_>, _) =
            (all.iter().filter_map(|hit| hit.value.as_instance()).collect(), 0);
        while done < all.len() {
            let next = self.follow(path, all[done..].to_vec());
            done = all.len();
            all.extend(
                next.into_iter()
                    .filter(|hit| hit.value.as_instance().is_some_and(|id| seen.insert(id))),
            );
        }
        all
    }

    fn is(&self, value: &Value, ty: MimType) -> bool {
        self.binding.ty(ty).is_some_and(|ty| match value.as_instance() {
            Some(id) => self.has_type(id, ty),
            None => self.binding.is_of_type(value, ty),
        })
    }

    fn has_type(&self, id: InstanceId, ty: NamedType) -> bool {
        match self.store.stored(id) {
            Ok(record) => self.store.class(record).belongs_to(ty),
            Err(_) => self.store.class_of(id).is_ok_and(|class| class.belongs_to(ty)),
        }
    }

    fn is_only(&self, value: &Value, ty: MimType) -> bool {
        let class = value.as_instance().and_then(|id| self.store.class_of(id).ok());
        matches!((class, self.binding.ty(ty)), (Some(class), Some(NamedType::Entity(entity))) if class.leaves.contains(&entity))
    }

    fn read(&self, owner: &Value, role: Role, position: Option<usize>) -> Vec<Value> {
        let owner =
            owner.as_instance().filter(|&id| self.has_type(id, NamedType::Entity(role.entity)));
        let value = |id| match self.store.stored_attribute(id, role.attribute) {
            Some(cell) => Some(self.store.value(cell)),
            None => self.store.attribute(id, role.attribute).ok(),
        };
        owner.and_then(value).map_or_else(Vec::new, |it| elements(it, position))
    }

    /// In the order of their numbers.
    fn users(
        &mut self,
        target: &Value,
        attribute: MimAttribute,
        position: Option<usize>,
    ) -> Vec<Value> {
        let store = self.store;
        let (Some(role), Some(id)) = (self.binding.role(attribute), target.as_instance()) else {
            return Vec::new();
        };
        let is_stored = matches!(store.dictionary[role.attribute].kind, AttributeKind::Explicit(_));
        let stored = store
            .uses(id.record)
            .filter(|it| it.attribute == role.attribute && store.class(it.user).is(role.entity));
        let mut users: Vec<_> = stored.map(|it| it.user).collect();
        if !is_stored || store.dictionary.is_derived_by_subtype(role.attribute) {
            let index =
                self.computed_users.entry(attribute).or_insert_with(|| computed_users(store, role));
            users.extend(index.get(&id.record).into_iter().flatten());
        }
        users.sort_by_key(|&user| store.record(user).number);
        let users = users.into_iter().map(|user| Value::Instance(store.id(user)));
        users
            .filter(|user| position.is_none() || self.read(user, role, position).contains(target))
            .collect()
    }
}

fn computed_users(store: &Store, role: Role) -> Map<RecordId, Vec<RecordId>> {
    let mut users = Map::<_, Vec<_>>::default();
    for user in store.population(role.entity) {
        if store.stored_attribute(store.id(user), role.attribute).is_none()
            && let Ok(value) = store.attribute(store.id(user), role.attribute)
        {
            for target in elements(value, None).iter().filter_map(Value::as_instance) {
                users.entry(target.record).or_default().push(user);
            }
        }
    }
    users
}

/// The elements of an aggregate, or the one at a position, or else the value itself. `?` gives none.
pub(super) fn elements(value: Value, position: Option<usize>) -> Vec<Value> {
    let mut all = match (value, position) {
        (Value::List(items), Some(position)) => {
            Vec::from_iter(items.into_iter().nth(position.wrapping_sub(1)))
        }
        (Value::List(items), None) => items,
        (single, _) => vec![single],
    };
    all.retain(|value| !matches!(value, Value::Unset | Value::Derived));
    all
}

/// Keeps the first way to each instance, so that ways which meet do not multiply.
fn distinct(mut hits: Vec<Hit>) -> Vec<Hit> {
    if hits.len() > 1 {
        let mut seen = Set::default();
        hits.retain(|hit| hit.value.as_instance().is_none_or(|id| seen.insert(id)));
    }
    hits
}
