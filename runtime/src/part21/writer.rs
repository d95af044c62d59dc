//! Writes a store as an exchange file, one instance to a line.
//!
//! What the reader only warns of is written as the standard wants it. What it calls an error is
//! written as it was, since nothing tells how to correct it.

use std::fmt::{self, Display, Formatter, Write as _};
use std::io::{self, BufWriter, Write as _};
use std::ops::Range;

use super::batch::long_name;
use super::strings;
use crate::dictionary::{NamedType, Type, TypeBody, TypeId};
use crate::store::{Cell, Heap, RecordId, State, Stored};
use crate::{HeaderEntity, InstanceId, Store, Value};

impl Store {
    /// The exchange file for this store, written anew in the strictly legal form.
    pub fn to_part21(&self) -> String {
        fmt::from_fn(|f| Writer::legal(self).file(f)).to_string()
    }

    /// Writes [`Store::to_part21`]. It does its own buffering.
    pub fn write_part21(&self, out: impl io::Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        write!(out, "{}", fmt::from_fn(|f| Writer::legal(self).file(f)))?;
        out.flush()
    }

    /// One instance as Part 21 writes it. One that an expression constructed has no number.
    pub fn display(&self, id: InstanceId) -> impl Display {
        fmt::from_fn(move |f| Writer::legal(self).any_instance(id, f))
    }

    /// One instance with its values as they were read, to quote it in a message.
    #[doc(hidden)]
    pub fn excerpt(&self, id: InstanceId) -> impl Display {
        fmt::from_fn(move |f| Writer::literal(self).any_instance(id, f))
    }

    /// The file with each value on a line of its own, after a comment that names its attribute.
    #[doc(hidden)]
    pub fn to_commented_part21(&self) -> String {
        fmt::from_fn(|f| Writer { comments: true, ..Writer::legal(self) }.file(f)).to_string()
    }

    /// One value as it was read.
    pub(crate) fn display_value(&self, value: &Value) -> impl Display {
        fmt::from_fn(move |f| Writer::literal(self).value(value, f))
    }
}

impl PartialEq for Store {
    fn eq(&self, other: &Self) -> bool {
        self.to_part21() == other.to_part21()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Writer<'s> {
    pub(super) store: &'s Store,
    /// Holds the cells that it is given.
    pub(super) heap: &'s Heap,
    /// Whether to correct what the reader only warns of.
    corrects: bool,
    /// Whether `#0` gets a legal number. No text that is kept may then name it.
    renumbers: bool,
    /// Whether to name the attribute of each value.
    comments: bool,
}

impl<'s> Writer<'s> {
    fn legal(store: &'s Store) -> Self {
        Self { renumbers: store.frame.verbatim_sections.is_empty(), ..Self::among_kept_text(store) }
    }

    pub(super) fn with_heap(self, heap: &'s Heap) -> Self {
        Self { heap, ..self }
    }

    pub(super) fn among_kept_text(store: &'s Store) -> Self {
        Self { store, heap: &store.heap, corrects: true, renumbers: false, comments: false }
    }

    fn literal(store: &'s Store) -> Self {
        Self { store, heap: &store.heap, corrects: false, renumbers: false, comments: false }
    }

    fn file(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (frame, order) = (&self.store.frame, &self.store.order);
        f.write_str("ISO-10303-21;\nHEADER;\n")?;
        for entity in &frame.header.entities {
            self.header_entity(entity, f)?;
            f.write_char('\n')?;
        }
        f.write_str("ENDSEC;\n")?;
        for section in &frame.verbatim_sections {
            writeln!(f, "{section}\nENDSEC;")?;
        }
        let sections = &frame.data_sections;
        let created = sections.last().map_or(0, |last| last.instances.end)..order.len();
        let Some(last_own) = sections.iter().rposition(|section| !section.is_foreign) else {
            self.section(&[], [created, 0..0], f)?;
            return f.write_str("END-ISO-10303-21;\n");
        };
        for (index, section) in sections.iter().enumerate() {
            let added = if index == last_own { created.clone() } else { 0..0 };
            self.section(&section.parameters, [section.instances.clone(), added], f)?;
        }
        f.write_str("END-ISO-10303-21;\n")
    }

