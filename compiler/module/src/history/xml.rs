//! The `changes` of STEPmod's `module.xml`.

use expressc_syntax::Diagnostic;

use super::{ACTIONS, Action, Change, History, Move, Version};
use crate::{Element, Prose, Text};

/// All that the file tells of earlier versions.
#[derive(Default)]
pub(crate) struct Histories {
    pub(crate) module: History,
    pub(crate) arm: Vec<Version>,
    pub(crate) mim: Vec<Version>,
}

const PARTS: [&str; 6] = [
    "description",
    "arm.changes",
    "mim.changes",
    "mapping.changes",
    "arm_longform.changes",
    "mim_longform.changes",
];

const LISTS: [&str; 8] = [
    "description",
    "mapping.change",
    "arm.additions",
    "arm.modifications",
    "arm.deletions",
    "mim.additions",
    "mim.modifications",
    "mim.deletions",
];

pub(crate) fn read(root: &Element, findings: &mut Vec<Diagnostic>) -> Histories {
    let mut histories = Histories::default();
    for changes in root.children("changes") {
        changes.report_other_content(&["change"], findings);
        for change in changes.children("change") {
            change.report_other_content(&PARTS, findings);
            if let Some(number) = change.required("version", findings) {
                histories.add(change, &number, findings);
            }
        }
    }
    histories
}

impl Histories {
    fn add(&mut self, change: &Element, number: &Text, findings: &mut Vec<Diagnostic>) {
        let description = descriptions(change);
        if !description.is_empty() {
            self.module.general.push(Version {
                number: number.clone(),
                description,
                changes: Vec::new(),
            });
        }
        for part in change.elements().filter(|part| !part.is_blank()) {
            let versions = match &*part.name {
                "arm.changes" => &mut self.arm,
                "mim.changes" => &mut self.mim,
                "mapping.changes" => &mut self.module.mapping,
                "arm_longform.changes" => &mut self.module.arm_long_form,
                "mim_longform.changes" => &mut self.module.mim_long_form,
                _ => continue,
            };
            let changes = changes(part, findings);
            versions.push(Version {
                number: number.clone(),
                description: descriptions(part),
                changes,
            });
        }
    }
}

fn descriptions(parent: &Element) -> Vec<Prose> {
    parent.children("description").filter_map(prose).collect()
}

fn prose(element: &Element) -> Option<Prose> {
    (!element.is_blank()).then(|| Prose::Xml(element.clone()))
}

fn changes(part: &Element, findings: &mut Vec<Diagnostic>) -> Vec<Change> {
    part.report_other_content(&LISTS, findings);
    let mut changes = Vec::new();
    for list in part.elements().filter(|list| LISTS.contains(&&*list.name)) {
        if let Some(&(_, action)) = ACTIONS.iter().find(|(key, _)| list.name.ends_with(key)) {
            list.report_other_content(&["modified.object"], findings);
            changes
                .extend(list.children("modified.object").map(|one| change(one, action, findings)));
        } else if let ("mapping.change", Some(text)) = (&*list.name, prose(list)) {
            changes.push(Change { description: vec![text], ..Change::new(Action::Modified) });
        }
    }
    changes
}

fn change(object: &Element, action: Action, findings: &mut Vec<Diagnostic>) -> Change {
    const ATTRIBUTES: [&str; 7] = [
        "type",
        "name",
        "interfaced.items",
        "moved-to-module",
        "moved-to-resource",
        "moved-from-module",
        "moved-from-resource",
    ];
    object.report_other_attributes(&ATTRIBUTES, findings);
    Change {
        action,
        kind: object.attribute("type").cloned(),
        name: object.attribute("name").cloned(),
        interfaced_items: object.attribute("interfaced.items").cloned().into_iter().collect(),
        description: prose(object).into_iter().collect(),
        moved_from: other_end(object, "moved-from-"),
        moved_to: other_end(object, "moved-to-"),
    }
}

fn other_end(object: &Element, prefix: &str) -> Option<Move> {
    let (_, schema) = object.attributes.iter().find(|(name, _)| name.starts_with(prefix))?;
    Some(Move { schema: schema.clone(), version: None })
}
