//! USE FROM and REFERENCE FROM (clause 11).

use expressc_syntax::ast::{self, InterfaceItem, InterfaceKind};
use expressc_syntax::{Diagnostic, all_closest};

use crate::codes;
use crate::graph::Reach;
use crate::model::*;

/// One listed item that is still to be found.
#[derive(Clone, Copy)]
struct Request {
    schema: SchemaId,
    /// The request's position in [`Schema::interfaces`].
    interface: usize,
    item: InterfaceItem,
}

pub(super) fn link(model: &mut Model, findings: &mut Findings) {
    let mut requests = Vec::new();
    for schema in model.schemas() {
        for written in &model[schema].syntax.clone().interfaces {
            let Some(interface) = find_schema(model, schema, written, findings) else { continue };
            let position = model[schema].interfaces.len();
            requests.extend(written.items.iter().map(|&item| Request {
                schema,
                interface: position,
                item,
            }));
            model[schema].interfaces.push(interface);
        }
    }
    let references = edges(model, |interface| interface.is_whole(InterfaceKind::Reference));
    let uses = edges(model, |interface| interface.is_whole(InterfaceKind::Use));
    model.scopes.reaches = Reach::new(&edges(model, |_| true));
    model.scopes.uses = Reach::new(&uses);
    model.scopes.whole_references = references
        .into_iter()
        .map(|targets| targets.into_iter().map(SchemaId::new).collect())
        .collect();

    // A least fixed point. In this order only cycles need a second round.
    requests.sort_by_key(|request| model.scopes.reaches.rank(request.schema.index()));
    loop {
        let before = requests.len();
        requests.retain(|&request| !grant(model, request, findings));
        if requests.len() == before {
            break;
        }
    }
    for request in requests {
        refuse(model, request, findings);
    }
    for interface in model.schemas.iter_mut().flat_map(|schema| &mut schema.interfaces) {
        if let Some(items) = &mut interface.items {
            items.sort_by_key(|(written, _)| written.name.span);
        }
    }
}

/// For each schema, the targets of its interfaces that are `wanted`.
fn edges(model: &Model, wanted: fn(&Interface) -> bool) -> Vec<Vec<usize>> {
    let mut edges = Vec::with_capacity(model.schemas.len());
    for schema in &model.schemas {
        let interfaces = schema.interfaces.iter().filter(|&interface| wanted(interface));
        edges.push(interfaces.map(|interface| interface.schema.index()).collect());
    }
    edges
}

fn find_schema(
    model: &mut Model,
    schema: SchemaId,
    written: &ast::Interface,
    findings: &mut Findings,
) -> Option<Interface> {
    let Some(target) = model.schema_named(written.schema.name) else {
        let message = format!("there is no schema named `{}`", written.schema);
        findings.report(
            Diagnostic::new(codes::UNKNOWN_SCHEMA, written.schema.span, message)
                .label("not among the inputs or libraries"),
        );
        let loss = LostNames { schema, cause: written.schema.span };
        model.scopes.incomplete.extend(written.items.is_empty().then_some(loss));
        for item in &written.items {
            model.scopes.lost.entry(item.local_name().name).or_default().push(loss);
        }
        return None;
    };
    findings.refer(written.schema, Target::Schema(target));
    let items = (!written.items.is_empty()).then(Vec::new);
    Some(Interface { kind: written.kind, schema: target, items, span: written.span })
}

/// Binds the item if the other schema offers it by now.
fn grant(
    model: &mut Model,
    Request { schema, interface, item: written }: Request,
    findings: &mut Findings,
) -> bool {
    let Interface { kind, schema: source, .. } = model[schema].interfaces[interface];
    let Some(item) = model.offered(source, written.name.name) else { return false };
    findings.refer(written.name, Target::Item(item));
    model[schema].interfaces[interface].items.get_or_insert_default().push((written, item));
    let name = written.local_name();
    if written.alias.is_some() && name.name != model.name(item) {
        let aliases = model.scopes.aliases.entry(item).or_default();
        aliases.extend((!aliases.contains(&name.name)).then_some(name.name));
    }
    if kind == InterfaceKind::Use && item.as_named_type().is_none() {
        let message = format!(
            "USE FROM takes only entities and types, and `{}` is {}",
            written.name,
            model.a_kind(item)
        );
        findings
            .report(Diagnostic::new(codes::NOT_INTERFACEABLE, written.name.span, message).help(
                format!("write `REFERENCE FROM {} ({});`", model[source].name, written.name),
            ));
    }
    let route = if kind == InterfaceKind::Use { Route::Use } else { Route::Reference };
    let binding = Binding { name, item, route };
    match model.binding(schema, name.name).copied() {
        Some(known) if known.item != item => {
            findings.report(clash(model, schema, known, binding));
            model.scopes.contested.insert((schema, name.name), name.span);
        }
        Some(known) if known.route <= route => {}
        _ => {
            model.scopes.bindings[schema.index()].insert(name.name, binding);
            if binding.is_exported() {
                let exporters = model.scopes.exporters.entry(name.name).or_default();
                exporters.insert(
                    exporters.partition_point(|&(exporter, _)| exporter < schema),
                    (schema, item),
                );
            }
        }
    }
    true
}

fn clash(model: &Model, schema: SchemaId, known: Binding, new: Binding) -> Diagnostic {
    let describe = |binding: Binding| {
        format!("the {} `{}`", model.kind_name(binding.item), model.qualified_name(binding.item))
    };
    let message = format!("`{}` would name two declarations in `{}`", new.name, model[schema].name);
    Diagnostic::new(codes::INTERFACE_CLASH, new.name.span, message)
        .label(format!("this is {}", describe(new)))
        .also(known.name.span, format!("this is {}", describe(known)))
        .help(format!(
            "interface one of them under another name: `{} AS other_name`",
            model.name(new.item)
        ))
}

fn refuse(
    model: &mut Model,
    Request { schema, interface, item }: Request,
    findings: &mut Findings,
) {
    let source = model[schema].interfaces[interface].schema;
    let cause = model.cause_of_loss(source, item.name.name).unwrap_or_else(|| {
        findings.report(not_offered(model, source, item.name));
        item.name.span
    });
    model.scopes.lost.entry(item.local_name().name).or_default().push(LostNames { schema, cause });
}

fn not_offered(model: &Model, source: SchemaId, name: ast::Ident) -> Diagnostic {
    let source_name = model[source].name;
    match model.visible(source, name.name) {
        Some(Visible { item, route: Route::Local, .. }) => {
            let message = format!("`{name}` is {}, which cannot be interfaced", model.a_kind(item));
            Diagnostic::new(codes::NOT_INTERFACEABLE, name.span, message)
                .also(model.ident(item).span, "declared here")
                .note(
                    "rules and subtype constraints come along by themselves \
                     with the entities that they are for",
                )
        }
        Some(Visible { item, .. }) => {
            let home = model[model.home(item).schema].name;
            let message =
                format!("`{source_name}` only references `{name}`, so it cannot pass it on");
            Diagnostic::new(codes::NOT_EXPORTED, name.span, message)
                .help(format!("take it from `{home}`, which declares it"))
        }
        None => {
            let mut offered = model.visible_items(source);
            offered.retain(|visible| visible.route != Route::Reference);
            let message = format!("`{source_name}` neither declares nor uses `{name}`");
            Diagnostic::new(codes::NOT_EXPORTED, name.span, message).suggest_any(all_closest(
                name.name.as_str(),
                offered.iter().map(|visible| visible.name.as_str()),
            ))
        }
    }
}
