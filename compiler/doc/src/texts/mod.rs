//! Finds the text for a declaration or for a part of the document, in remarks or in the files beside them.

mod module;
mod origins;
mod written;

use std::sync::OnceLock;

use expressc_driver::{Compilation, Descriptions, TaggedRemark};
use expressc_module::module_schemas;
use expressc_sema::{ItemId, Model, SchemaId, Tagged};
use expressc_syntax::ast::Ident;
use expressc_syntax::{Name, Remark, Span};
use rustc_hash::FxHashMap;

pub(crate) use self::module::{Citation, Cited, ModuleFile};
pub(crate) use self::origins::Origin;
pub(crate) use self::written::Written;
use crate::designation::{self, Designation};
use crate::prose::{self, AsideKind, Block, asciidoc, plain};

/// A part of the document that its author writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Abstract,
    NoteToReaders,
    Foreword,
    Introduction,
    InScope,
    OutOfScope,
    NormativeReferences,
    Terms,
    Abbreviations,
    FundamentalConcepts,
    ShortNames,
    ReferenceData,
    UsageGuide,
    Bibliography,
}

impl Part {
    /// Each part with the end of its remark's tag. The declarations stand before `ShortNames`.
    pub(crate) const TAGS: [(Self, &str); 14] = [
        (Self::Abstract, "__abstract"),
        (Self::NoteToReaders, "__note_to_readers"),
        (Self::Foreword, "__foreword"),
        (Self::Introduction, "__introduction"),
        (Self::InScope, "__in_scope"),
        (Self::OutOfScope, "__out_of_scope"),
        (Self::NormativeReferences, "__normative_references"),
        (Self::Terms, "__terms"),
        (Self::Abbreviations, "__abbreviations"),
        (Self::FundamentalConcepts, "__fund_cons"),
        (Self::ShortNames, expressc_module::SHORT_NAMES_TAG),
        (Self::ReferenceData, "__reference_data"),
        (Self::UsageGuide, "__usage_guide"),
        (Self::Bibliography, "__bibliography"),
    ];

    /// The end of the tag of its remark.
    pub(crate) fn tag(self) -> &'static str {
        Self::TAGS.iter().find(|(part, _)| *part == self).map_or("", |(_, tag)| tag)
    }

    /// What a list of changes calls it.
    pub(crate) fn title(self) -> String {
        match self {
            Self::FundamentalConcepts => "fundamental concepts".into(),
            _ => self.tag().trim_matches('_').replace('_', " "),
        }
    }
}

/// The ends of the tags whose remarks stand on the cover, with their labels.
pub(crate) const COVER_TAGS: [(&str, &str); 6] = [
    ("__published_in", "Published in"),
    ("__status", "Status"),
    ("__identifier", "Identifier"),
    ("__supersedes", "Supersedes"),
    ("__keywords", "Keywords"),
    ("__schema_file", "Source"),
];

pub(crate) const TITLE_TAG: &str = "__title";
/// The end of the tag of the remarks that place figures in Metanorma. The site has figures of its own.
pub(crate) const FIGURES_TAG: &str = "__expressg";
/// The ends of the tags whose remarks stand under any description.
pub(crate) const BLOCK_TAGS: [&str; 4] = ["__note", "__example", "__figure", "__table"];

pub(crate) struct Texts<'a> {
    pub(crate) compilation: &'a Compilation,
    model: &'a Model,
    pub(crate) written: &'a Written,
    pub(crate) remarks: Descriptions<'a>,
    /// The parts of each item that have a text. Only pages ask for them.
    described_parts: OnceLock<FxHashMap<ItemId, Vec<Name>>>,
}

impl<'a> Texts<'a> {
    pub(crate) fn new(
        compilation: &'a Compilation,
        written: &'a Written,
        remarks: Descriptions<'a>,
    ) -> Self {
        Self {
            compilation,
            model: &compilation.model,
            written,
            remarks,
            described_parts: OnceLock::new(),
        }
    }

