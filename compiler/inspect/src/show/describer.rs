//! What the description of every kind of item has, and that of a schema.

use expressc_driver::{Compilation, Sources};
use expressc_sema::{ItemId, Model, Presence, Route, SchemaId, View};
use expressc_syntax::ast::Ident;
use expressc_syntax::{Name, Span, count};

use super::table::{Row, section};

/// Describes things as one schema sees them.
pub(super) struct Describer<'a> {
    pub(super) model: &'a Model,
    pub(super) view: View<'a>,
    sources: &'a Sources,
}

impl<'a> Describer<'a> {
    pub(super) fn new(compilation: &'a Compilation, root: SchemaId) -> Self {
        let model = &compilation.model;
        Self { model, view: View::new(model, root), sources: &compilation.sources }
    }

    pub(super) fn schema(&self) -> String {
        let model = self.model;
        let root = &self.model[self.view.root()];
        let interfaces = root.interfaces.iter().map(|interface| {
            let items = interface.items.as_ref().map(|items| count(items.len(), "item"));
            let source = format!("{} FROM {}", interface.kind, model[interface.schema].name);
            vec![source, items.unwrap_or("all".into())]
        });
        let declaration = |&item| vec![model.kind_name(item).into(), model.name(item).to_string()];
        let totals = [
            ("schemas", model.reached_schemas(self.view.root()).count()),
            ("entities", self.view.entities().count()),
            ("types", self.view.types().count()),
            ("algorithms", self.view.algorithms().count()),
        ];
        [
            format!("schema {}\n", root.name),
            self.declared_at(root.syntax.name.span),
            section("Interfaces", interfaces),
            section("Declarations", root.items.iter().map(declaration)),
            section("In its view", totals.map(|(what, sum)| vec![what.into(), sum.to_string()])),
        ]
        .concat()
    }

    pub(super) fn item(&self, item: ItemId) -> String {
        let model = self.model;
        let details = match item {
            ItemId::Entity(entity) => self.entity(entity),
            ItemId::Type(ty) => self.defined_type(ty),
            _ => {
                let lines = self.sources.text(model.span(item)).lines();
                section("Text", lines.map(|line| vec![line.into()]))
            }
        };
        [
            format!("{}, as {} sees it\n", self.title(item), model[self.view.root()].name),
            self.declared_at(model.ident(item).span),
            section(
                "Errors",
                model.damage_in(model.span(item)).map(|damage| {
                    vec![
                        format!("line {}", self.sources.location(damage.span).line),
                        damage.reason.clone(),
                    ]
                }),
            ),
            section("Brought in by", self.origin_steps(item).into_iter().map(|step| vec![step])),
            details,
        ]
        .concat()
    }

    /// The interfaces that lead to `item`, then what brought it along if it is implicit.
    fn origin_steps(&self, item: ItemId) -> Vec<String> {
        let model = self.model;
        let bringer = |item: &ItemId| match self.view.presence(*item) {
            Some(Presence::Implicit(bringer)) => Some(bringer),
            _ => None,
        };
        let mut items: Vec<ItemId> = std::iter::successors(Some(item), bringer).collect();
        items.reverse();
        let mut from = self.view.root();
        let mut steps = Vec::new();
        for (kind, to) in model.interface_chain(from, items[0]).unwrap_or_default() {
            let alias = self.alias(from, to, items[0]).map(|alias| format!(", as {alias}"));
            let user = model[from].name;
            let source = model[to].name;
            steps.push(format!("{user}: {kind} FROM {source}{}", alias.unwrap_or_default()));
            from = to;
        }
        for pair in items.windows(2) {
            let bringer = self.title(pair[0]);
            let brought = model.name(pair[1]);
            steps.push(format!("{bringer} implicitly brings {brought}"));
        }
        let is_referenced = self.view.presence(item) == Some(Presence::Visible(Route::Reference));
        if is_referenced && matches!(item, ItemId::Entity(_)) {
            steps.push("so its instances may exist only as the values of attributes".into());
        }
        steps
    }

    /// The name that AS gives `item` on its way from the schema `to` into `from`.
    fn alias(&self, from: SchemaId, to: SchemaId, item: ItemId) -> Option<Ident> {
        let interfaces =
            self.model[from].interfaces.iter().filter(|interface| interface.schema == to);
        let mut listed = interfaces.flat_map(|interface| interface.items.iter().flatten());
        listed.find(|&&(_, other)| other == item).and_then(|(written, _)| written.alias)
    }

    pub(super) fn where_rules(&self, owner: ItemId) -> impl Iterator<Item = Row> {
        self.model.where_rules(owner).iter().map(move |rule| {
            let condition = self.sources.on_one_line(rule.condition.span);
            vec![rule_name(self.model.name(owner), rule.label), format!("WHERE {condition}")]
        })
    }

    pub(super) fn schema_of(&self, item: impl Into<ItemId>) -> String {
        self.model[self.model.home(item).schema].name.to_string()
    }

    fn title(&self, item: ItemId) -> String {
        format!("{} {}", self.model.kind_name(item), self.model.qualified_name(item))
    }

    fn declared_at(&self, span: Span) -> String {
        let path = self.sources[span.file].path().display();
        format!("declared at {path}:{}\n", self.sources.location(span))
    }
}

pub(super) fn rule_name(owner: Name, label: Option<Ident>) -> String {
    label.map_or(owner.to_string(), |label| format!("{owner}.{label}"))
}
