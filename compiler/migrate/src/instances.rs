//! Rewrites the instances of one file, each as the plan for its shape says.

use std::borrow::Cow;
use std::path::Path;
use std::rc::Rc;

use expressc_runtime::Store;
use expressc_runtime::written::{Edit, Element, FileText, Located, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lists::{Surroundings, joined, surroundings};
use crate::plan::{Carried, NewSlot, OldSlot, Plan};
use crate::tally::{Question, Remark, Tally, count};
use crate::values::{Converter, Notes, Removed};
use crate::views::Views;

/// What came of the instances of a file.
#[derive(Default)]
pub(crate) struct Rewritten {
    /// One for each instance that changes.
    pub(crate) edits: Vec<Edit>,
    pub(crate) tally: Tally,
    /// Whether anything that was looked at does not fit the old version.
    pub(crate) has_misfits: bool,
    /// Whether the comments of a sample name the attributes of the new version, and not those of the old.
    pub(crate) has_new_labels: bool,
    /// The first instance whose values should move, but cannot be matched with attributes.
    pub(crate) malformed: Option<Located>,
}

pub(crate) fn rewrite(
    views: &Views<'_>,
    path: &Path,
    store: &Store,
    file: &FileText<'_>,
) -> Rewritten {
    let Some(first) = file.instances().next() else { return Rewritten::default() };
    let converter = Converter::new(views, &file.bytes);
    let mut rewriter =
        Rewriter { path, file, converter, instance: first, done: Rewritten::default() };
    let mut plans = FxHashMap::default();
    // The instances that go come first, since any other may refer to them.
    let mut users = FxHashSet::default();
    for instance in file.instances() {
        let plan = plans.entry(instance.shape).or_insert_with(|| rewriter.plan(instance));
        if let Plan::Dropped(_) | Plan::Inlined(..) = plan {
            rewriter.remove(instance, plan);
            users.extend(store.users(instance.id));
        }
    }
    for instance in file.instances() {
        rewriter.instance = instance;
        match &plans[&instance.shape] {
            Plan::Carried(carried) if !carried.changes_nothing || users.contains(&instance.id) => {
                rewriter.carry(carried)
            }
            Plan::Undecided(question) => rewriter.ask(question.clone()),
            plan @ (Plan::Unknown | Plan::Malformed { .. }) => {
                let keywords = store.keywords(instance.id).unwrap_or_default().join(" ");
                if !keywords.starts_with('!') {
                    rewriter.remark(Remark::LeftAlone(keywords));
                    rewriter.done.has_misfits = true;
                }
                if let Plan::Malformed { needs_change: true } = plan {
                    rewriter.done.malformed.get_or_insert(instance);
                }
            }
            _ => {}
        }
    }
    rewriter.done
}

struct Rewriter<'t> {
    path: &'t Path,
    file: &'t FileText<'t>,
    converter: Converter<'t>,
    /// The one that is being worked on.
    instance: Located,
    done: Rewritten,
}

/// An old value, without the comment in which a sample names its attribute.
struct OldValue<'s, 't> {
    element: &'s Element,
    around: Surroundings<'t>,
    has_label: bool,
}

fn label(name: &str) -> String {
    format!("/* {name} */ ")
}

impl<'t> Rewriter<'t> {
    fn ask(&mut self, question: Question) {
        count(&mut self.done.tally.questions, question, self.path, self.instance);
    }

    fn remark(&mut self, remark: Remark) {
        count(&mut self.done.tally.remarks, remark, self.path, self.instance);
    }

    fn statement(&mut self, instance: Located) -> Statement {
        self.instance = instance;
        self.converter.parser.statement(instance.start).expect("the reader has read this instance")
    }

    fn plan(&mut self, instance: Located) -> Plan {
        let statement = self.statement(instance);
        Plan::new(self.converter.views, &mut self.converter.forms, &statement)
    }

