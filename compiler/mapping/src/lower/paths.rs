//! Turns the steps of a path into operations on values.
//!
//! A step names a place, and may keep an attribute *in hand* for the next one. An operation does one thing:
//!
//! ```text
//! a.b -> {c.d = 1} c      Read(a.b)  Is(c)  Holds([Read(c.d), Compare(= 1)])
//! ```

use expressc_runtime::dictionary::Operator;
use expressc_runtime::mapping::{AttributeName, Literal, MimAttribute, MimType, Op, Specification};
use expressc_sema::NamedType;
use rustc_hash::FxHashMap;

use crate::scope::{Scope, ValueKind};
use crate::steps::{
    self, Comparison, End, GroupKind, Index, Operand, Place, Relation, Section, Step,
};

/// Gives out the positions of MIM names in a specification.
#[derive(Default)]
pub(super) struct Names {
    pub(super) specification: Specification,
    types: FxHashMap<String, MimType>,
    attributes: FxHashMap<AttributeName, MimAttribute>,
    is_entity: Vec<bool>,
    holds_only_instances: Vec<bool>,
}

impl Names {
    pub(super) fn ty(&mut self, mim: &Scope<'_>, ty: NamedType) -> MimType {
        *self.types.entry(mim.name(ty).to_string()).or_insert_with_key(|name| {
            self.specification.types.push(name.clone());
            self.is_entity.push(matches!(ty, NamedType::Entity(_)));
            MimType(self.is_entity.len() - 1)
        })
    }

    pub(super) fn attribute(&mut self, mim: &Scope<'_>, place: Place) -> Option<MimAttribute> {
        let name = AttributeName {
            entity: mim.name(place.ty).to_string(),
            attribute: mim.model[place.attribute?].name.to_string(),
        };
        Some(*self.attributes.entry(name).or_insert_with_key(|name| {
            self.specification.attributes.push(name.clone());
            self.holds_only_instances.push(!mim.takes_literals(place));
            MimAttribute(self.holds_only_instances.len() - 1)
        }))
    }

    pub(super) fn ends_at_instances(&self, path: &[Op]) -> bool {
        let last = path.iter().rev().find_map(|op| match op {
            Op::Is(ty) | Op::IsOnly(ty) => Some(self.is_entity[ty.0]),
            Op::Read(attribute, _) => Some(self.holds_only_instances[attribute.0]),
            Op::Users(..) => Some(true),
            Op::Yield(_) | Op::Elements(_) => Some(false),
            Op::Any(paths) | Op::All(paths) if op.moves() => {
                Some(paths.iter().all(|path| self.ends_at_instances(path)))
            }
            _ => None,
        });
        last.unwrap_or(true)
    }
}

/// What is wanted of the end of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// Only that the path has an end.
    Success,
    Value,
    /// If the path ends with an attribute that holds none, it stops at the owner.
    Instance,
}

/// An attribute that has been named, and not yet read.
type Hand<'s> = Option<(Place, &'s [Index])>;

pub(super) struct PathLowering<'a> {
    pub(super) mim: &'a Scope<'a>,
    pub(super) names: &'a mut Names,
    /// For each ARM entity that a template in the path names: the test of its instances, if it has entries.
    pub(super) templates: &'a FxHashMap<NamedType, Op>,
}