    pub(super) fn header_entity(
        &self,
        entity: &HeaderEntity,
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        f.write_str(&entity.keyword)?;
        list(&entity.values, f, |value, f| self.value(value, f))?;
        f.write_char(';')
    }

    fn section(
        &self,
        parameters: &[Value],
        positions: [Range<usize>; 2],
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        f.write_str("DATA")?;
        if !parameters.is_empty() {
            list(parameters, f, |value, f| self.value(value, f))?;
        }
        f.write_str(";\n")?;
        for id in positions.into_iter().flatten().map(|position| self.store.order[position]) {
            if self.store.record(id).state != State::Missing {
                self.instance(id, f)?;
                f.write_char('\n')?;
            }
        }
        f.write_str("ENDSEC;\n")
    }

    fn any_instance(&self, id: InstanceId, f: &mut Formatter<'_>) -> fmt::Result {
        match self.store.own(id) {
            Ok(record) if self.store.transient(record).is_some() => self.constructed(id, f),
            Ok(record) if record.index() < self.store.records.len() => self.instance(record, f),
            _ => f.write_char('$'),
        }
    }

    fn constructed(&self, id: InstanceId, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(transient) = self.store.transient(id.record) else { return f.write_char('$') };
        f.write_str(&transient.class.name(&self.store.dictionary).to_ascii_uppercase())?;
        list(&transient.values, f, |value, f| match value {
            Value::Instance(inner) if self.store.number(*inner).is_none() => {
                self.constructed(*inner, f)
            }
            _ => self.value(value, f),
        })
    }

    fn number(&self, id: RecordId, f: &mut Formatter<'_>) -> fmt::Result {
        let record = self.store.record(id);
        match (record.number, record.state) {
            (0, State::Defined) if self.renumbers => {
                write!(f, "#{}", self.store.highest_number().wrapping_add(1))
            }
            (number, _) => write!(f, "#{number}"),
        }
    }

    pub(super) fn instance(&self, id: RecordId, f: &mut Formatter<'_>) -> fmt::Result {
        let (store, record) = (self.store, self.store.record(id));
        match (record.state, store.heap.get(record.values)) {
            (State::Defined, _) => self.number(id, f)?,
            (State::Damaged, Stored::String(text)) => return f.write_str(text),
            _ => return self.number(id, f),
        }
        let (shape, cells) = (store.shape(id), store.cells(id));
        let mut next = 0;
        let mut parts = Vec::with_capacity(shape.parts.len());
        for part in &shape.parts {
            parts.push((part, next..next + part.arity));
            next += part.arity;
        }
        if self.corrects && shape.external {
            parts.sort_by_key(|&(part, _)| long_name(&store.dictionary, part));
        }
        f.write_str(if shape.external { "=(" } else { "=" })?;
        for (part, positions) in parts {
            if self.comments && shape.external {
                f.write_str("\n  ")?;
            }
            f.write_str(&part.keyword)?;
            list(positions, f, |position, f| {
                let attribute = shape.attributes[position].filter(|_| self.corrects);
                if let Some(origin) = attribute.filter(|_| self.comments) {
                    let name =
                        shape.class.member(origin).map_or("", |it| it.name(&store.dictionary));
                    write!(f, "\n{}/* {name} */ ", if shape.external { "    " } else { "  " })?;
                }
                let ty = attribute.map_or(&Type::Generic, |origin| &store.dictionary[origin].ty);
                self.cell(cells[position], ty, f)
            })?;
        }
        f.write_str(if shape.external { ");" } else { ";" })
    }