    fn remove(&mut self, instance: Located, plan: &Plan) {
        let (statement, old) = (self.statement(instance), &self.converter.views.old.dictionary);
        self.done.edits.push(self.file.removal(statement.span));
        let mut removed = Removed::Dropped;
        if let Plan::Dropped(remark) = plan {
            self.remark(remark.clone());
        } else if let Plan::Inlined(sources, inlined) = plan {
            let elements = statement.records.into_iter().flat_map(|record| record.list.elements);
            for (at, (source, element)) in sources.iter().zip(elements).enumerate() {
                if at == *inlined {
                    self.remark(Remark::Inlined(old.attribute_name(source.slot.attribute)));
                    removed = Removed::Inlined(Rc::new(element), &old[source.slot.attribute].ty);
                } else {
                    self.lose(source, &element, Loss::Removed);
                }
            }
        }
        self.converter.removed.insert(instance.number, removed);
    }

    fn carry(&mut self, plan: &Carried) {
        let (statement, text) = (self.statement(self.instance), self.converter.text);
        let models: Vec<_> =
            statement.records.iter().map(|record| surroundings(text, &record.list)).collect();
        let values = old_values(&statement, &models, plan);
        let has_labels = values.iter().any(|value| value.has_label);
        self.done.has_new_labels |= has_new_labels(&values, plan);
        plan.remarks.iter().for_each(|remark| self.remark(remark.clone()));
        let mut comments = Vec::new();
        for (source, value) in
            plan.sources.iter().zip(&values).filter(|(source, _)| !source.has_target)
        {
            self.lose(source, value.element, Loss::Removed);
            comments.extend(value.around.comments());
        }
        for (at, record) in statement.records.iter().enumerate() {
            if record.list.elements.is_empty()
                && plan.records.iter().all(|it| it.earlier != Some(at))
            {
                comments.extend(text[record.list.inside.clone()].trim_ascii());
            }
        }
        let mut records = Vec::new();
        for record in &plan.records {
            let earlier = record.earlier.map(|at| &statement.records[at]);
            let elements: Vec<_> = record
                .targets
                .iter()
                .map(|it| self.element(plan, it, &values, has_labels))
                .collect();
            let mut model = record.earlier.iter().map(|&at| &models[at]).chain(&models);
            let mut written = match (&record.keyword, earlier) {
                (None, Some(earlier)) => text[earlier.keyword_span.clone()].to_vec(),
                (keyword, _) => keyword.clone().unwrap_or_default().into_bytes(),
            };
            written.extend(
                earlier.map_or(&b"("[..], |it| &text[it.keyword_span.end..it.list.inside.start]),
            );
            written.extend(joined(
                model.find(|it| !it.is_empty()).map_or(&[], Vec::as_slice),
                &elements,
            ));
            written.extend(
                earlier
                    .filter(|it| it.list.elements.is_empty())
                    .map_or(&b""[..], |it| &text[it.list.inside.clone()]),
            );
            written.append(&mut comments);
            written.push(b')');
            records.push(written);
        }
        let new = body(text, &statement, records, plan.is_complex);
        if new != text[statement.body.clone()] {
            self.done.edits.push(Edit { old: statement.body, new });
        }
    }