    /// The parts of `item` that have a text, in order of name, with `IP2` before `IP10`.
    pub(crate) fn described_parts(&self, item: ItemId) -> &[Name] {
        self.described_parts
            .get_or_init(|| described_parts(self))
            .get(&item)
            .map_or(&[], Vec::as_slice)
    }

    /// The schemas of the one document that `schema` is part of.
    pub(crate) fn document_of(&self, schema: SchemaId) -> Vec<SchemaId> {
        match module_schemas(self.model, schema) {
            Some(both) => both.into_iter().flatten().collect(),
            None => vec![schema],
        }
    }

    pub(crate) fn module_file(&self, schema: SchemaId) -> Option<&'a ModuleFile> {
        self.document_of(schema).iter().find_map(|schema| self.written.modules.get(schema))
    }

    /// The remarks tagged `schema.<block>` for either schema of the document.
    pub(crate) fn schema_remarks(&self, schema: SchemaId, block: &str) -> Vec<TaggedRemark<'a>> {
        let schemas = self.document_of(schema).into_iter();
        let remarks = schemas.flat_map(|schema| self.remarks.tagged(Tagged::Schema(schema)));
        remarks.filter(|remark| remark.block == Some(block)).copied().collect()
    }

    /// The different texts of the remarks tagged `schema.<block>`.
    pub(crate) fn front_matter(&self, schema: SchemaId, block: &str) -> Vec<&'a str> {
        let remarks = self.schema_remarks(schema, block);
        let mut texts: Vec<&str> = remarks.iter().map(|remark| remark.text.trim()).collect();
        texts.dedup();
        texts
    }

    /// Whether the document of `schema` has a file or a remark from which a [`Part`] could come.
    pub(crate) fn may_have_parts(&self, schema: SchemaId) -> bool {
        self.document_of(schema).into_iter().any(|schema| {
            self.written.modules.contains_key(&schema)
                || self
                    .remarks
                    .tagged(Tagged::Schema(schema))
                    .iter()
                    .any(|remark| remark.block.is_some())
        })
    }

    /// What `module.xml` says, and then the remarks.
    pub(crate) fn part(&self, schema: SchemaId, part: Part) -> Vec<Block> {
        let in_xml = self.module_file(schema).and_then(|module| module.parts.get(&part));
        let remarks = self.schema_remarks(schema, part.tag()).into_iter();
        in_xml
            .into_iter()
            .flatten()
            .cloned()
            .chain(remarks.flat_map(|remark| parse(&remark)))
            .collect()
    }

    /// The text for `subject` without its notes and examples: from tagged remarks, or else from STEPmod's
    /// descriptions, or else from the remarks next to `declared`.
    pub(crate) fn definition(&self, subject: Tagged, declared: Option<Span>) -> Vec<Block> {
        let remarks = self.remarks.tagged(subject);
        let mut blocks: Vec<Block> =
            remarks.iter().filter(|remark| remark.block.is_none()).flat_map(parse).collect();
        if blocks.is_empty() {
            blocks.extend(self.written.descriptions.get(&subject).into_iter().flatten().cloned());
        }
        if let Some(span) = declared.filter(|_| blocks.is_empty()) {
            blocks = plain::parse(&self.remarks.touching(span).join("\n"));
        }
        blocks
    }

    /// The definition of `subject`, and then its notes, examples, figures and tables.
    pub(crate) fn description(&self, subject: Tagged, declared: Option<Span>) -> Vec<Block> {
        let mut blocks = self.definition(subject, declared);
        for remark in self.remarks.tagged(subject) {
            match remark.block {
                Some("__note") => blocks.extend(as_aside(AsideKind::Note, parse(remark))),
                Some("__example") => blocks.extend(as_aside(AsideKind::Example, parse(remark))),
                Some("__figure" | "__table") => blocks.extend(parse(remark)),
                _ => {}
            }
        }
        blocks
    }

    /// The description of the schema itself.
    pub(crate) fn summary(&self, schema: SchemaId) -> Vec<Block> {
        // The remark above a schema is mostly its file's header, so it is the last resort.
        let has_other_text =
            self.module_file(schema).is_some() || self.designation(schema).is_some();
        let header = (!has_other_text).then_some(self.model[schema].syntax.header);
        self.description(Tagged::Schema(schema), header)
    }

    /// The remarks without a tag between `schema` and what stands before it in its file.
    pub(crate) fn header_remarks(&self, schema: SchemaId) -> Vec<&'a Remark> {
        let (span, sources) = (self.model[schema].syntax.span, &self.compilation.sources);
        let remarks = self.compilation.remarks(span.file);
        let mut start = span.at_start();
        let above = remarks[..remarks.partition_point(|remark| remark.span < start)].iter().rev();
        let adjacent = above.take_while(|remark| {
            let between = remark.span.at_end().to(start);
            start = remark.span.at_start();
            sources.text(between).trim().is_empty()
                && remark.tag(sources[span.file].text()).is_none()
        });
        let mut header: Vec<_> = adjacent.collect();
        header.reverse();
        header
    }

    /// The version string, or else the identifier in a remark just above the schema. With its place.
    pub(crate) fn object_identifier(&self, schema: SchemaId) -> Option<(&'a str, Span)> {
        let syntax = &self.model[schema].syntax;
        if let Some(version) = &syntax.version {
            return Some((version, syntax.header));
        }
        self.header_remarks(schema).iter().rev().find_map(|remark| {
            let text = self.compilation.sources.text(remark.span);
            let start = text.find("{ iso")?;
            let identifier = text[start..].split_inclusive('}').next()?;
            let start = remark.span.range().start + start;
            Some((identifier, Span::new(remark.span.file, start..start + identifier.len())))
        })
    }

    /// The `part` or the `version` of the document, as `module.xml` or an object identifier says.
    pub(crate) fn identifying_number(&self, schema: SchemaId, name: &str) -> Option<u32> {
        let in_xml =
            self.module_file(schema).and_then(|module| module.property(name)?.trim().parse().ok());
        let mut identifiers = self
            .document_of(schema)
            .into_iter()
            .filter_map(|schema| self.object_identifier(schema));
        in_xml
            .or_else(|| identifiers.find_map(|(identifier, _)| designation::arc(identifier, name)))
    }

    /// The line such as `ISO/TS 10303-1047 Activity - EXPRESS ARM` above a schema, divided after the number.
    fn header_line(&self, schema: SchemaId) -> Option<(Designation, &'a str)> {
        /// The language and the exchange format, which a header may cite.
        const CITED: [u32; 2] = [11, 21];
        let source = self.compilation.sources[self.model[schema].syntax.span.file].text();
        let remarks = self.header_remarks(schema).into_iter();
        let lines = remarks.flat_map(|remark| remark.body(source).lines());
        let named = lines.filter(|line| line.trim_start().starts_with("ISO"));
        named.filter_map(Designation::find).find(|(found, _)| !CITED.contains(&found.part))
    }

    /// The part of ISO 10303 that defines `schema`, where its sources say.
    pub(crate) fn designation(&self, schema: SchemaId) -> Option<Designation> {
        let in_xml = self.module_file(schema).and_then(|module| {
            let part = module.property("part")?.trim().parse().ok()?;
            Some(Designation::new(
                module.property("status"),
                part,
                module.property("publication.year"),
            ))
        });
        let in_header =
            || self.document_of(schema).iter().find_map(|&schema| self.header_line(schema));
        let status = self.front_matter(schema, "__status").first().copied();
        in_xml
            .or_else(|| self.designation_in_remark(schema, "__published_in"))
            .or_else(|| self.designation_in_remark(schema, "__identifier"))
            .or_else(|| in_header().map(|(designation, _)| designation))
            .or_else(|| {
                Some(Designation::new(status, self.identifying_number(schema, "part")?, None))
            })
    }

    fn designation_in_remark(&self, schema: SchemaId, tag: &str) -> Option<Designation> {
        let found = self.front_matter(schema, tag).into_iter().find_map(Designation::find);
        found.map(|(designation, _)| designation)
    }

    /// The title in the line above a schema, without the edition before it.
    fn title_in_header(&self, schema: SchemaId) -> Option<&'a str> {
        let rest = self.header_line(schema)?.1.trim_start();
        let edition = rest.strip_prefix("ed").and_then(designation::leading_number);
        edition.map_or(rest, |(_, rest)| rest).split(" - ").next()
    }

    /// The title of the part that defines `schema`, where its sources say.
    pub(crate) fn part_title(&self, schema: SchemaId) -> Option<String> {
        let tagged = self.front_matter(schema, TITLE_TAG).first().copied();
        let module = expressc_module::module_name(self.model, schema);
        let title = title_case(tagged.or(module).or_else(|| self.title_in_header(schema))?);
        Some(title).filter(|title| title.starts_with(char::is_alphabetic))
    }
}

