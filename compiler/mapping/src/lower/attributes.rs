//! Lowers the entries of attributes: paths from the instance of the owner to values that the attribute can take.

use expressc_module::{EntryKind, Field};
use expressc_runtime::mapping::{AttributeMapping, AttributeName, AttributePath, Op};
use expressc_sema::{AttributeId, AttributeKind, EntityId, NamedType};
use expressc_syntax::Diagnostic;

use super::entities::unknown;
use super::paths::Wanted;
use super::{Lowering, ModuleEntry, Way, ways};
use crate::check::names::{attribute_of, names_in};
use crate::path::{self, Element};
use crate::scope::{Scope, ValueKind};
use crate::steps::{self, Relation, Step};

/// The operations of one `refpath`.
struct LoweredPath {
    path: Vec<Op>,
    /// Whether it starts at a select that it extends, and so goes on from the path of another module.
    is_continuation: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn attributes(&mut self, entity: EntityId) -> Vec<AttributeMapping> {
        let arm = self.arm;
        let mut all = Vec::<AttributeMapping>::new();
        let mut continuations = Vec::new();
        for ModuleEntry { entry: owner, module } in self.entries[&entity].clone() {
            for entry in owner.children(EntryKind::Attribute) {
                let Some(attribute) = attribute_of(arm, NamedType::Entity(entity), entry)
                    .filter(|&it| arm.model.is_explicit(it))
                else {
                    continue;
                };
                let origin = &arm.model[arm.model[attribute].origin];
                let name = AttributeName {
                    entity: arm.name(origin.owner).to_string(),
                    attribute: origin.name.to_string(),
                };
                for (is_continuation, path) in
                    self.attribute_paths(ModuleEntry { entry, module }, entity, attribute)
                {
                    let at = all.iter().position(|it| it.name == name).unwrap_or(all.len());
                    all.extend((at == all.len()).then(|| AttributeMapping {
                        name: name.clone(),
                        alternatives: Vec::new(),
                    }));
                    if is_continuation {
                        continuations.push((at, path))
                    } else {
                        all[at].alternatives.push(path)
                    }
                }
            }
        }
        let bases: Vec<_> = all.iter().map(|mapping| self.paths_to_selects(mapping)).collect();
        for (at, mut continuation) in continuations {
            continuation.path.insert(0, Op::Any(bases[at].clone()));
            all[at].alternatives.push(continuation);
        }
        all
    }

    /// The paths of an attribute that assert no single entity, or else all of them.
    fn paths_to_selects(&self, mapping: &AttributeMapping) -> Vec<Vec<Op>> {
        let is_open = |it: &&AttributePath| {
            let asserted =
                it.assertion.as_ref().and_then(|name| self.arm.find(name)?.as_named_type());
            asserted.is_none_or(|ty| self.arm.is_select(ty))
        };
        let has_open = mapping.alternatives.iter().any(|it| is_open(&it));
        mapping
            .alternatives
            .iter()
            .filter(|it| is_open(it) || !has_open)
            .map(|it| it.path.clone())
            .collect()
    }

    /// The paths of an attribute, each after whether it is a continuation.
    fn attribute_paths(
        &mut self,
        source: ModuleEntry<'a>,
        entity: EntityId,
        attribute: AttributeId,
    ) -> Vec<(bool, AttributePath)> {
        let (arm, written) = (self.arm, names_in(source.entry, Field::AssertionTo).next());
        let asserted = written.and_then(|name| arm.find(name.as_str())?.as_named_type());
        let kinds =
            arm.kinds_of(&asserted.map_or_else(|| arm.model[attribute].ty.clone(), Into::into));
        // The entry is for an entity that this view does not interface.
        if written.is_some()
            && asserted.is_none()
            && kinds.iter().all(|&kind| kind == ValueKind::Instance)
        {
            return Vec::new();
        }
        let assertion =
            asserted.filter(|&ty| !arm.is_aggregate(ty)).map(|ty| arm.name(ty).to_string());
        let is_optional =
            matches!(arm.model[attribute].kind, AttributeKind::Explicit { optional: true });
        let to = assertion.as_ref().map(|name| format!(" to {name}")).unwrap_or_default();
        let mut all = Vec::new();
        for way in ways(source.entry) {
            let Some(paths) = self
                .in_some_view(source, |this, mim| this.paths_of(mim, &way, &kinds, is_optional))
            else {
                continue;
            };
            let entry = self.new_entry(
                source,
                way.at,
                format!("{}.{}{to}", arm.name(entity), arm.model[attribute].name),
            );
            all.extend(paths.into_iter().map(|it| {
                (
                    it.is_continuation,
                    AttributePath { entry, assertion: assertion.clone(), path: it.path },
                )
            }));
        }
        all
    }

