//! Lowers the entry of an entity: the MIM elements that an instance must have, and the path that must hold.

use expressc_runtime::mapping::{EntityPath, MimType, Op};
use expressc_sema::{EntityId, NamedType};
use expressc_syntax::Diagnostic;

use super::paths::{Wanted, as_condition};
use super::{Lowering, Way, ways};
use crate::codes;
use crate::path::{Element, GroupKind};
use crate::scope::Scope;
use crate::steps::{self, Step};

/// `[(a)(b)] [(c)(d)]` has four alternatives. Past this many, the later ones are left out.
const MOST_ALTERNATIVES: usize = 256;

/// One alternative of an entry.
#[derive(Clone, Default)]
struct Demand {
    /// The entities that `aimelt` names itself.
    named: Vec<NamedType>,
    path: Vec<Op>,
}

impl<'a> Lowering<'a> {
    pub(super) fn entity_paths(&mut self, entity: EntityId) -> Vec<EntityPath> {
        if let Some(known) = self.entity_paths.get(&entity) {
            return known.clone();
        }
        self.entity_paths.insert(entity, Vec::new());
        let mut all = Vec::new();
        for source in self.entries.get(&entity).cloned().unwrap_or_default() {
            for way in ways(source.entry) {
                let Some(paths) =
                    self.in_some_view(source, |this, mim| this.alternatives(mim, &way))
                else {
                    continue;
                };
                let entry = self.new_entry(source, way.at, self.arm.name(entity).to_string());
                for mut path in paths.into_iter().map(as_condition) {
                    let types = path.extract_if(.., |op| matches!(op, Op::Is(_)));
                    let elements: Vec<MimType> = types
                        .filter_map(|op| if let Op::Is(ty) = op { Some(ty) } else { None })
                        .collect();
                    all.extend((!elements.is_empty()).then_some(EntityPath {
                        entry,
                        elements,
                        path,
                    }));
                }
            }
        }
        self.entity_paths.insert(entity, all.clone());
        all
    }

    /// Where `aimelt` has alternatives, a path is only for those from which it can start.
    fn alternatives(
        &mut self,
        mim: &Scope<'_>,
        way: &Way<'_>,
    ) -> Result<Vec<Vec<Op>>, Box<Diagnostic>> {
        let mut demands = Vec::new();
        for text in &way.elements {
            let elements = self.parsed.get(text).ok_or_else(|| {
                self.steps(mim, text).err().unwrap_or_else(|| unknown(text.span()))
            })?;
            demands.extend(self.demands(mim, elements)?);
        }
        let paths =
            way.paths.iter().map(|text| self.steps(mim, text)).collect::<Result<Vec<_>, _>>()?;
        let starts_at = |steps: &[Step], demand: &Demand| {
            steps::first_places(steps)
                .iter()
                .any(|start| demand.named.iter().any(|&own| mim.holds(start.ty, own)))
        };
        if demands.is_empty() {
            demands.push(Demand::default());
        }
        let mut all = Vec::new();
        for demand in &demands {
            let own = paths.iter().filter(|steps| {
                starts_at(steps, demand) || !demands.iter().any(|other| starts_at(steps, other))
            });
            let mut own: Vec<_> = own.map(|steps| self.ops(mim, steps, Wanted::Success)).collect();
            if let [Op::Any(alternatives)] = own.concat().as_slice() {
                own = alternatives.clone();
            }
            if own.is_empty() {
                own.push(Vec::new());
            }
            all.extend(own.into_iter().map(|path| [demand.path.clone(), path].concat()));
        }
        Ok(all)
    }

    /// Each alternative of an entity as one path.
    pub(super) fn whole_paths(&mut self, entity: EntityId) -> Vec<Vec<Op>> {
        let paths = self.entity_paths(entity).into_iter();
        paths.map(|it| it.elements.into_iter().map(Op::Is).chain(it.path).collect()).collect()
    }

    /// The alternatives of some elements that must all hold.
    fn demands(
        &mut self,
        mim: &Scope<'_>,
        elements: &[Element<'_>],
    ) -> Result<Vec<Demand>, Box<Diagnostic>> {
        let mut all = vec![Demand::default()];
        for element in elements.iter().filter(|element| !element.says_path()) {
            let own = match element {
                Element::Term(term) => {
                    let ty = mim.find_place(term).ok_or_else(|| unknown(term.whole.span()))?.ty;
                    vec![Demand { named: vec![ty], path: vec![Op::Is(self.names.ty(mim, ty))] }]
                }
                Element::Template(template) => {
                    let Some(NamedType::Entity(other)) =
                        self.arm.find(template.name.as_str()).and_then(|it| it.as_named_type())
                    else {
                        return Ok(Vec::new());
                    };
                    let paths = self.whole_paths(other).into_iter();
                    paths.map(|path| Demand { named: Vec::new(), path }).collect()
                }
                Element::Group(kind, sections) => {
                    let inner = sections.iter().map(|section| self.demands(mim, &section.elements));
                    let inner = inner.collect::<Result<Vec<_>, _>>()?;
                    match kind {
                        GroupKind::AllOf => inner
                            .iter()
                            .fold(vec![Demand::default()], |all, own| product(&all, own)),
                        GroupKind::Supertype => {
                            inner.concat().into_iter().map(without_subtypes).collect()
                        }
                        _ => inner.concat(),
                    }
                }
                _ => continue,
            };
            all = product(&all, &own);
        }
        Ok(all)
    }
}

fn product(left: &[Demand], right: &[Demand]) -> Vec<Demand> {
    let both = |a: &Demand, b: &Demand| Demand {
        named: [&a.named[..], &b.named].concat(),
        path: [&a.path[..], &b.path].concat(),
    };
    left.iter()
        .flat_map(|a| right.iter().map(move |b| both(a, b)))
        .take(MOST_ALTERNATIVES)
        .collect()
}

fn without_subtypes(mut demand: Demand) -> Demand {
    if let Some(&Op::Is(entity)) = demand.path.last() {
        demand.path.push(Op::IsOnly(entity));
    }
    demand
}

pub(super) fn unknown(at: expressc_syntax::Span) -> Box<Diagnostic> {
    Diagnostic::new(codes::UNKNOWN_IN_MAPPING, at, "the MIM has no such element").into()
}
