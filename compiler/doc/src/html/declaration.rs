//! One declaration as a standard prints it: description, listing, and the definitions of its parts.

use expressc_sema::{AttributeId, AttributeKind, ItemId, Tagged};
use expressc_syntax::ast::Ident;
use expressc_syntax::{Name, Span};
use maud::{Markup, html};

use super::changes::mark;
use super::chapter::Chapter;
use super::{concat, definitions, grouped, titled};
use crate::since::PassageId;
use crate::texts::rules;

impl Chapter<'_> {
    pub(super) fn declaration(&self, item: ItemId) -> Markup {
        let span = self.model.span(item);
        let declared = self.model.parts(item);
        let is_rule =
            |part: &&Ident| rules(self.model, item).any(|rule| rule.label == Some(**part));
        let parts = declared.iter().filter(|part| !is_rule(part));
        // The listing already says all that there is to say of a part without a description.
        let entry = |name: Name, label: &str, written| {
            let text = self.described(Tagged::Part(item, name), written);
            (!text.0.is_empty()).then(|| (html! { (label) }, text))
        };
        let formal = rules(self.model, item).filter_map(|rule| {
            let label = rule.label?.name;
            entry(label, label.as_str(), Some(rule.span))
        });
        let described = self.site.texts.described_parts(item).iter().copied();
        let undeclared = described.filter(|&name| declared.iter().all(|part| part.name != name));
        let (inherited, others): (Vec<Name>, Vec<Name>) = undeclared.partition(|&name| {
            matches!(item, ItemId::Type(ty) if self.model.enumeration_listing(ty, name).is_some())
        });
        let parts = inherited.into_iter().chain(parts.map(|part| part.name));
        let (result, informal): (Vec<Name>, Vec<Name>) =
            others.into_iter().partition(|name| name.lower() == "return");
        let result = result.into_iter().map(|name| self.described(Tagged::Part(item, name), None));
        let informal = informal.into_iter().filter_map(|name| entry(name, &name.upper(), None));
        let (attributes, parts_heading) = match item {
            ItemId::Entity(entity) => (&self.model[entity].attributes[..], ""),
            ItemId::Type(_) => (&[][..], "Enumerated item definitions"),
            _ => (&[][..], "Argument definitions"),
        };
        concat([
            self.damage(item),
            self.described(Tagged::Item(item), Some(span)),
            self.specification(span),
            titled("Attribute definitions", self.attributes(attributes)),
            titled(
                parts_heading,
                definitions(parts.filter_map(|name| entry(name, name.as_str(), None))),
            ),
            titled("Result", concat(result)),
            titled("Formal propositions", definitions(formal)),
            titled("Informal propositions", definitions(informal)),
            self.examples(item),
            self.nested(item),
            self.relatives(item),
        ])
    }

    fn examples(&self, item: ItemId) -> Markup {
        let examples = self.site.examples.of(item).iter().map(|example| {
            html! { details.data { summary { code { (example.file_name) } } pre { (example.text) } } }
        });
        grouped("examples", titled("Example data", concat(examples)))
    }

    /// What is said of the declarations inside an algorithm, whose listing holds their text.
    fn nested(&self, item: ItemId) -> Markup {
        let ItemId::Algorithm(algorithm) = item else { return html! {} };
        let entries = self.model[algorithm].items.iter().filter_map(|&inner| {
            let attributes = match inner {
                ItemId::Entity(entity) => &self.model[entity].attributes[..],
                _ => &[],
            };
            let attributes =
                attributes.iter().map(|&id| (self.model[id].name.name, Tagged::Attribute(id)));
            let parts = self
                .site
                .texts
                .described_parts(inner)
                .iter()
                .map(|&name| (name, Tagged::Part(inner, name)));
            let parts = attributes
                .chain(parts)
                .map(|(name, part)| (html! { (name.as_str()) }, self.described(part, None)));
            let parts = definitions(parts.filter(|(_, text)| !text.0.is_empty()));
            let text =
                concat([self.described(Tagged::Item(inner), None), parts, self.nested(inner)]);
            (!text.0.is_empty()).then(|| (html! { (self.model.name(inner).as_str()) }, text))
        });
        titled("Local declarations", definitions(entries))
    }

    fn damage(&self, item: ItemId) -> Markup {
        let damage = self.model.damage_in(self.model.span(item));
        self.errors(
            "This declaration has errors:",
            damage.map(|damage| (damage.span, &*damage.reason)),
        )
    }

    /// A warning to the reader, with each of the `reasons` once. Nothing if there are none.
    pub(super) fn errors<'r>(
        &self,
        heading: &str,
        reasons: impl Iterator<Item = (Span, &'r str)>,
    ) -> Markup {
        let mut seen = rustc_hash::FxHashSet::default();
        let reasons: Vec<_> = reasons.filter(|(_, reason)| seen.insert(*reason)).collect();
        let sources = &self.site.compilation.sources;
        html! {
            @if !reasons.is_empty() {
                div.damage {
                    strong { (heading) }
                    ul { @for (at, reason) in reasons { li { "Line " (sources.location(at).line) ": " (with_code(reason)) } } }
                }
            }
        }
    }

    fn described(&self, subject: Tagged, written: Option<Span>) -> Markup {
        self.passage(
            PassageId::Description(subject),
            &self.site.texts.description(subject, written),
        )
    }

    fn attributes(&self, attributes: &[AttributeId]) -> Markup {
        definitions(attributes.iter().map(|&attribute| {
            let (subject, written) =
                (Tagged::Attribute(attribute), self.model.attribute_syntax(attribute));
            let name = self.model[attribute].name.name;
            let term = html! {
                span id=(self.site.map.id(subject)) { (name.as_str()) }
                " " small { (self.attribute_type(attribute)) }
                @if let Some(action) = self.site.since.as_ref().and_then(|it| it.attribute_action(attribute)) { (mark(action)) }
            };
            (term, self.described(subject, Some(written.span)))
        }))
    }

    pub(super) fn attribute_type(&self, attribute: AttributeId) -> Markup {
        let kind = match self.model[attribute].kind {
            AttributeKind::Explicit { optional: false } => "",
            AttributeKind::Explicit { optional: true } => "optional ",
            AttributeKind::Derived => "derived ",
            AttributeKind::Inverse { .. } => "inverse ",
        };
        html! { (kind) code { (self.highlighted(self.model.attribute_syntax(attribute).ty.span, None)) } }
    }
}

/// A message, with what it has between backticks set as code.
fn with_code(message: &str) -> Markup {
    html! { @for (at, part) in message.split('`').enumerate() { @if at % 2 == 1 { code { (part) } } @else { (part) } } }
}
