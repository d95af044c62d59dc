//! Finds the texts that a document still lacks. Each warning has a fix that adds an empty remark, a stub.
//!
//! A stub goes behind the remark for the subject before it, so that remarks stay in the order of the schema.
//! If `kiln` and `kiln.fuel` are described, the stub for `kiln.heat` between them goes behind the first.

use expressc_driver::TaggedRemark;
use expressc_module::Role;
use expressc_sema::{AttributeId, ItemId, Model, SchemaId, Tagged, TypeBody};
use expressc_syntax::ast::Ident;
use expressc_syntax::{Code, Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use crate::codes;
use crate::sitemap::first_on_page;
use crate::texts::{Part, Texts, rules};

/// The lints whose fixes add stubs.
pub const STUB_LINTS: [Code; 4] =
    [codes::NO_INTRODUCTION, codes::NO_SCOPE, codes::UNDESCRIBED, codes::SHORT_NAME];

pub(super) fn check(texts: &Texts<'_>, schema: SchemaId) -> Vec<Diagnostic> {
    let model = &texts.compilation.model;
    let mut checker = Checker {
        texts,
        model,
        schema,
        next_stub: first_place(texts, schema),
        findings: Vec::new(),
    };
    checker.front_matter();
    for &item in &model[schema].items {
        checker.item(item);
    }
    if Role::of(model[schema].name) == Some(Role::Mim) {
        checker.short_names();
    }
    checker.findings
}

struct Checker<'a> {
    texts: &'a Texts<'a>,
    model: &'a Model,
    schema: SchemaId,
    /// Where a stub for the current subject goes.
    next_stub: Span,
    findings: Vec<Diagnostic>,
}

/// Something that needs a description.
struct Subject {
    tagged: Tagged,
    name: Ident,
    /// Its tag after that of its declaration, such as `.wr:WR1`.
    tag_end: String,
    /// The text beside which an untagged remark would describe it.
    written: Option<Span>,
}

impl Checker<'_> {
    fn front_matter(&mut self) {
        let (texts, schema) = (self.texts, self.schema);
        if first_on_page(self.model, schema) != schema {
            return;
        }
        let name = self.model[schema].syntax.name;
        // The remark above a schema does not count, since it is mostly a notice of copyright.
        let has_summary = !texts.definition(Tagged::Schema(schema), None).is_empty();
        let Some(module) = expressc_module::module_name(self.model, schema) else {
            if !has_summary {
                let message = format!("the schema `{name}` has no description");
                let stub = description_stub(texts, Tagged::Schema(schema));
                self.report(
                    Diagnostic::new(codes::UNDESCRIBED, name.span, message),
                    name.name.as_str(),
                    stub,
                );
            }
            return;
        };
        for (code, part, what, is_given_otherwise) in [
            (codes::NO_INTRODUCTION, Part::Introduction, "introduction", false),
            (codes::NO_SCOPE, Part::InScope, "scope", has_summary),
        ] {
            if !is_given_otherwise && texts.part(schema, part).is_empty() {
                let warning = Diagnostic::new(
                    code,
                    name.span,
                    format!("the module `{module}` has no {what}"),
                );
                let stub = texts.schema_remarks(schema, part.tag()).first().copied();
                self.report(warning, &format!("{name}.{}", part.tag()), stub);
            }
        }
    }

    fn item(&mut self, item: ItemId) {
        let (texts, owner) = (self.texts, self.model.name(item));
        for Subject { tagged, name, tag_end, written } in subjects(self.model, item) {
            if texts.definition(tagged, written).is_empty() {
                let path =
                    if tag_end.is_empty() { owner.to_string() } else { format!("{owner}.{name}") };
                let warning = Diagnostic::new(
                    codes::UNDESCRIBED,
                    name.span,
                    format!("`{path}` has no description"),
                );
                let tag = format!("{}.{owner}{tag_end}", self.model[self.schema].name);
                self.report(warning, &tag, description_stub(texts, tagged));
            }
            let behind_schema = texts.remarks.tagged(tagged).iter().map(|it| end_of(texts, it));
            let behind_schema =
                behind_schema.filter(|&end| is_behind(self.model, self.schema, end));
            self.next_stub = behind_schema.max().unwrap_or(self.next_stub);
        }
        for rule in rules(self.model, item).filter(|rule| rule.label.is_none()) {
            let message =
                format!("this rule of `{owner}` has no label, so nothing can describe it");
            let warning = Diagnostic::new(codes::UNDESCRIBED, rule.span, message);
            self.findings.push(
                warning.help(format!(
                    "put a label such as `{}1:` before it",
                    rule.kind.to_uppercase()
                )),
            );
        }
    }

    fn short_names(&mut self) {
        let (model, given) = (self.model, self.texts.compilation.short_names(self.schema));
        let mut owners: FxHashMap<&str, Name> = FxHashMap::default();
        let mut lacking = Vec::new();
        for &item in
            model[self.schema].items.iter().filter(|item| matches!(item, ItemId::Entity(_)))
        {
            let entity = model.ident(item);
            let Some((short, _)) = given.iter().find(|(_, own)| *own == entity.name) else {
                lacking.push(entity);
                continue;
            };
            if let Some(other) = owners.insert(short, entity.name) {
                let message =
                    format!("`{entity}` and `{other}` have the same short name, `{short}`");
                self.findings.push(Diagnostic::new(codes::SHORT_NAME, entity.span, message));
            }
        }
        let tables = self.texts.schema_remarks(self.schema, Part::ShortNames.tag());
        if let [first, second, ..] = tables[..] {
            let warning = Diagnostic::new(
                codes::SHORT_NAME,
                second.text_span.at_start(),
                "this is a second table of short names",
            );
            self.findings
                .push(warning.also(first.text_span.at_start(), "the first").help("keep only one"));
        }
        let tag = format!("{}.{}", model[self.schema].name, Part::ShortNames.tag());
        let rows: String = lacking.iter().map(|entity| format!("|{entity} |\n")).collect();
        let stub = format!("\n\n(*\"{tag}\"\n|===\n|Entity |Short name\n\n{rows}|===\n*)");
        for entity in lacking {
            let warning = Diagnostic::new(
                codes::SHORT_NAME,
                entity.span,
                format!("`{entity}` has no short name"),
            );
            self.findings.push(match tables.first() {
                Some(table) => {
                    warning.also(table.text_span.at_start(), "give it one in this table")
                }
                None if self.texts.module_file(self.schema).is_some() => {
                    warning.help("list it under `<mim><shortnames>` in `module.xml`")
                }
                None => warning
                    .help(format!(
                        "list it in a remark `{tag}`; `expressc doc --add-stubs` adds the table"
                    ))
                    .fix("Add a table of short names", self.stub_place(), &stub),
            });
        }
    }

    /// A tail remark in the last line takes in the Ctrl-Z that ends its file, and nothing may follow that.
    fn stub_place(&self) -> Span {
        let Span { file, end, .. } = self.next_stub;
        let before = &self.texts.compilation.sources[file].text()[..end as usize];
        let end = before.trim_end_matches(['\u{1A}', '\0']).len();
        Span::new(file, end..end)
    }

    /// `stub` is the empty remark that the subject has already.
    fn report(&mut self, warning: Diagnostic, tag: &str, stub: Option<TaggedRemark<'_>>) {
        self.findings.push(match stub {
            Some(stub) => warning.also(stub.text_span.at_start(), "write it in this remark"),
            None => warning
                .help(format!("add a remark `(*\"{tag}\" … *)`; `expressc doc --add-stubs` adds all that are missing"))
                .fix(format!("Add a remark for `{tag}`"), self.stub_place(), format!("\n\n(*\"{tag}\"\n*)")),
        });
    }
}