    pub(super) fn cell(&self, cell: Cell, ty: &Type, f: &mut Formatter<'_>) -> fmt::Result {
        match (ty, self.heap.get(cell)) {
            (_, Stored::Instance(id)) => self.number(id, f),
            (_, Stored::String(text)) => strings::encode(text, f),
            (&Type::Defined(defined), _) => self.defined(cell, defined, f),
            (Type::Number, Stored::Integer(integer)) => write!(f, "{integer}."),
            (_, Stored::List(items)) => {
                let element = if let Type::Aggregate(aggregate) = ty {
                    &aggregate.element
                } else {
                    &Type::Generic
                };
                list(items, f, |&item, f| self.cell(item, element, f))
            }
            (_, Stored::Typed(symbol, inner)) => {
                self.typed(&symbol.text, f, |f| self.cell(inner, &Type::Generic, f))
            }
            _ => self.value(&self.heap.value(cell, &|id| self.store.id(id)), f),
        }
    }

    fn defined(&self, cell: Cell, ty: TypeId, f: &mut Formatter<'_>) -> fmt::Result {
        let dictionary = &self.store.dictionary;
        match (dictionary.base(ty), self.heap.get(cell)) {
            (TypeBody::Underlying(underlying), _) => self.cell(cell, underlying, f),
            (TypeBody::Select(_), Stored::Typed(symbol, inner)) if let Some(member) = symbol.ty => {
                let renamed = dictionary.renamed_selects_around(member, ty);
                for &select in &renamed {
                    write!(f, "{}(", dictionary.keyword(NamedType::Defined(select)))?;
                }
                self.typed(&symbol.text, f, |f| self.cell(inner, &Type::Defined(member), f))?;
                f.write_str(&")".repeat(renamed.len()))
            }
            _ => self.cell(cell, &Type::Generic, f),
        }
    }

    fn typed(
        &self,
        keyword: &str,
        f: &mut Formatter<'_>,
        inner: impl FnOnce(&mut Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        write!(f, "{keyword}(")?;
        inner(f)?;
        f.write_char(')')
    }

    fn value(&self, value: &Value, f: &mut Formatter<'_>) -> fmt::Result {
        match value {
            Value::Derived => f.write_char('*'),
            Value::Integer(integer) => write!(f, "{integer}"),
            Value::Real(value) if value.is_finite() => real(*value, f),
            Value::String(text) => strings::encode(text, f),
            Value::Binary(binary) => strings::encode_binary(&binary.digits, f),
            Value::Enumeration(item) => write!(f, ".{}.", item.to_ascii_uppercase()),
            Value::Instance(id) if self.store.number(*id).is_some() => self.number(id.record, f),
            Value::List(items) => list(items, f, |item, f| self.value(item, f)),
            Value::Typed(keyword, inner) => {
                self.typed(&keyword.to_ascii_uppercase(), f, |f| self.value(inner, f))
            }
            Value::Unset | Value::Real(_) | Value::Instance(_) => f.write_char('$'),
        }
    }
}

fn list<T>(
    items: impl IntoIterator<Item = T>,
    f: &mut Formatter<'_>,
    write_item: impl Fn(T, &mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_char('(')?;
    for (index, item) in items.into_iter().enumerate() {
        f.write_str(if index == 0 { "" } else { "," })?;
        write_item(item, f)?;
    }
    f.write_char(')')
}

/// The fewest digits that read back as the same real, always with a point.
fn real(value: f64, f: &mut Formatter<'_>) -> fmt::Result {
    let text = format!("{value:?}");
    match text.split_once('e') {
        Some((digits, exponent)) if digits.contains('.') => write!(f, "{digits}E{exponent}"),
        Some((digits, exponent)) => write!(f, "{digits}.E{exponent}"),
        None => f.write_str(if text.ends_with(".0") { &text[..text.len() - 1] } else { &text }),
    }
}