/// A UNIQUE or WHERE rule.
pub(crate) struct Rule {
    /// The kind of rule as a tag writes it: `ur` or `wr`.
    pub(crate) kind: &'static str,
    pub(crate) label: Option<Ident>,
    pub(crate) span: Span,
}

pub(crate) fn rules(model: &Model, item: ItemId) -> impl Iterator<Item = Rule> {
    let unique = model.unique_rules(item);
    let unique = unique.iter().map(|rule| Rule { kind: "ur", label: rule.label, span: rule.span });
    let domain = model.where_rules(item).iter();
    unique.chain(domain.map(|rule| Rule { kind: "wr", label: rule.label, span: rule.span }))
}

/// Whether the remark at `at` that opens with `tag` describes something. One quoted word that names
/// nothing is prose.
pub(crate) fn is_annotation(model: &Model, tag: &str, at: Span) -> bool {
    tag.contains('.') || model.resolve_tag(tag, at).is_some()
}

/// `time_interval` as `Time interval`.
pub(crate) fn title_case(name: &str) -> String {
    let words = prose::on_one_line(&name.replace('_', " "));
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn parse(remark: &TaggedRemark<'_>) -> Vec<Block> {
    let (file, start) = (remark.text_span.file, remark.text_span.range().start);
    asciidoc::parse(remark.text, &|part| Span::new(file, start + part.start..start + part.end))
}

/// Anchors stay in front, so that they lead to the aside. Its author may have marked it as one already.
fn as_aside(kind: AsideKind, mut blocks: Vec<Block>) -> Vec<Block> {
    let anchors = blocks.iter().take_while(|block| matches!(block, Block::Anchor(_))).count();
    if !matches!(&blocks[anchors..], [Block::Aside(aside)] if aside.kind == kind) {
        let is_for_caption = matches!(blocks.get(anchors), Some(Block::Captioned(_)));
        let content = blocks.split_off(if is_for_caption { 0 } else { anchors });
        blocks.push(Block::aside(kind, content));
    }
    blocks
}

fn described_parts(texts: &Texts<'_>) -> FxHashMap<ItemId, Vec<Name>> {
    let mut parts: FxHashMap<ItemId, Vec<Name>> = FxHashMap::default();
    for subject in texts.remarks.subjects().chain(texts.written.descriptions.keys().copied()) {
        if let Tagged::Part(item, name) = subject {
            parts.entry(item).or_default().push(name);
        }
    }
    for names in parts.values_mut() {
        names.sort_by_key(|name| (name.lower().len(), name.lower()));
        names.dedup();
    }
    parts
}