impl PathLowering<'_> {
    pub(super) fn path(&mut self, steps: &[Step], wanted: Wanted) -> Vec<Op> {
        self.sequence(steps, None, wanted)
    }

    fn sequence<'s>(&mut self, steps: &'s [Step], mut hand: Hand<'s>, wanted: Wanted) -> Vec<Op> {
        let (mut ops, mut is_hand_read) = (Vec::new(), false);
        for step in steps {
            match *step {
                Step::Move(relation, place, ref indexes) => {
                    if relation == Relation::Value {
                        ops.extend(self.read(hand));
                    }
                    match self
                        .names
                        .attribute(self.mim, place)
                        .filter(|_| relation == Relation::User)
                    {
                        Some(attribute) => ops.push(Op::Users(attribute, position(indexes))),
                        None => self.test(&mut ops, relation, place.ty),
                    }
                    if place.attribute.is_none() && !indexes.is_empty() {
                        ops.push(Op::Elements(position(indexes)));
                    }
                    (hand, is_hand_read) = (
                        place.attribute.map(|_| (place, &indexes[..])),
                        relation == Relation::User,
                    );
                }
                Step::Compare(comparison, ref operand) => {
                    let test = self.comparison(hand.take(), comparison, operand);
                    push_condition(&mut ops, test);
                }
                Step::Yield(truth) => ops.push(Op::Yield(truth)),
                Step::Template(relation, _, entity) => {
                    if relation == Relation::Value {
                        ops.extend(self.read(hand));
                    }
                    hand = None;
                    push_condition(&mut ops, Vec::from_iter(self.templates.get(&entity).cloned()));
                }
                Step::Group(kind @ (GroupKind::Constraint | GroupKind::Negation), ref sections) => {
                    let inner = self.sequence(
                        &sections[0].steps,
                        hand.filter(|_| !is_hand_read),
                        Wanted::Success,
                    );
                    if kind == GroupKind::Negation {
                        ops.push(Op::Fails(inner))
                    } else {
                        push_condition(&mut ops, inner)
                    }
                }
                Step::Group(kind, ref sections) => {
                    let hand = hand.take().filter(|_| !is_hand_read);
                    self.group(&mut ops, kind, sections, hand, wanted);
                }
            }
        }
        let holds_instances =
            |place| self.mim.kinds_of(&self.mim.type_at(place)).contains(&ValueKind::Instance);
        if !is_hand_read
            && hand.is_some_and(|(place, _)| wanted != Wanted::Instance || holds_instances(place))
        {
            ops.extend(self.read(hand));
        }
        ops
    }

    fn read(&mut self, hand: Hand<'_>) -> Vec<Op> {
        let Some((place, indexes)) = hand else { return Vec::new() };
        let first = self
            .names
            .attribute(self.mim, place)
            .map(|attribute| Op::Read(attribute, position(indexes)));
        first
            .into_iter()
            .chain(indexes.iter().skip(1).map(|&index| Op::Elements(position(&[index]))))
            .collect()
    }

    /// A select is never tested: the schema of the data may give it other members, or lack it.
    fn test(&mut self, ops: &mut Vec<Op>, relation: Relation, ty: NamedType) {
        let is_needed = match ty {
            NamedType::Entity(_) => relation != Relation::Supertype,
            NamedType::Type(_) => relation == Relation::Member && !self.mim.is_select(ty),
        };
        if is_needed {
            push_condition(ops, vec![Op::Is(self.names.ty(self.mim, ty))]);
        }
    }

    fn comparison(&mut self, hand: Hand<'_>, comparison: Comparison, operand: &Operand) -> Vec<Op> {
        let literal = match operand {
            Operand::String(text) => Literal::Text(text.clone()),
            Operand::Number(number) => Literal::Number(*number),
            Operand::Logical(truth) => {
                Literal::Item(truth.map_or("U", |it| if it { "T" } else { "F" }).into())
            }
            Operand::Item(_, item) => Literal::Item(item.as_str().to_ascii_uppercase()),
            Operand::Attribute(other) => {
                let shared = vec![Op::All(vec![self.read(hand), self.read(Some((*other, &[])))])];
                return if comparison == Comparison::Equal {
                    shared
                } else {
                    vec![Op::Fails(shared)]
                };
            }
        };
        let operator = match comparison {
            Comparison::Equal => Operator::Equal,
            Comparison::NotEqual => Operator::NotEqual,
            Comparison::Less => Operator::Less,
            Comparison::LessOrEqual => Operator::LessOrEqual,
            Comparison::Greater => Operator::Greater,
            Comparison::GreaterOrEqual => Operator::GreaterOrEqual,
        };
        [self.read(hand), vec![Op::Compare(operator, literal)]].concat()
    }

    fn group<'s>(
        &mut self,
        ops: &mut Vec<Op>,
        kind: GroupKind,
        sections: &'s [Section],
        hand: Hand<'s>,
        wanted: Wanted,
    ) {
        let mut lower = |section: &'s Section| match section.end {
            End::GoesOn => self.sequence(
                &section.steps,
                hand,
                if wanted == Wanted::Success { Wanted::Value } else { wanted },
            ),
            End::Last if wanted != Wanted::Success => self.sequence(&section.steps, hand, wanted),
            _ => as_condition(self.sequence(&section.steps, hand, Wanted::Success)),
        };
        let mut paths: Vec<_> = sections.iter().map(&mut lower).collect();
        match kind {
            GroupKind::Chain => {
                ops.push(Op::Repeat(self.sequence(&sections[0].steps, hand, Wanted::Value)))
            }
            GroupKind::Supertype => {
                ops.append(&mut paths[0]);
                let entity = steps::places(&sections[0].steps)
                    .pop()
                    .filter(|it| matches!(it.ty, NamedType::Entity(_)));
                ops.extend(entity.map(|place| Op::IsOnly(self.names.ty(self.mim, place.ty))));
            }
            GroupKind::AllOf => self.all_of(ops, sections, paths),
            _ if paths.len() == 1 => ops.append(&mut paths[0]),
            _ => ops.push(Op::Any(paths)),
        }
    }

    /// Sections that stay where they are only test the start. The others must meet, unless they are the last of
    /// the path and end at different types. Then the type of the ARM attribute chooses among their ends.
    fn all_of(&self, ops: &mut Vec<Op>, sections: &[Section], paths: Vec<Vec<Op>>) {
        let (moving, staying): (Vec<_>, Vec<_>) =
            sections.iter().zip(paths).partition(|(_, path)| path.iter().any(Op::moves));
        staying.into_iter().for_each(|(_, path)| push_condition(ops, path));
        let ends: Vec<_> =
            moving.iter().filter_map(|(section, _)| steps::places(&section.steps).pop()).collect();
        let type_at = |place: &Place| self.mim.named_type_at(*place).unwrap_or(place.ty);
        let meet = ends.windows(2).all(|pair| {
            self.mim.overlaps(type_at(&pair[0]), type_at(&pair[1]))
                || self.mim.overlaps(type_at(&pair[1]), type_at(&pair[0]))
        });
        let goes_on = moving.iter().any(|(section, _)| section.end == End::GoesOn);
        let mut paths: Vec<_> = moving.into_iter().map(|(_, path)| path).collect();
        match paths.len() {
            0 => {}
            1 => ops.append(&mut paths[0]),
            _ if meet || goes_on => ops.push(Op::All(paths)),
            _ => {
                paths.iter().for_each(|path| push_condition(ops, path.clone()));
                ops.push(Op::Any(paths));
            }
        }
    }
}

fn position(indexes: &[Index]) -> Option<usize> {
    if let Some(&Index::At(position)) = indexes.first() { Some(position as usize) } else { None }
}

/// A path that tests the same, and stays where it is. Tests that come before its first move stay outside the
/// braces, so that two ways to write one condition give the same operations.
pub(super) fn as_condition(mut path: Vec<Op>) -> Vec<Op> {
    if let Some(first_move) = path.iter().position(Op::moves) {
        let moving = path.split_off(first_move);
        path.push(Op::Holds(moving));
    }
    path
}

/// Leaves out a test that has been made of the same value.
fn push_condition(ops: &mut Vec<Op>, path: Vec<Op>) {
    for op in as_condition(path) {
        if !ops.iter().rev().take_while(|earlier| !earlier.moves()).any(|earlier| *earlier == op) {
            ops.push(op);
        }
    }
}
