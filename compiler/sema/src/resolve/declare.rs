//! Gives every declaration its id, and binds its name in its schema.

use std::collections::hash_map::Entry;

use expressc_syntax::ast::{Declaration, Ident, Loss};
use rustc_hash::FxHashMap;

use super::names;
use crate::Source;
use crate::model::*;

pub(super) fn declare(model: &mut Model, sources: &[Source], findings: &mut Findings) {
    reserve(model, sources);
    for Source { syntax, in_library } in sources {
        let schema = SchemaId::new(model.schemas.len());
        let home = Home { schema, algorithm: None };
        let declarations = syntax.declarations.iter();
        let items: Vec<ItemId> =
            declarations.map(|declaration| allocate(model, declaration, home)).collect();
        let mut bindings = FxHashMap::with_capacity_and_hasher(items.len(), Default::default());
        for &item in &items {
            let binding = Binding { name: model.ident(item), item, route: Route::Local };
            match bindings.entry(binding.name.name) {
                Entry::Vacant(entry) => {
                    if entry.insert(binding).is_exported() {
                        let exporters = model.scopes.exporters.entry(binding.name.name);
                        exporters.or_default().push((schema, item));
                    }
                }
                Entry::Occupied(first) => {
                    let (first, second) = (*first.get(), binding.name);
                    findings.report(names::duplicate(first.name, second, syntax.name.name));
                    note_declared_twice(model, first, second, findings);
                }
            }
        }
        model.scopes.bindings.push(bindings);
        model.scopes.schemas_named.insert(syntax.name.name, schema);
        let hiding = syntax.slips.iter().filter(|mistake| mistake.loss == Loss::Names);
        model
            .scopes
            .incomplete
            .extend(hiding.map(|mistake| LostNames { schema, cause: mistake.error }));
        model.schemas.push(Schema {
            name: syntax.name.name,
            syntax: syntax.clone(),
            in_library: *in_library,
            interfaces: Vec::new(),
            implicit_items: Default::default(),
            items,
        });
    }
}

/// Notes that a use of `first` may be meant for the declaration named `second`.
fn note_declared_twice(model: &mut Model, first: Binding, second: Ident, findings: &mut Findings) {
    model.scopes.declared_twice.insert(first.item);
    if let ItemId::Entity(entity) = first.item {
        model[entity].incomplete = true;
    }
    let span = first.name.span;
    let reason = format!("`{second}` is declared twice");
    findings.damage.push(Damage {
        span,
        cause: second.span,
        reason,
        extent: Extent::Declaration,
        is_consequence: false,
    });
}

/// Sizes the large tables once, since growing them would leave as much again in freed memory.
fn reserve(model: &mut Model, sources: &[Source]) {
    let mut entities = 0;
    let mut attributes = 0;
    let mut types = 0;
    for declaration in sources.iter().flat_map(|source| &source.syntax.declarations) {
        match declaration {
            Declaration::Entity(entity) => {
                entities += 1;
                attributes += entity.attributes.iter().map(|line| line.names.len()).sum::<usize>();
            }
            Declaration::Type(_) => types += 1,
            _ => {}
        }
    }
    model.entities.reserve_exact(entities);
    model.attributes.reserve_exact(attributes);
    model.types.reserve_exact(types);
    model.scopes.exporters.reserve(entities + types);
}

/// Adds a declaration with nothing resolved yet.
fn allocate(model: &mut Model, declaration: &Declaration, home: Home) -> ItemId {
    let name = declaration.name().name;
    match declaration.clone() {
        Declaration::Constant(syntax) => {
            model.constants.push(Constant { name, home, syntax, ty: Type::UNKNOWN });
            ConstantId::new(model.constants.len() - 1).into()
        }
        Declaration::Type(syntax) => {
            let id = TypeId::new(model.types.len());
            model.types.push(DefinedType {
                name,
                home,
                syntax,
                body: TypeBody::Underlying(Type::UNKNOWN),
                fundamental: id,
                extensions: Vec::new(),
                alternatives: Default::default(),
            });
            id.into()
        }
        Declaration::SubtypeConstraint(syntax) => {
            model.constraints.push(SubtypeConstraint {
                name,
                home,
                syntax,
                entity: None,
                total_over: Vec::new(),
                expression: None,
            });
            ConstraintId::new(model.constraints.len() - 1).into()
        }
        Declaration::Entity(syntax) => {
            let id = EntityId::new(model.entities.len());
            model.entities.push(Entity {
                name,
                home,
                incomplete: syntax.damaged,
                syntax,
                supertypes: Vec::new(),
                lineage: Lineage::default(),
                subtypes: Vec::new(),
                supertype_of: None,
                constraints: Vec::new(),
                attributes: Vec::new(),
                unique_rules: Vec::new(),
                family: id,
            });
            id.into()
        }
        Declaration::Algorithm(syntax) => {
            let id = AlgorithmId::new(model.algorithms.len());
            model.algorithms.push(Algorithm {
                name,
                home,
                syntax: syntax.clone(),
                kind: AlgorithmKind::Procedure,
                parameters: Vec::new(),
                locals: Vec::new(),
                items: Vec::new(),
            });
            let inside = Home { algorithm: Some(id), ..home };
            model[id].items =
                syntax.declarations.iter().map(|nested| allocate(model, nested, inside)).collect();
            id.into()
        }
    }
}