/// The item, and then its attributes, enumeration items, arguments and labelled rules.
fn subjects(model: &Model, item: ItemId) -> Vec<Subject> {
    let part = |name: Ident, prefix: &str, written| Subject {
        tagged: Tagged::Part(item, name.name),
        name,
        tag_end: format!(".{prefix}{name}"),
        written,
    };
    let mut subjects = vec![Subject {
        tagged: Tagged::Item(item),
        name: model.ident(item),
        tag_end: String::new(),
        written: Some(model.span(item)),
    }];
    match item {
        ItemId::Entity(id) => {
            subjects.extend(model[id].attributes.iter().map(|&it| attribute(model, it)))
        }
        ItemId::Type(id) if let TypeBody::Enumeration(body) = &model[id].body => {
            subjects.extend(body.items.iter().map(|&name| part(name, "", None)));
        }
        ItemId::Algorithm(id) => {
            subjects.extend(model[id].parameters.iter().map(|it| part(it.name, "", None)))
        }
        _ => {}
    }
    subjects.extend(
        rules(model, item).filter_map(|rule| {
            Some(part(rule.label?, &format!("{}:", rule.kind), Some(rule.span)))
        }),
    );
    subjects
}

fn attribute(model: &Model, id: AttributeId) -> Subject {
    let written = model.attribute_name_syntax(id).attribute;
    let name = model[id].name;
    // An entity may redeclare attributes of one name from two supertypes.
    let tag_end = match written.entity {
        Some(supertype) => format!(".SELF\\{supertype}.{}", written.name),
        None => format!(".{name}"),
    };
    Subject {
        tagged: Tagged::Attribute(id),
        name,
        tag_end,
        written: Some(model.attribute_syntax(id).span),
    }
}

fn description_stub<'a>(texts: &Texts<'a>, subject: Tagged) -> Option<TaggedRemark<'a>> {
    texts.remarks.tagged(subject).iter().find(|remark| remark.block.is_none()).copied()
}

/// Behind `END_SCHEMA`, and behind the remarks about the schema itself that follow it.
fn first_place(texts: &Texts<'_>, schema: SchemaId) -> Span {
    let (compilation, own) = (texts.compilation, texts.remarks.tagged(Tagged::Schema(schema)));
    let mut place =
        compilation.sources.with_tail_remark(compilation.model[schema].syntax.span).at_end();
    let remarks = compilation.remarks(place.file);
    for next in &remarks[remarks.partition_point(|remark| remark.span < place)..] {
        let is_own = own.iter().any(|remark| next.span.contains(remark.text_span));
        if !is_own || !compilation.sources.text(place.to(next.span.at_start())).trim().is_empty() {
            break;
        }
        place = next.span.at_end();
    }
    place
}

fn end_of(texts: &Texts<'_>, remark: &TaggedRemark<'_>) -> Span {
    let remarks = texts.compilation.remarks(remark.text_span.file);
    remarks[remarks.partition_point(|it| it.span.end < remark.text_span.end)].span.at_end()
}

fn is_behind(model: &Model, schema: SchemaId, place: Span) -> bool {
    let own = model[schema].syntax.span;
    place.file == own.file && place.start >= own.end
}