    /// The new value of one attribute, with its comments.
    fn element(
        &mut self,
        plan: &Carried,
        target: &NewSlot,
        values: &[OldValue<'_, 't>],
        has_labels: bool,
    ) -> Cow<'t, [u8]> {
        let old = target.source.map(|at| (&plan.sources[at], &values[at]));
        let mut value = self.value(target, old.map(|(source, value)| (source, value.element)));
        if let Some((_, old)) = old {
            value = old.around.around(value);
        }
        match old.map_or(has_labels, |(_, old)| old.has_label) {
            true => [label(&target.slot.name).as_bytes(), &value].concat().into(),
            false => value,
        }
    }

    fn value(&mut self, target: &NewSlot, old: Option<(&OldSlot, &Element)>) -> Cow<'t, [u8]> {
        let Some((source, element)) = old else { return self.supply(target) };
        let written = self.converter.written(element);
        match (source.slot.is_derived, target.slot.is_derived) {
            (true, true) => written,
            (false, true) => {
                self.lose(source, element, Loss::Derived);
                self.supply(target)
            }
            (true, false) if *written == *b"*" => self.supply(target),
            _ if *written == *b"$" && !source.slot.is_mandatory => self.supply_if_mandatory(target),
            _ => self.convert(source, element, target).unwrap_or_else(|| self.supply(target)),
        }
    }

    fn convert(
        &mut self,
        source: &OldSlot,
        element: &Element,
        target: &NewSlot,
    ) -> Option<Cow<'t, [u8]>> {
        let old = &self.converter.views.old.dictionary;
        let new = &self.converter.views.new.dictionary;
        self.converter.may_drop = source.may_be_dropped;
        let converted = self.converter.convert(
            element,
            &old[source.slot.attribute].ty,
            &new[target.slot.attribute].ty,
        );
        let Notes { misfits, remarks, has_lost, is_invalid } =
            std::mem::take(&mut self.converter.notes);
        let name = || old.attribute_name(source.slot.attribute);
        misfits.into_iter().for_each(|misfit| self.ask(Question::Misfit(name(), misfit)));
        remarks
            .into_iter()
            .chain(has_lost.then(|| Remark::Dropped(name())))
            .for_each(|it| self.remark(it));
        self.done.has_misfits |= is_invalid;
        converted
    }

    /// The value of an attribute that was left unset before, which takes a default only if it must.
    fn supply_if_mandatory(&mut self, target: &NewSlot) -> Cow<'t, [u8]> {
        if target.slot.is_mandatory { self.supply(target) } else { b"$".into() }
    }

    /// The value of an attribute that gets none from the old instance.
    fn supply(&mut self, target: &NewSlot) -> Cow<'t, [u8]> {
        let name = || self.converter.views.new.dictionary.attribute_name(target.slot.attribute);
        match &target.default {
            _ if target.slot.is_derived => return b"*".into(),
            Some(default) => {
                self.remark(Remark::Defaulted(name(), default.clone()));
                return default.clone().into_bytes().into();
            }
            _ if target.slot.is_mandatory => self.ask(Question::MissingValue(name())),
            _ => {}
        }
        b"$".into()
    }

    fn lose(&mut self, source: &OldSlot, element: &Element, loss: Loss) {
        let old = &self.converter.views.old.dictionary;
        let name = || old.attribute_name(source.slot.attribute);
        match &*self.converter.written(element) {
            b"$" | b"*" => {}
            _ if source.may_be_dropped => self.remark(Remark::Dropped(name())),
            _ => self
                .ask(Question::LostValue { attribute: name(), is_derived: loss == Loss::Derived }),
        }
    }
}

/// Why an old value has no place in the new version.
#[derive(PartialEq)]
enum Loss {
    Removed,
    Derived,
}

fn old_values<'s, 't>(
    statement: &'s Statement,
    models: &[Vec<Surroundings<'t>>],
    plan: &Carried,
) -> Vec<OldValue<'s, 't>> {
    let elements = statement.records.iter().flat_map(|record| &record.list.elements);
    let values = elements.zip(models.iter().flatten()).zip(&plan.sources).map(
        |((element, &(mut around)), source)| {
            let rest = Some(around.comments_before).filter(|it| !it.is_empty());
            let rest = rest.and_then(|it| it.strip_prefix(label(&source.slot.name).as_bytes()));
            around.comments_before = rest.unwrap_or(around.comments_before);
            OldValue { element, around, has_label: rest.is_some() }
        },
    );
    values.collect()
}

fn has_new_labels(values: &[OldValue<'_, '_>], plan: &Carried) -> bool {
    values.iter().zip(plan.targets()).any(|(value, target)| {
        let comment = value.around.comments_before;
        !value.has_label && !comment.is_empty() && comment == label(&target.slot.name).as_bytes()
    })
}

/// The new records of a statement, with what stood between the old ones.
fn body(text: &[u8], statement: &Statement, records: Vec<Vec<u8>>, is_complex: bool) -> Vec<u8> {
    if !statement.is_complex {
        return records.concat();
    }
    let (mut gaps, mut end) = (Vec::new(), statement.body.start + 1);
    for record in &statement.records {
        gaps.push(&text[end..record.keyword_span.start]);
        end = record.list.inside.end + 1;
    }
    let last = gaps[gaps.len() - 1];
    let space = &last[..last.len() - last.trim_ascii_start().len()];
    let mut written = Vec::new();
    for (at, record) in records.iter().enumerate() {
        written.extend(*gaps.get(at).unwrap_or(&space));
        written.extend(record);
    }
    written.extend(gaps.iter().skip(records.len()).flat_map(|gap| gap.trim_ascii()));
    written.extend(&text[end..statement.body.end - 1]);
    if is_complex { [b"(", &written[..], b")"].concat() } else { written.trim_ascii().to_vec() }
}