    /// `kinds` are what the ARM attribute takes.
    fn paths_of(
        &mut self,
        mim: &Scope<'_>,
        way: &Way<'_>,
        kinds: &[ValueKind],
        is_optional: bool,
    ) -> Result<Vec<LoweredPath>, Box<Diagnostic>> {
        let wants_instance = kinds.iter().all(|&kind| kind == ValueKind::Instance);
        let (mut reads, mut tests, mut is_identical) = (Vec::new(), Vec::new(), false);
        for leaf in
            way.elements.iter().filter_map(|text| self.parsed.get(text)).flat_map(path::leaves)
        {
            match leaf {
                Element::Term(term) if !leaf.says_path() => match mim.find_place(term) {
                    Some(place) if place.attribute.is_none() => {
                        tests.push(vec![Op::Is(self.names.ty(mim, place.ty))])
                    }
                    Some(place)
                        if wants_instance
                            && !mim
                                .kinds_of(&mim.type_at(place))
                                .contains(&ValueKind::Instance) =>
                    {
                        is_identical = true
                    }
                    Some(place) => reads.extend(
                        self.names.attribute(mim, place).map(|it| vec![Op::Read(it, None)]),
                    ),
                    None if way.paths.is_empty() => return Err(unknown(term.whole.span())),
                    None => {}
                },
                Element::Phrase(word) => is_identical |= word.as_str().contains("IDENTICAL"),
                Element::Template(_) => is_identical = true,
                _ => {}
            }
        }
        let mut all = Vec::new();
        for text in &way.paths {
            let steps = self.steps(mim, text)?;
            let path = self.ops(
                mim,
                &steps,
                if wants_instance { Wanted::Instance } else { Wanted::Value },
            );
            all.push(LoweredPath { path, is_continuation: is_continuation(mim, &steps) });
        }
        if all.is_empty() && (is_identical || !reads.is_empty() || !tests.is_empty()) {
            let path = if reads.is_empty() && !is_identical { any_of(tests) } else { Vec::new() };
            all.push(LoweredPath { path, is_continuation: false });
        }
        for LoweredPath { path, .. } in &mut all {
            self.read_element(path, &reads);
            if kinds == [ValueKind::Truth] && self.names.ends_at_instances(path) {
                let otherwise =
                    (!is_optional).then(|| vec![Op::Fails(path.clone()), Op::Yield(false)]);
                let holds = vec![Op::Holds(std::mem::take(path)), Op::Yield(true)];
                *path = any_of([holds].into_iter().chain(otherwise).collect());
            }
        }
        Ok(all)
    }

    /// A path may stop at the instance that has the attribute which `aimelt` names.
    fn read_element(&self, path: &mut Vec<Op>, reads: &[Vec<Op>]) {
        let attributes = &self.names.specification.attributes;
        let is_element = |op: &Op| {
            let (Op::Read(own, _) | Op::Users(own, _)) = op else { return false };
            reads.iter().flatten().any(|it| matches!(it, Op::Read(named, _) if attributes[named.0].attribute == attributes[own.0].attribute))
        };
        let inner = |op: &Op| matches!(op, Op::Any(paths) | Op::All(paths) if paths.iter().flatten().any(is_element));
        let has_read = reads.is_empty()
            || path.iter().rev().skip(1).any(inner)
            || path.iter().rfind(|op| op.moves()).is_some_and(is_element);
        let ends_at_instances = self.names.ends_at_instances(path);
        let last_moves = path.last().is_some_and(Op::moves);
        match path.last_mut() {
            _ if has_read => {}
            Some(Op::Any(paths)) if last_moves => {
                paths.iter_mut().for_each(|it| self.read_element(it, reads))
            }
            _ if ends_at_instances => path.extend(any_of(reads.to_vec())),
            _ => {}
        }
    }
}

fn any_of(mut paths: Vec<Vec<Op>>) -> Vec<Op> {
    if paths.len() == 1 { paths.remove(0) } else { vec![Op::Any(paths)] }
}

fn is_continuation(mim: &Scope<'_>, steps: &[Step]) -> bool {
    let mut relations = steps::flattened(steps).into_iter().filter_map(|step| match step {
        Step::Move(relation @ (Relation::Extension | Relation::Value | Relation::User), ..) => {
            Some(*relation)
        }
        _ => None,
    });
    let starts = steps::first_places(steps);
    !starts.is_empty()
        && starts.iter().all(|start| mim.is_select(start.ty))
        && relations.next().is_none_or(|it| it == Relation::Extension)
}
