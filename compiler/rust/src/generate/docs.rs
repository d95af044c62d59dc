//! What the documentation of each generated item says.

use expressc_runtime::dictionary::{AttributeId, AttributeKind, EntityId, NamedType};
use expressc_sema::{ItemId, Tagged};
use expressc_syntax::{Name, Span, list};

use super::accessor::Accessor;
use super::{Doc, Generator, selection};

const TASKS: &str = "\
| To | Call |
|---|---|
| Read a file | [`Model::open_strict`](rt::Model::open_strict) |
| Start an empty one | [`Model::new`](rt::Model::new) |
| Find instances | [`all`](rt::Model::all), [`by_number`](rt::Model::by_number), [`users_of`](rt::Model::users_of) |
| Read or change an attribute | The methods of a handle, as in `part.name(&model)` and `part.set_name(&mut model, \"bolt\")` |
| Tell subtypes apart | [`subtypes`](rt::Model::subtypes), [`cast`](rt::Model::cast) |
| Make an instance | [`add`](rt::Model::add), with one of the structs whose names start with `New` |
| Copy or remove many | [`import`](rt::Model::import), [`merge`](rt::Model::merge), [`remove_with_dependents`](rt::Model::remove_with_dependents) |
| Use the code for an interfaced schema | [`view`](rt::Model::view), [`view_mut`](rt::Model::view_mut) |
| Check every rule | [`validate`](rt::Store::validate) |
| Write the file | [`save`](rt::Store::save), or [`write_part21`](rt::Store::write_part21) for the strictly legal form |";

impl Generator<'_> {
    pub(super) fn module_doc(&self) -> Doc {
        let root = self.lowering.view.root();
        let schema = &self.lowering.model[root];
        Doc::line(format!("The EXPRESS schema `{}`, with all that it interfaces.", schema.name))
            .then(self.remarks(Tagged::Schema(root), schema.syntax.header))
            .and("# Where to start")
            .and("A [`Model`] holds the instances of one file. Each entity has a handle, whose methods take the model.")
            .and(TASKS)
    }

    /// The remarks on an item, its text, and its rules.
    pub(super) fn item_doc(&self, item: ItemId) -> Doc {
        self.declaration_doc(item).then(self.rules(item, &[]))
    }

    pub(super) fn entity_doc(&self, entity: EntityId, attributes: Doc) -> Doc {
        let (dictionary, item) = (self.dictionary, self.lowering.item(NamedType::Entity(entity)));
        let has_rules = |&&above: &&EntityId| {
            above != entity
                && dictionary[above].where_rules.len() + dictionary[above].unique_rules.len() > 0
        };
        let ruled: Vec<_> = dictionary[entity].lineage.iter().filter(has_rules).copied().collect();
        self.declaration_doc(item).then(attributes).then(self.rules(item, &ruled))
    }

    fn declaration_doc(&self, item: ItemId) -> Doc {
        let (model, span) = (self.lowering.model, self.lowering.model.span(item));
        let summary = format!("The {} `{}`.", model.kind_name(item), model.qualified_name(item));
        self.remarks(Tagged::Item(item), span)
            .declared(summary, &self.lowering.text(span))
            .damaged(model.damage_in(span))
    }

    fn attribute_row(&self, accessor: &Accessor) -> String {
        let Accessor { getter, home, attribute, .. } = accessor;
        let declaration = &self.dictionary[*attribute];
        let ty =
            format!("`{}`", self.attribute_type(*attribute)).replace(' ', "").replace("rt::", "");
        let ty = match selection::named(&declaration.ty) {
            Some(named) => format!("[{ty}]({})", self.type_names[&named]),
            None => ty,
        };
        let (home, owner) = (self.entity_name(*home), self.entity_name(declaration.owner));
        format!(
            "\n| [`{getter}`]({home}::{getter}) | {ty} | {} | [`{owner}`] |",
            kind_name(&declaration.kind)
        )
    }

    /// Every attribute of an entity. Rustdoc shows no inherited accessor, since they take `self` by value.
    pub(super) fn attribute_table(&self, accessors: &[Accessor]) -> Doc {
        match accessors.iter().map(|it| self.attribute_row(it)).collect::<String>() {
            rows if rows.is_empty() => Doc::default(),
            rows => Doc::line("# Attributes")
                .and(format!("| Accessor | Type | Kind | Declared by |\n|---|---|---|---|{rows}")),
        }
    }

    /// The rules of an item with their remarks, and the supertypes that add more.
    fn rules(&self, item: ItemId, ruled_supertypes: &[EntityId]) -> Doc {
        let model = self.lowering.model;
        let unique = model.unique_rules(item);
        let labelled = (unique.iter().map(|rule| (rule.label, rule.span)))
            .chain(model.where_rules(item).iter().map(|rule| (rule.label, rule.span)))
            .filter_map(|(label, span)| Some((label?.name, span)));
        let (mut doc, mut undescribed) = (Doc::default(), Vec::new());
        for (label, span) in labelled {
            let remarks = self.remarks(Tagged::Part(item, label), span);
            undescribed.extend(remarks.is_empty().then(|| format!("`{label}`")));
            doc = doc.then(remarks.led_by(&format!("**`{label}`**: ")));
        }
        let informal = (1..).map_while(|number| {
            let label = Name::existing(&format!("IP{number}"))?;
            let remarks = self.tagged_remarks(Tagged::Part(item, label), model.span(item));
            (!remarks.is_empty())
                .then(|| remarks.led_by(&format!("**`IP{number}`**, which nothing checks: ")))
        });
        doc = informal.fold(doc, Doc::then);
        if !undescribed.is_empty() {
            doc = doc.and(format!("See the text above for {}.", list(undescribed, "and")));
        }
        if !ruled_supertypes.is_empty() {
            let links = ruled_supertypes
                .iter()
                .map(|&above| format!("[`{0}`]({0}#rules)", self.entity_name(above)));
            doc = doc.and(format!("The rules of {} apply too.", list(links, "and")));
        }
        if doc.is_empty() { doc } else { Doc::line("# Rules").then(doc) }
    }

    pub(super) fn attribute_doc(&self, id: AttributeId) -> Doc {
        let (attribute, in_model) = (&self.dictionary[id], self.lowering.attributes[id.index()]);
        let summary = format!(
            "The {} attribute `{}`.",
            kind_name(&attribute.kind),
            self.dictionary.attribute_name(id)
        );
        let span = self.lowering.model.attribute_syntax(in_model).span;
        self.remarks(Tagged::Attribute(in_model), span)
            .declared(summary, &self.lowering.text(span))
            .damaged(self.lowering.model.damage_in(span))
    }

    /// The remarks tagged for `subject`, or else the untagged ones that touch its text at `span`:
    /// on the lines just above it, and after it on its last line.
    fn remarks(&self, subject: Tagged, span: Span) -> Doc {
        let mut doc = self.tagged_remarks(subject, span);
        if doc.is_empty() {
            doc.prose(&self.descriptions.touching(span).join("\n"));
        }
        doc
    }

    /// A link that does not start with a schema is read from `span`.
    pub(super) fn tagged_remarks(&self, subject: Tagged, span: Span) -> Doc {
        let mut doc = Doc::default();
        for remark in self.descriptions.tagged(subject) {
            if matches!(remark.block, None | Some("__note" | "__example")) {
                doc.remark(remark.text, |target| {
                    self.path_to(self.lowering.model.resolve_tag(target, span)?.0)
                });
            }
        }
        doc
    }

    /// The generated item that is nearest to what a link names.
    fn path_to(&self, target: Tagged) -> Option<String> {
        let model = self.lowering.model;
        let item = match target {
            Tagged::Item(item) | Tagged::Part(item, _) => item,
            Tagged::Attribute(attribute) => model[attribute].owner.into(),
            Tagged::Schema(_) => return None,
        };
        let ty = self.lowering.named_type(item).filter(|&ty| self.selection.has(ty))?;
        let is_meant = |it: &Accessor| {
            Tagged::Attribute(self.lowering.attributes[it.attribute.index()]) == target
        };
        if let (Tagged::Attribute(_), NamedType::Entity(entity)) = (target, ty)
            && let Some(accessor) = self.accessors(entity).into_iter().rfind(is_meant)
        {
            return Some(format!("{}::{}", self.entity_name(accessor.home), accessor.getter));
        }
        self.type_names.get(&ty).map(ToString::to_string)
    }
}

fn kind_name(kind: &AttributeKind) -> &'static str {
    match kind {
        AttributeKind::Explicit(_) => "explicit",
        AttributeKind::Derived(_) => "derived",
        AttributeKind::Inverse(_) => "inverse",
    }
}
